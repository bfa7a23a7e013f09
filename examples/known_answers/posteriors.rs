//! Measurements in a soil of one random K, whose posterior is an integral over one variable.

use crate::{Case, Dice, Family};
use serde_json::{Value, json};

pub const FAMILIES: [Family; 6] = [
    ("gauged-strip", gauged_strip),
    ("gauged-river", gauged_river),
    ("gauge-and-borehole", gauge_and_borehole),
    ("gauged-tail", gauged_tail),
    ("gauged-mean", gauged_mean),
    ("gauged-future", gauged_future),
];

/// A strip under recharge between two rivers, in metres and days.
struct Strip {
    size: [f64; 2],
    /// Of the left river, above the right one.
    head: f64,
    recharge: f64,
    log_mean: f64,
    deviation: f64,
    /// The hidden ln K.
    truth: f64,
    measurements: Vec<Value>,
    /// Each one's misfit in errors, as a function of ln K.
    misfits: Vec<Box<dyn Fn(f64) -> f64>>,
}

impl Strip {
    fn new(dice: &mut Dice) -> Self {
        let (length, log_mean, deviation) =
            (dice.scale(50.0, 5000.0), dice.between(-9.0, 5.0), dice.between(0.3, 1.5));
        let head = dice.scale(0.5, 20.0);
        Self {
            size: [length, length * dice.scale(0.5, 2.0)],
            head,
            // The median soil's mound is a share of the rivers' difference.
            recharge: dice.scale(0.1, 1.0) * 8.0 * head * log_mean.exp() / (length * length),
            log_mean,
            deviation,
            truth: log_mean + deviation * dice.between(-1.5, 1.5),
            measurements: Vec::new(),
            misfits: Vec::new(),
        }
    }

    fn head_at(&self, x: f64) -> impl Fn(f64) -> f64 + use<> {
        let (head, recharge, length) = (self.head, self.recharge, self.size[0]);
        move |log_k| head * (1.0 - x / length) + recharge * x * (length - x) / (2.0 * log_k.exp())
    }

    /// Into the right river.
    fn discharge(&self) -> impl Fn(f64) -> f64 + use<> {
        let (head, recharge, [length, width]) = (self.head, self.recharge, self.size);
        move |log_k| width * (log_k.exp() * head / length + 0.5 * recharge * length)
    }

    /// Adds a reading of `exact`, whose error is a share of its change for one unit of ln K.
    fn measure(&mut self, dice: &mut Dice, mut json: Value, exact: impl Fn(f64) -> f64 + 'static) {
        let change = (exact(self.truth + 0.5) - exact(self.truth - 0.5)).abs();
        let error = dice.scale(0.05, 1.0) * change;
        let value = exact(self.truth) + error * dice.between(-1.5, 1.5);
        (json["value"], json["error"]) = (value.into(), error.into());
        self.measurements.push(json);
        self.misfits.push(Box::new(move |log_k| (exact(log_k) - value) / error));
    }

    fn gauge(&mut self, dice: &mut Dice) {
        let at = self.size.map(|side| side * dice.between(0.15, 0.85));
        self.measure(dice, json!({"kind": "head", "at": at}), self.head_at(at[0]));
    }

    /// Values of ln K in rising order, each with its posterior probability.
    fn posterior(&self) -> Vec<(f64, f64)> {
        let node = |k: i32| {
            let z = f64::from(k) * 1e-4;
            let log_k = self.log_mean + self.deviation * z;
            let misfit: f64 = self.misfits.iter().map(|misfit| misfit(log_k).powi(2)).sum();
            (log_k, (-0.5 * (z * z + misfit)).exp())
        };
        let nodes = Vec::from_iter((-80_000..=80_000).map(node));
        let total: f64 = nodes.iter().map(|node| node.1).sum();
        nodes.into_iter().map(|(log_k, density)| (log_k, density / total)).collect()
    }

    /// To a share of the posterior's standard deviation.
    fn case(&self, quantity: Value, exact: impl Fn(f64) -> f64) -> Case {
        let posterior = self.posterior();
        let mean = |of: &dyn Fn(f64) -> f64| posterior.iter().map(|&(x, p)| p * of(x)).sum::<f64>();
        let expected = mean(&exact);
        let rmse = 0.05 * mean(&|log_k| (exact(log_k) - expected).powi(2)).sqrt();
        let scenario = json!({
            "domain": {"size": self.size},
            "permeability": {
                "log_mean": self.log_mean,
                "log_variance": self.deviation.powi(2),
                "covariance": {"length": [1e12, 1e12]}
            },
            "flow": {
                "boundary": {"left": {"head": self.head}, "right": {"head": 0}},
                "source": self.recharge,
            },
            "measurements": self.measurements,
            "quantity": quantity,
            "estimator": {"rmse": rmse}
        });
        (scenario, expected)
    }

