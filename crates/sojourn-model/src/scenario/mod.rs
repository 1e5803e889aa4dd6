//! JSON to a checked model in one unit of time.

pub mod access;
mod chain;
mod derived;
mod distributions;
pub mod edit;
mod effort;
mod envelope;
pub mod fields;
pub mod json;
mod loss;
mod network;
mod operations;
mod place;
mod process;
mod questions;
mod queue;
mod reader;
mod rounding;
pub mod shape;
mod slotted;
mod synonyms;
mod traffic;
mod tree;
mod unused;
mod variable;

use std::rc::Rc;

pub use distributions::table::{OFFERS, Offer};
pub use effort::{Effort, RunLimit, Simulation};
pub use place::Place;
use reader::Reader;
pub use rounding::rounding;
use serde_json::Value;
use sojourn_math::error::{Error, Result};
use tree::Node;
pub use variable::{LOAD, Variable};

use crate::expr::{Counted, Dimension, Typed, Unit};
use crate::kinds::{Model, Questions};
use crate::report::diagram::View;
use crate::report::text::{Units, numeral};
use crate::report::{Words, value_at};

/// A checked scenario: its source, its model and its questions.
#[derive(Clone, Debug)]
pub struct Scenario {
    /// The document as it was written. [`Self::with`] does not change it.
    pub source: Rc<Value>,
    tree: Node,
    pub reader: Reader,
    pub model: Model,
    pub questions: Questions,
    pub simulation: Simulation,
    pub units: Units,
    pub effort: Effort,
}

impl Scenario {
    pub fn parse(text: &str) -> Result<Self> {
        Self::read(json::parse(text)?)
    }

    pub fn read(mut source: Value) -> Result<Self> {
        // Before the fields, since a later format may have new ones.
        if let Some(format) = source.get("format").and_then(Value::as_f64).filter(|format| *format > fields::FORMAT) {
            let cause = format!(
                "This is format {}, and this version of Sojourn reads format 1. Use a newer one.",
                numeral(format)
            );
            return Err(Error::invalid("format", cause));
        }
        let tree = Node::read(&source, &fields::SCENARIO, &String::new).or_else(|_| {
            synonyms::respell(&mut source, &fields::SCENARIO);
            Node::read(&source, &fields::SCENARIO, &String::new)
        })?;
        Self::bind(source.into(), tree)
    }

    fn bind(source: Rc<Value>, tree: Node) -> Result<Self> {
        let root = Place::root(&tree);
        let reader = Reader::new(&root.at("parameters")?)?;
        reader.number(&root.at("format")?)?;
        let place = root.at("model")?;
        let model = match place.record().map(|kind| kind.name) {
            Some("slotted") => Model::Slotted(slotted::read(&place, &reader)?),
            Some("chain") => Model::Chain(chain::read(&root, &reader, &source)?.into()),
            Some("process") => Model::Process(process::read(&place, &reader)?),
            Some("network") => Model::Network(network::read(&place, &reader)?.into()),
            Some("loss") => Model::Loss(loss::read(&place, &reader)?.into()),
            Some("access") => Model::Access(access::read(&place, &reader)?.into()),
            Some("envelope") => Model::Envelope(envelope::read(&place, &reader)?.into()),
            _ if traffic::is_given(&place) => Model::Traffic(traffic::read(&place, &reader)?.into()),
            _ => Model::Queue(queue::read(&place, &reader)?.into()),
        };
        let model = match operations::is_given(&place) {
            true => Model::Operations(operations::read(&place, model, &reader)?.into()),
            false => model,
        };
        let questions = questions::read(&root, &model, &reader)?;
        let simulation = Simulation::read(&root.at("simulation")?, &reader)?;
        let units = Units::of_rate(reader.has_units().then(|| rate_unit(&source, &model, &reader)));
        Ok(Self { source, tree, reader, model, questions, simulation, units, effort: Effort::FULL })
    }

