//! The integration tests: one program, so that it is linked once, with a module for each subject.

mod damage;
mod dump;
mod round_trip;
mod same_mesh;
#[path = "../../src/testing/shapes.rs"]
mod shapes;
mod support;
mod testdata;
mod zip;

mod archives;
mod batch;
mod buffers;
mod cases;
mod compress;
mod conformance;
mod container;
mod conversions;
mod convert;
mod draco;
mod files;
mod flatten;
mod forge;
mod forged;
mod formats;
mod fused;
mod inspect;
mod large_files;
mod mishaps;
mod outside_files;
mod pins;
mod precision;
mod progressive;
mod readme;
mod repair;
mod results;
mod scenes;
mod simplify;
mod solid;
mod spelling;
mod threemf;
mod to_glb;
mod unpack;
mod validate;
mod verify;
mod way_in;
