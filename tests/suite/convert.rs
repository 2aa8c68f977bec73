//! `meshz convert`, and how every subcommand picks a format.

use meshz::{Encoding, Format, Origin};

use crate::shapes;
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
    scratch.run("convert a.obj -o a.tmp").succeeds().says("a.tmp: meshz does not know this extension");
    scratch.run("convert a.obj -o a.FBX").fails("a.FBX: meshz cannot write .fbx files; it writes ply, obj");
    scratch.run("convert a.obj -o g.obj --binary").fails("g.obj: OBJ is written as text only");
    scratch.run("convert a.obj").fails("-o");
}

#[test]
fn a_meshz_is_written_losslessly_and_read_by_content() {
    let scratch = Scratch::new();
    scratch.save("a.ply", &shapes::torus(12, 8));
    scratch.run("convert a.ply -o a.meshz").succeeds();
    scratch.write("misnamed.obj", scratch.read("a.meshz"));
    scratch.run("convert misnamed.obj -o b.ply").succeeds();
    assert_eq!(scratch.read("b.ply"), scratch.read("a.ply"));
    scratch.run("convert a.ply -o b.meshz --ascii").fails("no text form");
}

#[test]
fn what_a_format_cannot_hold_is_named() {
    let scratch = Scratch::new();
    scratch.write("a.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nvt 1 0\nvt 0 1\nf 1/1 2/2 3/3\n");
    scratch.run("convert a.obj -o a.stl --quiet").succeeds().says("warning: a.stl: ").says("tex");
}
