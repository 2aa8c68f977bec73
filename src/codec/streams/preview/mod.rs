//! Colours, texture coordinates and materials for the coarse levels.
//!
//! The exact attributes come with the last layer, since they are coded on the finest mesh. A coarse
//! level has other triangles, so it gets a preview: each vertex brings the few values that it has in the
//! finest mesh, rounded, and each triangle picks those of its three vertices that lie closest together.

mod build;
mod choices;

pub(crate) use build::PreviewBuilder;
pub(crate) use choices::{Choices, PreviewEncoder};

use crate::arithmetic::Extremes;
use crate::container::{FIRST_OPTIONAL, Record};
use crate::entropy::bytes::{ByteReader, PutBytes};
use crate::error::{Malformed, Result, require};
use crate::mesh::names::MATERIAL;
use crate::mesh::{Attribute, Domain, Layout, Mesh, Role, Values};

const RECORD: u8 = FIRST_OPTIONAL;
const MAX_TRACKS: usize = 4;
const MAX_WIDTH: usize = 4;
const MAX_NAMES: usize = 256;
/// Colours take 6 bits, and texture coordinates 10.
const COLOR_STEPS: f64 = 63.0;
const TEXTURE_STEPS: f64 = 1024.0;

/// A value in multiples of its track's step, or the number of a name. Unused places are zero.
type Cell = [i32; MAX_WIDTH];

/// The preview of one attribute.
struct Track {
    /// The attribute's place in the schema, and in the encoder's mesh.
    place: usize,
    source: usize,
    /// Like the attribute, with no values but its names, if it is text.
    template: Attribute,
    step: f64,
}

/// The attributes that coarse levels have.
#[derive(Default)]
pub(crate) struct Tracks(Vec<Track>);

fn can_preview(attribute: &Attribute) -> bool {
    let is_text = matches!(attribute.values, Values::Text(_));
    match attribute.layout {
        Layout::Direct => !is_text && attribute.width <= MAX_WIDTH,
        Layout::Indexed(_) => attribute.width <= if is_text { 1 } else { MAX_WIDTH },
        Layout::List(_) => false,
    }
}

impl Tracks {
    /// Chooses among the attributes of `mesh` that the `schema` has, in the same order.
    pub fn choose(mesh: &Mesh, schema: &[Attribute]) -> Self {
        let mut sources = mesh.attributes.iter().enumerate();
        let track = |(place, template): (usize, &Attribute)| {
            let key = |a: &Attribute| (a.name.clone(), a.domain, a.role);
            let (source, attribute) = sources.find(|(_, attribute)| key(attribute) == key(template))?;
            let numbers = (0..attribute.values.len())
                .filter_map(|at| attribute.values.number(at))
                .filter(|x| x.is_finite());
            let largest = || numbers.fold(0.0, |largest, x| x.abs().greater(largest));
            let mut template = template.clone();
            let step = match (attribute.role, &attribute.values) {
                (_, Values::Text(names)) if attribute.name == MATERIAL && names.len() <= MAX_NAMES => {
                    template.values = attribute.values.clone();
                    1.0
                }
                (_, Values::Text(_)) => return None,
                (Role::Color, _) => largest() / COLOR_STEPS,
                // A texture that repeats a few times needs no coarser step; coordinates in pixels do.
                (Role::TexCoord, _) => (largest() / 16.0).greater(1.0) / TEXTURE_STEPS,
                _ => return None,
            };
            can_preview(attribute).then_some(Track { place, source, template, step })
        };
        Self(schema.iter().enumerate().filter_map(track).take(MAX_TRACKS).collect())
    }

    /// The header's record, unless there is no track.
    pub fn record(&self) -> Option<(u8, Vec<u8>)> {
        let mut out = Vec::new();
        for Track { place, template, step, .. } in &self.0 {
            out.put_varint(*place as u64);
            if let Values::Text(names) = &template.values {
                out.put_varint(names.len() as u64);
                names.iter().for_each(|name| out.put_block(name.as_bytes()));
            } else {
                out.put_f64(*step);
            }
        }
        (!out.is_empty()).then_some((RECORD, out))
    }

    pub fn read(records: &[Record], schema: &[Attribute]) -> Result<Self> {
        let record = records.iter().find(|record| record.id == RECORD);
        record.map_or(Ok(Self(Vec::new())), |record| record.decode(|bytes| Self::from_record(bytes, schema)))
    }

    fn from_record(bytes: &[u8], schema: &[Attribute]) -> Result<Self, Malformed> {
        let (mut input, mut tracks) = (ByteReader::new(bytes), Vec::<Track>::new());
        while !input.rest().is_empty() {
            let place = input.count(schema.len())?;
            let is_next = tracks.len() < MAX_TRACKS && tracks.last().is_none_or(|last| last.place < place);
            let template = schema
                .get(place)
                .filter(|template| is_next && template.domain != Domain::Element && can_preview(template));
            let mut template =
                template.ok_or(Malformed("a preview names an attribute that cannot have one"))?.clone();
            let mut step = 1.0;
            if let Values::Text(names) = &mut template.values {
                for _ in 0..input.count(MAX_NAMES)? {
                    names.push(
                        String::from_utf8(input.block()?.to_vec())
                            .map_err(|_| Malformed("a name is not UTF-8"))?,
                    );
                }
            } else {
                step = input.f64()?;
                require(step.is_finite(), "a preview's step is not finite")?;
            }
            tracks.push(Track { place, source: place, template, step });
        }
        Ok(Self(tracks))
    }

    /// What each track has before the first vertex.
    pub(crate) fn no_choices(&self) -> Vec<Choices> {
        self.0.iter().map(|track| Choices::new(&track.template)).collect()
    }

    /// A bound on the memory that the previews of a level take.
    pub fn most_bytes(&self, vertices: u64, triangles: u64) -> u64 {
        self.0.len() as u64 * (48 * vertices + 12 * triangles)
    }
}
