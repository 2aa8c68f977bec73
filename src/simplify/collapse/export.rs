//! Turns a patch into a draft: cuts what was welded, and finds where moved vertices lie on the original.

use std::collections::HashMap;

use glam::DVec3;

use super::hole::{self, Spoke};
use super::patch::Patch;
use super::source::Original;
use crate::measure::walk::View;
use crate::mesh::{Domain, Role};
use crate::simplify::draft::{Draft, Footing};
use crate::topology::stars::Stars;

/// `patch` must be compact.
pub(super) fn draft(source: &Original, patch: &Patch) -> Draft {
    let original = &source.triangulation;
    let attributes = &original.mesh.attributes;
    let is_mixed = |role| matches!(role, Role::Normal | Role::TexCoord | Role::Color);
    let needs_footings = attributes.iter().any(|data| data.domain != Domain::Face && is_mixed(data.role));
    let footings = if needs_footings { footings(source, patch) } else { Vec::new() };
    let mut draft = Draft {
        triangles: patch.triangles.clone(),
        origins: patch.origins.clone(),
        is_loose: source.is_loose.clone(),
        ..Draft::default()
    };
    if patch.wedges.is_empty() {
        draft.points = patch.points.clone();
        draft.firm.vertices = patch.homes.iter().map(|&home| original.vertex(home)).collect();
        return Draft { footings, ..draft };
    }

    let has_vertex_data = attributes.iter().any(|attribute| attribute.domain == Domain::Vertex);
    let mut known = HashMap::new();
    for (vertex, &[firm, loose]) in draft.triangles.as_flattened_mut().iter_mut().zip(&patch.wedges) {
        let copy = match (source.is_soup, has_vertex_data) {
            (false, _) => [original.vertex(firm), 0],
            (true, true) => [firm, loose],
            (true, false) => [0, 0],
        };
        let old = *vertex as usize;
        *vertex = *known.entry((*vertex, copy)).or_insert_with(|| {
            draft.points.push(patch.points[old]);
            draft.footings.extend(footings.get(old));
            draft.firm.vertices.push(original.vertex(firm));
            draft.loose.vertices.push(original.vertex(loose));
            draft.points.len() as u32 - 1
        });
        draft.firm.corners.push(firm);
        draft.loose.corners.push(loose);
    }
    draft
}

/// For each vertex that has moved, the point of the original under it. The search starts at the vertex's
/// old place and crosses no seam, so it ends in the right part of a texture.
fn footings(source: &Original, patch: &Patch) -> Vec<Option<Footing>> {
    let sheet = source.sheet();
    let stars = Stars::new(&patch.triangles, patch.points.len());
    let footing = |vertex: u32| {
        let (point, home, star) =
            (patch.points[vertex as usize], patch.homes[vertex as usize], stars.of(vertex));
        if point == sheet.point(home) {
            return None;
        }
        let normals =
            star.iter().map(|&corner| hole::normal(patch, &Spoke::new(&patch.triangles, corner), point).0);
        let view = View::new(point, normals.sum())?;
        let mut facet = sheet.facet(&view, home / 3)?;
        let is_plain = |corner: u32| patch.feature_corners.binary_search(&corner).is_err();
        sheet.walk(&view, &mut facet, DVec3::ZERO, &mut 4096, is_plain);
        let weights = facet.weights(DVec3::ZERO).max(DVec3::ZERO);
        let wedges = |corner: u32| patch.wedges.get(corner as usize);
        let is_smooth = star.iter().all(|&corner| wedges(corner) == wedges(star[0]));
        // Two sheets that touch in this vertex may lie in different parts of a texture.
        let is_whole =
            star.iter().all(|&corner| wedges(corner).map(|w| w[0]) == wedges(star[0]).map(|w| w[0]));
        is_whole.then(|| Footing {
            corners: facet.corners,
            weights: weights / weights.element_sum(),
            is_smooth,
        })
    };
    (0..patch.points.len() as u32).map(footing).collect()
}
