//! Distributions of counts: customers in a batch, packets in a slot, units in a packet.

use std::cell::OnceCell;
use std::rc::Rc;

use num_complex::Complex64;
use rand_distr::{Distribution as _, Exp1};

use super::RandomStream;
use super::stream::Choice;
use super::written::{PROBABILITIES, Written};
use crate::numeric::complex::real;
use crate::numeric::{convolved, poisson, sums_from_each};

/// The family of a distribution of counts.
#[derive(Clone, Debug)]
enum Shape {
    Fixed(usize),
    Binomial {
        trials: f64,
        probability: f64,
    },
    Poisson,
    /// On 1, 2, ….
    Geometric,
    Listed(Rc<[f64]>),
}

/// A distribution on 0, 1, 2, …
#[derive(Clone, Debug)]
pub struct Count {
    shape: Shape,
    mean: f64,
    /// For drawing a count above 0: the least, and the choice of how many more.
    sampler: Rc<OnceCell<(usize, Choice)>>,
    /// P(N > 0).
    p_any: f64,
}

impl Count {
    fn new(shape: Shape, mean: f64, p_any: f64) -> Self {
        Self { shape, mean, p_any, sampler: Rc::default() }
    }

    pub fn fixed(size: usize) -> Self {
        Self::new(Shape::Fixed(size), size as f64, f64::from(size > 0))
    }

    pub fn binomial(trials: f64, probability: f64) -> Self {
        if probability == 0.0 || probability == 1.0 {
            return Self::fixed((trials * probability) as usize);
        }
        let p_any = if trials == 1.0 { probability } else { -libm::expm1(trials * libm::log1p(-probability)) };
        Self::new(Shape::Binomial { trials, probability }, trials * probability, p_any)
    }

    pub fn poisson(mean: f64) -> Self {
        if mean == 0.0 { Self::fixed(0) } else { Self::new(Shape::Poisson, mean, -libm::expm1(-mean)) }
    }

    pub fn geometric(mean: f64) -> Self {
        if mean == 1.0 { Self::fixed(1) } else { Self::new(Shape::Geometric, mean, 1.0) }
    }

    /// Probabilities from 0 on, which sum to 1.
    pub fn listed(probabilities: &[f64]) -> Self {
        let last = probabilities.iter().rposition(|&probability| probability > 0.0).unwrap_or(0);
        if probabilities[..last].iter().all(|&probability| probability == 0.0) {
            return Self::fixed(last);
        }
        let mean = probabilities.iter().enumerate().map(|(n, probability)| n as f64 * probability).sum();
        let p_any = if probabilities[0] == 0.0 { 1.0 } else { probabilities[1..].iter().sum() };
        Self::new(Shape::Listed(probabilities[..=last].into()), mean, p_any)
    }

    /// E[zᴺ], as a formula.
    pub fn written_generating(&self) -> Written {
        let mean = vec![("m", self.mean)];
        match &self.shape {
            Shape::Fixed(_) => ("z^m".into(), mean),
            Shape::Binomial { trials: 1.0, probability } => ("1 − p + pz".into(), vec![("p", *probability)]),
            Shape::Binomial { trials, probability } => {
                ("(1 − p + pz)ⁿ".into(), vec![("p", *probability), ("n", *trials)])
            }
            Shape::Poisson => ("e^(m(z − 1))".into(), mean),
            Shape::Geometric => ("z/(m − (m − 1)z)".into(), mean),
            Shape::Listed(probabilities) if probabilities.len() <= PROBABILITIES.len() => {
                let term =
                    |(name, count): (&str, usize)| if count == 0 { name.into() } else { format!("{name}z^{count}") };
                let terms: Vec<String> = PROBABILITIES.into_iter().zip(0..probabilities.len()).map(term).collect();
                (terms.join(" + "), PROBABILITIES.into_iter().zip(probabilities.iter().copied()).collect())
            }
            Shape::Listed(_) => ("Σₖpₖzᵏ; $pₖ$ is the probability of $k$.".into(), Vec::new()),
        }
    }

    pub fn mean(&self) -> f64 {
        self.mean
    }

    pub fn p_any(&self) -> f64 {
        self.p_any
    }

    /// E[N(N − 1)].
    pub fn pairs(&self) -> f64 {
        self.mean
            * match &self.shape {
                Shape::Fixed(_) => self.mean - 1.0,
                Shape::Binomial { trials, probability } => (trials - 1.0) * probability,
                Shape::Poisson => self.mean,
                Shape::Geometric => 2.0 * (self.mean - 1.0),
                Shape::Listed(probabilities) => {
                    probabilities.iter().enumerate().map(|(n, p)| n as f64 * (n as f64 - 1.0) * p).sum::<f64>()
                        / self.mean
                }
            }
    }

    /// The one value, if there is only one.
    pub fn only(&self) -> Option<usize> {
        if let Shape::Fixed(size) = self.shape { Some(size) } else { None }
    }

    /// The probability of going on past each value, if the distribution is geometric.
    pub fn ratio(&self) -> Option<f64> {
        matches!(self.shape, Shape::Geometric).then(|| (self.mean - 1.0) / self.mean)
    }

