//! Prints a `.meshz` in the text form of the conformance suite, or the class of its error.
//!
//! ```text
//! cargo run --example dump -- FILE
//! ```

#[path = "../tests/suite/dump.rs"]
mod dump;

use std::process::ExitCode;
use std::{env, fs};

fn main() -> ExitCode {
    let Some(path) = env::args_os().nth(1) else {
        eprintln!("usage: dump FILE");
        return ExitCode::from(2);
    };
    let bytes = fs::read(&path).map_err(meshz::Error::from);
    match bytes.and_then(|bytes| dump::dump_file(&bytes)) {
        Ok(text) => {
            print!("{text}");
            ExitCode::SUCCESS
        }
        Err(error) => {
            println!("{}", dump::class(&error));
            eprintln!("{}", error.in_file(path));
            ExitCode::from(2)
        }
    }
}