    pub fn root(&self) -> Place<'_> {
        Place::root(&self.tree)
    }

    /// Whether the document has anything written at a path.
    pub fn gives(&self, path: &str) -> bool {
        value_at(&self.source, path).is_some()
    }

    /// Whether the scenario wants a formula's answer, exact or not.
    pub fn wants_formula(&self) -> bool {
        self.source["ask"]["method"] == "formula" || matches!(&self.model, Model::Loss(loss) if !loss.method.is_empty())
    }

    pub fn with_run(&self, run: RunLimit) -> Self {
        Self { effort: Effort { run, ..self.effort }, ..self.clone() }
    }

    pub fn words(&self) -> &'static Words {
        let usual = match self.model {
            Model::Slotted(_) | Model::Access(_) => "packets",
            Model::Loss(_) => "trunks",
            _ => "",
        };
        Words::named(self.source["view"]["words"].as_str().unwrap_or(usual))
    }

    /// In the scenario's words and under its title.
    pub fn finished(&self, views: Vec<View>) -> Vec<View> {
        let subject = self.source["title"].as_str().map(|title| title.chars().take(200).collect::<String>());
        let places = &self.source["view"]["places"];
        let finish = |mut view: View| {
            // Where the user has dragged the states.
            for node in view.nodes.iter_mut().filter(|_| view.layout.is_free()) {
                let along =
                    |axis: usize| places[&node.id][axis].as_u64().filter(|at| *at < 10_000).map(|at| at as usize);
                node.at = along(0).zip(along(1)).map_or(node.at, <[usize; 2]>::from);
            }
            View { subject: subject.clone(), ..view.reworded(self.words()) }
        };
        views.into_iter().map(finish).collect()
    }

    /// About how many steps it takes to bind the scenario again.
    pub fn weight(&self) -> usize {
        fn weigh(value: &Value) -> usize {
            match value {
                Value::Array(entries) => entries.iter().map(weigh).sum(),
                Value::Object(entries) => entries.values().map(|entry| 32 + weigh(entry)).sum(),
                Value::String(text) => 4 + text.len(),
                _ => 4,
            }
        }
        ["parameters", "model", "ask"].iter().map(|part| weigh(&self.source[part])).sum()
    }
}

/// A distribution of time on its own, whose mean may be infinite.
pub fn lone_distribution(written: &Value) -> Result<sojourn_math::distribution::Distribution> {
    static SHAPE: shape::Shape = shape::Shape::Union(&distributions::times::DISTRIBUTION);
    let tree = Node::read(written, &SHAPE, &String::new)?;
    distributions::times::read_any(&Place::of(&tree, &SHAPE), &Reader::default())
}

/// The unit in which a quantity is written at `path`, if one is.
pub fn written_unit(source: &Value, path: &str) -> Option<Unit> {
    Typed::parse(value_at(source, path)?.as_str()?, None).ok().map(|typed| typed.unit)
}

/// Rates are shown as the user wrote the arrivals, or else in the first unit that holds one arrival.
/// A chain has none, so its first rate or parameter with a unit decides.
fn rate_unit(source: &Value, model: &Model, reader: &Reader) -> Unit {
    let of_distribution =
        |distribution: &str| ["rate", "on_rate", "rates.0"].map(|name| format!("model.{distribution}.{name}"));
    let paths: Vec<String> = match model.plain() {
        Model::Chain(_) => reader
            .first_with_unit()
            .map(str::to_owned)
            .into_iter()
            .chain(reader.names().map(|name| format!("parameters.{name}")))
            .collect(),
        Model::Access(_) => vec!["model.attempt_rate".into(), "model.arrival_rate".into()],
        Model::Envelope(_) => vec!["model.rate".into(), "model.stations.0.rate".into()],
        Model::Network(network) if network.flows[0].is_closed() => Vec::new(),
        _ => ["arrivals", "classes.0.arrivals", "law", "merge.0"].into_iter().flat_map(of_distribution).collect(),
    };
    let written =
        paths.iter().filter_map(|path| written_unit(source, path)).find(|unit| unit.dimension == Dimension::RATE);
    written.map_or_else(
        || Unit::for_dimension(Dimension::RATE, model.arrival_rate()),
        |unit| unit.counting(Counted::Unsaid),
    )
}
