//! Progressive files: their levels, reading less of them, and what coarse levels carry.

use std::collections::HashMap;

use meshz::{
    Attribute, Codec, CompressOptions, DecompressOptions, Domain, ErrorKind, Layout, Level, LodDecoder, Mesh,
    Precision, Role, Values,
};

use crate::same_mesh::{canonical, compress, decompress, lossless};
use crate::shapes::{self, Random};
use crate::support::{Scratch, corpus, corpus_meshes, testdata};

const CODECS: [Codec; 2] = [Codec::Progressive, Codec::Cpm];

fn options(codec: Codec, chunk_triangles: usize) -> CompressOptions {
    let mut options = CompressOptions::default();
    (options.codec, options.chunk_triangles) = (Some(codec), Some(chunk_triangles));
    options
}

/// Every level, from a decoder that is fed `packet` bytes at a time.
fn levels(file: &[u8], packet: usize) -> Vec<Mesh> {
    let info = meshz::inspect(file).unwrap();
    let (mut decoder, mut meshes, mut fed) = (LodDecoder::new(&Default::default()), Vec::new(), 0);
    for bytes in file.chunks(packet) {
        decoder.feed(bytes);
        fed += bytes.len() as u64;
        while let Some(level) = decoder.next_lod().unwrap() {
            assert_eq!((level.lod, level.is_finest), (meshes.len(), meshes.len() + 1 == info.lods.len()));
            level.mesh.check().unwrap();
            meshes.push(level.mesh);
        }
        assert_eq!(meshes.len(), info.lods.iter().filter(|lod| lod.end_byte <= fed).count());
    }
    decoder.finish().unwrap();
    meshes
}

fn topology(mesh: &Mesh) -> impl PartialEq + std::fmt::Debug + use<> {
    let report = meshz::validate(mesh, &Default::default()).unwrap();
    assert!(report.genus.is_some() && report.oriented, "{report:?}");
    (report.genus, report.components.len(), report.boundary_loops)
}

fn row(attribute: &Attribute, item: usize) -> Vec<f64> {
    attribute.places(item).map(|at| attribute.values.number(at).unwrap()).collect()
}

#[test]
fn each_level_comes_as_soon_as_its_bytes_do() {
    let mesh = shapes::torus(60, 36);
    for (codec, chunk_triangles) in [(Codec::Progressive, 0), (Codec::Cpm, 0), (Codec::Progressive, 2200)] {
        let file = compress(&mesh, &options(codec, chunk_triangles));
        let (info, meshes) = (meshz::inspect(&file[..]).unwrap(), levels(&file, 1));
        assert!(meshes.len() >= 3 && meshes.is_sorted_by(|a, b| a.faces.len() < b.faces.len()));
        assert_eq!(meshes.last(), Some(&decompress(&file)));
        for (index, (lod, mesh)) in info.lods.iter().zip(&meshes).enumerate() {
            assert_eq!((lod.vertices, lod.triangles), (mesh.positions.len(), mesh.faces.len()));
            let from =
                |length: u64| meshz::decompress_lod(&file[..length as usize], index, &Default::default());
            assert_eq!(&from(lod.end_byte).unwrap(), mesh);
            assert_eq!(from(lod.end_byte - 1).unwrap_err().kind(), ErrorKind::Truncated);
        }
    }
}

#[test]
fn levels_keep_the_topology_across_chunks() {
    for seed in 0..60 {
        let mut random = Random::new(seed);
        let mesh = match seed % 3 {
            0 => shapes::torus(8 + random.below(12) as u32, 8),
            _ => shapes::manifold(&mut random, 150, seed as usize % 4, seed as usize % 5),
        };
        let file = compress(&mesh, &options(CODECS[seed as usize % 2], [0, 40, 120, 200][random.below(4)]));
        for level in levels(&file, 512) {
            assert_eq!(topology(&level), topology(&mesh), "seed {seed}");
        }
    }
}

