//! Casts positions and attributes to the types and widths that a GPU takes.

use crate::arithmetic::Extremes;
use crate::error::{Error, ErrorKind, Result};
use crate::mesh::{Attribute, Bounds, Layout, Positions, Role, ValueType, Values};

/// From here on, the steps of an `f32` are wider than a thousandth: a millimetre, in a survey.
const FAR: f64 = 16384.0;
/// A model that lies this many of its own sizes from the origin has only 16 of an `f32`'s 24 bits left.
const SIZES_AWAY: f64 = 256.0;

/// What to take off doubles within `bounds` before they become singles.
pub(crate) fn offset_for(bounds: Bounds) -> [f64; 3] {
    let centre = [0, 1, 2].map(|axis| bounds.min[axis] / 2.0 + bounds.max[axis] / 2.0);
    let (distance, size) = (centre.iter().fold(0.0, |far, x| x.abs().greater(far)), bounds.longest_side());
    let is_far = distance > size && (distance >= FAR || (size > 0.0 && distance > SIZES_AWAY * size));
    if is_far { centre } else { [0.0; 3] }
}

/// The positions as `f32`, and what has been taken off them to keep their precision.
pub(super) fn single_positions(positions: Positions) -> (Vec<[f32; 3]>, [f64; 3]) {
    if let Positions::F32(points) = positions {
        return (points, [0.0; 3]);
    }
    let offset = offset_for(positions.bounds());
    let single =
        |[x, y, z]: [f64; 3]| [(x - offset[0]) as f32, (y - offset[1]) as f32, (z - offset[2]) as f32];
    (positions.iter().map(single).collect(), offset)
}

/// `attribute` with a table that a GPU takes, if it can have one. What is lost is added to `left_out`.
pub(super) fn drawable(mut attribute: Attribute, left_out: &mut Vec<String>) -> Option<Attribute> {
    let values = std::mem::replace(&mut attribute.values, Values::U8(Vec::new()));
    let described = || format!("the {} attribute {:?}", attribute.domain.name(), attribute.name);
    let Some(mut values) = narrowed(values).filter(|_| !matches!(attribute.layout, Layout::List(_))) else {
        left_out.push(described());
        return None;
    };
    match (attribute.role, &values) {
        (Role::Color, _) => values = plain_colors(values),
        (Role::TexCoord, Values::F32(list)) if attribute.width != 2 => {
            let rows = list.chunks_exact(attribute.width);
            if rows.clone().any(|row| row.iter().skip(2).any(|&extra| extra != 0.0)) {
                left_out.push(format!("all but the first 2 components of {}", described()));
            }
            values = Values::F32(rows.flat_map(|row| [row[0], row.get(1).map_or(0.0, |&v| v)]).collect());
            attribute.width = 2;
        }
        _ => {}
    }
    Some(Attribute { values, ..attribute })
}

/// The values in at most 32 bits; none for text, or for integers that need more.
fn narrowed(values: Values) -> Option<Values> {
    fn each<A, B: TryFrom<A>>(list: Vec<A>) -> Option<Vec<B>> {
        list.into_iter().map(|value| value.try_into().ok()).collect()
    }
    match values {
        Values::F64(list) => Some(Values::F32(list.iter().map(|&value| value as f32).collect())),
        Values::I64(list) => each(list).map(Values::I32),
        Values::U64(list) => each(list).map(Values::U32),
        Values::Text(_) => None,
        values => Some(values),
    }
}

/// Colours whose type tells their scale. Files also spell bytes as wider integers, or as whole floats.
fn plain_colors(values: Values) -> Values {
    let numbers = (0..values.len()).filter_map(|at| values.number(at));
    let is_byte = |number: f64| f64::from(number as u8) == number;
    match &values {
        Values::U8(_) | Values::U16(_) => values,
        Values::F32(list) if !list.iter().fold(false, |is_bright, &number| is_bright | (number > 1.0)) => {
            values
        }
        _ if numbers.clone().all(is_byte) => Values::U8(numbers.map(|number| number as u8).collect()),
        Values::F32(_) => values,
        _ => Values::F32(numbers.map(|number| (number / 255.0) as f32).collect()),
    }
}

/// The value of white in colours that [`drawable`] gave.
pub(crate) fn full_brightness(kind: ValueType) -> f64 {
    match kind {
        ValueType::U8 => 255.0,
        ValueType::U16 => 65535.0,
        _ => 1.0,
    }
}

/// The bytes in a row of an attribute that [`drawable`] gave.
pub(super) fn row_size(attribute: &Attribute) -> usize {
    attribute.width.saturating_mul(match attribute.values.value_type() {
        ValueType::I8 | ValueType::U8 => 1,
        ValueType::I16 | ValueType::U16 => 2,
        _ => 4,
    })
}

/// Makes room for more rows. A wide row that many vertices share can ask for any amount.
pub(super) fn reserve<T>(table: &mut Vec<T>, rows: usize, width: usize) -> Result<()> {
    table
        .try_reserve_exact(rows.saturating_mul(width))
        .map_err(|_| Error::new(ErrorKind::Limit, "the vertex buffers do not fit into memory"))
}
