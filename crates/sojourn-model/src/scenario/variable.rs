//! A number of the scenario that a sweep, a goal or a slider may change.

use std::collections::BTreeSet;

use sojourn_math::error::{Error, Result};

use super::place::Place;
use super::reader::short_name;
use super::shape::{Range, Shape, Sort};
use super::{Scenario, distributions, queue, slotted, traffic};
use crate::expr::{Dimension, Quantity};
use crate::kinds::Model;
use crate::kinds::traffic::{Design, Policy};

/// The one variable that is no path. Setting it scales the arrival rate.
pub const LOAD: &str = "load";

/// A numeric field or parameter, with its range.
#[derive(Clone, Debug)]
pub struct Variable {
    pub path: String,
    pub range: Range,
    /// As the scenario writes it, so a bare time has none.
    pub dimension: Dimension,
    /// `None` for an optional field that is left out.
    pub value: Option<f64>,
}

impl Variable {
    pub fn is_count(&self) -> bool {
        self.range.sort == Sort::Count
    }

    /// The value, rounded if this is a count.
    pub fn nearest(&self, value: f64) -> f64 {
        if self.is_count() { value.round() } else { value }
    }

    pub fn quantity(&self, value: f64) -> Quantity {
        Quantity { value, dimension: self.dimension }
    }
}

fn no_load() -> Error {
    Error::invalid(
        LOAD,
        "This model has no rate of arrivals, and so no load. Give the path of a number, such as parameters.NAME.",
    )
}

impl Scenario {
    /// The station with several flows or gates that a path leads into.
    fn design_at(&self, path: &str) -> Option<&Design> {
        match self.model.plain() {
            Model::Traffic(traffic) => Some(traffic),
            Model::Network(network) => {
                let index: usize = path.strip_prefix("model.stations.")?.split('.').next()?.parse().ok()?;
                Some(&network.stations.get(index)?.design)
            }
            _ => None,
        }
    }

    pub fn range_of(&self, place: &Place) -> Result<Range> {
        let (path, steps) = (&place.path, Range::new(Sort::Count, 0.0, 1e15));
        let own = match self.model.plain() {
            Model::Slotted(_) if path.starts_with("ask.transient.times") => Some(steps),
            Model::Chain(chain) if chain.is_discrete && path.starts_with("ask.") && path.contains(".times.") => {
                Some(steps)
            }
            Model::Chain(_) if path == "ask.transient.start" => {
                return Err(place.invalid("This is a state, not a number."));
            }
            Model::Loss(_) if path == "model.servers" => Some(Range::new(Sort::Count, 1.0, crate::limits::SERVERS)),
            Model::Chain(chain) => super::chain::range_at(chain, path),
            _ if path.strip_suffix(place.name()).is_some_and(|parent| parent.ends_with(".tokens.")) => self
                .design_at(path)
                .and_then(|design| design.tokens.as_ref())
                .and_then(|tokens| traffic::token_range(place.name(), tokens.counts_work, tokens.depth.fract() == 0.0)),
            Model::Traffic(model)
                if matches!(model.policy, Policy::Wrr)
                    && path.starts_with("model.classes")
                    && place.name() == "weight" =>
            {
                Some(Range::new(Sort::Count, 1.0, crate::limits::TURNS))
            }
            Model::Network(network)
                if place.name() == "weight"
                    && path.starts_with("model.classes")
                    && network.stations.iter().any(|station| matches!(station.design.policy, Policy::Wrr)) =>
            {
                Some(Range::new(Sort::Count, 1.0, crate::limits::TURNS))
            }
            _ => None,
        };
        place.range().map(|range| own.unwrap_or(range))
    }

    pub fn variable(&self, path: &str) -> Result<Variable> {
        if path == LOAD {
            let range = Range { sort: Sort::Plain, ..Range::RATE };
            return Ok(Variable {
                path: path.into(),
                range,
                dimension: Dimension::NONE,
                value: Some(self.model.load().ok_or_else(no_load)?),
            });
        }
        if let Some(derived) = self.derived_variable(path) {
            return Ok(derived);
        }
        let place = self.root().follow(path).map_err(|unknown| match self.root().find(&format!("model.{path}")) {
            Ok(meant) => Error::invalid(path, format!("A path starts at the top. Did you mean \"{}\"?", meant.path)),
            Err(_) => unknown,
        })?;
        let range = self.range_of(&place)?;
        if let Some(name) = path.strip_prefix("parameters.") {
            let Quantity { value, dimension } = self.reader.quantity(&place)?;
            let range = if self.feeds_a_count(name) { Range::new(Sort::Count, 0.0, 1e15) } else { range };
            return Ok(Variable { path: path.into(), range, dimension, value: Some(value) });
        }
        if range.sort == Sort::Any || path == "format" || path.starts_with("ask.sweep") {
            return Err(place.invalid("This number is no part of the system, so it cannot be varied or used."));
        }
        let dimension = self.reader.as_written(range.sort.dimension());
        let value = match (self.model.plain(), place.twin()) {
            _ if let (Model::Operations(own), "model.retry") = (&self.model, path) => {
                own.retry.as_ref().map(|retry| retry.probability)
            }
            (Model::Queue(queue), Some(_)) if range.sort == Sort::Count => Some(queue::room(queue, place.name())),
            (_, Some(_)) if range.sort == Sort::Count => {
                self.design_at(path).map(|design| queue::room(design.station(), place.name()))
            }
            _ if place.name() == "quantum" && !place.is_given() => {
                match self.design_at(path).map(|design| &design.policy) {
                    Some(Policy::Drr { quantum }) => Some(*quantum),
                    _ => None,
                }
            }
            (_, Some(twin)) if !place.is_given() && range.sort != Sort::Count => {
                Some(self.unwritten_size(&place, &self.root().find(&twin)?)?)
            }
            (Model::Access(access), _) if place.name() == "slot" => Some(access.slot),
            _ => self.reader.number(&place).ok(),
        };
        Ok(Variable { path: path.into(), range, dimension, value })
    }

