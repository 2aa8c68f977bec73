//! Files that the library has made.

use crate::border::free;

/// A file that the library has made.
pub struct MeshzBytes(pub(crate) Vec<u8>);

/// Its first byte. The bytes last as long as the handle.
#[unsafe(no_mangle)]
pub extern "C" fn meshz_bytes_data(file: Option<&MeshzBytes>) -> *const u8 {
    file.map_or(std::ptr::null(), |file| file.0.as_ptr())
}

/// Its length.
#[unsafe(no_mangle)]
pub extern "C" fn meshz_bytes_size(file: Option<&MeshzBytes>) -> usize {
    file.map_or(0, |file| file.0.len())
}

/// Frees a file.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn meshz_bytes_free(file: *mut MeshzBytes) {
    unsafe { free(file) }
}
