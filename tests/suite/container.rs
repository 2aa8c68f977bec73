//! Files that are cut short, damaged, too new or too large are refused, each in its own words.

use std::io::Cursor;

use meshz::{Codec, CompressOptions, DecompressOptions, ErrorKind, Level, Place};
use xxhash_rust::xxh3::xxh3_64;

use crate::forge::reseal;
use crate::same_mesh::compress;
use crate::shapes;

fn small_file(codec: Codec) -> Vec<u8> {
    let mut options = CompressOptions::default();
    (options.codec, options.chunk_triangles) = (Some(codec), Some(40));
    compress(&shapes::torus(6, 5), &options)
}

fn refusal(file: &[u8]) -> (ErrorKind, String) {
    let error = meshz::decompress(file, &DecompressOptions::default()).unwrap_err();
    assert!(error.place().is_some(), "{error}");
    (error.kind(), error.to_string())
}

#[test]
fn every_truncation_is_refused_as_one() {
    for file in Codec::ALL.iter().map(|&codec| small_file(codec)) {
        for length in 0..file.len() {
            let (kind, message) = refusal(&file[..length]);
            assert!(kind == ErrorKind::Truncated && message.contains("cut short"), "{length}: {message}");
        }
    }
}

#[test]
fn every_changed_bit_is_refused_as_damage() {
    for file in Codec::ALL.iter().map(|&codec| small_file(codec)) {
        for bit in 0..8 * file.len() {
            let mut file = file.clone();
            file[bit / 8] ^= 1 << (bit % 8);
            assert!(meshz::is_meshz(&file));
            let (_, message) = refusal(&file);
            assert!(message.contains("damaged"), "{bit}: {message}");
        }
    }
}

#[test]
fn bytes_after_the_end_are_refused() {
    let file = [small_file(Codec::CutBorder), vec![0; 3]].concat();
    assert!(refusal(&file).1.contains("3 bytes follow its end"));
}

#[test]
fn a_newer_version_asks_for_an_upgrade() {
    let mut file = small_file(Codec::CutBorder);
    let checksum = meshz::inspect(&file[..]).unwrap().bytes.header as usize - 8;
    file[6] = 3;
    assert!(refusal(&file).1.contains("upgrade meshz"));
    let sealed = xxh3_64(&file[..checksum]).to_le_bytes();
    file[checksum..checksum + 8].copy_from_slice(&sealed);
    let (kind, message) = refusal(&file);
    assert!(kind == ErrorKind::Unsupported && message.ends_with("upgrade meshz"), "{message}");
}

#[test]
fn a_fault_in_the_header_names_its_record_or_section() {
    let place_after = |mut file: Vec<u8>, at: usize, byte: u8| {
        file[at] = byte;
        reseal(&mut file);
        meshz::decompress(&file, &DecompressOptions::default()).unwrap_err().place()
    };
    let mut options = CompressOptions::default();
    options.level = Level::Fast;
    let file = compress(&shapes::sphere(1), &options);
    // The mesh record comes before the six bytes of the last one: id 1, its length, no flags, the codec and the level.
    let end = meshz::inspect(&file[..]).unwrap().bytes.header as usize - 8 - 6;
    let record = (0..end - 5).find(|&at| file[at..at + 5] == [1, (end - at - 2) as u8, 0, 1, 1]).unwrap();
    for (at, byte) in [(record, 9), (record + 2, 0x80), (record + 3, 99)] {
        assert_eq!(place_after(file.clone(), at, byte), Some(Place::Byte(record as u64)));
    }
}

#[test]
fn inspect_reads_the_header_alone_and_accounts_for_every_byte() {
    let mut options = CompressOptions::default();
    options.level = Level::Fast;
    let file = compress(&shapes::sphere(4), &options);
    let mut input = Cursor::new(&file);
    let info = meshz::inspect(&mut input).unwrap();
    let bytes = info.bytes;
    assert_eq!((input.position(), bytes.total), (bytes.header, file.len() as u64));
    assert_eq!(
        bytes.header + bytes.connectivity + bytes.positions + bytes.attributes + bytes.other,
        bytes.total
    );
    assert!(bytes.header <= 100);
    assert_eq!((info.vertices, info.triangles, info.decoded_size), (1026, 2048, 12 * (1026 + 2048)));
}

#[test]
fn a_mesh_above_the_memory_limit_is_refused_with_its_size() {
    let file = compress(&shapes::sphere(2), &CompressOptions::default());
    let mut options = DecompressOptions::default();
    options.memory_limit = 12 * (66 + 128);
    assert!(meshz::decompress(&file, &options).is_ok());
    options.memory_limit -= 1;
    let error = meshz::decompress(&file, &options).unwrap_err();
    assert!(error.kind() == ErrorKind::Limit && error.to_string().contains("2328 bytes"), "{error}");
}

#[test]
fn pieces_hold_the_limit_against_one_chunk() {
    let mut mesh = shapes::sphere(4);
    mesh.attributes.push(meshz::Attribute::new(
        "a",
        meshz::Domain::Vertex,
        1,
        (0..1026).collect::<Vec<u32>>(),
    ));
    let mut options = CompressOptions::default();
    options.chunk_triangles = Some(100);
    let (file, mut limits) = (compress(&mesh, &options), DecompressOptions::default());
    limits.memory_limit = 4000;
    assert_eq!(meshz::decompress(&file, &limits).unwrap_err().kind(), ErrorKind::Limit);
    let pieces = meshz::Pieces::new(&file, &limits).unwrap();
    assert_eq!(pieces.map(|piece| piece.unwrap().mesh.faces.len()).sum::<usize>(), 2048);
    limits.memory_limit = 1000;
    assert_eq!(meshz::Pieces::new(&file, &limits).err().unwrap().kind(), ErrorKind::Limit);
}
