//! Codes a table of numbers along the sites of a domain.

use std::cell::{Cell, OnceCell};
use std::rc::Rc;

use super::layout::{Sites, code_rows, code_seams};
use super::plan::Converter;
use super::values::Field;
use crate::entropy::context::Effort;
use crate::entropy::models::NumberModel;
use crate::entropy::range::Coder;
use crate::entropy::rough_log2;
use crate::error::{Malformed, require};
use crate::mesh::{Domain, Mesh, NONE};
use crate::topology::adjacency::Adjacency;
use crate::topology::copies::Copies;

/// What the decoder learns of an indexed table.
pub(super) struct Indexed {
    pub values: Vec<u64>,
    /// The row of each item.
    pub rows: Vec<u32>,
    /// For the encoder: its row behind each of the decoder's.
    pub order: Vec<u32>,
}

/// What the attributes of one mesh or element share.
pub(super) struct Tables<'a> {
    /// None for the columns of an element.
    mesh: Option<&'a Mesh>,
    element_rows: usize,
    pub effort: Effort,
    /// Waits here until the surface is built.
    pub copies: Cell<Copies>,
    surface: OnceCell<Adjacency<'a>>,
    /// The latest walk of each domain.
    walks: [Option<Rc<Sites>>; 4],
    /// The edges that are no seams of the latest corner attribute, and those that are seams of any.
    joins: Vec<u32>,
    seams: Vec<bool>,
}

impl<'a> Tables<'a> {
    pub fn new(mesh: Option<&'a Mesh>, element_rows: usize, effort: Effort) -> Self {
        let (copies, surface, walks, joins, seams) = Default::default();
        Self { mesh, element_rows, effort, copies, surface, walks, joins, seams }
    }

    /// The items of `domain`.
    pub fn count(&self, domain: Domain) -> usize {
        self.mesh.map_or(self.element_rows, |mesh| mesh.count(domain))
    }

