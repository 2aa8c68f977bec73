//! Parses a block of statements, knowing nothing of the blocks before it.

use super::{LABELS, SHAPES, paint};
use crate::error::{Error, Result};
use crate::io::Warning;
use crate::io::collect::{Lengths, Notes, Ragged, Reals, out_of_range, words_left};
use crate::io::comments::Comments;
use crate::io::text::{Cursor, quoted};
use crate::mesh::NONE;

/// What a corner refers to, in the order of its indices.
pub const TARGETS: [&str; 3] = ["vertex", "texture coordinate", "normal"];
/// An index that is out of range in any file.
pub const NOWHERE: u32 = NONE - 1;

/// Faces, lines or points.
#[derive(Default)]
pub struct Shapes {
    pub lengths: Lengths,
    /// For each target, the row that each corner uses, or [`NONE`]. Ends after the last corner that has one.
    pub rows: [Vec<u32>; 3],
    /// The corners whose rows count from the start of the block, as their indices were negative.
    pub relative: [Vec<u32>; 3],
}

/// A statement of [`LABELS`].
pub struct Change {
    pub label: usize,
    /// How many faces, lines and points came before it.
    pub before: [usize; 3],
    pub name: Vec<u8>,
}

/// The statements of a block, or of a file.
#[derive(Default)]
pub struct Part {
    pub points: Reals,
    pub weights: Ragged<1>,
    pub colors: Ragged<4>,
    /// Colours on `vc` lines of their own.
    pub listed_colors: Ragged<4>,
    pub texcoords: Ragged<3>,
    pub normals: Ragged<3>,
    pub shapes: [Shapes; 3],
    pub changes: Vec<Change>,
    pub libraries: Vec<Vec<u8>>,
    pub notes: Notes,
    pub comments: Comments,
    /// ZBrush's mask and colour for each vertex, and the offset of the first.
    pub paint: Vec<[u8; 4]>,
    pub paint_at: Option<usize>,
}

/// The sizes of the three tables, for a second pass that finds an index out of range.
#[derive(Clone, Copy)]
pub struct Sizes {
    pub before_block: [usize; 3],
    pub in_file: [usize; 3],
}

pub struct Parser<'a> {
    pub file: &'a [u8],
    pub file_ends_with_line: bool,
    /// Comments before this offset have been kept.
    pub body: usize,
    pub sizes: Option<Sizes>,
}

impl Part {
    pub fn table_sizes(&self) -> [usize; 3] {
        [self.points.len() / 3, self.texcoords.len(), self.normals.len()]
    }
}

impl Parser<'_> {
    pub fn parse(&self, mut cursor: Cursor) -> Result<Part> {
        let mut part = Part::default();
        while cursor.at < cursor.bytes.len() {
            match cursor.rest() {
                [b'v', b' ', ..] => {
                    cursor.at += 2;
                    self.vertex(&mut cursor, &mut part)?;
                }
                [b'f', b' ', ..] => {
                    cursor.at += 2;
                    self.shape(&mut cursor, &mut part, 0)?;
                }
                _ => cursor = self.statement(cursor, &mut part)?,
            }
            if cursor.peek() == b'#' && cursor.at >= self.body {
                cursor = comment(cursor, &mut part);
            }
            cursor.next_line();
        }
        Ok(part)
    }

    /// Parses any statement, and returns the place of its end.
    #[inline(never)]
    fn statement<'b>(&self, mut cursor: Cursor<'b>, part: &mut Part) -> Result<Cursor<'b>> {
        let keyword = cursor.word();
        let is = |name: &str| keyword.eq_ignore_ascii_case(name.as_bytes());
        let start = cursor;
        let count = |found: usize, least: usize| {
            if found < least { Err(self.too_few(start, &quoted(keyword), least)) } else { Ok(()) }
        };
        if keyword.is_empty() {
            return Ok(cursor);
        } else if is("vt") {
            count(part.texcoords.read(3, &mut cursor)?, 1)?;
        } else if is("vn") {
            count(part.normals.read(3, &mut cursor)?, 3)?;
        } else if is("v") {
            self.vertex(&mut cursor, part)?;
        } else if is("vc") {
            count(part.listed_colors.read(4, &mut cursor)?, 3)?;
        } else if let Some(kind) = SHAPES.into_iter().position(is).or(is("fo").then_some(0)) {
            self.shape(&mut cursor, part, kind)?;
        } else if let Some(label) = LABELS.iter().position(|(keyword, _)| is(keyword)) {
            let name = if is("s") { cursor.word().to_vec() } else { cursor.name() };
            part.changes.push(Change {
                label,
                before: part.shapes.each_ref().map(|shapes| shapes.lengths.len()),
                name,
            });
        } else if is("mtllib") {
            part.libraries.push(cursor.name());
        } else if keyword.iter().all(|&byte| byte.is_ascii_alphabetic() || byte == b'_') || is("curv2") {
            let what = if FREE_FORM.into_iter().any(is) {
                "free-form curves and surfaces".into()
            } else {
                format!("{} statements", quoted(keyword))
            };
            part.notes.add(cursor.at, Warning::dropped(format!("{what} are left out")));
            cursor.name();
        } else {
            // Skipping a damaged vertex would shift every index after it.
            return Err(
                cursor.error(format!("expected a statement such as v or f, but found {}", quoted(keyword)))
            );
        }
        skip_surplus(&mut cursor, &mut part.notes, keyword)?;
        Ok(cursor)
    }

    #[inline(always)]
    fn vertex(&self, cursor: &mut Cursor, part: &mut Part) -> Result<()> {
        let start = *cursor;
        if !part.points.read_plain_three(cursor) && part.points.read_up_to(3, cursor)? < 3 {
            return Err(self.too_few(start, "a vertex", 3));
        }
        if cursor.more() {
            *cursor = vertex_extras(*cursor, part)?;
        }
        Ok(())
    }

    #[cold]
    fn too_few(&self, mut cursor: Cursor, what: &str, least: usize) -> Error {
        let found = words_left(cursor);
        cursor.raw_line();
        cursor.lacks(self.file, format!("{what} needs {least} numbers, but has {found}"))
    }

    /// Parses the corners of a face, line or point: `v`, `v/vt`, `v//vn` or `v/vt/vn`.
    #[inline(always)]
    fn shape(&self, cursor: &mut Cursor, part: &mut Part, kind: usize) -> Result<()> {
        let first = part.shapes[kind].rows[0].len();
        // The shortcut would be wasted on a file whose corners have slashes.
        if self.sizes.is_none()
            && part.shapes[kind].rows[1..].iter().all(Vec::is_empty)
            && let Some(indices) = cursor.three_indices(1, i64::MAX)
        {
            let shapes = &mut part.shapes[kind];
            shapes.rows[0].extend_from_slice(&indices.map(|index| index - 1));
            if !cursor.more() {
                shapes.lengths.push(3, 1);
                return Ok(());
            }
        }
        let sizes = part.table_sizes();
        let shapes = &mut part.shapes[kind];
        while cursor.more() {
            let (word, corner) = (*cursor, shapes.rows[0].len());
            let refuse = || word.not_a("a corner such as 3, 3/2, 3//1 or 3/2/1");
            let mut add = |target: usize, index: i64| {
                if let Some(known) = self.sizes {
                    check_index(word, known, (kind, target), index, sizes[target])?;
                }
                let row = if index > 0 {
                    (index - 1).min(NOWHERE.into()) as u32
                } else if (-(1 << 30)..0).contains(&index) {
                    shapes.relative[target].push(corner as u32);
                    (sizes[target] as i64 + index) as u32
                } else {
                    NOWHERE
                };
                if target > 0 {
                    shapes.rows[target].resize(corner, NONE);
                }
                shapes.rows[target].push(row);
                Ok::<(), Error>(())
            };
            add(0, cursor.leading_integer().ok_or_else(refuse)?)?;
            if cursor.peek() == b'/' {
                for target in [1, 2] {
                    if cursor.eat(b'/') && cursor.peek() != b'/' && !cursor.at_gap() {
                        add(target, cursor.leading_integer().ok_or_else(refuse)?)?;
                    }
                }
            }
            if !cursor.at_gap() {
                return Err(refuse());
            }
        }
        let corners = shapes.rows[0].len() - first;
        if kind == 0 && corners < 3 && cursor.at >= self.file.len() && !self.file_ends_with_line {
            return Err(cursor.truncated(format_args!("its last face has {corners} of at least 3 vertices")));
        }
        shapes.lengths.push(corners, 1);
        Ok(())
    }
}

