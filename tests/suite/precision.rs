//! What each precision promises about positions and attributes.

use std::collections::BTreeSet;

use meshz::{CompressOptions, Distance, Encoding, Format, Info, Mesh, Origin, Positions, Precision};

use crate::same_mesh::decompress;
use crate::shapes::{self, Random};
use crate::support::{self, Scratch};

/// The mesh as it comes back, in its old order, and the header of its file.
fn round_trip(mesh: &Mesh, precision: Precision) -> (Mesh, Info) {
    let mut options = CompressOptions::default();
    (options.precision, options.keep_order) = (precision, true);
    let compressed = meshz::compress(mesh, &options).unwrap();
    let (back, info) = (decompress(&compressed.bytes), meshz::inspect(&compressed.bytes[..]).unwrap());
    assert_eq!(info.max_error, compressed.max_error);
    assert!(furthest(mesh, &back) <= info.max_error * (1.0 + 1e-12));
    (back, info)
}

fn moves<'a>(a: &'a Mesh, b: &'a Mesh) -> impl Iterator<Item = [f64; 3]> + 'a {
    let by = |a: f64, b: f64| if a == b || a.to_bits() == b.to_bits() { 0.0 } else { (a - b).abs() };
    a.positions.iter().zip(b.positions.iter()).map(move |(a, b)| [0, 1, 2].map(|axis| by(a[axis], b[axis])))
}

fn furthest(a: &Mesh, b: &Mesh) -> f64 {
    moves(a, b)
        .map(|[x, y, z]| x.hypot(y).hypot(z))
        .inspect(|length| assert!(!length.is_nan()))
        .fold(0.0, f64::max)
}

fn placed(mesh: &Mesh, double: bool, place: impl Fn(f64) -> f64) -> Mesh {
    let points = mesh.positions.iter().map(|point| point.map(&place));
    let positions = match double {
        true => Positions::F64(points.collect()),
        false => Positions::F32(points.map(|point| point.map(|x| x as f32)).collect()),
    };
    Mesh::new(positions, mesh.faces.clone())
}

/// A torus of any size, at any distance from the origin, in either type.
fn anywhere(random: &mut Random) -> Mesh {
    let (scale, away) = (10f64.powi(random.below(25) as i32 - 12), [0.0, 3.0, 1e3, 1e6][random.below(4)]);
    placed(&shapes::torus(9, 7), random.below(2) == 0, |x| (x + away) * scale)
}

#[test]
fn bits_give_the_step_and_half_a_step_bounds_each_coordinate() {
    for seed in 0..150 {
        let (mesh, bits) = (anywhere(&mut Random::new(seed)), 1 + seed as u32 % 30);
        let (back, info) = round_trip(&mesh, Precision::Bits(bits));
        let step = mesh.positions.bounds().longest_side() / f64::from((1u32 << bits) - 1);
        assert_eq!((info.bits, info.step), (Some(bits), Some(step)));
        assert!(moves(&mesh, &back).flatten().all(|by| by <= 0.51 * step), "seed {seed}");
    }
}

#[test]
fn an_error_bound_holds_and_a_second_pass_moves_nothing() {
    for seed in 0..300 {
        let mut random = Random::new(seed);
        let mesh = anywhere(&mut random);
        let most = mesh.positions.bounds().diagonal() * 10f64.powf(-14.0 * f64::from(random.unit()));
        let precision = Precision::Error(Distance::Units(most));
        let (back, info) = round_trip(&mesh, precision);
        assert!(info.max_error <= most, "seed {seed}");
        assert_eq!(round_trip(&back, precision).0.positions, back.positions, "seed {seed}");
    }
}

