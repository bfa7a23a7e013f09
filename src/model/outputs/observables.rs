//! From one level's solution to the numbers that are averaged.

use crate::error::{Error, Result};
use crate::estimator::NEVER;
use crate::flow::{Flow, FlowProblem, Place};
use crate::mesh::Mesh;
use crate::model::fields::gauges::Course;
use crate::model::fields::level::LevelPlan;
use crate::model::fields::tracking::{Stream, Tracker};
use crate::model::outputs::head_probe::HeadProbe;
use crate::model::outputs::maps::Maps;
use crate::model::{Quantity, Question};
use crate::problem::Problem;
use crate::transport::{Transport, TransportProblem};

/// One realisation, solved on one level.
pub struct Fields<'a> {
    pub mesh: &'a Mesh,
    pub permeability: &'a [f64],
    pub flow: (&'a FlowProblem, &'a Flow),
    pub transport: Option<(&'a TransportProblem, &'a Transport)>,
}

impl Fields<'_> {
    pub fn stream(&self) -> Stream<'_> {
        Stream { mesh: self.mesh, flux: &self.flow.1.flux }
    }

    pub fn decayed(&self) -> Option<f64> {
        self.transport.map(|(_, transport)| transport.record.decayed)
    }

    pub fn mass(&self) -> Option<f64> {
        self.transport.map(|(problem, transport)| problem.mass(&transport.concentration))
    }

    pub fn outflow(&self) -> Option<f64> {
        self.transport
            .map(|(_, transport)| transport.record.outflow.iter().fold(0.0, |sum, left| sum + left))
    }
}

#[derive(Default)]
pub struct Observables {
    probes: Vec<Probe>,
    curve_bins: usize,
    maps: Maps,
    tracker: Option<Tracker>,
}

/// A quantity, with its names and points looked up on the mesh.
enum Probe {
    Mass {
        unit: f64,
    },
    Outflow,
    Discharge {
        boundary: usize,
        logarithm: bool,
    },
    Head(HeadProbe),
    Decayed,
    Concentration {
        gauge: usize,
    },
    Peak {
        gauge: usize,
    },
    Arrival {
        gauge: usize,
        limit: f64,
    },
    TravelTime(Place),
    /// With the well and the time.
    CaptureChance(Place, (usize, f64)),
    CaptureArea(usize, f64),
}

impl Observables {
    pub fn new(
        problem: &Problem,
        question: &Question,
        plan: &LevelPlan,
        curve_bins: usize,
    ) -> Result<Self> {
        let (mesh, transport, sites) = (&plan.mesh, plan.transport.as_ref(), question.sites());
        let place = |point| Place::at(mesh, mesh.nearest_cell(point), point);
        let probe = |quantity: &Quantity| {
            let gauge = sites.iter().take_while(|&&site| Some(site) != quantity.site()).count();
            Ok(match quantity {
                Quantity::Mass => Probe::Mass { unit: 1.0 },
                Quantity::MassFraction => Probe::Mass {
                    unit: transport.map_or(1.0, |problem| problem.mass(&problem.initial)),
                },
                Quantity::Outflow => Probe::Outflow,
                Quantity::Decayed => Probe::Decayed,
                Quantity::Concentration { .. } => Probe::Concentration { gauge },
                Quantity::PeakConcentration { .. } => Probe::Peak { gauge },
                &Quantity::ArrivalTime { limit, .. } => Probe::Arrival { gauge, limit },
                &Quantity::TravelTime { from } => Probe::TravelTime(place(from)),
                &Quantity::CaptureChance { from, well, time } => {
                    Probe::CaptureChance(place(from), (well, time))
                }
                &Quantity::CaptureArea { well, time } => Probe::CaptureArea(well, time),
                Quantity::Discharge { boundary } | Quantity::LogDischarge { boundary } => {
                    Probe::Discharge {
                        boundary: mesh
                            .boundary_names
                            .iter()
                            .take_while(|&name| name != boundary)
                            .count(),
                        logarithm: matches!(quantity, Quantity::LogDischarge { .. }),
                    }
                }
                &Quantity::Head { at } => Probe::Head(HeadProbe::new(
                    at,
                    &problem.flow.wells,
                    mesh,
                    problem.permeability.tensor(),
                )?),
            })
        };
        Ok(Self {
            probes: question.quantities().map(probe).collect::<Result<_>>()?,
            curve_bins,
            maps: Maps::new(&question.outputs, mesh, transport),
            tracker: question.needs_tracking().then(|| {
                Tracker::new(
                    mesh,
                    problem.transport.porosity,
                    &plan.flow.sources,
                    &plan.loads.supplies,
                )
            }),
        })
    }

