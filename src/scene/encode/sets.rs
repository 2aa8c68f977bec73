//! Finds the sets: primitives that share an accessor must share the order of their vertices too.

use std::borrow::Cow;

use foldhash::{HashMap, HashSet};

use super::meaning::{Meaning, Purpose};
use super::round::Column;
use crate::mesh::Role;
use crate::scene::coded::plan::ListKind;
use crate::scene::coded::scale::Scale;
use crate::scene::primitive::{FAN, POINTS, Primitive, TRIANGLES, triangles};
use crate::scene::table::{Component, ElementType, Table};
use crate::topology::union_find::UnionFind;

/// How the mesh coder is to take a column. Sets whose columns agree in this can be joined.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Treatment {
    pub element: ElementType,
    pub meaning: Meaning,
    /// Whether it holds floats, and not integers or cells.
    pub has_floats: bool,
    pub bits: Option<u32>,
}

impl Treatment {
    /// Floats must not get a role by which the mesh coder rounds them, unless it is to.
    pub fn role(self, is_lossless: bool) -> Role {
        let may_round = is_lossless || !self.has_floats;
        match (self.meaning, self.element.width()) {
            (Meaning::Normal, 3) if self.has_floats => Role::Normal,
            (Meaning::Tangent, 4) if self.has_floats => Role::Tangent,
            (Meaning::TexCoord, 2) if may_round => Role::TexCoord,
            (Meaning::Color, 3 | 4) => Role::Color,
            _ => Role::Other,
        }
    }
}

/// What is coded of a set. Equal ones are coded once.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Geometry<'a> {
    pub keeps_order: bool,
    /// The positions come first.
    pub columns: Vec<(Treatment, Cow<'a, [u32]>)>,
    pub lists: Vec<(ListKind, &'a Table)>,
    pub faces: Vec<[u32; 3]>,
    /// The list of each face.
    pub labels: Vec<u32>,
    spare_label: Option<u32>,
}

impl Geometry<'_> {
    pub fn vertex_count(&self) -> usize {
        self.columns[0].1.len() / 3
    }

    /// Whether every corner has a vertex of its own, and may take any place.
    pub fn is_loose(&self) -> bool {
        let count = self.vertex_count();
        if self.keeps_order
            || 3 * self.faces.len() != count
            || self.lists.iter().any(|list| list.0.is_walked())
        {
            return false;
        }
        let mut is_used = vec![false; count];
        self.faces.iter().flatten().all(|&vertex| !std::mem::replace(&mut is_used[vertex as usize], true))
    }
}

/// A geometry, and the accessors that it gives.
pub(super) struct Set<'a> {
    pub geometry: Geometry<'a>,
    /// For each list, its accessors.
    pub lists: Vec<Vec<usize>>,
    /// For each column, its accessors with their scales.
    pub columns: Vec<Vec<(Scale, usize)>>,
}

/// The sets that suit the mesh coder. `keeps_order` says whether a primitive must.
pub(super) fn sets<'a>(
    primitives: &[Primitive],
    purposes: &[Purpose],
    columns: &'a [Option<Column>],
    keeps_order: impl Fn(&Primitive) -> bool,
) -> Vec<Set<'a>> {
    // An accessor without data stands for zeros, which are the same in any order.
    let accessors = |primitive: &Primitive| -> Vec<usize> {
        primitive
            .columns()
            .map(|column| column.1)
            .chain(primitive.indices)
            .filter(|&it| columns[it].is_some())
            .collect()
    };
    let joined = UnionFind::new(columns.len());
    for accessors in primitives.iter().map(accessors) {
        accessors.iter().for_each(|&accessor| _ = joined.join(accessors[0] as u32, accessor as u32));
    }
    let (mut groups, mut numbers): (Vec<Vec<&Primitive>>, _) = (Vec::new(), HashMap::default());
    for primitive in primitives {
        let Some(&first) = accessors(primitive).first() else { continue };
        let number = *numbers.entry(joined.root(first as u32)).or_insert(groups.len());
        groups.resize(groups.len().max(number + 1), Vec::new());
        groups[number].push(primitive);
    }
    let found = groups
        .iter()
        .filter_map(|group| set(group, purposes, columns, group.iter().any(|it| keeps_order(it))));
    without_repeats(found.collect())
}

