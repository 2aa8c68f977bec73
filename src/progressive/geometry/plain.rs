//! The quick model: the barycentre of the ring, corrected by the wings, which are the vertices across
//! the sides of the patch.

use super::super::arithmetic::limit;
use super::{CLASSES, Site};
use crate::arithmetic::Float4;
use crate::entropy::range::Coder;
use crate::mesh::NONE;

pub(super) struct Plain {
    /// For each class and axis, the ratio of the errors to those seen nearby.
    gains: [[f32; 3]; CLASSES],
}

impl Default for Plain {
    fn default() -> Self {
        Self { gains: [[1.0; 3]; CLASSES] }
    }
}

impl Plain {
    #[inline(always)]
    pub fn code(&mut self, site: &mut Site<impl Coder>) {
        let (surface, patch) = (site.surface, site.patch);
        let local = |vertex: u32| site.frame.local(surface.points[vertex as usize]);
        let (mut wings, mut reach) = (Float4::ZERO, 1.0);
        for &corner in patch.outside.iter().filter(|&&corner| corner != NONE) {
            let wing = local(surface.table.vertex(corner));
            wings += wing;
            reach += wing.x * wing.x + wing.y * wing.y;
        }
        let mean = match patch.open {
            Some(side) => (local(patch.ring[side]) + local(patch.ring[(side + 1) % patch.degree()])) * 0.5,
            None => wings * (-0.75 / reach),
        };

        let gains = &mut self.gains[site.class];
        let usual = |k: usize| site.nearby[k] * 0.625 + site.recent[k] * 0.375;
        let (along, up) = (usual(0) + 0.002, (usual(1) + 0.05) * site.frame.inverse_unit(2));
        let spreads = [along * gains[0], along * gains[1], up * gains[2]];
        let x = site.code(0, limit(mean.x, -2.0, 2.0), spreads[0]);
        let y = site.code(1, limit(mean.y, -2.0, 2.0), spreads[1]);
        // A paraboloid that is as steep as the wings say.
        let height = wings.z / reach * limit(x * x + y * y - 3.0, -4.0, 0.0);
        site.code(2, limit(height, -2.0, 2.0), spreads[2]);
        for axis in 0..3 {
            let surprise = limit(site.errors[axis] / spreads[axis], 0.0, 4.0) - 1.0;
            gains[axis] = limit(gains[axis] + gains[axis] * surprise * 0.015625, 0.125, 8.0);
        }
    }
}
