//! One file for each subcommand: its arguments, and the `run` that carries them out.

pub mod bench;
pub mod compare;
pub mod completions;
pub mod compress;
pub mod convert;
pub mod decompress;
pub mod inspect;
pub mod repair;
pub mod simplify;
pub mod validate;
pub mod verify;
