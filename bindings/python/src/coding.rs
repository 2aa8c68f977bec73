//! Compression, and the levels of a progressive file.

use std::sync::{Mutex, MutexGuard, PoisonError};

use meshz::{Codec, CompressOptions, Distance, Level, Mesh, Precision, Values};
use pyo3::prelude::*;

use crate::errors::{Note, choose_from, exception, invalid, notes, of_library};
use crate::files::{Content, File, decompress_options};
use crate::mesh::{mesh_from_python, mesh_to_python};
use crate::worker::run;

/// A length, and whether it is a share of the diagonal.
pub fn distance((length, is_share): (f64, bool)) -> Distance {
    if is_share { Distance::Share(length) } else { Distance::Units(length) }
}

/// What is not given has its default.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Coding {
    #[pyo3(default)]
    level: Option<String>,
    #[pyo3(default)]
    codec: Option<String>,
    #[pyo3(default)]
    bits: Option<u32>,
    #[pyo3(default)]
    error: Option<(f64, bool)>,
    lossless: bool,
    #[pyo3(default)]
    keep_order: bool,
    #[pyo3(default)]
    normal_bits: Option<u32>,
    #[pyo3(default)]
    uv_bits: Option<u32>,
    #[pyo3(default)]
    attribute_bits: Vec<(String, u32)>,
    #[pyo3(default)]
    chunk_triangles: Option<usize>,
    #[pyo3(default)]
    base_vertices: Option<usize>,
}

impl Coding {
    fn options(self) -> PyResult<CompressOptions> {
        let mut options = CompressOptions::default();
        if let Some(name) = self.level {
            options.level = choose_from("level", &name, Level::ALL, Level::name)?;
        }
        options.codec =
            self.codec.map(|name| choose_from("codec", &name, Codec::ALL, Codec::name)).transpose()?;
        options.precision = match (self.bits, self.error, self.lossless) {
            (None, None, false) => Precision::Auto,
            (Some(bits), None, false) => Precision::Bits(bits),
            (None, Some(error), false) => Precision::Error(distance(error)),
            (None, None, true) => Precision::Lossless,
            _ => return Err(invalid("give only one of bits, error and lossless")),
        };
        if self.lossless && (self.normal_bits.or(self.uv_bits).is_some() || !self.attribute_bits.is_empty()) {
            return Err(invalid(
                "lossless rounds nothing; leave out normal_bits, uv_bits and attribute_bits",
            ));
        }
        if self.base_vertices.is_some() && !matches!(options.codec, Some(Codec::Progressive | Codec::Cpm)) {
            return Err(invalid("base_vertices needs the codec progressive or cpm"));
        }
        options.keep_order = self.keep_order;
        options.normal_bits = self.normal_bits.unwrap_or(options.normal_bits);
        options.uv_bits = self.uv_bits.unwrap_or(options.uv_bits);
        options.attribute_bits = self.attribute_bits;
        options.chunk_triangles = self.chunk_triangles;
        options.progressive.base_vertices = self.base_vertices.unwrap_or(0);
        Ok(options)
    }
}

/// Compresses a mesh, or else the mesh or scene in a file.
#[pyfunction]
pub fn compress(
    py: Python<'_>,
    mesh: Option<&Bound<'_, PyAny>>,
    file: Option<File>,
    asked: Coding,
    threads: usize,
) -> PyResult<(Vec<u8>, Vec<Note>)> {
    let mut options = asked.options()?;
    let content = match (mesh, file) {
        (Some(mesh), _) => Content::Mesh(mesh_from_python(mesh)?, Vec::new()),
        (_, Some(file)) => run(py, threads, move |progress| file.content(false, &progress))?,
        _ => return Err(invalid("there is nothing to compress")),
    };
    let mut said = match &content {
        Content::Mesh(mesh, warnings) => [notes(warnings), idle_names(mesh, &options)].concat(),
        Content::Scene(scene) => notes(scene.warnings()),
    };
    let precision = options.precision;
    if let Some((loss, _)) = said.iter().find(|(_, is_loss)| *is_loss && precision == Precision::Lossless) {
        let message = format!("{loss}; lossless refuses that, so leave it out to compress the rest");
        return Err(exception("UnsupportedError", message));
    }
    let compressed = run(py, threads, move |progress| {
        options.progress = Some(progress);
        match content {
            Content::Mesh(mesh, _) => meshz::compress(&mesh, &options),
            Content::Scene(scene) => meshz::compress_scene(&scene, &options),
        }
    })?;
    if let (count @ 1.., Precision::Bits(_) | Precision::Error(_)) = (compressed.collided_vertices, precision)
    {
        let message = format!("distinct vertices that land on the same point as another: {count}");
        said.push((message + "; a finer precision would keep them apart", false));
    }
    Ok((compressed.bytes, said))
}

/// A note for each name in `attribute_bits` that rounds nothing.
fn idle_names(mesh: &Mesh, options: &CompressOptions) -> Vec<Note> {
    let floats = mesh.attributes.iter().filter(|it| matches!(it.values, Values::F32(_) | Values::F64(_)));
    let is_idle = |entry: &&(String, u32)| {
        let mut alone = CompressOptions::default();
        alone.attribute_bits.push((*entry).clone());
        floats.clone().all(|attribute| alone.bits_for(&attribute.name).is_none())
    };
    let idle = options.attribute_bits.iter().filter(is_idle);
    idle.map(|(name, _)| (format!("attribute_bits {name:?} names no float attribute"), false)).collect()
}

#[pyfunction]
pub fn decompress_lod(py: Python<'_>, file: File, lod: usize, threads: usize) -> PyResult<Py<PyAny>> {
    let decode = move |progress| meshz::decompress_lod(file.coded_mesh()?, lod, &file.options(&progress));
    mesh_to_python(py, run(py, threads, decode)?)
}

/// The decoder is away while it works, and stays so if that fails or is interrupted.
#[pyclass(module = "meshz._native", frozen)]
pub struct LodDecoder(Mutex<Option<meshz::LodDecoder>>);

impl LodDecoder {
    fn slot(&self) -> MutexGuard<'_, Option<meshz::LodDecoder>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn take(&self) -> PyResult<meshz::LodDecoder> {
        self.slot().take().ok_or_else(|| invalid("the decoder has stopped"))
    }
}

#[pymethods]
impl LodDecoder {
    #[new]
    fn new(memory_limit: u64) -> Self {
        Self(Mutex::new(Some(meshz::LodDecoder::new(&decompress_options(memory_limit, None)))))
    }

    fn feed(&self, bytes: &[u8]) {
        self.slot().iter_mut().for_each(|decoder| decoder.feed(bytes));
    }

    fn next_lod(&self, py: Python<'_>, threads: usize) -> PyResult<Option<Py<PyAny>>> {
        let mut decoder = self.take()?;
        let (level, decoder) = run(py, threads, move |_| Ok((decoder.next_lod()?, decoder)))?;
        *self.slot() = Some(decoder);
        level.map(|level| mesh_to_python(py, level.mesh)).transpose()
    }

    fn finish(&self) -> PyResult<()> {
        self.take()?.finish().map_err(of_library)
    }
}
