//! Finds mirror planes across the axes before quantization. A grid that has a point on such a plane is
//! its own mirror image, so mirrored vertices stay exact twins.

use crate::arithmetic::Extremes;
use crate::mesh::Positions;

/// About how many vertices vote on each axis.
const VOTERS: usize = 512;
/// A plane needs this many votes, and one for every so many voters.
const MIN_VOTES: usize = 3;
const VOTERS_PER_VOTE: usize = 32;
/// Votes agree if they are within this share of a step.
const AGREEMENT: f64 = 0.25;

/// For each axis, the coordinate of a plane across it that mirrors a fair share of the vertices.
pub(crate) fn mirror_planes(positions: &Positions, step: f64) -> [Option<f64>; 3] {
    let voters = match positions {
        Positions::F32(points) => voters(points, step),
        Positions::F64(points) => voters(points, step),
    };
    voters.map(|voters| elect(voters, step))
}

/// For each axis, the vertices on a sample of the lines along it, each as its line and its coordinate.
fn voters<T: Copy + Into<f64>>(points: &[[T; 3]], step: f64) -> [Vec<(u32, f64)>; 3] {
    let threshold = u32::MAX / (points.len() / VOTERS + 1).min(1 << 24) as u32;
    let (scale, mut voters) = (1.0 / step, [const { Vec::new() }; 3]);
    for point in points {
        let point: [f64; 3] = point.map(Into::into);
        // Adding 1.5 * 2^52 leaves the nearest whole number in the low bits.
        let cell = point.map(|value| (value * scale + 6_755_399_441_055_744.0).to_bits() as u32);
        for axis in 0..3 {
            let cells = u64::from(cell[(axis + 1) % 3]) << 32 | u64::from(cell[(axis + 2) % 3]);
            let line = ((cells ^ cells >> 29).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32) as u32;
            if line <= threshold && voters[axis].len() < 4 * VOTERS && point[axis].is_finite() {
                voters[axis].push((line, point[axis]));
            }
        }
    }
    voters
}

/// Each line votes for the middle of its two outermost vertices.
fn elect(mut voters: Vec<(u32, f64)>, step: f64) -> Option<f64> {
    voters.sort_unstable_by_key(|voter| voter.0);
    let vote = |line: &[(u32, f64)]| {
        let widen =
            |(low, high): (f64, f64), voter: &(u32, f64)| (low.lesser(voter.1), high.greater(voter.1));
        let (low, high) = line.iter().fold((f64::INFINITY, f64::NEG_INFINITY), widen);
        (high - low > step).then_some(low / 2.0 + high / 2.0)
    };
    let mut votes: Vec<f64> = voters.chunk_by(|a, b| a.0 == b.0).filter_map(vote).collect();
    votes.sort_unstable_by(f64::total_cmp);
    let party = |first: usize| {
        let rest = &votes[first..];
        &rest[..rest.partition_point(|&vote| vote <= rest[0] + AGREEMENT * step)]
    };
    let winners = (0..votes.len()).map(party).max_by_key(|party| party.len())?;
    (winners.len() >= MIN_VOTES.max(voters.len() / VOTERS_PER_VOTE)).then(|| winners[winners.len() / 2])
}
