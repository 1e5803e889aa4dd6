//! The goal of a plan, and its allowances.

use serde_json::{Value, json};
use sojourn_math::error::{Error, Result};
use sojourn_model::expr::{Dimension, Typed, Unit};
use sojourn_model::limits;
use sojourn_model::report::text::{Units, share, significant};
use sojourn_model::report::{Measure, without_nulls};

use super::erlang::Steady;

/// Rounding must not cost an agent: 21/0.7 lies just above 30 as a float.
pub(super) const SLACK: f64 = 1e-9;

/// Times are in seconds.
pub struct Terms {
    pub level: Option<f64>,
    pub within: f64,
    pub most_wait: Option<f64>,
    pub most_abandon: Option<f64>,
    pub patience: Option<f64>,
    pub shrinkage: f64,
    pub most_occupancy: f64,
    pub least_staff: f64,
}

fn typed(options: &Value, name: &str, dimension: Dimension) -> Result<Option<Typed>> {
    let typed = match &options[name] {
        Value::Null => return Ok(None),
        Value::String(text) if text.trim().is_empty() => return Ok(None),
        Value::String(text) => Typed::parse(text, Some(dimension)),
        other => (other.as_f64().map(|number| Typed { number, unit: Unit::none() }))
            .ok_or_else(|| "Give a number or a quantity.".into()),
    };
    // A target of 20 is in seconds for everyone, but a patience of 3 is not.
    let clear = typed.and_then(|typed| if name == "patience" { typed.unless_minutes() } else { Ok(typed) });
    clear.map(Some).map_err(|fault| Error::invalid(name, fault))
}

impl Terms {
    pub fn read(options: &Value) -> Result<Self> {
        let read = |name: &str, dimension: Dimension, allowed: &dyn Fn(f64) -> bool, wanted: &str| {
            let Some(Typed { number, unit }) = typed(options, name, dimension)? else { return Ok(None) };
            // A bare 80 can only be a percentage.
            let is_percentage = wanted.contains('%') && unit.is_bare() && number > 1.0;
            let value = if is_percentage { number / 100.0 } else { unit.to_base(number) };
            let is_right = (unit.dimension == dimension || unit.is_bare()) && allowed(value);
            if is_right { Ok(Some(value)) } else { Err(Error::invalid(name, format!("Give {wanted}."))) }
        };
        let inner =
            |name| read(name, Dimension::NONE, &|share| share > 0.0 && share < 1.0, "a share above 0 and below 100%");
        let time =
            |name| read(name, Dimension::TIME, &|time| (1e-9..=1e9).contains(&time), "a time above 0, such as 20 s");
        let (most_wait, most_abandon, patience) = (time("maxWait")?, inner("maxAbandon")?, time("patience")?);
        if most_abandon.is_some() && patience.is_none() {
            return Err(Error::invalid("maxAbandon", "Nobody abandons under Erlang C. Give a patience too."));
        }
        let is_count = |count: f64| (0.0..=limits::SERVERS).contains(&count) && count.fract() == 0.0;
        Ok(Self {
            level: inner("level")?.or((most_wait.is_none() && most_abandon.is_none()).then_some(0.8)),
            within: read("within", Dimension::TIME, &|time| (0.0..=1e9).contains(&time), "a time, such as 20 s")?
                .unwrap_or(20.0),
            most_wait,
            most_abandon,
            patience,
            shrinkage: read(
                "shrinkage",
                Dimension::NONE,
                &|share| (0.0..=0.99).contains(&share),
                "a share from 0 to 99%",
            )?
            .unwrap_or(0.0),
            most_occupancy: read(
                "maxOccupancy",
                Dimension::NONE,
                &|share| (0.01..=1.0).contains(&share),
                "a share from 1% to 100%",
            )?
            .unwrap_or(1.0),
            least_staff: read("minStaff", Dimension::NONE, &is_count, "a whole number")?.unwrap_or(0.0),
        })
    }

    /// Whether the callers get what the goal promises.
    pub(super) fn is_kept(&self, own: &Steady) -> bool {
        let is_within = |figure: f64, most: Option<f64>| most.is_none_or(|most| figure <= most * (1.0 + SLACK));
        self.level.is_none_or(|level| own.service_level >= level - SLACK * (1.0 - level))
            && is_within(own.mean_wait, self.most_wait)
            && is_within(own.p_abandon, self.most_abandon)
    }

    /// The goal as `view.bounds` holds it.
    pub(super) fn bounds(&self) -> Value {
        let bounds = [
            ("service_level", "at_least", self.level),
            ("mean_wait", "at_most", self.most_wait),
            ("p_abandon", "at_most", self.most_abandon),
        ];
        bounds
            .into_iter()
            .filter_map(|(name, side, limit)| Some(json!({ "figure": format!("metrics.{name}"), side: limit? })))
            .collect()
    }

    pub(super) fn to_value(&self) -> Value {
        let mut terms = json!({
            "level": self.level,
            "within": self.within,
            "max_wait": self.most_wait,
            "max_abandon": self.most_abandon,
            "patience": self.patience,
            "shrinkage": self.shrinkage,
            "max_occupancy": self.most_occupancy,
            "min_staff": self.least_staff,
        });
        without_nulls(&mut terms);
        terms
    }

    pub fn in_words(&self) -> String {
        let parts = [
            self.level
                .map(|level| format!("{}% answered within {}", significant(100.0 * level, 6), brief(self.within))),
            self.most_wait.map(|wait| format!("a mean wait of at most {}", brief(wait))),
            self.most_abandon.map(|most| format!("at most {} abandoning", share(most))),
        ];
        parts.into_iter().flatten().collect::<Vec<_>>().join(" and ")
    }
}

pub fn brief(seconds: f64) -> String {
    Units::of_rate(Some(Unit::none())).brief(Measure::Time, seconds)
}
