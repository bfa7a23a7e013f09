//! Boreholes as measurements of the unit field, and those that the soil's own law makes incredible.

use crate::error::{Error, Result};
use crate::field::{Correlation, Measurement, Measurements};
use crate::mesh::{Bounds, Mesh, Point, difference};
use crate::model::inputs::trend::Trend;
use crate::phrase::{Phrase, phrase};
use crate::problem::{Lognormal, Problem};

/// In standard deviations. Of 200 honest holes, one lies further out once in 700 surveys.
const INCREDIBLE: f64 = 4.5;
/// The same for 4000 holes.
const INCREDIBLE_AMONG_MANY: f64 = 5.1;
/// Each is named in a warning of its own.
const MOST_NAMED: usize = 5;
/// A neighbour is to blame as well if it explains a quarter of a hole's variance.
const CLOSE_CORRELATION: f64 = 0.5;

pub fn measurements(soil: &Lognormal, trend: &Trend, mesh: &Mesh) -> Result<Vec<Measurement>> {
    let measure = |(k, &[x, y, permeability]): (usize, &[f64; 3])| match trend.at(mesh, [x, y]) {
        [_, 0.0] => Err(Error::in_field(
            &format!("permeability.boreholes[{k}]"),
            "lies in soil whose log_variance is 0",
        )),
        [mean, sigma] => Ok(Measurement {
            at: [x, y],
            value: (libm::log(permeability) - mean) / sigma,
            error_variance: (soil.measurement_error.unwrap_or(0.0) / sigma).powi(2)
                + soil.covariance.nugget.unwrap_or(0.0) / (sigma * sigma),
        }),
    };
    let near = soil.boreholes_near(mesh.bounds());
    near.into_iter().map(|k| measure((k, &soil.boreholes[k]))).collect()
}

/// Each hole's place, and its ln k less that of the trend. Only near ones have a trend.
pub fn detrended_boreholes(problem: &Problem, soil: &Lognormal) -> Result<Vec<(Point, f64)>> {
    let mesh = problem.domain.mesh()?;
    let trend = Trend::new(problem, &mesh)?;
    let numbers = match soil.trend {
        Some(_) => soil.boreholes_near(mesh.bounds()),
        None => (0..soil.boreholes.len()).collect(),
    };
    let detrended =
        |[x, y, k]: [f64; 3]| ([x, y], libm::log(k) - trend.at(&mesh, [x, y])[0] + soil.log_mean);
    Ok(numbers.into_iter().map(|number| detrended(soil.boreholes[number])).collect())
}

/// First the holes against each other, by cross-validation; then those that agree, against the
/// mean.
pub fn contradictions(
    soil: &Lognormal,
    domain: Bounds,
    measurements: &[Measurement],
    correlation: &Correlation,
) -> Vec<Phrase> {
    let numbers = soil.boreholes_near(domain);
    let holes: &[[f64; 3]] = &Vec::from_iter(numbers.iter().map(|&k| soil.boreholes[k]));
    let name = |k: usize| {
        let [x, y, value] = holes[k];
        phrase!(
            "borehole",
            "permeability.boreholes[{k}] ({value:.3e} at ({x}, {y}))",
            k = numbers[k],
            value,
            x,
            y
        )
    };
    let (mut kept, mut warnings): (Vec<usize>, _) = ((0..holes.len()).collect(), Vec::new());
    while warnings.len() < MOST_NAMED {
        let given = Measurements::new(correlation, kept.iter().map(|&k| measurements[k]).collect());
        let check = given.cross_validation(correlation);
        let limit = if given.are_many() { INCREDIBLE_AMONG_MANY } else { INCREDIBLE };
        let worst = check
            .scores
            .iter()
            .map(|score| score.abs())
            .enumerate()
            .max_by(|a, b| a.1.total_cmp(&b.1));
        let Some((position, score)) = worst.filter(|&(_, score)| score > limit) else {
            if check.mean_score.abs() > INCREDIBLE {
                warnings.push(against_the_mean(holes, check.mean));
            }
            break;
        };
        let hole = kept.remove(position);
        let closeness = |&other: &usize| {
            correlation.at_offset(difference(measurements[hole].at, measurements[other].at))
        };
        let nearest = kept.iter().copied().max_by(|a, b| closeness(a).total_cmp(&closeness(b)));
        warnings.push(match nearest.filter(|other| closeness(other) > CLOSE_CORRELATION) {
            Some(other) => phrase!(
                "holes-contradict",
                "{first} and {second} contradict each other: they differ by {score:.0} times what \
                 the covariance allows so close together, and the soil around them takes wild \
                 values. Give a measurement_error, or a rougher covariance.",
                first = name(hole.min(other)),
                second = name(hole.max(other)),
                score
            ),
            None => phrase!(
                "hole-stands-out",
                "{hole} lies {score:.0} standard deviations from what the other holes predict. \
                 Check it, or raise log_variance or measurement_error.",
                hole = name(hole),
                score
            ),
        });
    }
    warnings
}

