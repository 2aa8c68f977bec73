//! Predicts cells by a weighted sum of their parents'.

use super::band::{Predictor, Row};
use super::sites::{Kin, SiteMap};
use crate::arithmetic::Float4;
use crate::entropy::bytes::{ByteReader, PutBytes};
use crate::error::{Malformed, require};

/// A guess is `a + along * (b - a) + across * (c - a)`, with weights in units of 2^-12.
pub(super) type Weights = [i32; 2];
const SHIFT: u32 = 12;
const ONE: i32 = 1 << SHIFT;
/// Only a very thin triangle would have a larger weight.
const LARGEST_WEIGHT: f32 = 64.0;

/// How the cells of one band are guessed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Rule {
    /// The weights are the same everywhere, in sixteenths.
    Fixed([i8; 2]),
    /// The map from the surface to the cells goes on as it does between the parents.
    Unfolded,
    /// Every guess is this row, which suits noise.
    Constant(Row<4>),
}

impl Rule {
    pub fn write(self, width: usize, out: &mut Vec<u8>) {
        match self {
            Self::Fixed([along, across]) => out.extend([0, along as u8, across as u8]),
            Self::Unfolded => out.push(1),
            Self::Constant(row) => {
                out.push(2);
                row[..width].iter().for_each(|&cell| out.put_signed(cell.into()));
            }
        }
    }

    pub fn read(input: &mut ByteReader, width: usize) -> Result<Self, Malformed> {
        match input.byte()? {
            0 => Ok(Self::Fixed(input.array()?.map(|byte| byte as i8))),
            1 => Ok(Self::Unfolded),
            id => {
                require(id == 2, "a band's rule is unknown")?;
                let mut row = [0; 4];
                for cell in &mut row[..width] {
                    *cell = input.signed()? as i32;
                }
                Ok(Self::Constant(row))
            }
        }
    }
}

pub(super) struct Linear<'a> {
    rule: Rule,
    /// For each site, or empty if `fixed` holds.
    weights: &'a [Weights],
    /// By the number of parents.
    fixed: [Weights; 4],
    /// The error of each of the first two columns is expected again in the next, as in a colour.
    is_chained: bool,
}

impl<'a> Linear<'a> {
    pub fn new(rule: Rule, is_chained: bool, sites: &'a SiteMap) -> Self {
        let full = match rule {
            Rule::Fixed(sixteenths) => sixteenths.map(|weight| i32::from(weight) * (ONE / 16)),
            _ => [0; 2],
        };
        let without_c = [if full[0] == 0 { 0 } else { ONE / 2 }, 0];
        let weights = if rule == Rule::Unfolded { sites.weights() } else { &[] };
        Self { rule, weights, fixed: [[0; 2], [0; 2], without_c, full], is_chained }
    }
}

impl<const N: usize> Predictor<N, N> for Linear<'_> {
    fn uses_parents(&self) -> bool {
        !matches!(self.rule, Rule::Constant(_))
    }

    #[inline(always)]
    fn needs_c(&self) -> bool {
        self.rule == Rule::Unfolded || self.fixed[3][1] < 0
    }

    #[inline(always)]
    fn has_sides(&self) -> bool {
        N == 2 && !self.weights.is_empty()
    }

    #[inline(always)]
    fn guess(&self, rows: &[Row<N>], site: usize, kin: Kin, is_mirrored: bool) -> Row<N> {
        if let Rule::Constant(row) = &self.rule {
            return row.as_chunks().0[0];
        }
        let weights = self.weights.get(site).unwrap_or(&self.fixed[kin.count as usize % 4]);
        let (along, across) = (i64::from(weights[0]), i64::from(weights[1]));
        let (a, b, c) = (rows[kin.a as usize], rows[kin.b as usize], rows[kin.c as usize]);
        let (mut guess, mut edge, mut back) = (a, a, a);
        for k in 0..N {
            (edge[k], back[k]) = (b[k].wrapping_sub(a[k]), c[k].wrapping_sub(a[k]));
        }
        // Without c, a map into the plane is taken to keep angles: the gate is turned by a quarter.
        if N == 2 && kin.count == 2 {
            let sign = if is_mirrored { 1 } else { -1 };
            (back[0], back[N - 1]) = (edge[N - 1].wrapping_mul(-sign), edge[0].wrapping_mul(sign));
        }
        for k in 0..N {
            let step = along * i64::from(edge[k]) + across * i64::from(back[k]) + i64::from(ONE / 2);
            guess[k] = a[k].wrapping_add((step >> SHIFT) as i32);
        }
        guess
    }

    #[inline(always)]
    fn follow(&self, _: usize, twin: Row<N>, [base, base_twin]: [Row<N>; 2], flips: u16) -> Row<N> {
        let mut guess = base;
        for k in 0..N {
            let step = twin[k].wrapping_sub(base_twin[k]);
            guess[k] = base[k].wrapping_add(if flips >> k & 1 == 1 { step.wrapping_neg() } else { step });
        }
        guess
    }

    #[inline(always)]
    fn residual(&self, guess: Row<N>, row: Row<N>) -> Row<N> {
        let (mut residual, mut before) = (row, 0);
        for k in 0..N {
            let own = row[k].wrapping_sub(guess[k]);
            residual[k] = own.wrapping_sub(before);
            before = if self.is_chained && k < 2 { own } else { 0 };
        }
        residual
    }

    #[inline(always)]
    fn restore(&self, guess: Row<N>, mut residual: Row<N>) -> Row<N> {
        let mask = -i32::from(self.is_chained);
        for k in 1..N.min(3) {
            residual[k] = residual[k].wrapping_add(residual[k - 1] & mask);
        }
        for k in 0..N {
            residual[k] = residual[k].wrapping_add(guess[k]);
        }
        residual
    }
}

