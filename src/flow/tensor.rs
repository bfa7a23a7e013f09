//! Symmetric 2 × 2 tensors.

use crate::mesh::Point;
use serde::Serialize;

/// By rows.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Tensor(pub [[f64; 2]; 2]);

impl Tensor {
    pub const IDENTITY: Self = Self([[1.0, 0.0], [0.0, 1.0]]);

    pub fn is_diagonal(&self) -> bool {
        self.0[0][1] == 0.0
    }

    pub fn is_symmetric_positive_definite(&self) -> bool {
        let [[xx, xy], [yx, yy]] = self.0;
        xy == yx && xx > 0.0 && xx * yy > xy * xy
    }

    #[inline]
    pub fn times(&self, [x, y]: Point) -> Point {
        self.0.map(|row| row[0] * x + row[1] * y)
    }

    pub fn determinant(&self) -> f64 {
        let [[xx, xy], [_, yy]] = self.0;
        xx * yy - xy * xy
    }

    pub fn least_eigenvalue(&self) -> f64 {
        let [[xx, xy], [_, yy]] = self.0;
        self.determinant() / (0.5 * (xx + yy) + (0.25 * (xx - yy).powi(2) + xy * xy).sqrt())
    }

    pub fn divided(&self, divisor: f64) -> Self {
        Self(self.0.map(|row| row.map(|entry| entry / divisor)))
    }

    /// With its diagonal multiplied by these factors.
    pub fn stretched(&self, [along_x, along_y]: Point) -> Self {
        let [[xx, xy], [_, yy]] = self.0;
        let xy = xy * (along_x * along_y).sqrt();
        Self([[xx * along_x, xy], [xy, yy * along_y]])
    }

    pub fn inverse(&self) -> Self {
        let [[xx, xy], [_, yy]] = self.0;
        Self([[yy, -xy], [-xy, xx]]).divided(self.determinant())
    }
}
