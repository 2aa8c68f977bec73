//! Seams: the edges across which a corner attribute differs at either end.
//!
//! As in section 5.2 of Gumhold and Straßer (1998), a seam is a flag on an edge and not a cut in the mesh.
//! Seams form paths, so the coder follows them: most vertices cost one bit that is nearly always clear.

use foldhash::HashMap;

use crate::arithmetic::Double3;
use crate::entropy::context::{ContextModel, Effort};
use crate::entropy::range::Coder;
use crate::mesh::NONE;
use crate::topology::adjacency::{Adjacency, unit};

const CREASES: usize = 6;
const TURNS: usize = 4;
/// What other seams say of an edge: see [`Tracer::hint`].
const HINTS: usize = 6;

#[derive(Clone, Copy, PartialEq)]
enum Edge {
    Open,
    Smooth,
    Seam,
}

struct Tracer<'a, F> {
    surface: &'a Adjacency<'a>,
    /// Whether an earlier attribute has a seam on each corner's edge.
    earlier: &'a [bool],
    /// The unit normal of each face, if creases are expected to be seams.
    normals: Vec<Double3>,
    is_seam: F,
    edges: Vec<Edge>,
    followed: Vec<bool>,
    starts: ContextModel<2>,
    flags: ContextModel<3>,
    /// Seams to follow, by the corner at their far end.
    pending: Vec<u32>,
    open: Vec<(u32, f64)>,
    history: usize,
    /// For the edges of copies so far, by the families of their ends, whether the latest was a seam.
    precedents: HashMap<(u32, u32), bool>,
}

/// Codes the seams and returns `across` without them. The decoder's `is_seam` may say anything.
/// `earlier` marks the seams of earlier attributes, and gains those of this one.
pub(crate) fn code_seams(
    coder: &mut impl Coder,
    (effort, follows_creases): (Effort, bool),
    surface: &Adjacency,
    earlier: &mut Vec<bool>,
    is_seam: impl Fn(u32) -> bool,
) -> Vec<u32> {
    earlier.resize(surface.across.len(), false);
    let faces = if follows_creases { surface.mesh.faces.len() as u32 } else { 0 };
    let mut tracer = Tracer {
        surface,
        earlier,
        normals: (0..faces).map(|face| unit(surface.area(face))).collect(),
        is_seam,
        edges: surface
            .across
            .iter()
            .map(|&other| if other == NONE { Edge::Smooth } else { Edge::Open })
            .collect(),
        starts: ContextModel::new(effort, [CREASES * 2 * HINTS, 64 * HINTS], 1),
        flags: ContextModel::new(
            effort,
            [CREASES * 16, 16 * TURNS * 8, CREASES * 16].map(|size| size * HINTS),
            1,
        ),
        followed: vec![false; surface.mesh.positions.len()],
        pending: Vec::new(),
        open: Vec::new(),
        history: 0,
        precedents: HashMap::default(),
    };
    (0..surface.mesh.positions.len() as u32).for_each(|vertex| tracer.start_at(coder, vertex));
    let edges = tracer.edges;
    earlier.iter_mut().zip(&edges).for_each(|(earlier, &edge)| *earlier |= edge == Edge::Seam);
    surface
        .across
        .iter()
        .zip(edges)
        .map(|(&other, edge)| if edge == Edge::Seam { NONE } else { other })
        .collect()
}

