use std::collections::HashSet;

use glam::DVec3;

use super::*;
use crate::testing::shapes::{self, Random};
use crate::{Attribute, Distance, Domain, Layout, Role, ValidateOptions, compare, validate, weld};

fn options(method: Method, target: Target) -> SimplifyOptions {
    SimplifyOptions { method, target, ..SimplifyOptions::default() }
}

fn run(mesh: &Mesh, method: Method, target: Target) -> Simplified {
    simplify(mesh, &options(method, target)).unwrap()
}

fn topology(mesh: &Mesh) -> (usize, usize, i64, bool, bool, bool) {
    let found = validate(mesh, &ValidateOptions::default()).unwrap();
    let (components, loops) = (found.components.len(), found.boundary_loops);
    (components, loops, found.euler_characteristic, found.closed, found.manifold, found.orientable)
}

fn point(mesh: &Mesh, vertex: u32) -> DVec3 {
    mesh.positions.get(vertex as usize).into()
}

fn normal(mesh: &Mesh, face: &[u32]) -> DVec3 {
    let [a, b, c] = [0, 1, 2].map(|k| point(mesh, face[k]));
    (b - a).cross(c - a).normalize()
}

fn points(mesh: &Mesh) -> HashSet<[u64; 3]> {
    mesh.positions.iter().map(|point| point.map(f64::to_bits)).collect()
}

fn numbers(mesh: &Mesh, name: &str, item: usize) -> Vec<f64> {
    let attribute = mesh.attribute(name).unwrap();
    attribute.places(item).map(|at| attribute.values.number(at).unwrap()).collect()
}

/// The mesh with a vertex for each pair of an old vertex and a `part` of its faces.
fn cut(mesh: &Mesh, part: impl Fn(usize) -> usize) -> Mesh {
    let (mut copies, mut points) = (std::collections::HashMap::new(), Vec::new());
    let mut cut = mesh.clone();
    for (corner, vertex) in cut.faces.indices_mut().iter_mut().enumerate() {
        *vertex = *copies.entry((*vertex, part(corner / 3))).or_insert_with(|| {
            points.push(mesh.positions.get(*vertex as usize));
            points.len() as u32 - 1
        });
    }
    Mesh { positions: points.into(), ..cut }
}

fn is_east(mesh: &Mesh, face: usize) -> bool {
    mesh.faces.get(face).iter().map(|&vertex| point(mesh, vertex).x).sum::<f64>() > 0.0
}

#[test]
fn collapse_keeps_any_topology() {
    let mut random = Random::new(1);
    for round in 0..200 {
        let mut mesh =
            if round % 2 == 0 { shapes::any_manifold(&mut random) } else { shapes::soup(&mut random, false) };
        // Nothing can flip on a straight line, so only the topology stops the collapses.
        if round % 4 < 2 {
            mesh.positions = mesh.positions.iter().map(|[x, ..]| [x, 0.0, 0.0]).collect::<Vec<_>>().into();
        }
        let estimator = if round % 3 == 0 { Estimator::Planes } else { Estimator::Quadric };
        let options = SimplifyOptions {
            estimator,
            measure_error: false,
            ..options(Method::Collapse, Target::Triangles(1))
        };
        match simplify(&mesh, &options) {
            Ok(result) => assert_eq!(topology(&result.mesh), topology(&mesh), "round {round}"),
            Err(_) => assert_eq!(topology(&mesh).0, 0),
        }
    }
}

#[test]
fn the_error_is_honest_and_can_be_asked_for() {
    for mesh in [shapes::torus(40, 20), shapes::sheet(30, 25)] {
        for method in [Method::Collapse, Method::Cluster] {
            let result = run(&mesh, method, Target::Ratio(0.1));
            let (error, count) = (result.error.unwrap(), result.mesh.faces.len());
            let max = compare(&mesh, &result.mesh).unwrap().max;
            assert!(
                count <= mesh.faces.len() / 10 && (max..1.15 * max).contains(&error),
                "{error} for {max}"
            );

            let within = run(&mesh, method, Target::Error(Distance::Units(error)));
            let max = compare(&mesh, &within.mesh).unwrap().max;
            assert!((max..=error).contains(&within.error.unwrap()) && within.shortfall.is_none());
            assert!(within.mesh.faces.len() <= count * 3 / 2, "{method:?}");
        }
    }
}

