//! Distributions of finitely many values: deterministic, discrete and empirical.

use num_complex::Complex64;

use super::form::close_in_on;
use super::stream::Choice;
use super::{Distribution, During, Family, RandomStream, Size, StandardForm};
use crate::numeric::complex::{exp_and_less_one, real};
use crate::numeric::special::gamma_tails;
use crate::numeric::{poisson, square, sums_from_each};

/// A time this near a value, relatively, is that value but for rounding.
const TIE: f64 = 1.0 + 1e-12;

/// Values and their probabilities.
#[derive(Debug)]
struct Atoms {
    /// Distinct values in rising order, with their probabilities.
    atoms: Vec<(f64, f64)>,
    choice: Choice,
    /// The probability of each value or a later one.
    from_each: Vec<f64>,
    /// If there are any, draws follow these, and begin again after the last.
    order: Vec<f64>,
}

impl Atoms {
    fn new(atoms: Vec<(f64, f64)>) -> Self {
        let probabilities = || atoms.iter().map(|atom| atom.1);
        Self {
            choice: Choice::new(probabilities()),
            from_each: sums_from_each(probabilities().chain([0.0])),
            atoms,
            order: Vec::new(),
        }
    }

    fn mean_of(&self, function: impl Fn(f64) -> f64) -> f64 {
        self.atoms.iter().map(|&(value, probability)| probability * function(value)).sum()
    }
}

impl Distribution {
    pub fn deterministic(size: Size) -> Self {
        let unit = Self::of_form(Family::Deterministic, Atoms::new(vec![(1.0, 1.0)]));
        if size.mean > 0.0 { unit.sized(size) } else { Self::of_form(Family::General, Atoms::new(vec![(0.0, 1.0)])) }
    }

    /// Values with their probabilities, which sum to 1.
    pub fn discrete(atoms: Vec<(f64, f64)>) -> Self {
        Self::of_atoms(atoms, Vec::new())
    }

    /// Measured times, each as likely. A simulation takes them in order if it `replays` them.
    pub fn measured(times: Vec<f64>, replays: bool) -> Self {
        let atoms = times.iter().map(|&time| (time, (times.len() as f64).recip())).collect();
        Self::of_atoms(atoms, if replays { times } else { Vec::new() })
    }

    fn of_atoms(mut atoms: Vec<(f64, f64)>, order: Vec<f64>) -> Self {
        atoms.retain(|atom| atom.1 > 0.0);
        crate::numeric::sort_by(&mut atoms, &|a, b| a.0.total_cmp(&b.0));
        atoms.dedup_by(|later, kept| {
            kept.1 += if later.0 == kept.0 { later.1 } else { 0.0 };
            later.0 == kept.0
        });
        match atoms[..] {
            [(only, _)] => Self::deterministic(Size::of_mean(only)),
            _ => Self::of_form(Family::General, Atoms { order, ..Atoms::new(atoms) }),
        }
    }
}

impl StandardForm for Atoms {
    fn sample(&self, stream: &mut RandomStream) -> f64 {
        if self.order.is_empty() { self.atoms[self.choice.draw(stream)].0 } else { stream.in_turn(&self.order) }
    }

    fn moment(&self, order: u32) -> f64 {
        self.mean_of(|value| (0..order).fold(1.0, |power, _| power * value))
    }

    fn variance(&self) -> f64 {
        let mean = self.moment(1);
        self.mean_of(|value| square(value - mean))
    }

    fn cumulants(&self) -> [f64; 2] {
        let mean = self.moment(1);
        let third = self.mean_of(|value| square(value - mean) * (value - mean));
        [third, self.mean_of(|value| square(square(value - mean))) - 3.0 * square(self.variance())]
    }

    fn density(&self, _x: f64) -> f64 {
        0.0
    }

    fn mass(&self, x: f64) -> f64 {
        let near = self.atoms.partition_point(|atom| atom.0 * TIE < x);
        self.atoms.get(near).filter(|atom| atom.0 <= x * TIE).map_or(0.0, |atom| atom.1)
    }

    fn beyond(&self, x: f64) -> Option<f64> {
        Some(self.mean_of(|value| if value > x * TIE { value - x } else { 0.0 }))
    }

    fn tails(&self, x: f64) -> [f64; 2] {
        let passed = self.atoms.partition_point(|atom| atom.0 <= x * TIE);
        [self.choice.before(passed), self.from_each[passed]]
    }

    fn support(&self) -> [f64; 2] {
        [self.atoms[0].0, self.atoms[self.atoms.len() - 1].0]
    }

    fn atoms(&self) -> Vec<(f64, f64)> {
        self.atoms.clone()
    }

    fn transforms(&self, s: Complex64) -> Option<[Complex64; 2]> {
        let [whole, less_one] = self.atoms.iter().fold([real(0.0); 2], |sums, &(value, probability)| {
            let terms = exp_and_less_one(-s * value);
            [sums[0] + terms[0] * probability, sums[1] + terms[1] * probability]
        });
        Some([whole, -less_one / s])
    }

    fn during(&self, rate: f64, count: usize) -> Option<During> {
        let (mut exactly, n) = (vec![0.0; count], count as f64);
        self.atoms.iter().for_each(|&(value, probability)| poisson::add_to(&mut exactly, rate * value, probability));
        let at_least = |n: f64, value: f64| gamma_tails(n, rate * value)[0];
        let above = sums_from_each(exactly[1..].iter().copied().chain([self.mean_of(|value| at_least(n, value))]));
        let excess = self.mean_of(|value| (rate * value * at_least(n, value) - n * at_least(n + 1.0, value)).max(0.0));
        Some(During { exactly, above, excess })
    }

    fn edges(&self) -> Vec<f64> {
        let values = self.atoms[..self.atoms.len() - 1].iter().map(|atom| atom.0).filter(|&value| value > 0.0);
        let mut edges: Vec<f64> = std::iter::once(0.0).chain(values).collect();
        close_in_on(self.support()[1], &mut edges);
        edges
    }

    fn cost(&self) -> usize {
        8 * self.atoms.len()
    }
}
