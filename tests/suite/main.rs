//! The integration tests: one program, so that it is linked once, with a module for each subject.

#[path = "../../src/testing/shapes.rs"]
mod shapes;
mod support;

mod batch;
mod compress;
mod convert;
mod files;
mod inspect;
