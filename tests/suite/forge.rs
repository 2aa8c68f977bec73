//! Makes the checksums of a changed file right again, as a forger would.

use xxhash_rust::xxh3::xxh3_64;

/// Reads the varint at `at` and moves past it.
fn varint(file: &[u8], at: &mut usize) -> Option<usize> {
    let mut value = 0;
    for shift in (0..35).step_by(7) {
        let byte = *file.get(*at)?;
        *at += 1;
        value |= usize::from(byte & 0x7F) << shift;
        if byte < 0x80 {
            return Some(value);
        }
    }
    None
}

fn seal(file: &mut [u8], covered: std::ops::Range<usize>, at: usize) -> Option<()> {
    let checksum = xxh3_64(file.get(covered)?).to_le_bytes();
    file.get_mut(at..at + 8).map(|field| field.copy_from_slice(&checksum))
}

/// Seals the sections that `at` lists, which begin at `start`.
fn seal_sections(file: &mut [u8], mut at: usize, mut start: usize) -> Option<()> {
    for _ in 0..varint(file, &mut at)?.checked_mul(varint(file, &mut at)?)? {
        (0..7).try_for_each(|_| varint(file, &mut at).map(drop))?;
        let mut end = start;
        for _ in 0..varint(file, &mut at)? {
            at += 2;
            end += varint(file, &mut at)?;
        }
        seal(file, start..end, at)?;
        (start, at) = (end, at + 8);
    }
    Some(())
}

/// Seals the parts of a bundle whose directory begins at `at`, and the meshes among them.
fn seal_parts(file: &mut [u8], mut at: usize, mut start: usize) -> Option<()> {
    let directory_end = start - 8;
    at += 1;
    let summary = varint(file, &mut at)?;
    at += summary;
    while at < directory_end {
        let is_mesh = *file.get(at)? == 1;
        at += 1;
        let name = varint(file, &mut at)?;
        at += name + 1;
        let is_repeat = *file.get(at - 1)? == 2;
        let length = varint(file, &mut at)?;
        if is_repeat {
            continue;
        }
        varint(file, &mut at)?;
        let body = file.get_mut(start..start + length)?;
        if is_mesh && body.get(6) == Some(&1) {
            reseal(body);
        }
        seal(file, start..start + length, at)?;
        (start, at) = (start + length, at + 8);
    }
    Some(())
}

/// Seals as much as the header still describes.
pub fn reseal(file: &mut [u8]) {
    let mut at = 7;
    if let Some(length) = varint(file, &mut at) {
        let seal_parts = if file[6] == 2 { seal_parts } else { seal_sections };
        seal_parts(file, at, at + length + 8);
        seal(file, 0..at + length, at + length);
    }
}
