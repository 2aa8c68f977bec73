//! OFF, Geomview's object file format: a keyword, counts, a line for each vertex and a line for each face.

mod colors;
mod homogeneous;
mod read;
mod wrapped;
mod write;

pub use read::{is_keyword, read};
pub use write::{Plan, write};

/// What each vertex has beside its position, as the letters before `OFF` say. The numbers stand in this order.
#[derive(Clone, Copy, Default)]
struct Extras {
    weight: bool,
    normal: bool,
    color: bool,
    texcoord: bool,
}