    /// The least value that can occur.
    pub fn least(&self) -> usize {
        match &self.shape {
            Shape::Fixed(size) => *size,
            Shape::Binomial { .. } | Shape::Poisson => 0,
            Shape::Geometric => 1,
            Shape::Listed(probabilities) => probabilities.iter().take_while(|&&probability| probability == 0.0).count(),
        }
    }

    /// A value past which less than `cut` is left.
    pub fn reach(&self, cut: f64) -> f64 {
        let poisson = || poisson::span(self.mean, (-2.0 * libm::log(cut)).sqrt()).1;
        match &self.shape {
            Shape::Fixed(size) => *size as f64,
            Shape::Binomial { trials, .. } => poisson().min(*trials),
            Shape::Poisson => poisson(),
            Shape::Geometric => (libm::log(cut) / libm::log1p(-self.mean.recip())).ceil() + 1.0,
            Shape::Listed(probabilities) => (probabilities.len() - 1) as f64,
        }
    }

    /// P(N = n) from 0 on, until less than `cut` of the counts above 0 is left.
    pub fn masses(&self, cut: f64) -> Vec<f64> {
        let last = self.reach(cut) as usize;
        let mut masses = vec![0.0; last + 1];
        match &self.shape {
            Shape::Fixed(size) => masses[*size] = 1.0,
            Shape::Listed(probabilities) => return probabilities.to_vec(),
            Shape::Poisson => poisson::add_to(&mut masses, self.mean, 1.0),
            Shape::Binomial { trials, probability } => {
                let (first, terms) = binomial(*trials, *probability);
                masses.iter_mut().skip(first).zip(terms).for_each(|(mass, term)| *mass = term);
            }
            Shape::Geometric => {
                let log_ratio = libm::log1p(-self.mean.recip());
                (1..=last).for_each(|n| masses[n] = libm::exp((n - 1) as f64 * log_ratio) / self.mean);
            }
        }
        let from_each = sums_from_each(masses.iter().copied());
        masses.truncate(from_each.partition_point(|&rest| rest >= cut * self.p_any).max(1));
        masses
    }

    /// The distribution of another count plus this one, as far as `distribution` goes. `masses` are this count's.
    pub fn added_to(&self, distribution: &[f64], masses: &[f64]) -> Vec<f64> {
        let Some(ratio) = self.ratio() else { return convolved(masses, distribution, distribution.len()) };
        let mut sum = 0.0;
        let next = |probability: &f64| {
            let here = sum;
            sum = Some(sum * ratio + probability / self.mean).filter(|sum| *sum > 1e-305).unwrap_or(0.0);
            here
        };
        distribution.iter().map(next).collect()
    }

    /// ΣP(N > j)zʲ over j ≥ 0, as a function of z; and the steps that one value of it takes.
    pub fn tail_series(&self) -> (impl Fn(Complex64) -> Complex64 + use<>, usize) {
        let ratio = self.ratio();
        let above = if ratio.is_some() { Vec::new() } else { sums_from_each(self.masses(1e-300).into_iter().skip(1)) };
        let cost = 1 + above.len() / 2;
        let series = move |z: Complex64| match ratio {
            Some(ratio) if z.im == 0.0 && z.re * ratio >= 1.0 => real(f64::INFINITY),
            Some(ratio) => (1.0 - z * ratio).inv(),
            None => above.iter().rev().fold(real(0.0), |sum, probability| sum * z + probability),
        };
        (series, cost)
    }

    pub fn sample(&self, stream: &mut RandomStream) -> usize {
        if self.p_any == 1.0 || stream.probability(self.p_any) { self.sample_some(stream) } else { 0 }
    }

    /// A draw, given that it is above 0.
    pub fn sample_some(&self, stream: &mut RandomStream) -> usize {
        match self.shape {
            Shape::Fixed(size) => size,
            Shape::Geometric => 1 + stream.failures(self.mean.recip()) as usize,
            _ => {
                let (least, choice) = self.sampler.get_or_init(|| {
                    let masses = self.masses(1e-18);
                    let least = 1 + masses[1..].iter().take_while(|&&mass| mass == 0.0).count();
                    (least, Choice::new(masses[least..].iter().copied()))
                });
                least + choice.draw(stream)
            }
        }
    }
}

impl RandomStream {
    /// How many trials fail before the first that succeeds with this probability.
    pub fn failures(&mut self, probability: f64) -> f64 {
        let hazard: f64 = Exp1.sample(&mut self.0);
        (hazard / -libm::log1p(-probability.min(1.0))).floor()
    }
}

/// The binomial probabilities above 1e-305, and the count of the first. Built from the mode outwards.
pub fn binomial(trials: f64, probability: f64) -> (usize, Vec<f64>) {
    let (mode, odds) = (((trials + 1.0) * probability).floor().min(trials), probability / (1.0 - probability));
    let (mut terms, mut term, mut n) = (Vec::new(), 1.0, mode);
    while n > 0.0 && term > 1e-305 {
        term *= n / (trials - n + 1.0) / odds;
        n -= 1.0;
        terms.push(term);
    }
    terms.reverse();
    let first = n as usize;
    (term, n) = (1.0, mode);
    while n <= trials && term > 1e-305 {
        terms.push(term);
        term *= (trials - n) / (n + 1.0) * odds;
        n += 1.0;
    }
    let total: f64 = terms.iter().sum();
    (first, terms.iter().map(|term| term / total).collect())
}
