//! 3MF: a ZIP `package` of `xml` parts. Each `model` part defines objects, and the `build` of the first places them.
//!
//! This covers the core specification, the colour groups of the materials extension, and the production
//! extension's objects in other parts.

mod build;
mod model;
mod package;
mod paint;
mod write;
mod xml;

use std::collections::BTreeSet;

pub use build::read;
pub use write::write;

use super::Warning;

const CORE: &str = "http://schemas.microsoft.com/3dmanufacturing/core/2015/02";
const MATERIALS: &str = "http://schemas.microsoft.com/3dmanufacturing/material/2015/02";
const PRODUCTION: &str = "http://schemas.microsoft.com/3dmanufacturing/production/2015/06";

/// Each unit, and its length in microns.
const UNITS: [(&str, f64); 6] = [
    ("micron", 1.0),
    ("millimeter", 1e3),
    ("centimeter", 1e4),
    ("inch", 25_400.0),
    ("foot", 304_800.0),
    ("meter", 1e6),
];
const DEFAULT_UNIT: (&str, f64) = UNITS[1];

/// The mesh's keys for the metadata that the specification names.
const METADATA_KEYS: [&str; 9] = [
    "3mf:Title",
    "3mf:Designer",
    "3mf:Description",
    "3mf:Copyright",
    "3mf:LicenseTerms",
    "3mf:Rating",
    "3mf:CreationDate",
    "3mf:ModificationDate",
    "3mf:Application",
];
const KEY_PREFIX: &str = "3mf:";

/// What the reader does not keep, each named once.
#[derive(Default)]
struct LeftOut {
    named: BTreeSet<String>,
    has_more: bool,
}

impl LeftOut {
    const MOST_NAMED: usize = 24;

    fn note(&mut self, what: String) {
        if self.named.len() < Self::MOST_NAMED {
            self.named.insert(what);
        } else {
            self.has_more |= !self.named.contains(&what);
        }
    }

    fn warning(self) -> Option<Warning> {
        let names: Vec<String> =
            self.named.into_iter().chain(self.has_more.then(|| "and more".into())).collect();
        (!names.is_empty())
            .then(|| Warning::dropped(format!("left out, as meshz does not keep it: {}", names.join(", "))))
    }
}
