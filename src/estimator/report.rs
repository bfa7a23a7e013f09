//! What an estimator has found. Every `None` is a figure that cannot be known.

use super::bias::tail_bias;
use super::state::Verdict;
use super::statistics::{consistency, decay_rate, known, mean_rate, student_975, variance_rate};
use super::tally::{LevelStatistics, Tally};
use super::{Estimator, Method, Stop, WarningKind};
use serde::Serialize;

/// The state of an estimate. Its leading fields describe the first quantity.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// The estimate of the expected value.
    pub estimate: f64,
    /// The sampling error alone.
    pub standard_error: Option<f64>,
    /// The estimated size of the discretisation error.
    pub bias: Option<f64>,
    /// Sampling error and bias together.
    pub rmse: Option<f64>,
    /// A 95% interval: Student's interval, widened on both sides by the bias. There is none if
    /// the levels cannot tell the bias.
    pub confidence_interval: Option<[f64; 2]>,
    /// Whether the run has met its stopping rule.
    pub converged: bool,
    /// Reasons for doubt, each with its remedy.
    pub warnings: Vec<String>,
    /// The kind of each warning, for programs.
    pub warning_kinds: Vec<WarningKind>,
    /// Wall time.
    pub seconds: f64,
    /// How corrections and costs scale with the level.
    pub rates: Rates,
    /// From the coarsest level up.
    pub levels: Vec<LevelReport>,
    /// Every quantity, the first included.
    pub quantities: Vec<QuantityReport>,
    /// How far the run has come; `None` once it has ended.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub progress: Option<Progress>,
}

/// Fitted exponents: on level ℓ, |mean| ∝ 2^(−αℓ), variance ∝ 2^(−βℓ) and cost ∝ 2^(γℓ).
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Rates {
    /// The decay of the corrections' means.
    pub alpha: Option<f64>,
    /// The decay of their variances.
    pub beta: Option<f64>,
    /// The growth of their cost.
    pub gamma: Option<f64>,
}

/// One level's correction Q_ℓ − Q_ℓ₋₁; on the coarsest level, Q_ℓ itself.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct LevelReport {
    /// ℓ
    pub level: u32,
    /// How many samples were taken.
    pub samples: u64,
    /// The correction's mean.
    pub mean: f64,
    /// The correction's variance.
    pub variance: Option<f64>,
    /// The standard error of `mean`.
    pub standard_error: Option<f64>,
    /// The correction's kurtosis; 3 for a normal law.
    pub kurtosis: Option<f64>,
    /// The mean of Q_ℓ.
    pub quantity_mean: f64,
    /// The variance of Q_ℓ.
    pub quantity_variance: Option<f64>,
    /// Above 1 if the coarse partners disagree with the level below.
    pub consistency: Option<f64>,
    /// The modelled seconds per sample, by which samples are allocated.
    pub cost: f64,
    /// The measured seconds in all samples, summed over threads.
    pub seconds: f64,
}

/// The mean and variance of one quantity.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct QuantityReport {
    /// As [`Report::estimate`].
    pub estimate: f64,
    /// As [`Report::standard_error`].
    pub standard_error: Option<f64>,
    /// As [`Report::bias`].
    pub bias: Option<f64>,
    /// As [`Report::confidence_interval`].
    pub confidence_interval: Option<[f64; 2]>,
    /// The multilevel estimate of the quantity's own variance.
    pub variance: Option<f64>,
    /// The sampling error of `variance`.
    pub variance_standard_error: Option<f64>,
}

/// Statistics of a run of further outputs, such as a curve or a map, entry by entry.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct DetailReport {
    /// The expected value.
    pub mean: Vec<f64>,
    /// The sampling error of `mean`.
    pub standard_error: Option<Vec<f64>>,
    /// The bias of `mean`, if it decays like the first quantity's.
    pub bias: Option<Vec<f64>>,
    /// The spread between realisations.
    pub standard_deviation: Option<Vec<f64>>,
    /// The sampling error of `standard_deviation`.
    pub standard_deviation_error: Option<Vec<f64>>,
}

/// A forecast, which moves as levels are added.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Progress {
    /// The share of the work that is done.
    pub fraction: f64,
    /// The wall time still to go.
    pub seconds_left: Option<f64>,
}

/// The telescoping sums for the mean and the variance, with their standard errors.
fn telescope(levels: impl Iterator<Item = LevelStatistics>) -> [f64; 4] {
    let terms = levels.map(|LevelStatistics { summary: s, error_variance, .. }| {
        [s.mean, error_variance, s.variance_difference, s.variance_difference_variance / s.count]
    });
    let [mean, error, variance, variance_error] =
        terms.fold([0.0; 4], |a, b| [0, 1, 2, 3].map(|k| a[k] + b[k]));
    // Noise in the corrections can take a small variance below zero.
    [mean, error.sqrt(), if variance < 0.0 { 0.0 } else { variance }, variance_error.sqrt()]
}

