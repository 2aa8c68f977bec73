//! Colours, which OFF spells as whole numbers up to 255 or as fractions, row by row.

use std::borrow::Cow;

use crate::error::Result;
use crate::io::cells::{Cells, cast, is_float};
use crate::io::collect::Ragged;
use crate::io::convert;
use crate::io::names;
use crate::io::report::Report;
use crate::io::text::Cursor;
use crate::mesh::{Attribute, Domain, Layout, Role, ValueType, Values};

/// The colours of the vertices or the faces, as they are read.
#[derive(Default)]
pub struct Colors {
    pub rows: Ragged<4>,
    /// For each row, whether it is spelled as bytes.
    are_bytes: Vec<bool>,
}

impl Colors {
    pub fn read(&mut self, item: usize, count: usize, cursor: &mut Cursor) -> Result<()> {
        let start = cursor.at;
        let count = self.rows.read_for(item, count, cursor)?;
        let has_point = cursor.bytes[start..cursor.at].iter().any(|&byte| byte == b'.' || byte > b'\\');
        let mut numbers = self.rows.reals.values.iter().rev().take(count);
        self.are_bytes.push(!has_point && numbers.all(|&x| f64::from(x as u8).to_bits() == x.to_bits()));
        Ok(())
    }

    pub fn append(&mut self, more: &Self) {
        self.rows.append(&more.rows, 0);
        self.are_bytes.extend(&more.are_bytes);
    }

    /// Bytes if all rows are. Otherwise fractions, followed by the scale of each row if they differ.
    pub fn finish(mut self, items: (Domain, usize)) -> Vec<Attribute> {
        let all_bytes = !self.are_bytes.contains(&false);
        let is_mixed = !all_bytes && self.are_bytes.contains(&true);
        let mut scale = 1;
        if is_mixed {
            let rows = self.rows.rows_mut().zip(&self.are_bytes).filter(|(_, is_bytes)| **is_bytes);
            let mut numbers: Vec<&mut f64> = rows.flat_map(|(row, _)| row).collect();
            // C prints the fractions of pure red as `1 0 0`, which alone do not make bytes.
            if numbers.iter().any(|number| **number > 1.0) {
                scale = u8::MAX;
                numbers.iter_mut().for_each(|number| **number /= 255.0);
            }
        }
        let filler = if all_bytes { 255.0 } else { 1.0 };
        let Some(mut colors) = self.rows.finish(names::COLOR, items, filler) else { return Vec::new() };
        if all_bytes {
            colors.values = cast(ValueType::U8, Cells::of(&colors.values).numbers());
        }
        let scales = is_mixed.then(|| {
            let scale_of = |item| match self.are_bytes.get(convert::row_of(&colors, item) as usize) {
                Some(true) => scale,
                _ => 0,
            };
            Attribute::new(names::COLOR_SCALE, items.0, 1, (0..items.1).map(scale_of).collect::<Vec<u8>>())
        });
        [colors.with_role(Role::Color)].into_iter().chain(scales).collect()
    }
}

/// Colours as bytes or fractions. Those from another format get an alpha on vertices, as Geomview requires.
pub fn spelled<'a>(report: &mut Report, mut colors: Cow<'a, Attribute>) -> Cow<'a, Attribute> {
    if report.is_conversion()
        && let Some(bytes) = convert::byte_colors(&colors)
    {
        colors = Cow::Owned(bytes);
    }
    if colors.values.value_type() == ValueType::U16 {
        colors = Cow::Owned(convert::fractional_colors(&colors).into_owned());
    }
    if report.is_conversion() && colors.domain == Domain::Vertex {
        let opaque = if is_float(colors.values.value_type()) { 1.0 } else { 255.0 };
        colors = convert::resized(report, colors, 4, opaque);
    }
    colors
}

/// The scale of each of the `count` items of `colors`, if those are floats. See [`names::COLOR_SCALE`].
pub fn scales(report: &Report, colors: &Attribute, count: usize) -> Option<Vec<u8>> {
    let cells = Cells::of(&colors.values);
    if colors.role != Role::Color || !is_float(cells.kind) {
        return None;
    }
    let noted = report.mesh.attributes.iter().find_map(|attribute| match &attribute.values {
        Values::U8(scales) if attribute.name == names::COLOR_SCALE && attribute.domain == colors.domain => {
            (attribute.layout == Layout::Direct).then_some(&scales[..])
        }
        _ => None,
    });
    let scale_of = |item: usize| {
        let mut numbers = colors.places(item).map(|at| cells.number(at));
        let is_whole = |x: f64| (x - x.round()).abs() < 1e-4;
        match noted.and_then(|scales| scales.get(item)) {
            // The colours may have changed since they were read.
            Some(&scale) if numbers.clone().all(|x| is_whole(x * f64::from(scale))) => scale,
            Some(_) => 0,
            // Fractions do not exceed 1, so these are bytes that are held as floats.
            None => u8::from(numbers.clone().all(|x| x.fract() == 0.0) && numbers.any(|x| x > 1.0)),
        }
    };
    Some((0..count).map(scale_of).collect())
}
