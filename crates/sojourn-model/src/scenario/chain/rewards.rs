//! What a chain earns, and the formulas over that.

use sojourn_math::error::{Result, quoted, suggestion};

use super::Context;
use crate::expr::{Dimension, Program, is_name};
use crate::kinds::chain::metrics::{ACCUMULATED, PASSAGE_REWARD, REWARD, TRANSIENT_REWARD};
use crate::kinds::chain::{Chain, Formula, Reward, Term, Values};
use crate::report::Measure;
use crate::scenario::place::Place;

const RESERVED: [&str; 3] = ["p_reach", "mean_passage", "sd_passage"];

pub(super) fn read(context: &Context, chain: &mut Chain) -> Result<()> {
    let all = context.model.at("rewards")?;
    let (mut earned, mut formulas) = (Vec::new(), Vec::new());
    for (name, place) in all.names().into_iter().zip(all.parts()) {
        let fault = match name {
            _ if !is_name(name) || name.len() > 200 => {
                "cannot name a reward. Begin with a letter; then use letters, digits and _."
            }
            _ if RESERVED.contains(&name) => "is a metric of the first passage. Give the reward another name.",
            _ if context.reader.parameter(name).is_ok() => "is a parameter too. Rename one of them.",
            _ => "",
        };
        if !fault.is_empty() {
            return Err(all.invalid(format!("{} {fault}", quoted(name))));
        }
        match place.at("formula")?.given() {
            Some(formula) if place.names().len() > 1 => {
                return Err(formula.invalid("A formula stands alone, without value, when or on."));
            }
            Some(formula) => formulas.push((name, formula)),
            None => {
                let (reward, dimension) = reward(context, name, &place, chain)?;
                chain.rewards.push(reward);
                earned.push((name, dimension));
            }
        }
    }
    for (name, place) in &formulas {
        let lookup = |used: &str| match earned.iter().position(|reward| reward.0 == used) {
            Some(slot) => Ok((Program::Slot(slot), earned[slot].1)),
            None if formulas.iter().any(|formula| formula.0 == used) => {
                Err(format!("{} is a formula itself. Write it out here, or use ask.figures.", quoted(used)))
            }
            None => context.parameter(used, earned.iter().map(|reward| reward.0), "a reward"),
        };
        let (program, dimension) = match place.formula() {
            Some(formula) => formula.compile(&lookup).map_err(|fault| place.invalid(fault))?,
            None => context.compile(place, &[])?,
        };
        chain.formulas.push(Formula { program, metric: REWARD.named(name, Measure::of(dimension)) });
    }
    Ok(())
}

/// Gives the dimension of its long-run metric too.
fn reward(context: &Context, name: &str, place: &Place, chain: &Chain) -> Result<(Reward, Dimension)> {
    let value = place.at("value")?;
    let (values, own) = match &chain.listing {
        _ if !value.is_list() => {
            context.compile(&value, &chain.coordinates).map(|found| (Values::Computed(found.0), found.1))?
        }
        Some(listing) if listing.names.len() == value.len() => listed(context, &value)?,
        Some(listing) => {
            let cause = format!(
                "The list must have a length of {}, one for each state, but has {}.",
                listing.names.len(),
                value.len()
            );
            return Err(value.invalid(cause));
        }
        None => {
            return Err(value.invalid("A list needs states that are listed. Write an expression over the variables."));
        }
    };
    let jumps = |label: Place| {
        let rules = || chain.rules.iter().map(|rule| rule.label.as_deref());
        let on: Vec<usize> = rules().zip(0..).filter(|rule| rule.0 == Some(label.text())).map(|rule| rule.1).collect();
        let known: std::collections::BTreeSet<&str> =
            sojourn_math::numeric::gathered(rules().flatten().take(if on.is_empty() { 2000 } else { 0 }));
        let cause =
            || format!("No transition has the label {}.{}", quoted(label.text()), suggestion(label.text(), known));
        if on.is_empty() { Err(label.invalid(cause())) } else { Ok(on) }
    };
    let on = place.at("on")?.given().map(jumps).transpose()?;
    let when = place.at("when")?.given().map(|when| context.set(&when, chain)).transpose()?;

    let timed = |dimension: Dimension, power| dimension.times(Dimension::TIME, power).unwrap_or(dimension);
    let (steady, is_share) = (if on.is_some() { timed(own, -1.0) } else { own }, on.is_none() && !value.is_given());
    let (measure, summed) =
        (if is_share { Measure::Share } else { Measure::of(steady) }, Measure::of(timed(steady, 1.0)));
    // A mean number present, summed over time, is in customer-seconds and no time.
    let summed = if summed == Measure::Time && !is_share && on.is_none() { Measure::Plain } else { summed };
    let reward = Reward {
        value: Term { path: value.path, values },
        when,
        on,
        long_run: REWARD.named(name, measure),
        until_passage: PASSAGE_REWARD.named(name, summed),
        at_times: TRANSIENT_REWARD.named(name, measure),
        accumulated: ACCUMULATED.named(name, summed),
    };
    Ok((reward, if context.reader.has_units() { steady } else { own }))
}

fn listed(context: &Context, list: &Place) -> Result<(Values, Dimension)> {
    let entries = list.parts();
    let found = entries.iter().map(|entry| context.reader.quantity(entry)).collect::<Result<Vec<_>>>()?;
    let dimension = found.iter().find(|found| found.value != 0.0).map_or(Dimension::NONE, |found| found.dimension);
    let value = |entry: &Place| context.reader.standing_for(entry, "The first value", dimension);
    Ok((Values::Listed(entries.iter().map(value).collect::<Result<_>>()?), dimension))
}
