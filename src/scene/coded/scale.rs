//! What the cells of an accessor stand for.

use crate::entropy::bytes::ByteReader;
use crate::error::{Error, Result, require};

/// Skin weights are whole numbers of this part, so that their floats sum to exactly 1.
pub(in crate::scene) const WEIGHT_PARTS: i32 = 256;

/// A positive float with eight significant bits: the high half of an `f32`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::scene) struct Short(pub u16);

impl Short {
    fn new(bits: u16) -> Option<Self> {
        (0x0080..0x7F80).contains(&bits).then_some(Self(bits))
    }

    /// The largest that is not above `value`, if that is within the range of normal floats.
    pub fn at_most(value: f64) -> Option<Self> {
        let near = Self::new(((value as f32).to_bits() >> 16) as u16)?;
        Self::new(near.0 - u16::from(near.get() > value))
    }

    pub fn at_least(value: f64) -> Option<Self> {
        let below = Self::at_most(value)?;
        Self::new(below.0 + u16::from(below.get() < value))
    }

    pub fn checked(bits: u16) -> Result<Self> {
        Self::new(bits).ok_or_else(|| Error::malformed("a step is not a positive number"))
    }

    pub fn get(self) -> f64 {
        f32::from_bits(u32::from(self.0) << 16).into()
    }
}

/// The way from cells to the words of an accessor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::scene) enum Scale {
    /// Cells are the words.
    Exact,
    /// A cell counts parts of 1, of which there are so many.
    Parts(Short),
    /// A cell counts steps from the anchor of its axis, which is given by the bits of a float.
    Grid { step: Short, anchor: [u32; 3] },
    /// Cells count parts of [`WEIGHT_PARTS`]. The first of four holds what they lack to a sum of 1, mostly 0.
    Weights,
}

/// The first byte of a grid is this, plus a bit for each axis whose anchor is not 0.
const GRID: u8 = 8;

impl Scale {
    pub fn write(self, out: &mut Vec<u8>) {
        match self {
            Self::Exact => out.push(0),
            Self::Parts(parts) => {
                out.push(1);
                out.extend(parts.0.to_be_bytes());
            }
            Self::Weights => out.push(2),
            Self::Grid { step, anchor } => {
                out.push(GRID + (0..3).map(|axis| u8::from(anchor[axis] != 0) << axis).sum::<u8>());
                out.extend(step.0.to_be_bytes());
                out.extend(anchor.iter().filter(|&&bits| bits != 0).flat_map(|bits| bits.to_be_bytes()));
            }
        }
    }

    pub fn read(input: &mut ByteReader) -> Result<Self> {
        let short = |input: &mut ByteReader| Short::checked(u16::from_be_bytes(input.array()?));
        Ok(match input.byte()? {
            0 => Self::Exact,
            1 => Self::Parts(short(input)?),
            2 => Self::Weights,
            id @ GRID..16 => {
                let (step, mut anchor) = (short(input)?, [0; 3]);
                for axis in (0..3).filter(|axis| id >> axis & 1 == 1) {
                    anchor[axis] = u32::from_be_bytes(input.array()?);
                    require(f32::from_bits(anchor[axis]).is_finite(), "an anchor is not finite")?;
                }
                Self::Grid { step, anchor }
            }
            other => return Err(Error::unsupported(format!("a scale of kind {other}"))),
        })
    }

    /// Turns cells into words. A grid takes them three at a time, and weights four.
    pub fn apply(self, cells: &mut [u32]) {
        let divide = |cells: &mut [u32], parts: f64| {
            cells.iter_mut().for_each(|cell| *cell = ((f64::from(*cell as i32) / parts) as f32).to_bits());
        };
        match self {
            Self::Exact => {}
            Self::Parts(parts) => divide(cells, parts.get()),
            Self::Grid { step, anchor } => {
                let (step, anchor) = (step.get(), anchor.map(|bits| f64::from(f32::from_bits(bits))));
                for point in cells.as_chunks_mut::<3>().0 {
                    for (cell, anchor) in point.iter_mut().zip(anchor) {
                        *cell = ((anchor + f64::from(*cell as i32) * step) as f32).to_bits();
                    }
                }
            }
            Self::Weights => {
                swap_first_weights(cells);
                divide(cells, WEIGHT_PARTS.into());
            }
        }
    }
}

/// Replaces the first of every four weights by what they lack to a sum of 1. Done twice, it changes nothing.
pub(in crate::scene) fn swap_first_weights(cells: &mut [u32]) {
    for weights in cells.as_chunks_mut::<4>().0 {
        weights[0] = weights.iter().fold(WEIGHT_PARTS as u32, |rest, &weight| rest.wrapping_sub(weight));
    }
}
