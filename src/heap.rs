//! Spares a caller who codes one mesh after another from faulting the same pages in again each time.

/// The working arrays of a mesh with more triangles would not fit into what is kept.
const MOST_TRIANGLES: usize = 1 << 18;

/// glibc gives its heap back to the system whenever twice the largest block that it has seen is free. A mesh
/// passes through many arrays that are each far smaller than their sum, so page faults took 45% of the time of
/// decoding a textured one of 65,000 triangles. Showing glibc one large block, which is never touched, ends that.
pub(crate) fn keep_for(triangles: usize) {
    static SHOWN: std::sync::Once = std::sync::Once::new();
    if cfg!(target_env = "gnu") && triangles <= MOST_TRIANGLES {
        SHOWN.call_once(|| {
            use std::alloc::{GlobalAlloc, Layout, System};
            let layout = Layout::new::<[u8; 16 << 20]>();
            // SAFETY: the layout is not empty, and the block is freed as it was allocated.
            unsafe {
                let block = std::hint::black_box(System.alloc(layout));
                if !block.is_null() {
                    System.dealloc(block, layout);
                }
            }
        });
    }
}
