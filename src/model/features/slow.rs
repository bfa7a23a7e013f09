//! What makes corrections shrink slowly, for the warning that they do.

use crate::flow::Condition;
use crate::mesh::Point;
use crate::model::SeepageModel;
use crate::model::trend::Pixels;
use std::f64::consts::PI;

/// A corner is named if it converges more slowly than this α.
const SLOW_RATE: f64 = 0.75;
/// The ripples of a second-order scheme at a jump narrow like h^⅔.
const RIPPLE_RATE: f64 = 2.0 / 3.0;

impl SeepageModel {
    /// The least α that theory expects of the soil and of the pollutant's front, up to a level.
    pub fn fastest_rate(&self, level: u32) -> f64 {
        let has_ripples = self.scenario.quantity.needs_transport()
            && Some(level) < self.survey().ripple_free_level;
        self.rate_of_field().min(if has_ripples { RIPPLE_RATE } else { f64::INFINITY })
    }

    /// The variance that averaging over a pixel loses falls like hᵖ, for a covariance 1 − rᵖ. Below
    /// p = 1 that is slower than the mesh's own errors.
    fn rate_of_field(&self) -> f64 {
        let roughness = self.soil.random.as_ref().map(|random| random.covariance.roughness());
        roughness.filter(|&power| power < 1.0).unwrap_or(f64::INFINITY)
    }

    pub fn cause_of_slow_convergence(&self) -> String {
        let (permeability, rate) = (&self.scenario.permeability, self.rate_of_field());
        let corner = self.soil.trend.pixels.as_ref().and_then(worst_corner);
        if let Some([x, y]) = self.meeting_of_heads() {
            format!(
                "The likely cause is a singular corner at ({x}, {y}), where two different heads meet and pass an infinite flow. Leave a closed stretch between them."
            )
        } else if let Some(([x, y], rate)) = corner.filter(|&(_, own)| own < SLOW_RATE.min(rate)) {
            format!(
                "The likely cause is a singular corner at ({x}, {y}), where permeable pixels touch only diagonally and α is {rate:.2}. Join or part them by a pixel."
            )
        } else if rate < SLOW_RATE {
            format!(
                "The likely cause is the rough covariance, for which α is {rate:.2}. Use a larger power or smoothness."
            )
        } else if self.scenario.quantity.needs_transport() {
            "The likely cause is a sharp front with its ripples. Raise transport.steps or transport.degree.".into()
        } else if permeability.may_be_rough() || permeability.has_regions() {
            "The likely cause is a singular corner, where soils of high contrast meet in a point."
                .into()
        } else {
            "The likely cause is a singular corner of the boundary, or soil that is still too fine for the mesh.".into()
        }
    }

    fn meeting_of_heads(&self) -> Option<Point> {
        let (mesh, mut heads) = (&self.coarsest_mesh, std::collections::BTreeMap::new());
        for (side, condition) in mesh.boundary.iter().zip(self.scenario.flow.conditions(mesh)) {
            let Condition::Head(head) = condition else { continue };
            for vertex in [1, 2].map(|k| mesh.cells[side.cell][(side.side + k) % 3]) {
                if *heads.entry(vertex).or_insert(head) != head {
                    return Some(mesh.vertices[vertex as usize]);
                }
            }
        }
        None
    }
}

/// Where four pixels are most like a chessboard. Kellogg's solution there goes like r^λ, with
/// λ = (4/π)·arctan √(low/high), and the discharge converges with α = 2λ.
fn worst_corner(pixels: &Pixels) -> Option<(Point, f64)> {
    let [nx, ny] = pixels.grid.shape;
    let contrast = |[i, j]: [usize; 2]| {
        let [a, b, c, d] =
            [[i - 1, j - 1], [i, j], [i - 1, j], [i, j - 1]].map(|place| pixels.get(place));
        (a.min(b) / c.max(d)).max(c.min(d) / a.max(b))
    };
    let corners = (1..ny).flat_map(|j| (1..nx).map(move |i| [i, j]));
    let worst = corners.max_by(|&a, &b| contrast(a).total_cmp(&contrast(b)))?;
    Some((
        pixels.grid.at(worst.map(|k| k as f64)),
        8.0 / PI * libm::atan(contrast(worst).sqrt().recip()),
    ))
}
