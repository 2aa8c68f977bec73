//! What each file format keeps, and what becomes of it in the others.

use meshz::{Attribute, Domain, Encoding, Format, Layout, Mesh, Metadata, Positions, Role, ValueType};

use crate::spelling::{KINDS, numbers, parse, rewritten, to_bytes};

/// Every kind of property, in an unusual order and spelling.
pub const RICH_PLY: &str = "ply
format ascii 1.0
comment TextureFile brick wall.png
obj_info scanner 3
element camera 1
property float focal
element vertex 4
property uint8 blue
property double z
property double x
property uchar green
property uchar red
property double y
property float texture_u
property float texture_v
property list ushort short hits
property int64 stamp
element face 2
property char kind
property list uint8 ushort vertex_index
property list uchar float texcoord
property list uchar uint tag
element edge 1
property uchar vertex1
property uchar vertex2
property float crease
end_header
35.5
3 0 0 2 1 0 0 0 0 -9007199254740993
6 0 1 5 4 0 1 0 2 -7 7 1
9 0.1 1 8 7 1 1 1 1 5 2
12 -0 0 11 10 1 0 nan 0 3
-1 4 0 1 2 3 8 0 0 1 0 1 1 0 1 4 5 6 7 8
2 3 0 2 1 0 3 9 10 4294967295
0 2 0.5
";

pub const RICH_OBJ: &str = "# Licence: none
#second line
mtllib a b.mtl
v 0 0 0 1 0.5 0
v 1 0 0 0.25
v 1 1 0
v 0 1 0 0 0 1
vt 0 0
vt 1 0.5
vt 9 9
vn 0 0 1
f 1 2 3
l 1/1 2/2
o box
g left side
usemtl Material #25
s 1
f 1/1/1 2/2/1 3//1 4/1
usemtl red
s off
f 1 2
l 1 2 3
p 4
g spare
";

pub const RICH_OFF: &str = "STCNOFF
# by someone
3 2 0
0 0 0 0 0 1 1.0 0.5 0.0 0 0
1 0 0 0 0 1 0.0 0.0 1.0 1 0
0 1 0 0 1 0 1.0 1.0 1.0 0 1
3 0 1 2
3 2 1 0 1 0 255 128
";

pub const RICH_STL: &str = "solid a b
  facet normal 0 0 2
    outer loop
      vertex 0 -0 0
      vertex 1 0 0
      vertex 0 1 5000000.001
    endloop
  endfacet
endsolid a b
solid a b
  facet normal 0 0 0
    outer loop
      vertex -0 0 0
      vertex 0 1 5000000.001
      vertex 1 0 -0
    endloop
  endfacet
endsolid a b
solid
endsolid
";

fn text(mesh: &Mesh, format: Format) -> String {
    String::from_utf8(to_bytes(mesh, format, Encoding::Text).0).unwrap()
}

fn losses(mesh: &Mesh, format: Format, encoding: Encoding) -> String {
    to_bytes(mesh, format, encoding)
        .1
        .iter()
        .filter(|warning| warning.is_loss())
        .map(|warning| format!("{warning}\n"))
        .collect()
}

#[test]
fn rich_files_come_back_byte_for_byte() {
    for file in [RICH_PLY, RICH_OBJ, RICH_OFF, RICH_STL] {
        let mesh = parse(file);
        rewritten(&mesh);
        assert_eq!(text(&mesh, mesh.origin.unwrap().format), file);
    }
    for encoding in [Encoding::LittleEndian, Encoding::BigEndian] {
        assert_eq!(text(&parse(to_bytes(&parse(RICH_PLY), Format::Ply, encoding).0), Format::Ply), RICH_PLY);
    }
}

#[test]
fn ply_properties_get_their_meanings() {
    let mesh = parse(RICH_PLY);
    assert_eq!(mesh.positions.get(2), [1.0, 1.0, 0.1]);
    assert_eq!(numbers(&mesh, "color")[..6], [1.0, 2.0, 3.0, 4.0, 5.0, 6.0]);
    let shapes: Vec<_> =
        mesh.attributes.iter().map(|attribute| (attribute.domain, attribute.role, attribute.width)).collect();
    assert_eq!(shapes[1], (Domain::Vertex, Role::TexCoord, 2));
    assert_eq!(shapes[5..], [(Domain::Corner, Role::TexCoord, 2), (Domain::Corner, Role::Other, 1)]);
    assert_eq!(
        mesh.attributes[5].layout,
        Layout::Indexed(vec![0, 1, 2, 3, Layout::NO_ROW, Layout::NO_ROW, Layout::NO_ROW])
    );
    assert_eq!(mesh.elements[1].attributes[1].role, Role::VertexIndex);
    assert_eq!(mesh.referenced_files(), ["brick wall.png"]);
    assert!(!mesh.order_matters);
    assert!(parse(RICH_PLY.replace("element edge", "element link")).order_matters);
}

