//! A chain as the editor sees it, and the changes that the editor asks for.

use serde_json::{Value, json};
use sojourn_math::error::{Error, Result, quoted};
use sojourn_model::expr::{Dimension, Unit};
use sojourn_model::kinds::Model;
use sojourn_model::kinds::chain::Chain;
use sojourn_model::report::Measure;
use sojourn_model::report::text::{numeral, rounded};
use sojourn_model::scenario::Scenario;

use super::{pasting, rates, tidy};
use crate::edits;
use crate::edits::references::Move;
use crate::edits::{Change, puts, references, units};

/// A larger chain is edited as JSON.
pub(super) const MOST_STATES: usize = 60;

/// A chain as states and arrows, with the parts of the scenario that name its states.
pub(super) struct Drawing<'a> {
    pub scenario: &'a Scenario,
    pub chain: &'a Chain,
    pub states: Vec<String>,
    /// One for each of the chain's rules, in their order. Each holds the path that it came from, under [`ORIGIN`].
    pub arrows: Vec<Value>,
    pub model: Value,
    pub ask: Value,
    moves: Vec<Move>,
}

const ORIGIN: &str = "origin";

pub(super) fn size_field(is_discrete: bool) -> &'static str {
    if is_discrete { "prob" } else { "rate" }
}

/// Null unless the chain can be drawn on.
pub(crate) fn editable(scenario: &Scenario) -> Value {
    let Some(drawing) = Drawing::of(scenario) else { return Value::Null };
    let (chain, size) = (drawing.chain, size_field(drawing.chain.is_discrete));
    let arrow = |(arrow, rule): (&Value, &sojourn_model::kinds::chain::Rule)| {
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
        "up": drawing.up(),
        "targets": targets.as_array().cloned().unwrap_or_default(),
    })
}

