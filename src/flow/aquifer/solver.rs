//! The nonlinear solve, by three methods from the quickest to the surest.
//!
//! 1. On a grid: steps with a [symmetric stand-in](super::condensed) for the Jacobian.
//! 2. Newton's method with the [exact one](super::jacobian).
//! 3. Implicit steps in a pseudo-time, which grow until Newton's method can take over.
//!
//! A matrix is kept while the heads change little, and Anderson's acceleration makes up for that.
//! Longer steps are [mended edge by edge](super::edgewise).

use super::condensed::StandIn;
use super::equations::{Equations, Imbalance};
use super::jacobian::Jacobian;
use super::{Aquifer, AquiferPlan};
use crate::error::{Error, Result};
use crate::flow::{Flow, FlowProblem};
use crate::linalg::{Anderson, combine};
use crate::mesh::Mesh;
use std::sync::Arc;

/// In tolerances: the net and the gross imbalance over the throughflow, and the last step over the
/// range of the heads.
const NET: f64 = 0.1;
const GROSS: f64 = 100.0;
const LAST_STEP: f64 = 1e3;
/// The share of the throughflow that rounding may unbalance.
const USABLE: f64 = 1e-4;
/// Faded rates are switched off once the imbalance is this share of the throughflow.
const SETTLED: f64 = 1e-3;
/// Steps that leave less of the imbalance than this gain too little from acceleration.
const SLUGGISH: f64 = 0.15;
/// The stand-in is given up after so many slow steps.
const MOST_SETBACKS: u32 = 4;
/// In the pseudo-time: the first storage, its factor after a step that has gained, has lost, or
/// has been taken back, and the growth of the imbalance for which it is.
const FIRST_STORAGE: f64 = 1e-2;
const STORAGE_FACTORS: [f64; 3] = [0.3, 0.8, 4.0];
const WORST_GROWTH: f64 = 5.0;
const MOST_TIME_STEPS: usize = 1000;

#[derive(Clone, Copy, PartialEq)]
enum Method {
    StandIn,
    Newton,
}

/// When a method's matrix is made anew: once a thickness has changed by the share `drift`, or a
/// step has left the share `slow` of the imbalance. And the share for which a step is `long`.
struct Patience {
    drift: f64,
    slow: f64,
    long: f64,
}

impl Method {
    fn patience(self) -> Patience {
        match self {
            Self::StandIn => Patience { drift: 0.2, slow: 0.6, long: 1.5 },
            Self::Newton => Patience { drift: 0.15, slow: 0.4, long: 0.01 },
        }
    }
}

pub struct AquiferSolver {
    equations: Equations,
    stand_in: Option<StandIn>,
    jacobian: Jacobian,
    anderson: Anderson,
    lambda: Vec<f64>,
    start: Vec<f64>,
    /// The residual, and then the step.
    step: Vec<f64>,
    /// Each edge's larger one when the matrix was made; infinite if it is confined.
    thicknesses: Vec<f64>,
    hard: Vec<usize>,
    steps: u32,
}

impl AquiferSolver {
    pub fn new(plan: &Arc<AquiferPlan>) -> Self {
        let zeros = || vec![0.0; plan.is_held.len()];
        Self {
            equations: Equations::new(Arc::clone(plan)),
            stand_in: plan.condensed.as_ref().map(StandIn::new),
            jacobian: Jacobian::default(),
            anderson: Anderson::default(),
            lambda: zeros(),
            start: zeros(),
            step: zeros(),
            thicknesses: zeros(),
            hard: Vec::new(),
            steps: 0,
        }
    }

    /// Makes the latest solution the start of all solvers of this plan, unless they have one.
    pub fn share_as_start(&self) {
        self.equations.plan.start.get_or_init(|| self.lambda.clone());
    }

