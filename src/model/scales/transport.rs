//! The scales of the transport.
//!
//! The mass that is left is the share of the pollutant whose exit time is after the end time. The
//! scheme blurs each exit time. While the blur is wider than the sharpest passage of pollutant near
//! the end time, all levels give the same blurred answer.

use super::feature::{Feature, Scope, allow_level_or, level_for};
use super::scouting::{Particle, Source};
use crate::estimator::LEVEL_COUNT;
use crate::model::inputs::{LongSteps, Setting};
use crate::phrase::{Phrase, phrase};
use crate::problem::TransportSetup;
use crate::transport::{LONG_STEP_SOLVES, Scheme};

/// Cells across a source, as wide as the soil's randomness spreads it.
const CELLS_ACROSS: f64 = 2.0;
/// A spread of this share of a source's size smooths its edges.
const SMOOTHING_SPREAD: f64 = 0.25;
/// A passage is measured by how quickly each eighth of the pollutant leaves.
const PARTS: usize = 8;
/// The blur may be this share of a passage, or of its distance from the end time.
const BLUR_SHARE: f64 = 0.25;
/// Or this share of the blur that dispersion itself makes.
pub const DISPERSED_SHARE: f64 = 0.7;
/// The fastest water is that which only this share of the pollutant outruns.
const FASTEST_SHARE: f64 = 0.1;
/// It must take so many steps. In fewer the midpoint rule turns a plume over in place, and twice
/// as many turns leave the same mass.
const FEWEST_STEPS: f64 = 4.0;
/// By degree p, the c in the upwind scheme's blur c·(τ·δ^(2p+1))^(1/(2p+2)), for a travel time τ
/// and a time δ in each cell. They are rounded from the leading terms of its dissipation.
const SPACE_BLUR: [f64; 4] = [1.0, 0.5, 0.3, 0.2];
/// Steps in the time in which decay leaves 1/e. With fewer the midpoint rule turns the sign.
const STEPS_A_DECAY: f64 = 1.0;
/// The c in a long step's error c·(z·δt)⁶.
const LONG_STEP_ERROR: f64 = 1e-3;

pub fn more_steps() -> Phrase {
    phrase!("more-steps", "Raise transport.steps: twice as many need one level less.")
}

pub fn more_dispersivity() -> Phrase {
    phrase!("more-dispersivity", "raise transport.dispersivity")
}

/// How long some pollutant moves by the end time, and how long it takes to cross a cell of level 0.
pub struct Passage {
    pub time_moved: f64,
    pub cell_time: f64,
}

pub fn decay_feature(setup: &TransportSetup) -> Option<Feature> {
    let needs_steps = setup.decay > 0.0 && !setup.takes_long_steps() && !setup.takes_substeps();
    needs_steps.then(|| {
        let level =
            level_for(1.0 / setup.decay, STEPS_A_DECAY, setup.end_time / setup.steps as f64);
        let name = phrase!("step-against-decay", "the time step against the decay");
        Feature::new(Scope::TimeStep, name, level, more_steps())
    })
}

/// Pollutant from a held side may move by dispersion alone, which no particle shows.
pub fn held_side_feature(sources: &[Source], setting: &Setting) -> Option<Feature> {
    let setup = &setting.problem.transport;
    let is_held = setup.disperses() && setup.boundary.values().any(|inlet| inlet.held);
    let of_source = |source: &Source| {
        level_for(dispersive_spread(source, setting)[0], CELLS_ACROSS, source.cell_size)
    };
    let level = sources.iter().filter(|_| is_held).map(of_source).max()?;
    let name = phrase!("held-layer", "the layer of pollutant at a held side");
    Some(Feature::new(Scope::Transport, name, level, allow_level_or(more_dispersivity())))
}

pub fn typical_passage(source: &Source) -> Passage {
    Passage {
        time_moved: median(source, |p| p.time_moved),
        cell_time: median(source, |p| p.cell_time),
    }
}

/// The median distance that a source's pollutant goes, and the time that it takes.
pub fn typical_journey(source: &Source) -> [f64; 2] {
    [median(source, |p| p.distance), median(source, |p| p.time_moved)]
}

fn median(source: &Source, of: fn(&Particle) -> f64) -> f64 {
    quantile(source.particles.iter().map(of), 0.5)
}

/// How far dispersion spreads the typical pollutant, along and across the flow.
fn dispersive_spread(source: &Source, setting: &Setting) -> [f64; 2] {
    let (setup, [distance, time]) = (&setting.problem.transport, typical_journey(source));
    setup.spread(distance, if distance > 0.0 { time } else { setup.end_time })
}

