//! Codes the seams of one chunk and a block for each of its attributes.

use super::cells::{CellTable, Cells};
use super::decode::{digest_of_seams, unwelding};
use super::directions::creases;
use super::grouping::{self, BY_CREASES, BY_VERTEX, BY_WEDGE, Grouping, MOST_GROUPINGS};
use super::seams::{Groupings, Keys};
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

pub(crate) fn encode<'a>(ground: Ground, origins: &Origins<'a>, inputs: &[Input<'a>]) -> Blocks {
    let on_corners = inputs.iter().filter(|input| input.0.domain == Domain::Corner).filter_map(OnSites::of);
    let keys = Keys {
        numbers: on_corners.clone().filter_map(|on_sites| on_sites.rows).chain(origins.split).collect(),
        tables: on_corners
            .filter(|on_sites| on_sites.rows.is_none())
            .map(|on_sites| on_sites.table)
            .collect(),
        corners: origins.corners,
    };
    let terrain = Terrain::new(ground);
    let on_seams = keys.on_seams(ground);
    let (indices, vertex_count) = (ground.faces.indices(), ground.points.len());
    let code_wedges = |creases: &[u8]| {
        let mut coder = TansEncoder::new(grouping::CONTEXTS, grouping::DISTANCE, 8 * on_seams.len());
        let (surface, agree) = ((ground, terrain.links(), creases), |a, b| keys.agree(a, b));
        let wedges = Wedges::code((&mut coder, grouping::ON_SEAMS), surface, &on_seams, agree);
        (Some(coder), wedges.expect("a chunk has fewer corners"))
    };
    let (mut coder, wedges) = if on_seams.is_empty() {
        (None, Wedges::without_seams(indices, vertex_count))
    } else {
        code_wedges(&[])
    };
    // Creases take the decoder time, and pay where most vertices lie on hard edges.
    let has_normals = |table: &CellTable| table.scale.radius().is_some() && !table.is_hasty;
    let mut by_creases = 0;
    if 2 * on_seams.len() > vertex_count
        && inputs.iter().any(|input| input.1.table.as_ref().is_some_and(has_normals))
    {
        let other = code_wedges(&creases(&terrain)).0;
        if other
            .as_ref()
            .zip(coder.as_ref())
            .is_some_and(|(other, plain)| 5 * other.rough_bits() < 4 * plain.rough_bits())
        {
            (coder, by_creases) = (other, BY_CREASES);
        }
    }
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
        bytes.extend([(list.len() << 4 | by_creases | of_vertices) as u8]);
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
                table.is_hasty,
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
            let mut own = CellTable::words(&firsts.iter().map(label).collect::<Vec<_>>().into(), 1);
            own.is_hasty = table.is_hasty;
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
