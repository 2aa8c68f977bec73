//! From a scene to a bundle.

mod grids;
mod meaning;
mod meshes;
mod order;
mod round;
mod sets;
mod shadows;
mod tracks;

use foldhash::HashMap;

use self::grids::Moves;
use self::meaning::{Meaning, Purpose};
use self::round::Column;
use super::coded::plan::Plan;
use super::coded::scale::Scale;
use super::coded::summary::SceneInfo;
use super::document::Scene;
use super::primitive::Primitive;
use super::template::{Source, Template};
use crate::attributes::Rounding;
use crate::bundle::{self, HOLDS_SCENE, Part, PartKind};
use crate::codec::{Compressed, default_codec};
use crate::error::{Error, ErrorKind, Result};
use crate::options::{CompressOptions, Precision, Progress};
use crate::parallel;

/// Compresses a whole scene into one `.meshz`. The options mean what they do for a mesh, with each glTF mesh on a
/// grid of its own size. `docs/scenes.md` says how far each kind of value may move.
///
/// ```
/// # let text = br#"{"asset": {"version": "2.0"}, "nodes": [{"name": "lamp"}]}"#;
/// let scene = meshz::Scene::read(text, |name| Ok(std::fs::read(name)?))?;
/// let packed = meshz::compress_scene(&scene, &Default::default())?.bytes;
/// let glb = meshz::decompress_glb(&packed, &Default::default())?;
/// assert!(glb.starts_with(b"glTF"));
/// # Ok::<(), meshz::Error>(())
/// ```
///
/// # Errors
/// If an option is out of its range, or the scene exceeds the 4 GiB that a GLB holds.
pub fn compress_scene(scene: &Scene, options: &CompressOptions) -> Result<Compressed> {
    Rounding::check(options)?;
    let primitives = scene.primitives()?;
    let (tables, uses) = scene.used_tables(&primitives)?;
    let template = Template::new(scene, &tables, &uses, &HashMap::default());
    let mut columns: Vec<_> =
        tables.into_iter().map(|it| it.map(|table| Column { table, scale: Scale::Exact })).collect();
    check_size(scene, &template, &columns)?;
    let purposes = meaning::purposes(scene, &primitives, options);
    let rotations: Vec<_> = columns
        .iter()
        .zip(&purposes)
        .map(|(it, purpose)| tracks::unit_rotations(it.as_ref()?, purpose))
        .collect();
    let Moves { max_error, collided_vertices } = round_all(&primitives, &purposes, &mut columns, options)?;

    let keeps_order = options.keep_order || order::has_unknown_extension(scene);
    let sets =
        sets::sets(&primitives, &purposes, &columns, |it| keeps_order || order::depends_on_order(scene, it));
    let batches = meshes::batches(shadows::absorb(sets));
    options.progress.iter().for_each(|progress| progress.expect(batches.len()));
    let coded = parallel::map(batches, |batch| {
        Progress::proceed(&options.progress)?;
        let coded = meshes::encode(&batch, options);
        options.progress.iter().for_each(|progress| progress.advance(1));
        coded
    });
    let (mut plan, mut parts, mut contents) = (Plan::default(), Vec::new(), Contents::new(columns.len()));
    for mesh in coded {
        let mesh = mesh?;
        plan.meshes.push(mesh.plan);
        parts.extend(mesh.parts);
        contents.add(mesh.accessors);
    }

    let rest: Vec<usize> =
        (0..columns.len()).filter(|&accessor| contents.of_accessor[accessor].is_none()).collect();
    for &accessor in
        rest.iter().filter(|&&it| matches!(purposes[it].meaning, Meaning::Normal | Meaning::Tangent))
    {
        let floats = columns[accessor]
            .as_mut()
            .filter(|it| it.has_floats() && options.precision != Precision::Lossless);
        floats.into_iter().for_each(|column| round::round_direction(column, &purposes[accessor], options));
    }
    let (sequences, accessors) =
        tracks::encode(rest.into_iter(), (&purposes, &columns), &rotations, options.level)?;
    contents.add(accessors);
    parts.extend(sequences);
    parts.extend(opaque_parts(scene, &template, &contents, &mut plan)?);
    parts.splice(..0, [Part::new(PartKind::Json, template.bytes), Part::new(PartKind::Plan, plan.write())]);

    let info = summary(scene, options, keeps_order, max_error);
    let bytes = bundle::write(HOLDS_SCENE, &info.write(), &parts)?;
    Ok(Compressed { bytes, max_error: info.max_error, collided_vertices, vertex_map: None })
}

/// The numbers of the tables that the decoder gets.
struct Contents {
    of_accessor: Vec<Option<usize>>,
    count: usize,
}

