//! From the values of an attribute to cells: the choice of a scale, made once for all chunks.

use foldhash::HashMap;

use super::Form;
use super::scale::{MOST_IN_PALETTE, Scale, in_order, words};
use crate::arithmetic::{Double3, Extremes};
use crate::attributes::octahedron::{is_regular, length_cell, octahedral};
use crate::attributes::rounding::{Rounding, length_tolerance, radius};
use crate::floats::{FloatType, power_of_two, round};
use crate::mesh::bits::{from_bits, to_bits};
use crate::mesh::{Attribute, Layout, Role, ValueType, Values};
use crate::options::{CompressOptions, Level};

/// A grid is looked for among about this many values.
const SAMPLE: usize = 64;

/// A table of numbers as cells. It has one more row at its end, for items that have none.
pub(super) struct CellTable {
    pub scale: Scale,
    pub value_type: ValueType,
    /// The values and the cells in a row.
    pub width: usize,
    pub cell_width: usize,
    /// Whether the columns are of one kind, so that they can share their statistics.
    pub has_like_columns: bool,
    /// Whether decoding speed counts for more than a few percent of size.
    pub is_hasty: bool,
    pub cells: Vec<i32>,
    /// The values that their cells do not give, by their places and in that order, as bits.
    patches: Vec<(usize, u64)>,
}

/// An attribute that is ready to be coded.
pub(crate) struct Cells {
    /// Its values, unless they are text.
    pub(super) table: Option<CellTable>,
    /// One row for each item, if it has [`Form::Labels`].
    pub(super) labels: Option<CellTable>,
    pub rounding: Rounding,
}

impl Cells {
    pub fn new(attribute: &Attribute, options: &CompressOptions) -> Self {
        let labels: Option<Vec<u32>> = match &attribute.layout {
            _ if Form::of(attribute) != Form::Labels => None,
            Layout::List(starts) => Some(starts.windows(2).map(|ends| ends[1] - ends[0]).collect()),
            Layout::Indexed(rows) => Some(rows.iter().map(|row| row.wrapping_add(1)).collect()),
            Layout::Direct => None,
        };
        let (mut rounding, is_hasty) = (Rounding::new(attribute, options), options.level == Level::Fast);
        let table = (attribute.values.value_type() != ValueType::Text).then(|| {
            let mut table = CellTable::new(&attribute.values, attribute.width, &mut rounding);
            table.has_like_columns = attribute.role == Role::TexCoord && table.cell_width == table.width;
            CellTable { is_hasty, ..table }
        });
        Self {
            table,
            labels: labels.map(|labels| CellTable { is_hasty, ..CellTable::words(&labels.into(), 1) }),
            rounding,
        }
    }
}

impl CellTable {
    fn with(
        scale: Scale,
        values: &Values,
        width: usize,
        mut cells: Vec<i32>,
        patches: Vec<(usize, u64)>,
    ) -> Self {
        let value_type = values.value_type();
        let cell_width = scale.cell_width(value_type, width);
        let blank = (0..cell_width).map(|column| if column == 2 { scale.radius().unwrap_or(0) } else { 0 });
        cells.extend(blank);
        Self {
            scale,
            value_type,
            width,
            cell_width,
            has_like_columns: false,
            is_hasty: false,
            cells,
            patches,
        }
    }

    pub fn words(values: &Values, width: usize) -> Self {
        let value_type = values.value_type();
        let cells = match values {
            Values::U32(list) => bytemuck::cast_slice(list).to_vec(),
            _ if words(value_type) == 1 => {
                to_bits(values).iter().map(|&bits| in_order(bits, value_type) as i32).collect()
            }
            _ => {
                let split = |bits: u64| [(bits >> 32) as i32, bits as i32];
                to_bits(values).iter().flat_map(|&bits| split(in_order(bits, value_type))).collect()
            }
        };
        Self::with(Scale::Words, values, width, cells, Vec::new())
    }

