//! A decoded mesh, and copies of it into the caller's buffers.

use std::ffi::{CString, c_char, c_void};

use meshz::{Attribute, Buffers, Domain, Indices, ValueType, Values};

use crate::border::{free, present, span, write_struct};
use crate::status::{MeshzStatus, Outcome, c_string, guarded, invalid};
use crate::types::{
    MESHZ_COLOR, MESHZ_FLOAT32, MESHZ_OTHER, MESHZ_POSITION, MESHZ_UINT16, MESHZ_UINT32, MeshzRole,
    MeshzType, ROLES, code_of_type, size_of_type,
};

/// A decoded mesh: triangles with one index a vertex.
pub struct MeshzMesh {
    /// The positions come first.
    attributes: Vec<(CString, MeshzRole, Attribute)>,
    indices: Indices,
    groups: Vec<(Option<CString>, std::ops::Range<usize>)>,
    offset: [f64; 3],
}

/// The counts of a decoded mesh.
#[repr(C)]
pub struct MeshzMeshInfo {
    pub size: usize,
    pub vertex_count: usize,
    /// Three for each triangle. A point cloud has none.
    pub index_count: usize,
    /// The positions are attribute 0.
    pub attribute_count: usize,
    pub group_count: usize,
    /// What to add to each position. It is zero unless the mesh has doubles far from the origin.
    pub offset: [f64; 3],
}

/// Data with one row for each vertex.
#[repr(C)]
pub struct MeshzAttribute {
    pub size: usize,
    /// In UTF-8. It lasts as long as the mesh.
    pub name: *const c_char,
    /// The numbers in a row. Texture coordinates have 2, and colours 3 or 4.
    pub width: usize,
    pub role: MeshzRole,
    /// Never MESHZ_FLOAT64.
    pub value_type: MeshzType,
}

/// The triangles of one material: one draw call.
#[repr(C)]
pub struct MeshzGroup {
    pub size: usize,
    /// Its name in UTF-8, which lasts as long as the mesh, or NULL.
    pub material: *const c_char,
    pub first_index: usize,
    pub index_count: usize,
}

impl MeshzMesh {
    pub(crate) fn new(
        Buffers { positions, offset, indices, attributes: others, groups, .. }: Buffers,
    ) -> Self {
        let positions = Attribute::new("position", Domain::Vertex, 3, positions.into_flattened());
        let mut attributes = vec![(c_string(&positions.name), MESHZ_POSITION, positions)];
        for attribute in others {
            let role =
                ROLES.iter().find(|entry| entry.1 == attribute.role).map_or(MESHZ_OTHER, |entry| entry.0);
            attributes.push((c_string(&attribute.name), role, attribute));
        }
        let groups =
            groups.into_iter().map(|group| (group.material.as_deref().map(c_string), group.range)).collect();
        Self { attributes, indices, groups, offset }
    }

    fn vertex_count(&self) -> usize {
        self.attributes[0].2.row_count()
    }
}

fn item<'a, T>(list: &'a [T], number: usize, what: &str) -> Outcome<&'a T> {
    list.get(number)
        .ok_or_else(|| invalid(format!("there is no {what} {number}: the mesh has {}", list.len())))
}

/// Copies the rows of `table` to the caller, and leaves the bytes between them alone.
unsafe fn copy_rows(
    table: &[u8],
    row_size: usize,
    buffer: *mut c_void,
    capacity: usize,
    stride: usize,
) -> Outcome {
    let (stride, needed) = span(table.len() / row_size, row_size, stride)?;
    if needed > capacity || (needed > 0 && buffer.is_null()) {
        return Err(invalid(format!("the buffer is NULL or too small: {needed} bytes are needed")));
    }
    let run = if stride == row_size { needed.max(1) } else { row_size };
    for (number, row) in table.chunks_exact(run).enumerate() {
        unsafe { buffer.cast::<u8>().add(number * stride).copy_from_nonoverlapping(row.as_ptr(), run) };
    }
    Ok(())
}

