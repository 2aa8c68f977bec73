//! Draws the figures of `docs/progressive.md`: `cargo run --release --example lod_figures FOLDER [MESH]`.

use std::error::Error;
use std::f64::consts::TAU;
use std::fmt::Write;
use std::path::PathBuf;

use glam::DVec3;
use meshz::{Attribute, Codec, CompressOptions, Domain, Mesh, Panel, Precision, RenderOptions, Role};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// The error of each level against the bytes that it needs.
struct Curve {
    label: String,
    color: &'static str,
    points: Vec<[f64; 2]>,
}

/// A coloured, lumpy tube around a trefoil. Its vertices are shaken and its diagonals drawn at random,
/// so that it is as irregular as a scan.
fn lumpy_knot() -> Mesh {
    const AROUND: u32 = 56;
    const ALONG: u32 = 700;
    let mut state = 1u64;
    let mut random = || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 40) as f64 / f64::from(1 << 24)
    };
    let centre = |t: f64| {
        let radius = 2.0 + (3.0 * t).cos();
        DVec3::new(radius * (2.0 * t).cos(), radius * (2.0 * t).sin(), 1.2 * (3.0 * t).sin())
    };
    let (mut points, mut colors, mut triangles) = (Vec::new(), Vec::new(), Vec::new());
    for (row, column) in (0..ALONG).flat_map(|row| (0..AROUND).map(move |column| (row, column))) {
        let t = TAU * (f64::from(row) + 0.4 * random()) / f64::from(ALONG);
        let angle = TAU * (f64::from(column) + 0.4 * random()) / f64::from(AROUND);
        let tangent = (centre(t + 1e-4) - centre(t - 1e-4)).normalize();
        let side = DVec3::Z.cross(tangent).normalize();
        let ridge = (3.0 * angle + 21.0 * t).sin();
        let radius = 0.5 + 0.1 * (7.0 * t).sin() + 0.05 * ridge;
        let point = centre(t) + radius * (angle.cos() * side + angle.sin() * tangent.cross(side));
        points.push(point.as_vec3().to_array());
        colors.extend([0.0, 2.1, 4.2].map(|phase| (160.0 + 60.0 * (t + phase).sin() + 25.0 * ridge) as u8));
        let at = |(right, up): (u32, u32)| (row + up) % ALONG * AROUND + (column + right) % AROUND;
        let [a, b, c, d] = [(0, 0), (1, 0), (1, 1), (0, 1)].map(at);
        triangles.extend(if random() < 0.85 { [[a, b, c], [a, c, d]] } else { [[a, b, d], [b, c, d]] });
    }
    let mut mesh = Mesh::new(points, triangles);
    mesh.attributes.push(Attribute::new("color", Domain::Vertex, 3, colors).with_role(Role::Color));
    mesh
}

fn options(codec: Option<Codec>) -> CompressOptions {
    let mut options = CompressOptions::default();
    (options.codec, options.precision) = (codec, Precision::Bits(14));
    options
}

/// Each level of a file, with the bytes that it needs.
fn levels(mesh: &Mesh, options: &CompressOptions) -> Result<Vec<(Mesh, u64)>> {
    let file = meshz::compress(mesh, options)?.bytes;
    let mut decoder = meshz::LodDecoder::new(&Default::default());
    decoder.feed(&file);
    let mut levels = Vec::new();
    for lod in meshz::inspect(&file[..])?.lods {
        levels.push((decoder.next_lod()?.ok_or("a level is missing")?.mesh, lod.end_byte));
    }
    Ok(levels)
}

/// Five levels side by side.
fn strip(mesh: &Mesh, codec: Codec) -> Result<Vec<u8>> {
    let levels = levels(mesh, &options(Some(codec)))?;
    let last = levels.len() - 1;
    let mut shown = vec![1, 2, 3, (last + 3) / 2, last];
    shown.retain(|&lod| lod <= last);
    shown.sort_unstable();
    shown.dedup();
    let panel = |lod: usize| {
        let (mesh, bytes) = &levels[lod];
        let mut panel = Panel::new(mesh);
        let triangles = mesh.faces.triangle_count();
        panel.caption = format!("level {lod}: {bytes} bytes\n{triangles} triangles");
        panel.wireframe = triangles < 3000;
        panel
    };
    let mut picture = RenderOptions::default();
    (picture.title, picture.views, picture.size) = (format!("--codec {}", codec.name()), 1, 260);
    Ok(meshz::render(&shown.into_iter().map(panel).collect::<Vec<_>>(), &picture)?)
}

