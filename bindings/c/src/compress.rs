//! From the caller's arrays to a file.

use std::ffi::{CStr, c_char, c_void};

use bytemuck::{Pod, Zeroable};
use meshz::{
    Attribute, Codec, CompressOptions, Distance, Domain, Faces, Level, Mesh, Positions, Precision, Role,
    Values,
};

use crate::border::{bytes, free, give, present, read_struct, span};
use crate::bytes::MeshzBytes;
use crate::status::{MeshzStatus, Outcome, guarded, invalid};
use crate::types::*;

/// Speed against size. Every level keeps the same data.
pub type MeshzLevel = u32;
pub const MESHZ_BALANCED: MeshzLevel = 0;
pub const MESHZ_FAST: MeshzLevel = 1;
pub const MESHZ_MAX: MeshzLevel = 2;

/// A mesh on its way into a file. It holds copies of the caller's arrays.
pub struct MeshzBuilder(Mesh);

/// The choices of compression. Set at most one of `bits`, `lossless` and `error`. Without any, a step of the
/// grid is at most a sixteenth of the median edge.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct MeshzCompressOptions {
    pub size: usize,
    /// About how many triangles go into each independently coded chunk.
    pub chunk_triangles: usize,
    /// Move no vertex further than this, in model units.
    pub error: f64,
    pub level: MeshzLevel,
    /// Round positions to a grid of 2^bits - 1 steps along the longest side.
    pub bits: u32,
    /// If not 0, keep every number bit for bit.
    pub lossless: u32,
    /// If not 0, keep vertices and triangles in their order.
    pub keep_order: u32,
    /// Bits for each octahedral coordinate of a normal; 10 by default.
    pub normal_bits: u32,
    /// Bits for each texture coordinate; 12 by default.
    pub uv_bits: u32,
    /// If not 0, write levels of detail.
    pub progressive: u32,
    /// The coarsest of those keeps at least this many vertices.
    pub base_vertices: u32,
}

impl MeshzCompressOptions {
    fn of_library(&self) -> Outcome<CompressOptions> {
        let mut options = CompressOptions::default();
        options.level = match self.level {
            MESHZ_BALANCED => Level::Balanced,
            MESHZ_FAST => Level::Fast,
            MESHZ_MAX => Level::Max,
            level => return Err(invalid(format!("there is no level {level}"))),
        };
        options.precision = match (self.bits, self.lossless, self.error) {
            (0, 0, 0.0) => Precision::Auto,
            (bits, 0, 0.0) => Precision::Bits(bits),
            (0, _, 0.0) => Precision::Lossless,
            (0, 0, error) => Precision::Error(Distance::Units(error)),
            _ => return Err(invalid("set at most one of bits, lossless and error")),
        };
        let or = |bits, usual| if bits == 0 { usual } else { bits };
        (options.normal_bits, options.uv_bits) =
            (or(self.normal_bits, options.normal_bits), or(self.uv_bits, options.uv_bits));
        options.keep_order = self.keep_order != 0;
        options.chunk_triangles = Some(self.chunk_triangles).filter(|&triangles| triangles != 0);
        options.codec = (self.progressive != 0).then_some(Codec::Progressive);
        options.progressive.base_vertices = self.base_vertices as usize;
        Ok(options)
    }
}

/// Copies rows of `width` numbers, wherever they lie. The bytes between them are not read.
unsafe fn gather(
    data: *const c_void,
    kind: MeshzType,
    rows: usize,
    width: usize,
    stride: usize,
) -> Outcome<Values> {
    let row_size = width.saturating_mul(size_of_type(kind)?);
    let (stride, length) = span(rows, row_size, stride)?;
    present((length == 0 || !data.is_null()).then_some(()), "the array")?;
    let (runs, run) = if stride == row_size { (rows.min(1), length) } else { (rows, row_size) };
    let fill = |target: &mut [u8]| {
        for (number, place) in (0..runs).zip(target.chunks_exact_mut(run.max(1))) {
            place.copy_from_slice(unsafe { bytes(data.wrapping_byte_add(number * stride), run) }?);
        }
        Ok(())
    };
    fn filled<T: Pod>(count: usize, fill: impl FnOnce(&mut [u8]) -> Outcome) -> Outcome<Values>
    where
        Vec<T>: Into<Values>,
    {
        let mut list = bytemuck::allocation::try_zeroed_vec::<T>(count)
            .map_err(|()| invalid("the array does not fit into memory"))?;
        fill(bytemuck::cast_slice_mut(&mut list)).map(|()| list.into())
    }
    let count = rows * width;
    match kind {
        MESHZ_INT8 => filled::<i8>(count, fill),
        MESHZ_UINT8 => filled::<u8>(count, fill),
        MESHZ_INT16 => filled::<i16>(count, fill),
        MESHZ_UINT16 => filled::<u16>(count, fill),
        MESHZ_INT32 => filled::<i32>(count, fill),
        MESHZ_UINT32 => filled::<u32>(count, fill),
        MESHZ_FLOAT32 => filled::<f32>(count, fill),
        _ => filled::<f64>(count, fill),
    }
}