impl Estimator {
    /// `None` until the first samples are in.
    pub fn report(&self) -> Option<Report> {
        let statistics = self.statistics(0);
        let corrections = statistics.get(1..)?;
        let quantities: Vec<_> =
            (0..self.outline.quantities).map(|k| self.quantity_report(k)).collect();
        let QuantityReport { estimate, standard_error, bias, confidence_interval, .. } =
            quantities[0];
        let levels = self.level_reports(&statistics);
        let (warning_kinds, warnings) = self.warnings(&quantities[0], &levels).into_iter().unzip();
        Some(Report {
            estimate,
            standard_error,
            bias,
            rmse: standard_error
                .zip(bias)
                .map(|(error, bias)| (error * error + bias * bias).sqrt()),
            confidence_interval,
            converged: self.state.verdict == Some(Verdict::Met),
            warnings,
            warning_kinds,
            seconds: self.state.seconds,
            rates: Rates {
                alpha: mean_rate(corrections),
                beta: variance_rate(corrections),
                gamma: decay_rate(levels[1..].iter().map(|level| (1.0 / level.cost, 1.0))),
            },
            levels,
            quantities,
            progress: self.state.verdict.is_none().then(|| self.progress()),
        })
    }

    fn level_reports(&self, statistics: &[LevelStatistics]) -> Vec<LevelReport> {
        let report = |(k, tally): (usize, &Tally)| {
            let LevelStatistics { summary, error_variance, .. } = statistics[k];
            LevelReport {
                level: tally.level,
                samples: tally.samples,
                mean: summary.mean,
                variance: known(summary.variance),
                standard_error: known(error_variance.sqrt()),
                kurtosis: known(summary.kurtosis),
                quantity_mean: summary.fine_mean,
                quantity_variance: known(summary.fine_variance),
                consistency: k
                    .checked_sub(1)
                    .and_then(|below| consistency(&statistics[below], &statistics[k])),
                cost: self.cost(tally),
                seconds: tally.seconds,
            }
        };
        self.usable().iter().enumerate().map(report).collect()
    }

    fn quantity_report(&self, quantity: usize) -> QuantityReport {
        let levels = self.statistics(quantity);
        let [estimate, error, variance, variance_error] = telescope(levels.iter().copied());
        let unseen = self.unseen_event_error(quantity, &levels);
        let error = if error < unseen { unseen } else { error };
        let bias = self.known_bias(quantity, &levels).map(|bias| bias.size);
        // Welch and Satterthwaite's degrees of freedom for a sum of variances.
        let shares = levels.iter().map(|level| {
            (level.error_variance / (error * error)).powi(2) / level.degrees_of_freedom
        });
        let reach = if error == 0.0 { 0.0 } else { student_975(1.0 / shares.sum::<f64>()) * error };
        // A single level that is asked for as such has the interval of its own mean.
        let is_single = self.outdated.is_none()
            && match &self.settings.stop {
                Stop::Samples(counts) => counts.len() == 1,
                Stop::Seconds(_) => self.settings.method == Method::Mc,
                Stop::Rmse(_) | Stop::RelativeRmse(_) => false,
            };
        let widening = bias.unwrap_or(if is_single { 0.0 } else { f64::NAN });
        QuantityReport {
            estimate,
            standard_error: known(error),
            bias,
            confidence_interval: known(reach + widening)
                .map(|reach| [estimate - reach, estimate + reach]),
            variance: known(variance),
            variance_standard_error: known(variance_error),
        }
    }

    /// What the last correction of an output must be multiplied by, to estimate its bias.
    pub(super) fn tail_factor(&self, output: usize) -> f64 {
        let bias = self.known_bias(0, &self.statistics(0));
        bias.filter(|_| self.resolves(output)).map_or(f64::NAN, |bias| bias.tail_factor)
    }

    /// The statistics of the details in `range`.
    pub fn details(&self, range: std::ops::Range<usize>) -> DetailReport {
        let (tallies, tail_factor) = (self.usable(), self.tail_factor(self.outline.quantities));
        let row = |detail: usize| {
            let level = |tally: &Tally| {
                LevelStatistics::independent(tally.details[detail].summary(self.outline.random))
            };
            let [mean, error, variance, variance_error] = telescope(tallies.iter().map(level));
            let mut corrections = tallies[1..].iter().rev().map(|tally| level(tally).summary.mean);
            let [last, before_last] = [(); 2].map(|()| corrections.next().unwrap_or(0.0));
            let bias = tail_bias(tail_factor, before_last, last);
            [
                mean,
                error,
                bias,
                variance.sqrt(),
                (variance + variance_error).sqrt() - variance.sqrt(),
            ]
        };
        let rows: Vec<[f64; 5]> = range.map(row).collect();
        let column = |k: usize| rows.iter().map(|row| known(row[k])).collect();
        DetailReport {
            mean: rows.iter().map(|row| row[0]).collect(),
            standard_error: column(1),
            bias: column(2),
            standard_deviation: column(3),
            standard_deviation_error: column(4),
        }
    }

    fn progress(&self) -> Progress {
        let now = self.assess();
        let planned: f64 =
            self.state.tallies.iter().map(|tally| tally.target as f64 * self.cost(tally)).sum();
        let fraction = match self.settings.stop {
            Stop::Seconds(budget) => (self.state.seconds / budget).min(1.0),
            Stop::Samples(_) => self.work() / planned,
            _ => {
                let goal = self.variance_goal(&now, self.tolerance(now.estimate));
                self.work() / planned.max(now.unit_work / goal)
            }
        };
        Progress { fraction, seconds_left: known(self.state.seconds * (1.0 - fraction) / fraction) }
    }
}

impl Report {
    pub(crate) fn warn(&mut self, kind: WarningKind, message: String) {
        self.warning_kinds.push(kind);
        self.warnings.push(message);
    }
}
