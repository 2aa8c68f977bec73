//! Faces that are cheaper to log than to make part of the manifold.

use std::collections::HashMap;

use crate::mesh::{Faces, NONE};
use crate::topology::CornerTable;

/// The faces that surgery leaves out.
#[derive(Default)]
pub(super) struct Aside {
    /// Faces that are logged by their vertices.
    pub loose: Vec<u32>,
    /// Faces that repeat another, perhaps backwards, and that other one.
    pub duplicates: Vec<(u32, u32)>,
    /// For each face, whether it is in one of the lists; empty if they are.
    marks: Vec<bool>,
}

impl Aside {
    /// Sets aside the faces of fewer than three corners, and the triangles that repeat a vertex.
    pub fn new(faces: &Faces) -> Self {
        let mut aside = Self::default();
        let repeats = |&[a, b, c]: &[u32; 3]| (a == b) | (b == c) | (c == a);
        if faces
            .as_triangles()
            .is_none_or(|triangles| triangles.iter().fold(false, |any, face| any | repeats(face)))
        {
            for (face, vertices) in (0..).zip(faces.iter()) {
                if vertices.len() < 3 || vertices.try_into().is_ok_and(repeats) {
                    aside.add_loose(face, faces);
                }
            }
        }
        aside
    }

    pub fn is_empty(&self) -> bool {
        self.marks.is_empty()
    }

    pub fn has(&self, face: usize) -> bool {
        self.marks.get(face) == Some(&true)
    }

    /// Whether the face was not aside before.
    fn mark(&mut self, face: u32, faces: &Faces) -> bool {
        self.marks.resize(faces.len(), false);
        !std::mem::replace(&mut self.marks[face as usize], true)
    }

    pub fn add_loose(&mut self, face: u32, faces: &Faces) {
        if self.mark(face, faces) {
            self.loose.push(face);
        }
    }

    /// Sets aside each of `suspects` that repeats an earlier one, and says whether there were any.
    pub fn add_duplicates(&mut self, mut suspects: Vec<u32>, faces: &Faces) -> bool {
        suspects.sort_unstable();
        suspects.dedup();
        let (mut firsts, before) = (HashMap::with_capacity(suspects.len()), self.duplicates.len());
        for face in suspects {
            let vertices: Vec<u32> =
                Cycle::of(faces, face).corners().map(|corner| faces.indices()[corner]).collect();
            let first = *firsts.entry(vertices).or_insert(face);
            if first != face && self.mark(face, faces) {
                self.duplicates.push((face, first));
            }
        }
        self.duplicates.len() > before
    }
}

/// The corners of a face from its lowest vertex towards the lower neighbour, which is the same walk for
/// faces that differ only in where they start and which way they turn.
#[derive(Clone, Copy)]
pub(super) struct Cycle {
    first: usize,
    count: usize,
    start: usize,
    pub backwards: bool,
}

impl Cycle {
    /// `face` has at least one corner.
    pub fn of(faces: &Faces, face: u32) -> Self {
        let (vertices, first) = (faces.get(face as usize), faces.corners(face as usize).start);
        let count = vertices.len();
        let start = (0..count).min_by_key(|&k| vertices[k]).unwrap_or(0);
        Self {
            first,
            count,
            start,
            backwards: vertices[(start + count - 1) % count] < vertices[(start + 1) % count],
        }
    }

    /// The corner of the mesh that is `steps` into the walk.
    pub fn corner(self, steps: usize) -> usize {
        self.first + (self.start + if self.backwards { self.count - steps } else { steps }) % self.count
    }

    /// The inverse of [`Cycle::corner`].
    pub fn steps(self, corner: usize) -> usize {
        let forwards = corner - self.first + self.count - self.start;
        (if self.backwards { 2 * self.count - forwards } else { forwards }) % self.count
    }

    fn corners(self) -> impl Iterator<Item = usize> {
        (0..self.count).map(move |steps| self.corner(steps))
    }
}

/// The triangles of those components of `table` that consist mostly of copied vertices. A copy costs a
/// position and a reference, which is about what two loose triangles cost.
pub(super) fn triangles_of_scraps(table: &CornerTable, origins: &[u32], vertex_count: usize) -> Vec<u32> {
    let mut claimed = vec![false; vertex_count];
    let copies =
        origins.iter().filter(|&&origin| std::mem::replace(&mut claimed[origin as usize], true)).count();
    if 100 * copies < table.triangle_count() {
        return Vec::new();
    }
    let (mut reached, mut triangles, mut components) =
        (vec![false; table.triangle_count()], Vec::new(), Vec::new());
    for seed in 0..table.triangle_count() as u32 {
        let start = triangles.len();
        let mut reach = |triangles: &mut Vec<u32>, triangle: u32| {
            if !std::mem::replace(&mut reached[triangle as usize], true) {
                triangles.push(triangle);
            }
        };
        reach(&mut triangles, seed);
        let mut done = start;
        while let Some(&triangle) = triangles.get(done) {
            let across =
                table.opposites[3 * triangle as usize..][..3].iter().filter(|&&corner| corner != NONE);
            across.for_each(|corner| reach(&mut triangles, corner / 3));
            done += 1;
        }
        components.extend((done > start).then_some(start..done));
    }

    // The larger of two components has the original of a vertex that they share.
    components.sort_by_key(|component| std::cmp::Reverse(component.len()));
    claimed.fill(false);
    let (mut counted, mut scraps, mut fresh) = (vec![false; table.vertex_count], Vec::new(), Vec::new());
    for component in components.into_iter().map(|range| &triangles[range]) {
        let vertices = component.iter().flat_map(|&triangle| &table.vertices[3 * triangle as usize..][..3]);
        let mut copies = 0;
        fresh.clear();
        for &vertex in vertices.filter(|&&vertex| !std::mem::replace(&mut counted[vertex as usize], true)) {
            let origin = origins[vertex as usize] as usize;
            if std::mem::replace(&mut claimed[origin], true) { copies += 1 } else { fresh.push(origin) }
        }
        if 2 * copies > component.len() + fresh.len() {
            scraps.extend(component);
            fresh.iter().for_each(|&origin| claimed[origin] = false);
        }
    }
    scraps
}
