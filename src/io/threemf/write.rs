//! Writes a 3MF.

use std::collections::BTreeMap;
use std::fmt::Write as _;
use std::io::Write;

use super::paint::{Coat, Coats, is_face_label};
use super::xml::escaped;
use super::{CORE, DEFAULT_UNIT, KEY_PREFIX, MATERIALS, METADATA_KEYS, UNITS, package};
use crate::error::{Error, Result};
use crate::io::convert::as_label;
use crate::io::report::Report;
use crate::io::table::write_blocks;
use crate::io::text::print::Print;
use crate::io::{Warning, names, text};
use crate::mesh::{Mesh, NONE, Positions};
use crate::topology::triangulate::for_each_triangle;
use crate::topology::union_find::UnionFind;

/// The ids of the resources.
const MATERIAL_GROUP: u32 = 1;
const COLOR_GROUP: u32 = 2;
const FIRST_OBJECT: usize = 3;

/// A face, and three of its corners.
type FacePart = (u32, [u32; 3]);

/// What becomes one object.
#[derive(Default)]
struct ObjectPlan<'a> {
    name: Option<&'a str>,
    vertices: Vec<u32>,
    triangles: Vec<u32>,
}

pub fn write(report: &mut Report, out: &mut dyn Write) -> Result<()> {
    let mesh = report.mesh;
    if let Some(vertex) =
        mesh.positions.iter().position(|point| !point.iter().all(|number| number.is_finite()))
    {
        return Err(Error::invalid(format!("vertex {vertex} is not finite, which 3MF cannot hold")));
    }
    let triangles = triangles(report);
    if triangles.is_empty() && !mesh.positions.is_empty() {
        return Err(Error::invalid("3MF cannot hold vertices without triangles"));
    }
    let bodies = bodies(report, &triangles);
    let mut coats = Coats::new(report, &triangles);
    bodies.iter().for_each(|body| coats.cover_all_or_none(&body.triangles, report));
    let mut numbers = vec![0; mesh.positions.len()];
    for body in &bodies {
        (0..).zip(&body.vertices).for_each(|(number, &vertex)| numbers[vertex as usize] = number);
    }

    let mut is_text_changed = false;
    let head = head(report, &coats, &mut is_text_changed);
    let names: Vec<String> =
        bodies.iter().map(|body| name_attribute(body.name, &mut is_text_changed)).collect();
    let tail = tail(report, &bodies, &triangles, &mut is_text_changed);
    if is_text_changed {
        report.warn(Warning::rounded("control codes in names or comments are written as spaces"));
    }
    let writer = MeshWriter { mesh, triangles: &triangles, coats: &coats.of_triangles, numbers };
    package::write(out, &|out| {
        out.write_all(head.as_bytes())?;
        for (id, (body, name)) in (FIRST_OBJECT..).zip(bodies.iter().zip(&names)) {
            writer.object(out, id, name, body)?;
        }
        Ok(out.write_all(tail.as_bytes())?)
    })
}

fn triangles(report: &mut Report) -> Vec<FacePart> {
    let (mesh, mut triangles) = (report.mesh, Vec::with_capacity(report.mesh.faces.triangle_count()));
    for_each_triangle(mesh, |face, corners| {
        let [a, b, c] = corners.map(|corner| mesh.faces.indices()[corner]);
        triangles.extend(
            (a != b && b != c && c != a).then_some((face as u32, corners.map(|corner| corner as u32))),
        );
    });
    if mesh.faces.iter().any(|face| face.len() > 3) {
        report.warn(Warning::rounded("polygons are split into triangles, which are all that 3MF has"));
    }
    if triangles.len() < mesh.faces.triangle_count() || mesh.faces.iter().any(|face| face.len() < 3) {
        report.drop("triangles without three different vertices");
    }
    triangles
}

