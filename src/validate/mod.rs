//! What is wrong with a mesh, and where.
