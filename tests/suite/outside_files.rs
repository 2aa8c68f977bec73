//! Other people's files, against their index and against readers that are not ours. Needs `MESHZ_CORPUS`.

use std::path::{Path, PathBuf};

use meshz::{Format, Mesh};
use ply_rs_bw::parser::Parser;
use ply_rs_bw::ply::DefaultElement;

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
fn parser_tests_of_other_projects_are_read_and_written_back() {
    corpus().inspect(|corpus| check(&corpus.join("../formats")));
}

#[test]
fn real_meshes_are_read_and_written_back() {
    corpus().inspect(|corpus| check(corpus));
}
