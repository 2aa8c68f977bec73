//! Rounds the floats of accessors to cells. Positions and their morph targets are left to [`super::grids`].

use foldhash::HashMap;

use super::meaning::{Meaning, Purpose};
use crate::arithmetic::Extremes;
use crate::options::CompressOptions;
use crate::scene::coded::scale::{Scale, Short, WEIGHT_PARTS, swap_first_weights};
use crate::scene::primitive::Primitive;
use crate::scene::table::{Component, Table};

/// The parts of 1 that make half a part no more than what each kind of value may move.
const COLOR_PARTS: f64 = 1023.0;
const TURN_PARTS: f64 = 128.0;
const ROTATION_PARTS: f64 = 4096.0;
/// The parts of a track's largest value.
const TRACK_PARTS: f64 = 32768.0;
/// Texture coordinates spread their bits over at most this many repeats of the texture.
const MOST_TILES: f64 = 4.0;
/// Cells stay within this size, so that their differences fit in 32 bits.
pub(super) const LARGEST_CELL: f64 = (1 << 30) as f64;

/// An accessor with data.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Column {
    /// Words so far, and cells once `scale` is set.
    pub table: Table,
    pub scale: Scale,
}

impl Column {
    /// Whether the table holds floats, and not integers or cells.
    pub fn has_floats(&self) -> bool {
        self.scale == Scale::Exact && self.table.element.component == Component::F32
    }

    pub fn floats(&self) -> impl Iterator<Item = f64> + '_ {
        self.table.words.iter().map(|&word| f32::from_bits(word).into())
    }

    /// The floats in parts of 1, unless one is not finite or too large.
    fn cells(&self, parts: Short) -> Option<Vec<u32>> {
        let cell =
            |value: f64| Some((value * parts.get()).round_ties_even()).filter(|it| it.abs() <= LARGEST_CELL);
        self.floats().map(|value| cell(value).map(|cell| cell as i32 as u32)).collect()
    }

    /// Rounds to at least so many parts of 1, if it can.
    pub fn round(&mut self, parts: f64) {
        if let Some((parts, cells)) =
            Short::at_least(parts).and_then(|parts| Some((parts, self.cells(parts)?)))
        {
            (self.table.words, self.scale) = (cells, Scale::Parts(parts));
        }
    }

    /// Takes so many parts of 1 if that changes no bit, as for ids or for colours that were bytes.
    fn round_if_exact(&mut self, parts: f64) -> bool {
        let Some(parts) = Short::at_least(parts) else { return false };
        let is_whole = |value: f64| {
            let cell = (value * parts.get()).round_ties_even();
            cell.abs() <= LARGEST_CELL
                && (((cell + 0.0) / parts.get()) as f32).to_bits() == (value as f32).to_bits()
        };
        let is_exact = self.floats().all(is_whole);
        if is_exact {
            self.round(parts.get());
        }
        is_exact
    }

    /// The largest distance between two finite values of one component.
    pub fn longest_side(&self) -> f64 {
        let sides = (0..self.table.element.width())
            .map(|column| self.table.range(column))
            .map(|[low, high]| high - low);
        sides.fold(0.0, f64::greater)
    }
}

/// Rounds a column as its purpose allows. The normals and tangents of coded meshes are left to their coder.
pub(super) fn round(column: &mut Column, purpose: &Purpose, options: &CompressOptions) {
    let steps = |bits: u32| ((1u64 << bits) - 1) as f64;
    let parts = match (purpose.meaning, purpose.bits) {
        (Meaning::Position | Meaning::Displacement | Meaning::Tangent, _) => return,
        // Zero normals are kept as they are, and cost much less if their signs agree.
        (Meaning::Normal, _) => {
            return column.table.words.iter_mut().filter(|word| **word == 1 << 31).for_each(|word| *word = 0);
        }
        (Meaning::TexCoord, bits) => {
            let tiles = column.longest_side().clamp(1.0, MOST_TILES);
            // An even number of cells in a repeat keeps the borders and middles of tiles exact.
            (steps(bits.unwrap_or(options.uv_bits)) * purpose.magnification / tiles / 2.0).ceil() * 2.0
        }
        (Meaning::Color | Meaning::Custom, Some(bits)) => steps(bits) / column.longest_side(),
        (Meaning::Color, None) if column.round_if_exact(255.0) => return,
        (Meaning::Color, None) => COLOR_PARTS,
        (Meaning::Turn, _) => TURN_PARTS,
        (Meaning::Rotations, _) => ROTATION_PARTS,
        (Meaning::Track, _) => {
            TRACK_PARTS / column.floats().fold(0.0, |most: f64, it| most.greater(it.abs()))
        }
        (Meaning::Weights | Meaning::Custom | Meaning::Shadow | Meaning::Exact, _) => {
            return keep_exact(column);
        }
    };
    column.round(parts);
    if column.has_floats() {
        keep_exact(column);
    }
}

