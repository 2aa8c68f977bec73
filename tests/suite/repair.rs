//! `repair` in the library.

use glam::DVec3;
use meshz::ChangeKind::*;
use meshz::{
    ChangeKind, Distance, Format, Mesh, RepairOptions, Repaired, ValidateOptions, Validation, WriteOptions,
};

use crate::damage::{Body, DAMAGES};
use crate::shapes::{self, Random};
use crate::support::{TETRAHEDRON, corpus, corpus_meshes, geometry};

fn check(mesh: &Mesh) -> Validation {
    let mut options = ValidateOptions::default();
    options.intersections = true;
    meshz::validate(mesh, &options).unwrap()
}

fn is_solid(mesh: &Mesh) -> bool {
    meshz::validate(mesh, &ValidateOptions::default()).unwrap().solid
}

pub fn repair(mesh: &Mesh) -> Repaired {
    meshz::repair(mesh, &RepairOptions::default()).unwrap()
}

pub fn changes(repaired: &Repaired) -> Vec<(ChangeKind, usize)> {
    repaired.changes.iter().map(|change| (change.kind, change.count)).collect()
}

fn for_stl() -> RepairOptions {
    let mut options = RepairOptions::default();
    options.output = Some(WriteOptions::new(Format::Stl));
    options
}

pub fn through_stl(mesh: &Mesh) -> Mesh {
    let mut file = Vec::new();
    meshz::write(mesh, &mut file, &WriteOptions::new(Format::Stl)).unwrap();
    meshz::read(&file).unwrap().mesh
}

/// Repairs for an STL, and expects to read back a solid of this volume that needs no more repair.
#[track_caller]
fn mend(broken: &Body, volume: f64, case: &str) -> (Repaired, Validation) {
    let repaired = meshz::repair(&broken.mesh(), &for_stl()).unwrap();
    let (read_back, done) = (through_stl(&repaired.mesh), changes(&repaired));
    let found = check(&read_back);
    assert!(found.solid && repaired.validation.solid, "{case}: {done:?} left {:?}", found.problems);
    let share = found.volume.unwrap() / volume;
    assert!((share - 1.0).abs() < 0.01, "{case}: {done:?} gave {share} of the volume");
    let again = meshz::repair(&read_back, &for_stl()).unwrap();
    assert!(again.changes.is_empty() && again.mesh == read_back, "{case}");
    (repaired, found)
}

fn rounds(usual: u64) -> std::ops::Range<u64> {
    0..if std::env::var_os("MESHZ_THOROUGH").is_some() { 20 * usual } else { usual }
}

#[test]
fn each_kind_of_damage_is_undone_without_a_crossing() {
    for (name, damage) in DAMAGES {
        for seed in rounds(8) {
            let mut random = Random::new(seed);
            let mut body = Body::any_solid(&mut random);
            let sound = check(&body.mesh());
            damage(&mut body, &mut random);
            let case = format!("{name}, seed {seed}");
            let (repaired, found) = mend(&body, sound.volume.unwrap(), &case);
            assert_eq!(
                (found.self_intersections, found.genus),
                (Some(0), sound.genus),
                "{case}: {:?}",
                changes(&repaired)
            );
            assert!(repaired.furthest_move <= repaired.weld_distance, "{case}");
        }
    }
}

#[test]
fn all_kinds_of_damage_together_are_undone() {
    for seed in rounds(20) {
        let mut random = Random::new(seed);
        let mut body = Body::any_solid(&mut random);
        let volume = check(&body.mesh()).volume.unwrap();
        for (_, damage) in DAMAGES {
            if random.below(3) > 0 {
                damage(&mut body, &mut random);
            }
        }
        mend(&body, volume, &format!("seed {seed}"));
    }
}

#[test]
fn cubes_that_touch_in_any_way_become_a_solid_of_their_volume() {
    for seed in rounds(30) {
        let mut random = Random::new(seed);
        let cells = (0..27).filter(|&cell| cell == 0 || random.below(5) < 2).collect::<Vec<u32>>();
        let mut body = Body::default();
        for cell in &cells {
            let corner = [cell % 3, cell / 3 % 3, cell / 9].map(f64::from);
            // Mirroring changes the diagonals, so that the two faces of a wall are no duplicates.
            let mirrored =
                Body::cube([0.0; 3], 1.0).moved(|p| DVec3::from(corner) + p.with_x(1.0 - p.x)).reversed();
            body = body.and(&if random.below(2) == 0 && seed % 2 == 0 {
                mirrored
            } else {
                Body::cube(corner, 1.0)
            });
        }
        let (repaired, found) = mend(&body.welded(), cells.len() as f64, &format!("seed {seed}"));
        assert!(repaired.furthest_move < 1e-5 && repaired.count(FilledHoles) == 0, "seed {seed}");
        assert_eq!(found.self_intersections, Some(0), "seed {seed}");
    }
}

