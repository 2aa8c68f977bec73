//! Finds *shadows*: sets of bare triangles that repeat those of another set, as collision shapes do.
//!
//! Game engines write such a shape corner by corner, and often round it a little. So a shadow is stored as one
//! more column of its original: how far each of its cells lies from the original's, which is nearly always 0.

use foldhash::HashMap;

use super::meaning::Meaning;
use super::sets::{Geometry, Set, Treatment};
use crate::scene::coded::plan::ListKind;

/// A set of fewer faces costs less than the header of the mesh that its original would then need.
const FEWEST_FACES: usize = 100;
/// So many sets of as many faces are tried.
const MOST_TRIED: usize = 8;

/// Moves each shadow into its original.
pub(super) fn absorb(sets: Vec<Set>) -> Vec<Set> {
    let is_bare =
        |geometry: &Geometry| geometry.columns.len() == 1 && geometry.lists.len() <= 1 && geometry.is_loose();
    let (bare, mut sets): (Vec<Set>, Vec<Set>) =
        sets.into_iter().partition(|set| set.geometry.faces.len() >= FEWEST_FACES && is_bare(&set.geometry));
    let mut by_size: HashMap<usize, Vec<usize>> = HashMap::default();
    for (number, set) in sets.iter().enumerate().rev() {
        by_size.entry(set.geometry.faces.len()).or_default().push(number);
    }
    for shadow in bare {
        let free = by_size.entry(shadow.geometry.faces.len()).or_default();
        let mut tried = (0..free.len()).rev().take(MOST_TRIED);
        let found = tried.find_map(|at| Some((at, offsets(&sets[free[at]].geometry, &shadow.geometry)?)));
        let Some((at, offsets)) = found else {
            sets.push(shadow);
            continue;
        };
        let original = &mut sets[free.remove(at)];
        let treatment =
            Treatment { meaning: Meaning::Shadow, has_floats: false, ..shadow.geometry.columns[0].0 };
        original.geometry.columns.push((treatment, offsets.into()));
        original.geometry.lists.extend(shadow.geometry.lists.iter().map(|list| (ListKind::Corners, list.1)));
        original.columns.extend(shadow.columns);
        original.lists.extend(shadow.lists);
    }
    sets
}

/// What to add to the cells of each vertex of `original` to get those of `shadow`, if that is about the same for all.
/// The faces must come in one order, but those of the shadow may all start at another corner.
fn offsets(original: &Geometry, shadow: &Geometry) -> Option<Vec<u32>> {
    let (from, to) = (&original.columns[0].1, &shadow.columns[0].1);
    (0..3).find_map(|turn| {
        let (mut offsets, mut usual) = (vec![None; from.len()], [None; 3]);
        let corners = shadow.faces.iter().flat_map(|face| [0, 1, 2].map(|corner| face[(corner + turn) % 3]));
        for (&vertex, corner) in original.faces.iter().flatten().zip(corners) {
            for (axis, usual) in usual.iter_mut().enumerate() {
                let at = 3 * vertex as usize + axis;
                let offset = to[3 * corner as usize + axis].wrapping_sub(from[at]);
                let is_near = (offset.wrapping_sub(*usual.get_or_insert(offset)) as i32).unsigned_abs() <= 2;
                (is_near && *offsets[at].get_or_insert(offset) == offset).then_some(())?;
            }
        }
        Some(offsets.into_iter().map(Option::unwrap_or_default).collect())
    })
}
