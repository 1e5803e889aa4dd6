//! What the page and the command line show, in words and plain data. None of it is a promise.
//!
//! The page draws what it is given and sends back edits. It holds no formula, and knows no kind or metric.

mod answer;
mod captions;
mod chart;
mod controls;
mod curve;
mod distribution;
mod edits;
mod estimate;
mod goal;
mod heat_map;
mod laws;
mod live;
mod probe;
mod queue;
mod sensitivity;
mod slider;
mod slotted;
mod tables;
mod tasks;
mod typing;

pub(crate) use edits::apply;
pub use live::Live;
use serde_json::{Value, json};
pub use tables::Table;
pub(crate) use tables::{for_people, for_spreadsheets, of_diagram};
pub(crate) use tasks::perform;

use crate::ask::Inquiry;
use crate::error::Result;
use crate::kinds::Model;
use crate::report::{Sheet, Words};
use crate::scenario::Scenario;

/// What one kind of system has to say for itself. Words in braces follow `view.words`.
trait Presenter {
    fn notation(&self) -> String;
    /// The edits that set up the model of a notation such as `M/M/3/10`.
    fn read_notation(&self, scenario: &Scenario, text: &str) -> Result<edits::Puts>;
    fn groups(&self, scenario: &Scenario) -> Vec<controls::Group>;
    fn additions(&self, scenario: &Scenario) -> Vec<controls::Addition>;
    /// Edits that change no figure, and make the variable at `path` behave as people expect when it moves.
    fn before_varying(&self, scenario: &Scenario, path: &str) -> edits::Puts;
    /// The model with every law made memoryless at the same mean, unless it is that already.
    fn memoryless(&self, scenario: &Scenario) -> Option<Value>;
    /// Report paths, the most telling first.
    fn headline(&self, scenario: &Scenario) -> Vec<&'static str>;
    /// The answer in one sentence. What stands between asterisks is stressed.
    fn sentence(&self, scenario: &Scenario, sheet: &Sheet) -> Option<String>;
    /// Whether more of the figure at this path is better.
    fn is_gain(&self, path: &str) -> bool;
    /// Whether the figure at this path is above 0 in this system, however little.
    fn is_positive(&self, path: &str) -> bool;
    fn usual_goal(&self, scenario: &Scenario) -> Value;
    fn pace(&self) -> live::Pace;
    fn terms(&self) -> Terms;
}

struct Terms {
    /// What the number present counts, and what the length of a run does.
    present: &'static str,
    counted: &'static str,
    /// Whether times are whole numbers of slots.
    is_slotted: bool,
    /// What the symbols of the working stand for.
    key: &'static str,
}

impl Terms {
    /// The label of an axis of time.
    fn timed(&self, what: &str) -> String {
        if self.is_slotted { format!("{what} in slots") } else { what.into() }
    }
}

fn presenter(scenario: &Scenario) -> &dyn Presenter {
    match &scenario.model {
        Model::Queue(queue) => &**queue,
        Model::Slotted(slotted) => slotted,
    }
}

/// The controls and panels that suit a scenario. It solves nothing, so it is quick.
pub(crate) fn describe(scenario: &Scenario) -> Result<Value> {
    let (inquiry, presenter, words) = (Inquiry::of(scenario)?, presenter(scenario), scenario.words());
    let groups = controls::groups(scenario);
    let controls: Vec<&controls::Control> = groups.iter().flat_map(|group| &group.controls).collect();
    let vocabulary = |words: &Words| json!({ "value": words.id, "label": words.fill("{customers} and {servers}") });
    Ok(json!({
        "title": scenario.source["title"].as_str().unwrap_or_default(),
        "description": scenario.source["description"].as_str().unwrap_or_default(),
        "notation": presenter.notation(),
        "memoryless": presenter.memoryless(scenario),
        "words": { "value": words.id, "options": Words::ALL.iter().map(vocabulary).collect::<Value>() },
        "groups": groups.iter().map(|group| group.to_value(scenario)).collect::<Value>(),
        "additions": presenter.additions(scenario).iter().map(|addition| addition.to_value(words)).collect::<Value>(),
        "own": controls::own_figures(scenario, &inquiry, &controls),
        "curve": curve::choice(scenario, &inquiry, &controls),
        "charts": distribution::offered(scenario, &inquiry),
        "goal": goal::sentence(scenario, &inquiry, &controls),
        "live": live::frame(scenario),
    }))
}
