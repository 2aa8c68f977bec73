//! What the fuzz targets do with an input.

#[path = "../../tests/suite/forge.rs"]
mod forge;

use libfuzzer_sys::Corpus;
use meshz::{Codec, DecompressOptions, Format, WriteOptions};

/// Whatever a reader accepts is a sound mesh, and can be written and read again.
pub fn read(bytes: &[u8], format: Format) -> Corpus {
    let Ok(loaded) = meshz::read(bytes) else { return Corpus::Keep };
    if loaded.mesh.origin.is_none_or(|origin| origin.format != format) {
        return Corpus::Reject;
    }
    loaded.mesh.check().unwrap();
    let mut file = Vec::new();
    if meshz::write(&loaded.mesh, &mut file, &WriteOptions::new(format)).is_ok() {
        assert_eq!(meshz::read(&file).unwrap().mesh.faces.len(), loaded.mesh.faces.len());
    }
    Corpus::Keep
}

/// With its checksums made right, a file is refused or gives a sound mesh.
pub fn decode(bytes: &[u8], codec: Codec) -> Corpus {
    let mut file = bytes.to_vec();
    forge::reseal(&mut file);
    let Ok(info) = meshz::inspect(&file[..]) else { return Corpus::Keep };
    if info.codec != codec {
        return Corpus::Reject;
    }
    let mut options = DecompressOptions::default();
    options.memory_limit = 1 << 17;
    let coarse = (info.lods.len() > 1).then(|| meshz::decompress_lod(&file, info.lods.len() - 2, &options));
    for mesh in coarse.into_iter().chain([meshz::decompress(&file, &options)]).flatten() {
        mesh.check().unwrap();
    }
    Corpus::Keep
}