    /// It `goes_on` from its latest solution, or else starts where every sample does.
    pub fn solve(
        &mut self,
        (mesh, problem, k): (&Mesh, &FlowProblem, &[f64]),
        aquifer: &Aquifer,
        goes_on: bool,
        flow: &mut Flow,
    ) -> Result<()> {
        self.equations.take(mesh, (problem, aquifer), k);
        match self.equations.plan.start.get() {
            _ if goes_on => self.start.copy_from_slice(&self.lambda),
            Some(start) => self.start.copy_from_slice(start),
            None => self.flood(),
        }
        self.steps = 0;
        let mut from_start = |method, most_steps| {
            self.restart(false);
            self.iterate(mesh, (method, most_steps), problem.tolerance)
        };
        if !(from_start(Method::StandIn, 40)
            || from_start(Method::Newton, 60)
            || self.march(mesh, problem.tolerance, 30.0)
            || {
                self.flood();
                self.march(mesh, problem.tolerance, 200.0)
            })
        {
            self.lambda.copy_from_slice(&self.start);
            return Err(Error::failure("no steady water table was found"));
        }
        self.equations.recover((mesh, problem, k), &self.lambda, &mut self.step, flow);
        flow.multipliers.clone_from(&self.lambda);
        flow.is_drowned = Arc::clone(&self.equations.plan.is_drowned);
        flow.iterations = self.steps;
        Ok(())
    }

    /// A start at which all ground is wet, and every bed is in contact.
    fn flood(&mut self) {
        const WET: f64 = 30.0;
        let Equations { plan, layers, terms, .. } = &self.equations;
        let heads = terms.iter().filter_map(|of| of.term.law.head());
        self.start.fill(heads.fold(f64::NEG_INFINITY, f64::max));
        for (edges, layer) in plan.edges.iter().zip(&**layers).filter(|of| !of.1.is_confined()) {
            for &edge in edges {
                let head = &mut self.start[edge as usize];
                *head = head.max(layer.bottom + WET * layer.shallow);
            }
        }
    }

    fn restart(&mut self, rates_may_stop: bool) {
        self.lambda.copy_from_slice(&self.start);
        self.equations.hold(&mut self.lambda);
        self.equations.terms.iter_mut().for_each(|of| of.is_off = rates_may_stop);
    }

    /// One linearised step each. Exact ones could never let the imbalance grow, and short ones are
    /// nearly exact. The growth that is allowed is halved after so many steps, which ends cycles.
    fn march(&mut self, mesh: &Mesh, tolerance: f64, halving: f64) -> bool {
        let (mut storage, mut last, mut handover) = (FIRST_STORAGE, f64::INFINITY, SETTLED);
        self.restart(true);
        for count in 0..MOST_TIME_STEPS {
            let Imbalance { gross, throughflow, .. } =
                self.equations.residual(&self.lambda, &mut self.step);
            let is_kept = gross <= last * (1.0 + WORST_GROWTH / (1.0 + count as f64 / halving));
            storage *= STORAGE_FACTORS[if is_kept { usize::from(gross >= last) } else { 2 }];
            if is_kept {
                self.start.copy_from_slice(&self.lambda);
                last = gross;
            }
            if is_kept
                && gross <= (handover * throughflow).max(self.equations.rounding(&self.lambda))
            {
                handover = 0.1 * gross / throughflow;
                if self.iterate(mesh, (Method::Newton, 12), tolerance) {
                    return true;
                }
            }
            self.restart(true);
            self.equations.residual(&self.lambda, &mut self.step);
            self.equations.storage = storage;
            self.make_matrix(mesh, Method::Newton);
            self.find_step(mesh, Method::Newton);
            self.take_long_step(Method::Newton);
            self.equations.storage = 0.0;
        }
        false
    }

