//! What the live view of a network shows: who is at each station, and who has just moved.

use std::rc::Rc;

use serde_json::{Value, json};

use crate::engine::mesh::{Jam, Mesh, Move};
use crate::error::Result;
use crate::kinds::network::{self, Network, entry_id, exit_id};
use crate::limits::DIAGRAM_NODES;

/// More moves in one frame could not be told apart.
const MOST_MOVES: usize = 40;

pub(in crate::describe) struct Scene {
    pub mesh: Mesh,
    network: Rc<Network>,
}

impl Scene {
    pub(in crate::describe) fn new(network: &Rc<Network>, seed: u64) -> Result<Self> {
        let mut mesh = network::system(network, seed)?;
        mesh.moves = Some(Vec::new());
        Ok(Self { mesh, network: network.clone() })
    }

    pub(in crate::describe) fn take(&mut self) -> Value {
        let (network, moves) = (&self.network, self.mesh.moves.replace(Vec::new()).unwrap_or_default());
        let crowd = |([present, busy, blocked], station): ([usize; 3], &network::Station)| json!({ "id": station.name, "waiting": present.saturating_sub(busy + blocked), "busy": busy, "blocked": blocked });
        let moved = |&Move { flow, from, to, is_lost }: &Move| {
            let name = |station: usize| network.stations[station].name.clone();
            let to = to.or(from.filter(|_| is_lost)).map_or_else(|| exit_id(network, flow), name);
            json!({ "flow": flow, "from": from.map_or_else(|| entry_id(network, flow), name), "to": to, "lost": is_lost })
        };
        json!({
            "crowds": self.mesh.crowds().into_iter().zip(&network.stations).take(DIAGRAM_NODES).map(crowd).collect::<Value>(),
            "moves": moves[moves.len().saturating_sub(MOST_MOVES)..].iter().map(moved).collect::<Value>(),
            "jam": self.mesh.jam.as_ref().map(|jam| if let Jam::Deadlock(_) = jam { "deadlock" } else { "the clock stands still" }),
        })
    }
}
