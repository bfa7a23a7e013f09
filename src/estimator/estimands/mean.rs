//! The mean of one quantity. It is a [ratio](super::ratio) if the samples have weights, or if it
//! is that of a waiting time which does not come in all of them.

use super::assessment::{Assessment, Estimand};
use super::bias::{self, Bias, Pace};
use super::borrowing::borrow_variances;
use super::ratio::{Ratio, standard_error, statistics_of, total};
use super::skew::add_unseen_variance;
use super::statistics::{cautious_variances, student_975, unseen_event_error};
use super::weights::bias_of_failures;
use crate::estimator::report::known;
use crate::estimator::samples::{KEPT_SAMPLES, LevelStatistics, Sampling};
use crate::estimator::{
    Chance, Method, NEVER, QuantityOutline, QuantityReport, Stop, TargetReport,
};

/// A ratio of fewer values has no error that could be trusted.
const FEWEST_VALUES: usize = 16;

pub struct Mean<'a> {
    run: &'a Sampling,
    quantity: usize,
    form: Form,
    /// Of the quantity, or of the variable that stands for its ratio.
    pub levels: Vec<LevelStatistics>,
}

#[derive(Clone, Copy, PartialEq)]
enum Form {
    /// Of all samples alike.
    Sum,
    Ratio {
        denominator: f64,
    },
    /// The time comes so seldom that nothing can be said of when, or the weights sum to nothing.
    Undefined,
}

fn if_it_comes(time: f64) -> Option<f64> {
    (time != NEVER).then_some(time)
}

impl<'a> Mean<'a> {
    pub fn of(run: &'a Sampling, quantity: usize) -> Self {
        let mut mean = Self::as_sampled(run, quantity);
        if let (Form::Sum, true, Some(coarsest)) =
            (mean.form, run.outline.random, run.usable().first())
        {
            let range = mean.outline().range;
            add_unseen_variance(&mut mean.levels, &coarsest.quantities[quantity].kept, range);
        }
        if run.splits_error_by_cost() {
            let is_yes_or_no = mean.is_yes_or_no();
            borrow_variances(&mut mean.levels, is_yes_or_no);
        }
        mean
    }

    /// Without what its [tails](super::skew) or its [few samples](super::borrowing) may hide.
    pub fn as_sampled(run: &'a Sampling, quantity: usize) -> Self {
        let (random, quasi) = (run.outline.random, run.is_quasi());
        let kept = || run.usable().iter().flat_map(|tally| &tally.quantities[quantity].kept);
        let comes = |pair: &&[f64; 2]| pair[0] != NEVER;
        let is_partial =
            run.outline.waiting_times[quantity] && kept().any(|pair| pair.contains(&NEVER));
        let is_sum = match random {
            true => !(is_partial || run.is_weighted()),
            // In one fixed soil the finest level decides. The others' corrections ask for more.
            false => kept().next_back().iter().all(comes),
        };
        if is_sum {
            let levels = run.usable().iter().map(|tally| tally.statistics(quantity, random, quasi));
            return Self { run, quantity, form: Form::Sum, levels: levels.collect() };
        }
        let Ratio { mean, denominator, levels } = Ratio::of(run, quantity, &if_it_comes);
        let is_possible = mean >= run.outline.quantities[quantity].range[0] || mean.is_nan();
        let is_unfounded =
            is_partial && (kept().filter(comes).count() < FEWEST_VALUES || !is_possible);
        let (form, levels) = match denominator > 0.0 && !is_unfounded {
            true => (Form::Ratio { denominator }, levels),
            false => (Form::Undefined, statistics_of(run, quantity, &|_, _| 0.0)),
        };
        Self { run, quantity, form, levels }
    }

    /// As if its samples were independent, which those of quasi-Monte Carlo are not.
    pub fn by_plain_sampling(mut self) -> Self {
        self.levels.iter_mut().for_each(|of| *of = LevelStatistics::independent(of.summary));
        self
    }

    fn outline(&self) -> &QuantityOutline {
        &self.run.outline.quantities[self.quantity]
    }

    /// Whether each correction is −1, 0 or 1.
    pub fn is_yes_or_no(&self) -> bool {
        self.outline().is_yes_or_no && self.form == Form::Sum
    }

    pub fn is_resolved(&self) -> bool {
        self.run.reaches(self.outline().resolving_level)
    }

