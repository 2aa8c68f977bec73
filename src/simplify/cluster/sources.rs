//! Where the clusters take their attributes from.
//!
//! A cell that a seam runs through holds several pieces of the texture. Each new corner takes the value
//! nearest to its representative within its own piece, so no triangle stretches across the texture.

use glam::DVec3;

use super::grid::Clusters;
use super::synthesis::nearest_vertices;
use crate::mesh::{Attribute, Domain, NONE, Role};
use crate::simplify::draft::Draft;
use crate::simplify::triangulation::Triangulation;
use crate::simplify::wedges;
use crate::topology::next;
use crate::topology::stars::Stars;
use crate::topology::union_find::UnionFind;

/// Fills in the sources of a draft whose points are the clusters.
pub(super) fn find(source: &Triangulation, clusters: &Clusters, draft: &mut Draft) {
    let is_carried = |attribute: &&Attribute| {
        !(attribute.role == Role::PositionDetail || attribute.role == Role::Normal && attribute.width == 3)
    };
    let carried =
        |domain| source.mesh.attributes.iter().filter(is_carried).filter(move |data| data.domain == domain);
    if source.mesh.attributes.iter().any(|attribute| attribute.domain == Domain::Vertex) {
        draft.firm.vertices = nearest_vertices(source, clusters, &draft.points);
    }
    let has_cuts = carried(Domain::Vertex).any(|attribute| attribute.role == Role::TexCoord);
    if !has_cuts && carried(Domain::Corner).next().is_none() {
        return;
    }

    let seamed =
        carried(Domain::Corner).chain(carried(Domain::Vertex).filter(|data| data.role == Role::TexCoord));
    let pieces = pieces(source, clusters, &seamed.collect::<Vec<_>>());
    let distance = |corner: u32| {
        let vertex = source.triangles.as_flattened()[corner as usize] as usize;
        DVec3::from(source.mesh.positions.get(vertex))
            .distance_squared(draft.points[clusters.of_vertex[vertex] as usize])
    };
    let mut nearest: Vec<u32> = (0..pieces.len() as u32).collect();
    for (corner, &piece) in (0..).zip(&pieces) {
        if distance(corner) < distance(nearest[piece as usize]) {
            nearest[piece as usize] = corner;
        }
    }
    let corners = draft.origins.iter().flat_map(|&origin| 3 * origin..3 * origin + 3);
    draft.firm.corners = corners.map(|corner| nearest[pieces[corner as usize] as usize]).collect();

    if has_cuts {
        let mut copies = vec![NONE; pieces.len()];
        for (point, &corner) in draft.triangles.as_flattened_mut().iter_mut().zip(&draft.firm.corners) {
            if copies[corner as usize] == NONE {
                copies[corner as usize] = draft.points.len() as u32;
                draft.points.push(draft.points[*point as usize]);
                draft.firm.vertices.push(source.vertex(corner));
            }
            *point = copies[corner as usize];
        }
    }
}

/// For each corner, the lowest that it is joined to within its cell without crossing a seam.
fn pieces(source: &Triangulation, clusters: &Clusters, attributes: &[&Attribute]) -> Vec<u32> {
    let stars = Stars::new(&source.triangles, clusters.of_vertex.len());
    let wedges = wedges::find(source, &stars, attributes, false);
    let sets = UnionFind::new(wedges.len());
    let cluster = |corner: u32| clusters.of_vertex[source.triangles.as_flattened()[corner as usize] as usize];
    for corner in (0..wedges.len() as u32).filter(|&corner| cluster(corner) == cluster(next(corner))) {
        sets.join(wedges[corner as usize], wedges[next(corner) as usize]);
    }
    wedges.iter().map(|&wedge| sets.root(wedge)).collect()
}
