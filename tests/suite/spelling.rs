//! The many ways to spell one mesh, and the errors for files that spell none.

use meshz::{Encoding, ErrorKind, Format, Mesh, Place, Warning, WarningKind, WriteOptions};

pub const KINDS: [(Format, Encoding); 7] = [
    (Format::Ply, Encoding::Text),
    (Format::Ply, Encoding::LittleEndian),
    (Format::Ply, Encoding::BigEndian),
    (Format::Obj, Encoding::Text),
    (Format::Off, Encoding::Text),
    (Format::Stl, Encoding::Text),
    (Format::Stl, Encoding::LittleEndian),
];

#[track_caller]
pub fn parse(file: impl AsRef<[u8]>) -> Mesh {
    let mesh = meshz::read(file.as_ref()).unwrap().mesh;
    mesh.check().unwrap();
    mesh
}

pub fn to_bytes(mesh: &Mesh, format: Format, encoding: Encoding) -> (Vec<u8>, Vec<Warning>) {
    let mut file = Vec::new();
    let written = meshz::write(mesh, &mut file, &WriteOptions::new(format).with_encoding(encoding)).unwrap();
    (file, written.warnings)
}

/// The mesh after it was written in its own format, which must lose nothing, and read again.
#[track_caller]
pub fn rewritten(mesh: &Mesh) -> Mesh {
    let origin = mesh.origin.unwrap();
    let (file, warnings) = to_bytes(mesh, origin.format, origin.encoding);
    assert_eq!(warnings, []);
    parse(file)
}

pub fn numbers(mesh: &Mesh, attribute: &str) -> Vec<f64> {
    let values = &mesh.attribute(attribute).unwrap().values;
    (0..values.len()).map(|at| values.number(at).unwrap()).collect()
}

const PLY_HEAD: &str = "ply\nformat ascii 1.0\nelement vertex 3\nproperty float x\nproperty float y\nproperty float z\n\
                        element face 1\nproperty list uchar int vertex_indices\nend_header\n";
const ROWS: &str = "0 0 0\n1.5 0 0\n0 2 -1e-3\n3 0 1 2\n";
const OBJ: &str = "v 0 0 0\nv 1.5 0 0\nv 0 2 -1e-3\nf 1 2 3\n";
const STL: &str = "solid\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 1.5 0 0\nvertex 0 2 -1e-3\n\
                   endloop\nendfacet\nendsolid\n";

#[track_caller]
fn is_the_triangle(file: impl AsRef<[u8]>) {
    let (mesh, shown) = (parse(&file), String::from_utf8_lossy(file.as_ref()));
    assert_eq!(
        mesh.positions,
        vec![[0f32, 0.0, 0.0], [1.5, 0.0, 0.0], [0.0, 2.0, -1e-3]].into(),
        "{shown:?}"
    );
    assert_eq!(mesh.faces, vec![[0, 1, 2]].into(), "{shown:?}");
}

