//! Measurements as parts of a scenario, and a scenario that replays them beside their fitted distributions.

use serde_json::{Value, json};
use sojourn_math::error::{Error, Result, quoted};
use sojourn_math::job::Meter;
use sojourn_model::expr::{Dimension, Quantity, Typed, Unit};
use sojourn_model::limits;
use sojourn_model::report::text::rounded;
use sojourn_model::report::{number_value, without_nulls};
use sojourn_model::scenario::edit::written;

use super::{Fit, Sample};

/// A distribution of bare numbers, with each of its times and rates in this unit of time.
pub fn in_unit(distribution: &Value, unit: &str) -> Value {
    fn attached(value: &Value, ending: &str) -> Value {
        match value {
            Value::Array(entries) => entries.iter().map(|entry| attached(entry, ending)).collect(),
            number => format!("{number}{ending}").into(),
        }
    }
    let field = |(name, value): (&String, &Value)| {
        let value = match &**name {
            "mean" | "shift" | "min" | "max" | "scale" | "samples" | "gaps" | "times" => {
                attached(value, &format!(" {unit}"))
            }
            "rates" | "generator" | "d0" | "d1" => attached(value, &format!("/{unit}")),
            "parts" => value.as_array().into_iter().flatten().map(|part| in_unit(part, unit)).collect(),
            _ => value.clone(),
        };
        (name.clone(), value)
    };
    distribution.as_object().into_iter().flatten().map(field).collect()
}

/// Without the digits that no measurement has, in the fields that get a slider.
pub fn tidied(mut distribution: Value) -> Value {
    for name in ["mean", "shift", "cv", "shape", "alpha", "beta"] {
        distribution
            .get(name)
            .and_then(Value::as_f64)
            .into_iter()
            .for_each(|number| distribution[name] = number_value(rounded(number, 5)));
    }
    distribution
}

