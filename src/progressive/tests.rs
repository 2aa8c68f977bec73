use std::collections::HashSet;

use super::patch::corners_around;
use super::*;
use crate::connectivity::{Counts, Order};
use crate::mesh::{Mesh, NONE};
use crate::options::ProgressiveOptions;
use crate::point::Point;
use crate::testing::codecs::table;
use crate::testing::shapes::{self, Random};
use crate::topology::{CornerTable, next, prev};

const METHODS: [Method; 2] = [Method::Conquest, Method::Cpm];
const MODELS: [Model; 2] = [Model::Plain, Model::Learned];

/// A coded manifold, whose base mesh is passed on as it is.
struct Sample {
    table: CornerTable,
    points: Vec<Point>,
    hierarchy: Hierarchy,
    levels: Vec<CodedLevel>,
    order: Order,
    coders: (Method, Model),
}

impl Sample {
    fn new(mesh: &Mesh, scale: f64, coders: (Method, Model), options: &ProgressiveOptions) -> Self {
        let on_lattice = |x: f64| (((x + 4.0) * scale) as i32).clamp(0, 1 << 30);
        let points: Vec<Point> = mesh.positions.iter().map(|position| position.map(on_lattice)).collect();
        let table = table(mesh);
        let hierarchy = Hierarchy::new(coders.0, &table, &points, &[], options);
        let as_it_is = Order {
            corners: (0..hierarchy.base.vertices.len() as u32).step_by(3).collect(),
            vertices: (0..hierarchy.base.vertex_count as u32).collect(),
        };
        let (levels, refiner) = hierarchy.encode(coders.1, &as_it_is, &points, |_, _| ());
        Self { order: refiner.order(&table), table, points, hierarchy, levels, coders }
    }

    fn plain(mesh: &Mesh, method: Method) -> Self {
        Self::new(mesh, 1000.0, (method, Model::Plain), &ProgressiveOptions::default())
    }

    fn base(&self) -> (Vec<[u32; 3]>, Vec<Point>) {
        let points = self.hierarchy.sources.iter().map(|&vertex| self.points[vertex as usize]);
        (self.hierarchy.base.vertices.as_chunks().0.to_vec(), points.collect())
    }

    /// Every level is a manifold of the input's topology, and the last is the input.
    fn check(&self) {
        let ((triangles, points), topology) = (self.base(), topology_of(&self.table));
        let mut refiner = Refiner::new(self.coders.0, self.coders.1, triangles, points);
        assert_eq!(topology_of(refiner.table()), topology);
        for level in &self.levels {
            refiner.refine(&level.connectivity, &level.geometry, level.counts).unwrap();
            assert_eq!(topology_of(refiner.table()), topology);
        }
        let (vertices, triangles) = walk(refiner.table());
        assert_eq!(triangles, self.order.triangles(&self.table));
        let faces: HashSet<u32> = self.order.corners.iter().map(|corner| corner / 3).collect();
        assert_eq!(faces.len(), self.table.triangle_count());
        let decoded = vertices.iter().map(|&vertex| refiner.points()[vertex as usize]);
        assert!(decoded.eq(self.order.vertices.iter().map(|&vertex| self.points[vertex as usize])));
    }
}

