//! The two-dimensional Hartley transform, Re + Im of the Fourier transform of real data. It
//! diagonalises symmetric circulant matrices without leaving the real numbers.

use rustfft::algorithm::butterflies::{Butterfly2, Butterfly4, Butterfly8};
use rustfft::{Fft, FftDirection, algorithm::Radix4, num_complex::Complex64};
use std::sync::Arc;

/// Columns are gathered this many at a time, to use whole cache lines.
const COLUMN_GROUP: usize = 8;

/// Only the lower left `keep` entries of the output are computed.
pub struct Hartley {
    size: [usize; 2],
    keep: [usize; 2],
    /// RustFFT's portable radix-4 algorithm gives the same bits on every processor, which its
    /// planner's choices would not.
    fft: [Radix4<f64>; 2],
}

#[derive(Default)]
pub struct HartleyScratch {
    lines: Vec<Complex64>,
    fft: Vec<Complex64>,
    input: Vec<f64>,
    /// The kept part of each row's transform.
    rows: Vec<Complex64>,
}

impl Hartley {
    /// Both sizes are powers of two, and at least 2.
    pub fn new(size: [usize; 2], keep: [usize; 2]) -> Self {
        let plan = |len: usize| {
            let forward = FftDirection::Forward;
            let base: Arc<dyn Fft<f64>> = match len {
                2 => Arc::new(Butterfly2::new(forward)),
                _ if len.ilog2().is_multiple_of(2) => Arc::new(Butterfly4::new(forward)),
                _ => Arc::new(Butterfly8::new(forward)),
            };
            Radix4::new_with_base((len / base.len()).ilog2() / 2, base)
        };
        Self { size, keep, fft: size.map(plan) }
    }

    /// Transforms the array whose row `j` is written by `fill_row(j, row)`, in rising order of `j`.
    pub fn transform(
        &self,
        fill_row: &mut dyn FnMut(usize, &mut [f64]),
        scratch: &mut HartleyScratch,
        out: &mut [f64],
    ) {
        let ([mx, my], [nx, ny]) = (self.size, self.keep);
        let zero = Complex64::default();
        let HartleyScratch { lines, fft, input, rows } = scratch;
        lines.resize(mx.max(COLUMN_GROUP * my), zero);
        fft.resize(mx.max(my), zero);
        input.resize(2 * mx, 0.0);
        rows.resize(my * nx, zero);

        // Two real rows a, b go through one transform as a + ib, and are parted by symmetry.
        let line = &mut lines[..mx];
        for (pair, rows) in rows.chunks_exact_mut(2 * nx).enumerate() {
            let (a, b) = input.split_at_mut(mx);
            fill_row(2 * pair, a);
            fill_row(2 * pair + 1, b);
            line.iter_mut()
                .zip(a.iter().zip(&*b))
                .for_each(|(z, (&a, &b))| *z = Complex64::new(a, b));
            self.fft[0].process_with_scratch(line, fft);
            let (a, b) = rows.split_at_mut(nx);
            for (i, (a, b)) in a.iter_mut().zip(b).enumerate() {
                let (z, mirror) = (line[i], line[(mx - i) & (mx - 1)].conj());
                *a = 0.5 * (z + mirror);
                *b = 0.5 * Complex64::new(z.im - mirror.im, mirror.re - z.re);
            }
        }

        for first in (0..nx).step_by(COLUMN_GROUP) {
            let count = COLUMN_GROUP.min(nx - first);
            let columns = &mut lines[..count * my];
            for (j, row) in rows.chunks_exact(nx).enumerate() {
                (0..count).for_each(|k| columns[k * my + j] = row[first + k]);
            }
            self.fft[1].process_with_scratch(columns, fft);
            for (j, row) in out.chunks_exact_mut(nx).take(ny).enumerate() {
                (0..count)
                    .for_each(|k| row[first + k] = columns[k * my + j].re + columns[k * my + j].im);
            }
        }
    }
}
