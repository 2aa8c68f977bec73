//! The caller's pointers as Rust's types. Each function here is unsafe in the same way: a pointer that is not
//! null must be as valid as the header demands.

use bytemuck::Pod;

use crate::status::{Failure, MeshzStatus, Outcome, guarded, invalid};

pub(crate) fn present<T>(pointer: Option<T>, what: &str) -> Outcome<T> {
    pointer.ok_or_else(|| invalid(format!("{what} is NULL")))
}

pub(crate) unsafe fn bytes<'a>(data: *const std::ffi::c_void, size: usize) -> Outcome<&'a [u8]> {
    match size {
        0 => Ok(&[]),
        _ if data.is_null() => Err(invalid("the data is NULL")),
        _ if size > isize::MAX as usize => Err(invalid(format!("no array has {size} bytes"))),
        _ => Ok(unsafe { std::slice::from_raw_parts(data.cast(), size) }),
    }
}

/// Does the work of a call that gives a handle, which is null unless `make` has made one.
pub(crate) unsafe fn give<T>(place: *mut *mut T, make: impl FnOnce() -> Outcome<Option<T>>) -> MeshzStatus {
    guarded(|| {
        present((!place.is_null()).then_some(()), "the place for the result")?;
        unsafe { place.write(std::ptr::null_mut()) };
        if let Some(made) = make()? {
            unsafe { place.write(Box::into_raw(Box::new(made))) };
        }
        Ok(())
    })
}

pub(crate) unsafe fn free<T>(handle: *mut T) {
    if !handle.is_null() {
        drop(unsafe { Box::from_raw(handle) });
    }
}

/// The `size` with which a struct begins. The caller may have been built for a release in which it is longer.
unsafe fn stated_size<T>(own: *const T) -> Outcome<usize> {
    match unsafe { own.cast::<usize>().read() } {
        size if size < size_of::<usize>() => Err(invalid("a struct's `size` is not set to its sizeof")),
        size => Ok(size),
    }
}

/// The caller's options, with zeros for the members that its struct lacks.
pub(crate) unsafe fn read_struct<T: Pod>(given: *const T) -> Outcome<T> {
    let mut options = T::zeroed();
    if !given.is_null() {
        let all = unsafe { bytes(given.cast(), stated_size(given)?) }?;
        let (known, later) = all.split_at(all.len().min(size_of::<T>()));
        if later.iter().any(|&byte| byte != 0) {
            return Err(Failure(
                MeshzStatus::MeshzUnsupported,
                "an option needs a later release of meshz".into(),
            ));
        }
        bytemuck::bytes_of_mut(&mut options)[..known.len()].copy_from_slice(known);
    }
    Ok(options)
}

/// Fills in as much of the caller's struct as both know, but for its `size`.
pub(crate) unsafe fn write_struct<T>(place: *mut T, result: T) -> Outcome {
    present((!place.is_null()).then_some(()), "the place for the result")?;
    let (start, end) = (size_of::<usize>(), unsafe { stated_size(place) }?.min(size_of::<T>()));
    unsafe {
        place.cast::<u8>().add(start).copy_from((&raw const result).cast::<u8>().add(start), end - start)
    };
    Ok(())
}

/// The distance between rows of `row_size` bytes, and the bytes from the start of the first to the end of the last.
pub(crate) fn span(rows: usize, row_size: usize, stride: usize) -> Outcome<(usize, usize)> {
    let stride = if stride == 0 { row_size } else { stride };
    if stride < row_size {
        return Err(invalid(format!("a stride of {stride} bytes is too short for rows of {row_size}")));
    }
    let length = rows.checked_sub(1).map_or(Some(0), |last| last.checked_mul(stride)?.checked_add(row_size));
    Ok((
        stride,
        length
            .filter(|&length| length <= isize::MAX as usize)
            .ok_or_else(|| invalid("no array is so long"))?,
    ))
}
