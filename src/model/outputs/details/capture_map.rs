//! `outputs.capture_map`

use super::detail::{Detail, DetailKind, DetailProbe};
use super::pixels::{Pixel, one_each, read_pixels_of};
use crate::flow::Place;
use crate::input::Reader;
use crate::model::inputs::{LevelPlan, Needs};
use crate::model::outputs::reads::Reads;
use crate::model::scales::points::catchment;
use crate::model::scales::{Feature, Survey};
use crate::problem::{Problem, Zone};
use serde::Serialize;

/// The chance that water reaches a well within a time.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct CaptureMap {
    #[serde(flatten)]
    pub zone: Zone,
    /// Along x and y. Each stands for its centre.
    pub pixels: [usize; 2],
}

impl CaptureMap {
    pub fn read(json: &Reader) -> Self {
        json.allow(&["well", "time", "pixels"]);
        Self { zone: Zone::read(json), pixels: read_pixels_of(json) }
    }
}

impl Detail for CaptureMap {
    fn kind(&self) -> DetailKind {
        DetailKind::CaptureMap
    }

    fn shape(&self) -> [usize; 2] {
        self.pixels
    }

    fn reads(&self) -> Reads {
        Reads::Speeds
    }

    fn demand(&self, needs: &mut Needs) {
        needs.forward_paths += self.pixels[0] * self.pixels[1];
    }

    fn probe(&self, plan: &LevelPlan) -> DetailProbe {
        let (centres, zone) =
            (one_each(&plan.geometry.map_grid(self.pixels), &plan.geometry.mesh), self.zone);
        Box::new(move |fields, pixels| {
            let tracker = fields.tracker()?;
            let upstream = tracker.upstream(zone.well);
            let place = |Pixel { cell, at, .. }| Place {
                cell,
                lambda: [1.0 - at[0] - at[1], at[0], at[1]].map(|x| x.max(0.0)),
            };
            let starts = centres.iter().map(|centre| centre.map(place));
            tracker.captured(starts, zone, &upstream, pixels);
            Ok(())
        })
    }

    fn range(&self, _: &Problem) -> [f64; 2] {
        [0.0, 1.0]
    }

    fn features(&self, survey: &Survey) -> Vec<Feature> {
        Vec::from_iter(catchment(survey.setting, survey.trials, [self.zone.well]))
    }
}
