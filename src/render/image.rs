//! A grid of colours, with text and PNG output.

use glam::Vec3;
use noto_sans_mono_bitmap::{FontWeight, RasterHeight, get_raster, get_raster_width};

use crate::error::{Error, Result};

const FONT: (FontWeight, RasterHeight) = (FontWeight::Regular, RasterHeight::Size20);
pub(super) const LETTER_WIDTH: usize = get_raster_width(FONT.0, FONT.1);
pub(super) const LINE_HEIGHT: usize = 24;
const PAPER: [u8; 3] = [255; 3];
const INK: [u8; 3] = [30, 33, 40];

pub(super) struct Image {
    pub width: usize,
    pub pixels: Vec<[u8; 3]>,
}

/// A colour as numbers from 0 to 255.
pub(super) fn to_vector(color: [u8; 3]) -> Vec3 {
    Vec3::from(color.map(f32::from))
}

pub(super) fn to_bytes(color: Vec3) -> [u8; 3] {
    (color + 0.5).to_array().map(|channel| channel as u8)
}

pub(super) fn blend(pixel: &mut [u8; 3], color: [u8; 3], opacity: f32) {
    *pixel = to_bytes(to_vector(*pixel).lerp(to_vector(color), opacity));
}

impl Image {
    pub fn blank(width: usize, height: usize) -> Self {
        Self { width, pixels: vec![PAPER; width * height] }
    }

    /// This square image at another size, each new pixel the mean of those that it covers.
    pub fn resized(&self, size: usize) -> Self {
        let covered = |at: usize| {
            let first = at * self.width / size;
            first..((at + 1) * self.width / size).max(first + 1)
        };
        let mean = |pixel: usize| {
            let (columns, rows) = (covered(pixel % size), covered(pixel / size));
            let count = (columns.len() * rows.len()) as f32;
            let samples = rows.flat_map(|row| &self.pixels[row * self.width..][columns.clone()]);
            to_bytes(samples.map(|&sample| to_vector(sample)).sum::<Vec3>() / count)
        };
        Self { width: size, pixels: (0..size * size).map(mean).collect() }
    }

    /// Copies the middle `height` rows of a square image.
    pub fn paste(&mut self, other: &Self, [left, top]: [usize; 2], height: usize) {
        let rows = other.pixels.chunks(other.width).skip((other.width - height) / 2).take(height);
        for (row, pixels) in rows.enumerate() {
            self.pixels[(top + row) * self.width + left..][..pixels.len()].copy_from_slice(pixels);
        }
    }

    pub fn fill(&mut self, [left, top]: [usize; 2], [width, height]: [usize; 2], color: [u8; 3]) {
        (top..top + height).for_each(|row| self.pixels[row * self.width + left..][..width].fill(color));
    }

    /// Writes one line, cut short with dots where it would exceed `room` pixels. A letter that the font
    /// lacks becomes a question mark.
    pub fn write(&mut self, text: &str, [left, top]: [usize; 2], room: usize) {
        let (mut letters, most): (Vec<char>, _) = (text.chars().collect(), room / LETTER_WIDTH);
        if letters.len() > most {
            letters.truncate(most);
            letters[most.saturating_sub(3)..].fill('.');
        }
        let glyph = |letter| get_raster(letter, FONT.0, FONT.1);
        for (place, glyph) in letters.into_iter().filter_map(|c| glyph(c).or(glyph('?'))).enumerate() {
            for (row, coverage) in glyph.rows().enumerate() {
                let pixels = &mut self.pixels[(top + row) * self.width + left + place * LETTER_WIDTH..];
                for (pixel, &coverage) in pixels.iter_mut().zip(coverage) {
                    blend(pixel, INK, f32::from(coverage) / 255.0);
                }
            }
        }
    }

    pub fn to_png(&self) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        let mut encoder =
            png::Encoder::new(&mut bytes, self.width as u32, (self.pixels.len() / self.width) as u32);
        encoder.set_color(png::ColorType::Rgb);
        encoder
            .write_header()
            .and_then(|mut writer| writer.write_image_data(self.pixels.as_flattened()).and(writer.finish()))
            .map_err(|error| Error::invalid(format!("cannot encode the picture: {error}")))?;
        Ok(bytes)
    }
}

pub(super) fn text_width(text: &str) -> usize {
    text.chars().count() * LETTER_WIDTH
}
