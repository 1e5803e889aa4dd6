//! A fixed time, and then another distribution.

use num_complex::Complex64;

use super::form::close_in_on;
use super::{Distribution, Family, RandomStream, StandardForm};
use crate::numeric::complex::exp_and_less_one;

/// A constant plus a random time.
#[derive(Debug)]
struct Shifted {
    shift: f64,
    rest: Distribution,
}

impl Distribution {
    pub fn shifted(self, shift: f64) -> Self {
        let atoms = self.atoms();
        if shift == 0.0 {
            self
        } else if atoms.iter().map(|atom| atom.1).sum::<f64>() > 1.0 - 1e-15 {
            Self::discrete(atoms.into_iter().map(|(value, probability)| (value + shift, probability)).collect())
        } else {
            Self::of_form(Family::General, Shifted { shift, rest: self })
        }
    }
}

impl Shifted {
    /// The density jumps at both ends, so a time that is one of them but for rounding counts as that end.
    fn excess(&self, x: f64) -> f64 {
        let is_near = |end: &f64| (x - self.shift - end).abs() <= 4.0 * f64::EPSILON * x;
        self.rest.support().into_iter().find(is_near).unwrap_or(x - self.shift)
    }
}

impl StandardForm for Shifted {
    fn sample(&self, stream: &mut RandomStream) -> f64 {
        self.shift + self.rest.sample(stream)
    }

    fn moment(&self, order: u32) -> f64 {
        let (mut sum, mut ways) = (1.0, 1.0);
        for j in 1..=order {
            ways *= f64::from(order + 1 - j) / f64::from(j);
            sum = sum * self.shift + ways * self.rest.moment(j);
        }
        sum
    }

    fn variance(&self) -> f64 {
        self.rest.variance()
    }

    fn cumulants(&self) -> [f64; 2] {
        self.rest.cumulants()
    }

    fn density(&self, x: f64) -> f64 {
        self.rest.density(self.excess(x))
    }

    fn mass(&self, x: f64) -> f64 {
        self.rest.mass(self.excess(x))
    }

    fn beyond(&self, x: f64) -> Option<f64> {
        Some((self.shift - x).max(0.0) + self.rest.beyond((x - self.shift).max(0.0)))
    }

    fn tails(&self, x: f64) -> [f64; 2] {
        self.rest.tails(x - self.shift)
    }

    fn support(&self) -> [f64; 2] {
        self.rest.support().map(|end| end + self.shift)
    }

    fn atoms(&self) -> Vec<(f64, f64)> {
        self.rest.atoms().into_iter().map(|(value, probability)| (value + self.shift, probability)).collect()
    }

    fn tail_index(&self) -> Option<f64> {
        self.rest.body.form.tail_index()
    }

    fn transforms(&self, s: Complex64) -> Option<[Complex64; 2]> {
        let ([delay, less_one], [whole, tail]) = (exp_and_less_one(-s * self.shift), self.rest.transforms(s));
        Some([delay * whole, delay * tail - less_one / s])
    }

    fn edges(&self) -> Vec<f64> {
        let mut edges = vec![0.0];
        close_in_on(self.shift, &mut edges);
        edges.extend(self.rest.edges().into_iter().map(|edge| edge + self.shift));
        edges.dedup();
        edges
    }

    fn pieces(&self) -> usize {
        self.rest.pieces()
    }

    fn cost(&self) -> usize {
        8 + self.rest.cost()
    }

    fn draw_cost(&self) -> f64 {
        self.rest.draw_cost()
    }
}
