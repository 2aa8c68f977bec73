//! Fewer triangles for nearly the same surface.
