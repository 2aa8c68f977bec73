//! The part of the census that needs coordinates: areas, volumes and what is wrong with them.

use std::ops::AddAssign;

use glam::DVec3;

use crate::measure::intersections::is_flat;
use crate::mesh::{Faces, NONE, Positions};
use crate::parallel;
use crate::topology::buckets::blocks;
use crate::topology::census::Census;

/// Totals over faces.
#[derive(Clone, Copy, Default)]
pub(super) struct Sums {
    pub faces: usize,
    pub corners: usize,
    pub area: f64,
    /// Of the cones from the component's lowest vertex, which is nearer than zero and so loses fewer digits.
    pub volume: f64,
}

impl AddAssign for Sums {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        self.faces += other.faces;
        self.corners += other.corners;
        self.area += other.area;
        self.volume += other.volume;
    }
}

pub(super) struct Measures {
    /// For each component.
    pub sums: Vec<Sums>,
    pub zero_area_faces: Vec<u32>,
}

impl Measures {
    pub fn new(faces: &Faces, positions: &Positions, census: &Census) -> Self {
        match positions {
            Positions::F32(points) => {
                Self::of(faces, census, |v| DVec3::from(points[v as usize].map(f64::from)))
            }
            Positions::F64(points) => Self::of(faces, census, |v| DVec3::from(points[v as usize])),
        }
    }

    fn of(faces: &Faces, census: &Census, point: impl Fn(u32) -> DVec3 + Sync) -> Self {
        let parts = parallel::map(blocks(faces.len()), |block| {
            let (mut runs, mut flat) = (Vec::new(), Vec::new());
            let (mut current, mut apex, mut sums) = (NONE, DVec3::ZERO, Sums::default());
            for number in block {
                let face = faces.get(number);
                let component =
                    if census.components.len() == 1 { 0 } else { census.component_of[face[0] as usize] };
                if component != current {
                    runs.push((current, std::mem::take(&mut sums)));
                    (current, apex) = (component, point(census.components[component as usize]));
                }
                let (area, volume, is_flat) = match *face {
                    [a, b, c] => triangle([point(a), point(b), point(c)], apex),
                    _ => polygon(face, &point, apex),
                };
                sums += Sums {
                    faces: 1,
                    corners: face.len(),
                    area: if area.is_finite() { area } else { 0.0 },
                    volume,
                };
                if is_flat {
                    flat.push(number as u32);
                }
            }
            runs.push((current, sums));
            (merged(runs), flat)
        });
        let mut measures =
            Self { sums: vec![Sums::default(); census.components.len()], zero_area_faces: Vec::new() };
        for (runs, flat) in parts {
            runs.into_iter().for_each(|(component, sums)| measures.sums[component as usize] += sums);
            measures.zero_area_faces.extend(flat);
        }
        measures
    }
}

/// One entry for each component, however the file mixes their faces.
fn merged(mut runs: Vec<(u32, Sums)>) -> Vec<(u32, Sums)> {
    runs.sort_by_key(|run| run.0);
    runs.dedup_by(|later, first| {
        if later.0 == first.0 {
            first.1 += later.1;
        }
        later.0 == first.0
    });
    runs.retain(|run| run.0 != NONE);
    runs.shrink_to_fit();
    runs
}

/// The area of a triangle, the volume of the cone over it, and whether it is exactly flat.
#[inline(always)]
fn triangle([a, b, c]: [DVec3; 3], apex: DVec3) -> (f64, f64, bool) {
    let (ab, ac) = (b - a, c - a);
    let normal = ab.cross(ac);
    let squared = normal.length_squared();
    let doubtful = squared <= 1e-28 * ab.length_squared() * ac.length_squared() && squared.is_finite();
    (0.5 * squared.sqrt(), normal.dot(a - apex) * (1.0 / 6.0), doubtful && is_flat([a, b, c]))
}

/// The same for a fan. Triangles that face backwards are taken away, which is right for a concave polygon.
fn polygon(face: &[u32], point: &impl Fn(u32) -> DVec3, apex: DVec3) -> (f64, f64, bool) {
    let fan = face[1..].windows(2).map(|edge| [point(face[0]), point(edge[0]), point(edge[1])]);
    let normal = |[a, b, c]: [DVec3; 3]| (b - a).cross(c - a);
    let front: DVec3 = fan.clone().map(normal).sum();
    fan.fold((0.0, 0.0, true), |(area, volume, flat), corners| {
        let part = triangle(corners, apex);
        let backwards = normal(corners).dot(front) < 0.0;
        (if backwards { area - part.0 } else { area + part.0 }, volume + part.1, flat && part.2)
    })
}

pub(super) fn nonfinite_vertices(positions: &Positions) -> Vec<u32> {
    fn search<T: Copy + Into<f64>>(points: &[[T; 3]]) -> Vec<u32> {
        let odd = (0..).zip(points).filter(|(_, point)| !point.iter().all(|&x| x.into().is_finite()));
        odd.map(|(vertex, _)| vertex).collect()
    }
    match positions {
        Positions::F32(points) => search(points),
        Positions::F64(points) => search(points),
    }
}
