//! What the directory of a bundle says of its scene.

use crate::bundle::BundleInfo;
use crate::entropy::bytes::{ByteReader, PutBytes};
use crate::error::{Error, Malformed, Place, Result};
use crate::options::{Codec, Level};
use crate::scene::counts::SceneCounts;

/// What the directory of a compressed scene says.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SceneInfo {
    /// Whether the original was a GLB, and not a `.gltf`.
    pub is_binary: bool,
    /// The level that was asked for.
    pub level: Level,
    /// The connectivity codec of its meshes.
    pub codec: Codec,
    /// How many things the scene has.
    pub counts: SceneCounts,
    /// Whether every number is exact.
    pub is_lossless: bool,
    /// Whether the vertices and triangles of all primitives come back in their original order.
    pub keeps_order: bool,
    /// No vertex has moved further than this, in the units of its mesh.
    pub max_error: f64,
    /// The bits of the grid of each mesh, if it was chosen by them.
    pub bits: Option<u32>,
    /// As in [`CompressOptions`](crate::CompressOptions).
    pub normal_bits: u32,
    /// As in [`CompressOptions`](crate::CompressOptions).
    pub uv_bits: u32,
    /// As in [`CompressOptions`](crate::CompressOptions).
    pub attribute_bits: Vec<(String, u32)>,
}

impl SceneInfo {
    pub(in crate::scene) fn write(&self) -> Vec<u8> {
        let flags =
            u8::from(self.is_binary) | u8::from(self.is_lossless) << 1 | u8::from(self.keeps_order) << 2;
        let bits = [self.bits.unwrap_or(0), self.normal_bits, self.uv_bits].map(|bits| bits as u8);
        let mut out = [&[flags, self.level as u8 + 1, self.codec as u8 + 1][..], &bits].concat();
        out.extend(((self.max_error.to_bits() >> 32) as u32).to_le_bytes());
        self.counts.to_array().iter().for_each(|&count| out.put_varint(count));
        out.put_varint(self.attribute_bits.len() as u64);
        for (name, bits) in &self.attribute_bits {
            out.put_block(name.as_bytes());
            out.push(*bits as u8);
        }
        out
    }

    fn read(bytes: &[u8]) -> Result<Self, Malformed> {
        let mut input = ByteReader::new(bytes);
        let [flags, level, codec, bits, normal_bits, uv_bits] = input.array()?;
        let level =
            Level::ALL.get(usize::from(level).wrapping_sub(1)).ok_or(Malformed("the level is unknown"))?;
        let codec =
            Codec::ALL.get(usize::from(codec).wrapping_sub(1)).ok_or(Malformed("the codec is unknown"))?;
        let max_error = f64::from_bits(u64::from(u32::from_le_bytes(input.array()?)) << 32);
        let mut counts = SceneCounts::default().to_array();
        for count in &mut counts {
            *count = input.varint()?;
        }
        let mut attribute_bits = Vec::new();
        for _ in 0..input.count(bytes.len())? {
            attribute_bits.push((String::from_utf8_lossy(input.block()?).into(), input.byte()?.into()));
        }
        Ok(Self {
            is_binary: flags & 1 != 0,
            level: *level,
            codec: *codec,
            counts: SceneCounts::from_array(counts),
            is_lossless: flags & 2 != 0,
            keeps_order: flags & 4 != 0,
            max_error,
            bits: (bits > 0).then_some(bits.into()),
            normal_bits: normal_bits.into(),
            uv_bits: uv_bits.into(),
            attribute_bits,
        })
    }
}

impl BundleInfo {
    /// What the directory says of the scene.
    ///
    /// # Errors
    /// If the bundle holds a mesh, or its summary is invalid.
    pub fn scene(&self) -> Result<SceneInfo> {
        if !self.is_scene {
            return Err(Error::invalid("the file holds a mesh with its files, not a scene"));
        }
        let blame = |cause| Error::from(cause).within("the summary of the scene").at(Place::Byte(0));
        SceneInfo::read(&self.summary).map_err(blame)
    }
}
