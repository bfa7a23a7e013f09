//! One level: what is built once and shared, and what each thread works in.

use crate::error::Result;
use crate::flow::{Demands, Flow, FlowPlan, FlowProblem, FlowSolver};
use crate::mesh::Mesh;
use crate::model::SeepageModel;
use crate::model::fields::gauges::gauge;
use crate::model::inputs::soil::SoilPlan;
use crate::model::outputs::observables::{Fields, Observables};
use crate::model::{Quantity, Question};
use crate::problem::Problem;
use crate::problem::stresses::{Loads, water};
use crate::transport::{
    Advection, Basis, Dispersion, DispersionPlan, Recovery, Transport, TransportProblem, Velocity,
};
use std::sync::Arc;

/// The cutoff is this over the number of cells, times the concentration of all the pollutant spread
/// over all the pores. So it shrinks as the scheme's own error does, and is far below it.
pub const CUTOFF_CELLS: f64 = 60.0;
const LARGEST_CUTOFF: f64 = 0.12;

pub struct LevelPlan {
    pub mesh: Mesh,
    pub soil: SoilPlan,
    pub loads: Loads,
    pub flow: FlowProblem,
    flow_plan: FlowPlan,
    pub transport: Option<TransportProblem>,
    observables: Observables,
}

impl LevelPlan {
    pub fn new(model: &SeepageModel, level: u32) -> Result<Self> {
        let (setup, mut plan) = (&model.problem, Self::for_flow(model, level));
        if model.transports {
            plan.transport = Some(plan.transport_problem(model, level));
        }
        plan.observables = Observables::new(setup, &model.question, &plan, model.curve_bins())?;
        Ok(plan)
    }

    /// With no transport, and nothing to observe.
    pub fn for_flow(model: &SeepageModel, level: u32) -> Self {
        let (problem, mesh) = (&model.problem, model.coarsest_mesh.on_level(level));
        let (soil, tensors) = model.soil.on_mesh(&mesh, level);
        let loads = problem.flow.loads(&mesh);
        let flow = FlowProblem {
            conditions: loads.conditions.clone(),
            sources: water(&loads.supplies, &mesh, |rate| rate),
            anisotropy: problem.permeability.tensor(),
            tensors: tensors.into(),
            tolerance: problem.flow.tolerance,
            demands: demands(problem, &model.question, &mesh),
        };
        let flow_plan = FlowPlan::new(&mesh, &flow);
        Self {
            soil,
            loads,
            flow,
            flow_plan,
            transport: None,
            observables: Observables::default(),
            mesh,
        }
    }

    fn transport_problem(&self, model: &SeepageModel, level: u32) -> TransportProblem {
        let problem = &model.problem;
        let (setup, mesh, tensors) = (&problem.transport, &self.mesh, &self.flow.tensors);
        let (basis, steps) = (Basis::new(setup.degree_in_use()), setup.steps << level);
        let mut loads = Loads::none(mesh);
        for stress in setup.stresses() {
            stress.load(&stress.footprint(mesh, &basis), &mut loads);
        }
        let jumps = |a: usize, b: usize| self.soil.jumps(a, b) || tensors.get(a) != tensors.get(b);
        let water = |counted| water(&self.loads.supplies, mesh, counted);
        let is_smooth = setup.velocity == Velocity::Smooth && !setup.disperses();
        let mut problem = TransportProblem {
            scheme: setup.scheme,
            steps,
            time_step: setup.end_time / steps as f64,
            pore_volumes: mesh.triangles().map(|cell| setup.capacity() * cell.area()).collect(),
            initial: loads.initial,
            inlets: loads.inlets,
            sinks: water(|rate| (-rate).max(0.0)),
            injections: self.loads.injections(),
            decay: setup.decay,
            gauges: model
                .question
                .sites()
                .into_iter()
                .map(|site| gauge(site, problem, mesh, &basis))
                .collect(),
            dispersion: None,
            recovery: is_smooth.then(|| Arc::new(Recovery::new(mesh, &jumps))),
            cutoff: 0.0,
            bounds: None,
            basis,
        };
        if model.cuts_off_tails() {
            let has_inlets = !setup.boundary.is_empty();
            let mass =
                if has_inlets { model.survey().mass } else { problem.mass(&problem.initial) };
            let share = CUTOFF_CELLS / mesh.cell_count() as f64;
            problem.cutoff =
                share.min(LARGEST_CUTOFF) * mass.abs() / (setup.capacity() * mesh.area());
        }
        if setup.limiter {
            let added = water(|rate| rate.max(0.0));
            problem.limit(setup.initial.peak(), added.iter().any(|&water| water > 0.0));
        }
        if setup.disperses() {
            let law = (setup.dispersivity, setup.porosity * setup.diffusion);
            let long_steps = model.budget.long_steps(level).map(|count| count as usize);
            problem.dispersion = Some(Arc::new(Dispersion::new(
                &Arc::new(DispersionPlan::new(mesh)),
                &problem,
                law,
                long_steps,
            )));
        }
        problem
    }
}

