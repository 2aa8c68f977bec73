//! Accessors that are coded in their own order: animation keys, times, matrices, instances and lines.
//!
//! All sequences of a part share one range coder and its models, so a thousand short tracks learn together. Each
//! may name an earlier one as its *model*, such as the same joint's track in another animation, and costs next to
//! nothing where it is like that one.

mod rows;

use self::rows::{Rotations, RowCoder};
use super::plan::check_scale;
use super::scale::{Scale, Short};
use crate::entropy::bytes::ByteReader;
use crate::entropy::context::Effort;
use crate::entropy::models::{BitModel, NumberModel};
use crate::entropy::range::{Coder, RangeDecoder, RangeEncoder};
use crate::error::{Malformed, Result, require};
use crate::scene::table::{Component, ElementType, Table};

/// The most cells in a row.
pub(in crate::scene) const MOST_LANES: usize = 4096;

/// An accessor, ready to be coded.
pub(in crate::scene) struct Sequence<'a> {
    /// Its cells.
    pub table: &'a Table,
    pub scale: Scale,
    /// How many elements belong to one key, and so make one row.
    pub period: usize,
    /// For unit quaternions whose scale is [`Scale::Parts`], the floats that the cells were rounded from.
    pub rotations: Option<&'a [u32]>,
    /// The number of an earlier sequence of the part.
    pub model: Option<usize>,
}

/// What is coded before the rows of a sequence.
#[derive(Clone, Default)]
struct Head {
    /// The element type, whether they are rotations, the period and the scale.
    description: Vec<u8>,
    rows: u32,
    first_row: Vec<i32>,
    /// For each cell of a row, whether it ever changes.
    moves: Vec<bool>,
}

struct SequenceCoder {
    heads: Vec<Head>,
    /// The number of the model that was named last, plus 1.
    last_model: u32,
    model: NumberModel,
    description_length: NumberModel,
    /// Whether a byte of the description is the model's, by its place.
    same_byte: [BitModel; 24],
    /// Whether the rows are as many as those of the sequence before, and if not, of the model.
    same_rows: [BitModel; 2],
    rows: NumberModel,
    /// By whether the cell before and that of the model move.
    moves: [[BitModel; 3]; 3],
    row_coder: RowCoder,
}

impl SequenceCoder {
    fn new(effort: Effort) -> Self {
        let (model, description_length, same_byte, same_rows, rows, moves) = Default::default();
        let (heads, row_coder) = (Vec::new(), RowCoder::new(effort));
        Self { heads, last_model: 0, model, description_length, same_byte, same_rows, rows, moves, row_coder }
    }

    /// The decoder passes no sequence and gets its table back. It refuses one that takes more than `budget`.
    fn code<C: Coder>(&mut self, coder: &mut C, given: Option<&Sequence>, budget: &mut u64) -> Result<Table> {
        let model = given.and_then(|it| it.model).map_or(0, |model| model as u32 + 1);
        let step = self.model.code_signed(coder, model.wrapping_sub(self.last_model + 1) as i32);
        self.last_model = (self.last_model + 1).wrapping_add_signed(step);
        require(self.last_model as usize <= self.heads.len(), "a sequence is modelled on a later one")?;
        let model =
            self.last_model.checked_sub(1).map(|at| self.heads[at as usize].clone()).unwrap_or_default();

        let description =
            self.description(coder, given.map(describe).unwrap_or_default(), &model.description)?;
        let mut input = ByteReader::new(&description);
        let (element, code) = (ElementType::from_byte(input.byte()?)?, u16::from_le_bytes(input.array()?));
        let (lanes, scale) = (usize::from(code / 2) * element.width(), Scale::read(&mut input)?);
        input.finish().and(check_scale(scale, element))?;
        require((1..=MOST_LANES).contains(&lanes), "a sequence has too few or too many cells in a row")?;
        let parts = match scale {
            _ if code % 2 == 0 => None,
            Scale::Parts(parts) if lanes == 4 => Some(Short::get(parts)),
            _ => return Err(Malformed("rotations are no quaternions").into()),
        };

        let rows =
            self.row_count(coder, given.map_or(0, |it| it.table.words.len() / lanes) as u32, model.rows);
        let size = memory(u64::from(rows) * lanes as u64, lanes);
        require(rows > 0 && size <= *budget && size < 1 << 31, "sequences exceed their size")?;
        *budget -= size;
        // The bits of floats are reordered so that they count up with the values.
        let is_ranked = scale == Scale::Exact && element.component == Component::F32;
        let rank = |word: u32| if is_ranked && word >> 31 == 1 { word ^ (u32::MAX >> 1) } else { word };
        let mut cells: Vec<i32> = match given {
            Some(given) => given.table.words.iter().map(|&word| rank(word) as i32).collect(),
            None => vec![0; rows as usize * lanes],
        };
        let mut moves = vec![false; lanes];
        for lane in 0..if rows > 1 { lanes } else { 0 } {
            let changes =
                !C::DECODES && cells.iter().skip(lane).step_by(lanes).any(|&cell| cell != cells[lane]);
            let [before, modelled] = [lane.checked_sub(1).map(|lane| &moves[lane]), model.moves.get(lane)]
                .map(|moves| moves.map_or(2, |&moves| usize::from(moves)));
            moves[lane] = self.moves[before][modelled].code(coder, changes);
        }
        self.row_coder.first_row(coder, &mut cells[..lanes], &model.first_row, &moves);
        let mut rotations = parts.map(|parts| Rotations::new(parts, given.and_then(|it| it.rotations)));
        self.row_coder.later_rows(coder, &mut cells, &moves, is_ranked, rotations.as_mut())?;
        self.heads.push(Head { description, rows, first_row: cells[..lanes].to_vec(), moves });

        let mut words: Vec<u32> = cells.into_iter().map(|cell| rank(cell as u32)).collect();
        scale.apply(&mut words);
        rotations.iter().flat_map(|it| &it.derived).for_each(|&(at, value)| words[at] = value.to_bits());
        Ok(Table { element, words })
    }

