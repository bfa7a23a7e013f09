//! The native part of `npm run bench`, printed as JSON.
//!
//! - `cargo bench --bench profile -- LEVEL COUNT`: the mean seconds of each stage of a `rain`
//!   sample by the textbook method.
//! - `cargo bench --bench profile -- pair LEVEL`: the peak memory of one worker on a correction.
//! - `cargo bench --bench profile -- kernels`: the hot loops beside the processor's limits.
//! - `cargo bench --bench profile -- contest SCENARIO LEVEL COUNT`: other preconditioners on its
//!   soils.

use fearless_simd::{Level, dispatch, f64x4, prelude::*};
use seepage::Scenario;
use seepage::internal::{Profiler, now, preconditioner_contest, smoother_seconds};
use serde_json::{Value, json};
use std::error::Error;
use std::hint::black_box;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> =
        std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    let figures = match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["pair", level] => pair_memory(level.parse()?)?,
        ["contest", scenario, level, count] => {
            preconditioner_contest(&Scenario::from_json(scenario)?, level.parse()?, count.parse()?)?
        }
        [level, count] => stages(level.parse()?, count.parse()?)?,
        _ => kernels()?,
    };
    println!("{figures}");
    Ok(())
}

fn stages(level: u32, count: u64) -> Result<Value, Box<dyn Error>> {
    let mut profiler = Profiler::new(&Scenario::from_json(r#"{"version": 1}"#)?, level)?;
    profiler.measure(count.div_ceil(4), now)?;
    Ok(serde_json::to_value(profiler.measure(count, now)?)?)
}

/// The whole process's peak, which is known on Linux only.
fn pair_memory(level: u32) -> Result<Value, Box<dyn Error>> {
    let scenario =
        json!({"version": 1, "estimator": {"coarsest_level": level - 1, "samples": [1, 4]}});
    seepage::Run::new(&Scenario::from_json(&scenario.to_string())?)?.threads(1)?.finish()?;
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak = status.lines().find_map(|line| {
        line.strip_prefix("VmHWM:")?.trim().strip_suffix(" kB")?.parse::<u64>().ok()
    });
    Ok(json!(peak.map(|kibibytes| 1024 * kibibytes)))
}

fn best_of_five(mut seconds: impl FnMut() -> f64) -> f64 {
    (0..5).map(|_| seconds()).fold(f64::INFINITY, f64::min)
}

fn kernels() -> Result<Value, Box<dyn Error>> {
    // Pollutant is everywhere at all times, so that no step is skipped.
    let transport = json!({
        "initial": {"x": [0, 1], "y": [0, 1]},
        "boundary": {"top": {"concentration": 1}},
        "steps": 8
    });
    let mut flooded = Profiler::new(
        &Scenario::from_json(&json!({"version": 1, "transport": transport}).to_string())?,
        5,
    )?;
    let cell_steps = 2048.0 * 256.0;
    let transport_seconds = || flooded.measure(50, now).map_or(f64::NAN, |stages| stages.transport);
    Ok(json!({
        "flopsLimit": 1.0 / best_of_five(seconds_per_flop),
        "cacheLimit": 1.0 / best_of_five(|| seconds_per_byte(16 << 10)),
        // As much as the smoother touches on level 9.
        "memoryLimit": 1.0 / best_of_five(|| seconds_per_byte(10 << 20)),
        "cellStep": best_of_five(transport_seconds) / cell_steps,
        "smootherSmall": best_of_five(|| smoother_seconds(16, 50_000, now)),
        "smootherLarge": best_of_five(|| smoother_seconds(512, 50, now)),
    }))
}

/// Separate multiplications and additions on vectors of four, in enough chains to fill the pipes.
fn seconds_per_flop() -> f64 {
    let (rounds, start) = (5_000_000, now());
    dispatch!(Level::new(), simd => {
        let one = f64x4::splat(simd, black_box(1.0));
        let mut chains = black_box([f64x4::splat(simd, 1.0); 14]);
        for _ in 0..rounds {
            for chain in &mut chains {
                *chain = *chain * one + one;
            }
        }
        black_box(chains);
    });
    (now() - start) / (f64::from(rounds) * 14.0 * 8.0)
}

/// Reading an array of this size again and again, in vectors of four.
fn seconds_per_byte(bytes: usize) -> f64 {
    #[derive(Clone)]
    #[repr(align(64))]
    struct Aligned([[f64; 4]; 8]);
    let values = vec![Aligned([[1.0; 4]; 8]); bytes / 256];
    let (rounds, start) = ((1 << 30) / bytes, now());
    dispatch!(Level::new(), simd => {
        let mut sums = [f64x4::splat(simd, 0.0); 8];
        for _ in 0..rounds {
            for group in black_box(&values) {
                for (sum, part) in sums.iter_mut().zip(&group.0) {
                    *sum += f64x4::from_slice(simd, part);
                }
            }
        }
        black_box(sums);
    });
    (now() - start) / (rounds * bytes) as f64
}