#[test]
fn plain_geometry_carries_nothing_else() {
    for mesh in [crate::shapes::sphere(1), Mesh::default(), Mesh::new(vec![[1f32; 3]], meshz::Faces::new())] {
        for (format, encoding) in KINDS.into_iter().filter(|(format, _)| *format != Format::Stl) {
            let mut back = parse(to_bytes(&mesh, format, encoding).0);
            assert_eq!(
                back.origin.take().map(|origin| (origin.format, origin.encoding)),
                Some((format, encoding))
            );
            assert_eq!(back, mesh);
        }
    }
}

#[test]
fn text_is_single_precision_only_if_that_keeps_its_digits() {
    let ply = |x: &str| {
        format!(
            "ply\nformat ascii 1.0\nelement vertex 1\nproperty float x\nproperty float y\nproperty float z\nend_header\n{x} 0 0\n"
        )
    };
    let is_single = |file: String| matches!(parse(file).positions, Positions::F32(_));
    for (x, in_obj, in_ply) in
        [("128.602000", true, true), ("0.100000001", false, true), ("5123456.012", false, false)]
    {
        assert_eq!((is_single(format!("v {x} 0 0")), is_single(ply(x))), (in_obj, in_ply), "{x}");
    }
    let survey = parse(ply("5123456.012"));
    assert_eq!(text(&survey, Format::Ply), ply("5123456.012"));
    assert_eq!(parse(to_bytes(&survey, Format::Ply, Encoding::LittleEndian).0).positions, survey.positions);
}

#[test]
fn types_give_way_to_values_that_outgrow_them() {
    let file = "ply\nformat ascii 1.0\nelement vertex 1\nproperty short x\nproperty short y\nproperty short z\n\
                element face 0\nproperty list uchar uchar vertex_indices\nend_header\n-3 0 20000\n";
    let mut mesh = parse(file);
    assert_eq!(text(&mesh, Format::Ply), file);
    mesh.positions = (0..300).map(|vertex| [0.5, vertex as f32, 1e5]).collect::<Vec<_>>().into();
    mesh.faces.push(&(0..300).collect::<Vec<_>>());
    assert!(
        text(&mesh, Format::Ply)
            .contains("float x\nproperty short y\nproperty float z\nelement face 1\nproperty list int int")
    );
    let back = parse(to_bytes(&mesh, Format::Ply, Encoding::BigEndian).0);
    assert_eq!((back.positions, back.faces), (mesh.positions, mesh.faces));
}

#[test]
fn strips_follow_the_faces_and_share_their_properties() {
    let mesh = parse(
        "ply\nformat ascii 1.0\nelement vertex 4\nproperty float x\nproperty float y\nproperty float z\n\
         element tristrips 1\nproperty list int int vertex_indices\nproperty uchar part\n\
         element face 1\nproperty list uchar int vertex_indices\nend_header\n\
         0 0 0\n1 0 0\n0 1 0\n1 1 0\n9 0 1 2 3 -1 3 3 2 0 7\n3 1 0 3\n",
    );
    assert_eq!(mesh.faces, vec![[1, 0, 3], [0, 1, 2], [2, 1, 3], [2, 3, 0]].into());
    assert_eq!(mesh.attribute("part").unwrap().layout, Layout::Indexed(vec![Layout::NO_ROW, 0, 0, 0]));
}

#[test]
fn obj_and_ply_exchange_their_attributes() {
    let obj = "v 0 0 0 1 0.2 0\nv 1 0 0 0 0 0\nv 0 1 0 1 1 1\nvt 0 0\nvt 1 0\nvt 0 1\nvn 0 0 1\nf 1/1/1 2/2/1 3/3/1\nl 1 2\n";
    let ply = text(&parse(obj), Format::Ply);
    assert!(ply.contains("uchar blue\nproperty float s\nproperty float t\nproperty float nx"), "{ply}");
    assert!(ply.ends_with("int vertex2\nend_header\n0 0 0 255 51 0 0 0 0 0 1\n1 0 0 0 0 0 1 0 0 0 1\n0 1 0 255 255 255 0 1 0 0 1\n3 0 1 2\n0 1\n"));
    let back = obj.replace("vn 0 0 1\n", &"vn 0 0 1\n".repeat(3)).replace("2/2/1 3/3/1", "2/2/2 3/3/3");
    assert_eq!(text(&parse(&ply), Format::Obj), back);
    assert!(text(&parse(obj), Format::Off).starts_with("STCNOFF\n3 1 0\n0 0 0 0 0 1 255 51 0 255 0 0\n"));

    let seam = parse(format!("{obj}f 1/2/1 3/3/1 2/2/1\n").replace("0.2", "0.2345"));
    let ply = text(&seam, Format::Ply);
    assert!(
        ply.contains("float red")
            && ply.contains("list uchar float texcoord")
            && ply.contains("3 0 2 1 6 1 0 0 1 1 0\n"),
        "{ply}"
    );
    assert_eq!(losses(&seam, Format::Ply, Encoding::Text), "");
    assert!(text(&parse(&ply), Format::Obj).contains("f 1/4/1 3/5/3 2/6/2\n"));
}

