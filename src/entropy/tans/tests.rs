use super::*;
use crate::testing::shapes::Random;

/// Two contexts of symbols, then six of numbers.
const CONTEXTS: usize = 8;

fn code_all(coder: &mut impl Tans, values: &[[u32; 3]]) -> Vec<(usize, [u32; 3])> {
    let mut last = 0;
    let code = |(at, &numbers): (usize, &[u32; 3])| {
        last = coder.symbol(at % 3, last % 2, numbers[0] as usize % SYMBOLS);
        (last, coder.numbers([2, 3 + last % 3, 7], numbers))
    };
    values.iter().enumerate().map(code).collect()
}

fn encoded(values: &[[u32; 3]]) -> (Vec<u8>, Vec<(usize, [u32; 3])>) {
    let mut encoder = TansEncoder::new(CONTEXTS, 2, 0);
    let written = code_all(&mut encoder, values);
    (encoder.finish(3), written)
}

fn decoded(bytes: &[u8], count: usize) -> Option<Vec<(usize, [u32; 3])>> {
    let tables = TansTables::<CONTEXTS>::read(bytes).ok()?;
    let mut decoder = tables.decoder::<3>();
    let read = code_all(&mut decoder, &vec![[0; 3]; count]);
    decoder.finish().ok().map(|()| read)
}

fn any_values(random: &mut Random, count: usize) -> Vec<[u32; 3]> {
    let most = 1 + random.below(33);
    (0..count).map(|_| [(); 3].map(|()| (random.next() >> 32 >> (32 - random.below(most))) as u32)).collect()
}

#[test]
fn every_number_is_in_the_span_of_its_symbol() {
    for value in (0..32).flat_map(|bits| [1 << bits, 3 << bits, u32::MAX >> bits]).chain([0]) {
        let (first, width) = SPANS[half_octave(value)];
        assert_eq!(value >> width << width, first);
    }
}

#[test]
fn symbols_and_numbers_round_trip() {
    let mut random = Random::new(1);
    for count in (0..150).chain([20_000; 3]) {
        let (bytes, written) = encoded(&any_values(&mut random, count));
        assert_eq!(decoded(&bytes, count), Some(written));
    }
}

#[test]
fn a_skewed_source_takes_about_its_entropy() {
    let mut random = Random::new(2);
    let values: Vec<_> = (0..20_000).map(|_| [0, (random.below(10) == 0).into(), 3]).collect();
    // One in ten is 0.469 bits, and what never changes takes none.
    let bits = 8 * encoded(&values).0.len();
    assert!(bits < 20_000 / 2, "{bits} bits");
}

#[test]
fn a_cut_stream_is_refused_and_a_forged_one_does_no_harm() {
    let mut random = Random::new(3);
    for _ in 0..40 {
        let bytes = encoded(&any_values(&mut random, 30)).0;
        for at in 0..bytes.len() {
            let mut forged = bytes.clone();
            forged[at] = random.next() as u8;
            assert!(decoded(&forged, 30).is_none_or(|read| read.iter().all(|(symbol, _)| *symbol < SYMBOLS)));
        }
        assert_eq!(decoded(&bytes[..bytes.len() / 2], 30), None);
    }
}
