//! Large arrays in huge pages, and an orderly end when memory runs out; on Linux.
//!
//! A large mesh passes through arrays of many megabytes that are filled once and dropped. In ordinary
//! pages, faults take a quarter of the time of compressing it, and the C library holds on to what is freed.

use std::alloc::{GlobalAlloc, Layout, System};
use std::ptr::null_mut;
use std::sync::{Mutex, PoisonError};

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

#[inline]
fn granted(block: *mut u8, size: usize) -> *mut u8 {
    if block.is_null() { super::fatal::out_of_memory(size) } else { block }
}

/// The addresses and lengths of small mappings that have been freed; a length of 0 marks a free place. One
/// chunk after another asks for the same few lengths, and unmapping interrupts every other thread.
static SPARE: Mutex<[(usize, usize); 16]> = Mutex::new([(0, 0); 16]);
const LONGEST_SPARE: usize = 4 * HUGE_PAGE;

/// Tells glibc to keep freed memory, for work that asks for the same again chunk after chunk.
pub fn keep_heap() {
    #[cfg(target_env = "gnu")]
    // SAFETY: these only set thresholds, under the allocator's own lock.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, HUGE_PAGE as i32);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 16 * HUGE_PAGE as i32);
    }
}

/// A spare mapping of this length. If there is none, most spares are unmapped, so they hardly raise the peak.
fn reuse(length: usize) -> Option<*mut u8> {
    let mut spare = SPARE.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(found) = spare.iter_mut().find(|spare| spare.1 == length) {
        return Some(std::mem::take(found).0 as *mut u8);
    }
    let mut kept = 0;
    for place in spare.iter_mut().filter(|spare| spare.1 > 0) {
        kept += place.1;
        if kept > LONGEST_SPARE {
            let (address, own_length) = std::mem::take(place);
            // SAFETY: the list held the only record of this whole mapping.
            unsafe { libc::munmap(address as *mut libc::c_void, own_length) };
        }
    }
    None
}

/// # Safety
/// `block` is a whole mapping of this length that nothing uses any more.
unsafe fn release(block: *mut u8, length: usize) {
    let mut spare = SPARE.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(place) = spare.iter_mut().find(|spare| spare.1 == 0 && length <= LONGEST_SPARE) {
        *place = (block as usize, length);
    } else {
        drop(spare);
        // SAFETY: as the caller promises.
        unsafe { libc::munmap(block.cast(), length) };
    }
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
// was made with. A new mapping is zeroed, and each is aligned to a page and at least as long as its layout.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let block = match mapped_length(layout) {
            Some(length) => reuse(length).unwrap_or_else(|| map(length)),
            None => unsafe { System.alloc(layout) },
        };
        granted(block, layout.size())
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        let block = match mapped_length(layout) {
            Some(length) => {
                let clear = |block: &*mut u8| unsafe { block.write_bytes(0, layout.size()) };
                reuse(length).inspect(clear).unwrap_or_else(|| map(length))
            }
            None => unsafe { System.alloc_zeroed(layout) },
        };
        granted(block, layout.size())
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        match mapped_length(layout) {
            Some(length) => unsafe { release(block, length) },
            None => unsafe { System.dealloc(block, layout) },
        }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        unsafe {
            let resized = Layout::from_size_align_unchecked(size, layout.align());
            match (mapped_length(layout), mapped_length(resized)) {
                (None, None) => granted(System.realloc(block, layout, size), size),
                (Some(old), Some(new)) => {
                    granted(pointer_or_null(libc::mremap(block.cast(), old, new, libc::MREMAP_MAYMOVE)), size)
                }
                _ => {
                    let moved = self.alloc(resized);
                    moved.copy_from_nonoverlapping(block, size.min(layout.size()));
                    self.dealloc(block, layout);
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
        drop(std::hint::black_box(vec![1u8; 5 << 20]));
        assert!(vec![0u8; 5 << 20].iter().all(|&byte| byte == 0));
    }
}
