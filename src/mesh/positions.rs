//! Vertex positions in single or double precision.

use crate::arithmetic::Extremes;

/// One point for each vertex, in the precision of the source.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Positions {
    /// Single precision.
    F32(Vec<[f32; 3]>),
    /// Double precision.
    F64(Vec<[f64; 3]>),
}

/// A box along the axes.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Bounds {
    /// The lowest coordinate on each axis.
    pub min: [f64; 3],
    /// The highest coordinate on each axis.
    pub max: [f64; 3],
}

impl Bounds {
    /// The length of the longest side.
    pub fn longest_side(&self) -> f64 {
        (0..3).map(|axis| self.max[axis] - self.min[axis]).fold(0.0, f64::greater)
    }

    /// The distance between opposite corners.
    pub fn diagonal(&self) -> f64 {
        let longest = self.longest_side();
        if longest == 0.0 || longest.is_infinite() {
            return longest;
        }
        let sides = [0, 1, 2].map(|axis| (self.max[axis] - self.min[axis]) / longest);
        longest * sides.iter().map(|side| side * side).sum::<f64>().sqrt()
    }
}

impl Positions {
    /// The number of vertices.
    pub fn len(&self) -> usize {
        match self {
            Self::F32(points) => points.len(),
            Self::F64(points) => points.len(),
        }
    }

    /// Whether there are no vertices.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The position of one vertex. Panics if there is no such vertex.
    #[inline(always)]
    pub fn get(&self, vertex: usize) -> [f64; 3] {
        match self {
            Self::F32(points) => {
                let [x, y, z] = points[vertex];
                [x.into(), y.into(), z.into()]
            }
            Self::F64(points) => points[vertex],
        }
    }

    /// Every position, in double precision.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = [f64; 3]> + '_ {
        (0..self.len()).map(|vertex| self.get(vertex))
    }

    /// The box around all finite coordinates. An axis without any runs from 0 to 0.
    pub fn bounds(&self) -> Bounds {
        let (mut min, mut max) = match self {
            Self::F32(points) => extremes(points, f32::INFINITY),
            Self::F64(points) => extremes(points, f64::INFINITY),
        };
        for axis in 0..3 {
            if min[axis] > max[axis] {
                (min[axis], max[axis]) = (0.0, 0.0);
            }
        }
        Bounds { min, max }
    }

    /// The positions of `vertices`, in that order.
    pub(crate) fn gather(&self, vertices: &[u32]) -> Self {
        match self {
            Self::F32(points) => Self::F32(vertices.iter().map(|&v| points[v as usize]).collect()),
            Self::F64(points) => Self::F64(vertices.iter().map(|&v| points[v as usize]).collect()),
        }
    }
}

/// The lowest and highest finite value on each axis.
fn extremes<T>(points: &[[T; 3]], infinity: T) -> ([f64; 3], [f64; 3])
where
    T: Copy + PartialOrd + Into<f64> + std::ops::Neg<Output = T>,
{
    // Four points at a time fill whole vector registers.
    const LANES: usize = 12;
    let (mut low, mut high) = ([infinity; LANES], [-infinity; LANES]);
    let mut take = |values: &[T]| {
        for ((low, high), &value) in low.iter_mut().zip(&mut high).zip(values) {
            let below = if value > -infinity { value } else { infinity };
            let above = if value < infinity { value } else { -infinity };
            *low = if below < *low { below } else { *low };
            *high = if above > *high { above } else { *high };
        }
    };
    let (blocks, rest) = points.as_flattened().as_chunks::<LANES>();
    blocks.iter().for_each(|block| take(block));
    take(rest);
    let fold = |lanes: [T; LANES], pick: fn(f64, f64) -> f64| {
        // Adding zero gives both zeros one sign, whichever `pick` prefers.
        [0, 1, 2]
            .map(|axis| (1..4).fold(lanes[axis].into(), |a, k| pick(a, lanes[3 * k + axis].into())) + 0.0)
    };
    (fold(low, f64::lesser), fold(high, f64::greater))
}

impl Default for Positions {
    fn default() -> Self {
        Self::F32(Vec::new())
    }
}

impl From<Vec<[f32; 3]>> for Positions {
    fn from(points: Vec<[f32; 3]>) -> Self {
        Self::F32(points)
    }
}

impl From<Vec<[f64; 3]>> for Positions {
    fn from(points: Vec<[f64; 3]>) -> Self {
        Self::F64(points)
    }
}