    fn case_of_discharge(&self) -> Case {
        self.case(json!({"kind": "discharge", "boundary": "right"}), self.discharge())
    }
}

/// Heads on the mound tell K, and so the river's gain.
fn gauged_strip(dice: &mut Dice) -> Case {
    let mut strip = Strip::new(dice);
    (0..dice.one_of(&[1, 3, 12])).for_each(|_| strip.gauge(dice));
    strip.case_of_discharge()
}

/// The river's gain tells the travel time. The flux q rises by the recharge f for each metre, so
/// that time is φ·ln(q_end/q_start)/f.
fn gauged_river(dice: &mut Dice) -> Case {
    let mut strip = Strip::new(dice);
    strip.measure(dice, json!({"kind": "discharge", "boundary": "right"}), strip.discharge());
    let (from, discharge) =
        (strip.size.map(|side| side * dice.between(0.55, 0.8)), strip.discharge());
    let time = |log_k: f64| {
        let end = discharge(log_k) / strip.size[1];
        (end / (end - strip.recharge * (strip.size[0] - from[0]))).ln() / strip.recharge
    };
    strip.case(json!({"kind": "travel-time", "from": from}), time)
}

/// An inexact borehole and a gauge both have their say.
fn gauge_and_borehole(dice: &mut Dice) -> Case {
    let mut strip = Strip::new(dice);
    strip.gauge(dice);
    let error = dice.scale(0.1, 1.0);
    let value = strip.truth + error * dice.between(-1.5, 1.5);
    strip.misfits.push(Box::new(move |log_k| (log_k - value) / error));
    let (mut scenario, exact) = strip.case_of_discharge();
    scenario["permeability"]["boreholes"] =
        json!([[0.3 * strip.size[0], 0.6 * strip.size[1], value.exp()]]);
    scenario["permeability"]["measurement_error"] = error.into();
    (scenario, exact)
}

/// The chance of a discharge that the posterior makes rare.
fn gauged_tail(dice: &mut Dice) -> Case {
    let mut strip = Strip::new(dice);
    strip.gauge(dice);
    let (wanted, mut tail) = (dice.scale(1e-4, 0.05), 0.0);
    let mut from_above = strip.posterior().into_iter().rev();
    let reaches = |&(_, probability): &(f64, f64)| {
        tail += probability;
        tail >= wanted
    };
    let threshold = strip.discharge()(from_above.find(reaches).map_or(0.0, |node| node.0));
    let (mut scenario, _) = strip.case_of_discharge();
    let target = json!({"kind": "exceedance", "threshold": threshold});
    scenario["estimator"] = json!({"relative_rmse": 0.2, "target": target});
    (scenario, tail)
}

/// The same prior of ln K, with a part of its variance, or all, as that of an uncertain mean.
fn gauged_mean(dice: &mut Dice) -> Case {
    let mut strip = Strip::new(dice);
    (0..dice.one_of(&[1, 3])).for_each(|_| strip.gauge(dice));
    let ((mut json, exact), share) = (strip.case_of_discharge(), dice.one_of(&[0.3, 0.7, 1.0_f64]));
    json["permeability"]["log_variance"] = ((1.0 - share) * strip.deviation.powi(2)).into();
    let law = [strip.log_mean, share.sqrt() * strip.deviation];
    json["uncertain"] = json!([{"input": "permeability.log_mean", "normal": law}]);
    (json, exact)
}

/// How far more recharge raises the head, in the soil that today's heads have conditioned.
fn gauged_future(dice: &mut Dice) -> Case {
    let mut strip = Strip::new(dice);
    (0..dice.one_of(&[1, 3])).for_each(|_| strip.gauge(dice));
    let (more, at) = (dice.scale(0.02, 1.0) * strip.recharge, strip.size.map(|side| 0.4 * side));
    let rise = |log_k: f64| more * at[0] * (strip.size[0] - at[0]) / (2.0 * log_k.exp());
    let (mut json, exact) = strip.case(json!({"kind": "head", "at": at}), rise);
    json["baseline"] = json.clone();
    json["flow"]["source"] = (strip.recharge + more).into();
    (json, exact)
}
