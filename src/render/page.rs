//! The layout of a picture, from the top: title, views with their captions, legend, scale.

use super::camera::Camera;
use super::image::{Image, LETTER_WIDTH, LINE_HEIGHT, text_width, to_bytes};
use super::raster::{Raster, Triangles};
use super::shade::{Material, Scale, heat, shade};
use super::{Mark, Panel, RenderOptions, marks};
use crate::parallel;

const MARGIN: usize = 16;
const SWATCH: usize = 16;
const MOST_COLUMNS: usize = 6;
const MOST_CAPTION_LINES: usize = 8;

pub(super) fn compose(panels: &[Panel<'_>], options: &RenderOptions) -> Image {
    let (size, scale) = (options.size, Scale::of(panels));
    // The views of one mesh form a block: a row or square if it is alone, and else a column.
    let across = match (panels.len(), options.views) {
        (1, 4) => 2,
        (1, views) => views,
        _ => 1,
    };
    let caption_lines = panels.iter().map(|panel| panel.caption.lines().count()).max().unwrap_or(0);
    let caption_lines = caption_lines.min(MOST_CAPTION_LINES);
    let cameras = Camera::around(panels, options.views);
    let height_of =
        |row: &[Camera]| row.iter().map(|camera| (camera.height * size as f64).ceil() as usize).max();
    let heights: Vec<usize> = cameras.chunks(across).filter_map(height_of).collect();
    let (block_width, views_height) = (across * size, heights.iter().sum::<usize>());
    let block_height = views_height + caption_lines * LINE_HEIGHT;
    let block_rows = panels.len().div_ceil(MOST_COLUMNS);
    let columns = panels.len().div_ceil(block_rows);
    let room = columns * block_width;

    let views_top = MARGIN + if options.title.is_empty() { 0 } else { LINE_HEIGHT };
    let legend_top = views_top + block_rows * block_height + MARGIN / 2;
    let legend = legend(panels, room);
    let scale_top = legend_top + legend.last().map_or(0, |(_, [_, top])| top + LINE_HEIGHT);
    let height = scale_top + if scale.is_some() { 3 * LINE_HEIGHT } else { 0 } + MARGIN / 2;
    let mut page = Image::blank(room + 2 * MARGIN, height);

    page.write(&options.title, [MARGIN, MARGIN], room);
    for (place, panel) in panels.iter().enumerate() {
        let (left, top) =
            (MARGIN + place % columns * block_width, views_top + place / columns * block_height);
        for (view, image) in draw_views(panel, &cameras, scale, size).iter().enumerate() {
            let above: usize = heights[..view / across].iter().sum();
            page.paste(image, [left + view % across * size, top + above], heights[view / across]);
        }
        for (row, line) in panel.caption.lines().take(caption_lines).enumerate() {
            let indent = block_width.saturating_sub(text_width(line)) / 2;
            page.write(line, [left + indent, top + views_height + row * LINE_HEIGHT], block_width);
        }
    }
    for (mark, [left, top]) in legend {
        let (left, top) = (MARGIN + left, legend_top + top);
        page.fill([left, top + 2], [SWATCH; 2], mark.color);
        page.write(&mark.label, [left + SWATCH + LETTER_WIDTH, top], room - SWATCH - LETTER_WIDTH);
    }
    if let Some(scale) = scale {
        draw_scale(&mut page, scale, &options.scale_label, scale_top, room);
    }
    page
}

fn draw_views(panel: &Panel<'_>, cameras: &[Camera], scale: Option<Scale>, size: usize) -> Vec<Image> {
    let (triangles, material, tints) =
        (Triangles::of(panel.mesh), Material::of(panel, scale), marks::tints(panel));
    parallel::map(cameras, |camera| {
        let raster = Raster::new(&triangles, camera, size);
        let mut image = shade(&raster, &triangles, &material, panel.wireframe, &tints);
        panel.marks.iter().rev().for_each(|mark| marks::draw(&mut image, &raster, &panel.mesh.faces, mark));
        image.resized(size)
    })
}

/// Each distinct entry of the legend with its offset, in columns of one width.
fn legend<'a>(panels: &'a [Panel<'_>], room: usize) -> Vec<(&'a Mark, [usize; 2])> {
    let mut entries: Vec<&Mark> = Vec::new();
    for mark in panels.iter().flat_map(|panel| &panel.marks).filter(|mark| !mark.label.is_empty()) {
        if !entries.iter().any(|entry| (&entry.label, entry.color) == (&mark.label, mark.color)) {
            entries.push(mark);
        }
    }
    let width =
        entries.iter().map(|mark| text_width(&mark.label)).max().unwrap_or(0) + SWATCH + 3 * LETTER_WIDTH;
    let columns = (room / width).max(1);
    let offset = |place: usize| [place % columns * (room / columns), place / columns * LINE_HEIGHT];
    entries.into_iter().enumerate().map(|(place, mark)| (mark, offset(place))).collect()
}

fn draw_scale(page: &mut Image, Scale { low, high }: Scale, label: &str, top: usize, room: usize) {
    let length = room.min(600);
    let left = MARGIN + (room - length) / 2;
    page.write(label, [MARGIN + room.saturating_sub(text_width(label)) / 2, top], room);
    for column in 0..length {
        let color = to_bytes(heat(column as f32 / (length - 1) as f32));
        page.fill([left + column, top + LINE_HEIGHT + 2], [1, SWATCH], color);
    }
    let shares: &[f64] = if length < 300 { &[0.0, 1.0] } else { &[0.0, 0.5, 1.0] };
    for share in shares {
        let text = three_digits(low * (1.0 - share) + high * share);
        let indent = (length.saturating_sub(text_width(&text)) as f64 * share) as usize;
        page.write(&text, [left + indent, top + 2 * LINE_HEIGHT], length - indent);
    }
}

fn three_digits(value: f64) -> String {
    let text = format!("{value:.2e}");
    match text.parse::<f64>() {
        Ok(rounded) if rounded == 0.0 || (1e-4..1e6).contains(&rounded.abs()) => rounded.to_string(),
        _ => text,
    }
}
