//! The native half of the Python package. `python/meshz` checks and shapes the arguments, so this half takes
//! and gives plain tuples, dictionaries and flat arrays, as `_native.pyi` describes them.

mod arrays;
#[allow(clippy::disallowed_methods, clippy::disallowed_types, reason = "it decides no coded bit")]
#[path = "../../../src/cli/mod.rs"]
mod cli;
mod coding;
mod errors;
mod files;
mod mesh;
mod reports;
mod tools;
mod worker;

use std::ffi::OsString;
use std::io::Write;

use pyo3::prelude::*;

/// Runs the `meshz` command and returns its exit code. It sets up the process, so it runs only once.
#[pyfunction]
fn command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| {
        let code = cli::run(arguments);
        // Only a Rust program's own `main` does this at its end.
        let _ = std::io::stdout().flush();
        code
    })
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{
        arrays::Block,
        coding::{LodDecoder, compress, decompress_lod},
        command,
        files::{read, to_glb, write},
        reports::inspect,
        tools::{buffers, compare, repair, simplify, validate},
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
