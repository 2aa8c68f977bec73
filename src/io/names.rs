//! The names that readers give to attributes, elements and metadata, and that writers look for.

pub const NORMAL: &str = "normal";
pub const TEXCOORD: &str = "texcoord";
pub const COLOR: &str = "color";
/// The fourth coordinate of an OBJ's vertices.
pub const WEIGHT: &str = "w";

pub const OBJECT: &str = "object";
pub const GROUP: &str = "group";
pub const SMOOTHING: &str = "smoothing";
pub const MATERIAL: &str = "material";

pub const SOLID: &str = "solid";
pub const FACET_NORMAL: &str = "facet_normal";
pub const ATTRIBUTE_WORD: &str = "attribute_word";
/// For each corner of an STL, a bit for each axis on which its zero has the other sign than its vertex's.
pub const ZERO_SIGNS: &str = "zero_signs";

pub const LINE: &str = "line";
pub const POINT: &str = "point";
pub const VERTEX_INDICES: &str = "vertex_indices";

/// Lines of comment without their marker, joined by line feeds.
pub const COMMENT: &str = "comment";
pub const MATERIAL_LIBRARY: &str = "mtllib";
/// The `obj_info` lines of a PLY.
pub const OBJECT_INFO: &str = "obj_info";
/// The elements and properties of a PLY, if they are not what the writer would choose.
pub const PLY_LAYOUT: &str = "ply";
/// The header of a binary STL, without trailing zeros.
pub const STL_HEADER: &str = "stl";
