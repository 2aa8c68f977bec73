//! A mesh as a scene of one node, with a primitive for each material.

use serde_json::{Value, json};

use super::materials::Wardrobe;
use super::vertex_data::add_vertex_data;
use crate::buffers::Buffers;
use crate::error::Result;
use crate::io::Warning;
use crate::mesh::{Attribute, Domain, Element, Layout, Mesh, NONE, Role, Values, names};
use crate::scene::Scene;
use crate::scene::primitive::{POINTS, TRIANGLES};

const LINES: usize = 1;
/// The face property in which a PLY says which of its textures a face has.
const TEXTURE_NUMBER: &str = "texnumber";

impl Scene {
    /// A scene that shows `mesh`: with its colours and normals, and the materials and textures of an OBJ or a PLY.
    ///
    /// `fetch` gives the contents of a file by its path from the mesh's folder. If it fails, the scene goes
    /// without that file. [`Scene::warnings`] names all that is left out.
    ///
    /// # Errors
    /// Those of [`Buffers::new`].
    pub fn from_mesh(mesh: &Mesh, mut fetch: impl FnMut(&str) -> Result<Vec<u8>>) -> Result<Self> {
        mesh.check()?;
        let mut scene =
            Self::new(json!({"asset": {"version": "2.0", "generator": "meshz"}, "scene": 0, "scenes": [{}]}));
        let mut wardrobe = Wardrobe::new(mesh, &mut fetch, &mut scene);
        let mut surface = Mesh::new(mesh.positions.clone(), mesh.faces.clone());
        surface.attributes = mesh.attributes.iter().map(|it| texture_label(it, &wardrobe.pictures)).collect();
        let mut buffers = Buffers::of_checked(surface, u32::MAX.into())?;
        if mesh.faces.as_triangles().is_none() {
            scene
                .warnings
                .push(Warning::rounded("polygons are split into triangles, as glTF holds nothing else"));
        }

        let mut left_out = std::mem::take(&mut buffers.left_out);
        let indices = std::mem::take(&mut buffers.indices).into_u32();
        let mut shapes: Vec<_> = buffers
            .groups
            .iter()
            .map(|it| (TRIANGLES, it.material.clone(), indices[it.range.clone()].to_vec()))
            .collect();
        for element in &mesh.elements {
            match shape_of(element, mesh.positions.len()) {
                Some((mode, vertices)) => shapes.push((mode, None, vertices)),
                None => left_out.push(format!("the element {:?}", element.name)),
            }
        }
        if shapes.iter().all(|shape| shape.2.is_empty()) {
            shapes = vec![(POINTS, None, (0..buffers.positions.len() as u32).collect())];
        }
        if drop_unplaced(&mut buffers, &mut shapes) {
            left_out.push("the vertices whose coordinates are not finite, and their faces".into());
        }
        shapes.retain(|shape| !shape.2.is_empty());

        if !shapes.is_empty() {
            let attributes = add_vertex_data(&mut scene, &buffers, &indices, &mut left_out);
            let mut primitives = Vec::new();
            for (mode, material, vertices) in shapes {
                let material = wardrobe.material(material.as_deref(), &buffers, &mut scene);
                let mut primitive = json!({"attributes": attributes, "mode": mode, "material": material});
                if mode != POINTS || !vertices.iter().copied().eq(0..buffers.positions.len() as u32) {
                    primitive["indices"] = scene.add_accessor(&narrowest(vertices), 1).into();
                }
                primitives.push(primitive);
            }
            scene.push("meshes", json!({"primitives": primitives}));
            let node = scene.push("nodes", json!({"mesh": 0}));
            if buffers.offset != [0.0; 3] {
                scene.json["nodes"][node]["translation"] = json!(buffers.offset);
            }
            scene.json["scenes"][0]["nodes"] = json!([node]);
        }
        let comments = mesh.metadata.iter().filter(|entry| entry.key == names::COMMENT);
        let comments: Vec<Value> =
            comments.map(|entry| String::from_utf8_lossy(&entry.value).into()).collect();
        if !comments.is_empty() {
            scene.json["asset"]["extras"] = json!({"comments": comments});
        }
        let used = [names::COMMENT, names::MATERIAL_LIBRARY, names::PLY_LAYOUT, names::CHARSET];
        let unused = mesh.metadata.iter().filter(|entry| !used.contains(&&entry.key[..]));
        left_out.extend(unused.map(|entry| format!("the metadata {:?}", entry.key)));
        if !left_out.is_empty() {
            scene
                .warnings
                .push(Warning::dropped(format!("left out, as glTF cannot hold it: {}", left_out.join(", "))));
        }
        Ok(scene)
    }
}

