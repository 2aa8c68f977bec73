use super::*;
use crate::connectivity::strips::tests::simple_meshes;
use crate::testing::codecs::{check_awkward_shapes, check_codec, counts, table};
use crate::testing::shapes::{self, Random};

#[test]
fn passes_the_checks_of_every_codec() {
    check_codec(encode, decode);
}

#[test]
fn awkward_shapes_come_back() {
    check_awkward_shapes(encode, decode);
}

#[test]
fn the_fixed_codes_keep_their_bounds() {
    for table in simple_meshes() {
        let (strips, triangles) = (walk(&table, StripShape::Fan).0.strips, table.triangle_count() as u64);
        let [plain, bounded] = Code::candidates(&strips);
        assert!(plain.1 <= 2 * triangles);
        assert!(6 * bounded.1 <= 11 * triangles + 12);
        for (code, bits) in [plain, bounded] {
            assert_eq!(code.write(&strips).len() as u64, bits.div_ceil(8));
        }
        // Three counts and the choice of code come first.
        assert!(encode(&table).bytes.len() as u64 <= 4 + bounded.1.div_ceil(8));
    }
}

#[test]
fn every_fixed_code_reads_what_it_wrote_and_refuses_less() {
    for seed in 0..40 {
        let strips = walk(&table(&shapes::any_manifold(&mut Random::new(seed))), StripShape::Fan).0.strips;
        for code in [Code::Plain, Code::Bounded(0), Code::Bounded(1), Code::Bounded(2)] {
            let bytes = code.write(&strips);
            let read = |bytes| fixed::read(bytes, code != Code::Plain, strips.len());
            assert_eq!(read(&bytes).as_ref(), Ok(&strips));
            assert!(read(&bytes[..bytes.len() - 1]).is_err());
        }
    }
}

#[test]
fn each_of_the_three_codes_wins_somewhere() {
    let mut methods: Vec<u8> = simple_meshes().map(|table| encode(&table).bytes[3]).collect();
    methods.sort_unstable();
    methods.dedup();
    assert_eq!(methods, [PLAIN, BOUNDED, MODELLED]);
}

#[test]
fn a_tetrahedron_is_c_r_e() {
    let table = table(&shapes::manifold(&mut Random::new(0), 4, 0, 0));
    // The bits 0, 101 and 111, from the lowest up.
    assert_eq!(encode(&table).bytes, [1, 0, 0, PLAIN, 0b111_1010]);
}

#[test]
fn there_is_a_c_for_each_vertex_and_two_more_s_for_each_handle() {
    for seed in 0..48 {
        let (genus, holes) = (seed % 6, seed / 6 % 4);
        let table = table(&shapes::manifold(&mut Random::new(seed), 50, genus as usize, holes as usize));
        let symbols = symbols(&encode(&table).bytes, counts(&table)).unwrap();
        let count = |name: &str| symbols.iter().find(|symbol| symbol.0 == name).unwrap().1;
        assert_eq!(count("C") + 3, table.vertex_count as u64 + holes);
        assert_eq!(count("S") + 1, count("E") + 2 * genus);
        assert_eq!([count("hole"), count("handle")], [holes, genus]);
    }
}

#[test]
fn a_regular_mesh_is_nearly_free() {
    for mesh in [shapes::torus(100, 100), shapes::sheet(100, 100), shapes::sphere(5)] {
        let bytes = encode(&table(&mesh)).bytes.len();
        assert!(bytes < 200, "{bytes}");
    }
}