#[test]
fn a_sphere_stays_round_and_faces_outwards() {
    let sphere = shapes::sphere(4);
    let mut errors = Vec::new();
    for estimator in [Estimator::Quadric, Estimator::Planes] {
        let options = SimplifyOptions { estimator, ..options(Method::Collapse, Target::Triangles(200)) };
        let mesh = simplify(&sphere, &options).unwrap().mesh;
        assert!(mesh.faces.iter().all(|face| normal(&mesh, face).dot(point(&mesh, face[0])) > 0.8));
        assert_eq!(points(&mesh).is_subset(&points(&sphere)), estimator == Estimator::Planes);
        errors.push(compare(&sphere, &mesh).unwrap().rms);
    }
    assert!(errors[0] < 0.007 && errors[0] < 0.5 * errors[1], "{errors:?}");
}

#[test]
fn a_budget_under_the_topology_is_explained() {
    let result = run(&shapes::sphere(2), Method::Collapse, Target::Triangles(1));
    assert!(result.shortfall == Some(Shortfall::Topology) && (4..=8).contains(&result.mesh.faces.len()));
}

#[test]
fn cuts_stay_shut_and_soups_are_welded() {
    let sphere = shapes::sphere(4);
    let halves = cut(&sphere, |face| is_east(&sphere, face).into());
    let result = run(&halves, Method::Collapse, Target::Triangles(100));
    assert_eq!((topology(&result.mesh), result.shortfall), (topology(&halves), None));
    assert_eq!(topology(&weld(&result.mesh).unwrap().mesh), topology(&sphere));

    let result = run(&cut(&sphere, |face| face), Method::Collapse, Target::Triangles(100));
    assert_eq!((topology(&result.mesh), result.mesh.faces.len()), (topology(&sphere), 100));
}

#[test]
fn two_quads_that_share_two_edges_stay_a_manifold() {
    let corners =
        vec![[0.0f32, 1.0, 0.0], [0.0, 0.0, 0.1], [0.0, -1.0, 0.0], [-1.0, 0.0, 0.0], [1.0, 0.0, 0.0]];
    let mesh = Mesh::new(corners, crate::Faces::from_iter([[0, 3, 2, 1], [0, 1, 2, 4]]));
    for budget in [2, 4] {
        assert_eq!(topology(&run(&mesh, Method::Collapse, Target::Triangles(budget)).mesh), topology(&mesh));
    }
}

#[test]
fn faces_of_any_winding_are_simplified() {
    let (mut mesh, mut random) = (shapes::sphere(4), Random::new(2));
    mesh.faces.indices_mut().chunks_mut(3).filter(|_| random.below(2) == 0).for_each(|face| face.reverse());
    let result = run(&mesh, Method::Collapse, Target::Triangles(200));
    assert!(result.shortfall.is_none() && result.error.unwrap() < 0.06, "{:?}", result.error);
}

