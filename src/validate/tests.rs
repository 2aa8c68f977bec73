use std::collections::{BTreeMap, BTreeSet};

use super::ProblemKind::*;
use super::*;
use crate::mesh::{Attribute, Domain, Element, Faces, Role};
use crate::testing::shapes::{self, Random};

fn census(mesh: &Mesh) -> Validation {
    validate(mesh, &ValidateOptions::default()).unwrap()
}

fn with_faces(mesh: &Mesh, change: impl FnOnce(&mut Vec<Vec<u32>>)) -> Mesh {
    let mut faces: Vec<Vec<u32>> = mesh.faces.iter().map(<[u32]>::to_vec).collect();
    change(&mut faces);
    Mesh::new(mesh.positions.clone(), faces.iter().collect::<Faces>())
}

fn moved(mesh: &Mesh, change: impl Fn([f64; 3]) -> [f64; 3]) -> Mesh {
    Mesh::new(mesh.positions.iter().map(change).collect::<Vec<_>>(), mesh.faces.clone())
}

/// A strip or a tube whose last column of vertices is its first, upside down.
fn twisted(tube: bool) -> Mesh {
    let strip = shapes::quads(9, 5, [false, tube], |u, v| [u, v, u * v]);
    let glue = |vertex: &mut u32| *vertex = if *vertex % 9 == 8 { 9 * (4 - *vertex / 9) } else { *vertex };
    with_faces(&strip, |faces| faces.iter_mut().flatten().for_each(glue))
}

#[test]
fn known_surfaces_give_their_known_answers() {
    let cone = shapes::quads(6, 3, [true, false], |u, v| [u * v * (1.0 - v), u * u * v * (1.0 - v), v]);
    let cones = weld(&shapes::joined(&[moved(&cone, |p| p.map(|x| -x)), cone])).unwrap().mesh;
    let double_torus = shapes::manifold(&mut Random::new(1), 30, 2, 0);
    // Euler characteristic, genus, boundary loops, then manifold, orientable, closed and stm.
    for (mesh, wanted) in [
        (shapes::sphere(2), (2, Some(0), 0, [true, true, true, true])),
        (shapes::torus(8, 5), (0, Some(1), 0, [true, true, true, false])),
        (double_torus, (-2, Some(2), 0, [true, true, true, false])),
        (shapes::tube(5, 4), (0, Some(0), 2, [true, true, false, false])),
        (twisted(false), (0, None, 1, [true, false, false, false])),
        (twisted(true), (0, None, 0, [true, false, true, false])),
        (cones, (3, None, 0, [false, true, true, false])),
    ] {
        for found in [census(&mesh), census(&shapes::fanned(&mesh))] {
            let flags = [found.manifold, found.orientable, found.closed, found.stm];
            assert_eq!((found.euler_characteristic, found.genus, found.boundary_loops, flags), wanted);
            assert_eq!((found.components.len(), found.oriented), (1, found.orientable));
            assert_eq!(found.stm_tests.edge_connected, found.manifold);
            assert_eq!(found.count(NonmanifoldVertices), usize::from(!found.manifold));
        }
    }
}

/// The number of classes of `items` when the two of each link are in one.
fn classes<T: Ord + Copy>(items: impl IntoIterator<Item = T>, links: &[[T; 2]]) -> usize {
    let mut class: BTreeMap<T, T> = items.into_iter().map(|item| (item, item)).collect();
    while let Some([a, b]) = links.iter().map(|link| link.map(|item| class[&item])).find(|[a, b]| a != b) {
        class.values_mut().filter(|class| **class == a).for_each(|class| *class = b);
    }
    class.values().collect::<BTreeSet<_>>().len()
}

