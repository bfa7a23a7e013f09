//! From one level's solution to the numbers that are averaged.

use super::head_probe::HeadProbe;
use crate::error::{Error, Result};
use crate::flow::{Flow, FlowProblem};
use crate::linalg::Sparse;
use crate::mesh::{Grid, Mesh, TriangleRule};
use crate::scenario::{Quantity, Scenario};
use crate::transport::{Basis, Transport, TransportProblem};

/// One realisation, solved on one level.
pub struct Fields<'a> {
    pub mesh: &'a Mesh,
    pub permeability: &'a [f64],
    pub flow: (&'a FlowProblem, &'a Flow),
    pub transport: Option<(&'a TransportProblem, &'a Transport)>,
}

impl Fields<'_> {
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
    /// From nodal values to the mean concentration in each pixel of the map.
    map: Option<Sparse>,
}

/// A quantity, with its names and points looked up on the mesh.
enum Probe {
    Mass { unit: f64 },
    Outflow,
    Discharge { boundary: usize, logarithm: bool },
    Head(HeadProbe),
}

impl Observables {
    pub fn new(
        scenario: &Scenario,
        mesh: &Mesh,
        transport: Option<&TransportProblem>,
        curve_bins: usize,
        map_grid: Option<Grid>,
    ) -> Result<Self> {
        let probe = |quantity: &Quantity| {
            Ok(match quantity {
                Quantity::Mass => Probe::Mass { unit: 1.0 },
                Quantity::MassFraction => Probe::Mass {
                    unit: transport.map_or(1.0, |problem| problem.mass(&problem.initial)),
                },
                Quantity::Outflow => Probe::Outflow,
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
                    &scenario.flow.wells,
                    mesh,
                    scenario.permeability.tensor(),
                )?),
            })
        };
        Ok(Self {
            probes: scenario.quantities().map(probe).collect::<Result<_>>()?,
            curve_bins,
            map: map_grid
                .zip(transport)
                .map(|(grid, problem)| pixel_means(&grid, mesh, &problem.basis)),
        })
    }

    pub fn measure(&self, fields: &Fields, outputs: &mut [f64]) -> Result<()> {
        let (quantities, details) = outputs.split_at_mut(self.probes.len());
        for (value, probe) in quantities.iter_mut().zip(&self.probes) {
            *value = probe.measure(fields)?;
            if !value.is_finite() {
                return Err(Error::failure(
                    "the quantity is not a finite number; check the scenario's magnitudes",
                ));
            }
        }
        if let Some((problem, transport)) = fields.transport {
            let (curve, map) = details.split_at_mut(self.curve_bins);
            bin_rates(&transport.record.outflow, problem.time_step, curve);
            self.map.iter().for_each(|means| means.apply(&transport.concentration, map));
        }
        Ok(())
    }
}

impl Probe {
    fn measure(&self, fields: &Fields) -> Result<f64> {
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

/// Exact means over pixels, rows from the top. Ground outside the domain counts as clean.
fn pixel_means(grid: &Grid, mesh: &Mesh, basis: &Basis) -> Sparse {
    let (rule, [width, height], [nx, ny]) =
        (TriangleRule::exact_to(basis.degree), grid.pixel_size(), grid.shape);
    let (mut transposed, mut parts) = (Sparse::with_columns(grid.pixel_count()), Vec::new());
    for triangle in mesh.triangles() {
        parts.clear();
        parts.extend(grid.overlaps(triangle));
        for a in 0..basis.len() {
            transposed.push_row(parts.iter().map(|(pixel, part)| {
                let integral: f64 =
                    rule.on(part).map(|(at, weight)| weight * basis.value(a, at)).sum();
                (
                    (ny - 1 - pixel / nx) * nx + pixel % nx,
                    integral * triangle.area() / (width * height),
                )
            }));
        }
    }
    transposed.transposed()
}
