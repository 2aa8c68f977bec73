use super::*;
use crate::error::{ErrorKind, Result};
use crate::{DecompressOptions, Mesh};

fn mesh_file() -> Vec<u8> {
    let mesh = Mesh::new(vec![[0.0f32; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]], vec![[0, 1, 2]]);
    crate::compress(&mesh, &Default::default()).unwrap().bytes
}

fn files() -> Vec<NamedFile> {
    let noise: Vec<u8> = (0..300u32).map(|k| xxhash_rust::xxh3::xxh3_64(&k.to_le_bytes()) as u8).collect();
    vec![
        NamedFile::new("a.mtl", "newmtl red\nKd 1 0 0\n".repeat(30)),
        NamedFile::new("maps/wall.png", noise.clone()),
        NamedFile::new("maps/copy ❤.png", noise),
        NamedFile::new("empty", ""),
    ]
}

fn unpack(bytes: &[u8]) -> Result<(Vec<u8>, Vec<NamedFile>)> {
    let bundle = Bundle::open(bytes)?;
    Ok((bundle.mesh()?.to_vec(), bundle.files(&DecompressOptions::default())?))
}

#[test]
fn text_is_packed_and_equal_files_are_stored_once() {
    let bytes = bundle(&NamedFile::new("m.obj", mesh_file()), &files()).unwrap();
    assert_eq!(unpack(&bytes).unwrap(), (mesh_file(), files()));
    let info = inspect_bundle(&bytes[..]).unwrap();
    assert!(info.parts[1].bytes < 60);
    assert_eq!([2, 3].map(|part| (info.parts[part].bytes, info.parts[part].size)), [(300, 300), (0, 300)]);
    assert_eq!(info.total_bytes, bytes.len() as u64);
}

#[test]
fn every_cut_and_every_changed_byte_is_noticed() {
    let bytes = bundle(&NamedFile::new("m.obj", mesh_file()), &files()).unwrap();
    for at in 0..bytes.len() {
        assert_eq!(unpack(&bytes[..at]).unwrap_err().kind(), ErrorKind::Truncated, "{at}");
        let mut changed = bytes.clone();
        changed[at] ^= 4;
        assert!(unpack(&changed).is_err(), "{at}");
    }
}

#[test]
fn names_that_could_leave_a_folder_or_collide_are_refused() {
    let lists: [&[&str]; 10] = [
        &["/a"],
        &["../a"],
        &["a/.. /b"],
        &["a//b"],
        &["a\\b"],
        &["c:a"],
        &["a\nb"],
        &[""],
        &["a", "b", "a"],
        &["a/b", "a.b", "a"],
    ];
    for names in lists {
        let files: Vec<_> = names.iter().map(|&name| NamedFile::new(name, "x")).collect();
        assert_eq!(
            bundle(&NamedFile::new("m.obj", mesh_file()), &files).unwrap_err().kind(),
            ErrorKind::Invalid,
            "{names:?}"
        );
    }
}

#[test]
fn files_count_against_the_memory_limit() {
    let bytes = bundle(&NamedFile::new("m.obj", mesh_file()), &files()).unwrap();
    let options = DecompressOptions { memory_limit: 1000, ..Default::default() };
    assert_eq!(Bundle::open(&bytes).unwrap().files(&options).unwrap_err().kind(), ErrorKind::Limit);
}
