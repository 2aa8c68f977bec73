//! Which properties of an element belong together, and what they mean.

use super::header::{Declaration, Property};
use crate::io::cells::is_float;
use crate::io::collect::Lengths;
use crate::mesh::names;

use crate::mesh::{Role, Values};

/// Properties that make one attribute. The first spelling is the one written by default.
pub struct Family {
    pub name: &'static str,
    pub role: Role,
    /// A colour may lack its last property.
    least_width: usize,
    spellings: &'static [&'static [&'static str]],
}

pub const AXES: [&str; 3] = ["x", "y", "z"];

pub const FAMILIES: [Family; 3] = [
    Family {
        name: names::NORMAL,
        role: Role::Normal,
        least_width: 3,
        spellings: &[&["nx", "ny", "nz"], &["normal_x", "normal_y", "normal_z"]],
    },
    Family {
        name: names::TEXCOORD,
        role: Role::TexCoord,
        least_width: 2,
        spellings: &[&["s", "t"], &["u", "v"], &["texture_u", "texture_v"], &["texture_s", "texture_t"]],
    },
    Family {
        name: names::COLOR,
        role: Role::Color,
        least_width: 3,
        spellings: &[
            &["red", "green", "blue", "alpha"],
            &["diffuse_red", "diffuse_green", "diffuse_blue", "diffuse_alpha"],
            &["r", "g", "b", "a"],
        ],
    },
];

impl Family {
    /// The default names of an attribute of this width, if it can belong to the family.
    pub fn lanes(&self, width: usize) -> Option<&'static [&'static str]> {
        self.spellings[0].get(..width).filter(|_| width >= self.least_width)
    }
}

#[derive(Clone, Copy)]
pub enum Meaning {
    /// All three coordinates, which are floats of one type.
    Position,
    /// One coordinate.
    Axis(usize),
    /// The vertices of a face or a strip.
    Indices,
    Member(&'static Family),
    Other,
}

/// One or more properties of one type.
pub struct Slot {
    pub meaning: Meaning,
    /// The numbers of the properties, in the order of the attribute's lanes.
    pub members: Vec<usize>,
}

/// What was read for one slot. The numbers of a row stand in the file's order.
pub struct Contents {
    pub values: Values,
    pub lengths: Lengths,
}

impl Slot {
    /// The name that the writer would give to a member by default.
    pub fn default_name<'a>(&self, lane: usize, property: &'a Property) -> &'a str {
        match self.meaning {
            Meaning::Position => AXES[lane],
            Meaning::Axis(axis) => AXES[axis],
            Meaning::Indices => names::VERTEX_INDICES,
            Meaning::Member(family) => family.spellings[0][lane],
            Meaning::Other => &property.name,
        }
    }
}

/// The slots of `element`, in the order of their first properties.
pub fn slots(element: &Declaration) -> Vec<Slot> {
    let properties = &element.properties;
    let kind = |at: usize| properties[at].value.kind;
    let scalar = |name: &str| {
        let find = |same: fn(&str, &str) -> bool| {
            properties.iter().position(|p| p.length.is_none() && same(&p.name, name))
        };
        find(str::eq).or_else(|| find(str::eq_ignore_ascii_case))
    };
    // The longest run of `names`, from the first on, that is there with one type.
    let alike = |names: &[&str]| {
        let found: Vec<usize> = names.iter().map_while(|name| scalar(name)).collect();
        found.iter().copied().take_while(|&at| kind(at) == kind(found[0])).collect::<Vec<_>>()
    };
    let mut slots = Vec::new();
    if element.is("vertex") {
        let members = alike(&AXES);
        if members.len() == 3 && is_float(kind(members[0])) {
            slots.push(Slot { meaning: Meaning::Position, members });
        } else {
            let axis = |axis| Some(Slot { meaning: Meaning::Axis(axis), members: vec![scalar(AXES[axis])?] });
            slots.extend((0..3).filter_map(axis));
        }
    }
    if element.is("face") || element.is("tristrips") {
        let lists =
            || (0..properties.len()).filter(|&at| properties[at].length.is_some() && !is_float(kind(at)));
        let named = lists().find(|&at| properties[at].name.to_ascii_lowercase().starts_with("vertex_ind"));
        let only = lists().next().filter(|_| lists().count() == 1);
        slots.extend(named.or(only).map(|at| Slot { meaning: Meaning::Indices, members: vec![at] }));
    }
    for family in FAMILIES.iter().filter(|_| element.is("vertex") || element.is("face")) {
        let suits = |members: &Vec<usize>| {
            members.len() >= family.least_width && (family.role == Role::Color || is_float(kind(members[0])))
        };
        let members = family.spellings.iter().map(|names| alike(names)).find(suits);
        slots.extend(members.map(|members| Slot { meaning: Meaning::Member(family), members }));
    }
    let taken: Vec<usize> = slots.iter().flat_map(|slot| slot.members.clone()).collect();
    let others = (0..properties.len()).filter(|at| !taken.contains(at));
    slots.extend(others.map(|at| Slot { meaning: Meaning::Other, members: vec![at] }));
    slots.sort_by_key(|slot| slot.members.iter().copied().min());
    slots
}

/// The number of each property's slot.
pub fn slot_of_each(slots: &[Slot]) -> Vec<usize> {
    let mut slot_of = vec![0; slots.iter().map(|slot| slot.members.len()).sum()];
    for (number, slot) in slots.iter().enumerate() {
        slot.members.iter().for_each(|&member| slot_of[member] = number);
    }
    slot_of
}

/// The lowest index that the element's lists of vertices may hold: in a strip, -1 begins a new one.
pub fn lowest_index(element: &Declaration) -> i128 {
    if element.is("tristrips") { -1 } else { 0 }
}
