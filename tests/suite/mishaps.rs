//! Private inputs, inputs that shrink, and memory that runs out.

#![cfg(unix)]

use std::fs;
use std::os::unix::fs::PermissionsExt;

use meshz::{CompressOptions, Level, Mesh, Precision};

use crate::same_mesh::compress;
use crate::shapes::{self, Random};
use crate::support::{Scratch, TETRAHEDRON};

#[test]
fn an_output_is_no_more_readable_than_its_input() {
    let scratch = Scratch::new();
    scratch.write("a.obj", TETRAHEDRON);
    let mode = |name| fs::metadata(scratch.path(name)).unwrap().permissions().mode() & 0o777;
    for (input, output) in [(0o600, 0o600), (0o640, 0o640), (0o444, 0o644), (0o666, 0o644)] {
        let script = format!(
            "umask 022; chmod {input:o} a.obj; rm -rf a.obj.meshz *.ply out
            meshz compress a.obj; meshz decompress a.obj.meshz -o b.ply; meshz convert - -o c.ply < a.obj
            echo old > d.ply; meshz convert a.obj -fo d.ply; meshz compress b.ply c.ply -o out"
        );
        scratch.shell(&script).succeeds();
        assert_eq!(["a.obj.meshz", "b.ply", "c.ply", "d.ply", "out/b.ply.meshz"].map(mode), [output; 5]);
    }
    scratch.shell("umask 022; cat a.obj | meshz convert - -o piped.ply").succeeds();
    assert_eq!(mode("piped.ply"), 0o644);
}

/// A file of many chunks that is large enough to be mapped.
fn noise() -> Vec<u8> {
    let mut random = Random::new(1);
    let points: Vec<_> = (0..320 * 320).map(|_| random.point()).collect();
    let mut options = CompressOptions::default();
    (options.level, options.precision, options.chunk_triangles) =
        (Level::Fast, Precision::Bits(30), Some(10_000));
    let file = compress(&Mesh::new(points, shapes::sheet(320, 320).faces), &options);
    assert!(file.len() > 1 << 20);
    file
}

#[test]
fn an_input_that_shrinks_is_an_error() {
    let scratch = Scratch::new();
    scratch.write("a.meshz", noise());
    // The command opens the pipe after its first chunk, and cannot finish until that is read.
    let script = "mkfifo pipe; meshz decompress a.meshz -o pipe --threads 1 &
        exec 3< pipe; : > a.meshz; cat <&3 > /dev/null; wait $!";
    scratch.shell(script).fails("meshz: a.meshz: the file became shorter");
}

#[test]
fn a_mapped_file_that_loses_only_its_last_bytes_is_an_error_too() {
    let scratch = Scratch::new();
    let text = format!("#{}\n{TETRAHEDRON}", " ".repeat(1 << 20));
    scratch.write("a.obj", &text);
    let bytes = meshz::FileBytes::open(scratch.path("a.obj")).unwrap();
    let file = fs::File::options().write(true).open(scratch.path("a.obj")).unwrap();
    file.set_len(text.len() as u64 - 8).unwrap();
    assert!(bytes.read_mesh().unwrap_err().to_string().contains("became shorter"));
}

#[cfg(target_os = "linux")]
#[test]
fn running_out_of_memory_is_an_error_and_leaves_no_file() {
    let scratch = Scratch::new();
    scratch.write("a.meshz", fs::read(crate::support::testdata("faults/many-points.meshz")).unwrap());
    scratch.shell("ulimit -v 200000; meshz decompress a.meshz -o a.ply --threads 1").fails("out of memory");
    assert_eq!(scratch.files(), ["a.meshz"]);
}
