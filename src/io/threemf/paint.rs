//! Colours and materials: from the properties of a 3MF's triangles to attributes, and back.

use std::hash::Hash;

use foldhash::HashMap;

use crate::io::cells::{Cells, is_float};
use crate::io::convert::{as_label, fractional_colors, is_plain, row_of, rows_on_vertices};
use crate::io::report::Report;
use crate::io::{Warning, names};
use crate::mesh::{Attribute, Domain, Layout, Mesh, NONE, Role};

/// For what must have a colour in a 3MF, and has none in the mesh.
const GREY: [u8; 4] = [200, 200, 200, 255];

/// A base material, or without a name a member of a colour group.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Swatch {
    pub color: [u8; 4],
    pub material: Option<String>,
}

impl Swatch {
    pub fn parse_color(text: &str) -> Option<[u8; 4]> {
        let digits = text
            .trim()
            .strip_prefix('#')
            .filter(|digits| digits.bytes().all(|digit| digit.is_ascii_hexdigit()))?;
        let number = u32::from_str_radix(digits, 16).ok()?;
        [(6, number << 8 | 0xff), (8, number)]
            .into_iter()
            .find(|form| form.0 == digits.len())
            .map(|form| form.1.to_be_bytes())
    }
}

/// Distinct values, numbered as they come.
pub(super) struct Distinct<T> {
    pub values: Vec<T>,
    numbers: HashMap<T, u32>,
}

pub(super) type Palette = Distinct<Swatch>;

impl<T: Clone + Eq + Hash> Distinct<T> {
    pub fn new() -> Self {
        Self { values: Vec::new(), numbers: HashMap::default() }
    }

    pub fn number(&self, value: &T) -> Option<u32> {
        self.numbers.get(value).copied()
    }

    pub fn add(&mut self, value: T) -> u32 {
        *self.numbers.entry(value).or_insert_with_key(|value| {
            self.values.push(value.clone());
            self.values.len() as u32 - 1
        })
    }
}

/// Gives `mesh` the `paints` of its triangles. Colours go on faces if they can, and else on vertices or corners.
pub(super) fn add_attributes(mesh: &mut Mesh, paints: &[[u32; 3]], palette: &Palette) {
    let (mut colors, mut materials) = (Distinct::new(), Distinct::new());
    let mut rows_of_paints = vec![None; palette.values.len()];
    let mut rows_of = |paint: u32| {
        let Some(Swatch { color, material }) = palette.values.get(paint as usize) else {
            return (NONE, NONE);
        };
        let add = || (colors.add(*color), material.clone().map_or(NONE, |name| materials.add(name)));
        *rows_of_paints[paint as usize].get_or_insert_with(add)
    };
    let on_corners: Vec<[u32; 3]> =
        paints.iter().map(|paints| paints.map(|paint| rows_of(paint).0)).collect();
    let material_rows = paints.iter().map(|paints| rows_of(paints[0]).1).collect();
    if colors.values.is_empty() {
        return;
    }
    let width = if colors.values.iter().all(|color| color[3] == 255) { 3 } else { 4 };
    let table: Vec<u8> = colors.values.iter().flat_map(|color| &color[..width]).copied().collect();
    let indexed = |domain, rows| {
        Attribute::new(names::COLOR, domain, width, table.clone())
            .with_role(Role::Color)
            .with_layout(Layout::Indexed(rows))
    };
    let attribute = if on_corners.iter().all(|&[a, b, c]| a == b && b == c) {
        indexed(Domain::Face, on_corners.iter().map(|rows| rows[0]).collect())
    } else {
        let corners = indexed(Domain::Corner, on_corners.into_flattened());
        match rows_on_vertices(mesh, &corners).filter(|rows| !rows.contains(&NONE)) {
            Some(rows) => Attribute {
                domain: Domain::Vertex,
                ..corners.with_data(corners.values.clone(), Layout::Direct).gather(&rows)
            },
            None => corners,
        }
    };
    mesh.attributes.push(attribute);
    if !materials.values.is_empty() {
        let labels = Attribute::new(names::MATERIAL, Domain::Face, 1, materials.values);
        mesh.attributes.push(labels.with_layout(Layout::Indexed(material_rows)));
    }
}

