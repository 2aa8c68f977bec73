//! From a bundle to a GLB. Nothing on this way parses JSON.

mod sets;

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::coded::plan::Plan;
use super::coded::scale::Scale;
use super::coded::sequences;
use super::document::Scene;
use super::table::Table;
use super::template::{self, Content};
use crate::bundle::{Bundle, PartInfo, PartKind};
use crate::error::{Error, Malformed, Result, require};
use crate::options::DecompressOptions;
use crate::parallel;

/// What a byte of the plan may take in memory once it is read.
const PLAN_GROWTH: u64 = 32;

/// Decodes the `.meshz` of a scene into the bytes of a GLB.
///
/// # Errors
/// If the file holds no scene, or is cut short, damaged, invalid, newer than this release, or needs more than
/// [`DecompressOptions::memory_limit`]. [`Error::kind`] tells which.
pub fn decompress_glb(bytes: &[u8], options: &DecompressOptions) -> Result<Vec<u8>> {
    Ok(decode(&Bundle::open(bytes)?, options)?.0)
}

/// Decodes the `.meshz` of a scene. Unlike a GLB, the result knows the names that its images had as files.
///
/// # Errors
/// Those of [`decompress_glb`].
pub fn decompress_scene(bytes: &[u8], options: &DecompressOptions) -> Result<Scene> {
    let bundle = Bundle::open(bytes)?;
    let (glb, plan) = decode(&bundle, options)?;
    let mut scene =
        Scene::read(&glb, |_| Err(Error::malformed("a compressed scene refers to another file")))?;
    scene.is_binary = bundle.info.scene()?.is_binary;
    let images: Vec<&PartInfo> = bundle.parts(PartKind::Image).collect();
    for (image, part) in plan.named_images {
        let part = images.get(part).filter(|part| !part.name.is_empty());
        scene.image_names.push((image, part.ok_or(Malformed("an image has no name"))?.name.clone()));
    }
    Ok(scene)
}

/// For each buffer view of a scene that has decoded, the step of its grid, if a coded mesh gives it one.
pub(crate) fn grid_steps(bytes: &[u8]) -> Result<Vec<Option<f64>>> {
    let bundle = Bundle::open(bytes)?;
    let plan = Plan::read(&bundle.unpack(bundle.only(PartKind::Plan)?)?)?;
    let mut steps = Vec::new();
    for set in plan.meshes.iter().flat_map(|mesh| &mesh.sets) {
        steps.extend(set.lists.iter().map(|_| None));
        steps.extend(set.scales.iter().flatten().map(|scale| match scale {
            Scale::Grid { step, .. } => Some(step.get()),
            _ => None,
        }));
    }
    Ok(plan.views.iter().map(|&content| steps.get(content).copied().flatten()).collect())
}

/// The memory that has been claimed, by any thread.
struct Memory {
    claimed: AtomicU64,
    limit: u64,
}

impl Memory {
    fn claim(&self, bytes: u64) -> Result<()> {
        let add = |claimed: u64| claimed.saturating_add(bytes);
        let claimed =
            self.claimed.fetch_update(Relaxed, Relaxed, |claimed| Some(add(claimed))).map_or(0, add);
        if claimed > self.limit {
            return Err(Error::over_memory_limit("the decoded scene needs at least", claimed, self.limit));
        }
        Ok(())
    }
}

fn decode(bundle: &Bundle, options: &DecompressOptions) -> Result<(Vec<u8>, Plan)> {
    if !bundle.is_scene() {
        return Err(Error::invalid("the file holds a mesh with its files, not a scene"));
    }
    let memory = Memory { claimed: AtomicU64::new(0), limit: options.memory_limit.min(isize::MAX as u64) };
    let (json, plan_part) = (bundle.only(PartKind::Json)?, bundle.only(PartKind::Plan)?);
    let parts = bundle.info.parts.iter().map(PartInfo::memory);
    memory.claim(parts.fold(plan_part.memory().saturating_mul(PLAN_GROWTH), u64::saturating_add))?;
    let plan = Plan::read(&bundle.unpack(plan_part)?).map_err(|error| error.at(plan_part.place()))?;

    let (tables, template) =
        parallel::join(|| tables(bundle, &plan, &memory, options), || bundle.unpack(json));
    let mut contents: Vec<Content> = tables?.into_iter().flatten().map(Content::Table).collect();
    for part in bundle.parts(PartKind::Image).chain(bundle.parts(PartKind::View)) {
        contents.push(Content::Bytes(bundle.unpack(part)?));
    }
    let glb = template::fill(&template?, &plan.views, &contents, memory.limit);
    Ok((glb.map_err(|error| error.at(json.place()))?, plan))
}

/// The tables of each coded mesh, and then those of each part of sequences.
fn tables(
    bundle: &Bundle,
    plan: &Plan,
    memory: &Memory,
    options: &DecompressOptions,
) -> Result<Vec<Vec<Table>>> {
    let [meshes, strips] = [PartKind::Mesh, PartKind::Strips].map(|kind| bundle.parts(kind).count());
    let with_strips = plan.meshes.iter().filter(|mesh| mesh.has_strips()).count();
    require((meshes, strips) == (plan.meshes.len(), with_strips), "the plan does not fit the parts")?;
    let mut strips = bundle.parts(PartKind::Strips);
    let meshes = bundle.parts(PartKind::Mesh).zip(&plan.meshes);
    let meshes =
        meshes.map(|(part, mesh)| (part, Some((mesh, mesh.has_strips().then(|| strips.next()).flatten()))));
    let jobs: Vec<_> = meshes.chain(bundle.parts(PartKind::Accessors).map(|part| (part, None))).collect();
    options.progress.iter().for_each(|progress| progress.expect(jobs.len()));
    let decoded = parallel::map(jobs, |(part, mesh)| {
        let bytes = bundle.unpack(part)?;
        let tables = match mesh {
            None => sequences::decode(&bytes, part.size),
            Some((mesh, strips)) => {
                let (strips, size) = strips.map_or(Ok((Default::default(), 0)), |it| {
                    bundle.unpack(it).map(|bytes| (bytes, it.size))
                })?;
                sets::decode(mesh, (&bytes, part.size), (&strips, size), memory)
            }
        };
        options.progress.iter().for_each(|progress| progress.advance(1));
        tables.map_err(|error| error.in_part(part.place()))
    });
    decoded.into_iter().collect()
}
