//! Whether the parts of a mesh fit together.

use super::{Attribute, Domain, Layout, Mesh, NONE};
use crate::error::{Error, ErrorKind, Result};

impl Mesh {
    /// The most vertices, faces, triangles or rows of one table that a mesh may have. Three corners for
    /// each of as many triangles can still be numbered in 32 bits.
    pub const MAX_COUNT: usize = 1 << 30;

    /// Checks that every index is in range and every attribute has an entry for each of its items.
    /// Every function of this crate that takes a mesh does so first.
    ///
    /// # Errors
    /// [`ErrorKind::Invalid`] names the first part that does not fit, and [`ErrorKind::Limit`] a count
    /// above [`Mesh::MAX_COUNT`].
    pub fn check(&self) -> Result<()> {
        let vertices = self.positions.len();
        check_count(vertices, "vertices")?;
        check_count(self.faces.len(), "faces")?;
        check_count(self.faces.indices().len() / 3, "triangles")?;
        check_count(self.faces.triangle_count(), "triangles")?;
        let highest = self.faces.indices().iter().fold(0, |highest, &vertex| vertex.max(highest));
        if highest as usize >= vertices && !self.faces.indices().is_empty() {
            return Err(Error::invalid(format!("a face uses vertex {highest}, but the mesh has {vertices}")));
        }
        for attribute in &self.attributes {
            check_attribute(attribute, self.count(attribute.domain), false)?;
        }
        for element in &self.elements {
            check_count(element.count, "rows in an element")?;
            element.attributes.iter().try_for_each(|column| check_attribute(column, element.count, true))?;
        }
        Ok(())
    }
}

pub(crate) fn check_count(count: usize, what: &str) -> Result<()> {
    if count > Mesh::MAX_COUNT {
        let cause =
            format!("{count} {what} exceed the limit of {}; cut the mesh into tiles", Mesh::MAX_COUNT);
        return Err(Error::new(ErrorKind::Limit, cause));
    }
    Ok(())
}

fn check_attribute(attribute: &Attribute, items: usize, in_element: bool) -> Result<()> {
    let refuse = |cause: &str| Err(Error::invalid(format!("attribute {:?} {cause}", attribute.name)));
    if (attribute.domain == Domain::Element) != in_element {
        return refuse(
            "has the wrong domain: the columns of elements, and only they, are of `Domain::Element`",
        );
    }
    if attribute.width == 0 || !attribute.values.len().is_multiple_of(attribute.width) {
        return refuse("does not hold a whole number of rows");
    }
    let rows = attribute.row_count();
    check_count(rows / 3, "triples of attribute rows")?;
    let fits = match &attribute.layout {
        Layout::Direct => rows == items,
        Layout::Indexed(row_of) => {
            // "No row" wraps around to 0, and a loop without an exit becomes vector code.
            let needed = row_of.iter().fold(0, |needed, &row| row.wrapping_sub(NONE).max(needed));
            row_of.len() == items && needed as usize <= rows
        }
        Layout::List(starts) => {
            starts.len() == items + 1
                && starts[0] == 0
                && starts[items] as usize == rows
                && starts.is_sorted()
        }
    };
    if fits {
        Ok(())
    } else {
        refuse(&format!("does not map its {rows} rows to the {items} items of its domain"))
    }
}
