//! 3MF, in and out.

use meshz::{
    Attribute, Domain, ErrorKind, Format, Layout, Mesh, Role, ValidateOptions, Values, WriteOptions,
};

use crate::damage::Body;
use crate::support::{Scratch, corpus, geometry};
use crate::zip;

const MODEL: &str = "3D/3dmodel.model";
const TETRAHEDRON: &str = r#"<mesh><vertices>
<vertex x="0" y="0" z="0"/><vertex x="1" y="0" z="0"/><vertex z="0" y=" 2 " x="0"></vertex><vertex x="0" y="0" z="3e0"/>
</vertices><triangles>
<triangle v1="0" v2="2" v3="1"/><triangle v1="0" v2="1" v3="3"/><triangle v1="1" v2="2" v3="3"/><triangle v1="0" v2="3" v3="2"/>
</triangles></mesh>"#;

/// `resources` may say `MESH` for a tetrahedron of volume 1.
fn model(resources: &str, build: &str) -> String {
    format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<model xmlns="http://schemas.microsoft.com/3dmanufacturing/core/2015/02"
 xmlns:m="http://schemas.microsoft.com/3dmanufacturing/material/2015/02"
 xmlns:q="http://schemas.microsoft.com/3dmanufacturing/production/2015/06">
<resources>{}</resources><build>{build}</build></model>"#,
        resources.replace("MESH", TETRAHEDRON)
    )
}