#[test]
fn textures_materials_colours_and_normals_survive() {
    // Each half has its own material and its own part of the texture.
    let mut mesh = shapes::sphere(4);
    let uv = |point: DVec3, east: bool| [point.y + if east { 10.0 } else { 0.0 }, point.z];
    let of_corner = |(corner, &vertex): (usize, &u32)| uv(point(&mesh, vertex), is_east(&mesh, corner / 3));
    let uvs: Vec<f64> = mesh.faces.indices().iter().enumerate().flat_map(of_corner).collect();
    let sides = (0..mesh.faces.len()).map(|face| is_east(&mesh, face).into()).collect();
    let xyz: Vec<f64> = mesh.positions.iter().flatten().collect();
    let shades: Vec<u8> = xyz.iter().map(|x| (128.0 + 100.0 * x) as u8).collect();
    mesh.attributes = vec![
        Attribute::new("texcoord", Domain::Corner, 2, uvs).with_role(Role::TexCoord),
        Attribute::new("material", Domain::Face, 1, vec!["west".to_owned(), "east".to_owned()])
            .with_layout(Layout::Indexed(sides)),
        Attribute::new("normal", Domain::Vertex, 3, xyz).with_role(Role::Normal),
        Attribute::new("color", Domain::Vertex, 3, shades).with_role(Role::Color),
    ];
    for (method, slack) in [(Method::Collapse, 0.04), (Method::Cluster, 0.35)] {
        let small = run(&mesh, method, Target::Ratio(0.15)).mesh;
        small.check().unwrap();
        let material = small.attribute("material").unwrap();
        let crate::Values::Text(names) = &material.values else { panic!("materials are text") };
        for (corner, &vertex) in small.faces.indices().iter().enumerate() {
            let (at, east) = (point(&small, vertex), names[material.places(corner / 3).start] == "east");
            let is_near = |name, item, wanted: &[f64], scale: f64| {
                numbers(&small, name, item).iter().zip(wanted).all(|(a, b)| (a - b).abs() < slack * scale)
            };
            assert!(if east { at.x > -slack } else { at.x < slack });
            assert!(is_near("texcoord", corner, &uv(at, east), 1.0), "{method:?}");
            assert!(
                is_near("normal", vertex as usize, &at.to_array(), 2.0),
                "{method:?} {at} {:?}",
                numbers(&small, "normal", vertex as usize)
            );
            assert!(is_near("color", vertex as usize, &(128.0 + 100.0 * at).to_array(), 150.0), "{method:?}");
        }
    }
}

#[test]
fn flat_normals_hold_nothing_and_stay_flat() {
    let mut mesh = shapes::sphere(3);
    let normals: Vec<f64> =
        mesh.faces.iter().flat_map(|face| [normal(&mesh, face).to_array(); 3]).flatten().collect();
    mesh.attributes.push(Attribute::new("normal", Domain::Corner, 3, normals).with_role(Role::Normal));
    let small = run(&mesh, Method::Collapse, Target::Triangles(60)).mesh;
    assert_eq!(small.faces.len(), 60);
    for (face, vertices) in small.faces.iter().enumerate() {
        assert!(
            DVec3::from_slice(&numbers(&small, "normal", 3 * face + 1)).distance(normal(&small, vertices))
                < 1e-9
        );
    }
}

#[test]
fn a_locked_border_keeps_every_edge() {
    let border = |mesh: &Mesh| -> HashSet<_> {
        let edges = mesh.faces.iter().flat_map(|face| [0, 1, 2].map(|k| (face[k], face[(k + 1) % 3])));
        let edges: HashSet<_> = edges.collect();
        let alone = edges.iter().filter(|&&(a, b)| !edges.contains(&(b, a)));
        alone.map(|&(a, b)| [a, b].map(|vertex| point(mesh, vertex).to_array().map(f64::to_bits))).collect()
    };
    let sheet = shapes::sheet(30, 30);
    for method in [Method::Collapse, Method::Cluster] {
        let locked = |target| {
            simplify(&sheet, &SimplifyOptions { lock_border: true, ..options(method, target) }).unwrap()
        };
        let result = locked(Target::Ratio(0.2));
        assert_eq!((border(&result.mesh), result.shortfall), (border(&sheet), None));
        assert_eq!(locked(Target::Triangles(20)).shortfall, Some(Shortfall::LockedBorder));
    }
}

