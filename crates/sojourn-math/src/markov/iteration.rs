//! Mean times in a chain that is too large to eliminate, each with a proof of how far it can be off.
//!
//! Gauss-Seidel sweeps alternate with runs of BiCGSTAB, which one sweep preconditions. A run is kept only where
//! it lowers the proven bound. The proof: if −Qh ≥ δ > 0, the mean times until leaving are at most h/δ, and so
//! a residual r leaves an error of at most Σ|rᵢ|hᵢ/δ in the visits.

use std::cell::Cell;

use super::graph::{Graph, Open};
use super::grouping::Collapsed;
use crate::error::Result;
use crate::job::Meter;
use crate::numeric::matrix::{add_scaled, dot};

/// What an iteration aims for.
pub(super) const AIM: f64 = 1e-10;
/// Smaller values are raised to this, since numbers near the end of the doubles are slow.
pub(super) const TINY: f64 = 1e-200;

/// The proven bound on the error of some values.
type Fault<'a> = &'a dyn Fn(&[f64]) -> f64;

/// Counts the transitions that one solution visits.
pub(super) struct Effort<'a> {
    pub meter: &'a Meter,
    visits: Cell<f64>,
    most: f64,
    /// The bound at which to stop.
    aim: f64,
}

impl<'a> Effort<'a> {
    pub(super) fn new(meter: &'a Meter, most: f64, aim: f64) -> Self {
        Self { meter, visits: 0.0.into(), most, aim }
    }

    pub(super) async fn passes(&self, count: usize, graph: &Graph) -> Result<()> {
        self.visits.set(self.visits.get() + count as f64 * graph.size() as f64);
        self.meter.spend(count * (graph.size() / 2)).await
    }

    pub(super) fn share_spent(&self) -> f64 {
        self.visits.get() / self.most
    }
}

/// The equations dᵢvᵢ − Σaᵢⱼvⱼ = bᵢ, with the outflows d and the rates a of `arcs`.
pub(super) struct Equations<'a> {
    pub arcs: &'a Graph,
    pub outflows: &'a [f64],
    pub coarse: Option<Coarse<'a>>,
}

/// The chain collapsed in some ways, and the distribution that its states were weighted by.
pub(super) type Coarse<'a> = (&'a [Collapsed<'a>], &'a [f64]);

