//! What the fuzz targets do with an input.

#[path = "../../tests/suite/forge.rs"]
mod forge;
#[path = "../../tests/suite/zip.rs"]
mod zip;

use libfuzzer_sys::Corpus;
use meshz::{Bundle, Codec, DecompressOptions, Format, Loaded, Scene, WriteOptions};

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

/// Like [`read`]. Bytes that are no ZIP are packed as the model, since a checksum would stop every mutation of it.
pub fn read_3mf(bytes: &[u8]) -> Corpus {
    let file =
        if bytes.starts_with(b"PK") { bytes.to_vec() } else { zip::stored(&[("3D/3dmodel.model", bytes)]) };
    let Ok(Loaded { mesh, .. }) = meshz::read(&file) else { return Corpus::Keep };
    mesh.check().unwrap();
    let mut file = Vec::new();
    if meshz::write(&mesh, &mut file, &WriteOptions::new(Format::ThreeMf)).is_ok() {
        let whole = mesh.faces.iter().filter(|face| (0..3).all(|k| face[k] != face[(k + 1) % 3]));
        assert_eq!(meshz::read(&file).unwrap().mesh.faces.len(), whole.count());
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

/// Whatever glTF the reader accepts can be written, compressed and decompressed.
pub fn read_scene(bytes: &[u8]) -> Corpus {
    let Ok(scene) = Scene::read(bytes, |name| Ok(name.repeat(40).into())) else { return Corpus::Keep };
    // A few bytes of JSON may stand for millions of zeros, which are slow but no fault.
    if scene.counts().vertices > 1 << 16 {
        return Corpus::Reject;
    }
    let _ = scene.to_gltf(Some("a.bin"));
    if let Ok(packed) = meshz::compress_scene(&scene, &Default::default()) {
        assert_eq!(
            meshz::decompress_scene(&packed.bytes, &Default::default()).unwrap().counts(),
            scene.counts()
        );
    }
    Corpus::Keep
}

/// With its checksums made right, a bundle is refused or gives a GLB, or a mesh and files with safe names.
pub fn decode_bundle(bytes: &[u8]) -> Corpus {
    let mut file = bytes.to_vec();
    forge::reseal(&mut file);
    let Ok(bundle) = Bundle::open(&file) else { return Corpus::Keep };
    let mut options = DecompressOptions::default();
    options.memory_limit = 1 << 19;
    if let Ok(glb) = meshz::decompress_glb(&file, &options) {
        assert!(glb.starts_with(b"glTF") && glb.len() <= 1 << 19);
    }
    if let Ok(mesh) = bundle.mesh().and_then(|mesh| meshz::decompress(mesh, &options)) {
        mesh.check().unwrap();
    }
    for file in bundle.files(&options).into_iter().flatten() {
        assert!(file.name.split('/').all(|piece| !matches!(piece, "" | "." | "..")));
    }
    Corpus::Keep
}
