//! The C library: what a viewer or an engine needs of meshz. The comments of public items become those of
//! `include/meshz.h`.

#![allow(clippy::missing_safety_doc, reason = "the top of the header has one contract for all functions")]

// The header has the functions in this order.
mod status;

mod inspect;

mod decode;
mod mesh;
mod stream;

mod compress;

mod border;
mod bytes;
mod types;

use std::ffi::c_char;

/// The release of the library, such as "1.0.0".
#[unsafe(no_mangle)]
pub extern "C" fn meshz_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}
