//! Finds the first difference between two meshes, and puts it into words.

use super::channel::{Channel, DECODED, ORIGINAL, Tolerance, describe};
use super::matching::Odd;
use super::pair::Pair;
use super::points::Near;
use crate::mesh::{Attribute, Mesh, Positions, Role, names};

/// A vertex or a face without a counterpart.
enum Misfit {
    Vertex(Odd),
    Face(Odd, Near),
}

fn attempt(pair: &Pair, channels: &[Channel], is_strict: bool) -> Result<Near, Box<Misfit>> {
    let near = pair.pair_vertices(channels, is_strict).map_err(Misfit::Vertex)?;
    match pair.pair_faces(channels, &near) {
        Ok(()) => Ok(near),
        Err(odd) => Err(Misfit::Face(odd, near).into()),
    }
}

/// That of the vertices, faces, attributes and elements, if there is one.
pub fn first_difference(pair: &Pair, channels: &[Channel]) -> Option<String> {
    let strict = match attempt(pair, channels, true) {
        Ok(near) => return channels.iter().find_map(table).or_else(|| elements(pair.meshes, &near)),
        Err(misfit) => misfit,
    };
    // What is to blame shows by leaving things out: all attributes, then the later ones, then the connections.
    if let Err(misfit) = attempt(pair, &[], false) {
        return Some(geometry(pair, &misfit));
    }
    let fitting = (1..=channels.len())
        .collect::<Vec<_>>()
        .partition_point(|&count| attempt(pair, &channels[..count], false).is_ok());
    Some(match channels.get(..=fitting).map(|channels| attempt(pair, channels, false)) {
        Some(Err(misfit)) => {
            format!("{} differs on {}", describe(channels[fitting].sides[ORIGINAL]), item(pair, &misfit))
        }
        _ => format!("the faces are connected in another way around {}", item(pair, &strict)),
    })
}

fn point(positions: &Positions, vertex: usize) -> String {
    let [x, y, z] = match positions {
        Positions::F32(points) => points[vertex].map(|x| format!("{x:?}")),
        Positions::F64(points) => points[vertex].map(|x| format!("{x:?}")),
    };
    format!("({x}, {y}, {z})")
}

fn item(pair: &Pair, misfit: &Misfit) -> String {
    let (Misfit::Vertex(odd) | Misfit::Face(odd, _)) = misfit;
    let (mesh, number, name) = match *odd {
        Odd::Original(number) => (pair.meshes[ORIGINAL], number, format!(" {number}")),
        Odd::Decoded(number) => (pair.meshes[DECODED], number, String::new()),
    };
    let (what, vertex) = match misfit {
        Misfit::Vertex(_) => ("vertex", Some(number)),
        Misfit::Face(..) => ("face", mesh.faces.get(number).first().map(|&vertex| vertex as usize)),
    };
    let place = vertex.map(|vertex| format!(" at {}", point(&mesh.positions, vertex))).unwrap_or_default();
    format!("{}{what}{name}{place}", if name.is_empty() { "a " } else { "" })
}

fn geometry(pair: &Pair, misfit: &Misfit) -> String {
    let ([original, decoded], item) = (pair.meshes, item(pair, misfit));
    match *misfit {
        Misfit::Vertex(Odd::Decoded(_)) | Misfit::Face(Odd::Decoded(_), _) => {
            format!("the original lacks {item}")
        }
        Misfit::Vertex(_) if pair.reach == 0.0 => format!("{item} is missing or has moved"),
        Misfit::Vertex(_) => format!("{item} is missing or has moved by more than the stated precision"),
        Misfit::Face(Odd::Original(face), ref near) => {
            let own = original.faces.get(face);
            let is_reverse = |other: &[u32]| {
                let fits_from = |first| {
                    own.iter().rev().zip(other.iter().cycle().skip(first)).all(|(&a, &b)| near.fits(a, b))
                };
                other.len() == own.len() && (0..own.len()).any(fits_from)
            };
            let is_flipped =
                original.faces.len() == decoded.faces.len() && decoded.faces.iter().any(is_reverse);
            format!("{item} is {}", if is_flipped { "flipped" } else { "missing" })
        }
    }
}

