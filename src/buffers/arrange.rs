//! What is done to buffers only on request: another order, and one array for all vertex data.

use super::numbers::row_size;
use super::{Buffers, Indices};
use crate::mesh::NONE;
use crate::topology::cache_order::cache_order;

/// All vertex data in one array, vertex after vertex.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Interleaved {
    /// The data, in this processor's byte order. Each vertex begins with its position.
    pub bytes: Vec<u8>,
    /// The bytes from one vertex to the next. It is a multiple of 4.
    pub stride: usize,
    /// Where each of [`Buffers::attributes`] begins within a vertex. Each is a multiple of 4.
    pub offsets: Vec<usize>,
}

impl Buffers {
    /// The positions and attributes in one array, each padded with zeros to a multiple of 4 bytes.
    pub fn interleaved(&self) -> Interleaved {
        let mut columns: Vec<(&[u8], usize, usize)> = vec![(bytemuck::cast_slice(&self.positions), 12, 0)];
        let mut stride = 12;
        for attribute in &self.attributes {
            columns.push((attribute.values.as_bytes(), row_size(attribute), stride));
            stride += row_size(attribute).next_multiple_of(4);
        }
        let mut bytes = vec![0; stride * self.positions.len()];
        for &(table, size, offset) in &columns {
            for (vertex, row) in bytes.chunks_exact_mut(stride).zip(table.chunks_exact(size)) {
                vertex[offset..offset + size].copy_from_slice(row);
            }
        }
        Interleaved { bytes, stride, offsets: columns[1..].iter().map(|column| column.2).collect() }
    }

    /// Orders the triangles of each group so that a GPU finds most vertices in its cache, and the vertices
    /// by their first use. Vertices that no triangle uses come last.
    pub fn order_for_cache(&mut self) {
        let (old, count) = (std::mem::take(&mut self.indices).into_u32(), self.positions.len());
        let old = old.as_chunks::<3>().0;
        // One order for the whole mesh is dealt out to the groups, so many groups cost no more than one.
        let mut next: Vec<usize> = self.groups.iter().map(|group| group.range.start / 3).collect();
        let mut triangles = old.to_vec();
        for triangle in cache_order(old, count).into_iter().map(|triangle| triangle as usize) {
            let group = self.groups.partition_point(|group| group.range.end <= 3 * triangle);
            triangles[next[group]] = old[triangle];
            next[group] += 1;
        }

        let mut indices = triangles.into_flattened();
        let (mut numbers, mut order) = (vec![NONE; count], Vec::with_capacity(count));
        for vertex in indices.iter().copied().chain(0..count as u32) {
            if numbers[vertex as usize] == NONE {
                numbers[vertex as usize] = order.len() as u32;
                order.push(vertex);
            }
        }
        indices.iter_mut().for_each(|vertex| *vertex = numbers[*vertex as usize]);
        self.indices = Indices::narrowest(indices, count);
        self.positions = order.iter().map(|&vertex| self.positions[vertex as usize]).collect();
        self.attributes.iter_mut().for_each(|attribute| *attribute = attribute.gather(&order));
    }
}
