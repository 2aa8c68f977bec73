use super::fixed::{log2, mantissa, scale};
use super::*;
use crate::entropy::range::{RangeDecoder, RangeEncoder};
use crate::testing::shapes::Random;

type Small = Model<16, WITH_CANDIDATES>;

fn code_all(coder: &mut impl Coder, weights: &[u8], samples: &[training::Sample<16>]) -> Vec<i64> {
    let mut model = Small::new(weights);
    samples.iter().map(|(query, value)| model.code(coder, query, None::<&()>, *value)).collect()
}

/// The bytes of `samples`, after checking that they decode.
fn encoded(weights: &[u8], samples: &[training::Sample<16>]) -> Vec<u8> {
    let mut encoder = RangeEncoder::default();
    code_all(&mut encoder, weights, samples);
    let bytes = encoder.finish();
    let blank: Vec<_> = samples.iter().map(|&(query, _)| (query, 0)).collect();
    let mut decoder = RangeDecoder::new(&bytes);
    assert!(code_all(&mut decoder, weights, &blank).iter().eq(samples.iter().map(|(_, value)| value)));
    assert_eq!(decoder.finish(), Ok(()));
    bytes
}

#[test]
fn logarithms_and_powers_are_close_and_rising() {
    for value in (1..5000).chain([1 << 40, u64::MAX]) {
        assert!((f64::from(log2(value)) / 256.0 - (value as f64).log2()).abs() < 0.02, "{value}");
    }
    for log in -2560..2560 {
        let ratio = scale(1 << 30, log) as f64 / (30.0 + f64::from(log) / 256.0).exp2();
        assert!((ratio - 1.0).abs() < 0.004 && scale(1 << 30, log + 1) > scale(1 << 30, log));
        assert!((1 << 14..1 << 15).contains(&mantissa(log)));
    }
}

/// Debug builds check every sum for overflow.
#[test]
fn extreme_weights_inputs_and_values_round_trip() {
    let mut random = Random::new(1);
    let mut wide = |bits: usize| (random.next() as i64) >> (64 - bits + random.below(2) * random.below(bits));
    for fill in [Some(0x7F), Some(0x80), Some(0), None, None] {
        let weights: Vec<u8> = (0..Small::STORED_BYTES).map(|_| fill.unwrap_or(wide(8) as u8)).collect();
        let mut sample = |_| {
            let anchors =
                std::array::from_fn(|_| Some(Anchor { centre: wide(44), log_unit: wide(16) as i32 }));
            let inputs = std::array::from_fn(|_| wide(16) as i16);
            let candidates = std::array::from_fn(|_| wide(32) as i32);
            (Query { inputs, anchors, candidates }, wide(32))
        };
        let samples: Vec<_> = (0..400).map(&mut sample).collect();
        assert!(encoded(&weights, &samples).len() < 100 * samples.len());
        let noise: Vec<u8> = (0..9000).map(|_| fill.unwrap_or(wide(8) as u8)).collect();
        let forged = code_all(&mut RangeDecoder::new(&noise), &weights, &samples);
        assert!(forged.iter().all(|value| value.abs() < 1 << 36));
    }
}

#[test]
fn all_candidates_may_be_right_at_once() {
    let query =
        Query { inputs: [0; 16], anchors: [Some(Anchor::default()); ANCHORS], candidates: [0; CANDIDATES] };
    assert!(encoded(&[0; Small::STORED_BYTES], &[(query, 0); 64]).len() < 8);
}

/// Half of the values repeat a candidate. The rest follow an input, with two bits of noise.
fn patterned(random: &mut Random, count: usize, slope: i64) -> Vec<training::Sample<16>> {
    let sample = |_| {
        let mut query = Query::default();
        let (place, repeats) = (random.below(64) as i64 - 32, random.below(2) == 1);
        query.inputs[..3].copy_from_slice(&[256, 8 * place as i16, 256 * i16::from(repeats)]);
        query.anchors[0] = Some(Anchor { centre: 0, log_unit: 4 * 256 });
        query.candidates[3] = random.below(100_000) as i32;
        (query, if repeats { query.candidates[3].into() } else { slope * place + random.below(4) as i64 })
    };
    (0..count).map(sample).collect()
}

#[test]
fn training_finds_a_pattern_and_coding_adapts_to_another() {
    let mut random = Random::new(2);
    let samples = patterned(&mut random, 2000, 1);
    let weights = training::train::<16, WITH_CANDIDATES>(&samples, 20_000, || random.next());
    let bits = |samples: &[_]| 8 * encoded(&weights, samples).len();
    assert!(bits(&patterned(&mut random, 1000, 1)) < 1500);
    let other = patterned(&mut random, 6000, -1);
    let (early, late) = (bits(&other[..1000]), bits(&other) - bits(&other[..5000]));
    assert!(early > 2500 && 3 * late < 2 * early, "{early} bits at first, {late} at last");
}
