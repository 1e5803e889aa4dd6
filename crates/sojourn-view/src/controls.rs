//! Sliders, boxes and menus, and the features that can be added.

use serde_json::{Value, json};
use sojourn_core::ask::{Evaluator, shown};
use sojourn_model::kinds::Model;
use sojourn_model::report::text::{numeral, rounded};
use sojourn_model::report::{capitalized, number_value, value_at};
use sojourn_model::scenario::shape::Shape;
use sojourn_model::scenario::{LOAD, Scenario, Variable};

use crate::captions::caption;
use crate::edits::{Edits, part_edit, puts};
use crate::slider::Slider;
use crate::{captions, presenter};

/// More are edited as JSON.
const MOST_PARAMETERS: usize = 40;

/// A titled group of controls.
pub(super) struct Group {
    pub title: String,
    /// The flow that it belongs to, and whether it is that flow's first.
    pub flow: Option<(usize, bool)>,
    /// Whether it belongs to the station that is chosen.
    pub is_chosen: bool,
    pub menu: Option<Menu>,
    pub controls: Vec<Control>,
    /// A line under the controls.
    pub note: Option<String>,
    /// The edit that takes this part out of the scenario, if it is optional.
    pub removal: Option<Edits>,
    pub more: Vec<Addition>,
}

/// A drop-down menu.
pub(super) struct Menu {
    pub path: String,
    pub label: String,
    pub chosen: String,
    pub options: Vec<Choice>,
    /// A drawing of what is chosen, as an SVG path.
    pub sketch: Option<String>,
}

impl Menu {
    /// For a field that holds a word or a flag.
    pub(super) fn at(scenario: &Scenario, path: String, label: String, options: Vec<Choice>) -> Self {
        let place = scenario.root().find(&path);
        let chosen = place.map_or("", |place| match place.shape {
            Shape::Flag => ["false", "true"][usize::from(place.is_on())],
            _ => place.text(),
        });
        Self { chosen: chosen.into(), path, label, options, sketch: None }
    }
}

/// One option of a menu, and the edit that chooses it.
pub(super) struct Choice {
    pub value: &'static str,
    pub label: &'static str,
    /// Null for a distribution, whose edit is only worked out once it is chosen.
    pub edit: Value,
}

impl Choice {
    pub(super) fn putting(value: &'static str, label: &'static str, puts: &Edits) -> Self {
        Self { value, label, edit: part_edit("choose", puts) }
    }
}

/// A slider with its box.
pub(super) struct Control {
    pub variable: Variable,
    /// Within its group, such as `Rate λ`.
    pub label: String,
    /// On its own, such as `arrival rate`.
    pub name: String,
    /// Whether a goal would usually want as much of it as can be borne.
    pub is_demand: bool,
    /// Whether another control's slider moves this number, so that it needs none of its own.
    pub is_quiet: bool,
}

/// A feature that the Add menu offers, and the edits that add it.
pub(super) struct Addition {
    pub label: &'static str,
    pub help: &'static str,
    pub puts: Edits,
}

impl Group {
    pub(super) fn new(title: &str, controls: impl IntoIterator<Item = Option<Control>>) -> Self {
        Self {
            title: title.into(),
            flow: None,
            is_chosen: false,
            menu: None,
            controls: controls.into_iter().flatten().collect(),
            note: None,
            removal: None,
            more: Vec::new(),
        }
    }

    /// The group, with a button that removes it, if the scenario has this optional part.
    pub(super) fn if_given(self, scenario: &Scenario, path: &str) -> Option<Self> {
        scenario.gives(path).then(|| Self { removal: Some(puts([(path, Value::Null)])), ..self })
    }

    pub(super) fn to_value(&self, scenario: &Scenario) -> Value {
        let words = scenario.words();
        let menu = self.menu.as_ref().map(|Menu { path, label, chosen, options, sketch }| {
            let options = options
                .iter()
                .map(|Choice { value, label, edit }| json!({ "value": value, "label": label, "edit": edit }));
            json!({ "path": path, "label": words.fill(label), "help": crate::help::of_field(scenario, path), "value": chosen, "sketch": sketch, "options": options.collect::<Value>() })
        });
        let mut group = json!({
            "title": words.fill(&self.title),
            "flow": self.flow.map(|(index, is_first)| json!({ "index": index, "first": is_first })),
            "chosen": self.is_chosen,
            "note": self.note,
            "removal": self.removal.as_ref().map(|puts| part_edit("remove", puts)),
            "more": offered(scenario, &self.more, self.is_chosen),
        });
        group["menu"] = menu.into();
        group["controls"] = self.controls.iter().map(|control| control.to_value(scenario)).collect();
        group
    }
}

