//! Lays out a file.

use xxhash_rust::xxh3::xxh3_64;

use super::{CHECKSUM_SIZE, ChunkSize, MAGIC, Section, VERSION};
use crate::entropy::bytes::PutBytes;

/// The file with these records in its header. Each layer, coarsest first, has a section for each chunk.
pub(crate) fn write(records: &[(u8, Vec<u8>)], layers: &[Vec<Section>]) -> Vec<u8> {
    let mut fields = Vec::with_capacity(128);
    fields.put_varint(layers.len() as u64);
    fields.put_varint(layers[0].len() as u64);
    // Where each section's checksum goes among the fields, and the section's length.
    let mut sections = Vec::new();
    for section in layers.iter().flatten() {
        put_size(section.size, &mut fields);
        fields.put_varint(section.streams.len() as u64);
        for (kind, method, bytes) in &section.streams {
            fields.extend([*kind as u8, *method]);
            fields.put_varint(bytes.len() as u64);
        }
        sections.push((fields.len(), section.streams.iter().map(|stream| stream.2.len()).sum::<usize>()));
        fields.extend([0; CHECKSUM_SIZE]);
    }
    for (id, bytes) in records {
        fields.push(*id);
        fields.put_block(bytes);
    }

    let mut file =
        Vec::with_capacity(32 + fields.len() + sections.iter().map(|section| section.1).sum::<usize>());
    file.extend(MAGIC);
    file.push(VERSION);
    file.put_block(&fields);
    let header_end = file.len();
    file.extend([0; CHECKSUM_SIZE]);
    let mut start = file.len();
    layers.iter().flatten().flat_map(|section| &section.streams).for_each(|stream| file.extend(&stream.2));
    let mut seal = |at: usize, covered| {
        let checksum = xxh3_64(&file[covered]).to_le_bytes();
        file[at..at + CHECKSUM_SIZE].copy_from_slice(&checksum);
    };
    for (field, length) in sections {
        seal(header_end - fields.len() + field, start..start + length);
        start += length;
    }
    seal(header_end, 0..header_end);
    file
}

/// All but two of the counts are differences that are zero for a clean mesh of triangles.
fn put_size(size: ChunkSize, out: &mut Vec<u8>) {
    out.put_varint(size.triangles as u64);
    out.put_varint((size.triangles - size.surface_triangles) as u64);
    out.put_varint(size.surface_vertices as u64);
    out.put_signed(size.vertices as i64 - size.surface_vertices as i64);
    out.put_varint(size.repeated_vertices as u64);
    out.put_signed(size.faces as i64 - size.triangles as i64);
    out.put_signed(size.corners as i64 - 3 * size.triangles as i64);
}
