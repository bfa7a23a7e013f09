//! An entry of `flow.boundary`: a fixed head, a head behind a bed, or an inflow.

use super::loads::{Footprint, Loads};
use super::release::{Emitter, Trial};
use super::stress::{Entry, Fields, Named, Stress, allow};
use crate::error::Result;
use crate::flow::Condition;
use crate::input::{ANY, Dimension, POSITIVE, Reader, shown};
use crate::mesh::{Mesh, Point};
use crate::phrase::Phrase;
use crate::problem::domain::boundary_number;
use crate::transport::Basis;

pub const FIELDS: Fields =
    &[("head", Dimension::Length), ("inflow", Dimension::Speed), ("conductance", Dimension::Rate)];

pub fn read(json: &Reader) -> Condition {
    allow(json, FIELDS);
    let conductance = json.field("conductance").optional(|value| value.number(POSITIVE));
    match ["head", "inflow"].map(|key| json.field(key).optional(|value| value.number(ANY))) {
        [Some(head), None] => conductance
            .map_or(Condition::Head(head), |conductance| Condition::Leaky { head, conductance }),
        [None, Some(inflow)] => {
            if conductance.is_some() {
                json.field("conductance").complain(&"goes with a head, not with an inflow");
            }
            Condition::Inflow(inflow)
        }
        _ => {
            json.complain(&"needs either a head or an inflow");
            Condition::Head(0.0)
        }
    }
}

impl Stress for Named<'_, Condition> {
    fn check(&self, mesh: &Mesh) -> Result<()> {
        boundary_number(mesh, self.0, &format!("flow.boundary.{}", shown(self.0))).map(drop)
    }

    fn pollutant(&self) -> Option<(f64, Entry)> {
        None
    }

    fn footprint(&self, mesh: &Mesh, _: &Basis) -> Footprint {
        Footprint::on_boundary(mesh, self.0)
    }

    fn load(&self, footprint: &Footprint, loads: &mut Loads) {
        footprint.sides.iter().for_each(|&side| loads.conditions[side] = *self.1);
    }

    fn emitter<'a>(&'a self, _: Trial<'a>) -> Option<Emitter<'a>> {
        None
    }

    fn point(&self) -> Option<(Phrase, Point)> {
        None
    }

    fn idle_field(&self, _: &Mesh, _: &Loads, _: f64) -> Option<(String, Phrase)> {
        None
    }
}
