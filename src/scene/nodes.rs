//! The hierarchy of nodes.

use super::document::Scene;
use super::json::{index, items};
use crate::error::{Error, Result};

/// Refuses a node that is its own ancestor, since every program that walks the scene would hang on it.
pub(super) fn refuse_cycles(scene: &Scene) -> Result<()> {
    #[derive(Clone, Copy, PartialEq)]
    enum State {
        Unseen,
        OnPath,
        Done,
    }
    let nodes = scene.list("nodes");
    let mut states = vec![State::Unseen; nodes.len()];
    for root in 0..nodes.len() {
        if states[root] == State::Done {
            continue;
        }
        // Each node of the path, with its children that are still to be seen.
        let mut path = vec![(root, items(&nodes[root]["children"]).iter())];
        while let Some((node, children)) = path.last_mut() {
            states[*node] = State::OnPath;
            let Some(child) = children.next() else {
                states[*node] = State::Done;
                path.pop();
                continue;
            };
            match index(child).and_then(|child| Some((child, *states.get(child)?))) {
                Some((child, State::Unseen)) => path.push((child, items(&nodes[child]["children"]).iter())),
                Some((child, State::OnPath)) => {
                    return Err(Error::malformed(format!(
                        "/nodes/{node}/children: node {child} is its own ancestor, so the nodes form a cycle"
                    )));
                }
                _ => {}
            }
        }
    }
    Ok(())
}