    /// Returns whether it has converged.
    fn iterate(
        &mut self,
        mesh: &Mesh,
        (method, most_steps): (Method, u32),
        tolerance: f64,
    ) -> bool {
        if method == Method::StandIn && self.stand_in.is_none() {
            return false;
        }
        let (patience, mut setbacks) = (method.patience(), 0);
        let mut needs_help = false;
        let [mut last, mut drift, mut largest] = [f64::INFINITY; 3];
        for _ in 0..most_steps {
            let Imbalance { gross, net, throughflow } =
                self.equations.residual(&self.lambda, &mut self.step);
            let (allowed, is_slow) = (tolerance * throughflow, gross > patience.slow * last);
            let is_balanced = gross <= GROSS * allowed && net.abs() <= NET * allowed;
            let is_sluggish = gross > SLUGGISH * last;
            let is_close = drift <= patience.drift;
            if !gross.is_finite() {
                return false;
            } else if (is_balanced || gross <= SETTLED * throughflow)
                && self.equations.switch_off(&self.lambda, NET * allowed)
            {
                (last, drift) = (f64::INFINITY, f64::INFINITY);
                continue;
            } else if gross == 0.0
                || (is_balanced && largest <= LAST_STEP * tolerance * self.range())
            {
                return true;
            } else if is_slow && is_close && gross <= self.equations.rounding(&self.lambda) {
                // In still water all that flows is rounding.
                let is_still = throughflow <= self.equations.rounding(&self.lambda);
                return is_still || gross <= USABLE * throughflow;
            }
            let is_fresh = is_slow || !is_close;
            if is_fresh {
                self.make_matrix(mesh, method);
                drift = 0.0;
            }
            setbacks += u32::from(is_slow && method == Method::StandIn);
            if setbacks > MOST_SETBACKS || !self.find_step(mesh, method) {
                return false;
            }
            let change;
            [largest, change] = self.sizes_of_step();
            (last, drift) = (gross, drift + change);
            if drift <= patience.drift && !is_slow {
                needs_help |= is_sluggish;
                if needs_help {
                    self.anderson.accelerate(&mut self.step);
                }
                combine(1.0, &mut self.lambda, 1.0, &self.step);
            } else if is_fresh || method == Method::StandIn {
                self.take_long_step(method);
            } else {
                // An old factor cannot be trusted so far.
                last = f64::INFINITY;
            }
        }
        false
    }

    fn take_long_step(&mut self, method: Method) {
        let Self { equations, lambda, step, thicknesses, hard, .. } = self;
        let long = method.patience().long;
        equations.take_long_step(lambda, step, |edge| long * thicknesses[edge], hard);
        self.anderson.forget();
    }

    fn make_matrix(&mut self, mesh: &Mesh, method: Method) {
        let Self { equations: of, lambda, thicknesses, .. } = self;
        match self.stand_in.as_mut().zip(of.plan.condensed.as_ref()) {
            Some((stand_in, plan)) if method == Method::StandIn => {
                stand_in.assemble(plan, of, lambda)
            }
            _ => self.jacobian.factorise(of.plan.direct(mesh), of, lambda, false),
        }
        self.anderson.forget();
        thicknesses.fill(0.0);
        for (cell, (edges, layer)) in of.plan.edges.iter().zip(&*of.layers).enumerate() {
            let own =
                if layer.is_confined() { [f64::INFINITY; 3] } else { of.thicknesses(cell, lambda) };
            for (&edge, thickness) in edges.iter().zip(own) {
                let most = &mut thicknesses[edge as usize];
                *most = if thickness > *most { thickness } else { *most };
            }
        }
    }

    fn find_step(&mut self, mesh: &Mesh, method: Method) -> bool {
        self.steps += 1;
        let plan = &self.equations.plan;
        match self.stand_in.as_mut().zip(plan.condensed.as_ref()) {
            Some((stand_in, plan)) if method == Method::StandIn => {
                return stand_in.solve(plan, &mut self.step);
            }
            _ => self.jacobian.solve(plan.direct(mesh), &mut self.step),
        }
        // The elimination leaves rounding on the held edges.
        let held = self.step.iter_mut().zip(&plan.is_held).filter(|(_, is_held)| **is_held);
        held.for_each(|(step, _)| *step = 0.0);
        true
    }

    /// The largest, and the largest as a share of the thickness.
    fn sizes_of_step(&self) -> [f64; 2] {
        let larger = |a: f64, b: f64| if b > a { b } else { a };
        let mut sizes = [[0.0; 4]; 2];
        for (steps, thicknesses) in self.step.chunks(4).zip(self.thicknesses.chunks(4)) {
            for (k, (step, thickness)) in steps.iter().zip(thicknesses).enumerate() {
                sizes[0][k] = larger(sizes[0][k], step.abs());
                sizes[1][k] = larger(sizes[1][k], step.abs() / thickness);
            }
        }
        sizes.map(|lanes| lanes.into_iter().fold(0.0, larger))
    }

    fn range(&self) -> f64 {
        let extremes = |(low, high): (f64, f64), &head: &f64| (low.min(head), high.max(head));
        let (low, high) = self.lambda.iter().fold((0.0, 0.0), extremes);
        high - low
    }
}
