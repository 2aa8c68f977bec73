//! Large arrays in huge pages, on Linux.
//!
//! A large mesh passes through arrays of many megabytes that are filled once and dropped. In ordinary
//! pages, faults take a quarter of the time of compressing it, and the C library holds on to what is freed.

use std::alloc::{GlobalAlloc, Layout, System};
use std::ptr::null_mut;

const HUGE_PAGE: usize = 2 << 20;

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

/// Maps each large block by itself, and leaves the others to the system's allocator.
struct Allocator;

/// The length of the mapping for a large block. The kernel aligns such a length to a huge page.
fn mapped_length(layout: Layout) -> Option<usize> {
    (layout.size() >= HUGE_PAGE && layout.align() <= 4096).then(|| layout.size().next_multiple_of(HUGE_PAGE))
}

fn pointer_or_null(mapping: *mut libc::c_void) -> *mut u8 {
    if mapping == libc::MAP_FAILED { null_mut() } else { mapping.cast() }
}

fn map(length: usize) -> *mut u8 {
    let (access, kind) = (libc::PROT_READ | libc::PROT_WRITE, libc::MAP_PRIVATE | libc::MAP_ANONYMOUS);
    // SAFETY: a new anonymous mapping touches no memory in use, and the advice concerns it alone.
    unsafe {
        let block = pointer_or_null(libc::mmap(null_mut(), length, access, kind, -1, 0));
        if !block.is_null() {
            libc::madvise(block.cast(), length, libc::MADV_HUGEPAGE);
        }
        block
    }
}

// SAFETY: the layout alone decides which of the two owns a block, and callers pass the layout that the block
// was made with. A mapping is zeroed, aligned to a page and at least as long as its layout.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        mapped_length(layout).map_or_else(|| unsafe { System.alloc(layout) }, map)
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        mapped_length(layout).map_or_else(|| unsafe { System.alloc_zeroed(layout) }, map)
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        match mapped_length(layout) {
            Some(length) => _ = unsafe { libc::munmap(block.cast(), length) },
            None => unsafe { System.dealloc(block, layout) },
        }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        unsafe {
            let resized = Layout::from_size_align_unchecked(size, layout.align());
            match (mapped_length(layout), mapped_length(resized)) {
                (None, None) => System.realloc(block, layout, size),
                (Some(old), Some(new)) => {
                    pointer_or_null(libc::mremap(block.cast(), old, new, libc::MREMAP_MAYMOVE))
                }
                _ => {
                    let moved = self.alloc(resized);
                    if !moved.is_null() {
                        moved.copy_from_nonoverlapping(block, size.min(layout.size()));
                        self.dealloc(block, layout);
                    }
                    moved
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_list_keeps_its_items_as_it_grows_and_shrinks_across_the_threshold() {
        let mut list = Vec::new();
        (0..3_000_000u32).for_each(|item| list.push(item));
        assert!(list.iter().copied().eq(0..3_000_000));
        list.truncate(1000);
        list.shrink_to_fit();
        assert!(list.into_iter().eq(0..1000));
        assert!(vec![0u8; 5 << 20].iter().all(|&byte| byte == 0));
    }
}
