//! The decoder's mesh on its way up from the base mesh. The encoder builds it too, to model what the
//! decoder will see.

use super::coarse::Removal;
use super::geometry::Geometry;
use super::patch::{Conquered, MAX_DEGREE, Patch};
use super::{Model, Products};
use crate::entropy::models::BitModel;
use crate::entropy::range::Coder;
use crate::error::{Malformed, require};
use crate::mesh::NONE;
use crate::point::Point;
use crate::topology::{CornerTable, next, prev};

/// A border counts as three triangles, so that a regular vertex has a fan of six on a border too.
const BORDER_FAN: u8 = 3;

/// What the models may look at.
pub(super) struct FineMesh {
    pub table: CornerTable,
    pub points: Vec<Point>,
    /// The number of triangles at each vertex, with [`BORDER_FAN`], modulo 256.
    pub fans: Vec<u8>,
    pub conquered: Conquered,
    /// The first vertex that the current pass inserted.
    pub first_new: u32,
    pub products: Products,
}

/// The two streams of a level.
pub(super) struct Streams<C> {
    pub connectivity: C,
    pub geometry: C,
}

pub(super) struct Fine {
    pub surface: FineMesh,
    /// The number of vertices that the current level ends with.
    pub most_vertices: usize,
    /// In the encoder, each vertex's number in the finest mesh.
    pub sources: Vec<u32>,
    /// How many patches of each degree there were. Null patches and unmarked vertices count as degree 0.
    pub tally: [u64; MAX_DEGREE + 1],
    geometry: Geometry,
    /// By the patch's degree.
    is_open: [BitModel; 8],
}

impl Fine {
    pub fn new(table: CornerTable, points: Vec<Point>, model: Model) -> Self {
        let mut fans = vec![0u8; points.len()];
        for corner in 0..table.vertices.len() as u32 {
            let fan = &mut fans[table.vertex(next(corner)) as usize];
            *fan = fan.wrapping_add(if table.opposite(corner) == NONE { 1 + BORDER_FAN } else { 1 });
        }
        Self {
            most_vertices: points.len(),
            sources: Vec::new(),
            tally: Default::default(),
            geometry: Geometry::new(points.len(), model),
            is_open: Default::default(),
            surface: FineMesh {
                table,
                points,
                fans,
                conquered: Conquered::default(),
                first_new: 0,
                products: Products::Rounded,
            },
        }
    }

    /// Makes room for a level that ends with this many vertices.
    pub fn start_level(&mut self, vertices: usize) {
        self.most_vertices = vertices;
        let FineMesh { table, points, fans, .. } = &mut self.surface;
        let added = vertices.saturating_sub(points.len());
        table.vertices.reserve(6 * added);
        table.opposites.reserve(6 * added);
        points.reserve(added);
        fans.reserve(added);
    }

    pub fn start_pass(&mut self) {
        self.surface.conquered.reset(&self.surface.table);
        self.surface.first_new = self.surface.points.len() as u32;
    }

    /// In the encoder, the number in the finest mesh of the vertex of `corner`.
    #[inline(always)]
    pub fn source(&self, corner: u32) -> u32 {
        self.sources[self.surface.table.vertex(corner) as usize]
    }

    /// In the encoder, whether the edge that `corner` faces is side 0 of this removal's patch.
    #[inline(always)]
    pub fn is_gate(&self, corner: u32, removal: &Removal) -> bool {
        [self.source(next(corner)), self.source(prev(corner))] == removal.gate
    }

    /// Codes which of `sides`, if any, is open, and where the patch's vertex lies, and inserts it.
    #[inline(always)]
    pub fn insert<C: Coder>(
        &mut self,
        streams: &mut Streams<C>,
        patch: &mut Patch,
        sides: impl IntoIterator<Item = usize>,
        removal: Option<&Removal>,
    ) -> Result<(), Malformed> {
        let surface = &mut self.surface;
        require(surface.points.len() < self.most_vertices, "a level has more vertices than announced")?;
        if patch.touches_border {
            let open = removal.and_then(|removal| removal.open).map(usize::from);
            let model = &mut self.is_open[patch.degree().min(7)];
            let mut on_border = sides.into_iter().filter(|&side| patch.outside[side] == NONE);
            patch.open = on_border.find(|&side| model.code(&mut streams.connectivity, open == Some(side)));
        }

        let mut add = |vertex: u32, triangles: i8| {
            let fan = &mut surface.fans[vertex as usize];
            *fan = fan.wrapping_add_signed(triangles);
        };
        for &face in &*patch.faces {
            surface.conquered.take(face);
            surface.table.vertices[3 * face as usize..][..3].iter().for_each(|&vertex| add(vertex, -1));
        }
        patch.ring.iter().for_each(|&vertex| add(vertex, 2));
        if let Some(side) = patch.open {
            add(patch.ring[side], -1);
            add(patch.ring[(side + 1) % patch.degree()], -1);
        }

        let truth = removal.map_or([0; 3], |removal| removal.point);
        let point = self.geometry.code(&mut streams.geometry, surface, patch, truth);
        patch.insert(&mut surface.table);
        self.tally[patch.degree()] += 1;
        surface.points.push(point);
        surface.fans.push(patch.faces.len() as u8 + if patch.open.is_some() { BORDER_FAN } else { 0 });
        if !C::DECODES {
            self.sources.extend(removal.map(|removal| removal.vertex));
        }
        Ok(())
    }
}
