//! Geometry alone, in the commonest form of each format.

use std::collections::HashMap;
use std::io::Write;

use super::{Loaded, Warning};
use crate::error::{Error, Result};
use crate::mesh::{Encoding, Faces, Format, Mesh, Origin};

pub fn read(bytes: &[u8]) -> Result<Loaded> {
    let (points, faces, format, encoding) =
        parse(bytes).ok_or_else(|| Error::malformed("not a PLY, OBJ, STL or OFF file"))?;
    let mesh = Mesh { origin: Some(Origin::new(format, encoding)), ..Mesh::new(points, faces) };
    mesh.check()?;
    Ok(Loaded { mesh, warnings: Vec::<Warning>::new() })
}

fn parse(bytes: &[u8]) -> Option<(Vec<[f32; 3]>, Faces, Format, Encoding)> {
    let (mut points, mut faces) = (Vec::new(), Faces::new());
    let point = |w: &[&str]| {
        Some([w.first()?.parse::<f32>().ok()?, w.get(1)?.parse().ok()?, w.get(2)?.parse().ok()?])
    };
    let binary = |b: &[u8]| [0, 4, 8].map(|k| f32::from_le_bytes([b[k], b[k + 1], b[k + 2], b[k + 3]]));
    let lines = |b: &[u8]| String::from_utf8_lossy(b).into_owned();
    fn split(text: &str) -> Vec<Vec<&str>> {
        text.lines()
            .map(|l| l.split('#').next().unwrap_or("").split_whitespace().collect::<Vec<_>>())
            .filter(|w| !w.is_empty())
            .collect()
    }
    let table = |rows: &[Vec<&str>], v: usize, f: usize| {
        let points = rows.get(..v)?.iter().map(|w| point(w)).collect::<Option<Vec<_>>>()?;
        let face = |w: &Vec<&str>| {
            w.get(1..=w[0].parse().ok()?)?.iter().map(|i| i.parse().ok()).collect::<Option<Vec<u32>>>()
        };
        Some((points, rows.get(v..v + f)?.iter().map(face).collect::<Option<Faces>>()?))
    };
    let weld = |corners: Vec<[f32; 3]>, encoding| {
        let (mut seen, mut points) = (HashMap::new(), Vec::new());
        let ids: Vec<u32> = corners
            .iter()
            .map(|p| {
                *seen.entry(p.map(|x| (x + 0.0).to_bits())).or_insert_with(|| {
                    points.push(*p);
                    points.len() as u32 - 1
                })
            })
            .collect();
        Some((points, ids.chunks_exact(3).collect(), Format::Stl, encoding))
    };
    if bytes.starts_with(b"ply") {
        let end = memchr::memmem::find(bytes, b"end_header")?;
        let mut at = end + memchr::memchr(b'\n', &bytes[end..])? + 1;
        let head = lines(&bytes[..end]);
        let rows = split(&head);
        let count = |name| {
            rows.iter()
                .find(|w| w.len() == 3 && w[..2] == ["element", name])
                .and_then(|w| w[2].parse().ok())
                .unwrap_or(0)
        };
        if head.contains("format ascii") {
            let (points, faces) = table(&split(&lines(&bytes[at..])), count("vertex"), count("face"))?;
            return Some((points, faces, Format::Ply, Encoding::Text));
        }
        (head.matches("property").count() <= 4
            && head.contains("little")
            && !head.contains("tristrips")
            && !head.contains("double"))
        .then_some(())?;
        points = bytes.get(at..at + 12 * count("vertex"))?.chunks(12).map(binary).collect();
        at += 12 * points.len();
        let mut face = Vec::new();
        for _ in 0..count("face") {
            let row = bytes.get(at + 1..at + 1 + 4 * usize::from(*bytes.get(at)?))?;
            face.clear();
            face.extend(row.as_chunks().0.iter().map(|&b| u32::from_le_bytes(b)));
            faces.push(&face);
            at += 1 + row.len();
        }
        return Some((points, faces, Format::Ply, Encoding::LittleEndian));
    }
    if bytes.len() >= 84
        && bytes.len() == 84 + 50 * u32::from_le_bytes(bytes[80..84].try_into().ok()?) as usize
    {
        return weld(
            bytes[84..].chunks(50).flat_map(|f| f[12..48].chunks(12).map(binary)).collect(),
            Encoding::LittleEndian,
        );
    }
    let text = lines(bytes);
    let rows = split(&text);
    if rows.first()?[0] == "solid" {
        return weld(
            rows.iter().filter(|w| w[0] == "vertex").map(|w| point(&w[1..])).collect::<Option<_>>()?,
            Encoding::Text,
        );
    }
    if rows[0][0].ends_with("OFF") {
        let (points, faces) = table(rows.get(2..)?, rows[1][0].parse().ok()?, rows[1].get(1)?.parse().ok()?)?;
        return Some((points, faces, Format::Off, Encoding::Text));
    }
    for w in &rows {
        if w[0] == "v" {
            points.push(point(&w[1..])?);
        } else if w[0] == "f" {
            let index = |w: &&str| {
                w.split('/')
                    .next()?
                    .parse::<i64>()
                    .ok()
                    .map(|i| if i < 0 { points.len() as i64 + i } else { i - 1 } as u32)
            };
            faces.push(&w[1..].iter().map(index).collect::<Option<Vec<_>>>()?);
        }
    }
    (!points.is_empty()).then_some((points, faces, Format::Obj, Encoding::Text))
}

pub fn write(mesh: &Mesh, out: &mut dyn Write, format: Format, encoding: Encoding) -> Result<()> {
    let mut out = std::io::BufWriter::new(out);
    let (v, f, text) = (mesh.positions.len(), mesh.faces.len(), encoding == Encoding::Text);
    let point = |vertex: usize| mesh.positions.get(vertex).map(|x| x as f32);
    match format {
        Format::Stl => {
            let mut corners = Vec::new();
            crate::topology::triangulate::for_each_triangle(mesh, |_, t| {
                corners.push(t.map(|c| point(mesh.faces.indices()[c] as usize)))
            });
            out.write_all(&[0; 80])?;
            out.write_all(&(corners.len() as u32).to_le_bytes())?;
            for t in corners {
                out.write_all(&[&[0; 12][..], bytemuck::bytes_of(&t), &[0; 2]].concat())?;
            }
            return Ok(out.flush()?);
        }
        Format::Ply => write!(
            out,
            "ply\nformat {} 1.0\nelement vertex {v}\nproperty float x\nproperty float y\nproperty float z\nelement face {f}\nproperty list uchar int vertex_indices\nend_header\n",
            if text { "ascii" } else { "binary_little_endian" }
        )?,
        Format::Off => write!(out, "OFF\n{v} {f} 0\n")?,
        Format::Obj => {}
    }
    let obj = format == Format::Obj;
    for [x, y, z] in (0..v).map(point) {
        if text {
            writeln!(out, "{}{x} {y} {z}", if obj { "v " } else { "" })?
        } else {
            out.write_all(bytemuck::bytes_of(&[x, y, z]))?
        }
    }
    for face in mesh.faces.iter() {
        if text {
            if obj {
                write!(out, "f")?
            } else {
                write!(out, "{}", face.len())?
            }
            face.iter().try_for_each(|i| write!(out, " {}", i + u32::from(obj)))?;
            writeln!(out)?;
        } else {
            out.write_all(&[face.len() as u8])?;
            out.write_all(bytemuck::cast_slice(face))?;
        }
    }
    Ok(out.flush()?)
}