#[test]
fn parts_that_are_compressed_apart_still_meet() {
    let mut random = Random::new(7);
    let common: Vec<[f64; 3]> = (0..50).map(|_| random.point().map(|x| 5e6 + f64::from(x))).collect();
    // The last part is too wide for its points to span the grid.
    let parts = [[5e6; 3], [4.999e6, 5.001e6, 5e6], [-4e7; 3]].map(|far| {
        let mesh = Mesh::new([&common[..], &[far]].concat(), vec![[0, 1, 50]]);
        let back = round_trip(&mesh, Precision::Error(Distance::Units(0.001))).0;
        back.positions.iter().take(50).collect::<Vec<_>>()
    });
    assert!(parts[0] != common && parts[0] == parts[1] && parts[0] == parts[2]);
}

#[test]
fn the_default_keeps_small_details_of_a_large_model() {
    let detail = shapes::sheet(30, 30);
    assert_eq!(round_trip(&detail, Precision::Auto).1.bits, Some(14));
    let ground = Mesh::new(vec![[0f32, 0.0, 0.0], [1000.0, 0.0, 0.0], [0.0, 1000.0, 0.0]], vec![[0, 1, 2]]);
    // The median edge is about 1/27, and 1000 / (2^19 - 1) is the first step below a sixteenth of that.
    assert_eq!(round_trip(&shapes::joined(&[detail.clone(), ground]), Precision::Auto).1.bits, Some(19));
    let coarse_floats = placed(&detail, false, |x| x + 1e4);
    let (back, info) = round_trip(&coarse_floats, Precision::Auto);
    assert_eq!((back, info.step), (coarse_floats, None));
}

#[test]
fn coordinates_that_are_not_finite_are_kept() {
    let mut points: Vec<[f32; 3]> =
        shapes::sphere(2).positions.iter().map(|point| point.map(|x| x as f32)).collect();
    points[3] = [f32::from_bits(0xFF80_1234), f32::INFINITY, 0.25];
    points[9][2] = f32::NEG_INFINITY;
    let mesh = Mesh::new(points.clone(), shapes::sphere(2).faces);
    for precision in
        [Precision::Auto, Precision::Bits(9), Precision::Error(Distance::Share(0.01)), Precision::Lossless]
    {
        let Positions::F32(back) = round_trip(&mesh, precision).0.positions else {
            panic!("the type changed")
        };
        assert_eq!(
            [back[3][0], back[3][1], back[9][2]].map(f32::to_bits),
            [0xFF80_1234, 0x7F80_0000, 0xFF80_0000]
        );
    }
}

#[test]
fn extreme_sizes_stay_within_their_bounds() {
    for (double, scale) in
        [(true, 1.2e308), (true, 1e-320), (true, 1e-170), (false, 2.4e38), (false, 1e-44), (true, 0.0)]
    {
        let mesh = placed(&shapes::torus(9, 7), double, |x| x * scale);
        for precision in
            [Precision::Auto, Precision::Bits(12), Precision::Error(Distance::Units(scale / 1e3))]
        {
            let (back, _) = round_trip(&mesh, precision);
            assert!(furthest(&mesh, &back) <= scale / 1e3, "{scale} {precision:?}");
        }
    }
}

fn distinct(mesh: &Mesh) -> usize {
    mesh.positions.iter().map(|point| point.map(|x| (x + 0.0).to_bits())).collect::<BTreeSet<_>>().len()
}

#[test]
fn close_vertices_stay_apart_in_an_stl_and_are_counted_otherwise() {
    let mut mesh = shapes::joined(&[shapes::sphere(2), placed(&shapes::sphere(2), false, |x| x + 1e-6)]);
    let mut options = CompressOptions::default();
    options.precision = Precision::Bits(10);
    assert!(meshz::compress(&mesh, &options).unwrap().collided_vertices >= 48);
    assert!(distinct(&round_trip(&mesh, Precision::Auto).0) < 132);
    mesh.origin = Some(Origin::new(Format::Stl, Encoding::LittleEndian));
    assert_eq!(distinct(&round_trip(&mesh, Precision::Auto).0), 132);
}