/// Floats that are all whole numbers are cheaper as such.
pub(super) fn keep_exact(column: &mut Column) {
    column.round_if_exact(1.0);
}

/// Rounds a normal or a tangent that is coded as a sequence, component by component.
pub(super) fn round_direction(column: &mut Column, purpose: &Purpose, options: &CompressOptions) {
    let usual = if purpose.meaning == Meaning::Normal { options.normal_bits } else { 0 };
    // With fewer than 9 bits, lengths would differ from 1 by more than glTF's validator allows.
    column.round((1u64 << (purpose.bits.unwrap_or(usual).max(9) - 1)) as f64);
}

/// Rounds skin weights, all sets of a vertex together, so that they sum to 1 and zeros stay zero.
pub(super) fn round_weights(primitives: &[Primitive], purposes: &[Purpose], columns: &mut [Option<Column>]) {
    let of_primitive = |primitive: &Primitive| {
        let weights = primitive.attributes.iter().filter(|(name, _)| name.starts_with("WEIGHTS_"));
        let mut group: Vec<usize> = weights.map(|&(_, accessor)| accessor).collect();
        group.sort_unstable();
        group
    };
    let mut groups: Vec<Vec<usize>> = primitives.iter().map(of_primitive).collect();
    groups.sort_unstable();
    groups.dedup();
    let mut uses: HashMap<usize, usize> = HashMap::default();
    groups.iter().flatten().for_each(|&accessor| *uses.entry(accessor).or_default() += 1);
    for group in groups.iter().filter(|group| !group.is_empty()) {
        let length = columns[group[0]].as_ref().map(|column| column.table.words.len());
        let is_plain = |accessor: &usize| {
            columns[*accessor].as_ref().is_some_and(|column| {
                (uses[accessor], purposes[*accessor].meaning) == (1, Meaning::Weights)
                    && (column.table.element.shape, Some(column.table.words.len())) == (3, length)
                    && column.has_floats()
                    && column.floats().all(|weight| (0.0..2.0).contains(&weight))
            })
        };
        if group.iter().all(is_plain) {
            let mut taken: Vec<Column> =
                group.iter().filter_map(|&accessor| columns[accessor].take()).collect();
            share_out(&mut taken);
            group.iter().zip(taken).for_each(|(&accessor, column)| columns[accessor] = Some(column));
        }
    }
}

/// Rounds every weight down, and gives the parts that are then missing to those that lost most.
fn share_out(sets: &mut [Column]) {
    let mut losses = Vec::new();
    for first in (0..sets[0].table.words.len()).step_by(4) {
        let mut missing = WEIGHT_PARTS;
        losses.clear();
        for (set, column) in sets.iter_mut().enumerate() {
            for (at, word) in (first..).zip(&mut column.table.words[first..first + 4]) {
                let parts = f32::from_bits(*word) * WEIGHT_PARTS as f32;
                *word = parts as u32;
                missing -= *word as i32;
                losses.extend(Some((parts - *word as f32, set, at)).filter(|loss| loss.0 > 0.0));
            }
        }
        losses.sort_by(|a, b| b.0.total_cmp(&a.0));
        losses.iter().take(missing.max(0) as usize).for_each(|&(_, set, at)| sets[set].table.words[at] += 1);
    }
    for (set, column) in sets.iter_mut().enumerate() {
        column.scale =
            Short::at_least(WEIGHT_PARTS.into()).filter(|_| set > 0).map_or(Scale::Weights, Scale::Parts);
        if set == 0 {
            swap_first_weights(&mut column.table.words);
        }
    }
}