/// One for each name of an object. Those that share a vertex are one, since parting them would open the surface.
fn bodies<'a>(report: &mut Report<'a>, triangles: &[FacePart]) -> Vec<ObjectPlan<'a>> {
    let mesh = report.mesh;
    let labels = [names::OBJECT, names::SOLID]
        .into_iter()
        .find_map(|name| report.take(|found| is_face_label(found, name)));
    let (names, rows) = labels.and_then(as_label).unwrap_or_default();
    // Faces without a name make one more object.
    let label = |face: u32| rows.get(face as usize).map_or(NONE, |&row| row).min(names.len() as u32);
    let (joined, mut owners) = (UnionFind::new(names.len() + 1), vec![NONE; mesh.positions.len()]);
    for &(face, corners) in triangles {
        for corner in corners {
            let owner =
                std::mem::replace(&mut owners[mesh.faces.indices()[corner as usize] as usize], label(face));
            if owner != NONE && owner != label(face) {
                joined.join(owner, label(face));
                report.drop("the separate names of objects that share vertices");
            }
        }
    }
    let mut bodies: Vec<ObjectPlan> = (0..=names.len())
        .map(|row| ObjectPlan { name: names.get(row).map(String::as_str), ..ObjectPlan::default() })
        .collect();
    (0..)
        .zip(triangles)
        .for_each(|(number, &(face, _))| bodies[joined.root(label(face)) as usize].triangles.push(number));
    // A vertex that no face uses stays with the one before it.
    let mut owner = owners.iter().copied().find(|&owner| owner != NONE).unwrap_or(0);
    for (vertex, &own) in (0..).zip(&owners) {
        owner = if own == NONE { owner } else { own };
        bodies[joined.root(owner) as usize].vertices.push(vertex);
    }
    bodies.retain(|body| !body.triangles.is_empty());
    bodies
}

fn name_attribute(name: Option<&str>, is_changed: &mut bool) -> String {
    name.filter(|name| !name.is_empty())
        .map(|name| format!(" name=\"{}\"", escaped(name, is_changed)))
        .unwrap_or_default()
}

/// All before the first object.
fn head(report: &mut Report, coats: &Coats<'_>, is_changed: &mut bool) -> String {
    let named = |entry: &crate::mesh::Metadata| {
        UNITS.into_iter().find(|unit| entry.key == names::UNIT && entry.value == unit.0.as_bytes())
    };
    let unit = report.mesh.metadata.iter().find_map(named).inspect(|_| _ = report.take_metadata(names::UNIT));
    let mut head = format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<model unit=\"{}\" xmlns=\"{CORE}\"",
        unit.unwrap_or(DEFAULT_UNIT).0
    );
    head +=
        &if coats.colors.values.is_empty() { ">\n".into() } else { format!(" xmlns:m=\"{MATERIALS}\">\n") };
    for key in METADATA_KEYS {
        if let values @ [_, ..] = &report.take_metadata(key)[..] {
            let value = escaped(&text::decode(&values.join(&b'\n')), is_changed);
            _ = writeln!(head, "<metadata name=\"{}\">{value}</metadata>", &key[KEY_PREFIX.len()..]);
        }
    }
    head += "<resources>\n";
    let hex = |color: [u8; 4]| format!("#{:08X}", u32::from_be_bytes(color));
    if !coats.materials.values.is_empty() {
        _ = writeln!(head, "<basematerials id=\"{MATERIAL_GROUP}\">");
        for &(name, color) in &coats.materials.values {
            _ = writeln!(
                head,
                "<base name=\"{}\" displaycolor=\"{}\"/>",
                escaped(name, is_changed),
                hex(color)
            );
        }
        head += "</basematerials>\n";
    }
    if !coats.colors.values.is_empty() {
        _ = writeln!(head, "<m:colorgroup id=\"{COLOR_GROUP}\">");
        coats
            .colors
            .values
            .iter()
            .for_each(|&color| _ = writeln!(head, "<m:color color=\"{}\"/>", hex(color)));
        head += "</m:colorgroup>\n";
    }
    head
}