pub fn features(source: &Source, setting: &Setting) -> [Feature; 3] {
    let setup = &setting.problem.transport;
    let (name, step) = (&source.name, setup.end_time / setup.steps as f64);
    let spread =
        f64::hypot(random_spread(&source.tracer), 2.0 * dispersive_spread(source, setting)[1]);
    let width = f64::hypot(source.size, spread);
    let (mut by_cells, mut by_steps) = (0, 0);
    let mut particles = source.particles.clone();
    particles.sort_by(|a, b| exit_time(a).total_cmp(&exit_time(b)));
    for part in particles.windows((particles.len() / PARTS).max(1)) {
        let [first, last] = [part[0], part[part.len() - 1]].map(|particle| exit_time(&particle));
        let distance = (first - setup.end_time).max(setup.end_time - last);
        let allowed = BLUR_SHARE * (PARTS as f64 * (last - first)).max(distance);
        let [for_cells, for_steps] = levels_for_blur(&part[part.len() / 2], setting, allowed);
        (by_cells, by_steps) = (by_cells.max(for_cells), by_steps.max(for_steps));
    }
    let fastest = quantile(particles.iter().map(|particle| particle.travel_time), FASTEST_SHARE);
    // Runge–Kutta takes substeps of its own.
    let by_speed = if setup.takes_substeps() || fastest == 0.0 {
        0
    } else {
        level_for(fastest, FEWEST_STEPS, step)
    };
    let time_step = if by_speed > by_steps {
        phrase!("step-against-speed", "the time step against the fastest water from {name}", name)
    } else {
        phrase!("step-against-passage", "the time step against the passage of {name}", name)
    };
    let sharper = if setup.disperses() {
        more_dispersivity()
    } else {
        phrase!("higher-degree", "raise transport.degree")
    };
    let front = phrase!("front", "the front of {name}", name);
    [
        Feature::new(
            Scope::Transport,
            phrase!("width", "the width of {name}", name),
            level_for(width, CELLS_ACROSS, source.cell_size),
            allow_level_or(phrase!("widen", "widen it")),
        ),
        Feature::new(Scope::Transport, front, by_cells, allow_level_or(sharper)),
        Feature::new(Scope::TimeStep, time_step, by_steps.max(by_speed), more_steps()),
    ]
}

/// The edges are the first and the last pollutant to leave.
pub fn ripple_free_level(source: &Source, setting: &Setting) -> Option<u32> {
    let setup = &setting.problem.transport;
    let by_exit = |a: &&Particle, b: &&Particle| exit_time(a).total_cmp(&exit_time(b));
    let edges =
        [source.particles.iter().min_by(by_exit)?, source.particles.iter().max_by(by_exit)?];
    let levels = edges.into_iter().flat_map(|edge| {
        levels_for_blur(edge, setting, BLUR_SHARE * (exit_time(edge) - setup.end_time).abs())
    });
    let is_sharp =
        source.has_edges && random_spread(&source.tracer) < SMOOTHING_SPREAD * source.size;
    levels.max().filter(|_| is_sharp)
}

/// The first levels on which the cells, and the time steps, blur an exit time by no more than
/// `allowed`.
fn levels_for_blur(particle: &Particle, setting: &Setting, allowed: f64) -> [u32; 2] {
    let Particle { time_moved, cell_time, distance, .. } = *particle;
    // Pollutant that stands still, or never leaves, has no exit time to blur.
    if !(allowed.is_finite() && cell_time.is_finite()) {
        return [0; 2];
    }
    // A blur within the one that dispersion makes does no harm.
    let own = setting.problem.transport.spread(distance, time_moved)[0] * time_moved / distance;
    levels_for_passage(
        setting,
        &Passage { time_moved, cell_time },
        allowed.max(DISPERSED_SHARE * own),
    )
}

/// The same for any passage.
pub fn levels_for_passage(setting: &Setting, passage: &Passage, allowed: f64) -> [u32; 2] {
    let (setup, time) = (&setting.problem.transport, passage.time_moved);
    let first_level = |blur: &dyn Fn(u32, f64) -> f64| {
        (0..LEVEL_COUNT)
            .find(|&level| blur(level, libm::exp2(-f64::from(level))) <= allowed)
            .unwrap_or(LEVEL_COUNT)
    };
    let (step, long_steps) = (setup.end_time / setup.steps as f64, LongSteps::of(setting));
    [
        first_level(&|_, scale| space_blur(setup.degree_in_use(), time, scale * passage.cell_time)),
        first_level(&|level, scale| match long_steps {
            Some(steps) => long_step_blur(time, setup.end_time / steps.on(level)),
            None => time_blur(setup.scheme, time, scale * step),
        }),
    ]
}

fn exit_time(particle: &Particle) -> f64 {
    particle.release + particle.travel_time
}

fn quantile(values: impl Iterator<Item = f64>, share: f64) -> f64 {
    let mut values: Vec<f64> = values.collect();
    values.sort_unstable_by(f64::total_cmp);
    values[(share * values.len() as f64) as usize]
}

/// How far apart one particle gets in different realisations, from the quartiles of its travel
/// time.
fn random_spread(tracer: &[Particle]) -> f64 {
    let [early, median, late] =
        [0.25, 0.5, 0.75].map(|share| quantile(tracer.iter().map(|p| p.travel_time), share));
    let spread = quantile(tracer.iter().map(|p| p.distance), 0.5) * (late - early) / median;
    if spread.is_finite() { spread } else { 0.0 }
}

fn space_blur(degree: usize, time: f64, cell_time: f64) -> f64 {
    let order = 2.0 * degree as f64 + 2.0;
    SPACE_BLUR[degree] * cell_time * libm::pow(time / cell_time, 1.0 / order)
}

/// Implicit Euler diffuses a front, and the midpoint rule disperses it into an Airy function. Both
/// average an inlet's window over a step.
fn time_blur(scheme: Scheme, time: f64, step: f64) -> f64 {
    match scheme {
        Scheme::ImplicitEuler => (time * step).sqrt().max(step),
        Scheme::ImplicitMidpoint => libm::cbrt(time * step * step / 4.0).max(step),
        Scheme::Rk4 => 0.0,
    }
}

fn long_step_blur(time: f64, step: f64) -> f64 {
    step * libm::pow(LONG_STEP_ERROR * time / step, 1.0 / 6.0).max(1.0 / LONG_STEP_SOLVES as f64)
}
