//! Shorthands for the library's round trip, and a comparison of meshes that ignores their order.

use meshz::{Attribute, CompressOptions, Domain, Mesh, Precision, Role, Values};

pub fn lossless() -> CompressOptions {
    let mut options = CompressOptions::default();
    options.precision = Precision::Lossless;
    options
}

pub fn compress(mesh: &Mesh, options: &CompressOptions) -> Vec<u8> {
    meshz::compress(mesh, options).unwrap().bytes
}

pub fn decompress(file: &[u8]) -> Mesh {
    let mesh = meshz::decompress(file, &Default::default()).unwrap();
    mesh.check().unwrap();
    mesh
}

fn value(values: &Values, at: usize) -> String {
    match values {
        Values::Text(texts) => texts[at].clone(),
        numbers => format!("{:?}", numbers.number(at).unwrap()),
    }
}

/// Sorted lines that are equal for two meshes if they differ in order alone. Vertices are told by their
/// positions, their attributes and their number of corners.
pub fn canonical(mesh: &Mesh) -> Vec<String> {
    let data = |domain: Domain, item: usize| {
        let of = |attribute: &Attribute| {
            attribute.places(item).map(|at| value(&attribute.values, at)).collect::<Vec<_>>()
        };
        format!(
            "{:?}",
            mesh.attributes.iter().filter(|attribute| attribute.domain == domain).map(of).collect::<Vec<_>>()
        )
    };
    let mut uses = vec![0; mesh.positions.len()];
    mesh.faces.indices().iter().for_each(|&vertex| uses[vertex as usize] += 1);
    let vertices: Vec<String> = (mesh.positions.iter().enumerate())
        .map(|(vertex, position)| format!("{position:?} {} {}", uses[vertex], data(Domain::Vertex, vertex)))
        .collect();
    let mut lines = vertices.clone();
    for face in 0..mesh.faces.len() {
        let corner = |at: usize| {
            format!("{} {}", vertices[mesh.faces.indices()[at] as usize], data(Domain::Corner, at))
        };
        let corners: Vec<String> = mesh.faces.corners(face).map(corner).collect();
        let lowest = (0..corners.len()).map(|first| [&corners[first..], &corners[..first]].concat()).min();
        lines.push(format!("face {lowest:?} {}", data(Domain::Face, face)));
    }
    for (number, Attribute { name, domain, role, width, values, .. }) in mesh.attributes.iter().enumerate() {
        lines
            .push(format!("attribute {number} {name} {domain:?} {role:?} {width} {:?}", values.value_type()));
        lines.extend(
            (0..values.len()).map(|at| format!("value {number} {} {}", at % width, value(values, at))),
        );
    }
    for element in &mesh.elements {
        for column in &element.attributes {
            let named = |at| {
                let number =
                    column.values.number(at).filter(|&n| column.role == Role::VertexIndex && n >= 0.0);
                number
                    .and_then(|n| vertices.get(n as usize).cloned())
                    .unwrap_or_else(|| value(&column.values, at))
            };
            let values: Vec<String> = (0..column.values.len()).map(named).collect();
            lines.push(format!(
                "{} {} {} {:?} {values:?}",
                element.name, element.count, column.name, column.layout
            ));
        }
    }
    lines.push(format!("{:?} {:?}", mesh.metadata, mesh.origin));
    lines.sort();
    lines
}
