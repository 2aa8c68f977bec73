//! What the header of a file says.

use std::ffi::c_void;

use crate::border::{bytes, write_struct};
use crate::status::{MeshzStatus, Outcome, guarded, invalid};

/// What the header of a file says.
#[repr(C)]
#[derive(Default)]
pub struct MeshzInfo {
    pub size: usize,
    /// The length that the file should have.
    pub file_size: u64,
    /// Decoding may add copies of vertices along seams. A scene counts each of its meshes once.
    pub vertex_count: u64,
    pub triangle_count: u64,
    /// The box around the vertices; zeros for a scene.
    pub bounds_min: [f64; 3],
    pub bounds_max: [f64; 3],
    /// No vertex has moved further than this.
    pub max_error: f64,
    /// The levels of detail: 1, unless the file is progressive.
    pub lod_count: u32,
    /// 1 for a glTF scene, and 0 for a mesh.
    pub is_scene: u32,
}

/// One level of detail.
#[repr(C)]
pub struct MeshzLod {
    pub size: usize,
    pub vertex_count: u64,
    pub triangle_count: u64,
    /// How many bytes from the start of the file it needs.
    pub end_byte: u64,
}

fn header(file: &[u8]) -> Outcome<(MeshzInfo, Vec<MeshzLod>)> {
    let lod = |vertices, triangles, end_byte| MeshzLod {
        size: 0,
        vertex_count: vertices,
        triangle_count: triangles,
        end_byte,
    };
    let directory = meshz::is_bundle(file).then(|| meshz::inspect_bundle(file)).transpose()?;
    let (mut info, mut lods) = (MeshzInfo::default(), Vec::new());
    if let Some(directory) = directory.as_ref().filter(|directory| directory.is_scene) {
        let scene = directory.scene()?;
        (info.is_scene, info.max_error) = (1, scene.max_error);
        lods.push(lod(scene.counts.vertices, scene.counts.triangles, directory.total_bytes));
    } else {
        let mesh =
            meshz::inspect(if directory.is_some() { meshz::Bundle::open(file)?.mesh()? } else { file })?;
        (info.bounds_min, info.bounds_max, info.max_error) =
            (mesh.bounds.min, mesh.bounds.max, mesh.max_error);
        let end =
            |own: &meshz::Lod| directory.as_ref().map_or(own.end_byte, |directory| directory.total_bytes);
        lods.extend(mesh.lods.iter().map(|own| lod(own.vertices as u64, own.triangles as u64, end(own))));
    }
    let finest = &lods[lods.len() - 1];
    (info.vertex_count, info.triangle_count) = (finest.vertex_count, finest.triangle_count);
    (info.file_size, info.lod_count) = (finest.end_byte, lods.len() as u32);
    Ok((info, lods))
}

/// Reads the header of a .meshz. The start of the file is enough, unless it is a mesh with its textures.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn meshz_inspect(
    data: *const c_void,
    size: usize,
    info: *mut MeshzInfo,
) -> MeshzStatus {
    guarded(|| unsafe { write_struct(info, header(bytes(data, size)?)?.0) })
}

/// The same for one level of detail, where 0 is the coarsest.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn meshz_inspect_lod(
    data: *const c_void,
    size: usize,
    lod: u32,
    info: *mut MeshzLod,
) -> MeshzStatus {
    guarded(|| unsafe {
        let found = header(bytes(data, size)?)?.1.into_iter().nth(lod as usize);
        write_struct(info, found.ok_or_else(|| invalid(format!("there is no level of detail {lod}")))?)
    })
}
