//! One waiting customer, followed through a tridiagonal chain until its service starts.
//!
//! Short times are uniformized, which is all positive and keeps far tails. Long times invert the transform.

use num_complex::Complex64;
use sojourn_math::error::Result;
use sojourn_math::job::Meter;
use sojourn_math::numeric::band::Band;
use sojourn_math::numeric::poisson;
use sojourn_math::numeric::poisson::Weights;
use sojourn_math::numeric::tail::Tail;

use crate::queue::delays::Stage;

/// A state of the tagged customer: the probability of beginning there, and the rates out.
#[derive(Clone, Copy)]
pub(super) struct Row {
    pub begins: f64,
    pub up: f64,
    pub down: f64,
    /// Into service.
    pub go: f64,
}

/// The absorbing chain of a tagged customer.
pub(super) struct Tagged {
    rows: Vec<Row>,
    /// The share who never wait.
    immediate: f64,
    service_rate: f64,
    /// Λ.
    pace: f64,
    /// The waiting customer's distribution after the last step so far.
    distribution: Vec<f64>,
    /// After each step: the shares waiting, in service, and started at all.
    steps: Vec<[f64; 3]>,
}

const VANISHED: f64 = 1e-300;
/// Up to this many state updates, uniformizing is quicker than inverting.
const SHORT: f64 = 4e6;

impl Tagged {
    pub(super) fn new(mut rows: Vec<Row>, immediate: f64, service_rate: f64) -> Self {
        if let Some(last) = rows.last_mut() {
            last.up = 0.0;
        }
        let pace = rows.iter().map(|row| row.up + row.down + row.go).fold(service_rate, f64::max);
        let distribution: Vec<f64> = rows.iter().map(|row| row.begins).collect();
        let steps = vec![[distribution.iter().sum(), immediate, immediate]];
        Self { rows, immediate, service_rate, pace, distribution, steps }
    }

    /// E[W²].
    pub(super) async fn mean_square(&self, meter: &Meter) -> Result<f64> {
        let mut band = Band::new(self.rows.len(), 1, 1);
        for (k, row) in self.rows.iter().enumerate() {
            if k > 0 {
                band.add(k - 1, k, self.rows[k - 1].up);
                band.add(k, k - 1, row.down);
            }
            band.add_exit(k, row.go);
        }
        let (_, squares) = band.eliminate(meter).await?.passage_moments();
        Ok(self.rows.iter().zip(squares).map(|(row, square)| row.begins * square).sum())
    }

    pub(super) async fn probability(&mut self, stage: Stage, t: f64, meter: &Meter) -> Result<f64> {
        let mean = self.pace * t;
        let needed = poisson::span(mean, 9.0).1;
        if (needed - self.steps.len() as f64) * self.rows.len() as f64 > SHORT {
            let (transform, cost) = (&|s| self.transform(stage, s), 16 * self.rows.len());
            let found = Tail { transform, decay: 0.0, condition: 1.0, against: None, cost }.at(t, meter).await?;
            // The contour folds in about 1e-8 of the value at 3t, so small probabilities are left to the steps.
            if found.value > 1e-5 && found.error <= 1e-6 * found.value {
                return Ok(found.value);
            }
        }
        let mut last = self.steps[self.steps.len() - 1];
        while self.steps.len() as f64 <= needed && last[0] + last[1] > VANISHED {
            // Memory bounds the steps that are kept, so a short chain pays as if it were longer.
            meter.spend(4 * self.distribution.len() + 1000).await?;
            last = self.step(last);
            self.steps.push(last);
        }
        let after =
            |j: usize| self.steps.get(j).map_or(stage.pick(0.0, 0.0, last[2]), |&[w, s, g]| stage.pick(w, s, g));
        if poisson::span(mean, 38.0).0 > self.steps.len() as f64 {
            return Ok(after(usize::MAX));
        }
        let Weights { first, weights } = Weights::new(mean, 38.0);
        meter.spend(4 * weights.len()).await?;
        Ok(weights.iter().enumerate().map(|(j, weight)| weight * after(first + j)).sum())
    }

    fn step(&mut self, [_, serving, started]: [f64; 3]) -> [f64; 3] {
        let (mut from_below, mut waiting, mut starts) = (0.0, 0.0, 0.0);
        let per_step = self.pace.recip();
        for (k, row) in self.rows.iter().enumerate() {
            let mass = self.distribution[k];
            let from_above = self.rows.get(k + 1).map_or(0.0, |above| self.distribution[k + 1] * above.down);
            let next = (mass * (self.pace - (row.up + row.down + row.go)) + from_below + from_above) * per_step;
            self.distribution[k] = if next < 1e-3 * VANISHED { 0.0 } else { next };
            from_below = mass * row.up;
            waiting += self.distribution[k];
            starts += mass * row.go * per_step;
        }
        [waiting, serving * (1.0 - self.service_rate / self.pace) + starts, started + starts]
    }

    /// The Laplace transform of a stage's probability, by elimination from the last state.
    fn transform(&self, stage: Stage, s: Complex64) -> Complex64 {
        let zero = Complex64::new(0.0, 0.0);
        // Of the state above, once all above it are gone: its way out, mass sent down, time, and way into service.
        let (mut exits, mut sinks, mut stays, mut goes) = (zero, zero, zero, zero);
        let (mut waiting, mut starts) = (zero, zero + self.immediate);
        for row in self.rows.iter().rev() {
            let exit = s + row.go + exits * row.up;
            let per_outflow = (exit + row.down).inv();
            let begins = sinks + row.begins;
            (exits, sinks) = (exit * per_outflow, begins * row.down * per_outflow);
            (stays, goes) = ((stays * row.up + 1.0) * per_outflow, (goes * row.up + row.go) * per_outflow);
            waiting += begins * stays;
            starts += begins * goes;
        }
        stage.pick(waiting, starts / (s + self.service_rate), starts / s)
    }
}
