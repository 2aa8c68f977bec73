//! The names that readers give to attributes, elements and metadata, and that writers look for.

pub const NORMAL: &str = "normal";
pub const TEXCOORD: &str = "texcoord";
pub const COLOR: &str = "color";
/// An OBJ's `vn` and `vt` where there is one for each vertex, but no face refers to them.
pub const LOOSE_NORMAL: &str = "loose_normal";
pub const LOOSE_TEXCOORD: &str = "loose_texcoord";
/// The place of an OFF face in a colour map.
pub const COLOR_INDEX: &str = "color_index";
/// The fourth coordinate of a vertex.
pub const WEIGHT: &str = "w";
/// The fourth coordinate of an OFF's vertex, by which its position has been divided.
pub const DIVISOR: &str = "homogeneous_w";
/// How each colour of an OFF was spelled, if not all alike: 0 with a point, or else as whole numbers that
/// are this many times its fractions.
pub const COLOR_SCALE: &str = "color_scale";
/// ZBrush's mask on a vertex.
pub const MASK: &str = "mask";
/// Which of a PLY's textures a face has, counted from 0.
pub const TEXTURE_NUMBER: &str = "texnumber";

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
pub const EDGE: &str = "edge";
pub const RANGE_GRID: &str = "range_grid";
pub const EDGE_ENDS: [&str; 2] = ["vertex1", "vertex2"];
pub const VERTEX_INDICES: &str = "vertex_indices";
/// The rows of `vt` and `vn` that an OBJ's lines and points use.
pub const TEXCOORD_INDICES: &str = "texcoord_indices";
pub const NORMAL_INDICES: &str = "normal_indices";

/// Lines of comment without their marker, joined by line feeds.
pub const COMMENT: &str = "comment";
pub const MATERIAL_LIBRARY: &str = "mtllib";
/// The unit of a 3MF, such as `inch`, unless it is the millimetre.
pub const UNIT: &str = "unit";
/// The `obj_info` lines of a PLY.
pub const OBJECT_INFO: &str = "obj_info";
/// The elements and properties of a PLY, if they are not what the writer would choose.
pub const PLY_LAYOUT: &str = "ply";
/// The header of a binary STL, without trailing zeros.
pub const STL_HEADER: &str = "stl";
/// Present, as [`LATIN1`], if the labels were not UTF-8. They are written back as the same bytes, so that
/// they still match the names in a material library.
pub const CHARSET: &str = "charset";
pub const LATIN1: &[u8] = b"latin1";