impl Contents {
    fn new(accessors: usize) -> Self {
        Self { of_accessor: vec![None; accessors], count: 0 }
    }

    /// Adds tables, each with the accessors that show it.
    fn add(&mut self, tables: Vec<Vec<usize>>) {
        for accessors in tables {
            accessors.iter().for_each(|&accessor| self.of_accessor[accessor] = Some(self.count));
            self.count += 1;
        }
    }
}

/// Refuses a scene that could be compressed, but would not come back.
fn check_size(scene: &Scene, template: &Template, columns: &[Option<Column>]) -> Result<()> {
    let (mut size, mut seen) = (0, foldhash::HashSet::default());
    for &source in &template.views {
        let bytes = scene.opaque(source)?;
        size += 256
            + match source {
                Source::Accessor(number) => columns[number].as_ref().map_or(0, |it| it.table.byte_length()),
                _ => usize::from(seen.insert((bytes.as_ptr(), bytes.len()))) * bytes.len(),
            } as u64;
    }
    let most = scene.most_memory();
    if size > most {
        let cause =
            format!("/bufferViews: the views take {size} bytes, and buffers of this size allow {most}");
        return Err(Error::new(ErrorKind::Limit, cause));
    }
    Ok(())
}

/// Turns the floats that may be rounded into cells.
fn round_all(
    primitives: &[Primitive],
    purposes: &[Purpose],
    columns: &mut [Option<Column>],
    options: &CompressOptions,
) -> Result<Moves> {
    let is_lossless = options.precision == Precision::Lossless;
    let mut moves = Moves::default();
    if !is_lossless {
        moves = grids::place(primitives, purposes, columns, options)?;
        round::round_weights(primitives, purposes, columns);
    }
    let floats =
        columns.iter_mut().zip(purposes).filter_map(|(column, purpose)| Some((column.as_mut()?, purpose)));
    parallel::map(floats.filter(|(column, _)| column.has_floats()), |(column, purpose)| {
        match purpose.meaning {
            _ if !is_lossless => round::round(column, purpose, options),
            Meaning::Custom | Meaning::Exact => round::keep_exact(column),
            _ => {}
        }
    });
    Ok(moves)
}

/// The parts of the images and of the kept views. Fills in the views and the named images of `plan`.
fn opaque_parts<'a>(
    scene: &'a Scene,
    template: &Template,
    tables: &Contents,
    plan: &mut Plan,
) -> Result<Vec<Part<'a>>> {
    let names: HashMap<usize, &str> =
        scene.image_names.iter().map(|(image, name)| (*image, &name[..])).collect();
    plan.views = vec![0; template.views.len()];
    let mut parts = Vec::new();
    // Many may show one view, whose bytes are then compared only once.
    let (mut by_place, mut by_bytes) = (HashMap::default(), HashMap::default());
    for kind in [PartKind::Image, PartKind::View] {
        for (content, &source) in plan.views.iter_mut().zip(&template.views) {
            let name = match (source, kind) {
                (Source::Accessor(number), _) => {
                    *content = tables.of_accessor[number].unwrap_or(0);
                    continue;
                }
                (Source::Image(number), PartKind::Image) => names.get(&number).copied().unwrap_or(""),
                (Source::Kept(_), PartKind::View) => "",
                _ => continue,
            };
            let bytes = scene.opaque(source)?;
            let part = *by_place.entry((bytes.as_ptr(), bytes.len(), name)).or_insert_with(|| {
                *by_bytes.entry((bytes, name)).or_insert_with(|| {
                    parts.push(Part { name, ..Part::new(kind, bytes) });
                    parts.len() - 1
                })
            });
            *content = tables.count + part;
            if let (Source::Image(number), false) = (source, name.is_empty()) {
                plan.named_images.push((number, part));
            }
        }
    }
    Ok(parts)
}

fn summary(scene: &Scene, options: &CompressOptions, keeps_order: bool, max_error: f64) -> SceneInfo {
    SceneInfo {
        is_binary: scene.is_binary,
        level: options.level,
        codec: options.codec.unwrap_or(default_codec(options.level)),
        counts: scene.counts(),
        is_lossless: options.precision == Precision::Lossless,
        keeps_order,
        // Only the high half is stored, so it is rounded up to that.
        max_error: f64::from_bits(max_error.to_bits().next_multiple_of(1 << 32)),
        bits: if let Precision::Bits(bits) = options.precision { Some(bits) } else { None },
        normal_bits: options.normal_bits,
        uv_bits: options.uv_bits,
        attribute_bits: options.attribute_bits.clone(),
    }
}