/// All after the last object. A slicer may move items but not components, so the objects of another format are
/// the components of one item, and those of a 3MF are grouped as they were.
fn tail(
    report: &mut Report,
    bodies: &[ObjectPlan<'_>],
    triangles: &[FacePart],
    is_changed: &mut bool,
) -> String {
    let is_conversion = report.is_conversion();
    let (names, rows) = report
        .take(|found| !is_conversion && is_face_label(found, names::GROUP))
        .and_then(as_label)
        .unwrap_or_default();
    let (mut items, mut item_of_group) = (Vec::<(u32, Vec<usize>)>::new(), BTreeMap::new());
    for (id, body) in (FIRST_OBJECT..).zip(bodies) {
        let group = rows.get(triangles[body.triangles[0] as usize].0 as usize).map_or(NONE, |&row| row);
        let item = if group == NONE && !is_conversion {
            items.len()
        } else {
            *item_of_group.entry(group).or_insert(items.len())
        };
        items.extend((item == items.len()).then(|| (group, Vec::new())));
        items[item].1.push(id);
    }
    let (mut tail, mut build) = (String::new(), String::new());
    for (mut id, (group, members)) in (FIRST_OBJECT + bodies.len()..).zip(items) {
        if let [only] = members[..] {
            id = only;
        } else {
            let name = name_attribute(names.get(group as usize).map(String::as_str), is_changed);
            _ = writeln!(tail, "<object id=\"{id}\"{name} type=\"model\">\n<components>");
            members.iter().for_each(|member| _ = writeln!(tail, "<component objectid=\"{member}\"/>"));
            tail += "</components>\n</object>\n";
        }
        _ = writeln!(build, "<item objectid=\"{id}\"/>");
    }
    format!("{tail}</resources>\n<build>\n{build}</build>\n</model>\n")
}

struct MeshWriter<'a> {
    mesh: &'a Mesh,
    triangles: &'a [FacePart],
    coats: &'a [Coat],
    /// The number of each vertex in its object.
    numbers: Vec<u32>,
}

impl MeshWriter<'_> {
    /// The group of a triangle's property, and the place in it for each corner.
    fn property(&self, triangle: u32) -> Option<(u32, [u32; 3])> {
        match *self.coats.get(triangle as usize)? {
            Coat::Bare => None,
            Coat::Material(index) => Some((MATERIAL_GROUP, [index; 3])),
            Coat::Colors(indices) => Some((COLOR_GROUP, indices)),
        }
    }

    fn object(&self, out: &mut dyn Write, id: usize, name: &str, body: &ObjectPlan<'_>) -> Result<()> {
        let usual = self.property(body.triangles[0]).map(|(group, indices)| (group, [indices[0]; 3]));
        let default = usual
            .map(|(group, [index, ..])| format!(" pid=\"{group}\" pindex=\"{index}\""))
            .unwrap_or_default();
        writeln!(out, "<object id=\"{id}\"{name} type=\"model\"{default}>\n<mesh>\n<vertices>")?;
        write_blocks(out, body.vertices.len(), |block| {
            let mut text = Vec::new();
            for &vertex in &body.vertices[block] {
                text.extend(b"<vertex");
                match &self.mesh.positions {
                    Positions::F32(points) => print(&["x", "y", "z"], &points[vertex as usize], &mut text),
                    Positions::F64(points) => print(&["x", "y", "z"], &points[vertex as usize], &mut text),
                }
                text.extend(b"/>\n");
            }
            text
        })?;
        out.write_all(b"</vertices>\n<triangles>\n")?;
        write_blocks(out, body.triangles.len(), |block| {
            let mut text = Vec::new();
            for &triangle in &body.triangles[block] {
                let vertices = self.triangles[triangle as usize]
                    .1
                    .map(|corner| self.mesh.faces.indices()[corner as usize]);
                text.extend(b"<triangle");
                print(&["v1", "v2", "v3"], &vertices.map(|vertex| self.numbers[vertex as usize]), &mut text);
                if let Some((group, [a, b, c])) = self.property(triangle).filter(|&own| Some(own) != usual) {
                    print(
                        &["pid", "p1", "p2", "p3"],
                        &[group, a, b, c][..if a == b && b == c { 2 } else { 4 }],
                        &mut text,
                    );
                }
                text.extend(b"/>\n");
            }
            text
        })?;
        Ok(out.write_all(b"</triangles>\n</mesh>\n</object>\n")?)
    }
}

fn print(names: &[&str], numbers: &[impl Print], text: &mut Vec<u8>) {
    for (name, number) in names.iter().zip(numbers) {
        text.extend([b" ", name.as_bytes(), b"=\""].into_iter().flatten());
        number.print(text);
        text.push(b'"');
    }
}
