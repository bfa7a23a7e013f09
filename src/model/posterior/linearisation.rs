//! The most probable soil, by the damped Gauss–Newton method, and the problem linearised there.
//!
//! With x = z − μ and the prior's covariance C, it minimises ½·xᵀC⁻¹x + ½·|g|². Each iterate is
//! x = C·u, so that C is never inverted. The linear model g ≈ r + H·x has its minimum at
//! x = −R·S⁻¹·r, where R = C·Hᵀ and S = I + H·R.

use super::forward::{ForwardMap, ForwardPlan};
use super::prior::Prior;
use crate::error::{Error, Result};
use crate::linalg::{bundle_products, combine, dot};
use crate::simd::Bundle;
use nalgebra::{DMatrix, DVector};
use std::ops::Range;

/// A step that changes ln k by less than this anywhere would hardly change H.
const CLOSE_ENOUGH: f64 = 0.2;
/// No step changes it by more.
pub const LONGEST_STEP: f64 = 2.0;
const HALVINGS: i32 = 8;
/// A pixel of the prior lies so many standard deviations from its mean once in 500 million soils.
const WILDEST_MODE: f64 = 6.0;

pub struct Linearisation {
    /// The field at which it is taken, and the misfits there.
    pub mode: Vec<f64>,
    pub misfits: DVector<f64>,
    /// The [tilt](super::tilt) c, and the shift C·c that it gives the prior's mean.
    pub tilt: Vec<f64>,
    pub shift: Vec<f64>,
    /// μ, with that shift.
    mean: Vec<f64>,
    /// The rows of H, and the columns of R.
    pub gradients: Vec<Vec<f64>>,
    pub responses: Vec<Vec<f64>>,
    /// S, S⁻¹ and ln det S. If the linear model holds, S is the covariance of r.
    pub covariance: DMatrix<f64>,
    pub precision: DMatrix<f64>,
    pub log_determinant: f64,
    /// r
    pub offset: DVector<f64>,
    /// xᵀC⁻¹x + |g|² at the minimum. For data that the model has made it is about χ².
    pub chi_squared: f64,
    /// The u of the minimum.
    dual: Vec<f64>,
}

/// A guess of u, and the tilt c.
pub struct Start {
    dual: Vec<f64>,
    tilt: Vec<f64>,
}

impl Start {
    /// At the prior's mean, without a tilt.
    pub fn cold(plan: &ForwardPlan) -> Self {
        Self { dual: vec![0.0; plan.size()], tilt: vec![0.0; plan.size()] }
    }
}

impl Linearisation {
    /// In at most so many `steps`. Any H gives the right posterior, so it may stop early.
    pub fn find(
        plan: &ForwardPlan,
        (map, law): (&mut ForwardMap, &mut Prior),
        Start { mut dual, tilt }: Start,
        mut steps: usize,
    ) -> Result<Self> {
        let (shift, mut field) = (law.covariance_with(&tilt), law.covariance_with(&dual));
        let mean = Vec::from_iter(law.mean.iter().zip(&shift).map(|(mean, shift)| mean + shift));
        combine(1.0, &mut field, 1.0, &mean);
        let objective = |dual: &[f64], field: &[f64], misfits: &DVector<f64>| {
            dot(dual, field) - dot(dual, &mean) + misfits.norm_squared()
        };
        let mut misfits = map.misfits(&field)?;
        loop {
            let here = Self::at((field, misfits), &mean, map, law)?;
            // The step to the linear model's minimum, in z and in u.
            let weights = -(&here.precision * &here.offset);
            let (mut step, mut dual_step) = (mean.clone(), Vec::from_iter(dual.iter().map(|u| -u)));
            combine(1.0, &mut step, -1.0, &here.mode);
            add_combination(&mut step, &here.responses, &weights);
            add_combination(&mut dual_step, &here.gradients, &weights);
            let length = plan.deviation * largest(&step);
            if length <= CLOSE_ENOUGH {
                combine(1.0, &mut dual, 1.0, &dual_step);
                return Ok(Self { dual, tilt, shift, ..here });
            }
            let before = objective(&dual, &here.mode, &here.misfits);
            let descend = |halvings: i32| {
                let share = (LONGEST_STEP / length).min(1.0) * 0.5_f64.powi(halvings);
                let (mut u, mut z) = (dual.clone(), here.mode.clone());
                combine(1.0, &mut u, share, &dual_step);
                combine(1.0, &mut z, share, &step);
                let misfits = map.misfits(&z).ok()?;
                (objective(&u, &z, &misfits) < before).then_some((u, z, misfits))
            };
            let Some(lower) = (0..if steps > 0 { HALVINGS } else { 0 }).find_map(descend) else {
                return Ok(Self { dual, tilt, shift, chi_squared: before, ..here });
            };
            ((dual, field, misfits), steps) = (lower, steps - 1);
        }
    }

