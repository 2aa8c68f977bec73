//! A model of yes-or-no decisions that weighs several contexts at once: logistic regression, learned
//! as it codes. Each context holds a vote in log-odds, and the votes are added.

use super::arithmetic::{exp2, fold, limit};
use crate::entropy::range::Coder;

/// The contexts that vote on each decision.
pub(super) const VOTERS: usize = 8;
/// Each voter's context is below this.
const CONTEXTS: usize = 256;

#[derive(Clone, Copy)]
struct Vote {
    odds: f32,
    /// Grows with the evidence, and so slows the vote's changes.
    inertia: f32,
}

#[derive(Clone)]
pub(super) struct Votes([[Vote; CONTEXTS]; VOTERS]);

impl Default for Votes {
    fn default() -> Self {
        Self([[Vote { odds: 0.0, inertia: 2.0 }; CONTEXTS]; VOTERS])
    }
}

impl Votes {
    #[inline(always)]
    pub fn code(&mut self, coder: &mut impl Coder, contexts: [u8; VOTERS], yes: bool) -> bool {
        let votes: [Vote; VOTERS] = std::array::from_fn(|voter| self.0[voter][usize::from(contexts[voter])]);
        let chance = 1.0 / (1.0 + exp2(-limit(fold(votes.map(|vote| vote.odds)), -12.0, 12.0)));
        let yes = coder.bit((chance * 65536.0) as u32, yes);
        let error = f32::from(u8::from(yes)) - chance;
        let evidence = chance * (1.0 - chance) * 0.375;
        let votes = votes.map(|Vote { odds, inertia }| Vote {
            odds: odds + error / inertia,
            inertia: limit(inertia + evidence, 0.0, 32.0),
        });
        for (voter, vote) in votes.into_iter().enumerate() {
            self.0[voter][usize::from(contexts[voter])] = vote;
        }
        yes
    }
}
