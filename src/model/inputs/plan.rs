//! What the threads share of one level, and one sample's inputs on it.

use super::coefficients::Coefficients;
use super::geometry::Geometry;
use super::setting::{Needs, Setting};
use super::variation::{Variation, VariationPlan};
use crate::flow::FlowPlan;
use std::sync::Arc;

pub struct LevelPlan {
    pub geometry: Geometry,
    pub flow: FlowPlan,
    /// Those of the problem as it is stated.
    pub stated: Arc<Coefficients>,
    variation: Option<VariationPlan>,
}

impl LevelPlan {
    /// For `total_mass`, see [`Coefficients::new`].
    pub fn new(setting: &Setting, needs: &Needs, level: u32, total_mass: Option<f64>) -> Arc<Self> {
        let geometry = Geometry::new(setting, needs, level);
        let stated = Arc::new(Coefficients::new(&geometry, &setting.problem, total_mass));
        let flow = FlowPlan::new(&geometry.mesh, &stated.flow);
        if setting.is_random() {
            flow.start_from(&geometry.mesh, &stated.flow, || {
                let mut median = vec![0.0; geometry.mesh.cell_count()];
                geometry.soil.permeability(None, &mut median);
                median
            });
        }
        Arc::new(Self {
            flow,
            geometry,
            stated,
            variation: VariationPlan::new(setting, level, total_mass),
        })
    }
}

/// All that the equations take from one sample.
pub struct Inputs {
    pub plan: Arc<LevelPlan>,
    /// Each cell's k.
    pub permeability: Vec<f64>,
    pub coefficients: Arc<Coefficients>,
    /// If there are uncertain inputs.
    pub variation: Option<Variation>,
}

impl Inputs {
    pub fn new(plan: Arc<LevelPlan>) -> Self {
        let permeability = vec![0.0; plan.geometry.mesh.cell_count()];
        let variation = plan.variation.as_ref().map(Variation::new);
        Self { permeability, coefficients: Arc::clone(&plan.stated), variation, plan }
    }

    /// Takes a sampler's values on this level. Without any, the soil is the median one.
    pub fn take(&mut self, noise: Option<&[f64]>) {
        let (geometry, k) = (&self.plan.geometry, &mut self.permeability);
        let (Some(values), Some(plan), Some(variation)) =
            (noise, &self.plan.variation, &mut self.variation)
        else {
            return geometry.soil.permeability(noise, k);
        };
        geometry.soil.permeability(Some(variation.take(plan, values)), k);
        let factor = libm::exp(variation.shift);
        k.iter_mut().for_each(|k| *k *= factor);
        if plan.changes_coefficients {
            let problem = &variation.inputs.problem;
            self.coefficients = Arc::new(Coefficients::new(geometry, problem, plan.total_mass));
        }
    }

    /// Those of the uncertain inputs.
    pub fn values(&self) -> &[f64] {
        self.variation.as_ref().map_or(&[], |variation| &variation.inputs.values)
    }
}
