//! The vertices of a `4OFF`, whose coordinates are to be divided by the fourth.

use crate::io::cells::{Cells, cast};
use crate::io::names;
use crate::mesh::{Attribute, Domain, Positions, ValueType};

/// A vertex at infinity has no place, and keeps its numbers.
fn usable(weight: f64) -> f64 {
    if weight.is_normal() { weight } else { 1.0 }
}

/// Divides `coordinates`, three for each weight, and returns the attribute that can undo it.
pub fn divide(coordinates: &mut [f64], weights: Vec<f64>) -> Attribute {
    for (point, &weight) in coordinates.chunks_exact_mut(3).zip(&weights) {
        point.iter_mut().for_each(|coordinate| *coordinate /= usable(weight));
    }
    Attribute::new(names::DIVISOR, Domain::Vertex, 1, weights)
}

/// The coordinates that [`divide`] turns into `positions`.
pub fn multiplied(positions: &Positions, divisors: &Attribute) -> Attribute {
    let (coordinates, weights) = (Cells::of_positions(positions), Cells::of(&divisors.values));
    let product = |(at, quotient): (usize, f64)| {
        let weight = usable(weights.number(at / 3));
        let product = quotient * weight;
        // Two roundings can leave the product a step away from the number in the file, which was likely short.
        let short = format!("{product:.14e}").parse().unwrap_or(product);
        let tries = [short, product, product.next_up(), product.next_down()];
        tries.into_iter().find(|number| number / weight == quotient).unwrap_or(product)
    };
    Attribute::new(
        "",
        Domain::Vertex,
        3,
        cast(ValueType::F64, coordinates.numbers().enumerate().map(product)),
    )
}
