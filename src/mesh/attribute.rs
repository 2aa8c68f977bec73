//! Typed data on the vertices, corners or faces of a mesh.

use std::ops::Range;

use super::{NONE, Values, each_number_type};

/// Named data with one entry for each item of a [`Domain`].
///
/// `values` is a table of rows, each `width` values long, and `layout` says which rows an item has.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Attribute {
    /// What the file calls it.
    pub name: String,
    /// What it is attached to.
    pub domain: Domain,
    /// What it means.
    pub role: Role,
    /// The values in a row: 3 for a normal, 1 for a scalar. Never 0.
    pub width: usize,
    /// All rows, one after the other.
    pub values: Values,
    /// Which rows belong to each item.
    pub layout: Layout,
}

/// The items that an attribute is attached to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Domain {
    /// Vertices.
    Vertex,
    /// Corners, numbered face after face.
    Corner,
    /// Faces.
    Face,
    /// The rows of an [`Element`](super::Element).
    Element,
}

/// The meaning of an attribute, which picks its predictor and its default precision.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// None that meshz knows. Such data is kept exactly, unless it is named in
    /// [`attribute_bits`](crate::CompressOptions::attribute_bits).
    Other,
    /// A direction, three floats wide.
    Normal,
    /// Texture coordinates.
    TexCoord,
    /// Red, green, blue and perhaps alpha.
    Color,
    /// Numbers of vertices in an element. They follow their vertices when those are reordered;
    /// a number that names no vertex stays as it is.
    VertexIndex,
    /// An STL's facet normal. Only lossless compression keeps it, since it can be computed again.
    FacetNormal,
    /// A detail of the exact positions, such as the sign of a zero at one corner of an STL. Only
    /// lossless compression keeps it.
    PositionDetail,
    /// A unit vector along the surface and then 1 or -1, the side of the bitangent: four floats, as in glTF.
    Tangent,
}

/// How the items of a domain map to the rows of an attribute.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Layout {
    /// Item `i` has row `i`.
    Direct,
    /// Item `i` has row `rows[i]`, or none if that is [`Layout::NO_ROW`]. Rows may be shared or unused,
    /// like the texture coordinates of an OBJ or the names of materials.
    Indexed(Vec<u32>),
    /// Item `i` has the rows `starts[i]..starts[i + 1]`, like a list property of a PLY.
    List(Vec<u32>),
}

impl Layout {
    /// In [`Layout::Indexed`], the row of an item that has no value.
    pub const NO_ROW: u32 = NONE;
}

impl Attribute {
    /// An attribute of [`Role::Other`] with one row of `width` values for each item.
    pub fn new(name: impl Into<String>, domain: Domain, width: usize, values: impl Into<Values>) -> Self {
        Self {
            name: name.into(),
            domain,
            role: Role::Other,
            width,
            values: values.into(),
            layout: Layout::Direct,
        }
    }

    /// The same with another role.
    #[must_use]
    pub fn with_role(self, role: Role) -> Self {
        Self { role, ..self }
    }

    /// The same with another layout.
    #[must_use]
    pub fn with_layout(self, layout: Layout) -> Self {
        Self { layout, ..self }
    }

    /// The number of rows in the table.
    pub fn row_count(&self) -> usize {
        self.values.len() / self.width.max(1)
    }

    /// The places in `values` that belong to one item; none if the item has no value.
    #[inline]
    pub fn places(&self, item: usize) -> Range<usize> {
        let rows = match &self.layout {
            Layout::Direct => item..item + 1,
            Layout::Indexed(rows) if rows[item] == NONE => 0..0,
            Layout::Indexed(rows) => rows[item] as usize..rows[item] as usize + 1,
            Layout::List(starts) => starts[item] as usize..starts[item + 1] as usize,
        };
        rows.start * self.width..rows.end * self.width
    }

    /// The same name, domain, role and width over other data.
    pub(crate) fn with_data(&self, values: Values, layout: Layout) -> Self {
        Self {
            name: self.name.clone(),
            domain: self.domain,
            role: self.role,
            width: self.width,
            values,
            layout,
        }
    }

    /// Replaces each value that names a vertex by its entry in `numbers`, which must fit the type.
    #[allow(clippy::unnecessary_cast, reason = "one cast serves every type")]
    pub(crate) fn renumber_vertices(&mut self, numbers: &[u32]) {
        each_number_type!(&mut self.values, list => for value in list {
            let vertex = *value as usize;
            if let Some(&number) = numbers.get(vertex).filter(|_| vertex as f64 == *value as f64) {
                *value = number as _;
            }
        }, _ => {});
    }

    /// The attribute for a domain whose item `i` is this one's `items[i]`. An indexed table stays whole.
    pub(crate) fn gather(&self, items: &[u32]) -> Self {
        let places = || items.iter().flat_map(|&item| self.places(item as usize));
        match &self.layout {
            Layout::Direct => self.with_data(self.values.gather_rows(self.width, items), Layout::Direct),
            Layout::Indexed(rows) => {
                let rows = items.iter().map(|&item| rows[item as usize]).collect();
                self.with_data(self.values.clone(), Layout::Indexed(rows))
            }
            Layout::List(old) => {
                let mut starts = vec![0];
                for &item in items {
                    starts.push(starts[starts.len() - 1] + (old[item as usize + 1] - old[item as usize]));
                }
                self.with_data(self.values.gather(places()), Layout::List(starts))
            }
        }
    }
}

impl Domain {
    /// The domain's name in lower case.
    pub fn name(self) -> &'static str {
        match self {
            Self::Vertex => "vertex",
            Self::Corner => "corner",
            Self::Face => "face",
            Self::Element => "element",
        }
    }
}