impl<F: Fn(u32) -> bool> Tracer<'_, F> {
    fn crease(&self, corner: u32) -> usize {
        if self.normals.is_empty() {
            return 0;
        }
        let sides = [corner, self.surface.across[corner as usize]];
        let [near, far] = sides.map(|side| self.normals[self.surface.face(side) as usize]);
        let cosine = near.dot(far);
        [0.99999, 0.97, 0.866, 0.7, 0.3].iter().filter(|&&limit| cosine < limit).count()
    }

    fn families(&self, corner: u32) -> Option<(u32, u32)> {
        let copies = Some(&self.surface.copies).filter(|copies| !copies.is_empty())?;
        let [a, b] = [corner, self.surface.next(corner)].map(|end| copies.family(self.surface.vertex(end)));
        Some((a.min(b), a.max(b)))
    }

    /// 1 if an earlier attribute has a seam here, plus 2 if a copy of the edge is smooth or 4 if it is a seam.
    fn hint(&self, corner: u32) -> usize {
        let precedent = self.families(corner).and_then(|key| self.precedents.get(&key));
        usize::from(self.earlier[corner as usize]) + precedent.map_or(0, |&seam| 2 + 2 * usize::from(seam))
    }

    fn settle(&mut self, corner: u32, edge: Edge) {
        self.edges[corner as usize] = edge;
        self.edges[self.surface.across[corner as usize] as usize] = edge;
    }

    fn start_at(&mut self, coder: &mut impl Coder, vertex: u32) {
        let corners = self.surface.corners.of(vertex);
        let (mut open, mut crease, mut hint, mut border, mut any) = (0, 0, 0, false, false);
        for &corner in corners {
            border |= self.surface.across[corner as usize] == NONE;
            if self.edges[corner as usize] == Edge::Open {
                (open, crease) = (open + 1, crease.max(self.crease(corner)));
                hint |= self.hint(corner);
                any |= (self.is_seam)(corner);
            }
        }
        if open == 0 {
            return;
        }
        let kind = 2 * if hint < HINTS { hint } else { hint - 2 } + usize::from(border);
        if self.starts.code(
            coder,
            &[crease, corners.len().min(7) * 4 + open.min(3)].map(|own| own * 2 * HINTS + kind),
            0,
            any,
        ) {
            self.follow(coder, vertex, None);
            while let Some(corner) = self.pending.pop() {
                self.follow(coder, self.surface.vertex(corner), Some(corner));
            }
        } else {
            for &corner in corners {
                if self.edges[corner as usize] == Edge::Open {
                    self.settle(corner, Edge::Smooth);
                }
            }
        }
    }

    /// Codes the open edges of a vertex, first the one that best continues the edge of `arrival`.
    fn follow(&mut self, coder: &mut impl Coder, vertex: u32, arrival: Option<u32>) {
        let surface = self.surface;
        // Coming back to a vertex of high valence must cost nothing.
        if std::mem::replace(&mut self.followed[vertex as usize], true) {
            return;
        }
        let direction = |corner: u32| unit(surface.at(surface.next(corner)) - surface.at(corner));
        let back = arrival.map_or(Double3::ZERO, direction);
        let corners = surface.corners.of(vertex);
        let mut seams = 0;
        let mut open = std::mem::take(&mut self.open);
        open.clear();
        for &corner in corners {
            let edge = self.edges[corner as usize];
            seams += usize::from(edge == Edge::Seam || surface.across[corner as usize] == NONE);
            open.extend((edge == Edge::Open).then(|| (corner, direction(corner).dot(back))));
        }
        if let Some(straightest) =
            (0..open.len()).reduce(|best, at| if open[at].1 < open[best].1 { at } else { best })
        {
            open.swap(0, straightest);
        }
        for (rank, &(corner, cosine)) in open.iter().enumerate() {
            let state = (seams.min(3) * 2 + usize::from(rank == 0)) * 2 + usize::from(rank + 1 == open.len());
            let turn = [-0.95, -0.7, -0.2].iter().filter(|&&limit| cosine > limit).count();
            let (crease, hint) = (self.crease(corner), self.hint(corner));
            let contexts = [
                crease * 16 + state,
                (state * TURNS + turn) * 8 + corners.len().min(7),
                crease * 16 + self.history,
            ]
            .map(|own| own * HINTS + hint);
            let seam = self.flags.code(coder, &contexts, 0, (self.is_seam)(corner));
            self.history = (2 * self.history + usize::from(seam)) % 16;
            self.settle(corner, if seam { Edge::Seam } else { Edge::Smooth });
            seams += usize::from(seam);
            if let Some(key) = self.families(corner) {
                self.precedents.insert(key, seam);
            }
            self.pending.extend(seam.then(|| surface.across[corner as usize]));
        }
        self.open = open;
    }
}
