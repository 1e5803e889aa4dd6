//! States that are marked as up. They give the availability, its nines and the mean time to failure.

use serde_json::{Value, json};
use sojourn_math::error::{Error, Result};
use sojourn_model::scenario::Scenario;
use sojourn_model::scenario::edit::put;

use super::drawing::Drawing;

/// Whether the passage that is asked for ends in the states that are down.
pub(super) fn ends_in_failure(scenario: &Scenario) -> bool {
    let down = &scenario.source["model"]["rewards"]["unavailability"]["when"];
    down.is_array() && *down == scenario.source["ask"]["passage"]["to"]
}

impl Drawing<'_> {
    pub(super) fn up(&self) -> Vec<Value> {
        self.model["rewards"]["availability"]["when"].as_array().cloned().unwrap_or_default()
    }

    pub(super) fn down(&self) -> Vec<String> {
        let up = self.up();
        self.states.iter().filter(|state| !up.iter().any(|own| own == *state)).cloned().collect()
    }

    pub(super) fn toggle_up(&mut self, state: &str) -> Result<()> {
        let (own, mut up) = (&self.model["rewards"]["availability"], self.up());
        if !own.is_null() && *own != json!({ "when": up }) {
            return Err(Error::invalid(
                "",
                "This chain has a reward of another sort named availability. Rename that first.",
            ));
        }
        match up.iter().position(|own| own == state) {
            Some(index) => drop(up.remove(index)),
            None => up.push(state.into()),
        }
        put(&mut self.model, "rewards.availability", if up.is_empty() { Value::Null } else { json!({ "when": up }) })
    }

    /// Keeps what follows from the up states in step with them. A passage of the user's own is left as it is.
    pub(super) fn follow_up_states(&mut self, was_down: Vec<String>, is_asked: bool) {
        let (down, rewards) = (self.down(), &self.model["rewards"]);
        let is_ours = rewards["unavailability"] == json!({ "when": was_down });
        let is_new = is_asked && rewards["unavailability"].is_null() && rewards["nines"].is_null();
        if !is_ours && !is_new {
            return;
        }
        let can_fail = !down.is_empty() && down.len() < self.states.len();
        let if_it_can = |value: Value| if can_fail { value } else { Value::Null };
        if self.ask["passage"].is_null() && !is_ours || self.ask["passage"]["to"] == json!(was_down) {
            drop(put(&mut self.ask, "passage", if_it_can(json!({ "to": down }))));
        }
        // The share that is down is a reward of its own, since 1 less the availability would lose its digits.
        drop(put(&mut self.model, "rewards.unavailability", if_it_can(json!({ "when": down }))));
        drop(put(&mut self.model, "rewards.nines", if_it_can(json!({ "formula": "-ln(unavailability)/ln(10)" }))));
    }
}
