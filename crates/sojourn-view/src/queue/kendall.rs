//! Kendall's notation: arrivals/service/servers[/places[/sources]], then perhaps `+M` for patience and a discipline.

use serde_json::{Value, json};
use sojourn_math::error::{Error, Result, quoted};
use sojourn_model::kinds::queue::{Discipline, Queue};
use sojourn_model::report::text::numeral;
use sojourn_model::report::{Measure, number_value, value_at};
use sojourn_model::scenario::Scenario;
use sojourn_model::scenario::edit::written;

use super::panel::{scaling_arrivals, with_population};
use crate::distribution_menu::with_dist;
use crate::edits::{Edits, after, puts};

fn refusal(cause: String) -> Error {
    Error::invalid("", format!("{cause} Write arrivals/service/servers, as in M/M/3, M/D/1/10 or M/M/2/5/5."))
}

/// Rates and means stay as they are. A letter in place of a count, as in M/M/c/K, keeps the present one.
pub(super) fn read(queue: &Queue, scenario: &Scenario, text: &str) -> Result<Edits> {
    let text = text.trim().to_uppercase();
    let mut known = Discipline::ALL.iter().flat_map(|names| names.abbreviations.iter().map(|name| (name, names.word)));
    let named = known.find_map(|(name, word)| Some((text.strip_suffix(name)?, word)));
    let (text, discipline) = named.unwrap_or((&text, "fifo"));
    let text = text.trim_end_matches([' ', '/', '-', '–']);
    let (text, patience) = text.split_once('+').map_or((text, None), |(text, patience)| (text, Some(patience.trim())));
    let parts: Vec<&str> = text.split('/').map(str::trim).collect();
    if !(3..=5).contains(&parts.len()) {
        return Err(refusal(format!("{} does not have three to five parts.", quoted(text))));
    }
    let count = |index: usize, present: f64| match parts.get(index).copied().unwrap_or_default() {
        "" if index > 2 => Ok(f64::INFINITY),
        "∞" | "INF" | "INFINITE" | "INFINITY" | "OO" => Ok(f64::INFINITY),
        "C" | "K" | "N" | "S" | "M" => Ok(present),
        part => part
            .parse::<u64>()
            .map(|count| count as f64)
            .map_err(|_| refusal(format!("{} is not a count.", quoted(part)))),
    };
    let or_if_endless = |count: f64, other: f64| if count.is_finite() { count } else { other };
    let servers = count(2, or_if_endless(queue.servers, 2.0))?;
    let room = if parts.get(3) == parts.get(2) { 0.0 } else { or_if_endless(queue.capacity - queue.servers, 5.0) };
    let capacity = count(3, servers + room)?;
    let population = count(4, or_if_endless(queue.population, or_if_endless(2.0 * capacity, 10.0)))?;
    if capacity < servers {
        let (places, servers) = (numeral(capacity), numeral(servers));
        return Err(Error::invalid(
            "",
            format!(
                "The fourth part counts all places, those in service too, so {places} is too few for {servers} servers."
            ),
        ));
    }

    let mut changes = puts([
        ("model.arrival_factors", Value::Null),
        ("model.service_factors", Value::Null),
        ("model.capacity", Value::Null),
    ]);
    changes.extend(puts([
        ("model.servers", number_value(servers)),
        ("model.waiting_room", if capacity.is_finite() { number_value(capacity - servers) } else { Value::Null }),
        ("model.discipline", if discipline == "fifo" { Value::Null } else { discipline.into() }),
    ]));
    let (arrivals, has_batches) = parts[0].strip_suffix("[X]").map_or((parts[0], false), |letter| (letter, true));
    let (service, bulk) = match parts[1].strip_suffix(']').and_then(|rest| rest.split_once('[')) {
        Some((letter, size)) => (letter, size.parse::<u64>().map_or(number_value(queue.bulk.max(2.0)), Value::from)),
        None => (parts[1], Value::Null),
    };
    changes.extend(puts([("model.bulk", bulk), ("model.patience", Value::Null)]));
    changes.extend(distribution(scenario, "model.arrivals", &queue.arrivals.letter(), arrivals)?);
    changes.extend(distribution(scenario, "model.service", &queue.service.letter(), service)?);
    changes.extend(match (&queue.batch, has_batches) {
        (None, true) => {
            scaling_arrivals(scenario, 0.5, puts([("model.batch", json!({ "dist": "geometric", "mean": 2 }))]))
        }
        (Some(batch), false) => scaling_arrivals(scenario, batch.mean(), puts([("model.batch", Value::Null)])),
        _ => Edits::new(),
    });
    changes.extend(with_population(queue, scenario, population));
    let Some(letter) = patience else { return Ok(changes) };
    let mean = written(&scenario.units.suiting(Measure::Time, queue.service.mean()), queue.service.mean());
    let kept = value_at(&scenario.source, "model.patience")
        .cloned()
        .unwrap_or_else(|| json!({ "dist": "exponential", "mean": mean }));
    changes.extend(puts([("model.patience", kept)]));
    let present = queue.patience.as_ref().map_or("M".into(), |distribution| distribution.letter());
    changes.extend(distribution(&after(scenario, changes.clone())?, "model.patience", &present, letter)?);
    Ok(changes)
}

/// A letter that the distribution already has leaves it as it is.
fn distribution(scenario: &Scenario, path: &str, present: &str, letter: &str) -> Result<Edits> {
    const NAMED: [(&str, &str); 12] = [
        ("M", "exponential"),
        ("D", "deterministic"),
        ("G", "general"),
        ("GI", "general"),
        ("LN", "lognormal"),
        ("U", "uniform"),
        ("H2", "hyperexponential"),
        ("PH", "phase-type"),
        ("IPP", "ipp"),
        ("MMPP", "mmpp"),
        ("MAP", "map"),
        ("BMAP", "bmap"),
    ];
    if letter == present || (letter, present) == ("GI", "G") {
        return Ok(Edits::new());
    }
    if let Some(phases) = letter.strip_prefix('E').and_then(|k| k.parse::<u32>().ok()).filter(|&k| k > 0) {
        return Ok([with_dist(scenario, path, "erlang")?, puts([(&format!("{path}.k"), phases.into())])].concat());
    }
    match NAMED.iter().find(|named| named.0 == letter) {
        Some((_, dist)) => with_dist(scenario, path, dist),
        None => Err(Error::invalid(
            "",
            format!(
                "{} is not a distribution here. Use M, D, G, LN, U, H2, PH, E with its phases as in E2, or for arrivals IPP, MMPP, MAP or BMAP.",
                quoted(letter)
            ),
        )),
    }
}
