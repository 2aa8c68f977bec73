//! How the values of an attribute become integer cells, decided once for a whole mesh.

use super::values::Norm;
use crate::arithmetic::{Double3, Extremes};
use crate::attributes::octahedron::{cell_length, is_regular, length_cell, octahedral};
use crate::attributes::rounding::{DIRECTION_BITS, Rounding, UNIT_TOLERANCE, length_tolerance, radius};
use crate::entropy::bytes::ByteReader;
use crate::entropy::context::Effort;
use crate::entropy::models::BitModel;
use crate::entropy::range::Coder;
use crate::error::{Malformed, require};
use crate::floats::{CellScale, FloatSurvey, FloatType};
use crate::mesh::bits::{from_bits, to_bits};
use crate::mesh::{Attribute, Role};
use crate::options::CompressOptions;
use crate::topology::adjacency::unit;

/// The precision and the cells of one attribute.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Plan {
    kind: Kind,
    /// What the encoder has applied. A decoder does not know.
    pub rounding: Rounding,
}

#[derive(Clone, Debug, PartialEq)]
enum Kind {
    /// Integers are their own cells, and text has none.
    Verbatim,
    /// Floats come back bit for bit. `unit` says that rows are directions of length 1.
    Exact { scale: CellScale, unit: bool },
    /// Floats come back as the centres of their cells.
    Rounded(CellScale),
    /// Normals become points of an octahedron, and a fourth cell holds their lengths unless all are 1.
    Octahedral { bits: u32, lengths: bool },
    /// Tangents become such points too, and a fourth cell is 1 if their sign is negative.
    Tangents { bits: u32 },
}

fn vector(float: FloatType, row: &[u64]) -> Double3 {
    Double3::new(float.value(row[0]), float.value(row[1]), float.value(row[2]))
}

impl Plan {
    /// The plan for all chunks of `attribute`.
    pub fn new(attribute: &Attribute, options: &CompressOptions) -> Self {
        let exact = |kind| Self { kind, rounding: Rounding::Exact };
        let Some(float) = FloatType::of(attribute.values.value_type()) else { return exact(Kind::Verbatim) };
        let rounding = Rounding::new(attribute, options);
        let mut unit = false;
        match rounding {
            Rounding::Directions { bits } if attribute.width == 4 => {
                return Self { kind: Kind::Tangents { bits }, rounding };
            }
            Rounding::Directions { bits } => {
                let lengths = count_lengths(attribute, length_tolerance(bits)).1 > 0;
                return Self { kind: Kind::Octahedral { bits, lengths }, rounding };
            }
            _ if matches!(attribute.role, Role::Normal | Role::FacetNormal) && attribute.width == 3 => {
                let (ones, others) = count_lengths(attribute, UNIT_TOLERANCE);
                unit = ones > others;
            }
            _ => {}
        }
        let numbers = (0..attribute.values.len()).map(|at| attribute.values.number(at).unwrap_or(0.0));
        let survey = FloatSurvey::new(float, numbers);
        if let Rounding::Steps { divisor, .. } = rounding
            && survey.grid().is_none_or(|own| own > divisor)
            && divisor * survey.float_spacing() < 0.25
        {
            return Self { kind: Kind::Rounded(CellScale::plain(divisor)), rounding };
        }
        let few = survey.fresh_share < 0.1 && !unit;
        let scale = match survey.loose_grid().into_iter().chain(survey.grid()).reduce(f64::lesser) {
            Some(divisor) if !few || divisor * survey.gap < 4.0 => survey.on_grid(divisor),
            _ if few => survey.with_step(survey.gap.greater(survey.resolution())),
            _ => survey.with_step(survey.resolution() * if unit { 1.0 } else { 4.0 }),
        };
        exact(Kind::Exact { scale, unit })
    }

    /// `attribute` with the values that a decoder will have, unless those are its own.
    pub fn rounded(&self, attribute: &Attribute) -> Option<Attribute> {
        if matches!(self.kind, Kind::Verbatim | Kind::Exact { .. }) {
            return None;
        }
        let (converter, exact) = (Converter::new(self, attribute), to_bits(&attribute.values));
        let mut bits = vec![0; exact.len()];
        converter.centres(&converter.cells(&exact), &mut bits);
        for (row, exact) in bits.chunks_exact_mut(attribute.width).zip(exact.chunks_exact(attribute.width)) {
            if converter.is_kept(exact) {
                row.copy_from_slice(exact);
            }
        }
        Some(
            attribute.with_data(
                from_bits(attribute.values.value_type(), bits.into_iter()),
                attribute.layout.clone(),
            ),
        )
    }

