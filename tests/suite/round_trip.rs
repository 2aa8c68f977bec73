//! Seeded round trips through every codec and level, on meshes with every kind of dirt and data.

use meshz::{
    Attribute, Codec, CompressOptions, Domain, Element, Layout, Level, Mesh, Metadata, Pieces, Precision,
    Role, Values,
};

use crate::same_mesh::{canonical, compress, decompress, lossless};
use crate::shapes::{self, Random};
use crate::support;

/// Each codec and each level at least once, and every pair over many seeds.
pub fn any_coder(seed: u64, options: CompressOptions) -> CompressOptions {
    let mut options = options;
    options.codec = Some(Codec::ALL[seed as usize % Codec::ALL.len()]);
    options.level = Level::ALL[seed as usize / Codec::ALL.len() % Level::ALL.len()];
    options
}

fn any_attribute(random: &mut Random, domain: Domain, items: usize) -> Attribute {
    let (layout, rows) = match random.below(3) {
        0 => (Layout::Direct, items),
        1 => {
            let rows = random.below(items + 3);
            let row = |_| {
                Some(random.below(rows + 1) as u32).filter(|&row| row < rows as u32).unwrap_or(Layout::NO_ROW)
            };
            (Layout::Indexed((0..items).map(row).collect()), rows)
        }
        _ => {
            let mut starts = vec![0];
            (0..items).for_each(|item| starts.push(starts[item] + random.below(3) as u32));
            let rows = starts[items] as usize;
            (Layout::List(starts), rows)
        }
    };
    let width = 1 + random.below(3);
    let values = 0..rows * width;
    let values = match random.below(4) {
        0 => Values::Text(values.map(|_| format!("part {}", random.below(5))).collect()),
        1 => Values::I16(values.map(|_| random.next() as i16).collect()),
        2 => Values::F32(values.map(|_| random.unit()).collect()),
        _ => Values::F64(values.map(|_| random.below(1000) as f64 / 100.0).collect()),
    };
    Attribute::new(format!("a{}", random.below(9)), domain, width, values).with_layout(layout)
}

/// A soup with attributes of every kind, lines and metadata.
pub fn furnished(random: &mut Random) -> Mesh {
    let mut mesh = shapes::soup(random, true);
    let vertices = mesh.positions.len();
    for (domain, items) in [
        (Domain::Vertex, vertices),
        (Domain::Corner, mesh.faces.indices().len()),
        (Domain::Face, mesh.faces.len()),
    ] {
        (0..random.below(3)).for_each(|_| mesh.attributes.push(any_attribute(random, domain, items)));
    }
    if random.below(3) == 0 {
        let ends: Vec<i32> = (0..10).map(|_| random.below(vertices + 2) as i32 - 1).collect();
        let ends = Attribute::new("ends", Domain::Element, 2, ends).with_role(Role::VertexIndex);
        mesh.elements.push(Element::new("edge", 5, vec![ends, any_attribute(random, Domain::Element, 5)]));
    }
    (0..random.below(3))
        .for_each(|n| mesh.metadata.push(Metadata::new("note", b"\xFF made by hand ".repeat(n * 9))));
    mesh
}

#[test]
fn soups_come_back_whole() {
    for seed in 0..600 {
        let mut random = Random::new(seed);
        let mesh = shapes::soup(&mut random, seed % 5 < 2);
        let mut options = any_coder(seed, lossless());
        options.chunk_triangles = Some([0, 0, 1, 7, 40][random.below(5)]);
        assert_eq!(canonical(&decompress(&compress(&mesh, &options))), canonical(&mesh), "seed {seed}");
    }
}

#[test]
fn attributes_and_elements_follow_their_items() {
    for seed in 0..300 {
        let mut random = Random::new(seed);
        let mesh = furnished(&mut random);
        let mut options = any_coder(seed, lossless());
        options.chunk_triangles = Some([0, 25][random.below(2)]);
        assert_eq!(canonical(&decompress(&compress(&mesh, &options))), canonical(&mesh), "seed {seed}");
    }
}

#[test]
fn a_kept_order_gives_an_equal_mesh() {
    for seed in 0..300 {
        let mut random = Random::new(seed);
        let mesh = furnished(&mut random);
        let mut options = any_coder(seed, lossless());
        (options.keep_order, options.chunk_triangles) = (true, Some([0, 25][random.below(2)]));
        assert_eq!(decompress(&compress(&mesh, &options)), mesh, "seed {seed}");
    }
}

