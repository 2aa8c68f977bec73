//! The tests of the suite that must pass in every build. They need no crate but the library, so
//! `.ci/run` can compile them cheaply for another CPU.

#![allow(dead_code)]

#[path = "../tests/suite/api/mod.rs"]
mod api;
#[path = "../tests/suite/conformance.rs"]
mod conformance;
#[path = "../tests/suite/dump.rs"]
mod dump;
#[path = "../tests/suite/fused.rs"]
mod fused;
#[path = "../tests/suite/pins.rs"]
mod pins;
#[path = "../src/testing/shapes.rs"]
mod shapes;
#[path = "../tests/suite/testdata.rs"]
mod testdata;
