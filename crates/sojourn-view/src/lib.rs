//! What the page and the command line show, in words and plain data. None of it is a promise.
//!
//! The page draws what it is given and sends back edits. It holds no formula, and knows no kind or metric.

#![forbid(unsafe_code)]

mod access;
mod answer;
mod captions;
mod chain;
mod chart;
mod controls;
mod curve;
mod distribution;
mod distribution_menu;
mod document;
mod edits;
mod envelope;
mod estimate;
mod goal;
mod guess;
mod heat_map;
mod help;
mod live;
mod loss;
mod measured;
pub(crate) mod messages;
mod network;
mod offers;
mod operations;
mod probe;
mod process;
mod queue;
mod sensitivity;
mod slider;
mod slotted;
pub mod study;
mod sweep;
mod tables;
mod tasks;
mod timeline;
mod traffic;
mod typing;
mod verdict;
mod working;

pub use document::*;
pub(crate) use edits::apply;
pub use live::Live;
use serde_json::{Value, json};
use sojourn_core::ask::Evaluator;
use sojourn_math::error::Result;
use sojourn_model::kinds::Model;
use sojourn_model::limits;
use sojourn_model::report::{MetricId, Solution, Words};
use sojourn_model::scenario::Scenario;
pub use tables::Table;
pub(crate) use tables::{for_people, for_spreadsheets, of_diagram};
pub(crate) use tasks::perform;
pub use working::Explanation;

/// Builds the controls, headline metrics and charts for one kind of model. Words in braces follow `view.words`.
trait Presenter {
    fn notation(&self) -> String;
    fn groups(&self, scenario: &Scenario) -> Vec<controls::Group>;
    fn additions(&self, scenario: &Scenario) -> Vec<controls::Addition>;
    /// Report paths, the most telling first.
    fn headline(&self, scenario: &Scenario) -> Vec<String>;
    /// The answer in one sentence. What stands between asterisks is stressed.
    fn sentence(&self, scenario: &Scenario, solution: &Solution) -> Option<String>;
    fn terms(&self) -> Terms;

    /// The edits that set up the model of a notation of this kind, such as `M/M/3/10`.
    fn read_notation(&self, _scenario: &Scenario, _text: &str) -> Result<edits::Edits> {
        Ok(Vec::new())
    }

    /// Edits that change no metric, and make the variable at `path` behave as people expect when it moves.
    fn before_varying(&self, _scenario: &Scenario, _path: &str) -> edits::Edits {
        Vec::new()
    }

    /// The model with every distribution made memoryless at the same mean, unless it is that already.
    fn memoryless(&self, _scenario: &Scenario) -> Option<Value> {
        None
    }

    /// Entries of lists by state that are worth offering as metrics.
    fn other_figures(&self, _scenario: &Scenario) -> Vec<String> {
        Vec::new()
    }

    /// The name of a metric, where its metric's own says too little.
    fn caption(&self, _scenario: &Scenario, _path: &str) -> Option<String> {
        None
    }

    /// The names of the tasks that draw the charts. These are a queue's.
    fn charts(&self, scenario: &Scenario) -> Vec<String> {
        let transient = scenario.questions.transient.as_ref().map(|_| "transient");
        ["delay", "number"].into_iter().chain(transient).map(str::to_owned).collect()
    }

    /// Whether more of the metric at this path is better.
    fn is_gain(&self, _path: &str) -> bool {
        false
    }

    /// Whether the metric at this path is above 0 in this system, however little.
    fn is_positive(&self, _path: &str) -> bool {
        false
    }

    fn usual_goal(&self, _scenario: &Scenario) -> Value {
        Value::Null
    }

    /// What a reader should know of the model itself.
    fn remark(&self, _scenario: &Scenario) -> Option<&'static str> {
        None
    }

    /// The paths within a flow of the metrics in the table of flows.
    fn columns(&self, _scenario: &Scenario) -> Vec<&'static str> {
        Vec::new()
    }

    /// Controls that show only while their part is chosen, among which is that of `path`.
    fn hidden_groups(&self, _scenario: &Scenario, _path: &str) -> Vec<controls::Group> {
        Vec::new()
    }

    /// Whether a metric is worth offering.
    fn offers(&self, _metric: &MetricId) -> bool {
        true
    }

    fn pace(&self) -> live::Pace {
        live::Pace::default()
    }
}