    /// Writes the quantities, the breakthrough curve, each site's curve, and then the maps.
    pub fn measure(&self, fields: &Fields, outputs: &mut [f64]) -> Result<()> {
        let (quantities, mut details) = outputs.split_at_mut(self.probes.len());
        for (value, probe) in quantities.iter_mut().zip(&self.probes) {
            *value = probe.measure(fields, self.tracker.as_ref())?;
            if !value.is_finite()
                && !matches!((probe, *value), (Probe::Arrival { .. } | Probe::TravelTime(_), NEVER))
            {
                return Err(Error::failure(
                    "the quantity is not a finite number; check the scenario's magnitudes",
                ));
            }
        }
        if let Some((problem, transport)) = fields.transport {
            let (record, bins) = (&transport.record, self.curve_bins);
            bin_rates(&record.outflow, problem.time_step, &mut details[..bins]);
            for (k, readings) in (1..).zip(&record.readings) {
                bin_rates(readings, 1.0, &mut details[k * bins..][..bins]);
            }
            details = &mut details[(1 + record.readings.len()) * bins..];
        }
        self.maps.measure(fields, self.tracker.as_ref(), details);
        Ok(())
    }
}

impl Probe {
    fn measure(&self, fields: &Fields, tracker: Option<&Tracker>) -> Result<f64> {
        let observed = |gauge, read: &dyn Fn(Course) -> f64| {
            fields.transport.map_or(f64::NAN, |transport| read(Course::new(gauge, transport)))
        };
        let tracked = |read: &dyn Fn(&Tracker, Stream) -> f64| {
            tracker.map_or(f64::NAN, |tracker| read(tracker, fields.stream()))
        };
        let Fields { mesh, permeability, flow: (problem, flow), .. } = *fields;
        Ok(match *self {
            Self::Mass { unit } => fields.mass().unwrap_or(f64::NAN) / unit,
            Self::Outflow => fields.outflow().unwrap_or(f64::NAN),
            Self::Discharge { boundary, logarithm: false } => flow.discharge(mesh, boundary),
            Self::Discharge { boundary, logarithm: true } => match flow.discharge(mesh, boundary) {
                discharge if discharge > 0.0 => libm::log(discharge),
                discharge => {
                    return Err(Error::failure(format!(
                        "the discharge is {discharge:.3e} and has no logarithm; set \
                         quantity.boundary to one where water leaves"
                    )));
                }
            },
            Self::Decayed => fields.decayed().unwrap_or(f64::NAN),
            Self::Concentration { gauge } => observed(gauge, &|course| course.last),
            Self::Peak { gauge } => observed(gauge, &|course| course.peak()),
            Self::Arrival { gauge, limit } => {
                observed(gauge, &|course| course.time_of_passing(limit).unwrap_or(NEVER))
            }
            Self::TravelTime(start) => {
                tracked(&|tracker, stream| tracker.travel_time(stream, start).unwrap_or(NEVER))
            }
            // A level whose pairs all agree is then known to have seen no event.
            Self::CaptureChance(start, zone) => {
                tracked(&|tracker, stream| tracker.captured(stream, start, zone, &[]).round())
            }
            Self::CaptureArea(well, time) => {
                tracked(&|tracker, stream| tracker.capture_area(stream, well, time))
            }
            Self::Head(ref probe) => probe.measure(flow, mesh, problem, permeability),
        })
    }
}

/// The mean rate of outflow in equal time bins, with each step's outflow spread evenly over it.
fn bin_rates(outflow: &[f64], time_step: f64, rates: &mut [f64]) {
    // Time is counted in units of which a step has `bins` and a bin has `steps`.
    let (steps, bins) = (outflow.len() as u64, rates.len() as u64);
    let scale = 1.0 / (steps as f64 * time_step);
    let (mut step, mut time) = (0, 0);
    for (end, rate) in (1..).map(|bin| bin * steps).zip(rates) {
        *rate = 0.0;
        while time < end {
            let step_end = (step as u64 + 1) * bins;
            *rate += scale * outflow[step] * (step_end.min(end) - time) as f64;
            time = step_end.min(end);
            step += usize::from(time == step_end);
        }
    }
}
