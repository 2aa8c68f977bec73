//! Generated solids, and the ways in which real ones break.

use glam::{DQuat, DVec3};
use meshz::{Faces, Mesh};

use crate::shapes::{self, Random};

/// Points and triangles that are easy to change.
#[derive(Clone, Default)]
pub struct Body {
    pub points: Vec<DVec3>,
    pub triangles: Vec<[u32; 3]>,
}

pub fn direction(random: &mut Random) -> DVec3 {
    (DVec3::from(random.point().map(f64::from)) - 0.5).normalize()
}

/// An upright prism of height 1 over a counter-clockwise outline, with polygons for faces.
pub fn prism(outline: &[[f64; 2]], place: impl Fn(DVec3) -> DVec3) -> Mesh {
    let count = outline.len() as u32;
    let points = [0.0, 1.0].into_iter().flat_map(|z| outline.iter().map(move |&[x, y]| DVec3::new(x, y, z)));
    let mut faces: Faces =
        [(0..count).rev().collect::<Vec<_>>(), (count..2 * count).collect()].into_iter().collect();
    (0..count).for_each(|k| faces.push(&[k, (k + 1) % count, count + (k + 1) % count, count + k]));
    Mesh::new(points.map(|point| place(point).as_vec3().to_array()).collect::<Vec<_>>(), faces)
}

impl Body {
    /// Polygons must be convex.
    pub fn of(mesh: &Mesh) -> Self {
        let triangles = shapes::fanned(mesh).faces.as_triangles().unwrap().to_vec();
        Self { points: mesh.positions.iter().map(DVec3::from).collect(), triangles }
    }

    pub fn mesh(&self) -> Mesh {
        Mesh::new(
            self.points.iter().map(|point| point.as_vec3().to_array()).collect::<Vec<_>>(),
            self.triangles.clone(),
        )
    }

    pub fn cube(corner: [f64; 3], side: f64) -> Self {
        Self::of(&prism(&[[0., 0.], [1., 0.], [1., 1.], [0., 1.]], |point| {
            DVec3::from(corner) + point * side
        }))
    }

    /// A ball, a ring or a box of a few hundred triangles, of any size and anywhere near zero.
    pub fn any_solid(random: &mut Random) -> Self {
        let body = match random.below(3) {
            0 => Self::of(&shapes::sphere(3)),
            1 => Self::of(&shapes::torus(20 + random.below(8) as u32, 12 + random.below(4) as u32)),
            _ => Self::cube([-0.5; 3], 1.0).quartered().quartered().quartered(),
        };
        let turn = DQuat::from_axis_angle(direction(random), f64::from(random.unit()) * 3.0);
        let (shift, scale) = (direction(random) * 2.0, 10f64.powi(random.below(5) as i32 - 2));
        body.moved(|point| (turn * point + shift) * scale)
    }

    /// Each triangle split in four.
    pub fn quartered(&self) -> Self {
        let mut body = Self::default();
        for triangle in &self.triangles {
            let ([a, b, c], first) =
                (triangle.map(|vertex| self.points[vertex as usize]), body.points.len() as u32);
            body.points.extend([a, b, c, (a + b) / 2.0, (b + c) / 2.0, (c + a) / 2.0]);
            body.triangles
                .extend([[0, 3, 5], [1, 4, 3], [2, 5, 4], [3, 4, 5]].map(|part| part.map(|k| first + k)));
        }
        body.welded()
    }

    pub fn welded(&self) -> Self {
        Self::of(&meshz::weld(&self.mesh()).unwrap().mesh)
    }

    pub fn moved(mut self, place: impl Fn(DVec3) -> DVec3) -> Self {
        self.points.iter_mut().for_each(|point| *point = place(*point));
        self
    }

    pub fn reversed(mut self) -> Self {
        self.triangles.iter_mut().for_each(|triangle| triangle.reverse());
        self
    }

    pub fn and(mut self, other: &Self) -> Self {
        let base = self.points.len() as u32;
        self.points.extend(&other.points);
        self.triangles.extend(other.triangles.iter().map(|triangle| triangle.map(|vertex| base + vertex)));
        self
    }

    /// Without the triangles whose centres are `doomed`.
    pub fn without(mut self, doomed: impl Fn(DVec3) -> bool) -> Self {
        let centre = |triangle: &[u32; 3]| {
            triangle.iter().map(|&vertex| self.points[vertex as usize]).sum::<DVec3>() / 3.0
        };
        self.triangles.retain(|triangle| !doomed(centre(triangle)));
        self
    }

    fn size(&self) -> f64 {
        self.mesh().positions.bounds().diagonal()
    }

    fn add(&mut self, point: DVec3) -> u32 {
        self.points.push(point);
        self.points.len() as u32 - 1
    }

    fn some(&self, random: &mut Random, count: usize) -> Vec<usize> {
        let mut all: Vec<usize> = (0..self.triangles.len()).collect();
        random.shuffle(&mut all);
        all.truncate(1 + random.below(count));
        all
    }
}

pub type Damage = fn(&mut Body, &mut Random);

pub const DAMAGES: [(&str, Damage); 9] = [
    ("holes", |body, random| {
        for triangle in body.some(random, 3) {
            let (around, reach) = (
                body.points[body.triangles[triangle % body.triangles.len()][0] as usize],
                0.08 * body.size(),
            );
            *body = body.clone().without(|centre| centre.distance(around) < reach);
        }
    }),
    ("lost faces", |body, random| body.triangles.retain(|_| random.below(20) > 0)),
    ("T-junctions", |body, random| {
        for triangle in body.some(random, 20) {
            let [a, b, c] = body.triangles[triangle];
            let middle = body.add(
                body.points[a as usize].lerp(body.points[b as usize], 0.1 + 0.8 * f64::from(random.unit())),
            );
            body.triangles[triangle] = [a, middle, c];
            body.triangles.push([middle, b, c]);
        }
    }),
    ("cracks", |body, random| {
        let (width, count) = (2e-5 * body.size() * f64::from(random.unit()), [30, 10_000][random.below(2)]);
        for triangle in body.some(random, count) {
            body.triangles[triangle] = body.triangles[triangle]
                .map(|v| body.add(body.points[v as usize] + direction(random) * width));
        }
    }),
    ("duplicates", |body, random| {
        for triangle in body.some(random, 20) {
            let [a, b, c] = body.triangles[triangle];
            body.triangles.push([[b, c, a], [c, b, a]][random.below(2)]);
        }
    }),
    ("fins", |body, random| {
        for triangle in body.some(random, 5) {
            let [a, b, _] = body.triangles[triangle];
            let tip = body.add(body.points[a as usize] + direction(random) * 0.05 * body.size());
            body.triangles.push([a, b, tip]);
        }
    }),
    ("degenerate faces", |body, random| {
        for triangle in body.some(random, 10) {
            let [a, b, _] = body.triangles[triangle];
            body.triangles.push([[a, a, b], [b, b, b]][random.below(2)]);
        }
    }),
    ("flips", |body, random| {
        body.some(random, 10_000).into_iter().for_each(|triangle| body.triangles[triangle].reverse())
    }),
    ("inside out", |body, _| *body = body.clone().reversed()),
];
