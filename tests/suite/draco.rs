//! Draco's `.drc`, read and written.

use meshz::{Attribute, Domain, Format, Mesh, Metadata, Role, WriteOptions};

use crate::shapes::{self, Random};
use crate::support::{Scratch, TETRAHEDRON, corpus, geometry};

pub fn to_drc(mesh: &Mesh) -> (Vec<u8>, Vec<String>) {
    let mut file = Vec::new();
    let written = meshz::write(mesh, &mut file, &WriteOptions::new(Format::Drc)).unwrap();
    (file, written.warnings.iter().map(ToString::to_string).collect())
}

#[test]
fn dirty_meshes_and_clouds_keep_every_vertex_and_face() {
    let clouds = [Mesh::default(), Mesh::new(vec![[1f32, 2.0, 3.0]; 2], meshz::Faces::new())];
    let soups = (0..60).map(|seed| shapes::soup(&mut Random::new(seed), false));
    for mesh in soups.chain(clouds).chain([shapes::torus(9, 7)]) {
        let (file, warnings) = to_drc(&mesh);
        let back = meshz::read(&file).unwrap().mesh;
        assert_eq!(
            (back.positions.len(), geometry(&back), warnings),
            (mesh.positions.len(), geometry(&mesh), vec![])
        );
    }
}

#[test]
fn attributes_keep_their_names_roles_and_values() {
    let mut mesh = shapes::torus(6, 5);
    let coordinates: Vec<f32> = mesh.positions.iter().flatten().map(|x| x as f32).collect();
    mesh = mesh.with_normals(coordinates).unwrap().with_colors((0..90u8).collect::<Vec<_>>()).unwrap();
    mesh.attributes.push(Attribute::new("id", Domain::Vertex, 1, (0..30u32).collect::<Vec<_>>()));
    mesh.attributes.push(Attribute::new("wide", Domain::Vertex, 2, [i32::MIN, i32::MAX].repeat(30)));
    mesh.attributes.push(Attribute::new("high", Domain::Vertex, 1, vec![u32::MAX; 30]));
    mesh.metadata.push(Metadata::new("drc.author", "A"));
    let back = meshz::read(&to_drc(&mesh).0).unwrap().mesh;
    assert_eq!(back.metadata, mesh.metadata);
    for (new, old) in back.attributes.iter().zip(&mesh.attributes) {
        assert_eq!((&new.name, new.role, new.width), (&old.name, old.role, old.width));
        for vertex in 0..30 {
            let id = back.attribute("id").unwrap().values.number(vertex).unwrap() as usize;
            let row =
                |of: &Attribute, vertex| of.places(vertex).map(|at| of.values.number(at)).collect::<Vec<_>>();
            assert_eq!(
                (back.positions.get(vertex), row(new, vertex)),
                (mesh.positions.get(id), row(old, id))
            );
        }
    }
    assert_eq!(back.attributes.len(), 5);
}

#[test]
fn an_obj_keeps_its_materials_and_is_told_what_changed() {
    let obj = "mtllib a.mtl\nv 0 0 0\nv 1 0 0\nv 1 1.000000001 0\nv 0 1 0\nvt 0 0\nvt 1 1\ng lid\n\
        usemtl oak\nf 1/1 2/1 3/1 4/1\nusemtl ash\nf 1/2 4/2 2/2\n";
    let (file, warnings) = to_drc(&meshz::read(obj.as_bytes()).unwrap().mesh);
    assert_eq!(warnings.len(), 3);
    for (warning, word) in warnings.iter().zip(["doubles", "polygons", "\"group\""]) {
        assert!(warning.contains(word), "{warning}");
    }
    let back = meshz::read(&file).unwrap();
    assert_eq!((back.mesh.referenced_files(), back.warnings), (vec!["a.mtl".to_owned()], vec![]));
    let buffers = meshz::Buffers::new(back.mesh).unwrap();
    let ash = buffers.groups.iter().find(|group| group.material.as_deref() == Some("ash")).unwrap();
    let corner = buffers.indices.clone().into_u32()[ash.range.start] as usize;
    assert_eq!((ash.range.len(), buffers.texcoords().unwrap()[corner]), (3, [1.0; 2]));
    assert_eq!(buffers.attribute(Role::Other), None);
}

#[test]
fn a_cut_or_changed_file_gives_an_error_or_a_sound_mesh() {
    let (file, _) = to_drc(&shapes::torus(4, 3).with_colors((0..36u8).collect::<Vec<_>>()).unwrap());
    for at in 5..file.len() {
        let error = meshz::read(&file[..at]).unwrap_err().to_string();
        assert!(error.starts_with("the Draco data") && error.contains("at its byte"), "{error}");
        for change in [1, 0x80, 0xff] {
            let mut changed = file.clone();
            changed[at] ^= change;
            meshz::read(&changed).iter().for_each(|loaded| loaded.mesh.check().unwrap());
        }
    }
}

#[test]
fn the_commands_take_and_make_drc() {
    let scratch = Scratch::new();
    scratch.write("a.obj", TETRAHEDRON);
    scratch.run("convert a.obj -o a.drc").succeeds();
    scratch.run("compress a.drc --lossless").succeeds();
    let back = scratch.run("decompress a.drc.meshz -o -").succeeds().stdout;
    assert!(back.starts_with(b"DRACO"));
    assert_eq!(geometry(&meshz::read(&back).unwrap().mesh), geometry(&scratch.load("a.obj")));
    scratch.run("convert a.obj -o b.drc --ascii").fails("DRC is written as little-endian binary only");
}

#[test]
#[ignore = "needs MESHZ_CORPUS"]
fn outside_files_have_the_points_and_faces_that_draco_finds() {
    let folder = corpus().join("../drc");
    for row in std::fs::read_to_string(folder.join("index.tsv")).unwrap().lines().skip(1) {
        let row: Vec<&str> = row.split('\t').collect();
        let mesh = meshz::read_file(folder.join(row[0])).unwrap().mesh;
        assert_eq!(
            [mesh.positions.len(), mesh.faces.len()].map(|count| count.to_string()),
            row[13..15],
            "{}",
            row[0]
        );
    }
}
