//! A smooth cut-off of the covariance, at lags that are longer than any within the domain.
//!
//! On a periodic grid the covariance has a kink where it wraps around. The kink's spectrum falls
//! more slowly than that of a smooth field, and so makes eigenvalues negative. The cut-off takes
//! the covariance to zero before that place, and changes no lag that the field shows.

#[derive(Clone, Copy)]
pub struct CutOff {
    /// In pixels, along each axis: the lags from which it falls, and at which it is zero.
    start: [f64; 2],
    end: [f64; 2],
}

impl CutOff {
    /// `None` if a periodic grid of this `size` has no room for one beside the `window`.
    pub fn new(window: [usize; 2], size: [usize; 2]) -> Option<Self> {
        let has_room = |k: usize| size[k] >= 3 * window[k];
        let start = [0, 1].map(|k| if has_room(k) { window[k] as f64 } else { f64::INFINITY });
        (has_room(0) || has_room(1)).then(|| Self { start, end: size.map(|m| 0.5 * m as f64) })
    }

    /// Cuts off values that are given row by row, at these lags along x and along y.
    pub fn apply(&self, values: &mut [f64], lags: [&[f64]; 2]) {
        let [columns, rows] =
            [0, 1].map(|k| Vec::from_iter(lags[k].iter().map(|lag| self.factor(k, lag.abs()))));
        for (row, along_y) in values.chunks_exact_mut(columns.len()).zip(rows) {
            row.iter_mut().zip(&columns).for_each(|(value, along_x)| *value *= along_x * along_y);
        }
    }

    /// All of its derivatives vanish at both ends.
    fn factor(&self, axis: usize, lag: f64) -> f64 {
        if lag <= self.start[axis] {
            return 1.0;
        }
        let t = ((lag - self.start[axis]) / (self.end[axis] - self.start[axis])).min(1.0);
        1.0 / (1.0 + libm::exp(1.0 / (1.0 - t) - 1.0 / t))
    }
}
