//! Tells formats and character encodings apart by content.

use super::text::{Cursor, without_padding};
use super::{obj, off, stl};
use crate::error::{Error, ErrorKind, Place, Result};

/// What a file holds.
pub enum Content {
    Ply,
    Obj,
    Off,
    TextStl,
    BinaryStl,
    #[cfg(feature = "draco")]
    Draco,
    /// Perhaps a 3MF.
    Zip,
    /// Text in UTF-16 or UTF-32, here as UTF-8.
    Recoded(Vec<u8>),
}

/// Formats that are mistaken for ours, by their first bytes, and what to do about them.
const OTHERS: [(&[u8], &str, &str); 21] = [
    (b"Kaydara FBX", "an FBX file", EXPORT),
    (b"; FBX", "an FBX file", EXPORT),
    (b"DRACO", "a Draco file", "build meshz with the feature `draco`"),
    (b"\x1f\x9d", "a file of Unix's compress", UNPACK),
    (b"\x28\xb5\x2f\xfd", "a Zstandard file", UNPACK),
    (b"\xfd7zXZ\0", "an xz file", UNPACK),
    (b"BZh", "a bzip2 file", UNPACK),
    (b"7z\xbc\xaf", "a 7-Zip archive", UNPACK),
    (b"BLENDER", "a Blender file", EXPORT),
    (b"PXR-USDC", "a USD file", EXPORT),
    (b"#usda", "a USD file", EXPORT),
    (b"#VRML", "a VRML file", EXPORT),
    (b"# vtk DataFile", "a VTK file", EXPORT),
    (b"# .PCD", "a PCD point cloud", EXPORT),
    (b"LASF", "a LAS point cloud", EXPORT),
    (b"ISO-10303", "a STEP file", EXPORT),
    (b"\x89PNG", "a PNG picture", WRONG_FILE),
    (b"\xff\xd8\xff", "a JPEG picture", WRONG_FILE),
    (b"version https://git-lfs", "a Git LFS pointer", "fetch the file with `git lfs pull`"),
    (b"{", "JSON that is not glTF", EXPORT),
    (b"<", "XML or HTML, perhaps COLLADA or a failed download", EXPORT),
];
const EXPORT: &str = "export it as PLY, OBJ, STL or OFF";
const UNPACK: &str = "unpack it first";
const WRONG_FILE: &str = "give the mesh's own file";

pub fn sniff(bytes: &[u8]) -> Result<Content> {
    let head = &bytes[..bytes.len().min(512)];
    let has_controls = |part: &[u8]| part.iter().any(|byte| matches!(byte, 0..=8 | 0x0e..=0x19));
    let is_text = !has_controls(without_padding(head));
    let mut cursor = Cursor::new(bytes);
    let has_words = cursor.next_row();
    let statements = cursor;
    let word = cursor.word();
    // The header of a binary STL may say anything, so its size speaks first.
    let has_stl_size = stl::has_binary_size(bytes) && has_controls(head);
    if word.eq_ignore_ascii_case(b"ply")
        && (!has_stl_size || memchr::memmem::find(head, b"element").is_some())
    {
        return Ok(Content::Ply);
    }
    if has_stl_size {
        return Ok(Content::BinaryStl);
    }
    #[cfg(feature = "draco")]
    if bytes.starts_with(b"DRACO") {
        return Ok(Content::Draco);
    }
    if bytes.starts_with(b"PK\x03\x04") {
        return Ok(Content::Zip);
    }
    if let Some(text) = recode(bytes)? {
        return Ok(Content::Recoded(text));
    }
    let unsupported = |cause: String| Err(Error::new(ErrorKind::Unsupported, cause));
    let start = head.strip_prefix(b"\xef\xbb\xbf").unwrap_or(head).trim_ascii_start();
    // The signatures that start with `#` may be no more than the first comment of an OBJ or an OFF.
    let is_comment = start.starts_with(b"#") && (off::is_keyword(word) || obj::resembles(statements));
    if let Some((_, what, advice)) = OTHERS.iter().find(|(magic, ..)| !is_comment && start.starts_with(magic))
    {
        return unsupported(format!("this is {what}, which meshz does not read; {advice}"));
    }
    let begins =
        |keyword: &[u8]| word.get(..keyword.len()).is_some_and(|word| word.eq_ignore_ascii_case(keyword));
    if start.is_empty() && !has_words {
        Err(Error::new(ErrorKind::Truncated, "the file is empty"))
    } else if !is_text && stl::resembles_binary(bytes) {
        Ok(Content::BinaryStl)
    } else if off::is_keyword(word) {
        Ok(Content::Off)
    } else if begins(b"solid") || word.eq_ignore_ascii_case(b"facet") {
        Ok(if is_text { Content::TextStl } else { Content::BinaryStl })
    } else if word == b"newmtl" {
        unsupported(format!("this is an OBJ's material library; {WRONG_FILE}"))
    } else if (is_text && !has_words) || obj::resembles(statements) {
        Ok(Content::Obj)
    } else {
        unsupported("this is not a PLY, OBJ, STL or OFF file".into())
    }
}

/// The text as UTF-8, if it is in UTF-16 or UTF-32. Without a byte-order mark it must begin with ASCII.
pub fn recode(bytes: &[u8]) -> Result<Option<Vec<u8>>> {
    for (size, big_endian) in [(4, false), (4, true), (2, false), (2, true)] {
        let value = |unit: &[u8]| {
            let join = |value: u32, &byte: &u8| value << 8 | u32::from(byte);
            if big_endian { unit.iter().fold(0, join) } else { unit.iter().rev().fold(0, join) }
        };
        let units = || bytes.chunks_exact(size).map(value);
        let is_ascii = units().take(4).filter(|unit| matches!(unit, 9..=13 | 32..=126)).count() == 4;
        if units().next() != Some(0xfeff) && !is_ascii {
            continue;
        }
        let text: Option<String> = if size == 4 {
            units().map(char::from_u32).collect()
        } else {
            char::decode_utf16(units().map(|unit| unit as u16)).map(Result::ok).collect()
        };
        let whole = bytes.len() - bytes.len() % size;
        return match text.filter(|text| !text.trim_end_matches('\0').contains('\0')) {
            Some(text) if without_padding(&bytes[whole..]).is_empty() => Ok(Some(text.into_bytes())),
            Some(_) => {
                let cause = format!("the file ends early, within a character of UTF-{}", 8 * size);
                Err(Error::new(ErrorKind::Truncated, cause).at(Place::Byte(whole as u64)))
            }
            None if stl::resembles_binary(bytes) => Ok(None),
            None => Err(Error::malformed(format!(
                "the file begins as UTF-{}, but is not valid as that",
                8 * size
            ))),
        };
    }
    Ok(None)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_comment_is_not_taken_for_the_signature_of_another_format() {
        assert!(matches!(sniff(b"#VRML was the source\nv 0 0 0\n"), Ok(Content::Obj)));
        assert!(matches!(sniff(b"# vtk DataFile, converted\nOFF\n0 0 0\n"), Ok(Content::Off)));
        assert!(matches!(sniff(b"#VRML was the source\n"), Ok(Content::Obj)));
        assert!(matches!(sniff(b"#usda\ns 1\n"), Ok(Content::Obj)));
        assert!(sniff(b"#VRML V2.0 utf8\nShape {}\n").is_err());
    }
}