    pub(super) fn write(&self, out: &mut Vec<u8>) {
        match &self.kind {
            Kind::Verbatim => {}
            Kind::Exact { scale, unit } => {
                out.push(u8::from(*unit));
                scale.write(out);
            }
            Kind::Rounded(scale) => {
                out.push(2);
                scale.write(out);
            }
            Kind::Octahedral { bits, lengths } => out.extend([3 + u8::from(*lengths), *bits as u8]),
            Kind::Tangents { bits } => out.extend([5, *bits as u8]),
        }
    }

    pub(super) fn read(input: &mut ByteReader, attribute: &Attribute) -> Result<Self, Malformed> {
        let plan = |kind| Ok(Self { kind, rounding: Rounding::Exact });
        if FloatType::of(attribute.values.value_type()).is_none() {
            return plan(Kind::Verbatim);
        }
        let id = input.byte()?;
        require(
            matches!((id, attribute.width), (0 | 2, _) | (1 | 3 | 4, 3) | (5, 4)),
            "an attribute's plan does not fit it",
        )?;
        plan(match id {
            0 | 1 => Kind::Exact { scale: CellScale::read(input)?, unit: id == 1 },
            2 => Kind::Rounded(CellScale::read(input)?),
            _ => {
                let bits = input.byte()?.into();
                require(DIRECTION_BITS.contains(&bits), "normals have too few or too many bits")?;
                if id == 5 { Kind::Tangents { bits } } else { Kind::Octahedral { bits, lengths: id == 4 } }
            }
        })
    }
}

/// How many regular rows of three values have a length within `tolerance` of 1, and how many have not.
fn count_lengths(attribute: &Attribute, tolerance: f64) -> (usize, usize) {
    let component = |at: usize| attribute.values.number(at).unwrap_or(0.0);
    let rows = (0..attribute.row_count()).map(|row| Double3::from([0, 1, 2].map(|k| component(3 * row + k))));
    let (mut ones, mut others) = (0, 0);
    for row in rows.filter(|&row| is_regular(row)) {
        if (row.dot(row).sqrt() - 1.0).abs() <= tolerance { ones += 1 } else { others += 1 }
    }
    (ones, others)
}

/// A plan at work on rows of one type and width. Values are handled as their bits.
pub(super) struct Converter<'a> {
    kind: &'a Kind,
    float: FloatType,
    /// Values in a row.
    pub width: usize,
}

impl<'a> Converter<'a> {
    /// For one integer in each row.
    pub const INTEGERS: Self = Self { kind: &Kind::Verbatim, float: FloatType::Double, width: 1 };

    pub fn new(plan: &'a Plan, attribute: &Attribute) -> Self {
        let float = FloatType::of(attribute.values.value_type()).unwrap_or(FloatType::Double);
        Self { kind: &plan.kind, float, width: attribute.width }
    }

    /// Cells in a row.
    pub fn cell_width(&self) -> usize {
        self.width + usize::from(matches!(self.kind, Kind::Octahedral { lengths: true, .. }))
    }

    pub fn norm(&self) -> Option<Norm> {
        match self.kind {
            Kind::Exact { scale, unit: true } => Some(Norm::Length(scale.divisor)),
            Kind::Octahedral { bits, .. } | Kind::Tangents { bits } => Some(Norm::Sum(radius(*bits).into())),
            _ => None,
        }
    }

    /// Whether a row of a lossy plan has no cells that could stand for it, and is kept as it is.
    fn is_kept(&self, row: &[u64]) -> bool {
        match self.kind {
            Kind::Rounded(scale) => {
                !row.iter().all(|&bits| (self.float.value(bits) * scale.divisor).abs() < 1e15)
            }
            Kind::Octahedral { .. } => !is_regular(vector(self.float, row)),
            Kind::Tangents { bits } => {
                let direction = vector(self.float, row);
                let is_unit = (direction.dot(direction).sqrt() - 1.0).abs() <= length_tolerance(*bits);
                !is_unit || self.float.value(row[3]).abs() != 1.0
            }
            _ => false,
        }
    }

