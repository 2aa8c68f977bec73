//! Small convex polygons in space, and their cutting.

use glam::DVec3;

const CAPACITY: usize = 12;

/// A convex polygon, which may have shrunk to a segment, a point or nothing.
#[derive(Clone, Copy)]
pub(super) struct Polygon {
    points: [DVec3; CAPACITY],
    count: usize,
}

impl Polygon {
    #[inline]
    pub fn new(points: &[DVec3]) -> Self {
        let mut polygon = Self { points: [DVec3::ZERO; CAPACITY], count: points.len() };
        polygon.points[..points.len()].copy_from_slice(points);
        polygon
    }

    #[inline]
    pub fn points(&self) -> &[DVec3] {
        &self.points[..self.count]
    }

    /// Keeps the part where a linear function is not negative. It has at most one more corner.
    #[inline]
    pub fn clip(&mut self, function: impl Fn(DVec3) -> f64) {
        if self.points().iter().fold(true, |is_inside, &point| is_inside & (function(point) >= 0.0)) {
            return;
        }
        let whole = *self;
        let mut from = whole.points[whole.count - 1];
        self.count = 0;
        let mut at_from = function(from);
        // Only rounding can make more corners than there is room for, and those all but coincide.
        let mut add = |point| {
            self.count = CAPACITY.min(self.count + 1);
            self.points[self.count - 1] = point;
        };
        for &to in whole.points() {
            let at_to = function(to);
            if (at_from < 0.0 && at_to > 0.0) || (at_from > 0.0 && at_to < 0.0) {
                add(from + (to - from) * (at_from / (at_from - at_to)));
            }
            if at_to >= 0.0 {
                add(to);
            }
            (from, at_from) = (to, at_to);
        }
    }

    /// The two parts on either side of the plane through `point` with this normal.
    pub fn cut(&self, point: DVec3, normal: DVec3) -> [Self; 2] {
        [normal, -normal].map(|normal| {
            let mut part = *self;
            part.clip(|corner| (corner - point).dot(normal));
            part
        })
    }

    /// The two parts on either side of a diagonal.
    pub fn parted(&self) -> [Self; 2] {
        let middle = self.count / 2;
        let mut second = Self::new(&self.points()[middle - 1..]);
        second.points[0] = self.points[0];
        [Self::new(&self.points[..=middle]), second]
    }

    /// The two corners that lie furthest apart.
    pub fn diameter(&self) -> [DVec3; 2] {
        let points = self.points();
        let pairs = points.iter().enumerate().flat_map(|(k, &a)| points[..=k].iter().map(move |&b| [a, b]));
        let length = |[a, b]: &[DVec3; 2]| a.distance_squared(*b);
        pairs.max_by(|a, b| length(a).total_cmp(&length(b))).unwrap_or_default()
    }

    /// Exactly `N` corners, at least as many as there are, with some repeated.
    pub fn padded<const N: usize>(&self) -> [DVec3; N] {
        std::array::from_fn(|k| self.points[k * self.count / N])
    }
}