impl Addition {
    /// The offer to put a value at a path, unless there is one.
    pub(super) fn of(
        scenario: &Scenario,
        path: &str,
        value: Value,
        label: &'static str,
        help: &'static str,
    ) -> Option<Self> {
        (!scenario.gives(path)).then(|| Self { label, help, puts: puts([(path, value)]) })
    }
}

/// The offers for the page. If the list `is_ranked`, those that are `usual` in the scenario's trade come first, and the rest wait under More.
pub(super) fn offered(scenario: &Scenario, additions: &[Addition], is_ranked: bool) -> Value {
    const MOST_USUAL: usize = 4;
    let words = scenario.words();
    let has_trade =
        is_ranked && matches!(scenario.model.plain(), Model::Queue(_) | Model::Traffic(_) | Model::Network(_));
    let rank = |addition: &Addition| {
        let adds = |field: &&str| {
            addition.puts.iter().any(|(path, value)| !value.is_null() && path.rsplit('.').next() == Some(field))
        };
        words.usual_parts.iter().position(adds).filter(|_| has_trade).or((!has_trade).then_some(0))
    };
    let mut ranked = Vec::from_iter(additions.iter().map(|addition| (rank(addition), addition)));
    ranked.sort_by_key(|own| own.0.unwrap_or(usize::MAX));
    let offer = |(place, (rank, Addition { label, help, puts })): (usize, (Option<usize>, &Addition))| {
        let is_usual = rank.is_some() && (place < MOST_USUAL || !has_trade);
        json!({ "label": words.fill(label), "help": words.fill(help), "usual": is_usual, "edit": part_edit("add", puts) })
    };
    ranked.into_iter().enumerate().map(offer).collect()
}

impl Control {
    pub(super) fn new(scenario: &Scenario, path: &str, label: &str, name: &str) -> Option<Self> {
        let words = scenario.words();
        Some(Self {
            variable: scenario.variable(path).ok()?,
            label: words.fill(label),
            name: words.fill(name),
            is_demand: false,
            is_quiet: false,
        })
    }

    pub(super) fn demand(self, is_demand: bool) -> Self {
        Self { is_demand, ..self }
    }

    /// Such as `14 agents` or `3 min`.
    pub(super) fn shown(&self, scenario: &Scenario, value: f64) -> String {
        let text = shown(scenario, &self.variable, value);
        match self.plural() {
            Some((noun, rest)) => format!("{text} {noun}{}{rest}", if value == 1.0 { "" } else { "s" }),
            None if self.variable.is_count() => format!("{} {text}", self.name),
            None => text,
        }
    }

    /// If the name says what is counted, as `servers at the door` does: its parts around the noun's last letter.
    pub(super) fn plural(&self) -> Option<(&str, &str)> {
        let end =
            self.name.find("s ").or(self.name.strip_suffix('s').map(str::len)).filter(|_| self.variable.is_count())?;
        let (noun, rest) = (&self.name[..end], &self.name[end + 1..]);
        (!noun.contains(" of ") && !noun.contains(" at ")).then_some((noun, rest))
    }

    /// A number that follows from parameters is moved by their sliders. One of its own would erase its expression.
    pub(super) fn can_slide(&self, scenario: &Scenario) -> bool {
        let place = scenario.root().find(&self.variable.path);
        !place.is_ok_and(|place| place.formula().is_some_and(|formula| !formula.names().is_empty()))
    }

    fn to_value(&self, scenario: &Scenario) -> Value {
        let (variable, place) = (&self.variable, scenario.root().find(&self.variable.path).ok());
        let value = variable.value.unwrap_or(0.0);
        let text = match value_at(&scenario.source, &variable.path) {
            Some(Value::String(text)) if text != "infinite" => text.clone(),
            _ if value.is_infinite() => "unlimited".into(),
            // A size that follows from other fields is seldom round.
            given => scenario.unit_of(variable).attach(&numeral(rounded(
                scenario.unit_of(variable).count(value),
                if given.is_some() || variable.is_count() { 15 } else { 5 - usize::from(variable.path == LOAD) },
            ))),
        };
        json!({
            "path": variable.path,
            "twin": place.as_ref().and_then(|place| place.twin()),
            "label": self.label,
            "name": self.name,
            "help": crate::help::of_field(scenario, &variable.path),
            "quiet": self.is_quiet,
            "result": text.starts_with('=').then(|| shown(scenario, variable, value)),
            "text": text,
            "phrase": if variable.is_count() { self.shown(scenario, value) } else { format!("{} {}", self.name, shown(scenario, variable, value)) },
            "value": number_value(value),
            "slider": self.can_slide(scenario).then(|| Slider::of(scenario, variable).to_value(value)),
        })
    }
}

