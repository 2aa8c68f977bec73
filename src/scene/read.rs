//! Reads a GLB or a `.gltf`, with the buffers and images that it refers to.

use foldhash::{HashMap, HashSet};
use serde_json::Value;

use super::document::Scene;
use super::json::{self, Field};
use super::template::{BIN_CHUNK, GLB_MAGIC, JSON_CHUNK};
use super::uri::{self, Uri};
use super::{nodes, unpack};
use crate::bundle::check_name;
use crate::error::{Error, ErrorKind, Place, Result};
use crate::io::Warning;

const BYTE_ORDER_MARK: &[u8] = b"\xEF\xBB\xBF";

/// Whether a file that starts with `bytes` is a GLB, or JSON as a `.gltf` is.
pub fn is_gltf(bytes: &[u8]) -> bool {
    let text = bytes.strip_prefix(BYTE_ORDER_MARK).unwrap_or(bytes).trim_ascii_start();
    // The free header of a binary STL may start like JSON, but its count of facets has a zero byte.
    let is_json = text.strip_prefix(b"{").is_some_and(|rest| rest.trim_ascii_start().starts_with(b"\""))
        && !bytes.get(80..84).is_some_and(|count| count.iter().any(|&byte| byte < b'\t'));
    is_json || bytes.starts_with(GLB_MAGIC) && bytes.get(5..8).is_none_or(|version| version == [0; 3])
}

