use super::lods::decompress_lod;
use crate::container::{self, Contents, Kind, Section};
use crate::mesh::{Attribute, Domain, Layout, NONE, Role};
use crate::options::{Codec, CompressOptions};
use crate::testing::shapes::{self, Random};

fn sections(contents: &Contents, file: &[u8]) -> Vec<Vec<Section>> {
    let section = |entry: &container::Entry| {
        let streams = entry.open(file).unwrap();
        let kinds = entry.streams.iter().filter_map(|stream| streams.get(stream.0?));
        Section {
            result: Default::default(),
            size: entry.size,
            streams: kinds.map(|stream| (stream.kind, stream.method, stream.bytes.to_vec())).collect(),
        }
    };
    contents.layers.iter().map(|layer| layer.iter().map(section).collect()).collect()
}

#[test]
fn forged_layers_with_right_checksums_are_refused_or_give_a_sound_mesh() {
    let mut mesh = shapes::sheet(16, 14);
    let colors: Vec<u8> = (0..3 * mesh.positions.len()).map(|at| at as u8).collect();
    let rows = (0..mesh.faces.len() as u32).map(|face| [0, 1, NONE][face as usize / 50 % 3]).collect();
    mesh.attributes = vec![
        Attribute::new("color", Domain::Vertex, 3, colors).with_role(Role::Color),
        Attribute::new("material", Domain::Face, 1, vec![String::from("a"), "b".into()])
            .with_layout(Layout::Indexed(rows)),
    ];
    let mut random = Random::new(1);
    for codec in [Codec::Progressive, Codec::Cpm] {
        let options =
            CompressOptions { codec: Some(codec), chunk_triangles: Some(200), ..Default::default() };
        let file = crate::compress(&mesh, &options).unwrap().bytes;
        let contents = Contents::read(&file).unwrap();
        let has = |kind| contents.layers[0][1].streams.iter().any(|stream| stream.0 == Some(kind));
        assert!(has(Kind::Preview) && has(Kind::Stitches));
        let mut refused = 0;
        for _ in 0..250 {
            let mut layers = sections(&contents, &file);
            let mut records: Vec<_> =
                contents.records.iter().map(|record| (record.id, record.bytes.clone())).collect();
            // Without the checksums of the results, wrong levels get through to the later stages.
            records.retain(|record| record.0 <= container::FIRST_OPTIONAL);
            let layer = random.below(layers.len());
            let Section { size, streams, .. } = &mut layers[layer][random.below(2)];
            let stream = random.below(streams.len().max(1));
            let scramble = |bytes: &mut Vec<u8>, seed: usize| {
                bytes.iter_mut().skip(seed % 7).take(1 + seed % 3).for_each(|byte| *byte ^= 1 << (seed % 8));
            };
            match (random.below(8), streams.get_mut(stream)) {
                (0, _) => size.repeated_vertices = random.below(size.vertices),
                (1, _) => scramble(&mut records.last_mut().unwrap().1, random.below(168)),
                (2, _) => streams.truncate(stream),
                (3, Some(stream)) => stream.1 = [5, 6, 16, 17][random.below(4)],
                (4..8, Some(stream)) => scramble(&mut stream.2, random.below(168)),
                _ => layers.swap(0, layer),
            }
            match decompress_lod(&container::write(&records, &layers), layer, &Default::default()) {
                Ok(mesh) => mesh.check().unwrap(),
                Err(_) => refused += 1,
            }
        }
        assert!(refused > 100, "{refused}");
    }
}