#[test]
fn the_census_follows_its_definitions_on_any_soup() {
    let mut random = Random::new(2);
    for round in 0..150 {
        let mesh = with_faces(&shapes::soup(&mut random, round % 2 == 0), |faces| {
            faces.retain(|face| face.len() >= 3 && face.iter().collect::<BTreeSet<_>>().len() == face.len());
            faces.drain(..faces.len().saturating_sub(90));
        });
        let (found, faces) = (census(&mesh), 0..mesh.faces.len());
        let mut edges: BTreeMap<[u32; 2], Vec<(usize, bool)>> = BTreeMap::new();
        for (number, face) in mesh.faces.iter().enumerate() {
            for (&a, &b) in face.iter().zip(face.iter().cycle().skip(1)) {
                edges.entry([a.min(b), a.max(b)]).or_default().push((number, a < b));
            }
        }
        let ends = |test: fn(&[(usize, bool)]) -> bool| -> Vec<[u32; 2]> {
            edges.iter().filter(|(_, sides)| test(sides)).map(|(&ends, _)| ends).collect()
        };
        let links = |vertex: Option<u32>| -> Vec<[usize; 2]> {
            let near = edges.iter().filter(|(ends, _)| vertex.is_none_or(|vertex| ends.contains(&vertex)));
            near.flat_map(|(_, sides)| sides.iter().map(|side| [sides[0].0, side.0])).collect()
        };
        let (used, border) =
            (mesh.faces.indices().iter().copied().collect::<BTreeSet<_>>(), ends(|s| s.len() == 1));
        let pinched = used.iter().map(|&v| links(Some(v))).filter(|l| classes(l.concat(), l) > 1).count();
        let pairs = edges.values().filter(|sides| sides.len() == 2);
        let plain: Vec<_> = pairs.clone().map(|s| [s[0].0, s[1].0]).collect();
        let sided: Vec<_> = pairs
            .flat_map(|s| [true, false].map(|up| [(s[0].0, s[0].1 == up), (s[1].0, s[1].1 != up)]))
            .collect();
        let sides = classes(faces.clone().flat_map(|face| [(face, true), (face, false)]), &sided);
        let edges_of =
            |face| edges.iter().filter(|(_, s)| s.iter().any(|s| s.0 == face)).map(|e| e.0).collect();
        let distinct: BTreeSet<Vec<_>> = faces.clone().map(edges_of).collect();

        assert_eq!(found.count(BoundaryEdges), border.len());
        assert_eq!(found.boundary_loops, classes(border.concat(), &border));
        assert_eq!(found.count(NonmanifoldEdges), ends(|s| s.len() > 2).len());
        assert_eq!(found.count(MisorientedEdges), ends(|s| s.len() == 2 && s[0].1 == s[1].1).len());
        assert_eq!(found.count(NonmanifoldVertices), pinched);
        assert_eq!(found.count(NonorientableSurfaces), 2 * classes(faces.clone(), &plain) - sides);
        assert_eq!(found.count(DuplicateFaces), faces.len() - distinct.len());
        assert_eq!(found.count(UnreferencedVertices), mesh.positions.len() - used.len());
        assert_eq!(found.euler_characteristic, (used.len() + faces.len()) as i64 - edges.len() as i64);
        assert_eq!(found.components.len(), classes(used, &ends(|_| true)));
        assert_eq!(found.stm_tests.edge_connected, classes(faces, &links(None)) == 1);
    }
}

#[test]
fn each_problem_is_found_at_its_place() {
    let mut points: Vec<[f64; 3]> = shapes::sphere(0).positions.iter().collect();
    points.extend([[2., 2., 2.], [3., 3., 3.], [5., 5., 5.], [f64::NAN, 0., 0.], [1., -0., 0.]]);
    let mesh = with_faces(&Mesh::new(points, shapes::sphere(0).faces), |faces| {
        faces[7].reverse();
        faces.extend([vec![0, 0, 1], vec![6, 7, 8], vec![8, 7, 6]]);
    });
    let found: Vec<_> =
        census(&mesh).problems.into_iter().map(|problem| (problem.kind, problem.sites)).collect();
    let wanted = [
        (MisorientedEdges, [[0, 3], [0, 5], [3, 5]].map(Site::Edge).to_vec()),
        (DuplicateFaces, vec![Site::Face(10)]),
        (DegenerateFaces, vec![Site::Face(8)]),
        (ZeroAreaFaces, vec![Site::Face(9), Site::Face(10)]),
        (NonfiniteVertices, vec![Site::Vertex(9)]),
        (CoincidentVertices, vec![Site::Vertex(10)]),
        (UnreferencedVertices, vec![Site::Vertex(9), Site::Vertex(10)]),
    ];
    assert_eq!(found, wanted);
}

#[test]
fn areas_and_volumes_hold_far_from_zero_and_for_concave_faces() {
    let far = census(&moved(&shapes::sphere(0), |point| point.map(|x| x + 1e9)));
    assert!((far.volume.unwrap() - 4.0 / 3.0).abs() < 1e-12 && (far.area - 48f64.sqrt()).abs() < 1e-12);
    let corner = [[2., 1.], [1., 1.], [1., 2.], [0., 2.], [0., 0.], [2., 0.]].map(|[x, y]| [x, y, 0f32]);
    let found = census(&Mesh::new(corner.to_vec(), [[0, 1, 2, 3, 4, 5]].iter().collect::<Faces>()));
    assert_eq!((found.area, found.volume), (3.0, None));
}

