//! The library's errors and warnings as Python's.

use meshz::{ErrorKind, Warning};
use pyo3::prelude::*;
use pyo3::types::PyType;

/// An exception of the class of this name in `meshz._errors`.
pub fn exception(class: &str, message: String) -> PyErr {
    Python::attach(|py| {
        let class = py.import("meshz._errors")?.getattr(class)?.cast_into::<PyType>()?;
        Ok(PyErr::from_type(class, message))
    })
    .unwrap_or_else(|error: PyErr| error)
}

pub fn invalid(message: impl Into<String>) -> PyErr {
    exception("InvalidError", message.into())
}

pub fn of_library(error: meshz::Error) -> PyErr {
    let class = match error.kind() {
        ErrorKind::Malformed => "MalformedError",
        ErrorKind::Truncated => "TruncatedError",
        ErrorKind::Damaged => "DamagedError",
        ErrorKind::Unsupported => "UnsupportedError",
        ErrorKind::Limit => "LimitError",
        ErrorKind::Invalid => "InvalidError",
        _ => match error.io_error() {
            Some(io) => return std::io::Error::new(io.kind(), error.to_string()).into(),
            None => "Error",
        },
    };
    exception(class, error.to_string())
}

/// A warning's text, and whether data was lost.
pub type Note = (String, bool);

pub fn notes(warnings: &[Warning]) -> Vec<Note> {
    warnings.iter().map(|warning| (warning.to_string(), warning.is_loss())).collect()
}

/// The one of `choices` that has the name `given`, for the option `what`.
pub fn choose<T>(
    what: &str,
    given: &str,
    choices: impl IntoIterator<Item = (T, &'static str)>,
) -> PyResult<T> {
    let mut names = Vec::new();
    for (choice, name) in choices {
        if name == given {
            return Ok(choice);
        }
        names.push(name);
    }
    Err(invalid(format!("{what} is {given:?}, but must be one of {}", names.join(", "))))
}

/// The same for a type that lists and names its values.
pub fn choose_from<T: Copy>(what: &str, given: &str, all: &[T], name: fn(T) -> &'static str) -> PyResult<T> {
    choose(what, given, all.iter().map(|&choice| (choice, name(choice))))
}
