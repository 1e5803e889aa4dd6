//! A chain as the editor sees it, and the changes that the editor asks for.

use serde_json::{Value, json};

use super::{pasting, rates, tidy};
use crate::describe::edits::{self, Puts, puts};
use crate::error::{Error, Result, quoted};
use crate::expr::Unit;
use crate::kinds::Model;
use crate::kinds::chain::Chain;
use crate::report::Measure;
use crate::report::text::{numeral, rounded};
use crate::scenario::Scenario;

/// A larger chain is edited as JSON.
pub(super) const MOST_STATES: usize = 60;

/// A chain as states and arrows, with the parts of the scenario that name its states.
struct Drawing<'a> {
    scenario: &'a Scenario,
    chain: &'a Chain,
    states: Vec<String>,
    /// One for each of the chain's rules, in their order.
    arrows: Vec<Value>,
    model: Value,
    ask: Value,
}

fn size_field(is_discrete: bool) -> &'static str {
    if is_discrete { "prob" } else { "rate" }
}

/// Null unless the chain can be drawn on.
pub(in crate::describe) fn editable(scenario: &Scenario) -> Value {
    let Some(drawing) = Drawing::of(scenario) else { return Value::Null };
    let (chain, size) = (drawing.chain, size_field(drawing.chain.is_discrete));
    let arrow = |(arrow, rule): (&Value, &crate::kinds::chain::Rule)| {
        let text =
            arrow[size].as_str().map_or_else(|| arrow[size].to_string(), |text| text.trim_start_matches('=').into());
        json!({ "from": arrow["from"], "to": arrow["to"], "text": text, "label": arrow["label"], "idle": rule.rate.constant() == Some(0.0) })
    };
    let diagonal = |state: usize| match (chain.is_discrete, drawing.leaving(state)) {
        (true, leaving) => numeral(rounded((1.0 - leaving + 1.0) - 1.0, 6).max(0.0)),
        (false, leaving) => scenario.units.full(Measure::Rate, 0.0 - leaving, 4),
    };
    let targets = &scenario.source["ask"]["passage"]["to"];
    json!({
        "discrete": chain.is_discrete,
        "states": drawing.states,
        "arrows": drawing.arrows.iter().zip(&chain.rules).map(arrow).collect::<Value>(),
        "diagonal": (0..drawing.states.len()).map(diagonal).collect::<Value>(),
        "targets": targets.as_array().cloned().unwrap_or_default(),
    })
}

pub(in crate::describe) fn edit(scenario: &Scenario, edit: &Value) -> Result<Puts> {
    let text = |name: &str| edit[name].as_str().unwrap_or_default();
    if text("action") == "paste" {
        return pasting::replace(scenario, text("text"));
    }
    let mut drawing = Drawing::of(scenario).ok_or_else(|| Error::invalid("", "This chain is edited as JSON."))?;
    let (state, arrow) = (
        text("state"),
        edit["arrow"].as_u64().map(|index| index as usize).filter(|&index| index < drawing.arrows.len()),
    );
    match (text("action"), arrow) {
        ("add", _) if drawing.states.len() == MOST_STATES => {
            return Err(Error::too_large(
                "",
                format!("A drawing holds {MOST_STATES} states. For more, edit it as JSON."),
            ));
        }
        ("add", _) => drawing.add(state),
        ("rename", _) => drawing.rename(state, Some(text("text").trim())),
        ("remove", _) if drawing.states.len() == 1 => {
            return Err(Error::invalid("", "A chain needs at least one state."));
        }
        ("remove", _) => drawing.rename(state, None),
        ("start", _) => drawing.model["start"] = state.into(),
        ("target", _) => drawing.toggle_target(state),
        ("time", _) => drawing.change_time(),
        ("rate", _) => return drawing.set_rate(arrow, [text("from"), text("to")], text("text")),
        ("label", Some(arrow)) => drawing.set_label(arrow, text("text").trim()),
        ("unlink", Some(arrow)) => drop(drawing.arrows.remove(arrow)),
        _ => return Err(Error::invalid("", "This is no edit.")),
    }
    Ok(drawing.written(0.0))
}

impl<'a> Drawing<'a> {
    fn of(scenario: &'a Scenario) -> Option<Self> {
        let Model::Chain(chain) = &scenario.model else { return None };
        let listing = chain
            .listing
            .as_ref()
            .filter(|listing| listing.names.len() <= MOST_STATES && chain.rules.len() <= MOST_STATES * MOST_STATES)?;
        let (model, states) = (scenario.source["model"].clone(), listing.names.clone());
        let mut arrows = model["transitions"].as_array().cloned().unwrap_or_default();
        for (from, leaving) in listing.leaving.iter().enumerate().filter(|_| !model["matrix"].is_null()) {
            arrows.extend(leaving.iter().map(|&rule| {
                let to = chain.rules[rule].set[0].1.run(&[]) as usize;
                json!({ "from": states[from], "to": states[to], size_field(chain.is_discrete): model["matrix"][from][to] })
            }));
        }
        Some(Self { scenario, chain, states, arrows, model, ask: scenario.source["ask"].clone() })
    }