/// What the flow solve must get right for the scenario's quantities.
fn demands(problem: &Problem, question: &Question, mesh: &Mesh) -> Demands {
    let (mut demands, setup) = (Demands::default(), &problem.transport);
    for quantity in question.quantities() {
        match quantity {
            Quantity::Discharge { boundary } | Quantity::LogDischarge { boundary } => {
                demands
                    .boundaries
                    .extend(mesh.boundary_names.iter().position(|name| name == boundary));
            }
            // A path may start in the tightest soil.
            Quantity::Head { .. } | Quantity::TravelTime { .. } => demands.heads = true,
            Quantity::CaptureChance { .. } | Quantity::CaptureArea { .. } => {}
            Quantity::Mass
            | Quantity::MassFraction
            | Quantity::Outflow
            | Quantity::Decayed
            | Quantity::Concentration { .. }
            | Quantity::PeakConcentration { .. }
            | Quantity::ArrivalTime { .. } => {
                demands.least_flow = Some(setup.porosity * mesh.area() / setup.end_time);
            }
        }
    }
    demands
}

pub struct LevelSolver {
    pub plan: Arc<LevelPlan>,
    /// Each cell's permeability.
    pub k: Vec<f64>,
    pub flow: FlowSolver,
    pub transport: Option<Transport>,
}

impl LevelSolver {
    pub fn new(plan: Arc<LevelPlan>) -> Self {
        let (k, flow) =
            (vec![0.0; plan.mesh.cell_count()], plan.flow_plan.solver(&plan.mesh, &plan.flow));
        Self { k, flow, transport: plan.transport.as_ref().map(Transport::new), plan }
    }

    /// Takes the unit field on this level's pixels, if the soil is random.
    pub fn set_soil(&mut self, field: Option<&[f64]>) {
        self.plan.soil.permeability(field, &mut self.k);
    }

    pub fn solve_flow(&mut self) -> Result<()> {
        self.flow.solve(&self.plan.mesh, &self.plan.flow, &self.k)
    }

    /// Runs the transport in `stages` nearly equal parts. `watch` sees the step count and the
    /// concentration at the start and after each part.
    pub fn solve_transport(
        &mut self,
        stages: usize,
        mut watch: impl FnMut(usize, &[f64]),
    ) -> Result<()> {
        let (Some(transport), Some(problem)) = (&mut self.transport, &self.plan.transport) else {
            return Ok(());
        };
        let advection = Advection::new(&self.plan.mesh, problem, &self.flow.flow.flux);
        transport.start(advection)?;
        watch(0, &transport.concentration);
        for stage in 1..=stages {
            let step = (stage as u64 * problem.steps as u64 / stages as u64) as usize;
            // The cutoff depends a little on the stages, and the end must be that of a sample.
            if stage == stages && stages > 1 && problem.cutoff > 0.0 {
                transport.start(advection)?;
            }
            transport.advance_to(advection, step)?;
            watch(step, &transport.concentration);
        }
        Ok(())
    }

    pub fn observe(&self, outputs: &mut [f64]) -> Result<()> {
        self.plan.observables.measure(&self.fields(), outputs)
    }

    pub fn evaluate(&mut self, outputs: &mut [f64]) -> Result<()> {
        self.solve_flow()?;
        self.solve_transport(1, |_, _| {})?;
        self.observe(outputs)
    }

    pub fn flow(&self) -> &Flow {
        &self.flow.flow
    }

    pub fn fields(&self) -> Fields<'_> {
        Fields {
            mesh: &self.plan.mesh,
            permeability: &self.k,
            flow: (&self.plan.flow, self.flow()),
            transport: self.plan.transport.as_ref().zip(self.transport.as_ref()),
        }
    }
}
