//! How the thickness and the exchanges depend on the head.

/// Dry ground keeps a film of this share of the typical thickness, so that it still has a head.
const FILM: f64 = 1e-6;
/// Ground with less than this share counts as dry, and what is pumped from it fades.
const SHALLOW: f64 = 1e-2;

/// The saturated thickness b is the head's height above the bottom, kept within two bounds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Layer {
    pub bottom: f64,
    pub least: f64,
    pub most: f64,
    /// The thickness below which it counts as dry.
    pub shallow: f64,
}

impl Layer {
    /// Its bottom plays no part.
    pub fn confined(thickness: f64) -> Self {
        Self { bottom: 0.0, least: thickness, most: thickness, shallow: 0.0 }
    }

    /// In an aquifer whose saturated thickness is `typical`.
    pub fn unconfined(bottom: f64, thickness: f64, typical: f64) -> Self {
        let scale = typical.min(thickness);
        Self { bottom, least: FILM * scale, most: thickness, shallow: SHALLOW * scale }
    }

    /// The scale of its water table's height; zero if it is confined.
    pub fn typical(&self) -> f64 {
        self.shallow * (1.0 / SHALLOW)
    }

    pub fn is_confined(&self) -> bool {
        self.shallow == 0.0
    }

    #[inline(always)]
    pub fn thickness(&self, head: f64) -> f64 {
        // These compile to single instructions, unlike `clamp`.
        let height = head - self.bottom;
        let height = if height < self.least { self.least } else { height };
        if height > self.most { self.most } else { height }
    }

    /// Φ, with Φ′ = b.
    #[inline(always)]
    pub fn potential(&self, head: f64) -> f64 {
        let thickness = self.thickness(head);
        thickness * (head - self.bottom - 0.5 * thickness)
    }

    /// The inverse, except that a water table goes no lower than the bottom.
    pub fn head(&self, potential: f64) -> f64 {
        let thickness = (2.0 * potential.max(0.0)).sqrt().clamp(self.least, self.most);
        let height = potential / thickness + 0.5 * thickness;
        self.bottom + if self.is_confined() { height } else { height.max(0.0) }
    }

    /// The derivative of that.
    pub fn slope_of_head(&self, potential: f64) -> f64 {
        let is_dry = !self.is_confined() && potential <= 0.0;
        if is_dry { 0.0 } else { self.thickness(self.head(potential)).recip() }
    }
}

/// The water that enters at an edge, given the head λ there.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Law {
    Given(f64),
    /// conductance·(head − max(λ, floor))
    Bed {
        conductance: f64,
        head: f64,
        floor: f64,
    },
    /// Whatever keeps λ at this head.
    Held(f64),
    /// The part of a `rate` that cannot be pumped. The rate is proportional to Φ below that of
    /// shallow ground, and below `cone`/k, at which the water in the well itself reaches the
    /// bottom.
    Shortfall {
        rate: f64,
        cone: f64,
    },
}

/// A law at one head.
#[derive(Default)]
pub struct Response {
    pub water: f64,
    /// −∂water/∂λ
    pub conductance: f64,
    /// ∂water/∂ln k
    pub by_log_k: f64,
}

impl Law {
    /// With its heights counted from a datum.
    pub fn above(self, datum: f64) -> Self {
        match self {
            Self::Bed { conductance, head, floor } => {
                Self::Bed { conductance, head: head - datum, floor: floor - datum }
            }
            Self::Held(head) => Self::Held(head - datum),
            Self::Given(_) | Self::Shortfall { .. } => self,
        }
    }

    pub fn head(&self) -> Option<f64> {
        match *self {
            Self::Bed { head, .. } | Self::Held(head) => Some(head),
            Self::Given(_) | Self::Shortfall { .. } => None,
        }
    }

    /// In a cell of this layer and permeability. A held edge's water follows from the balance.
    ///
    /// Until a fading rate `is_off`, it goes on through zero. It is then concave, and Newton's
    /// method cannot jump to and fro between all of it and none.
    #[inline]
    pub fn at(&self, lambda: f64, layer: &Layer, (k, is_off): (f64, bool)) -> Response {
        let only = |water| Response { water, ..Response::default() };
        match *self {
            Self::Given(water) => only(water),
            Self::Held(_) => only(0.0),
            Self::Bed { conductance, head, floor } if lambda < floor => {
                only(conductance * (head - floor))
            }
            Self::Bed { conductance, head, .. } => {
                Response { conductance, ..only(conductance * (head - lambda)) }
            }
            Self::Shortfall { rate, .. } if is_off && layer.potential(lambda) < 0.0 => only(rate),
            Self::Shortfall { rate, cone } => {
                let full = (cone / k).max(0.5 * layer.shallow.powi(2));
                match layer.potential(lambda) / full {
                    1.0.. => only(0.0),
                    share => Response {
                        water: rate * (1.0 - share),
                        conductance: rate * layer.thickness(lambda) / full,
                        by_log_k: if full == cone / k { -rate * share } else { 0.0 },
                    },
                }
            }
        }
    }
}
