//! `meshz convert`, and how every subcommand picks a format.

use meshz::{Encoding, Format, Origin};

use crate::support::{Scratch, TETRAHEDRON};

#[test]
fn the_format_is_the_option_then_the_extension_then_the_origin() {
    let scratch = Scratch::new();
    scratch.write("a.obj", TETRAHEDRON);
    for (options, name, format, encoding) in [
        ("", "b.ply", Format::Ply, Encoding::LittleEndian),
        ("--ascii", "c.PLY", Format::Ply, Encoding::Text),
        ("--format off", "d.ply", Format::Off, Encoding::Text),
        ("--binary", "e.stl", Format::Stl, Encoding::LittleEndian),
        ("", "f", Format::Obj, Encoding::Text),
    ] {
        scratch.run(&format!("convert a.obj -o {name} {options}")).succeeds();
        let mesh = scratch.load(name);
        assert_eq!(mesh.origin, Some(Origin::new(format, encoding)), "{name}");
        assert_eq!((mesh.positions.len(), mesh.faces.len()), (4, 4));
    }
    scratch.run("convert a.obj -o a.glb").succeeds().says("a.glb: meshz does not know this extension");
    scratch.run("convert a.obj -o g.obj --binary").fails("g.obj: OBJ is written as text only");
    scratch.run("convert a.obj").fails("-o");
}
