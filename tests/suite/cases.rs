//! The files of `testdata/cases`, each of a kind that breaks other tools, against `expected.tsv`.

use meshz::{Attribute, Domain, Format, Layout, Mesh, Place, Positions, Role, Values};

use crate::same_mesh::{compress, decompress, lossless};
use crate::spelling::{numbers, rewritten, to_bytes};
use crate::support::testdata;

fn load(name: &str) -> meshz::Result<Mesh> {
    meshz::read_file(testdata("cases").join(name)).map(|loaded| {
        assert_eq!(loaded.warnings, [], "{name}");
        loaded.mesh
    })
}

/// The mesh as it is read, after writing, and after compression.
fn forms(name: &str) -> [Mesh; 3] {
    let mesh = load(name).unwrap();
    let mut options = lossless();
    options.keep_order = true;
    [rewritten(&mesh), rewritten(&decompress(&compress(&mesh, &options))), mesh]
}

/// Twice the area vector of each triangle that an STL of the mesh has.
fn triangle_normals(mesh: &Mesh) -> Vec<[f64; 3]> {
    let text = to_bytes(mesh, Format::Stl, meshz::Encoding::Text).0;
    let split = meshz::read(&text).unwrap().mesh;
    let normal = |face: &[u32]| {
        let [a, b, c] = [0, 1, 2].map(|corner| glam::DVec3::from(split.positions.get(face[corner] as usize)));
        (b - a).cross(c - a).to_array()
    };
    split.faces.iter().map(normal).collect()
}

fn names(label: &Attribute) -> Vec<&str> {
    let (Values::Text(table), Layout::Indexed(rows)) = (&label.values, &label.layout) else {
        panic!("no label")
    };
    rows.iter().map(|&row| &table[row as usize][..]).collect()
}

#[test]
fn every_row_has_its_counts_box_and_area() {
    let table = std::fs::read_to_string(testdata("cases/expected.tsv")).unwrap();
    let rows: Vec<Vec<&str>> = table.lines().skip(1).map(|line| line.split('\t').collect()).collect();
    assert_eq!(rows.len() + 1, std::fs::read_dir(testdata("cases")).unwrap().count());
    for row in rows {
        let name = row[0];
        if row[1] == "error" {
            assert!(load(name).unwrap_err().to_string().contains(name));
            continue;
        }
        for mesh in forms(name) {
            assert_eq!(
                [mesh.positions.len(), mesh.faces.triangle_count()].map(|count| count.to_string()),
                row[1..3],
                "{name}"
            );
            let corner =
                |text: &str| text.split(',').map(|number| number.parse().unwrap()).collect::<Vec<f64>>();
            let bounds = mesh.positions.bounds();
            assert_eq!(
                [bounds.min.to_vec(), bounds.max.to_vec()],
                [corner(row[3]), corner(row[4])],
                "{name}"
            );
            let area: f64 = triangle_normals(&mesh)
                .into_iter()
                .map(|normal| glam::DVec3::from(normal).length() / 2.0)
                .sum();
            let expected: f64 = row[5].parse().unwrap();
            assert!((area - expected).abs() <= 1e-6 * (1.0 + expected), "{name}: {area}");
        }
    }
}

