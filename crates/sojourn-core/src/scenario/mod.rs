//! JSON to a checked model in one unit of time.

mod derived;
pub(crate) mod edit;
pub(crate) mod fields;
pub(crate) mod json;
mod laws;
mod place;
mod queue;
mod reader;
pub(crate) mod shape;
mod slotted;
mod tree;
mod variable;

use std::rc::Rc;

pub(crate) use place::Place;
use reader::Reader;
use serde_json::Value;
use tree::Node;
pub(crate) use variable::{LOAD, Variable};

use crate::engine::Plan;
use crate::error::{Error, Result};
use crate::expr::{Dimension, Unit, split_number};
use crate::job::Meter;
use crate::kinds::{Model, Questions, TransientQuestion};
use crate::report::diagram::View;
use crate::report::text::{Units, numeral};
use crate::report::{Words, value_at};

#[derive(Clone, Debug)]
pub(crate) struct Scenario {
    /// The document as it was written. [`Self::with`] does not change it.
    pub source: Rc<Value>,
    tree: Node,
    pub reader: Reader,
    pub model: Model,
    pub questions: Questions,
    pub plan: Plan,
    pub units: Units,
    /// The most steps worth spending on one solution by formula. Only the page sets a limit.
    pub most_work: f64,
}

impl Scenario {
    pub(crate) fn parse(text: &str) -> Result<Self> {
        Self::read(json::parse(text)?)
    }

    pub(crate) fn read(source: Value) -> Result<Self> {
        // Before the fields, since a later format may have new ones.
        if let Some(format) = source.get("format").and_then(Value::as_f64).filter(|format| *format > fields::FORMAT) {
            let cause = format!(
                "This is format {}, and this version of Sojourn reads format 1. Use a newer one.",
                numeral(format)
            );
            return Err(Error::invalid("format", cause));
        }
        let tree = Node::read(&source, &fields::SCENARIO, &String::new)?;
        Self::bind(source.into(), tree)
    }

    fn bind(source: Rc<Value>, tree: Node) -> Result<Self> {
        let root = Place::root(&tree);
        let reader = Reader::new(&root.at("parameters")?)?;
        reader.number(&root.at("format")?)?;
        let place = root.at("model")?;
        let model = match place.record().map(|kind| kind.name) {
            Some("slotted") => Model::Slotted(slotted::read(&place, &reader)?),
            _ => Model::Queue(queue::read(&place, &reader)?.into()),
        };
        let questions = questions(&root.at("ask")?, &model, &reader)?;
        if let Model::Slotted(_) = model {
            slotted::check_times(&questions, &reader)?;
        }
        let plan = plan(&root.at("simulation")?, &reader)?;
        let units = Units { rate: reader.has_units().then(|| rate_unit(&source, &model)) };
        Ok(Self { source, tree, reader, model, questions, plan, units, most_work: f64::INFINITY })
    }

    pub(crate) fn root(&self) -> Place<'_> {
        Place::root(&self.tree)
    }

    /// Whether the document has anything written at a path.
    pub(crate) fn gives(&self, path: &str) -> bool {
        value_at(&self.source, path).is_some()
    }

    pub(crate) fn words(&self) -> &'static Words {
        let usual = if let Model::Slotted(_) = self.model { "packets" } else { "" };
        Words::named(self.source["view"]["words"].as_str().unwrap_or(usual))
    }

    /// The model's diagram, in the scenario's words and under its title.
    pub(crate) async fn diagram(&self, window: usize, meter: &Meter) -> Result<Vec<View>> {
        let subject = self.source["title"].as_str().map(|title| title.chars().take(200).collect::<String>());
        let views = self.model.diagram(window, self.most_work, meter).await?.into_iter();
        Ok(views.map(|view| View { subject: subject.clone(), ..view.reworded(self.words()) }).collect())
    }

    /// About how many steps it takes to bind the scenario again.
    pub(crate) fn weight(&self) -> usize {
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

fn questions(ask: &Place, model: &Model, reader: &Reader) -> Result<Questions> {
    let transient = |transient: Place| {
        let start = reader.number(&transient.at("start")?)?;
        if start > model.most_present() {
            let cause = format!("At most {} can be present in this system.", numeral(model.most_present()));
            return Err(transient.at("start")?.invalid(cause));
        }
        Ok(TransientQuestion { start, times: reader.numbers(&transient.at("times")?)? })
    };
    Ok(Questions {
        times: reader.numbers(&ask.at("times")?)?,
        quantiles: reader.numbers(&ask.at("quantiles")?)?,
        within: reader.optional(&ask.at("within")?)?,
        more_than: reader.numbers(&ask.at("more_than")?)?,
        transient: ask.at("transient")?.given().map(transient).transpose()?,
    })
}

fn plan(simulation: &Place, reader: &Reader) -> Result<Plan> {
    let number = |name| reader.number(&simulation.at(name)?);
    Ok(Plan {
        seed: number("seed")? as u64,
        customers: number("customers")? as u64,
        confidence: number("confidence")?,
        precision: reader.optional(&simulation.at("precision")?)?,
    })
}

/// The unit in which a quantity is written at `path`, if one is.
pub(crate) fn written_unit(source: &Value, path: &str) -> Option<Unit> {
    let (_, unit) = split_number(value_at(source, path)?.as_str()?).ok()?;
    Unit::parse(unit).ok()
}

/// Rates are shown as the user wrote the arrivals, or else in the first unit that holds one arrival.
fn rate_unit(source: &Value, model: &Model) -> Unit {
    let written =
        ["rate", "on_rate", "rates.0"].iter().find_map(|name| written_unit(source, &format!("model.arrivals.{name}")));
    let written = written.filter(|unit| unit.dimension == Dimension::RATE);
    written.unwrap_or_else(|| Unit::for_dimension(Dimension::RATE, model.arrival_rate()))
}
