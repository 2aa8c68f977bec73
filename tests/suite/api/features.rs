//! What release 1.0 has behind the features `files` and `render`.

use super::*;

fn file_bytes_open(a: impl AsRef<Path>) -> Result<FileBytes> { FileBytes::open(a) }
fn file_bytes_from_reader(a: impl Read) -> Result<FileBytes> { FileBytes::from_reader(a) }
fn file_bytes_read_mesh(a: &FileBytes) -> Result<Loaded> { FileBytes::read_mesh(a) }
implements!(FileBytes: Auto + Debug + Deref<Target = [u8]>);
fn mark_new(a: impl Into<String>, b: [u8; 3]) -> Mark { Mark::new(a, b) }
implements!(Mark: Auto + Data);
has_fields!(Mark { label: String, color: [u8; 3], vertices: Vec<u32>, edges: Vec<[u32; 2]>, faces: Vec<u32>
    });
implements!(Paint<'static>: Auto + Clone + Copy + Debug);
const _: Paint<'static> = Paint::Attributes;
const _: Paint<'static> = Paint::Plain;
const _: fn(&'static [f64]) -> Paint<'static> = Paint::Heat;
fn panel_new<'a>(a: &'a Mesh) -> Panel<'a> { Panel::new(a) }
implements!(Panel<'static>: Auto + Clone + Debug);
has_fields!(Panel<'static> { mesh: &'static Mesh, caption: String, paint: Paint<'static>, wireframe: bool,
    marks: Vec<Mark> });
implements!(RenderOptions: Auto + Data + Default);
has_fields!(RenderOptions { title: String, views: usize, size: usize, scale_label: String });
fn read_file(a: impl AsRef<Path>) -> Result<Loaded> { meshz::read_file(a) }
fn render(a: &[Panel<'_>], b: &RenderOptions) -> Result<Vec<u8>> { meshz::render(a, b) }
