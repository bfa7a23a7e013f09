//! The typed input. A [`Scenario`] is only ever made by the reader, so it is always valid.

mod covariance;
mod domain;
mod estimator;
mod flow;
mod open;
mod outputs;
mod permeability;
mod presets;
mod quantity;
mod raster;
#[cfg(test)]
mod schema;
#[cfg(test)]
mod tests;
mod transport;

pub use domain::{Domain, MAX_TRIANGLES};
pub use flow::{FlowSetup, Well};
pub use outputs::Outputs;
pub use permeability::{Generator, Lognormal, MAX_BOREHOLES, Permeability, Soil, Stroke};
pub use presets::PRESETS;
pub use quantity::{Quantity, Site};
pub use raster::Raster;
pub use transport::{MAX_STEPS, TransportSetup};

use crate::error::{Error, Result};
use crate::estimator::{Method, NO_MAP, Settings, Stop, Target};
use crate::input::{Problems, Reader, Units, not_among, parse_json};
use open::Open;
use serde::Serialize;
use serde_json::Value;

pub const VERSION: u64 = 1;

/// A complete description of the soil, the flow, the pollutant and the estimate.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Scenario {
    version: u64,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub(crate) title: String,
    #[serde(skip_serializing_if = "Units::is_empty")]
    pub(crate) units: Units,
    pub(crate) domain: Domain,
    pub(crate) permeability: Permeability,
    pub(crate) flow: FlowSetup,
    pub(crate) transport: TransportSetup,
    pub(crate) quantity: Quantity,
    pub(crate) outputs: Outputs,
    #[serde(serialize_with = "estimator::write")]
    #[cfg_attr(test, schemars(with = "schema::Estimator"))]
    pub(crate) estimator: Settings,
    #[serde(skip)]
    pub(crate) open: Open,
}

impl Scenario {
    /// The JSON of the built-in scenario of this name.
    pub(crate) fn preset_json(name: &str) -> Result<Value> {
        match PRESETS.iter().find(|(known, _)| *known == name) {
            Some((_, json)) => parse_json(json),
            None => Err(Error::input(format!(
                "no preset is called {}",
                not_among(name, &Self::preset_names())
            ))),
        }
    }