/// The controls of the questions that any queue takes.
pub(super) fn question_groups(scenario: &Scenario) -> impl Iterator<Item = Group> {
    let control = |path: &str, label, name: &str| Control::new(scenario, path, label, name);
    let last_time = scenario.questions.transient.as_ref().map_or(0, |asked| asked.times.len().saturating_sub(1));
    let start = [
        control(
            "ask.transient.start",
            "Present at first",
            &format!("{} at first", presenter(scenario).terms().present),
        ),
        control(&format!("ask.transient.times.{last_time}"), "Followed for", "time followed"),
    ];
    let groups = [
        ("ask.within", Group::new("{Target}", [control("ask.within", "{Started} within", "target time")])),
        ("ask.quantiles", Group::new("Percentile", [control("ask.quantiles.0", "Share of {customers}", "percentile")])),
        ("ask.transient", Group::new("Transient", start)),
    ];
    groups.into_iter().filter_map(|(path, group)| group.if_given(scenario, path))
}

/// The offers to ask them, with a short time and a long one.
pub(super) fn question_offers(scenario: &Scenario, short: Value, long: Value) -> impl Iterator<Item = Addition> {
    let offers = [
        ("ask.within", short, "{Target}", "The share of {customers} {started} within a given time."),
        (
            "ask.quantiles",
            json!(["95%"]),
            "Percentile",
            "The delay that a given share of {customers} do not exceed, such as the p99 of an SLO.",
        ),
        (
            "ask.transient",
            json!({ "start": 0, "times": [long] }),
            "Transient",
            "How the system fills or drains from a known start.",
        ),
    ];
    offers.into_iter().filter_map(|(path, value, label, help)| Addition::of(scenario, path, value, label, help))
}

pub(super) fn groups(scenario: &Scenario) -> Vec<Group> {
    let names = scenario.root().at("parameters").map(|place| place.names()).unwrap_or_default();
    let label = |name: &str| capitalized(&name.replace('_', " "));
    let parameter =
        |name: &&str| Control::new(scenario, &format!("parameters.{name}"), &label(name), &name.replace('_', " "));
    let own = presenter(scenario).groups(scenario);
    let is_placed = |control: &Control| {
        own.iter().flat_map(|group| &group.controls).any(|placed| placed.variable.path == control.variable.path)
    };
    // Only the probabilities that use parameters would follow the step of a chain in discrete time.
    let is_free = |name: &&&str| **name != crate::chain::STEP || scenario.source["view"]["step"].is_null();
    let parameters = names
        .iter()
        .filter(is_free)
        .take(MOST_PARAMETERS)
        .map(|name| parameter(name).filter(|control| !is_placed(control)));
    [Group::new("Parameters", parameters)]
        .into_iter()
        .chain(own)
        .filter(|group| {
            !group.controls.is_empty() || group.flow.is_some() || group.menu.is_some() || group.note.is_some()
        })
        .collect()
}

pub(super) fn find(scenario: &Scenario, path: &str) -> Option<Control> {
    let hidden = presenter(scenario).hidden_groups(scenario, path);
    hidden
        .into_iter()
        .chain(groups(scenario))
        .flat_map(|group| group.controls)
        .find(|control| control.variable.path == path)
}

/// The user's custom metrics, and the names that their expressions may use.
pub(super) fn own_figures(scenario: &Scenario, evaluator: &Evaluator, controls: &[&Control]) -> Value {
    let written = scenario.source["ask"]["figures"].as_object().into_iter().flatten();
    let figure = |(name, formula): (&String, &Value)| {
        let formula = formula.as_str().map_or_else(|| formula.to_string(), str::to_owned);
        json!({ "name": name, "label": caption(scenario, &format!("figures.{name}")), "formula": formula })
    };
    let inputs = controls.iter().map(|control| {
        (control.variable.path.trim_start_matches("parameters.").to_owned(), capitalized(&control.name))
    });
    let outputs =
        captions::figures(scenario, evaluator).into_iter().map(|path| (path.clone(), caption(scenario, &path)));
    let terms = inputs.chain(outputs).map(|(value, label)| json!({ "value": value, "label": label }));
    json!({ "figures": written.take(MOST_PARAMETERS).map(figure).collect::<Value>(), "terms": terms.collect::<Value>() })
}