/// Begins a mesh with its positions: three MESHZ_FLOAT32 or MESHZ_FLOAT64 for each vertex, with `stride` bytes from
/// one vertex to the next, or 0 if they are packed. Without triangles it is a point cloud.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn meshz_builder_new(
    vertex_count: usize,
    value_type: MeshzType,
    positions: *const c_void,
    stride: usize,
    builder: *mut *mut MeshzBuilder,
) -> MeshzStatus {
    let make = || {
        let positions: Positions = match unsafe { gather(positions, value_type, vertex_count, 3, stride) }? {
            Values::F32(list) => list.as_chunks().0.to_vec().into(),
            Values::F64(list) => list.as_chunks().0.to_vec().into(),
            _ => return Err(invalid("positions must be floats")),
        };
        Ok(Some(MeshzBuilder(Mesh::new(positions, Faces::new()))))
    };
    unsafe { give(builder, make) }
}

/// Sets the triangles: three MESHZ_UINT16 or MESHZ_UINT32 for each.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn meshz_builder_set_indices(
    builder: Option<&mut MeshzBuilder>,
    index_count: usize,
    index_type: MeshzType,
    indices: *const c_void,
) -> MeshzStatus {
    guarded(|| {
        let indices = match unsafe { gather(indices, index_type, index_count, 1, 0) }? {
            Values::U16(list) => list.into_iter().map(u32::from).collect(),
            Values::U32(list) => list,
            _ => return Err(invalid("indices must be MESHZ_UINT16 or MESHZ_UINT32")),
        };
        let (triangles, []) = indices.as_chunks::<3>() else {
            return Err(invalid(format!("{index_count} indices are no whole number of triangles")));
        };
        present(builder, "the builder")?.0.faces = triangles.to_vec().into();
        Ok(())
    })
}

/// Adds an attribute with a row of `width` numbers for each vertex. `name` is UTF-8. It may be NULL for a role other
/// than MESHZ_OTHER, which then gives its own.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn meshz_builder_add_attribute(
    builder: Option<&mut MeshzBuilder>,
    role: MeshzRole,
    name: *const c_char,
    value_type: MeshzType,
    width: usize,
    values: *const c_void,
    stride: usize,
) -> MeshzStatus {
    guarded(|| {
        let (mesh, known) =
            (&mut present(builder, "the builder")?.0, ROLES.iter().find(|entry| entry.0 == role));
        if (known.is_none() && role != MESHZ_OTHER) || width == 0 {
            return Err(invalid(format!("an attribute cannot have the role {role} and the width {width}")));
        }
        let given = (!name.is_null()).then(|| unsafe { CStr::from_ptr(name) }.to_str());
        let given = given.transpose().map_err(|_| invalid("the name is not UTF-8"))?;
        let name = present(given.or(known.map(|entry| entry.2)), "the name")?;
        let values = unsafe { gather(values, value_type, mesh.positions.len(), width, stride) }?;
        let role = known.map_or(Role::Other, |entry| entry.1);
        mesh.attributes.push(Attribute::new(name, Domain::Vertex, width, values).with_role(role));
        Ok(())
    })
}

/// Compresses the mesh to a .meshz.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn meshz_compress(
    builder: Option<&MeshzBuilder>,
    options: *const MeshzCompressOptions,
    file: *mut *mut MeshzBytes,
) -> MeshzStatus {
    let compress = || {
        let options = unsafe { read_struct(options) }?.of_library()?;
        Ok(Some(MeshzBytes(meshz::compress(&present(builder, "the builder")?.0, &options)?.bytes)))
    };
    unsafe { give(file, compress) }
}

/// Frees a builder.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn meshz_builder_free(builder: *mut MeshzBuilder) {
    unsafe { free(builder) }
}
