//! Travel times and capture zones, from the exact paths of the water.
//!
//! The mesh spreads a well over a few cells at its point. Water in such a cell is pumped at the
//! rate r = Q/φ|K|, so the share e^(−rt) is left after a time t there. A path follows that share.
//! So it passes a weak well, ends in a strong one, and changes smoothly from one case to the other.

use crate::flow::{Path, Place, path};
use crate::mesh::Mesh;
use crate::model::inputs::Drainage;
use crate::problem::Zone;

/// A path is not followed once less than this share of its water is left.
const SPENT: f64 = 1e-12;
/// Water that takes so many times as long as the flow takes to flush the domain counts as still.
/// Its fluxes are the solver's rounding.
const STILL: f64 = 1e10;
/// Paths into a well for its zone's area, for each cell across the domain.
const PATHS_A_CELL: usize = 4;

/// The paths in one realisation's flow.
pub struct Tracker<'a> {
    pub mesh: &'a Mesh,
    pub flux: &'a [[f64; 3]],
    pub drainage: &'a Drainage,
}

/// Water that leaves its path at the given `rates`, until a time. `stay` is told each cell with
/// the mean time that the water spends there. Returns the share that stops inside for good.
fn follow(
    mut path: Path,
    rates: &[f64],
    mut until: f64,
    stay: &mut dyn FnMut(usize, f64) -> bool,
) -> f64 {
    let mut left = 1.0;
    while let Some(Place { cell, .. }) = path.place.filter(|_| left > SPENT && until > 0.0) {
        let time = path.next().map_or(f64::INFINITY, |crossing| crossing.time).min(until);
        let rate = rates.get(cell).copied().unwrap_or(0.0);
        if rate <= 0.0 && time == f64::INFINITY {
            return left;
        }
        let lost = if rate == 0.0 { 0.0 } else { -libm::expm1(-rate * time) };
        if !stay(cell, left * if rate == 0.0 { time } else { lost / rate }) {
            break;
        }
        (left, until) = (left * (1.0 - lost), until - time);
    }
    0.0
}

impl Tracker<'_> {
    /// Until the water leaves through the boundary or a well; `None` if it never does.
    pub fn travel_time(&self, start: Place) -> Option<f64> {
        let Self { mesh, flux, drainage } = *self;
        let mut time = 0.0;
        let stranded =
            follow(path(mesh, flux, start), &drainage.pumping, f64::INFINITY, &mut |_, stay| {
                time += stay;
                true
            });
        let sides = mesh.boundary.iter().map(|side| flux[side.cell][side.side].abs());
        let throughflow: f64 =
            sides.chain(drainage.wells.iter().flatten().map(|(_, water)| water.abs())).sum();
        (stranded < 0.5 && time * throughflow < STILL * drainage.area)
            .then_some(drainage.porosity * time)
    }

    /// The share of the water at a place that a well has pumped by a time. Paths are given up
    /// outside the cells that are `upstream`, unless that is empty.
    pub fn captured(&self, start: Place, Zone { well, time }: Zone, upstream: &[bool]) -> f64 {
        let Self { mesh, flux, drainage } = *self;
        let mut share = 0.0;
        if upstream.get(start.cell) == Some(&false) {
            return share;
        }
        follow(
            path(mesh, flux, start),
            &drainage.pumping,
            time / drainage.porosity,
            &mut |cell, stay| {
                if drainage.pumping[cell] > 0.0 {
                    for (_, water) in drainage.wells[well].iter().filter(|(own, _)| *own == cell) {
                        share += stay * water / mesh.triangle(cell).area();
                    }
                }
                upstream.get(cell) != Some(&false)
            },
        );
        share.min(1.0)
    }

    /// Whether any water flows from each cell to a well.
    pub fn upstream(&self, well: usize) -> Vec<bool> {
        let Self { mesh, flux, drainage } = *self;
        let mut marks = vec![false; mesh.cell_count()];
        let mut open: Vec<usize> = drainage.wells[well].iter().map(|&(cell, _)| cell).collect();
        while let Some(cell) = open.pop() {
            if !std::mem::replace(&mut marks[cell], true) {
                for (across, flux) in mesh.across[cell].iter().zip(flux[cell]) {
                    open.extend(across.get().filter(|_| flux < 0.0).map(|(other, _)| other));
                }
            }
        }
        marks
    }

    /// By Liouville's theorem each drop that is pumped sweeps its own volume back along its path,
    /// less what has joined it on the way.
    pub fn capture_area(&self, Zone { well, time }: Zone) -> f64 {
        let Self { mesh, flux, drainage } = *self;
        let (cells, mut area) = (&drainage.wells[well], 0.0);
        let count = (PATHS_A_CELL * mesh.cell_count().isqrt()).div_ceil(cells.len());
        for &(cell, water) in cells {
            for k in 0..count {
                // A Fibonacci lattice.
                let point = [
                    (k as f64 + 0.5) / count as f64,
                    (0.5 + 0.618_033_988_749_895 * k as f64).fract(),
                ];
                let back = path(mesh, flux, Place::inside(cell, point)).reversed();
                follow(back, &drainage.dilution, time / drainage.porosity, &mut |_, stay| {
                    area += stay * water / count as f64;
                    true
                });
            }
        }
        area
    }
}