    /// Leaves in `rounding` what has really been done.
    fn new(values: &Values, width: usize, rounding: &mut Rounding) -> Self {
        let Some(float) = FloatType::of(values.value_type()) else { return Self::words(values, width) };
        let floats = Floats { values, float, width, bits: to_bits(values) };
        let finest = match *rounding {
            Rounding::Directions { bits } => return floats.directions(bits),
            Rounding::Steps { divisor, .. } => divisor,
            Rounding::Exact => f64::INFINITY,
        };
        // Numbers that lie on a coarser grid than they would be rounded to stay as they are.
        let on_grid =
            floats.own_grid(finest).and_then(|divisor| Some((divisor, floats.steps(divisor, true)?)));
        if on_grid.is_none()
            && let Some(rounded) = finest.is_finite().then(|| floats.steps(finest, false)).flatten()
        {
            return rounded;
        }
        *rounding = Rounding::Exact;
        let coarse = on_grid.as_ref().map_or(0.0, |(divisor, _)| 1.0 / divisor);
        floats
            .palette(coarse)
            .or(on_grid.map(|(_, table)| table))
            .unwrap_or_else(|| Self::words(values, width))
    }

    /// The cells of a row, or the blank ones for `NONE`.
    #[inline(always)]
    pub fn row(&self, row: u32) -> &[i32] {
        let start = (row as usize).saturating_mul(self.cell_width).min(self.cells.len() - self.cell_width);
        &self.cells[start..start + self.cell_width]
    }

    pub fn has_patches(&self) -> bool {
        !self.patches.is_empty()
    }

    /// The columns of a row that are patched, and their bits.
    pub fn patches_of(&self, row: u32) -> impl Iterator<Item = (usize, u64)> {
        let start = (row as usize).saturating_mul(self.width);
        let from = &self.patches[self.patches.partition_point(|&(place, _)| place < start)..];
        from.iter()
            .map(move |&(place, bits)| (place - start, bits))
            .take_while(|&(column, _)| column < self.width)
    }

    /// Whether two rows come back as the same values.
    #[inline(always)]
    pub fn are_equal(&self, a: u32, b: u32) -> bool {
        a == b
            || self.row(a).iter().eq(self.row(b))
                && (!self.has_patches() || self.patches_of(a).eq(self.patches_of(b)))
    }
}

/// The floats of a table, as bits so that a NaN keeps its payload.
struct Floats<'a> {
    values: &'a Values,
    float: FloatType,
    width: usize,
    bits: Vec<u64>,
}