    /// A distribution's `mean` or `rate`, where the other is written or the distribution's own fields give its size.
    fn unwritten_size(&self, place: &Place, twin: &Place) -> Result<f64> {
        if twin.is_given() {
            return Ok(self.reader.number(twin)?.recip());
        }
        let distribution = self.root().find(place.path.rsplit_once('.').map_or("", |split| split.0))?;
        // Only a distribution that stands alone may have no mean, which a stream would refuse.
        let rate = match distributions::streams::read(&distribution, &self.reader) {
            Ok(stream) => stream.rate(),
            Err(_) => distributions::times::read_any(&distribution, &self.reader)?.rate(),
        };
        Ok(if place.name() == "rate" { rate } else { rate.recip() })
    }

    /// The scenario with these values set in order. Only the result need be valid.
    pub fn with(&self, settings: &[(&Variable, f64)]) -> Result<Self> {
        let mut tree = self.tree.clone();
        for &(variable, value) in settings {
            if variable.path == LOAD {
                variable.range.admit(value, &|| LOAD.into())?;
                for (rate, scaled) in Self::bind(self.source.clone(), tree.clone())?.rates_for_load(value)? {
                    tree.set(&rate.path, rate.quantity(scaled));
                }
            } else if let Some(fields) = self.fields_behind(&variable.path, value)? {
                fields.iter().for_each(|(field, value)| tree.set(&field.path, field.quantity(*value)));
            } else {
                tree.set(&variable.path, variable.quantity(value));
            }
        }
        Ok(Self { effort: self.effort, ..Self::bind(self.source.clone(), tree)? })
    }

    /// The arrival rates, and the values at which they give this load in the same proportions.
    pub fn rates_for_load(&self, load: f64) -> Result<Vec<(Variable, f64)>> {
        let paths = match self.model.plain() {
            Model::Traffic(model) if model.is_classed => {
                (0..model.classes.len()).map(|class| format!("model.classes.{class}.arrivals.rate")).collect()
            }
            Model::Queue(_) | Model::Traffic(_) => vec!["model.arrivals.rate".into()],
            Model::Slotted(_) => vec![slotted::load_path(&self.root().at("model")?)?],
            Model::Network(network) if network.load().is_some() => {
                let open = (0..network.flows.len()).filter(|&flow| !network.flows[flow].is_closed());
                open.map(|flow| network.flow_path(flow, "arrivals.rate")).collect()
            }
            Model::Loss(loss) => {
                let path = |flow| {
                    loss.flow_path(
                        flow,
                        if self.gives(&loss.flow_path(flow, "arrivals")) { "arrivals.rate" } else { "offered_load" },
                    )
                };
                (0..loss.flows.len()).map(path).collect()
            }
            Model::Access(access) if access.attempt_rate.is_some() => vec!["model.attempt_rate".into()],
            Model::Access(_) => vec!["model.arrival_rate".into()],
            Model::Chain(_) | Model::Process(_) | Model::Network(_) | Model::Envelope(_) | Model::Operations(_) => {
                return Err(no_load());
            }
        };
        let scaled = |path: &String| {
            let rate = self.variable(path)?;
            let scaled = load * (rate.value.unwrap_or(0.0) / self.model.load().ok_or_else(no_load)?);
            Ok((rate, scaled))
        };
        paths.iter().map(scaled).collect()
    }

    /// Whether a count is worked out from this parameter with no rounding on the way.
    fn feeds_a_count(&self, parameter: &str) -> bool {
        let mut unseen: Vec<Place> = self.root().at("model").into_iter().collect();
        let mut reached = BTreeSet::new();
        while let Some(place) = unseen.pop() {
            let is_count = || {
                place.path.contains(".set.")
                    || self.range_of(&place).is_ok_and(|range| [Sort::Count, Sort::Any].contains(&range.sort))
            };
            match (place.shape, place.formula()) {
                _ if ["model.transitions", "model.matrix", "model.states"].contains(&place.path.as_str()) => {}
                (_, Some(formula)) if is_count() => {
                    formula.visit_names(false, &mut |name, is_rounded| {
                        if !is_rounded && reached.insert(short_name(name)) {
                            unseen.extend(self.root().find(&format!("parameters.{}", short_name(name))));
                        }
                    });
                }
                (Shape::List(Shape::Number(range), _), _) if range.sort != Sort::Count => {}
                _ => unseen.extend(place.parts()),
            }
        }
        // In `servers = length/spacing`, neither is a count.
        let is_whole = |found: Quantity| {
            found.dimension == Dimension::NONE && (found.value.fract() == 0.0 || found.value.is_infinite())
        };
        reached.contains(parameter) && self.reader.parameter(parameter).is_ok_and(is_whole)
    }
}
