//! The record that gives each attribute's bytes and precision. Only [`inspect`](super::inspect) reads it.

use crate::container::{FIRST_OPTIONAL, Record};
use crate::entropy::bytes::{ByteReader, PutBytes};
use crate::error::{Result, require};

const RECORD: u8 = FIRST_OPTIONAL + 2;
/// An error is stored as the highest three bytes of a double, rounded up.
const DROPPED_BITS: u32 = 40;

/// What one attribute takes in all chunks, and how it was rounded.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Account {
    pub bytes: u64,
    /// The bits and the largest error, unless it is exact.
    pub rounding: Option<(u32, f64)>,
}

/// The record for the attributes of a schema, unless it has none.
pub(crate) fn record(accounts: &[Account]) -> Option<(u8, Vec<u8>)> {
    let mut out = Vec::new();
    for account in accounts {
        out.put_varint(account.bytes);
        out.push(account.rounding.map_or(0, |(bits, _)| bits as u8));
        if let Some((_, error)) = account.rounding {
            out.extend(&error.to_bits().div_ceil(1 << DROPPED_BITS).to_le_bytes()[..3]);
        }
    }
    (!out.is_empty()).then_some((RECORD, out))
}

/// The accounts of `count` attributes, if the header has them.
pub(crate) fn read(records: &[Record], count: usize) -> Result<Option<Vec<Account>>> {
    let decode = |bytes: &[u8]| {
        let (mut input, mut accounts) = (ByteReader::new(bytes), Vec::new());
        for _ in 0..count {
            let mut account = Account { bytes: input.varint()?, rounding: None };
            if let bits @ 1.. = input.byte()? {
                let [a, b, c] = input.array()?;
                let error = f64::from_bits(u64::from(u32::from_le_bytes([a, b, c, 0])) << DROPPED_BITS);
                require(error >= 0.0, "an attribute's error is not a length")?;
                account.rounding = Some((bits.into(), error));
            }
            accounts.push(account);
        }
        input.finish().map(|()| accounts)
    };
    records.iter().find(|record| record.id == RECORD).map(|record| record.decode(decode)).transpose()
}
