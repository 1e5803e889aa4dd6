//! Transforms of a distribution, and integrals of its tail.

use num_complex::Complex64;

use super::Distribution;
use crate::numeric::complex::real;
use crate::numeric::quadrature::nodes;

impl Distribution {
    /// B(s) = E[e^(−sX)] and G(s) = ∫e^(−sx)P(X > x)dx. B = 1 − sG, but neither is taken from the other
    /// where that would cancel.
    pub fn transforms(&self, s: Complex64) -> [Complex64; 2] {
        let [whole, tail] = self.body.transforms(s * self.scale);
        [whole, tail * self.scale]
    }

    /// B and G at a real s. Where they do not exist, they are infinite.
    pub fn real_transforms(&self, s: f64) -> [f64; 2] {
        if s == 0.0 {
            return [1.0, self.mean()];
        }
        self.transforms(real(s)).map(|value| if value.re.is_nan() { f64::INFINITY } else { value.re })
    }

    /// Edges from 0 on, between which both tails are smooth. Past the last, P(X > x) is 0 or a pure power.
    pub fn edges(&self) -> Vec<f64> {
        self.body.edges().iter().map(|edge| edge * self.scale).collect()
    }

    /// ∫P(X > x)dx from `t` on, which is E[(X − t)⁺].
    pub fn beyond(&self, t: f64) -> f64 {
        if let Some(closed) = self.body.form.beyond(t / self.scale) {
            return closed * self.scale;
        }
        let edges = self.edges();
        let panels = edges.windows(2).filter(|panel| panel[1] > t);
        panels.flat_map(|panel| nodes(panel[0].max(t), panel[1])).map(|(x, dx)| dx * self.exceeds(x)).sum::<f64>() + 0.0
    }

    /// ∫(1 − e^(−x/`time`))P(X > x)dx, which is the mean less G(1/`time`).
    pub fn mean_undiscounted(&self, time: f64) -> f64 {
        let edges = self.edges();
        let near = edges.windows(2).flat_map(|panel| nodes(panel[0], panel[1]));
        near.map(|(x, dx)| -dx * libm::expm1(-x / time) * self.exceeds(x)).sum::<f64>()
            + self.beyond(edges[edges.len() - 1])
    }
}
