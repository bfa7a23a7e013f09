//! The products of eight vectors with many others: a matrix product whose bits are the same on
//! every processor.

use crate::simd::{BUNDLE, Bundle, vectorised};
use fearless_simd::{f64x8, prelude::*};

/// For each of the `columns`, its dot products with the eight vectors of `bundles`.
pub fn bundle_products(bundles: &[Bundle], columns: &[Vec<f64>]) -> Vec<Bundle> {
    let mut products = vec![[0.0; BUNDLE]; columns.len()];
    vectorised!(simd => for (some, products) in columns.chunks(3).zip(products.chunks_mut(3)) {
        // Three sums fill the registers. A last group that is short repeats a column.
        let [a, b, c] = [0, 1, 2].map(|k| &some[k.min(some.len() - 1)][..bundles.len()]);
        let mut sums = [f64x8::splat(simd, 0.0); 3];
        for (p, bundle) in bundles.iter().enumerate() {
            let bundle = f64x8::from_slice(simd, bundle);
            sums = [sums[0] + bundle * a[p], sums[1] + bundle * b[p], sums[2] + bundle * c[p]];
        }
        for (product, sum) in products.iter_mut().zip(sums) {
            sum.store_slice(product);
        }
    });
    products
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_all_close, normals};

    #[test]
    fn they_are_the_plain_dot_products() {
        let entries = normals(0, 37 * BUNDLE);
        let bundles = entries.as_chunks::<BUNDLE>().0;
        for count in [1, 3, 5] {
            let columns = Vec::from_iter((1..=count).map(|seed| normals(seed, 37)));
            for (column, products) in columns.iter().zip(bundle_products(bundles, &columns)) {
                let plain: Bundle = std::array::from_fn(|lane| {
                    bundles.iter().zip(column).map(|(bundle, x)| bundle[lane] * x).sum()
                });
                assert_all_close(&products, &plain, 1e-14);
            }
        }
    }
}
