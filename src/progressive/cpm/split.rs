//! Codes one batch of vertex splits: a mark for each vertex, and the two cut edges of each marked one.

use super::super::coarse::Removal;
use super::super::fine::{Fine, Streams};
use super::super::patch::{MAX_DEGREE, Patch, corners_around};
use crate::entropy::models::BitModel;
use crate::entropy::range::Coder;
use crate::error::{Malformed, require};
use crate::mesh::NONE;
use crate::topology::{next, prev};

/// Valences from 3 to 10 are told apart.
const FANS: usize = 8;

#[derive(Default)]
pub(in super::super) struct Splitter {
    /// By the vertex's valence, and by how many patches of the batch it has touched, up to three.
    marks: [[BitModel; 4]; FANS],
    /// Whether a patch takes one more triangle: by those that it has, and the valence of its last vertex.
    widens: [[BitModel; FANS]; MAX_DEGREE],
}

impl Splitter {
    /// Codes one pass and inserts its vertices. `removals` is empty in the decoder.
    pub fn code<C: Coder>(
        &mut self,
        streams: &mut Streams<C>,
        fine: &mut Fine,
        removals: &[Removal],
    ) -> Result<(), Malformed> {
        let mut script: Vec<&Removal> = removals.iter().collect();
        script.sort_unstable_by_key(|removal| removal.gate[0]);
        let count = fine.surface.points.len();
        let (mut visited, mut touches, mut choices) = (vec![false; count], vec![0u8; count], Vec::new());
        for corner in 0..fine.surface.table.vertices.len() as u32 {
            let surface = &fine.surface;
            let vertex = surface.table.vertex(corner) as usize;
            if !surface.conquered.is_free(corner) || std::mem::replace(&mut visited[vertex], true) {
                continue;
            }
            let found = (!C::DECODES)
                .then(|| script.binary_search_by_key(&fine.source(corner), |removal| removal.gate[0]));
            let removal = found.and_then(Result::ok).map(|at| script[at]);
            let mark = &mut self.marks[fan_class(surface.fans[vertex])][usize::from(touches[vertex].min(3))];
            if !mark.code(&mut streams.connectivity, removal.is_some()) {
                fine.tally[0] += 1;
                continue;
            }

            choices.clear();
            choices.extend(
                corners_around(&surface.table, corner).filter(|&corner| surface.conquered.is_free(corner)),
            );
            let choice = removal
                .and_then(|removal| choices.iter().position(|&first| fine.is_gate(prev(first), removal)));
            let first = choices
                [streams.connectivity.uniform(choices.len() as u32, choice.unwrap_or(0) as u32) as usize];
            let mut patch = self.code_patch(&mut streams.connectivity, fine, first, removal)?;
            let cuts = [0, patch.degree() - 1];
            fine.insert(streams, &mut patch, cuts, removal)?;
            for &vertex in &*patch.ring {
                touches[vertex as usize] = touches[vertex as usize].saturating_add(1);
            }
        }
        Ok(())
    }

    /// Codes the second cut edge, as the triangles that lie between it and the first. `first` is the
    /// split vertex's corner in the first of them.
    fn code_patch(
        &mut self,
        coder: &mut impl Coder,
        fine: &Fine,
        first: u32,
        removal: Option<&Removal>,
    ) -> Result<Patch, Malformed> {
        let (surface, table) = (&fine.surface, &fine.surface.table);
        let [a, b, c] = [first, next(first), prev(first)].map(|corner| table.vertex(corner));
        require(a != b && b != c && c != a, "a patch covers a degenerate triangle")?;
        let (mut patch, mut corner) = (Patch::default(), first);
        patch.push_side(table, prev(first));
        loop {
            patch.push_side(table, corner);
            patch.faces.push(corner / 3);
            let (last, following) = (table.vertex(prev(corner)), table.swing(corner));
            let has_room = following != NONE
                && patch.degree() + 1 < MAX_DEGREE
                && surface.conquered.is_free(following)
                && {
                    let tip = table.vertex(prev(following));
                    tip != last && !patch.ring.contains(&tip)
                };
            let model = &mut self.widens[patch.faces.len()][fan_class(surface.fans[last as usize])];
            if !has_room
                || !model.code(
                    coder,
                    removal.is_some_and(|removal| usize::from(removal.degree) > patch.degree() + 1),
                )
            {
                patch.push_side(table, next(corner));
                return Ok(patch);
            }
            corner = following;
        }
    }
}

fn fan_class(fan: u8) -> usize {
    usize::from(fan.clamp(3, FANS as u8 + 2) - 3)
}