    fn tail_of(&self, levels: &[LevelStatistics]) -> Option<Bias> {
        let finest = self.run.usable().last()?.level;
        bias::estimate(levels, self.run.outline.fastest_rates[finest as usize])
    }

    /// As the corrections show it, whether or not they can be believed.
    pub fn bias(&self) -> Option<Bias> {
        if let Some(sizes) = &self.run.state.surveyed_bias {
            return known(sizes[self.quantity]).map(|size| Bias {
                size,
                evident: size,
                has_decayed: false,
                tail_factor: f64::NAN,
                pace: Pace::Normal,
            });
        }
        let (bias, least) = (self.tail_of(&self.levels)?, self.least_bias()?);
        Some(Bias { size: bias.size.max(least), evident: bias.evident.max(least), ..bias })
    }

    /// By how much the quantity may be off without any correction showing it.
    pub fn least_bias(&self) -> Option<f64> {
        let of_mesh = self.outline().least_bias.on(
            self.run.usable().last()?.level,
            self.levels.last()?.summary.fine_mean,
            self.levels[0].summary.variance,
        );
        Some(of_mesh.max(self.bias_of_failures()))
    }

    /// No finer level takes this away.
    pub fn bias_of_failures(&self) -> f64 {
        match (bias_of_failures(self.run), self.levels.first()) {
            (0.0, _) | (_, None) => 0.0,
            (share, Some(coarsest)) => share * coarsest.summary.variance.sqrt(),
        }
    }

    /// Whether that is all of the bias which is stated.
    pub fn is_limited_by_failures(&self) -> bool {
        let of_failures = self.bias_of_failures();
        of_failures > 0.0 && self.known_bias().is_some_and(|bias| bias.size <= of_failures)
    }

    /// The bias as far as it can be stated.
    pub fn known_bias(&self) -> Option<Bias> {
        let bias = self.bias().filter(|_| self.is_resolved())?;
        let is_target = self.quantity == 0 && self.run.aims_at_mean();
        let tolerance = if is_target { self.run.tolerance(total(&self.levels)) } else { 0.0 };
        // Stalled corrections do no harm while even their vast tail is within the error.
        let is_harmless = bias.size <= tolerance.max(standard_error(&self.levels));
        (is_harmless || !matches!(bias.pace, Pace::Stalled(_))).then_some(bias)
    }

    /// What the last correction of another output must be multiplied by, to estimate its bias.
    pub fn tail_factor(&self, resolving_level: u32) -> f64 {
        let bias = self.known_bias().filter(|_| self.run.reaches(resolving_level));
        bias.map_or(f64::NAN, |bias| bias.tail_factor)
    }

    fn unseen_event_error(&self) -> f64 {
        if let Some(terms) = self.outline().terms {
            let [first, second] = terms.map(|k| Self::as_sampled(self.run, k).unseen_event_error());
            return first.max(second);
        }
        let scale = if self.run.outline.random { self.outline().full_scale } else { 0.0 };
        unseen_event_error(&self.levels, scale)
    }

    pub fn report(&self) -> QuantityReport {
        let mut report = QuantityReport {
            estimate: f64::NAN,
            standard_error: None,
            bias: None,
            confidence_interval: None,
            variance: None,
            variance_standard_error: None,
            never: self.chance_of_never(),
        };
        if self.form == Form::Undefined {
            return report;
        }
        let error = at_least(standard_error(&self.levels), self.unseen_event_error());
        let (sum, [low, high]) = (self.sum(|level| level.summary.mean), self.outline().range);
        // The nearest possible value is no further from the true one.
        report.estimate = sum.clamp(low, high);
        report.standard_error = known(error);
        report.bias = self.known_bias().map(|bias| bias.size);
        report.confidence_interval = known(self.half_width(error, report.bias)).map(|half_width| {
            [-half_width, half_width].map(|by| (report.estimate + by).clamp(low, high))
        });
        let [variance, variance_error] = self.variance(sum).map(known);
        // Noise in the corrections can take a small variance below zero.
        report.variance = variance.map(|variance| variance.max(0.0));
        report.variance_standard_error = variance_error;
        report
    }

    fn sum(&self, term: fn(&LevelStatistics) -> f64) -> f64 {
        self.levels.iter().fold(0.0, |sum, level| sum + term(level))
    }

