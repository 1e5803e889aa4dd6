//! A token that walks a chain, and the tally of where it has been.

use std::collections::BTreeMap;
use std::rc::Rc;

use serde_json::{Value, json};
use sojourn_math::error::Result;
use sojourn_model::kinds::chain::Chain;
use sojourn_sim::chain::Walk;

/// Time in further states counts only toward the whole.
const MOST_TALLIED: usize = 2000;

/// A sample path for the live view, and its time in each state.
pub(crate) struct Token {
    chain: Rc<Chain>,
    walk: Walk,
    jumps: u64,
    /// How often it has been stuck. Then it starts again, and the tally is of where it ended.
    endings: u64,
    tally: BTreeMap<Vec<i64>, f64>,
    total: f64,
}

impl Token {
    pub(crate) fn new(chain: &Rc<Chain>, seed: u64) -> Self {
        let mut walk = Walk::new(chain, seed);
        walk.restart(&chain.start);
        Self { chain: chain.clone(), walk, jumps: 0, endings: 0, tally: BTreeMap::new(), total: 0.0 }
    }

    fn count(&mut self, state: Vec<i64>, weight: f64) {
        self.total += weight;
        if self.tally.len() < MOST_TALLIED || self.tally.contains_key(&state) {
            *self.tally.entry(state).or_default() += weight;
        }
    }

    /// Takes up to so many jumps. Gives where it is then, and the share of each of the states that are `shown`.
    pub(crate) fn walk(&mut self, jumps: usize, shown: &[&str]) -> Result<Value> {
        for _ in 0..jumps.min(1 + 200_000 / self.chain.cost()) {
            let state = self.walk.state.iter().map(|&value| value as i64).collect();
            match self.walk.jump()? {
                Some(jump) => {
                    self.jumps += 1;
                    if self.endings == 0 {
                        self.count(state, jump.stay);
                    }
                }
                None => {
                    if self.endings == 0 {
                        (self.tally, self.total) = Default::default();
                    }
                    self.endings += 1;
                    self.count(state, 1.0);
                    self.walk.restart(&self.chain.start);
                }
            }
        }
        let name = |state: &Vec<i64>| self.chain.name_of(&state.iter().map(|&value| value as f64).collect::<Vec<_>>());
        let shares: BTreeMap<String, f64> =
            sojourn_math::numeric::gathered(self.tally.iter().map(|(state, time)| (name(state), time / self.total)));
        Ok(json!({
            "state": self.chain.name_of(&self.walk.state),
            "level": self.walk.state[0] - self.chain.coordinates[0].min,
            "jumps": self.jumps,
            "endings": self.endings,
            "shares": shown.iter().map(|&id| shares.get(id).copied().unwrap_or(0.0)).collect::<Value>(),
        }))
    }
}
