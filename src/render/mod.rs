//! Pictures of meshes: a small software renderer that writes PNG.
//!
//! `camera` frames the meshes, `raster` finds what each sample sees, `shade` colours it, `marks` draws
//! problems over it, and `page` lays the views out with their text.

mod camera;
mod image;
mod marks;
mod page;
mod raster;
mod shade;

use crate::error::{Error, Result};
use crate::mesh::Mesh;

/// One mesh in a picture, and how to show it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Panel<'a> {
    /// The mesh. One without faces is drawn as points.
    pub mesh: &'a Mesh,
    /// Lines of text under it.
    pub caption: String,
    /// The colour of its surface.
    pub paint: Paint<'a>,
    /// Whether to draw the edges of its polygons.
    pub wireframe: bool,
    /// Places to point out, earlier ones on top. Those behind the surface show through faintly.
    pub marks: Vec<Mark>,
}

impl<'a> Panel<'a> {
    /// The mesh in its own colours, with no caption, wireframe or marks.
    pub fn new(mesh: &'a Mesh) -> Self {
        Self { mesh, caption: String::new(), paint: Paint::Attributes, wireframe: false, marks: Vec::new() }
    }
}

/// Where the colour of a surface comes from.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Paint<'a> {
    /// The mesh's colours, else a checker over its texture coordinates, else as [`Paint::Plain`].
    Attributes,
    /// Light grey, and darker on the backs of faces.
    Plain,
    /// One value for each vertex, on a scale that all panels share. One that is not finite is grey.
    Heat(&'a [f64]),
}

/// Places of one kind, with their entry in the legend.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Mark {
    /// The text in the legend.
    pub label: String,
    /// Red, green and blue.
    pub color: [u8; 3],
    /// Vertices, drawn as dots.
    pub vertices: Vec<u32>,
    /// Pairs of vertices, drawn as lines.
    pub edges: Vec<[u32; 2]>,
    /// Faces, filled and outlined.
    pub faces: Vec<u32>,
}

impl Mark {
    /// A mark on nothing yet.
    pub fn new(label: impl Into<String>, color: [u8; 3]) -> Self {
        Self { label: label.into(), color, vertices: Vec::new(), edges: Vec::new(), faces: Vec::new() }
    }
}

/// What concerns a picture as a whole.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct RenderOptions {
    /// A line of text at the top.
    pub title: String,
    /// From how many sides each mesh is seen, 1 to 4. The default is 4.
    pub views: usize,
    /// The width and greatest height of one view in pixels, 64 to 2048. The default is 480.
    pub size: usize,
    /// The text beside the scale of [`Paint::Heat`].
    pub scale_label: String,
}

impl Default for RenderOptions {
    fn default() -> Self {
        Self { title: String::new(), views: 4, size: 480, scale_label: String::new() }
    }
}

/// Draws meshes side by side, all through the same cameras, and returns the bytes of a PNG file.
///
/// Up is z if the first mesh came from an STL or a 3MF, and y otherwise. Faces with a coordinate that is not
/// finite are left out.
///
/// ```
/// use meshz::{Mesh, Panel, RenderOptions};
///
/// let mesh = Mesh::new(vec![[0.0f32, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]], vec![[0, 1, 2]]);
/// let mut panel = Panel::new(&mesh);
/// panel.wireframe = true;
/// let mut options = RenderOptions::default();
/// options.size = 64;
/// assert!(meshz::render(&[panel], &options)?.starts_with(b"\x89PNG"));
/// # Ok::<(), meshz::Error>(())
/// ```
///
/// # Errors
/// [`ErrorKind::Invalid`](crate::ErrorKind::Invalid) if there are no panels or over 64, if an option is
/// out of range, or if marks or values do not fit their mesh.
pub fn render(panels: &[Panel<'_>], options: &RenderOptions) -> Result<Vec<u8>> {
    require((1..=64).contains(&panels.len()), "a picture shows 1 to 64 meshes")?;
    require((1..=camera::VIEWS.len()).contains(&options.views), "a picture has 1 to 4 views")?;
    require((64..=2048).contains(&options.size), "a view is 64 to 2048 pixels wide")?;
    for panel in panels {
        panel.mesh.check()?;
        let vertices = panel.mesh.positions.len();
        if let Paint::Heat(values) = panel.paint {
            require(values.len() == vertices, "a heat map needs one value for each vertex")?;
        }
        for mark in &panel.marks {
            let mut marked = mark.vertices.iter().chain(mark.edges.as_flattened());
            let fits = marked.all(|&vertex| (vertex as usize) < vertices)
                && mark.faces.iter().all(|&face| (face as usize) < panel.mesh.faces.len());
            require(fits, "a mark names a vertex or face that its mesh lacks")?;
        }
    }
    page::compose(panels, options).to_png()
}

fn require(condition: bool, cause: &str) -> Result<()> {
    if condition { Ok(()) } else { Err(Error::invalid(cause)) }
}

#[cfg(test)]
mod tests;
