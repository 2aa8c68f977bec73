use super::image::Image;
use super::*;
use crate::mesh::{Attribute, Domain, Role};
use crate::testing::shapes::{self, Random};

const RED: [u8; 3] = [255, 0, 0];

fn small() -> RenderOptions {
    RenderOptions { views: 1, size: 64, ..RenderOptions::default() }
}

fn count(image: &Image, test: impl Fn([u8; 3]) -> bool) -> usize {
    image.pixels.iter().filter(|&&pixel| test(pixel)).count()
}

fn reddish([red, green, blue]: [u8; 3]) -> bool {
    red > green.max(blue).saturating_add(40)
}

#[test]
fn a_sphere_fills_its_disc_at_any_size_and_place() {
    for (scale, shift) in [(1.0, 0.0), (1e-200, 0.0), (1.5e308, 0.0), (1.0, 1e9)] {
        let mut mesh = shapes::sphere(3);
        mesh.positions =
            mesh.positions.iter().map(|p| p.map(|x| x * scale + shift)).collect::<Vec<_>>().into();
        let covered = count(&page::compose(&[Panel::new(&mesh)], &small()), |pixel| pixel != [255; 3]);
        assert!((2650..2900).contains(&covered), "{covered} pixels at scale {scale}");
    }
}

#[test]
fn colours_come_from_bytes_or_floats_on_any_domain() {
    let plain = shapes::sphere(1);
    for domain in [Domain::Vertex, Domain::Corner, Domain::Face] {
        let items = plain.count(domain);
        let bytes = Attribute::new("color", domain, 3, RED.repeat(items));
        for colors in [bytes, Attribute::new("color", domain, 4, [1f32, 0., 0., 1.].repeat(items))] {
            let mesh = Mesh { attributes: vec![colors.with_role(Role::Color)], ..plain.clone() };
            assert!(count(&page::compose(&[Panel::new(&mesh)], &small()), reddish) > 2000);
        }
    }
}

#[test]
fn a_mark_is_solid_in_front_and_faint_behind() {
    let mesh = shapes::sphere(2);
    for (vertex, in_front) in [(4, true), (5, false)] {
        let marks = vec![Mark { vertices: vec![vertex], ..Mark::new("", RED) }];
        let image = page::compose(&[Panel { marks, ..Panel::new(&mesh) }], &small());
        assert!(count(&image, reddish) > 30);
        assert_eq!(count(&image, |pixel| pixel == RED) > 0, in_front);
    }
}

#[test]
fn any_mesh_and_any_text_give_a_picture() {
    let mut random = Random::new(3);
    for round in 0..30 {
        let mut mesh = if round == 0 { Mesh::default() } else { shapes::soup(&mut random, true) };
        let odd = |x: f64| [f64::NAN, f64::INFINITY, -1e300].get(random.below(90)).copied().unwrap_or(x);
        let points: Vec<f64> = mesh.positions.iter().flatten().map(odd).collect();
        mesh.positions = points.as_chunks::<3>().0.to_vec().into();
        if round % 7 == 1 {
            mesh.faces = Default::default();
        }
        let (values, text) = (&points[..points.len() / 3], "\u{1b}é漢\n".repeat(round));
        let (vertices, faces) = ((0..values.len() as u32).collect(), (0..mesh.faces.len() as u32).collect());
        let marks = vec![Mark { vertices, faces, ..Mark::new(&text, RED) }];
        let panel =
            Panel { mesh: &mesh, caption: text.clone(), paint: Paint::Heat(values), wireframe: true, marks };
        let options = RenderOptions { title: text.clone(), scale_label: text, ..small() };
        assert!(render(&[panel], &options).unwrap().starts_with(b"\x89PNG"));
    }
}

#[test]
fn values_and_marks_must_fit_the_mesh() {
    let mesh = shapes::sphere(0);
    let marks = vec![Mark { faces: vec![8], ..Mark::new("", RED) }];
    assert!(render(&[Panel { marks, ..Panel::new(&mesh) }], &small()).is_err());
    assert!(render(&[Panel { paint: Paint::Heat(&[0.0]), ..Panel::new(&mesh) }], &small()).is_err());
    assert!(render(&[], &small()).is_err());
}