#[test]
fn every_conversion_names_what_it_loses() {
    for (file, format, encoding, lost) in [
        (
            RICH_PLY,
            Format::Obj,
            Encoding::Text,
            &["\"hits\"", "\"stamp\"", "\"tag\"", "\"camera\"", "\"crease\"", "obj_info"][..],
        ),
        (RICH_OBJ, Format::Ply, Encoding::Text, &["\"material\"", "mtllib", "unused rows", "zeros where"]),
        (RICH_OBJ, Format::Off, Encoding::Text, &["\"texcoord\"", "\"w\"", "\"line\""]),
        (
            RICH_OBJ,
            Format::Stl,
            Encoding::LittleEndian,
            &["polygons are split", "fewer than three", "\"color\"", "comments"],
        ),
        (RICH_OFF, Format::Obj, Encoding::Text, &["face attribute \"color\""]),
        (RICH_STL, Format::Stl, Encoding::LittleEndian, &["single precision", "\"solid\""]),
        ("v 0 0 0\n", Format::Stl, Encoding::Text, &["vertices that no face uses"]),
    ] {
        let report = losses(&parse(file), format, encoding);
        lost.iter().for_each(|what| assert!(report.contains(what), "{what} is not in {report}"));
    }
    let marked = Mesh::new(vec![[f32::from_bits(0x7fc0_0001); 3]], meshz::Faces::new());
    assert!(losses(&marked, Format::Obj, Encoding::Text).contains("NaN"));
}

#[test]
fn stl_is_welded_and_keeps_every_bit() {
    let mesh = parse(RICH_STL);
    assert_eq!((mesh.positions.len(), mesh.faces.indices()), (3, &[0, 1, 2, 0, 2, 1][..]));
    let mut file = to_bytes(&mesh, Format::Stl, Encoding::LittleEndian).0;
    file[..9].copy_from_slice(b"ply\0solid");
    file[84..88].copy_from_slice(&0x7f80_0001u32.to_le_bytes());
    file[182] = 7;
    assert_eq!(to_bytes(&parse(&file), Format::Stl, Encoding::LittleEndian), (file, vec![]));
    assert!(
        text(&parse("v 0 0 0\nv 0 3 0\nv 0 0 3\nf 1 2 3\n"), Format::Stl).contains("facet normal 1 0 0\n")
    );
}

#[test]
fn scattered_labels_are_written_so_that_they_read_back() {
    let mut mesh =
        Mesh::new(vec![[0f32; 3], [1.0; 3], [2.0; 3]], vec![[0, 1, 2], [1, 2, 0], [2, 0, 1], [0, 2, 1]]);
    let table = vec!["a".to_owned(), "b".to_owned()];
    mesh.attributes.push(Attribute::new("solid", Domain::Face, 1, table).with_layout(Layout::Indexed(vec![
        1,
        Layout::NO_ROW,
        0,
        1,
    ])));
    assert!(text(&mesh, Format::Obj).ends_with("f 2 3 1\no b\nf 1 2 3\no a\nf 3 1 2\no b\nf 1 3 2\n"));
    assert_eq!(parse(text(&mesh, Format::Stl)).faces.indices(), [0, 1, 2, 0, 2, 1, 1, 2, 0, 2, 0, 1]);
}

#[test]
fn latin1_names_are_read_as_text_and_written_as_they_were() {
    let file = b"v 0 0 0\nusemtl gr\xfcn\nf 1 1 1\n";
    assert_eq!(parse(file).materials(), ["gr\u{fc}n"]);
    assert_eq!(to_bytes(&parse(file), Format::Obj, Encoding::Text).0, file);
}

#[test]
fn names_and_comments_cannot_add_lines() {
    let evil = "a\nv 9 9 9\rend_header\x1b\\";
    let mut mesh = crate::shapes::sphere(0);
    mesh.attributes.push(Attribute::new("object", Domain::Face, 1, vec![evil.to_owned(); 8]));
    mesh.attributes.push(Attribute::new(evil, Domain::Vertex, 1, vec![1u8; 6]));
    mesh.metadata.extend(["comment", "mtllib", "obj_info", "ply", "stl"].map(|key| Metadata::new(key, evil)));
    for (format, encoding) in KINDS.into_iter().filter(|(_, encoding)| *encoding == Encoding::Text) {
        let (file, warnings) = to_bytes(&mesh, format, encoding);
        assert!(
            !file.contains(&0x1b)
                && !warnings.iter().any(|warning| warning.message.contains(char::is_control))
        );
        let back = parse(file);
        assert_eq!((back.positions.len(), back.faces.len()), (6, 8), "{format:?}");
        assert!(back.attributes.iter().all(|attribute| attribute.values.value_type() != ValueType::F64));
    }
}

#[test]
fn a_smoothing_group_stays_one_word() {
    let (file, warnings) = to_bytes(&parse("v 0 0 0\ns a\x01b\nf 1 1 1\n"), Format::Obj, Encoding::Text);
    assert_eq!(file, b"v 0 0 0\ns a_b\nf 1 1 1\n");
    assert!(warnings.iter().any(|warning| warning.message.contains("smoothing group")));
    assert_eq!(parse(file).faces.len(), 1);
}
