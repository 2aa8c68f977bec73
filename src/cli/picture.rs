//! The `--png` of `inspect` and `validate`: one mesh from four sides.

use std::path::Path;

use anyhow::Result;
use meshz::{Panel, RenderOptions};

use super::input::Input;
use super::numbers::counted;
use super::output::{Content, Output};
use super::progress;

/// Up to this many faces, a wireframe helps more than it hides.
const WIREFRAME_FACES: usize = 3000;

/// A picture of an input, with a destination that has been checked.
pub struct Picture<'a> {
    pub output: Output,
    input: &'a Input,
}

impl<'a> Picture<'a> {
    pub fn new(path: &Path, force: bool, input: &'a Input) -> Result<Self> {
        let output = Output::new(path, force, &[input])?;
        output.accept(Content::Binary)?;
        Ok(Self { output, input })
    }

    /// Writes the picture. Its title gives the input's name and size, and ends with `remark`.
    pub fn draw(&self, mut panel: Panel<'_>, remark: &str) -> Result<()> {
        panel.wireframe = panel.mesh.faces.len() <= WIREFRAME_FACES;
        let size = match panel.mesh.faces.triangle_count() {
            0 => counted(panel.mesh.positions.len(), "point", "points"),
            triangles => counted(triangles, "triangle", "triangles"),
        };
        let mut options = RenderOptions::default();
        options.title =
            format!("{}: {size}{remark}", self.input.name().file_name().unwrap_or_default().display());
        let png = progress::spin("drawing", || meshz::render(&[panel], &options));
        self.output.write_bytes(&png.map_err(|error| self.input.blame(error))?)
    }
}
