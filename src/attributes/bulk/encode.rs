//! Codes the seams of one chunk and a block for each of its attributes.

use super::cells::{CellTable, Cells};
use super::decode::{digest_of_seams, unwelding};
use super::grouping::{self, BY_VERTEX, BY_WEDGE, Grouping, MOST_GROUPINGS};
use super::sites::{Carrier, SiteMap, Terrain, pick};
use super::wedges::Wedges;
use super::{Form, Ground, Unwelding, sharing, table, texts};
use crate::container::Digest;
use crate::entropy::bytes::PutBytes;
use crate::entropy::tans::TansEncoder;
use crate::mesh::{Attribute, Domain, Layout, NONE, Values};
use crate::parallel;

/// Where the parts of a decoded chunk are in the whole mesh.
pub(crate) struct Origins<'a> {
    /// The mesh's corner for each corner, and its face for each face.
    pub corners: &'a [u32],
    pub faces: &'a [u32],
    /// The mesh's vertex for each welded vertex; any one of those that were welded into it.
    pub vertices: &'a [u32],
    /// If vertices were welded, the vertex of each corner of the mesh.
    pub split: Option<&'a [u32]>,
}

/// The attributes of one chunk.
pub(crate) struct Blocks {
    /// The seams stream, unless every vertex is one wedge.
    pub seams: Option<Vec<u8>>,
    pub blocks: Vec<Block>,
    /// Of all that a decoder makes of them.
    pub digest: Digest,
    /// If vertices were welded: how they come apart, and the mesh's vertex for each.
    pub unwelding: Option<(Unwelding, Vec<u32>)>,
}

/// One coded attribute.
pub(crate) struct Block {
    pub bytes: Vec<u8>,
    /// The mesh's row for each row of the decoder's table. Empty if that has a number for each item.
    pub rows: Vec<u32>,
    digest: Digest,
}

/// An attribute, its cells, and the rows of its table that no item has but this chunk is to carry.
pub(crate) type Input<'a> = (&'a Attribute, &'a Cells, &'a [u32]);

/// The table that an attribute has on its sites, and the row in it of each item of the mesh.
#[derive(Clone, Copy)]
struct OnSites<'a> {
    table: &'a CellTable,
    rows: Option<&'a [u32]>,
}

impl<'a> OnSites<'a> {
    fn of(&(attribute, cells, _): &Input<'a>) -> Option<Self> {
        match (&cells.labels, &attribute.layout) {
            (Some(table), _) => Some(Self { table, rows: None }),
            (None, Layout::Indexed(rows)) => Some(Self { table: cells.table.as_ref()?, rows: Some(rows) }),
            (None, _) => Some(Self { table: cells.table.as_ref()?, rows: None }),
        }
    }

    fn rows_of(self, items: &[u32]) -> Vec<u32> {
        self.rows.map_or_else(|| items.to_vec(), |rows| pick(rows, items))
    }
}

/// All that the corners of a wedge have in common.
struct Keys<'a> {
    /// For each corner, `width` numbers that must be the same.
    numbers: Vec<u32>,
    width: usize,
    /// Tables in which their rows must have the same values.
    tables: Vec<&'a CellTable>,
    corners: &'a [u32],
}

