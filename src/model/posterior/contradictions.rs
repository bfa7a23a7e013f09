//! Measurements that the prior, or the other measurements, make incredible.
//!
//! The least of xᵀC⁻¹x + |g|² is about χ², with a degree of freedom for each measurement. The root
//! of what one measurement adds to it is that one's surprise, in standard deviations.

use super::levels::{COLD_STEPS, Posterior};
use super::linearisation::{Linearisation, Start};
use crate::error::Result;
use crate::phrase::{Phrase, phrase};
use crate::problem::Measurement;

/// In standard deviations, for one reading or for the survey as a whole.
const INCREDIBLE: f64 = 3.0;
/// The linear model's surprise is tested by a new fit from here on.
const SUSPICIOUS: f64 = 2.5;
/// So many suspects are each left out in turn, since one bad reading discredits its neighbours.
const SUSPECTS: usize = 3;
/// Each is named in a warning of its own.
const MOST_NAMED: usize = 3;

impl Posterior {
    /// The most that an honest reading adds to χ². It grows with their number, so that by chance
    /// one survey in 400 has a reading beyond it.
    fn most_surprise(&self) -> f64 {
        INCREDIBLE.powi(2) + 2.0 * libm::log(self.setting.problem.measurements.len() as f64)
    }

    /// As a mesh of this level sees them.
    pub(super) fn find_contradictions(&self, level: u32) -> Result<Vec<Phrase>> {
        let (all, ranges) = (&self.setting.problem.measurements, self.prior_ranges()?);
        let (mut kept, mut warnings) = (Vec::from_iter(0..all.len()), Vec::new());
        // How far each lies outside its prior range, in widths of that range and its error.
        let outside =
            |k: usize| ranges[k][0].max(-ranges[k][1]) / (ranges[k][1] - ranges[k][0] + 4.0);
        let mut strays = Vec::from_iter((0..all.len()).filter(|&k| outside(k) > 0.0));
        strays.sort_by(|&a, &b| outside(b).total_cmp(&outside(a)));
        for (place, &k) in strays.iter().enumerate() {
            if self.fit(level, &[k])?.chi_squared <= self.most_surprise() {
                break;
            } else if place == MOST_NAMED {
                warnings.push(many_strays(strays.len(), all.len()));
                return Ok(warnings);
            }
            kept.retain(|&other| other != k);
            warnings.push(against_the_prior(&all[k], k, ranges[k]));
        }
        if kept.len() < 2 {
            return Ok(warnings);
        }
        let mut fit = self.fit(level, &kept)?;
        while kept.len() > 1 && warnings.len() < MOST_NAMED {
            let Some((place, without)) = self.culprit(level, &kept, &fit)? else { break };
            let closeness = |&other: &usize| {
                fit.precision[(place, other)].powi(2) / fit.precision[(other, other)]
            };
            let others = (0..kept.len()).filter(|&other| other != place);
            let nearest = others.max_by(|a, b| closeness(a).total_cmp(&closeness(b)));
            let (nearest, k) = (kept[nearest.unwrap_or(place)], kept.remove(place));
            let misfit = self.plan(level)?.map([k]).misfits(&without.mode)?[0];
            warnings.push(phrase!(
                "reading-against-neighbours",
                "{culprit} contradicts the other measurements, above all {nearest}. It reads \
                 {value} where they predict {predicted}, which is {score:.0} standard deviations \
                 off. Check both, or give larger errors.",
                culprit = all[k].citation(k),
                nearest = all[nearest].citation(nearest),
                value = all[k].value,
                predicted = all[k].rounded(misfit),
                score = (fit.chi_squared - without.chi_squared).sqrt()
            ));
            fit = without;
        }
        warnings.extend(as_a_whole(fit.chi_squared, kept.len() as f64));
        Ok(warnings)
    }

    /// To the measurements with these numbers.
    fn fit(&self, level: u32, numbers: &[usize]) -> Result<Linearisation> {
        let plan = self.plan(level)?;
        let (map, law) = (&mut plan.map(numbers.iter().copied()), &mut self.law(level)?);
        Linearisation::find(&plan, (map, law), Start::cold(&plan), COLD_STEPS)
    }

    /// The place among the `kept` of one that the rest make incredible, and the fit to the rest.
    fn culprit(
        &self,
        level: u32,
        kept: &[usize],
        fit: &Linearisation,
    ) -> Result<Option<(usize, Linearisation)>> {
        // Leaving one out of a Gaussian vector r gives the score (S⁻¹·r)ᵢ/√(S⁻¹)ᵢᵢ.
        let weights = &fit.precision * &fit.offset;
        let score = |place: usize| weights[place].abs() / fit.precision[(place, place)].sqrt();
        let mut suspects = Vec::from_iter((0..kept.len()).filter(|&k| score(k) > SUSPICIOUS));
        suspects.sort_by(|&a, &b| score(b).total_cmp(&score(a)));
        let (mut culprit, mut least) = (None, fit.chi_squared - self.most_surprise());
        for place in suspects.into_iter().take(SUSPECTS) {
            let without = self.fit(level, &[&kept[..place], &kept[place + 1..]].concat())?;
            if without.chi_squared < least {
                (least, culprit) = (without.chi_squared, Some((place, without)));
            }
        }
        Ok(culprit)
    }
}

fn against_the_prior(measurement: &Measurement, number: usize, range: [f64; 2]) -> Phrase {
    let [low, high] = range.map(|misfit| measurement.rounded(misfit));
    let convention = match measurement.point() {
        Some(_) => phrase!("head-convention", "A head has the datum of flow.boundary."),
        None => phrase!(
            "discharge-convention",
            "A discharge is positive where water leaves, and without an aquifer it is per unit of \
             thickness."
        ),
    };
    phrase!(
        "reading-against-prior",
        "{culprit} contradicts the prior. It reads {value}, and 95% of the prior's soils give \
         {low} to {high}. {convention} Check the reading and its unit, and then the boundaries, \
         the sources and the soil's mean.",
        culprit = measurement.citation(number),
        value = measurement.value,
        low,
        high,
        convention
    )
}

fn many_strays(strays: usize, all: usize) -> Phrase {
    phrase!(
        "many-readings-against-prior",
        "In all, {strays} of the {all} measurements lie outside the prior's range, so the fault is \
         likely to be one that they share.",
        strays,
        all
    )
}

/// The cube root of χ² is nearly normal, after Wilson and Hilferty.
fn as_a_whole(chi_squared: f64, count: f64) -> Option<Phrase> {
    let variance = 2.0 / (9.0 * count);
    let score = (libm::cbrt(chi_squared / count) - 1.0 + variance) / variance.sqrt();
    (score > INCREDIBLE).then(|| {
        phrase!(
            "readings-against-model",
            "Taken together, the measurements stray {factor:.1} times as far as the prior and \
             their errors allow. The errors may be too small, the soil rougher or more variable \
             than stated, or a boundary or a source wrong. The error bar does not include that.",
            factor = (chi_squared / count).sqrt()
        )
    })
}
