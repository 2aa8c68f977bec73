//! The encoder's bytes and the decoder's mesh, pinned by their hashes in `testdata/pins.tsv`.
//!
//! `.ci/run` repeats this in four builds, so the meshes are made without a sine or any other call of libm.
//! After a deliberate change of the encoder: `MESHZ_UPDATE_PINS=1 cargo test --test suite pins`.

use meshz::{
    Attribute, Codec, CompressOptions, Distance, Domain, Faces, Layout, Level, Mesh, Precision, Role,
};

use crate::dump::dump;
use crate::shapes::{self, Random};
use crate::testdata::testdata;

/// FNV-1a.
pub fn hash(bytes: &[u8]) -> String {
    let step = |hash: u64, &byte: &u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01B3);
    format!("{:016x}", bytes.iter().fold(0xCBF2_9CE4_8422_2325, step))
}

/// A lumpy, rough ball, like a scan.
pub fn potato(splits: u32, seed: u64) -> Mesh {
    let (ball, mut random) = (shapes::sphere(splits), Random::new(seed));
    let lumpy = |[x, y, z]: [f64; 3]| {
        let noise = random.point().map(|part| f64::from(part) / f64::from(4 << splits));
        [1.4 * x + 0.3 * y * z + noise[0], y + 0.4 * x * x + noise[1], 0.8 * z + 0.2 * x * y + noise[2]]
    };
    let points: Vec<_> = ball.positions.iter().map(lumpy).map(|point| point.map(|x| x as f32)).collect();
    Mesh::new(points, ball.faces)
}

/// One part as it is, mirrored, and turned in four ways, with normals, colours and texture coordinates.
fn assembly() -> Mesh {
    const TURNS: [[[f32; 3]; 3]; 6] = [
        [[1., 0., 0.], [0., 1., 0.], [0., 0., 1.]],
        [[-1., 0., 0.], [0., 1., 0.], [0., 0., 1.]],
        [[0.36, 0.48, -0.8], [-0.8, 0.6, 0.], [0.48, 0.64, 0.6]],
        [[0.6, 0.8, 0.], [0.8, -0.6, 0.], [0., 0., -1.]],
        [[-0.6, 0.8, 0.], [0.8, 0.6, 0.], [0., 0., -1.]],
        [[-0.8, -0.6, 0.], [0.6, -0.8, 0.], [0., 0., 1.]],
    ];
    let part = potato(3, 2);
    let (mut points, mut normals, mut faces) = (Vec::new(), Vec::new(), Faces::new());
    for (copy, turn) in TURNS.iter().enumerate() {
        let first = points.len() as u32;
        for [x, y, z] in part.positions.iter().map(|point| point.map(|x| x as f32)) {
            let [x, y, z] = turn.map(|row| row[0] * x + row[1] * y + row[2] * z);
            normals.extend([x, y, z].map(|part| part / (x * x + y * y + z * z).sqrt()));
            points.push([x + 4.0 * copy as f32, y, z]);
        }
        let order = if copy == 1 { [0, 2, 1] } else { [0, 1, 2] };
        part.faces.iter().for_each(|face| faces.push(&order.map(|corner| first + face[corner])));
    }
    let colors: Vec<u8> = normals.iter().map(|part| (127.0 * part + 128.0) as u8).collect();
    // A chart for each half of each copy, so that there are seams.
    let chart = |(corner, &vertex): (usize, &u32)| 2 * vertex + (corner / 768 % 2) as u32;
    let rows = faces.indices().iter().enumerate().map(chart).collect();
    let uvs: Vec<f32> = points.iter().flat_map(|[x, y, z]| [x / 24.0, y / 4.0, z / 4.0, x / 24.0]).collect();
    let mut mesh = Mesh::new(points, faces);
    mesh.attributes = vec![
        Attribute::new("normal", Domain::Vertex, 3, normals).with_role(Role::Normal),
        Attribute::new("color", Domain::Vertex, 3, colors).with_role(Role::Color),
        Attribute::new("uv", Domain::Corner, 2, uvs)
            .with_role(Role::TexCoord)
            .with_layout(Layout::Indexed(rows)),
    ];
    mesh
}

