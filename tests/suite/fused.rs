//! Files that release 1.0 wrote in builds with fused multiply-add. `testdata/fused/README.md` says how.

use std::fs;

use meshz::{DecompressOptions, LodDecoder, Mesh, Pieces};

use crate::dump::dump;
use crate::pins::hash;
use crate::testdata::testdata;

/// Each file's name and bytes, and the hash of each level from its own build.
fn files() -> Vec<(String, Vec<u8>, Vec<String>)> {
    let manifest = fs::read_to_string(testdata("fused/manifest.tsv")).unwrap();
    let file = |row: &str| {
        let [name, levels] = row.split('\t').collect::<Vec<_>>()[..] else { panic!("{row}") };
        let bytes = fs::read(testdata("fused").join(name)).unwrap();
        (name.into(), bytes, levels.split(' ').map(String::from).collect())
    };
    manifest.lines().skip(1).map(file).collect()
}

fn hashed(mesh: &Mesh) -> String {
    hash(dump(mesh).as_bytes())
}

#[test]
fn the_fused_rounding_is_tried_where_the_specified_one_fails() {
    let options = DecompressOptions::default();
    for (name, bytes, levels) in files() {
        let last = levels.len() - 1;
        assert_eq!(hashed(&meshz::decompress(&bytes, &options).unwrap()), levels[last], "{name}");
        assert_eq!(
            hashed(&meshz::decompress_lod(&bytes, last - 1, &options).unwrap()),
            levels[last - 1],
            "{name}"
        );
        assert!(Pieces::new(&bytes, &options).unwrap().all(|piece| piece.is_ok()), "{name}");
        meshz::inspect_connectivity(&bytes, &options).unwrap();
    }
}

#[test]
fn with_the_option_every_level_is_what_its_own_build_gave() {
    let mut options = DecompressOptions::default();
    options.fused = true;
    for (name, bytes, levels) in files() {
        let mut decoder = LodDecoder::new(&options);
        decoder.feed(&bytes);
        let found = std::iter::from_fn(|| decoder.next_lod().unwrap()).map(|level| hashed(&level.mesh));
        assert_eq!(found.collect::<Vec<_>>(), levels, "{name}");
    }
}
