//! A table of values on sites: its scale, its bands and its patches. Also tables of text.

use super::band::{self, Manner, Predictor, Row};
use super::cells::CellTable;
use super::choose::{self, Chooser};
use super::directions::{Aim, Directions};
use super::linear::{Linear, Rule};
use super::scale::{Scale, words};
use super::sites::{Carrier, SiteMap};
use crate::container::Digest;
use crate::cpu::vectorized;
use crate::entropy::bytes::{ByteReader, PutBytes};
use crate::entropy::tans::{Tans, TansEncoder, TansTables};
use crate::error::{Malformed, require};
use crate::mesh::{ValueType, Values};

// The flags of a band.
const VARIES: u8 = 1;
/// Two bits for the sites that have sources: none, those that lack a parent, or all.
const SOURCES: u8 = 2;
const SOURCES_BELOW: [u32; 3] = [0, 3, 4];
const IS_IN_LINE: u8 = 8;
const IS_SPARSE: u8 = 16;
const PARTS_COLUMNS: u8 = 32;
const USES_TWINS: u8 = 64;
const IS_CHAINED: u8 = 128;

/// The columns of each band. A direction has one to itself.
fn bands(cell_width: usize, has_direction: bool) -> impl Iterator<Item = std::ops::Range<usize>> {
    let most = if has_direction { 3 } else { 4 };
    (0..cell_width).step_by(most).map(move |start| start..cell_width.min(start + most))
}

/// Appends these `rows` of `table`, one for each site, and returns their cells.
pub(super) fn encode(
    table: &CellTable,
    rows: &[u32],
    sites: &SiteMap,
    (out, digest): (&mut Vec<u8>, &mut Digest),
) -> Vec<i32> {
    if rows.is_empty() {
        return Vec::new();
    }
    table.scale.write(out);
    if let Scale::Palette(palette) = &table.scale {
        let all: Vec<u32> = (0..palette.len() as u32).collect();
        encode_cells(&CellTable::words(palette, 1), &all, &SiteMap::new(Carrier::Line(all.len())), out);
    }
    let cells = encode_cells(table, rows, sites, out);
    let of_site = |(site, &row): (usize, &u32)| {
        table.patches_of(row).map(move |(column, bits)| (site * table.width + column, bits))
    };
    let patches: Vec<(usize, u64)> =
        rows.iter().enumerate().filter(|_| table.has_patches()).flat_map(of_site).collect();
    let mut values =
        table.scale.values(&cells, table.value_type, table.width).expect("the cells fit their scale");
    patches.iter().for_each(|&patch| apply(patch, &mut values).expect("only floats have patches"));
    digest.add_values(&values);
    out.put_varint(patches.len() as u64);
    if !patches.is_empty() {
        let mut coder = TansEncoder::new(PATCH_CONTEXTS, 0, 4 * patches.len());
        let mut before = (0, 0);
        patches.iter().for_each(|&patch| before = code_patch(&mut coder, before, patch));
        out.put_block(&coder.finish(1));
    }
    cells
}

/// The values, `width` for each site, and their cells.
pub(super) fn decode(
    (input, digest): (&mut ByteReader, &mut Digest),
    (value_type, width): (ValueType, usize),
    sites: &SiteMap,
) -> Result<(Values, Vec<i32>), Malformed> {
    if sites.len() == 0 {
        return Ok((Values::empty(value_type), Vec::new()));
    }
    let scale = Scale::read(input, (value_type, width), |input, count| {
        let cells = decode_cells(input, words(value_type), None, &SiteMap::new(Carrier::Line(count)))?;
        Scale::Words.values(&cells, value_type, 1)
    })?;
    let cells = decode_cells(input, scale.cell_width(value_type, width), scale.radius(), sites)?;
    let mut values = scale.values(&cells, value_type, width)?;
    if let count @ 1.. = input.count(values.len())? {
        let tables = TansTables::<PATCH_CONTEXTS>::read(input.block()?)?;
        let (mut coder, mut patch) = (tables.decoder::<1>(), (0, 0));
        for _ in 0..count {
            patch = code_patch(&mut coder, patch, patch);
            apply(patch, &mut values)?;
        }
        coder.finish()?;
    }
    digest.add_values(&values);
    Ok((values, cells))
}

