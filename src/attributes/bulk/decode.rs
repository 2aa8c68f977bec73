//! Decodes the seams of one chunk, and then its blocks on as many threads as there are.

use std::borrow::Cow;
use std::sync::OnceLock;

use super::directions::creases;
use super::grouping::{self, BY_CREASES, BY_VERTEX, BY_WEDGE, Grouping, MOST_GROUPINGS};
use super::sites::{Carrier, SiteMap, Terrain, pick};
use super::wedges::Wedges;
use super::{Form, Ground, Unwelding, sharing, table, texts};
use crate::container::Digest;
use crate::cpu::vectorized;
use crate::entropy::bytes::ByteReader;
use crate::entropy::tans::TansTables;
use crate::error::{Malformed, require};
use crate::mesh::{Attribute, Domain, Layout, NONE, ValueType, Values};
use crate::parallel;

/// Below this many vertices and faces, handing blocks to other threads takes longer than decoding them.
const FEWEST_TO_SHARE: usize = 4096;

/// How many of a chunk's `vertices` are left once they are welded, by its seams stream.
pub(crate) fn welded_vertex_count(seams: &[u8], vertices: usize) -> Result<usize, Malformed> {
    ByteReader::new(seams).count(vertices).map(|spared| vertices - spared)
}

/// A chunk whose seams are known.
pub(crate) struct BlockDecoder<'a> {
    terrain: Terrain<'a>,
    /// Without seams, these and the given groupings are made only if an attribute needs them.
    wedges: OnceLock<Wedges>,
    groupings: Vec<OnceLock<Grouping>>,
    of_vertices: usize,
    vertex_count: usize,
    digest: Digest,
}

pub(super) fn unwelding(wedges: &Wedges, grouping: &Grouping) -> Unwelding {
    Unwelding {
        indices: pick(&grouping.of_wedge, &wedges.of_corner),
        welded: pick(&wedges.vertices, &grouping.firsts),
    }
}

pub(super) fn digest_of_seams(wedges: &Wedges, coded: &[Grouping]) -> Digest {
    let mut digest = Digest::default();
    digest.add(&wedges.of_corner);
    coded.iter().for_each(|grouping| digest.add(&grouping.of_wedge));
    digest
}

impl<'a> BlockDecoder<'a> {
    pub fn without_seams(ground: Ground<'a>) -> Self {
        let (terrain, groupings) = (Terrain::new(ground), vec![OnceLock::new()]);
        Self {
            terrain,
            wedges: OnceLock::new(),
            groupings,
            of_vertices: BY_VERTEX,
            vertex_count: ground.points.len(),
            digest: Digest::default(),
        }
    }

    pub fn with_seams(ground: Ground<'a>, bytes: &[u8]) -> Result<Self, Malformed> {
        let (terrain, mut input) = (Terrain::new(ground), ByteReader::new(bytes));
        let (spared, ids) = (input.varint()?, usize::from(input.byte()?));
        let (count, of_vertices) = (ids >> 4, ids & 7);
        let creases = if ids & BY_CREASES == 0 { Vec::new() } else { creases(&terrain) };
        require((2..=MOST_GROUPINGS).contains(&count) && of_vertices < count, "a grouping is not there")?;
        let tables = TansTables::<{ grouping::CONTEXTS }>::read(input.rest())?;
        let (wedges, coded) = vectorized(
            #[inline(always)]
            || {
                let (mut coder, mut coded) = (tables.decoder::<1>(), Vec::new());
                let surface = (ground, terrain.links(), &creases[..]);
                let wedges = Wedges::code((&mut coder, grouping::ON_SEAMS), surface, &[], |_, _| false)?;
                for _ in BY_WEDGE + 1..count {
                    coded.push(Grouping::code(&mut coder, &wedges, coded.last(), None)?);
                }
                coder.finish().map(|()| (wedges, coded))
            },
        )?;
        let digest = digest_of_seams(&wedges, &coded);
        let groupings =
            [OnceLock::new(), OnceLock::new()].into_iter().chain(coded.into_iter().map(OnceLock::from));
        let (wedges, groupings, vertex_count) = (wedges.into(), groupings.collect(), ground.points.len());
        let mut decoder = Self { terrain, wedges, groupings, of_vertices, vertex_count, digest };
        if of_vertices != BY_VERTEX {
            decoder.vertex_count = decoder.grouping(of_vertices).len();
        }
        require(
            decoder.vertex_count as u64 == spared + vertex_count as u64,
            "the wedges do not give the announced vertices",
        )?;
        Ok(decoder)
    }

