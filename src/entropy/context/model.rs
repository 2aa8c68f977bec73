//! Bits coded under several contexts at once.

use super::Effort;
use super::mixer::Mixer;
use crate::entropy::models::BitModel;
use crate::entropy::range::Coder;

/// Learns bits under `N` contexts. Below [`Effort::Max`] only the first context counts.
///
/// A *node* tells apart the bits that share their contexts, such as those of one number.
pub(crate) enum ContextModel<const N: usize> {
    Plain { bits: Vec<BitModel>, nodes: usize },
    Mixed(Mixer<N>),
}

impl<const N: usize> ContextModel<N> {
    /// Context `k` will stay below `sizes[k]`.
    pub fn new(effort: Effort, sizes: [usize; N], nodes: usize) -> Self {
        if effort == Effort::Max {
            Self::Mixed(Mixer::new(sizes, nodes))
        } else {
            Self::Plain { bits: vec![BitModel::default(); sizes[0] * nodes], nodes }
        }
    }

    #[inline(always)]
    pub fn code(&mut self, coder: &mut impl Coder, contexts: &[usize; N], node: usize, bit: bool) -> bool {
        match self {
            Self::Plain { bits, nodes } => bits[contexts[0] * *nodes + node].code(coder, bit),
            Self::Mixed(mixer) => mixer.code(coder, contexts, node, bit),
        }
    }
}
