//! Seeded generators of meshes. They use the public API alone, so the tests in `tests/` include this file too.

#![allow(dead_code, reason = "each test program uses only some")]

use std::collections::{BTreeMap, BTreeSet};
use std::f32::consts::TAU;

use meshz::{Faces, Mesh};

/// The SplitMix64 generator.
pub struct Random(u64);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(seed)
    }

    pub fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        mixed ^ mixed >> 31
    }

    pub fn below(&mut self, count: usize) -> usize {
        (self.next() % count as u64) as usize
    }

    /// A number from 0 to 1.
    pub fn unit(&mut self) -> f32 {
        (self.next() >> 40) as f32 / (1 << 24) as f32
    }

    pub fn point(&mut self) -> [f32; 3] {
        [self.unit(), self.unit(), self.unit()]
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        (1..items.len()).rev().for_each(|at| items.swap(at, self.below(at + 1)));
    }
}

/// Quads over `columns` by `rows` points, joined around in the directions that `wrap` names.
pub fn quads(columns: u32, rows: u32, wrap: [bool; 2], point: impl Fn(f32, f32) -> [f32; 3]) -> Mesh {
    let (across, down) = (columns - u32::from(!wrap[0]), rows - u32::from(!wrap[1]));
    let at = |x: u32, y: u32| y % rows * columns + x % columns;
    let points: Vec<[f32; 3]> = (0..columns * rows)
        .map(|k| point((k % columns) as f32 / across as f32, (k / columns) as f32 / down as f32))
        .collect();
    let cells = (0..across * down).map(|k| (k % across, k / across));
    Mesh::new(
        points,
        cells.map(|(x, y)| [at(x, y), at(x + 1, y), at(x + 1, y + 1), at(x, y + 1)]).collect::<Faces>(),
    )
}

/// The plain geometry of `mesh` with every polygon as a fan.
pub fn fanned(mesh: &Mesh) -> Mesh {
    let fans = mesh.faces.iter().flat_map(|face| (2..face.len()).map(|k| [face[0], face[k - 1], face[k]]));
    Mesh::new(mesh.positions.clone(), fans.collect::<Vec<_>>())
}

/// A wavy sheet of triangles with one border.
pub fn sheet(columns: u32, rows: u32) -> Mesh {
    fanned(&quads(columns, rows, [false; 2], |u, v| [u, v, 0.1 * (7.0 * u).sin() * (5.0 * v).cos()]))
}

/// An open tube of triangles.
pub fn tube(around: u32, along: u32) -> Mesh {
    fanned(&quads(around, along, [true, false], |u, v| [(TAU * u).cos(), (TAU * u).sin(), 10.0 * v]))
}

/// A torus of triangles.
pub fn torus(around: u32, across: u32) -> Mesh {
    fanned(&quads(around, across, [true; 2], |u, v| {
        let radius = 1.0 + 0.4 * (TAU * v).cos();
        [radius * (TAU * u).cos(), radius * (TAU * u).sin(), 0.4 * (TAU * v).sin()]
    }))
}

/// An octahedron split in four `splits` times, on the unit sphere.
pub fn sphere(splits: u32) -> Mesh {
    let mut points: Vec<[f32; 3]> =
        vec![[1., 0., 0.], [0., 1., 0.], [-1., 0., 0.], [0., -1., 0.], [0., 0., 1.], [0., 0., -1.]];
    let mut triangles: Vec<[u32; 3]> =
        (0..4).flat_map(|k| [[k, (k + 1) % 4, 4], [(k + 1) % 4, k, 5]]).collect();
    for _ in 0..splits {
        let mut middles = BTreeMap::new();
        let mut middle = |a: u32, b: u32| {
            *middles.entry((a.min(b), a.max(b))).or_insert_with(|| {
                let sum = [0, 1, 2].map(|axis| points[a as usize][axis] + points[b as usize][axis]);
                points.push(sum.map(|x| x / sum.iter().map(|x| x * x).sum::<f32>().sqrt()));
                points.len() as u32 - 1
            })
        };
        let quarters = |&[a, b, c]: &[u32; 3]| {
            let (ab, bc, ca) = (middle(a, b), middle(b, c), middle(c, a));
            [[a, ab, ca], [b, bc, ab], [c, ca, bc], [ab, bc, ca]]
        };
        triangles = triangles.iter().flat_map(quarters).collect();
    }
    Mesh::new(points, triangles)
}

/// One oriented manifold of at least `vertices` vertices, with exactly this genus and this many borders.
/// Its valences are irregular, and its positions mean nothing.
pub fn manifold(random: &mut Random, vertices: usize, genus: usize, holes: usize) -> Mesh {
    let mut triangles = vec![[0, 1, 2], [0, 3, 1], [1, 3, 2], [2, 3, 0]];
    let mut count = 4;
    while (count as usize) < vertices {
        let [a, b, c] = triangles.swap_remove(random.below(triangles.len()));
        triangles.extend([[a, b, count], [b, c, count], [c, a, count]]);
        count += 1;
    }
    // Takes out a new triangle inside an old one, so that no edge joins it to another opening.
    let mut open = |triangles: &mut Vec<[u32; 3]>, random: &mut Random| {
        let outer = triangles.swap_remove(random.below(triangles.len()));
        let [middle, inner] = [count, count + 3].map(|first| [first, first + 1, first + 2]);
        count += 6;
        triangles.extend(band(outer, middle).chain(band(middle, inner)));
        inner
    };
    for _ in 0..genus {
        let (from, [a, b, c]) = (open(&mut triangles, random), open(&mut triangles, random));
        triangles.extend(band(from, [c, b, a]));
    }
    for _ in 0..holes {
        open(&mut triangles, random);
    }
    flip_edges(random, &mut triangles);
    widen_holes(random, &mut triangles);
    let mut names: Vec<u32> = (0..count).collect();
    random.shuffle(&mut names);
    random.shuffle(&mut triangles);
    let triangles: Vec<_> = triangles.iter().map(|triangle| triangle.map(|v| names[v as usize])).collect();
    Mesh::new((0..count).map(|_| random.point()).collect::<Vec<_>>(), triangles)
}

