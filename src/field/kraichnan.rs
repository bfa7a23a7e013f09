//! Kraichnan's generator: √(2/N)·Σ cos(qⱼ·x + αⱼ), with uniform phases αⱼ and wave vectors qⱼ drawn
//! from the covariance's spectrum. The covariance is exact for any N, and the law tends to the
//! Gaussian one as N grows.

use super::{Covariance, CovarianceModel};
use crate::linalg::combine;
use crate::mesh::Grid;
use rustfft::num_complex::Complex64;
use std::f64::consts::{PI, SQRT_2, TAU};

/// Four for the wave vector and one for the phase.
const NORMALS_PER_MODE: usize = 5;

pub struct Kraichnan {
    pub covariance: Covariance,
    pub grid: Grid,
    pub modes: usize,
    /// Whether a pixel gets the field's exact average over it, or else the value at its centre.
    pub averaged: bool,
}

impl Kraichnan {
    /// The number of standard normals that one field takes.
    pub fn dimension(&self) -> usize {
        NORMALS_PER_MODE * self.modes
    }

    /// Draws one field of unit variance. `fill_normals` is called once for each mode.
    pub fn sample(
        &self,
        mut fill_normals: impl FnMut(&mut [f64]),
        scratch: &mut Vec<f64>,
        field: &mut [f64],
    ) {
        let (width, pixel) = (self.grid.shape[0], self.grid.pixel_size());
        scratch.resize(2 * width, 0.0);
        let (cosines, sines) = scratch.split_at_mut(width);
        let ellipse = self.covariance.ellipse();
        field.fill(0.0);
        for _ in 0..self.modes {
            let mut normals = [0.0; NORMALS_PER_MODE];
            fill_normals(&mut normals);
            let scale = wave_scale(self.covariance.model, normals);
            // The phase that the mode gains over half a pixel.
            let phase = |k: usize, axis: usize| {
                0.5 * scale * normals[axis] * pixel[k] / ellipse.length[axis]
                    * ellipse.axes[axis][k]
            };
            let half = [0, 1].map(|k| phase(k, 0) + phase(k, 1));
            let [across, up] = half.map(Complex64::cis);
            let damping = |turn: Complex64, angle: f64| {
                if self.averaged && angle != 0.0 { turn.im / angle } else { 1.0 }
            };
            let amplitude = damping(across, half[0]) * damping(up, half[1]);
            // A rough field's spectrum has waves so short that they overflow. They average to
            // nothing.
            if !amplitude.is_normal() {
                continue;
            }
            // cos(a + b) = cos a·cos b − sin a·sin b takes the axes apart.
            let mut wave = across * Complex64::cis(TAU * uniform(normals[4]));
            for (cosine, sine) in cosines.iter_mut().zip(sines.iter_mut()) {
                (*cosine, *sine, wave) = (wave.re, wave.im, wave * (across * across));
            }
            let mut wave = up * (amplitude * (2.0 / self.modes as f64).sqrt());
            for row in field.chunks_mut(width) {
                combine(1.0, row, wave.re, cosines);
                combine(1.0, row, -wave.im, sines);
                wave *= up * up;
            }
        }
    }
}

/// Φ, which takes a standard normal to a uniform number.
fn uniform(normal: f64) -> f64 {
    0.5 * libm::erfc(-normal / SQRT_2)
}

