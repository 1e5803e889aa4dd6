//! Waits that are mixtures of exponentials: those of plain M/M/c under every order of service.
//!
//! With ν = cμ and ρ = λ/ν, the rates of the mixtures fill the queue's spectrum,
//! γ(φ) = ν(1 + ρ − 2√ρ cos φ) for φ from 0 to π. Every term is positive, so far tails keep their digits,
//! and the cost does not grow as the load nears 1.

use std::f64::consts::PI;

use sojourn_math::numeric::{in_second_stage, quadrature, square};

/// Three shares that sum to 1: of waits of 0, of infinite waits, and over the parts.
#[derive(Clone, Default)]
pub(super) struct Mixture {
    pub immediate: f64,
    pub endless: f64,
    /// Each part's share and rate.
    pub parts: Vec<(f64, f64)>,
}

/// The rates of a queue while every server is busy.
#[derive(Clone, Copy)]
pub(super) struct Busy {
    pub arrivals: f64,
    pub completions: f64,
    /// `completions` − `arrivals`, without the rounding of either.
    pub spare: f64,
}

impl Busy {
    pub(super) fn load(self) -> f64 {
        self.arrivals / self.completions
    }

    /// 1 − ρ.
    pub(super) fn gap(self) -> f64 {
        self.spare / self.completions
    }

    /// 1 − √ρ.
    fn root_gap(self) -> f64 {
        self.gap() / (1.0 + self.load().sqrt())
    }

    /// Parts of total `share`, with `density` a function of φ and of γ/ν.
    fn spectrum(self, share: f64, density: impl Fn(f64, f64) -> f64) -> Vec<(f64, f64)> {
        let part = |(angle, width): (f64, f64)| {
            let rate = square(self.root_gap()) + 4.0 * self.load().sqrt() * square(libm::sin(angle / 2.0));
            (share * width * density(angle, rate), rate * self.completions)
        };
        // The densities change on the scale 1 − √ρ near 0, and the random one fades sharply toward π.
        let near = quadrature::graded(PI / 2.0, 1e-3 * self.root_gap().abs().clamp(1e-13, 1.0), 0.75);
        let far = quadrature::graded(PI / 2.0, 0.05, 0.6).into_iter().map(|(angle, width)| (PI - angle, width));
        near.into_iter().chain(far).map(part).filter(|part| part.0 > 0.0).collect()
    }

    /// The last to come waits out a busy period of M/M/1. In overload the parts hold only 1/ρ of `share`.
    pub(super) fn last_come(self, share: f64) -> Vec<(f64, f64)> {
        self.spectrum(share, |angle, rate| 2.0 / PI * square(libm::sin(angle)) / rate)
    }

    /// The wait of those who wait for a turn drawn at random, by Pollaczek's integral.
    pub(super) fn random_order(self, share: f64) -> Vec<(f64, f64)> {
        self.spectrum(share, |angle, rate| {
            let (sin, cos) = libm::sincos(angle);
            let cot = cos / sin;
            let turn = libm::atan2(self.root_gap() - 2.0 * square(libm::sin(angle / 2.0)), sin);
            // e^((π − 2·turn − φ)cot φ)/(e^(π cot φ) + 1), divided through by the larger term below.
            let exponent = -(2.0 * turn + angle) * cot + (PI * cot).min(0.0);
            let fade = libm::exp(exponent) / (1.0 + libm::exp(-PI * cot.abs()));
            2.0 * self.gap() * fade * sin / square(rate)
        })
    }
}

impl Mixture {
    fn sum(&self, of_rate: impl Fn(f64) -> f64) -> f64 {
        self.parts.iter().map(|&(share, rate)| share * of_rate(rate)).sum()
    }

    pub(super) fn waiting(&self, t: f64) -> f64 {
        self.endless + self.sum(|rate| libm::exp(-rate * t))
    }

    pub(super) fn in_service(&self, t: f64, service_rate: f64) -> f64 {
        self.immediate * libm::exp(-service_rate * t) + self.sum(|rate| in_second_stage(rate, service_rate, t))
    }

    pub(super) fn started(&self, t: f64) -> f64 {
        self.immediate + self.sum(|rate| -libm::expm1(-rate * t))
    }
}

#[test]
fn each_spectrum_has_its_whole_mass_and_the_mean_of_first_come_first_served() {
    for gap in [1.0 - 1e-9, 0.9, 0.3, 1e-2, 1e-5, 1e-9, 1e-12] {
        let busy = Busy { arrivals: 1.0 - gap, completions: 1.0, spare: gap };
        for parts in [busy.last_come(1.0), busy.random_order(1.0)] {
            let wait = Mixture { parts, ..Mixture::default() };
            assert!((wait.waiting(0.0) - 1.0).abs() < 1e-10, "{gap}: {}", wait.waiting(0.0));
            assert!((wait.sum(f64::recip) * gap - 1.0).abs() < 1e-10, "{gap}");
        }
    }
}
