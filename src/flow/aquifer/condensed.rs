//! A symmetric stand-in for the Jacobian on a grid, which five-point multigrid can solve.
//!
//! The Jacobian is −div κ·(b·∇δ + b′·δ·∇u). If b′/b were a constant σ, then with w = exp(σ·u) that
//! would be −div(κ·b/w·∇(w·δ)), which is symmetric. So σ is taken as the mean of b′/b. The legs are
//! then eliminated as for [a confined aquifer](crate::flow::condensed).

use super::equations::Equations;
use crate::flow::FlowProblem;
use crate::flow::condensed::{DIAGONAL, LEG};
use crate::linalg::{ConjugateGradients, FivePoint, FivePointMultigrid, Ground};
use crate::mesh::{Grid, Mask, Mesh, PixelCells};
use std::ops::Range;

/// The stand-in's own error is about this large, so solving it better gains nothing.
const TOLERANCE: f64 = 0.03;
const MOST_ITERATIONS: u32 = 20;
/// Of ln w.
const WIDEST_SCALING: f64 = 5.0;
/// The place in the five-point system of a diagonal that is held, or is not there. It is padding.
const NOWHERE: u32 = 0;

pub struct CondensedPlan {
    shape: [usize; 2],
    rows: Vec<Range<usize>>,
    strength: [f64; 2],
    /// The edge and the point of each diagonal that is not held.
    diagonals: Vec<[u32; 2]>,
    legs: Vec<Leg>,
}

struct Leg {
    edge: u32,
    axis: u32,
    /// Before it and after it, with their diagonals' points. On the boundary both cells are one.
    cells: [u32; 2],
    points: [u32; 2],
}

impl CondensedPlan {
    pub fn new(
        mesh: &Mesh,
        grid: &Grid,
        problem: &FlowProblem,
        (edges, is_held): (&[[u32; 3]], &[bool]),
    ) -> Self {
        let ([nx, ny], mask, h) = (grid.shape, mesh.mask.as_ref(), grid.pixel_size());
        let rows = mask.map_or_else(|| vec![0..nx; ny], Mask::row_extents);
        let (matrix, pixels) =
            (FivePoint::zero(grid.shape, rows.clone()), PixelCells::new(grid.shape, mask));
        let (mut diagonals, mut points) = (Vec::new(), vec![NOWHERE; edges.len()]);
        for (i, j) in (0..ny).flat_map(|j| (0..nx).map(move |i| (i, j))) {
            let is_free = |&lower: &usize| !is_held[edges[lower][DIAGONAL] as usize];
            if let Some(lower) = pixels.lower(i, j).filter(is_free) {
                points[lower..lower + 2].fill(matrix.index(i, j) as u32);
                diagonals.push([edges[lower][DIAGONAL], points[lower]]);
            }
        }
        let mut legs = Vec::new();
        for (cell, axis) in (0..edges.len()).flat_map(|cell| [(cell, 0), (cell, 1)]) {
            let (cells, points) = match mesh.across[cell][LEG[axis]].get() {
                None => ([cell; 2], [points[cell], NOWHERE]),
                Some((other, _)) if other > cell => ([cell, other], [points[cell], points[other]]),
                Some(_) => continue,
            };
            let (edge, cells) = (edges[cell][LEG[axis]], cells.map(|cell| cell as u32));
            legs.push(Leg { edge, axis: axis as u32, cells, points });
        }
        let strength = [0, 1].map(|k| problem.anisotropy.0[k][k] * h[1 - k] / h[k]);
        Self { shape: grid.shape, rows, strength, diagonals, legs }
    }
}

pub struct StandIn {
    multigrid: FivePointMultigrid,
    iteration: ConjugateGradients,
    /// 1/w on each edge.
    scales: Vec<f64>,
    on_edges: Vec<f64>,
    /// Each cell's conductance from its diagonal to its leg on each axis.
    links: Vec<[f64; 2]>,
    /// For each leg: its two links over its own diagonal entry, and one over that.
    shares: Vec<[f64; 3]>,
    grounds: Vec<Ground>,
    load: Vec<f64>,
    solution: Vec<f64>,
}

impl StandIn {
    pub fn new(plan: &CondensedPlan) -> Self {
        let matrix = FivePoint::zero(plan.shape, plan.rows.clone());
        Self {
            scales: Vec::new(),
            on_edges: Vec::new(),
            links: Vec::new(),
            shares: vec![[0.0; 3]; plan.legs.len()],
            grounds: vec![Ground::default(); matrix.len()],
            load: vec![0.0; matrix.len()],
            solution: vec![0.0; matrix.len()],
            iteration: ConjugateGradients::default(),
            multigrid: FivePointMultigrid::new(matrix, plan.strength),
        }
    }

