//! Other people's files against their index, and those and our own against readers that are not ours.

use std::path::{Path, PathBuf};

use meshz::{Attribute, Domain, Encoding, Format, Layout, Mesh, Role};
use ply_rs_bw::parser::Parser;
use ply_rs_bw::ply::{DefaultElement, Property};

use crate::shapes::{self, Random};
use crate::spelling::{parse, to_bytes};
use crate::support::corpus;

/// Each file in the index of `folder`, with its triangles if the index has them.
fn indexed(folder: &Path) -> Vec<(PathBuf, Option<usize>)> {
    let index = std::fs::read_to_string(folder.join("index.tsv")).unwrap();
    let mut rows = index.lines().map(|line| line.split('\t').collect::<Vec<_>>());
    let head = rows.next().unwrap();
    let [path, triangles] =
        ["path", "triangles"].map(|name| head.iter().position(|column| *column == name).unwrap());
    rows.filter(|row| !row[path].ends_with(".mtl"))
        .map(|row| (folder.join(row[path]), row[triangles].parse().ok()))
        .collect()
}

/// All that tobj or ply-rs finds in the file, if it can read it.
fn seen_by_others(mesh: &Mesh, file: &[u8]) -> Option<String> {
    match mesh.origin?.format {
        // tobj mixes lines and points with the faces, whereas we write them after those.
        Format::Obj if mesh.elements.is_empty() => {
            let no_materials = |_: &Path| Ok(Default::default());
            let models = tobj::load_obj_buf(&mut &file[..], &Default::default(), no_materials).ok()?.0;
            let corners = |values: &[f32], indices: &[u32], width: usize| -> Vec<u32> {
                indices
                    .iter()
                    .flat_map(|&at| &values[width * at as usize..][..width])
                    .map(|value| value.to_bits())
                    .collect()
            };
            let all = |part: &dyn Fn(&tobj::Mesh) -> Vec<u32>| {
                models.iter().flat_map(|model| part(&model.mesh)).collect::<Vec<_>>()
            };
            let positions = all(&|mesh| corners(&mesh.positions, &mesh.indices, 3));
            let normals = all(&|mesh| corners(&mesh.normals, &mesh.normal_indices, 3));
            Some(format!(
                "{:?}",
                (positions, normals, all(&|mesh| corners(&mesh.texcoords, &mesh.texcoord_indices, 2)))
            ))
        }
        Format::Ply => {
            let ply = Parser::<DefaultElement>::new().read_ply(&mut &file[..]).ok()?;
            (!ply.payload.contains_key("tristrips"))
                .then(|| format!("{:?}", (ply.header.elements, ply.payload)))
        }
        _ => None,
    }
}

fn check(folder: &Path) {
    for (path, triangles) in indexed(folder) {
        let (file, name) = (std::fs::read(&path).unwrap(), path.display());
        let mesh = parse(&file);
        assert!(triangles.is_none_or(|triangles| triangles == mesh.faces.triangle_count()), "{name}");
        let origin = mesh.origin.unwrap();
        let (again, warnings) = to_bytes(&mesh, origin.format, origin.encoding);
        assert_eq!(warnings, [], "{name}");
        let back = parse(&again);
        assert!(
            back.positions == mesh.positions && back.faces == mesh.faces && back.metadata == mesh.metadata,
            "{name}"
        );
        // A name that labels nothing moves to the end of its table.
        let values = |mesh: &Mesh| {
            mesh.attributes
                .iter()
                .filter(|attribute| attribute.values.value_type() != meshz::ValueType::Text)
                .cloned()
                .collect::<Vec<_>>()
        };
        assert!(values(&back) == values(&mesh) && back.elements == mesh.elements, "{name}");
        if let Some(theirs) = (file.len() < 1 << 20).then(|| seen_by_others(&mesh, &file)).flatten() {
            assert!(seen_by_others(&mesh, &again) == Some(theirs), "{name}");
        }
    }
}

#[test]
#[ignore = "needs MESHZ_CORPUS"]
fn parser_tests_of_other_projects_are_read_and_written_back() {
    check(&corpus().join("../formats"));
}

#[test]
#[ignore = "needs MESHZ_CORPUS"]
fn real_meshes_are_read_and_written_back() {
    check(&corpus());
}