    /// The total of the arrows from a state to others.
    fn leaving(&self, state: usize) -> f64 {
        let name = &self.states[state];
        let rules =
            self.arrows.iter().zip(&self.chain.rules).filter(|pair| pair.0["from"] == *name && pair.0["to"] != *name);
        rules.map(|pair| pair.1.rate.run(&[])).sum::<f64>() + 0.0
    }

    /// The changes to the scenario. A parameter that an arrow is the first to name starts at `size`, and one
    /// that an arrow was the last to name goes.
    fn written(&self, size: f64) -> Puts {
        let (mut model, field) = (self.model.clone(), size_field(self.model["time"] == "discrete"));
        // What stays put is the chance that is left over, and so follows the arrows as they change.
        let is_kept = |arrow: &&Value| arrow["from"] != arrow["to"] || self.model["matrix"].is_null();
        model.as_object_mut().map(|model| model.shift_remove("matrix"));
        (model["states"], model["transitions"]) =
            (self.states.clone().into(), self.arrows.iter().filter(is_kept).cloned().collect());
        // A reward that counted the jumps of arrows that are gone goes with them.
        if let Some(rewards) = model.get_mut("rewards").and_then(Value::as_object_mut) {
            rewards.retain(|_, reward| {
                reward.get("on").is_none_or(|on| self.arrows.iter().any(|arrow| arrow["label"] == *on))
            });
        }
        let mut parameters = rates::parameters_for(self.scenario, self.arrows.iter().map(|arrow| &arrow[field]), size);
        let [mut before, mut after] = [(); 2].map(|()| Vec::new());
        rates::names_in(&self.scenario.source["model"], &mut before);
        [&model, &self.ask, &self.scenario.source["parameters"]]
            .iter()
            .for_each(|part| rates::names_in(part, &mut after));
        parameters.retain(|name, _| after.contains(name) || !before.contains(name));
        let unless_empty =
            |value: Value| if value.as_object().is_some_and(|object| object.is_empty()) { Value::Null } else { value };
        puts([
            ("parameters", unless_empty(parameters.into())),
            ("model", model),
            ("ask", unless_empty(self.ask.clone())),
        ])
    }

    fn rewards(&mut self) -> impl Iterator<Item = &mut Value> {
        self.model
            .get_mut("rewards")
            .and_then(Value::as_object_mut)
            .into_iter()
            .flat_map(|rewards| rewards.values_mut())
    }

    fn add(&mut self, name: &str) {
        self.states.push(name.into());
        self.rewards()
            .filter_map(|reward| reward.get_mut("value")?.as_array_mut())
            .for_each(|values| values.push(0.into()));
    }

    /// With no new name, the state goes.
    fn rename(&mut self, old: &str, new: Option<&str>) {
        let Some(index) = self.states.iter().position(|state| state == old) else { return };
        let in_list = |names: Option<&mut Value>| {
            if let Some(Value::Array(names)) = names {
                names.retain_mut(|name| *name != old || new.map(|new| *name = new.into()).is_some());
            }
        };
        let in_field = |object: Option<&mut Value>, field: &str| {
            if let Some(object) =
                object.and_then(Value::as_object_mut).filter(|object| object.get(field).is_some_and(|name| name == old))
            {
                drop(match new {
                    Some(new) => object.insert(field.into(), new.into()),
                    None => object.shift_remove(field),
                });
            }
        };
        for reward in self.rewards() {
            in_list(reward.get_mut("when"));
            reward
                .get_mut("value")
                .and_then(Value::as_array_mut)
                .filter(|_| new.is_none())
                .map(|values| values.remove(index));
        }
        in_list(self.ask.pointer_mut("/passage/to"));
        in_field(self.ask.get_mut("transient"), "start");
        in_field(Some(&mut self.model), "start");
        match (self.model.get_mut("start").and_then(|start| start.as_object_mut()?.shift_remove(old)), new) {
            (Some(chance), Some(new)) => self.model["start"][new] = chance,
            (Some(_), None) => drop(self.model.as_object_mut().map(|model| model.shift_remove("start"))),
            (None, _) => {}
        }
        self.arrows.iter_mut().for_each(|arrow| ["from", "to"].iter().for_each(|end| in_field(Some(arrow), end)));
        self.arrows.retain(|arrow| !arrow["from"].is_null() && !arrow["to"].is_null());
        self.states.splice(index..=index, new.map(str::to_owned));
    }

    fn toggle_target(&mut self, state: &str) {
        let mut targets = self.ask["passage"]["to"].as_array().cloned().unwrap_or_default();
        match targets.iter().position(|target| target == state) {
            Some(index) => drop(targets.remove(index)),
            None => targets.push(state.into()),
        }
        self.ask["passage"] = json!({ "to": targets });
        self.ask.as_object_mut().filter(|_| targets.is_empty()).map(|ask| ask.shift_remove("passage"));
    }

