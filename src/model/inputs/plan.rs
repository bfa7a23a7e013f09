//! What the threads share of one level, and one sample's inputs on it.

use super::coefficients::Coefficients;
use super::geometry::Geometry;
use super::setting::{Needs, Setting};
use crate::flow::FlowPlan;
use std::sync::Arc;

pub struct LevelPlan {
    pub geometry: Geometry,
    pub flow: FlowPlan,
    /// Those of the problem as it is stated.
    pub stated: Arc<Coefficients>,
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
        Arc::new(Self { flow, geometry, stated })
    }
}

/// All that the equations take from one sample.
pub struct Inputs {
    pub plan: Arc<LevelPlan>,
    /// Each cell's k.
    pub permeability: Vec<f64>,
    pub coefficients: Arc<Coefficients>,
}

impl Inputs {
    pub fn new(plan: Arc<LevelPlan>) -> Self {
        let permeability = vec![0.0; plan.geometry.mesh.cell_count()];
        Self { permeability, coefficients: Arc::clone(&plan.stated), plan }
    }

    /// Takes the unit field on this level's pixels. Without one the soil is the median one.
    pub fn take(&mut self, noise: Option<&[f64]>) {
        self.plan.geometry.soil.permeability(noise, &mut self.permeability);
    }
}
