//! Changes to which corners share a vertex. None adds, drops or reorders a face.

use super::cracks;
use crate::error::{Error, ErrorKind, Result};
use crate::mesh::{Attribute, Domain, Mesh, Role, each_number_type};
use crate::options::Distance;
use crate::topology::census::Census;
use crate::topology::matchmaker::{self, MAX_CORNERS};
use crate::topology::proper::ProperFaces;
use crate::topology::weld::first_at_same_point;

/// The result of [`split_nonmanifold`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Split {
    /// The manifold. Its first vertices are those of the input, and the copies follow.
    pub mesh: Mesh,
    /// The number of copies.
    pub added_vertices: usize,
    /// The copies that cutting along every non-manifold edge would need. Never fewer.
    pub added_by_cutting: usize,
}

/// The result of [`weld`] and [`weld_cracks`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Welded {
    /// The mesh with one vertex at each point.
    pub mesh: Mesh,
    /// For each of its vertices, the first vertex of the input at that point.
    pub origins: Vec<u32>,
}

/// Makes a manifold by copying vertices, with their attributes (Rossignac and Cardoze's Matchmaker).
///
/// The faces around each non-manifold edge are paired so that no two sheets cross and few copies are
/// needed. The boundary of a solid comes out closed.
///
/// ```
/// // Two triangles that touch at vertex 0.
/// let points = vec![[0.0f32, 0., 0.], [1., 0., 0.], [1., 1., 0.], [-1., 0., 0.], [-1., -1., 0.]];
/// let split = meshz::split_nonmanifold(&meshz::Mesh::new(points, vec![[0, 1, 2], [0, 3, 4]]))?;
/// assert_eq!(split.mesh.faces.indices(), [0, 1, 2, 5, 3, 4]);
/// # Ok::<(), meshz::Error>(())
/// ```
///
/// # Errors
/// Those of [`Mesh::check`], and [`ErrorKind::Limit`] above 715 million corners.
pub fn split_nonmanifold(mesh: &Mesh) -> Result<Split> {
    mesh.check()?;
    if mesh.faces.indices().len() > MAX_CORNERS {
        let cause = format!("a split takes at most {MAX_CORNERS} corners; cut the mesh into tiles");
        return Err(Error::new(ErrorKind::Limit, cause));
    }
    let proper = ProperFaces::new(&mesh.faces, mesh.positions.len());
    let matched = matchmaker::split(&proper.faces, &mesh.positions);
    let origins: Vec<u32> = (0..mesh.positions.len() as u32).chain(matched.copied.iter().copied()).collect();
    let mut split = mesh.with_vertices(&origins);
    proper.write_back(&matched.vertices, &mut split.faces);
    Ok(Split {
        mesh: split,
        added_vertices: matched.copied.len(),
        added_by_cutting: matched.copies_by_cutting,
    })
}

/// Merges the vertices that lie at exactly the same point.
///
/// A vertex attribute on which merged vertices disagree, such as texture coordinates at a seam, moves to
/// the corners, so every face keeps its values. Vertices that no face uses then lose theirs.
///
/// ```
/// let points = vec![[0.0f32, 0., 0.], [1., 0., 0.], [0., 1., 0.], [1., 0., 0.], [1., 1., 0.]];
/// let welded = meshz::weld(&meshz::Mesh::new(points, vec![[0, 1, 2], [2, 3, 4]]))?;
/// assert_eq!(welded.mesh.faces.indices(), [0, 1, 2, 2, 1, 3]);
/// assert_eq!(welded.origins, [0, 1, 2, 4]);
/// # Ok::<(), meshz::Error>(())
/// ```
///
/// # Errors
/// Those of [`Mesh::check`].
pub fn weld(mesh: &Mesh) -> Result<Welded> {
    mesh.check()?;
    Ok(merge(mesh, &first_at_same_point(&mesh.positions)))
}

/// Merges the vertices on the two sides of each crack that is at most `distance` wide, and treats attributes
/// as [`weld`] does. Only the ends of open edges are merged, and none moves further than `distance`.
///
/// ```
/// let points = vec![[0.0f32, 0., 0.], [1., 0., 0.], [0., 1., 0.], [1.001, 0., 0.], [1., 1., 0.]];
/// let cracked = meshz::Mesh::new(points, vec![[0, 1, 2], [2, 3, 4]]);
/// assert_eq!(meshz::weld_cracks(&cracked, meshz::Distance::Units(0.01))?.origins, [0, 1, 2, 4]);
/// # Ok::<(), meshz::Error>(())
/// ```
///
/// # Errors
/// Those of [`Mesh::check`], and [`ErrorKind::Invalid`] for a distance that is negative or not finite.
pub fn weld_cracks(mesh: &Mesh, distance: Distance) -> Result<Welded> {
    mesh.check()?;
    let distance = cracks::in_units(distance, &mesh.positions)?;
    let vertices = mesh.positions.len();
    let census = Census::new(&ProperFaces::new(&mesh.faces, vertices).faces, vertices);
    Ok(merge(mesh, &cracks::join(&mesh.positions, cracks::open_edges(&census), distance).firsts))
}

/// `firsts` has the lowest vertex that each is merged with, or is empty.
fn merge(mesh: &Mesh, firsts: &[u32]) -> Welded {
    let (mut origins, mut numbers) = (Vec::new(), Vec::with_capacity(mesh.positions.len()));
    for vertex in 0..mesh.positions.len() {
        match firsts.get(vertex).filter(|&&first| (first as usize) < vertex) {
            Some(&first) => numbers.push(numbers[first as usize]),
            None => {
                numbers.push(origins.len() as u32);
                origins.push(vertex as u32);
            }
        }
    }
    let mut welded = mesh.with_vertices(&origins);
    for (new, old) in welded.attributes.iter_mut().zip(&mesh.attributes) {
        let agrees = |(vertex, &first): (usize, &u32)| same_value(old, vertex, first as usize);
        if old.domain == Domain::Vertex && !firsts.iter().enumerate().all(agrees) {
            *new = Attribute { domain: Domain::Corner, ..old.gather(mesh.faces.indices()) };
        }
    }
    welded.faces.indices_mut().iter_mut().for_each(|vertex| *vertex = numbers[*vertex as usize]);
    let columns = welded.elements.iter_mut().flat_map(|element| &mut element.attributes);
    for attribute in welded.attributes.iter_mut().chain(columns).filter(|a| a.role == Role::VertexIndex) {
        // No number grows, so each still fits its type.
        attribute.renumber_vertices(&numbers);
    }
    Welded { mesh: welded, origins }
}

/// Whether two items have the same bits in `attribute`.
pub(crate) fn same_value(attribute: &Attribute, a: usize, b: usize) -> bool {
    let (a, b) = (attribute.places(a), attribute.places(b));
    a == b
        || each_number_type!(&attribute.values,
            list => bytemuck::cast_slice::<_, u8>(&list[a]) == bytemuck::cast_slice::<_, u8>(&list[b]),
            texts => texts[a] == texts[b])
}