impl<'a> Keys<'a> {
    fn new(origins: &Origins<'a>, inputs: &[Input<'a>]) -> Self {
        let on_corners =
            inputs.iter().filter(|input| input.0.domain == Domain::Corner).filter_map(OnSites::of);
        let tables = on_corners
            .clone()
            .filter(|on_sites| on_sites.rows.is_none())
            .map(|on_sites| on_sites.table)
            .collect();
        let lists: Vec<&[u32]> =
            on_corners.filter_map(|on_sites| on_sites.rows).chain(origins.split).collect();
        // Pairs are compared in one step.
        let width = lists.len().next_multiple_of(2);
        let mut numbers = vec![0; width * origins.corners.len()];
        for (column, list) in lists.into_iter().enumerate() {
            numbers
                .chunks_exact_mut(width)
                .zip(origins.corners)
                .for_each(|(row, &corner)| row[column] = list[corner as usize]);
        }
        Self { numbers, width, tables, corners: origins.corners }
    }

    /// The vertices whose corners do not all agree.
    fn on_seams(&self, ground: Ground) -> Vec<u32> {
        if self.width == 0 && self.tables.is_empty() {
            return Vec::new();
        }
        let (indices, count) = (ground.faces.indices(), ground.points.len());
        let (mut on_seam, mut last) = (vec![false; count], vec![0; count]);
        indices.iter().enumerate().for_each(|(corner, &vertex)| last[vertex as usize] = corner as u32);
        for (corner, &vertex) in indices.iter().enumerate() {
            on_seam[vertex as usize] |= !self.agree(corner as u32, last[vertex as usize]);
        }
        (0..count as u32).filter(|&vertex| on_seam[vertex as usize]).collect()
    }

    #[inline(always)]
    fn agree(&self, corner: u32, other: u32) -> bool {
        let (a, b, pairs) = (corner as usize, other as usize, self.numbers.as_chunks::<2>().0);
        if self.width == 2 && self.tables.is_empty() { pairs[a] == pairs[b] } else { self.agree_in_all(a, b) }
    }

    fn agree_in_all(&self, a: usize, b: usize) -> bool {
        let row = |corner: usize| &self.numbers[corner * self.width..][..self.width];
        row(a).iter().eq(row(b))
            && self.tables.iter().all(|table| table.are_equal(self.corners[a], self.corners[b]))
    }
}

/// The groupings of a chunk, as its attributes come to need them.
struct Groupings<'a> {
    wedges: &'a Wedges,
    list: Vec<Grouping>,
    /// The one that gives the vertices.
    of_vertices: usize,
}

impl Groupings<'_> {
    /// Adds the grouping in which the wedges of each of the mesh's `vertices` are one site.
    fn add_vertices(&mut self, vertices: &[u32]) {
        let mut firsts = foldhash::HashMap::default();
        let grouping = Grouping::new(self.wedges, |wedge| {
            let mut sibling = self.wedges.siblings[wedge as usize];
            // The first wedge of a welded vertex is never asked about.
            if self.wedges.siblings[sibling as usize] == NONE {
                firsts.insert(vertices[sibling as usize], sibling);
            }
            sibling = *firsts.entry(vertices[wedge as usize]).or_insert(wedge);
            (sibling != wedge).then_some(sibling)
        });
        self.of_vertices = self.list.iter().position(|known| *known == grouping).unwrap_or(self.list.len());
        self.list.extend((self.of_vertices == self.list.len()).then_some(grouping));
    }

    /// A grouping in which each site has one value of `table`, given the row of each wedge.
    fn choose(&mut self, table: &CellTable, rows: &[u32], domain: Domain) -> usize {
        let are_equal = |a: u32, b: u32| table.are_equal(rows[a as usize], rows[b as usize]);
        let holds = |grouping: &Grouping| {
            (0..)
                .zip(&grouping.of_wedge)
                .all(|(wedge, &site)| are_equal(wedge, grouping.firsts[site as usize]))
        };
        if self.wedges.siblings.is_empty() || holds(&self.list[BY_VERTEX]) {
            return BY_VERTEX;
        }
        let own = Grouping::new(self.wedges, |wedge| {
            grouping::near(self.wedges, self.wedges.siblings[wedge as usize])
                .find(|&other| are_equal(wedge, other))
        });
        // A decoder gives an attribute no more sites than items.
        let finest = if domain == Domain::Vertex { self.of_vertices } else { BY_WEDGE };
        let most = self.list[finest].len();
        let known = (0..self.list.len()).filter(|&id| self.list[id].len() < most && holds(&self.list[id]));
        let known = known.min_by_key(|&id| self.list[id].len()).unwrap_or(finest);
        if self.list.len() == MOST_GROUPINGS || own.len() + own.len() / 128 + 4 >= self.list[known].len() {
            return known;
        }
        self.list.push(own);
        self.list.len() - 1
    }
}

