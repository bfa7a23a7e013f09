//! A cell's nodal values as vectors of four, and the little algebra that the sweep needs on them.

use fearless_simd::{f64x4, prelude::*};

/// A cell's nodal values, padded with zeros to V vectors.
pub type Padded<const V: usize> = [[f64; 4]; V];

/// The same in registers.
#[derive(Clone, Copy)]
pub struct Column<S: Simd, const V: usize>([f64x4<S>; V]);

impl<S: Simd, const V: usize> Column<S, V> {
    #[inline(always)]
    pub fn load(simd: S, values: &Padded<V>) -> Self {
        let mut column = [f64x4::splat(simd, 0.0); V];
        for v in 0..V {
            column[v] = f64x4::from_slice(simd, &values[v]);
        }
        Self(column)
    }

    #[inline(always)]
    pub fn store(self, values: &mut Padded<V>) {
        for v in 0..V {
            self.0[v].store_slice(&mut values[v]);
        }
    }

    #[inline(always)]
    pub fn entry(self, a: usize) -> f64 {
        <[f64; 4]>::from(self.0[a / 4])[a % 4]
    }

    #[inline(always)]
    pub fn entries<const N: usize>(self) -> [f64; N] {
        let mut values = [[0.0; 4]; V];
        self.store(&mut values);
        std::array::from_fn(|a| values[a / 4][a % 4])
    }

    #[inline(always)]
    pub fn times(mut self, factor: f64) -> Self {
        for v in 0..V {
            self.0[v] *= factor;
        }
        self
    }

    #[inline(always)]
    pub fn plus(mut self, other: Self) -> Self {
        for v in 0..V {
            self.0[v] += other.0[v];
        }
        self
    }

    /// self + matrix·x, in two partial sums, which shortens the chain that the next step waits for.
    #[inline(always)]
    pub fn plus_product<const N: usize>(self, matrix: &[Self; N], x: Self) -> Self {
        let (mut older, mut newer) = (self, matrix[0].times(x.entry(0)));
        for b in 1..N {
            (older, newer) = (newer, older.plus(matrix[b].times(x.entry(b))));
        }
        older.plus(newer)
    }
}

/// matrix·x, for x given entry by entry.
#[inline(always)]
pub fn product<S: Simd, const N: usize, const V: usize>(
    matrix: &[Column<S, V>; N],
    x: impl Fn(usize) -> f64,
) -> Column<S, V> {
    let mut sum = matrix[0].times(x(0));
    for b in 1..N {
        sum = sum.plus(matrix[b].times(x(b)));
    }
    sum
}

#[inline(always)]
pub fn padded<const N: usize, const V: usize>(values: &[f64; N]) -> Padded<V> {
    let mut padded = [[0.0; 4]; V];
    for a in 0..N {
        padded[a / 4][a % 4] = values[a];
    }
    padded
}

/// False for NaN, which must reach the result and be refused there.
#[inline(always)]
pub fn is_below<S: Simd, const V: usize>(simd: S, values: &Padded<V>, limit: f64) -> bool {
    let mut below = true;
    for part in values {
        below &= f64x4::from_slice(simd, part).abs().simd_le(limit).all_true();
    }
    below
}