#[test]
fn dirty_meshes_have_sound_coarse_levels_and_an_exact_finest() {
    for seed in 0..40 {
        let mut random = Random::new(seed);
        let mesh = shapes::joined(&[shapes::soup(&mut random, true), shapes::sheet(9, 9)]);
        let mut options = lossless();
        (options.codec, options.chunk_triangles) =
            (Some(CODECS[seed as usize % 2]), Some([0, 50][random.below(2)]));
        let meshes = levels(&compress(&mesh, &options), 99);
        assert_eq!(canonical(&meshes[meshes.len() - 1]), canonical(&mesh));
        for position in meshes[0].positions.iter() {
            let is_near = |other: [f64; 3]| (0..3).all(|axis| (other[axis] - position[axis]).abs() < 0.01);
            assert!(mesh.positions.iter().any(is_near), "seed {seed}");
        }
    }
}

/// A flat sheet whose colour follows its position. Its halves lie apart in the texture and have
/// different materials.
fn painted_sheet() -> Mesh {
    let mut mesh = shapes::fanned(&shapes::quads(33, 33, [false; 2], |u, v| [u, v, 0.0]));
    let colors =
        mesh.positions.iter().flat_map(|[x, y, _]| [x * 255.0, y * 255.0, 77.0]).map(|value| value as u8);
    let is_right = |face: &[u32]| face.iter().any(|&vertex| mesh.positions.get(vertex as usize)[0] > 0.51);
    let halves: Vec<u32> = mesh.faces.iter().map(|face| is_right(face).into()).collect();
    let corners = mesh.faces.indices().iter().enumerate().flat_map(|(corner, &vertex)| {
        let [x, y, _] = mesh.positions.get(vertex as usize);
        [(x * 0.1 + f64::from(halves[corner / 3]) * 0.8) as f32, y as f32]
    });
    mesh.attributes = vec![
        Attribute::new("color", Domain::Vertex, 3, colors.collect::<Vec<_>>()).with_role(Role::Color),
        Attribute::new("texcoord", Domain::Corner, 2, corners.collect::<Vec<_>>()).with_role(Role::TexCoord),
        Attribute::new("material", Domain::Face, 1, vec!["left".to_owned(), "right".to_owned()])
            .with_layout(Layout::Indexed(halves)),
    ];
    mesh
}

#[test]
fn coarse_levels_carry_colours_texture_coordinates_and_materials() {
    for (codec, chunk_triangles) in [(Codec::Progressive, 0), (Codec::Cpm, 0), (Codec::Progressive, 900)] {
        for mesh in levels(&compress(&painted_sheet(), &options(codec, chunk_triangles)), 999) {
            let [color, texcoord, material] =
                ["color", "texcoord", "material"].map(|name| mesh.attribute(name).unwrap());
            for (vertex, [x, y, _]) in mesh.positions.iter().enumerate() {
                let wanted = [x * 255.0, y * 255.0, 77.0];
                assert!(
                    row(color, vertex).iter().zip(wanted).all(|(value, wanted)| (value - wanted).abs() < 3.6)
                );
            }
            let Values::Text(names) = &material.values else { panic!("materials are names") };
            for (face, vertices) in mesh.faces.iter().enumerate() {
                let points: Vec<[f64; 3]> =
                    vertices.iter().map(|&vertex| mesh.positions.get(vertex as usize)).collect();
                let (is_left, is_right) =
                    (points.iter().any(|p| p[0] < 0.49), points.iter().any(|p| p[0] > 0.51));
                if is_left != is_right {
                    assert_eq!(names[material.places(face).start], if is_left { "left" } else { "right" });
                    for (corner, [x, y, _]) in mesh.faces.corners(face).zip(points) {
                        let (found, u) = (row(texcoord, corner), x * 0.1 + if is_left { 0.0 } else { 0.8 });
                        assert!((found[0] - u).abs() < 0.001 && (found[1] - y).abs() < 0.001);
                    }
                }
            }
        }
    }
}

