//! PLY, the Stanford polygon format: a header that describes tables, then the tables in text or binary.

mod advice;
mod ascii;
mod assemble;
mod binary;
mod header;
mod layout;
mod plan;
mod slots;

use std::io::Write;

pub use plan::{Plan, header};

use super::comments::Comments;
use super::report::Report;
use super::{Loaded, Source};
use crate::error::Result;
use crate::mesh::Encoding;
use header::Header;

pub fn read(source: Source) -> Result<Loaded> {
    let header = Header::parse(source.bytes)?;
    let (tables, later) = match header.encoding {
        Encoding::Text => ascii::read(source, &header)?,
        _ => (binary::read(source, &header)?, Comments::default()),
    };
    let mut comments = Comments::of(&header.comments);
    comments.append(later);
    assemble::assemble(header, tables, comments)
}

pub fn write(report: &mut Report, out: &mut dyn Write) -> Result<()> {
    let (mesh, encoding) = (report.mesh, report.encoding);
    let plan = Plan::new(report);
    let tables = plan.tables(report, mesh.positions.len(), mesh.faces.len());
    out.write_all(&header(report, &tables))?;
    tables.iter().try_for_each(|table| table.write(out, encoding))
}
