//! Where and how fast the pollutant goes: particles in a few realisations on a coarse level.
//!
//! The realisations have a seed of their own, so that every run of a scenario needs the same
//! levels.

use crate::error::Result;
use crate::estimator::Draw;
use crate::flow::{Place, path};
use crate::input::shown;
use crate::mesh::{BoundarySide, Bounds, Mesh, Point, difference, length};
use crate::model::SeepageModel;
use crate::model::fields::level::{LevelPlan, LevelSolver};
use crate::model::inputs::supplies::Supply;
use crate::phrase::{Phrase, phrase};
use crate::transport::{Basis, Initial, InletCondition};
use std::sync::Arc;

/// Enough to place the main flow paths.
const CELLS: usize = 2048;
const REALISATIONS: usize = 16;
/// From each source, in all realisations together.
const PARTICLES: usize = 256;
/// Fewer realisations are tried where they would take longer than this many modelled seconds.
const WORK: f64 = 0.1;
/// A Gaussian fills 2% of its tiles, and a domain may hold little of those.
const MOST_TRIES: usize = 100_000;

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

/// A point of Roberts's sequence, which fills the unit cube evenly from any start.
fn spread_point(index: usize) -> [f64; 3] {
    const STEPS: [f64; 3] =
        [0.819_172_513_396_164_5, 0.671_043_606_703_789_3, 0.549_700_477_901_970_3];
    STEPS.map(|step| (0.5 + step * index as f64).fract())
}

/// For the flow alone, with its level.
pub fn coarse_solver(model: &SeepageModel) -> Result<(LevelSolver, u32)> {
    let cells = model.coarsest_mesh.cell_count();
    let level = (0..).find(|level| cells << (2 * level) >= CELLS).unwrap_or(0);
    model.admit("domain", level, false)?;
    Ok((LevelSolver::new(Arc::new(LevelPlan::for_flow(model, level))), level))
}

