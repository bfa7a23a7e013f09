//! The `estimator` field. Plain Monte Carlo spells its one level and its one count as plain
//! numbers.

use crate::estimator::{MAX_SEED, Method, PROBABILITIES, Settings, Stop, Target};
use crate::input::{ANY, POSITIVE, Reader};
use serde::{Serializer, ser::SerializeMap};

const STOPS: [&str; 4] = ["rmse", "relative_rmse", "seconds", "samples"];

pub fn read(json: &Reader) -> Settings {
    let with = |levels: &[&'static str]| {
        [&STOPS[..], levels, &["max_level", "max_core_hours", "seed"]].concat()
    };
    let (multilevel, plain) =
        (with(&["target", "coarsest_level", "finest_level"]), with(&["level"]));
    let quasi = [&multilevel[..], &["directions"]].concat();
    let method =
        match json.kind("method", &[("mlmc", &multilevel), ("mlqmc", &quasi), ("mc", &plain)]).0 {
            "mc" => Method::Mc,
            "mlqmc" => Method::Mlqmc,
            _ => Method::Mlmc,
        };
    let level = |key| json.field(key).optional(|level| level.integer(0..=1000) as u32);
    let defaults = Settings::new(read_stop(json));
    Settings {
        method,
        target: read_target(&json.field("target")),
        coarsest_level: level(if method == Method::Mc { "level" } else { "coarsest_level" }),
        finest_level: level("finest_level"),
        max_level: level("max_level"),
        max_core_hours: json
            .field("max_core_hours")
            .or(defaults.max_core_hours, |hours| hours.number(POSITIVE)),
        directions: json.field("directions").or(0, |count| count.integer(0..=16) as u32),
        seed: json.field("seed").or(defaults.seed, |seed| seed.integer(0..=MAX_SEED)),
        ..defaults
    }
}

fn read_target(json: &Reader) -> Target {
    let kinds = [
        ("mean", &[][..]),
        ("quantile", &["probability"]),
        ("exceedance", &["threshold"]),
        ("shortfall", &["threshold"]),
        ("map", &[]),
    ];
    match json.kind("kind", &kinds).0 {
        "quantile" => {
            Target::Quantile { probability: json.field("probability").number(PROBABILITIES) }
        }
        "exceedance" => Target::Exceedance { threshold: json.field("threshold").number(ANY) },
        "shortfall" => Target::Shortfall { threshold: json.field("threshold").number(ANY) },
        "map" => Target::Map,
        _ => Target::Mean,
    }
}

fn read_stop(json: &Reader) -> Stop {
    let mut given = STOPS.into_iter().filter(|key| json.field(key).is_given());
    let Some(key) = given.next() else { return Stop::Rmse(0.005) };
    if let Some(second) = given.next() {
        json.field(second)
            .complain(&format_args!("cannot be combined with {key}; give one way to stop"));
    }
    let (value, count) = (json.field(key), |count: &Reader| count.integer(1..=1_000_000_000_000));
    match key {
        "rmse" => Stop::Rmse(value.number(POSITIVE)),
        "relative_rmse" => Stop::RelativeRmse(value.number(POSITIVE)),
        "seconds" => Stop::Seconds(value.number(POSITIVE)),
        _ if value.is_list() => Stop::Samples(value.list(1..=31, count)),
        _ => Stop::Samples(vec![count(&value)]),
    }
}

pub fn write<S: Serializer>(settings: &Settings, serializer: S) -> Result<S::Ok, S::Error> {
    let plain = settings.method == Method::Mc;
    let mut fields = serializer.serialize_map(None)?;
    fields.serialize_entry("method", &settings.method)?;
    match &settings.stop {
        Stop::Rmse(rmse) => fields.serialize_entry("rmse", rmse)?,
        Stop::RelativeRmse(share) => fields.serialize_entry("relative_rmse", share)?,
        Stop::Seconds(seconds) => fields.serialize_entry("seconds", seconds)?,
        Stop::Samples(counts) if plain => fields.serialize_entry("samples", &counts[0])?,
        Stop::Samples(counts) => fields.serialize_entry("samples", counts)?,
    }
    if settings.target != Target::Mean {
        fields.serialize_entry("target", &settings.target)?;
    }
    if settings.method == Method::Mlqmc && settings.directions > 0 {
        fields.serialize_entry("directions", &settings.directions)?;
    }
    let first = if plain { "level" } else { "coarsest_level" };
    for (key, level) in [
        (first, settings.coarsest_level),
        ("finest_level", settings.finest_level),
        ("max_level", settings.max_level),
    ] {
        level.map_or(Ok(()), |level| fields.serialize_entry(key, &level))?;
    }
    fields.serialize_entry("max_core_hours", &settings.max_core_hours)?;
    fields.serialize_entry("seed", &settings.seed)?;
    fields.end()
}
