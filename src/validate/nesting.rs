//! Which components lie inside which, and so which way each must face.
//!
//! A shell in the open faces outwards, one in its material inwards, one in that cavity outwards again. A shell
//! in the material that touches the wall may be a cavity or a part that overlaps, so it may face either way.

use std::cell::OnceCell;

use glam::DVec3;

use super::Component;
use super::cracks::float_step;
use super::report::rounding_volume;
use crate::measure::bvh::{BoxTree, Bvh, Extent};
use crate::measure::intersections::cross;
use crate::mesh::Mesh;
use crate::topology::triangulate::triangles_of;

/// Three rays vote on each point. Their directions are odd ones, which the edges of a model do not follow.
const RAYS: [DVec3; 3] = [
    DVec3::new(0.871_314, 0.379_127, 0.311_593),
    DVec3::new(-0.417_739, -0.853_261, 0.293_417),
    DVec3::new(-0.337_853, 0.431_947, -0.829_171),
];

/// How a shell lies in another.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Enclosure {
    Clear,
    /// It touches the wall, or the wall has holes.
    Doubtful,
}

/// The lowest vertex of each component that wrongly faces inwards, and of each that wrongly faces outwards.
pub(super) fn facing_wrongly(
    mesh: &Mesh,
    components: &[Component],
    component_of: &[u32],
) -> (Vec<u32>, Vec<u32>) {
    let faces_outwards = |number: usize| {
        let component = &components[number];
        component
            .volume
            .filter(|volume| volume.abs() > rounding_volume(component.area))
            .map(|volume| volume > 0.0)
    };
    let mut shells: Vec<usize> =
        (0..components.len()).filter(|&shell| faces_outwards(shell).is_some()).collect();
    let mut walls = vec![None; components.len()];
    if components.len() > 1 && !shells.is_empty() {
        let nest = Nest::new(mesh, components, component_of);
        shells.sort_by(|&a, &b| nest.compare_sizes(b, a));
        let boxes = BoxTree::new(nest.extents.iter().copied());
        let boxes = boxes.build();
        shells.iter().for_each(|&shell| walls[shell] = nest.innermost_wall(shell, &boxes));
    }
    // Walls come before what they hold.
    let mut should_face_outwards = vec![true; components.len()];
    let (mut inwards, mut outwards) = (Vec::new(), Vec::new());
    for shell in shells {
        let is_outward = faces_outwards(shell) == Some(true);
        should_face_outwards[shell] = match walls[shell] {
            // If the wall is inside out, what belongs to it was most likely mirrored with it.
            Some((wall, Enclosure::Doubtful)) if should_face_outwards[wall] => {
                is_outward == faces_outwards(wall).unwrap_or(true)
            }
            Some((wall, _)) => !should_face_outwards[wall],
            None => true,
        };
        if is_outward != should_face_outwards[shell] {
            if is_outward { &mut outwards } else { &mut inwards }.push(components[shell].first_vertex);
        }
    }
    inwards.sort_unstable();
    outwards.sort_unstable();
    (inwards, outwards)
}

/// The components of a mesh. Their triangles and trees are made only if a box lies within another.
struct Nest<'a> {
    mesh: &'a Mesh,
    components: &'a [Component],
    component_of: &'a [u32],
    extents: Vec<Extent>,
    /// A point this near to a wall lies on it.
    slack: f64,
    triangles: OnceCell<Vec<Vec<[u32; 3]>>>,
    trees: Vec<OnceCell<Box<Bvh<'a>>>>,
}

impl<'a> Nest<'a> {
    fn new(mesh: &'a Mesh, components: &'a [Component], component_of: &'a [u32]) -> Self {
        let mut extents = vec![Extent::EMPTY; components.len()];
        for (&component, point) in component_of.iter().zip(mesh.positions.iter().map(DVec3::from)) {
            if let Some(extent) = extents.get_mut(component as usize).filter(|_| point.is_finite()) {
                *extent = extent.with(point);
            }
        }
        let finite =
            extents.iter().flat_map(|extent| [extent.min, extent.max]).filter(|point| point.is_finite());
        let slack = 4.0 * float_step(&mesh.positions, Extent::of(finite));
        let trees = components.iter().map(|_| OnceCell::new()).collect();
        Self { mesh, components, component_of, extents, slack, triangles: OnceCell::new(), trees }
    }

