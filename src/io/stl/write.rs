//! Writes an STL.

use std::io::Write;

use super::{FACET_BYTES, HEADER_BYTES};
use crate::arithmetic::Double3;
use crate::error::Result;
use crate::io::cells::Cells;
use crate::io::convert::{as_label, is_plain, row_of};
use crate::io::report::Report;
use crate::io::rounding::Rounding;
use crate::io::table::{BLOCK_ROWS, write_blocks};
use crate::io::text::print::Print;
use crate::io::{Warning, names};
use crate::mesh::{Attribute, Domain, Encoding, Mesh, NONE, Positions, Role, ValueType, Values};
use crate::parallel;
use crate::topology::triangulate::Splitter;

/// The end of the warning that a binary STL rounds positions.
pub const KEEPS_DIGITS: &str = "; a text STL (--ascii) keeps all their digits";

pub fn write(report: &mut Report, out: &mut dyn Write) -> Result<()> {
    let is_text = report.encoding == Encoding::Text;
    if !is_text {
        Rounding::of(&report.mesh.positions)
            .warning(KEEPS_DIGITS)
            .into_iter()
            .for_each(|found| report.warn(found));
    }
    let is_label = |attribute: &Attribute, name| {
        attribute.name == name && attribute.domain == Domain::Face && as_label(attribute).is_some()
    };
    let solids = [names::SOLID, names::OBJECT]
        .into_iter()
        .find_map(|name| report.take(|attribute| is_text && is_label(attribute, name)));
    match solids.and_then(as_label) {
        Some((table, rows)) if !(table.is_empty() && rows.is_empty()) => {
            write_solids(report, out, table, &rows)
        }
        _ => {
            let start = start(report, report.mesh.faces.triangle_count());
            out.write_all(&start)?;
            write_facets(report, out)?;
            Ok(out.write_all(&end(&start, report.encoding))?)
        }
    }
}

/// What precedes the facets of a file with one solid. A binary header becomes the
/// name if it is text, and a lone solid's name becomes the header if it fits.
pub fn start(report: &mut Report, triangles: usize) -> Vec<u8> {
    let headers = report.mesh.metadata.iter().filter(|entry| entry.key == names::STL_HEADER);
    let header = headers.map(|entry| &entry.value[..]).next();
    if report.encoding == Encoding::Text {
        let name =
            header.map(<[u8]>::trim_ascii).filter(|name| name.iter().all(|byte| matches!(byte, b' '..=b'~')));
        if name.is_some() {
            report.take_metadata(names::STL_HEADER);
        }
        let name = name.map(|name| name.strip_prefix(b"solid ").unwrap_or(name)).unwrap_or_default();
        return [line("solid", name), comments(report)].concat();
    }
    // A header that begins with `solid` misleads many programs.
    let suits = |name: &String| name.len() <= HEADER_BYTES && !name.to_ascii_lowercase().starts_with("solid");
    let is_lone = |attribute: &Attribute| matches!(&attribute.values, Values::Text(table) if table.len() == 1 && suits(&table[0]));
    let lone =
        report.take(|attribute| header.is_none() && attribute.name == names::SOLID && is_lone(attribute));
    let mut start = match (header, lone.map(|solid| &solid.values)) {
        (Some(header), _) if header.len() <= HEADER_BYTES => {
            report.take_metadata(names::STL_HEADER)[0].to_vec()
        }
        (_, Some(Values::Text(table))) => report.label(&table[0]),
        _ => Vec::new(),
    };
    start.resize(HEADER_BYTES, 0);
    start.extend((triangles as u32).to_le_bytes());
    start
}

pub fn write_facets(report: &mut Report, out: &mut dyn Write) -> Result<()> {
    let facets = Facets::new(report);
    write_blocks(out, report.mesh.faces.len(), |faces| facets.spell(faces))
}

/// What follows the facets of a solid that began with `start`.
pub fn end(start: &[u8], encoding: Encoding) -> Vec<u8> {
    let first_line = start.split_inclusive(|&byte| byte == b'\n').next().unwrap_or_default();
    if encoding == Encoding::Text { [b"end", first_line].concat() } else { Vec::new() }
}

/// STL has no comments, and most programs refuse them, so only a file that had them gets them back.
fn comments(report: &mut Report) -> Vec<u8> {
    let mut text = Vec::new();
    if !report.is_conversion() {
        report.write_lines(names::COMMENT, "#", &mut text);
    }
    text
}

fn line(keyword: &str, name: &[u8]) -> Vec<u8> {
    [keyword.as_bytes(), if name.is_empty() { b"" } else { b" " }, name, b"\n"].concat()
}

/// Writes each solid in one piece, in the order of their first faces, and then the empty ones.
fn write_solids(report: &mut Report, out: &mut dyn Write, table: &[String], rows: &[u32]) -> Result<()> {
    let facets = Facets::new(report);
    // Faces without a name make one more solid.
    let solid_of = |face: usize| (rows[face] as usize).min(table.len());
    let mut members = vec![Vec::new(); table.len() + 1];
    (0..rows.len()).for_each(|face| members[solid_of(face)].push(face as u32));
    let mut solids: Vec<usize> =
        (0..members.len()).filter(|&solid| solid < table.len() || !members[solid].is_empty()).collect();
    solids.sort_by_key(|&solid| members[solid].first().copied().unwrap_or(NONE));
    let (mut out, mut comments) = (std::io::BufWriter::new(out), comments(report));
    for solid in solids {
        let name = report.label(table.get(solid).map_or("", String::as_str));
        out.write_all(&[line("solid", &name), std::mem::take(&mut comments)].concat())?;
        let spell = |faces: &[u32]| facets.spell(faces.iter().map(|&face| face as usize));
        parallel::stream(members[solid].chunks(BLOCK_ROWS), spell, |text| out.write_all(&text))?;
        out.write_all(&line("endsolid", &name))?;
    }
    Ok(out.flush()?)
}

