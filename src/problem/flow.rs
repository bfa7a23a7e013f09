//! The `flow` field.

use super::stresses::exchange::{self, Exchange, Exchanges, MAX_EXCHANGES, MAX_NAMES};
use super::stresses::recharge::{self, Recharge};
use super::stresses::uniform_source::{self, UniformSource};
use super::stresses::well::{self, MAX_WELLS, Well};
use super::stresses::{Loads, Named, Numbered, Stress, side};
use super::{Aquifer, Domain, boundary_number};
use crate::error::{Error, Result};
use crate::flow::Condition;
use crate::input::{Reader, not_among};
use crate::mesh::{Mesh, Point};
use crate::transport::Basis;
use serde::Serialize;
use std::collections::BTreeMap;

#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct FlowSetup {
    /// A boundary that is not named is closed.
    pub boundary: BTreeMap<String, Condition>,
    /// The water added per unit area and time, everywhere; negative for a sink.
    pub source: f64,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub wells: Vec<Well>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub recharge: Vec<Recharge>,
    /// Rivers, lakes, drains and fixed heads inside the domain.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub exchanges: Vec<Exchange>,
    /// Without it the thickness is 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub aquifer: Option<Aquifer>,
    /// The relative residual at which the solver stops.
    pub tolerance: f64,
}

impl FlowSetup {
    pub(super) fn read(json: &Reader) -> Self {
        json.allow(&[
            "boundary",
            "source",
            "wells",
            "recharge",
            "exchanges",
            "aquifer",
            "tolerance",
        ]);
        let rain =
            [("top".into(), Condition::Inflow(1.0)), ("bottom".into(), Condition::Head(0.0))];
        Self {
            boundary: json.field("boundary").or(rain.into(), |map| map.map(side::read)),
            source: uniform_source::read(json),
            wells: json
                .field("wells")
                .or(Vec::new(), |wells| wells.list(0..=MAX_WELLS, well::read)),
            recharge: json
                .field("recharge")
                .or(Vec::new(), |all| all.list(0..=100, recharge::read)),
            exchanges: json
                .field("exchanges")
                .or(Vec::new(), |all| all.list(0..=MAX_EXCHANGES, exchange::read)),
            aquifer: json.field("aquifer").optional(Aquifer::read),
            tolerance: json.field("tolerance").or(1e-8, |tolerance| tolerance.number(1e-16..=0.1)),
        }
    }

    pub fn stresses(&self) -> Vec<Box<dyn Stress + '_>> {
        let mut all: Vec<Box<dyn Stress>> = Vec::new();
        all.extend(self.boundary.iter().map(|(name, side)| Box::new(Named(name, side)) as _));
        all.extend((self.source != 0.0).then(|| Box::new(UniformSource(self.source)) as _));
        all.extend((0..).zip(&self.wells).map(|(k, well)| Box::new(Numbered(k, well)) as _));
        all.extend((0..).zip(&self.recharge).map(|(k, area)| Box::new(Numbered(k, area)) as _));
        all.extend(self.exchanges_by_name().into_iter().map(|group| Box::new(group) as _));
        all
    }

    pub fn exchanges_by_name(&self) -> Vec<Exchanges<'_>> {
        Exchanges::by_name(&self.exchanges)
    }

    /// Whether it is more than a plane of unit thickness that is fed at given rates.
    pub fn has_an_aquifer(&self) -> bool {
        self.aquifer.is_some() || !self.exchanges.is_empty()
    }

    pub fn has_a_water_table(&self) -> bool {
        self.aquifer.as_ref().is_some_and(Aquifer::has_a_water_table)
    }

    /// Whether thicknesses or rates depend on the heads.
    pub fn is_nonlinear(&self) -> bool {
        self.has_a_water_table() || !self.exchanges.is_empty()
    }

    /// Those of the sides and of the exchanges.
    pub fn given_heads(&self) -> impl Iterator<Item = f64> {
        let inside = self.exchanges.iter().flat_map(|entry| entry.heights(&entry.head));
        self.boundary.values().filter_map(Condition::head).chain(inside)
    }

    /// The number of the boundary called `name`, or counting on, that of the exchange. The error
    /// blames `field`.
    pub fn outlet_number(&self, mesh: &Mesh, name: &str, field: &str) -> Result<usize> {
        if self.exchanges.is_empty() {
            return boundary_number(mesh, name, field);
        }
        let mut known = Vec::from_iter(mesh.boundary_names.iter().map(String::as_str));
        known.extend(self.exchanges_by_name().iter().map(|group| group.name));
        known.iter().position(|other| *other == name).ok_or_else(|| {
            let name = not_among(name, &known);
            Error::in_field(field, format!("there is no boundary or exchange {name}"))
        })
    }

    /// Whether the discharge of the outlet called `name` follows from a head.
    pub fn has_a_head_at(&self, name: &str) -> bool {
        self.boundary.get(name).is_some_and(|side| side.head().is_some())
            || self.exchanges.iter().any(|entry| entry.name == name)
    }

    /// The number of a well without a radius that works just there, where the head is infinite.
    pub fn point_well_at(&self, at: Point) -> Option<usize> {
        self.wells.iter().position(|well| well.has_a_cone() && well.distance_to(at) == 0.0)
    }

    /// Of the stated values, on a mesh for which nothing is planned.
    pub fn loads(&self, mesh: &Mesh) -> Loads {
        let (mut loads, basis) = (Loads::none(mesh), Basis::new(0));
        for stress in self.stresses() {
            stress.load(&stress.footprint(mesh, &basis), &mut loads);
        }
        loads
    }

    pub(super) fn check(&self, domain: &Domain, mesh: &Mesh) -> Result<()> {
        self.aquifer.iter().try_for_each(|aquifer| aquifer.check(domain, mesh))?;
        for (k, pattern) in self.recharge.iter().map(|area| &area.pattern).enumerate() {
            let field = format!("flow.recharge[{k}].pattern");
            pattern.iter().try_for_each(|pattern| pattern.check(domain, mesh, &field))?;
        }
        if self.exchanges_by_name().len() > MAX_NAMES {
            let why = format!("may have at most {MAX_NAMES} different names");
            return Err(Error::in_field("flow.exchanges", why));
        }
        self.stresses().iter().try_for_each(|stress| stress.check(mesh))?;
        let Loads { conditions, supplies, .. } = self.loads(mesh);
        let sides = mesh.boundary.iter().zip(conditions).filter(|(_, c)| c.head().is_some());
        let inside = supplies.iter().filter(|of| !of.laws.is_empty()).flat_map(|of| &of.cells);
        let anchored = Vec::from_iter(sides.map(|of| of.0.cell).chain(inside.map(|of| of.0)));
        let why = match mesh.cell_cut_off_from(anchored.iter().copied()) {
            None => return Ok(()),
            Some(_) if anchored.is_empty() => {
                "no boundary has a head, so the flow is not determined".into()
            }
            Some(cell) => {
                let [x, y] = mesh.triangle(cell).centroid().map(|x| x as f32);
                format!(
                    "the part of the mesh with triangle {cell} touches no boundary with a head; \
                     it is at ({x}, {y})"
                )
            }
        };
        Err(Error::in_field("flow.boundary", why))
    }
}
