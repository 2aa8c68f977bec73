//! What single precision does to positions in double precision.

use super::Warning;
use crate::mesh::{Bounds, Positions};

/// The harm done to a mesh, or to the pieces of one so far.
#[derive(Debug, Default)]
pub struct Rounding {
    /// The square of the furthest move.
    moved: f64,
    /// The vertices that land on another from which they were distinct.
    merged: usize,
    bounds: Option<Bounds>,
}

impl Rounding {
    pub fn of(positions: &Positions) -> Self {
        let mut rounding = Self::default();
        rounding.add(positions);
        rounding
    }

    pub fn add(&mut self, positions: &Positions) {
        let Positions::F64(points) = positions else { return };
        let more = positions.bounds();
        let corners =
            vec![more.min, more.max].into_iter().chain(self.bounds.iter().flat_map(|old| [old.min, old.max]));
        self.bounds = Some(Positions::F64(corners.collect()).bounds());
        for point in points {
            let moves = point.iter().filter(|x| x.is_finite()).map(|&x| f64::from(x as f32) - x);
            let square = moves.map(|x| x * x).sum();
            if square > self.moved {
                self.moved = square;
            }
        }
        if self.moved > 0.0 {
            // Adding zero gives both zeros one sign.
            let key = |point: &[f64; 3]| {
                (point.map(|x| (x as f32 + 0.0).to_bits()), point.map(|x| (x + 0.0).to_bits()))
            };
            let mut keys: Vec<_> = points.iter().map(key).collect();
            keys.sort_unstable();
            self.merged +=
                keys.windows(2).filter(|pair| pair[0].0 == pair[1].0 && pair[0].1 != pair[1].1).count();
        }
    }

    /// The warning, which ends with `remedy`, if any vertex moves.
    pub fn warning(&self, remedy: &str) -> Option<Warning> {
        let (moved, diagonal) = (self.moved.sqrt(), self.bounds?.diagonal());
        let mut text =
            format!("positions are rounded to single precision: vertices move by up to {}", short(moved));
        if diagonal > 0.0 {
            text += &format!(" ({}% of the diagonal)", short(100.0 * moved / diagonal));
        }
        match self.merged {
            0 => {}
            1 => text += ", and two of them merge",
            merged => text += &format!(", and {merged} of them merge with others"),
        }
        (moved > 0.0).then(|| Warning::rounded(text + remedy))
    }
}

/// Two significant digits.
fn short(number: f64) -> String {
    let scientific = format!("{number:.1e}");
    match scientific.parse::<f64>() {
        Ok(number) if (1e-4..1e6).contains(&number) => number.to_string(),
        _ => scientific,
    }
}
