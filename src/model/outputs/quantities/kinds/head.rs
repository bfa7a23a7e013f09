//! `head`, also where a well's cone is narrower than a cell.
//!
//! Near a well the head is −Q·ln r / 2πk plus a smooth rest. The mesh gets the rest right, and
//! misses the logarithm by an amount that depends on the cells alone. That defect is measured once,
//! in uniform soil, and added to each realisation with the k at the well. It is Peaceman's well
//! model, for any mesh and any place of the well in its cell.

use crate::flow::{Condition, Demands, Flow, FlowPlan, FlowProblem, Tensor};
use crate::mesh::{difference, dot};
use crate::model::fields::Fields;
use crate::model::outputs::quantities::prelude::*;
use crate::model::scales::points::{CLEAR_CELLS, level_of_well_model, wall_beside};
use crate::model::scales::{Feature, Scope, allow_level_or, level_for};
use crate::problem::{Well, check_inside};
use std::f64::consts::TAU;

/// Each defect costs a flow solve, so only the nearest wells get one.
const CORRECTED_WELLS: usize = 4;
/// From so many cells away, the mesh alone draws a well's cone.
const CELLS_TO_A_WELL: f64 = 4.0;
/// For the mean over a well's rim.
const RIM_POINTS: usize = 16;

/// The head at a point.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema), schemars(inline))]
pub struct Head {
    at: Point,
}

impl Kind for Head {
    const FIELDS: &[&str] = &["at"];
    const DIMENSION: Dimension = Dimension::Length;

    fn read(json: &Reader) -> Self {
        Self { at: json.field("at").pair(COORDINATE) }
    }
}

impl Measure for Head {
    fn check(&self, path: &str, _: &Problem, mesh: &Mesh) -> Result<()> {
        check_inside(mesh, self.at, &format!("{path}.at"))
    }

    fn label(&self, _: &Problem) -> Phrase {
        let [x, y] = self.at;
        phrase!("head", "head at ({x}, {y})", x, y)
    }

    fn reads(&self) -> Reads {
        Reads::Heads
    }

    fn demand(&self, _: &Mesh, needs: &mut Needs) {
        needs.demands.heads = true;
    }

    fn probe(&self, problem: &Problem, plan: &LevelPlan) -> Result<Probe> {
        let (wells, anisotropy) = (&problem.flow.wells, problem.permeability.tensor());
        let probe = HeadProbe::new(self.at, wells, &plan.geometry.mesh, anisotropy)?;
        let stated_rates = plan.stated.well_rates.clone();
        Ok(Box::new(move |fields| Ok(probe.measure(fields, &stated_rates))))
    }

    fn range(&self, _: &Problem) -> [f64; 2] {
        UNBOUNDED
    }

    fn guard(&self, survey: &Survey) -> Guard {
        let (setting, problem) = (survey.setting, &survey.setting.problem);
        let cone = |(rank, (k, well)): (usize, (usize, &Well))| {
            let mut level = level_for(
                well.distance_to(self.at),
                CELLS_TO_A_WELL,
                setting.mesh.cell_size_at(well.at),
            );
            if rank < CORRECTED_WELLS {
                level = level.min(level_of_well_model(setting, well));
            }
            let remedy = phrase!(
                "move-well",
                "move the well clear of the boundary and of jumps in the soil"
            );
            let name = phrase!("cone", "the cone of {name}", name = format!("flow.wells[{k}]"));
            Feature::new(Scope::Own, name, level, allow_level_or(remedy))
        };
        let cones =
            wells_by_distance(&problem.flow.wells, self.at).into_iter().enumerate().map(cone);
        let mut features = vec![wall_beside(setting, self.label(problem), self.at)];
        features
            .extend(self.singularity(problem).or_else(|| cones.max_by_key(Feature::needed_level)));
        Guard {
            features,
            fastest_rate: f64::INFINITY,
            least_bias: LeastBias::NONE,
            full_scale: 0.0,
        }
    }

