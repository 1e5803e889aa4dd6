//! A chain that is given state by state: as arrows, or as a matrix.

use std::collections::BTreeMap;

use sojourn_math::error::{Error, Result, quoted};

use super::{Context, fields, unknown_state};
use crate::expr::Program;
use crate::kinds::chain::{Chain, Coordinate, Listing, Rule, SLACK, metrics};
use crate::report::MetricId;
use crate::report::text::{numeral, rounded};
use crate::scenario::place::Place;
use crate::scenario::rounding;

fn shown(number: f64) -> String {
    numeral(rounded(number, 10))
}

impl Listing {
    fn number(&self, name: &str, place: &Place) -> Result<usize> {
        self.numbers.get(name).copied().ok_or_else(|| place.invalid(unknown_state(name, &self.names)))
    }

    fn add(&mut self, [from, to]: [usize; 2], rule: Rule, rules: &mut Vec<Rule>) {
        self.leaving[from].push(rules.len());
        rules.push(Rule { set: vec![(0, Program::Constant(to as f64))], ..rule });
    }
}

pub(super) fn read(context: &Context) -> Result<Chain> {
    let (states, matrix) = (context.model.at("states")?, context.model.at("matrix")?);
    let names: Vec<String> = match states.is_given() {
        true => states.parts().iter().map(|state| state.text().into()).collect(),
        false => (0..matrix.len()).map(|number| number.to_string()).collect(),
    };
    if names.is_empty() {
        let cause = "The chain has no states. Give \"states\" and \"transitions\", a \"matrix\", or \"variables\" and \"rules\".";
        return Err(states.invalid(cause));
    }
    let mut numbers = BTreeMap::new();
    for (number, name) in names.iter().enumerate() {
        let cause = match numbers.insert(name.clone(), number) {
            Some(_) => format!("{} names two states.", quoted(name)),
            None if name.trim().is_empty() || name.len() > 200 => "A state needs a name of at most 200 letters.".into(),
            None => continue,
        };
        return Err(Error::invalid(format!("model.states.{number}"), cause));
    }
    let (mut listing, mut rules) = (Listing { leaving: vec![Vec::new(); names.len()], names, numbers }, Vec::new());
    let transitions = context.model.at("transitions")?;
    for arrow in (0..transitions.len()).map(|index| transitions.at(&index.to_string())) {
        let arrow = arrow?;
        let end = |name| arrow.at(name).and_then(|end| listing.number(end.text(), &end));
        let ends = [end("from")?, end("to")?];
        listing.add(ends, context.rule(&arrow, &[])?, &mut rules);
    }
    if matrix.is_given() {
        read_matrix(context, &matrix, &mut listing, &mut rules)?;
    }
    let start = start(context, &listing)?;
    let number = Coordinate {
        name: String::new(),
        min: 0.0,
        max: listing.names.len() as f64 - 1.0,
        marginal: MetricId::of(&metrics::STATIONARY),
    };
    Ok(Chain::new(context.is_discrete, vec![number], rules, Some(listing), start))
}

fn read_matrix(context: &Context, matrix: &Place, listing: &mut Listing, rules: &mut Vec<Rule>) -> Result<()> {
    let count = listing.names.len();
    let rows = matrix.parts();
    if let Some(list) = [matrix].into_iter().chain(&rows).find(|list| list.len() != count) {
        return Err(list
            .invalid(format!("The list must have a length of {count}, one for each state, but has {}.", list.len())));
    }
    for (from, row) in rows.iter().enumerate() {
        let mut entries = context.reader.numbers(row)?;
        let wanted = f64::from(context.is_discrete);
        let slack = if row.is_printed() { rounding(entries.iter().copied(), wanted) } else { 0.0 };
        if context.is_discrete {
            row.mend_shares(&mut entries);
        }
        for (to, &rate) in
            entries.iter().enumerate().filter(|&(to, &rate)| rate != 0.0 && (to != from || context.is_discrete))
        {
            let entry = row.at(&to.to_string())?;
            if rate < 0.0 {
                let what = if context.is_discrete { "A probability" } else { "A rate off the diagonal" };
                return Err(entry.invalid(format!("{what} cannot be negative.")));
            }
            fields::RATES.admit(rate, &|| entry.path.clone())?;
            let rule = Rule {
                when: None,
                rate: Program::Constant(rate),
                set: Vec::new(),
                label: None,
                expression: context.expression(&entry),
            };
            listing.add([from, to], rule, rules);
        }
        let (sum, largest): (f64, f64) =
            (entries.iter().sum(), entries.iter().fold(0.0, |most, entry| entry.abs().max(most)));
        let name = quoted(&listing.names[from]);
        if (sum - wanted).abs() > slack.max(SLACK * largest) && (context.is_discrete || entries[from] != 0.0) {
            let way_out = match entries[from] - (sum - wanted) {
                _ if !context.is_discrete && (sum - 1.0).abs() < 1e-3 => {
                    " For probabilities, set \"time\" to \"discrete\".".into()
                }
                diagonal if context.is_discrete && diagonal < 0.0 => String::new(),
                diagonal => format!(" It would with {} on the diagonal.", shown(diagonal)),
            };
            return Err(row.invalid(format!(
                "The row of state {name} sums to {}, and must sum to {wanted}.{way_out}",
                shown(sum)
            )));
        }
    }
    Ok(())
}

fn start(context: &Context, listing: &Listing) -> Result<Vec<(Vec<f64>, f64)>> {
    let start = context.model.at("start")?;
    if !start.is_object() {
        let number = if start.is_given() { listing.number(start.text(), &start)? } else { 0 };
        return Ok(vec![(vec![number as f64], 1.0)]);
    }
    let probability = |(name, place): (&str, Place)| {
        let probability = fields::PROBABILITIES.admit(context.reader.number(&place)?, &|| place.path.clone())?;
        Ok((vec![listing.number(name, &place)? as f64], probability))
    };
    let probabilities: Vec<_> = start.names().into_iter().zip(start.parts()).map(probability).collect::<Result<_>>()?;
    let sum: f64 = probabilities.iter().map(|entry| entry.1).sum();
    if (sum - 1.0).abs() > rounding(probabilities.iter().map(|entry| entry.1), 1.0) {
        return Err(start.invalid(format!("These probabilities sum to {}, and must sum to 1.", shown(sum))));
    }
    Ok(probabilities
        .into_iter()
        .filter(|entry| entry.1 > 0.0)
        .map(|(state, probability)| (state, probability / sum))
        .collect())
}
