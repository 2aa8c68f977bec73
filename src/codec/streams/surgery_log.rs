//! The stream that logs copied vertices, and flipped, loose and duplicate faces.

use crate::container::ChunkSize;
use crate::entropy::models::{BitModel, NumberModel, SymbolModel};
use crate::entropy::range::{Coder, RangeDecoder, RangeEncoder};
use crate::error::{Malformed, require};
use crate::mesh::Faces;
use crate::topology::surgery::Log;

/// How many vertices of the last loose faces can be named by their place in a list.
const RECENT: usize = 32;

/// The stream for `log`, unless it has nothing to say.
pub(crate) fn encode(log: &Log, size: ChunkSize) -> Option<Vec<u8>> {
    if log.copies.is_empty() && log.flips.is_empty() && log.loose.is_empty() && log.duplicates.is_empty() {
        return None;
    }
    let mut coder = RangeEncoder::default();
    code(&mut coder, log, size).expect("a log fits the size of its own chunk");
    Some(coder.finish())
}

/// The log without its diagonals.
pub(crate) fn decode(bytes: &[u8], size: ChunkSize) -> Result<Log, Malformed> {
    let mut coder = RangeDecoder::new(bytes);
    let log = code(&mut coder, &Log::default(), size)?;
    coder.finish().map(|()| log)
}

fn code(coder: &mut impl Coder, known: &Log, size: ChunkSize) -> Result<Log, Malformed> {
    Ok(Log {
        copies: code_copies(coder, &known.copies, size)?,
        diagonals: Vec::new(),
        flips: code_rising(coder, &known.flips, size.faces)?,
        loose: code_loose(coder, &known.loose, size)?,
        duplicates: code_duplicates(coder, &known.duplicates, size)?,
    })
}

fn code_copies(
    coder: &mut impl Coder,
    known: &[(u32, u32)],
    size: ChunkSize,
) -> Result<Vec<(u32, u32)>, Malformed> {
    let copies =
        code_rising(coder, &known.iter().map(|&(copy, _)| copy).collect::<Vec<_>>(), size.surface_vertices)?;
    let (mut distance, mut step, mut way) =
        (NumberModel::default(), NumberModel::default(), [BitModel::default(); 2]);
    let (mut last, mut near_last) = (0u32, false);
    let code_original = |(at, copy): (usize, u32)| {
        // The original is near the copy, or, along a cut, near the original before.
        let original = known.get(at).map_or(0, |&(_, original)| original);
        near_last = way[usize::from(near_last)].code(coder, 2 * original.abs_diff(last) < copy - original);
        last = if near_last {
            last.wrapping_add_signed(step.code_signed(coder, original.wrapping_sub(last) as i32))
        } else {
            copy.wrapping_sub(distance.code(coder, copy - original))
        };
        require(last < copy, "a copy's original does not come before it").map(|()| (copy, last))
    };
    copies.into_iter().enumerate().map(code_original).collect()
}

/// Loose faces are sorted, and each starts at its lowest vertex, so neighbours in the list share vertices.
fn code_loose(coder: &mut impl Coder, known: &Faces, size: ChunkSize) -> Result<Faces, Malformed> {
    let count = NumberModel::default().code(coder, known.len() as u32) as usize;
    require(count <= size.faces, "there are more loose faces than faces")?;
    let [mut corners, mut first_step, mut distance] = [(); 3].map(|()| NumberModel::default());
    let (mut is_recent, mut places) =
        ([BitModel::default(); 2], [(); 2].map(|()| SymbolModel::<RECENT>::default()));
    let (mut loose, mut face, mut first, mut recent) = (Faces::new(), Vec::new(), 0u32, [0u32; RECENT]);
    for at in 0..count {
        let known_face = if at < known.len() { known.get(at) } else { &[] };
        let length = corners.code(coder, known_face.len() as u32) as usize;
        require(
            length <= size.corners - loose.indices().len(),
            "loose faces have more corners than the chunk",
        )?;
        face.clear();
        for k in 0..length {
            let known_vertex = known_face.get(k).copied().unwrap_or(first);
            let vertex = if k == 0 {
                first = first.saturating_add(first_step.code(coder, known_vertex - first));
                first
            } else {
                let (place, context) =
                    (recent.iter().position(|&other| other == known_vertex), usize::from(k > 1));
                let (place, vertex) = if is_recent[context].code(coder, place.is_some()) {
                    let place = places[context].code(coder, place.unwrap_or(0));
                    (place, recent[place])
                } else {
                    (RECENT - 1, first.saturating_add(distance.code(coder, known_vertex - first)))
                };
                recent.copy_within(..place, 1);
                recent[0] = vertex;
                vertex
            };
            require((vertex as usize) < size.vertices, "a loose face names no vertex")?;
            face.push(vertex);
        }
        loose.push(&face);
    }
    Ok(loose)
}

fn code_duplicates(
    coder: &mut impl Coder,
    known: &[(u32, bool)],
    size: ChunkSize,
) -> Result<Vec<(u32, bool)>, Malformed> {
    let count = NumberModel::default().code(coder, known.len() as u32) as usize;
    require(count <= size.faces, "there are more duplicates than faces")?;
    let (mut step, mut direction, mut face) = (NumberModel::default(), BitModel::default(), 0u32);
    let duplicate = |at: usize| {
        let (original, backwards) = known.get(at).copied().unwrap_or((face, false));
        face = face.saturating_add(step.code(coder, original - face));
        (face, direction.code(coder, backwards))
    };
    Ok((0..count).map(duplicate).collect())
}

/// Codes rising numbers below `end`: their count, then the gap before each.
pub(crate) fn code_rising(coder: &mut impl Coder, known: &[u32], end: usize) -> Result<Vec<u32>, Malformed> {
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
