//! Gives every accessor and image a buffer view of its own, and makes the template that says so.

use foldhash::HashMap;
use serde_json::Value;

use super::print::Printer;
use super::{ACCESSOR, BOUNDS, LENGTH, VIEW};
use crate::scene::document::Scene;
use crate::scene::json::{self, index, items};
use crate::scene::primitive::Primitive;
use crate::scene::table::Table;

/// What a scene does with an accessor, as far as its view and its bounds depend on it.
#[derive(Clone, Copy, Default)]
pub(in crate::scene) struct Use {
    pub for_vertices: bool,
    pub for_indices: bool,
    /// glTF demands bounds of positions and times. Others keep theirs unless no program is known to read them.
    pub has_bounds: bool,
}

pub(in crate::scene) fn uses(scene: &Scene, primitives: &[Primitive]) -> Vec<Use> {
    let as_given = |entry: &Value| Use { has_bounds: !entry["min"].is_null(), ..Use::default() };
    let mut uses: Vec<Use> = scene.list("accessors").iter().map(as_given).collect();
    let mut demanded = Vec::new();
    for primitive in primitives {
        for (name, accessor) in primitive.columns() {
            uses[accessor].for_vertices = true;
            uses[accessor].has_bounds &= name.starts_with('_');
            demanded.extend((name == "POSITION").then_some(accessor));
        }
        if let Some(accessor) = primitive.indices {
            (uses[accessor].for_indices, uses[accessor].has_bounds) = (true, false);
        }
    }
    for sampler in scene.list("animations").iter().flat_map(|animation| items(&animation["samplers"])) {
        demanded.extend(index(&sampler["input"]));
        if let Some(output) = index(&sampler["output"]).and_then(|output| uses.get_mut(output)) {
            output.has_bounds = false;
        }
    }
    for accessor in demanded {
        uses.get_mut(accessor).into_iter().for_each(|it| it.has_bounds = true);
    }
    uses
}

/// What a view of the result holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::scene) enum Source {
    Accessor(usize),
    Image(usize),
    /// A view of the scene that keeps its number and its bytes.
    Kept(usize),
}

pub(in crate::scene) struct Template {
    pub bytes: Vec<u8>,
    pub views: Vec<Source>,
}