impl Scene {
    /// Reads a GLB or a `.gltf`. `fetch` gives the contents of a file that it refers to, by its relative path.
    ///
    /// # Errors
    /// Those of `fetch`. Also for glTF 1.0, data outside its buffer, a cycle of nodes, or a size past a limit.
    /// The message names the place as a JSON pointer. What breaks glTF's rules harmlessly is kept as it is.
    pub fn read(bytes: &[u8], mut fetch: impl FnMut(&str) -> Result<Vec<u8>>) -> Result<Self> {
        let is_binary = bytes.starts_with(GLB_MAGIC);
        let Chunks { text, data, warnings } =
            if is_binary { Chunks::read(bytes)? } else { Chunks { text: bytes, ..Chunks::default() } };
        let text = text.strip_prefix(BYTE_ORDER_MARK).unwrap_or(text);
        // Some writers pad the JSON with zeros.
        let end = text.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1);
        let mut scene = Self { is_binary, warnings, ..Self::new(json::parse(&text[..end])?) };
        let (mut fetched, mut total) = (Vec::new(), 0);
        let mut fetch = |name: &str| {
            let bytes = fetch(name)?;
            fetched.push((name.to_owned(), bytes.len() as u64));
            // A small `.gltf` could name one large file over and over.
            total += bytes.len() as u64;
            let refuse =
                || Error::new(ErrorKind::Limit, "the files of the scene exceed the 4 GiB that a GLB holds");
            (total <= u32::MAX.into()).then_some(bytes).ok_or_else(refuse)
        };
        scene.check_outline()?;
        scene.load_buffers(data, &mut fetch)?;
        unpack::unpack(&mut scene)?;
        scene.check_data()?;
        scene.load_images(&mut fetch)?;
        scene.fetched_files = fetched;
        scene.warn_of_other_files();
        nodes::refuse_cycles(&scene)?;
        Ok(scene)
    }

    /// Reads a GLB or a `.gltf` by its path. References are followed within its folder, or within `root`.
    ///
    /// # Errors
    /// Those of [`Scene::read`] and [`Root::read`](crate::Root::read), naming the file.
    #[cfg(feature = "files")]
    pub fn read_file(path: impl AsRef<std::path::Path>, root: Option<&std::path::Path>) -> Result<Self> {
        let path = path.as_ref();
        let bytes = crate::io::FileBytes::copy_of(path)?;
        let root = crate::io::Root::new(path.parent().unwrap_or(path), root)?;
        Self::read(&bytes, |name| root.read(name)).map_err(|error| error.in_file(path))
    }

    /// Refuses other JSON, other versions, and lists that cannot be worked on.
    fn check_outline(&self) -> Result<()> {
        let version = match &self.json["asset"]["version"] {
            Value::String(version) => version.clone(),
            Value::Number(version) => version.to_string(),
            _ if self.json["meshes"].is_object() => "1.0".into(),
            _ if self.json["asset"].is_object() || self.json["accessors"].is_array() => "2.0".into(),
            _ => return Err(Error::malformed("/asset is missing, so this JSON is not glTF")),
        };
        if version.split('.').next() != Some("2") {
            return Err(other_version(format_args!("/asset/version: glTF {version:?}")));
        }
        for key in ["buffers", "bufferViews", "accessors", "images"] {
            if !self.json[key].is_array() && !self.json[key].is_null() {
                return Err(Error::malformed(format!("/{key} is not an array")));
            }
            if let Some(number) = self.list(key).iter().position(|item| !item.is_object()) {
                return Err(Error::malformed(format!("/{key}/{number} is not an object")));
            }
        }
        Ok(())
    }

    fn load_buffers(&mut self, data: &[u8], fetch: &mut impl FnMut(&str) -> Result<Vec<u8>>) -> Result<()> {
        for number in 0..self.list("buffers").len() {
            let uri = self.json["buffers"][number].as_object_mut().and_then(|it| it.shift_remove("uri"));
            let bytes = match uri.as_ref().and_then(Value::as_str).map(Uri::parse) {
                None => Ok(if number == 0 { data.to_vec() } else { Vec::new() }),
                Some(Ok(Uri::Data(bytes, _))) => Ok(bytes),
                Some(Ok(Uri::File(name))) => fetch(&name),
                Some(Ok(Uri::Remote)) => Err(Error::invalid("this is a URL, which meshz never fetches")),
                Some(Err(error)) => Err(error),
            };
            self.buffers.push(bytes.map_err(|error| error.within(format_args!("/buffers/{number}/uri")))?);
        }
        Ok(())
    }

    fn check_data(&self) -> Result<()> {
        let views = self.list("bufferViews");
        for number in (0..views.len()).filter(|&number| !views[number].is_null()) {
            self.view(number)?;
        }
        for (number, image) in self.list("images").iter().enumerate() {
            if !image["bufferView"].is_null() {
                Field::new(image, &|| format!("/images/{number}")).reference(
                    "bufferView",
                    views.len(),
                    "views",
                )?;
            }
        }
        self.check_accessors()?;
        self.primitives().map(drop)
    }

    /// Moves the images that are files or data URIs into views.
    fn load_images(&mut self, fetch: &mut impl FnMut(&str) -> Result<Vec<u8>>) -> Result<()> {
        let mut taken = Names::default();
        let mut files: HashMap<String, (usize, String)> = HashMap::default();
        for number in 0..self.list("images").len() {
            let Some(uri) = self.json["images"][number]["uri"].as_str().map(str::to_owned) else { continue };
            let blame = |error: Error| error.within(format_args!("/images/{number}/uri"));
            let (view, declared) = match Uri::parse(&uri).map_err(blame)? {
                Uri::Data(bytes, media_type) => (self.add_view(bytes), media_type),
                Uri::File(path) => {
                    if !files.contains_key(&path) {
                        let bytes = fetch(&path).map_err(blame)?;
                        files.insert(path.clone(), (self.add_view(bytes), taken.claim(&path, number)));
                    }
                    self.image_names.push((number, files[&path].1.clone()));
                    (files[&path].0, "")
                }
                Uri::Remote => {
                    let remark = format!("/images/{number}: {uri:?} is not fetched, and stays a reference");
                    self.warnings.push(Warning::remark(remark));
                    continue;
                }
            };
            let media_type = uri::media_type(self.view(view)?).or(Some(declared).filter(|it| !it.is_empty()));
            if let Some(image) = self.json["images"][number].as_object_mut() {
                image.shift_remove("uri");
                image.insert("bufferView".into(), view.into());
                image.entry("mimeType").or_insert(media_type.unwrap_or("application/octet-stream").into());
            }
        }
        Ok(())
    }

    /// Names the files that only an extension refers to, since an archive would lack them.
    fn warn_of_other_files(&mut self) {
        let mut uris = Vec::new();
        json::each_member(&self.json, &mut |key, extensions| {
            if key == "extensions" {
                json::each_member(extensions, &mut |key, value| {
                    let uri = value.as_str().filter(|uri| !uri.starts_with("data:"));
                    uris.extend(uri.filter(|_| key == "uri" || key.ends_with("Uri")));
                });
            }
        });
        uris.sort_unstable();
        uris.dedup();
        if let Some(first) = uris.first() {
            let more = if uris.len() > 1 { format!(" and {} more", uris.len() - 1) } else { String::new() };
            let remark = format!("extensions refer to {first:?}{more}; such files stay outside the scene");
            self.warnings.push(Warning::remark(remark));
        }
    }
}

