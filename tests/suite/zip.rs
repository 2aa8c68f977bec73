//! Makes ZIP archives.

use std::io::Write;

/// An archive of these files, not compressed.
pub fn stored(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut archive = rawzip::ZipArchiveWriter::new(&mut bytes);
    for &(name, contents) in files {
        let (mut entry, checks) = archive.new_file(name).start().unwrap();
        let mut writer = checks.wrap(&mut entry);
        writer.write_all(contents).unwrap();
        let (_, sums) = writer.finish().unwrap();
        entry.finish(sums).unwrap();
    }
    archive.finish().unwrap();
    bytes
}
