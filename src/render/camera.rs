//! Orthographic cameras that frame all meshes of a picture.

use glam::{DMat3, DVec3, Vec3};

use super::Panel;
use crate::mesh::Format;

/// Degrees around the up axis and above the horizon. No view looks along an axis, so that a flat model
/// never shrinks to a line, and together they see every side.
pub(super) const VIEWS: [(f64, f64); 4] = [(30.0, 20.0), (210.0, 20.0), (-60.0, 50.0), (120.0, -45.0)];

/// The share of a view that the meshes fill.
const FILL: f64 = 0.92;

/// Maps points into the unit square: x to the right, y down, and z away from the eye.
pub(super) struct Camera {
    /// Half the meshes' centre. Halves of finite numbers have a finite difference.
    half_centre: DVec3,
    reach: f64,
    turn: DMat3,
    shift: DVec3,
    /// The share of the square's height that is worth showing, around its middle.
    pub height: f64,
}

impl Camera {
    /// The first `count` views of `panels`.
    pub fn around(panels: &[Panel<'_>], count: usize) -> Vec<Self> {
        let shown: Vec<Vec<bool>> = panels.iter().map(shown_vertices).collect();
        let points = || {
            let all =
                panels.iter().zip(&shown).flat_map(|(panel, shown)| panel.mesh.positions.iter().zip(shown));
            all.map(|(point, &shown)| (DVec3::from(point), shown))
                .filter_map(|(point, shown)| (shown && point.is_finite()).then_some(point))
        };
        let (min, max) = extremes(points().map(|point| 0.5 * point));
        let (half_centre, reach) = (0.5 * min + 0.5 * max, (max - min).max_element().max(f64::MIN_POSITIVE));
        let z_is_up = panels[0]
            .mesh
            .origin
            .is_some_and(|origin| matches!(origin.format, Format::Stl | Format::ThreeMf));
        let camera = |&(around, above): &(f64, f64)| {
            let upright = if z_is_up { -90.0f64 } else { 0.0 };
            let turn = DMat3::from_diagonal(DVec3::new(1.0, -1.0, -1.0))
                * DMat3::from_rotation_x(above.to_radians())
                * DMat3::from_rotation_y(-around.to_radians())
                * DMat3::from_rotation_x(upright.to_radians());
            let (min, max) = extremes(points().map(|point| turn * ((0.5 * point - half_centre) / reach)));
            let scale = FILL / (max - min).truncate().max_element().max(1e-3);
            let shift = DVec3::new(0.5, 0.5, 0.0) - 0.5 * scale * (min + max);
            Self {
                half_centre,
                reach,
                turn: turn * scale,
                shift,
                height: (scale * (max.y - min.y) + 1.0 - FILL).clamp(0.25, 1.0),
            }
        };
        VIEWS[..count].iter().map(camera).collect()
    }

    #[inline]
    pub fn project(&self, point: [f64; 3]) -> Vec3 {
        (self.turn * ((0.5 * DVec3::from(point) - self.half_centre) / self.reach) + self.shift).as_vec3()
    }
}

/// An unused vertex far away must not shrink the surface to a dot.
fn shown_vertices(panel: &Panel<'_>) -> Vec<bool> {
    let mut shown = vec![panel.mesh.faces.is_empty(); panel.mesh.positions.len()];
    panel.mesh.faces.indices().iter().for_each(|&vertex| shown[vertex as usize] = true);
    shown
}

fn extremes(points: impl Iterator<Item = DVec3>) -> (DVec3, DVec3) {
    points.map(|point| (point, point)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or_default()
}
