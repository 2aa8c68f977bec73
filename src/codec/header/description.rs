//! The records of the header: what holds for the whole mesh.

use super::ids::{codec_id, codec_of, effort, id_in, level_id, level_of};
use super::lattice::Lattice;
use super::schema::Schema;
use crate::connectivity::cut_border::BorderSize;
use crate::container::{Contents, FIRST_OPTIONAL};
use crate::entropy::bytes::{ByteReader, PutBytes};
use crate::entropy::context::Effort;
use crate::error::{Error, Malformed, Place, Result, require};
use crate::mesh::{Bounds, Encoding, Format, Origin};
use crate::options::{Codec, Level};
use crate::positions::exact::ExactLattice;
use crate::positions::grid::Grid;
use crate::welding::Welding;

const MESH_RECORD: u8 = 1;
const SCHEMA_RECORD: u8 = 2;
const WELDING_RECORD: u8 = 3;

const DOUBLE: u8 = 1;
const KEEPS_ORDER: u8 = 2;
const ORDER_MATTERS: u8 = 4;

const FORMATS: [Format; 6] =
    [Format::Ply, Format::Obj, Format::Stl, Format::Off, Format::Drc, Format::ThreeMf];
const ENCODINGS: [Encoding; 3] = [Encoding::Text, Encoding::LittleEndian, Encoding::BigEndian];

const GRID: u8 = 0;
const EXACT: u8 = 1;

// How one axis of a grid is placed.
const AT_LOW_BOUND: u8 = 0;
const BY_OFFSET: u8 = 1;
const BY_ANCHOR: u8 = 2;

/// What every chunk of a file has in common.
#[derive(Clone, Debug)]
pub(crate) struct Description {
    pub codec: Codec,
    pub level: Level,
    pub origin: Option<Origin>,
    /// Whether positions are doubles.
    pub double: bool,
    pub keeps_order: bool,
    pub order_matters: bool,
    pub bounds: Bounds,
    pub lattice: Lattice,
    /// As [`stored_error`] gives it.
    pub max_error: f64,
    pub border: BorderSize,
    pub schema: Schema,
    /// Present if the chunks hold the welded form of the mesh.
    pub welding: Option<Welding>,
}

/// `error`, rounded up to what the header can hold: the high half of a double.
pub(crate) fn stored_error(error: f64) -> f64 {
    f64::from_bits(error.to_bits().next_multiple_of(1 << 32))
}

impl Description {
    pub fn effort(&self) -> Effort {
        effort(self.level)
    }

    pub fn records(&self) -> Vec<(u8, Vec<u8>)> {
        let flag = |set: bool, flag: u8| if set { flag } else { 0 };
        let flags = flag(self.double, DOUBLE)
            | flag(self.keeps_order, KEEPS_ORDER)
            | flag(self.order_matters, ORDER_MATTERS);
        let origin = self.origin.filter(|origin| FORMATS.contains(&origin.format)).map_or(0, |origin| {
            (id_in(&FORMATS, origin.format) + 1) << 2 | id_in(&ENCODINGS, origin.encoding)
        });
        let mut out = vec![flags, codec_id(self.codec), level_id(self.level), origin];
        for &bound in self.bounds.min.iter().chain(&self.bounds.max) {
            if self.double {
                out.put_f64(bound);
            } else {
                out.extend((bound as f32).to_le_bytes());
            }
        }
        out.extend(((self.max_error.to_bits() >> 32) as u32).to_le_bytes());
        out.put_varint(self.border.vertices as u64);
        out.put_varint(self.border.parts as u64);
        match &self.lattice {
            Lattice::Grid { grid, bits } => {
                out.extend([GRID, bits.unwrap_or(0) as u8]);
                write_grid(grid, self.bounds, &mut out);
            }
            Lattice::Exact(lattice) => {
                out.push(EXACT);
                lattice.write(&mut out);
            }
        }
        let mut records = vec![(MESH_RECORD, out)];
        if self.schema != Schema::default() {
            // A few lines of comments take as long to decode as a few hundred triangles do at level `fast`.
            let is_hasty = self.level == Level::Fast && matches!(self.lattice, Lattice::Grid { .. });
            records.push((SCHEMA_RECORD, self.schema.write(self.effort(), if is_hasty { 512 } else { 24 })));
        }
        records.extend(self.welding.iter().map(|welding| (WELDING_RECORD, welding.write())));
        records
    }