    fn wedges(&self) -> &Wedges {
        let Ground { faces, points, .. } = self.terrain.ground;
        self.wedges.get_or_init(|| Wedges::without_seams(faces.indices(), points.len()))
    }

    fn grouping(&self, id: usize) -> &Grouping {
        self.groupings[id].get_or_init(|| Grouping::given(self.wedges(), id))
    }

    /// How the vertices come apart, if they were welded.
    pub fn unwelding(&self) -> Option<Unwelding> {
        (self.of_vertices != BY_VERTEX).then(|| unwelding(self.wedges(), self.grouping(self.of_vertices)))
    }

    /// The items of a domain, once the vertices have come apart.
    pub fn count(&self, domain: Domain) -> usize {
        match domain {
            Domain::Vertex => self.vertex_count,
            Domain::Corner => self.terrain.ground.faces.indices().len(),
            _ => self.terrain.ground.faces.len(),
        }
    }

    /// Decodes blocks, each with the template of its attribute and the rows of its table. No text may be
    /// larger than `budget`.
    pub fn decode(
        &self,
        blocks: &[(&Attribute, usize, &[u8])],
        budget: u64,
    ) -> Result<(Vec<Attribute>, Digest), Malformed> {
        let maps: Vec<OnceLock<SiteMap>> = self.groupings.iter().map(|_| OnceLock::new()).collect();
        let (faces, vertex_wedges) = (SiteMap::new(Carrier::Faces(&self.terrain)), OnceLock::new());
        let decode = |&(template, rows, bytes): &(&Attribute, usize, &[u8])| {
            let mut input = ByteReader::new(bytes);
            let (mut sites, mut holders) = (&faces, None);
            if template.domain != Domain::Face && Form::of(template) != Form::Table {
                let id = usize::from(input.byte()?);
                let carrier =
                    || SiteMap::new(Carrier::Wedges(&self.terrain, self.wedges(), self.grouping(id)));
                sites = maps.get(id).ok_or(Malformed("a grouping is not there"))?.get_or_init(carrier);
                holders = Some(match template.domain {
                    Domain::Corner => &self.wedges().of_corner[..],
                    _ => vertex_wedges.get_or_init(|| self.vertex_wedges()),
                });
                // Memory is charged by the item. Wedges without corners have a site all the same.
                let most = self.count(template.domain) + self.wedges().len() - self.wedges().corners.len();
                require(sites.len() <= most, "an attribute has more sites than items")?;
            }
            let mut digest = Digest::default();
            let attribute =
                BlockReader { template, rows, sites, holders, budget }.read(&mut input, &mut digest)?;
            input.finish().map(|()| (attribute, digest))
        };
        let decoded = match self.vertex_count + self.count(Domain::Face) < FEWEST_TO_SHARE {
            true => blocks.iter().map(decode).collect(),
            false => parallel::map(blocks, decode),
        };
        let (mut attributes, mut digest) = (Vec::with_capacity(blocks.len()), self.digest);
        for block in decoded {
            let (attribute, own) = block?;
            attributes.push(attribute);
            digest.join(own);
        }
        Ok((attributes, digest))
    }

    /// A wedge of each vertex: its first.
    fn vertex_wedges(&self) -> Vec<u32> {
        if self.of_vertices != BY_VERTEX {
            return self.grouping(self.of_vertices).firsts.clone();
        }
        let (wedges, mut firsts) = (self.wedges(), vec![0; self.vertex_count]);
        (0..wedges.len() as u32)
            .zip(&wedges.vertices)
            .rev()
            .for_each(|(wedge, &vertex)| firsts[vertex as usize] = wedge);
        firsts
    }
}

/// One block, after its grouping.
struct BlockReader<'a> {
    template: &'a Attribute,
    rows: usize,
    sites: &'a SiteMap<'a>,
    /// The wedge of each item, unless the items are faces.
    holders: Option<&'a [u32]>,
    budget: u64,
}

