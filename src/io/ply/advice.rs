//! Tells which option would help other programs to read a PLY.

use std::borrow::Cow;

use crate::io::convert::rows_on_vertices;
use crate::io::report::Report;
use crate::mesh::{Attribute, Domain, Encoding, Positions, Role, ValueType};

/// `attributes` are those of the file. A mesh that returns to its own format is as its user had it.
pub fn give(report: &mut Report, attributes: &[Cow<Attribute>]) {
    if !report.is_conversion() {
        return;
    }
    let has = |role, wanted: fn(&Attribute) -> bool| {
        attributes.iter().any(|attribute| attribute.role == role && wanted(attribute))
    };
    if has(Role::Color, |colors| colors.values.value_type() != ValueType::U8) {
        report.advise("MeshLab and Draco take colours only as bytes; --float would round them to those");
    }
    if matches!(report.mesh.positions, Positions::F64(_)) {
        report.advise("Draco takes no positions in double precision; --float would round them");
    } else if has(Role::TexCoord, |texcoords| texcoords.values.value_type() == ValueType::F64) {
        report.advise("MeshLab takes no texture coordinates in double precision; --float would round them");
    }
    let on_corners: fn(&Attribute) -> bool = |attribute| attribute.domain == Domain::Corner;
    if has(Role::Normal, on_corners) || has(Role::Color, on_corners) {
        report.advise(
            "few programs take normals or colours on corners; --split-vertices would put them on vertices",
        );
    } else if attributes.iter().any(|found| {
        found.role == Role::TexCoord && on_corners(found) && rows_on_vertices(report.mesh, found).is_none()
    }) {
        report.advise(
            "assimp misreads texture coordinates with seams; --split-vertices would give each vertex one",
        );
    }
    let mut sizes = report.mesh.faces.iter().map(<[u32]>::len);
    let first = sizes.next();
    if report.encoding != Encoding::Text && sizes.any(|size| Some(size) != first) {
        report.advise(
            "trimesh takes no binary PLY whose faces differ in size; --triangulate or --ascii would help",
        );
    }
}
