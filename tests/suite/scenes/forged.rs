//! Whatever the bytes behind a bundle's checksums, the decoder refuses or gives a GLB within the memory limit.

use meshz::{DecompressOptions, ErrorKind, Level, Precision};

use super::builder::any_scene;
use super::{pack, with};
use crate::forge::reseal;
use crate::shapes::Random;

/// `MESHZ_FORGED_SEEDS` asks for a longer search.
#[test]
fn forged_scenes_are_refused_or_give_a_glb() {
    let seeds = std::env::var("MESHZ_FORGED_SEEDS").map_or(40, |seeds| seeds.parse().unwrap());
    let mut limits = DecompressOptions::default();
    limits.memory_limit = 1 << 19;
    let (mut past_checksums, mut panics) = (0, Vec::new());
    for seed in 0..seeds {
        let mut random = Random::new(seed);
        let mut options = with([Precision::Auto, Precision::Lossless][random.below(2)]);
        options.level = [Level::Fast, Level::Balanced][random.below(2)];
        let file = pack(&any_scene(&mut random).glb(), &options);
        let info = meshz::inspect_bundle(&file[..]).unwrap();
        let lengths: Vec<u64> =
            [info.header_bytes].into_iter().chain(info.parts.iter().map(|part| part.bytes)).collect();
        for attempt in 0..25 {
            // Each part is hit as often as any other, however small.
            let (mut file, part) = (file.clone(), random.below(lengths.len()));
            let at =
                lengths[..part].iter().sum::<u64>() as usize + random.below(lengths[part].max(1) as usize);
            file[at] ^= [1 << random.below(8), random.next() as u8][random.below(2)];
            reseal(&mut file);
            let decode = || {
                let glb = meshz::decompress_glb(&file, &limits).map_err(|error| error.kind())?;
                assert!(glb.starts_with(b"glTF") && glb.len() <= 1 << 19);
                let _ = meshz::decompress_scene(&file, &limits).map(|scene| scene.to_gltf(Some("a.bin")));
                Ok(())
            };
            match std::panic::catch_unwind(decode) {
                Ok(result) => past_checksums += u64::from(result != Err(ErrorKind::Damaged)),
                Err(_) => panics.push((seed, attempt)),
            }
        }
    }
    assert_eq!(panics, []);
    assert!(past_checksums > 15 * seeds);
}

#[test]
fn cuts_and_changed_bytes_are_noticed() {
    let file = pack(&any_scene(&mut Random::new(3)).glb(), &with(Precision::Bits(8)));
    let refusal = |file: &[u8]| meshz::decompress_glb(file, &Default::default()).unwrap_err().kind();
    for at in (0..file.len()).step_by(file.len() / 30) {
        assert_eq!(refusal(&file[..at]), ErrorKind::Truncated);
        let mut changed = file.clone();
        changed[at] ^= 0x10;
        refusal(&changed);
    }
}
