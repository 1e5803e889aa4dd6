//! Gamma distributions, and so the exponential and Erlang distributions. The form has a mean of 1.

use num_complex::Complex64;
use rand_distr::Distribution as _;

use super::{Distribution, During, Family, Phases, RandomStream, Size, StandardForm};
use crate::numeric::complex::{exp_and_less_one, log1p, real};
use crate::numeric::special::{gamma_tails, poisson_term};
use crate::numeric::sums_from_each;

/// A gamma distribution with mean 1.
#[derive(Debug)]
struct Gamma {
    shape: f64,
    sampler: rand_distr::Gamma<f64>,
}

impl Distribution {
    pub fn exponential(size: Size) -> Self {
        Self::gamma(1.0).sized(size)
    }

    /// With a mean of 1.
    pub fn gamma(shape: f64) -> Self {
        let family = match shape {
            1.0 => Family::Exponential,
            _ if shape.fract() == 0.0 => Family::Erlang,
            _ => Family::General,
        };
        let sampler = rand_distr::Gamma::new(shape, shape.recip()).expect("the shape was checked to be above 0");
        Self::of_form(family, Gamma { shape, sampler })
    }
}

impl StandardForm for Gamma {
    fn sample(&self, stream: &mut RandomStream) -> f64 {
        self.sampler.sample(&mut stream.0)
    }

    fn moment(&self, order: u32) -> f64 {
        (0..order).map(|i| 1.0 + f64::from(i) / self.shape).product()
    }

    fn variance(&self) -> f64 {
        self.shape.recip()
    }

    fn cumulants(&self) -> [f64; 2] {
        [2.0, 6.0 / self.shape].map(|factor| factor / (self.shape * self.shape))
    }

    fn density(&self, x: f64) -> f64 {
        match x {
            0.0 => libm::pow(0.0, self.shape - 1.0),
            _ => self.shape * poisson_term(self.shape, x * self.shape) / x,
        }
    }

    fn tails(&self, x: f64) -> [f64; 2] {
        gamma_tails(self.shape, x * self.shape)
    }

    fn transforms(&self, s: Complex64) -> Option<[Complex64; 2]> {
        if s.im == 0.0 && s.re <= -self.shape {
            return Some([real(f64::INFINITY); 2]);
        }
        let [whole, less_one] = exp_and_less_one(-self.shape * log1p(s / self.shape));
        Some([whole, -less_one / s])
    }

    /// A negative binomial distribution. Where its first term or its tail is out of reach, quadrature takes over.
    fn during(&self, rate: f64, count: usize) -> Option<During> {
        let ratio = rate / (rate + self.shape);
        let mut masses = vec![libm::exp(-self.shape * libm::log1p(rate / self.shape))];
        if ratio > 0.99 || masses[0] < 1e-280 {
            return None;
        }
        while let Some(&last) = masses.last().filter(|&&last| masses.len() <= count || last > 1e-20 * masses[count]) {
            let k = masses.len() as f64;
            masses.push(Some(last * ratio * (self.shape + k - 1.0) / k).filter(|mass| *mass > 1e-305).unwrap_or(0.0));
        }
        let above = sums_from_each(masses[1..].iter().copied());
        Some(During {
            exactly: masses[..count].to_vec(),
            excess: above[count..].iter().sum(),
            above: above[..count].to_vec(),
        })
    }

    fn phase_count(&self) -> Option<f64> {
        Some(self.shape).filter(|shape| shape.fract() == 0.0)
    }

    fn phases(&self) -> Option<Phases> {
        let count = self.phase_count()? as usize;
        Some(Phases::in_series(&vec![self.shape; count], &vec![1.0; count - 1]))
    }

    fn is_gamma_like(&self) -> bool {
        true
    }

    fn cost(&self) -> usize {
        16
    }
}