fn against_the_mean(holes: &[[f64; 3]], deviations: f64) -> Phrase {
    let mean = holes.iter().map(|hole| libm::log(hole[2])).sum::<f64>() / holes.len() as f64;
    let side = if deviations > 0.0 { phrase!("above", "above") } else { phrase!("below", "below") };
    phrase!(
        "holes-against-mean",
        "permeability.boreholes contradict the soil's mean: they lie {score:.1} standard \
         deviations {side} it, so the soil is as measured only close to them. Their own mean of ln \
         κ is {mean:.3}. Check log_mean and the units.",
        score = deviations.abs(),
        side,
        mean
    )
}

#[cfg(test)]
mod tests {
    use crate::model::tests::model;
    use serde_json::{Value, json};

    fn site(soil: Value) -> crate::model::SeepageModel {
        model(
            json!({"permeability": soil, "quantity": {"kind": "discharge", "boundary": "bottom"}}),
        )
    }

    #[test]
    fn holes_that_contradict_the_mean_or_the_others_are_named() {
        let holes = |k: [f64; 4]| {
            json!([[0.2, 0.25, k[0]], [0.75, 0.2, k[1]], [0.5, 0.5, k[2]], [0.25, 0.8, k[3]]])
        };
        let warnings = |soil| site(soil).solve(3, 0).unwrap().warnings;
        let small = holes([1.2e-5, 0.8e-5, 2e-5, 0.5e-5]);
        assert_eq!(warnings(json!({"boreholes": small, "log_mean": -11})), [""; 0]);
        let [warning] = &warnings(json!({"boreholes": small}))[..] else { panic!() };
        assert!(warning.contains("below it") && warning.contains("-11.523"), "{warning}");
        let [warning] = &warnings(json!({"boreholes": holes([1.0, 2.0, 1e4, 0.5])}))[..] else {
            panic!()
        };
        assert!(
            warning.starts_with("permeability.boreholes[2] (1.000e4 at (0.5, 0.5)) lies"),
            "{warning}"
        );
    }

    /// Averaging the finer field would give the partner another mean than the level's own samples.
    #[test]
    fn with_many_holes_a_partner_is_the_coarser_levels_own_sample() {
        let hole =
            |k: u32| [(0.618 * f64::from(k)).fract(), f64::from(k) / 300.0, f64::from(1 + k % 7)];
        let holes = Vec::from_iter((0..300).map(hole));
        let soil = json!({"log_mean": 1.2, "measurement_error": 0.3, "boreholes": holes});
        let head = json!({"permeability": soil, "quantity": {"kind": "head", "at": [0.4, 0.9]}});
        let function =
            crate::views::Function::new(&crate::Scenario::from_value(&head).unwrap()).unwrap();
        let at_the_mean = |level: u32, coarse: bool| {
            function.evaluate(level, coarse, &vec![0.0; function.input_size(level)]).unwrap()[0]
        };
        crate::testing::assert_close(at_the_mean(5, true), at_the_mean(4, false), 1e-12);
    }

    #[test]
    fn close_holes_that_break_the_solve_are_named_with_the_remedy() {
        let mut soil = json!({
            "log_mean": 2.3,
            "covariance": {"power": 2},
            "boreholes": [[0.5, 0.5, 5], [0.2, 0.8, 10], [0.502, 0.5, 20]]
        });
        let error = site(soil.clone()).solve(5, 0).unwrap_err();
        let named = ["boreholes[0]", "boreholes[2]", "measurement_error"];
        assert!(
            error.is_bad_input() && named.iter().all(|word| error.to_string().contains(word)),
            "{error}"
        );
        soil["measurement_error"] = 0.5.into();
        assert_eq!(site(soil).solve(5, 0).unwrap().warnings, [""; 0]);
    }
}
