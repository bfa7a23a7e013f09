//! Takes the noise out of one level's curve or map, by an empirical Wiener filter on each scale.
//!
//! Ever wider blurs split the field into bands (the à trous transform). Where a band has the local
//! power P and its noise the power N, it is kept with the weight 1 − N/P. So what stands clear of
//! the noise stays as sharp as it is, and with more samples the filter tends to do nothing.
//!
//! The field is filtered as a share of the levels below it, so that nothing spreads into ground
//! where they find nothing. Its total stays as the samples gave it.

use crate::estimator::samples::GROUPS;

/// These two are fitted, so that true errors are 0.7 to 1.2 times the stated ones from 400 to 6000
/// samples. A weight rises with the noise that it lets through, which so counts for more. And a
/// part of the power that seems lost was noise after all.
const WEIGHT_RESPONSE: f64 = 0.5;
const LOST_SHARE: f64 = 0.5;
/// Powers are averaged over a window so many scales wider than their band.
const WINDOW_SCALES: u32 = 1;
/// The share of its peak below which the guide counts as flat.
const LEAST_SIZE: f64 = 1e-3;

/// An entry's estimate, and then each group's part in its error.
pub type Noisy = [f64; 1 + GROUPS];

/// An estimate with the square of its error.
#[derive(Clone, Copy, Default)]
pub struct Uncertain {
    pub value: f64,
    pub squared_error: f64,
}

/// `below` is the sum of the levels below; the coarsest has none, and is its own guide. The error
/// is that of sampling, and of the signal that was taken away with the noise.
pub fn shrink(field: &[Noisy], below: Option<&[f64]>, shape: [usize; 2]) -> Vec<Uncertain> {
    let guide = guide(field, below, shape);
    // The noise of a quotient and of a product, to first order.
    let share = |(entry, size): (&Noisy, &Noisy)| {
        let value = entry[0] / size[0];
        std::array::from_fn(|k| if k == 0 { value } else { (entry[k] - value * size[k]) / size[0] })
    };
    let (mut kept, lost) = filter(field.iter().zip(&guide).map(share).collect(), shape);
    let (mut missing, mut total) = ([0.0; 1 + GROUPS], 0.0);
    for ((kept, size), raw) in kept.iter_mut().zip(&guide).zip(field) {
        (1..=GROUPS).for_each(|k| kept[k] = kept[k] * size[0] + kept[0] * size[k]);
        kept[0] *= size[0];
        (0..=GROUPS).for_each(|k| missing[k] += raw[k] - kept[k]);
        total += size[0];
    }
    // Rare, large samples look like noise, but their part in the total is real.
    for (kept, size) in kept.iter_mut().zip(&guide) {
        (0..=GROUPS).for_each(|k| kept[k] += missing[k] * (size[0] / total));
    }

    // Eight groups give a rough error, and its neighbours steady it.
    let relative = |(kept, size): (&Noisy, &Noisy)| powers_of(&kept.map(|part| part / size[0]));
    let mut powers: Vec<[f64; 2]> = kept.iter().zip(&guide).map(relative).collect();
    blur(&mut powers, shape, 0);
    let entry = |k: usize| Uncertain {
        value: kept[k][0],
        squared_error: guide[k][0] * guide[k][0] * (powers[k][1] + lost[k]),
    };
    (0..field.len()).map(entry).collect()
}

/// The rough size of the whole sum, which is positive.
fn guide(field: &[Noisy], below: Option<&[f64]>, shape: [usize; 2]) -> Vec<Noisy> {
    let size = |k: usize| match below {
        Some(below) => std::array::from_fn(|part| if part == 0 { below[k].abs() } else { 0.0 }),
        None => field[k].map(|part| part * field[k][0].signum()),
    };
    let mut sizes: Vec<Noisy> = (0..field.len()).map(size).collect();
    // A guide of its own is blurred further, or it would keep much of the noise.
    (0..if below.is_some() { 1 } else { 2 }).for_each(|scale| blur(&mut sizes, shape, scale));
    let largest = sizes.iter().fold(0.0, |largest, size| size[0].max(largest));
    let least = if largest > 0.0 { LEAST_SIZE * largest } else { 1.0 };
    sizes.iter_mut().for_each(|size| size[0] += least);
    sizes
}

/// What is kept, and the power of the signal that is lost.
fn filter(mut rest: Vec<Noisy>, shape: [usize; 2]) -> (Vec<Noisy>, Vec<f64>) {
    let (mut kept, mut lost) = (vec![[0.0; 1 + GROUPS]; rest.len()], vec![0.0; rest.len()]);
    for scale in 0..shape[0].max(shape[1]).ilog2().saturating_sub(1) {
        let mut band = rest.clone();
        blur(&mut rest, shape, scale);
        for (band, rest) in band.as_flattened_mut().iter_mut().zip(rest.as_flattened()) {
            *band -= rest;
        }
        let mut powers: Vec<[f64; 2]> = band.iter().map(powers_of).collect();
        (0..=scale + WINDOW_SCALES).for_each(|scale| blur(&mut powers, shape, scale));
        for (entry, [power, noise]) in powers.into_iter().enumerate() {
            let weight = if power > noise { 1.0 - noise / power } else { continue };
            let of_noise = weight + WEIGHT_RESPONSE * (1.0 - weight);
            kept[entry][0] += weight * band[entry][0];
            (1..=GROUPS).for_each(|k| kept[entry][k] += of_noise * band[entry][k]);
            lost[entry] += LOST_SHARE * (1.0 - weight).powi(2) * (power - noise);
        }
    }
    for (sum, rest) in kept.as_flattened_mut().iter_mut().zip(rest.as_flattened()) {
        *sum += rest;
    }
    (kept, lost)
}

fn powers_of([value, noise @ ..]: &Noisy) -> [f64; 2] {
    [value * value, noise.iter().map(|part| part * part).sum()]
}

/// The weights ¼, ½, ¼ at distances of 2^scale along each axis, mirrored at the ends. It keeps the
/// sum.
fn blur<const N: usize>(field: &mut [[f64; N]], shape: [usize; 2], scale: u32) {
    for (length, stride) in [(shape[0], 1), (shape[1], shape[0])] {
        let (before, reach) = (field.to_vec(), (1 << scale) % (2 * length));
        for (k, entry) in field.iter_mut().enumerate() {
            let place = k / stride % length;
            let neighbour = |offset: usize| {
                let unfolded = (place + offset) % (2 * length);
                &before[k - place * stride + unfolded.min(2 * length - 1 - unfolded) * stride]
            };
            let (ahead, behind) = (neighbour(reach), neighbour(2 * length - reach));
            (0..N).for_each(|n| entry[n] = 0.5 * entry[n] + 0.25 * (ahead[n] + behind[n]));
        }
    }
}