fn band(outer: [u32; 3], inner: [u32; 3]) -> impl Iterator<Item = [u32; 3]> {
    [(0, 1), (1, 2), (2, 0)]
        .into_iter()
        .flat_map(move |(k, l)| [[outer[k], outer[l], inner[l]], [outer[k], inner[l], inner[k]]])
}

fn directed_edges([a, b, c]: [u32; 3]) -> [(u32, u32); 3] {
    [(a, b), (b, c), (c, a)]
}

fn flip_edges(random: &mut Random, triangles: &mut [[u32; 3]]) {
    let mut owner: BTreeMap<(u32, u32), usize> =
        triangles.iter().enumerate().flat_map(|(at, &t)| directed_edges(t).map(|edge| (edge, at))).collect();
    for _ in 0..random.below(4 * triangles.len()) {
        let near = random.below(triangles.len());
        triangles[near].rotate_left(random.below(3));
        let [a, b, c] = triangles[near];
        let Some(&far) = owner.get(&(b, a)) else { continue };
        let d = triangles[far].iter().sum::<u32>() - a - b;
        if !owner.contains_key(&(c, d)) && !owner.contains_key(&(d, c)) {
            owner.remove(&(a, b));
            owner.remove(&(b, a));
            for (at, triangle) in [(near, [c, a, d]), (far, [d, b, c])] {
                triangles[at] = triangle;
                owner.extend(directed_edges(triangle).map(|edge| (edge, at)));
            }
        }
    }
}

/// Removes triangles that have one edge on a border and their third vertex on none.
fn widen_holes(random: &mut Random, triangles: &mut Vec<[u32; 3]>) {
    let mut edges: BTreeSet<(u32, u32)> = triangles.iter().flat_map(|&t| directed_edges(t)).collect();
    let mut border: BTreeSet<u32> =
        edges.iter().filter(|&&(a, b)| !edges.contains(&(b, a))).map(|e| e.0).collect();
    for _ in 0..random.below(8 * triangles.len()) {
        let at = random.below(triangles.len());
        triangles[at].rotate_left(random.below(3));
        let [a, b, c] = triangles[at];
        if !edges.contains(&(b, a)) && border.insert(c) {
            for edge in directed_edges(triangles.swap_remove(at)) {
                edges.remove(&edge);
            }
        }
    }
}

/// An oriented manifold of one to three components: closed, bordered, with handles, or tiny.
pub fn any_manifold(random: &mut Random) -> Mesh {
    let part = |random: &mut Random| match random.below(8) {
        0 => Mesh::new(vec![random.point(), random.point(), random.point()], vec![[0, 1, 2]]),
        1 => sheet(2 + random.below(6) as u32, 2 + random.below(6) as u32),
        2 => torus(3 + random.below(9) as u32, 3 + random.below(9) as u32),
        _ => {
            let (vertices, genus, holes) = (random.below(80), random.below(8), random.below(7));
            manifold(random, vertices, genus.saturating_sub(2), holes.saturating_sub(2))
        }
    };
    joined(&(0..1 + random.below(3)).map(|_| part(random)).collect::<Vec<_>>())
}

/// The plain geometry of all `parts` in one mesh.
pub fn joined(parts: &[Mesh]) -> Mesh {
    let (mut points, mut faces) = (Vec::new(), Faces::new());
    for part in parts {
        let base = points.len() as u32;
        part.faces.iter().for_each(|face| faces.push(&face.iter().map(|v| base + v).collect::<Vec<_>>()));
        points.extend(part.positions.iter().map(|point| point.map(|x| x as f32)));
    }
    Mesh::new(points, faces)
}

/// A mesh with every kind of dirt: flipped, repeated and degenerate faces, non-manifold edges and vertices,
/// unused vertices and, if asked for, polygons of any number of corners.
pub fn soup(random: &mut Random, polygons: bool) -> Mesh {
    let base = match random.below(4) {
        0 => Mesh::default(),
        1 if polygons => {
            let (columns, wrap) = (2 + random.below(5) as u32, [random.below(2) == 0, random.below(2) == 0]);
            quads(columns, 2 + random.below(5) as u32, wrap, |u, v| [u, v, u * v])
        }
        _ => any_manifold(random),
    };
    let mut points: Vec<[f32; 3]> = base.positions.iter().map(|point| point.map(|x| x as f32)).collect();
    points.extend((0..1 + random.below(8)).map(|_| random.point()));
    let mut faces: Vec<Vec<u32>> = base.faces.iter().map(<[u32]>::to_vec).collect();
    for _ in 0..random.below(40) {
        let size = if polygons { random.below(8) } else { 3 };
        let mut fresh: Vec<u32> = (0..size).map(|_| random.below(points.len()) as u32).collect();
        let at = random.below(faces.len() + 1);
        match (random.below(6), faces.get_mut(at)) {
            (0, Some(face)) => face.reverse(),
            (1, Some(face)) => fresh.clone_from(face),
            (2, Some(face)) => fresh = face.iter().rev().copied().collect(),
            (3, Some(face)) => fresh.iter_mut().zip(face).take(2).for_each(|(new, old)| *new = *old),
            (4, Some(_)) => drop(faces.swap_remove(at)),
            _ => {}
        }
        if random.below(3) > 0 {
            faces.push(fresh);
        }
    }
    Mesh::new(points, faces.iter().collect::<Faces>())
}