#[test]
fn every_text_format_takes_every_dress() {
    for text in [format!("{PLY_HEAD}{ROWS}"), format!("OFF\n3 1 0\n{ROWS}"), OBJ.into(), STL.into()] {
        let line_ends = ["\r\n", "\r", "\n\n", " \t\n  ", "\r\r\n", "\n# remark\n"];
        line_ends.iter().for_each(|end| is_the_triangle(text.replace('\n', end)));
        ["\t", "   "].iter().for_each(|gap| is_the_triangle(text.replace(' ', gap)));
        ["\u{feff}", "\n\n ", "# caf\u{e9}\n"]
            .iter()
            .for_each(|start| is_the_triangle(format!("{start}{text}")));
        ["", "\x1a", "\n\0\0\0"].iter().for_each(|end| is_the_triangle(format!("{}{end}", text.trim_end())));
        is_the_triangle(text.to_uppercase());
        is_the_triangle(text.to_lowercase());
        is_the_triangle([b"# caf\xe9\n", text.as_bytes()].concat());
        is_the_triangle(text.replace("1.5 0", "+15E-001 \\\r\n 0."));
        for marked in [text.clone(), format!("\u{feff}{text}")] {
            is_the_triangle(marked.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
            is_the_triangle(marked.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>());
            is_the_triangle(
                marked.chars().flat_map(|character| u32::from(character).to_le_bytes()).collect::<Vec<_>>(),
            );
        }
    }
}

#[test]
fn each_format_takes_its_own_oddities() {
    for faces in ["f -3 -2 -1", "f 1/ 2// 3", "f 1/0/0 2/0/0 3/0/0", "fo 1 2 3 # last"] {
        is_the_triangle(OBJ.replace("f 1 2 3", faces));
    }
    is_the_triangle(format!("f 1 2 3\n# C:\\scans\\\n{}", OBJ.replace("f 1 2 3\n", "")));
    ["OFF3 1 0\n", "OFF 3 1\n", "nOFF\n3\n3 1 3\n"]
        .iter()
        .for_each(|head| is_the_triangle(format!("{head}{ROWS}")));
    is_the_triangle(format!("{PLY_HEAD}{}", ROWS.replace('\n', " ")));
    is_the_triangle(format!("{PLY_HEAD}{}", ROWS.replace(' ', "\n")));
    is_the_triangle(format!("{PLY_HEAD}{}", ROWS.replace("3 0 1 2", "3.0 0.0 1.0 2.0")));
    is_the_triangle(STL.replace('\n', " "));
    is_the_triangle(STL.replace("end", "end ").replace(" normal 0 0 1", ""));
}

#[test]
fn a_binary_body_may_begin_with_a_line_feed() {
    let mesh = Mesh::new(vec![[f32::from_bits(0x3f80_000a), 0.0, 1.0]; 3], vec![[0, 1, 2]]);
    for first in [mesh.clone(), parse(OBJ)] {
        let file = to_bytes(&first, Format::Ply, Encoding::LittleEndian).0;
        let (head, body) = file.split_at(file.len() - 49);
        let head = String::from_utf8_lossy(head);
        for head in [
            head.to_string(),
            head.replace('\n', "\r"),
            head.replace('\n', "\r\n"),
            head.replace('\n', "\r") + "\n",
        ] {
            assert_eq!(parse([head.as_bytes(), body].concat()).positions, first.positions, "{head:?}");
        }
    }
}

#[test]
fn broken_text_names_its_line() {
    let ply = |from: &str, to: &str| format!("{PLY_HEAD}{ROWS}").replacen(from, to, 1);
    let off = |from: &str, to: &str| format!("OFF\n3 1 0\n{ROWS}").replacen(from, to, 1);
    for (file, line, cause) in [
        (ply("1.5 0 0", "1.5 0"), 11, "vertex 2 of 3 has no value for z"),
        (ply("1.5 0 0\n0 2", "1.5 0\n0 0 2"), 11, "has no value for z"),
        (ply("1.5 0 0", "1.5 0 0 7"), 11, "more values than the header declares"),
        (ply("3 0 1 2", "3 0 1 3"), 13, "face 1 uses vertex 3, but the file has 3"),
        (ply("3 0 1 2", "3 0 1 -1"), 13, "uses vertex -1"),
        (ply("3 0 1 2", "3 0 1 1.5"), 13, "expected a whole number"),
        (ply("3 0 1 2", "3 0 1 2\n3 0 1 2"), 14, "goes on after the last row"),
        (ply("face 1", "face 2"), 13, "holds 1 of the 2 face rows"),
        (ply("vertex 3", "vertex 4000000000"), 3, "needs more than"),
        (ply("vertex 3", "vertex -3"), 3, "not a count"),
        (ply("float y", "real y"), 5, "\"real\" is not a type"),
        (ply("float z", "float w"), 3, "no property z"),
        (ply("float y", "uchar y").replace("0 2 ", "0 256 "), 12, "256 is out of range for y"),
        (ply("end_header\n", ""), 9, "expected a property, an element or end_header"),
        (off("3 1 0", "3 2 0"), 6, "holds 1 of the 2 face rows"),
        (off("3 1 0", "3000000000 1 0"), 2, "need more than"),
        (off("1.5 0 0", "1.5 0"), 4, "vertex 2 of 3 has 2 values"),
        (off("3 0 1 2", "4 0 1 2"), 6, "lists 3 of its 4 vertices"),
        (off("3 0 1 2", "3 1 2 3"), 6, "uses vertex 3, but the file has 3"),
        (off("3 0 1 2", "3 0 1 2\n3 0 1 2"), 7, "goes on after the last face"),
        (off("OFF", "OFF BINARY"), 1, "binary OFF is not supported"),
        (OBJ.replace("f 1", "f 0"), 4, "OBJ counts from 1"),
        (OBJ.replace("f 1", "f -4").replace('\n', "\r"), 4, "uses vertex -4, but 3 come before it"),
        (OBJ.replace("f 1", "f 4294967297").replace('\n', "\r\n"), 4, "uses vertex 4294967297"),
        (OBJ.replace("f 1", "vt 0 0\nf 1/-2"), 5, "uses texture coordinate -2"),
        (OBJ.replace("f 1", "vn 0 0 1\nl 1//2"), 5, "line uses normal 2"),
        (OBJ.replace("f 1", "f 1x"), 4, "expected a corner"),
        (OBJ.replace("v 1.5", "v1.5"), 2, "expected a statement"),
        (OBJ.replace("1.5 0 0", "1.5 0"), 2, "a vertex needs 3 numbers, but has 2"),
        (OBJ.replace("1.5", "\x1b[31m"), 2, "found \"\\u{1b}[31m\""),
        (OBJ.replace(" 3\n", ""), 4, "ends early"),
        (STL.replace("endloop", "vertex 1 1 1\nendloop"), 7, "expected endloop"),
        (STL.replace("endloop\nendfacet\nendsolid\n", ""), 6, "ends early: endloop is missing"),
    ] {
        let error = meshz::read(file.as_bytes()).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}, not {cause}");
        assert_eq!(error.place(), Some(Place::Line(line)), "{error}");
    }
}