    /// A label is there to be counted, so a new one brings a reward that counts it.
    fn set_label(&mut self, arrow: usize, label: &str) {
        let old = self.arrows[arrow].as_object_mut().and_then(|arrow| arrow.shift_remove("label"));
        if !label.is_empty() {
            self.arrows[arrow]["label"] = label.into();
        }
        let is_gone = self.arrows.iter().all(|arrow| arrow.get("label") != old.as_ref());
        let mut rewards = self.model["rewards"].as_object().cloned().unwrap_or_default();
        rewards
            .retain(|name, reward| !(is_gone && *reward == json!({ "on": old }) && old == Some(name.as_str().into())));
        for reward in rewards
            .values_mut()
            .filter(|reward| is_gone && !label.is_empty() && old.is_some() && reward.get("on") == old.as_ref())
        {
            reward["on"] = label.into();
        }
        let is_free = crate::expr::is_name(label) && self.scenario.reader.parameter(label).is_err();
        if is_free && rewards.values().all(|reward| reward["on"] != label) {
            rewards.entry(label).or_insert(json!({ "on": label }));
        }
        self.model["rewards"] = rewards.into();
    }

    /// Chances become rates as they are. Rates become the chances of a step that is short enough, which keeps
    /// the long-run law.
    fn change_time(&mut self) {
        let (was_discrete, has_units) = (self.chain.is_discrete, self.scenario.reader.has_units());
        let total = |name: &String| {
            self.arrows
                .iter()
                .zip(&self.chain.rules)
                .filter(|pair| pair.0["from"] == *name)
                .map(|pair| pair.1.rate.run(&[]))
                .sum()
        };
        let fastest = self.states.iter().map(total).fold(0.0, f64::max);
        let pace = (has_units || fastest > 1.0 + 1e-9).then(|| rounded(2.0 * fastest, 1));
        for (arrow, rule) in self.arrows.iter_mut().zip(&self.chain.rules) {
            let size = arrow.as_object_mut().and_then(|arrow| arrow.shift_remove(size_field(was_discrete)));
            arrow[size_field(!was_discrete)] =
                pace.map(|pace| tidy(rule.rate.run(&[]) / pace)).or(size).unwrap_or_default();
        }
        self.model["time"] = if was_discrete { "continuous" } else { "discrete" }.into();
        if let Some(ask) = self.ask.as_object_mut().filter(|_| !was_discrete) {
            ask.retain(|name, _| name != "times" && name != "transient");
        }
    }

    /// Of the arrow with this number, or else of a new one. A new one without text gets a rate to begin with.
    fn set_rate(mut self, arrow: Option<usize>, [from, to]: [&str; 2], typed: &str) -> Result<Puts> {
        let (scenario, is_discrete) = (self.scenario, self.chain.is_discrete);
        let usual = scenario.units.rate.clone().unwrap_or_else(Unit::none);
        let source = self.states.iter().position(|state| state == from);
        let value = match (typed.trim(), source) {
            ("", Some(source)) if is_discrete => {
                tidy(rounded(((1.0 - self.leaving(source)) / 2.0 + 1.0) - 1.0, 1).max(0.0))
            }
            ("", _) => crate::scenario::edit::written(&usual, usual.to_base(1.0)),
            _ => rates::read(typed, &usual).map_err(|fault| Error::invalid("", fault))?,
        };
        let unit = value.as_str().and_then(|text| Unit::parse(crate::expr::split_number(text).ok()?.1).ok());
        // The first unit typed becomes the unit that all the bare numbers were in.
        if let Some(unit) =
            unit.filter(|unit| unit.symbol.starts_with('/') && !is_discrete && !scenario.reader.has_units())
        {
            let attach = |value: &mut Value, unit: &Unit| {
                *value = value.as_f64().map_or(value.take(), |number| unit.attach(&numeral(number)).into())
            };
            self.arrows.iter_mut().for_each(|arrow| attach(&mut arrow["rate"], &unit));
            let time = Unit::parse(&unit.symbol[1..]).unwrap_or_else(|_| Unit::none());
            for list in ["/times", "/transient/times"] {
                self.ask
                    .pointer_mut(list)
                    .and_then(Value::as_array_mut)
                    .into_iter()
                    .flatten()
                    .for_each(|value| attach(value, &time));
            }
        }
        let index = arrow.unwrap_or(self.arrows.len());
        self.arrows.extend(arrow.is_none().then(|| json!({ "from": from, "to": to })));
        self.arrows[index][size_field(is_discrete)] = value;
        let mut refusal = Error::invalid("", format!("{} is no rate.", quoted(typed)));
        for size in if is_discrete { &[0.5, 0.1, 0.9, 0.01][..] } else { &[1.0, 0.5] } {
            match edits::after(scenario, self.written(*size)) {
                Ok(_) => return Ok(self.written(*size)),
                Err(error) => refusal = Error::new(error.code(), "", error.cause()),
            }
        }
        Err(refusal)
    }
}