    /// The names that [`Self::preset`] knows.
    pub fn preset_names() -> Vec<&'static str> {
        PRESETS.iter().map(|(name, _)| *name).collect()
    }

    /// The scenario with every field spelt out.
    pub fn to_json(&self) -> String {
        serde_json::to_string(self).expect("a scenario has only string keys")
    }

    pub(crate) fn to_value(&self) -> Value {
        serde_json::from_str(&self.to_json()).expect("a scenario is written as JSON")
    }

    /// How the estimate is made.
    pub fn settings(&self) -> &Settings {
        &self.estimator
    }

    /// The same problem, estimated another way.
    pub fn with_settings(mut self, settings: Settings) -> Result<Self> {
        settings.validate()?;
        self.open.method &= settings.method == self.estimator.method;
        self.estimator = settings;
        Ok(self)
    }

    /// The same estimate, ended by another rule. Levels that only went with fixed counts are freed.
    pub fn with_stop(self, stop: Stop) -> Result<Self> {
        let mut settings = Settings { stop, ..self.estimator.clone() };
        let was_counted = matches!(self.estimator.stop, Stop::Samples(_));
        if settings.method == Method::Mc
            && was_counted
            && matches!(settings.stop, Stop::Rmse(_) | Stop::RelativeRmse(_))
        {
            settings.coarsest_level = None;
        }
        self.with_settings(settings)
    }

    /// Steps that it leaves open are still 1.
    pub(crate) fn read(json: &Value) -> Result<Self> {
        let problems = Problems::default();
        let root = Reader::root(json, &problems);
        let version =
            root.field("version").or(VERSION, |version| version.integer(0..=u64::from(u32::MAX)));
        problems.check()?;
        if version != VERSION {
            return Err(Error::in_field(
                "version",
                format!("{version} is unknown; this Seepage reads version {VERSION}"),
            ));
        }
        root.allow(&[
            "$schema",
            "version",
            "title",
            "units",
            "domain",
            "permeability",
            "flow",
            "transport",
            "quantity",
            "outputs",
            "estimator",
        ]);
        let mut scenario = Self {
            version,
            title: root.field("title").or(String::new(), |title| title.text(200)),
            units: Units::read(&root.field("units")),
            domain: Domain::read(&root.field("domain")),
            permeability: Permeability::read(&root.field("permeability")),
            flow: FlowSetup::read(&root.field("flow")),
            transport: TransportSetup::read(&root.field("transport")),
            quantity: Quantity::read(&root.field("quantity")),
            outputs: Outputs::read(&root.field("outputs")),
            estimator: estimator::read(&root.field("estimator")),
            open: Open::in_json(json),
        };
        problems.check()?;
        scenario.choose_defaults();
        scenario.estimator.validate()?;
        if scenario.estimator.target == Target::Map && !scenario.outputs.has_a_map() {
            return Err(Error::in_field("estimator.target", NO_MAP));
        }
        scenario.check_against_domain()?;
        Ok(scenario)
    }

    /// The quantity that the tolerance applies to, then the further ones.
    pub(crate) fn quantities(&self) -> impl Iterator<Item = &Quantity> {
        std::iter::once(&self.quantity).chain(&self.outputs.quantities)
    }

    pub(crate) fn needs_transport(&self) -> bool {
        self.quantities().any(Quantity::needs_transport)
            || self.outputs.map.is_some()
            || self.outputs.exceedance_map.is_some()
    }

    pub(crate) fn needs_tracking(&self) -> bool {
        self.quantities().any(Quantity::needs_tracking) || self.outputs.capture_map.is_some()
    }

    /// Each place where a quantity observes the concentration, once.
    pub(crate) fn sites(&self) -> Vec<Site> {
        let mut sites = Vec::new();
        for site in self.quantities().filter_map(Quantity::site) {
            if !sites.contains(&site) {
                sites.push(site);
            }
        }
        sites
    }

    /// The concentration that each well and each recharge adds, if it adds any.
    pub(crate) fn injected_concentrations(&self) -> Vec<f64> {
        let wells = self.flow.wells.iter().map(|well| (well.rate, well.concentration));
        let all =
            wells.chain(self.flow.recharge.iter().map(|area| (area.rate, area.concentration)));
        all.filter_map(|(rate, given)| given.filter(|&given| rate > 0.0 && given != 0.0)).collect()
    }

    /// Only the implicit sweep has one, and it is sized for the mass of a plume that is conserved.
    pub(crate) fn has_cutoff(&self) -> bool {
        let setup = &self.transport;
        let is_swept = !(setup.limiter || setup.scheme.is_explicit() || setup.disperses());
        let is_observed = !self.sites().is_empty() || self.outputs.exceedance_map.is_some();
        setup.cutoff
            && is_swept
            && !is_observed
            && setup.decay == 0.0
            && self.injected_concentrations().is_empty()
    }

    fn check_against_domain(&self) -> Result<()> {
        let mesh = self.domain.mesh()?;
        self.flow.check(&mesh)?;
        self.permeability.check(&self.domain, &mesh)?;
        if self.needs_transport() {
            self.transport.check(&mesh)?;
        }
        for (k, quantity) in self.quantities().enumerate() {
            let path =
                k.checked_sub(1).map_or("quantity".into(), |k| format!("outputs.quantities[{k}]"));
            quantity.check(&path, &mesh, self)?;
        }
        let capture = self.outputs.capture_map;
        capture.map_or(Ok(()), |map| quantity::check_pumps(self, map.well, "outputs.capture_map"))
    }
}
