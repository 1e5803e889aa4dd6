//! One of several distributions, chosen at random.

use num_complex::Complex64;

use super::stream::Choice;
use super::{Distribution, During, Family, Phases, RandomStream, Size, StandardForm};
use crate::numeric::complex::real;
use crate::numeric::square;

/// Distributions and their probabilities.
#[derive(Debug)]
struct Mixture {
    parts: Vec<(f64, Distribution)>,
    choice: Choice,
}

impl Distribution {
    /// Distributions with their probabilities, which sum to 1.
    pub fn mixture(mut parts: Vec<(f64, Self)>) -> Self {
        parts.retain(|part| part.0 > 0.0);
        let family = match &parts[..] {
            [(_, only)] => return only.clone(),
            _ if parts.iter().all(|part| part.1.is_exponential()) => Family::Hyperexponential,
            _ if parts.iter().all(|part| part.1.phase_count().is_some()) => Family::PhaseType,
            _ => Family::General,
        };
        Self::of_form(family, Mixture { choice: Choice::new(parts.iter().map(|part| part.0)), parts })
    }

    pub fn hyperexponential(probabilities: &[f64], rates: &[f64]) -> Self {
        Self::mixture(
            probabilities
                .iter()
                .zip(rates)
                .map(|(&probability, &rate)| (probability, Self::exponential(Size::of_rate(rate))))
                .collect(),
        )
    }
}

impl Mixture {
    fn mean_of(&self, figure: &dyn Fn(&Distribution) -> f64) -> f64 {
        self.parts.iter().map(|(probability, distribution)| probability * figure(distribution)).sum()
    }

    fn distributions(&self) -> impl Iterator<Item = &Distribution> {
        self.parts.iter().map(|part| &part.1)
    }
}

impl StandardForm for Mixture {
    fn sample(&self, stream: &mut RandomStream) -> f64 {
        self.parts[self.choice.draw(stream)].1.sample(stream)
    }

    fn moment(&self, order: u32) -> f64 {
        self.mean_of(&|distribution| distribution.moment(order))
    }

    fn variance(&self) -> f64 {
        let mean = self.moment(1);
        if mean.is_infinite() {
            mean
        } else {
            self.mean_of(&|distribution| distribution.variance() + square(distribution.mean() - mean))
        }
    }

    fn cumulants(&self) -> [f64; 2] {
        let mean = self.moment(1);
        let central = |distribution: &Distribution| {
            let (off, variance, [third, fourth]) =
                (distribution.mean() - mean, distribution.variance(), distribution.cumulants());
            let own = fourth + 3.0 * square(variance);
            let fourth =
                if own.is_infinite() { own } else { own + off * (4.0 * third + off * (6.0 * variance + off * off)) };
            [third + off * (3.0 * variance + off * off), fourth]
        };
        [
            self.mean_of(&|distribution| central(distribution)[0]),
            self.mean_of(&|distribution| central(distribution)[1]) - 3.0 * square(self.variance()),
        ]
    }

    fn density(&self, x: f64) -> f64 {
        self.mean_of(&|distribution| distribution.density(x))
    }

    fn mass(&self, x: f64) -> f64 {
        self.mean_of(&|distribution| distribution.mass(x))
    }

    fn beyond(&self, x: f64) -> Option<f64> {
        Some(self.mean_of(&|distribution| distribution.beyond(x)))
    }

    fn tails(&self, x: f64) -> [f64; 2] {
        self.parts.iter().fold([0.0; 2], |sums, (probability, distribution)| {
            let tails = distribution.tails(x);
            [sums[0] + probability * tails[0], sums[1] + probability * tails[1]]
        })
    }

    fn support(&self) -> [f64; 2] {
        self.distributions()
            .map(Distribution::support)
            .fold([f64::INFINITY, 0.0], |all, one| [all[0].min(one[0]), all[1].max(one[1])])
    }

    fn atoms(&self) -> Vec<(f64, f64)> {
        let of_part = |(probability, distribution): &(f64, Distribution)| {
            distribution.atoms().iter().map(|atom| (atom.0, probability * atom.1)).collect::<Vec<_>>()
        };
        self.parts.iter().flat_map(of_part).collect()
    }

    fn tail_index(&self) -> Option<f64> {
        self.distributions().filter_map(|distribution| distribution.body.form.tail_index()).reduce(f64::min)
    }

    fn transforms(&self, s: Complex64) -> Option<[Complex64; 2]> {
        Some(self.parts.iter().fold([real(0.0); 2], |sums, (probability, distribution)| {
            let terms = distribution.transforms(s);
            [sums[0] + terms[0] * probability, sums[1] + terms[1] * probability]
        }))
    }

    fn during(&self, rate: f64, count: usize) -> Option<During> {
        let mut during = During::none(count);
        self.parts.iter().for_each(|(probability, distribution)| {
            during.add(*probability, &distribution.arrivals_within(rate, count))
        });
        Some(during)
    }

    fn edges(&self) -> Vec<f64> {
        let mut edges: Vec<f64> = self.distributions().flat_map(Distribution::edges).collect();
        crate::numeric::sort(&mut edges);
        edges.dedup();
        edges
    }

    fn phase_count(&self) -> Option<f64> {
        self.distributions().map(Distribution::phase_count).sum()
    }

    fn phases(&self) -> Option<Phases> {
        let parts = self.parts.iter().map(|(probability, distribution)| Some((*probability, distribution.phases()?)));
        Some(Phases::side_by_side(&parts.collect::<Option<Vec<_>>>()?))
    }

    fn is_gamma_like(&self) -> bool {
        self.distributions().all(Distribution::is_gamma_like)
    }

    fn pieces(&self) -> usize {
        self.distributions().map(Distribution::pieces).sum()
    }

    fn cost(&self) -> usize {
        self.distributions().map(Distribution::cost).sum()
    }

    fn draw_cost(&self) -> f64 {
        self.mean_of(&Distribution::draw_cost)
    }
}
