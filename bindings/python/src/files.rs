//! Reading and writing every format.

use std::path::PathBuf;

use meshz::{
    Bundle, DecompressOptions, Encoding, Format, Mesh, Progress, Root, Scene, Warning, WriteOptions,
};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::errors::{Note, choose_from, notes};
use crate::mesh::{mesh_from_python, mesh_to_python};
use crate::worker::run;

/// Where the files that a mesh or a scene names are looked for.
#[derive(FromPyObject)]
pub struct Home {
    folder: Option<PathBuf>,
    root: Option<PathBuf>,
}

impl Home {
    fn fetch(&self, name: &str) -> meshz::Result<Vec<u8>> {
        let cause = || format!("there is no folder in which to look for {name:?}; give root");
        let folder = self.folder.as_ref().or(self.root.as_ref());
        let folder = folder.ok_or_else(|| std::io::Error::new(std::io::ErrorKind::NotFound, cause()))?;
        Root::new(folder, self.root.as_deref())?.read(name)
    }
}

/// The contents of a file.
#[derive(FromPyObject)]
pub struct File {
    pub data: PyBackedBytes,
    home: Home,
    memory_limit: u64,
}

/// What a file holds.
pub enum Content {
    Mesh(Mesh, Vec<Warning>),
    Scene(Scene),
}

pub fn decompress_options(memory_limit: u64, progress: Option<Progress>) -> DecompressOptions {
    let mut options = DecompressOptions::default();
    (options.memory_limit, options.progress) = (memory_limit, progress);
    options
}

impl File {
    pub fn options(&self, progress: &Progress) -> DecompressOptions {
        decompress_options(self.memory_limit, Some(progress.clone()))
    }

    fn is_compressed_scene(&self) -> meshz::Result<bool> {
        Ok(meshz::is_bundle(&self.data) && Bundle::open(&self.data)?.is_scene())
    }

    /// The file of a compressed mesh, also if it lies in a bundle.
    pub fn coded_mesh(&self) -> meshz::Result<&[u8]> {
        if meshz::is_bundle(&self.data) { Bundle::open(&self.data)?.mesh() } else { Ok(&self.data) }
    }

    pub fn content(&self, is_meshz: bool, progress: &Progress) -> meshz::Result<Content> {
        Ok(if self.is_compressed_scene()? {
            Content::Scene(meshz::decompress_scene(&self.data, &self.options(progress))?)
        } else if is_meshz || meshz::is_meshz(&self.data) {
            Content::Mesh(meshz::decompress(self.coded_mesh()?, &self.options(progress))?, Vec::new())
        } else if meshz::is_gltf(&self.data) {
            Content::Scene(Scene::read(&self.data, |name| self.home.fetch(name))?)
        } else {
            meshz::read(&self.data).map(|loaded| Content::Mesh(loaded.mesh, loaded.warnings))?
        })
    }
}

/// With `is_meshz`, other formats are refused.
#[pyfunction]
pub fn read(py: Python<'_>, file: File, is_meshz: bool, threads: usize) -> PyResult<(Py<PyAny>, Vec<Note>)> {
    let (mesh, warnings) = run(py, threads, move |progress| match file.content(is_meshz, &progress)? {
        Content::Mesh(mesh, warnings) => Ok((mesh, warnings)),
        Content::Scene(scene) => scene.to_mesh().map(|loaded| (loaded.mesh, loaded.warnings)),
    })?;
    Ok((mesh_to_python(py, mesh)?, notes(&warnings)))
}

#[pyfunction]
pub fn to_glb(py: Python<'_>, file: File, threads: usize) -> PyResult<(Vec<u8>, Vec<Note>)> {
    run(py, threads, move |progress| {
        if file.is_compressed_scene()? {
            return Ok((meshz::decompress_glb(&file.data, &file.options(&progress))?, Vec::new()));
        }
        let (scene, mut warnings) = if meshz::is_bundle(&file.data) {
            (Scene::from_meshz(&file.data, &file.options(&progress))?, Vec::new())
        } else {
            match file.content(false, &progress)? {
                Content::Scene(scene) => (scene, Vec::new()),
                Content::Mesh(mesh, warnings) => {
                    (Scene::from_mesh(&mesh, |name| file.home.fetch(name))?, warnings)
                }
            }
        };
        warnings.extend_from_slice(scene.warnings());
        Ok((scene.to_glb()?, notes(&warnings)))
    })
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Writing {
    format: String,
    ascii: Option<bool>,
    triangulate: bool,
    split_vertices: bool,
    float: bool,
}

#[pyfunction]
pub fn write(
    py: Python<'_>,
    mesh: &Bound<'_, PyAny>,
    home: Home,
    asked: Writing,
    threads: usize,
) -> PyResult<(Vec<u8>, Vec<Note>)> {
    let mesh = mesh_from_python(mesh)?;
    let mut options = WriteOptions::new(choose_from("format", &asked.format, Format::ALL, Format::name)?);
    options.encoding = asked.ascii.map(|ascii| if ascii { Encoding::Text } else { Encoding::LittleEndian });
    (options.triangulate, options.split_vertices, options.float) =
        (asked.triangulate, asked.split_vertices, asked.float);
    run(py, threads, move |_| {
        if matches!(options.format, Format::Glb | Format::Gltf) {
            options.encoding_for(&mesh)?;
            let scene = Scene::from_mesh(&mesh, |name| home.fetch(name))?;
            let file = if options.format == Format::Glb { scene.to_glb()? } else { scene.to_gltf(None)?.0 };
            return Ok((file, notes(scene.warnings())));
        }
        let mut file = Vec::new();
        let written = meshz::write(&mesh, &mut file, &options)?;
        let advice = written.advice.into_iter().map(|advice| (advice, false));
        Ok((file, notes(&written.warnings).into_iter().chain(advice).collect()))
    })
}