fn other_version(found: std::fmt::Arguments) -> Error {
    Error::new(ErrorKind::Unsupported, format!("{found} is not read; convert the file to glTF 2.0 first"))
}

/// The names that images have got, in lower case since some systems tell no other difference.
#[derive(Default)]
struct Names(HashSet<String>);

impl Names {
    /// A name below the scene's folder for the image at `path`: that path, if it is fit and free.
    fn claim(&mut self, path: &str, image: usize) -> String {
        let path = path.replace('\\', "/");
        let parts: Vec<&str> = path.split('/').filter(|part| !matches!(*part, "" | "." | "..")).collect();
        let mut name = parts.join("/");
        let extension =
            name.rsplit('.').next().filter(|it| it.len() < 6 && it.chars().all(char::is_alphanumeric));
        let extension = extension.unwrap_or("bin").to_owned();
        let mut serial = image;
        while check_name(&name).is_err() || !self.0.insert(name.to_lowercase()) {
            name = format!("image{serial}.{extension}");
            serial += 1;
        }
        name
    }
}

/// What a GLB holds.
#[derive(Default)]
struct Chunks<'a> {
    text: &'a [u8],
    data: &'a [u8],
    warnings: Vec<Warning>,
}

impl<'a> Chunks<'a> {
    fn read(bytes: &'a [u8]) -> Result<Self> {
        let cut_short = |what: &str| {
            let cause = format!("the file is cut short (truncated): it ends inside {what}");
            Error::new(ErrorKind::Truncated, cause).at(Place::Byte(bytes.len() as u64))
        };
        let word = |at: usize| bytes[at..].first_chunk().map(|&word| u32::from_le_bytes(word) as usize);
        if bytes.len() < 20 {
            return Err(cut_short("its header"));
        }
        if let Some(version) = word(4).filter(|&version| version != 2) {
            return Err(other_version(format_args!("a GLB of version {version}")).at(Place::Byte(4)));
        }
        if &bytes[16..20] != JSON_CHUNK {
            return Err(Error::malformed("the first chunk of the GLB is not JSON").at(Place::Byte(16)));
        }
        // The length in the header is often wrong, and the chunks tell theirs.
        let (mut chunks, mut at) = (Self::default(), 12);
        while let (Some(length), Some(kind)) = (word(at), bytes.get(at + 4..at + 8)) {
            let is_known = at == 12 || kind == BIN_CHUNK && chunks.data.is_empty();
            match bytes[at + 8..].get(..length) {
                Some(body) if at == 12 => chunks.text = body,
                Some(body) if is_known => chunks.data = body,
                None if is_known => return Err(cut_short("a chunk")),
                _ => break,
            }
            at += 8 + length;
        }
        if bytes[at..].iter().any(|byte| !matches!(byte, 0 | b' ' | b'\n' | b'\r')) {
            let message = format!("{} bytes after the JSON and the buffer are left out", bytes.len() - at);
            chunks.warnings.push(Warning::dropped(message).at(Place::Byte(at as u64)));
        }
        Ok(chunks)
    }
}
