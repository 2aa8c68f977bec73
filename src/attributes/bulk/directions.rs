//! Directions, as points of an octahedron: three cells whose sizes add up to its radius.
//!
//! The faces around a site give the guess. Seen along the z axis from the guess's side, the octahedron unfolds
//! into a square, and the residual is the step in that square.

use std::ops::Range;

use super::band::{Predictor, Row};
use super::sites::{Kin, SiteMap, Terrain};
use crate::arithmetic::Float4;
use crate::cpu::vectorized;

/// How the faces around a site make its normal. Each is what some modelling program does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum FaceShare {
    Area,
    Equal,
    Angle,
    AngleAndArea,
}

/// How the directions of one band are guessed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Aim {
    /// `None` if the geometry is not asked.
    pub share: Option<FaceShare>,
    /// The geometry's normals point the other way.
    pub is_flipped: bool,
    /// So many quarters of what the geometry missed at each of the parents a and b are expected again.
    pub carry: u8,
}

impl FaceShare {
    pub const ALL: [Self; 4] = [Self::Area, Self::Equal, Self::Angle, Self::AngleAndArea];
}

impl Aim {
    pub fn byte(self) -> u8 {
        self.share.map_or(0, |share| share as u8 + 1) | u8::from(self.is_flipped) << 3 | self.carry << 4
    }

    pub fn from_byte(byte: u8) -> Option<Self> {
        let share = FaceShare::ALL.get(usize::from(byte & 7).wrapping_sub(1)).copied();
        let aim = Self { share, is_flipped: byte & 8 != 0, carry: byte >> 4 };
        (aim.byte() == byte && aim.carry <= 2).then_some(aim)
    }
}

pub(super) struct Directions<'a> {
    pub sites: &'a SiteMap<'a>,
    pub radius: i32,
    /// The geometry's normal at each site, or empty.
    pub normals: Vec<Row<3>>,
    pub carry: i32,
}

impl<'a> Directions<'a> {
    pub fn new(sites: &'a SiteMap<'a>, radius: i32, aim: Aim) -> Self {
        let mut normals = Vec::new();
        if let Some((share, terrain)) = aim.share.zip(sites.terrain()) {
            let sums = sum_faces(sites, share, std::slice::from_ref(&(0..terrain.ground.faces.len())));
            let length = if aim.is_flipped { -radius } else { radius } as f32;
            normals = vec![[0; 3]; sums.len()];
            normals.iter_mut().zip(sums).for_each(|(normal, sum)| *normal = on_octahedron(sum, length));
        }
        Self { sites, radius, normals, carry: aim.carry.into() }
    }
}

/// About where the ray of `direction` meets the octahedron, or zero if it has no length.
#[inline(always)]
pub(super) fn on_octahedron(direction: Float4, radius: f32) -> Row<3> {
    let [x, y, z, _] = (direction / (direction.abs().total() + 1e-30) * radius).round();
    [x, y, z]
}

/// Takes a point of the far half of the octahedron to a corner of the square, or back.
#[inline(always)]
fn fold([p, q]: [i32; 2], radius: i32) -> [i32; 2] {
    let folded = |own: i32, other: i32| if own < 0 { other.abs() - radius } else { radius - other.abs() };
    [folded(p, q), folded(q, p)]
}

