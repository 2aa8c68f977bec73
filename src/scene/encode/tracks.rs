//! Codes the accessors that are in no coded mesh, most of which are the tracks of animations.

use foldhash::HashMap;

use super::meaning::{Meaning, Purpose};
use super::round::Column;
use crate::bundle::{Part, PartKind};
use crate::error::Result;
use crate::options::Level;
use crate::parallel;
use crate::scene::coded::scale::Scale;
use crate::scene::coded::sequences::{self, MOST_LANES, Sequence};

/// A part is closed after this many cells, so that threads can share long animations.
const PART_CELLS: usize = 1 << 19;

/// The floats of an accessor of rotations, if they are all unit quaternions.
pub(super) fn unit_rotations(column: &Column, purpose: &Purpose) -> Option<Vec<u32>> {
    let is_unit = |words: &[u32]| {
        let square: f32 = words.iter().map(|&word| f32::from_bits(word)).map(|x| x * x).sum();
        (square - 1.0).abs() < 0.001
    };
    let are_quaternions = purpose.meaning == Meaning::Rotations && column.table.element.shape == 3;
    (are_quaternions && column.has_floats() && column.table.words.chunks(4).all(is_unit))
        .then(|| column.table.words.clone())
}

/// The parts for these accessors, and for each table that the decoder gets, the accessors that show it.
pub(super) fn encode(
    accessors: impl Iterator<Item = usize>,
    (purposes, columns): (&[Purpose], &[Option<Column>]),
    rotations: &[Option<Vec<u32>>],
    level: Level,
) -> Result<(Vec<Part<'static>>, Vec<Vec<usize>>)> {
    let (mut parts, mut cells): (Vec<Vec<Sequence>>, _) = (Vec::new(), PART_CELLS);
    let (mut shown, mut tables): (Vec<Vec<usize>>, _) = (Vec::new(), HashMap::default());
    // The latest sequence of the open part in each family of tracks, and of each type among the others.
    let mut latest = HashMap::default();
    for (accessor, column) in accessors.filter_map(|accessor| Some((accessor, columns[accessor].as_ref()?))) {
        let (table, track) = (&column.table, purposes[accessor].track);
        let width = table.element.width();
        let keys = track.and_then(|track| columns[track.input?].as_ref()).map(|times| times.table.count());
        let period = keys.filter(|&keys| table.count().is_multiple_of(keys)).map(|keys| table.count() / keys);
        let period = period.filter(|period| period * width <= MOST_LANES).unwrap_or(1);
        let rotations =
            rotations[accessor].as_deref().filter(|_| period == 1 && matches!(column.scale, Scale::Parts(_)));
        // A track that stands still costs less to code again than to point at.
        let stands_still =
            track.is_some() && table.words.chunks(width).all(|row| *row == table.words[..width]);
        let number = if stands_still {
            shown.len()
        } else {
            *tables.entry((column, rotations)).or_insert(shown.len())
        };
        if number < shown.len() {
            shown[number].push(accessor);
            continue;
        }
        shown.push(vec![accessor]);
        if cells >= PART_CELLS {
            parts.push(Vec::new());
            (cells, latest) = (0, HashMap::default());
        }
        cells += table.words.len();
        let part = parts.len() - 1;
        let families = [1, 0].map(|k| (track.map(|track| track.family[k]), table.element));
        let model = families.iter().find_map(|family| latest.get(family)).copied();
        latest.extend(families.map(|family| (family, parts[part].len())));
        parts[part].push(Sequence { table, scale: column.scale, period, rotations, model });
    }
    let coded = parallel::map(&parts, |part| {
        let (bytes, size) = sequences::encode(part, level == Level::Max)?;
        Ok(Part { size, ..Part::new(PartKind::Accessors, bytes) })
    });
    Ok((coded.into_iter().collect::<Result<_>>()?, shown))
}