#[test]
fn a_cavity_is_not_inside_out() {
    let ball = shapes::sphere(1);
    for (shift, wanted) in [(0.0, 0), (3.0, 1)] {
        let inverted = moved(&ball, |point| point.map(|x| shift - 0.5 * x));
        assert_eq!(census(&inverted).count(InsideOutComponents), 1);
        assert_eq!(census(&shapes::joined(&[ball.clone(), inverted])).count(InsideOutComponents), wanted);
    }
}

#[test]
fn a_large_mesh_in_random_order_has_the_same_census() {
    let parts = [shapes::torus(200, 200), shapes::sheet(100, 100), shapes::sheet(100, 100)];
    let found = census(&with_faces(&shapes::joined(&parts), |faces| Random::new(3).shuffle(faces)));
    let parts: Vec<_> =
        found.components.iter().map(|part| (part.faces, part.genus(), part.boundary_loops)).collect();
    assert_eq!(parts, [(80_000, Some(1), 0), (19_602, Some(0), 1), (19_602, Some(0), 1)]);
    assert_eq!(found.count(CoincidentVertices), 10_000);
}

#[test]
fn an_edge_with_a_hundred_thousand_faces_is_counted_and_split() {
    let mut random = Random::new(4);
    let pages: Vec<_> = (2..100_002).map(|tip| [tip % 2, 1 - tip % 2, tip]).collect();
    let book = Mesh::new((0..100_002).map(|_| random.point()).collect::<Vec<_>>(), pages);
    assert_eq!(census(&book).problems[0].sites, [Site::Edge([0, 1])]);
    let split = split_nonmanifold(&book).unwrap();
    assert_eq!((split.added_vertices, split.added_by_cutting), (99_998, 199_998));
}

#[test]
fn splitting_any_soup_gives_a_manifold_with_the_same_faces_and_attributes() {
    let mut random = Random::new(5);
    for round in 0..400 {
        let mut mesh = shapes::soup(&mut random, round % 2 == 0);
        let count = if round % 3 == 0 { mesh.positions.len().min(9) } else { mesh.positions.len() } as u32;
        mesh.faces.indices_mut().iter_mut().for_each(|vertex| *vertex %= count);
        let numbers: Vec<u32> = (0..mesh.positions.len() as u32).collect();
        mesh.attributes.push(Attribute::new("number", Domain::Vertex, 1, numbers));
        let Split { mesh: split, added_vertices, added_by_cutting } = split_nonmanifold(&mesh).unwrap();
        let (before, after) = (census(&mesh), census(&split));
        assert!(after.manifold && added_vertices <= added_by_cutting, "round {round}");
        assert!(if before.manifold { split == mesh } else { added_vertices > 0 });
        assert!(after.oriented || !before.oriented);
        for (&old, &new) in mesh.faces.indices().iter().zip(split.faces.indices()) {
            assert_eq!(split.positions.get(new as usize), mesh.positions.get(old as usize));
            assert_eq!(split.attributes[0].values.number(new as usize), Some(f64::from(old)));
        }
    }
}

#[test]
fn welding_keeps_attributes_and_renumbers_lines() {
    let points = vec![[0f32, 0., 0.], [1., 0., 0.], [1., 0., 0.], [0., 1., 0.], [1., 1., 0.]];
    let mut mesh = Mesh::new(points, vec![[0, 1, 3], [3, 2, 4]]);
    let on_vertices = |values: [u8; 5]| Attribute::new("a", Domain::Vertex, 1, values.to_vec());
    mesh.attributes = vec![on_vertices([5, 6, 6, 7, 8]), on_vertices([0, 1, 2, 3, 4])];
    let ends = Attribute::new("end", Domain::Element, 1, vec![2i32, 4, -1]).with_role(Role::VertexIndex);
    mesh.elements.push(Element::new("edge", 3, vec![ends]));
    let welded = weld(&mesh).unwrap().mesh;
    assert_eq!(welded.attributes[0], Attribute::new("a", Domain::Vertex, 1, vec![5u8, 6, 7, 8]));
    assert_eq!(welded.attributes[1], Attribute::new("a", Domain::Corner, 1, vec![0u8, 1, 3, 3, 2, 4]));
    assert_eq!(welded.elements[0].attributes[0].values, vec![1i32, 3, -1].into());
}
