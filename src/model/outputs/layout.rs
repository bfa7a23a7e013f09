//! Where each output stands among a sample's numbers. No other file counts them.

use super::details::{
    Breakthrough, Detail, DetailKind, DetailProbe, Dryness, Observation, WaterBudget,
};
use super::quantities::{Probe, Quantity};
use super::question::Question;
use super::worth::{WorthPanels, WorthProbe};
use crate::error::{Error, Result};
use crate::estimator::{NEVER, Panel};
use crate::model::fields::Fields;
use crate::model::inputs::{Inputs, LevelPlan, Needs, Setting};
use crate::model::posterior::Conditioner;
use crate::problem::Problem;
use std::ops::Range;
use std::sync::Arc;

#[derive(Default)]
pub struct Layout {
    pub quantities: Vec<Quantity>,
    /// The curves, the maps and an aquifer's rows, each with its place among the details.
    pub details: Vec<(Box<dyn Detail>, Panel)>,
    pub first_map: Option<Panel>,
    pub worth: Option<WorthPanels>,
    /// The terms of the Sobol' indices, if they are asked for.
    pub indices: Option<Panel>,
    /// The values of the uncertain inputs, if there are any.
    pub inputs: Option<Panel>,
    /// The last details, if there are measurements. The sample's weight then follows them.
    pub misfits: Option<Panel>,
    pub detail_count: usize,
}

impl Layout {
    pub fn of_quantities(question: &Question) -> Self {
        let quantities = question.quantities().cloned().collect();
        Self { quantities, ..Self::default() }
    }

    /// Curves come with any transport, and ask for none.
    pub fn new(question: &Question, setting: &Setting, needs: &Needs) -> Self {
        let problem = &setting.problem;
        let (mut layout, bins) = (Self::of_quantities(question), question.outputs.breakthrough);
        if needs.transport && bins > 0 {
            layout.add(Box::new(Breakthrough { bins }), problem);
            for &site in &needs.sites {
                layout.add(Box::new(Observation { bins, site }), problem);
            }
        }
        for map in question.outputs.maps() {
            let panel = layout.add(map, problem);
            layout.first_map.get_or_insert(panel);
        }
        if needs.supplies {
            let budget = WaterBudget::of(problem).map(|of| Box::new(of) as Box<dyn Detail>);
            for row in budget.into_iter().chain(Dryness::of(problem).map(|of| Box::new(of) as _)) {
                layout.add(row, problem);
            }
        }
        if let Some(request) = question.outputs.worth {
            let panels = layout.worth.insert(WorthPanels::new(layout.detail_count, request.pixels));
            layout.detail_count = panels.details().end;
        }
        if question.outputs.sensitivity {
            layout.indices = layout.add_row(1 + 4 * setting.factors());
        }
        layout.inputs = layout.add_row(problem.uncertain.len());
        layout.misfits = layout.add_row(problem.measurements.len());
        layout
    }

    /// `None` for one without entries.
    fn add_row(&mut self, count: usize) -> Option<Panel> {
        let panel = Panel { first: self.detail_count, ..Panel::row(count) };
        self.detail_count += count;
        (count > 0).then_some(panel)
    }

    fn add(&mut self, detail: Box<dyn Detail>, problem: &Problem) -> Panel {
        let (shape, range, fastest_rate) =
            (detail.shape(), detail.range(problem), detail.fastest_rate(problem));
        let is_chance = matches!(detail.kind(), DetailKind::ExceedanceMap | DetailKind::CaptureMap);
        let panel = Panel {
            first: self.detail_count,
            shape,
            range,
            is_field: !matches!(detail.kind(), DetailKind::Budget | DetailKind::Dryness),
            is_chance,
            fastest_rate,
        };
        self.detail_count = panel.details().end;
        self.details.push((detail, panel));
        panel
    }

    /// Room for one realisation's outputs.
    pub fn zeros(&self) -> Vec<f64> {
        vec![0.0; self.quantities.len() + self.detail_count + usize::from(self.misfits.is_some())]
    }

    /// The maps of worth take their readings from `typical` ones.
    pub fn probes(
        &self,
        problem: &Problem,
        plan: &LevelPlan,
        typical: Arc<[f64]>,
    ) -> Result<Probes> {
        let worth = self.worth.map(|panels| {
            let grid = plan.geometry.map_grid(panels.readings[0].shape);
            (WorthProbe::new(&grid, &plan.geometry.mesh, typical), panels.details())
        });
        let quantity = |quantity: &Quantity| {
            Ok((quantity.probe(problem, plan)?, quantity.why_never().is_some()))
        };
        let details =
            self.details.iter().map(|(detail, panel)| (detail.probe(plan), panel.details()));
        Ok(Probes {
            quantities: self.quantities.iter().map(quantity).collect::<Result<_>>()?,
            details: details.collect(),
            worth,
            inputs: self.inputs.map(|panel| panel.details()),
            misfits: self.misfits.map(|panel| panel.details()),
        })
    }
}

/// The outputs on one level.
pub struct Probes {
    /// Each with whether it is a waiting time.
    quantities: Vec<(Probe, bool)>,
    details: Vec<(DetailProbe, Range<usize>)>,
    worth: Option<(WorthProbe, Range<usize>)>,
    inputs: Option<Range<usize>>,
    misfits: Option<Range<usize>>,
}

impl Probes {
    pub fn quantity(&self, number: usize, fields: &Fields) -> Result<f64> {
        let (probe, is_waiting_time) = &self.quantities[number];
        let value = probe(fields)?;
        if !(value.is_finite() || (*is_waiting_time && value == NEVER)) {
            let why = "the quantity is not a finite number; check the scenario's magnitudes";
            return Err(Error::failure(why));
        }
        Ok(value)
    }

    pub fn measure(
        &self,
        fields: &Fields,
        (inputs, conditioner): (&Inputs, Option<&Conditioner>),
        outputs: &mut [f64],
    ) -> Result<()> {
        let (quantities, details) = outputs.split_at_mut(self.quantities.len());
        for (k, value) in quantities.iter_mut().enumerate() {
            *value = self.quantity(k, fields)?;
        }
        if let Some((probe, place)) = &self.worth {
            probe.measure(quantities[0], fields, &mut details[place.clone()]);
        }
        if let Some(place) = self.inputs.clone() {
            details[place].copy_from_slice(inputs.values());
        }
        if let Some((place, conditioner)) = self.misfits.clone().zip(conditioner) {
            details[place.end] = conditioner.weight;
            details[place].copy_from_slice(conditioner.misfits.as_slice());
        }
        self.details
            .iter()
            .try_for_each(|(probe, place)| probe(fields, &mut details[place.clone()]))
    }
}