pub(crate) fn edit(scenario: &Scenario, edit: &Value) -> Result<Change> {
    let text = |name: &str| edit[name].as_str().unwrap_or_default();
    if text("action") == "paste" {
        return pasting::replace(scenario, text("text"), edit["discrete"].as_bool()).map(Change::from);
    }
    let mut drawing = Drawing::of(scenario).ok_or_else(|| Error::invalid("", "This chain is edited as JSON."))?;
    let (state, arrow) = (
        text("state"),
        edit["arrow"].as_u64().map(|index| index as usize).filter(|&index| index < drawing.arrows.len()),
    );
    let was_down = drawing.down();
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
        ("up", _) => drawing.toggle_up(state)?,
        ("time", _) => return Ok(drawing.change_time()),
        ("rate", _) => return drawing.set_rate(arrow, [text("from"), text("to")], text("text")),
        ("label", Some(arrow)) => drawing.set_label(arrow, text("text").trim()),
        ("unlink", Some(arrow)) => drop(drawing.arrows.remove(arrow)),
        _ => return Err(Error::invalid("", "This is no edit.")),
    }
    if ["add", "remove", "up"].contains(&text("action")) {
        drawing.follow_up_states(
            was_down.into_iter().filter(|name| text("action") != "remove" || name != state).collect(),
            text("action") == "up",
        );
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
        arrows
            .iter_mut()
            .zip(0..)
            .for_each(|(arrow, index)| arrow[ORIGIN] = format!("model.transitions.{index}").into());
        for (from, leaving) in listing.leaving.iter().enumerate().filter(|_| !model["matrix"].is_null()) {
            arrows.extend(leaving.iter().map(|&rule| {
                let to = chain.rules[rule].set[0].1.run(&[]) as usize;
                json!({ "from": states[from], "to": states[to], size_field(chain.is_discrete): model["matrix"][from][to], ORIGIN: format!("model.matrix.{from}.{to}") })
            }));
        }
        Some(Self { scenario, chain, states, arrows, model, ask: scenario.source["ask"].clone(), moves: Vec::new() })
    }

    /// The total of the arrows from a state to others.
    fn leaving(&self, state: usize) -> f64 {
        let name = &self.states[state];
        let rules =
            self.arrows.iter().zip(&self.chain.rules).filter(|pair| pair.0["from"] == *name && pair.0["to"] != *name);
        rules.map(|pair| pair.1.rate.run(&[])).sum::<f64>() + 0.0
    }

    /// The changes to the scenario. A parameter that an arrow is the first to name starts at `size`.
    pub(super) fn written(mut self, size: f64) -> Change {
        let field = size_field(self.model["time"] == "discrete");
        // What stays put is the probability that is left over, and so follows the arrows as they change.
        self.arrows.retain(|arrow| arrow["from"] != arrow["to"] || self.model["matrix"].is_null());
        self.model.as_object_mut().map(|model| model.shift_remove("matrix"));
        let origins = self.arrows.iter_mut().map(|arrow| arrow.as_object_mut()?.shift_remove(ORIGIN)).collect();
        self.moves.push(following_arrows(origins, field));
        // A reward that counted the jumps of arrows that are gone goes with them.
        if let Some(rewards) = self.model.get_mut("rewards").and_then(Value::as_object_mut) {
            rewards.retain(|_, reward| {
                reward.get("on").is_none_or(|on| self.arrows.iter().any(|arrow| arrow["label"] == *on))
            });
        }
        let parameters = rates::parameters_for(self.scenario, self.arrows.iter().map(|arrow| &arrow[field]), size);
        (self.model["states"], self.model["transitions"]) = (self.states.into(), self.arrows.into());
        let puts = puts([("parameters", parameters.into()), ("model", self.model), ("ask", self.ask)]);
        Change { moves: self.moves, ..puts.into() }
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
        self.moves.push(references::renamed("model.start", old, new));
        if new.is_none() {
            self.moves
                .extend(references::reordered("states", (0..self.states.len()).filter(|&own| own != index).collect()));
        }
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
            (Some(probability), Some(new)) => self.model["start"][new] = probability,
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
        let is_free = sojourn_model::expr::is_name(label) && self.scenario.reader.parameter(label).is_err();
        if is_free && rewards.values().all(|reward| reward["on"] != label) {
            rewards.entry(label).or_insert(json!({ "on": label }));
            let old = old.as_ref().and_then(Value::as_str).filter(|old| is_gone && !rewards.contains_key(*old));
            let lists = ["metrics", "rewards", "accumulated"];
            self.moves.extend(old.iter().flat_map(|old| lists.map(|list| references::renamed(list, old, Some(label)))));
        }
        self.model["rewards"] = rewards.into();
    }

    /// Of the arrow with this number, or else of a new one. A new one without text gets a rate to begin with.
    fn set_rate(self, arrow: Option<usize>, [from, to]: [&str; 2], typed: &str) -> Result<Change> {
        let (scenario, is_discrete) = (self.scenario, self.chain.is_discrete);
        let usual = scenario.units.rate.clone().unwrap_or_else(Unit::none);
        let source = self.states.iter().position(|state| state == from);
        let value = match (typed.trim(), source) {
            ("", Some(source)) if is_discrete => {
                tidy(rounded(((1.0 - self.leaving(source)) / 2.0 + 1.0) - 1.0, 1).max(0.0))
            }
            ("", _) => sojourn_model::scenario::edit::written(&usual, usual.to_base(1.0)),
            _ => rates::read(typed, &usual, scenario).map_err(|fault| Error::invalid("", fault))?,
        };
        let unit = value.as_str().and_then(|text| Some(sojourn_model::expr::Typed::parse(text, None).ok()?.unit));
        let first_unit =
            unit.filter(|unit| unit.dimension == Dimension::RATE && !is_discrete && !scenario.reader.has_units());
        let given = first_unit.map(|unit| units::given(scenario, &unit, None)).unwrap_or_default();
        let mut refusal = Error::invalid("", format!("{} is no rate.", quoted(typed)));
        let plainly = |error: Error| Error::new(error.code(), "", error.cause());
        let scenario = &edits::after(scenario, given.puts.clone()).map_err(plainly)?;
        for &size in if is_discrete { &[0.5, 0.1, 0.9, 0.01][..] } else { &[1.0, 0.5] } {
            let Some(mut drawing) = Drawing::of(scenario) else { break };
            let index = arrow.unwrap_or(drawing.arrows.len());
            drawing.arrows.extend(arrow.is_none().then(|| json!({ "from": from, "to": to })));
            drawing.arrows[index][size_field(is_discrete)] = value.clone();
            let change = drawing.written(size);
            match edits::after(scenario, change.puts.clone()) {
                Ok(_) => return Ok(Change { puts: [given.puts, change.puts].concat(), notes: given.notes, ..change }),
                Err(error) => refusal = plainly(error),
            }
        }
        Err(refusal)
    }
}

/// From the paths that the arrows came from to the places that they now have.
fn following_arrows(origins: Vec<Option<Value>>, field: &'static str) -> Move {
    Box::new(move |path| {
        let origin = match path.strip_prefix("model.transitions.") {
            Some(_) => path.rsplit_once('.')?.0,
            None if path.starts_with("model.matrix.") => path,
            None => return Some(path.into()),
        };
        let index = origins.iter().position(|own| own.as_ref().is_some_and(|own| own == origin))?;
        Some(format!("model.transitions.{index}.{field}"))
    })
}