const FREE_FORM: [&str; 18] = [
    "vp", "cstype", "deg", "bmat", "step", "curv", "curv2", "surf", "parm", "trim", "hole", "scrv", "sp",
    "end", "con", "mg", "ctech", "stech",
];

#[inline(never)]
fn comment<'a>(mut cursor: Cursor<'a>, part: &mut Part) -> Cursor<'a> {
    let line = &cursor.raw_line()[1..];
    match paint::parse(line) {
        Some(paint) => {
            part.paint.extend(paint);
            part.paint_at.get_or_insert(cursor.at);
        }
        None => part.comments.push(line),
    }
    cursor
}

/// Reads the weight or the colour after a position.
#[inline(never)]
fn vertex_extras<'a>(mut cursor: Cursor<'a>, part: &mut Part) -> Result<Cursor<'a>> {
    let vertex = part.table_sizes()[0] - 1;
    match words_left(cursor) {
        1 => _ = part.weights.read_for(vertex, 1, &mut cursor)?,
        3 | 4 => _ = part.colors.read_for(vertex, 4, &mut cursor)?,
        _ => skip_surplus(&mut cursor, &mut part.notes, b"v")?,
    }
    Ok(cursor)
}

/// Skips numbers beyond those that the statement is known to have.
fn skip_surplus(cursor: &mut Cursor, notes: &mut Notes, keyword: &[u8]) -> Result<()> {
    if cursor.more() {
        notes.add(
            cursor.at,
            Warning::dropped(format!(
                "values of unknown meaning in {} statements are left out",
                quoted(keyword)
            )),
        );
    }
    while cursor.more() {
        cursor.real(&mut Default::default())?;
    }
    Ok(())
}

#[cold]
fn check_index(
    word: Cursor,
    sizes: Sizes,
    (kind, target): (usize, usize),
    index: i64,
    in_block: usize,
) -> Result<()> {
    let (user, what) = (["face", "line", "point"][kind], TARGETS[target]);
    let (so_far, in_file) = (sizes.before_block[target] + in_block, sizes.in_file[target]);
    Err(word.error(match index {
        _ if target > 0 && in_file == 0 => return Ok(()),
        0 => format!("{user} uses {what} 0, but OBJ counts from 1: the index is out of range"),
        ..0 if index.unsigned_abs() > so_far as u64 => {
            format!("{user} uses {what} {index}, but {so_far} come before it: the index is out of range")
        }
        1.. if index as u64 > in_file as u64 => out_of_range(user, what, index, in_file),
        _ => return Ok(()),
    }))
}