fn plain() -> String {
    model(r#"<object id="1">MESH</object>"#, r#"<item objectid="1"/>"#)
}

fn packed(model: &str) -> Vec<u8> {
    zip::stored(&[(MODEL, model.as_bytes())])
}

/// Reads a model that loses nothing, and expects the same mesh after writing it.
fn read(model: &str) -> Mesh {
    let loaded = meshz::read(&packed(model)).unwrap();
    let (again, warnings) = rewritten(&loaded.mesh);
    assert_eq!((loaded.warnings, warnings), (vec![], String::new()));
    assert_eq!((geometry(&again), &again.attributes), (geometry(&loaded.mesh), &loaded.mesh.attributes));
    assert_eq!(again.metadata, loaded.mesh.metadata);
    loaded.mesh
}

fn rewritten(mesh: &Mesh) -> (Mesh, String) {
    let mut file = Vec::new();
    let written = meshz::write(mesh, &mut file, &WriteOptions::new(Format::ThreeMf)).unwrap();
    (meshz::read(&file).unwrap().mesh, written.warnings.iter().map(ToString::to_string).collect())
}

fn names(mesh: &Mesh, attribute: &str) -> Values {
    mesh.attribute(attribute).unwrap().values.clone()
}

fn texts(texts: &[&str]) -> Values {
    Values::Text(texts.iter().map(|&text| text.into()).collect())
}

#[test]
fn components_are_placed_by_their_transforms_and_a_mirror_keeps_the_volume() {
    let mesh = read(&model(
        r#"<object id="1" name="a &amp; &#x42;">MESH</object><object id="2" name="pair"><components>
        <component objectid="1" transform="0 1 0 -1 0 0 0 0 1 10 0 0"/>
        <component objectid="1" transform="-1 0 0 0 1 0 0 0 1 0 0 0"/></components></object>"#,
        r#"<item objectid="2" transform="2 0 0 0 1 0 0 0 1 0 0 5"/><item objectid="1"/>"#,
    ));
    assert_eq!(
        [1, 5, 9].map(|vertex| mesh.positions.get(vertex)),
        [[20., 1., 5.], [-2., 0., 5.], [1., 0., 0.]]
    );
    let volume = meshz::validate(&mesh, &ValidateOptions::default()).unwrap().volume.unwrap();
    assert!((volume - 5.0).abs() < 1e-9);
    assert_eq!((names(&mesh, "object"), names(&mesh, "group")), (texts(&["a & B"; 3]), texts(&["pair"])));
}

#[test]
fn the_root_is_found_by_its_relationship_and_may_use_other_parts() {
    let relationships = r#"<Relationships><Relationship Target="/3D/my%20Model.model" Id="a"
        Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/></Relationships>"#;
    let root = format!("\u{feff}{}", model("", r#"<item objectid="1" q:path="/3D/part.model"/>"#));
    let part = plain().replace("<model", r#"<model unit="centimeter""#);
    let files = [("_rels/.rels", relationships), ("3d/my model.model", &root), ("3D/part.model", &part)];
    let loaded = meshz::read(&zip::stored(&files.map(|(name, text)| (name, text.as_bytes())))).unwrap();
    assert_eq!((loaded.mesh.positions.bounds().max, loaded.warnings), ([10.0, 20.0, 30.0], vec![]));
}

#[test]
fn colours_and_materials_come_back() {
    let groups = r##"<basematerials id="5"><base name="PLA" displaycolor="#102030"/><base name="ABS" displaycolor="#405060"/></basematerials>
        <m:colorgroup id="6"><m:color color="#FF000080"/><m:color color="#00ff00"/></m:colorgroup>"##;
    let painted = |object: &str, first: &str| {
        let resources = format!(r#"{groups}<object id="1" {object}>MESH</object>"#);
        read(&model(&resources, r#"<item objectid="1"/>"#).replacen(
            "<triangle ",
            &format!("<triangle {first} "),
            1,
        ))
    };
    let mesh = painted(r#"pid="5" pindex="0""#, r#"p1="1""#);
    assert_eq!(
        (names(&mesh, "material"), names(&mesh, "color")),
        (texts(&["ABS", "PLA"]), vec![64u8, 80, 96, 16, 32, 48].into())
    );
    assert_eq!(mesh.attribute("color").unwrap().layout, Layout::Indexed(vec![0, 1, 1, 1]));
    let mesh = painted(r#"pid="5" pindex="0""#, r#"pid="6" p1="0" p2="1" p3="1""#);
    let colors = mesh.attribute("color").unwrap();
    assert_eq!(
        (colors.domain, colors.values.number(colors.places(0).end - 1)),
        (Domain::Corner, Some(128.0))
    );

    let mut mesh = read(&plain());
    let colors =
        Attribute::new("color", Domain::Vertex, 3, (0..12u8).collect::<Vec<_>>()).with_role(Role::Color);
    mesh.attributes.push(colors);
    assert_eq!(rewritten(&mesh), (mesh, String::new()));
}

#[test]
fn units_and_metadata_survive_compression_and_their_loss_is_named() {
    let scratch = Scratch::new();
    let text = plain()
        .replace("<model", r#"<model unit="inch""#)
        .replace("<resources>", r#"<metadata name="Title">a &lt; <![CDATA[b]]></metadata><resources>"#);
    scratch.write("a.3mf", packed(&text));
    assert_eq!(read(&text).metadata[1].value, b"a < b");
    scratch.run("compress a.3mf --lossless --keep-order -o b.meshz").succeeds();
    assert_eq!(
        meshz::read(&scratch.run("decompress b.meshz -o -").succeeds().stdout).unwrap().mesh,
        read(&text)
    );
    scratch.run("convert a.3mf -o a.stl").succeeds().says("the unit \"inch\"");
}

#[test]
fn what_is_not_kept_is_named_and_lossless_refuses_it() {
    let scratch = Scratch::new();
    let text = model(
        r#"<m:texture2dgroup id="7"/><object id="1" pid="7" pindex="0">MESH</object><object id="2"/>"#,
        r#"<item objectid="1"/>"#,
    );
    let text = text.replace("<triangle ", r#"<triangle paint_supports="4" "#);
    scratch.write(
        "a.3mf",
        zip::stored(&[(MODEL, text.as_bytes()), ("Metadata/Slic3r_PE.config", b"; layer_height = 0.2")]),
    );
    let run = scratch.run("convert a.3mf -o a.ply").succeeds();
    run.says("Slic3r_PE.config").says("paint_supports").says("m:texture2dgroup").says("does not place");
    scratch.run("compress a.3mf --lossless").fails("--lossless refuses");
}

#[test]
fn a_split_manifold_stays_one_without_a_move() {
    let scratch = Scratch::new();
    scratch.save("two.stl", &Body::cube([0.0; 3], 1.0).and(&Body::cube([1.0, 1.0, 0.0], 1.0)).mesh());
    assert_eq!(scratch.run("repair two.stl -o two.3mf --json").succeeds().json()["furthest_move"], 0.0);
    scratch.run("validate two.3mf --require solid").succeeds();
    assert_eq!(geometry(&scratch.load("two.3mf")), geometry(&scratch.load("two.stl")));
}

#[test]
fn the_writer_keeps_names_as_text_and_surfaces_whole() {
    let obj = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nv 5 5 5\no <a>\"\u{1}\nf 1 2 3 4\no b\nf 1 2 5\nf 1 1 2\n";
    let (mesh, warnings) = rewritten(&meshz::read(obj.as_bytes()).unwrap().mesh);
    assert_eq!((names(&mesh, "object"), mesh.positions.len(), mesh.faces.len()), (texts(&["<a>\" "]), 5, 3));
    for wanted in ["polygons are split", "three different vertices", "share vertices", "control codes"] {
        assert!(warnings.contains(wanted), "{warnings}");
    }
    assert!(rewritten(&Mesh::default()).0.positions.is_empty());
    for mesh in
        [Mesh::new(vec![[f32::NAN; 3]; 3], vec![[0, 1, 2]]), Mesh::new(vec![[0f32; 3]], meshz::Faces::new())]
    {
        assert!(meshz::write(&mesh, Vec::new(), &WriteOptions::new(Format::ThreeMf)).is_err());
    }
}

#[test]
fn broken_models_are_refused_with_their_place_and_cause() {
    for (old, new, message) in [
        (r#"v3="1""#, r#"v3="4""#, "line 8: a triangle uses vertex 4, but its object has 4"),
        (r#"v3="1""#, r#"v3="-1""#, "no index"),
        (r#"v3="1""#, r#"v3="1" v3="1""#, "given twice"),
        (r#"v3="1""#, r#"v3="1" pid="3" p1="0""#, "no group of properties"),
        (r#"x="1""#, r#"x="1,5""#, "not a number"),
        (r#"x="1""#, r#"x="nan""#, "not a number"),
        (r#"x="1""#, "", "x is missing"),
        (r#"objectid="1""#, r#"objectid="2""#, "object 2 is placed"),
        (r#"objectid="1""#, r#"objectid="1" transform="1 0 0""#, "3 numbers, not 12"),
        (r#"objectid="1""#, r#"objectid="1" q:path="/../../a""#, "is missing"),
        ("</object>", r#"<components><component objectid="1"/></components></object>"#, "contains itself"),
        ("</object>", r#"</object><object id="1"/>"#, "two resources"),
        ("</object>", "</mesh>", "broken XML"),
        ("</model>", "", "ends early"),
        ("<model", "<!DOCTYPE a [<!ENTITY b 'c'>]><model", "DOCTYPE"),
        ("<model", r#"<model unit="yard""#, "no unit"),
        ("<model", r#"<model xmlns:b="beams" requiredextensions="m b""#, "requires the extension \"beams\""),
    ] {
        let error = meshz::read(&packed(&plain().replacen(old, new, 1))).unwrap_err().to_string();
        assert!(error.contains(message), "{new}: {error}");
    }
    assert_eq!(meshz::read(&zip::stored(&[("a.txt", b"")])).unwrap_err().kind(), ErrorKind::Unsupported);
}

#[test]
fn a_file_that_is_cut_or_damaged_is_never_misread() {
    let (mesh, mut file) = (read(&plain()), Vec::new());
    meshz::write(&mesh, &mut file, &WriteOptions::new(Format::ThreeMf)).unwrap();
    for at in 4..file.len() {
        assert!(meshz::read(&file[..at]).is_err(), "{at}");
        file[at] ^= 0x10;
        assert!(meshz::read(&file).ok().is_none_or(|loaded| loaded.mesh == mesh), "{at}");
        file[at] ^= 0x10;
    }
}

#[test]
fn what_would_expand_without_end_is_refused_before_it_does() {
    let mut file = packed(&plain());
    let size = file.windows(4).rposition(|bytes| bytes == b"PK\x01\x02").unwrap() + 24;
    for (announced, kind) in [(100u32 << 20, ErrorKind::Limit), (100, ErrorKind::Damaged)] {
        file[size..size + 4].copy_from_slice(&announced.to_le_bytes());
        assert_eq!(meshz::read(&file).unwrap_err().kind(), kind);
    }
    let twice = |id: u32| {
        format!(
            r#"<object id="{}"><components><component objectid="{id}"/><component objectid="{id}"/></components></object>"#,
            id + 1
        )
    };
    for first in [r#"<object id="1">MESH</object>"#, r#"<object id="1"/>"#] {
        let tower =
            model(&(first.to_owned() + &(1..60).map(twice).collect::<String>()), r#"<item objectid="60"/>"#);
        assert_eq!(meshz::read(&packed(&tower)).unwrap_err().kind(), ErrorKind::Limit);
    }
}

#[test]
#[ignore = "needs MESHZ_CORPUS"]
fn outside_files_have_the_triangles_and_bounds_of_their_index() {
    let folder = corpus().with_file_name("3mf");
    for line in std::fs::read_to_string(folder.join("index.tsv")).unwrap().lines().skip(1) {
        let row: Vec<&str> = line.split('\t').collect();
        let mesh = meshz::read_file(folder.join(row[0])).unwrap().mesh;
        let (bounds, wanted) = (mesh.positions.bounds(), row[3].split(' ').chain(row[4].split(' ')));
        assert_eq!(mesh.faces.len().to_string(), row[1], "{}", row[0]);
        for (found, wanted) in bounds.min.into_iter().chain(bounds.max).zip(wanted) {
            assert!((found - wanted.parse::<f64>().unwrap()).abs() < 1e-6 * bounds.diagonal(), "{}", row[0]);
        }
        assert_eq!(geometry(&rewritten(&mesh).0), geometry(&mesh), "{}", row[0]);
    }
}
