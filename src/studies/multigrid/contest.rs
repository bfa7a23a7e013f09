//! The variants that need only a matrix, timed as preconditioners for the main pipeline's own
//! five-point system.

use super::transfers::alcouffe;
use crate::error::Result;
use crate::execution::now;
use crate::linalg::{
    ConjugateGradients, Multigrid, Nodes, Sparse, de_zeeuw, ruge_stuben_prolongation,
};
use crate::scenario::Scenario;
use crate::views::Profiler;
use serde_json::{Value, json};

type Prolongation = fn(Nodes, &Sparse) -> Sparse;

const VARIANTS: [(&str, Prolongation); 4] = [
    ("GAP-ST", |nodes, _| nodes.standard()),
    ("GAP-M1", |nodes, matrix| nodes.operator_dependent(matrix, alcouffe)),
    ("GAP-M2", |nodes, matrix| nodes.operator_dependent(matrix, de_zeeuw)),
    ("MG-RS", |_, matrix| ruge_stuben_prolongation(matrix)),
];

/// The mean seconds and iterations of the pipeline's whole flow stage, and of each variant's set-up
/// and solve alone, over the first `count` realisations of a scenario on a rectangle.
pub fn preconditioner_contest(scenario: &Scenario, level: u32, count: u64) -> Result<Value> {
    let mut profiler = Profiler::new(scenario, level)?;
    let mut totals = [[0.0; 2]; VARIANTS.len() + 1];
    let mut time = |entrant: usize, solve: &mut dyn FnMut() -> Result<u32>| {
        let start = now();
        totals[entrant][1] += solve().map_or(f64::NAN, f64::from) / count as f64;
        totals[entrant][0] += (now() - start) / count as f64;
    };
    for index in 0..count {
        profiler.field(index)?;
        time(0, &mut || profiler.flow());
        let Some((matrix, load, shape)) = profiler.five_point_system() else { break };
        for (k, (_, transfer)) in VARIANTS.into_iter().enumerate() {
            time(k + 1, &mut || {
                let mut multigrid = Multigrid::on_grid(matrix.clone(), Nodes(shape), transfer)?;
                let (mut x, tolerance) = (load.clone(), scenario.problem.flow.tolerance);
                ConjugateGradients::default().solve(&mut multigrid, &load, &mut x, tolerance, 1000)
            });
        }
    }
    let names = std::iter::once("pipeline").chain(VARIANTS.map(|variant| variant.0));
    let row = |(name, [seconds, iterations]): (&str, [f64; 2])| {
        json!({
            "name": name,
            "seconds": seconds,
            "iterations": iterations
        })
    };
    Ok(names.zip(totals).map(row).collect())
}