#[test]
fn broken_files_name_the_place_and_the_cause() {
    for (name, place, cause) in [
        ("ply-ascii-last-row-short.ply", Place::Line(14), "ends early: vertex 4 of 4 has no value for blue"),
        ("obj-index-past-last-vertex.obj", Place::Line(8), "face uses vertex 5, but the file has 4"),
        ("obj-decimal-comma.obj", Place::Line(1), "comma as its decimal separator"),
        ("stl-binary-count-below-size.stl", Place::Byte(80), "count says 4, but the file holds 8"),
    ] {
        let error = load(name).unwrap_err();
        assert_eq!(error.place(), Some(place), "{error}");
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn values_are_kept() {
    let starts = |name, attribute, domain, width, first: &[f64]| {
        for mesh in forms(name) {
            let found = mesh.attribute(attribute).unwrap();
            assert_eq!((found.domain, found.width, found.row_count()), (domain, width, 4), "{name}");
            assert_eq!(
                format!("{:?}", &numbers(&mesh, attribute)[..first.len()]),
                format!("{first:?}"),
                "{name}"
            );
        }
    };
    starts("ply-custom-vertex-property.ply", "thickness", Domain::Vertex, 1, &[0.5, 1.5, 2.5, 3.5]);
    starts("ply-ascii-nan-in-property.ply", "score", Domain::Vertex, 1, &[0.5, f64::NAN, 0.25, 1.0]);
    starts(
        "stl-binary-color-in-attribute.stl",
        "attribute_word",
        Domain::Face,
        1,
        &[31.0, 992.0, 31744.0, 16912.0],
    );
    starts("off-coff-vertex-colors.off", "color", Domain::Vertex, 4, &[250.0, 10.0, 20.0, 255.0]);
    starts("off-face-colors-plain-magic.off", "color", Domain::Face, 3, &[250.0, 10.0, 20.0]);
    for mesh in forms("obj-vertex-colors.obj") {
        assert_eq!(numbers(&mesh, "color")[9..], [0.5, 0.25, 0.75]);
    }
    for mesh in forms("ply-points-vertex-list-zero-faces.ply") {
        let lengths: Vec<_> =
            (0..8).map(|vertex| mesh.attribute("cameras").unwrap().places(vertex).len()).collect();
        assert_eq!(lengths, [0, 1, 2, 0, 1, 2, 0, 1]);
    }
    for mesh in forms("obj-georeferenced-utm.obj") {
        assert!(matches!(mesh.positions, Positions::F64(_)));
        assert_eq!(
            mesh.positions
                .iter()
                .map(|point| point.map(f64::to_bits))
                .collect::<std::collections::HashSet<_>>()
                .len(),
            8
        );
    }
}

#[test]
fn faces_are_kept() {
    for mesh in forms("ply-binary-quads-and-20gons.ply") {
        let count = |corners| mesh.faces.iter().filter(|face| face.len() == corners).count();
        assert_eq!((mesh.faces.len(), count(4), count(20)), (22, 20, 2));
    }
    for mesh in forms("ply-binary-tristrips-restart.ply") {
        assert!(triangle_normals(&mesh).iter().all(|normal| normal[2] > 0.0));
    }
    for mesh in forms("ply-nonmanifold-shared-vertex.ply") {
        assert_eq!(
            meshz::validate(&mesh, &Default::default())
                .unwrap()
                .count(meshz::ProblemKind::NonmanifoldVertices),
            1
        );
    }
    for mesh in forms("obj-faces-with-and-without-uv.obj") {
        let texcoords = mesh.attribute("texcoord").unwrap();
        assert_eq!(texcoords.role, Role::TexCoord);
        assert_eq!(
            texcoords.layout,
            Layout::Indexed([&[0, 2, 1, 0, 1, 3][..], &[Layout::NO_ROW; 6]].concat())
        );
    }
}

#[test]
fn names_are_kept() {
    for mesh in forms("obj-mtllib-name-with-spaces.obj") {
        assert_eq!(mesh.referenced_files(), ["garden shed v2.mtl"]);
        assert_eq!(mesh.materials(), ["wall", "roof"]);
        assert_eq!(
            names(mesh.attribute("material").unwrap()),
            ["wall", "wall", "wall", "wall", "roof", "roof"]
        );
    }
    for mesh in forms("stl-ascii-two-solids.stl") {
        assert_eq!(names(mesh.attribute("solid").unwrap()), [["left"; 4], ["right"; 4]].concat());
        let report = meshz::validate(&mesh, &Default::default()).unwrap();
        assert!(report.closed && report.components.len() == 2);
    }
}
