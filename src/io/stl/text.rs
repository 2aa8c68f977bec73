//! Reads a text STL.

use super::weld::Welder;
use crate::error::{Error, Result};
use crate::io::collect::{self, Label, Notes, Reals, mark_latin1};
use crate::io::comments::Comments;
use crate::io::text::{Cursor, Fit, blocks, end_of_line};
use crate::io::{Loaded, Source, Warning, names};
use crate::mesh::{Attribute, Domain, Encoding, Format, Mesh, Origin, Role, check_count};
use crate::parallel;

/// What a block holds beside its corners.
#[derive(Default)]
struct Part {
    fit: Fit,
    normals: Reals,
    /// The name of each solid that begins, with the number of facets before it.
    solids: Vec<(usize, Vec<u8>)>,
    /// Whether the last word was `endsolid`, if there was a word.
    is_closed: Option<bool>,
    notes: Notes,
    comments: Comments,
}

pub fn read(source: Source) -> Result<Loaded> {
    let file = source.bytes;
    let (mut welder, mut whole, mut solids) = (Welder::new(0), Part::default(), Label::default());
    let parse = |block| source.parse(block, |cursor| Parser { cursor, file }.block());
    parallel::stream(blocks(file, end_of_facet), parse, |part| {
        let (welded, part) = part?;
        part.solids
            .iter()
            .for_each(|(before, name)| solids.set_apart(welder.indices.len() / 3 + before, name));
        welder.append(&welded);
        whole.normals.append_narrow(&part.normals);
        whole.notes.append(part.notes);
        whole.comments.append(part.comments);
        (whole.fit, whole.is_closed) = (whole.fit.max(part.fit), part.is_closed.or(whole.is_closed));
        check_count(welder.points.len().max(welder.indices.len() / 3), "vertices or triangles")
    })?;
    if whole.is_closed != Some(true) {
        whole.notes.add(
            file.len(),
            Warning::remark("the file ends without endsolid, so it may have been cut short"),
        );
    }

    let (points, triangles, signs) = welder.finish();
    let positions = collect::positions(Reals::new(points.into_flattened(), whole.fit).finish(Fit::Same))?;
    let mut mesh =
        Mesh { origin: Some(Origin::new(Format::Stl, Encoding::Text)), ..Mesh::new(positions, triangles) };
    if !mesh.faces.is_empty() {
        let normals = whole.normals.finish(Fit::Same);
        mesh.attributes
            .push(Attribute::new(names::FACET_NORMAL, Domain::Face, 3, normals).with_role(Role::FacetNormal));
    }
    if solids.names != [b""] {
        mesh.attributes.extend(solids.finish(
            names::SOLID,
            (Domain::Face, mesh.faces.len()),
            solids.is_utf8(),
        ));
    }
    mesh.attributes.extend(signs);
    if !solids.is_utf8() {
        mark_latin1(&mut mesh);
    }
    let mut warnings = whole.notes.finish(file);
    whole.comments.keep(&mut mesh, &mut warnings);
    Ok(Loaded { mesh, warnings })
}

/// The start of the first line after `at` that follows a line of `endfacet` alone.
fn end_of_facet(bytes: &[u8], at: usize) -> usize {
    let mut cursor = Cursor { bytes, at: end_of_line(bytes, at) };
    while cursor.next_row() {
        let is_end = cursor.word().eq_ignore_ascii_case(b"endfacet") && !cursor.more();
        cursor.next_line();
        if is_end {
            break;
        }
    }
    cursor.at
}

/// Words may be spread over lines in any way, but a solid's name ends with its line.
struct Parser<'a> {
    cursor: Cursor<'a>,
    file: &'a [u8],
}

impl Parser<'_> {
    fn block(mut self) -> Result<(Welder<f64>, Part)> {
        let (mut part, mut corners) = (Part::default(), Reals::default());
        let is_name = |before: &[u8]| before.windows(5).any(|word| word.eq_ignore_ascii_case(b"solid"));
        part.comments = Comments::among(self.cursor, is_name);
        while self.cursor.next_row() {
            part.is_closed = Some(false);
            if self.eat("facet") {
                self.facet(&mut part.normals, &mut corners)?;
            } else if self.eat("solid") {
                part.solids.push((corners.values.len() / 9, self.name()));
            } else if self.eat("color") {
                part.notes.add(self.cursor.at, Warning::dropped("the \"color\" lines are left out"));
                self.cursor.raw_line();
            } else {
                self.expect(&["end", "solid"]).map_err(|_| self.unexpected("facet or endsolid"))?;
                self.cursor.raw_line();
                part.is_closed = Some(true);
            }
        }
        part.fit = corners.fit;
        let corners = corners.values.as_chunks().0;
        Ok((Welder::of(corners.iter().copied(), corners.len()), part))
    }

    /// The rest of the line, unless facets follow on it.
    fn name(&mut self) -> Vec<u8> {
        let start = self.cursor.at;
        let mut line = self.cursor.raw_line();
        if let Some(facets) = memchr::memmem::find(&line.to_ascii_lowercase(), b" facet normal ")
            && memchr::memmem::find(&line.to_ascii_lowercase(), b" vertex ").is_some()
        {
            (line, self.cursor.at) = (&line[..facets], start + facets);
        }
        line.trim_ascii().to_vec()
    }

    fn facet(&mut self, normals: &mut Reals, corners: &mut Reals) -> Result<()> {
        self.eat("normal");
        if self.cursor.next_row() && self.cursor.peek() | 0x20 == b'o' {
            normals.values.extend([0.0; 3]);
        } else {
            self.point(normals)?;
        }
        self.expect(&["outer", "loop"])?;
        for _ in 0..3 {
            self.expect(&["vertex"])?;
            self.point(corners)?;
        }
        self.expect(&["end", "loop"])?;
        self.expect(&["end", "facet"])
    }

    #[inline]
    fn point(&mut self, into: &mut Reals) -> Result<()> {
        let mut cursor = self.cursor;
        let known = if cursor.more() && into.read_plain_three(&mut cursor) { 3 } else { 0 };
        for _ in known..3 {
            if !cursor.next_row() {
                return Err(cursor.lacks(self.file, "a facet lacks numbers"));
            }
            into.read(&mut cursor)?;
        }
        self.cursor = cursor;
        Ok(())
    }

    /// Steps over `letters`, in either case, if they are next.
    #[inline(always)]
    fn eat(&mut self, letters: &str) -> bool {
        self.cursor.next_row();
        let next = self.cursor.rest().get(..letters.len());
        let found = next
            .is_some_and(|next| next == letters.as_bytes() || next.eq_ignore_ascii_case(letters.as_bytes()));
        if found {
            self.cursor.at += letters.len();
        }
        found
    }

    /// Steps over a keyword, whose parts may stand apart or together.
    #[inline(always)]
    fn expect(&mut self, parts: &[&str]) -> Result<()> {
        let start = self.cursor;
        for part in parts {
            if !self.eat(part) {
                self.cursor = start;
                return Err(self.unexpected(&parts.join(if parts[0] == "end" { "" } else { " " })));
            }
        }
        Ok(())
    }

    #[cold]
    fn unexpected(&self, what: &str) -> Error {
        let mut cursor = self.cursor;
        cursor.next_row();
        let mut after = cursor;
        after.word();
        if (Cursor { bytes: self.file, ..after }).next_row() {
            cursor.not_a(what)
        } else {
            cursor.truncated(format_args!("{what} is missing"))
        }
    }
}
