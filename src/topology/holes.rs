//! Closes a manifold by a dummy vertex in each hole (Touma and Gotsman, 1998).

use super::{CornerTable, next, prev};
use crate::mesh::NONE;

/// `table` with a fan of triangles in every hole. Its own vertices and corners keep their numbers; the
/// dummy vertices and their triangles follow, and the dummy is the first corner of each of those.
pub(crate) fn plug_holes(table: &CornerTable) -> CornerTable {
    let mut closed = table.clone();
    for first in 0..table.vertices.len() as u32 {
        if closed.opposite(first) != NONE {
            continue;
        }
        let (dummy, base) = (closed.vertex_count as u32, closed.vertices.len() as u32);
        closed.vertex_count += 1;
        let mut rim = first;
        while closed.opposite(rim) == NONE {
            let corner = closed.vertices.len() as u32;
            closed.vertices.extend([dummy, table.vertex(prev(rim)), table.vertex(next(rim))]);
            closed.opposites.extend([rim, corner.wrapping_sub(1), corner + 4]);
            closed.opposites[rim as usize] = corner;
            // Turn about the end of this edge to the next edge of the hole.
            rim = next(rim);
            while table.opposite(rim) != NONE {
                rim = next(table.opposite(rim));
            }
        }
        let last = closed.vertices.len() as u32 - 1;
        (closed.opposites[base as usize + 1], closed.opposites[last as usize]) = (last, base + 1);
    }
    closed
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::codecs::table;
    use crate::testing::shapes::{self, Random};

    #[test]
    fn each_hole_gets_one_vertex_and_a_closed_fan() {
        for holes in 0..20 {
            let open = table(&shapes::manifold(&mut Random::new(holes as u64), 30, 1, holes));
            let closed = plug_holes(&open);
            assert_eq!(closed.vertex_count, open.vertex_count + holes);
            assert!(!closed.opposites.contains(&NONE));
            assert_eq!(closed, CornerTable::new(closed.vertices.clone(), closed.vertex_count));
        }
    }
}
