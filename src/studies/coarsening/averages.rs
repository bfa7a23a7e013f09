//! Rules that make one permeability of four (section 2.6).

use super::Squares;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Average {
    Arithmetic,
    Geometric,
    Harmonic,
    King,
    /// King's network for flow from bottom to top.
    KingAcross,
    MigdalKadanoff,
}

impl Average {
    /// King's and Migdal–Kadanoff's resistor networks are for flow from left to right.
    pub fn of(self, [lower_left, lower_right, upper_left, upper_right]: [f64; 4]) -> f64 {
        let all = [lower_left, lower_right, upper_left, upper_right];
        let (sum, left, right) =
            (all.iter().sum::<f64>(), lower_left + upper_left, lower_right + upper_right);
        match self {
            Self::Arithmetic => sum / 4.0,
            Self::Geometric => all.iter().product::<f64>().sqrt().sqrt(),
            Self::Harmonic => 4.0 / all.iter().map(|k| 1.0 / k).sum::<f64>(),
            // (2.94)
            Self::King => {
                let triples = lower_right * upper_right * left + lower_left * upper_left * right;
                let rows = (lower_left + lower_right) * (upper_left + upper_right);
                4.0 * left * right * triples / (3.0 * rows * left * right + triples * sum)
            }
            Self::KingAcross => Self::King.of([lower_left, upper_left, lower_right, upper_right]),
            // (2.95): each column's cells side by side, and the columns in series.
            Self::MigdalKadanoff => left * right / sum,
        }
    }

    /// Merges the squares of a scalar soil two by two.
    pub fn coarsen(self, soil: &Squares) -> Squares {
        Squares::scalar(soil.side / 2, |i, j| {
            self.of([0, 1, 2, 3].map(|k| soil.at(2 * i + k % 2, 2 * j + k / 2).0[0][0]))
        })
    }
}
