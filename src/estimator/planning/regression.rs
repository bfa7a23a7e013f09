//! Ridge regression, with the penalty under which the data are likeliest (MacKay's evidence).

use crate::linalg::{Cholesky, combine, dot};

/// The penalties that are tried, as powers of 4 times the covariates' mean sum of squares.
const PENALTIES: std::ops::RangeInclusive<i32> = -5..=2;

pub struct Fit {
    pub factors: Vec<f64>,
    /// The share of the response's variance that they explain, beyond what chance would.
    pub explained: f64,
}

/// `columns` has each covariate's values in turn. They and the response must have the mean zero.
pub fn ridge(columns: &[Vec<f64>], response: &[f64]) -> Fit {
    let (size, count, total) = (columns.len(), response.len() as f64, dot(response, response));
    let row = |i: usize| Vec::from_iter(columns[..=i].iter().map(|other| dot(&columns[i], other)));
    let gram: Vec<Vec<f64>> = (0..size).map(row).collect();
    let products: Vec<f64> = columns.iter().map(|column| dot(column, response)).collect();
    let scale = (0..size).map(|i| gram[i][i]).sum::<f64>() / size as f64;
    let fit = |power: i32| {
        let penalty = scale * 4.0_f64.powi(power);
        let entry = |i: usize, j: usize| gram[i][j] + if i == j { penalty } else { 0.0 };
        let (factor, mut factors) = (Cholesky::new(size, &entry, penalty), products.clone());
        factor.solve(&mut factors);
        let left = (1.0 - dot(&factors, &products) / total).max(f64::EPSILON);
        let volume: f64 = (0..size).map(|i| libm::log(factor.pivot(i).powi(2) / penalty)).sum();
        // The evidence is (1 − R²)^(−N/2) times that of no fit, with R² as it is returned.
        Fit { factors, explained: 1.0 - left * libm::exp(volume / count) }
    };
    let better = |best: Fit, next: Fit| if next.explained > best.explained { next } else { best };
    PENALTIES.map(fit).fold(Fit { factors: vec![0.0; size], explained: 0.0 }, better)
}

/// Σ factor·column
pub fn predict(columns: &[Vec<f64>], factors: &[f64]) -> Vec<f64> {
    let mut sum = vec![0.0; columns[0].len()];
    columns
        .iter()
        .zip(factors)
        .for_each(|(column, &factor)| combine(1.0, &mut sum, factor, column));
    sum
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_all_close, normals};

    #[test]
    fn it_finds_the_factors_and_is_not_taken_in_by_noise() {
        let columns: Vec<Vec<f64>> = (0..40).map(|seed| normals(seed, 400)).collect();
        let (factors, noise) = (normals(50, 40), normals(51, 400));
        let mut response = predict(&columns, &factors);
        combine(1.0, &mut response, 0.1, &noise);
        let fit = ridge(&columns, &response);
        assert_all_close(&fit.factors, &factors, 0.03);
        assert!(fit.explained > 0.99 && ridge(&columns, &noise).explained < 0.02);
    }
}