    pub fn assemble(&mut self, plan: &CondensedPlan, of: &Equations, lambda: &[f64]) {
        self.scale(of, lambda);
        let Self { multigrid, scales, on_edges, links, shares, grounds, .. } = self;
        links.clear();
        links.extend(of.conductances.iter().enumerate().map(|(cell, t)| {
            let (b, scale) = (of.thicknesses(cell, lambda), of.on_sides(cell, scales));
            let link = |leg: usize| 0.5 * (b[leg] * scale[leg] + b[DIAGONAL] * scale[DIAGONAL]);
            [t[LEG[1]] * link(LEG[0]), t[LEG[0]] * link(LEG[1])]
        }));
        on_edges.resize(lambda.len(), 0.0);
        of.grounds(lambda, on_edges);
        let ground_on = |edge: u32| on_edges[edge as usize] * scales[edge as usize];
        for &[edge, point] in &plan.diagonals {
            grounds[point as usize] =
                Ground { conductance: ground_on(edge), transmissibility: 0.0 };
        }
        for (&Leg { edge, axis, cells, points }, shares) in plan.legs.iter().zip(shares) {
            let link = |k: usize| links[cells[k] as usize][axis as usize];
            let all = [link(0), if cells[1] == cells[0] { 0.0 } else { link(1) }];
            let free = [0, 1].map(|k| if points[k] == NOWHERE { 0.0 } else { all[k] });
            let ground = ground_on(edge) + (all[0] - free[0]) + (all[1] - free[1]);
            let (inverse, grounded) = match of.plan.is_held[edge as usize] {
                true => (0.0, 1.0),
                false => {
                    let inverse = 1.0 / (free[0] + free[1] + ground);
                    (inverse, ground * inverse)
                }
            };
            *shares = [free[0] * inverse, free[1] * inverse, inverse];
            if cells[1] != cells[0] {
                multigrid.matrix.transmissibilities[axis as usize][points[0] as usize] =
                    free[0] * shares[1];
            }
            for (point, link) in points.into_iter().zip(free) {
                grounds[point as usize].conductance += link * grounded;
                grounds[point as usize].transmissibility += 0.125 * link;
            }
        }
        multigrid.update_with_grounds(grounds);
    }

    fn scale(&mut self, of: &Equations, lambda: &[f64]) {
        let (mut rising, mut thickness, mut head) = (0.0, 0.0, 0.0);
        for (edges, layer) in of.plan.edges.iter().zip(&*of.layers) {
            let own = lambda[edges[DIAGONAL] as usize];
            let b = layer.thickness(own);
            rising += f64::from(layer.least < b && b < layer.most);
            (thickness, head) = (thickness + b, head + own);
        }
        let (sigma, mean) = (rising / thickness, head / of.layers.len() as f64);
        // (1 − x/8)⁸ is near enough to exp(−x).
        let scale = |own: &f64| {
            (1.0 - (sigma * (own - mean)).clamp(-WIDEST_SCALING, WIDEST_SCALING) / 8.0).powi(8)
        };
        self.scales.clear();
        self.scales.extend(lambda.iter().map(scale));
    }

    /// Replaces a residual by its step. Returns false if multigrid is too slow for this soil.
    pub fn solve(&mut self, plan: &CondensedPlan, x: &mut [f64]) -> bool {
        let Self { multigrid, iteration, scales, shares, load, solution, .. } = self;
        plan.diagonals.iter().for_each(|&[edge, point]| load[point as usize] = x[edge as usize]);
        for (&Leg { edge, points: [a, b], .. }, shares) in plan.legs.iter().zip(&*shares) {
            load[a as usize] += shares[0] * x[edge as usize];
            load[b as usize] += shares[1] * x[edge as usize];
        }
        let outcome = iteration.solve(multigrid, load, solution, TOLERANCE, MOST_ITERATIONS);
        for &[edge, point] in &plan.diagonals {
            x[edge as usize] = scales[edge as usize] * solution[point as usize];
        }
        for (&Leg { edge, points: [a, b], .. }, shares) in plan.legs.iter().zip(&*shares) {
            let own = &mut x[edge as usize];
            let beside = shares[0] * solution[a as usize] + shares[1] * solution[b as usize];
            *own = scales[edge as usize] * (beside + shares[2] * *own);
        }
        outcome.is_ok()
    }
}
