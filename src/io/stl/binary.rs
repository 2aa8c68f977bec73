//! Reads a binary STL.

use super::weld::Welder;
use super::{FACET_BYTES, HEADER_BYTES};
use crate::error::{Error, ErrorKind, Place, Result};
use crate::io::text::without_padding;
use crate::io::{Loaded, Source, Warning, names};
use crate::mesh::{Attribute, Domain, Encoding, Format, Mesh, Metadata, Origin, Role, check_count};
use crate::parallel;

const BODY: usize = HEADER_BYTES + 4;
const BLOCK_FACETS: usize = 1 << 13;

/// The count in the header, and the bytes after it.
fn count_and_body(bytes: &[u8]) -> Option<(usize, &[u8])> {
    let (count, body) = bytes.get(HEADER_BYTES..)?.split_first_chunk()?;
    Some((u32::from_le_bytes(*count) as usize, body))
}

/// Whether the file is exactly as long as its count of facets says.
pub fn has_binary_size(bytes: &[u8]) -> bool {
    count_and_body(bytes).is_some_and(|(count, body)| count.checked_mul(FACET_BYTES) == Some(body.len()))
}

/// Whether the file may be a binary STL of the wrong size: its first facets have believable numbers.
pub fn resembles_binary(bytes: &[u8]) -> bool {
    let Some((count, body)) = count_and_body(bytes) else { return false };
    let facets = body.as_chunks::<FACET_BYTES>().0;
    let is_usual = |number: f32| number == 0.0 || (1e-20..1e12).contains(&number.abs());
    let is_believable = |facet: &[u8; FACET_BYTES]| {
        let is_direction = point(facet, 0).iter().all(|number| number.is_nan() || number.abs() < 1.01);
        is_direction && (1..4).flat_map(|corner| point(facet, corner)).all(is_usual)
    };
    let is_barely_begun = facets.is_empty() && count < 1 << 24;
    is_barely_begun
        || (!facets.is_empty() && facets.iter().take(4).all(is_believable))
        || (count > 0 && count == facets.len())
}

/// The normal of a facet, or for `number` 1 to 3 a corner.
#[inline(always)]
fn point(facet: &[u8; FACET_BYTES], number: usize) -> [f32; 3] {
    let numbers = facet.as_chunks::<4>().0;
    [0, 1, 2].map(|axis| f32::from_le_bytes(numbers[3 * number + axis]))
}

pub fn read(source: Source) -> Result<Loaded> {
    let bytes = source.bytes;
    let truncated = |cause: String| {
        Error::new(ErrorKind::Truncated, format!("the file ends early: {cause}"))
            .at(Place::Byte(bytes.len() as u64))
    };
    let (count, body) =
        count_and_body(bytes).ok_or_else(|| truncated(format!("a binary STL has at least {BODY} bytes")))?;
    let (held, mut warnings) = (body.len() / FACET_BYTES, Vec::new());
    let mismatch = format!("the header's triangle count says {count}, but the file holds {held}");
    if held < count {
        return Err(truncated(mismatch));
    }
    let (facets, surplus) = body.split_at(count * FACET_BYTES);
    if !without_padding(surplus).is_empty() {
        if held > count {
            return Err(Error::malformed(mismatch).at(Place::Byte(HEADER_BYTES as u64)));
        }
        let message = format!("{} bytes after the last triangle are left out", surplus.len());
        warnings.push(Warning::dropped(message).at(Place::Byte((BODY + facets.len()) as u64)));
    }
    check_count(count, "triangles")?;

    let (mut welder, mut normals, mut words) =
        (Welder::new(3 * count), Vec::with_capacity(3 * count), Vec::new());
    let parse = |block: &[[u8; FACET_BYTES]]| {
        let corners = block.iter().flat_map(|facet| [1, 2, 3].map(|corner| point(facet, corner)));
        let welded = Welder::of(corners, 3 * block.len());
        let normals: Vec<[f32; 3]> = block.iter().map(|facet| point(facet, 0)).collect();
        let words: Vec<u16> = block.iter().map(|facet| u16::from_le_bytes([facet[48], facet[49]])).collect();
        (source.release)(block.as_flattened());
        (welded, normals, words)
    };
    parallel::stream(
        facets.as_chunks().0.chunks(BLOCK_FACETS),
        parse,
        |(welded, more_normals, more_words)| {
            if more_words.iter().any(|&word| word != 0) {
                words.resize(normals.len() / 3, 0);
                words.extend(more_words);
            }
            normals.extend_from_slice(more_normals.as_flattened());
            welder.append(&welded);
            check_count(welder.points.len(), "vertices")
        },
    )?;

    let (points, triangles, signs) = welder.finish();
    let mut mesh = Mesh {
        origin: Some(Origin::new(Format::Stl, Encoding::LittleEndian)),
        ..Mesh::new(points, triangles)
    };
    if count > 0 {
        mesh.attributes
            .push(Attribute::new(names::FACET_NORMAL, Domain::Face, 3, normals).with_role(Role::FacetNormal));
    }
    if !words.is_empty() {
        words.resize(count, 0);
        mesh.attributes.push(Attribute::new(names::ATTRIBUTE_WORD, Domain::Face, 1, words));
    }
    mesh.attributes.extend(signs);
    if let Some(last) = bytes[..HEADER_BYTES].iter().rposition(|&byte| byte != 0) {
        mesh.metadata.push(Metadata::new(names::STL_HEADER, &bytes[..=last]));
    }
    Ok(Loaded { mesh, warnings })
}
