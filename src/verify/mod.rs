//! Proves that a `.meshz` holds a mesh.
//!
//! It knows only the decoded mesh and the precision that the header states, and shares no code with the encoder.
//! Vertices and faces may come back in any order and a little moved, so each of the original's looks for all that
//! could be it (`pair`), and then they are shared out one to one (`matching`).

mod channel;
mod explain;
mod matching;
mod pair;
mod points;
mod scene;
mod stated;

use crate::bundle::{Bundle, is_bundle};
use crate::codec::{AttributeInfo, Info, decompress, inspect};
use crate::error::Result;
use crate::mesh::{Attribute, Mesh, Positions, Role, ValueType};
use crate::options::{CompressOptions, DecompressOptions, Distance};
use channel::{Channel, Tolerance};
use pair::Pair;
pub use scene::verify_scene;

/// What [`verify`] finds.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Verdict {
    /// The first difference, in one line; none if everything is there. Vertices and faces count from 0.
    pub difference: Option<String>,
    /// The file promises the original order, but has another.
    pub is_reordered: bool,
}

/// Decodes `file`, and checks that it holds every vertex, face, attribute, element and comment of `original`
/// and nothing else: exactly, or within the precision that it states, in whatever order. Of a bundle, the mesh is checked.
///
/// ```
/// let mut mesh = meshz::read(b"v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n")?.mesh;
/// let file = meshz::compress(&mesh, &Default::default())?.bytes;
/// assert_eq!(meshz::verify(&mesh, &file, &Default::default())?.difference, None);
///
/// mesh.faces.indices_mut().reverse();
/// assert!(meshz::verify(&mesh, &file, &Default::default())?.difference.unwrap().contains("flipped"));
/// # Ok::<(), meshz::Error>(())
/// ```
///
/// # Errors
/// Those of [`Mesh::check`] and [`decompress`].
pub fn verify(original: &Mesh, file: &[u8], options: &DecompressOptions) -> Result<Verdict> {
    original.check()?;
    let file = if is_bundle(file) { Bundle::open(file)?.mesh()? } else { file };
    let (info, decoded) = (inspect(file)?, decompress(file, options)?);
    // With `Precision::Error`, the decimals of a text may have been compressed, and not their singles.
    let widened = matches!((&original.positions, &decoded.positions), (Positions::F32(_), Positions::F64(_)))
        .then(|| {
            let mut widened = original.clone();
            widened.keep_decimals_within(Distance::Units(0.0));
            widened
        });
    let original = widened.as_ref().unwrap_or(original);
    let channels = match channels(original, &decoded, &info) {
        Ok(channels) => channels,
        Err(difference) => return Ok(Verdict { difference: Some(difference), is_reordered: false }),
    };
    // Rounding to the type of the file may add a hundredth of a step.
    let distance = info.max_error * (1.0 + 1e-6);
    let reach = info.step.map_or(0.0, |step| distance.min(0.5101 * step));
    let pair = Pair { meshes: [original, &decoded], reach, distance };
    let is_reordered = (info.keeps_order || original.order_matters) && !pair.is_in_order(&channels);
    let mut difference =
        explain::first_difference(&pair, &channels).or_else(|| explain::metadata(pair.meshes));
    if is_reordered && original.order_matters {
        difference.get_or_insert("the order has changed, and data of unknown meaning may refer to it".into());
    }
    Ok(Verdict { is_reordered: is_reordered && difference.is_none(), difference })
}

/// Each attribute beside its counterpart, or which has none.
fn channels<'a>(original: &'a Mesh, decoded: &'a Mesh, info: &Info) -> Result<Vec<Channel<'a>>, String> {
    let mut left: Vec<_> = decoded.attributes.iter().enumerate().collect();
    let mut channels = Vec::new();
    for own in &original.attributes {
        match left.iter().position(|(_, other)| (&other.name, other.domain) == (&own.name, own.domain)) {
            Some(at) => {
                let (number, other) = left.remove(at);
                channels.push(Channel::new(own, other, tolerance(own, info.attributes.get(number), info))?);
            }
            // These follow from the positions, and a file that lists them has them.
            None if matches!(own.role, Role::FacetNormal | Role::PositionDetail) => {}
            None => return Err(format!("{} is missing", channel::describe(own))),
        }
    }
    match left.first() {
        Some((_, other)) => Err(format!("the original lacks {}", channel::describe(other))),
        None => Ok(channels),
    }
}

fn tolerance(attribute: &Attribute, stated: Option<&AttributeInfo>, info: &Info) -> Tolerance {
    let is_direction = matches!(attribute.role, Role::Normal | Role::Tangent) && attribute.width >= 3;
    let defaults = CompressOptions::default();
    let bits = stated.and_then(|stated| stated.bits).unwrap_or(defaults.normal_bits);
    let error = match stated.and_then(|stated| stated.max_error) {
        _ if !matches!(attribute.values.value_type(), ValueType::F32 | ValueType::F64) => 0.0,
        Some(error) => error,
        // Release 1.0 states nothing of attributes, so they are held to its defaults if it rounded positions.
        None if info.step.is_none() => 0.0,
        None if is_direction => 0.2f64.to_radians(),
        None if attribute.role == Role::TexCoord => {
            0.5 * channel::longest_side(attribute).min(4.0) / f64::from((1 << defaults.uv_bits) - 1)
        }
        None => 0.0,
    };
    match error {
        0.0 => Tolerance::Exact,
        _ if is_direction => Tolerance::Direction { turn: error, stretch: 0.5f64.powi(bits as i32 + 1) },
        _ => Tolerance::Within(error),
    }
}