#[test]
fn empty_meshes_and_point_clouds_come_back() {
    let mut random = Random::new(1);
    for (seed, count) in (0..).zip([0, 1, 2, 500].repeat(Codec::ALL.len())) {
        let mesh = Mesh::new((0..count).map(|_| random.point()).collect::<Vec<_>>(), meshz::Faces::new());
        for chunk_triangles in [None, Some(100)] {
            let mut options = any_coder(seed / 4, CompressOptions::default());
            options.chunk_triangles = chunk_triangles;
            assert_eq!(canonical(&decompress(&compress(&mesh, &options))), canonical(&mesh));
            options.precision = Precision::Bits(8);
            assert_eq!(decompress(&compress(&mesh, &options)).positions.len(), count);
        }
    }
}

#[test]
fn references_too_narrow_to_follow_their_vertices_keep_the_order() {
    let mut mesh = shapes::sphere(4);
    let ends = Attribute::new("ends", Domain::Element, 2, vec![0u8, 255]).with_role(Role::VertexIndex);
    mesh.elements.push(Element::new("edge", 1, vec![ends]));
    assert_eq!(decompress(&compress(&mesh, &lossless())), mesh);
}

#[test]
fn pieces_add_up_to_the_mesh() {
    let mut options = CompressOptions::default();
    (options.level, options.chunk_triangles) = (Level::Fast, Some(500));
    let file = compress(&shapes::torus(60, 30), &options);
    let whole = decompress(&file);
    let (mut indices, mut pieces) = (Vec::new(), 0);
    for piece in Pieces::new(&file, &Default::default()).unwrap().map(Result::unwrap) {
        assert!(piece.mesh.faces.len() <= 750);
        assert!(
            piece
                .mesh
                .positions
                .iter()
                .eq(piece.vertex_ids.iter().map(|&id| whole.positions.get(id as usize)))
        );
        indices.extend(piece.mesh.faces.indices().iter().map(|&vertex| piece.vertex_ids[vertex as usize]));
        pieces += 1;
    }
    assert_eq!((pieces, &indices[..]), (8, whole.faces.indices()));
}

#[test]
fn chunks_cost_little_whatever_the_order_of_the_faces_or_the_positions() {
    let mut random = Random::new(2);
    let torus = shapes::torus(200, 100);
    let mut triangles = torus.faces.as_triangles().unwrap().to_vec();
    random.shuffle(&mut triangles);
    let scattered: Vec<[f32; 3]> = (0..20_000).map(|_| random.point()).collect();
    for positions in [torus.positions.clone(), scattered.into(), vec![[1.0f32; 3]; 20_000].into()] {
        let mut options = CompressOptions::default();
        (options.level, options.precision, options.chunk_triangles) =
            (Level::Fast, Precision::Bits(14), Some(10_000));
        let info = meshz::inspect(&compress(&Mesh::new(positions, triangles.clone()), &options)[..]).unwrap();
        assert_eq!((info.chunks, info.vertices), (4, 20_000));
        assert!(info.bytes.other < 400 && info.bytes.connectivity < 4_000, "{:?}", info.bytes);
    }
}

/// The codecs take turns, unless `MESHZ_THOROUGH` asks for each of them on each mesh.
#[test]
#[ignore = "needs MESHZ_CORPUS"]
fn the_corpus_comes_back_equal() {
    let corpus = support::corpus();
    let stride = if std::env::var_os("MESHZ_THOROUGH").is_some() { 1 } else { Codec::ALL.len() };
    for (turn, path) in support::corpus_meshes(&corpus).iter().enumerate() {
        let mesh = meshz::read_file(corpus.join(path)).unwrap().mesh;
        for &codec in Codec::ALL.iter().skip(turn % stride).step_by(stride) {
            let mut options = lossless();
            (options.level, options.codec, options.keep_order) = (Level::Fast, Some(codec), true);
            let back = decompress(&compress(&mesh, &options));
            assert!(back == mesh || format!("{back:?}") == format!("{mesh:?}"), "{path} with {codec:?}");
        }
    }
}
