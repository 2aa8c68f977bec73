//! Wedges: the corners of one vertex that carry the same values.

use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

use super::triangulation::Triangulation;
use crate::mesh::{Attribute, Domain, each_number_type};
use crate::topology::stars::Stars;

/// A hash of an attribute's value at each corner, so that equal values match in whichever row they stand.
pub(super) struct Fingerprints<'a> {
    source: &'a Triangulation<'a>,
    attribute: &'a Attribute,
    /// For an attribute of text, a hash of each string.
    texts: Vec<u64>,
}

impl<'a> Fingerprints<'a> {
    pub fn new(source: &'a Triangulation<'a>, attribute: &'a Attribute) -> Self {
        let texts = each_number_type!(&attribute.values, _list => Vec::new(), texts => {
            texts.iter().map(|text| xxh3_64(text.as_bytes())).collect()
        });
        Self { source, attribute, texts }
    }

    /// The hash at a corner of the triangles, continued from `seed`.
    pub fn at(&self, corner: u32, seed: u64) -> u64 {
        let item = match self.attribute.domain {
            Domain::Vertex => self.source.vertex(corner),
            Domain::Corner => self.source.corner(corner),
            _ => self.source.face(corner / 3),
        };
        let places = self.attribute.places(item as usize);
        let bytes = each_number_type!(&self.attribute.values, list => bytemuck::cast_slice(&list[places]), _ => {
            bytemuck::cast_slice(&self.texts[places])
        });
        xxh3_64_with_seed(bytes, seed)
    }
}

/// Names the wedge of each corner by its lowest corner. Corners share a wedge if they share their star,
/// the values of `attributes` and, if `by_vertex` is set, the vertex that they had before any welding.
pub(super) fn find(
    source: &Triangulation,
    stars: &Stars,
    attributes: &[&Attribute],
    by_vertex: bool,
) -> Vec<u32> {
    let prints: Vec<_> = attributes.iter().map(|attribute| Fingerprints::new(source, attribute)).collect();
    let key = |corner: u32| {
        let seed = if by_vertex { source.vertex(corner).into() } else { 0 };
        (prints.iter().fold(seed, |seed, prints| prints.at(corner, seed)), corner)
    };
    let (mut wedges, mut keys) = (vec![0; stars.corners.len()], Vec::new());
    for vertex in 0..stars.starts.len() as u32 - 1 {
        keys.clear();
        keys.extend(stars.of(vertex).iter().map(|&corner| key(corner)));
        keys.sort_unstable();
        for wedge in keys.chunk_by(|a, b| a.0 == b.0) {
            wedge.iter().for_each(|&(_, corner)| wedges[corner as usize] = wedge[0].1);
        }
    }
    wedges
}
