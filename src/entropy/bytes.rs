//! Whole bytes: variable-length integers, floats and blocks with a length.

use crate::error::{Malformed, require};

/// Appends the fields that [`ByteReader`] reads.
pub(crate) trait PutBytes {
    /// Seven bits a byte, lowest first; the top bit says that more follow.
    fn put_varint(&mut self, value: u64);
    fn put_signed(&mut self, value: i64);
    fn put_f64(&mut self, value: f64);
    /// A length, then the bytes.
    fn put_block(&mut self, bytes: &[u8]);
}

impl PutBytes for Vec<u8> {
    fn put_varint(&mut self, mut value: u64) {
        while value >= 0x80 {
            self.push(value as u8 | 0x80);
            value >>= 7;
        }
        self.push(value as u8);
    }

    fn put_signed(&mut self, value: i64) {
        self.put_varint(((value << 1) ^ (value >> 63)) as u64);
    }

    fn put_f64(&mut self, value: f64) {
        self.extend_from_slice(&value.to_le_bytes());
    }

    fn put_block(&mut self, bytes: &[u8]) {
        self.put_varint(bytes.len() as u64);
        self.extend_from_slice(bytes);
    }
}

/// Reads fields from the front of a slice.
#[derive(Clone)]
pub(crate) struct ByteReader<'a> {
    rest: &'a [u8],
}

impl<'a> ByteReader<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { rest: bytes }
    }

    /// What has not been read.
    pub fn rest(&self) -> &'a [u8] {
        self.rest
    }

    pub fn take(&mut self, count: usize) -> Result<&'a [u8], Malformed> {
        self.rest.split_off(..count).ok_or(Malformed("a field runs past the end"))
    }

    pub fn array<const N: usize>(&mut self) -> Result<[u8; N], Malformed> {
        let mut array = [0; N];
        array.copy_from_slice(self.take(N)?);
        Ok(array)
    }

    pub fn byte(&mut self) -> Result<u8, Malformed> {
        Ok(self.take(1)?[0])
    }

    pub fn varint(&mut self) -> Result<u64, Malformed> {
        let mut value = 0;
        for shift in (0..64).step_by(7) {
            let byte = self.byte()?;
            if shift == 63 && byte > 1 {
                break;
            }
            value |= u64::from(byte & 0x7F) << shift;
            if byte < 0x80 {
                return Ok(value);
            }
        }
        Err(Malformed("a number has more than 64 bits"))
    }

    /// A varint that may not exceed `most`.
    pub fn count(&mut self, most: usize) -> Result<usize, Malformed> {
        let value = self.varint()?;
        require(value <= most as u64, "a count is larger than it can be")?;
        Ok(value as usize)
    }

    pub fn signed(&mut self) -> Result<i64, Malformed> {
        let code = self.varint()?;
        Ok((code >> 1) as i64 ^ -((code & 1) as i64))
    }

    pub fn f64(&mut self) -> Result<f64, Malformed> {
        self.array().map(f64::from_le_bytes)
    }

    pub fn block(&mut self) -> Result<&'a [u8], Malformed> {
        let length = self.varint()?;
        self.take(usize::try_from(length).unwrap_or(usize::MAX))
    }

    /// Refuses bytes that nothing has read.
    pub fn finish(self) -> Result<(), Malformed> {
        require(self.rest.is_empty(), "bytes are left over at the end")
    }
}