#[test]
fn a_mesh_that_is_split_at_its_seams_keeps_texture_coordinates_on_vertices() {
    let sheet = painted_sheet();
    let (mut numbers, mut positions, mut texcoords) = (HashMap::new(), Vec::new(), Vec::new());
    let split = |(corner, &vertex): (usize, &u32)| {
        let texcoord = row(&sheet.attributes[1], corner);
        *numbers.entry((vertex, texcoord[0].to_bits())).or_insert_with(|| {
            positions.push(sheet.positions.get(vertex as usize));
            texcoords.extend(texcoord);
            positions.len() as u32 - 1
        })
    };
    let indices: Vec<u32> = sheet.faces.indices().iter().enumerate().map(split).collect();
    let mut mesh = Mesh::new(positions, indices.as_chunks::<3>().0.to_vec());
    mesh.attributes.push(Attribute::new("texcoord", Domain::Vertex, 2, texcoords).with_role(Role::TexCoord));
    for level in levels(&compress(&mesh, &options(Codec::Progressive, 0)), 999) {
        let texcoord = level.attribute("texcoord").unwrap();
        assert_eq!(texcoord.domain, Domain::Vertex);
        assert!(meshz::validate(&level, &Default::default()).unwrap().manifold);
        assert!(
            level
                .positions
                .iter()
                .enumerate()
                .all(|(vertex, [_, y, _])| (row(texcoord, vertex)[1] - y).abs() < 0.001)
        );
    }
}

#[test]
fn damage_stops_the_decoder_at_its_level() {
    let mut file = compress(&shapes::sphere(4), &options(Codec::Progressive, 0));
    let end = meshz::inspect(&file[..]).unwrap().lods[1].end_byte as usize;
    file[end] ^= 1;
    let mut decoder = LodDecoder::new(&Default::default());
    decoder.feed(&file);
    let mut next = || decoder.next_lod().map(|level| level.unwrap().lod).map_err(|error| error.kind());
    assert_eq!(
        [next(), next(), next(), next()],
        [Ok(0), Ok(1), Err(ErrorKind::Damaged), Err(ErrorKind::Damaged)]
    );
    assert!(decoder.finish().is_err());
    assert_eq!(meshz::decompress(&file, &Default::default()).unwrap_err().kind(), ErrorKind::Damaged);
}

#[test]
fn the_memory_limit_counts_only_the_level_asked_for() {
    let file = compress(&shapes::sphere(4), &options(Codec::Cpm, 0));
    let last = meshz::inspect(&file[..]).unwrap().lods.len() - 1;
    let mut options = DecompressOptions::default();
    options.memory_limit = 5000;
    let kind = |lod| meshz::decompress_lod(&file, lod, &options).err().map(|error| error.kind());
    assert_eq!(
        [0, last - 1, last, last + 1].map(kind),
        [None, Some(ErrorKind::Limit), Some(ErrorKind::Limit), Some(ErrorKind::Invalid)]
    );
}

#[test]
fn the_command_line_reads_one_level_or_what_is_there() {
    let scratch = Scratch::new();
    scratch.save("a.ply", &shapes::sphere(4));
    scratch.run("compress a.ply --codec progressive --base-vertices 20 --avoid-flips -o a.meshz").succeeds();
    let lods = scratch.run("inspect a.meshz --json").succeeds().json()["lods"].clone();
    assert_eq!(lods[0]["vertices"], 20);
    let (file, end) =
        (scratch.read("a.meshz"), |lod: usize| lods[lod]["end_byte"].as_u64().unwrap() as usize);

    scratch.run("decompress a.meshz --lod 1 -o one.ply").succeeds();
    assert_eq!(lods[1]["triangles"], scratch.load("one.ply").faces.len());
    let cut = &file[..end(2) - 1];
    for arguments in ["decompress - --partial", "decompress - --lod 2 --partial"] {
        assert_eq!(
            scratch.pipe(arguments, cut).succeeds().says("level of detail 1 of").stdout,
            scratch.read("one.ply")
        );
    }
    assert_eq!(scratch.pipe("decompress - --lod 1", cut).succeeds().stdout, scratch.read("one.ply"));
    assert_eq!(
        scratch.run("decompress a.meshz --partial -o -").succeeds().stdout,
        scratch.run("decompress a.meshz -o -").stdout
    );

    scratch.pipe("decompress -", cut).fails("cut short");
    scratch.pipe("decompress - --lod 2", cut).fails("cut short");
    scratch.pipe("decompress - --partial", &file[..end(0) - 1]).fails("before its first level");
    scratch.pipe("decompress - --partial", &file[..20]).fails("cut short");
    scratch.pipe("decompress - --partial", [&file[..], b"x"].concat()).fails("follow its end");
    scratch.run("decompress a.meshz --lod 40 -o -").fails("no level of detail 40");
}

