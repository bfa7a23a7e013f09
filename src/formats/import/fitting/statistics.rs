//! The soil's statistics as its boreholes show them.

use super::{number, remove};
use crate::error::Result;
use crate::field::{Covariance, Estimate, FEWEST_TO_FIT, Fit, Lag, variogram};
use crate::formats::import::Account;
use crate::formats::import::account::rounded;
use crate::model::detrended_boreholes;
use crate::problem::Soil;
use crate::scenario::Scenario;
use serde::Serialize;
use serde_json::{Value, json};

/// The variogram reaches so many correlation lengths.
const REACH: f64 = 5.0;
const CURVE_POINTS: u32 = 60;

/// Of ln κ, less its trend.
#[derive(Debug, Serialize)]
pub struct Variogram {
    pub fit: Fit,
    pub lags: Vec<Lag>,
    /// Distance and semivariance, by the fit.
    pub curve: Vec<[f64; 2]>,
    #[serde(skip)]
    covariance: Covariance,
}

impl Variogram {
    /// `None`, with the reason in the account, if the boreholes allow no fit.
    pub(super) fn of(scenario: &Scenario, account: &mut Account) -> Result<Option<Self>> {
        let Soil::Lognormal(soil) = &scenario.problem.permeability.soil else { return Ok(None) };
        if !soil.regions.is_empty() {
            account.change("Nothing was fitted, since the regions have statistics of their own.");
            return Ok(None);
        }
        let (data, covariance) = (detrended_boreholes(&scenario.problem, soil)?, soil.covariance);
        let Some(fit) = Fit::new(&covariance, &data) else {
            account.doubt(format!(
                "The boreholes are too few to tell the variance and the correlation length: a fit \
                 needs at least {FEWEST_TO_FIT} that differ. The scenario keeps its own."
            ));
            return Ok(None);
        };
        let furthest = if fit.is_conclusive { REACH * fit.length.value } else { f64::INFINITY };
        let lags = variogram(&covariance, &data, furthest);
        let end = lags.last().map_or(fit.length.value, |lag| 1.05 * lag.distance);
        let mut variogram = Self { fit, lags, curve: Vec::new(), covariance };
        let distances = (0..=CURVE_POINTS).map(|k| end * f64::from(k) / f64::from(CURVE_POINTS));
        variogram.curve =
            distances.map(|distance| [distance, variogram.fitted(distance)]).collect();
        Ok(Some(variogram))
    }

    /// Whether the scenario's statistics are those of its boreholes. Every fit sets the mean.
    pub(super) fn is_taken_by(scenario: &Scenario) -> Result<bool> {
        let Soil::Lognormal(soil) = &scenario.problem.permeability.soil else { return Ok(false) };
        let variogram = Self::of(scenario, &mut Account::default())?;
        Ok(variogram.is_some_and(|Self { fit: Fit { mean, .. }, .. }| {
            let width = mean.interval[1] - mean.interval[0];
            (soil.log_mean - mean.value).abs() < 0.01 * width + 1e-4 * mean.value.abs()
        }))
    }

    fn fitted(&self, distance: f64) -> f64 {
        let Fit { variance, length, nugget, .. } = self.fit;
        nugget.value + variance.value * (1.0 - self.covariance.correlation(distance / length.value))
    }

    /// Reports the fit, and puts it into the `soil` if that is `wanted` and the data can tell.
    pub(super) fn apply(&self, soil: &mut Value, wanted: bool, account: &mut Account) {
        let Fit { mean, variance, length, nugget, is_conclusive } = self.fit;
        let told = |Estimate { value, interval: [low, high] }| {
            format!("{} ({} to {})", rounded(value, 3), rounded(low, 3), rounded(high, 3))
        };
        account.change(format!(
            "By maximum likelihood, with 95% intervals, ln κ has the mean {}, the variance {}, the \
             correlation length {} and the nugget {}.",
            told(mean),
            told(variance),
            told(length),
            told(nugget)
        ));
        if !is_conclusive {
            account.doubt(
                "The boreholes are too few, too far apart or too close together to tell the \
                 variance and the correlation length. The scenario keeps its own.",
            );
        }
        if !wanted {
            let what = if is_conclusive { "these" } else { "this mean" };
            return account.change(format!(
                "The scenario keeps its own statistics; the fit option takes {what}."
            ));
        }
        let short = |value: f64| rounded(value, 5).parse().unwrap_or(value);
        soil["log_mean"] = short(mean.value).into();
        if !is_conclusive {
            return account.change("The scenario now has this mean.");
        }
        soil["log_variance"] = short(variance.value).into();
        // The fit cannot tell the nugget from the error of measurement.
        let nugget = nugget.value - number(&soil["measurement_error"]).powi(2);
        let (covariance, lengths) = (&mut soil["covariance"], self.covariance.length());
        covariance["length"] = json!(lengths.map(|old| short(old * length.value / lengths[0])));
        remove(covariance, "nugget");
        if nugget > 0.0 {
            covariance["nugget"] = short(nugget).into();
        }
        account.change(
            "The scenario now has these statistics. An estimate includes their uncertainty only \
             as far as they have laws, so try the ends of the intervals too.",
        );
    }

    /// The field `uncertain`. The fit's mean is the generalised least squares one, so with its
    /// standard error the soils have the law of ordinary kriging.
    pub(super) fn law_of_mean(&self, account: &mut Account) -> Value {
        let Estimate { value, interval: [low, high] } = self.fit.mean;
        let [mean, error] = [rounded(value, 5), rounded((high - low) / (2.0 * 1.96), 3)];
        account.change(format!(
            "The mean of ln κ is now uncertain, with the normal law {mean} ± {error}. Every output \
             includes that doubt, though not the doubt in the variance and the length."
        ));
        let numbers = [mean, error].map(|text| text.parse().unwrap_or(value));
        json!([{"input": "permeability.log_mean", "normal": numbers}])
    }

    /// As the command prints it.
    pub fn lines(&self) -> Vec<String> {
        let row = |[a, b, c, d]: [String; 4]| format!("{a:>10} {b:>8} {c:>13} {d:>10}");
        let lag = |lag: &Lag| {
            let [distance, measured, fitted] =
                [lag.distance, lag.semivariance, self.fitted(lag.distance)].map(|x| rounded(x, 3));
            row([distance, lag.pairs.to_string(), measured, fitted])
        };
        let header = row(["distance", "pairs", "semivariance", "fitted"].map(String::from));
        [header].into_iter().chain(self.lags.iter().map(lag)).collect()
    }
}