/// The property of one triangle that is written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Coat {
    Bare,
    Material(u32),
    Colors([u32; 3]),
}

/// The properties that are written.
pub(super) struct Coats<'a> {
    /// Empty if all are bare.
    pub of_triangles: Vec<Coat>,
    pub materials: Distinct<(&'a str, [u8; 4])>,
    pub colors: Distinct<[u8; 4]>,
}

impl<'a> Coats<'a> {
    /// `triangles` has the face and the corners of each.
    pub fn new(report: &mut Report<'a>, triangles: &[(u32, [u32; 3])]) -> Self {
        let mut coats =
            Self { of_triangles: Vec::new(), materials: Distinct::new(), colors: Distinct::new() };
        let colors = report
            .take(|found| is_plain(found, Role::Color, &[Domain::Vertex, Domain::Corner, Domain::Face]));
        let materials = report.take(|found| is_face_label(found, names::MATERIAL)).and_then(as_label);
        if colors.is_none() && materials.is_none() {
            return coats;
        }
        let (table, mut are_names_lost) =
            (colors.map(|colors| color_table(report, colors)).unwrap_or_default(), false);
        for &(face, corners) in triangles {
            let color_at = |corner: u32| {
                let item = match colors?.domain {
                    Domain::Vertex => report.mesh.faces.indices()[corner as usize],
                    Domain::Corner => corner,
                    _ => face,
                };
                table.get(row_of(colors?, item as usize) as usize).copied()
            };
            let name = materials.as_ref().and_then(|(names, rows)| names.get(rows[face as usize] as usize));
            coats.of_triangles.push(match (name, corners.map(color_at)) {
                (Some(name), [a, b, c]) if a == b && b == c => {
                    Coat::Material(coats.materials.add((name, a.unwrap_or(GREY))))
                }
                (None, [None, None, None]) => Coat::Bare,
                (_, colors) => {
                    are_names_lost |= name.is_some();
                    Coat::Colors(colors.map(|color| coats.colors.add(color.unwrap_or(GREY))))
                }
            });
        }
        if are_names_lost {
            report.drop("the materials of faces whose corners differ in colour");
        }
        coats
    }

    /// In a 3MF, either all triangles of an object have a property or none has.
    pub fn cover_all_or_none(&mut self, triangles: &[u32], report: &mut Report) {
        let is_bare =
            |triangle: &u32| self.of_triangles.get(*triangle as usize).is_none_or(|&coat| coat == Coat::Bare);
        let bare: Vec<u32> = triangles.iter().copied().filter(is_bare).collect();
        if !bare.is_empty() && bare.len() < triangles.len() {
            let grey = Coat::Colors([self.colors.add(GREY); 3]);
            bare.into_iter().for_each(|triangle| self.of_triangles[triangle as usize] = grey);
            report.warn(Warning::rounded(
                "faces without a colour are written grey where others of their object have one",
            ));
        }
    }
}

pub(super) fn is_face_label(attribute: &Attribute, name: &str) -> bool {
    attribute.name == name && attribute.domain == Domain::Face && as_label(attribute).is_some()
}

/// The rows of `colors` as bytes. Floats above 1 are taken for bytes already.
fn color_table(report: &mut Report, colors: &Attribute) -> Vec<[u8; 4]> {
    let (own, fractions) = (Cells::of(&colors.values), fractional_colors(colors));
    let scale = if is_float(own.kind) && own.numbers().any(|number| number > 2.0) { 1.0 } else { 255.0 };
    let levels: Vec<f64> = Cells::of(&fractions.values).numbers().map(|number| number * scale).collect();
    let byte = |level: f64| level.round() as u8;
    if !levels.iter().all(|&level| (f64::from(byte(level)) - level).abs() < 1e-3) {
        report.warn(Warning::rounded("colours are rounded to 8 bits, which is all that 3MF has"));
    }
    levels
        .chunks(colors.width)
        .map(|row| [0, 1, 2, 3].map(|channel| row.get(channel).map_or(255, |&level| byte(level))))
        .collect()
}
