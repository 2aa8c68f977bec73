//! The levels of a progressive file, as its bytes arrive.

use std::ffi::c_void;

use meshz::LodDecoder;

use crate::border::{bytes, free, give, present, read_struct};
use crate::decode::MeshzDecodeOptions;
use crate::mesh::MeshzMesh;
use crate::status::{MeshzStatus, guarded};

/// A decoder that is fed a compressed mesh as it arrives. Each level of detail builds on the one before.
pub struct MeshzStream {
    decoder: LodDecoder,
    options: MeshzDecodeOptions,
    is_done: bool,
}

/// Makes a decoder that has no bytes yet.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn meshz_stream_new(
    options: *const MeshzDecodeOptions,
    stream: *mut *mut MeshzStream,
) -> MeshzStatus {
    let make = || {
        let options = unsafe { read_struct(options) }?;
        Ok(Some(MeshzStream { decoder: LodDecoder::new(&options.of_library()), options, is_done: false }))
    };
    unsafe { give(stream, make) }
}

/// Takes the next bytes of the file, any number of them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn meshz_stream_feed(
    stream: Option<&mut MeshzStream>,
    data: *const c_void,
    size: usize,
) -> MeshzStatus {
    guarded(|| {
        present(stream, "the stream")?.decoder.feed(unsafe { bytes(data, size) }?);
        Ok(())
    })
}

/// Decodes the next level. It succeeds and sets `*mesh` to NULL if that level is not whole yet, or the last has
/// been given. After a failure, every later call fails too.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn meshz_stream_next(
    stream: Option<&mut MeshzStream>,
    mesh: *mut *mut MeshzMesh,
) -> MeshzStatus {
    let decode = || {
        let stream = present(stream, "the stream")?;
        let Some(level) = stream.decoder.next_lod()? else { return Ok(None) };
        let buffers = stream.options.buffers(level.mesh)?;
        stream.is_done = level.is_finest;
        Ok(stream.options.finish(buffers))
    };
    unsafe { give(mesh, decode) }
}

/// 1 once the last level, which is the whole mesh, has been given. A file that ends before that is cut short.
#[unsafe(no_mangle)]
pub extern "C" fn meshz_stream_is_done(stream: Option<&MeshzStream>) -> u32 {
    stream.is_some_and(|stream| stream.is_done).into()
}

/// Frees a decoder. The meshes that it has given live on.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn meshz_stream_free(stream: *mut MeshzStream) {
    unsafe { free(stream) }
}
