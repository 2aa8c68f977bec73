//! What the URIs of buffers and images stand for.

use base64::Engine;
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

use crate::error::{Error, Result};

const BASE64: GeneralPurpose = GeneralPurpose::new(
    &base64::alphabet::STANDARD,
    GeneralPurposeConfig::new()
        .with_decode_padding_mode(DecodePaddingMode::Indifferent)
        .with_decode_allow_trailing_bits(true),
);
const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

pub(super) enum Uri<'a> {
    /// Bytes that the URI holds itself, and their media type.
    Data(Vec<u8>, &'a str),
    /// A path, with its escapes undone.
    File(String),
    /// Something on a network.
    Remote,
}

impl<'a> Uri<'a> {
    pub fn parse(uri: &'a str) -> Result<Self> {
        if !uri.get(..5).is_some_and(|scheme| scheme.eq_ignore_ascii_case("data:")) {
            let is_remote = uri.starts_with("//") || uri.contains("://");
            let path = percent_decode_str(uri).decode_utf8().map_or_else(|_| uri.to_owned(), String::from);
            return Ok(if is_remote { Self::Remote } else { Self::File(path) });
        }
        let (head, body) =
            uri[5..].split_once(',').ok_or_else(|| Error::malformed("the data URI has no comma"))?;
        let mut bytes: Vec<u8> = percent_decode_str(body).collect();
        if head.ends_with(";base64") {
            bytes.retain(|byte| !byte.is_ascii_whitespace());
            bytes =
                BASE64.decode(&bytes).map_err(|_| Error::malformed("the data URI is not valid base64"))?;
        }
        Ok(Self::Data(bytes, head.split(';').next().unwrap_or_default()))
    }
}

pub(super) fn of_file(name: &str) -> String {
    utf8_percent_encode(name, ESCAPED).to_string()
}

pub(super) fn of_buffer(bytes: &[u8]) -> String {
    format!("data:application/octet-stream;base64,{}", BASE64.encode(bytes))
}

/// The media type of an image, by its first bytes.
pub(super) fn media_type(image: &[u8]) -> Option<&'static str> {
    const SIGNATURES: [(usize, &[u8], &str); 8] = [
        (0, b"\x89PNG", "image/png"),
        (0, b"\xFF\xD8\xFF", "image/jpeg"),
        (8, b"WEBP", "image/webp"),
        (0, b"\xABKTX 20", "image/ktx2"),
        (4, b"ftypavif", "image/avif"),
        (0, b"DDS ", "image/vnd-ms.dds"),
        (0, b"GIF8", "image/gif"),
        (0, b"BM", "image/bmp"),
    ];
    let found =
        SIGNATURES.iter().find(|(at, mark, _)| image.get(*at..).is_some_and(|it| it.starts_with(mark)));
    found.map(|&(.., name)| name)
}
