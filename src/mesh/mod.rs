//! The in-memory mesh: positions, polygons, typed attributes and names.

mod attribute;
pub(crate) mod bits;
mod check;
mod faces;
pub(crate) mod names;
mod positions;
mod slices;
mod values;

pub use attribute::{Attribute, Domain, Layout, Role};
pub(crate) use check::check_count;
pub use faces::Faces;
pub use positions::{Bounds, Positions};
pub(crate) use values::each_number_type;
pub use values::{ValueType, Values};

/// The index that refers to nothing.
pub(crate) const NONE: u32 = u32::MAX;

/// A polygon mesh with everything that its file held.
///
/// Any topology is allowed: faces may be degenerate, repeated or non-manifold, and vertices unused.
/// [`Mesh::check`] says whether the parts fit together.
///
/// ```
/// use meshz::{Attribute, Domain, Mesh, Role};
///
/// let mut mesh = Mesh::new(vec![[0.0f32; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]], vec![[0, 1, 2]]);
/// let colors = vec![255u8, 0, 0, 0, 255, 0, 0, 0, 255];
/// mesh.attributes.push(Attribute::new("color", Domain::Vertex, 3, colors).with_role(Role::Color));
/// mesh.check()?;
///
/// mesh.faces.push(&[0, 1, 2, 3]);
/// assert_eq!(mesh.check().unwrap_err().to_string(), "a face uses vertex 3, but the mesh has 3");
/// # Ok::<(), meshz::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Mesh {
    /// One point for each vertex.
    pub positions: Positions,
    /// The polygons.
    pub faces: Faces,
    /// Data on vertices, corners and faces.
    pub attributes: Vec<Attribute>,
    /// Tables beside the vertices and faces, such as lines, edges or a scanner's camera.
    pub elements: Vec<Element>,
    /// Comments, material libraries and whatever else belongs to the file as a whole.
    pub metadata: Vec<Metadata>,
    /// The kind of file that the mesh was read from. Compression remembers it.
    pub origin: Option<Origin>,
    /// Data of unknown meaning may refer to vertices, faces or table rows by number, so compression
    /// keeps their order.
    pub order_matters: bool,
}

impl Mesh {
    /// A mesh of plain geometry.
    pub fn new(positions: impl Into<Positions>, faces: impl Into<Faces>) -> Self {
        Self { positions: positions.into(), faces: faces.into(), ..Self::default() }
    }

    /// The first attribute of this name.
    pub fn attribute(&self, name: &str) -> Option<&Attribute> {
        self.attributes.iter().find(|attribute| attribute.name == name)
    }

    /// How many vertices, corners or faces there are; 0 for [`Domain::Element`].
    pub(crate) fn count(&self, domain: Domain) -> usize {
        match domain {
            Domain::Vertex => self.positions.len(),
            Domain::Corner => self.faces.indices().len(),
            Domain::Face => self.faces.len(),
            Domain::Element => 0,
        }
    }

    /// The mesh with only these of its vertices, in this order. Faces and elements keep their indices.
    pub(crate) fn with_vertices(&self, vertices: &[u32]) -> Self {
        let follow = |attribute: &Attribute| match attribute.domain {
            Domain::Vertex => attribute.gather(vertices),
            _ => attribute.clone(),
        };
        Self {
            positions: self.positions.gather(vertices),
            faces: self.faces.clone(),
            attributes: self.attributes.iter().map(follow).collect(),
            elements: self.elements.clone(),
            metadata: self.metadata.clone(),
            ..*self
        }
    }
}

/// A table of rows that are neither vertices nor faces.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Element {
    /// What the file calls a row, such as `edge`.
    pub name: String,
    /// The number of rows.
    pub count: usize,
    /// The columns, each of [`Domain::Element`].
    pub attributes: Vec<Attribute>,
}

impl Element {
    /// A table of `count` rows.
    pub fn new(name: impl Into<String>, count: usize, attributes: Vec<Attribute>) -> Self {
        Self { name: name.into(), count, attributes }
    }
}

/// Bytes that compression carries without looking at them. Keys may repeat, and order is kept.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Metadata {
    /// What the bytes are.
    pub key: String,
    /// The bytes.
    pub value: Vec<u8>,
}

impl Metadata {
    /// An entry of this key.
    pub fn new(key: impl Into<String>, value: impl Into<Vec<u8>>) -> Self {
        Self { key: key.into(), value: value.into() }
    }
}

/// A mesh file format other than `.meshz`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// The Stanford polygon format.
    Ply,
    /// Wavefront OBJ.
    Obj,
    /// Stereolithography.
    Stl,
    /// Geomview's object file format.
    Off,
    /// Draco. Reading and writing it needs the feature `draco`.
    Drc,
    /// Binary glTF.
    Glb,
    /// glTF as JSON.
    Gltf,
    /// The 3D Manufacturing Format.
    ThreeMf,
}

impl Format {
    /// Every format that this build reads and writes.
    pub const ALL: &[Self] = &[
        Self::Ply,
        Self::Obj,
        Self::Stl,
        Self::Off,
        Self::Glb,
        Self::Gltf,
        Self::ThreeMf,
        #[cfg(feature = "draco")]
        Self::Drc,
    ];

    /// The format's name on the command line, which is also its usual extension.
    pub fn name(self) -> &'static str {
        match self {
            Self::Ply => "ply",
            Self::Obj => "obj",
            Self::Stl => "stl",
            Self::Off => "off",
            Self::Drc => "drc",
            Self::Glb => "glb",
            Self::Gltf => "gltf",
            Self::ThreeMf => "3mf",
        }
    }
}

/// How a file spells its numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Encoding {
    /// As decimal text.
    Text,
    /// In binary, low byte first.
    LittleEndian,
    /// In binary, high byte first.
    BigEndian,
}

/// The kind of file that a mesh came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Origin {
    /// Its format.
    pub format: Format,
    /// Text or binary.
    pub encoding: Encoding,
}

impl Origin {
    /// A file of this format and encoding.
    pub fn new(format: Format, encoding: Encoding) -> Self {
        Self { format, encoding }
    }
}
