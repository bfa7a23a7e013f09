//! Polluted water that enters inside the domain, from a well or as recharge.

use super::inlet::open_share;

/// What one source adds to one cell. Like the water itself, it is spread evenly over the cell.
#[derive(Clone, Copy, Debug)]
pub struct Injection {
    pub cell: usize,
    /// Per unit time.
    pub water: f64,
    pub concentration: f64,
    pub window: [f64; 2],
}

impl Injection {
    /// The mean rate at which mass enters during an interval.
    #[inline]
    pub fn rate(&self, during: [f64; 2]) -> f64 {
        self.water * self.concentration * open_share(self.window, during)
    }
}