/// Gives the counts of a mesh.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn meshz_mesh_info(mesh: Option<&MeshzMesh>, info: *mut MeshzMeshInfo) -> MeshzStatus {
    guarded(|| {
        let mesh = present(mesh, "the mesh")?;
        let found = MeshzMeshInfo {
            size: 0,
            vertex_count: mesh.vertex_count(),
            index_count: mesh.indices.len(),
            attribute_count: mesh.attributes.len(),
            group_count: mesh.groups.len(),
            offset: mesh.offset,
        };
        unsafe { write_struct(info, found) }
    })
}

/// Describes the attribute with this number.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn meshz_mesh_attribute(
    mesh: Option<&MeshzMesh>,
    number: usize,
    attribute: *mut MeshzAttribute,
) -> MeshzStatus {
    guarded(|| {
        let (name, role, own) = item(&present(mesh, "the mesh")?.attributes, number, "attribute")?;
        let (name, value_type) = (name.as_ptr(), code_of_type(own.values.value_type()));
        unsafe {
            write_struct(
                attribute,
                MeshzAttribute { size: 0, name, width: own.width, role: *role, value_type },
            )
        }
    })
}

/// Describes the group with this number. The groups follow each other, and cover all indices.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn meshz_mesh_group(
    mesh: Option<&MeshzMesh>,
    number: usize,
    group: *mut MeshzGroup,
) -> MeshzStatus {
    guarded(|| {
        let (name, range) = item(&present(mesh, "the mesh")?.groups, number, "group")?;
        let material = name.as_ref().map_or(std::ptr::null(), |name| name.as_ptr());
        unsafe {
            write_struct(
                group,
                MeshzGroup { size: 0, material, first_index: range.start, index_count: range.len() },
            )
        }
    })
}

/// Copies an attribute into a buffer of `capacity` bytes, with `stride` bytes from one row to the next; 0 packs
/// them. Bytes between the rows are left alone. `value_type` is the attribute's own or MESHZ_FLOAT32, in which
/// colours run from 0 to 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn meshz_mesh_copy_attribute(
    mesh: Option<&MeshzMesh>,
    number: usize,
    value_type: MeshzType,
    buffer: *mut c_void,
    capacity: usize,
    stride: usize,
) -> MeshzStatus {
    guarded(|| {
        let (_, role, Attribute { values, width, .. }) =
            item(&present(mesh, "the mesh")?.attributes, number, "attribute")?;
        let copy = |values: &Values| unsafe {
            copy_rows(values.as_bytes(), width * size_of_type(value_type)?, buffer, capacity, stride)
        };
        let unit = match (*role, values.value_type()) {
            (_, own) if code_of_type(own) == value_type => return copy(values),
            _ if value_type != MESHZ_FLOAT32 => {
                return Err(invalid("an attribute is copied in its own type, or as floats"));
            }
            (MESHZ_COLOR, ValueType::U8) => 255.0,
            (MESHZ_COLOR, ValueType::U16) => 65535.0,
            _ => 1.0,
        };
        copy(&Values::F32(
            (0..values.len()).filter_map(|at| values.number(at)).map(|x| (x / unit) as f32).collect(),
        ))
    })
}

/// Copies the indices into a buffer of `capacity` bytes, as MESHZ_UINT32 or, for up to 65,535 vertices, as
/// MESHZ_UINT16.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn meshz_mesh_copy_indices(
    mesh: Option<&MeshzMesh>,
    index_type: MeshzType,
    buffer: *mut c_void,
    capacity: usize,
) -> MeshzStatus {
    guarded(|| {
        let (mesh, copy) =
            (present(mesh, "the mesh")?, |table: &[u8]| unsafe { copy_rows(table, 1, buffer, capacity, 0) });
        match (&mesh.indices, index_type) {
            (Indices::U16(_), MESHZ_UINT16) | (Indices::U32(_), MESHZ_UINT32) => {
                copy(mesh.indices.as_bytes())
            }
            (Indices::U16(_), MESHZ_UINT32) => copy(bytemuck::cast_slice(&mesh.indices.clone().into_u32())),
            _ => Err(invalid(format!(
                "the indices of {} vertices cannot have the type {index_type}",
                mesh.vertex_count()
            ))),
        }
    })
}

/// Frees a mesh.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn meshz_mesh_free(mesh: *mut MeshzMesh) {
    unsafe { free(mesh) }
}
