//! The encoder's search for a component that has the connectivity of an earlier one.
//!
//! Modellers copy and mirror a part with its faces in order, so only the first triangles of two components
//! are laid on each other, in all six ways. A trial ends at the first difference.

use std::collections::HashMap;

use super::oracle::KnownMesh;
use super::region::{Component, Region};
use crate::mesh::NONE;
use crate::topology::{next, prev};

/// How many components with one key are tried.
const CANDIDATES: usize = 4;

/// The places of the components that were coded in full, by the valences around their first triangles.
#[derive(Default)]
pub(super) struct Catalogue(HashMap<u64, Vec<usize>>);

impl Catalogue {
    /// Conquers the component of corner `seed` if it repeats one of `originals`, and returns which and whether
    /// it is mirrored. If it does not, it is taken to become the next of `originals`.
    pub fn conquer_repeat<const LINKS: bool>(
        &mut self,
        source: &mut KnownMesh,
        region: &Region<LINKS>,
        originals: &[Component],
        seed: u32,
    ) -> Option<(usize, bool)> {
        let valence = |corner: u32| {
            if corner == NONE { 0 } else { u64::from(source.valences[source.table.vertex(corner) as usize]) }
        };
        let mixed = |corner: u32| {
            (valence(corner) << 20 ^ valence(source.table.opposite(corner)))
                .wrapping_mul(0x9E37_79B9_7F4A_7C15)
                .rotate_left(29)
        };
        let places = self.0.entry((seed..seed + 3).map(mixed).fold(0, u64::wrapping_add)).or_default();
        for &place in places.iter().rev().take(CANDIDATES) {
            for (is_mirrored, first) in
                [false, true].into_iter().flat_map(|way| (seed..seed + 3).map(move |first| (way, first)))
            {
                if try_conquer(source, region, &originals[place], first, is_mirrored) {
                    return Some((place, is_mirrored));
                }
            }
        }
        places.push(originals.len());
        None
    }
}

/// Conquers the component of `first` in the order of `original`, or leaves all as it was.
fn try_conquer<const LINKS: bool>(
    source: &mut KnownMesh,
    region: &Region<LINKS>,
    original: &Component,
    first: u32,
    is_mirrored: bool,
) -> bool {
    let (table, made) = (source.table, region.made());
    let corners_from = |corner: u32| {
        if is_mirrored { [corner, prev(corner), next(corner)] } else { [corner, next(corner), prev(corner)] }
    };
    let mut valences = Vec::new();
    let is_alike = original.triangles.clone().all(|triangle| {
        let (order, opposites) = (&mut source.order, region.opposites[triangle]);
        let mut corner = first;
        if triangle > original.triangles.start {
            // The first corner of a triangle faces an earlier triangle.
            let earlier =
                order.corners[made.triangles + opposites[0] as usize / 3 - original.triangles.start];
            corner = table.opposite(corners_from(earlier)[opposites[0] as usize % 3]);
        }
        order.corners.push(corner);
        corners_from(corner).into_iter().zip(region.triangles[triangle]).zip(opposites).all(
            |((corner, like), opposite)| {
                let (vertex, number) =
                    (table.vertex(corner), made.vertices + like as usize - original.vertices.start);
                if number == order.vertices.len() && source.valences[vertex as usize] != 0 {
                    valences.push(std::mem::take(&mut source.valences[vertex as usize]));
                    order.vertices.push(vertex);
                }
                order.vertices.get(number) == Some(&vertex)
                    && (table.opposite(corner) == NONE) == (opposite == NONE)
            },
        )
    });
    if !is_alike {
        source.order.corners.truncate(made.triangles);
        for (vertex, valence) in source.order.vertices.drain(made.vertices..).zip(valences) {
            source.valences[vertex as usize] = valence;
        }
    }
    is_alike
}