impl Floats<'_> {
    fn numbers(&self) -> impl Iterator<Item = f64> {
        self.bits.iter().map(|&bits| self.float.value(bits))
    }

    /// The coarsest usual grid, up to `finest`, that holds nearly all of a sample.
    fn own_grid(&self, finest: f64) -> Option<f64> {
        let stride = (self.bits.len() / (4 * SAMPLE)) | 1;
        let sample: Vec<f64> = self.numbers().step_by(stride).filter(|x| x.is_normal()).collect();
        let tens = std::iter::successors(Some(1.0), |ten| Some(ten * 10.0)).take(10);
        let mut divisors: Vec<f64> = tens.chain((1..=24).map(power_of_two)).chain([255.0, 65535.0]).collect();
        divisors.sort_by(f64::total_cmp);
        let holds = |divisor: &f64| {
            let is_off =
                |&&x: &&f64| self.float.bits(round(x * divisor) as f64 / divisor) != self.float.bits(x);
            sample.iter().filter(is_off).nth(sample.len() / SAMPLE).is_none()
        };
        divisors.into_iter().take_while(|&divisor| divisor <= finest).find(holds)
    }

    /// The table on a grid, unless too many values would need a patch.
    fn steps(&self, divisor: f64, is_exact: bool) -> Option<CellTable> {
        // Cells count from zero if they can. Beyond `reach`, floats are too far apart for the grid to save bits.
        let reach =
            power_of_two(if self.float == FloatType::Single { 22 + 2 * i32::from(is_exact) } else { 50 });
        let first = self.numbers().map(|x| x * divisor).find(|cells| cells.abs() < reach).unwrap_or(0.0);
        let offset = if first.abs() < power_of_two(30) { 0 } else { round(first) };
        let (mut cells, mut patches) = (Vec::with_capacity(self.bits.len() + self.width), Vec::new());
        let within = reach.lesser(power_of_two(30));
        for (place, &bits) in self.bits.iter().enumerate() {
            let exact = self.float.value(bits) * divisor;
            let cell = if exact.abs() < within && offset == 0 {
                // The low bits of a sum with 1.5 * 2^52 are the nearest whole number.
                Some((exact + 6_755_399_441_055_744.0).to_bits() as i32)
            } else {
                i32::try_from(round(exact).wrapping_sub(offset)).ok().filter(|_| exact.abs() < reach)
            };
            let back = |cell: i32| self.float.bits((f64::from(cell) + offset as f64) / divisor);
            if cell.is_none_or(|cell| is_exact && back(cell) != bits) {
                patches.push((place, bits));
            }
            cells.push(cell.or(cells.last().copied()).unwrap_or(0));
        }
        // Patches that repeat the one before, such as negative zeros, cost little.
        let dear = patches.windows(2).filter(|pair| pair[0].1 != pair[1].1).count();
        (dear <= self.bits.len() / 16).then(|| {
            CellTable::with(Scale::Steps { divisor, offset }, self.values, self.width, cells, patches)
        })
    }

    /// The table as places in a list, if it has few distinct values and they lie much further apart than `step`.
    fn palette(&self, step: f64) -> Option<CellTable> {
        let (most, mut places) = (MOST_IN_PALETTE.min(self.bits.len() / 8), HashMap::default());
        for &bits in &self.bits {
            if places.insert(bits, 0).is_none() && places.len() > most {
                return None;
            }
        }
        let mut list: Vec<u64> = places.keys().copied().collect();
        list.sort_unstable_by(|&a, &b| self.float.value(a).total_cmp(&self.float.value(b)).then(a.cmp(&b)));
        let range = self.float.value(*list.last()?) - self.float.value(list[0]);
        if range.greater(0.0) < 8.0 * step * list.len() as f64 {
            return None;
        }
        places.extend(list.iter().copied().zip(0..));
        let cells = self.bits.iter().map(|bits| places[bits]).collect();
        let scale = Scale::Palette(from_bits(self.values.value_type(), list.into_iter()));
        Some(CellTable::with(scale, self.values, self.width, cells, Vec::new()))
    }

    fn directions(&self, bits: u32) -> CellTable {
        let rows = || self.bits.chunks_exact(self.width);
        let vector = |row: &[u64]| {
            Double3::new(self.float.value(row[0]), self.float.value(row[1]), self.float.value(row[2]))
        };
        let tolerance = length_tolerance(bits);
        let is_unit = |vector: Double3| (vector.length() - 1.0).abs() <= tolerance;
        let has_fourth =
            self.width == 4 || rows().map(vector).any(|vector| is_regular(vector) && !is_unit(vector));
        let (mut cells, mut patches) = (Vec::with_capacity(self.bits.len() / 3 * 4 + 4), Vec::new());
        for (start, row) in (0..).step_by(self.width).zip(rows()) {
            let direction = vector(row);
            let fourth = match row.get(3).map(|&sign| self.float.value(sign)) {
                _ if !is_regular(direction) => None,
                Some(sign) => (sign.abs() == 1.0 && is_unit(direction)).then_some(i32::from(sign < 0.0)),
                None if has_fourth => i32::try_from(length_cell(direction, bits)).ok(),
                None => Some(0),
            };
            if fourth.is_none() {
                patches.extend((start..).zip(row.iter().copied()));
            }
            let direction = if fourth.is_some() { direction } else { Double3::Z };
            let [x, y, z] = octahedral(direction, radius(bits).into());
            cells.extend_from_slice(&[x as i32, y as i32, z as i32]);
            if has_fourth {
                cells.push(fourth.unwrap_or(0));
            }
        }
        CellTable::with(Scale::Directions { bits, has_fourth }, self.values, self.width, cells, patches)
    }
}