#[test]
fn a_wall_goes_whether_it_is_single_or_double() {
    let left = Body::cube([0.0; 3], 1.0);
    let right = Body::cube([1.0, 0.0, 0.0], 1.0);
    for (other, faces) in [(right.clone(), 4), (right.without(|centre| centre.x == 1.0), 2)] {
        let (repaired, found) = mend(&left.clone().and(&other).welded(), 2.0, "wall");
        assert_eq!((changes(&repaired), found.area), (vec![(RemovedWallFaces, faces)], 10.0));
    }
}

#[test]
fn skin_that_overlapping_solids_share_is_no_wall() {
    let cube = Body::cube([0.0; 3], 1.0);
    let half = cube.clone().moved(|point| point.with_z(0.5 * point.z));
    for other in [half.clone(), half.moved(|point| point.with_x(1.0 - point.x)).reversed()] {
        let repaired = repair(&cube.clone().and(&other).welded().mesh());
        assert!(repaired.validation.solid && (repaired.validation.volume.unwrap() - 1.5).abs() < 1e-6);
        assert_eq!(changes(&repaired), [(CopiedVertices, 4)]);
    }
}

#[test]
fn a_surface_with_two_sides_keeps_one() {
    let ball = Body::of(&shapes::sphere(2));
    let volume = check(&ball.mesh()).volume.unwrap();
    let open = ball.without(|centre| centre.z > 0.95);
    mend(&open.clone().and(&open.reversed()).welded(), volume, "two sides");

    // The back has other diagonals on all but one side of the box.
    let front = Body::cube([-0.5; 3], 1.0).quartered();
    let back = front.clone().moved(|point| point.with_x(-point.x)).without(|centre| centre.x == 0.5);
    let back = back.and(&front.clone().reversed().without(|centre| centre.x < 0.5));
    let (_, found) = mend(&front.and(&back).welded(), 1.0, "two triangulations");
    assert_eq!((found.area, found.self_intersections), (6.0, Some(0)));
}

#[test]
fn the_inside_of_a_thin_wall_is_no_second_side() {
    let hollow = Body::cube([0.0; 3], 1.0).and(&Body::cube([0.001; 3], 0.998).reversed());
    let with_fin = Body {
        triangles: vec![[0, 1, 2], [0, 2, 1]],
        points: vec![hollow.points[8], hollow.points[9], DVec3::splat(0.5)],
    };
    let (_, found) = mend(&hollow.and(&with_fin).welded(), 1.0 - 0.998 * 0.998 * 0.998, "thin");
    assert_eq!(found.triangles, 24);
}

#[test]
fn shells_turn_outwards_and_cavities_inwards() {
    let shells = [Body::cube([0.0; 3], 5.0), Body::cube([1.0; 3], 3.0).reversed(), Body::cube([2.0; 3], 1.0)];
    for wrong in 0..8usize {
        let turn =
            |k: usize| if wrong >> k & 1 == 1 { shells[k].clone().reversed() } else { shells[k].clone() };
        let (repaired, _) = mend(&turn(0).and(&turn(1)).and(&turn(2)), 99.0, "nest");
        assert_eq!(repaired.count(TurnedShells), wrong.count_ones() as usize);
    }
}

#[test]
fn a_patch_follows_a_curved_surface() {
    let ball = Body::of(&shapes::sphere(4));
    let volume = check(&ball.mesh()).volume.unwrap();
    // A flat lid would lose 4% of the volume.
    let (repaired, _) = mend(&ball.without(|centre| centre.z > 0.75), volume, "cap");
    assert!(repaired.mesh.positions.iter().all(|point| (DVec3::from(point).length() - 1.0).abs() < 0.02));
}

#[test]
fn lost_flat_faces_come_back_flat() {
    let cube = Body::cube([0.0; 3], 1.0);
    mend(&cube.clone().without(|centre| centre.z == 1.0 || centre.x == 1.0), 1.0, "two faces");
    mend(&cube.clone().quartered().quartered().without(|centre| centre.z == 1.0), 1.0, "a fine rim");
    // The walls of a frustum lean as those of a dome do.
    let frustum =
        cube.moved(|p| DVec3::new((p.x - 0.5) * (3.0 - 2.0 * p.z), (p.y - 0.5) * (3.0 - 2.0 * p.z), p.z));
    let (repaired, _) =
        mend(&frustum.quartered().quartered().without(|centre| centre.z == 1.0), 13.0 / 3.0, "frustum");
    assert_eq!(repaired.mesh.positions.bounds().max[2], 1.0);
}

