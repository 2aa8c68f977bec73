//! Codes the cells of every site of a walk, each predicted from earlier ones.

mod blend;
mod choose;
mod errors;
mod linear;
mod normals;

use super::layout::Sites;
use crate::arithmetic::Double3;
use crate::entropy::context::{ContextModel, Effort};
use crate::entropy::range::{Coder, RangeEncoder};
use crate::mesh::NONE;
use crate::topology::adjacency::Adjacency;
use errors::Errors;
use linear::Rule;
pub(super) use normals::Norm;
use normals::{Flips, Weighting};

/// The cells of an attribute and where they lie.
#[derive(Clone, Copy)]
pub(super) struct Field<'a> {
    pub walk: &'a Sites,
    /// Present if the sites are vertices, wedges or faces.
    pub surface: Option<&'a Adjacency<'a>>,
    /// Cells in a row.
    pub width: usize,
    /// How the first three cells of a row are bound together, if they are a direction.
    pub norm: Option<Norm>,
    pub effort: Effort,
}

/// How the cells are predicted. The encoder chooses it.
#[derive(Clone, Copy, Debug, Default)]
struct Method {
    rule: Rule,
    /// Directions come from the geometry in this way, and not by `rule`.
    weighting: Option<Weighting>,
    /// The geometry's normals point the other way.
    flipped: bool,
    /// The error of one column is expected again in the next, as in the channels of a colour.
    chained: bool,
    /// Rows often equal those of their parents.
    flat: bool,
    /// All predictors are blended, and `rule` and `chained` play no part.
    blended: bool,
}

impl Method {
    fn code(self, coder: &mut impl Coder) -> Self {
        let rule = Rule::ALL[coder.digit(4, self.rule as u32) as usize];
        let weighting = coder.digit(6, self.weighting.map_or(5, |weighting| weighting as u32));
        let [flipped, chained, flat, blended] = [self.flipped, self.chained, self.flat, self.blended]
            .map(|flag| coder.digit(2, flag.into()) == 1);
        Self {
            rule,
            weighting: Weighting::ALL.get(weighting as usize).copied(),
            flipped,
            chained,
            flat,
            blended,
        }
    }
}

impl Field<'_> {
    /// Codes `cells`, one row for each site. Returns the normal that the geometry gives each site, if
    /// those were used.
    pub fn code<C: Coder>(&self, coder: &mut C, cells: &mut [i64]) -> Vec<Double3> {
        if cells.is_empty() {
            return Vec::new();
        }
        let mut method = if C::DECODES { Method::default() } else { self.choose(cells) };
        if !C::DECODES && method.blended && self.effort == Effort::Max {
            let mut size = |blended: bool| {
                let mut trial = RangeEncoder::default();
                self.code_by(&mut trial, Method { blended, ..method }, cells);
                trial.finish().len()
            };
            // Normals and texture coordinates always gain. Noise and labels may not.
            method.blended =
                method.weighting.is_some() || method.rule == Rule::Unfolded || size(true) < size(false);
        }
        let method = method.code(coder);
        self.code_by(coder, method, cells)
    }

    fn can_blend(&self) -> bool {
        self.effort > Effort::Fast && self.width <= blend::WIDEST && !self.walk.corners.is_empty()
    }

    fn code_by(&self, coder: &mut impl Coder, method: Method, cells: &mut [i64]) -> Vec<Double3> {
        let normals =
            method.weighting.map_or(Vec::new(), |weighting| self.normals(weighting, method.flipped, 1));
        if let Some(surface) = self.surface.filter(|_| method.blended && self.can_blend()) {
            self.blend(coder, method, surface, &normals, cells);
            return normals;
        }
        let (mut errors, mut repeats) = (Errors::new(self), Repeats::new(self));
        let mut guess = vec![0; self.width];
        for site in 0..self.walk.len() {
            let (known, rest) = cells.split_at_mut(site * self.width);
            let (row, near) = (&mut rest[..self.width], self.near(site));
            if method.flat && repeats.code(coder, site, near, known, row) {
                errors.inherit(site, near[0]);
                continue;
            }
            self.predict(method.rule, site, known, &mut guess);
            errors.begin(site, near);
            let mut first_free = 0;
            if let Some(norm) = self.norm {
                norm.code(coder, &mut errors, normals.get(site).copied(), &guess, row);
                first_free = 3;
            }
            let mut carry = 0i64;
            for column in first_free..self.width {
                row[column] = errors.code(coder, column, guess[column].wrapping_add(carry), row[column]);
                carry =
                    if method.chained && column < 2 { row[column].wrapping_sub(guess[column]) } else { 0 };
            }
        }
        normals
    }

    /// The parents `a` and `b` of a site. The site before stands in for `a`, and `a` for `b`.
    #[inline(always)]
    fn near(&self, site: usize) -> [usize; 2] {
        let [a, b, _] = self.walk.parents[site].sites;
        let a = if a == NONE { site.saturating_sub(1) } else { a as usize };
        [a, if b == NONE { a } else { b as usize }]
    }

    /// The position of a site that has corners.
    #[inline(always)]
    fn position(&self, site: usize) -> Option<Double3> {
        Some(self.surface?.at(*self.walk.corners.get(site)?))
    }
}

/// Flags for rows that equal a parent's.
struct Repeats {
    model: ContextModel<2>,
    repeated: Vec<bool>,
    history: usize,
}

impl Repeats {
    fn new(field: &Field) -> Self {
        Self {
            model: ContextModel::new(field.effort, [16, 128], 2),
            repeated: vec![false; field.walk.len()],
            history: 0,
        }
    }

    /// Whether `row` repeats; if so, it is filled in.
    fn code(
        &mut self,
        coder: &mut impl Coder,
        site: usize,
        near: [usize; 2],
        known: &[i64],
        row: &mut [i64],
    ) -> bool {
        if site == 0 {
            return false;
        }
        let [a, b] = near.map(|parent| &known[parent * row.len()..][..row.len()]);
        let kind =
            if near[0] != near[1] { 2 + usize::from(a == b) } else { usize::from(near[0] + 1 == site) };
        let flags = 2 * usize::from(self.repeated[near[0]]) + usize::from(self.repeated[near[1]]);
        let contexts = [4 * flags + kind, 4 * self.history + kind];
        let source = if self.model.code(coder, &contexts, 0, row == a) {
            Some(a)
        } else {
            (a != b && self.model.code(coder, &contexts, 1, row == b)).then_some(b)
        };
        source.inspect(|source| row.copy_from_slice(source));
        self.repeated[site] = source.is_some();
        self.history = (2 * self.history + usize::from(source.is_some())) % 32;
        source.is_some()
    }
}
