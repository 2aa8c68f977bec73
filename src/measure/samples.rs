//! Distances at chosen points: spread evenly for a mean, or densely for a picture.

use glam::DVec3;

use super::surface::Surface;
use crate::mesh::{Mesh, NONE};
use crate::parallel;
use crate::topology::triangulate::triangles_of;

const MOST_SAMPLES: usize = 1 << 18;
/// So many samples come first, to learn what one costs.
const TRIAL_SAMPLES: usize = 256;
/// The tree nodes and triangles that all samples together may look at.
const WORK: u64 = 200_000_000;
/// Points for one task.
const BATCH: usize = 1 << 12;

/// The mean squared distance from `source` to `target`, weighted by area if there is any.
pub(crate) fn mean_square(source: &Surface, target: &Surface) -> f64 {
    let order = source.tree.order();
    let mut total = 0.0;
    let add_area = |&triangle: &u32| {
        let [a, b, c] = source.tree.corners(triangle);
        total += (b - a).cross(c - a).length();
        total
    };
    let mut area_up_to: Vec<f64> = order.iter().map(add_area).collect();
    if total == 0.0 {
        area_up_to = (1..=order.len()).map(|count| count as f64).collect();
        total = order.len() as f64;
    }
    // Each sample has an equal share of the area. Its place in its triangle follows the R2 sequence, whose
    // steps are the inverse powers of the plastic number.
    let sample = |index: usize, count: usize| {
        let area = total * (index as f64 + 0.5) / count as f64;
        let place = area_up_to.partition_point(|&sum| sum <= area).min(order.len() - 1);
        let [a, b, c] = source.tree.corners(order[place]);
        let [u, v] = [0.754_877_666_246_692_7, 0.569_840_290_998_053_2]
            .map(|step| (0.5 + step * index as f64).fract());
        let (u, v) = if u + v > 1.0 { (1.0 - u, 1.0 - v) } else { (u, v) };
        a + (b - a) * u + (c - a) * v
    };
    let (_, work) = squared_distances(TRIAL_SAMPLES, |index| sample(index, TRIAL_SAMPLES), target);
    let wanted = (64 * (order.len() + target.tree.order().len())).clamp(1 << 14, MOST_SAMPLES);
    let count =
        (WORK * TRIAL_SAMPLES as u64 / work.max(1)).clamp(TRIAL_SAMPLES as u64, wanted as u64) as usize;
    squared_distances(count, |index| sample(index, count), target).0.iter().sum::<f64>() / count as f64
}

/// The squared distance of each of `count` points from `target`, and the work that they took.
pub(crate) fn squared_distances(
    count: usize,
    point: impl Fn(usize) -> DVec3 + Sync,
    target: &Surface,
) -> (Vec<f64>, u64) {
    let batches = parallel::map((0..count).step_by(BATCH), |first| {
        let (mut hint, mut work) = (0, 0);
        let measure = |index| {
            let closest = target.search(point(index), hint, 0.0, &mut work);
            hint = closest.triangle;
            closest.distance_squared
        };
        ((first..count.min(first + BATCH)).map(measure).collect::<Vec<f64>>(), work)
    });
    let work = batches.iter().map(|(_, work)| work).sum();
    (batches.into_iter().flat_map(|(distances, _)| distances).collect(), work)
}

/// The geometry of `mesh` in triangles of a few pixels of a picture, without unused vertices. Neighbours
/// are cut independently, so the result is only good to look at.
pub(crate) fn refined(mesh: &Mesh) -> Mesh {
    const MOST_ADDED: usize = 1 << 19;
    let (mut points, mut numbers) = (Vec::new(), vec![NONE; mesh.positions.len()]);
    let mut triangles = triangles_of(mesh).into_owned();
    for vertex in triangles.as_flattened_mut() {
        if numbers[*vertex as usize] == NONE {
            numbers[*vertex as usize] = points.len() as u32;
            points.push(mesh.positions.get(*vertex as usize));
        }
        *vertex = numbers[*vertex as usize];
    }
    if triangles.is_empty() {
        points.extend(mesh.positions.iter());
    }
    // Each pass halves the long triangles once, so that the limit on their number leaves them even.
    let (short, mut added) = (mesh.positions.bounds().diagonal() / 200.0, 0);
    loop {
        let before = added;
        for at in 0..triangles.len() {
            let [a, b, c] = triangles[at];
            let point = |vertex: u32| DVec3::from(points[vertex as usize]);
            let length = |&[from, to, _]: &[u32; 3]| point(from).distance(point(to));
            let turns = [[a, b, c], [b, c, a], [c, a, b]].into_iter().filter(|turn| length(turn) > short);
            if let Some([from, to, tip]) = turns.max_by(|a, b| length(a).total_cmp(&length(b))) {
                let middle = points.len() as u32;
                points.push(point(from).midpoint(point(to)).to_array());
                triangles[at] = [from, middle, tip];
                triangles.push([middle, to, tip]);
                added += 1;
            }
        }
        if added == before || added > MOST_ADDED {
            return Mesh { origin: mesh.origin, ..Mesh::new(points, triangles) };
        }
    }
}
