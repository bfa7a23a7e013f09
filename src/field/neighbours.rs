//! The nearest of some scattered points.

use crate::mesh::{Point, difference, dot};

/// The points with their numbers, from left to right.
pub struct Neighbours(Vec<(Point, usize)>);

impl Neighbours {
    pub fn new(points: impl Iterator<Item = Point>) -> Self {
        let mut sorted: Vec<(Point, usize)> = points.zip(0..).collect();
        sorted.sort_by(|(a, _), (b, _)| a[0].total_cmp(&b[0]));
        Self(sorted)
    }

    /// The numbers of the `count` nearest among the points numbered below `before`, nearest first.
    pub fn nearest(&self, at: Point, count: usize, before: usize) -> Vec<usize> {
        let mut best = Vec::<(f64, usize)>::with_capacity(count + 1);
        let mut right = self.0.partition_point(|other| other.0[0] < at[0]);
        let mut left = right.wrapping_sub(1);
        loop {
            let gap = |k: usize| self.0.get(k).map_or(f64::INFINITY, |p| (p.0[0] - at[0]).powi(2));
            let worst = best.get(count - 1).map_or(f64::INFINITY, |worst| worst.0);
            let next = if gap(left) < gap(right) { left } else { right };
            if gap(next) >= worst {
                return best.into_iter().map(|(_, number)| number).collect();
            }
            if next == left {
                left = left.wrapping_sub(1)
            } else {
                right += 1
            }
            let (offset, number) = (difference(self.0[next].0, at), self.0[next].1);
            let squared = dot(offset, offset);
            if number < before && squared < worst {
                best.insert(best.partition_point(|other| other.0 <= squared), (squared, number));
                best.truncate(count);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::normals;

    #[test]
    fn the_search_finds_what_sorting_all_points_finds() {
        let points: Vec<Point> = normals(1, 400).as_chunks().0.into();
        let neighbours = Neighbours::new(points.iter().copied());
        for (at, before) in
            [([0.1, -0.3], 200), ([9.0, 0.0], 200), ([-9.0, 2.0], 50), ([0.0; 2], 3)]
        {
            let distance = |&k: &usize| crate::mesh::length(difference(points[k], at));
            let mut plain: Vec<usize> = (0..before).collect();
            plain.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
            plain.truncate(7);
            assert_eq!(neighbours.nearest(at, 7, before), plain);
        }
    }
}
