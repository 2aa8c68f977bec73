//! From the manifold of each chunk to its sections in all layers.
//!
//! ```text
//! layer 0        the base mesh of each chunk, by a single-rate codec; previews; stitches
//! layer 1 ...    the vertices that a level inserts; previews
//! last layer     the last vertices; then all that follows the manifold in a single-rate file
//! ```

use super::job::Job;
use crate::codec::header::ids::{codec_id, default_codec, model_id};
use crate::codec::partition::Chunk;
use crate::codec::streams::manifold::{self, Coded};
use crate::codec::streams::preview::{Choices, PreviewEncoder};
use crate::codec::streams::stitches::{self, SeamNumbers};
use crate::connectivity::Counts;
use crate::container::{ChunkSize, Kind, Section};
use crate::entropy::context::Effort;
use crate::error::{Error, Result};
use crate::mesh::NONE;
use crate::options::ProgressiveOptions;
use crate::point::Point;
use crate::progressive::{CodedLevel, Hierarchy, Method, Model, Refiner};
use crate::topology::surgery::Surgery;

/// What one chunk has below the last layer. It is empty for a single-rate codec.
#[derive(Default)]
pub(super) struct CoarseSections {
    base: Section,
    /// The levels between the base mesh and the finest.
    between: Vec<Section>,
    /// Whether the finest level differs from the base mesh.
    is_refined: bool,
    /// The vertices of the base mesh that other chunks have too, and their numbers in the whole mesh.
    shared: Vec<(u32, u32)>,
}

fn empty_section(Counts { vertices, triangles }: Counts) -> Section {
    let size = ChunkSize {
        triangles,
        surface_triangles: triangles,
        surface_vertices: vertices,
        vertices,
        repeated_vertices: 0,
        faces: triangles,
        corners: 3 * triangles,
    };
    Section::new(size)
}

impl Job<'_> {
    /// Codes a manifold with at least one triangle, and adds the streams of its last level to `finest`.
    pub(super) fn encode_levels(
        &self,
        method: Method,
        chunk: &Chunk,
        surgery: &Surgery,
        points: &[Point],
        finest: &mut Section,
    ) -> (Coded, CoarseSections) {
        let (table, level) = (&surgery.table, self.description.level);
        let seam = |&vertex: &u32| {
            let vertex = chunk.mesh_vertex(vertex);
            self.partition.map(|partition| if partition.is_shared(vertex) { vertex } else { NONE })
        };
        let seams: Vec<u32> = surgery.origins.iter().map_while(seam).collect();
        let coarsen = |options| Hierarchy::new(method, table, points, &seams, &options);
        let mut hierarchy = coarsen(self.share_of_options(table.triangle_count()));
        // Surgery on a very tangled mesh copies so many vertices that a coarse level would not be smaller.
        if hierarchy.base.vertex_count >= chunk.vertex_count {
            hierarchy = coarsen(ProgressiveOptions { base_vertices: usize::MAX, ..Default::default() });
        }
        hierarchy.ceiling = chunk.vertex_count;

        let mut base = empty_section(Counts {
            vertices: hierarchy.base.vertex_count,
            triangles: hierarchy.base.triangle_count(),
        });
        let base_points: Vec<Point> =
            hierarchy.sources.iter().map(|&vertex| points[vertex as usize]).collect();
        let Coded { order, border, .. } =
            manifold::encode(default_codec(level), level, &hierarchy.base, &base_points, &mut base);
        let seam_of =
            |vertex: &u32| seams.get(hierarchy.sources[*vertex as usize] as usize).copied().unwrap_or(NONE);
        let shared =
            (0..).zip(order.vertices.iter().map(seam_of)).filter(|&(_, seam)| seam != NONE).collect();

        let (mut encoder, mut coarse) = (PreviewEncoder::new(self.tracks, self.mesh, chunk), Vec::new());
        let watch = |refiner: &Refiner, sources: &[u32]| {
            let preview = encoder.encode(refiner, |vertex| surgery.origins[sources[vertex] as usize]);
            coarse.push((preview, Choices::result(refiner, &encoder.choices)));
        };
        let (mut model, (mut levels, refiner)) =
            (Model::Plain, hierarchy.encode(Model::Plain, &order, points, watch));
        if self.description.effort() == Effort::Max {
            // On a tiny mesh the learned model has no time to pay off.
            let (learned, _) = hierarchy.encode(Model::Learned, &order, points, |_, _| ());
            let size = |levels: &[CodedLevel]| {
                levels.iter().map(|level| level.connectivity.len() + level.geometry.len()).sum::<usize>()
            };
            if size(&learned) < size(&levels) {
                (model, levels) = (Model::Learned, learned);
            }
        }

        let section = |level: CodedLevel| {
            let mut section = empty_section(level.counts);
            section.add(Kind::Connectivity, codec_id(self.description.codec), level.connectivity);
            section.add(Kind::Positions, model_id(model), level.geometry);
            section
        };
        let mut between: Vec<Section> = levels.into_iter().map(section).collect();
        let is_refined = between.pop().map(|last| finest.streams = last.streams).is_some();
        for (section, (preview, result)) in [&mut base].into_iter().chain(&mut between).zip(coarse) {
            preview.into_iter().for_each(|preview| section.add(Kind::Preview, 0, preview));
            section.result = result;
        }
        (
            Coded { order: refiner.order(table), border, ..Coded::default() },
            CoarseSections { base, between, is_refined, shared },
        )
    }

    /// The options for a chunk of this many triangles, which gets its share of the base mesh.
    fn share_of_options(&self, triangles: usize) -> ProgressiveOptions {
        let all = self.mesh.faces.triangle_count() as u128;
        let base_vertices =
            (self.progressive.base_vertices as u128 * triangles as u128).div_ceil(all) as usize;
        ProgressiveOptions { base_vertices, ..*self.progressive }
    }
}

