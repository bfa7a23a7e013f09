//! The measurements as a function of a sampler's values z, with its derivatives.

use crate::error::Result;
use crate::flow::{AdjointPlan, AdjointSolver, Demands, Functional};
use crate::model::fields::{Fields, HeadProbe, Solver};
use crate::model::inputs::{Inputs, LevelPlan, Needs, Setting};
use crate::problem::{Measurement, Observable};
use crate::simd::{BUNDLE, Bundle};
use nalgebra::DVector;
use std::ops::Range;
use std::sync::Arc;

/// A looser flow solve would be noise to Newton's method.
const LOOSEST_TOLERANCE: f64 = 1e-8;
/// Of an uncertain input's normal, for a difference quotient.
const STEP: f64 = 3e-4;

/// One measurement on one mesh.
pub struct Sensor {
    instrument: Instrument,
    value: f64,
    error: f64,
}

enum Instrument {
    Gauge(HeadProbe),
    /// With the outlet's number.
    Weir(usize),
}

impl Sensor {
    /// What the soil gives less what was measured, in errors.
    fn misfit(&self, fields: &Fields) -> f64 {
        let predicted = match &self.instrument {
            Instrument::Gauge(probe) => probe.measure(fields),
            Instrument::Weir(outlet) => fields.discharge(*outlet),
        };
        (predicted - self.value) / self.error
    }

    fn functional(&self, fields: &Fields) -> Functional {
        match &self.instrument {
            Instrument::Gauge(probe) => probe.functional(fields),
            Instrument::Weir(outlet) => Functional::Discharge(*outlet),
        }
    }
}

/// What the threads share on one level.
pub struct ForwardPlan {
    flow: Arc<LevelPlan>,
    adjoint: AdjointPlan,
    pub sensors: Vec<Arc<Sensor>>,
    /// The unit field's pixels along x and y.
    pub shape: [usize; 2],
    /// For each uncertain input, whether the flow depends on it.
    inputs: Vec<bool>,
    /// The most that ln k changes with z. With uncertain inputs it is at least 1, which keeps their
    /// steps short too.
    pub deviation: f64,
}

impl ForwardPlan {
    pub fn new(setting: &Setting, level: u32) -> Result<Self> {
        let mut setting = setting.clone();
        setting.problem.flow.tolerance = setting.problem.flow.tolerance.min(LOOSEST_TOLERANCE);
        let measurements = &setting.problem.measurements;
        let points = Vec::from_iter(measurements.iter().filter_map(Measurement::point));
        let boundary = |of: &Measurement| match &of.observable {
            Observable::Head { .. } => None,
            Observable::Discharge { boundary } => {
                setting.problem.flow.outlet_number(&setting.mesh, boundary, "").ok()
            }
        };
        let boundaries = measurements.iter().filter_map(boundary).collect();
        let demands = Demands { boundaries, heads: !points.is_empty(), least_flow: None };
        let flow = LevelPlan::new(&setting, &Needs { demands, ..Needs::default() }, level, None);
        let mesh = &flow.geometry.mesh;
        let mut probes = HeadProbe::at_each(&points, &setting.problem, mesh)?.into_iter();
        let sensor = |of: &Measurement| {
            let gauge = of.point().and_then(|_| probes.next()).map(Instrument::Gauge);
            let instrument = gauge.or(boundary(of).map(Instrument::Weir))?;
            Some(Arc::new(Sensor { instrument, value: of.value, error: of.error }))
        };
        let inputs =
            Vec::from_iter(setting.problem.uncertain.iter().map(|of| of.moves_the_water()));
        Ok(Self {
            sensors: measurements.iter().filter_map(sensor).collect(),
            adjoint: AdjointPlan::new(mesh, &flow.stated.flow, &flow.flow),
            deviation: flow.geometry.soil.deviation().max(f64::from(inputs.contains(&true))),
            shape: setting.pixels(level),
            inputs,
            flow,
        })
    }

    /// That of z.
    pub fn size(&self) -> usize {
        self.shape[0] * self.shape[1] + self.inputs.len()
    }

    /// Of the measurements with these numbers.
    pub fn map(&self, numbers: impl IntoIterator<Item = usize>) -> ForwardMap {
        ForwardMap {
            sensors: numbers.into_iter().map(|k| Arc::clone(&self.sensors[k])).collect(),
            inputs: Inputs::new(Arc::clone(&self.flow)),
            solver: Solver::new(&self.flow),
            adjoint: self.adjoint.solver(),
            by_cell: vec![[0.0; BUNDLE]; self.flow.geometry.mesh.cell_count()],
            by_pixel: vec![[0.0; BUNDLE]; self.size()],
            differences: self.inputs.contains(&true).then(|| Differences {
                places: (self.size() - self.inputs.len()..)
                    .zip(&self.inputs)
                    .filter(|of| *of.1)
                    .map(|of| of.0)
                    .collect(),
                inputs: Inputs::new(Arc::clone(&self.flow)),
                solver: Solver::new(&self.flow),
                at: Vec::new(),
            }),
        }
    }

