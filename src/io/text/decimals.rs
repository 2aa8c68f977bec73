//! The decimals behind positions that were read from text as singles.

use crate::mesh::{Encoding, Format, Mesh, Positions};
use crate::options::Distance;

/// The double nearest to the shortest decimal of `single`. If its [`Fit`](super::Fit) is `Same`, that is the
/// number in the file.
pub fn decimal_of(single: f32) -> f64 {
    let nan = f64::NAN.copysign(if single.is_sign_negative() { -1.0 } else { 1.0 });
    fast_float2::parse(zmij::Buffer::new().format(single)).ok().filter(|_| !single.is_nan()).unwrap_or(nan)
}

impl Mesh {
    /// Makes the positions doubles if singles could be further than `distance` from the decimals in their file.
    /// Call it before compressing with [`Precision::Error`](crate::Precision::Error), so that the error holds
    /// against the text.
    ///
    /// OBJ, OFF and text STL name no type, and are read as singles if those print as the same digits. But the
    /// single that prints as `600000.3` is 600000.3125. A mesh from any other format stays as it is.
    ///
    /// ```
    /// let mut mesh = meshz::read(b"v 600000.3 0 0\n")?.mesh;
    /// mesh.keep_decimals_within(meshz::Distance::Units(0.001));
    /// assert_eq!(mesh.positions.get(0)[0], 600000.3);
    /// # Ok::<(), meshz::Error>(())
    /// ```
    pub fn keep_decimals_within(&mut self, distance: Distance) {
        let is_untyped = self.origin.is_some_and(|origin| {
            origin.encoding == Encoding::Text
                && matches!(origin.format, Format::Obj | Format::Off | Format::Stl)
        });
        let (true, Positions::F32(points)) = (is_untyped, &self.positions) else { return };
        let on_one_axis = distance.in_units(self.positions.bounds().diagonal()) / 3f64.sqrt();
        // The first test spares nearly all printing.
        let is_off = |&single: &f32| {
            f64::from(single.abs() * f32::EPSILON) > on_one_axis
                && (decimal_of(single) - f64::from(single)).abs() > on_one_axis
        };
        if points.as_flattened().iter().any(is_off) {
            self.positions = Positions::F64(points.iter().map(|point| point.map(decimal_of)).collect());
        }
    }
}
