//! Carries attributes and elements from the original over to its simplified mesh.

use std::collections::HashMap;

use glam::DVec3;

use crate::mesh::{Attribute, Element, Layout, NONE, Role, Values, each_number_type};

/// Where one new vertex, corner or face takes its value from.
#[derive(Clone, Copy)]
pub(super) struct Pick {
    /// An item of the original.
    pub item: u32,
    /// The new vertex, if it has moved, and the items and weights that are mixed at its new place.
    pub mix: Option<(u32, [u32; 3], DVec3)>,
}

/// The attribute for the items that `picks` describes. Rows of a table that none of them uses are left out.
pub(super) fn attribute(old: &Attribute, picks: impl Iterator<Item = Pick>) -> Attribute {
    let (mut of_rows, mut layout) = (Vec::new(), Layout::Direct);
    match &old.layout {
        Layout::List(_) => return old.gather(&picks.map(|pick| pick.item).collect::<Vec<_>>()),
        Layout::Direct => of_rows.extend(picks),
        Layout::Indexed(old_rows) => {
            let mut known = HashMap::new();
            let row = |pick: Pick| match old_rows[pick.item as usize] {
                NONE => NONE,
                old_row => *known.entry((old_row, pick.mix.map(|mix| mix.0))).or_insert_with(|| {
                    of_rows.push(pick);
                    of_rows.len() as u32 - 1
                }),
            };
            layout = Layout::Indexed(picks.map(row).collect());
        }
    }
    let mut values = old.values.gather(of_rows.iter().flat_map(|pick| old.places(pick.item as usize)));
    for (row, pick) in of_rows.iter().enumerate() {
        if let Some((_, items, weights)) = pick.mix {
            mix_into(&mut values, row, old, items, weights);
        }
    }
    old.with_data(values, layout)
}

/// Overwrites one row of `values` by a weighted mean of three items of `old`, if they all have numbers.
fn mix_into(values: &mut Values, row: usize, old: &Attribute, items: [u32; 3], weights: DVec3) {
    let places = items.map(|item| old.places(item as usize));
    if places.iter().any(|places| places.is_empty()) {
        return;
    }
    let mixed = |column: usize| {
        let at = |k: usize| old.values.number(places[k].start + column).unwrap_or_default();
        at(0) + weights.y * (at(1) - at(0)) + weights.z * (at(2) - at(0))
    };
    let mut scale = 1.0;
    if old.role == Role::Normal && old.width == 3 {
        let normal = DVec3::new(mixed(0), mixed(1), mixed(2));
        let own = DVec3::from([0, 1, 2].map(|column| values.number(3 * row + column).unwrap_or_default()));
        // A normal that differs so much was found beyond a crease.
        if normal.dot(own) <= 0.7 * normal.length() * own.length() {
            return;
        }
        scale = own.length() / normal.length();
    }
    let is_float = matches!(values, Values::F32(_) | Values::F64(_));
    for column in 0..old.width {
        let number = if is_float { mixed(column) * scale } else { (mixed(column) * scale).round() };
        each_number_type!(&mut *values, list => list[row * old.width + column] = number as _, _ => {});
    }
}

/// `old` with each number that names one of `vertex_count` vertices replaced by what `rename` makes of it.
pub(super) fn element(old: &Element, vertex_count: usize, mut rename: impl FnMut(u32) -> u32) -> Element {
    let mut element = old.clone();
    for column in element.attributes.iter_mut().filter(|column| column.role == Role::VertexIndex) {
        let numbers = (0..column.values.len()).filter_map(|at| column.values.number(at));
        let is_vertex = |number: f64| (0.0..vertex_count as f64).contains(&number);
        let renamed =
            numbers.map(|number| if is_vertex(number) { rename(number as u32).into() } else { number });
        let renamed: Vec<f64> = renamed.collect();
        each_number_type!(&mut column.values, list => {
            list.iter_mut().zip(&renamed).for_each(|(old, &new)| *old = new as _);
        }, _ => {});
        // The new numbers may be higher than the old type can hold.
        if renamed.iter().enumerate().any(|(at, &number)| column.values.number(at) != Some(number)) {
            column.values = Values::I32(renamed.iter().map(|&number| number as i32).collect());
        }
    }
    element
}
