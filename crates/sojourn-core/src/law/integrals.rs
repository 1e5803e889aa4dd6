//! Transforms of a law, and integrals of its tail.

use num_complex::Complex64;

use super::Law;
use crate::numeric::complex::real;
use crate::numeric::quadrature::nodes;

impl Law {
    /// B(s) = E[e^(−sX)] and G(s) = ∫e^(−sx)P(X > x)dx. B = 1 − sG, but neither is taken from the other
    /// where that would cancel.
    pub(crate) fn transforms(&self, s: Complex64) -> [Complex64; 2] {
        let [whole, tail] = self.body.transforms(s * self.scale);
        [whole, tail * self.scale]
    }

    /// B and G at a real s. Where they do not exist, they are infinite.
    pub(crate) fn real_transforms(&self, s: f64) -> [f64; 2] {
        if s == 0.0 {
            return [1.0, self.mean()];
        }
        self.transforms(real(s)).map(|value| if value.re.is_nan() { f64::INFINITY } else { value.re })
    }

    /// Edges from 0 on, between which both tails are smooth. Past the last, P(X > x) is 0 or a pure power.
    pub(crate) fn edges(&self) -> Vec<f64> {
        self.body.edges().iter().map(|edge| edge * self.scale).collect()
    }

    /// ∫P(X > x)dx from `t` on, which is E[(X − t)⁺].
    pub(crate) fn beyond(&self, t: f64) -> f64 {
        let edges = self.edges();
        let panels = edges.windows(2).filter(|panel| panel[1] > t);
        let near: f64 =
            panels.flat_map(|panel| nodes(panel[0].max(t), panel[1])).map(|(x, dx)| dx * self.exceeds(x)).sum();
        let end = edges[edges.len() - 1].max(t);
        near + self.tail_power().map_or(0.0, |power| end * self.exceeds(end) / (power - 1.0))
    }
}
