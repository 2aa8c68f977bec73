//! The scene in memory, and its buffer views.

use serde_json::{Value, json};

use super::json::{self, Field};
use crate::error::{Error, Result};
use crate::io::Warning;

/// A glTF 2.0 file with its buffers and images.
///
/// The JSON is kept whole, extras and unknown extensions included, and every object keeps its number. Only
/// where the bytes lie may change when the scene is written.
///
/// ```
/// let text = br#"{"asset": {"version": "2.0"}, "nodes": [{"extras": {"id": 9007199254740993}}]}"#;
/// let scene = meshz::Scene::read(text, |name| panic!("{name} is not needed"))?;
/// let glb = scene.to_glb()?;
/// assert!(meshz::Scene::read(&glb, |_| unreachable!())?.json().contains("9007199254740993"));
/// # Ok::<(), meshz::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Scene {
    pub(crate) json: Value,
    /// Those of the JSON, then one for each view that was added. A buffer without data is empty.
    pub(crate) buffers: Vec<Vec<u8>>,
    /// The images that were files, by their numbers, in rising order. Every name may stand in a bundle.
    pub(crate) image_names: Vec<(usize, String)>,
    pub(crate) is_binary: bool,
    pub(crate) fetched_files: Vec<(String, u64)>,
    pub(crate) warnings: Vec<Warning>,
}

impl Scene {
    /// A scene without data so far. `json` is an object.
    pub(crate) fn new(json: Value) -> Self {
        let (buffers, image_names, warnings) = Default::default();
        Self { json, buffers, image_names, is_binary: true, fetched_files: Vec::new(), warnings }
    }

    /// The JSON on one line. What it says of buffers, views and the places of images is not to be relied on:
    /// ask [`Scene::accessor`] and [`Scene::image`] for the data.
    pub fn json(&self) -> String {
        json::print(&self.json)
    }

    /// Whether the scene came from a GLB, and not from a `.gltf`.
    pub fn is_binary(&self) -> bool {
        self.is_binary
    }

    /// The names of the extensions that the scene says it uses.
    pub fn extensions(&self) -> Vec<&str> {
        self.list("extensionsUsed").iter().filter_map(Value::as_str).collect()
    }

    /// The other files that the scene was read from: the paths that it gave for them, and their lengths.
    pub fn fetched_files(&self) -> &[(String, u64)] {
        &self.fetched_files
    }

    /// What the reader left out or found odd.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// The file of an image, such as a PNG. `None` if there is no such image, or it is a URL.
    pub fn image(&self, number: usize) -> Option<&[u8]> {
        self.view(json::index(&self.list("images").get(number)?["bufferView"])?).ok()
    }

    /// One of the arrays at the top of the JSON; empty if it is not there.
    pub(crate) fn list(&self, key: &str) -> &[Value] {
        json::items(&self.json[key])
    }

    /// Adds an item to one of the arrays at the top of the JSON, and returns its number.
    pub(crate) fn push(&mut self, key: &str, item: Value) -> usize {
        match self.json[key].as_array_mut() {
            Some(list) => list.push(item),
            None => self.json[key] = json!([item]),
        }
        self.list(key).len() - 1
    }

    /// The bytes of a buffer view.
    pub(crate) fn view(&self, number: usize) -> Result<&[u8]> {
        let place = || format!("/bufferViews/{number}");
        let Some(view) = self.list("bufferViews").get(number) else {
            return Err(Error::malformed(format!("there is no {}", place())));
        };
        let view = Field::new(view, &place);
        let buffer = view.reference("buffer", self.buffers.len(), "buffers")?;
        let (start, length) = (view.optional("byteOffset")?.unwrap_or(0), view.number("byteLength")?);
        let bytes = &self.buffers[buffer];
        bytes.get(start..).and_then(|rest| rest.get(..length)).ok_or_else(|| {
            let has = bytes.len();
            view.refuse(format_args!(
                "its {length} bytes from {start} on lie outside buffer {buffer}, which has {has}"
            ))
        })
    }

    /// Adds a view of these bytes, and returns its number.
    pub(crate) fn add_view(&mut self, bytes: Vec<u8>) -> usize {
        let number = self.push("bufferViews", json!({}));
        self.replace_view(number, bytes);
        number
    }

    /// Gives a view, which must be an object, other bytes. It keeps its stride and everything else.
    pub(crate) fn replace_view(&mut self, number: usize, bytes: Vec<u8>) {
        let view = &mut self.json["bufferViews"][number];
        view["buffer"] = self.buffers.len().into();
        view["byteOffset"] = 0.into();
        view["byteLength"] = bytes.len().into();
        self.buffers.push(bytes);
    }

    /// Forgets a view that nothing needs any more. Otherwise it would be kept for an unknown extension's sake.
    #[cfg(feature = "draco")]
    pub(crate) fn drop_view(&mut self, number: usize) {
        self.json["bufferViews"][number] = Value::Null;
    }
}