    /// Whether the prior has any soil like the mode. If not, as under a wrong datum, the posterior
    /// is an artefact of the Gaussian tail, and no mesh that was chosen for the prior resolves it.
    pub fn is_credible(&self) -> bool {
        let deviations = self.mode.iter().zip(&self.mean).zip(&self.shift);
        deviations.map(|((z, mean), shift)| z - mean + shift).all(|x| x.abs() <= WILDEST_MODE)
    }

    /// On the next finer level, whose pixels have this shape. A coarse pixel is the mean of four.
    pub fn refined(&self, [nx, ny]: [usize; 2]) -> Start {
        let refined = |coarse: &[f64]| {
            let parent = |pixel: usize| pixel / nx / 2 * (nx / 2) + pixel % nx / 2;
            let pixels = (0..nx * ny).map(|pixel| 0.25 * coarse[parent(pixel)]);
            Vec::from_iter(pixels.chain(coarse[nx * ny / 4..].iter().copied()))
        };
        Start { dual: refined(&self.dual), tilt: refined(&self.tilt) }
    }

    /// At the same field, under another tilt.
    pub fn tilted(self, tilt: Vec<f64>) -> Start {
        let mut dual = self.dual;
        combine(1.0, &mut dual, 1.0, &self.tilt);
        combine(1.0, &mut dual, -1.0, &tilt);
        Start { dual, tilt }
    }

    /// The `map` has just found the `misfits` of this `mode`.
    fn at(
        (mode, misfits): (Vec<f64>, DVector<f64>),
        mean: &[f64],
        map: &mut ForwardMap,
        law: &mut Prior,
    ) -> Result<Self> {
        let (count, mut gradients, mut responses) = (misfits.len(), Vec::new(), Vec::new());
        let mut products = DMatrix::identity(count, count);
        map.gradients(0..count, |rows, bundles| {
            for lane in 0..rows.len() {
                let gradient = Vec::from_iter(bundles.iter().map(|bundle| bundle[lane]));
                responses.push(law.covariance_with(&gradient));
                gradients.push(gradient);
            }
            // The columns so far fill the lower triangle.
            add_rows(&mut products, rows, &bundle_products(bundles, &responses));
        });
        products.fill_upper_triangle_with_lower_triangle();
        let factor = products.clone().cholesky().filter(|_| products.sum().is_finite());
        let factor = factor.ok_or_else(too_exact)?;
        let mut linear = Self {
            log_determinant: factor.l_dirty().diagonal().iter().map(|&l| 2.0 * libm::log(l)).sum(),
            precision: factor.inverse(),
            covariance: products,
            offset: misfits.clone(),
            mean: mean.to_vec(),
            tilt: Vec::new(),
            shift: Vec::new(),
            chi_squared: 0.0,
            dual: Vec::new(),
            mode,
            misfits,
            gradients,
            responses,
        };
        linear.offset = &linear.misfits - linear.linear_part(&linear.mode);
        linear.chi_squared = linear.squared_norm(&linear.offset);
        Ok(linear)
    }

    /// H·(z − μ)
    pub fn linear_part(&self, field: &[f64]) -> DVector<f64> {
        let x = Vec::from_iter(field.iter().zip(&self.mean).map(|(z, mean)| z - mean));
        DVector::from_iterator(self.gradients.len(), self.gradients.iter().map(|row| dot(row, &x)))
    }

    /// vᵀS⁻¹v
    pub fn squared_norm(&self, v: &DVector<f64>) -> f64 {
        v.dot(&(&self.precision * v))
    }

    /// Turns a gradient by the conditioned field into that by the free one: I − Hᵀ·S⁻¹·Rᵀ.
    pub fn pull_back(&self, gradient: &mut Vec<f64>) {
        gradient.resize(self.mode.len(), 0.0);
        let along = self.responses.iter().map(|response| -dot(response, gradient));
        let along = DVector::from_iterator(self.responses.len(), along);
        add_combination(gradient, &self.gradients, &(&self.precision * along));
    }
}

fn too_exact() -> Error {
    Error::in_field(
        "measurements",
        "their errors are too small for the arithmetic, beside what the soil can make of them; \
         give larger errors",
    )
}

/// Adds the products of some `rows`, column by column.
pub fn add_rows(matrix: &mut DMatrix<f64>, rows: Range<usize>, columns: &[Bundle]) {
    for (column, products) in columns.iter().enumerate() {
        rows.clone().zip(products).for_each(|(row, product)| matrix[(row, column)] += product);
    }
}

pub fn add_combination(sum: &mut [f64], vectors: &[Vec<f64>], weights: &DVector<f64>) {
    vectors.iter().zip(weights.iter()).for_each(|(vector, &by)| combine(1.0, sum, by, vector));
}

pub fn largest(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |most, value| value.abs().max(most))
}