impl Equations<'_> {
    #[inline(always)]
    pub(super) fn gathered(&self, state: usize, values: &[f64]) -> f64 {
        let mut sum = 0.0;
        for (other, rate) in self.arcs.arcs(state) {
            sum += rate * values[other];
        }
        sum
    }

    fn sweep(&self, values: &mut [f64], sides: &[f64]) {
        for state in 0..values.len() {
            values[state] = (sides[state] + self.gathered(state, values)) / self.outflows[state];
        }
        for state in (0..values.len()).rev() {
            values[state] = (sides[state] + self.gathered(state, values)) / self.outflows[state];
        }
    }

    #[inline(always)]
    fn left_side(&self, state: usize, values: &[f64]) -> f64 {
        self.outflows[state] * values[state] - self.gathered(state, values)
    }

    /// Sets `guess` to what the collapsed chains and one sweep make of `sides`, and `image` to its left sides.
    fn precondition(&self, sides: &[f64], guess: &mut [f64], image: &mut [f64]) {
        if self.coarse.is_none() && self.arcs.is_in_order {
            return self.sweep_from_nothing(sides, guess, image);
        }
        guess.fill(0.0);
        for (collapsed, distribution) in
            self.coarse.iter().flat_map(|(all, distribution)| all.iter().map(move |one| (one, distribution)))
        {
            image.iter_mut().enumerate().for_each(|(state, left)| *left = sides[state] - self.left_side(state, guess));
            collapsed.correct(guess, image, distribution);
        }
        self.sweep(guess, sides);
        image.iter_mut().enumerate().for_each(|(state, left)| *left = self.left_side(state, guess));
    }

    /// The same with no collapsed chains. From a guess of 0, each of the three passes needs only the transitions on one side
    /// of its state (Eisenstat).
    fn sweep_from_nothing(&self, sides: &[f64], guess: &mut [f64], image: &mut [f64]) {
        let below = |state: usize, values: &[f64]| {
            self.arcs.arcs(state).take_while(|arc| arc.0 < state).map(|(other, rate)| rate * values[other]).sum::<f64>()
        };
        for state in 0..guess.len() {
            image[state] = sides[state] + below(state, guess);
            guess[state] = image[state] / self.outflows[state];
        }
        for state in (0..guess.len()).rev() {
            let above = self.arcs.arcs(state).rev().take_while(|arc| arc.0 > state);
            guess[state] += above.map(|(other, rate)| rate * guess[other]).sum::<f64>() / self.outflows[state];
        }
        image.iter_mut().enumerate().for_each(|(state, left)| *left -= below(state, guess));
    }

    /// Improves `values` until their `fault` is at most `aim`, or no longer falls. Gives that fault.
    async fn improve(
        &self,
        values: &mut Vec<f64>,
        sides: &[f64],
        (fault, aim): (Fault<'_>, f64),
        effort: &Effort<'_>,
    ) -> Result<f64> {
        let (mut least, mut length) = (fault(values), 16);
        while least > aim && effort.share_spent() < 1.0 {
            let before = least;
            for _ in 0..length.min(256) {
                effort.passes(2, self.arcs).await?;
                self.sweep(values, sides);
                values.iter_mut().for_each(|value| *value = value.max(TINY));
            }
            least = fault(values);
            let has_converged = self.stabilize(values, sides, (fault, aim), &mut least, length, effort).await?;
            // What is left then is rounding, or a mode that no run here can find.
            if least > before / 2.0 && length > 16 && (has_converged || least < 1e-7) {
                break;
            }
            length = (3 * length).min(1 << 14);
        }
        Ok(least)
    }

    /// One run of BiCGSTAB. Gives whether its own residual vanished.
    async fn stabilize(
        &self,
        best: &mut Vec<f64>,
        sides: &[f64],
        (fault, aim): (Fault<'_>, f64),
        least: &mut f64,
        length: usize,
        effort: &Effort<'_>,
    ) -> Result<bool> {
        let mut values = best.clone();
        let mut residual: Vec<f64> = (0..sides.len()).map(|i| sides[i] - self.left_side(i, &values)).collect();
        let (shadow, mut direction, first) = (residual.clone(), residual.clone(), dot(&residual, &residual));
        let [mut guess, mut along, mut across] = [(); 3].map(|()| vec![0.0; sides.len()]);
        let mut rho = first;
        for turn in 1..=length {
            if *least <= aim || effort.share_spent() >= 1.0 {
                break;
            }
            effort.passes(8 + 3 * self.coarse.map_or(0, |coarse| coarse.0.len()), self.arcs).await?;
            self.precondition(&direction, &mut guess, &mut along);
            let alpha = rho / dot(&shadow, &along);
            add_scaled(&mut values, alpha, &guess);
            add_scaled(&mut residual, -alpha, &along);
            self.precondition(&residual, &mut guess, &mut across);
            let omega = dot(&across, &residual) / dot(&across, &across);
            add_scaled(&mut values, omega, &guess);
            add_scaled(&mut residual, -omega, &across);
            let (next_rho, left) = (dot(&shadow, &residual), dot(&residual, &residual) / first);
            if left.is_nan() || left > 1e16 {
                break;
            }
            if turn % 4 == 0 || left < 1e-26 {
                guess.iter_mut().zip(&values).for_each(|(kept, value)| *kept = value.max(TINY));
                if let found = fault(&guess)
                    && found < *least
                {
                    *least = found;
                    std::mem::swap(best, &mut guess);
                }
            }
            if left < 1e-26 {
                return Ok(true);
            }
            let beta = next_rho / std::mem::replace(&mut rho, next_rho) * alpha / omega;
            for ((direction, residual), along) in direction.iter_mut().zip(&residual).zip(&along) {
                *direction = residual + beta * (*direction - omega * along);
            }
        }
        Ok(false)
    }
}

impl Open {
    /// The mean time until leaving from each state, and the most that any is off as a share of the truth.
    pub(super) async fn iterated_means(
        &self,
        aim: f64,
        coarse: Option<Coarse<'_>>,
        effort: &Effort<'_>,
    ) -> Result<(Vec<f64>, f64)> {
        let (count, outflows) = (self.graph.len(), self.outflows());
        let fault = |means: &[f64]| {
            // Neighbours' means are close, so their differences round far less than the two sums would.
            let off = |state: usize| {
                let drops = self.graph.arcs(state).map(|(to, rate)| rate * (means[state] - means[to]));
                let leaving = self.exits[state] * means[state];
                let [sum, size] = drops.fold([leaving; 2], |sums, drop| [sums[0] + drop, sums[1] + drop.abs()]);
                (1.0 - sum).abs() + 4.0 * f64::EPSILON * size
            };
            (0..count).map(off).fold(0.0, |most, off| if off.is_nan() { f64::INFINITY } else { off.max(most) })
        };
        let (mut means, equations) = (vec![0.0; count], Equations { arcs: &self.graph, outflows: &outflows, coarse });
        let fault = equations.improve(&mut means, &vec![1.0; count], (&fault, aim), effort).await?;
        Ok((means, fault))
    }

    /// Improves a guess at the mean time in each state from `start`. No mean time until leaving may pass its
    /// entry in `longest`. Gives the most that the times are off together, as a share of their sum.
    pub(super) async fn iterated_visits(
        &self,
        visits: &mut Vec<f64>,
        start: &[f64],
        longest: &[f64],
        effort: &Effort<'_>,
    ) -> Result<f64> {
        let (inward, outflows) = (self.graph.transposed(), self.outflows());
        let equations = Equations { arcs: &inward, outflows: &outflows, coarse: None };
        let fault = |visits: &[f64]| {
            let off = |i: usize| {
                let rounding = f64::EPSILON * outflows[i] * visits[i];
                ((start[i] - equations.left_side(i, visits)).abs() + rounding) * longest[i]
            };
            let share = (0..visits.len()).map(off).sum::<f64>() / visits.iter().sum::<f64>();
            if share.is_nan() { f64::INFINITY } else { share }
        };
        equations.improve(visits, start, (&fault, effort.aim), effort).await
    }
}
