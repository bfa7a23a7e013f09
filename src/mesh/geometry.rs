//! Points, boxes and triangles, and the part of a triangle that lies in a box.

pub type Point = [f64; 2];

#[inline]
pub fn difference(a: Point, b: Point) -> Point {
    [a[0] - b[0], a[1] - b[1]]
}

#[inline]
pub fn dot(a: Point, b: Point) -> f64 {
    a[0] * b[0] + a[1] * b[1]
}

#[inline]
pub fn cross(a: Point, b: Point) -> f64 {
    a[0] * b[1] - a[1] * b[0]
}

pub fn length(a: Point) -> f64 {
    dot(a, a).sqrt()
}

/// From its start to its end.
#[derive(Clone, Copy, Debug)]
pub struct Segment(pub [Point; 2]);

impl Segment {
    pub fn step(&self) -> Point {
        difference(self.0[1], self.0[0])
    }

    pub fn at(&self, share: f64) -> Point {
        [0, 1].map(|axis| self.0[0][axis] + share * self.step()[axis])
    }

    pub fn distance_to(&self, point: Point) -> f64 {
        let (step, offset) = (self.step(), difference(point, self.0[0]));
        let share = (dot(offset, step) / (dot(step, step) + f64::MIN_POSITIVE)).clamp(0.0, 1.0);
        length(difference(offset, step.map(|step| share * step)))
    }

    /// Up to rounding. A segment without a length is parallel to none.
    pub fn is_parallel_to(&self, other: Self) -> bool {
        cross(self.step(), other.step()).abs() < 1e-9 * dot(self.step(), other.step()).abs()
    }
}

/// An axis-parallel box.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    pub min: Point,
    pub max: Point,
}

impl Bounds {
    pub fn around(points: &[Point]) -> Self {
        let along = |axis: usize| points.iter().map(move |point| point[axis]);
        Self {
            min: [0, 1].map(|axis| along(axis).fold(f64::INFINITY, f64::min)),
            max: [0, 1].map(|axis| along(axis).fold(f64::NEG_INFINITY, f64::max)),
        }
    }

    pub fn contains(&self, point: Point) -> bool {
        (0..2).all(|axis| (self.min[axis]..=self.max[axis]).contains(&point[axis]))
    }

    pub fn meets(&self, other: &Self) -> bool {
        (0..2).all(|axis| self.min[axis] <= other.max[axis] && other.min[axis] <= self.max[axis])
    }

    pub fn widened(&self, margin: f64) -> Self {
        Self { min: self.min.map(|x| x - margin), max: self.max.map(|x| x + margin) }
    }

    pub fn centre(&self) -> Point {
        Segment([self.min, self.max]).at(0.5)
    }

    pub fn size(&self) -> Point {
        difference(self.max, self.min)
    }
}

/// Three corners, anticlockwise. A point's reference coordinates (ξ, η) are its barycentric
/// weights for corners 1 and 2.
#[derive(Clone, Copy, Debug)]
pub struct Triangle(pub [Point; 3]);

impl Triangle {
    pub const REFERENCE: Self = Self([[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]]);

    /// Negative if the corners run clockwise.
    #[inline]
    pub fn area(&self) -> f64 {
        let [a, b, c] = self.0;
        0.5 * cross(difference(b, a), difference(c, a))
    }

    pub fn centroid(&self) -> Point {
        self.at([1.0 / 3.0; 2])
    }

    /// Where a side starts and ends.
    #[inline]
    pub fn side(&self, side: usize) -> [Point; 2] {
        [self.0[(side + 1) % 3], self.0[(side + 2) % 3]]
    }

    pub fn midpoint(&self, side: usize) -> Point {
        let [start, end] = self.side(side);
        [0, 1].map(|axis| 0.5 * (start[axis] + end[axis]))
    }

    /// A side's outward normal, as long as the side.
    #[inline]
    pub fn normal(&self, side: usize) -> Point {
        let [start, end] = self.side(side);
        [end[1] - start[1], start[0] - end[0]]
    }

    pub fn side_length(&self, side: usize) -> f64 {
        length(self.normal(side))
    }

    /// The middle one of the sides' lengths, which for half a rectangle is that one's longer side.
    pub fn size(&self) -> f64 {
        let [a, b, c] = [0, 1, 2].map(|side| self.side_length(side));
        a.min(b).max(a.max(b).min(c))
    }

    /// The point with the given reference coordinates.
    #[inline]
    pub fn at(&self, [xi, eta]: Point) -> Point {
        let [a, b, c] = self.0;
        [0, 1].map(|axis| a[axis] + xi * (b[axis] - a[axis]) + eta * (c[axis] - a[axis]))
    }

    pub fn reference_coordinates(&self, point: Point) -> Point {
        let [a, b, c] = self.0;
        let (offset, twice_area) = (difference(point, a), 2.0 * self.area());
        [cross(offset, difference(c, a)) / twice_area, cross(difference(b, a), offset) / twice_area]
    }

    /// Whether the point is inside or, up to rounding, on a side.
    pub fn contains(&self, point: Point) -> bool {
        let [xi, eta] = self.reference_coordinates(point);
        let least = xi.min(eta).min(1.0 - xi - eta);
        // Far from the origin, the corners themselves are rounded.
        least >= 0.0
            || (least > -0.01
                && -least
                    <= 1e-9
                        + 1e-15 * (point[0].abs() + point[1].abs()) * self.side_length(0)
                            / self.area())
    }

    /// The part inside `bounds`, in reference coordinates.
    pub fn clip(&self, bounds: &Bounds) -> Polygon {
        let mut part = Polygon::default();
        Self::REFERENCE.0.into_iter().for_each(|corner| part.push(corner));
        for axis in 0..2 {
            part = part.where_positive(self.0.map(|corner| corner[axis] - bounds.min[axis]));
            part = part.where_positive(self.0.map(|corner| bounds.max[axis] - corner[axis]));
        }
        part
    }
}

/// A convex part of the reference triangle.
#[derive(Clone, Copy, Debug, Default)]
pub struct Polygon {
    /// Four cuts leave at most 7 corners; rounding can split a few more.
    corners: [Point; 14],
    count: usize,
}

impl Polygon {
    fn push(&mut self, corner: Point) {
        self.corners[self.count] = corner;
        self.count += 1;
    }

    /// One Sutherland–Hodgman cut, by the linear function with these values at the three corners.
    fn where_positive(self, [a, b, c]: [f64; 3]) -> Self {
        if a.min(b).min(c) >= 0.0 {
            return self;
        }
        let height = |[xi, eta]: Point| a + xi * (b - a) + eta * (c - a);
        let mut kept = Self::default();
        for k in 0..self.count {
            let (start, end) = (self.corners[k], self.corners[(k + 1) % self.count]);
            let (from, to) = (height(start), height(end));
            if from > 0.0 {
                kept.push(start);
            }
            if (from > 0.0) != (to > 0.0) {
                let t = from / (from - to);
                kept.push([0, 1].map(|axis| start[axis] + t * (end[axis] - start[axis])));
            }
        }
        kept
    }

    /// Triangles that tile the polygon.
    pub fn fan(&self) -> impl Iterator<Item = Triangle> {
        (2..self.count).map(|k| Triangle([self.corners[0], self.corners[k - 1], self.corners[k]]))
    }

    /// The polygon's share of the whole triangle's area.
    pub fn share(&self) -> f64 {
        2.0 * self.fan().map(|piece| piece.area()).sum::<f64>()
    }
}