fn apply((place, bits): (usize, u64), values: &mut Values) -> Result<(), Malformed> {
    match values {
        Values::F32(list) if place < list.len() => list[place] = f32::from_bits(bits as u32),
        Values::F64(list) if place < list.len() => list[place] = f64::from_bits(bits),
        _ => return Err(Malformed("a patch has no float to replace")),
    }
    Ok(())
}

const PATCH_CONTEXTS: usize = 4;

/// Codes a place and the bits of a value by how they differ from those `before`.
fn code_patch(coder: &mut impl Tans, before: (usize, u64), (place, bits): (usize, u64)) -> (usize, u64) {
    let mut long = |context: usize, number: u64| {
        u64::from(coder.number(context, (number >> 32) as u32)) << 32
            | u64::from(coder.number(context + 1, number as u32))
    };
    let step = long(0, (place - before.0) as u64);
    (
        before.0.saturating_add(usize::try_from(step).unwrap_or(usize::MAX)),
        before.1 ^ long(2, bits ^ before.1),
    )
}

fn encode_cells(table: &CellTable, rows: &[u32], sites: &SiteMap, out: &mut Vec<u8>) -> Vec<i32> {
    let (width, radius) = (table.cell_width, table.scale.radius());
    for columns in bands(width, radius.is_some()) {
        let band = Band { table, rows, start: columns.start, sites };
        let only = match (columns.len(), radius.filter(|_| columns.start == 0)) {
            (_, Some(radius)) => band.directions(radius, out),
            (1, _) => band.linear::<1>(out),
            (2, _) => band.linear::<2>(out),
            (3, _) => band.linear::<3>(out),
            _ => band.linear::<4>(out),
        };
        if columns.len() == width {
            return only;
        }
    }
    rows.iter().flat_map(|&row| table.row(row)).copied().collect()
}

/// The columns of one band, from `start` on, that the encoder is to code.
struct Band<'a> {
    table: &'a CellTable,
    rows: &'a [u32],
    start: usize,
    sites: &'a SiteMap<'a>,
}

impl Band<'_> {
    /// Writes the first row. Returns all, and whether any differs.
    fn begin<const N: usize>(&self, out: &mut Vec<u8>) -> (Vec<Row<N>>, bool) {
        let rows: Vec<Row<N>> = if self.table.cell_width == N {
            let (blank, all) = (self.table.cells.len() / N - 1, self.table.cells.as_chunks().0);
            self.rows.iter().map(|&row| all[blank.min(row as usize)]).collect()
        } else {
            self.rows.iter().map(|&row| self.table.row(row)[self.start..].as_chunks().0[0]).collect()
        };
        rows[0].iter().for_each(|&cell| out.put_signed(cell.into()));
        let varies = rows.iter().any(|row| *row != rows[0]);
        out.extend((!varies).then_some(0));
        (rows, varies)
    }

    fn linear<const N: usize>(&self, out: &mut Vec<u8>) -> Vec<i32> {
        let (mut rows, varies) = self.begin::<N>(out);
        if varies {
            let runs = choose::in_runs(&rows, self.table.is_hasty);
            let (rule, is_chained) = if runs.is_some() {
                (Rule::Fixed([0; 2]), false)
            } else {
                choose::rule(self.sites, &rows, self.table.is_hasty)
            };
            let predictor = Linear::new(rule, is_chained, self.sites);
            let (flags, bytes) = self.code::<N, N>(&predictor, &mut rows, runs, !self.table.has_like_columns);
            out.push(flags | if is_chained { IS_CHAINED } else { 0 });
            rule.write(N, out);
            out.put_block(&bytes);
        }
        rows.into_flattened()
    }

    fn directions(&self, radius: i32, out: &mut Vec<u8>) -> Vec<i32> {
        let (mut rows, varies) = self.begin(out);
        if varies {
            let aim = choose::aim(self.sites, radius, &rows, self.table.is_hasty);
            let (flags, bytes) = self.code(&Directions::new(self.sites, radius, aim), &mut rows, None, false);
            out.extend([flags, aim.byte()]);
            out.put_block(&bytes);
        }
        rows.into_flattened()
    }

    /// The flags and the stream, in the given `manner` or else in the best.
    fn code<const N: usize, const M: usize>(
        &self,
        predictor: &impl Predictor<N, M>,
        rows: &mut [Row<N>],
        manner: Option<Manner>,
        parts_columns: bool,
    ) -> (u8, Vec<u8>) {
        let (chooser, manner) = match manner {
            Some(manner) => (Chooser::default(), manner),
            None => Chooser::new(self.sites, predictor, rows, parts_columns, self.table.is_hasty),
        };
        let mut coder = TansEncoder::new(
            band::CONTEXTS,
            band::GAP,
            if manner.is_sparse { 0 } else { (M + 1) * rows.len() },
        );
        band::code(&mut coder, (self.sites, predictor, manner), rows, Some(&chooser))
            .expect("only a decoder refuses");
        let flags = [
            (true, VARIES + SOURCES * manner.sources_below.saturating_sub(2) as u8),
            (manner.is_in_line, IS_IN_LINE),
            (manner.is_sparse, IS_SPARSE),
            (manner.parts_columns, PARTS_COLUMNS),
            (manner.uses_twins, USES_TWINS),
        ];
        (flags.iter().filter(|flag| flag.0).map(|flag| flag.1).sum(), coder.finish(band::LANES))
    }
}

