//! The topology of a surface, which its strips do not tell: components, holes and handles.

use crate::connectivity::Counts;
use crate::entropy::bytes::{ByteReader, PutBytes};
use crate::entropy::models::NumberModel;
use crate::entropy::range::{Coder, RangeDecoder, RangeEncoder};
use crate::error::{Malformed, require};

const OUT_OF_RANGE: &str = "a hole or handle is out of range";

/// An S whose second child turned out to be part of its first, so that its second edge meets the end of a
/// later strip. Each handle makes two (Lopes and others, "Edgebreaker: a simple compression for surfaces with
/// handles", 2002).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::connectivity) struct Seam {
    /// The strip that ends in the S.
    pub split: u32,
    /// The edge that it meets: twice the number of a strip, plus one for its second edge.
    pub mate: u32,
}

/// Strips and vertices are numbered as the walk meets them, with those that plug holes.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(in crate::connectivity) struct Outline {
    pub components: usize,
    /// The vertices that plug holes, rising.
    pub dummies: Vec<u32>,
    /// Sorted.
    pub seams: Vec<Seam>,
}

impl Outline {
    /// The size of the closed surface, by Euler's formula, given that of the open one.
    pub fn closed(&self, open: Counts) -> Counts {
        let vertices = open.vertices + self.dummies.len();
        Counts { vertices, triangles: 2 * (vertices + self.seams.len() - 2 * self.components) }
    }

    /// The number of strips: one for each triangle that brings no vertex.
    pub fn strips(&self, open: Counts) -> usize {
        let closed = self.closed(open);
        closed.triangles + 2 * self.components - closed.vertices
    }

    pub fn write(&self, out: &mut Vec<u8>) {
        for count in [self.components, self.dummies.len(), self.seams.len()] {
            out.put_varint(count as u64);
        }
        if !self.is_spheres() {
            let mut encoder = RangeEncoder::default();
            self.clone().code_lists(&mut encoder).expect("the lists rise");
            out.put_block(&encoder.finish());
        }
    }

    /// Reads the outline of a surface of the size `open`.
    pub fn read(input: &mut ByteReader, open: Counts) -> Result<Self, Malformed> {
        require(open.vertices.saturating_add(open.triangles) <= 1 << 30, "a surface is too large")?;
        let components = input.count(open.vertices / 3)?;
        let dummies = vec![0; input.count(open.vertices / 3)?];
        let seams = vec![Seam::default(); input.count(open.triangles)?];
        let mut outline = Self { components, dummies, seams };
        // Each triangle in a hole has an edge of the rim, and each vertex starts at most one of those.
        let plugs = outline.closed(open).triangles.checked_sub(open.triangles);
        let fits = plugs.is_some_and(|plugs| (3 * outline.dummies.len()..=open.vertices).contains(&plugs));
        require(fits, "the counts of a surface break Euler's formula")?;
        if !outline.is_spheres() {
            let mut decoder = RangeDecoder::new(input.block()?);
            outline.code_lists(&mut decoder)?;
            decoder.finish()?;
        }
        let (vertices, strips) = (outline.closed(open).vertices, outline.strips(open));
        require(outline.dummies.iter().all(|&dummy| (dummy as usize) < vertices), OUT_OF_RANGE)?;
        require(outline.seams.iter().all(|seam| seam.mate as usize / 2 < strips), OUT_OF_RANGE)?;
        Ok(outline)
    }

    /// Whether there is no hole and no handle.
    pub fn is_spheres(&self) -> bool {
        self.dummies.is_empty() && self.seams.is_empty()
    }

    fn code_lists(&mut self, coder: &mut impl Coder) -> Result<(), Malformed> {
        let mut models: [NumberModel; 3] = Default::default();
        let mut from = |model: usize, least: u32, value: &mut u32| {
            let gap = models[model].code(coder, value.wrapping_sub(least));
            *value = least.saturating_add(gap);
            require(*value < 1 << 31 && !coder.is_overrun(), OUT_OF_RANGE)
        };
        let mut least = 0;
        for dummy in &mut self.dummies {
            from(0, least, dummy)?;
            least = *dummy + 1;
        }
        least = 0;
        for seam in &mut self.seams {
            from(1, least, &mut seam.split)?;
            least = seam.split + 1;
            from(2, least.saturating_mul(2), &mut seam.mate)?;
        }
        Ok(())
    }
}
