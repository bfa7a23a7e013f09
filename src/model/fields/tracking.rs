//! Travel times and capture zones, from the exact paths of the water.
//!
//! The mesh spreads a well over a few cells at its point. Water in such a cell is pumped at the
//! rate r = Q/φ|K|, so the share e^(−rt) is left after a time t there. A path follows that share.
//! So it passes a weak well, ends in a strong one, and changes smoothly from one case to the other.
//! A river or a drain takes its share in the same way.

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
/// Each crossing waits for the one before, so the processor is kept busy with so many paths.
const PATHS_IN_TURN: usize = 8;

/// The paths in one realisation's flow.
pub struct Tracker<'a> {
    pub mesh: &'a Mesh,
    pub flux: &'a [[f64; 3]],
    pub drainage: &'a Drainage,
}

/// Water that leaves its path at each cell's rate, until a time. It yields each cell with the mean
/// time that the water spends there.
struct Parcel<'a> {
    path: Path<'a>,
    rates: &'a [f64],
    drainage: &'a Drainage,
    until: f64,
    /// The share that is still on the path.
    left: f64,
    /// The share that has stopped inside for good.
    stranded: f64,
}

impl<'a> Parcel<'a> {
    fn new(path: Path<'a>, (drainage, rates): (&'a Drainage, &'a [f64]), until: f64) -> Self {
        Self { path, rates, drainage, until, left: 1.0, stranded: 0.0 }
    }
}

impl Iterator for Parcel<'_> {
    type Item = (usize, f64);

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        let Self { left, until, .. } = *self;
        let Place { cell, .. } = self.path.place.filter(|_| left > SPENT && until > 0.0)?;
        let crossing = self.path.next().map_or(f64::INFINITY, |crossing| crossing.time);
        let time = (crossing * self.drainage.storage_in(cell)).min(until);
        let rate = self.rates.get(cell).copied().unwrap_or(0.0);
        if rate <= 0.0 && time == f64::INFINITY {
            (self.stranded, self.left) = (left, 0.0);
            return None;
        }
        self.until -= time;
        if rate == 0.0 {
            return Some((cell, left * time));
        }
        let lost = -libm::expm1(-rate * time);
        self.left *= 1.0 - lost;
        Some((cell, left * (lost / rate)))
    }
}

impl Tracker<'_> {
    /// Until the water leaves through the boundary, a well or an exchange; `None` if it never does.
    pub fn travel_time(&self, start: Place) -> Option<f64> {
        let Self { mesh, flux, drainage } = *self;
        let mut parcel =
            Parcel::new(path(mesh, flux, start), (drainage, &drainage.pumping), f64::INFINITY);
        let time = parcel.by_ref().fold(0.0, |time, (_, stay)| time + stay);
        let sides = mesh.boundary.iter().map(|side| flux[side.cell][side.side].abs());
        let throughflow: f64 =
            sides.chain(drainage.wells.iter().flatten().map(|(_, water)| water.abs())).sum();
        (parcel.stranded < 0.5
            && time * (throughflow + drainage.exchanged) < STILL * drainage.volume)
            .then_some(drainage.porosity * time)
    }

    /// The share of the water at each start that a well has pumped by a time. Paths are given up
    /// outside the cells that are `upstream`, unless that is empty.
    pub fn captured(
        &self,
        starts: impl Iterator<Item = Option<Place>>,
        Zone { well, time }: Zone,
        upstream: &[bool],
        shares: &mut [f64],
    ) {
        let Self { mesh, flux, drainage } = *self;
        let may_reach = |cell: usize| upstream.get(cell) != Some(&false);
        let parcel = |start| {
            Parcel::new(
                path(mesh, flux, start),
                (drainage, &drainage.pumping),
                time / drainage.porosity,
            )
        };
        shares.fill(0.0);
        let mut waiting = starts.zip(shares).filter_map(|(start, share)| {
            Some((parcel(start.filter(|start| may_reach(start.cell))?), share))
        });
        let mut moving = Vec::from_iter(waiting.by_ref().take(PATHS_IN_TURN));
        let mut turn = 0;
        while let Some((parcel, share)) = moving.get_mut(turn) {
            match parcel.next().filter(|&(cell, _)| may_reach(cell)) {
                Some((cell, stay)) if drainage.pumping[cell] > 0.0 => {
                    for (_, water) in drainage.wells[well].iter().filter(|(own, _)| *own == cell) {
                        let volume = mesh.triangle(cell).area() * drainage.storage_in(cell);
                        **share = (**share + stay * water / volume).min(1.0);
                    }
                }
                Some(_) => {}
                None => match waiting.next() {
                    Some(next) => moving[turn] = next,
                    None => drop(moving.swap_remove(turn)),
                },
            }
            turn = if turn + 1 < moving.len() { turn + 1 } else { 0 };
        }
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
                for (passed, stay) in
                    Parcel::new(back, (drainage, &drainage.dilution), time / drainage.porosity)
                {
                    area += stay * water / count as f64 / drainage.storage_in(passed);
                }
            }
        }
        area
    }
}
