//! Coders for everything beside faces and lattice positions.
