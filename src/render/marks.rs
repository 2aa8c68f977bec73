//! Dots and lines over a shaded view: solid where they are in sight, faint behind the surface.

use glam::Vec3;

use super::image::{Image, blend};
use super::raster::Raster;
use super::{Mark, Panel};
use crate::mesh::Faces;

/// More dots or lines of one mark than this are thinned out evenly, since they would only cover each other.
const MOST_DRAWN: usize = 100_000;
const HIDDEN_OPACITY: f32 = 0.35;

/// The colour of each marked face; empty if there is none.
pub(super) fn tints(panel: &Panel<'_>) -> Vec<Option<[u8; 3]>> {
    let mut tints = Vec::new();
    for mark in panel.marks.iter().rev().filter(|mark| !mark.faces.is_empty()) {
        tints.resize(panel.mesh.faces.len(), None);
        mark.faces.iter().for_each(|&face| tints[face as usize] = Some(mark.color));
    }
    tints
}

pub(super) fn draw(image: &mut Image, raster: &Raster, faces: &Faces, mark: &Mark) {
    let mut layer = Layer { raster, opacities: vec![0.0; raster.depths.len()] };
    let point = |vertex: u32| raster.points[vertex as usize];
    // A few places must catch the eye, and many must leave the shape visible.
    let places = mark.vertices.len() + mark.edges.len() + mark.faces.len();
    let weight = raster.pixel
        * if places <= 50 {
            1.5
        } else if places <= 2000 {
            1.0
        } else {
            0.6
        };
    let outlines = mark.faces.iter().map(|&face| faces.get(face as usize));
    let outlines = outlines.flat_map(|face| (0..face.len()).map(|k| [face[k], face[(k + 1) % face.len()]]));
    for [from, to] in outlines.clone().step_by(1 + outlines.count() / MOST_DRAWN) {
        layer.line(point(from), point(to), 0.6 * weight);
    }
    for &[from, to] in mark.edges.iter().step_by(1 + mark.edges.len() / MOST_DRAWN) {
        layer.line(point(from), point(to), weight);
    }
    for &vertex in mark.vertices.iter().step_by(1 + mark.vertices.len() / MOST_DRAWN) {
        layer.dot(point(vertex), 3.0 * weight);
    }
    if places <= 200 {
        let small =
            mark.edges.iter().map(|edge| &edge[..]).chain(mark.faces.iter().map(|&f| faces.get(f as usize)));
        for vertices in small.filter(|vertices| !vertices.is_empty()) {
            let first = point(vertices[0]);
            if vertices.iter().all(|&vertex| point(vertex).distance(first) < 4.0 * weight) {
                layer.dot(first, 2.5 * weight);
            }
        }
    }
    for (pixel, &opacity) in image.pixels.iter_mut().zip(&layer.opacities) {
        if opacity > 0.0 {
            blend(pixel, mark.color, opacity);
        }
    }
}

/// One mark's opacity at each sample, so that strokes which overlap do not add up.
struct Layer<'a> {
    raster: &'a Raster,
    opacities: Vec<f32>,
}

impl Layer<'_> {
    /// A point is in sight if no surface lies well before it at one of the four samples around it.
    fn opacity(&self, point: Vec3) -> f32 {
        let raster = self.raster;
        let mut around = raster.disc(point, 1.5).map(|sample| raster.depths[sample]);
        if around.any(|depth| point.z <= depth + raster.pixel) { 1.0 } else { HIDDEN_OPACITY }
    }

    fn dot(&mut self, centre: Vec3, radius: f32) {
        let opacity = self.opacity(centre);
        for sample in self.raster.disc(centre, radius.max(0.75)) {
            self.opacities[sample] = self.opacities[sample].max(opacity);
        }
    }

    fn line(&mut self, from: Vec3, to: Vec3, radius: f32) {
        let length = from.truncate().distance(to.truncate());
        if length.is_finite() {
            let steps = (length.min(2.0 * self.raster.side as f32) / (0.7 * radius).max(1.0)) as usize + 1;
            (0..=steps).for_each(|step| self.dot(from.lerp(to, step as f32 / steps as f32), radius));
        }
    }
}
