//! From the levels' tallies to a [`Report`].

use super::report::{LevelReport, Progress, QuantityReport, Rates, Report};
use super::state::Verdict;
use super::statistics::{consistency, decay_rate, known, mean_rate, student_975, variance_rate};
use super::tally::{LevelStatistics, Tally};
use super::waiting::Outcome;
use super::{Estimator, Method, Stop, Target};
use crate::phrase::in_english;

impl Estimator {
    /// `None` until the first samples are in.
    pub fn report(&self) -> Option<Report> {
        let statistics = self.statistics(0);
        let corrections = statistics.get(1..)?;
        let quantities: Vec<_> =
            (0..self.outline.quantities.len()).map(|k| self.quantity_report(k)).collect();
        let QuantityReport { estimate, standard_error, bias, confidence_interval, .. } =
            quantities[0];
        let levels = self.level_reports(&statistics);
        let target = self.target_report();
        let has_answer = if self.settings.target == Target::Mean {
            !estimate.is_nan()
        } else {
            target.is_some()
        };
        let (warning_kinds, warning_phrases) =
            self.warnings(&quantities[0], target, &levels).into_iter().unzip();
        Some(Report {
            estimate,
            standard_error,
            bias,
            rmse: standard_error
                .zip(bias)
                .map(|(error, bias)| (error * error + bias * bias).sqrt()),
            confidence_interval,
            converged: self.state.verdict == Some(Verdict::Met) && has_answer,
            warnings: in_english(&warning_phrases),
            warning_kinds,
            warning_phrases,
            seconds: self.state.seconds,
            rates: Rates {
                alpha: mean_rate(corrections),
                beta: variance_rate(corrections),
                gamma: decay_rate(levels[1..].iter().map(|level| (1.0 / level.cost, 1.0))),
            },
            levels,
            quantities,
            target,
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
                // Noise in the corrections can take a small variance below zero.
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
        let (levels, never) = (self.statistics(quantity), self.chance_of_never(quantity));
        // The variable that stands for a waiting time has its variance over its chance.
        let chance = match self.outcome(quantity) {
            Outcome::Always => 1.0,
            Outcome::Sometimes { chance, .. } => chance,
            Outcome::Never => {
                let (standard_error, bias, confidence_interval, variance, variance_standard_error) =
                    Default::default();
                return QuantityReport {
                    estimate: f64::NAN,
                    standard_error,
                    bias,
                    confidence_interval,
                    variance,
                    variance_standard_error,
                    never,
                };
            }
        };
        let sum = |term: fn(&LevelStatistics) -> f64| {
            levels.iter().fold(0.0, |sum, level| sum + term(level))
        };
        let (estimate, error) =
            (sum(|level| level.summary.mean), sum(|level| level.error_variance).sqrt());
        let unseen = self.unseen_event_error(quantity, &levels);
        let error = if error < unseen { unseen } else { error };
        let bias = self.known_bias(quantity, &levels).map(|bias| bias.size);
        // Welch and Satterthwaite's degrees of freedom for a sum of variances.
        let shares = levels.iter().map(|level| {
            (level.error_variance / (error * error)).powi(2) / level.degrees_of_freedom
        });
        let half_width =
            if error == 0.0 { 0.0 } else { student_975(1.0 / shares.sum::<f64>()) * error };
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
            confidence_interval: known(half_width + widening)
                .map(|half_width| [estimate - half_width, estimate + half_width]),
            // Noise in the corrections can take a small variance below zero.
            variance: known(sum(|level| level.summary.variance_difference))
                .map(|sum| chance * sum.max(0.0)),
            variance_standard_error: known(
                chance
                    * sum(|level| level.summary.variance_difference_variance / level.summary.count)
                        .sqrt(),
            ),
            never,
        }
    }

    /// What the last correction of an output must be multiplied by, to estimate its bias.
    pub(super) fn tail_factor(&self, output: usize) -> f64 {
        let bias = self.known_bias(0, &self.statistics(0));
        bias.filter(|_| self.resolves(output)).map_or(f64::NAN, |bias| bias.tail_factor)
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