/// Triangles or quads with normals on their vertices, in numbers of every size.
fn generated(random: &mut Random) -> Mesh {
    let mut mesh = match random.below(2) {
        0 => shapes::any_manifold(random),
        _ => shapes::quads(7, 5, [true, false], |u, v| [u, v, 0.0]),
    };
    let count = mesh.positions.len();
    let mut number = || (random.unit() - 0.5) * 10f32.powi(random.below(17) as i32 - 8);
    mesh.positions = (0..count).map(|_| [number(), number(), number()]).collect::<Vec<_>>().into();
    let normals: Vec<f32> = (0..3 * count).map(|_| number()).collect();
    mesh.attributes = vec![Attribute::new("normal", Domain::Vertex, 3, normals).with_role(Role::Normal)];
    mesh
}

fn numbers(attribute: &Attribute, item: usize) -> impl Iterator<Item = f64> {
    attribute.places(item).map(|place| attribute.values.number(place).unwrap())
}

#[test]
fn ply_rs_finds_the_mesh_in_what_we_write() {
    let mut random = Random::new(1);
    for encoding in [Encoding::Text, Encoding::LittleEndian, Encoding::BigEndian].repeat(4) {
        let mut mesh = generated(&mut random);
        let colors: Vec<u8> = (0..3 * mesh.positions.len()).map(|_| random.next() as u8).collect();
        mesh.attributes.push(Attribute::new("color", Domain::Vertex, 3, colors).with_role(Role::Color));
        let file = to_bytes(&mesh, Format::Ply, encoding).0;
        let found = Parser::<DefaultElement>::new().read_ply(&mut &file[..]).unwrap().payload;
        assert_eq!((found["vertex"].len(), found["face"].len()), (mesh.positions.len(), mesh.faces.len()));
        for (vertex, row) in found["vertex"].iter().enumerate() {
            let theirs =
                ["x", "y", "z", "nx", "ny", "nz", "red", "green", "blue"].map(|name| match row[name] {
                    Property::Float(number) => f64::from(number),
                    Property::UChar(number) => f64::from(number),
                    ref other => panic!("{name} is {other:?}"),
                });
            let ours = mesh.attributes.iter().flat_map(|attribute| numbers(attribute, vertex));
            assert!(mesh.positions.get(vertex).into_iter().chain(ours).eq(theirs), "{encoding:?}: {row:?}");
        }
        for (row, face) in found["face"].iter().zip(mesh.faces.iter()) {
            assert_eq!(row["vertex_indices"], Property::ListInt(face.iter().map(|&at| at as i32).collect()));
        }
    }
}

#[test]
fn tobj_finds_the_mesh_in_what_we_write() {
    let mut random = Random::new(2);
    for _ in 0..12 {
        let mut mesh = generated(&mut random);
        let uvs: Vec<f32> = (0..2 * 20).map(|_| random.unit()).collect();
        let rows = Layout::Indexed(mesh.faces.indices().iter().map(|_| random.below(20) as u32).collect());
        mesh.attributes.push(
            Attribute::new("texcoord", Domain::Corner, 2, uvs).with_role(Role::TexCoord).with_layout(rows),
        );
        let file = to_bytes(&mesh, Format::Obj, Encoding::Text).0;
        let models =
            tobj::load_obj_buf(&mut &file[..], &Default::default(), |_| Ok(Default::default())).unwrap().0;
        let [tobj::Model { mesh: found, .. }] = &models[..] else { panic!("{} models", models.len()) };
        assert_eq!(found.indices.len(), mesh.faces.indices().len());
        assert!(found.face_arities.iter().zip(mesh.faces.iter()).all(|(&n, face)| n as usize == face.len()));
        for (corner, &vertex) in mesh.faces.indices().iter().enumerate() {
            let tables = [
                (&found.positions, &found.indices, 3),
                (&found.normals, &found.normal_indices, 3),
                (&found.texcoords, &found.texcoord_indices, 2),
            ];
            let theirs =
                tables.map(|(values, rows, width)| &values[width * rows[corner] as usize..][..width]);
            let ours =
                numbers(&mesh.attributes[0], vertex as usize).chain(numbers(&mesh.attributes[1], corner));
            let ours = mesh.positions.get(vertex as usize).into_iter().chain(ours);
            assert!(ours.eq(theirs.concat().into_iter().map(f64::from)), "corner {corner}");
        }
    }
}
