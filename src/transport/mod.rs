//! Transport, R·φ·(∂ρ/∂t + λ·ρ) + div(ρq) = f⁺·ρ⁺ − f⁻·ρ, by upwind discontinuous Galerkin.
//!
//! Sources f⁺ bring water of the concentration ρ⁺, and sinks f⁻ take it with whatever it holds.
//!
//! [`element`] has the weak form, and [`implicit`] and [`runge_kutta`] step it in time. [`sweep`]
//! is the tuned form of `implicit`, and holds all of the vector code. [`velocity`] and
//! [`limiter`] are optional additions to the textbook method.
//!
//! [`dispersion`] has a method of its own.

mod basis;
mod bounds;
mod dispersion;
mod element;
mod implicit;
mod initial;
mod injection;
mod inlet;
mod limiter;
mod order;
mod record;
mod runge_kutta;
mod scheme;
mod sweep;
#[cfg(test)]
mod tests;
mod velocity;

pub use basis::Basis;
pub use bounds::Interval;
pub use dispersion::{Cut, Dispersion, DispersionPlan, LONG_STEP_SOLVES, Stretch};
pub use initial::Initial;
pub use injection::Injection;
pub use inlet::{Inlet, InletCondition};
pub use record::{Gauge, Record};
pub use scheme::Scheme;
pub use velocity::{Recovery, Velocity};

use crate::error::Result;
use crate::mesh::Mesh;
use bounds::Bernstein;
use dispersion::DispersiveSolver;
use element::Element;
use implicit::BlockSolver;
use runge_kutta::RungeKutta;
use scheme::TimeMethod;
use std::ops::Range;
use std::sync::Arc;
use sweep::Sweep;
use velocity::Slopes;

/// Values below this share of the peak concentration count as zero: 1% of its rounding error.
const NEGLIGIBLE: f64 = 1e-18;

/// Everything about the transport on one mesh but the flow.
pub struct TransportProblem {
    pub basis: Basis,
    pub scheme: Scheme,
    pub steps: usize,
    pub time_step: f64,
    /// R·φ·|K| for each cell, where R is the retardation by sorption.
    pub pore_volumes: Vec<f64>,
    /// The nodal values of each cell in turn.
    pub initial: Vec<f64>,
    /// One for each side in [`Mesh::boundary`], or empty if all entering water is clean.
    pub inlets: Vec<Inlet>,
    /// The water that sinks take from each cell, or empty if there are none.
    pub sinks: Vec<f64>,
    /// Sorted by cell.
    pub injections: Vec<Injection>,
    /// The rate λ of first-order decay.
    pub decay: f64,
    pub gauges: Vec<Gauge>,
    /// If this is set, the degree must be 1.
    pub dispersion: Option<Arc<Dispersion>>,
    /// Set if the velocity is smooth.
    pub recovery: Option<Arc<Recovery>>,
    /// The concentration below which the sweep passes nothing on; or zero.
    pub cutoff: f64,
    /// Set by [`Self::limit`].
    pub bounds: Option<Interval>,
}

impl TransportProblem {
    /// Turns the limiter on, for an initial state between zero and `peak`. `is_diluted` says
    /// whether sources add clean water.
    pub fn limit(&mut self, peak: f64, is_diluted: bool) {
        let filled =
            Bernstein::new(&self.basis).limit(&mut self.initial, Interval::ZERO.including(peak));
        let given = if is_diluted || self.decay > 0.0 { filled.including(0.0) } else { filled };
        let injected = self.injections.iter().map(|injection| injection.concentration);
        self.bounds = Some(injected.fold(given, Interval::including));
    }

    /// ∫ R·φ·ρ
    pub fn mass(&self, concentration: &[f64]) -> f64 {
        fn over<const N: usize>(problem: &TransportProblem, nodal: &[f64]) -> f64 {
            let cells = nodal.as_chunks::<N>().0.iter().zip(&problem.pore_volumes);
            let means = &problem.basis.means[..N];
            let mean = |nodal: &[f64; N]| nodal.iter().zip(means).map(|(v, m)| v * m).sum::<f64>();
            cells.fold(0.0, |sum, (nodal, volume)| sum + volume * mean(nodal))
        }
        // A fixed length lets the mean unroll.
        [over::<1>, over::<3>, over::<6>, over::<10>][self.basis.degree](self, concentration)
    }

    #[inline(always)]
    fn sink(&self, cell: usize) -> f64 {
        self.sinks.get(cell).copied().unwrap_or(0.0)
    }

    /// The sink, with one that stands for the decay.
    #[inline(always)]
    fn loss(&self, cell: usize) -> f64 {
        self.sink(cell) + self.decay * self.pore_volumes[cell]
    }