    fn surface(&self) -> Option<&Adjacency<'a>> {
        self.mesh
            .map(|mesh| self.surface.get_or_init(|| Adjacency::new(mesh).with_copies(self.copies.take())))
    }

    /// The walk over `domain`. For corners, this codes the seams between those that are not `equal`.
    fn walk<C: Coder>(
        &mut self,
        coder: &mut C,
        domain: Domain,
        is_normal: bool,
        equal: impl Fn(u32, u32) -> bool,
    ) -> Rc<Sites> {
        self.surface();
        let surface = self.surface.get();
        let walk = &mut self.walks[domain as usize];
        if let (Domain::Corner, Some(surface)) = (domain, surface) {
            let is_seam = |corner: u32| {
                let other = surface.across[corner as usize];
                !(C::DECODES || equal(corner, surface.next(other)) && equal(surface.next(corner), other))
            };
            let joins = code_seams(coder, (self.effort, is_normal), surface, &mut self.seams, is_seam);
            if joins != self.joins {
                (*walk, self.joins) = (None, joins);
            }
        }
        let new = || match (domain, surface) {
            (Domain::Vertex, Some(surface)) => Sites::vertices(surface),
            (Domain::Corner, Some(surface)) => Sites::wedges(surface, &self.joins),
            (Domain::Face, Some(surface)) => Sites::faces(surface),
            _ => Sites::line(self.element_rows, 1),
        };
        walk.get_or_insert_with(|| Rc::new(new())).clone()
    }

    fn field<'b>(&'b self, walk: &'b Sites, converter: &Converter) -> Field<'b> {
        Field {
            walk,
            surface: self.surface(),
            width: converter.cell_width(),
            norm: converter.norm(),
            effort: self.effort,
        }
    }

    /// Codes one row for each item of `domain`, and gives the decoder their values.
    pub fn code_direct<C: Coder>(
        &mut self,
        coder: &mut C,
        domain: Domain,
        converter: &Converter,
        values: &[u64],
    ) -> Vec<u64> {
        let first = &values[..converter.width.min(values.len())];
        let is_uniform = !first.is_empty() && values.chunks_exact(converter.width).all(|row| row == first);
        if coder.digit(2, is_uniform.into()) == 1 {
            return self.code_sequence(coder, converter, first, 1).repeat(self.count(domain));
        }
        let (cells, widths) = (converter.cells(values), [converter.cell_width(), converter.width]);
        let walk = self.walk(coder, domain, converter.norm().is_some(), |a, b| {
            row(&cells, widths[0], a) == row(&cells, widths[0], b)
                && converter.come_back_equal(row(values, widths[1], a), row(values, widths[1], b))
        });
        let mut cells = gather::<C, _>(&cells, widths[0], &walk.items);
        let mut values = gather::<C, _>(values, widths[1], &walk.items);
        let normals = self.field(&walk, converter).code(coder, &mut cells);
        converter.restore(coder, self.effort, &cells, &normals, &mut values);
        drop((cells, normals));
        if C::DECODES { pick(&values, widths[1], &walk.site_of) } else { Vec::new() }
    }

    /// Codes `count` rows in their own order, and gives the decoder their values.
    pub fn code_sequence<C: Coder>(
        &self,
        coder: &mut C,
        converter: &Converter,
        values: &[u64],
        count: usize,
    ) -> Vec<u64> {
        if count == 0 {
            return Vec::new();
        }
        let (mut cells, mut values) = (converter.cells(values), values.to_vec());
        let period = if C::DECODES { 1 } else { best_period(&cells, converter.cell_width()) };
        let period = (NumberModel::default().code(coder, period as u32 - 1) as usize).min(count) + 1;
        cells.resize(count * converter.cell_width(), 0);
        values.resize(count * converter.width, 0);
        let walk = Sites::line(count, period);
        Field { surface: None, ..self.field(&walk, converter) }.code(coder, &mut cells);
        converter.restore(coder, self.effort, &cells, &[], &mut values);
        values
    }

    /// Codes a table of `count` rows and the row of each item: the value of each site, which sites share
    /// a row, and then the rows that no item uses.
    pub fn code_indexed<C: Coder>(
        &mut self,
        coder: &mut C,
        domain: Domain,
        converter: &Converter,
        (source, item_rows): (&[u64], &[u32]),
        count: usize,
    ) -> Result<Indexed, Malformed> {
        let width = converter.cell_width();
        let bits = |item: u32| {
            Some(item_rows[item as usize])
                .filter(|&own| own != NONE)
                .map(|own| row(source, converter.width, own))
        };
        let same_row = |a: u32, b: u32| item_rows[a as usize] == item_rows[b as usize];
        let mut walk =
            self.walk(coder, domain, converter.norm().is_some(), |a, b| same_row(a, b) || bits(a) == bits(b));
        let own_rows = gather::<C, _>(item_rows, 1, &walk.items);
        let mut present: Vec<i64> = own_rows.iter().map(|&row| i64::from(row != NONE)).collect();
        if coder.digit(2, present.contains(&0).into()) == 1 {
            Field { width: 1, norm: None, ..self.field(&walk, converter) }.code(coder, &mut present);
        } else {
            present.fill(1);
        }

        let mut cells = vec![0; walk.len() * width];
        if !C::DECODES {
            let (table, blank) = (converter.cells(source), converter.cells(&vec![0; converter.width]));
            for (cells, &own) in cells.chunks_exact_mut(width).zip(&own_rows) {
                cells.copy_from_slice(if own == NONE { &blank } else { row(&table, width, own) });
            }
        }
        self.field(&walk, converter).code(coder, &mut cells);

        // Rows of equal values may meet along further seams.
        let is_split = !C::DECODES
            && (0..).zip(&walk.site_of).any(|(item, &site)| !same_row(item, walk.items[site as usize]));
        if domain == Domain::Corner && coder.digit(2, is_split.into()) == 1 {
            let finer = self.walk(coder, domain, false, same_row);
            let sites = pick(&walk.site_of, 1, &finer.items);
            (cells, present, walk) = (pick(&cells, width, &sites), pick(&present, 1, &sites), finer);
        }
        let mut rows: Vec<u32> = present.iter().map(|&present| if present == 0 { NONE } else { 0 }).collect();
        let (mut order, mut renumbered) = (Vec::new(), vec![NONE; source.len() / converter.width]);
        for (row, &item) in rows.iter_mut().zip(&walk.items).filter(|(row, _)| !C::DECODES && **row != NONE) {
            let own = item_rows[item as usize];
            if renumbered[own as usize] == NONE {
                renumbered[own as usize] = order.len() as u32;
                order.push(own);
            }
            *row = renumbered[own as usize];
        }
        let wedges = self.surface().filter(|_| domain == Domain::Corner);
        code_rows(coder, self.effort, (&walk, wedges), (&cells, width), &mut rows)?;

        let mut first_sites = Vec::new();
        for (site, &row) in (0..).zip(&rows) {
            first_sites.extend((row == first_sites.len() as u32).then_some(site));
        }
        require(first_sites.len() <= count, "an attribute uses more rows than its table has")?;
        let mut values = if C::DECODES {
            vec![0; first_sites.len() * converter.width]
        } else {
            pick(source, converter.width, &order)
        };
        converter.restore(coder, self.effort, &pick(&cells, width, &first_sites), &[], &mut values);

        let unused: Vec<u32> =
            (0..).zip(renumbered).filter(|&(_, number)| number == NONE).map(|(own, _)| own).collect();
        let rest = pick(source, converter.width, &unused);
        values.extend(self.code_sequence(coder, converter, &rest, count - first_sites.len()));
        order.extend(unused);
        Ok(Indexed {
            values,
            rows: if C::DECODES { pick(&rows, 1, &walk.site_of) } else { Vec::new() },
            order,
        })
    }
}

#[inline(always)]
fn row<T>(table: &[T], width: usize, row: u32) -> &[T] {
    &table[row as usize * width..][..width]
}

fn pick<T: Copy>(table: &[T], width: usize, rows: &[u32]) -> Vec<T> {
    let mut picked = Vec::with_capacity(rows.len() * width);
    rows.iter().for_each(|&at| picked.extend(row(table, width, at).iter().copied()));
    picked
}

/// The encoder's `rows` of `table`, or room for them in the decoder.
fn gather<C: Coder, T: Copy + Default>(table: &[T], width: usize, rows: &[u32]) -> Vec<T> {
    if C::DECODES { vec![T::default(); rows.len() * width] } else { pick(table, width, rows) }
}

/// The distance at which rows are most alike, as they are in lists of pairs or of a fixed length.
fn best_period(cells: &[i64], width: usize) -> usize {
    const LONGEST: usize = 64;
    const SAMPLE: usize = 512;
    let longest = LONGEST.min(cells.len() / width / 4).max(1);
    let cost = |period: usize| {
        let places = (longest * width..cells.len()).step_by((cells.len() / SAMPLE) | 1);
        let steps = places.map(|at| cells[at].wrapping_sub(cells[at - period * width]).unsigned_abs());
        steps.map(|step| rough_log2(1.0 + step as f64)).sum::<f64>() as u64 + period as u64
    };
    (1..=longest).min_by_key(|&period| cost(period)).unwrap_or(1)
}