pub(crate) fn encode<'a>(ground: Ground, origins: &Origins<'a>, inputs: &[Input<'a>]) -> Blocks {
    let (terrain, keys) = (Terrain::new(ground), Keys::new(origins, inputs));
    let on_seams = keys.on_seams(ground);
    let (indices, vertex_count) = (ground.faces.indices(), ground.points.len());
    let mut coder = (!on_seams.is_empty())
        .then(|| TansEncoder::new(grouping::CONTEXTS, grouping::DISTANCE, 8 * on_seams.len()));
    let wedges = match &mut coder {
        Some(coder) => {
            let (surface, agree) = ((indices, vertex_count, terrain.links()), |a, b| keys.agree(a, b));
            Wedges::code((coder, grouping::ON_SEAMS), surface, &on_seams, agree)
                .expect("a chunk has fewer corners")
        }
        None => Wedges::without_seams(indices, vertex_count),
    };
    // The mesh's vertex and corner for each wedge. A wedge without a corner has a blank row.
    let mut vertices = pick(origins.vertices, &wedges.vertices);
    let mut groupings = Groupings {
        wedges: &wedges,
        list: [BY_VERTEX, BY_WEDGE].map(|id| Grouping::given(&wedges, id)).into(),
        of_vertices: BY_VERTEX,
    };
    if let Some(split) = origins.split {
        vertices
            .iter_mut()
            .zip(&wedges.corners)
            .for_each(|(vertex, &corner)| *vertex = split[origins.corners[corner as usize] as usize]);
        groupings.add_vertices(&vertices);
    }
    let corners = pick(origins.corners, &wedges.corners);

    // For each attribute, its grouping and the row of each wedge or face.
    let place = |input: &Input<'a>| {
        let (on_sites, domain) = (OnSites::of(input)?, input.0.domain);
        if domain == Domain::Face {
            return Some((MOST_GROUPINGS, on_sites.table, on_sites.rows_of(origins.faces)));
        }
        let mut rows = on_sites.rows_of(if domain == Domain::Vertex { &vertices } else { &corners });
        rows.resize(wedges.len(), NONE);
        Some((groupings.choose(on_sites.table, &rows, domain), on_sites.table, rows))
    };
    let placed: Vec<_> = inputs.iter().map(place).collect();
    let Groupings { list, of_vertices, .. } = groupings;
    let seams = coder.map(|mut coder| {
        for id in BY_WEDGE + 1..list.len() {
            let before = (id > BY_WEDGE + 1).then(|| &list[id - 1]);
            Grouping::code(&mut coder, &wedges, before, Some(&list[id])).expect("only a decoder refuses");
        }
        let mut bytes = Vec::new();
        bytes.put_varint((list[of_vertices].len() - vertex_count) as u64);
        bytes.extend([(list.len() << 4 | of_vertices) as u8]);
        bytes.extend(coder.finish(1));
        bytes
    });
    let unwelding = (of_vertices != BY_VERTEX)
        .then(|| (unwelding(&wedges, &list[of_vertices]), pick(&vertices, &list[of_vertices].firsts)));

    let maps: Vec<SiteMap> =
        list.iter().map(|grouping| SiteMap::new(Carrier::Wedges(&terrain, &wedges, grouping))).collect();
    let faces = SiteMap::new(Carrier::Faces(&terrain));
    let vertices = unwelding.as_ref().map_or(origins.vertices, |(_, vertices)| vertices);
    let blocks = parallel::map(inputs.iter().zip(placed), |(input, placed)| {
        let items = match input.0.domain {
            Domain::Vertex => vertices,
            Domain::Corner => origins.corners,
            _ => origins.faces,
        };
        let mut bytes = Vec::new();
        let placed = placed.map(|(id, table, rows)| {
            bytes.extend((id < MOST_GROUPINGS).then_some(id as u8));
            (maps.get(id).unwrap_or(&faces), table, rows)
        });
        let mut digest = Digest::default();
        let rows = block(input, items, placed, (&mut bytes, &mut digest));
        Block { bytes, rows, digest }
    });
    let mut digest =
        if seams.is_some() { digest_of_seams(&wedges, &list[BY_WEDGE + 1..]) } else { Digest::default() };
    blocks.iter().for_each(|block| digest.join(block.digest));
    Blocks { seams, blocks, unwelding, digest }
}