fn decode_cells(
    input: &mut ByteReader,
    width: usize,
    radius: Option<i32>,
    sites: &SiteMap,
) -> Result<Vec<i32>, Malformed> {
    let mut all = Vec::new();
    for columns in bands(width, radius.is_some()) {
        let mut first = [0; 4];
        for cell in &mut first[..columns.len()] {
            *cell = input.signed()? as i32;
        }
        let flags = input.byte()?;
        require(flags == 0 || flags & VARIES != 0 && flags / SOURCES % 4 < 3, "a band has unknown flags")?;
        let mut cells = first[..columns.len()].repeat(sites.len());
        if flags != 0 {
            decode_band(input, flags, radius.filter(|_| columns.start == 0), sites, &mut cells)?;
        }
        if columns.len() == width {
            return Ok(cells);
        }
        all.resize(sites.len() * width, 0);
        for (row, cells) in all.chunks_exact_mut(width).zip(cells.chunks_exact(columns.len())) {
            row[columns.clone()].copy_from_slice(cells);
        }
    }
    Ok(all)
}

/// Fills in `cells`, which has the first row for every site.
fn decode_band(
    input: &mut ByteReader,
    flags: u8,
    radius: Option<i32>,
    sites: &SiteMap,
    cells: &mut [i32],
) -> Result<(), Malformed> {
    fn run<const N: usize, const M: usize>(
        bytes: &[u8],
        setting: (&SiteMap, &impl Predictor<N, M>, Manner),
        cells: &mut [i32],
    ) -> Result<(), Malformed> {
        let tables = TansTables::<{ band::CONTEXTS }>::read(bytes)?;
        vectorized(
            #[inline(always)]
            || {
                let mut coder = tables.decoder::<{ band::LANES }>();
                band::code(&mut coder, setting, cells.as_chunks_mut::<N>().0, None)?;
                coder.finish()
            },
        )
    }
    let [is_in_line, is_sparse, parts_columns, uses_twins, is_chained] =
        [IS_IN_LINE, IS_SPARSE, PARTS_COLUMNS, USES_TWINS, IS_CHAINED].map(|flag| flags & flag != 0);
    let sources_below = SOURCES_BELOW[usize::from(flags / SOURCES % 4)];
    let manner = Manner { sources_below, is_in_line, is_sparse, parts_columns, uses_twins };
    if let Some(radius) = radius {
        let aim = Aim::from_byte(input.byte()?).ok_or(Malformed("a band's aim is unknown"))?;
        return run(input.block()?, (sites, &Directions::new(sites, radius, aim), manner), cells);
    }
    let width = cells.len() / sites.len();
    let predictor = Linear::new(Rule::read(input, width)?, is_chained, sites);
    let (bytes, setting) = (input.block()?, (sites, &predictor, manner));
    match width {
        1 => run::<1, 1>(bytes, setting, cells),
        2 => run::<2, 2>(bytes, setting, cells),
        3 => run::<3, 3>(bytes, setting, cells),
        _ => run::<4, 4>(bytes, setting, cells),
    }
}
