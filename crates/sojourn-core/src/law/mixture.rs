//! One of several laws, chosen by chance.

use num_complex::Complex64;

use super::stream::Choice;
use super::{During, Family, Form, Law, Phases, Size, Stream};
use crate::numeric::complex::real;
use crate::numeric::square;

#[derive(Debug)]
struct Mixture {
    parts: Vec<(f64, Law)>,
    choice: Choice,
}

impl Law {
    /// Laws with their chances, which sum to 1.
    pub(crate) fn mixture(mut parts: Vec<(f64, Self)>) -> Self {
        parts.retain(|part| part.0 > 0.0);
        let family = match &parts[..] {
            [(_, only)] => return only.clone(),
            _ if parts.iter().all(|part| part.1.is_exponential()) => Family::Hyperexponential,
            _ if parts.iter().all(|part| part.1.phase_count().is_some()) => Family::PhaseType,
            _ => Family::General,
        };
        Self::of_form(family, Mixture { choice: Choice::new(parts.iter().map(|part| part.0)), parts })
    }

    pub(crate) fn hyperexponential(chances: &[f64], rates: &[f64]) -> Self {
        Self::mixture(
            chances
                .iter()
                .zip(rates)
                .map(|(&chance, &rate)| (chance, Self::exponential(Size::of_rate(rate))))
                .collect(),
        )
    }
}

impl Mixture {
    fn mean_of(&self, figure: &dyn Fn(&Law) -> f64) -> f64 {
        self.parts.iter().map(|(chance, law)| chance * figure(law)).sum()
    }

    fn laws(&self) -> impl Iterator<Item = &Law> {
        self.parts.iter().map(|part| &part.1)
    }
}

impl Form for Mixture {
    fn sample(&self, stream: &mut Stream) -> f64 {
        self.parts[self.choice.draw(stream)].1.sample(stream)
    }

    fn moment(&self, order: u32) -> f64 {
        self.mean_of(&|law| law.moment(order))
    }

    fn variance(&self) -> f64 {
        let mean = self.moment(1);
        if mean.is_infinite() { mean } else { self.mean_of(&|law| law.variance() + square(law.mean() - mean)) }
    }

    fn cumulants(&self) -> [f64; 2] {
        let mean = self.moment(1);
        let central = |law: &Law| {
            let (off, variance, [third, fourth]) = (law.mean() - mean, law.variance(), law.cumulants());
            let own = fourth + 3.0 * square(variance);
            let fourth =
                if own.is_infinite() { own } else { own + off * (4.0 * third + off * (6.0 * variance + off * off)) };
            [third + off * (3.0 * variance + off * off), fourth]
        };
        [self.mean_of(&|law| central(law)[0]), self.mean_of(&|law| central(law)[1]) - 3.0 * square(self.variance())]
    }

    fn density(&self, x: f64) -> f64 {
        self.mean_of(&|law| law.density(x))
    }

    fn mass(&self, x: f64) -> f64 {
        self.mean_of(&|law| law.mass(x))
    }

    fn beyond(&self, x: f64) -> Option<f64> {
        Some(self.mean_of(&|law| law.beyond(x)))
    }

    fn tails(&self, x: f64) -> [f64; 2] {
        self.parts.iter().fold([0.0; 2], |sums, (chance, law)| {
            let tails = law.tails(x);
            [sums[0] + chance * tails[0], sums[1] + chance * tails[1]]
        })
    }

    fn support(&self) -> [f64; 2] {
        self.laws().map(Law::support).fold([f64::INFINITY, 0.0], |all, one| [all[0].min(one[0]), all[1].max(one[1])])
    }

    fn atoms(&self) -> Vec<(f64, f64)> {
        let of_part =
            |(chance, law): &(f64, Law)| law.atoms().iter().map(|atom| (atom.0, chance * atom.1)).collect::<Vec<_>>();
        self.parts.iter().flat_map(of_part).collect()
    }

    fn tail_index(&self) -> Option<f64> {
        self.laws().filter_map(|law| law.body.form.tail_index()).reduce(f64::min)
    }

    fn transforms(&self, s: Complex64) -> Option<[Complex64; 2]> {
        Some(self.parts.iter().fold([real(0.0); 2], |sums, (chance, law)| {
            let terms = law.transforms(s);
            [sums[0] + terms[0] * chance, sums[1] + terms[1] * chance]
        }))
    }

    fn during(&self, rate: f64, count: usize) -> Option<During> {
        let mut during = During::none(count);
        self.parts.iter().for_each(|(chance, law)| during.add(*chance, &law.arrivals_within(rate, count)));
        Some(during)
    }

    fn edges(&self) -> Vec<f64> {
        let mut edges: Vec<f64> = self.laws().flat_map(Law::edges).collect();
        crate::numeric::sort(&mut edges);
        edges.dedup();
        edges
    }

    fn phase_count(&self) -> Option<f64> {
        self.laws().map(Law::phase_count).sum()
    }

    fn phases(&self) -> Option<Phases> {
        let parts = self.parts.iter().map(|(chance, law)| Some((*chance, law.phases()?)));
        Some(Phases::side_by_side(&parts.collect::<Option<Vec<_>>>()?))
    }

    fn is_gamma_like(&self) -> bool {
        self.laws().all(Law::is_gamma_like)
    }

    fn pieces(&self) -> usize {
        self.laws().map(Law::pieces).sum()
    }

    fn cost(&self) -> usize {
        self.laws().map(Law::cost).sum()
    }

    fn draw_cost(&self) -> f64 {
        self.mean_of(&Law::draw_cost)
    }
}
