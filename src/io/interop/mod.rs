//! Meshes from and to the types of other crates' readers.

#[cfg(feature = "ply-rs")]
mod ply_rs;
#[cfg(feature = "tobj")]
mod tobj;
