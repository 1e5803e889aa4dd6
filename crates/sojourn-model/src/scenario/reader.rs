//! Numbers out of places: parameters filled in, dimensions checked, and all times in one unit.

use std::cell::OnceCell;
use std::collections::BTreeMap;

use sojourn_math::error::{Error, Result, quoted, suggestion};

use super::place::Place;
use super::shape::{Absent, Range, Shape, Sort};
use super::tree::{Node, join};
use crate::expr::{Dimension, Fault, Quantity, in_order, is_name};

/// Evaluates the numbers of a scenario.
#[derive(Clone, Debug, Default)]
pub struct Reader {
    parameters: BTreeMap<String, Quantity>,
    /// The first time or rate that was read, and whether it had a unit. All others must follow it.
    first_time: OnceCell<(String, bool)>,
}

impl Reader {
    pub(super) fn new(parameters: &Place) -> Result<Self> {
        let (names, places) = (parameters.names(), parameters.parts());
        let index: BTreeMap<&str, usize> = sojourn_math::numeric::gathered(names.iter().copied().zip(0..));
        if let Some(name) = names.iter().find(|name| !is_name(name)) {
            let cause =
                format!("{} cannot be a name. Begin with a letter; then use letters, digits and _.", quoted(name));
            return Err(parameters.invalid(cause));
        }
        let needs = |place: &Place| {
            let used = place.formula().map(|formula| formula.names()).unwrap_or_default();
            used.into_iter().filter_map(|name| index.get(short_name(name)).copied()).collect()
        };
        let order = in_order(&places.iter().map(needs).collect::<Vec<_>>())
            .map_err(|looped| places[looped].invalid("This parameter depends on itself."))?;
        // Every name is present from the start, so that a misspelling is matched against them all.
        let unset = names.iter().map(|&name| (name.to_owned(), Quantity::plain(0.0)));
        let mut reader = Self { parameters: sojourn_math::numeric::gathered(unset), ..Self::default() };
        for index in order {
            let value = reader.quantity(&places[index])?;
            reader.parameters.insert(names[index].into(), value);
        }
        Ok(reader)
    }

    pub fn parameter(&self, name: &str) -> std::result::Result<Quantity, Fault> {
        self.parameters.get(short_name(name)).copied().ok_or_else(|| {
            match suggestion(name, self.parameters.keys().map(String::as_str)) {
                none if none.is_empty() => {
                    format!("{} is not a parameter. Define it under \"parameters\".", quoted(name))
                }
                way_out => format!("{} is not a parameter.{way_out}", quoted(name)),
            }
        })
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        self.parameters.keys().map(String::as_str)
    }

    /// Whether times are in seconds, and not bare numbers.
    pub fn has_units(&self) -> bool {
        self.first_time.get().is_some_and(|first| first.1)
    }

    /// The path of the first time or rate, if it has a unit.
    pub(super) fn first_with_unit(&self) -> Option<&str> {
        self.first_time.get().filter(|first| first.1).map(|first| first.0.as_str())
    }

    /// The dimension that a metric of this nature has in this scenario.
    pub fn as_written(&self, dimension: Dimension) -> Dimension {
        if self.has_units() { dimension } else { Dimension { time: 0, ..dimension } }
    }

    /// The number at a place with its own dimension, unchecked.
    pub fn quantity(&self, place: &Place) -> Result<Quantity> {
        match (place.node, place.absent) {
            (Some(node), _) => self.evaluate(node).map_err(|fault| place.invalid(fault)),
            (None, Absent::Number(default)) => Ok(Quantity::plain(default)),
            (None, _) => Err(place.invalid("The scenario gives no value here.")),
        }
    }

    fn evaluate(&self, node: &Node) -> std::result::Result<Quantity, Fault> {
        match node {
            Node::Quantity(quantity) => Ok(*quantity),
            Node::Formula(formula) => formula.evaluate(&mut |name| self.parameter(name)),
            _ => Err("This is not a number.".into()),
        }
    }

