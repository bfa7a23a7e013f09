//! What the search for a problem's features finds.

use super::feature::{Feature, Scope};
use super::scouting::{Source, Trials};
use super::slow::{Corner, typical_corner};
use super::transport::{self, Passage};
use super::{aquifer, ground, points, raster};
use crate::model::inputs::{Needs, Setting};
use crate::phrase::{Phrase, phrase};

/// Of the pollutant's way, and for the outputs that look for features of their own.
pub struct Survey<'a> {
    pub setting: &'a Setting,
    pub trials: &'a Trials,
    /// None without transport.
    pub sources: &'a [Source],
    /// What the trials could not follow.
    blind_spots: Vec<Feature>,
}

impl<'a> Survey<'a> {
    pub fn new(setting: &'a Setting, trials: &'a Trials, transports: bool) -> Self {
        let (sources, blind_spots) = match transports.then(|| trials.sources(setting)) {
            None => (&[][..], Vec::new()),
            Some(Ok(found)) => (&found.followed[..], found.missed.iter().map(missed).collect()),
            Some(Err(cause)) => {
                let name = phrase!("pollutants-way", "the pollutant’s way");
                (&[][..], vec![Feature::unmeasured(Scope::Transport, name, &cause)])
            }
        };
        Self { setting, trials, sources, blind_spots }
    }

    /// Those of the transport, for all outputs that depend on it.
    pub fn features(&self) -> Vec<Feature> {
        let of_sources =
            self.sources.iter().flat_map(|source| transport::features(source, self.setting));
        let of_decay = transport::decay_feature(&self.setting.problem.transport);
        let of_layer = transport::held_side_feature(self.sources, self.setting);
        of_sources.chain(of_decay).chain(of_layer).chain(self.blind_spots.iter().cloned()).collect()
    }

    /// All the pollutant that is there or enters by the end time, in a typical soil.
    pub fn mass(&self) -> f64 {
        self.sources.iter().fold(0.0, |mass, source| mass + source.mass)
    }

    /// How many cells the fastest pollutant crosses in a time step, on any level.
    pub fn courant_number(&self) -> f64 {
        let setup = &self.setting.problem.transport;
        let particles = self.sources.iter().flat_map(|source| &source.particles);
        let cell_time = particles.map(|particle| particle.cell_time).fold(f64::INFINITY, f64::min);
        setup.end_time / setup.steps as f64 / cell_time
    }

    /// That of each source's typical pollutant.
    pub fn passages(&self) -> impl Iterator<Item = Passage> {
        self.sources.iter().map(transport::typical_passage)
    }

    /// If a source has an edge that the soil's randomness does not smooth: the first level on
    /// which its ripples stay clear of the end time.
    pub fn ripple_free_level(&self) -> Option<u32> {
        self.sources
            .iter()
            .filter_map(|source| transport::ripple_free_level(source, self.setting))
            .max()
    }
}

fn missed(name: &Phrase) -> Feature {
    let remedy = phrase!(
        "no-trial-particle",
        "No trial particle found a start in it. Make it wider, or move it further inside."
    );
    Feature::beyond_all_levels(Scope::Transport, name.clone(), remedy)
}

/// Of the soil. It takes no solve, but passes over a raster many times.
pub struct SoilSurvey {
    pub features: Vec<Feature>,
    pub corner: Option<Corner>,
    /// Whether the transport must resolve a raster's pixels.
    pub has_jumps_in_speed: bool,
}

impl SoilSurvey {
    pub fn new(setting: &Setting, needs: &Needs) -> Self {
        let (mut features, of_raster) =
            (ground::features(setting, needs), raster::features(setting, needs));
        let has_jumps_in_speed = of_raster.iter().any(|feature| feature.scope == Scope::Speeds);
        features.extend(of_raster.into_iter().chain(points::of_stresses(setting)));
        features.extend(points::of_measurements(setting));
        features.extend(aquifer::features(setting, needs));
        let corner = setting.soil.trend.pixels.as_ref().and_then(typical_corner);
        Self { features, corner, has_jumps_in_speed }
    }
}