#[test]
fn options_for_levels_need_a_codec_that_uses_them() {
    let scratch = Scratch::new();
    scratch.save("a.ply", &shapes::sphere(1));
    scratch.run("compress a.ply --base-vertices 9").fails("needs --codec progressive or cpm");
    scratch.run("compress a.ply --codec cpm --feature-volume 0.25").fails("needs --codec progressive");
    scratch.run("compress a.ply --codec progressive --feature-distance -1").fails("0 or more");
    assert_eq!(scratch.files(), ["a.ply"]);
}

/// The rates of Alliez and Desbrun's Table 1 and section 6, in bits a vertex.
#[test]
#[ignore = "needs MESHZ_CORPUS"]
fn the_papers_models_are_no_larger_than_in_the_papers() {
    let corpus = corpus();
    for (name, codec, bits, total, connectivity) in [
        ("scan/horse.off", Codec::Progressive, 12, 20.87, 4.61),
        ("scan/mannequin.off", Codec::Progressive, 10, 13.59, 3.58),
        ("cad/fandisk.obj", Codec::Progressive, 10, 17.39, 4.99),
        ("cad/fandisk.obj", Codec::Cpm, 10, 21.8, 21.8),
    ] {
        let loaded = meshz::read_file(corpus.join(name)).unwrap().mesh;
        let mut options = options(codec, 0);
        (options.precision, options.level) = (Precision::Bits(bits), Level::default());
        let info =
            meshz::inspect(&compress(&Mesh::new(loaded.positions, loaded.faces), &options)[..]).unwrap();
        let rate = |bytes: u64| 8.0 * bytes as f64 / info.vertices as f64;
        assert!(
            rate(info.bytes.total) <= total && rate(info.bytes.connectivity) <= connectivity,
            "{name}: {:?}",
            info.bytes
        );
        assert!(codec == Codec::Cpm || 1000 * info.lods[0].vertices < info.vertices);
    }
}

#[test]
fn a_chunk_that_cannot_be_coarsened_has_every_level() {
    let mesh = meshz::read_file(testdata("faults/obj-loose-colored-triangles.obj")).unwrap().mesh;
    let of_release_one = std::fs::read(testdata("faults/chunk-without-preview.meshz")).unwrap();
    for file in [compress(&mesh, &options(Codec::Cpm, 7)), of_release_one] {
        let levels = levels(&file, 100);
        assert!(levels.len() > 1 && levels.iter().all(|level| level.attributes[0].role == Role::Color));
    }
}

#[test]
#[ignore = "needs MESHZ_CORPUS"]
fn every_level_of_real_meshes_in_tiny_chunks_decodes() {
    let corpus = corpus();
    for name in corpus_meshes(&corpus) {
        let mesh = meshz::read_file(corpus.join(&name)).unwrap().mesh;
        if mesh.faces.len() < 20_000 || std::env::var_os("MESHZ_THOROUGH").is_some() {
            CODECS.iter().for_each(|&codec| drop(levels(&compress(&mesh, &options(codec, 50)), 1 << 16)));
        }
    }
}
