//! What the connectivity streams of a file hold.

use super::chunks::{self, Held};
use crate::codec::streams::manifold;
use crate::error::Result;
use crate::options::DecompressOptions;

/// What [`inspect_connectivity`] finds.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ConnectivityInfo {
    /// The name of each of the codec's symbols, and how often the file has it.
    pub symbols: Vec<(String, u64)>,
    /// For [`Codec::StripTree`](crate::Codec::StripTree), the nodes that were checked by Proposition 6 of its
    /// paper, without building the mesh. The proposition covers only chunks without holes or handles, so this is
    /// `None` if there is no such chunk.
    pub checked_tree_nodes: Option<usize>,
}

/// Reads the connectivity of a `.meshz` file as its codec spells it. Success does not prove the file valid: only
/// [`decompress`](crate::decompress) makes every check.
///
/// ```
/// let corners = vec![[0.0f32; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
/// let tetrahedron = meshz::Mesh::new(corners, vec![[0, 2, 1], [0, 1, 3], [1, 2, 3], [2, 0, 3]]);
/// let mut options = meshz::CompressOptions::default();
/// options.codec = Some(meshz::Codec::StripTree);
/// let file = meshz::compress(&tetrahedron, &options)?.bytes;
///
/// let found = meshz::inspect_connectivity(&file, &Default::default())?;
/// assert!(found.symbols.iter().any(|(_, count)| *count > 0));
/// assert!(found.checked_tree_nodes.is_some());
/// # Ok::<(), meshz::Error>(())
/// ```
///
/// # Errors
/// Those of [`decompress`](crate::decompress).
pub fn inspect_connectivity(bytes: &[u8], options: &DecompressOptions) -> Result<ConnectivityInfo> {
    let (file, mut chunks) = chunks::open(bytes, options, Held::Mesh)?;
    let mut found = ConnectivityInfo { symbols: Vec::new(), checked_tree_nodes: None };
    for (streams, coarse) in file.sections.iter().zip(&file.coarse) {
        if let Some(nodes) = manifold::check_strip_trees(streams)? {
            *found.checked_tree_nodes.get_or_insert(0) += nodes;
        }
        let symbols = match chunks.climbs.next() {
            Some(climb) => {
                climb.try_both(&file.is_fused, |climb| climb.symbols(&file.description, coarse, streams))?
            }
            None => manifold::symbols(streams)?,
        };
        for (name, count) in symbols {
            match found.symbols.iter_mut().find(|total| total.0 == name) {
                Some(total) => total.1 += count,
                None => found.symbols.push((name, count)),
            }
        }
    }
    Ok(found)
}
