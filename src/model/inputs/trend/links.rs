//! Walls and seams that are thinner than a cell.
//!
//! The links of the cells' [stars](crate::flow::Star) form a network, and the cells' sides form its
//! dual. A wall cuts an unbroken row of links, so the harmonic mean along each link keeps its
//! resistance. A seam cuts an unbroken row of sides, so the arithmetic mean along each side keeps
//! its conductance. Both hold at any angle and for any thickness.

/// Means along a line, of a factor f on the permeability.
#[derive(Clone, Copy)]
pub struct LineMeans {
    pub arithmetic: f64,
    pub harmonic: f64,
    /// The mean of max(f, 1), and of max(1/f, 1).
    seam_conductance: f64,
    wall_resistance: f64,
}

impl LineMeans {
    /// From each piece's share of the line, and its factor.
    pub fn of(pieces: impl IntoIterator<Item = (f64, f64)>) -> Self {
        let mut sums = [0.0; 4];
        for (share, f) in pieces {
            let terms = [f, 1.0 / f, f.max(1.0), 1.0 / f.min(1.0)];
            sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += share * term);
        }
        let [arithmetic, resistance, seam_conductance, wall_resistance] = sums;
        Self { arithmetic, harmonic: 1.0 / resistance, seam_conductance, wall_resistance }
    }
}

/// The factor on a link's conductance: seams through its side, in series with walls across it.
pub fn link_factor(side: LineMeans, link: LineMeans) -> f64 {
    // Rounding must not leave a negative resistance beside a seam's tiny one.
    let walls = if link.wall_resistance > 1.0 + 1e-12 { link.wall_resistance - 1.0 } else { 0.0 };
    1.0 / (1.0 / side.seam_conductance + walls)
}