/// The weights that give each site's point from those of its parents, once its face is folded flat around the
/// gate. Without c, `across` is minus the height above the gate in lengths of the gate.
#[inline(always)]
pub(super) fn unfolding(points: &[Float4], kin: &[Kin]) -> Vec<Weights> {
    let mut weights = vec![[[0; 2]; 4]; kin.len().div_ceil(4)];
    let (whole, rest) = kin.as_chunks::<4>();
    for ((kin, own), weights) in whole.iter().zip(points.as_chunks::<4>().0).zip(&mut weights) {
        *weights = unfold(points, own, kin);
    }
    if !rest.is_empty() {
        let place = |lane: usize| 4 * whole.len() + lane % rest.len();
        let (own, kin) =
            (std::array::from_fn(|lane| points[place(lane)]), std::array::from_fn(|lane| kin[place(lane)]));
        weights[whole.len()] = unfold(points, &own, &kin);
    }
    let mut weights = weights.into_flattened();
    weights.truncate(kin.len());
    weights
}

/// Four sites at once, each in a lane.
#[inline(always)]
fn unfold(points: &[Float4], own: &[Float4; 4], kin: &[Kin; 4]) -> [Weights; 4] {
    let (mut steps, mut lacks_c) = ([[Float4::ZERO; 4]; 3], [0.0; 4]);
    for (lane, kin) in kin.iter().enumerate() {
        let a = points[kin.a as usize];
        steps[0][lane] = own[lane] - a;
        steps[1][lane] = points[kin.b as usize] - a;
        steps[2][lane] = points[kin.c as usize] - a;
        lacks_c[lane] = [1.0, 1.0, 1.0, 0.0][kin.count as usize % 4];
    }
    let (own, gate, back) = (Float4::axes(steps[0]), Float4::axes(steps[1]), Float4::axes(steps[2]));
    let dot = |u: [Float4; 3], v: [Float4; 3]| u[0] * v[0] + u[1] * v[1] + u[2] * v[2];
    // Points are only known to a step, and a quarter added to each square keeps it from being zero.
    let square = dot(gate, gate) + 0.25;
    // How far along the gate a point lies, and the square of its distance from the gate's line.
    let place = |point: [Float4; 3]| {
        let along = dot(point, gate) / square;
        let rest = [point[0] - gate[0] * along, point[1] - gate[1] * along, point[2] - gate[2] * along];
        (along, dot(rest, rest) + 0.25)
    };
    let ((along, height), (back_along, back_height)) = (place(own), place(back));
    let least = Float4::splat(-LARGEST_WEIGHT);
    let across = (Float4::ZERO - (height / (back_height + square * Float4::from_array(lacks_c))).sqrt())
        .at_least(least);
    let against = (across * back_along - along).at_least(least);
    let along = (Float4::ZERO - against).at_least(least);
    let (along, across) = ((along * ONE as f32).round(), (across * ONE as f32).round());
    [[along[0], across[0]], [along[1], across[1]], [along[2], across[2]], [along[3], across[3]]]
}
