//! From a file to a mesh, or to a GLB.

use std::ffi::c_void;

use bytemuck::{Pod, Zeroable};
use meshz::{Buffers, Bundle, DecompressOptions, Scene};

use crate::border::{bytes, give, read_struct};
use crate::bytes::MeshzBytes;
use crate::mesh::MeshzMesh;
use crate::status::{MeshzStatus, Outcome, invalid};

/// The choices of decoding.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct MeshzDecodeOptions {
    pub size: usize,
    /// A file that would decode to more bytes than this is refused. The default is 4 GiB.
    pub memory_limit: usize,
    /// If not 0, triangles and vertices are ordered for a GPU's vertex cache.
    pub order_for_cache: usize,
}

impl MeshzDecodeOptions {
    pub(crate) fn of_library(&self) -> DecompressOptions {
        let mut options = DecompressOptions::default();
        if self.memory_limit != 0 {
            options.memory_limit = self.memory_limit as u64;
        }
        options
    }

    pub(crate) fn buffers(&self, mesh: meshz::Mesh) -> meshz::Result<Buffers> {
        Buffers::within(mesh, self.of_library().memory_limit)
    }

    pub(crate) fn finish(&self, mut buffers: Buffers) -> Option<MeshzMesh> {
        if self.order_for_cache != 0 {
            buffers.order_for_cache();
        }
        Some(MeshzMesh::new(buffers))
    }

    fn decode(&self, file: &[u8], lod: Option<u32>) -> Outcome<Option<MeshzMesh>> {
        let (options, bundle) =
            (self.of_library(), meshz::is_bundle(file).then(|| Bundle::open(file)).transpose()?);
        let mesh_file = || bundle.as_ref().map_or(Ok(file), Bundle::mesh);
        Ok(self.finish(match (bundle.as_ref().is_some_and(Bundle::is_scene), lod) {
            (true, None | Some(0)) => {
                self.buffers(meshz::decompress_scene(file, &options)?.to_mesh()?.mesh)?
            }
            (true, Some(lod)) => return Err(invalid(format!("a scene has no level of detail {lod}"))),
            (false, None) => meshz::decompress_buffers(mesh_file()?, &options)?,
            (false, Some(lod)) => {
                self.buffers(meshz::decompress_lod(mesh_file()?, lod as usize, &options)?)?
            }
        }))
    }
}

/// Decodes a .meshz to a mesh that is ready to draw. A scene is flattened to one mesh.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn meshz_decode(
    data: *const c_void,
    size: usize,
    options: *const MeshzDecodeOptions,
    mesh: *mut *mut MeshzMesh,
) -> MeshzStatus {
    unsafe { give(mesh, || read_struct(options)?.decode(bytes(data, size)?, None)) }
}

/// The same for one level of detail, where 0 is the coarsest. The data need only reach to the level's `end_byte`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn meshz_decode_lod(
    data: *const c_void,
    size: usize,
    lod: u32,
    options: *const MeshzDecodeOptions,
    mesh: *mut *mut MeshzMesh,
) -> MeshzStatus {
    unsafe { give(mesh, || read_struct(options)?.decode(bytes(data, size)?, Some(lod))) }
}

/// Decodes a .meshz to a GLB: a scene whole, and a mesh as a scene that shows it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn meshz_to_glb(
    data: *const c_void,
    size: usize,
    options: *const MeshzDecodeOptions,
    glb: *mut *mut MeshzBytes,
) -> MeshzStatus {
    let decode = || {
        let (file, options) = unsafe { (bytes(data, size)?, read_struct(options)?.of_library()) };
        Ok(Some(MeshzBytes(match meshz::is_bundle(file) && Bundle::open(file)?.is_scene() {
            true => meshz::decompress_glb(file, &options)?,
            false => Scene::from_meshz(file, &options)?.to_glb()?,
        })))
    };
    unsafe { give(glb, decode) }
}