/// Appends the rest of a block, and returns [`Block::rows`]. `items` are the mesh's for the decoder's.
fn block(
    &(attribute, cells, unused): &Input,
    items: &[u32],
    placed: Option<(&SiteMap, &CellTable, Vec<u32>)>,
    (out, digest): (&mut Vec<u8>, &mut Digest),
) -> Vec<u32> {
    let in_line = |rows: &[u32], out: (&mut Vec<u8>, &mut Digest)| match (&cells.table, &attribute.values) {
        (Some(table), _) => drop(table::encode(table, rows, &SiteMap::new(Carrier::Line(rows.len())), out)),
        (None, Values::Text(texts)) => {
            texts::encode(
                rows.iter().flat_map(|&row| &texts[row as usize * attribute.width..][..attribute.width]),
                out,
            );
        }
        (None, _) => unreachable!("numbers have cells"),
    };
    let Some((sites, table, held)) = placed else {
        in_line(items, (out, digest));
        return items.to_vec();
    };
    let (firsts, of_holder) = match sites.carrier {
        Carrier::Wedges(.., grouping) => (&pick(&held, &grouping.firsts), Some(&grouping.of_wedge)),
        _ => (&held, None),
    };
    match (Form::of(attribute), &attribute.layout) {
        (Form::SharedValues, _) => {
            let site_cells = table::encode(table, firsts, sites, (out, digest));
            let of_holder = of_holder.cloned().unwrap_or_else(|| (0..held.len() as u32).collect());
            let mut rows = sharing::encode(
                firsts,
                &held,
                attribute.row_count(),
                (&of_holder, &site_cells, sites.len()),
                (out, digest),
            );
            in_line(unused, (out, digest));
            rows.extend(unused);
            rows
        }
        (Form::Labels, Layout::Indexed(row_of)) => {
            // The chunk has only the rows that it uses, in their old order.
            let mut labels = vec![0u32; attribute.row_count()];
            let used = items.iter().map(|&item| &row_of[item as usize]).chain(unused);
            used.filter(|&&row| row != NONE).for_each(|&row| labels[row as usize] = 1);
            let rows: Vec<u32> = (0..labels.len() as u32).filter(|&row| labels[row as usize] == 1).collect();
            (1..).zip(&rows).for_each(|(label, &row)| labels[row as usize] = label);
            let label = |&item: &u32| {
                row_of.get(item as usize).and_then(|&row| labels.get(row as usize)).map_or(0, |&label| label)
            };
            let own = CellTable::words(&firsts.iter().map(label).collect::<Vec<_>>().into(), 1);
            table::encode(&own, &(0..firsts.len() as u32).collect::<Vec<_>>(), sites, (out, digest));
            in_line(&rows, (out, digest));
            rows
        }
        (Form::Labels, Layout::List(starts)) => {
            table::encode(table, firsts, sites, (out, digest));
            let rows: Vec<u32> =
                items.iter().flat_map(|&item| starts[item as usize]..starts[item as usize + 1]).collect();
            in_line(&rows, (out, digest));
            rows
        }
        _ => {
            table::encode(table, firsts, sites, (out, digest));
            Vec::new()
        }
    }
}
