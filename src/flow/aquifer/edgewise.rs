//! One edge's equation by itself, solved exactly.
//!
//! The water that leaves an edge, D(λ) = Σ aᵢᵢ·Φ(λ) less what its terms add, rises with its own
//! head. It holds all of the kinks: ground that falls dry, beds that lose contact, rates that fade.
//! A linearised step that crosses one is mended here.

use super::Law;
use super::equations::{Equations, conducted};

/// Newton's method at worst halves its distance each time.
const MOST_ROUNDS: usize = 80;
/// Of the change in D.
const TOLERANCE: f64 = 1e-4;
/// In one step a water table rises by at most so many times its own and the typical thickness.
const HIGHEST_RISE: f64 = 2.0;
/// Each goes down the heads and up again.
const SWEEPS: usize = 2;

impl Equations {
    /// Takes a step that is too long for the linearisation. An edge is `hard` if its step is more
    /// than its `reach`, or if a rate fades there. Those then settle among their neighbours.
    pub fn take_long_step(
        &self,
        lambda: &mut [f64],
        step: &[f64],
        reach: impl Fn(usize) -> f64,
        hard: &mut Vec<usize>,
    ) {
        hard.clear();
        let mut lowest = None;
        for (edge, (head, &step)) in lambda.iter_mut().zip(step).enumerate() {
            let may_fade =
                self.terms_on(edge).any(|of| matches!(of.term.law, Law::Shortfall { .. }));
            if self.plan.is_held[edge] || (step.abs() <= reach(edge) && !may_fade) {
                *head += step;
                continue;
            }
            // Φ is convex, so a plain step down stops short, and one up overshoots: from dry
            // ground a millionfold. A step that is straight in D is exact on a flat bottom.
            let here = self.outflow(edge, *head, Some(*head));
            let bent = self.invert(edge, (*head, here), here[1] * step, Some(*head));
            let lowest = *lowest.get_or_insert_with(|| self.lowest_head());
            *head =
                bent.max(*head + step.min(0.0)).max(lowest).min(self.highest_after(edge, *head));
            hard.push(edge);
        }
        hard.sort_by(|&a, &b| lambda[b].total_cmp(&lambda[a]));
        for _ in 0..SWEEPS {
            hard.iter().chain(hard.iter().rev()).for_each(|&edge| self.relax(edge, lambda));
        }
    }

    /// No head is lower, if every sink fades.
    fn lowest_head(&self) -> f64 {
        let bottoms =
            self.layers.iter().map(|of| if of.is_confined() { f64::MIN } else { of.bottom });
        bottoms
            .chain(self.terms.iter().filter_map(|of| of.term.law.head()))
            .fold(f64::MAX, f64::min)
    }

    fn highest_after(&self, edge: usize, head: f64) -> f64 {
        let rise = |(cell, _): (usize, usize)| match &self.layers[cell] {
            layer if layer.is_confined() => f64::INFINITY,
            layer => (head - layer.bottom).abs() + layer.typical(),
        };
        head + HIGHEST_RISE * self.plan.beside(edge).map(rise).fold(0.0, f64::max)
    }

    /// D and its slope. Beds may keep the contact that they have `at` another head.
    #[inline]
    fn outflow(&self, edge: usize, head: f64, at: Option<f64>) -> [f64; 2] {
        let mut sums = [0.0; 2];
        for (cell, side) in self.plan.beside(edge) {
            let (own, layer) = (self.diagonal(cell, side), &self.layers[cell]);
            let stored = self.storage * layer.typical();
            sums[0] += own * (layer.potential(head) + stored * head);
            sums[1] += own * (layer.thickness(head) + stored);
        }
        for of in self.terms_on(edge) {
            let at = at.filter(|_| matches!(of.term.law, Law::Bed { .. })).unwrap_or(head);
            let response = self.response_at(of, at);
            sums[0] += response.conductance * (head - at) - response.water;
            sums[1] += response.conductance;
        }
        sums
    }

    /// The head at which D is larger by `rise` than at `start`, where it and its slope are `here`.
    fn invert(
        &self,
        edge: usize,
        (start, mut here): (f64, [f64; 2]),
        rise: f64,
        at: Option<f64>,
    ) -> f64 {
        let (target, mut head) = (here[0] + rise, start);
        let [mut low, mut high] = [f64::NEG_INFINITY, f64::INFINITY];
        for _ in 0..MOST_ROUNDS {
            let excess = here[0] - target;
            *(if excess > 0.0 { &mut high } else { &mut low }) = head;
            let next = head - excess / here[1];
            if excess.abs() <= TOLERANCE * rise.abs() || next == head {
                break;
            }
            head = if low < next && next < high { next } else { 0.5 * (low + high) };
            here = self.outflow(edge, head, at);
        }
        head
    }

    /// Gauss and Seidel's step: balances the edge against its neighbours as they are.
    fn relax(&self, edge: usize, lambda: &mut [f64]) {
        let of_cell = |(cell, side): (usize, usize)| {
            conducted(&self.conductances[cell], self.potentials(cell, lambda))[side]
        };
        let supplied = self.terms_on(edge).map(|of| self.response(of, lambda).water);
        let gathered: f64 = self.plan.beside(edge).map(of_cell).chain(supplied).sum();
        let here = (lambda[edge], self.outflow(edge, lambda[edge], None));
        lambda[edge] = self.invert(edge, here, self.loads[edge] + gathered, None);
    }
}