/// A copy of `attribute`, in which a PLY's numbers of textures have become materials named after those.
fn texture_label(attribute: &Attribute, pictures: &[String]) -> Attribute {
    if attribute.name != TEXTURE_NUMBER || attribute.domain != Domain::Face || pictures.is_empty() {
        return attribute.clone();
    }
    let faces = match &attribute.layout {
        Layout::Direct => attribute.row_count(),
        Layout::Indexed(rows) => rows.len(),
        Layout::List(starts) => starts.len() - 1,
    };
    let row = |face| {
        let number = attribute.places(face).next().and_then(|at| attribute.values.number(at));
        number
            .filter(|number| (0.0..pictures.len() as f64).contains(number))
            .map_or(NONE, |number| number as u32)
    };
    let rows = Layout::Indexed((0..faces).map(row).collect());
    Attribute::new(names::MATERIAL, Domain::Face, 1, pictures.to_vec()).with_layout(rows)
}

/// The mode and the indices that draw an element of lines, edges or points.
fn shape_of(element: &Element, vertices: usize) -> Option<(usize, Vec<u32>)> {
    let columns: Vec<_> =
        element.attributes.iter().filter(|column| column.role == Role::VertexIndex).collect();
    let row = |row| -> Vec<u32> {
        let numbers =
            columns.iter().flat_map(|column| column.places(row).filter_map(|at| column.values.number(at)));
        numbers.filter(|number| (0.0..vertices as f64).contains(number)).map(|number| number as u32).collect()
    };
    let rows = (0..element.count).map(row);
    match &element.name[..] {
        _ if columns.is_empty() => None,
        names::POINT => Some((POINTS, rows.flatten().collect())),
        names::LINE | names::EDGE => Some((
            LINES,
            rows.flat_map(|line| line.windows(2).flatten().copied().collect::<Vec<_>>()).collect(),
        )),
        _ => None,
    }
}

/// glTF allows only finite numbers. Moves other points out of sight, and tells whether there were any.
fn drop_unplaced(buffers: &mut Buffers, shapes: &mut [(usize, Option<String>, Vec<u32>)]) -> bool {
    let is_finite: Vec<bool> =
        buffers.positions.iter().map(|point| point.iter().all(|x| x.is_finite())).collect();
    if !is_finite.contains(&false) {
        return false;
    }
    for (mode, _, vertices) in shapes {
        let corners = if *mode == TRIANGLES { 3 } else { *mode + 1 };
        let kept =
            vertices.chunks(corners).filter(|own| own.iter().all(|&vertex| is_finite[vertex as usize]));
        *vertices = kept.flatten().copied().collect();
    }
    // On another point, they leave the bounding box as it is.
    let refuge = is_finite.iter().position(|&is| is).map_or([0.0; 3], |vertex| buffers.positions[vertex]);
    buffers.positions.iter_mut().zip(is_finite).filter(|(_, is)| !is).for_each(|(point, _)| *point = refuge);
    true
}

fn narrowest(indices: Vec<u32>) -> Values {
    match indices.iter().all(|&index| index < u16::MAX.into()) {
        true => Values::U16(indices.into_iter().map(|index| index as u16).collect()),
        false => indices.into(),
    }
}