/// The Euler characteristic and the number of borders. Panics unless the table is a manifold.
fn topology_of(table: &CornerTable) -> (i64, usize) {
    let corners = 0..table.vertices.len() as u32;
    let edge = |corner: u32| (table.vertex(next(corner)), table.vertex(prev(corner)));
    assert_eq!(
        corners.clone().map(edge).filter(|(from, to)| from != to).collect::<HashSet<_>>().len(),
        corners.len()
    );
    assert_eq!(&CornerTable::new(table.vertices.clone(), table.vertex_count), table);
    let (mut met, mut in_fans) = (HashSet::new(), 0);
    for corner in corners.clone().filter(|&corner| met.insert(table.vertex(corner))) {
        let fan = corners_around(table, corner).count();
        assert!(fan >= 3 || corners_around(table, corner).any(|corner| table.swing(corner) == NONE));
        in_fans += fan;
    }
    assert_eq!((met.len(), in_fans), (table.vertex_count, corners.len()));

    let mut border: std::collections::BTreeMap<u32, u32> =
        corners.filter(|&corner| table.opposite(corner) == NONE).map(edge).collect();
    let edges = (table.vertices.len() + border.len()) / 2;
    let mut loops = 0;
    while let Some((_, mut vertex)) = border.pop_first() {
        loops += 1;
        while let Some(following) = border.remove(&vertex) {
            vertex = following;
        }
    }
    ((table.vertex_count + table.triangle_count()) as i64 - edges as i64, loops)
}

#[test]
fn random_manifolds_keep_their_topology_at_every_level() {
    for seed in 0..160 {
        let mut random = Random::new(seed);
        let mesh = shapes::any_manifold(&mut random);
        let options = ProgressiveOptions {
            base_vertices: [0, 0, 25][random.below(3)],
            feature_volume: (random.below(6) == 0).then_some(0.5),
            feature_distance: (random.below(6) == 0).then_some(0.5),
            avoid_flips: random.below(6) == 0,
        };
        let scale = [0.0, 3.0, 1000.0, 2.4e8][random.below(4)];
        Sample::new(&mesh, scale, (METHODS[seed as usize % 2], MODELS[seed as usize / 2 % 2]), &options)
            .check();
    }
}

#[test]
fn a_sphere_goes_down_to_a_tetrahedron_or_to_the_count_asked_for() {
    for method in METHODS {
        let sample = Sample::plain(&shapes::sphere(3), method);
        sample.check();
        assert!(sample.hierarchy.base.vertex_count <= if method == Method::Conquest { 4 } else { 6 });
        let options = ProgressiveOptions { base_vertices: 57, ..Default::default() };
        assert_eq!(
            Sample::new(&shapes::sphere(3), 1000.0, (method, Model::Plain), &options)
                .hierarchy
                .base
                .vertex_count,
            57
        );
    }
}

#[test]
fn a_regular_mesh_loses_two_vertices_in_three_and_costs_almost_nothing() {
    let sample = Sample::plain(&shapes::torus(54, 54), Method::Conquest);
    let [.., coarser, finest] = &sample.levels[..] else { panic!("too few levels") };
    assert_eq!((coarser.counts.vertices, finest.counts.vertices), (972, 2916));
    assert!(finest.connectivity.len() < 30, "{} bytes", finest.connectivity.len());
}

#[test]
fn borders_are_coarsened_too() {
    for method in METHODS {
        for mesh in [shapes::sheet(30, 30), shapes::sheet(500, 2), shapes::tube(100, 3)] {
            let sample = Sample::plain(&mesh, method);
            sample.check();
            assert!(
                sample.hierarchy.base.vertex_count <= 24,
                "{method:?}: {}",
                sample.hierarchy.base.vertex_count
            );
        }
    }
}

#[test]
fn each_test_for_features_keeps_a_spike_longer() {
    let spike = |u: f32, v: f32| [u, v, if (u - 0.5).abs() + (v - 0.5).abs() < 0.01 { 1.0 } else { 0.0 }];
    let mesh = shapes::fanned(&shapes::quads(21, 21, [false; 2], spike));
    let keeps_spike = |feature_volume, feature_distance, base_vertices| {
        let options =
            ProgressiveOptions { feature_volume, feature_distance, base_vertices, avoid_flips: false };
        let (_, points) = Sample::new(&mesh, 1000.0, (Method::Conquest, Model::Plain), &options).base();
        assert!(points.len() <= base_vertices.max(8));
        points.iter().any(|point| point[2] == 5000)
    };
    assert!(!keeps_spike(None, None, 40));
    assert!(keeps_spike(Some(0.25), None, 40) && keeps_spike(None, Some(0.25), 40));
    assert!(!keeps_spike(Some(0.0), Some(0.0), 0), "features go in the end");
}