    /// An order in which a wall is greater than all that it holds.
    fn compare_sizes(&self, a: usize, b: usize) -> std::cmp::Ordering {
        let span = |shell: usize| (self.extents[shell].max - self.extents[shell].min).element_sum();
        let volume = |shell: usize| self.components[shell].volume.map_or(f64::INFINITY, f64::abs);
        span(a).total_cmp(&span(b)).then(volume(a).total_cmp(&volume(b))).then(a.cmp(&b))
    }

    fn triangles(&self, shell: usize) -> &[[u32; 3]] {
        let sort = || {
            let mut lists = vec![Vec::new(); self.components.len()];
            for &[a, b, c] in triangles_of(self.mesh).iter().filter(|[a, b, c]| a != b && b != c && c != a) {
                if let Some(list) = lists.get_mut(self.component_of[a as usize] as usize) {
                    list.push([a, b, c]);
                }
            }
            lists
        };
        &self.triangles.get_or_init(sort)[shell]
    }

    fn innermost_wall(&self, shell: usize, boxes: &Bvh<'_>) -> Option<(usize, Enclosure)> {
        let extent = self.extents[shell];
        let around = boxes.touching(Extent::of([extent.min]).grown(self.slack)).map(|wall| wall as usize);
        let mut walls: Vec<usize> = around
            .filter(|&wall| self.extents[wall].grown(self.slack).holds(extent))
            .filter(|&wall| self.compare_sizes(wall, shell).is_gt())
            .collect();
        walls.sort_unstable_by(|&a, &b| self.compare_sizes(a, b));
        walls.into_iter().find_map(|wall| Some((wall, self.enclosure(shell, wall)?)))
    }

    fn enclosure(&self, shell: usize, wall: usize) -> Option<Enclosure> {
        let build = || Box::new(Bvh::new(&self.mesh.positions, self.triangles(wall).to_vec()));
        let (tree, is_closed) = (self.trees[wall].get_or_init(build), self.components[wall].volume.is_some());
        let (mut any_inside, mut touches) = (false, false);
        for (number, triangle) in self.triangles(shell).iter().enumerate() {
            let corners = triangle.map(|vertex| DVec3::from(self.mesh.positions.get(vertex as usize)));
            let mut is_contact = false;
            for other in tree.touching(Extent::of(corners)).map(|other| tree.corners(other)) {
                let meets = cross(corners, other);
                if meets && self.straddles(corners, other) && self.straddles(other, corners) {
                    return None;
                }
                is_contact |= meets || corners.iter().any(|corner| other.contains(corner));
            }
            touches |= is_contact;
            // A shell can only get from one side of the wall to the other where it meets it.
            if is_contact || !any_inside && number < 16 {
                let [a, b, c] = corners;
                for point in [a, b, c, (a + b + c) / 3.0] {
                    match self.is_inside(point, tree, is_closed) {
                        Some(false) => return None,
                        side => any_inside |= side.is_some(),
                    }
                }
            }
        }
        any_inside.then_some(if touches || !is_closed { Enclosure::Doubtful } else { Enclosure::Clear })
    }

    /// Whether `triangle` reaches well to both sides of the plane of `other`.
    fn straddles(&self, triangle: [DVec3; 3], other: [DVec3; 3]) -> bool {
        let normal = (other[1] - other[0]).cross(other[2] - other[0]).normalize_or_zero();
        let heights = DVec3::from(triangle.map(|corner| normal.dot(corner - other[0])));
        heights.min_element() < -self.slack && heights.max_element() > self.slack
    }

    /// `None` for a point on the wall. Where a closed wall overlaps itself, a point in the overlap is inside.
    fn is_inside(&self, point: DVec3, wall: &Bvh<'_>, is_closed: bool) -> Option<bool> {
        let near = self.slack * self.slack;
        wall.search(point, None, near, &mut 0).filter(|closest| closest.distance_squared > near)?;
        let votes = RAYS.into_iter().filter(|&ray| {
            let winding: i64 = wall.passages(point, ray).map(|leaves| if leaves { 1 } else { -1 }).sum();
            if is_closed { winding != 0 } else { winding % 2 != 0 }
        });
        Some(votes.count() >= 2)
    }
}
