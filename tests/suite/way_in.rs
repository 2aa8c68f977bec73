//! A mesh from flat slices, and from the types of other crates.

use meshz::{Mesh, Positions, Result, Role};

const SQUARE: [f64; 12] = [0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 1.0, 1.0, 0.0, 0.0, 1.0, 0.0];

#[test]
fn slices_of_any_type_make_triangles_and_polygons() {
    let mesh = Mesh::from_slices(&SQUARE, &[0i64, 1, 2, 0, 2, 3]).unwrap();
    assert!(matches!(mesh.positions, Positions::F64(_)));
    assert_eq!(mesh.faces.as_triangles().unwrap(), [[0, 1, 2], [0, 2, 3]]);
    assert_eq!(Mesh::from_polygon_slices(&SQUARE, &[0u8, 1, 2, 0, 2, 3], &[3, 3]).unwrap(), mesh);
    assert_eq!(
        Mesh::from_polygon_slices(&SQUARE, &[0usize, 1, 2, 3], &[4]).unwrap().faces.get(0),
        [0, 1, 2, 3]
    );

    let mesh = mesh.with_normals(&SQUARE[..]).unwrap().with_colors(vec![0u8; 12]).unwrap();
    let mesh = mesh.with_colors(vec![0u8; 16]).unwrap().with_texcoords(&SQUARE[..8]).unwrap();
    let found: Vec<_> = mesh.attributes.iter().map(|each| (&each.name[..], each.role, each.width)).collect();
    assert_eq!(
        found,
        [("normal", Role::Normal, 3), ("color", Role::Color, 4), ("texcoord", Role::TexCoord, 2)]
    );
}

#[test]
fn slices_that_do_not_fit_are_refused_with_the_cause() {
    let refused = |result: Result<Mesh>, cause: &str| assert_eq!(result.unwrap_err().to_string(), cause);
    let cloud = || Mesh::from_slices::<_, u32>(&SQUARE, &[]).unwrap();
    refused(Mesh::from_slices(&SQUARE[1..], &[0, 1, 2]), "11 coordinates are no whole number of points");
    refused(Mesh::from_slices(&SQUARE, &[0, 1]), "2 indices are no whole number of triangles");
    refused(Mesh::from_slices(&SQUARE, &[0, 1, -1]), "a face uses vertex -1, but the mesh has 4");
    refused(Mesh::from_slices(&SQUARE, &[0, 1, 4]), "a face uses vertex 4, but the mesh has 4");
    refused(
        Mesh::from_polygon_slices(&SQUARE, &[0, 1], &[4]),
        "the polygons have 4 corners, but there are 2 indices",
    );
    refused(
        cloud().with_colors(vec![0u8; 3]),
        "attribute \"color\" has 3 values, but 4 vertices need 12 or 16",
    );
    refused(cloud().with_normals(vec![0i8; 12]), "attribute \"normal\" cannot be of int8");
}

#[cfg(feature = "tobj")]
#[test]
fn the_models_of_tobj_go_in_and_come_out() {
    let obj = "mtllib a.mtl\nv 0 0 0 1 0 0\nv 1 0 0 0 1 0\nv 1 1 0 0 0 1\nv 0 1 0 1 1 1\nvt 0 0\nvt 1 0.5\nvn 0 0 1\n\
        o lid\nusemtl oak\nf 1/1/1 2/2/1 3/1/1 4/2/1\no box\nusemtl ash\nf 1//1 3//1 2//1\n";
    let library = |_: &std::path::Path| tobj::load_mtl_buf(&mut &b"newmtl oak\nnewmtl ash\n"[..]);
    for options in [tobj::LoadOptions::default(), tobj::GPU_LOAD_OPTIONS] {
        let (mut models, materials) = tobj::load_obj_buf(&mut obj.as_bytes(), &options, library).unwrap();
        let mesh = Mesh::from_tobj(&models, &materials.unwrap()).unwrap();
        assert_eq!((mesh.materials(), mesh.faces.triangle_count()), (vec!["oak", "ash"], 3));
        assert_eq!(mesh.attribute("texcoord").unwrap().role, Role::TexCoord);
        let (back, warnings) = mesh.to_tobj(&options).unwrap();
        assert_eq!((format!("{:?}", back[0]), warnings), (format!("{:?}", models[0]), vec![]));
        assert_eq!((&back[1].mesh.positions, back[1].mesh.material_id), (&models[1].mesh.positions, Some(1)));

        models[0].mesh.indices[0] = 4;
        let error = Mesh::from_tobj(&models, &[]).unwrap_err();
        assert_eq!(error.to_string(), "the indices of the model \"lid\" do not fit the rest");
    }
}

#[cfg(feature = "ply-rs")]
#[test]
fn the_tables_of_ply_rs_go_in_and_come_out() {
    use ply_rs_bw::{parser::Parser, ply::DefaultElement};
    let file = "ply\nformat ascii 1.0\ncomment scanned\nelement vertex 3\nproperty float x\nproperty float y\n\
        property float z\nproperty uchar red\nproperty uchar green\nproperty uchar blue\nproperty double quality\n\
        element face 1\nproperty list uchar int vertex_indices\nend_header\n\
        0 0 0 1 2 3 0.1\n1 0 0 4 5 6 0.2\n0 1 0 7 8 9 0.3\n3 0 1 2\n";
    let mut ply = Parser::<DefaultElement>::new().read_ply(&mut file.as_bytes()).unwrap();
    let (mesh, own) = (Mesh::from_ply_rs(&ply).unwrap().mesh, meshz::read(file.as_bytes()).unwrap().mesh);
    assert_eq!(
        (&mesh.positions, &mesh.faces, &mesh.attributes),
        (&own.positions, &own.faces, &own.attributes)
    );
    let (back, warnings) = mesh.to_ply_rs().unwrap();
    assert_eq!(
        (&back.payload, &back.header.comments, warnings),
        (&ply.payload, &ply.header.comments, vec![])
    );

    ply.payload["vertex"][1].shift_remove("y");
    assert_eq!(Mesh::from_ply_rs(&ply).unwrap_err().kind(), meshz::ErrorKind::Invalid);
}