impl BlockReader<'_> {
    fn read(&self, input: &mut ByteReader, digest: &mut Digest) -> Result<Attribute, Malformed> {
        let Self { template, sites, .. } = *self;
        let shape = (template.values.value_type(), template.width);
        let (values, layout) = match Form::of(template) {
            Form::Table => (self.in_line(input, digest, self.rows)?, Layout::Direct),
            Form::Values => (
                self.for_items(table::decode((input, digest), shape, sites)?.0, template.width),
                Layout::Direct,
            ),
            Form::SharedValues => self.shared(input, digest)?,
            Form::Labels => {
                let labels = self.for_items(table::decode((input, digest), (ValueType::U32, 1), sites)?.0, 1);
                let Values::U32(labels) = labels else {
                    unreachable!("a table has the type that was asked for")
                };
                let layout = self.layout(labels)?;
                (self.in_line(input, digest, self.rows)?, layout)
            }
        };
        Ok(template.with_data(values, layout))
    }

    fn in_line(&self, input: &mut ByteReader, digest: &mut Digest, rows: usize) -> Result<Values, Malformed> {
        match (self.template.values.value_type(), self.template.width) {
            (ValueType::Text, width) => {
                texts::decode((input, digest), rows * width, self.budget).map(Values::Text)
            }
            shape => Ok(table::decode((input, digest), shape, &SiteMap::new(Carrier::Line(rows)))?.0),
        }
    }

    /// The site of each item, unless the two are the same.
    fn item_sites(&self) -> Option<Cow<'_, [u32]>> {
        let (Carrier::Wedges(.., grouping), Some(holders)) = (self.sites.carrier, self.holders) else {
            return None;
        };
        Some(match self.template.domain {
            Domain::Corner => self.sites.of_corner()?.into(),
            _ => pick(&grouping.of_wedge, holders).into(),
        })
    }

    /// From the values of the sites to those of the items.
    fn for_items(&self, values: Values, width: usize) -> Values {
        let is_in_place = |sites: &[u32]| sites.len() == self.sites.len() && sites.is_sorted_by(|a, b| a < b);
        match self.item_sites() {
            Some(sites) if !is_in_place(&sites) => values.gather_rows(width, &sites),
            _ => values,
        }
    }

    fn shared(&self, input: &mut ByteReader, digest: &mut Digest) -> Result<(Values, Layout), Malformed> {
        let Self { template, sites, .. } = *self;
        let (mut values, cells) =
            table::decode((input, digest), (template.values.value_type(), template.width), sites)?;
        let of_holder = match sites.carrier {
            Carrier::Wedges(.., grouping) => Cow::from(&grouping.of_wedge),
            _ => (0..sites.len() as u32).collect(),
        };
        let rows = match sharing::decode((input, digest), (&of_holder, &cells, sites.len()))? {
            None => self.item_sites().unwrap_or(of_holder).into_owned(),
            Some(sharing) => {
                require(sharing.sites.len() <= self.rows, "an attribute uses more rows than its table has")?;
                values = values.gather_rows(template.width, &sharing.sites);
                self.holders.map(|holders| pick(&sharing.rows, holders)).unwrap_or(sharing.rows)
            }
        };
        let unused = self.rows.checked_sub(values.len() / template.width);
        values.append(self.in_line(
            input,
            digest,
            unused.ok_or(Malformed("an attribute uses more rows than its table has"))?,
        )?);
        Ok((values, Layout::Indexed(rows)))
    }

    fn layout(&self, mut labels: Vec<u32>) -> Result<Layout, Malformed> {
        if let Layout::Indexed(_) = self.template.layout {
            let highest = labels.iter().fold(0, |highest, &label| label.max(highest));
            require(highest as usize <= self.rows, "an item names a row that is not there")?;
            labels.iter_mut().for_each(|label| *label = label.wrapping_add(NONE));
            return Ok(Layout::Indexed(labels));
        }
        let total: u64 = labels.iter().map(|&length| u64::from(length)).sum();
        require(total == self.rows as u64, "lists do not add up to their rows")?;
        let mut end = 0;
        labels.iter_mut().for_each(|length| end += std::mem::replace(length, end));
        labels.push(end);
        Ok(Layout::List(labels))
    }
}