/// Quads in doubles with tangles, unused vertices, zeros of both signs and numbers that are not finite.
fn wreck() -> Mesh {
    let mut random = Random::new(3);
    let sheet = shapes::quads(24, 20, [false; 2], |u, v| [u, v + 0.3 * u * u, u * v * v]);
    let (mut points, mut faces): (Vec<_>, _) = (sheet.positions.iter().collect(), sheet.faces);
    points.extend((0..200).map(|_| random.point().map(f64::from)));
    for odd in [-0.0, 0.0, f64::NAN, -f64::NAN, f64::INFINITY, 1e-310].repeat(4) {
        points[random.below(680)][random.below(3)] = odd;
    }
    for _ in 0..60 {
        let start = random.below(450) as u32;
        faces.push(&[start, start + 1, random.below(500) as u32]);
    }
    let normals: Vec<f32> = points.iter().flat_map(|point| point.map(|x| x as f32)).collect();
    let mut mesh = Mesh::new(points, faces);
    mesh.attributes = vec![
        Attribute::new("normal", Domain::Vertex, 3, normals.clone()).with_role(Role::Normal),
        Attribute::new("stress", Domain::Vertex, 3, normals),
    ];
    mesh
}

/// A name, a mesh's place in [`meshes`], and the options.
type Case = (String, usize, CompressOptions);

fn meshes() -> [(&'static str, Mesh); 4] {
    [("potato", potato(4, 1)), ("large", potato(5, 1)), ("assembly", assembly()), ("wreck", wreck())]
}

fn cases() -> Vec<Case> {
    let mut cases = Vec::new();
    for &level in Level::ALL {
        let mut add = |mesh: usize, codec: Option<Codec>, variant: &str| {
            let mut options = CompressOptions::default();
            (options.level, options.codec) = (level, codec);
            match variant {
                "lossless" => options.precision = Precision::Lossless,
                "20-bits" => options.precision = Precision::Bits(20),
                "error" => options.precision = Precision::Error(Distance::Share(1e-5)),
                "in-order" => (options.keep_order, options.chunk_triangles) = (true, Some(700)),
                "features" => {
                    let levels = &mut options.progressive;
                    (levels.feature_volume, levels.feature_distance) = (Some(0.25), Some(0.25));
                    levels.avoid_flips = true;
                }
                _ => {}
            }
            let name = format!("{}.{}.{variant}", codec.map_or("default", Codec::name), level.name());
            cases.push((name, mesh, options));
        };
        Codec::ALL.iter().for_each(|&codec| add(0, Some(codec), "20-bits"));
        add(0, Some(Codec::Progressive), "features");
        for codec in [Codec::Progressive, Codec::Cpm] {
            add(1, Some(codec), "lossless");
            add(2, Some(codec), "in-order");
        }
        for variant in ["auto", "lossless"] {
            add(2, None, variant);
            add(3, None, variant);
        }
        add(3, None, "in-order");
        add(3, Some(Codec::Progressive), "error");
    }
    cases
}

#[test]
fn every_codec_and_level_gives_the_pinned_bytes_and_mesh() {
    let (meshes, mut table) = (meshes(), String::from("case\tfile\tmesh\n"));
    for (name, mesh, options) in cases() {
        let (mesh_name, mesh) = &meshes[mesh];
        let file = meshz::compress(mesh, &options).unwrap().bytes;
        let back =
            meshz::decompress(&file, &Default::default()).unwrap_or_else(|error| panic!("{name}: {error}"));
        table += &format!("{mesh_name}.{name}\t{}\t{}\n", hash(&file), hash(dump(&back).as_bytes()));
    }
    let path = testdata("pins.tsv");
    if std::env::var_os("MESHZ_UPDATE_PINS").is_some() {
        std::fs::write(&path, &table).unwrap();
    }
    let pinned = std::fs::read_to_string(path).unwrap();
    let changed: Vec<_> = table.lines().filter(|&row| !pinned.lines().any(|pin| pin == row)).collect();
    assert!(
        table == pinned,
        "{} cases differ from their pins; if that is meant, set MESHZ_UPDATE_PINS=1:\n{}",
        changed.len(),
        changed.join("\n")
    );
}
