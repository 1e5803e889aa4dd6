//! Sliders, boxes and menus, and the features that can be added.

use serde_json::{Value, json};

use super::captions::{self, caption};
use super::edits::{Puts, put_edit};
use super::presenter;
use super::slider::Slider;
use crate::ask::{Inquiry, shown};
use crate::report::text::numeral;
use crate::report::{Words, capitalized, number_value, value_at};
use crate::scenario::{Scenario, Variable};

/// More are edited as JSON.
const MOST_PARAMETERS: usize = 40;

pub(super) struct Group {
    pub title: &'static str,
    pub menu: Option<Menu>,
    pub controls: Vec<Control>,
    /// The edit that takes this part out of the scenario, if it is optional.
    pub removal: Option<Puts>,
    pub more: Option<Addition>,
}

pub(super) struct Menu {
    pub path: String,
    pub label: &'static str,
    pub chosen: String,
    /// Value, label and edit.
    pub options: Vec<(&'static str, &'static str, Puts)>,
}

pub(super) struct Control {
    pub variable: Variable,
    /// Within its group, such as `Rate λ`.
    pub label: String,
    /// On its own, such as `arrival rate`.
    pub name: String,
    /// Whether a goal would usually want as much of it as can be borne.
    pub is_demand: bool,
}

pub(super) struct Addition {
    pub label: &'static str,
    pub help: &'static str,
    pub puts: Puts,
}

impl Group {
    pub(super) fn new(title: &'static str, controls: impl IntoIterator<Item = Option<Control>>) -> Self {
        Self { title, menu: None, controls: controls.into_iter().flatten().collect(), removal: None, more: None }
    }

    pub(super) fn to_value(&self, scenario: &Scenario) -> Value {
        let words = scenario.words();
        let menu = self.menu.as_ref().map(|Menu { path, label, chosen, options }| {
            let options = options
                .iter()
                .map(|(value, label, puts)| json!({ "value": value, "label": label, "edit": put_edit(puts) }));
            json!({ "path": path, "label": words.fill(label), "value": chosen, "options": options.collect::<Value>() })
        });
        json!({
            "title": words.fill(self.title),
            "menu": menu,
            "controls": self.controls.iter().map(|control| control.to_value(scenario)).collect::<Value>(),
            "removal": self.removal.as_ref().map(put_edit),
            "more": self.more.as_ref().map(|more| more.to_value(words)),
        })
    }
}

impl Addition {
    pub(super) fn to_value(&self, words: &Words) -> Value {
        json!({ "label": words.fill(self.label), "help": words.fill(self.help), "edit": put_edit(&self.puts) })
    }
}

impl Control {
    pub(super) fn new(scenario: &Scenario, path: &str, label: &str, name: &str) -> Option<Self> {
        let words = scenario.words();
        Some(Self {
            variable: scenario.variable(path).ok()?,
            label: words.fill(label),
            name: words.fill(name),
            is_demand: false,
        })
    }

    pub(super) fn demand(self, is_demand: bool) -> Self {
        Self { is_demand, ..self }
    }

    /// Such as `14 agents` or `3 min`.
    pub(super) fn shown(&self, scenario: &Scenario, value: f64) -> String {
        let text = shown(scenario, &self.variable, value);
        let noun = if value == 1.0 { self.name.trim_end_matches('s') } else { &self.name };
        if self.variable.is_count() { format!("{text} {noun}") } else { text }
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
            _ => scenario.unit_of(variable).attach(&numeral(scenario.unit_of(variable).count(value))),
        };
        json!({
            "path": variable.path,
            "twin": place.as_ref().and_then(|place| place.twin()),
            "label": self.label,
            "name": self.name,
            "help": place.as_ref().map_or(String::new(), |place| place.help.replace('`', "")),
            "result": text.starts_with('=').then(|| shown(scenario, variable, value)),
            "text": text,
            "phrase": if variable.is_count() { self.shown(scenario, value) } else { format!("{} {}", self.name, shown(scenario, variable, value)) },
            "value": number_value(value),
            "slider": self.can_slide(scenario).then(|| Slider::of(scenario, variable).to_value(value)),
        })
    }
}

pub(super) fn groups(scenario: &Scenario) -> Vec<Group> {
    let names = scenario.root().at("parameters").map(|place| place.names()).unwrap_or_default();
    // A symbol such as n or λ keeps its case.
    let label = |name: &str| if name.chars().count() > 3 { capitalized(&name.replace('_', " ")) } else { name.into() };
    let parameter =
        |name: &&str| Control::new(scenario, &format!("parameters.{name}"), &label(name), &name.replace('_', " "));
    let own = presenter(scenario).groups(scenario);
    let is_placed = |control: &Control| {
        own.iter().flat_map(|group| &group.controls).any(|placed| placed.variable.path == control.variable.path)
    };
    let parameters =
        names.iter().take(MOST_PARAMETERS).map(|name| parameter(name).filter(|control| !is_placed(control)));
    [Group::new("Parameters", parameters)].into_iter().chain(own).filter(|group| !group.controls.is_empty()).collect()
}

pub(super) fn find(scenario: &Scenario, path: &str) -> Option<Control> {
    groups(scenario).into_iter().flat_map(|group| group.controls).find(|control| control.variable.path == path)
}

/// The user's own figures, and the names that their expressions may use.
pub(super) fn own_figures(scenario: &Scenario, inquiry: &Inquiry, controls: &[&Control]) -> Value {
    let written = scenario.source["ask"]["figures"].as_object().into_iter().flatten();
    let figure = |(name, formula): (&String, &Value)| {
        let formula = formula.as_str().map_or_else(|| formula.to_string(), str::to_owned);
        json!({ "name": name, "label": caption(scenario, &format!("figures.{name}")), "formula": formula })
    };
    let inputs = controls.iter().map(|control| {
        (control.variable.path.trim_start_matches("parameters.").to_owned(), capitalized(&control.name))
    });
    let outputs = captions::figures(scenario, inquiry).into_iter().map(|path| (path.clone(), caption(scenario, &path)));
    let terms = inputs.chain(outputs).map(|(value, label)| json!({ "value": value, "label": label }));
    json!({ "figures": written.take(MOST_PARAMETERS).map(figure).collect::<Value>(), "terms": terms.collect::<Value>() })
}