#[test]
#[ignore = "needs MESHZ_CORPUS"]
fn every_stl_of_the_corpus_keeps_its_distinct_vertices() {
    let corpus = support::corpus();
    for path in support::corpus_meshes(&corpus).iter().filter(|path| path.ends_with(".stl")) {
        let mesh = meshz::read_file(corpus.join(path)).unwrap().mesh;
        let back = decompress(&meshz::compress(&mesh, &CompressOptions::default()).unwrap().bytes);
        assert_eq!(distinct(&back), distinct(&mesh), "{path}");
    }
}

#[test]
fn the_error_holds_against_the_decimals_of_a_text() {
    let scratch = support::Scratch::new();
    scratch.write(
        "a.obj",
        "v 500000.1 600000.3 10.1\nv 500001.1 600000.3 10.2\nv 500000.1 600001.3 10.3\nf 1 2 3\n",
    );
    let decimals = [[500000.1, 600000.3, 10.1], [500001.1, 600000.3, 10.2], [500000.1, 600001.3, 10.3]];
    for (error, is_double) in [(0.001, true), (0.02, true), (0.1, false)] {
        scratch.run(&format!("compress a.obj -f --keep-order --error {error}")).succeeds();
        scratch.run("decompress a.obj.meshz -fo a.ply --binary").succeeds();
        let back = scratch.load("a.ply").positions;
        assert_eq!(matches!(back, meshz::Positions::F64(_)), is_double);
        for (point, decimal) in back.iter().zip(decimals) {
            assert!((0..3).map(|axis| (point[axis] - decimal[axis]).powi(2)).sum::<f64>().sqrt() <= error);
        }
        let found = scratch.run("compare a.obj a.obj.meshz --json").succeeds().json();
        assert!(found["max_found"].as_f64().unwrap() <= error);
    }
}

#[test]
fn named_attributes_are_rounded_and_inspect_tells_how() {
    let (scratch, mut random) = (Scratch::new(), Random::new(1));
    let mut splat = Mesh::new((0..3000).map(|_| random.point()).collect::<Vec<_>>(), meshz::Faces::new());
    for name in ["f_rest_0", "f_rest_1", "opacity", "time"] {
        let values: Vec<f32> = (0..3000).map(|_| (random.unit() + random.unit()) / 3.0 - 0.3).collect();
        splat.attributes.push(meshz::Attribute::new(name, meshz::Domain::Vertex, 1, values));
    }
    scratch.save("splat.ply", &splat);
    for level in ["fast", "max"] {
        let flags = "--attribute-bits f_rest_*=6 --attribute-bits opacity=8 --attribute-bits colour=8";
        let run =
            scratch.run(&format!("compress splat.ply -f --keep-order --level {level} {flags}")).succeeds();
        assert!(run.stderr.contains("\"colour\" names no float attribute"), "{}", run.stderr);
        let found = scratch.run("inspect splat.ply.meshz --json").succeeds().json();
        let back = meshz::decompress(&scratch.read("splat.ply.meshz"), &Default::default()).unwrap();
        for (place, bits) in [Some(6), Some(6), Some(8), None].into_iter().enumerate() {
            let (stored, old, new) =
                (&found["stored_attributes"][place], &splat.attributes[place], &back.attributes[place]);
            let most = stored["max_error"].as_f64().unwrap();
            assert_eq!(stored["bits"].as_u64(), bits);
            assert!(most <= bits.map_or(0.0, |bits| 0.334 / ((1 << bits) - 1) as f64), "{stored}");
            assert!(stored["bytes"].as_u64().unwrap() < 3000 * bits.unwrap_or(30) / 8 + 200, "{stored}");
            let moved = |at| (old.values.number(at).unwrap() - new.values.number(at).unwrap()).abs();
            assert!((0..3000).all(|at| moved(at) <= most));
        }
    }
    scratch.run("compress splat.ply -f --attribute-bits opacity=31").fails("from 2 to 30");
}