    pub fn read(contents: &Contents) -> Result<Self> {
        let mut records = contents.records.iter().filter(|record| record.id < FIRST_OPTIONAL).peekable();
        let Some(mesh) = records.next_if(|record| record.id == MESH_RECORD) else {
            let place = records.next().map_or(Place::Byte(contents.fields_end()), |record| record.place);
            return Err(Error::malformed("the header does not describe a mesh").at(place));
        };
        let mut description = mesh.decode(Self::from_mesh_record)?;
        if let Some(schema) = records.next_if(|record| record.id == SCHEMA_RECORD) {
            description.schema = schema.decode(|bytes| Schema::read(bytes, description.effort()))?;
            let welding = records.next_if(|record| record.id == WELDING_RECORD);
            let read = |bytes: &[u8]| Welding::read(bytes, &description.schema.attributes);
            description.welding = welding.map(|welding| welding.decode(read)).transpose()?;
        }
        let Some(extra) = records.next() else { return Ok(description) };
        let error = match extra.id {
            MESH_RECORD => Error::unsupported("several meshes"),
            SCHEMA_RECORD => Error::malformed("the header has two schemas"),
            id => Error::unsupported(format!("a record of id {id}")),
        };
        Err(error.at(extra.place))
    }

    fn from_mesh_record(bytes: &[u8]) -> Result<Self> {
        let input = &mut ByteReader::new(bytes);
        let [flags, codec, level, origin] = input.array()?;
        if flags & !(DOUBLE | KEEPS_ORDER | ORDER_MATTERS) != 0 {
            return Err(Error::unsupported(format!("the flags {flags:#04x}")));
        }
        let double = flags & DOUBLE != 0;
        let mut bounds = Bounds::default();
        for bound in bounds.min.iter_mut().chain(&mut bounds.max) {
            *bound = if double { input.f64()? } else { f32::from_le_bytes(input.array()?).into() };
            require(bound.is_finite(), "a bound is not finite")?;
        }
        // A format that a later release adds is only a hint, so it reads as none.
        let format = FORMATS.get(usize::from(origin >> 2).wrapping_sub(1));
        let description = Self {
            codec: codec_of(codec).ok_or_else(|| Error::unsupported(format!("codec {codec}")))?,
            level: level_of(level).ok_or_else(|| Error::unsupported(format!("level {level}")))?,
            origin: format.zip(ENCODINGS.get(usize::from(origin & 3))).map(|(&f, &e)| Origin::new(f, e)),
            double,
            keeps_order: flags & KEEPS_ORDER != 0,
            order_matters: flags & ORDER_MATTERS != 0,
            bounds,
            schema: Schema::default(),
            welding: None,
            max_error: f64::from_bits(u64::from(u32::from_le_bytes(input.array()?)) << 32),
            border: BorderSize { vertices: input.count(1 << 30)?, parts: input.count(1 << 30)? },
            lattice: match input.byte()? {
                GRID => {
                    let bits = Some(input.byte()?.into()).filter(|&bits| bits > 0);
                    Lattice::Grid { grid: read_grid(input, bounds)?, bits }
                }
                EXACT => Lattice::Exact(ExactLattice::read(input)?),
                other => return Err(Error::unsupported(format!("a lattice of kind {other}"))),
            },
        };
        input.clone().finish()?;
        Ok(description)
    }
}

fn write_grid(grid: &Grid, bounds: Bounds, out: &mut Vec<u8>) {
    out.put_f64(grid.step);
    for axis in 0..3 {
        let (anchor, offset) = (grid.anchor[axis], grid.offset[axis]);
        debug_assert!(anchor == 0.0 || offset == 0);
        if offset == 0 && anchor == bounds.min[axis] {
            out.push(AT_LOW_BOUND);
        } else if anchor == 0.0 {
            out.push(BY_OFFSET);
            out.put_signed(offset);
        } else {
            out.push(BY_ANCHOR);
            out.put_f64(anchor);
        }
    }
}

fn read_grid(input: &mut ByteReader, bounds: Bounds) -> Result<Grid, Malformed> {
    let mut grid = Grid { step: input.f64()?, ..Grid::default() };
    for axis in 0..3 {
        match input.byte()? {
            AT_LOW_BOUND => grid.anchor[axis] = bounds.min[axis],
            BY_OFFSET => grid.offset[axis] = input.signed()?,
            BY_ANCHOR => grid.anchor[axis] = input.f64()?,
            _ => return Err(Malformed("the grid is placed in an unknown way")),
        }
        require(
            grid.anchor[axis].is_finite() && grid.offset[axis].unsigned_abs() <= 1 << 51,
            "the grid is out of reach",
        )?;
    }
    require(grid.step.is_finite() && grid.step >= 0.0, "the grid's step is not a length")?;
    Ok(grid)
}
