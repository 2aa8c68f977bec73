//! Writes an OFF.

use std::borrow::Cow;
use std::io::Write;

use super::{Extras, colors, homogeneous};
use crate::error::Result;
use crate::io::convert::{self, is_plain};
use crate::io::report::Report;
use crate::io::table::{Column, write_rows};
use crate::mesh::names;
use crate::mesh::{Attribute, Domain, Encoding, Mesh, Role};

/// The attributes that an OFF can hold, in the order of their numbers on a line.
pub struct Plan<'a> {
    mesh: &'a Mesh,
    extras: Extras,
    on_vertices: Vec<Cow<'a, Attribute>>,
    on_faces: Option<Cow<'a, Attribute>>,
    /// The coordinates as the file has them, if they are not the positions.
    multiplied: Option<Attribute>,
    /// How each colour is spelled, if those of the vertices or the faces are floats.
    scales: [Option<Vec<u8>>; 2],
}

impl<'a> Plan<'a> {
    pub fn new(report: &mut Report<'a>) -> Self {
        let mesh = report.mesh;
        let divisors = mesh
            .attribute(names::DIVISOR)
            .filter(|divisors| !report.is_conversion() && is_plain(divisors, Role::Other, &[Domain::Vertex]));
        let weight = divisors.map(Cow::Borrowed).or_else(|| named(report, names::WEIGHT, Domain::Vertex));
        let weight = weight.map(|weights| convert::unindexed(report, weights));
        let multiplied = divisors.and(weight.as_ref()).map(|by| homogeneous::multiplied(&mesh.positions, by));
        let [normal, color, texcoord] = [Role::Normal, Role::Color, Role::TexCoord]
            .map(|role| convert::of_vertices(report, role).map(|found| convert::unindexed(report, found)));
        let color = color.map(|found| colors::spelled(report, found)).or_else(|| {
            named(report, names::COLOR_INDEX, Domain::Vertex)
                .map(|indices| convert::unindexed(report, indices))
        });
        let texcoord = texcoord.map(|texcoords| convert::resized(report, texcoords, 2, 0.0));
        let face_colors = report.take(|attribute| is_plain(attribute, Role::Color, &[Domain::Face]));
        let on_faces = face_colors
            .map(|found| colors::spelled(report, Cow::Borrowed(found)))
            .or_else(|| named(report, names::COLOR_INDEX, Domain::Face));
        Self {
            mesh,
            extras: Extras {
                weight: weight.is_some(),
                normal: normal.is_some(),
                color: color.is_some(),
                texcoord: texcoord.is_some(),
            },
            multiplied,
            scales: [(&color, mesh.positions.len()), (&on_faces, mesh.faces.len())]
                .map(|(found, count)| colors::scales(report, found.as_ref()?, count)),
            on_vertices: [weight, normal, color, texcoord].into_iter().flatten().collect(),
            on_faces: on_faces.map(|colors| convert::listed(report, colors)),
        }
    }

    pub fn header(&self, report: &mut Report, vertices: usize, faces: usize) -> Vec<u8> {
        let Extras { weight, normal, color, texcoord } = self.extras;
        let letters = [(texcoord, "ST"), (color, "C"), (normal, "N"), (weight, "4"), (true, "OFF\n")];
        let mut text: Vec<u8> =
            letters.iter().filter(|(present, _)| *present).flat_map(|(_, letters)| letters.bytes()).collect();
        report.write_comments("#", &mut text);
        text.extend(format!("{vertices} {faces} 0\n").bytes());
        text
    }

    pub fn write_vertices(&self, out: &mut dyn Write) -> Result<()> {
        let first = match &self.multiplied {
            Some(coordinates) => Column::of(coordinates, &self.mesh.faces),
            None => Column::of_positions(&self.mesh.positions),
        };
        self.write(out, first, &self.on_vertices, self.mesh.positions.len())
    }

    pub fn write_faces(&self, out: &mut dyn Write) -> Result<()> {
        self.write(out, Column::of_indices(&self.mesh.faces), self.on_faces.as_slice(), self.mesh.faces.len())
    }

    fn write(
        &self,
        out: &mut dyn Write,
        first: Column,
        attributes: &[Cow<Attribute>],
        rows: usize,
    ) -> Result<()> {
        let mut columns = vec![first];
        for attribute in attributes {
            let scales = self.scales[usize::from(attribute.domain == Domain::Face)].as_deref();
            let scales = scales.filter(|_| attribute.role == Role::Color);
            columns.push(Column { scales, ..Column::of(attribute, &self.mesh.faces) });
        }
        write_rows(out, &columns, rows, Encoding::Text)
    }
}

/// A single number that means this only if it came from an OFF.
fn named<'a>(report: &mut Report<'a>, name: &str, domain: Domain) -> Option<Cow<'a, Attribute>> {
    let is_own = !report.is_conversion();
    report
        .take(|attribute| is_own && attribute.name == name && is_plain(attribute, Role::Other, &[domain]))
        .map(Cow::Borrowed)
}

pub fn write(report: &mut Report, out: &mut dyn Write) -> Result<()> {
    let (mesh, plan) = (report.mesh, Plan::new(report));
    out.write_all(&plan.header(report, mesh.positions.len(), mesh.faces.len()))?;
    plan.write_vertices(out)?;
    plan.write_faces(out)
}
