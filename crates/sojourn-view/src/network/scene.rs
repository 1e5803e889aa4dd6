//! What the live view of a network shows: who is at each station, and who has just moved.

use std::rc::Rc;

use serde_json::{Value, json};
use sojourn_core::diagram::network::{entry_id, exit_id};
use sojourn_math::error::Result;
use sojourn_model::kinds::network;
use sojourn_model::kinds::network::Network;
use sojourn_model::limits::DIAGRAM_NODES;
use sojourn_sim::engine::network::{Move, NetworkSystem, Stall};

/// More moves in one frame could not be told apart.
const MOST_MOVES: usize = 40;

/// A running network for the live view.
pub(crate) struct Scene {
    pub system: NetworkSystem,
    network: Rc<Network>,
}

impl Scene {
    pub(crate) fn new(network: &Rc<Network>, seed: u64) -> Result<Self> {
        let mut system = sojourn_sim::network::system(network, seed)?;
        system.moves = Some(Vec::new());
        Ok(Self { system, network: network.clone() })
    }

    pub(crate) fn take(&mut self) -> Value {
        let (network, moves) = (&self.network, self.system.moves.replace(Vec::new()).unwrap_or_default());
        let crowd = |([present, busy, blocked], station): ([usize; 3], &network::Station)| json!({ "id": station.name, "waiting": present.saturating_sub(busy + blocked), "busy": busy, "blocked": blocked });
        let moved = |&Move { flow, from, to, is_lost }: &Move| {
            let name = |station: usize| network.stations[station].name.clone();
            let to = to.or(from.filter(|_| is_lost)).map_or_else(|| exit_id(network, flow), name);
            json!({ "flow": flow, "from": from.map_or_else(|| entry_id(network, flow), name), "to": to, "lost": is_lost })
        };
        json!({
            "crowds": self.system.crowds().into_iter().zip(&network.stations).take(DIAGRAM_NODES).map(crowd).collect::<Value>(),
            "moves": moves[moves.len().saturating_sub(MOST_MOVES)..].iter().map(moved).collect::<Value>(),
            "jam": self.system.jam.as_ref().map(|jam| if let Stall::Deadlock(_) = jam { "deadlock" } else { "the clock stands still" }),
        })
    }
}