/// What the page calls the customers and the run of one kind of model.
struct Terms {
    /// What the number present counts, and what the length of a run does.
    present: &'static str,
    counted: &'static str,
    /// What times are whole numbers of, if they are.
    steps: Option<&'static str>,
    watch: Watch,
    /// What the symbols of the working stand for, each between dollar signs.
    key: &'static str,
}

/// What the live view shows.
#[derive(Clone, Copy, PartialEq)]
enum Watch {
    Path,
    /// Customers in their lines, and the gates.
    Flows,
    /// Customers on their routes.
    Network,
    /// The trunks that are busy on the first link.
    Trunks,
    /// Packets as they are sent, and collide.
    Channel,
    Token,
    Strip,
    Nothing,
}

impl Terms {
    /// The label of an axis of time.
    fn timed(&self, what: &str) -> String {
        self.steps.map_or(what.into(), |steps| format!("{what} in {steps}"))
    }
}

fn presenter(scenario: &Scenario) -> &dyn Presenter {
    presenter_of(&scenario.model)
}

fn presenter_of(model: &Model) -> &dyn Presenter {
    match model {
        Model::Queue(queue) => &**queue,
        Model::Traffic(traffic) => &**traffic,
        Model::Slotted(slotted) => slotted,
        Model::Chain(chain) => &**chain,
        Model::Process(flow) => flow,
        Model::Network(network) => &**network,
        Model::Envelope(envelope) => &**envelope,
        Model::Loss(loss) => &**loss,
        Model::Access(access) => &**access,
        Model::Operations(operations) => &**operations,
    }
}

/// The controls and panels that suit a scenario. It solves nothing, so it is quick.
pub(crate) fn describe(scenario: &Scenario) -> Result<Value> {
    let (evaluator, presenter, words) = (Evaluator::of(scenario)?, presenter(scenario), scenario.words());
    let groups = controls::groups(scenario);
    let controls: Vec<&controls::Control> = groups.iter().flat_map(|group| &group.controls).collect();
    let vocabulary = |words: &Words| json!({ "value": words.id, "label": words.fill("{customers} and {servers}") });
    let mut description = json!({
        "title": scenario.source["title"].as_str().unwrap_or_default(),
        "description": scenario.source["description"].as_str().unwrap_or_default(),
        "notation": presenter.notation(),
        "memoryless": presenter.memoryless(scenario),
        "words": { "value": words.id, "class": words.fill("{class}"), "options": Words::ALL.iter().map(vocabulary).collect::<Value>() },
        "own": controls::own_figures(scenario, &evaluator, &controls),
        "charts": presenter.charts(scenario).into_iter().chain(evaluator.sweep.as_ref().map(|_| "sweep".into())).collect::<Value>(),
        "diagram": match &scenario.model {
            Model::Process(flow) if !sojourn_core::diagram::process::has_diagram(flow, limits::DIAGRAM_NODES / 4) => Value::Null,
            Model::Chain(_) => "own".into(),
            model if matches!(model.plain(), Model::Network(_)) => "network".into(),
            Model::Envelope(_) => Value::Null,
            Model::Access(_) if presenter.terms().watch == Watch::Nothing => Value::Null,
            Model::Loss(_) | Model::Access(_) | Model::Operations(_) => "fixed".into(),
            _ => "built-in".into(),
        },
        "flows": traffic::flows(scenario),
        "lists": edits::references::lists(scenario),
        "remark": presenter.remark(scenario),
        "drawing": if let Model::Network(network) = scenario.model.plain() { network::editable(network, scenario) } else { chain::editable(scenario) },
        "station": network::chosen(scenario).map(|chosen| chosen.0.stations[chosen.1].name.as_str()),
        "schedule": if let Model::Operations(own) = &scenario.model { operations::editable(own, scenario) } else { Value::Null },
        "live": live::frame(scenario),
    });
    // `json!` would copy these, which is a fifth of the work.
    description["groups"] = groups.iter().map(|group| group.to_value(scenario)).collect();
    description["additions"] = controls::offered(scenario, &presenter.additions(scenario), true);
    description["curve"] = curve::choice(scenario, &evaluator, &controls);
    description["goal"] = goal::sentence(scenario, &evaluator, &controls).into();
    Ok(description)
}