    pub fn number(&self, place: &Place) -> Result<f64> {
        self.number_in(place, place.range()?)
    }

    /// For a field whose range depends on another.
    pub(super) fn number_in(&self, place: &Place, range: Range) -> Result<f64> {
        self.admit(self.quantity(place)?, &range, &|| place.path.clone())
    }

    /// A value that has been worked out for a place, checked as one written there would be.
    pub(super) fn admitted(&self, place: &Place, value: f64, dimension: Dimension) -> Result<f64> {
        self.admit(Quantity { value, dimension }, &place.range()?, &|| place.path.clone())
    }

    pub(super) fn optional(&self, place: &Place) -> Result<Option<f64>> {
        place.is_given().then(|| self.number(place)).transpose()
    }

    pub(super) fn numbers(&self, place: &Place) -> Result<Vec<f64>> {
        match (place.node, place.shape, place.absent) {
            (Some(Node::List(entries)), Shape::List(Shape::Number(range), _), _) => {
                let number = |(index, entry)| {
                    let path = || join(&place.path, index);
                    self.admit(self.evaluate(entry).map_err(|fault| Error::invalid(path(), fault))?, range, &path)
                };
                entries.iter().enumerate().map(number).collect()
            }
            (_, _, Absent::Entry(entry)) => Ok(vec![entry]),
            _ => Ok(Vec::new()),
        }
    }

    /// A number that stands for `what`, which has this dimension as the scenario writes it.
    pub fn standing_for(&self, place: &Place, what: &str, dimension: Dimension) -> Result<f64> {
        let found = self.quantity(place)?;
        if found.dimension == dimension || is_unitless(found) {
            return Ok(found.value);
        }
        let way_out = if found.dimension == Dimension::NONE { " Give it a unit." } else { "" };
        Err(place.invalid(format!("{what} is {}, but this is {}.{way_out}", dimension.name(), found.dimension.name())))
    }

    fn admit(&self, found: Quantity, range: &Range, path: &dyn Fn() -> String) -> Result<f64> {
        let wanted = range.sort.dimension();
        if range.sort != Sort::Any && found.dimension != wanted && found.dimension != Dimension::NONE {
            let way_out = match (wanted, found.dimension) {
                (Dimension::RATE, Dimension::TIME)
                    if ["model.transitions", "model.rules", "model.matrix"]
                        .iter()
                        .any(|start| path().starts_with(start)) =>
                {
                    " The rate is one over the mean time."
                }
                (Dimension::RATE, Dimension::TIME) => " A time belongs under \"mean\".",
                (Dimension::TIME, Dimension::RATE) if path().ends_with(".mean") => " A rate belongs under \"rate\".",
                _ => "",
            };
            return Err(Error::invalid(
                path(),
                format!("Expected {}, but found {}.{way_out}", wanted.name(), found.dimension.name()),
            ));
        }
        let value = range.admit(found.value, path)?;
        if wanted == Dimension::NONE || is_unitless(found) {
            return Ok(value);
        }
        let has_unit = found.dimension == wanted;
        match self.first_time.get_or_init(|| (path(), has_unit)) {
            (_, first) if *first == has_unit => Ok(value),
            (first, _) => {
                let (bare, timed) = if has_unit { (first.clone(), path()) } else { (path(), first.clone()) };
                Err(Error::invalid(
                    bare,
                    format!("This has no unit, but {timed} has one. Give units to all times and rates, or to none."),
                ))
            }
        }
    }
}

/// 0 and infinity are the same in every unit.
fn is_unitless(quantity: Quantity) -> bool {
    quantity.dimension == Dimension::NONE && (quantity.value == 0.0 || quantity.value.is_infinite())
}

/// A parameter may be named by its path too.
pub(super) fn short_name(name: &str) -> &str {
    name.strip_prefix("parameters.").unwrap_or(name)
}