    fn singularity(&self, problem: &Problem) -> Option<Feature> {
        let nearest = *wells_by_distance(&problem.flow.wells, self.at).first()?;
        let (k, _) = Some(nearest).filter(|(_, well)| well.distance_to(self.at) == 0.0)?;
        let name = format!("flow.wells[{k}]");
        let remedy = phrase!(
            "give-radius",
            "It has no finite value: give {name}.radius, or move the point.",
            name = &name
        );
        let head = phrase!("head-at-point-well", "the head at {name}, which is a point", name);
        Some(Feature::beyond_all_levels(Scope::Own, head, remedy))
    }
}

struct HeadProbe {
    at: Point,
    /// The head is the mean over these, each with the cells that meet there.
    points: Vec<(Point, Vec<usize>)>,
    /// Each corrected well's number and cells, and its defect for k = 1 at its stated rate.
    defects: Vec<(usize, Shares, f64)>,
}

type Shares = Vec<(usize, f64)>;

/// The wells that pump, from the nearest to the farthest, each with its number.
fn wells_by_distance(wells: &[Well], at: Point) -> Vec<(usize, &Well)> {
    let mut wells: Vec<_> = wells.iter().enumerate().filter(|(_, well)| well.rate != 0.0).collect();
    wells.sort_by(|(_, a), (_, b)| a.distance_to(at).total_cmp(&b.distance_to(at)));
    wells
}

impl HeadProbe {
    /// Within a well's radius the head is the mean over its rim.
    fn new(at: Point, wells: &[Well], mesh: &Mesh, anisotropy: Tensor) -> Result<Self> {
        let rim = |well: &Well| {
            let radius = well.radius_around(at)?;
            let angles = (0..RIM_POINTS).map(|k| TAU * (k as f64 + 0.5) / RIM_POINTS as f64);
            Some(
                angles
                    .map(|a| [well.at[0] + radius * a.cos(), well.at[1] + radius * a.sin()])
                    .collect(),
            )
        };
        let points: Vec<Point> = wells.iter().find_map(rim).unwrap_or(vec![at]);
        let points = points.into_iter().map(|point| (point, mesh.cells_at(point))).collect();
        let mut probe = Self { at, points, defects: Vec::new() };
        for (number, well) in wells_by_distance(wells, at).into_iter().take(CORRECTED_WELLS) {
            let is_clear =
                mesh.distance_to_boundary(well.at) >= CLEAR_CELLS * mesh.cell_size_at(well.at);
            if is_clear && well.distance_to(at) > 0.0 {
                let cells = mesh.shares_around(well.at);
                let defect = probe.defect(well, &cells, mesh, anisotropy)?;
                probe.defects.push((number, cells, defect));
            }
        }
        Ok(probe)
    }

    fn measure(&self, fields: &Fields, stated_rates: &[f64]) -> f64 {
        let Fields { mesh, permeability: k, coefficients, flow, .. } = *fields;
        let cones = self.defects.iter().map(|&(well, ref cells, defect)| {
            defect * (coefficients.well_rates[well] / stated_rates[well])
                / cells.iter().map(|&(cell, share)| share * k[cell]).sum::<f64>()
        });
        self.on_mesh(flow, mesh, &coefficients.flow, k) + cones.sum::<f64>()
    }

    fn on_mesh(&self, flow: &Flow, mesh: &Mesh, problem: &FlowProblem, k: &[f64]) -> f64 {
        mean(&self.points, |(at, cells)| {
            mean(cells, |&cell| flow.head(mesh, problem, k, cell, *at))
        })
    }