    fn description(&mut self, coder: &mut impl Coder, mut bytes: Vec<u8>, model: &[u8]) -> Result<Vec<u8>> {
        let longer = self.description_length.code_signed(coder, bytes.len() as i32 - model.len() as i32);
        let length = model.len().wrapping_add_signed(longer as isize);
        require(length <= self.same_byte.len(), "the description of a sequence is too long")?;
        bytes.resize(length, 0);
        for (at, byte) in bytes.iter_mut().enumerate() {
            let same = model.get(at).copied().filter(|&same| self.same_byte[at].code(coder, same == *byte));
            *byte = same.unwrap_or_else(|| coder.digit(256, (*byte).into()) as u8);
        }
        Ok(bytes)
    }

    fn row_count(&mut self, coder: &mut impl Coder, rows: u32, of_model: u32) -> u32 {
        let offers = [self.heads.last().map_or(0, |head| head.rows), of_model];
        let same = offers
            .into_iter()
            .zip(&mut self.same_rows)
            .find_map(|(it, same)| same.code(coder, it == rows).then_some(it));
        same.unwrap_or_else(|| self.rows.code(coder, rows))
    }
}

fn describe(sequence: &Sequence) -> Vec<u8> {
    let mut bytes = vec![sequence.table.element.byte()];
    bytes.extend((2 * sequence.period as u16 + u16::from(sequence.rotations.is_some())).to_le_bytes());
    sequence.scale.write(&mut bytes);
    bytes
}

/// The bytes that a sequence counts for: its cells, and what is remembered of it.
fn memory(cells: u64, lanes: usize) -> u64 {
    4 * cells + 5 * lanes as u64 + 128
}

/// The bytes of a part, and the memory that it takes once decoded.
pub(in crate::scene) fn encode(sequences: &[Sequence], mixes: bool) -> Result<(Vec<u8>, u64)> {
    let (mut coder, mut budget) = (RangeEncoder::default(), u64::MAX);
    let mut model = SequenceCoder::new(effort(coder.digit(2, mixes.into())));
    NumberModel::default().code(&mut coder, sequences.len() as u32);
    for sequence in sequences {
        model.code(&mut coder, Some(sequence), &mut budget)?;
    }
    Ok((coder.finish(), u64::MAX - budget))
}

pub(in crate::scene) fn decode(bytes: &[u8], mut budget: u64) -> Result<Vec<Table>> {
    let mut coder = RangeDecoder::new(bytes);
    let mut model = SequenceCoder::new(effort(coder.digit(2, 0)));
    let mut tables = Vec::new();
    for _ in 0..NumberModel::default().code(&mut coder, 0) {
        tables.push(model.code(&mut coder, None, &mut budget)?);
        require(!coder.is_overrun(), "sequences run past the end of their stream")?;
    }
    coder.finish()?;
    Ok(tables)
}

fn effort(mixes: u32) -> Effort {
    if mixes == 1 { Effort::Max } else { Effort::Balanced }
}
