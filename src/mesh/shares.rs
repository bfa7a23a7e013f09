//! A point source as shares of the cells around it.
//!
//! A cell takes its source at its centroid. Shares whose centroids average to the point make an
//! error of second order, where the point's own cell would make an erratic one of first order.

use super::{Mesh, Point, cross, difference, dot};

/// Cells are sought across so many sides.
const STEPS: usize = 3;
/// A share this small is rounding.
const ROUNDING: f64 = 1e-9;

impl Mesh {
    /// The cells that meet at the point share alike if they are centred on it, or if it is so near
    /// the boundary that no centroids lie around it.
    pub fn shares_around(&self, point: Point) -> Vec<(usize, f64)> {
        let own = self.cells_at(point);
        let arm = |cell: usize| difference(self.triangle(cell).centroid(), point);
        let offset = [0, 1].map(|k| own.iter().map(|&cell| arm(cell)[k]).sum::<f64>());
        let is_centred =
            own.iter().all(|&cell| dot(offset, offset) <= ROUNDING * self.triangle(cell).area());
        let triple = || {
            nearest_triple(&Vec::from_iter(
                self.cells_near(&own).into_iter().map(|cell| (cell, arm(cell))),
            ))
        };
        let alike = || own.iter().map(|&cell| (cell, 1.0 / own.len() as f64)).collect();
        (!is_centred).then(triple).flatten().unwrap_or_else(alike)
    }

    fn cells_near(&self, own: &[usize]) -> Vec<usize> {
        let mut cells = own.to_vec();
        for _ in 0..STEPS {
            let across = cells.iter().flat_map(|&cell| self.across[cell]);
            cells.extend(Vec::from_iter(across.filter_map(|across| Some(across.get()?.0))));
            cells.sort_unstable();
            cells.dedup();
        }
        cells
    }
}

/// The barycentric coordinates of the origin among three arms, with the least second moment.
fn nearest_triple(arms: &[(usize, Point)]) -> Option<Vec<(usize, f64)>> {
    let (mut least, mut best) = (f64::INFINITY, None);
    let triples =
        (0..arms.len()).flat_map(|i| (0..i).flat_map(move |j| (0..j).map(move |k| [i, j, k])));
    for triple in triples.map(|places| places.map(|place| arms[place])) {
        let areas = [0, 1, 2].map(|k| cross(triple[(k + 1) % 3].1, triple[(k + 2) % 3].1));
        let shares = areas.map(|area| area / areas.iter().sum::<f64>());
        let moment: f64 =
            triple.iter().zip(shares).map(|((_, arm), share)| share * dot(*arm, *arm)).sum();
        if shares.iter().all(|&share| share > -ROUNDING) && moment < (1.0 - ROUNDING) * least {
            (least, best) = (moment, Some([0, 1, 2].map(|k| (triple[k].0, shares[k]))));
        }
    }
    let kept = Vec::from_iter(best?.into_iter().filter(|&(_, share)| share > ROUNDING));
    let total: f64 = kept.iter().map(|(_, share)| share).sum();
    Some(kept.into_iter().map(|(cell, share)| (cell, share / total)).collect())
}

#[cfg(test)]
mod tests {
    use crate::mesh::Mesh;
    use crate::mesh::tests::{crooked_square, unit_grid};
    use crate::testing::{assert_all_close, normals};

    #[test]
    fn the_shares_are_centred_on_the_point() {
        for mesh in [Mesh::rectangle(unit_grid(8, 16)), crooked_square().on_level(3)] {
            let random = normals(1, 100).into_iter().map(|z| 0.5 + 0.3 * z.tanh());
            for &point in Vec::from_iter(random.chain([0.5, 0.5, 0.5, 0.3])).as_chunks::<2>().0 {
                let shares = mesh.shares_around(point);
                let mean = |k: usize| {
                    shares
                        .iter()
                        .map(|&(cell, share)| share * mesh.triangle(cell).centroid()[k])
                        .sum()
                };
                assert_all_close(&[mean(0), mean(1)], &point, 1e-9);
                assert!(shares.iter().all(|&(_, share)| share > 0.0));
            }
            assert_eq!(mesh.shares_around([1e-4, 2e-5]).len(), 1);
        }
    }
}
