//! Where a stress lets trial particles go. Their paths tell the bias test the plume's scales.

use super::loads::Supply;
use crate::flow::{Flow, Place};
use crate::mesh::Mesh;
use crate::phrase::{Phrase, phrase};

/// The setting of the trial solves.
#[derive(Clone, Copy)]
pub struct Trial<'a> {
    pub mesh: &'a Mesh,
    /// That of level 0.
    pub coarsest: &'a Mesh,
    pub end_time: f64,
    /// R·φ
    pub capacity: f64,
    /// How far diffusion alone spreads pollutant by the end time.
    pub diffusion_length: f64,
    /// Particles are numbered below this.
    pub particles: usize,
}

pub struct Emitter<'a> {
    pub name: Phrase,
    /// Whether its concentration jumps.
    pub has_edges: bool,
    /// When pollutant enters, up to the end time; `None` if it is there at the start.
    pub window: Option<[f64; 2]>,
    pub initial_mass: f64,
    pub release: Releaser<'a>,
}

/// Releases the particles of these numbers into one realisation's flow.
pub type Releaser<'a> = Box<dyn Fn(Current, &[usize]) -> Release + 'a>;

/// One realisation's water.
#[derive(Clone, Copy)]
pub struct Current<'a> {
    pub flow: &'a Flow,
    /// In an aquifer, with what each has really supplied; otherwise none.
    pub supplies: &'a [Supply],
    /// Each cell's factor on the capacity; or empty.
    pub storage: &'a [f64],
}

pub struct Release {
    /// In proportion to the pollutant, each with its time.
    pub starts: Vec<(Place, f64)>,
    /// What enters by the end time.
    pub mass: f64,
    /// The source's smallest extent.
    pub size: f64,
}

/// A point of Roberts's sequence, which fills the unit cube evenly from any start.
pub fn spread_point(index: usize) -> [f64; 3] {
    const STEPS: [f64; 3] =
        [0.819_172_513_396_164_5, 0.671_043_606_703_789_3, 0.549_700_477_901_970_3];
    STEPS.map(|step| (0.5 + step * index as f64).fract())
}

impl<'a> Trial<'a> {
    /// The part of a window before the end time.
    pub fn open_during(&self, window: Option<[f64; 2]>) -> [f64; 2] {
        window.unwrap_or([0.0, self.end_time]).map(|time| time.min(self.end_time))
    }

    /// For pollutant that enters with water.
    pub fn inflow(
        &self,
        name: Phrase,
        window: Option<[f64; 2]>,
        release: Releaser<'a>,
    ) -> Emitter<'a> {
        Emitter {
            name,
            has_edges: true,
            window: Some(self.open_during(window)),
            initial_mass: 0.0,
            release,
        }
    }

    /// For the polluted supply at `path`, whose plume has this `size` in a flow.
    pub fn supply(
        self,
        path: String,
        mut supply: Supply,
        size: impl Fn(&Flow) -> f64 + 'a,
    ) -> Emitter<'a> {
        let (window, [opens, closes]) = (supply.window, self.open_during(supply.window));
        supply.cells.retain(|(_, water)| *water > 0.0);
        let water: f64 = supply.cells.iter().map(|(_, water)| water).sum();
        let mass = supply.concentration.unwrap_or(0.0) * water * (closes - opens);
        let release = move |Current { flow, .. }: Current, numbers: &[usize]| {
            let start = |[u, v, when]: [f64; 3]| {
                let position = u * supply.cells.len() as f64;
                let place = Place::inside(supply.cells[position as usize].0, [position.fract(), v]);
                (place, opens + when * (closes - opens))
            };
            let points = numbers.iter().filter(|_| mass != 0.0).map(|&k| spread_point(k));
            Release { starts: points.map(start).collect(), mass, size: size(flow) }
        };
        let name = phrase!("supply", "the pollutant from {name}", name = path);
        self.inflow(name, window, Box::new(release))
    }
}
