//! `meshz validate --require solid`, `meshz repair`, and their batches.

use glam::{DQuat, DVec3};
use meshz::{ProblemKind, ValidateOptions};
use serde_json::{Value, json};

use crate::damage::{Body, direction, prism};
use crate::shapes::{self, Random};
use crate::support::{Scratch, TETRAHEDRON};

const OPEN: &str = "v 0 0 0\nv 1 0 0\nv 0 2 0\nv 0 0 4\nf 1 3 2\nf 1 2 4\nf 2 3 4\n";

fn lines(text: &str) -> Vec<Value> {
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn every_shell_must_face_the_right_way() {
    let (scratch, outer) = (Scratch::new(), Body::cube([0.0; 3], 4.0));
    let with = |corner: [f64; 3], inwards: bool| {
        let inner = Body::cube(corner, 2.0);
        outer.clone().and(&if inwards { inner.reversed() } else { inner })
    };
    let in_the_ring = Body::cube([-0.1; 3], 0.2);
    let ring = Body::of(&shapes::torus(12, 8));
    // Both ends of the bar lie in the ring's material, and its middle does not.
    let bar =
        Body::cube([-0.5; 3], 1.0).moved(|p| p * DVec3::new(2.0, 0.05, 0.05) + DVec3::new(0.0, 0.03, 0.04));
    for (body, flaw) in [
        (outer.clone().reversed(), Some("1 component inside out")),
        (with([1.0; 3], true), None),
        (with([1.0; 3], false), Some("1 cavity facing outwards")),
        (with([1.0; 3], true).reversed(), Some("1 component inside out, 1 cavity facing outwards")),
        (with([3.0; 3], false), None),
        (with([3.0; 3], true), Some("1 component inside out")),
        (with([1.0, 1.0, 2.0], false), None),
        (ring.clone().and(&in_the_ring), None),
        (ring.clone().and(&in_the_ring.reversed()), Some("1 component inside out")),
        (ring.clone().and(&bar), None),
        (ring.and(&bar.reversed()), Some("1 component inside out")),
    ] {
        scratch.save("a.stl", &body.mesh());
        let run = scratch.run("validate a.stl --require solid").exits(i32::from(flaw.is_some()));
        if let Some(flaw) = flaw {
            let run = run
                .says(&format!("a.stl is not a solid: {flaw}\n"))
                .says("meshz repair a.stl -o repaired-a.stl");
            assert!(run.text().contains(&format!("no: {flaw}\n")));
        }
    }
    scratch.save("a.stl", &with([1.0; 3], true).mesh());
    let found = scratch.run("validate a.stl --json").json();
    assert_eq!(
        [&json!(found["volume"].as_f64().unwrap() as f32), &found["solid"], &found["ok"]],
        [&json!(56.0), &json!(true), &json!(true)]
    );
}

#[test]
fn a_closed_and_oriented_mesh_that_fails_is_told_why() {
    let scratch = Scratch::new();
    for (text, why) in [
        (format!("{TETRAHEDRON}f 1 1 2\n"), "1 degenerate face"),
        (TETRAHEDRON.replace("0 0 4", "1 1 0"), "it encloses no volume"),
        (TETRAHEDRON.replace("0 0 4", "0 0 nan"), "is not finite"),
        ("v 0 0 0\n".into(), "it has no faces"),
    ] {
        scratch.pipe("validate - --require solid", text).exits(1).says(why);
    }
}

#[test]
fn cracks_of_rounding_size_are_called_so_and_can_be_welded() {
    let scratch = Scratch::new();
    scratch.write("cracked.obj", TETRAHEDRON.replace("f 1 4 3", "v 0 0 4.000001\nf 1 5 3"));
    scratch.write("seam.obj", TETRAHEDRON.replace("f 1 4 3", "v 0 0 4\nf 1 5 3"));
    scratch.write("open.obj", OPEN);
    scratch.run("validate cracked.obj --require solid").exits(1).says("only cracks of rounding size");
    scratch.run("validate seam.obj --require solid").exits(1).says("only seams");
    assert!(!scratch.run("validate open.obj --require solid").exits(1).stderr.contains("only"));
    scratch.run("validate cracked.obj --require solid --weld-distance 1e-5").succeeds();
    scratch.run("validate cracked.obj --require solid --weld-distance 1e-7").exits(1);
    scratch.run("validate seam.obj --require solid --weld-distance 0").succeeds();
}

#[test]
fn a_split_is_judged_as_written() {
    let scratch = Scratch::new();
    scratch.save("two.stl", &Body::cube([0.0; 3], 1.0).and(&Body::cube([1.0, 1.0, 0.0], 1.0)).mesh());
    scratch.run("validate two.stl --require solid").exits(1).says("1 non-manifold edge");
    let found =
        scratch.run("validate two.stl --split -o a.stl --require closed,oriented --json").succeeds().json();
    assert!(found["split"]["furthest_move"].as_f64().unwrap() < 1e-6);
    scratch.run("validate a.stl --require solid,no-intersections").succeeds();
    // Reading the STL welds the seam, and so closes what was written open.
    scratch.write("seam.obj", TETRAHEDRON.replace("f 1 4 3", "v 0 0 4\nf 1 5 3"));
    scratch.run("validate seam.obj --split -o b.stl --require closed").succeeds();
}

#[test]
fn places_have_all_their_digits() {
    let survey = "v 512345.123 5123456.789 300.1\nv 512346.123 5123456.789 300.1\nv 512345.123 5123457.789 300.1\nf 1 2 3\n";
    assert!(Scratch::new().pipe("validate -", survey).text().contains("(512345.123, 5123456.789, 300.1)"));
}

#[test]
fn corners_in_a_line_make_no_flat_triangle() {
    let mut random = Random::new(1);
    let mut options = ValidateOptions::default();
    options.intersections = true;
    for round in 0..400 {
        // The outline of a bar chart, with a corner at every whole number.
        let heights: Vec<i32> = (0..1 + random.below(5)).map(|_| 1 + random.below(3) as i32).collect();
        let mut outline: Vec<[i32; 2]> = (0..=heights.len() as i32).map(|x| [x, 0]).collect();
        for (bar, &height) in
            heights.iter().enumerate().rev().map(|(bar, height)| (bar as i32, height)).chain([(-1, &1)])
        {
            while let Some(&[x, y]) = outline.last().filter(|last| last[1] != height) {
                outline.push([x, y + (height - y).signum()]);
            }
            outline.extend((bar >= 0).then_some([bar, height]));
        }
        let first = random.below(outline.len());
        outline.rotate_left(first);
        let turn = DQuat::from_axis_angle(direction(&mut random), f64::from(round % 2));
        let mesh = prism(&outline.iter().map(|point| point.map(f64::from)).collect::<Vec<_>>(), |point| {
            turn * point
        });
        let mut file = Vec::new();
        meshz::write(&mesh, &mut file, &meshz::WriteOptions::new(meshz::Format::Stl)).unwrap();
        for mesh in [meshz::read(&file).unwrap().mesh, mesh] {
            let found = meshz::validate(&mesh, &options).unwrap();
            let faults =
                found.count(ProblemKind::ZeroAreaFaces) + found.count(ProblemKind::SelfIntersections);
            assert!(found.solid && faults == 0, "{outline:?} in round {round}: {:?}", found.problems);
        }
    }
}

#[test]
fn repair_reports_its_changes_and_what_remains() {
    let scratch = Scratch::new();
    scratch.write("open.obj", OPEN);
    let run = scratch.run("repair open.obj -o solid.stl --png changes.png").succeeds();
    assert!(run.text().starts_with("filled 1 hole\n") && scratch.read("changes.png").starts_with(b"\x89PNG"));
    scratch.run("validate solid.stl --require solid").succeeds();
    assert!(scratch.run("repair solid.stl -o same.stl").succeeds().text().starts_with("no changes\n"));
    assert_eq!(scratch.read("same.stl"), scratch.read("solid.stl"));

    let report = scratch
        .run("repair open.obj -o best.ply --max-hole 2 --json")
        .exits(1)
        .says("3 boundary edges")
        .json();
    assert_eq!((&report["ok"], &report["remaining"]), (&json!(false), &json!({"boundary_edges": 3})));
    assert_eq!((&report["changes"]["filled_holes"], scratch.load("best.ply").faces.len()), (&json!(0), 3));

    let piped = scratch.pipe("repair -", OPEN).succeeds().says("filled 1 hole");
    scratch.pipe("validate - --require solid", piped.stdout).succeeds();
    scratch.run("repair open.obj").fails("name the output with -o");
    scratch.run("repair open.obj -o solid.stl").fails("--force");
    scratch.run("repair open.obj -o open.obj -f").exits(2);
    scratch.run("repair open.obj -o - --json").fails("only one of");
}

#[test]
fn a_batch_has_a_line_for_each_file_in_order_and_the_highest_exit_code() {
    let scratch = Scratch::new();
    scratch.write("in/a.obj", TETRAHEDRON);
    scratch.write("in/deep/b.obj", OPEN);
    scratch.write("in/notes.txt", "");
    let run = scratch
        .run("validate -r in --require solid")
        .exits(1)
        .says("2 files: 1 passed, 1 failed; skipped 1 file");
    assert_eq!(
        run.text().replace('\\', "/"),
        "in/a.obj: ok\nin/deep/b.obj: is not a solid: 3 boundary edges\n"
    );

    let run = scratch.run("repair -r in -o out --format stl --json").succeeds().says("2 solid, 0 not solid");
    let filled: Vec<_> =
        lines(run.text()).iter().map(|line| line["changes"]["filled_holes"].clone()).collect();
    assert_eq!(filled, [0, 1]);
    scratch.run("validate out/a.stl out/deep/b.stl --require solid").succeeds();
    scratch.run("validate -r in --split -o split").succeeds();
    assert_eq!(scratch.load("split/deep/b.obj").faces.len(), 3);

    scratch.write("bad.obj", "f 1 2 3\n");
    let found = lines(scratch.run("validate bad.obj missing.obj in/a.obj --json").fails("2 errors").text());
    let verdicts: Vec<_> = found
        .iter()
        .map(|line| (line["file"].as_str().unwrap(), line["ok"] == true, line["error"].is_string()))
        .collect();
    assert_eq!(verdicts, [("bad.obj", false, true), ("missing.obj", false, true), ("in/a.obj", true, false)]);
    scratch.run("repair -r in").fails("-o");
    scratch.run("repair -r in -o in -f").exits(2);
    scratch.run("validate -r in --png a.png").fails("one mesh");
}
