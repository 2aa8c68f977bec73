//! Refines a mesh level by level. One routine serves the encoder and the decoder.

use super::coarse::{Kind, Pass};
use super::conquest::Discovery;
use super::cpm::Splitter;
use super::fine::{Fine, Streams};
use super::{MAX_PASSES, Method, Model, Products};
use crate::connectivity::{Counts, Symbols};
use crate::entropy::models::NumberModel;
use crate::entropy::range::{Coder, RangeDecoder};
use crate::error::{Malformed, require};
use crate::point::Point;
use crate::topology::CornerTable;

enum Passes {
    Conquests(Box<Discovery>),
    Splits(Box<Splitter>),
}

/// A mesh at one level of detail, with all that its models have learned on the way there.
pub(crate) struct Refiner {
    pub(super) fine: Fine,
    passes: Passes,
    passes_left: usize,
    pass_counts: NumberModel,
}

impl Refiner {
    /// Starts from a base mesh. Only a forged one is not a manifold, which is safe.
    pub fn new(method: Method, model: Model, triangles: Vec<[u32; 3]>, points: Vec<Point>) -> Self {
        Self {
            fine: Fine::new(CornerTable::new(triangles.into_flattened(), points.len()), points, model),
            passes: match method {
                Method::Conquest => Passes::Conquests(Box::new(Discovery::new(model))),
                Method::Cpm => Passes::Splits(Box::default()),
            },
            passes_left: MAX_PASSES,
            pass_counts: NumberModel::default(),
        }
    }

    pub fn with_products(mut self, products: Products) -> Self {
        self.fine.surface.products = products;
        self
    }

    /// A vertex keeps its number and its point through all later levels.
    pub fn table(&self) -> &CornerTable {
        &self.fine.surface.table
    }

    pub fn points(&self) -> &[Point] {
        &self.fine.surface.points
    }

    /// The table and the points, without the models.
    pub fn into_mesh(self) -> (CornerTable, Vec<Point>) {
        (self.fine.surface.table, self.fine.surface.points)
    }

    pub fn counts(&self) -> Counts {
        Counts { vertices: self.points().len(), triangles: self.table().triangle_count() }
    }

    /// Decodes the next level, which must end with `counts`.
    pub fn refine(&mut self, connectivity: &[u8], geometry: &[u8], counts: Counts) -> Result<(), Malformed> {
        let mut streams =
            Streams { connectivity: RangeDecoder::new(connectivity), geometry: RangeDecoder::new(geometry) };
        crate::cpu::vectorized(
            #[inline(always)]
            || self.code(&mut streams, &[], counts.vertices),
        )?;
        require(self.counts() == counts, "a level does not end with the announced vertices and triangles")?;
        streams.connectivity.finish()?;
        streams.geometry.finish()
    }

    /// Codes a level that ends with `vertices`. The encoder gives its `passes` in the order of coarsening.
    #[inline(always)]
    pub(super) fn code<C: Coder>(
        &mut self,
        streams: &mut Streams<C>,
        passes: &[Pass],
        vertices: usize,
    ) -> Result<(), Malformed> {
        let count = self.pass_counts.code(&mut streams.connectivity, passes.len() as u32) as usize;
        self.passes_left =
            self.passes_left.checked_sub(count).ok_or(Malformed("the levels have too many passes"))?;
        self.fine.start_level(vertices);
        for index in (0..count).rev() {
            let removals = passes.get(index).map_or(&[][..], |pass| &pass.removals);
            self.fine.start_pass();
            match &mut self.passes {
                Passes::Conquests(discovery) => {
                    let cleans = passes.get(index).is_some_and(|pass| pass.kind == Kind::Cleaning);
                    // Two calls, so that each kind of conquest gets a loop of its own.
                    if streams.connectivity.digit(2, cleans.into()) == 1 {
                        discovery.code(streams, &mut self.fine, Kind::Cleaning, removals)?;
                    } else {
                        discovery.code(streams, &mut self.fine, Kind::Decimating, removals)?;
                    }
                }
                Passes::Splits(splitter) => splitter.code(streams, &mut self.fine, removals)?,
            }
        }
        Ok(())
    }

    /// How often the levels so far had each code.
    pub fn symbols(&self) -> Symbols {
        let (none, most) = match self.passes {
            Passes::Conquests(_) => ("null patch", 6),
            Passes::Splits(_) => ("unsplit", self.fine.tally.len() - 1),
        };
        let patches = (3..=most).map(|degree| (format!("valence {degree}"), self.fine.tally[degree]));
        [(none.to_owned(), self.fine.tally[0])].into_iter().chain(patches).collect()
    }
}
