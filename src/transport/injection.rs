//! Polluted water that enters inside the domain, from a well or as recharge.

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
    pub fn rate(&self, [start, end]: [f64; 2]) -> f64 {
        let open = (end.min(self.window[1]) - start.max(self.window[0])).max(0.0);
        self.water * self.concentration * (open / (end - start))
    }
}