fn curve(mesh: &Mesh, label: &str, color: &'static str, options: &CompressOptions) -> Result<Curve> {
    let mut points = Vec::new();
    for (level, bytes) in levels(mesh, options)? {
        let comparison = meshz::compare(mesh, &level)?;
        let error = comparison.rms / comparison.diagonal;
        println!("{label}\t{}\t{bytes}\t{error:.3e}", level.faces.triangle_count());
        points.push([bytes as f64, error.max(1e-7)]);
    }
    Ok(Curve { label: label.into(), color, points })
}

/// An SVG with both axes logarithmic.
fn plot(curves: &[Curve]) -> Result<String> {
    const FRAME: [[f64; 2]; 2] = [[80.0, 700.0], [380.0, 20.0]];
    let decades = [0, 1].map(|axis| {
        let logs = || curves.iter().flat_map(|curve| &curve.points).map(|point| point[axis].log10());
        [logs().fold(f64::MAX, f64::min).floor(), logs().fold(f64::MIN, f64::max).floor() + 1.0]
    });
    let place = |axis: usize, log: f64| {
        let ([low, high], [from, to]) = (decades[axis], FRAME[axis]);
        (from + (to - from) * (log - low) / (high - low)).round()
    };
    let mut svg = String::from(
        "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 740 430' font-family='sans-serif' font-size='13'>\n\
         <rect width='740' height='430' fill='white'/>\n\
         <text x='390' y='422' text-anchor='middle'>bytes received</text>\n\
         <text transform='translate(20 200) rotate(-90)' text-anchor='middle'>RMS distance / diagonal</text>\n",
    );
    for decade in decades[0][0] as i32..=decades[0][1] as i32 {
        let (x, bytes) = (place(0, decade.into()), 10f64.powi(decade));
        writeln!(svg, "<path d='M{x} 20V380' stroke='#ddd'/>")?;
        writeln!(svg, "<text x='{x}' y='398' text-anchor='middle'>{bytes}</text>")?;
    }
    for decade in decades[1][0] as i32..=decades[1][1] as i32 {
        let y = place(1, decade.into());
        writeln!(svg, "<path d='M80 {y}H700' stroke='#ddd'/>")?;
        writeln!(svg, "<text x='74' y='{}' text-anchor='end'>1e{decade}</text>", y + 4.0)?;
    }
    for (y, Curve { label, color, points }) in (44..).step_by(20).zip(curves) {
        let places = points.iter().map(|point| [0, 1].map(|axis| place(axis, point[axis].log10())));
        let line: Vec<String> = places.clone().map(|[x, y]| format!("{x},{y}")).collect();
        writeln!(
            svg,
            "<polyline points='{}' fill='none' stroke='{color}' stroke-width='2'/>",
            line.join(" ")
        )?;
        for [x, y] in places.chain([[400.0, f64::from(y - 4)]]) {
            writeln!(svg, "<circle cx='{x}' cy='{y}' r='3.5' fill='{color}'/>")?;
        }
        writeln!(svg, "<text x='410' y='{y}'>{label}</text>")?;
    }
    Ok(svg + "</svg>\n")
}

fn main() -> Result<()> {
    let mut arguments = std::env::args_os().skip(1).map(PathBuf::from);
    let folder = arguments.next().ok_or("usage: lod_figures FOLDER [MESH]")?;
    let mesh = match arguments.next() {
        Some(path) => meshz::read(&std::fs::read(path)?)?.mesh,
        None => lumpy_knot(),
    };
    for codec in [Codec::Progressive, Codec::Cpm] {
        std::fs::write(folder.join(format!("levels-{}.png", codec.name())), strip(&mesh, codec)?)?;
    }

    let plain = Mesh::new(mesh.positions, mesh.faces);
    let mut careful = options(Some(Codec::Progressive));
    (careful.progressive.feature_volume, careful.progressive.avoid_flips) = (Some(0.25), true);
    let curves = [
        curve(&plain, "progressive", "#0072b2", &options(Some(Codec::Progressive)))?,
        curve(&plain, "progressive, volume 0.25, no flips", "#009e73", &careful)?,
        curve(&plain, "cpm", "#d55e00", &options(Some(Codec::Cpm)))?,
        curve(&plain, "one level, default codec", "#000000", &options(None))?,
    ];
    Ok(std::fs::write(folder.join("levels-error.svg"), plot(&curves)?)?)
}
