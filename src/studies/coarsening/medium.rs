//! The media of the two studies: lognormal fields (section 2.4.3) and periodic media (section 6.5).

use super::Squares;
use crate::error::{Error, Result};
use crate::estimator::Draw;
use crate::field::{CovarianceModel, Kraichnan};
use crate::input::Reader;
use crate::mesh::{Bounds, Grid};
use crate::phrase::{Phrase, phrase};
use crate::studies::{Setting, choice, seed, summarise};
use serde::Serialize;
use std::f64::consts::SQRT_2;
use std::ops::RangeInclusive;

pub const MEDIUM_SETTINGS: &[Setting] = &[
    ("medium", "lognormal, laminate, laminate-across, inclusion or chessboard"),
    ("variance", "The variance of ln K in a lognormal soil"),
    ("length", "Its correlation length l, in exp(−r²/2l²)"),
    ("modes", "The number of Kraichnan's modes in it"),
    ("contrast", "A periodic medium's second permeability; the first is 1"),
    ("level", "The grid has 2^level squares along each side; inclusions need level 6"),
    ("samples", "The number of lognormal realisations"),
    ("seed", "A whole number that fixes the realisations"),
];

/// The width of a layer, of a chessboard's square, and of the cell around an inclusion.
const PERIODS_ACROSS: usize = 16;

#[derive(Clone, Copy, PartialEq)]
enum Pattern {
    Lognormal,
    /// Layers along the flow, and across it.
    Laminate,
    LaminateAcross,
    /// A square of half the cell's width in each cell.
    Inclusion,
    Chessboard,
}

const PATTERNS: [(&str, Pattern); 5] = [
    ("lognormal", Pattern::Lognormal),
    ("laminate", Pattern::Laminate),
    ("laminate-across", Pattern::LaminateAcross),
    ("inclusion", Pattern::Inclusion),
    ("chessboard", Pattern::Chessboard),
];

#[derive(Serialize)]
pub struct Medium {
    medium: &'static str,
    #[serde(skip)]
    pattern: Pattern,
    variance: f64,
    length: f64,
    modes: u64,
    contrast: f64,
    pub level: u32,
    samples: u64,
    seed: u64,
}

impl Medium {
    pub fn read(json: &Reader, usual_level: u64, levels: RangeInclusive<u64>) -> Self {
        let (medium, pattern) = choice(&json.field("medium"), &PATTERNS);
        let samples = json.field("samples").or(10, |samples| samples.integer(1..=1000));
        Self {
            medium,
            pattern,
            variance: json.field("variance").or(1.0, |variance| variance.number(0.0..=25.0)),
            length: json.field("length").or(1.0 / 16.0, |length| length.number(0.001..=1.0)),
            modes: json.field("modes").or(10_000, |modes| modes.integer(10..=100_000)),
            contrast: json.field("contrast").or(100.0, |contrast| contrast.number(1e-6..=1e6)),
            level: json.field("level").or(usual_level, |level| level.integer(levels)) as u32,
            samples: if pattern == Pattern::Lognormal { samples } else { 1 },
            seed: seed(json),
        }
    }

    pub fn check(&self) -> Result<()> {
        if self.pattern == Pattern::Inclusion && self.side() < 4 * PERIODS_ACROSS {
            return Err(Error::in_field("level", "must be at least 6 to show the inclusions"));
        }
        Ok(())
    }

    pub fn warnings(&self) -> Vec<Phrase> {
        let is_unresolved =
            self.pattern == Pattern::Lognormal && self.length * (self.side() as f64) < 1.0;
        let doubt = phrase!(
            "soil-unresolved",
            "The correlation length is shorter than a square, so the grid does not resolve the \
             soil."
        );
        Vec::from_iter(is_unresolved.then_some(doubt))
    }

    pub fn side(&self) -> usize {
        1 << self.level
    }

    /// The variance and correlation length, if the soil is random.
    pub fn statistics(&self) -> Option<[f64; 2]> {
        (self.pattern == Pattern::Lognormal).then_some([self.variance, self.length])
    }

    /// Each realisation with each of so many entrants, one realisation after another.
    pub fn tasks(&self, entrants: usize) -> Vec<(u64, usize)> {
        (0..self.samples).flat_map(|sample| (0..entrants).map(move |k| (sample, k))).collect()
    }

    pub fn soil(&self, sample: u64) -> Squares {
        let (side, period) = (self.side(), self.side() / PERIODS_ACROSS);
        let odd = |k: usize| k / period % 2 == 1;
        let inner = |k: usize| matches!(4 * (k % period) / period, 1 | 2);
        let two_valued = |is_second: &dyn Fn(usize, usize) -> bool| {
            Squares::scalar(side, |i, j| if is_second(i, j) { self.contrast } else { 1.0 })
        };
        match self.pattern {
            Pattern::Lognormal => self.lognormal(sample),
            Pattern::Laminate => two_valued(&|_, j| odd(j)),
            Pattern::LaminateAcross => two_valued(&|i, _| odd(i)),
            Pattern::Inclusion => two_valued(&|i, j| inner(i) && inner(j)),
            Pattern::Chessboard => two_valued(&|i, j| odd(i) != odd(j)),
        }
    }

    /// Values at the squares' centres, corrected to the exact mean and variance (remarks 2.9,
    /// 2.10).
    fn lognormal(&self, sample: u64) -> Squares {
        let side = self.side();
        let generator = Kraichnan {
            covariance: CovarianceModel::PoweredExponential {
                length: [SQRT_2 * self.length; 2],
                power: 2.0,
            }
            .into(),
            grid: Grid { bounds: Bounds { min: [0.0; 2], max: [1.0; 2] }, shape: [side; 2] },
            modes: self.modes as usize,
            averaged: false,
        };
        // The level is left out of the draw, so that every level shows the same realisation.
        let (mut draw, mut field) =
            (Draw::new(self.seed, 0, sample, false), vec![0.0; side * side]);
        generator.sample(|normals| draw.fill(normals), &mut Vec::new(), &mut field);
        let found = summarise(field.iter().copied());
        let scale = (self.variance / found.variance).sqrt();
        field.iter_mut().for_each(|value| *value = libm::exp(scale * (*value - found.mean)));
        Squares::scalar(side, |i, j| field[j * side + i])
    }
}
