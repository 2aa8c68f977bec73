//! A decoder that goes astray knows it, by the checksum of the result.

use meshz::{Codec, CompressOptions, Precision};

use crate::dump::dump;
use crate::forge::reseal;
use crate::round_trip::{any_coder, furnished};
use crate::same_mesh::compress;
use crate::shapes::{self, Random};

/// A changed stream behind right checksums stands in for a decoder that computes differently.
#[test]
fn a_changed_stream_never_gives_another_mesh() {
    let mut caught = 0;
    for seed in 0..36 {
        let mut random = Random::new(seed);
        let mesh = if seed % 3 == 0 { shapes::sphere(2) } else { furnished(&mut random) };
        let mut options = any_coder(seed, CompressOptions::default());
        options.precision = [Precision::Auto, Precision::Lossless][random.below(2)];
        (options.keep_order, options.chunk_triangles) = (random.below(3) == 0, Some(100 * random.below(2)));
        let file = compress(&mesh, &options);
        let info = meshz::inspect(&file[..]).unwrap();
        let (header, right) =
            (info.bytes.header as usize, dump(&meshz::decompress(&file, &Default::default()).unwrap()));
        for _ in 0..if file.len() > header { 15 } else { 0 } {
            let mut changed = file.clone();
            changed[header + random.below(file.len() - header)] ^= 1 << random.below(8);
            reseal(&mut changed);
            match meshz::decompress(&changed, &Default::default()) {
                Ok(mesh) => assert!(dump(&mesh) == right, "seed {seed}"),
                Err(error) => caught += usize::from(error.to_string().contains("checksum of the result")),
            }
        }
    }
    assert!(caught > 15, "{caught}");
}

#[test]
fn a_coarse_level_is_checked_too() {
    let mut options = CompressOptions::default();
    (options.codec, options.precision) = (Some(Codec::Progressive), Precision::Bits(24));
    let file = compress(&shapes::sphere(3), &options);
    let end = meshz::inspect(&file[..]).unwrap().lods[0].end_byte as usize;
    let level = |file: &[u8]| meshz::decompress_lod(file, 0, &Default::default());
    let (right, mut caught) = (level(&file).unwrap(), 0);
    for at in end - 20..end {
        let mut changed = file.clone();
        changed[at] ^= 4;
        reseal(&mut changed);
        match level(&changed) {
            Ok(mesh) => assert_eq!(dump(&mesh), dump(&right)),
            Err(error) => caught += usize::from(error.to_string().contains("checksum of the result")),
        }
    }
    assert!(caught > 0);
}
