//! What the sharp method is told before its first vertex, and how the encoder chooses that.

use super::lanes::Ints;
use super::ruler::{self, Ruler};
use crate::connectivity::valence::Stencil;
use crate::entropy::rans::Rans;
use crate::error::Malformed;

/// What the encoder has chosen for a whole mesh.
#[derive(Default)]
pub(super) struct Plan {
    /// Whether modes and guesses are coded. If not, every coordinate is marked if its axis has a ruler.
    pub has_choices: bool,
    pub rulers: [Ruler; 3],
}

impl Plan {
    /// A plan for coding `vertices`, if one looks worth a trial.
    pub fn propose(points: &[Ints], stencils: &[Stencil], vertices: &[u32], sample: &[u32]) -> Option<Self> {
        // Chance makes a difference of 0 no likelier than one of 1 or -1.
        let mut excess = Ints::splat(0);
        for &vertex in sample {
            let near = stencils[vertex as usize].near;
            for end in [near[0], near[1]] {
                let offset = points[vertex as usize].minus(points[end as usize]);
                let within = |reach: i32| {
                    offset.exceeds(Ints::splat(-reach - 1)).and(Ints::splat(reach + 1).exceeds(offset))
                };
                excess = excess.plus(within(1)).minus(within(0).plus(within(0)).plus(within(0)));
            }
        }
        let has_choices = f64::from(excess.point().iter().sum::<i32>()) > 0.3 * sample.len() as f64;
        let rulers = [0, 1, 2].map(|axis| {
            let coordinate = |vertex: u32| points[vertex as usize].lanes()[axis];
            let is_new = |&&vertex: &&u32| {
                !has_choices
                    || stencils[vertex as usize]
                        .near
                        .iter()
                        .all(|&near| coordinate(near) != coordinate(vertex))
            };
            let values: Vec<i32> = vertices.iter().filter(is_new).map(|&vertex| coordinate(vertex)).collect();
            let least_saving = if has_choices { 1.0 } else { 0.5 } * values.len() as f64;
            let tally = ruler::tally(values);
            Ruler::new(match (ruler::saving(&tally) > least_saving, has_choices) {
                (true, _) => tally.iter().map(|entry| entry.0).collect(),
                (false, true) => ruler::favourites(&tally),
                (false, false) => Vec::new(),
            })
        });
        (has_choices || rulers.iter().any(|ruler| !ruler.marks.is_empty()))
            .then_some(Self { has_choices, rulers })
    }

    /// Writes this plan, or reads into it.
    pub fn code(&mut self, coder: &mut impl Rans, vertex_count: usize) -> Result<(), Malformed> {
        self.has_choices = coder.plain(1, self.has_choices.into()) == 1;
        self.rulers.iter_mut().try_for_each(|ruler| ruler.code(coder, vertex_count.max(1)))
    }
}
