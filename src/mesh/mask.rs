//! Which pixels of a grid belong to the domain.

use std::ops::Range;

#[derive(Clone, Debug, PartialEq)]
pub struct Mask {
    pub shape: [usize; 2],
    /// Row by row from the lower left.
    pub active: Vec<bool>,
}

impl Mask {
    pub fn from_fn(shape: [usize; 2], is_active: impl Fn([usize; 2]) -> bool) -> Self {
        let places = (0..shape[1]).flat_map(|j| (0..shape[0]).map(move |i| [i, j]));
        Self { shape, active: places.map(is_active).collect() }
    }

    /// False outside the grid too.
    #[inline]
    pub fn get(&self, [i, j]: [usize; 2]) -> bool {
        i < self.shape[0] && j < self.shape[1] && self.active[j * self.shape[0] + i]
    }

    pub fn count(&self) -> usize {
        self.active.iter().filter(|&&active| active).count()
    }

    pub fn refined(&self, times: u32) -> Self {
        Self::from_fn(self.shape.map(|n| n << times), |place| self.get(place.map(|k| k >> times)))
    }

    /// In each row, from the first active pixel to the last.
    pub fn row_extents(&self) -> Vec<Range<usize>> {
        let extent = |row: &[bool]| {
            let end = row.iter().rposition(|&active| active).map_or(0, |last| last + 1);
            row.iter().position(|&active| active).unwrap_or(0)..end
        };
        self.active.chunks(self.shape[0]).map(extent).collect()
    }

    /// The columns and the rows of the box around the active pixels.
    pub fn extent(&self) -> [Range<usize>; 2] {
        let rows = self.row_extents();
        let filled = || rows.iter().enumerate().filter(|(_, row)| !row.is_empty());
        let columns = filled().map(|(_, row)| row.clone());
        let hull = |a: Range<usize>, b: Range<usize>| a.start.min(b.start)..a.end.max(b.end);
        [columns.reduce(hull), filled().map(|(j, _)| j..j + 1).reduce(hull)]
            .map(Option::unwrap_or_default)
    }
}
