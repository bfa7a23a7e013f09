//! The exchanges of one name, as one stress.

use super::entry::Exchange;
use crate::error::{Error, Result};
use crate::flow::{Place, side_shapes};
use crate::input::shown;
use crate::mesh::{Mesh, Overlay, Point};
use crate::phrase::{Phrase, phrase};
use crate::problem::stresses::loads::idle_in_supply;
use crate::problem::stresses::loads::{Contact, Footprint, Loads, Origin, SideLaw, Supply};
use crate::problem::stresses::release::{Current, Emitter, Release, Trial, spread_point};
use crate::problem::stresses::stress::{Entry, Stress};
use crate::transport::Basis;
use std::collections::HashMap;

/// Each name has a row in the water budget.
pub const MAX_NAMES: usize = 500;

pub struct Exchanges<'a> {
    /// Among the names, in the order of their first entries.
    pub number: usize,
    pub name: &'a str,
    /// Each with its place in `flow.exchanges`.
    pub entries: Vec<(usize, &'a Exchange)>,
}

fn path(place: usize) -> String {
    format!("flow.exchanges[{place}]")
}

impl<'a> Exchanges<'a> {
    pub fn by_name(all: &'a [Exchange]) -> Vec<Self> {
        let (mut groups, mut numbers) = (Vec::<Self>::new(), HashMap::new());
        for (place, entry) in all.iter().enumerate() {
            let number = *numbers.entry(&entry.name).or_insert(groups.len());
            if number == groups.len() {
                groups.push(Self { number, name: &entry.name, entries: Vec::new() });
            }
            groups[number].entries.push((place, entry));
        }
        groups
    }

    fn polluted(&self) -> impl Iterator<Item = (&Exchange, f64)> {
        let with_value = |&(_, entry): &(usize, &'a Exchange)| {
            let value = entry.concentration.filter(|&value| value != 0.0 && entry.may_add_water());
            Some((entry, value?))
        };
        self.entries.iter().filter_map(with_value)
    }
}

fn contacts(entry: &Exchange, mesh: &Mesh, overlay: &Overlay) -> Vec<Contact> {
    let mut contacts = Vec::new();
    for (segment, polygon) in entry.polygons(overlay.bounds()).iter().enumerate() {
        contacts.extend(overlay.pieces(polygon).into_iter().map(|piece| Contact {
            station: entry.station(segment, mesh.triangle(piece.cell).at(piece.at)),
            open_sides: [true; 3],
            piece,
        }));
    }
    contacts
}

/// The sides' shares of a piece. They have its centroid, as far as positive ones can. A fixed head
/// holds the sides that are nearest.
fn shares_of_sides(Contact { piece, open_sides, .. }: Contact, is_fixed: bool) -> [f64; 3] {
    let (all, least) = (side_shapes(piece.at), if is_fixed { 1.0 / 3.0 - 1e-4 } else { 0.0 });
    let mut shapes = [0, 1, 2].map(|i| if open_sides[i] && all[i] > least { all[i] } else { 0.0 });
    if shapes == [0.0; 3] {
        shapes = open_sides.map(f64::from);
    }
    shapes.map(|shape| shape / shapes.iter().sum::<f64>())
}