impl Template {
    /// `tables` and `uses` are those of the accessors. The images in `outside` get these URIs and no view.
    pub fn new(
        scene: &Scene,
        tables: &[Option<Table>],
        uses: &[Use],
        outside: &HashMap<usize, String>,
    ) -> Self {
        let accessors = (0..tables.len()).filter(|&number| tables[number].is_some()).map(Source::Accessor);
        let is_inside = |number: &usize| scene.image(*number).is_some() && !outside.contains_key(number);
        let images = (0..scene.list("images").len()).filter(is_inside).map(Source::Image);
        let views = arrange(&kept_views(scene), accessors.chain(images));
        let (mut of_accessor, mut of_image) =
            (vec![None; tables.len()], vec![None; scene.list("images").len()]);
        for (view, &source) in views.iter().enumerate() {
            match source {
                Source::Accessor(number) => of_accessor[number] = Some(view),
                Source::Image(number) => of_image[number] = Some(view),
                Source::Kept(_) => {}
            }
        }

        let mut out = Printer::new();
        let members = scene.json.as_object().into_iter().flatten();
        out.text("{");
        for (at, (key, value)) in
            members.filter(|(key, _)| *key != "buffers" && *key != "bufferViews").enumerate()
        {
            out.text(if at == 0 { "" } else { "," });
            out.key(key);
            match (&key[..], value) {
                ("accessors", Value::Array(list)) => {
                    out.list(list.iter().enumerate(), |out, (number, entry)| {
                        accessor(out, entry, of_accessor[number], uses[number]);
                    })
                }
                ("images", Value::Array(list)) => {
                    out.list(list.iter().enumerate(), |out, (number, entry)| {
                        image(out, entry, of_image[number], outside.get(&number));
                    })
                }
                _ => out.value(value),
            }
        }
        if !views.is_empty() {
            out.text(r#","bufferViews":"#);
            out.list(&views, |out, &source| view(out, scene, source, uses));
            out.text(r#","buffers":[{"byteLength":"#);
            out.hole(LENGTH);
            out.more_members(&scene.json["buffers"][0], &["byteLength", "uri", "name"]);
            out.text("}]");
        }
        out.text("}");
        Self { bytes: out.finish(), views }
    }
}

/// For each view, whether something that meshz does not understand may need it as it is.
fn kept_views(scene: &Scene) -> Vec<bool> {
    let views = scene.list("bufferViews");
    // How often accessors and images name each view, and how often anything does.
    let (mut understood, mut named) = (vec![0; views.len()], vec![0; views.len()]);
    let count = |counts: &mut [usize], view: &Value| {
        index(view).and_then(|view| counts.get_mut(view)).into_iter().for_each(|count| *count += 1);
    };
    for entry in scene.list("accessors").iter().chain(scene.list("images")) {
        for place in [entry, &entry["sparse"]["indices"], &entry["sparse"]["values"]] {
            count(&mut understood, &place["bufferView"]);
        }
    }
    json::each_member(&scene.json, &mut |key, value| {
        if key == "bufferView" || key.ends_with("BufferView") {
            count(&mut named, value);
        }
    });
    let has = |view: &Value, key: &str| {
        view.get(key).is_some_and(|it| it.as_object().is_none_or(|it| !it.is_empty()))
    };
    let is_kept = |(number, view): (usize, &Value)| {
        let is_foreign = understood[number] == 0 || named[number] > understood[number];
        !view.is_null() && (is_foreign || has(view, "extras") || has(view, "extensions"))
    };
    views.iter().enumerate().map(is_kept).collect()
}

/// Kept views stay at their numbers, and the others take the numbers between and after them.
fn arrange(is_kept: &[bool], mut others: impl Iterator<Item = Source>) -> Vec<Source> {
    let Some(last) = is_kept.iter().rposition(|&is_kept| is_kept) else { return others.collect() };
    // A number that nothing needs shows the last kept view once more.
    let at = |view: usize| {
        if is_kept[view] { Source::Kept(view) } else { others.next().unwrap_or(Source::Kept(last)) }
    };
    let views: Vec<Source> = (0..=last).map(at).collect();
    views.into_iter().chain(others).collect()
}

fn accessor(out: &mut Printer, entry: &Value, view: Option<usize>, usage: Use) {
    let Some(view) = view else { return out.value(&without(entry, &["bufferView", "byteOffset", "sparse"])) };
    out.text(r#"{"bufferView":"#);
    out.view_number(view);
    out.hole(ACCESSOR);
    if usage.has_bounds {
        out.hole(BOUNDS);
    }
    out.more_members(
        entry,
        &["bufferView", "byteOffset", "sparse", "componentType", "count", "type", "min", "max"],
    );
    out.text("}");
}

fn image(out: &mut Printer, entry: &Value, view: Option<usize>, uri: Option<&String>) {
    match (view, uri) {
        (Some(view), _) => {
            out.text(r#"{"bufferView":"#);
            out.view_number(view);
        }
        (None, Some(uri)) => {
            out.text(r#"{"uri":"#);
            out.value(&uri[..].into());
        }
        (None, None) => return out.value(entry),
    }
    let is_typed = view.is_some() || entry["mimeType"] != "application/octet-stream";
    out.more_members(
        entry,
        if is_typed { &["bufferView", "uri"] } else { &["bufferView", "uri", "mimeType"] },
    );
    out.text("}");
}

fn view(out: &mut Printer, scene: &Scene, source: Source, uses: &[Use]) {
    out.text("{");
    out.hole(VIEW);
    match source {
        Source::Accessor(number) if uses[number].for_vertices => out.text(r#","target":34962"#),
        Source::Accessor(number) if uses[number].for_indices => out.text(r#","target":34963"#),
        Source::Kept(number) => {
            out.more_members(&scene.list("bufferViews")[number], &["buffer", "byteOffset", "byteLength"]);
        }
        _ => {}
    }
    out.text("}");
}

fn without(object: &Value, keys: &[&str]) -> Value {
    let members = object.as_object().into_iter().flatten().filter(|(key, _)| !keys.contains(&&key[..]));
    members.map(|(key, value)| (key.clone(), value.clone())).collect()
}
