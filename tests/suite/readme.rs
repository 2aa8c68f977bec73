//! The README's commands work as they are written.

use crate::support::{Scratch, testdata};

#[test]
fn every_command_of_the_readme_succeeds() {
    let scratch = Scratch::new();
    for (name, sample) in [
        ("testdata/knot.obj", "knot.obj"),
        ("scan.ply", "terrain.ply"),
        ("scans/a.ply", "terrain.ply"),
        ("part.stl", "ring.stl"),
        ("target/ring.stl", "ring.stl"),
    ] {
        scratch.write(name, std::fs::read(testdata(sample)).unwrap());
    }
    let lines = include_str!("../../README.md").lines().filter_map(|line| line.split('#').next());
    let commands =
        lines.filter_map(|line| line.strip_prefix("meshz ").or(line.strip_prefix("cargo run --release -- ")));
    // The first sentence of the README begins with the name too.
    let commands: Vec<&str> = commands.filter(|command| !command.contains(',')).collect();
    assert!(commands.len() >= 9);
    for command in commands {
        scratch.run(command).succeeds();
    }
}
