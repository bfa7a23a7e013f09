//! The few directions in the noise along which some function of the field changes most: its
//! active subspace, after Constantine.
//!
//! Quasi-Monte Carlo integrates a function well only where it depends on few coordinates at a time.
//! A quantity depends on hundreds of Fourier modes, but mostly through a few of their sums.

use crate::linalg::{combine, dot};

/// Any orthonormal directions keep the law, so they need not have converged.
const POWER_ITERATIONS: usize = 6;
/// A direction with less than this share of the first one's weight is rounding error.
const LEAST_WEIGHT: f64 = 1e-6;

/// Orthonormal, and in falling order of importance.
#[derive(Default)]
pub struct Directions(Vec<Vec<f64>>);

impl Directions {
    /// The leading eigenvectors of Σ g·gᵀ, for gradients g by the noise at several realisations.
    pub fn new(mut gradients: Vec<Vec<f64>>, most: usize) -> Self {
        let (mut directions, mut first_weight) = (Vec::<Vec<f64>>::new(), 0.0_f64);
        for start in 0..most.min(gradients.len()) {
            let mut direction = vec![0.0; gradients[start].len()];
            gradients[start..]
                .iter()
                .for_each(|gradient| combine(1.0, &mut direction, 1.0, gradient));
            let mut weight = normalise(&mut direction);
            for _ in 0..POWER_ITERATIONS {
                let mut product = vec![0.0; direction.len()];
                for gradient in &gradients {
                    combine(1.0, &mut product, dot(gradient, &direction), gradient);
                }
                directions.iter().for_each(|earlier| set_component(&mut product, earlier, 0.0));
                (weight, direction) = (normalise(&mut product), product);
            }
            first_weight = first_weight.max(weight);
            if !(weight.is_normal() && weight > LEAST_WEIGHT * first_weight) {
                break;
            }
            gradients.iter_mut().for_each(|gradient| set_component(gradient, &direction, 0.0));
            directions.push(direction);
        }
        Self(directions)
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }

    /// Gives white noise these components. If they are standard normals, it stays white.
    pub fn impose(&self, components: &[f64], noise: &mut [f64]) {
        for (direction, &component) in self.0.iter().zip(components) {
            set_component(noise, direction, component);
        }
    }
}

fn set_component(vector: &mut [f64], direction: &[f64], component: f64) {
    let vector = &mut vector[..direction.len()];
    combine(1.0, vector, component - dot(vector, direction), direction);
}

/// Returns the length that it had.
fn normalise(vector: &mut [f64]) -> f64 {
    let length = dot(vector, vector).sqrt();
    vector.iter_mut().for_each(|entry| *entry /= length);
    length
}
