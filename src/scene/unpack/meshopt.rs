//! `EXT_meshopt_compression` and `KHR_meshopt_compression`: a stream for each buffer view.

use bytemuck::Pod;
use optimesh::{indexcodec, vertexcodec, vertexfilter};
use serde_json::Value;

use super::{Budget, MESHOPT, take_extension};
use crate::error::Result;
use crate::io::cells::match_byte_order;
use crate::mesh::Encoding;
use crate::scene::document::Scene;
use crate::scene::json::Field;

pub(super) fn unpack(scene: &mut Scene, budget: &mut Budget) -> Result<()> {
    for name in MESHOPT {
        for number in 0..scene.list("buffers").len() {
            take_extension(&mut scene.json["buffers"][number], name);
        }
        for number in 0..scene.list("bufferViews").len() {
            if let Some(extension) = take_extension(&mut scene.json["bufferViews"][number], name) {
                let place = format!("/bufferViews/{number}/extensions/{name}");
                let bytes = decode(scene, &extension, &place, budget)?;
                scene.replace_view(number, bytes);
            }
        }
    }
    Ok(())
}

fn decode(scene: &Scene, extension: &Value, place: &str, budget: &mut Budget) -> Result<Vec<u8>> {
    let named = || place.to_owned();
    let field = Field::new(extension, &named);
    let buffer = &scene.buffers[field.reference("buffer", scene.list("buffers").len(), "buffers")?];
    let (start, length) = (field.optional("byteOffset")?.unwrap_or(0), field.number("byteLength")?);
    let stream = buffer.get(start..).and_then(|rest| rest.get(..length));
    let stream = stream.ok_or_else(|| field.refuse("the stream lies outside its buffer"))?;
    let (count, stride) = (field.number("count")?, field.number("byteStride")?);
    budget.spend(count.saturating_mul(stride).max(length), place)?;

    let (mode, filter) =
        (extension["mode"].as_str().unwrap_or(""), extension["filter"].as_str().unwrap_or("NONE"));
    let mut bytes = vec![0; count * stride];
    let is_sound = match (mode, stride) {
        ("ATTRIBUTES", 4..=256) if stride.is_multiple_of(4) => {
            vertexcodec::decode_vertex_buffer(&mut bytes, count, stride, stream).is_ok()
        }
        ("TRIANGLES", _) if !count.is_multiple_of(3) => {
            return Err(field.refuse(format_args!("{count} indices are no whole number of triangles")));
        }
        ("TRIANGLES", 2) => {
            as_numbers::<u16, _>(&mut bytes, |to| indexcodec::decode_index_buffer(to, stream).is_ok())
        }
        ("TRIANGLES", 4) => {
            as_numbers::<u32, _>(&mut bytes, |to| indexcodec::decode_index_buffer(to, stream).is_ok())
        }
        ("INDICES", 2) => {
            as_numbers::<u16, _>(&mut bytes, |to| indexcodec::decode_index_sequence(to, stream).is_ok())
        }
        ("INDICES", 4) => {
            as_numbers::<u32, _>(&mut bytes, |to| indexcodec::decode_index_sequence(to, stream).is_ok())
        }
        _ => return Err(field.refuse(format_args!("there is no mode {mode:?} with a stride of {stride}"))),
    };
    if !is_sound {
        return Err(field.refuse("the stream is damaged, or of a later version"));
    }
    match (filter, stride) {
        ("NONE", _) => {}
        ("OCTAHEDRAL", 4) => as_numbers(&mut bytes, vertexfilter::decode_filter_oct8),
        ("OCTAHEDRAL", 8) => as_numbers(&mut bytes, vertexfilter::decode_filter_oct16),
        ("QUATERNION", 8) => as_numbers(&mut bytes, vertexfilter::decode_filter_quat),
        ("EXPONENTIAL", 4..) => as_numbers(&mut bytes, vertexfilter::decode_filter_exp),
        ("COLOR", 4) => as_numbers(&mut bytes, vertexfilter::decode_filter_color8),
        ("COLOR", 8) => as_numbers(&mut bytes, vertexfilter::decode_filter_color16),
        _ => {
            return Err(field.refuse(format_args!("there is no filter {filter:?} with a stride of {stride}")));
        }
    }
    Ok(bytes)
}

/// Lets `work` change little-endian `bytes` as numbers, wherever they lie in memory.
fn as_numbers<T: Pod, R>(bytes: &mut [u8], work: impl FnOnce(&mut [T]) -> R) -> R {
    match_byte_order(bytes, size_of::<T>(), Encoding::LittleEndian);
    let mut numbers: Vec<T> = bytemuck::pod_collect_to_vec(bytes);
    let result = work(&mut numbers);
    bytes.copy_from_slice(bytemuck::cast_slice(&numbers));
    match_byte_order(bytes, size_of::<T>(), Encoding::LittleEndian);
    result
}
