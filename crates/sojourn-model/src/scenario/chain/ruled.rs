//! A chain that is given by variables and rules.

use sojourn_math::error::{Result, quoted, suggestion};

use super::{Context, fields, state_named};
use crate::expr::{Dimension, is_name};
use crate::kinds::chain::{Chain, Coordinate, Rule, metrics};
use crate::report::Measure;
use crate::scenario::place::Place;

pub(super) fn read(context: &Context) -> Result<Chain> {
    let (variables, mut coordinates) = (context.model.at("variables")?, Vec::new());
    for variable in variables.parts() {
        let coordinate = coordinate(context, &variable, &coordinates)?;
        coordinates.push(coordinate);
    }
    if coordinates.is_empty() {
        return Err(variables.invalid("Rules need at least one variable, such as {\"name\": \"n\", \"max\": 10}."));
    }
    let rule = |place: &Place| {
        let when = place.at("when")?.given().map(|when| context.compile(&when, &coordinates)).transpose()?;
        let change = |(slot, place): (usize, Place)| match context.compile(&place, &coordinates)? {
            (program, Dimension::NONE) => Ok((slot, program)),
            (_, dimension) => {
                Err(place.invalid(format!("A variable is a plain number, but this is {}.", dimension.name())))
            }
        };
        let set = by_variable(&place.at("set")?, &coordinates)?.into_iter().map(change).collect::<Result<_>>()?;
        Ok(Rule { when: when.map(|when| when.0), set, ..context.rule(place, &coordinates)? })
    };
    let rules = context.model.at("rules")?.parts().iter().map(rule).collect::<Result<_>>()?;

    let (start, mut state): (_, Vec<f64>) =
        (context.model.at("start")?, coordinates.iter().map(|coordinate| coordinate.min).collect());
    for (slot, place) in by_variable(&start, &coordinates)? {
        let Coordinate { name, min, max, .. } = &coordinates[slot];
        state[slot] = fields::WHOLES.admit(context.reader.number(&place)?, &|| place.path.clone())?;
        if !(*min..=*max).contains(&state[slot]) {
            return Err(
                place.invalid(format!("{name} runs from {min} to {max}, so it cannot start at {}.", state[slot]))
            );
        }
    }
    let mut chain = Chain::new(context.is_discrete, coordinates, rules, None, vec![(state, 1.0)]);
    if start.is_given() && !start.is_object() {
        chain.start[0].0 = state_named(&chain, start.text()).map_err(|fault| start.invalid(fault))?;
    }
    Ok(chain)
}

fn coordinate(context: &Context, variable: &Place, earlier: &[Coordinate]) -> Result<Coordinate> {
    let place = variable.at("name")?;
    let name = place.text();
    let fault = match name {
        _ if !is_name(name) || name.len() > 200 => {
            "cannot be a name. Begin with a letter; then use letters, digits and _."
        }
        _ if earlier.iter().any(|coordinate| coordinate.name == name) => "names two variables.",
        _ if context.reader.parameter(name).is_ok() => "is a parameter too. Rename one of them.",
        _ => "",
    };
    if !fault.is_empty() {
        return Err(place.invalid(format!("{} {fault}", quoted(name))));
    }
    let (min, max) = (context.reader.number(&variable.at("min")?)?, context.reader.number(&variable.at("max")?)?);
    if max < min {
        return Err(variable.at("max")?.invalid("The greatest value cannot be below the least."));
    }
    Ok(Coordinate { name: name.into(), min, max, marginal: metrics::MARGINAL.named(name, Measure::Share) })
}

/// The entries of an object whose names are variables.
fn by_variable<'a>(object: &Place<'a>, coordinates: &[Coordinate]) -> Result<Vec<(usize, Place<'a>)>> {
    let names = || coordinates.iter().map(|coordinate| coordinate.name.as_str());
    let entry = |(name, place): (&str, Place<'a>)| match names().position(|known| known == name) {
        Some(slot) => Ok((slot, place)),
        None => Err(place.invalid(format!("{} is not a variable.{}", quoted(name), suggestion(name, names())))),
    };
    object.names().into_iter().zip(object.parts()).map(entry).collect()
}