#[test]
fn the_lost_end_of_a_pipe_comes_back_as_a_ring() {
    let corners = [(2.0, 0.0), (2.0, 1.0), (1.0, 1.0), (1.0, 0.0)];
    let pipe = shapes::quads(24, 4, [true; 2], |u, v| {
        let ((radius, z), angle) = (corners[(4.0 * v).round() as usize], std::f32::consts::TAU * u);
        [radius * angle.cos(), radius * angle.sin(), z]
    });
    let (_, found) =
        mend(&Body::of(&pipe).without(|centre| centre.z == 1.0), check(&pipe).volume.unwrap(), "pipe");
    assert_eq!((found.genus, found.self_intersections), (Some(1), Some(0)));
}

#[test]
fn a_long_and_wavy_rim_is_spanned_without_a_crossing() {
    let wavy = Body::of(&shapes::tube(600, 2)).moved(|p| p.with_z(p.z + p.x * p.y));
    let found = check(&repair(&wavy.mesh()).mesh);
    assert_eq!((found.solid, found.self_intersections), (true, Some(0)));
}

#[test]
fn limits_on_holes_and_cracks_are_kept() {
    let open = Body::of(&shapes::sphere(3)).without(|centre| centre.z > 0.8 || centre.z < -0.98).mesh();
    let mut options = RepairOptions::default();
    options.max_hole = Some(12);
    let repaired = meshz::repair(&open, &options).unwrap();
    assert_eq!((changes(&repaired), repaired.validation.boundary_loops), (vec![(FilledHoles, 1)], 1));
    assert!(meshz::repair(&repaired.mesh, &options).unwrap().changes.is_empty());

    let cracked = TETRAHEDRON.replace("f 1 4 3", "v 0.01 0 0\nf 5 4 3");
    for (distance, welded) in [(0.009, 0), (0.011, 1)] {
        options.weld_distance = Some(Distance::Units(distance));
        assert_eq!(
            meshz::repair(&meshz::read(cracked.as_bytes()).unwrap().mesh, &options)
                .unwrap()
                .count(WeldedVertices),
            welded
        );
    }
    options.weld_distance = Some(Distance::Units(f64::NAN));
    assert!(meshz::repair(&open, &options).is_err());
}

#[test]
fn what_encloses_nothing_is_left_as_it_is() {
    let flat = Body::of(&shapes::sheet(4, 4)).moved(|point| point.with_z(0.0)).mesh();
    for mesh in [flat, Mesh::default(), Mesh::new(vec![[1f32; 3]], meshz::Faces::new())] {
        let repaired = repair(&mesh);
        assert!(!repaired.validation.solid && repaired.changes.is_empty() && repaired.mesh == mesh);
    }
}

#[test]
fn the_verdict_on_any_soup_is_that_on_its_file() {
    let mut solids = 0;
    for seed in rounds(30) {
        let mut soup = shapes::soup(&mut Random::new(seed), seed % 2 == 0);
        soup.faces = soup.faces.iter().take(80).collect();
        if seed % 5 == 0 {
            let odd = |(vertex, point): (usize, [f64; 3])| match vertex % 11 {
                10 => [f64::NAN, 1e300, f64::INFINITY, 1e30][seed as usize / 5 % 4] * DVec3::ONE,
                _ => (DVec3::from(point) * 3.0).round(),
            };
            soup.positions = soup
                .positions
                .iter()
                .enumerate()
                .map(odd)
                .map(|point| point.to_array())
                .collect::<Vec<_>>()
                .into();
        }
        let repaired = meshz::repair(&soup, &for_stl()).unwrap();
        assert_eq!(repaired.validation.solid, is_solid(&through_stl(&repaired.mesh)), "seed {seed}");
        let repaired = repair(&soup);
        assert_eq!(repaired.validation.solid, is_solid(&repaired.mesh), "seed {seed}");
        solids += usize::from(repaired.validation.solid);
    }
    assert!(solids > 15, "{solids}");
}

#[test]
#[ignore = "needs MESHZ_CORPUS"]
fn the_solids_of_the_corpus_come_out_equal_and_no_repair_needs_another() {
    let corpus = corpus();
    for path in corpus_meshes(&corpus) {
        let mesh = meshz::read_file(corpus.join(&path)).unwrap().mesh;
        let repaired = repair(&mesh);
        if is_solid(&mesh) {
            assert!(repaired.changes.is_empty() && geometry(&repaired.mesh) == geometry(&mesh), "{path}");
        }
        assert!(repair(&repaired.mesh).changes.is_empty(), "{path}");
        println!("{path}\t{}\t{:?}", repaired.validation.solid, changes(&repaired));
    }
}