    /// The quantity's own variance, and the standard error of that.
    fn variance(&self, mean: f64) -> [f64; 2] {
        if self.run.is_weighted() && self.run.outline.random {
            let square = |q| if_it_comes(q).map(|q| (q - mean).powi(2));
            let Ratio { mean, levels, .. } = Ratio::of(self.run, self.quantity, &square);
            return [mean, standard_error(&levels)];
        }
        // With weights of 0 and 1, the variable that stands for a ratio has the variance over E[w].
        let scale = if let Form::Ratio { denominator } = self.form { denominator } else { 1.0 };
        let squared_error =
            self.sum(|level| level.summary.variance_difference_variance / level.summary.count);
        [self.sum(|level| level.summary.variance_difference), squared_error.sqrt()]
            .map(|x| scale * x)
    }

    /// Of Student's interval, widened by the bias.
    fn half_width(&self, error: f64, bias: Option<f64>) -> f64 {
        // Welch and Satterthwaite's degrees of freedom for a sum of variances.
        let shares = self.levels.iter().map(|level| {
            (level.error_variance / (error * error)).powi(2) / level.degrees_of_freedom
        });
        let half_width =
            if error == 0.0 { 0.0 } else { student_975(1.0 / shares.sum::<f64>()) * error };
        // A single level that is asked for as such has the interval of its own mean.
        let is_single = self.run.outdated.is_none()
            && match &self.run.settings.stop {
                Stop::Samples(counts) => counts.len() == 1,
                Stop::Seconds(_) => self.run.settings.method == Method::Mc,
                Stop::Rmse(_) | Stop::RelativeRmse(_) => false,
            };
        half_width + bias.unwrap_or(if is_single { 0.0 } else { f64::NAN })
    }

    /// That a waiting time never ends.
    fn chance_of_never(&self) -> Option<Chance> {
        if !self.run.outline.waiting_times[self.quantity] || self.levels.is_empty() {
            return None;
        }
        let is_never = |time| f64::from(time == NEVER);
        let levels = match self.run.is_weighted() {
            true => Ratio::of(self.run, self.quantity, &|time| Some(is_never(time))).levels,
            false => statistics_of(self.run, self.quantity, &|time, _| is_never(time)),
        };
        let (chance, error) = (total(&levels), standard_error(&levels));
        // Coarse levels blur a peak, so what they have never seen says little.
        let witnesses = if error == 0.0 && chance == 1.0 { levels.len() - 1 } else { 0 };
        let certain = unseen_event_error(&levels[..1], f64::from(self.run.outline.random));
        let unseen = certain * levels[0].summary.count / levels[witnesses].summary.count;
        let bias = self.tail_of(&levels).filter(|_| self.is_resolved());
        Some(Chance {
            probability: chance.clamp(0.0, 1.0),
            standard_error: known(at_least(error, unseen)),
            bias: bias.map(|bias| bias.size.min(1.0)),
        })
    }
}

/// Unlike `max`, it leaves an unknown error unknown.
fn at_least(error: f64, floor: f64) -> f64 {
    if error < floor { floor } else { error }
}

impl Estimand for Mean<'_> {
    fn assess(&self) -> Assessment {
        let costs = self.run.usable().iter().map(|tally| self.run.cost(tally));
        let mut levels: Vec<(f64, f64)> =
            cautious_variances(&self.levels).into_iter().zip(costs).collect();
        let (estimate, unseen, bias) =
            (total(&self.levels), self.unseen_event_error(), self.bias());
        if let (Some((variance, _)), Some(coarsest)) = (levels.first_mut(), self.levels.first()) {
            *variance = variance.max(unseen * unseen * coarsest.summary.count);
        }
        let counts = self.levels.iter().map(|level| level.summary.count);
        Assessment {
            estimate,
            bias: bias.map(|bias| bias.size),
            evident_bias: bias.map_or(f64::INFINITY, |bias| bias.evident),
            has_decayed: bias.is_some_and(|bias| bias.has_decayed),
            resolving_level: self.outline().resolving_level,
            variance: levels.iter().zip(counts).map(|((v, _), n)| v / n).sum(),
            levels,
            is_unseen: estimate.abs() < unseen,
            most_samples: if self.form == Form::Sum { u64::MAX } else { KEPT_SAMPLES as u64 },
            event_rate: None,
        }
    }

    fn stated(&self) -> Option<TargetReport> {
        let QuantityReport { estimate, standard_error, bias, .. } = self.report();
        TargetReport::new(estimate, standard_error, bias)
    }
}
