//! The corners at each vertex, for faces of any topology.

/// Corners grouped by a number, which is usually that of their vertex.
pub(crate) struct Stars {
    /// Where each group starts in `corners`, then their length.
    pub starts: Vec<u32>,
    pub corners: Vec<u32>,
}

impl Stars {
    /// Groups the corners by their vertex.
    pub fn new(triangles: &[[u32; 3]], vertex_count: usize) -> Self {
        Self::grouped(triangles, vertex_count, |triangle| triangle)
    }

    /// Groups each corner `i` by `keys[i]`, which is below `count`.
    pub fn of_keys(keys: &[u32], count: usize) -> Self {
        Self::grouped(keys.as_chunks::<1>().0, count, |key| key)
    }

    /// Groups the corners by the numbers below `count` that `keys` gives to those of each face.
    #[inline]
    pub fn grouped<const N: usize>(
        faces: &[[u32; N]],
        count: usize,
        keys: impl Fn([u32; N]) -> [u32; N],
    ) -> Self {
        let mut starts = vec![0u32; count + 1];
        for &face in faces {
            keys(face).into_iter().for_each(|key| starts[key as usize + 1] += 1);
        }
        // Until its corners are placed, a group's start stands where its end belongs.
        let mut total = 0;
        for start in &mut starts {
            total += std::mem::replace(start, total);
        }
        let mut corners = vec![0; total as usize];
        for (first, &face) in (0..).step_by(N).zip(faces) {
            for (corner, key) in (first..).zip(keys(face)) {
                let place = &mut starts[key as usize + 1];
                corners[*place as usize] = corner;
                *place += 1;
            }
        }
        Self { starts, corners }
    }

    /// The corners of one group, in rising order.
    #[inline]
    pub fn of(&self, vertex: u32) -> &[u32] {
        &self.corners[self.starts[vertex as usize] as usize..self.starts[vertex as usize + 1] as usize]
    }
}
