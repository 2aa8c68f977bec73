//! Remembers how a header differs from the one that the writer would choose.
//!
//! The note has a line for each element with its name. The lines of its properties follow, as in a header
//! but without the word `property`, unless all are as the writer would have them.

use std::collections::{HashMap, VecDeque};
use std::fmt::Write;

use super::header::{Declaration, Property};
use super::plan::{Plan, Table};
use super::slots::slots;
use crate::io::report::Report;
use crate::mesh::names;
use crate::mesh::{Encoding, Format, Mesh, Metadata};

/// The note for a mesh that was read from a file with these elements, if it needs one.
pub fn describe(mesh: &Mesh, elements: &[Declaration]) -> Option<Metadata> {
    let plan = Plan::new(&mut Report::new(mesh, Format::Ply, Encoding::Text));
    let tables = plan.default_tables(mesh.positions.len(), mesh.faces.len());
    let defaults = || tables.iter().filter(|table| !table.is_optional).map(|table| &table.declaration);
    let as_written =
        |element: &Declaration| if element.is("tristrips") { "face".into() } else { element.name.clone() };
    let has_faces = elements.iter().any(|element| element.is("face"));
    let elements = || elements.iter().filter(|element| !(has_faces && element.is("tristrips")));
    let usual: HashMap<_, _> =
        tables.iter().rev().map(|table| (&table.declaration.name, &table.declaration.properties)).collect();
    let mut is_default = elements().map(as_written).eq(defaults().map(|table| table.name.clone()));
    let mut note = String::new();
    for element in elements() {
        let name = as_written(element);
        let _ = writeln!(note, "{name}");
        if !element.is("tristrips") && usual.get(&name).is_none_or(|usual| **usual != element.properties) {
            is_default = false;
            element.properties.iter().for_each(|property| _ = writeln!(note, "{property}"));
        }
    }
    (!is_default).then(|| Metadata::new(names::PLY_LAYOUT, note.trim_end_matches('\n')))
}

fn parse(note: &[u8]) -> Option<Vec<Declaration>> {
    let mut elements = Vec::new();
    for line in note.split(|&byte| byte == b'\n').filter(|line| !line.is_empty()) {
        if line.contains(&b' ') {
            let element: &mut Declaration = elements.last_mut()?;
            element.properties.push(Property::parse(line).ok()?);
        } else {
            elements.push(Declaration {
                name: crate::io::text::decode(line),
                count: 0,
                properties: Vec::new(),
            });
        }
    }
    Some(elements)
}

/// Gives `tables` the order, names and types of the mesh's note. What the note lacks goes last, and what
/// the mesh lacks is skipped, so a mesh may have changed since it was read.
pub fn apply<'a>(mesh: &Mesh, mut tables: Vec<Table<'a>>) -> Vec<Table<'a>> {
    let note = mesh.metadata.iter().find(|entry| entry.key == names::PLY_LAYOUT);
    let noted = note.and_then(|note| parse(&note.value)).unwrap_or_default();
    let mut finder = Finder::new(tables.iter().map(|table| table.declaration.name.to_ascii_lowercase()));
    let mut ranks = vec![usize::MAX; tables.len()];
    for (rank, element) in noted.iter().enumerate() {
        if let Some(at) = finder.take(&element.name.to_ascii_lowercase()) {
            ranks[at] = rank;
            tables[at].is_optional = false;
            tables[at].declaration.name.clone_from(&element.name);
            apply_properties(&mut tables[at], element);
        }
    }
    sorted(tables, &ranks)
}

fn apply_properties(table: &mut Table, noted: &Declaration) {
    let properties = &mut table.declaration.properties;
    let mut finder = Finder::new(properties.iter().map(|property| property.name.clone()));
    let mut ranks = vec![usize::MAX; properties.len()];
    for slot in slots(noted) {
        for (lane, &rank) in slot.members.iter().enumerate() {
            let property = &noted.properties[rank];
            let found = finder.take(slot.default_name(lane, property));
            if let Some(at) = found.filter(|&at| properties[at].length.is_some() == property.length.is_some())
            {
                ranks[at] = rank;
                properties[at] = property.clone();
            }
        }
    }
    *properties = sorted(std::mem::take(properties), &ranks);
    table.columns = sorted(std::mem::take(&mut table.columns), &ranks);
}

fn sorted<T>(items: Vec<T>, ranks: &[usize]) -> Vec<T> {
    let mut ranked: Vec<_> = ranks.iter().zip(items).collect();
    ranked.sort_by_key(|&(rank, _)| rank);
    ranked.into_iter().map(|(_, item)| item).collect()
}

/// Hands out the places of each name, first to last.
struct Finder(HashMap<String, VecDeque<usize>>);

impl Finder {
    fn new(names: impl Iterator<Item = String>) -> Self {
        let mut places = HashMap::<_, VecDeque<_>>::new();
        names.enumerate().for_each(|(at, name)| places.entry(name).or_default().push_back(at));
        Self(places)
    }

    fn take(&mut self, name: &str) -> Option<usize> {
        self.0.get_mut(name)?.pop_front()
    }
}
