//! What a reader or writer has to tell although it succeeded.

use std::fmt;

use crate::error::Place;

/// Something that a reader or writer left out, changed or found odd.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Warning {
    /// Whether data was lost, and how.
    pub kind: WarningKind,
    /// One line for the user, free of control codes.
    pub message: String,
    /// Where a reader first met it.
    pub place: Option<Place>,
}

/// The class of a [`Warning`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum WarningKind {
    /// Data was left out.
    Dropped,
    /// Data was kept in a coarser form: numbers were rounded, or polygons split.
    Rounded,
    /// Nothing was lost.
    Remark,
}

impl Warning {
    pub(crate) fn dropped(message: impl Into<String>) -> Self {
        Self { kind: WarningKind::Dropped, message: message.into(), place: None }
    }

    pub(crate) fn rounded(message: impl Into<String>) -> Self {
        Self { kind: WarningKind::Rounded, message: message.into(), place: None }
    }

    pub(crate) fn remark(message: impl Into<String>) -> Self {
        Self { kind: WarningKind::Remark, message: message.into(), place: None }
    }

    pub(crate) fn at(self, place: Place) -> Self {
        Self { place: Some(place), ..self }
    }

    /// Whether the result holds less than its source, so that it cannot be called lossless.
    pub fn is_loss(&self) -> bool {
        self.kind != WarningKind::Remark
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.place {
            Some(Place::Line(line)) => write!(f, "line {line}: ")?,
            Some(Place::Byte(byte)) => write!(f, "byte {byte}: ")?,
            None => {}
        }
        f.write_str(&self.message)
    }
}
