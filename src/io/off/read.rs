//! Reads an OFF.

use std::ops::Range;

use super::colors::Colors;
use super::{Extras, homogeneous, wrapped};
use crate::error::{Error, ErrorKind, Result};
use crate::io::collect::{self, Lengths, Ragged, Reals, out_of_range, words_left};
use crate::io::comments::Comments;
use crate::io::text::{Cursor, Fit, parse_rows};
use crate::io::{Loaded, Source, Warning, names};
use crate::mesh::{Attribute, Domain, Encoding, Format, Mesh, Origin, Role, check_count};

/// The letters before `OFF`, if `word` is the keyword. A count may follow without a space.
fn prefix(word: &[u8]) -> Option<&[u8]> {
    let at = word.windows(3).take(7).position(|three| three.eq_ignore_ascii_case(b"OFF"))?;
    let is_prefix = word[..at].iter().all(|letter| b"STCN4stcn".contains(letter));
    (is_prefix && word[at + 3..].iter().all(u8::is_ascii_digit)).then_some(&word[..at])
}

pub fn is_keyword(word: &[u8]) -> bool {
    prefix(word).is_some()
}

struct Header<'a> {
    extras: Extras,
    vertices: usize,
    faces: usize,
    edges: usize,
    comments: Vec<&'a [u8]>,
    body: usize,
}

impl<'a> Header<'a> {
    fn parse(bytes: &'a [u8]) -> Result<Self> {
        let (mut cursor, mut comments) = (Cursor::new(bytes), Vec::new());
        cursor.next_row_noting(&mut comments);
        let letters = prefix({ cursor }.word()).unwrap_or_default();
        cursor.at += letters.len() + "OFF".len();
        // Before upper-case `OFF`, `n` announces a dimension and `N` normals.
        let has_dimension = letters.ends_with(b"n") && bytes[cursor.at - 1] == b'F';
        let has = |letter| {
            letters[..letters.len() - usize::from(has_dimension)].to_ascii_uppercase().contains(letter)
        };
        let extras =
            Extras { weight: has(&b'4'), normal: has(&b'N'), color: has(&b'C'), texcoord: has(&b'S') };
        let unsupported =
            |cursor: Cursor, cause| Err(Error::new(ErrorKind::Unsupported, cause).at(cursor.place()));
        if { cursor }.word().eq_ignore_ascii_case(b"BINARY") {
            return unsupported(cursor, "binary OFF is not supported; save it as text");
        }
        let mut count = |cursor: &mut Cursor<'a>, what: &str| {
            if !cursor.next_row_noting(&mut comments) {
                return Err(cursor.truncated(format_args!("{what} is missing")));
            }
            let word = *cursor;
            cursor
                .integer()
                .ok()
                .and_then(|count| usize::try_from(count).ok())
                .ok_or_else(|| word.not_a(what))
        };
        if has_dimension && count(&mut cursor, "the dimension")? != 3 {
            return unsupported(cursor, "only vertices of three dimensions are supported");
        }
        let (vertices, faces) =
            (count(&mut cursor, "the count of vertices")?, count(&mut cursor, "the count of faces")?);
        let edges = if cursor.more() { count(&mut cursor, "the count of edges")? } else { 0 };
        if cursor.more() {
            return Err(cursor.not_a("the end of the line of counts"));
        }
        if vertices.saturating_mul(3).saturating_add(faces) > cursor.rest().len() {
            let left = cursor.rest().len();
            let cause = format!(
                "its counts of {vertices} vertices and {faces} faces need more than the {left} bytes that are left"
            );
            return Err(cursor.truncated(cause));
        }
        check_count(vertices.max(faces), "vertices or faces").map_err(|error| error.at(cursor.place()))?;
        cursor.next_row_noting(&mut comments);
        Ok(Self { extras, vertices, faces, edges, comments, body: cursor.at })
    }
}