    /// Thiem's head less the mesh's, for this well alone with Thiem's head on the whole boundary.
    fn defect(&self, well: &Well, cells: &Shares, mesh: &Mesh, anisotropy: Tensor) -> Result<f64> {
        let (resistivity, strength) =
            (anisotropy.inverse(), -well.rate / (TAU * anisotropy.determinant().sqrt()));
        let thiem = |point: Point| {
            let arm = difference(point, well.at);
            strength * 0.5 * libm::log(dot(arm, resistivity.times(arm)))
        };
        let exact = match well.radius_around(self.at) {
            // In the soil's metric the rim is an ellipse, which acts as a circle of its mean half
            // axis.
            Some(radius) => {
                let trace = resistivity.0[0][0] + resistivity.0[1][1];
                strength
                    * libm::log(
                        0.5 * radius * (trace + 2.0 * resistivity.determinant().sqrt()).sqrt(),
                    )
            }
            None => mean(&self.points, |&(at, _)| thiem(at)),
        };
        let midpoints =
            mesh.boundary.iter().map(|side| mesh.triangle(side.cell).midpoint(side.side));
        let mut problem = FlowProblem {
            conditions: midpoints.map(|point| Condition::Head(thiem(point))).collect(),
            sources: vec![0.0; mesh.cell_count()],
            anisotropy,
            tensors: Default::default(),
            tolerance: 1e-10,
            demands: Demands::default(),
        };
        cells.iter().for_each(|&(cell, share)| problem.sources[cell] = share * well.rate);
        let (mut solver, k) =
            (FlowPlan::new(mesh, &problem).solver(mesh, &problem), vec![1.0; mesh.cell_count()]);
        solver.solve(mesh, &problem, &k)?;
        Ok(exact - self.on_mesh(&solver.flow, mesh, &problem, &k))
    }
}

fn mean<T>(items: &[T], value: impl Fn(&T) -> f64) -> f64 {
    items.iter().map(value).sum::<f64>() / items.len() as f64
}

#[cfg(test)]
mod tests {
    use crate::model::tests::{model, square_mesh};
    use crate::testing::assert_order;
    use serde_json::json;
    use std::f64::consts::TAU;

    /// The head at a small distance from a unit sink at (x, y) in a rectangle held at 0, from the
    /// sine series of its Green's function with the logarithm summed in closed form.
    fn exact_head([x, y]: [f64; 2], [width, height]: [f64; 2], distance: f64) -> f64 {
        let wave = std::f64::consts::PI / width;
        let rest = (1..200).map(f64::from).map(|n| {
            let decay = |length: f64| 1.0 - (-2.0 * n * wave * length).exp();
            2.0 * (n * wave * x).sin().powi(2) / n
                * (decay(y) * decay(height - y) / decay(height) - 1.0)
        });
        -((2.0 * (wave * x).sin() / (wave * distance)).ln() + rest.sum::<f64>()) / TAU
    }

    #[test]
    fn the_head_in_and_beside_a_well_converges_with_order_two() {
        let sides = json!({
            "left": {"head": 0},
            "right": {"head": 0},
            "top": {"head": 0},
            "bottom": {"head": 0}
        });
        for (domain, [x, y], offset, stretch) in [
            (json!({}), [0.5, 0.5], 0.0, 1.0),
            (json!({}), [0.375, 0.5], 2e-5, 1.0),
            (square_mesh(), [0.5, 0.375], 0.0, 2.0),
        ] {
            let model = model(json!({
                "domain": domain,
                "permeability": {
                    "kind": "constant",
                    "value": 3,
                    "anisotropy": [[1, 0], [0, stretch * stretch]]
                },
                "flow": {
                    "boundary": sides,
                    "wells": [{"at": [x, y], "rate": -2, "radius": 1e-5}],
                    "tolerance": 1e-12
                },
                "quantity": {"kind": "head", "at": [x, y + offset]}
            }));
            // Squeezing y makes the soil isotropic, and the rim an ellipse.
            let distance = if offset > 0.0 { offset } else { 0.5e-5 * (1.0 + 1.0 / stretch) };
            let exact = 2.0 / (3.0 * stretch)
                * exact_head([x, y / stretch], [1.0, 1.0 / stretch], distance);
            let errors =
                [5, 6, 7].map(|level| (model.solve(level, 0).unwrap().quantity - exact).abs());
            assert_order("the head at a well", errors, 1.7..=2.3, 1e-5);
        }
    }
}
