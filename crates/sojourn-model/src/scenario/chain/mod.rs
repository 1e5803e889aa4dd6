//! A chain in any of its three forms, read into one model.

mod fields;
mod listed;
mod rewards;
mod ruled;

pub(super) use fields::{CHAIN, SET};
use serde_json::Value;
use sojourn_math::error::{Error, Result, quoted, suggestion};

use super::place::Place;
use super::reader::Reader;
use super::shape::{Range, Sort};
use crate::expr::{Compiled, Fault, Program};
use crate::kinds::chain::{Chain, Coordinate, Rule, Term, Values, metrics};
use crate::report::value_at;

/// What the parts of a chain are read with.
struct Context<'a> {
    model: Place<'a>,
    reader: &'a Reader,
    source: &'a Value,
    is_discrete: bool,
}

pub(super) fn read(root: &Place, reader: &Reader, source: &Value) -> Result<Chain> {
    let model = root.at("model")?;
    let context = Context { is_discrete: model.at("time")?.text() == "discrete", model, reader, source };
    let given = |names: &[&'static str]| {
        names.iter().copied().find(|name| context.model.at(name).is_ok_and(|place| place.is_given()))
    };
    let clash = given(&["states", "transitions", "matrix"]).zip(given(&["variables", "rules"]));
    if let Some((one, other)) = clash.or(given(&["transitions"]).zip(given(&["matrix"]))) {
        let cause = format!("{one} and {other} belong to different ways of giving a chain. Keep one.");
        return Err(context.model.at(other)?.invalid(cause));
    }
    let mut chain =
        if given(&["variables", "rules"]).is_some() { ruled::read(&context)? } else { listed::read(&context)? };
    chain.check_listed()?;
    rewards::read(&context, &mut chain)?;
    chain.target = root.find("ask.passage.to")?.given().map(|set| context.set(&set, &chain)).transpose()?;
    if let Some(written) = value_at(source, "ask.transient.start") {
        let name = written.as_str().map_or_else(|| written.to_string(), str::to_owned);
        chain.restart = Some(state_named(&chain, &name).map_err(|fault| Error::invalid("ask.transient.start", fault))?);
    }
    chain.metrics = metrics::of(&chain);
    Ok(chain)
}

fn state_named(chain: &Chain, name: &str) -> std::result::Result<Vec<f64>, Fault> {
    if let Some(listing) = &chain.listing {
        let number = listing.numbers.get(name).ok_or_else(|| unknown_state(name, &listing.names))?;
        return Ok(vec![*number as f64]);
    }
    let value = |(part, coordinate): (&str, &Coordinate)| {
        let value =
            part.split_once('=').filter(|pair| pair.0.trim() == coordinate.name)?.1.trim().parse::<i64>().ok()?;
        Some(value as f64).filter(|value| (coordinate.min..=coordinate.max).contains(value))
    };
    let state: Option<Vec<f64>> = name.split(',').zip(&chain.coordinates).map(value).collect();
    state.filter(|state| state.len() == chain.coordinates.len() && state.len() == name.split(',').count()).ok_or_else(
        || {
            format!(
                "{} is not a state. Write one as {}, within the ranges.",
                quoted(name),
                quoted(&chain.name_of(&chain.start[0].0))
            )
        },
    )
}

fn unknown_state(name: &str, names: &[String]) -> Fault {
    format!("{} is not a state.{}", quoted(name), suggestion(name, names.iter().take(2000).map(String::as_str)))
}

impl Context<'_> {
    /// The number or expression at a place, in which `coordinates` are the slots.
    fn compile(&self, place: &Place, coordinates: &[Coordinate]) -> Result<Compiled> {
        let lookup = |name: &str| match coordinates.iter().position(|coordinate| coordinate.name == name) {
            Some(slot) => Ok((Program::Slot(slot), crate::expr::Dimension::NONE)),
            None => self.parameter(name, coordinates.iter().map(|coordinate| coordinate.name.as_str()), "a variable"),
        };
        match place.formula() {
            Some(formula) => formula.compile(&lookup).map_err(|fault| place.invalid(fault)),
            None => self.reader.quantity(place).map(|found| (Program::Constant(found.value), found.dimension)),
        }
    }

    /// `others` are the names of `what` else an expression may use here.
    fn parameter<'b>(
        &'b self,
        name: &str,
        others: impl Iterator<Item = &'b str>,
        what: &str,
    ) -> std::result::Result<Compiled, Fault> {
        let others: Vec<&str> = others.filter(|other| !other.is_empty()).collect();
        match self.reader.parameter(name) {
            Ok(found) => Ok((Program::Constant(found.value), found.dimension)),
            Err(fault) if others.is_empty() => Err(fault),
            Err(_) => {
                let way_out = suggestion(name, others.into_iter().chain(self.reader.names()));
                Err(format!("{} is neither {what} nor a parameter.{way_out}", quoted(name)))
            }
        }
    }

    /// The text of the expression at a place.
    fn expression(&self, place: &Place) -> Option<String> {
        let written = value_at(self.source, &place.formula().map(|_| &place.path)?.clone())?.as_str()?;
        Some(written.trim().trim_start_matches('=').trim().into())
    }

    /// An arrow or a rule with its rate and label, which does not yet lead anywhere.
    fn rule(&self, place: &Place, coordinates: &[Coordinate]) -> Result<Rule> {
        let (wanted, other, hint) = match self.is_discrete {
            true => ("prob", "rate", "In discrete time a transition has a \"prob\"."),
            false => (
                "rate",
                "prob",
                "In continuous time a transition has a \"rate\". For steps, set \"time\" to \"discrete\".",
            ),
        };
        if let Some(misplaced) = place.at(other)?.given() {
            return Err(misplaced.invalid(hint));
        }
        let size = place.at(wanted)?;
        if !size.is_given() {
            return Err(size.invalid("This field is missing."));
        }
        let rate = match self.compile(&size, coordinates)? {
            (Program::Constant(value), dimension) => Program::Constant(self.reader.admitted(&size, value, dimension)?),
            (program, dimension) => self.reader.admitted(&size, 1.0, dimension).map(|_| program)?,
        };
        let label = place.at("label")?.given().map(|label| label.text().into());
        Ok(Rule { when: None, rate, set: Vec::new(), label, expression: self.expression(&size) })
    }

    fn set(&self, place: &Place, chain: &Chain) -> Result<Term> {
        let values = match (&chain.listing, place.is_list()) {
            (None, false) => Values::Computed(self.compile(place, &chain.coordinates)?.0),
            (Some(_), false) => return Err(place.invalid("Give a list of states in [ ]. A condition needs variables.")),
            (_, true) => {
                let state = |entry: &Place| state_named(chain, entry.text()).map_err(|fault| entry.invalid(fault));
                Values::among(place.parts().iter().map(state).collect::<Result<_>>()?)
            }
        };
        Ok(Term { path: place.path.clone(), values })
    }
}

/// The range of a number that only the form of the chain decides.
pub(super) fn range_at(chain: &Chain, path: &str) -> Option<Range> {
    match path {
        _ if path.starts_with("model.start.") => {
            Some(if chain.listing.is_some() { fields::PROBABILITIES } else { fields::WHOLES })
        }
        _ if path.starts_with("model.matrix.") && chain.is_discrete => {
            Some(Range { sort: Sort::Plain, ..fields::PROBABILITIES })
        }
        _ => None,
    }
}
