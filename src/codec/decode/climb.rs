//! Decodes one chunk, a layer at a time.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::chunk::{DecodedChunk, check_range, decode_rest};
use crate::codec::header::description::Description;
use crate::codec::header::ids::{MAX_LAYERS, codec_id, model_id, progressive_method};
use crate::codec::streams::manifold::{self, Manifold};
use crate::connectivity::{Counts, Symbols};
use crate::container::{ChunkSize, Contents, Entry, Kind, Streams};
use crate::error::Result;
use crate::options::DecompressOptions;
use crate::progressive::{Method, Model, Products, Refiner, walk};

/// A chunk on its way from the base mesh to the finest level.
pub(super) struct Climb {
    method: Method,
    model: Model,
    products: Products,
    /// Whether a fused build of release 1.0 may have written the file, and its rounding is yet to be tried.
    has_second_try: bool,
    /// `None` before the first layer.
    pub refiner: Option<Refiner>,
    /// How many layers are decoded.
    pub layers: usize,
}

/// One for each chunk of a progressive file, or none. Refuses layers that do not grow as levels do, so
/// that none is larger than the finest.
pub(super) fn climbs(
    contents: &Contents,
    description: &Description,
    options: &DecompressOptions,
) -> Result<Vec<Climb>> {
    let method = progressive_method(description.codec);
    check_layers(&contents.layers, method.is_some())?;
    let may_be_fused = !contents.has_results();
    let products = if may_be_fused && options.fused { Products::Fused } else { Products::Rounded };
    let climb = |entry: &Entry| {
        let is_learned = |&(kind, id, _): &(Option<Kind>, u8, u64)| {
            kind == Some(Kind::Positions) && id == model_id(Model::Learned)
        };
        let model = if entry.streams.iter().any(is_learned) { Model::Learned } else { Model::Plain };
        Some(Climb {
            method: method?,
            model,
            products,
            has_second_try: may_be_fused && !options.fused,
            refiner: None,
            layers: 0,
        })
    };
    Ok(contents.finest().iter().map_while(climb).collect())
}

fn check_layers(layers: &[Vec<Entry>], is_progressive: bool) -> Result<()> {
    if !is_progressive && layers.len() > 1 {
        return Err(layers[1][0].refuse("a file of a single-rate codec has several layers"));
    }
    if let Some(extra) = layers.get(MAX_LAYERS) {
        return Err(extra[0].refuse("the file has too many layers"));
    }
    for (coarse, fine) in layers.windows(2).flat_map(|pair| pair[0].iter().zip(&pair[1])) {
        let ChunkSize { triangles, surface_triangles, surface_vertices, vertices, faces, corners, .. } =
            coarse.size;
        let is_plain = (vertices, surface_triangles, faces, corners)
            == (surface_vertices, triangles, triangles, 3 * triangles);
        if !is_plain {
            return Err(coarse.refuse("a coarse level is not made of triangles alone"));
        }
        // Each vertex brings two triangles, or one on a border.
        let added = fine
            .size
            .surface_vertices
            .checked_sub(vertices)
            .zip(fine.size.surface_triangles.checked_sub(triangles));
        if !added.is_some_and(|(vertices, triangles)| (vertices..=2 * vertices).contains(&triangles)) {
            return Err(fine.refuse("a level cannot grow from the one before it"));
        }
    }
    Ok(())
}

impl Climb {
    /// The same climb from its start with fused products, for when this one fails.
    pub fn second_try(&self) -> Option<Self> {
        let fused =
            Self { products: Products::Fused, has_second_try: false, refiner: None, layers: 0, ..*self };
        self.has_second_try.then_some(fused)
    }

    /// Runs `work` on this climb, and if that fails on its second try. The error is the first one.
    /// Sets `is_fused` if the second try succeeds.
    pub fn try_both<T>(self, is_fused: &AtomicBool, work: impl Fn(Self) -> Result<T>) -> Result<T> {
        let second = self.second_try();
        work(self).or_else(|error| {
            second
                .and_then(|second| work(second).ok())
                .inspect(|_| is_fused.store(true, Relaxed))
                .ok_or(error)
        })
    }

    /// Decodes the manifold of the next layer.
    pub fn advance(&mut self, description: &Description, streams: &Streams) -> Result<&Refiner> {
        let counts =
            Counts { vertices: streams.size.surface_vertices, triangles: streams.size.surface_triangles };
        self.layers += 1;
        let Some(mut refiner) = self.refiner.take() else {
            let Manifold { triangles, points, .. } = match counts.triangles {
                0 => Manifold::default(),
                _ => manifold::decode(streams, description.border)?,
            };
            check_range(&points, streams)?;
            let refiner = Refiner::new(self.method, self.model, triangles, points);
            return Ok(self.refiner.insert(refiner.with_products(self.products)));
        };
        if refiner.counts() != counts {
            let (connectivity, positions) =
                (streams.need(Kind::Connectivity)?, streams.need(Kind::Positions)?);
            for (stream, id) in
                [(connectivity, codec_id(description.codec)), (positions, model_id(self.model))]
            {
                if stream.method != id {
                    return Err(stream.unknown_method());
                }
            }
            connectivity.decode(|bytes| refiner.refine(bytes, positions.bytes, counts))?;
        }
        Ok(self.refiner.insert(refiner))
    }

    /// Decodes what is left of the `coarse` layers, and the manifold of the `finest`.
    fn reach(&mut self, description: &Description, coarse: &[Streams], finest: &Streams) -> Result<&Refiner> {
        for streams in &coarse[self.layers..] {
            self.advance(description, streams)?;
        }
        self.advance(description, finest)
    }

    /// The whole chunk.
    pub fn finish(
        mut self,
        description: &Description,
        coarse: &[Streams],
        finest: &Streams,
    ) -> Result<DecodedChunk> {
        self.reach(description, coarse, finest)?;
        let (table, scattered) = self.refiner.map(Refiner::into_mesh).unwrap_or_default();
        let (vertices, triangles) = walk(&table);
        drop(table);
        if vertices.len() != scattered.len() {
            return Err(finest.refuse("the base mesh has a vertex without a triangle"));
        }
        let points = vertices.iter().map(|&vertex| scattered[vertex as usize]).collect();
        drop((scattered, vertices));
        decode_rest(description, finest, Manifold { triangles, points, ..Manifold::default() })
    }

    /// Counts the codes of all levels above the base mesh.
    pub fn symbols(
        mut self,
        description: &Description,
        coarse: &[Streams],
        finest: &Streams,
    ) -> Result<Symbols> {
        self.reach(description, coarse, finest).map(Refiner::symbols)
    }
}
