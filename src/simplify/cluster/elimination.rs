//! What is left of the triangles once their vertices have merged.

use super::grid::Clusters;
use super::table::Table;
use crate::topology::rings::is_degenerate;

/// The triangles that span three clusters, each set of three only once.
pub(super) struct Survivors {
    pub triangles: Vec<[u32; 3]>,
    /// The number of each in the original.
    pub origins: Vec<u32>,
    /// How many there were with the repeated ones.
    pub with_repeats: usize,
}

#[inline(always)]
fn sorted([a, b, c]: [u32; 3]) -> [u32; 3] {
    let (low, high) = (a.min(b).min(c), a.max(b).max(c));
    [low, a ^ b ^ c ^ low ^ high, high]
}

impl Survivors {
    pub fn find(all: &[[u32; 3]], clusters: &Clusters) -> Self {
        const BLOCK: usize = 256;
        let expected = all.len().min(2 * clusters.len());
        let mut table = Table::new(expected);
        let (mut triangles, mut origins) = (Vec::with_capacity(expected), Vec::with_capacity(expected));
        let (mut spanning, mut with_repeats) = ([0; BLOCK], 0);
        for (first, block) in (0..).step_by(BLOCK).zip(all.chunks(BLOCK)) {
            // Listing them first spares a branch that no predictor can learn.
            let mut count = 0;
            for (origin, &triangle) in (first..).zip(block) {
                spanning[count % BLOCK] = origin;
                count += usize::from(!is_degenerate(clusters.of_triangle(triangle)));
            }
            with_repeats += count;
            for &origin in &spanning[..count] {
                let triangle = clusters.of_triangle(all[origin as usize]);
                let key @ [a, b, c] = sorted(triangle);
                let hash =
                    a.wrapping_add(b.wrapping_mul(0x85eb_ca6b)).wrapping_add(c.wrapping_mul(0xc2b2_ae35));
                if table.find_or_add(hash, |known| sorted(triangles[known as usize]) == key).is_none() {
                    triangles.push(triangle);
                    origins.push(origin);
                }
            }
        }
        Self { triangles, origins, with_repeats }
    }

    /// The edges and points that triangles have shrunk to, but for those that bound something larger.
    pub fn thin_parts(&self, all: &[[u32; 3]], clusters: &Clusters) -> (Vec<[u32; 2]>, Vec<u32>) {
        let (mut lines, mut is_dot) = (Vec::new(), vec![false; clusters.len()]);
        for [a, b, c] in all.iter().map(|&triangle| sorted(clusters.of_triangle(triangle))) {
            if a == c {
                is_dot[a as usize] = true;
            } else if a == b || b == c {
                lines.push([a, c]);
            }
        }
        let edges = self.triangles.iter().map(|&triangle| sorted(triangle));
        let mut edges: Vec<[u32; 2]> = edges.flat_map(|[a, b, c]| [[a, b], [b, c], [a, c]]).collect();
        edges.sort_unstable();
        lines.sort_unstable();
        lines.dedup();
        lines.retain(|line| edges.binary_search(line).is_err());
        edges.iter().chain(&lines).flatten().for_each(|&cluster| is_dot[cluster as usize] = false);
        (lines, (0..clusters.len() as u32).filter(|&cluster| is_dot[cluster as usize]).collect())
    }
}