#[test]
fn clusters_stay_in_their_cells_and_lose_nothing_thin() {
    let mut random = Random::new(3);
    for round in 0..40 {
        let mesh = shapes::joined(&[shapes::soup(&mut random, true), shapes::tube(5, 12)]);
        let cells = 1 + random.below(8) as u32;
        let representative = if round % 2 == 0 { Representative::Quadric } else { Representative::Vertex };
        let options = SimplifyOptions {
            representative,
            keep_thin: true,
            ..options(Method::Cluster, Target::Grid(cells))
        };
        let small = simplify(&mesh, &options).unwrap().mesh;
        let diagonal = 3f64.sqrt() * mesh.positions.bounds().longest_side() / f64::from(cells);
        assert!(compare(&mesh, &small).unwrap().max_found <= diagonal, "round {round}");
        assert!(round % 2 == 0 || points(&small).is_subset(&points(&mesh)));
        let corners = |face: &[u32]| face.iter().copied().collect::<std::collections::BTreeSet<_>>();
        let distinct: HashSet<_> = small.faces.iter().map(corners).filter(|set| set.len() == 3).collect();
        assert_eq!(distinct.len(), small.faces.len());
    }
}

#[test]
fn a_part_that_vanishes_counts_in_the_error() {
    let speck = Mesh::new(vec![[5.0f32, 0.1, 0.1], [5.0, 0.11, 0.1], [5.0, 0.1, 0.11]], vec![[0, 1, 2]]);
    let mesh = shapes::joined(&[shapes::sphere(3), speck]);
    let mut options = options(Method::Cluster, Target::Grid(15));
    assert!(simplify(&mesh, &options).unwrap().error.unwrap() > 3.9);
    options.keep_thin = true;
    let kept = simplify(&mesh, &options).unwrap();
    assert!(kept.error.unwrap() < 0.2 && kept.mesh.elements.iter().any(|element| element.name == "point"));
}

#[test]
fn each_level_has_about_twice_the_triangles() {
    for method in [Method::Collapse, Method::Cluster] {
        let levels = simplify_lods(&shapes::sphere(5), &options(method, Target::Ratio(0.25)), 4).unwrap();
        assert_eq!(levels.len(), 4);
        for pair in levels.windows(2) {
            let growth = pair[1].mesh.faces.len() as f64 / pair[0].mesh.faces.len() as f64;
            assert!((1.6..2.6).contains(&growth) && pair[1].shortfall.is_none(), "{method:?}: {growth}");
        }
        assert!(levels[0].error > levels[3].error);
    }
}

#[test]
fn a_hub_of_high_valence_gives_way_in_the_end() {
    let rim = (0..2000)
        .map(|k| f64::from(k) * std::f64::consts::TAU / 2000.0)
        .map(|turn| [turn.cos(), turn.sin(), 0.0]);
    let spokes = (0..2000).map(|k| [2000, k, (k + 1) % 2000]);
    let disc = Mesh::new(rim.chain([[0.0; 3]]).collect::<Vec<_>>(), spokes.collect::<Vec<_>>());
    let result = run(&disc, Method::Collapse, Target::Triangles(30));
    assert!(result.mesh.positions.len() == 32 && result.error.unwrap() < 0.02, "{:?}", result.error);
}

#[test]
fn rounding_far_from_zero_counts_in_the_error() {
    let mut far = shapes::sphere(3);
    far.positions = far.positions.iter().map(|[x, y, z]| [x + 5e6, y, z]).collect::<Vec<_>>().into();
    let mut options = options(Method::Collapse, Target::Error(Distance::Units(0.05)));
    let result = simplify(&far, &options).unwrap();
    assert!(result.shortfall.is_none() && result.mesh.faces.len() < 250);
    options.single_precision = true;
    let result = simplify(&far, &options).unwrap();
    assert!(result.shortfall == Some(Shortfall::Precision) && result.error.unwrap() > 0.1);
}

#[test]
fn targets_out_of_range_are_refused() {
    let error = |distance| Target::Error(Distance::Units(distance));
    for target in
        [Target::Ratio(0.0), Target::Ratio(f64::NAN), Target::Triangles(0), Target::Grid(4), error(-1.0)]
    {
        assert!(simplify(&shapes::sphere(0), &options(Method::Collapse, target)).is_err(), "{target:?}");
    }
}