#[test]
fn no_triangle_of_a_plane_turns_over_when_normals_are_kept() {
    let waves = |u: f32, v: f32| [u + 0.02 * (40.0 * v).sin(), v + 0.01 * (30.0 * u).sin(), 0.0];
    let mesh = shapes::fanned(&shapes::quads(25, 25, [false; 2], waves));
    let turns_over = |method, avoid_flips| {
        let sample = Sample::new(
            &mesh,
            1e4,
            (method, Model::Plain),
            &ProgressiveOptions { avoid_flips, ..Default::default() },
        );
        let (triangles, points) = sample.base();
        let (mut refiner, mut signs) =
            (Refiner::new(method, Model::Plain, triangles, points), HashSet::new());
        for level in &sample.levels {
            refiner.refine(&level.connectivity, &level.geometry, level.counts).unwrap();
            for triangle in refiner.table().vertices.as_chunks::<3>().0 {
                let [a, b, c] = triangle.map(|vertex| refiner.points()[vertex as usize].map(i64::from));
                signs.insert(((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])).signum());
            }
        }
        signs.len() > 1
    };
    assert!(turns_over(Method::Conquest, false));
    assert!(!turns_over(Method::Conquest, true) && !turns_over(Method::Cpm, false));
}

#[test]
fn forged_streams_and_base_meshes_are_refused_or_stay_within_their_counts() {
    for seed in 0..120 {
        let mut random = Random::new(seed);
        let (method, model) = (METHODS[seed as usize % 2], MODELS[seed as usize / 2 % 2]);
        let sample =
            Sample::new(&shapes::any_manifold(&mut random), 1000.0, (method, model), &Default::default());
        let Some(level) = sample.levels.first() else { continue };
        for _ in 0..8 {
            let (mut triangles, points) = sample.base();
            let mut streams = [level.connectivity.clone(), level.geometry.clone()];
            let (stream, mut counts) = (&mut streams[random.below(2)], level.counts);
            match random.below(4) {
                0 => stream.truncate(random.below(stream.len())),
                1 => stream.iter_mut().skip(random.below(3)).for_each(|byte| *byte = random.next() as u8),
                2 => counts = Counts { vertices: random.below(2 * counts.vertices), ..counts },
                _ => triangles
                    .iter_mut()
                    .step_by(2)
                    .for_each(|triangle| triangle[0] = random.below(points.len()) as u32),
            }
            let most = counts.vertices.max(points.len());
            let mut refiner = Refiner::new(method, model, triangles, points);
            let accepted = refiner.refine(&streams[0], &streams[1], counts).is_ok();
            assert!(refiner.points().len() <= most && (!accepted || refiner.counts() == counts));
            assert!(walk(refiner.table()).1.as_flattened().iter().all(|&vertex| (vertex as usize) < most));
        }
    }
}

/// The format is frozen, and its floating-point steps must come out alike on every machine and build.
#[test]
fn the_bytes_never_change() {
    let bumps =
        |u: f32, v: f32| [u + 0.3 * v * v, v, (u - 0.4) * (u - 0.7) * (v - 0.2) + (u * 7.0).fract() * 0.01];
    let mesh = shapes::fanned(&shapes::quads(24, 19, [false; 2], bumps));
    let hash = |coders| {
        let levels = Sample::new(&mesh, 4000.0, coders, &Default::default()).levels;
        let bytes: Vec<u8> =
            levels.into_iter().flat_map(|level| [level.connectivity, level.geometry]).flatten().collect();
        xxhash_rust::xxh3::xxh3_64(&bytes) as u32
    };
    assert_eq!(
        METHODS.map(|method| MODELS.map(|model| hash((method, model)))),
        [[2279114384, 2112919887], [2764067089, 2526841966]]
    );
}
