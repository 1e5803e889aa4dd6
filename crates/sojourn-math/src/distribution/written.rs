//! Transforms of distributions as formulas, for the working.

use super::{Distribution, Family};

/// The right side of a formula, and the numbers in it.
pub(super) type Written = (String, Vec<(&'static str, f64)>);

/// Names for the parts of a short mixture or list.
pub(super) const PROBABILITIES: [&str; 6] = ["p₀", "p₁", "p₂", "p₃", "p₄", "p₅"];
const RATES: [&str; 6] = ["μ₀", "μ₁", "μ₂", "μ₃", "μ₄", "μ₅"];
const TIMES: [&str; 6] = ["x₀", "x₁", "x₂", "x₃", "x₄", "x₅"];

fn mixed(names: [&'static str; 6], parts: &[(f64, f64)], term: fn(&str) -> String) -> Written {
    let named = || PROBABILITIES.into_iter().zip(names).zip(parts);
    let terms: Vec<String> = named().map(|((probability, name), _)| format!("{probability}{}", term(name))).collect();
    (
        terms.join(" + "),
        named().flat_map(|((probability, name), part)| [(name, part.0), (probability, part.1)]).collect(),
    )
}

impl Distribution {
    /// E[e^(−sX)].
    pub fn written_transform(&self) -> Written {
        let (mean, atoms) = (("m", self.mean()), self.atoms());
        let phases = self.phase_count().filter(|count| *count <= 6.0).and_then(|_| self.phases());
        let is_discrete = atoms.len() <= 6 && atoms.iter().map(|atom| atom.1).sum::<f64>() > 1.0 - 1e-12;
        // Whatever family a gamma distribution has come by, its transform gives it away.
        let shape = self.variability().recip();
        let is_gamma = self.is_gamma_like()
            && [0.5, 4.0].iter().all(|&scaled| {
                let found = self.real_transforms(scaled / mean.1)[0];
                (libm::pow(1.0 + scaled / shape, -shape) / found - 1.0).abs() < 1e-12
            });
        match (self.family, phases) {
            (Family::Exponential, _) => ("μ/(μ + s)".into(), vec![("μ", self.rate())]),
            (Family::Deterministic, _) => ("e^(−ms)".into(), vec![mean]),
            _ if is_gamma => ("(1 + ms/k)^(−k)".into(), vec![mean, ("k", shape)]),
            (Family::Hyperexponential, Some(phases)) => {
                let parts: Vec<_> = phases.exits.into_iter().zip(phases.initial).collect();
                mixed(RATES, &parts, |rate| format!("{rate}/({rate} + s)"))
            }
            _ if is_discrete => mixed(TIMES, &atoms, |time| format!("e^(−{time}s)")),
            _ => ("∫_0^∞ e^(−sx)dF(x); $F$ is the distribution's distribution function.".into(), Vec::new()),
        }
    }
}