/// The factor that takes the first two normals to a wave vector, for unit correlation length.
fn wave_scale(model: CovarianceModel, [x, y, third, fourth, _]: [f64; NORMALS_PER_MODE]) -> f64 {
    match model {
        // exp(−r^p) = E[exp(−A·r²)] for a positive stable A of index p/2, drawn by Kanter's
        // formula.
        CovarianceModel::PoweredExponential { power, .. } => {
            let (index, angle) = (0.5 * power, PI * uniform(third));
            let wait = -libm::log(uniform(fourth));
            let stable = (index * angle).sin() / libm::pow(angle.sin(), 1.0 / index)
                * libm::pow(((1.0 - index) * angle).sin() / wait, 1.0 / index - 1.0);
            (2.0 * stable).sqrt()
        }
        // P(|q| > k) = (1 + k²/2ν)^(−ν), and (x² + y²)/2 is a unit exponential.
        CovarianceModel::Matern { smoothness: nu, .. } => {
            let squared = (x * x + y * y).max(1e-6);
            (2.0 * nu * (libm::exp(0.5 * squared / nu) - 1.0) / squared).sqrt()
        }
        CovarianceModel::Spherical { .. } => unreachable!("a scenario refuses this pair"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::field::tests::{matern, powered};
    use crate::field::{Correlation, coarsen, pixel_covariance::periodic_correlations};
    use crate::mesh::tests::unit_grid;
    use crate::testing::{assert_all_close, normals};

    const LENGTH: [f64; 2] = [0.5, 0.3];
    fn models() -> [Covariance; 6] {
        [
            powered(LENGTH, 2.0),
            powered(LENGTH, 1.3),
            powered(LENGTH, 0.1),
            matern(LENGTH, 0.05),
            matern(LENGTH, 2.5),
            Covariance { angle: Some(0.6), ..powered([0.9, 0.2], 1.5) },
        ]
    }

    fn fields(generator: &Kraichnan, count: usize) -> Vec<Vec<f64>> {
        let mut noise = normals(1, count * generator.dimension()).into_iter();
        let field = |_| {
            let mut field = vec![f64::NAN; generator.grid.pixel_count()];
            generator.sample(
                |normals| normals.fill_with(|| noise.next().unwrap()),
                &mut vec![9.0],
                &mut field,
            );
            field
        };
        (0..count).map(field).collect()
    }

    #[test]
    fn averages_have_the_covariance_of_every_model() {
        for covariance in models() {
            let grid = unit_grid(3, 3);
            let fields = fields(&Kraichnan { covariance, grid, modes: 4, averaged: true }, 40_000);
            let lags =
                periodic_correlations(&Correlation::new(&covariance), grid.pixel_size(), [8, 8]);
            for pixel in 0..9 {
                let expected = lags.at([pixel % 3, pixel / 3].map(|lag| lag as isize));
                let found =
                    fields.iter().map(|field| field[0] * field[pixel]).sum::<f64>() / 40_000.0;
                assert!(
                    (found - expected).abs() < 0.02,
                    "{covariance:?}, pixel {pixel}: {found} is not {expected}"
                );
            }
        }
    }

    #[test]
    fn a_coarse_partner_is_the_coarse_grids_own_field() {
        for covariance in models() {
            let on = |grid| {
                fields(&Kraichnan { covariance, grid, modes: 200, averaged: true }, 1).remove(0)
            };
            assert_all_close(
                coarsen(&mut on(unit_grid(12, 8)), [6, 4]),
                &on(unit_grid(6, 4)),
                1e-11,
            );
        }
    }

    #[test]
    fn point_values_are_the_plain_sum_of_cosines() {
        let generator = Kraichnan {
            covariance: models()[0],
            grid: unit_grid(7, 5),
            modes: 30,
            averaged: false,
        };
        let noise = normals(1, generator.dimension());
        let plain = |pixel: usize| {
            let at = generator.grid.at([(pixel % 7) as f64 + 0.5, (pixel / 7) as f64 + 0.5]);
            let mode = |g: &[f64]| {
                (SQRT_2 * (g[0] * at[0] / LENGTH[0] + g[1] * at[1] / LENGTH[1])
                    + TAU * uniform(g[4]))
                .cos()
            };
            (2.0_f64 / 30.0).sqrt() * noise.chunks(NORMALS_PER_MODE).map(mode).sum::<f64>()
        };
        assert_all_close(&fields(&generator, 1)[0], &(0..35).map(plain).collect::<Vec<_>>(), 1e-13);
    }
}
