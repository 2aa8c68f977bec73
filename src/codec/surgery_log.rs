//! The stream that logs copied vertices, flipped faces and faces of fewer than three corners.

use crate::container::ChunkSize;
use crate::entropy::models::{NumberModel, SymbolModel};
use crate::entropy::range::{Coder, RangeDecoder, RangeEncoder};
use crate::error::{Malformed, require};
use crate::topology::surgery::Log;

/// The stream for `log`, unless it has nothing to say.
pub(super) fn encode(log: &Log, size: ChunkSize) -> Option<Vec<u8>> {
    if log.copies.is_empty() && log.flips.is_empty() && log.loose.is_empty() {
        return None;
    }
    let mut coder = RangeEncoder::default();
    code(&mut coder, log, size).expect("a log fits the size of its own chunk");
    Some(coder.finish())
}

/// The log without its diagonals.
pub(super) fn decode(bytes: &[u8], size: ChunkSize) -> Result<Log, Malformed> {
    let mut coder = RangeDecoder::new(bytes);
    let log = code(&mut coder, &Log::default(), size)?;
    coder.finish()?;
    Ok(log)
}

fn code(coder: &mut impl Coder, known: &Log, size: ChunkSize) -> Result<Log, Malformed> {
    let mut log = Log::default();
    let copies: Vec<u32> = known.copies.iter().map(|&(copy, _)| copy).collect();
    let (mut distance, mut step) = (NumberModel::default(), NumberModel::default());
    let mut way = [(); 2].map(|()| SymbolModel::<2>::default());
    let (mut last_original, mut was_near_last) = (0u32, 0);
    for (at, copy) in code_rising(coder, &copies, size.surface_vertices)?.into_iter().enumerate() {
        // The original is near the copy, or, along a cut, near the original before.
        let original = known.copies.get(at).map_or(0, |&(_, original)| original);
        let near_last = usize::from(2 * original.abs_diff(last_original) < copy - original);
        was_near_last = way[was_near_last].code(coder, near_last);
        last_original = if was_near_last == 1 {
            last_original
                .wrapping_add_signed(step.code_signed(coder, original.wrapping_sub(last_original) as i32))
        } else {
            copy.wrapping_sub(distance.code(coder, copy - original))
        };
        require(last_original < copy, "a copy's original does not come before it")?;
        log.copies.push((copy, last_original));
    }

    log.flips = code_rising(coder, &known.flips, size.faces)?;

    let loose = NumberModel::default().code(coder, known.loose.len() as u32) as usize;
    require(loose <= size.faces, "there are more loose faces than faces")?;
    let (mut corners, mut step, mut vertex) = (SymbolModel::<4>::default(), NumberModel::default(), 0u32);
    for at in 0..loose {
        let known_face = if at < known.loose.len() { known.loose.get(at) } else { &[] };
        let mut face = [0; 2];
        let face = face
            .get_mut(..corners.code(coder, known_face.len()))
            .ok_or(Malformed("a loose face is too long"))?;
        for (k, slot) in face.iter_mut().enumerate() {
            let known_step = known_face.get(k).map_or(0, |next| next.wrapping_sub(vertex) as i32);
            vertex = vertex.wrapping_add_signed(step.code_signed(coder, known_step));
            require((vertex as usize) < size.vertices, "a loose face names no vertex")?;
            *slot = vertex;
        }
        log.loose.push(face);
    }
    Ok(log)
}

/// Codes rising numbers below `end`: their count, then the gap before each.
pub(super) fn code_rising(coder: &mut impl Coder, known: &[u32], end: usize) -> Result<Vec<u32>, Malformed> {
    let count = NumberModel::default().code(coder, known.len() as u32) as usize;
    let (mut gaps, mut gap) = ([(); 2].map(|()| NumberModel::default()), 1);
    let (mut numbers, mut next) = (Vec::new(), 0u32);
    for at in 0..count {
        gap = gaps[usize::from(gap == 0)].code(coder, known.get(at).map_or(0, |number| number - next));
        let number = next.saturating_add(gap);
        require((number as usize) < end, "a list runs past the last item")?;
        numbers.push(number);
        next = number + 1;
    }
    Ok(numbers)
}
