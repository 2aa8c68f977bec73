//! The Cut-Border Machine (Gumhold and Straßer, 1998).
//!
//! The cut-border runs between the triangles that are coded and those that are not. Each operation
//! says what lies beyond one of its edges, the gate. The order is the one that the paper found best:
//! the second edge of a new vertex comes next, and so does the edge that a connection makes.
//!
//! Half of all operations are new vertices, so a symbol is a run of those and the operation after it.

mod border;
mod decode;
mod encode;

pub(crate) use decode::{decode, symbols};
pub(crate) use encode::encode;

/// The most that the cut-border holds at one time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct BorderSize {
    pub vertices: usize,
    pub parts: usize,
}

// The low bits of a symbol are one of these operations, and the high bits count the new vertices before it.
const CONNECT_FORWARD: u8 = 0;
const CONNECT_BACKWARD: u8 = 1;
const BORDER: u8 = 2;
const SPLIT_FORWARD: u8 = 3;
const SPLIT_BACKWARD: u8 = 4;
const UNION: u8 = 5;
/// The run of new vertices goes on in the next symbol.
const NO_OPERATION: u8 = 6;
const OPERATION_BITS: u8 = 3;
const MAX_RUN: u8 = 15;

#[cfg(test)]
mod tests {
    use super::*;
    use crate::connectivity::Encoded;
    use crate::entropy::bytes::{ByteReader, PutBytes};
    use crate::testing::codecs::{check_codec, counts, table};
    use crate::testing::shapes::{self, Random};

    #[test]
    fn manifolds_come_back_and_damage_is_survived() {
        check_codec(
            |table| {
                let (encoded, size) = encode(table);
                let mut bytes = Vec::new();
                bytes.put_varint(size.vertices as u64);
                bytes.put_varint(size.parts as u64);
                bytes.extend(&encoded.bytes);
                Encoded { bytes, ..encoded }
            },
            |bytes, counts| {
                let mut input = ByteReader::new(bytes);
                let size = BorderSize { vertices: input.count(1 << 20)?, parts: input.count(1 << 20)? };
                decode(input.rest(), counts, size)
            },
        );
    }

    #[test]
    fn unions_equal_the_genus() {
        for seed in 0..120 {
            let (genus, holes) = (seed as usize % 6, seed as usize / 6 % 4);
            let table = table(&shapes::manifold(&mut Random::new(seed), 60, genus, holes));
            let counted = symbols(&encode(&table).0.bytes, counts(&table)).unwrap();
            assert!(counted.contains(&("union".to_owned(), genus as u64)), "{genus}: {counted:?}");
        }
    }

    #[test]
    fn a_border_larger_than_announced_is_refused() {
        let table = table(&shapes::sphere(5));
        let (encoded, size) = encode(&table);
        assert!(size.vertices < 10 * table.vertex_count.isqrt());
        assert!(decode(&encoded.bytes, counts(&table), size).is_ok());
        let small = BorderSize { vertices: size.vertices - 1, ..size };
        assert!(decode(&encoded.bytes, counts(&table), small).is_err());
    }
}
