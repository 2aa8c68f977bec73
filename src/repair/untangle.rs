//! Leaves every edge with one triangle, or with two that run opposite ways.

use super::ChangeKind;
use super::sheets::Sheets;
use super::walls;
use super::workpiece::Workpiece;
use crate::mesh::Faces;
use crate::topology::matchmaker;
use crate::topology::union_find::UnionFind;

/// Each step runs only if the gentler ones before it have left something to do. Sheets within `distance` of
/// each other coincide.
pub(super) fn untangle(piece: &mut Workpiece, distance: f64) {
    for step in 0..4 {
        if piece.links().tangles.is_empty() {
            return;
        }
        let sheets = Sheets::orient(piece);
        if piece.links().crowds().next().is_none() {
            break;
        }
        match step {
            0 => walls::remove(piece, &sheets, distance),
            1 => detach_sheets(piece, &sheets),
            _ => {
                balance(piece, &sheets);
                split_edges(piece);
            }
        }
    }
    if !piece.links().tangles.is_empty() {
        Sheets::orient(piece);
    }
    // What is left are the seams of surfaces with one side, which have to be cut open.
    let links = piece.links();
    piece.remove(
        links
            .tangles
            .iter()
            .flat_map(|sides| &sides[1..])
            .map(|side| (side / 3, ChangeKind::RemovedStrayFaces)),
    );
}

/// Parts the sheets that do not need each other. One that has two sides on an edge closes itself there, and
/// of an odd number of others, the one that is most like a fin is not needed.
fn detach_sheets(piece: &mut Workpiece, sheets: &Sheets) {
    let (links, bodies) = (piece.links(), UnionFind::new(sheets.areas.len()));
    for sides in links.crowds() {
        let mut needy = sheets.ending_on(sides);
        needy.sort_by(|&a, &b| {
            sheets.has_border[a].cmp(&sheets.has_border[b]).then(sheets.areas[b].total_cmp(&sheets.areas[a]))
        });
        needy[..needy.len() / 2 * 2].iter().map(|&sheet| sheet as u32).reduce(|a, b| bodies.join(a, b));
    }
    let wanted = piece.mark_ends(links.crowds().flatten());
    piece.part_vertices(&wanted, |corner| bodies.root(sheets.at(corner as u32) as u32));
}

/// Flips each sheet that runs the wrong way along its crowded edges, the smallest first. Around an edge of a
/// solid, as many triangles run one way as the other.
fn balance(piece: &mut Workpiece, sheets: &Sheets) {
    let (mut surpluses, mut shares) = (Vec::new(), vec![Vec::<(usize, i64)>::new(); sheets.areas.len()]);
    for (edge, sides) in piece.links().crowds().enumerate() {
        surpluses.push(0);
        for &side in sides {
            let (way, own) =
                (if piece.ends(side).is_sorted() { 1 } else { -1 }, &mut shares[sheets.at(side)]);
            surpluses[edge] += way;
            match own.last_mut() {
                Some((last, share)) if *last == edge => *share += way,
                _ => own.push((edge, way)),
            }
        }
    }
    let mut order: Vec<usize> = (0..shares.len()).collect();
    order.sort_by(|&a, &b| sheets.areas[a].total_cmp(&sheets.areas[b]));
    let mut is_flipped = vec![false; shares.len()];
    for &sheet in order.iter().chain(&order) {
        let gain =
            |&(edge, share): &(usize, i64)| surpluses[edge].abs() - (surpluses[edge] - 2 * share).abs();
        if shares[sheet].iter().map(gain).sum::<i64>() > 0 {
            is_flipped[sheet] ^= true;
            for (edge, share) in &mut shares[sheet] {
                *share = -*share;
                surpluses[*edge] += 2 * *share;
            }
        }
    }
    piece.flip(sheets.members().filter(|&(_, sheet)| is_flipped[sheet]).map(|(triangle, _)| triangle));
}

/// Leaves alone the vertices at which only holes touch, since filling those joins their fans.
fn split_edges(piece: &mut Workpiece) {
    split(piece, &piece.mark_ends(piece.links().crowds().flatten()));
}

/// Applies Matchmaker at the vertices that are `wanted`.
pub(super) fn split(piece: &mut Workpiece, wanted: &[bool]) {
    let matched = matchmaker::split_into_wedges(&Faces::from(piece.triangles().to_vec()), &piece.positions);
    piece.part_vertices(wanted, |corner| matched[corner]);
}