impl Stress for Exchanges<'_> {
    fn check(&self, mesh: &Mesh) -> Result<()> {
        let overlay = Overlay::new(mesh);
        for &(place, entry) in &self.entries {
            let (key, why) = if self.name.trim().is_empty() {
                (".name", "must not be empty".into())
            } else if mesh.boundary_names.iter().any(|name| name == self.name) {
                (".name", format!("\"{}\" is a boundary's name already", shown(self.name)))
            } else if let Some([head, floor]) = entry.stages().iter().find(|at| at[1] > at[0]) {
                (".floor", format!("must not be above the head, but {floor} is above {head}"))
            } else if let Some([a, b]) = entry.crossing() {
                (".polygon", format!("crosses itself, in the sides after its corners {a} and {b}"))
            } else if contacts(entry, mesh, &overlay).is_empty() {
                ("", "covers no part of the domain".into())
            } else {
                continue;
            };
            return Err(Error::in_field(&(path(place) + key), why));
        }
        Ok(())
    }

    fn pollutant(&self) -> Option<(f64, Entry)> {
        let values = self.polluted().map(|(_, value)| value);
        Some((values.max_by(|a, b| a.abs().total_cmp(&b.abs()))?, Entry::Inside))
    }

    fn footprint(&self, mesh: &Mesh, _: &Basis) -> Footprint {
        let overlay = Overlay::new(mesh);
        let of_each = self.entries.iter().map(|(_, entry)| contacts(entry, mesh, &overlay));
        Footprint { contacts: of_each.collect(), ..Footprint::default() }
    }

    fn load(&self, footprint: &Footprint, loads: &mut Loads) {
        for (&(_, entry), contacts) in self.entries.iter().zip(&footprint.contacts) {
            let (stages, mut laws) = (entry.stages(), Vec::new());
            for (place, &contact @ Contact { piece, station, .. }) in contacts.iter().enumerate() {
                let shares = shares_of_sides(contact, entry.conductance.is_none());
                for side in (0..3).filter(|&side| shares[side] > 0.0) {
                    let law = entry.law(&stages, station, shares[side] * piece.area);
                    laws.push(SideLaw { place, side, law });
                }
            }
            loads.supplies.push(Supply {
                origin: Origin::Exchange(self.number),
                concentration: entry.concentration,
                window: entry.window,
                cells: contacts.iter().map(|contact| (contact.piece.cell, 0.0)).collect(),
                laws,
            });
        }
    }

    fn emitter<'b>(&'b self, trial: Trial<'b>) -> Option<Emitter<'b>> {
        let (first, _) = self.polluted().next()?;
        let width = |(entry, _): (&Exchange, f64)| entry.extents(trial.mesh.bounds());
        let [narrow, long] = self
            .polluted()
            .map(width)
            .fold([0.0_f64; 2], |most, own| [most[0].max(own[0]), most[1].max(own[1])]);
        let release = move |current: Current, numbers: &[usize]| {
            // Each cell and window, with the pollutant that enters up to and with it.
            let (mut cells, mut mass, mut size, mut water) = (Vec::new(), 0.0, 0.0, 0.0);
            let own =
                current.supplies.iter().filter(|of| of.origin == Origin::Exchange(self.number));
            for Supply { concentration, window, cells: parts, .. } in own {
                let (value, during) = (concentration.unwrap_or(0.0), trial.open_during(*window));
                for &(cell, added) in parts.iter().filter(|part| part.1 > 0.0 && value != 0.0) {
                    let entering = value * added * (during[1] - during[0]);
                    (mass, size, water) = (mass + entering, size + entering.abs(), water + added);
                    cells.push((size, cell, during));
                }
            }
            let start = |[u, v, when]: [f64; 3]| {
                let chosen = cells.partition_point(|cell| cell.0 <= u * size).min(cells.len() - 1);
                let (_, cell, [opens, closes]) = cells[chosen];
                (Place::inside(cell, [(u * 997.0).fract(), v]), opens + when * (closes - opens))
            };
            let points = numbers.iter().filter(|_| mass != 0.0).map(|&k| spread_point(k));
            // The width of the stream that it feeds.
            let stream = water / current.flow.mean_speed(trial.mesh);
            Release {
                starts: points.map(start).collect(),
                mass,
                size: stream.min(long).max(narrow),
            }
        };
        let name =
            phrase!("exchanged-pollutant", "the pollutant from “{name}”", name = shown(self.name));
        Some(trial.inflow(name, first.window, Box::new(release)))
    }

    fn point(&self) -> Option<(Phrase, Point)> {
        None
    }

    fn idle_field(&self, _: &Mesh, _: &Loads, end_time: f64) -> Option<(String, Phrase)> {
        self.entries.iter().find_map(|&(place, entry)| {
            let rate = f64::from(entry.may_add_water());
            idle_in_supply(&path(place), (rate, entry.concentration, entry.window), end_time)
        })
    }
}