#[test]
fn a_binary_file_cut_anywhere_is_refused() {
    for (format, encoding) in KINDS.into_iter().filter(|(_, encoding)| *encoding != Encoding::Text) {
        let file = to_bytes(&crate::shapes::sphere(0), format, encoding).0;
        for length in 0..file.len() {
            let error = meshz::read(&file[..length]).unwrap_err();
            assert!(length < 90 || error.kind() == ErrorKind::Truncated, "{format:?} {length}: {error}");
        }
    }
}

#[test]
fn other_formats_are_named() {
    for (file, name) in [
        (&b" {}"[..], "JSON"),
        (b"Kaydara FBX Binary  \0", "FBX"),
        (b"\x28\xb5\x2f\xfd", "Zstandard"),
        (b"# made for a test\nnewmtl wall\n", "material library"),
        (b"version https://git-lfs.github.com/spec/v1\n", "LFS"),
        (b"Dear all,\nf is for fun\n", "not a PLY, OBJ, STL or OFF"),
        (b"1 2 3\n4 5 6\n", "not a PLY, OBJ, STL or OFF"),
    ] {
        let error = meshz::read(file).unwrap_err();
        assert!(error.kind() == ErrorKind::Unsupported && error.to_string().contains(name), "{error}");
    }
    assert!(meshz::read(b" \n").unwrap_err().to_string().contains("empty"));
}

#[test]
fn what_is_not_modelled_is_reported() {
    for (more, kind, words) in [
        ("cstype bspline\ncurv 0 1 1 2 \\\n 3\nend", WarningKind::Dropped, "free-form"),
        ("usemap bricks", WarningKind::Dropped, "\"usemap\""),
        ("v 0 0 0 1 2", WarningKind::Dropped, "unknown meaning"),
        ("#MRGB ffaabbcc", WarningKind::Dropped, "ZBrush"),
    ] {
        let warnings = meshz::read(format!("{OBJ}{more}\n").as_bytes()).unwrap().warnings;
        let [warning] = &warnings[..] else { panic!("{warnings:?}") };
        assert!(
            warning.kind == kind
                && warning.to_string().starts_with("line 5: ")
                && warning.message.contains(words),
            "{warning}"
        );
    }
}
