//! The integration tests: one program, so that it is linked once, with a module for each subject.

mod round_trip;
mod same_mesh;
#[path = "../../src/testing/shapes.rs"]
mod shapes;
mod support;

mod batch;
mod compress;
mod container;
mod convert;
mod files;
mod inspect;
mod precision;
mod progressive;
mod validate;
