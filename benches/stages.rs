//! Criterion benchmarks of each stage of a `rain` sample: `cargo bench`.

use criterion::{BenchmarkId, Criterion, Throughput};
use seepage::Scenario;
use seepage::internal::Profiler;
use std::time::{Duration, Instant};

/// Times one stage over changing samples, with the stages before it untimed.
fn time_stage(profiler: &mut Profiler, stage: usize, samples: u64) -> Duration {
    let mut total = Duration::ZERO;
    for index in 0..samples {
        for step in 0..=stage {
            let start = Instant::now();
            match step {
                0 => profiler.field(index).unwrap(),
                1 => drop(profiler.flow().expect("rain solves")),
                _ => drop(profiler.transport().expect("rain solves")),
            }
            if step == stage {
                total += start.elapsed();
            }
        }
    }
    total
}

fn main() {
    let mut criterion = Criterion::default()
        .sample_size(10)
        .measurement_time(Duration::from_secs(2))
        .configure_from_args();
    let rain = Scenario::preset("rain").expect("rain is a preset");
    for (stage, name) in ["field", "flow", "transport"].into_iter().enumerate() {
        let mut group = criterion.benchmark_group(name);
        for level in [4, 6, 8] {
            let mut profiler = Profiler::new(&rain, level).expect("the level fits");
            group.throughput(Throughput::Elements(2 << (2 * level)));
            group.bench_function(BenchmarkId::new("level", level), |bencher| {
                bencher.iter_custom(|samples| time_stage(&mut profiler, stage, samples));
            });
        }
    }
    criterion.final_summary();
}