/// What goes into the facets of a mesh.
struct Facets<'a> {
    mesh: &'a Mesh,
    is_text: bool,
    normals: Option<&'a Attribute>,
    words: Option<&'a Attribute>,
    signs: Option<&'a Attribute>,
}

impl<'a> Facets<'a> {
    fn new(report: &mut Report<'a>) -> Self {
        let (mesh, is_text) = (report.mesh, report.encoding == Encoding::Text);
        if mesh.faces.iter().any(|face| face.len() > 3) {
            report.warn(Warning::rounded("polygons are split into triangles, which are all that STL has"));
        }
        if mesh.faces.iter().any(|face| face.len() < 3) {
            report.drop("faces of fewer than three corners");
        }
        let mut used = vec![false; mesh.positions.len()];
        mesh.faces.indices().iter().for_each(|&vertex| used[vertex as usize] = true);
        if used.contains(&false) {
            report.drop("vertices that no face uses");
        }
        let is_word = |attribute: &Attribute| {
            attribute.name == names::ATTRIBUTE_WORD && attribute.values.value_type() == ValueType::U16
        };
        Self {
            mesh,
            is_text,
            normals: report.take(|attribute| is_plain(attribute, Role::FacetNormal, &[Domain::Face])),
            words: report.take(|attribute| {
                !is_text && is_word(attribute) && is_plain(attribute, Role::Other, &[Domain::Face])
            }),
            signs: report.take(|attribute| {
                attribute.name == names::ZERO_SIGNS
                    && is_plain(attribute, Role::PositionDetail, &[Domain::Corner])
            }),
        }
    }

    fn spell(&self, faces: impl ExactSizeIterator<Item = usize>) -> Vec<u8> {
        let mut out =
            Vec::with_capacity(faces.len() * if self.is_text { 5 * FACET_BYTES } else { FACET_BYTES });
        let (mesh, mut splitter) = (self.mesh, Splitter::default());
        for face in faces {
            let first = mesh.faces.corners(face).start;
            let triangles = match mesh.faces.get(face) {
                [_, _, _] => &[[0, 1, 2]],
                polygon => splitter.split(polygon.iter().map(|&vertex| mesh.positions.get(vertex as usize))),
            };
            for triangle in triangles {
                let corners = triangle.map(|corner| first + corner as usize);
                match &mesh.positions {
                    Positions::F32(points) => self.facet(face, points, corners, &mut out),
                    Positions::F64(points) => self.facet(face, points, corners, &mut out),
                }
            }
        }
        out
    }

    #[inline(always)]
    fn corner<T: Coordinate>(&self, points: &[[T; 3]], corner: usize) -> [T; 3] {
        let point = points[self.mesh.faces.indices()[corner] as usize];
        let flips = number_of(self.signs, corner) as u8;
        if flips == 0 {
            return point;
        }
        [0, 1, 2].map(|axis| {
            if flips >> axis & 1 == 1 && point[axis].into() == 0.0 { -point[axis] } else { point[axis] }
        })
    }

    #[inline]
    fn facet<T: Coordinate>(&self, face: usize, points: &[[T; 3]], [a, b, c]: [usize; 3], out: &mut Vec<u8>) {
        let corners = [self.corner(points, a), self.corner(points, b), self.corner(points, c)];
        let stored = self
            .normals
            .filter(|normals| row_of(normals, face) != NONE)
            .map(|normals| (&normals.values, normals.places(face)));
        let normal = match &stored {
            // Widening would change the bits of a signalling NaN.
            Some((Values::F32(numbers), places)) => [0, 1, 2].map(|axis| numbers[places.start + axis]),
            Some((values, places)) => {
                [0, 1, 2].map(|axis| Cells::of(values).number(places.start + axis) as f32)
            }
            None => {
                let [a, b, c] = corners.map(|corner| Double3::from(corner.map(T::into)));
                (b - a)
                    .cross(c - a)
                    .try_normalize()
                    .unwrap_or_default()
                    .to_array()
                    .map(|number| number as f32 + 0.0)
            }
        };
        if !self.is_text {
            let [a, b, c] = corners.map(|corner| corner.map(T::single));
            out.extend_from_slice(
                [normal, a, b, c].map(|point| point.map(f32::to_le_bytes)).as_flattened().as_flattened(),
            );
            return out.extend((number_of(self.words, face) as u16).to_le_bytes());
        }
        out.extend(b"  facet normal");
        match stored {
            Some((values, places)) => Cells::of(values).print(places, out),
            None => print_point(normal, out),
        }
        out.extend(b"\n    outer loop");
        for corner in corners {
            out.extend(b"\n      vertex");
            print_point(corner, out);
        }
        out.extend(b"\n    endloop\n  endfacet\n");
    }
}

/// The value of `item` in an attribute of single numbers; 0 if there is none.
#[inline(always)]
fn number_of(attribute: Option<&Attribute>, item: usize) -> f64 {
    attribute.and_then(|attribute| attribute.values.number(attribute.places(item).next()?)).unwrap_or(0.0)
}

fn print_point(point: [impl Print; 3], out: &mut Vec<u8>) {
    for number in point {
        out.push(b' ');
        number.print(out);
    }
}

trait Coordinate: Print + Into<f64> + std::ops::Neg<Output = Self> {
    fn single(self) -> f32;
}

impl Coordinate for f32 {
    fn single(self) -> f32 {
        self
    }
}

impl Coordinate for f64 {
    fn single(self) -> f32 {
        self as f32
    }
}
