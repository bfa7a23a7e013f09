//! Where and how fast the pollutant goes: particles in a few realisations on a coarse level.
//!
//! The realisations have a seed of their own, so that every run of a scenario needs the same
//! levels.

use crate::error::Result;
use crate::estimator::Draw;
use crate::flow::{Place, path};
use crate::mesh::{Point, difference, length};
use crate::model::SeepageModel;
use crate::model::fields::level::{LevelPlan, LevelSolver};
use crate::phrase::Phrase;
use crate::problem::stresses::{Emitter, Release, Trial};
use std::sync::Arc;

/// Enough to place the main flow paths.
const CELLS: usize = 2048;
const REALISATIONS: usize = 16;
/// From each source, in all realisations together.
const PARTICLES: usize = 256;
/// Fewer realisations are tried where they would take longer than this many modelled seconds.
const WORK: f64 = 0.1;

/// The initial plume, the inlet on one boundary, or a polluted well or recharge.
pub struct Source {
    pub name: Phrase,
    /// Its smallest extent.
    pub size: f64,
    /// Whether its concentration jumps.
    pub has_edges: bool,
    pub mass: f64,
    /// For how long pollutant enters; `None` for the initial plume.
    pub duration: Option<f64>,
    /// The size of the cells of level 0 there.
    pub cell_size: f64,
    pub particles: Vec<Particle>,
    /// One and the same particle in each realisation.
    pub tracer: Vec<Particle>,
}

#[derive(Clone, Copy)]
pub struct Particle {
    pub start: Point,
    pub release: f64,
    /// Until it leaves the domain; infinite if it never does.
    pub travel_time: f64,
    /// How long and how far it moves by the end time.
    pub time_moved: f64,
    pub distance: f64,
    /// The mean time in which it would cross a cell of level 0.
    pub cell_time: f64,
}

/// For the flow alone, with its level.
pub fn coarse_solver(model: &SeepageModel) -> Result<(LevelSolver, u32)> {
    let cells = model.coarsest_mesh.cell_count();
    let level = (0..).find(|level| cells << (2 * level) >= CELLS).unwrap_or(0);
    model.admit("domain", level, false)?;
    Ok((LevelSolver::new(Arc::new(LevelPlan::for_flow(model, level))), level))
}

/// Each source's particles.
pub fn scout(model: &SeepageModel) -> Result<Vec<Source>> {
    let (setup, coarsest) = (&model.problem.transport, &model.coarsest_mesh);
    let (mut solver, level) = coarse_solver(model)?;
    let (mut sampler, plan) = (model.soil.sampler(level), Arc::clone(&solver.plan));
    let affordable = (WORK / model.budget.flow_seconds(level)) as usize;
    let realisations = if sampler.is_some() { affordable.clamp(1, REALISATIONS) } else { 1 };
    let (mesh, each) = (&plan.mesh, PARTICLES / realisations);
    let coarse_size = |place: &Place| mesh.triangle(place.cell).size() * f64::from(1 << level);

    let (end_time, capacity) = (setup.end_time, setup.capacity());
    let trial = Trial { mesh, coarsest, end_time, capacity, particles: PARTICLES };
    let stresses = model.problem.stresses(true);
    let emitters: Vec<_> = stresses.iter().filter_map(|stress| stress.emitter(trial)).collect();
    let source = |emitter: &Emitter| Source {
        name: emitter.name.clone(),
        size: 0.0,
        has_edges: emitter.has_edges,
        mass: emitter.initial_mass,
        duration: emitter.duration,
        cell_size: 0.0,
        particles: Vec::new(),
        tracer: Vec::new(),
    };
    let mut sources: Vec<Source> = emitters.iter().map(source).collect();
    for realisation in 0..realisations {
        solver.set_soil(
            sampler.as_mut().map(|s| s.sample(&mut Draw::new(0, level, realisation as u64, false))),
        );
        solver.solve_flow()?;
        // Number 0 is the tracer.
        let numbers = std::iter::once(0).chain(realisation * each..(realisation + 1) * each);
        let (flux, numbers) = (&solver.flow().flux, Vec::from_iter(numbers));
        for (source, emitter) in sources.iter_mut().zip(&emitters) {
            let Release { starts, mass, size } = (emitter.release)(solver.flow(), &numbers);
            (source.mass, source.size) = (source.mass + mass / realisations as f64, size);
            for (k, (place, release)) in starts.into_iter().enumerate() {
                source.cell_size = source.cell_size.max(coarse_size(&place));
                let particle = follow(model, &plan, flux, place, release, level);
                (if k == 0 { &mut source.tracer } else { &mut source.particles }).push(particle);
            }
        }
    }
    sources.retain(|source| !source.particles.is_empty());
    Ok(sources)
}

fn follow(
    model: &SeepageModel,
    plan: &LevelPlan,
    flux: &[[f64; 3]],
    start: Place,
    release: f64,
    level: u32,
) -> Particle {
    let (setup, mesh) = (&model.problem.transport, &plan.mesh);
    let (mut place, mut time, mut has_left) = (start, 0.0, false);
    let (mut time_moved, mut distance, mut cells) = (0.0, 0.0, 0.0);
    for crossing in path(mesh, flux, start) {
        let (step, duration) = (
            length(difference(crossing.exit.point(mesh), place.point(mesh))),
            setup.capacity() * crossing.time,
        );
        if duration > 0.0 {
            let share = ((setup.end_time - release - time) / duration).clamp(0.0, 1.0);
            time_moved += share * duration;
            distance += share * step;
            cells += share * step / mesh.triangle(crossing.exit.cell).size();
        }
        (place, time, has_left) = (crossing.exit, time + duration, crossing.leaves);
    }
    // A path that ends inside ends in a well, unless the water is still or soaks away everywhere.
    let is_pumped = time > 0.0 && model.problem.flow.wells.iter().any(|well| well.rate < 0.0);
    Particle {
        start: start.point(mesh),
        release,
        travel_time: if has_left || is_pumped { time } else { f64::INFINITY },
        time_moved,
        distance,
        cell_time: if cells > 0.0 {
            f64::from(1 << level) * time_moved / cells
        } else {
            f64::INFINITY
        },
    }
}