    pub fn whole_map(&self) -> ForwardMap {
        self.map(0..self.sensors.len())
    }
}

/// One thread's solvers.
pub struct ForwardMap {
    sensors: Vec<Arc<Sensor>>,
    inputs: Inputs,
    solver: Solver,
    adjoint: AdjointSolver,
    by_cell: Vec<Bundle>,
    by_pixel: Vec<Bundle>,
    differences: Option<Differences>,
}

/// The derivatives by uncertain inputs, each of which takes a flow solve.
struct Differences {
    /// Theirs in z.
    places: Vec<usize>,
    inputs: Inputs,
    solver: Solver,
    /// The z of the last misfits.
    at: Vec<f64>,
}

impl Differences {
    /// For each place, that of each sensor, whose `fields` are those at z. A solve that fails gives
    /// NaN, and so fails its sample.
    fn slopes(&mut self, sensors: &[Arc<Sensor>], fields: &Fields) -> Vec<Vec<f64>> {
        let Self { places, inputs, solver, at } = self;
        let of_input = |(k, &place): (usize, &usize)| {
            let z = at[place];
            at[place] += STEP;
            inputs.take(Some(at));
            at[place] = z;
            let moved = solver.solve_flow_near(inputs, k > 0).map(|()| solver.fields(inputs));
            let slope = |sensor: &Arc<Sensor>| match &moved {
                Ok(moved) => (sensor.misfit(moved) - sensor.misfit(fields)) / STEP,
                Err(_) => f64::NAN,
            };
            sensors.iter().map(slope).collect()
        };
        places.iter().enumerate().map(of_input).collect()
    }
}

impl ForwardMap {
    /// g(z): each measurement's misfit, in units of its error.
    pub fn misfits(&mut self, field: &[f64]) -> Result<DVector<f64>> {
        self.misfits_near(field, false)
    }

    /// The same, but sooner if the field `is_near` the last one. That must be of the same sample.
    pub fn misfits_near(&mut self, field: &[f64], is_near: bool) -> Result<DVector<f64>> {
        self.inputs.take(Some(field));
        self.differences.iter_mut().for_each(|of| field.clone_into(&mut of.at));
        self.solver.solve_flow_near(&self.inputs, is_near)?;
        let fields = self.solver.fields(&self.inputs);
        let misfits = self.sensors.iter().map(|sensor| sensor.misfit(&fields));
        Ok(DVector::from_iterator(self.sensors.len(), misfits))
    }

    /// These `rows` of g′(z), at the z of the last misfits. `take` gets up to eight at a time, by
    /// pixels, with their numbers.
    pub fn gradients(&mut self, rows: Range<usize>, mut take: impl FnMut(Range<usize>, &[Bundle])) {
        let Self { sensors, inputs, solver, adjoint, by_cell, by_pixel, differences } = self;
        let (fields, problem) = (solver.fields(inputs), &inputs.coefficients.flow);
        adjoint.factorise((fields.mesh, problem, fields.flow), fields.permeability);
        let slopes = differences.as_mut().map(|of| of.slopes(&sensors[rows.clone()], &fields));
        let stretch = inputs.variation.as_ref().map_or(1.0, |variation| variation.stretch);
        for (first, some) in rows.clone().step_by(BUNDLE).zip(sensors[rows.clone()].chunks(BUNDLE))
        {
            let functionals = Vec::from_iter(some.iter().map(|sensor| sensor.functional(&fields)));
            adjoint.gradients((fields.mesh, problem, fields.flow), functionals.iter(), by_cell);
            let mut precisions = [0.0; BUNDLE];
            for (lane, sensor) in some.iter().enumerate() {
                precisions[lane] = stretch * sensor.error.recip();
                if let Instrument::Gauge(probe) = &sensor.instrument {
                    probe.local_derivatives(&fields, |cell, term| by_cell[cell][lane] += term);
                }
            }
            inputs.plan.geometry.soil.pull_back(by_cell, by_pixel);
            for bundle in by_pixel.iter_mut() {
                (0..BUNDLE).for_each(|lane| bundle[lane] *= precisions[lane]);
            }
            let places = differences.iter().flat_map(|of| &of.places);
            for (&place, slopes) in places.zip(slopes.iter().flatten()) {
                by_pixel[place][..some.len()]
                    .copy_from_slice(&slopes[first - rows.start..][..some.len()]);
            }
            take(first..first + some.len(), by_pixel);
        }
    }
}