/// The mean of |q| over the domain.
pub fn mean_speed(solver: &LevelSolver) -> f64 {
    let mesh = &solver.plan.mesh;
    let carried = |cell| mesh.triangle(cell).area() * length(solver.flow().velocity(mesh, cell));
    (0..mesh.cell_count()).map(carried).sum::<f64>() / mesh.area()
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

    let plume = places_in_plume(&setup.initial, mesh, PARTICLES);
    let source = |name, size, window: Option<[f64; 2]>| Source {
        duration: Some(
            window.map_or(setup.end_time, |[opens, closes]| closes.min(setup.end_time) - opens),
        ),
        name,
        size,
        has_edges: true,
        mass: 0.0,
        cell_size: 0.0,
        particles: Vec::new(),
        tracer: Vec::new(),
    };
    let inlet = |(name, condition): (&String, &InletCondition)| {
        let lengths = condition
            .covered_sides(mesh, name)
            .map(|(side, share)| share * mesh.triangle(side.cell).side_length(side.side));
        source(
            phrase!("inlet", "the inlet on {side}", side = shown(name)),
            lengths.sum(),
            condition.window,
        )
    };
    let means = setup.initial.project(coarsest, &Basis::new(0));
    let mass: f64 = coarsest
        .triangles()
        .zip(means)
        .map(|(cell, mean)| setup.capacity() * cell.area() * mean)
        .sum();
    let has_edges = matches!(setup.initial, Initial::Box { .. });
    let mut sources = vec![Source {
        has_edges,
        mass,
        duration: None,
        ..source(phrase!("plume", "the plume"), setup.initial.size(), None)
    }];
    sources.extend(setup.boundary.iter().map(inlet));
    let first_supply = sources.len();
    let polluted: Vec<_> =
        plan.supplies.iter().enumerate().filter(|(_, supply)| supply.is_polluted()).collect();
    for (_, supply) in &polluted {
        sources.push(source(
            phrase!("supply", "the pollutant from {name}", name = &supply.name),
            0.0,
            supply.window,
        ));
    }
    for realisation in 0..realisations {
        solver.set_soil(
            sampler.as_mut().map(|s| s.sample(&mut Draw::new(0, level, realisation as u64, false))),
        );
        solver.solve_flow()?;
        // Number 0 is the tracer.
        let (flux, numbers) = (
            &solver.flow().flux,
            std::iter::once(0).chain(realisation * each..(realisation + 1) * each),
        );
        let from_plume = numbers.clone().filter_map(|k| Some((*plume.get(k)?, 0.0))).collect();
        let from_inlets = setup.boundary.iter().map(|(name, condition)| {
            places_in_inlet(mesh, flux, name, condition, setup.end_time, numbers.clone())
        });
        let mut releases = vec![(from_plume, 0.0)];
        releases.extend(from_inlets);
        for (source, &(number, supply)) in sources[first_supply..].iter_mut().zip(&polluted) {
            releases.push(places_in_supply(supply, setup.end_time, &mut numbers.clone()));
            let flow = &model.problem.flow;
            source.size = match number.checked_sub(flow.wells.len()) {
                Some(k) => {
                    flow.recharge[k].bounds(mesh).size().into_iter().fold(f64::INFINITY, f64::min)
                }
                // The width of the stream that a well feeds.
                None => supply.rate / mean_speed(&solver),
            };
        }
        for (source, (starts, mass)) in sources.iter_mut().zip(releases) {
            source.mass += mass / realisations as f64;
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

/// Spread in proportion to the concentration, by rejection.
fn places_in_plume(initial: &Initial, mesh: &Mesh, count: usize) -> Vec<Place> {
    let Some(tiles) = initial.tiles().filter(|_| initial.peak() != 0.0) else { return Vec::new() };
    let domain = mesh.bounds();
    let min = [0, 1].map(|axis| tiles.bounds.min[axis].max(domain.min[axis]));
    let bounds =
        Bounds { min, max: [0, 1].map(|axis| tiles.bounds.max[axis].min(domain.max[axis])) };
    let near: Vec<usize> = (0..mesh.cell_count())
        .filter(|&cell| bounds.meets(&Bounds::around(&mesh.triangle(cell).0)))
        .collect();
    let locate = |point: Point| {
        let &cell = near.iter().find(|&&cell| mesh.triangle(cell).contains(point))?;
        Some(Place::at(mesh, cell, point))
    };
    let accept = |[u, v, height]: [f64; 3]| {
        let point = [min[0] + u * bounds.size()[0], min[1] + v * bounds.size()[1]];
        (height < initial.shape(point)).then_some(point)
    };
    let points = (0..MOST_TRIES).map(spread_point).filter_map(accept);
    points.take(4 * count).filter_map(locate).take(count).collect()
}

/// Spread in proportion to the entering pollutant, each with its time of release; and the mass
/// that enters.
fn places_in_inlet(
    mesh: &Mesh,
    flux: &[[f64; 3]],
    name: &str,
    condition: &InletCondition,
    end_time: f64,
    numbers: impl Iterator<Item = usize>,
) -> (Vec<(Place, f64)>, f64) {
    let (mut sides, mut total) = (Vec::new(), 0.0);
    for (BoundarySide { cell, side, .. }, share) in condition.covered_sides(mesh, name) {
        total += share * (-flux[cell][side]).max(0.0);
        sides.push((cell, side, total));
    }
    let [opens, closes] =
        condition.window.unwrap_or([0.0, end_time]).map(|time| time.min(end_time));
    let place = |[u, along, when]: [f64; 3]| {
        let (cell, side, _) =
            sides[sides.partition_point(|side| side.2 <= u * total).min(sides.len() - 1)];
        (Place::on_side(cell, side, along), opens + when * (closes - opens))
    };
    let mass = condition.concentration * total * (closes - opens);
    (numbers.filter(|_| mass != 0.0).map(spread_point).map(place).collect(), mass)
}

/// As [`places_in_inlet`].
fn places_in_supply(
    supply: &Supply,
    end_time: f64,
    numbers: &mut dyn Iterator<Item = usize>,
) -> (Vec<(Place, f64)>, f64) {
    let [opens, closes] = supply.window.unwrap_or([0.0, end_time]).map(|time| time.min(end_time));
    let water: f64 = supply.cells.iter().map(|(_, water)| water).sum();
    let (mass, mut places) =
        (supply.concentration.unwrap_or(0.0) * water * (closes - opens), Vec::new());
    for [u, v, when] in numbers.filter(|_| mass != 0.0).map(spread_point) {
        let position = u * supply.cells.len() as f64;
        let place = Place::inside(supply.cells[position as usize].0, [position.fract(), v]);
        places.push((place, opens + when * (closes - opens)));
    }
    (places, mass)
}