    fn injections_in(&self, cell: usize) -> &[Injection] {
        let rest = &self.injections[self.injections.partition_point(|other| other.cell < cell)..];
        &rest[..rest.iter().take_while(|other| other.cell == cell).count()]
    }

    /// The mean rate at which sources add mass to a cell.
    fn injected(&self, cell: usize, during: [f64; 2]) -> f64 {
        self.injections_in(cell).iter().fold(0.0, |sum, injection| sum + injection.rate(during))
    }
}

/// A transport problem together with one flow.
#[derive(Clone, Copy)]
pub struct Advection<'a> {
    pub mesh: &'a Mesh,
    pub problem: &'a TransportProblem,
    pub flux: &'a [[f64; 3]],
    /// How the flux varies along each side, or empty if it does not. [`Transport`] fills this in.
    slopes: &'a [[f64; 3]],
}

impl<'a> Advection<'a> {
    pub fn new(mesh: &'a Mesh, problem: &'a TransportProblem, flux: &'a [[f64; 3]]) -> Self {
        Self { mesh, problem, flux, slopes: &[] }
    }

    #[inline(always)]
    fn inlet(&self, cell: usize, side: usize) -> Option<&Inlet> {
        let inlets = &self.problem.inlets;
        (!inlets.is_empty()).then(|| &inlets[self.mesh.boundary_index(cell, side)])
    }
}

/// A time method for one polynomial degree.
trait Stepper: Send {
    /// Takes what it keeps of a problem's coefficients.
    fn adopt(&mut self, _problem: &TransportProblem) {}

    /// Prepares for a new flow. Returns false if this stepper cannot handle it.
    fn prepare(&mut self, advection: Advection) -> Result<bool>;

    /// Takes `steps`, and adds them to the record.
    fn advance(
        &mut self,
        advection: Advection,
        steps: Range<usize>,
        concentration: &mut [f64],
        record: &mut Record,
    ) -> Result<()>;
}

/// One thread's solver for one problem, with its latest solution.
pub struct Transport {
    /// In order of preference; the last handles every flow.
    steppers: Vec<Box<dyn Stepper>>,
    chosen: usize,
    step: usize,
    slopes: Slopes,
    /// The nodal values of each cell in turn.
    pub concentration: Vec<f64>,
    pub record: Record,
}

impl Transport {
    pub fn new(problem: &TransportProblem) -> Self {
        /// For N nodes a cell, E nodes a side, and V vectors of four to hold the N.
        fn steppers<const N: usize, const E: usize, const V: usize>(
            problem: &TransportProblem,
        ) -> Vec<Box<dyn Stepper>> {
            let element = Element::<N, E>::new(&problem.basis);
            match problem.scheme.method() {
                TimeMethod::Theta(method) => vec![
                    Box::new(Sweep::<N, E, V>::new(element.clone(), method, problem)),
                    Box::new(BlockSolver::new(element, method, problem)),
                ],
                TimeMethod::RungeKutta => vec![Box::new(RungeKutta::new(element, problem))],
            }
        }
        let steppers = match (&problem.dispersion, problem.basis.degree) {
            (Some(shared), _) => vec![Box::new(DispersiveSolver::new(Arc::clone(shared))) as _],
            (_, 0) => steppers::<1, 1, 1>(problem),
            (_, 1) => steppers::<3, 2, 1>(problem),
            (_, 2) => steppers::<6, 3, 2>(problem),
            _ => steppers::<10, 4, 3>(problem),
        };
        let (concentration, record) = (problem.initial.clone(), Record::new(problem));
        Self { steppers, chosen: 0, step: 0, slopes: Slopes::default(), concentration, record }
    }

    /// Goes over to a problem with other coefficients, on the same mesh and by the same method.
    pub fn adopt(&mut self, problem: &TransportProblem) {
        self.steppers.iter_mut().for_each(|stepper| stepper.adopt(problem));
    }

    /// Goes back to time zero, with a new flow.
    pub fn start(&mut self, advection: Advection) -> Result<()> {
        self.concentration.copy_from_slice(&advection.problem.initial);
        self.record.clear();
        (self.step, self.chosen) = (0, 0);
        if let Some(recovery) = &advection.problem.recovery {
            recovery.recover(advection.mesh, advection.flux, &mut self.slopes);
        }
        let advection = Advection { slopes: &self.slopes.on_sides, ..advection };
        while !self.steppers[self.chosen].prepare(advection)? {
            self.chosen += 1;
        }
        Ok(())
    }

    /// Goes on to the end of step number `step`, counted from 1.
    pub fn advance_to(&mut self, advection: Advection, step: usize) -> Result<()> {
        let steps = std::mem::replace(&mut self.step, step)..step;
        self.steppers[self.chosen].advance(
            Advection { slopes: &self.slopes.on_sides, ..advection },
            steps,
            &mut self.concentration,
            &mut self.record,
        )
    }
}
