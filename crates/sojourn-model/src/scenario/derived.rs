//! Numbers that no field holds, but that one slider should move: a distribution's `variability` and a stream's `burstiness`.
//!
//! Setting one rewrites the fields that it follows from, and keeps the mean.

use sojourn_math::distribution::Distribution;
use sojourn_math::error::Result;
use sojourn_math::numeric::roots::Crossing;

use super::shape::{Range, Sort};
use super::{Scenario, Variable};
use crate::expr::Dimension;
use crate::report::text::rounded;

/// A larger generator is edited as JSON.
const MOST_PHASES: usize = 12;

/// A derived number as it stands.
struct Derived {
    /// The fields that it follows from.
    fields: Vec<Variable>,
    value: f64,
    range: [f64; 2],
    /// The fields' new values, from their old ones and the number's old and new.
    rewrite: fn(&[f64], [f64; 2]) -> Vec<f64>,
}

fn weibull_cv(shape: f64) -> f64 {
    Distribution::weibull(shape).variability().sqrt()
}

impl Scenario {
    fn derived(&self, path: &str) -> Option<Derived> {
        let (distribution, name) =
            path.rsplit_once('.').filter(|split| ["variability", "burstiness"].contains(&split.1))?;
        let dist = self.root().find(distribution).ok()?.record()?.name;
        let count = |list: &str| self.root().find(&format!("{distribution}.{list}")).map_or(0, |list| list.len());
        let names = match (name, dist) {
            ("variability", "gamma" | "weibull") => vec!["shape".to_owned()],
            ("variability", "uniform") => ["min", "max"].map(String::from).into(),
            ("variability", "hyperexponential") if count("rates") == 2 => {
                ["probs.0", "probs.1", "rates.0", "rates.1"].map(String::from).into()
            }
            ("burstiness", "ipp") => ["mean_on", "mean_off"].map(String::from).into(),
            ("burstiness", "mmpp") if count("rates") <= MOST_PHASES => (0..count("rates").pow(2))
                .map(|at| format!("generator.{}.{}", at / count("rates"), at % count("rates")))
                .collect(),
            _ => return None,
        };
        // A field that follows a parameter would lose its expression.
        let is_free = |path: &String| {
            self.root().find(path).is_ok_and(|place| place.formula().is_none_or(|formula| formula.names().is_empty()))
        };
        let field = |name: &String| self.variable(&Some(format!("{distribution}.{name}")).filter(is_free)?).ok();
        let fields: Vec<Variable> = names.iter().map(field).collect::<Option<_>>()?;
        let now: Vec<f64> = fields.iter().map(|field| field.value).collect::<Option<_>>()?;
        let dispersion = || {
            let arrivals =
                super::distributions::streams::read(&self.root().find(distribution).ok()?, &self.reader).ok()?;
            Some(arrivals.stream()?.dispersion()).filter(|dispersion| *dispersion > 1.0 + 1e-9)
        };
        let derived = |value, range, rewrite| Some(Derived { fields, value, range, rewrite });
        match dist {
            "gamma" => derived(now[0].sqrt().recip(), [1e-3, 100.0], |_, [_, cv]| vec![(cv * cv).recip()]),
            "weibull" => derived(weibull_cv(now[0]), [0.002, 400.0], |_, [_, cv]| {
                vec![Crossing::new(1e3, 1.0).solve(|shape| libm::log(weibull_cv(shape.max(0.05)) / cv))]
            }),
            "uniform" => {
                derived((now[1] - now[0]) / (now[1] + now[0]) / 3_f64.sqrt(), [0.0, 0.577], |ends, [_, cv]| {
                    [-1.0, 1.0].map(|side| (ends[0] + ends[1]) / 2.0 * (1.0 + side * cv * 3_f64.sqrt())).into()
                })
            }
            "hyperexponential" => derived(
                Distribution::hyperexponential(&now[..2], &now[2..]).variability().sqrt(),
                [1.0, 100.0],
                |now, [_, cv]| {
                    let (mean, p) =
                        (now[0] / now[2] + now[1] / now[3], (1.0 + ((cv * cv - 1.0) / (cv * cv + 1.0)).sqrt()) / 2.0);
                    vec![p, 1.0 - p, 2.0 * p / mean, 2.0 * (1.0 - p) / mean]
                },
            ),
            // The dispersion beyond a Poisson stream's is in proportion to how long the phases last.
            "ipp" => derived(dispersion()?, [1.01, 1e6], |stays, [old, new]| {
                stays.iter().map(|stay| stay * (new - 1.0) / (old - 1.0)).collect()
            }),
            _ => derived(dispersion()?, [1.01, 1e6], |rates, [old, new]| {
                rates.iter().map(|rate| rate * (old - 1.0) / (new - 1.0)).collect()
            }),
        }
    }

    pub(super) fn derived_variable(&self, path: &str) -> Option<Variable> {
        let Derived { value, range: [least, most], .. } = self.derived(path)?;
        let range = Range::new(Sort::Plain, least, most);
        Some(Variable { path: path.into(), range, dimension: Dimension::NONE, value: Some(rounded(value, 5)) })
    }

    /// The fields and their values that give a derived number this value; `None` if the path is none such.
    pub fn fields_behind(&self, path: &str, value: f64) -> Result<Option<Vec<(Variable, f64)>>> {
        let Some(Derived { fields, value: old, range, rewrite }) = self.derived(path) else { return Ok(None) };
        let value = Range::new(Sort::Plain, range[0], range[1]).admit(value, &|| path.into())?;
        let values = rewrite(&fields.iter().filter_map(|field| field.value).collect::<Vec<_>>(), [old, value]);
        Ok(Some(fields.into_iter().zip(values.into_iter().map(|value| rounded(value, 11))).collect()))
    }
}
