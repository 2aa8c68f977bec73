//! glTF scenes: what they keep, what is refused, and the commands on them.

mod bad_input;
mod builder;
mod commands;
mod forged;
mod promises;
mod round_trip;
mod same_scene;

use meshz::{CompressOptions, Precision, Scene};

/// A GLB that refers to no other file.
fn read(glb: &[u8]) -> meshz::Result<Scene> {
    Scene::read(glb, |name| Err(std::io::Error::other(format!("there is no {name}")).into()))
}

fn with(precision: Precision) -> CompressOptions {
    let mut options = CompressOptions::default();
    options.precision = precision;
    options
}

fn pack(glb: &[u8], options: &CompressOptions) -> Vec<u8> {
    meshz::compress_scene(&read(glb).unwrap(), options).unwrap().bytes
}

/// The scene before and after compression.
fn round_trip(glb: &[u8], options: &CompressOptions) -> (Scene, Scene) {
    let back = meshz::decompress_glb(&pack(glb, options), &Default::default()).unwrap();
    (read(glb).unwrap(), read(&back).unwrap())
}
