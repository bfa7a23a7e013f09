//! One level's term in the mean or the variance of one entry of a curve or a map.
//!
//! With weights these are [ratios](super::ratio), and a term is that of the linearised variable.

use super::shrinkage::Uncertain;
use crate::estimator::samples::{GROUPS, Sampling, Tally};

#[derive(Clone, Copy)]
pub enum Moment {
    Mean,
    Variance,
}

/// An entry's weighted moments over all levels, about which its terms are linearised.
#[derive(Clone, Copy)]
pub struct Centre {
    weight: f64,
    mean: f64,
    variance: f64,
}

impl Centre {
    /// `None` without weights.
    pub fn of(run: &Sampling, detail: usize) -> Option<Self> {
        let origin = run.usable().first()?.details.weighted.get(detail)?.origin();
        let means = |tally: &Tally| tally.details.weighted[detail].about(origin).means();
        let [weight, first, second] =
            [0, 1, 2].map(|power| run.usable().iter().map(|tally| means(tally)[power]).sum());
        let offset: f64 = first / weight;
        Some(Self { weight, mean: origin + offset, variance: second / weight - offset * offset })
    }

    /// The moment, and its derivatives by the means of w, w·(Q − μ) and w·(Q − μ)².
    fn linearised(&self, moment: Moment) -> (f64, [f64; 3]) {
        let (value, derivatives) = match moment {
            Moment::Mean => (self.mean, [0.0, 1.0, 0.0]),
            Moment::Variance => (self.variance, [-self.variance, 0.0, 1.0]),
        };
        (value, derivatives.map(|derivative| derivative / self.weight))
    }
}

pub struct Entry<'a> {
    pub run: &'a Sampling,
    pub tally: &'a Tally,
    pub detail: usize,
    pub centre: Option<Centre>,
}

impl Entry<'_> {
    pub fn term(&self, moment: Moment) -> Uncertain {
        let sums = &self.tally.details;
        if let Some(centre) = self.centre {
            let (whole, derivatives) = centre.linearised(moment);
            let [change, squared_error] =
                sums.weighted[self.detail].about(centre.mean).of_combination(derivatives);
            let value = if self.tally.paired { change } else { whole + change };
            return Uncertain { value, squared_error };
        }
        let summary = sums.plain[self.detail].summary(self.run.outline.random);
        let (value, variance) = match moment {
            Moment::Mean => (summary.mean, summary.variance),
            Moment::Variance => (summary.variance_difference, summary.variance_difference_variance),
        };
        Uncertain { value, squared_error: variance / summary.count }
    }

    /// Each group's part in the term's error.
    pub fn noise(&self, moment: Moment) -> [f64; GROUPS] {
        let (sums, detail) = (&self.tally.details, self.detail);
        if let Some(centre @ Centre { mean, .. }) = self.centre {
            let [a, b, c] = centre.linearised(moment).1;
            return sums.groups.noise(detail, |[w, wq, wqq]| {
                a * w + b * (wq - mean * w) + c * (wqq - mean * (2.0 * wq - mean * w))
            });
        }
        let summary = sums.plain[detail].summary(self.run.outline.random);
        let (d, s) = (summary.mean, 2.0 * summary.fine_mean - summary.mean);
        sums.groups.noise(detail, |sums| match moment {
            Moment::Mean => sums[0],
            Moment::Variance => sums[2] - s * sums[0] - d * sums[1],
        })
    }
}
