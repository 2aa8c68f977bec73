//! Flat arrays across the border: copied on the way in, since Python may change them while the work runs, and
//! handed over on the way out.

use std::ffi::c_int;

use meshz::Values;
use pyo3::buffer::PyBuffer;
use pyo3::prelude::*;
use pyo3::{IntoPyObjectExt, ffi};

use crate::errors::invalid;

/// Numbers that numpy uses where they are, through the buffer protocol.
#[pyclass(frozen, module = "meshz._native")]
pub struct Block {
    /// Nothing reads these in Rust. They only own the memory.
    _values: Values,
    address: usize,
    length: usize,
    #[pyo3(get)]
    dtype: &'static str,
}

#[pymethods]
impl Block {
    unsafe fn __getbuffer__(own: Bound<'_, Self>, view: *mut ffi::Py_buffer, flags: c_int) -> PyResult<()> {
        let (start, length) =
            (std::ptr::with_exposed_provenance_mut(own.get().address), own.get().length as isize);
        // SAFETY: the view holds a reference to the block, whose memory never moves and is Python's alone.
        match unsafe { ffi::PyBuffer_FillInfo(view, own.as_ptr(), start, length, 0, flags) } {
            0 => Ok(()),
            _ => Err(PyErr::fetch(own.py())),
        }
    }
}

macro_rules! number_types {
    ($($variant:ident $type:ty, $name:literal;)*) => {
        /// A [`Block`] of numbers, or a list of strings.
        pub fn to_python(py: Python<'_>, values: impl Into<Values>) -> PyResult<Py<PyAny>> {
            let mut values = values.into();
            let (length, dtype) = (values.as_bytes().len(), values.value_type().name());
            let address = match &mut values {
                $(Values::$variant(list) => list.as_mut_ptr().expose_provenance(),)*
                Values::Text(list) => return std::mem::take(list).into_py_any(py),
                _ => return Err(invalid(format!("numpy has no type for {dtype}"))),
            };
            Block { _values: values, address, length, dtype }.into_py_any(py)
        }

        /// The values of a numpy array in this processor's byte order, or of a list of strings.
        pub fn from_python(array: &Bound<'_, PyAny>) -> PyResult<Values> {
            let Ok(dtype) = array.getattr("dtype") else { return Ok(Values::Text(array.extract()?)) };
            let (kind, size): (char, usize) = (dtype.getattr("kind")?.extract()?, dtype.getattr("itemsize")?.extract()?);
            $(if (kind, size) == ($name, size_of::<$type>()) {
                return Ok(Values::$variant(PyBuffer::get(array)?.to_vec(array.py())?));
            })*
            Err(invalid(format!("a mesh cannot hold {dtype}")))
        }
    };
}

number_types! {
    I8 i8, 'i';
    U8 u8, 'u';
    I16 i16, 'i';
    U16 u16, 'u';
    I32 i32, 'i';
    U32 u32, 'u';
    I64 i64, 'i';
    U64 u64, 'u';
    F32 f32, 'f';
    F64 f64, 'f';
}

pub fn indices(array: &Bound<'_, PyAny>) -> PyResult<Vec<u32>> {
    PyBuffer::get(array)?.to_vec(array.py())
}

/// The values three by three, without a copy.
pub fn triples<T: bytemuck::Pod>(list: Vec<T>) -> PyResult<Vec<[T; 3]>> {
    bytemuck::try_cast_vec(list).or_else(|(_, list)| match list.as_chunks() {
        (triples, []) => Ok(triples.to_vec()),
        _ => Err(invalid("an array does not hold rows of three")),
    })
}