impl Predictor<3, 2> for Directions<'_> {
    fn uses_parents(&self) -> bool {
        self.carry > 0
    }

    #[inline(always)]
    fn needs_c(&self) -> bool {
        false
    }

    #[inline(always)]
    fn has_sides(&self) -> bool {
        false
    }

    #[inline(always)]
    fn guess(&self, rows: &[Row<3>], site: usize, kin: Kin, _: bool) -> Row<3> {
        let normal = |site: usize| self.normals.get(site).copied().unwrap_or_default();
        let mut guess = normal(site);
        if self.carry > 0 && (kin.count > 0 || self.normals.is_empty()) {
            let (a, b) = (kin.a as usize, kin.b as usize);
            for k in 0..3 {
                let missed = i64::from(rows[a][k]) + i64::from(rows[b][k])
                    - i64::from(normal(a)[k])
                    - i64::from(normal(b)[k]);
                guess[k] = guess[k].wrapping_add(((missed * i64::from(self.carry) + 2) >> 2) as i32);
            }
        }
        guess
    }

    #[inline(always)]
    fn follow(&self, site: usize, twin: Row<3>, _: [Row<3>; 2], flips: u16) -> Row<3> {
        let turn = self.sites.terrain().and_then(|terrain| terrain.ground.twins.of(self.sites.vertex(site)));
        let Some(turn) = turn.map(|twin| twin.turn()) else { return twin };
        let part = |row: [i32; 3]| {
            ((0..3).map(|k| (i64::from(row[k]) * i64::from(twin[k])) >> 2).sum::<i64>() >> 20) as f32
        };
        let length = if flips & 1 == 1 { -self.radius } else { self.radius } as f32;
        on_octahedron(Float4::xyz(part(turn[0]), part(turn[1]), part(turn[2])), length)
    }

    #[inline(always)]
    fn residual(&self, guess: Row<3>, row: Row<3>) -> Row<2> {
        let mut place = [row[0], row[1]];
        if row[2] != 0 && (row[2] < 0) != (guess[2] < 0) {
            place = fold(place, self.radius);
        }
        [place[0].wrapping_sub(guess[0]), place[1].wrapping_sub(guess[1])]
    }

    #[inline(always)]
    fn restore(&self, guess: Row<3>, residual: Row<2>) -> Row<3> {
        let within = |cell: i32| cell.max(-self.radius).min(self.radius);
        let mut place =
            [within(guess[0].wrapping_add(residual[0])), within(guess[1].wrapping_add(residual[1]))];
        let height = self.radius - place[0].abs() - place[1].abs();
        if height < 0 {
            place = fold(place, self.radius);
        }
        [place[0], place[1], if guess[2] < 0 { -height } else { height }]
    }
}

/// For each site, the sum of the shares that these runs of faces have in its normal.
pub(super) fn sum_faces(sites: &SiteMap, share: FaceShare, runs: &[Range<usize>]) -> Vec<Float4> {
    let mut sums = vec![Float4::ZERO; sites.len()];
    let Some(terrain) = sites.terrain() else { return sums };
    let (faces, points) = (terrain.ground.faces, terrain.floats());
    let Some(of_corner) = sites.of_corner() else {
        runs.iter().cloned().flatten().for_each(|face| sums[face] = area(points, faces.get(face)));
        return sums;
    };
    let mut adder = Adder { points, sums: &mut sums, share };
    vectorized(
        #[inline(always)]
        || {
            for run in runs.iter().cloned() {
                if let Some(triangles) = faces.as_triangles() {
                    for (vertices, sites) in triangles[run.clone()].iter().zip(&of_corner.as_chunks().0[run])
                    {
                        adder.triangle(vertices, sites);
                    }
                } else {
                    for corners in run.map(|face| faces.corners(face)) {
                        adder.polygon(&faces.indices()[corners.clone()], &of_corner[corners]);
                    }
                }
            }
        },
    );
    sums
}

/// For each corner, how sharply its face bends away from the one behind its edge: 0, 1 or 2.
pub(super) fn creases(terrain: &Terrain) -> Vec<u8> {
    let (faces, points, behind) = (terrain.ground.faces, terrain.floats(), &terrain.links().behind);
    let (mut normals, mut face_of) = (Vec::with_capacity(faces.len()), Vec::with_capacity(behind.len()));
    let mut creases = vec![0; behind.len()];
    for (face, vertices) in faces.iter().enumerate() {
        let (normal, first) = (area(points, vertices), face_of.len());
        normals.push(normal / length(normal));
        face_of.resize(first + vertices.len(), face as u32);
        for corner in first..face_of.len() {
            if let Some(&other) = face_of.get(behind[corner] as usize) {
                let cosine = (normals[face] * normals[other as usize]).total().x;
                creases[corner] = u8::from(cosine < 0.999) + u8::from(cosine < 0.8);
            }
        }
    }
    creases
}

struct Adder<'a> {
    points: &'a [Float4],
    sums: &'a mut [Float4],
    share: FaceShare,
}

