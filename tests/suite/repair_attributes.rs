//! What `repair` does with polygons and attributes.

use glam::DVec3;
use meshz::ChangeKind::*;
use meshz::{Attribute, Domain, Role};

use crate::damage::{Body, DAMAGES, prism};
use crate::repair::{changes, repair, through_stl};
use crate::shapes::Random;

#[test]
fn sound_polygons_and_attributes_stay_as_they_are() {
    let mut mesh = prism(&[[0., 0.], [2., 0.], [2., 1.], [1., 1.], [1., 2.], [0., 2.]], |point| point);
    let numbers = |count: usize| (0..count as u32).collect::<Vec<_>>();
    mesh.attributes.push(Attribute::new("vertex", Domain::Vertex, 1, numbers(12)));
    assert_eq!((repair(&mesh).mesh, changes(&repair(&mesh))), (mesh.clone(), vec![]));

    let whole = mesh.faces.clone();
    let reversed: Vec<u32> = [0, 3, 2, 1].map(|corner| whole.get(3)[corner]).to_vec();
    mesh.faces = (0..7).map(|face| if face == 3 { &reversed[..] } else { whole.get(face) }).collect();
    mesh.attributes.push(Attribute::new("face", Domain::Face, 1, numbers(7)));
    mesh.attributes.push(Attribute::new("corner", Domain::Corner, 1, mesh.faces.indices().to_vec()));
    let repaired = repair(&mesh);
    assert_eq!(changes(&repaired), [(FlippedFaces, 1), (FilledHoles, 1)]);
    let result = repaired.mesh;
    assert!(result.faces.iter().take(7).eq(whole.iter().take(7)));
    assert_eq!((&result.positions, &result.attributes[0]), (&mesh.positions, &mesh.attributes[0]));
    assert!((0..7).all(|face| result.attributes[1].values.number(face) == Some(face as f64)));
    assert_eq!(result.attributes[2].values, result.faces.indices().to_vec().into());
}

#[test]
fn seams_of_a_texture_survive_welding_and_a_split_face_blends_its_corners() {
    let mut body = Body::cube([0.0; 3], 1.0);
    DAMAGES[2].1(&mut body, &mut Random::new(1));
    let points: Vec<_> =
        body.triangles.as_flattened().iter().map(|&vertex| body.points[vertex as usize]).collect();
    let soup =
        Body { triangles: (0..points.len() as u32).step_by(3).map(|k| [k, k + 1, k + 2]).collect(), points };
    let uv = |point: [f64; 3]| [point[0] + point[2], point[1]].map(|x| x as f32);
    let mut mesh = soup.mesh();
    let values: Vec<f32> = mesh.positions.iter().flat_map(uv).collect();
    mesh.attributes.push(Attribute::new("uv", Domain::Corner, 2, values).with_role(Role::TexCoord));
    mesh.attributes.push(Attribute::new(
        "page",
        Domain::Vertex,
        1,
        (0..soup.points.len() as u32).map(|v| v / 3).collect::<Vec<_>>(),
    ));
    let repaired = repair(&mesh);
    assert!(
        repaired.validation.solid && repaired.count(ClosedTJunctions) > 0 && repaired.warnings.len() == 1
    );
    let result = &repaired.mesh;
    for (corner, &vertex) in result.faces.indices().iter().enumerate() {
        let wanted = f64::from(uv(result.positions.get(vertex as usize))[0]);
        assert!((result.attributes[0].values.number(2 * corner).unwrap() - wanted).abs() < 1e-5);
        assert_eq!(
            result.attributes[1].values.number(corner),
            result.attributes[1].values.number(corner / 3 * 3)
        );
    }
}

#[test]
fn the_normals_of_an_stl_follow_its_faces() {
    let broken = through_stl(&Body::cube([-0.5; 3], 1.0).reversed().without(|centre| centre.z == 0.5).mesh());
    let mut with_normals = broken.clone();
    let normals = broken.faces.iter().flat_map(|face| {
        let [a, b, c] = [0, 1, 2].map(|k| DVec3::from(broken.positions.get(face[k] as usize)));
        (b - a).cross(c - a).as_vec3().to_array()
    });
    with_normals.attributes =
        vec![Attribute::new("n", Domain::Face, 3, normals.collect::<Vec<_>>()).with_role(Role::FacetNormal)];
    let result = repair(&with_normals).mesh;
    for (number, face) in result.faces.iter().enumerate() {
        let normal =
            DVec3::from([0, 1, 2].map(|axis| result.attributes[0].values.number(3 * number + axis).unwrap()));
        assert_eq!(normal.dot(result.positions.get(face[0] as usize).into()), 0.5);
    }
}
