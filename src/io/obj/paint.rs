//! ZBrush's colours: lines of `#MRGB` with eight hexadecimal digits for each vertex, which are its mask,
//! red, green and blue.

use std::io::Write;

use crate::error::Result;
use crate::io::report::Report;
use crate::io::{Warning, names};
use crate::mesh::{Attribute, Domain, Layout, Mesh, Role, Values};

const MARKER: &[u8] = b"MRGB";
const VERTICES_ON_A_LINE: usize = 64;
const UNMASKED: u8 = 0xff;

/// The four bytes of each vertex, if `comment` is such a line.
pub fn parse(comment: &[u8]) -> Option<Vec<[u8; 4]>> {
    let (entries, rest) = comment.strip_prefix(MARKER)?.trim_ascii().as_chunks::<8>();
    let entry = |digits: &[u8; 8]| {
        let add = |value: u32, &digit: &u8| Some(value << 4 | char::from(digit).to_digit(16)?);
        digits.iter().try_fold(0, add).map(u32::to_be_bytes)
    };
    (rest.is_empty() && !entries.is_empty()).then(|| entries.iter().map(entry).collect())?
}

/// Gives the mesh the colours of `paint`. Those of its `v` statements may say the same.
pub fn apply(mesh: &mut Mesh, paint: &[[u8; 4]]) -> Result<(), Warning> {
    let refuse =
        |cause| Warning::dropped(format!("the ZBrush colours in #MRGB comments are left out, as {cause}"));
    if paint.len() != mesh.positions.len() {
        return Err(refuse("there is not one for each vertex"));
    }
    let bytes: Vec<u8> = paint.iter().flat_map(|entry| &entry[1..]).copied().collect();
    if let Some(own) = mesh.attribute(names::COLOR) {
        let agrees = |at: usize| {
            own.values.number(at).is_some_and(|x| (x * 255.0 - f64::from(bytes[at])).abs() < 0.01)
        };
        if own.width != 3 || own.values.len() != bytes.len() || !(0..bytes.len()).all(agrees) {
            return Err(refuse("the vertices have other colours"));
        }
    }
    mesh.attributes.retain(|attribute| attribute.name != names::COLOR);
    mesh.attributes.push(Attribute::new(names::COLOR, Domain::Vertex, 3, bytes).with_role(Role::Color));
    if paint.iter().any(|entry| entry[0] != UNMASKED) {
        let masks: Vec<u8> = paint.iter().map(|entry| entry[0]).collect();
        mesh.attributes.push(Attribute::new(names::MASK, Domain::Vertex, 1, masks));
    }
    Ok(())
}

fn bytes_of(attribute: &Attribute, width: usize) -> Option<&[u8]> {
    match (&attribute.values, &attribute.layout, attribute.domain) {
        (Values::U8(bytes), Layout::Direct, Domain::Vertex) if attribute.width == width => Some(bytes),
        _ => None,
    }
}

/// Writes `colors` as they were read, if they came from such lines: no other colours of an OBJ are bytes.
pub fn write(report: &mut Report, colors: &Attribute, out: &mut dyn Write) -> Result<()> {
    let Some(colors) = bytes_of(colors, 3).filter(|_| !report.is_conversion()) else { return Ok(()) };
    let masks = report.take(|attribute| attribute.name == names::MASK && bytes_of(attribute, 1).is_some());
    let mut masks = masks.and_then(|masks| bytes_of(masks, 1)).unwrap_or_default().iter();
    let mut text = Vec::new();
    for line in colors.as_chunks().0.chunks(VERTICES_ON_A_LINE) {
        text.extend([b"#", MARKER, b" "].concat());
        for &[red, green, blue] in line {
            let mask = masks.next().copied().unwrap_or(UNMASKED);
            write!(text, "{:08x}", u32::from_be_bytes([mask, red, green, blue]))?;
        }
        text.push(b'\n');
    }
    Ok(out.write_all(&text)?)
}
