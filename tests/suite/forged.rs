//! Checksums do not stop a forger: whatever the bytes behind them, a decoder refuses or gives a sound mesh.

use meshz::{CompressOptions, DecompressOptions, ErrorKind, Pieces, Precision};

use crate::forge::reseal;
use crate::round_trip::{any_coder, furnished};
use crate::same_mesh::compress;
use crate::shapes::{self, Random};

/// `MESHZ_FORGED_SEEDS` asks for a longer search.
#[test]
fn forged_files_are_refused_or_give_a_sound_mesh() {
    let seeds = std::env::var("MESHZ_FORGED_SEEDS").map_or(144, |seeds| seeds.parse().unwrap());
    let mut limits = DecompressOptions::default();
    limits.memory_limit = 1 << 18;
    let (mut past_checksums, mut panics) = (0, Vec::new());
    for seed in 0..seeds {
        let mut random = Random::new(seed);
        let mesh = match random.below(3) {
            0 => furnished(&mut random),
            1 => shapes::any_manifold(&mut random),
            _ => shapes::sphere(3),
        };
        let mut options = any_coder(seed, CompressOptions::default());
        options.precision = [Precision::Auto, Precision::Bits(24), Precision::Lossless][random.below(3)];
        (options.keep_order, options.chunk_triangles) =
            (random.below(4) == 0, Some([0, 0, 150][random.below(3)]));
        let file = compress(&mesh, &options);
        for attempt in 0..25 {
            let mut file = file.clone();
            for _ in 0..1 + random.below(2) {
                let reach = 1 + random.below(file.len());
                file[random.below(reach)] ^= [1 << random.below(8), random.next() as u8][random.below(2)];
            }
            reseal(&mut file);
            match std::panic::catch_unwind(|| decode_every_way(&file, &limits)) {
                Ok(refusal) => past_checksums += u64::from(refusal != Some(ErrorKind::Damaged)),
                Err(_) => panics.push((seed, attempt)),
            }
        }
    }
    assert_eq!(panics, []);
    assert!(past_checksums > 20 * seeds);
}

fn decode_every_way(file: &[u8], limits: &DecompressOptions) -> Option<ErrorKind> {
    let whole = meshz::decompress(file, limits).map(|mesh| mesh.check().unwrap());
    let Ok(info) = meshz::inspect(file) else { return Some(whole.unwrap_err().kind()) };
    let _ = meshz::inspect_connectivity(file, limits);
    if info.chunks > 1 {
        Pieces::new(file, limits)
            .into_iter()
            .flatten()
            .flatten()
            .for_each(|piece| piece.mesh.check().unwrap());
    }
    for lod in [0, info.lods.len() / 2].into_iter().filter(|_| info.lods.len() > 1) {
        let _ = meshz::decompress_lod(file, lod, limits);
    }
    whole.err().map(|error| error.kind())
}