    /// Whether two rows of equal cells come back as one and the same.
    pub fn come_back_equal(&self, a: &[u64], b: &[u64]) -> bool {
        a == b || !(matches!(self.kind, Kind::Exact { .. }) || self.is_kept(a) || self.is_kept(b))
    }

    pub fn cells(&self, values: &[u64]) -> Vec<i64> {
        match self.kind {
            Kind::Verbatim => values.iter().map(|&bits| bits as i64).collect(),
            Kind::Exact { scale, .. } | Kind::Rounded(scale) => {
                values.iter().map(|&bits| scale.cell(self.float.value(bits))).collect()
            }
            Kind::Octahedral { bits, .. } | Kind::Tangents { bits } => {
                let cells = |row: &[u64]| {
                    let normal =
                        Some(vector(self.float, row)).filter(|&row| is_regular(row)).unwrap_or(Double3::Z);
                    let [x, y, z] = octahedral(normal, radius(*bits).into());
                    let length = length_cell(normal, *bits);
                    let fourth = row.get(3).map_or(length, |&sign| (self.float.value(sign) < 0.0).into());
                    [x, y, z, fourth].into_iter().take(self.cell_width())
                };
                values.chunks_exact(self.width).flat_map(cells).collect()
            }
        }
    }

    /// Codes what `cells` leave open about `values`, which the decoder gets filled in. `normals` is empty,
    /// or has the geometry's normal for each of the first rows.
    pub fn restore<C: Coder>(
        &self,
        coder: &mut C,
        effort: Effort,
        cells: &[i64],
        normals: &[Double3],
        values: &mut [u64],
    ) {
        let float = self.float;
        match self.kind {
            Kind::Exact { scale, .. } => {
                let hints: Vec<u64> =
                    normals.iter().flat_map(|normal| normal.to_array().map(|x| float.bits(x))).collect();
                return scale.refine(coder, (effort, float), self.width, (cells, &hints), values);
            }
            Kind::Verbatim => {
                return values.iter_mut().zip(cells).for_each(|(bits, &cell)| *bits = cell as u64);
            }
            _ if C::DECODES => self.centres(cells, values),
            _ => {}
        }
        self.code_kept_rows(coder, values);
    }

    /// Fills in the values that the cells of a lossy plan stand for.
    fn centres(&self, cells: &[i64], values: &mut [u64]) {
        let float = self.float;
        match self.kind {
            Kind::Exact { .. } | Kind::Verbatim => {}
            Kind::Rounded(scale) => {
                values.iter_mut().zip(cells).for_each(|(bits, &cell)| *bits = float.bits(scale.centre(cell)));
            }
            Kind::Octahedral { bits, .. } => {
                for (row, cells) in values.chunks_exact_mut(3).zip(cells.chunks_exact(self.cell_width())) {
                    let length = cell_length(cells.get(3).copied().unwrap_or(0), *bits);
                    let normal =
                        unit(Double3::new(cells[0] as f64, cells[1] as f64, cells[2] as f64)) * length;
                    row.copy_from_slice(&normal.to_array().map(|x| float.bits(x)));
                }
            }
            Kind::Tangents { .. } => {
                for (row, cells) in values.chunks_exact_mut(4).zip(cells.chunks_exact(4)) {
                    let [x, y, z] =
                        unit(Double3::new(cells[0] as f64, cells[1] as f64, cells[2] as f64)).to_array();
                    let sign = if cells[3] == 0 { 1.0 } else { -1.0 };
                    row.copy_from_slice(&[x, y, z, sign].map(|x| float.bits(x)));
                }
            }
        }
    }

    fn code_kept_rows<C: Coder>(&self, coder: &mut C, values: &mut [u64]) {
        let any = !C::DECODES && values.chunks_exact(self.width).any(|row| self.is_kept(row));
        if coder.digit(2, any.into()) == 0 {
            return;
        }
        let ([mut after_kept, mut after_other, mut same], mut kept) = ([BitModel::default(); 3], false);
        let mut last = 0;
        for row in values.chunks_exact_mut(self.width) {
            kept = if kept { &mut after_kept } else { &mut after_other }.code(coder, self.is_kept(row));
            for bits in row.iter_mut().filter(|_| kept) {
                if !same.code(coder, *bits == last) {
                    last = coder.raw(self.float.width(), *bits);
                }
                *bits = last;
            }
        }
    }
}