/// The layers of a file, from each chunk's coarse sections and its finest. Chunks are aligned at the
/// finest level, so one with fewer levels than others waits at its base mesh.
pub(super) fn layers(chunks: Vec<(CoarseSections, Section)>) -> Vec<Vec<Section>> {
    let refined = chunks.iter().filter(|(coarse, _)| coarse.is_refined);
    let Some(most) = refined.map(|(coarse, _)| coarse.between.len()).max() else {
        let merge = |(coarse, mut finest): (CoarseSections, Section)| {
            finest
                .streams
                .splice(..0, coarse.base.streams.into_iter().filter(|stream| stream.0 != Kind::Preview));
            finest
        };
        return vec![chunks.into_iter().map(merge).collect()];
    };
    let (mut layers, mut seams) =
        ((0..most + 2).map(|_| Vec::new()).collect::<Vec<_>>(), SeamNumbers::default());
    for (CoarseSections { mut base, between, shared, .. }, finest) in chunks {
        let stitches = seams.stitch(shared.into_iter());
        let repeated_vertices = stitches.iter().filter(|stitch| stitch.1.is_some()).count();
        if !stitches.is_empty() {
            base.add(Kind::Stitches, 0, stitches::encode(&[stitches]));
        }
        let size = base.size;
        let waiting = (between.len()..most).map(|_| Section::new(size));
        for (layer, mut section) in layers.iter_mut().zip([base].into_iter().chain(waiting).chain(between)) {
            section.size.repeated_vertices = repeated_vertices;
            layer.push(section);
        }
        layers[most + 1].push(finest);
    }
    layers
}

/// Refuses options that are out of their range.
pub(super) fn check(options: &ProgressiveOptions) -> Result<()> {
    let mut thresholds = [options.feature_volume, options.feature_distance].into_iter().flatten();
    match thresholds.find(|threshold| threshold.is_nan() || *threshold < 0.0) {
        Some(threshold) => {
            Err(Error::invalid(format!("a threshold of {threshold} for sharp features is not 0 or more")))
        }
        None => Ok(()),
    }
}