/// The difference in the rows that no item has, or in how many are shared.
fn table(channel: &Channel) -> Option<String> {
    let (name, [before, after]) =
        (describe(channel.sides[ORIGINAL]), channel.sides.map(Attribute::row_count));
    let [original, decoded] = channel.unused_rows();
    if Near::find(&Channel { sides: [&original, &decoded], ..*channel }).is_err() {
        return Some(format!("{name} differs in a row that nothing uses"));
    }
    (before != after).then(|| format!("{name} has {after} rows and not {before}"))
}

fn elements(meshes: [&Mesh; 2], near: &Near) -> Option<String> {
    let shapes = meshes.map(|mesh| {
        let columns =
            |columns: &[Attribute]| columns.iter().map(|column| column.name.clone()).collect::<Vec<_>>();
        mesh.elements
            .iter()
            .map(|found| (&found.name, found.count, columns(&found.attributes)))
            .collect::<Vec<_>>()
    });
    match first_unequal(&shapes[ORIGINAL], &shapes[DECODED]) {
        Some((Some((name, ..)), _)) => {
            return Some(format!("the element {name:?} is missing, or has other rows or columns"));
        }
        Some((None, Some((name, ..)))) => return Some(format!("the original lacks the element {name:?}")),
        _ => {}
    }
    for (original, decoded) in meshes[ORIGINAL].elements.iter().zip(&meshes[DECODED].elements) {
        for (these, those) in original.attributes.iter().zip(&decoded.attributes) {
            let channel = match Channel::new(these, those, Tolerance::Exact) {
                Ok(channel) => channel,
                Err(difference) => return Some(difference),
            };
            let vertex = |side: usize, at: usize| {
                let number = channel.sides[side].values.number(at)?;
                (number.fract() == 0.0 && (0.0..meshes[side].positions.len() as f64).contains(&number))
                    .then_some(number as u32)
            };
            let is_same_vertex = |(a, b): (usize, usize)| match (vertex(ORIGINAL, a), vertex(DECODED, b)) {
                (Some(a), Some(b)) => near.fits(a, b),
                _ => these.values.number(a).map(f64::to_bits) == those.values.number(b).map(f64::to_bits),
            };
            let fits = |row: usize| match (these.role, these.places(row), those.places(row)) {
                (Role::VertexIndex, a, b) => a.len() == b.len() && a.zip(b).all(is_same_vertex),
                _ => channel.fits(row, row),
            };
            if let Some(row) = (0..original.count).find(|&row| !fits(row)) {
                return Some(format!(
                    "{:?} differs in row {row} of the element {:?}",
                    these.name, original.name
                ));
            }
        }
    }
    None
}

fn first_unequal<'a, T: PartialEq>(these: &'a [T], those: &'a [T]) -> Option<(Option<&'a T>, Option<&'a T>)> {
    (0..these.len().max(those.len())).map(|at| (these.get(at), those.get(at))).find(|(a, b)| a != b)
}

/// The first line of the comments, the material libraries or any other metadata that differs.
pub fn metadata(meshes: [&Mesh; 2]) -> Option<String> {
    let [these, those] = meshes.map(|mesh| {
        let lines = mesh
            .metadata
            .iter()
            .flat_map(|entry| entry.value.split(|&byte| byte == b'\n').map(|line| (&entry.key[..], line)));
        let mut lines: Vec<_> = lines.collect();
        lines.sort_by_key(|&(key, _)| key);
        lines
    });
    let shown = |&(key, line): &(&str, &[u8])| {
        let text: String = String::from_utf8_lossy(line.trim_ascii()).chars().take(60).collect();
        match key {
            names::COMMENT => format!("the comment {text:?}"),
            names::PLY_LAYOUT => format!("{text:?} in the PLY's header"),
            key => format!("{text:?} under {key:?}"),
        }
    };
    match first_unequal(&these, &those)? {
        (Some(line), other) if !those.contains(line) || other.is_none_or(|other| these.contains(other)) => {
            Some(format!("{} is missing", shown(line)))
        }
        (_, other) => other.map(|line| format!("the original lacks {}", shown(line))),
    }
}