impl Adder<'_> {
    #[inline(always)]
    fn triangle(&mut self, &[a, b, c]: &[u32; 3], &[first, second, third]: &[u32; 3]) {
        let [a, b, c] = [self.points[a as usize], self.points[b as usize], self.points[c as usize]];
        let [ab, bc, ca] = [b - a, c - b, a - c];
        let normal = ab.cross(bc);
        let mut shares = [normal; 3];
        if self.share == FaceShare::Equal {
            shares = [normal / length(normal); 3];
        } else if self.share != FaceShare::Area {
            let ([x, y, z], size) = (Float4::axes([ca * ab, ab * bc, bc * ca, normal]), length(normal));
            let mut weights = angles(x + y + z, size);
            if self.share == FaceShare::Angle {
                weights /= size;
            }
            shares = [normal * weights.x, normal * weights.y, normal * weights.z];
        }
        self.sums[first as usize] += shares[0];
        self.sums[second as usize] += shares[1];
        self.sums[third as usize] += shares[2];
    }

    /// What [`Self::polygon`] does, with a lane for each corner.
    #[inline(always)]
    fn quad_by_angles(&mut self, &[a, b, c, d]: &[u32; 4], sites: &[u32; 4], normal: Float4) {
        let point = |vertex: u32| self.points[vertex as usize];
        let [a, b, c, d] = [point(a), point(b), point(c), point(d)];
        let (u, v) = (Float4::axes([a - d, b - a, c - b, d - c]), Float4::axes([b - a, c - b, d - c, a - d]));
        let [x, y, z] = [u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]];
        let weights = angles(u[0] * v[0] + u[1] * v[1] + u[2] * v[2], (x * x + y * y + z * z + 1.0).sqrt());
        for (site, weight) in
            [(sites[3], weights.w), (sites[0], weights.x), (sites[1], weights.y), (sites[2], weights.z)]
        {
            self.sums[site as usize] += normal * weight;
        }
    }

    #[inline(always)]
    fn polygon(&mut self, vertices: &[u32], sites: &[u32]) {
        let [.., second_last, last] = *vertices else { return };
        let mut normal = area(self.points, vertices);
        if matches!(self.share, FaceShare::Equal | FaceShare::Angle) {
            normal /= length(normal);
        }
        if matches!(self.share, FaceShare::Area | FaceShare::Equal) {
            return sites.iter().for_each(|&site| self.sums[site as usize] += normal);
        }
        if let (Ok(vertices), Ok(sites)) = (vertices.try_into(), sites.try_into()) {
            return self.quad_by_angles(vertices, sites, normal);
        }
        // Starting at the last corner, each step learns the edge that leaves one.
        let (mut point, mut site) = (self.points[last as usize], sites[sites.len() - 1]);
        let mut arriving = point - self.points[second_last as usize];
        for (&vertex, &next_site) in vertices.iter().zip(sites) {
            let next = self.points[vertex as usize];
            let leaving = next - point;
            self.sums[site as usize] +=
                normal * angles((arriving * leaving).total(), length(arriving.cross(leaving)));
            (point, site, arriving) = (next, next_site, leaving);
        }
    }
}

/// Lengths are whole steps, so the 1 only keeps a face without area from dividing by zero.
#[inline(always)]
fn length(vector: Float4) -> Float4 {
    ((vector * vector).total() + 1.0).sqrt()
}

/// The normal of a face, as long as twice its area.
#[inline(always)]
fn area(points: &[Float4], vertices: &[u32]) -> Float4 {
    let [first, second, rest @ ..] = vertices else { return Float4::ZERO };
    let hub = points[*first as usize];
    let (mut sum, mut last) = (Float4::ZERO, points[*second as usize] - hub);
    for &vertex in rest {
        let spoke = points[vertex as usize] - hub;
        (sum, last) = (sum + last.cross(spoke), spoke);
    }
    sum
}

/// The inner angles at corners, in quarter turns and to within 0.001, from the dot product and the length
/// of the cross product of the edge that arrives and the edge that leaves.
#[inline(always)]
fn angles(dots: Float4, crosses: Float4) -> Float4 {
    // The tangent of the angle's distance from a right angle, less an eighth of a turn.
    let tangent = (dots.abs() - crosses) / (dots.abs() + crosses);
    let square = tangent * tangent;
    let distance = ((square * 0.0505 - 0.1838) * square + 0.6337) * tangent + 0.5;
    let is_acute = Float4::ZERO.exceeds(dots);
    distance - (distance + distance).masked(is_acute) + 1.0
}
