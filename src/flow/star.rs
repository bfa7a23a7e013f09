//! A cell as three resistors, from its circumcentre to the midpoints of its sides.
//!
//! Without a source, the element's fluxes Fᵢ dissipate Σ Rᵢ·Fᵢ², with Rᵢ = cot θᵢ / 2κ for the
//! angle θᵢ opposite side i. Any three resistances are a permeability tensor in turn, so soil that
//! the mesh does not resolve can be given to the element side by side.

use super::Tensor;
use crate::mesh::{Point, Segment, Triangle, difference, dot};

pub struct Star {
    triangle: Triangle,
    /// Zero opposite a right angle, and negative opposite an obtuse one.
    resistances: [f64; 3],
    /// An obtuse cell's circumcentre lies outside it, so the middle of its longest side stands in.
    centre: Point,
}

impl Star {
    /// Angles and the centre are those that the tensor's own metric sees.
    pub fn new(triangle: Triangle, tensor: Tensor) -> Self {
        let scale = 4.0 * triangle.area() * tensor.determinant();
        let normal = |side: usize| triangle.normal(side % 3);
        let resistances =
            [0, 1, 2].map(|i| -dot(normal(i + 1), tensor.times(normal(i + 2))) / scale);
        let least =
            (0..3).fold(0, |least, i| if resistances[i] < resistances[least] { i } else { least });
        let link = tensor.times(normal(least)).map(|step| resistances[least].max(0.0) * step);
        Self { triangle, resistances, centre: difference(triangle.midpoint(least), link) }
    }

    /// From the centre to the middle of a side, unless that has no resistance.
    pub fn link(&self, side: usize) -> Option<Segment> {
        let link = Segment([self.centre, self.triangle.midpoint(side)]);
        (self.resistances[side] > 0.0 && link.0[0] != link.0[1]).then_some(link)
    }

    /// The `factor` of each side and its link. A side without a link takes the larger of the other
    /// two: a negative resistance must shrink as much as they do, or the tensor is not positive.
    pub fn factors(&self, factor: impl Fn(Segment, Segment) -> f64) -> [f64; 3] {
        let own = [0, 1, 2]
            .map(|i| self.link(i).map(|link| factor(Segment(self.triangle.side(i)), link)));
        own.map(|factor| factor.or(own.into_iter().flatten().reduce(f64::max)).unwrap_or(1.0))
    }

    /// The negative resistance against the positive ones; zero without an obtuse angle.
    pub fn obtuseness(&self) -> f64 {
        let part = |sign: f64| self.resistances.iter().map(|r| (sign * r).max(0.0)).sum::<f64>();
        part(-1.0) / part(1.0)
    }

    /// The tensor whose links conduct so many times as well.
    pub fn tensor(&self, factors: [f64; 3]) -> Tensor {
        let r = [0, 1, 2].map(|i| self.resistances[i] / factors[i]);
        // The inverse of Σ Rᵢ·nᵢ·nᵢᵀ / |K|, in a form that does not cancel.
        let scale = 4.0 * self.triangle.area() * (r[0] * r[1] + r[1] * r[2] + r[2] * r[0]);
        let sides = [0, 1, 2].map(|i| self.triangle.side(i)).map(|[a, b]| difference(b, a));
        let entry = |a: usize, b: usize| {
            (0..3).map(|i| r[i] * sides[i][a] * sides[i][b]).sum::<f64>() / scale
        };
        Tensor([[entry(0, 0), entry(0, 1)], [entry(0, 1), entry(1, 1)]])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::flow::tests::TILTED;
    use crate::testing::assert_all_close;

    #[test]
    fn a_star_is_its_tensor_and_stays_positive_when_obtuse() {
        let obtuse = Triangle([[0.0, 0.0], [4.0, 0.0], [1.0, 1.0]]);
        let doubled = Star::new(obtuse, TILTED).tensor([2.0; 3]);
        assert_all_close(doubled.0.as_flattened(), &[4.0, 1.8, 1.8, 1.4], 1e-14);
        let star = Star::new(obtuse, Tensor::IDENTITY);
        let factors = star.factors(|side, _| if side.0[0] == [4.0, 0.0] { 1e6 } else { 1e-6 });
        assert!(star.tensor(factors).is_symmetric_positive_definite());
        let acute = Star::new(Triangle([[0.0, 0.0], [4.0, 0.0], [1.0, 3.0]]), Tensor::IDENTITY);
        assert_all_close(&acute.centre, &[2.0, 1.0], 1e-14);
    }
}