/// `None` if the primitives have no triangles or free points, or break glTF's rules. They are kept as sequences.
fn set<'a>(
    group: &[&Primitive],
    purposes: &[Purpose],
    all: &'a [Option<Column>],
    keeps_order: bool,
) -> Option<Set<'a>> {
    let mut seen = HashSet::default();
    let mut members: Vec<(usize, &str)> = Vec::new();
    for (name, accessor) in group.iter().flat_map(|primitive| primitive.columns()) {
        members.extend((all[accessor].is_some() && seen.insert(accessor)).then_some((accessor, name)));
    }
    members.sort_by_key(|&(accessor, name)| (purposes[accessor].meaning, name));
    let first = members.first()?.0;
    let positions = &all[first].as_ref()?.table;
    let is_narrow = !matches!(positions.element.component, Component::I32 | Component::U32);
    (purposes[first].meaning == Meaning::Position && positions.element.shape == 2 && is_narrow)
        .then_some(())?;
    let count = positions.count();

    let (mut columns, mut accessors, mut places) = (Vec::new(), Vec::<Vec<_>>::new(), HashMap::default());
    for &(accessor, _) in &members {
        let column = all[accessor].as_ref().filter(|column| column.table.count() == count)?;
        let Purpose { meaning, bits, .. } = purposes[accessor];
        let treatment =
            Treatment { element: column.table.element, meaning, has_floats: column.has_floats(), bits };
        let entry = (treatment, &column.table.words[..]);
        let place = *places.entry(entry).or_insert(columns.len());
        if place == columns.len() {
            columns.push((treatment, entry.1.into()));
            accessors.push(Vec::new());
        }
        accessors[place].push((column.scale, accessor));
    }

    // Each accessor of indices, or none for primitives without, and the mode in which it is drawn first.
    let (mut drawn, mut modes) = (Vec::new(), HashMap::default());
    let mut keeps_order = keeps_order;
    for primitive in group {
        let mode = *modes.entry(primitive.indices).or_insert_with(|| {
            drawn.push((primitive.indices, primitive.mode));
            primitive.mode
        });
        keeps_order |= mode != primitive.mode;
    }
    let used = seen.iter().copied().chain(drawn.iter().filter_map(|it| it.0));
    keeps_order |= used.into_iter().any(|accessor| purposes[accessor].is_used_outside);
    let mut geometry = Geometry {
        keeps_order,
        columns,
        lists: Vec::new(),
        faces: Vec::new(),
        labels: Vec::new(),
        spare_label: None,
    };
    drawn.sort_by_key(|&(indices, _)| indices.is_none());
    for &(indices, mode) in &drawn {
        let table = match indices {
            Some(accessor) => Some(&all[accessor].as_ref().filter(|_| !seen.contains(&accessor))?.table),
            None => None,
        };
        geometry.draw(table, mode, drawn.len() == 1)?;
    }
    let has_free_points = matches!(drawn[..], [(None, POINTS)]) && !geometry.keeps_order;
    let lists = drawn.iter().filter_map(|it| it.0).map(|accessor| vec![accessor]).collect();
    (has_free_points || !geometry.faces.is_empty()).then_some(Set { geometry, lists, columns: accessors })
}

impl<'a> Geometry<'a> {
    /// Adds what one list of indices draws, or all vertices without one. `None` if the indices are invalid.
    fn draw(&mut self, indices: Option<&'a Table>, mode: usize, is_alone: bool) -> Option<()> {
        let count = self.vertex_count();
        let all: Vec<u32> = (0..if indices.is_none() { count as u32 } else { 0 }).collect();
        let vertices = indices.map_or(&all, |table| &table.words);
        let are_triangles = mode == TRIANGLES && vertices.len().is_multiple_of(3);
        let mut faces = triangles(mode, vertices);
        if !are_triangles {
            faces.retain(|[a, b, c]| a != b && b != c && a != c);
        }
        // The faces of a strip are in no list, but may bear the number of any list that is not of triangles.
        let is_list = are_triangles && indices.is_some();
        let spare = self.spare_label.unwrap_or(self.lists.len() as u32);
        self.spare_label = if is_list { self.spare_label } else { Some(spare) };
        self.labels
            .resize(self.labels.len() + faces.len(), if is_list { self.lists.len() as u32 } else { spare });
        self.faces.extend(faces);
        let Some(table) = indices else {
            self.keeps_order |= mode != POINTS && !(are_triangles && is_alone);
            return Some(());
        };
        let is_valid = table.element.shape == 0 && table.element.component != Component::F32;
        (is_valid && vertices.iter().all(|&vertex| (vertex as usize) < count)).then_some(())?;
        // Indices of a narrow type may reach only the first vertices, which must then stay the first.
        let reach = match table.element.component {
            Component::U8 => u8::MAX.into(),
            Component::U16 => u16::MAX.into(),
            Component::U32 => usize::MAX,
            _ => 0,
        };
        self.keeps_order |= count > reach;
        let kind = match mode {
            _ if are_triangles => ListKind::Triangles,
            FAN => ListKind::Fan,
            _ => ListKind::Strip,
        };
        self.lists.push((kind, table));
        Some(())
    }
}

fn without_repeats(sets: Vec<Set>) -> Vec<Set> {
    let mut numbers = HashMap::default();
    let numbers: Vec<usize> = (sets.iter())
        .map(|set| {
            let next = numbers.len();
            *numbers.entry(&set.geometry).or_insert(next)
        })
        .collect();
    let mut distinct: Vec<Set> = Vec::new();
    for (set, number) in sets.into_iter().zip(numbers) {
        let Some(first) = distinct.get_mut(number) else {
            distinct.push(set);
            continue;
        };
        first.lists.iter_mut().zip(set.lists).for_each(|(first, more)| first.extend(more));
        first.columns.iter_mut().zip(set.columns).for_each(|(first, more)| first.extend(more));
    }
    distinct
}