/// The vertices or the faces of a block or a file.
#[derive(Default)]
struct Rows {
    points: Reals,
    weights: Ragged<1>,
    normals: Ragged<3>,
    texcoords: Ragged<2>,
    indices: Vec<u32>,
    lengths: Lengths,
    colors: Colors,
    color_indices: Ragged<1>,
}

impl Rows {
    fn append(&mut self, more: Self) {
        match more.weights.len() {
            0 => self.points.append_narrow(&more.points),
            _ => self.points.append(&more.points),
        }
        self.weights.append(&more.weights, 0);
        self.normals.append(&more.normals, 0);
        self.texcoords.append(&more.texcoords, 0);
        self.indices.extend(more.indices);
        self.lengths.append(&more.lengths);
        self.colors.append(&more.colors);
        self.color_indices.append(&more.color_indices, 0);
    }

    /// Reads the `count` numbers that give a colour or a place in a colour map, unless that is no such count.
    fn read_color(&mut self, item: usize, count: usize, cursor: &mut Cursor) -> Result<bool> {
        match count {
            0 => {}
            1 => _ = self.color_indices.read_for(item, 1, cursor)?,
            3 | 4 => self.colors.read(item, count, cursor)?,
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn into_attributes(self, items: (Domain, usize)) -> impl Iterator<Item = Attribute> {
        let before = [
            self.weights.finish(names::WEIGHT, items, 1.0),
            self.normals.finish(names::NORMAL, items, 0.0).map(|normals| normals.with_role(Role::Normal)),
        ];
        let after = [
            self.color_indices.finish(names::COLOR_INDEX, items, 0.0),
            self.texcoords
                .finish(names::TEXCOORD, items, 0.0)
                .map(|texcoords| texcoords.with_role(Role::TexCoord)),
        ];
        before.into_iter().flatten().chain(self.colors.finish(items)).chain(after.into_iter().flatten())
    }
}

fn parse_vertices(header: &Header, file: &[u8], mut cursor: Cursor, numbers: Range<usize>) -> Result<Rows> {
    let Extras { weight, normal, color, texcoord } = header.extras;
    let [weights, normals, texcoords] =
        [usize::from(weight), 3 * usize::from(normal), 2 * usize::from(texcoord)];
    let announced = weights + normals + texcoords;
    let mut rows = Rows::default();
    for vertex in numbers {
        cursor.next_row();
        let start = cursor;
        let refuse = || {
            let (found, least) = (words_left(start), 3 + announced);
            let (vertex, vertices) = (vertex + 1, header.vertices);
            let cause = format!(
                "vertex {vertex} of {vertices} has {found} values, but needs {least} and perhaps a colour"
            );
            let mut end = start;
            end.raw_line();
            if found < least { end.lacks(file, cause) } else { start.error(cause) }
        };
        if !rows.points.read_plain_three(&mut cursor) && rows.points.read_up_to(3, &mut cursor)? < 3 {
            return Err(refuse());
        }
        if announced > 0 || cursor.more() {
            let colors = words_left(cursor)
                .checked_sub(announced)
                .filter(|&count| color || count != 1)
                .ok_or_else(refuse)?;
            rows.weights.read(weights, &mut cursor)?;
            rows.normals.read(normals, &mut cursor)?;
            if !rows.read_color(vertex, colors, &mut cursor)? {
                return Err(refuse());
            }
            rows.texcoords.read(texcoords, &mut cursor)?;
        }
    }
    Ok(rows)
}

fn parse_faces(header: &Header, file: &[u8], mut cursor: Cursor, numbers: Range<usize>) -> Result<Rows> {
    let mut rows = Rows::default();
    for face in numbers {
        let name = || format!("face {} of {}", face + 1, header.faces);
        cursor.next_row();
        let word = cursor;
        let (corners, known) = if let Some(indices) = cursor.triangle(header.vertices) {
            rows.indices.extend_from_slice(&indices);
            (3, 3)
        } else {
            (usize::try_from(cursor.integer()?).map_err(|_| word.not_a("a number of corners"))?, 0)
        };
        for corner in known..corners {
            if !cursor.more() {
                return Err(
                    cursor.lacks(file, format!("{} lists {corner} of its {corners} vertices", name()))
                );
            }
            let index = cursor.integer()?;
            if !(0..header.vertices as i128).contains(&index) {
                return Err(cursor.error(out_of_range(
                    &format!("face {}", face + 1),
                    "vertex",
                    index,
                    header.vertices,
                )));
            }
            rows.indices.push(index as u32);
        }
        rows.lengths.push(corners, 1);
        if cursor.more() && !rows.read_color(face, words_left(cursor), &mut cursor)? {
            let left = words_left(cursor);
            return Err(cursor
                .error(format!("{} has {left} values after its vertices, which make no colour", name())));
        }
    }
    Ok(rows)
}

/// Reads a row from each line. Should that fail, the rows may be wrapped, or share lines.
pub fn read(source: Source) -> Result<Loaded> {
    let header = Header::parse(source.bytes)?;
    read_lines(source, &header).or_else(|error| {
        let body = Cursor { bytes: source.bytes, at: header.body };
        let text = wrapped::unwrapped(body, header.extras, header.vertices, header.faces);
        text.and_then(|text| read_lines(Source { bytes: &text, release: &|_| {} }, &header).ok()).ok_or(error)
    })
}

fn read_lines(source: Source, header: &Header) -> Result<Loaded> {
    let (file, mut comments) = (source.bytes, Comments::of(&header.comments));
    let mut mesh = Mesh { origin: Some(Origin::new(Format::Off, Encoding::Text)), ..Mesh::default() };
    let mut warnings = Vec::new();

    let mut rows = Rows::default();
    let parse = |block: Cursor, numbers| parse_vertices(header, file, block, numbers);
    let at = parse_rows(source, header.body, (header.vertices, "vertex"), &mut comments, parse, |more| {
        rows.append(more)
    })?;
    if !header.extras.color && rows.colors.rows.len() > 0 {
        warnings.push(Warning::remark(
            "the values after the coordinates are read as colours, although the keyword has no C",
        ));
    }
    let weights = &rows.weights.reals.values;
    if weights.contains(&0.0) {
        warnings.push(Warning::remark("vertices whose w is 0 lie at infinity, and are read as if it were 1"));
    }
    if weights.iter().any(|&weight| weight != 1.0) {
        let weights = std::mem::take(&mut rows.weights).reals.values;
        mesh.attributes.push(homogeneous::divide(&mut rows.points.values, weights));
        rows.points.fit = Fit::Lost;
    }
    mesh.positions = collect::positions(std::mem::take(&mut rows.points).finish(Fit::Same))?;
    mesh.attributes.extend(rows.into_attributes((Domain::Vertex, header.vertices)));

    let mut rows = Rows::default();
    let parse = |block: Cursor, numbers| parse_faces(header, file, block, numbers);
    let at = parse_rows(source, at, (header.faces, "face"), &mut comments, parse, |more| rows.append(more))?;
    mesh.faces = std::mem::take(&mut rows.lengths).into_faces(std::mem::take(&mut rows.indices))?;
    mesh.attributes.extend(rows.into_attributes((Domain::Face, header.faces)));

    let mut rest = Cursor { bytes: file, at };
    comments.append(Comments::among(rest, |_| false));
    if rest.next_row() {
        if header.edges == 0 || words_left(rest) != 2 {
            return Err(rest.error("the file goes on after the last face; a count in the header is too low"));
        }
        warnings.push(Warning::dropped("the list of edges after the faces is left out").at(rest.place()));
    }
    comments.keep(&mut mesh, &mut warnings);
    Ok(Loaded { mesh, warnings })
}
