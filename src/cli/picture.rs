//! The `--png` of `inspect`, `validate` and `repair`: a mesh from four sides.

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
    pub fn draw(&self, panel: Panel<'_>, remark: &str) -> Result<()> {
        self.draw_all(&mut [panel], remark)
    }

    /// The same for the input, which comes first, and other meshes beside it.
    pub fn draw_all(&self, panels: &mut [Panel<'_>], remark: &str) -> Result<()> {
        let wireframe = panels[0].mesh.faces.len() <= WIREFRAME_FACES;
        panels.iter_mut().for_each(|panel| panel.wireframe = wireframe);
        let panel = &panels[0];
        let size = match panel.mesh.faces.triangle_count() {
            0 => counted(panel.mesh.positions.len(), "point", "points"),
            triangles => counted(triangles, "triangle", "triangles"),
        };
        let mut options = RenderOptions::default();
        options.title =
            format!("{}: {size}{remark}", self.input.name().file_name().unwrap_or_default().display());
        let png = progress::spin("drawing", || meshz::render(panels, &options));
        self.output.write_bytes(&png.map_err(|error| self.input.blame(error))?)
    }
}
