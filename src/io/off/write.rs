//! Writes an OFF.

use std::borrow::Cow;
use std::io::Write;

use super::Extras;
use crate::error::Result;
use crate::io::cells::is_float;
use crate::io::convert::{self, is_plain};
use crate::io::report::Report;
use crate::io::table::{Column, write_rows};
use crate::mesh::names;
use crate::mesh::{Attribute, Domain, Encoding, Mesh, Role, ValueType};

/// The attributes that an OFF can hold, in the order of their numbers on a line.
pub struct Plan<'a> {
    mesh: &'a Mesh,
    extras: Extras,
    on_vertices: Vec<Cow<'a, Attribute>>,
    on_faces: Option<Cow<'a, Attribute>>,
}

impl<'a> Plan<'a> {
    pub fn new(report: &mut Report<'a>) -> Self {
        let weight =
            named(report, names::WEIGHT, Domain::Vertex).map(|weights| convert::unindexed(report, weights));
        let [normal, color, texcoord] =
            [Role::Normal, Role::Color, Role::TexCoord].map(|role| of_vertices(report, role));
        let color = color.map(spelled).or_else(|| {
            named(report, names::COLOR_INDEX, Domain::Vertex)
                .map(|indices| convert::unindexed(report, indices))
        });
        let texcoord = texcoord.map(|texcoords| convert::resized(report, texcoords, 2, 0.0));
        let face_colors = report.take(|attribute| is_plain(attribute, Role::Color, &[Domain::Face]));
        let on_faces = face_colors
            .map(|colors| spelled(Cow::Borrowed(colors)))
            .or_else(|| named(report, names::COLOR_INDEX, Domain::Face));
        Self {
            mesh: report.mesh,
            extras: Extras {
                weight: weight.is_some(),
                normal: normal.is_some(),
                color: color.is_some(),
                texcoord: texcoord.is_some(),
            },
            on_vertices: [weight, normal, color, texcoord].into_iter().flatten().collect(),
            on_faces: on_faces.map(|colors| convert::listed(report, colors)),
        }
    }

    pub fn header(&self, report: &mut Report, vertices: usize, faces: usize) -> Vec<u8> {
        let Extras { weight, normal, color, texcoord } = self.extras;
        let letters = [(texcoord, "ST"), (color, "C"), (normal, "N"), (weight, "4"), (true, "OFF\n")];
        let mut text: Vec<u8> =
            letters.iter().filter(|(present, _)| *present).flat_map(|(_, letters)| letters.bytes()).collect();
        report.write_lines(names::COMMENT, "#", &mut text);
        text.extend(format!("{vertices} {faces} 0\n").bytes());
        text
    }

    pub fn write_vertices(&self, out: &mut dyn Write) -> Result<()> {
        self.write(
            out,
            Column::of_positions(&self.mesh.positions),
            &self.on_vertices,
            self.mesh.positions.len(),
        )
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
            // An integer would be read as so many 255ths.
            let as_fractions = attribute.role == Role::Color && is_float(attribute.values.value_type());
            columns.push(Column { as_fractions, ..Column::of(attribute, &self.mesh.faces) });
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

/// An attribute of vertices, or one of corners that agree at each vertex.
fn of_vertices<'a>(report: &mut Report<'a>, role: Role) -> Option<Cow<'a, Attribute>> {
    if let Some(attribute) = report.take(|attribute| is_plain(attribute, role, &[Domain::Vertex])) {
        return Some(convert::unindexed(report, Cow::Borrowed(attribute)));
    }
    let on_corners = |attribute: &Attribute| is_plain(attribute, role, &[Domain::Corner]);
    let rows = convert::rows_on_vertices(
        report.mesh,
        report.mesh.attributes.iter().find(|attribute| on_corners(attribute))?,
    )?;
    let attribute = report.take(on_corners)?;
    Some(Cow::Owned(convert::on_vertices(report, attribute, &rows)))
}

/// Colours as bytes or fractions, which are all that OFF knows.
fn spelled(colors: Cow<Attribute>) -> Cow<Attribute> {
    match colors.values.value_type() {
        ValueType::U16 => Cow::Owned(convert::fractional_colors(&colors).into_owned()),
        _ => colors,
    }
}

pub fn write(report: &mut Report, out: &mut dyn Write) -> Result<()> {
    let (mesh, plan) = (report.mesh, Plan::new(report));
    out.write_all(&plan.header(report, mesh.positions.len(), mesh.faces.len()))?;
    plan.write_vertices(out)?;
    plan.write_faces(out)
}
