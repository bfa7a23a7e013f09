//! What every kind of stress must say of itself. No method has a default, so none is forgotten.

use super::loads::{Footprint, Loads};
use super::release::{Emitter, Trial};
use crate::error::Result;
use crate::input::{Dimension, Reader};
use crate::mesh::{Mesh, Point};
use crate::phrase::Phrase;
use crate::transport::Basis;

pub trait Stress {
    fn check(&self, mesh: &Mesh) -> Result<()>;

    /// The concentration that it puts in, and where.
    fn pollutant(&self) -> Option<(f64, Entry)>;

    /// Where it acts on a mesh. This is planned once a level.
    fn footprint(&self, mesh: &Mesh, basis: &Basis) -> Footprint;

    /// Adds its values to a sample's loads. They need not be those that the footprint was made for.
    fn load(&self, footprint: &Footprint, loads: &mut Loads);

    /// How trial particles follow its pollutant, so that the bias test knows the plume's scales.
    fn emitter<'a>(&'a self, trial: Trial<'a>) -> Option<Emitter<'a>>;

    /// Its name and place, if it acts at a point which the cells must tell apart from a wall.
    fn point(&self) -> Option<(Phrase, Point)>;

    /// A field of it that changes no realisation's result, and why. The `loads` are of all the
    /// stresses on the `mesh`.
    fn idle_field(&self, mesh: &Mesh, loads: &Loads, end_time: f64) -> Option<(String, Phrase)>;
}

/// How pollutant gets into the domain.
#[derive(Clone, Copy, PartialEq)]
pub enum Entry {
    AtTheStart,
    ThroughBoundary,
    Inside,
}

/// An entry of a list in the scenario.
pub struct Numbered<'a, T>(pub usize, pub &'a T);

/// What holds on the boundary of this name.
pub struct Named<'a, T>(pub &'a str, pub &'a T);

/// The keys that a kind may have, with the dimensions of their values.
pub type Fields = &'static [(&'static str, Dimension)];

pub fn allow(json: &Reader, fields: Fields) {
    json.allow(&Vec::from_iter(fields.iter().map(|&(key, _)| key)));
}

/// From when until when a stress's water is polluted.
pub fn read_window(json: &Reader) -> Option<[f64; 2]> {
    json.field("window").optional(|window| window.interval(0.0..=1e30))
}