fn listed(values: impl Iterator<Item = f64>) -> Value {
    values.map(|value| number_value(rounded(value, 12))).collect()
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

impl Sample {
    /// As many values as a scenario takes, spread over the whole, each to be drawn on its own.
    pub fn as_samples(&self) -> Value {
        let spread = self.values.iter().copied().step_by(self.values.len().div_ceil(limits::REPLAYED));
        json!({ "dist": "empirical", "samples": listed(spread) })
    }

    fn replayed_gaps(&self) -> &[f64] {
        &self.values[..self.values.len().min(limits::REPLAYED - 1)]
    }

    /// The first arrival has no gap of its own, so it follows the last after a mean one.
    pub fn as_trace(&self) -> Value {
        let gaps = self.replayed_gaps();
        json!({ "dist": "trace", "gaps": listed([mean(gaps)].into_iter().chain(gaps.iter().copied())) })
    }
}

/// The rate in the busiest hour of the day, over the days with arrivals in it, if that is well above the mean.
fn busy_hour_rate(gaps: &[f64], hour: f64) -> Option<f64> {
    const QUARTERS: usize = 96;
    let (mut counts, mut days, mut time, mut last) = ([0.0; QUARTERS], [0.0; QUARTERS], 0.0, u64::MAX);
    for gap in gaps {
        time += gap;
        let quarter = (4.0 * time / hour) as u64;
        let at = (quarter % QUARTERS as u64) as usize;
        counts[at] += 1.0;
        days[at] += f64::from(std::mem::replace(&mut last, quarter) != quarter);
    }
    let of_hour = |from: usize| {
        (from..from + 4).fold([0.0; 2], |[count, most]: [f64; 2], at| {
            [count + counts[at % QUARTERS], most.max(days[at % QUARTERS])]
        })
    };
    let [count, days] = (0..QUARTERS).map(of_hour).max_by(|a, b| a[0].total_cmp(&b[0]))?;
    // The greatest of several hours is high at random too.
    let is_clear = count >= 4.0 * days && (count - 2.0 * count.sqrt()) / (days * hour) > 1.25 / mean(gaps);
    is_clear.then_some(count / (days * hour))
}

/// The likeliest distribution that keeps the load, unless one is asked for by its name.
async fn fitted(values: &[f64], are_gaps: bool, wanted: Option<&str>, meter: &Meter) -> Result<(&'static str, Value)> {
    let mut fit = Fit::summarized(values, None, meter).await?;
    fit.rank(values, are_gaps, meter).await?;
    let is_it = |own: &&super::Candidate| match wanted {
        Some(wanted) => own.name.eq_ignore_ascii_case(wanted.trim()) && own.distribution.mean().is_finite(),
        None => !fit.misstates(own) && (are_gaps || own.stream.is_none()),
    };
    let unknown = || {
        Error::invalid(
            "law",
            format!("No candidate with a finite mean is called {}.", quoted(wanted.unwrap_or_default())),
        )
    };
    fit.candidates.iter().find(is_it).map(|own| (own.name, tidied(own.written.clone()))).ok_or_else(unknown)
}

/// The trace in the model, and the fitted distributions in a pin. Both take their sizes from the parameters, so that they
/// differ only by what the fit loses. The `options` are `servers`, `distribution`, and `handling`, the mean service time.
pub async fn scenario(sample: &Sample, options: &Value, meter: &Meter) -> Result<Value> {
    let gaps = sample.replayed_gaps();
    let services = &sample.service[..sample.service.len().min(gaps.len() + 1)];
    let unit = sample.unit().and_then(|unit| Unit::parse(unit).ok());
    let (arrivals_name, arrivals) = fitted(gaps, true, options["law"].as_str(), &meter.part(0, 2)).await?;
    let fitted_service =
        if services.is_empty() { None } else { Some(fitted(services, false, None, &meter.part(1, 2)).await?) };
    let in_base = |time: f64| unit.as_ref().map_or(time, |unit| unit.to_base(time));
    let (rate, servers) = (in_base(mean(gaps)).recip(), options["servers"].as_f64());
    // Work that takes hours evens the day out.
    let is_brief = |_: &&Unit| services.is_empty() || in_base(mean(services)) < 3600.0;
    let busiest = unit
        .as_ref()
        .filter(is_brief)
        .and_then(|unit| busy_hour_rate(gaps, unit.count(3600.0)))
        .map(|rate| rate / in_base(1.0));
    let typed = |text| {
        let typed = Typed::parse(text, Some(Dimension::TIME))?;
        if unit.is_some() { typed.unless_minutes() } else { Ok(typed) }
    };
    let given =
        options["handling"].as_str().map(typed).transpose().map_err(|fault| Error::invalid("handling", fault))?;
    let handling = match given.map(|typed| typed.quantity()) {
        None if !services.is_empty() => in_base(mean(services)),
        Some(Quantity { value, dimension }) if value > 0.0 && dimension == Dimension::NONE => in_base(value),
        Some(Quantity { value, dimension }) if value > 0.0 && dimension == Dimension::TIME && unit.is_some() => value,
        Some(_) => {
            return Err(Error::invalid(
                "handling",
                "Give a time above 0. It can have a unit only if the timestamps have one.",
            ));
        }
        None => rounded(0.7 * servers.unwrap_or(1.0) / busiest.unwrap_or(rate), 2),
    };
    let sized = |dimension, value: f64| {
        let unit = unit.as_ref().map_or(Unit::none(), |_| Unit::for_dimension(dimension, value));
        written(&unit, unit.to_base(rounded(unit.count(value), 6)))
    };
    let distribution = |distribution: Value, [field, parameter]: [&str; 2]| {
        // A shift keeps its share of the mean as that is dragged.
        let share = distribution["shift"]
            .as_f64()
            .zip(distribution["mean"].as_f64())
            .map(|(shift, mean)| rounded(shift / mean, 5));
        let mut distribution = sample.unit().map_or(distribution.clone(), |unit| in_unit(&distribution, unit));
        distribution["shift"] = share
            .map(|share| format!("={share} {} {}", if field == "rate" { '/' } else { '*' }, &parameter[1..]))
            .into();
        distribution["mean"] = Value::Null;
        distribution[field] = parameter.into();
        without_nulls(&mut distribution);
        distribution
    };
    let (by_rate, by_mean) = (["rate", "=arrival_rate"], ["mean", "=service_time"]);
    let measured = if services.is_empty() {
        json!({ "dist": "exponential" })
    } else {
        json!({ "dist": "trace", "times": listed(services.iter().copied()) })
    };
    let (mut pin, mut name) = (json!({ "arrivals": distribution(arrivals, by_rate) }), format!("{arrivals_name} fit"));
    if let Some((service_name, service)) = fitted_service {
        (pin["service"], name) = (distribution(service, by_mean), format!("{arrivals_name} and {service_name} fits"));
    }
    let part = if gaps.len() < sample.values.len() { "The first " } else { "" };
    let served = if services.is_empty() {
        "The file has no service times, so these are exponential"
    } else {
        "Each has its own service time"
    };
    let peak = busiest.map_or(String::new(), |busiest| {
        let sizing = if servers.is_none() { ", and the servers are sized for that" } else { "" };
        format!(
            " In the busiest hour of the day they come {} times as fast as on average{sizing}.",
            rounded(busiest / rate, 2)
        )
    });
    Ok(json!({
        "format": 1,
        "title": format!("Replay of {}", sample.about["name"].as_str().unwrap_or("a trace")),
        "description": format!("{part}{} measured arrivals, over and over.{peak} {served}. The pin has fitted distributions at the same load.", gaps.len() + 1),
        "parameters": { "arrival_rate": sized(Dimension::RATE, rate), "service_time": sized(Dimension::TIME, handling) },
        "model": {
            "kind": "queue",
            "arrivals": distribution(sample.as_trace(), by_rate),
            "service": distribution(measured, by_mean),
            "servers": number_value(servers.unwrap_or((busiest.unwrap_or(rate) * handling / 0.8).ceil())),
        },
        "ask": { "quantiles": [0.95] },
        "view": { "version": 1, "pins": [{ "name": name, "with": pin }] },
    }))
}
