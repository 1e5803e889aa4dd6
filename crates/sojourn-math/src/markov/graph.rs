//! The rates between numbered states, row by row. There is no diagonal: a state's outflow is the sum of its transitions.

use crate::error::{Error, Result};
use crate::limits;

/// A sparse matrix of rates, in compressed rows.
#[derive(Clone, Debug)]
pub struct Graph {
    /// Where each state's transitions begin, and where the last one's end.
    rows: Vec<u32>,
    targets: Vec<u32>,
    rates: Vec<f64>,
    /// Whether each state's targets are known to rise.
    pub(super) is_in_order: bool,
}

/// Some states of a chain, and each one's rate of leaving them for good.
pub(super) struct Open {
    pub graph: Graph,
    pub exits: Vec<f64>,
}

/// The place of a state that is not among the chosen ones.
pub(super) const OUTSIDE: u32 = u32::MAX;

impl Graph {
    /// Refuses a chain that is past a limit, or whose solution would not fit in memory. The caller itself
    /// keeps `numbers` for each state.
    pub fn check_size(states: f64, arcs: f64, numbers: usize) -> Result<()> {
        let bytes = Self::bytes(states, arcs, numbers);
        let cause = if states > limits::EXPLORED_STATES as f64 {
            format!("The chain has more than {:e} states.", limits::EXPLORED_STATES as f64)
        } else if arcs > limits::ARCS {
            format!("The chain has more than {:e} transitions.", limits::ARCS)
        } else if bytes > limits::CHAIN_BYTES {
            format!("Solving the chain would take more than {} GB of memory.", limits::CHAIN_BYTES / 1e9)
        } else {
            return Ok(());
        };
        Err(Error::too_large("model", cause))
    }

    /// At the worst, an iteration holds 16 vectors, and the transitions four times over.
    pub(super) fn bytes(states: f64, arcs: f64, numbers: usize) -> f64 {
        8.0 * states * (16 + numbers) as f64 + 48.0 * arcs
    }

    pub fn with_capacity(states: usize, arcs: usize) -> Self {
        let mut rows = Vec::with_capacity(states + 1);
        rows.push(0);
        Self { rows, targets: Vec::with_capacity(arcs), rates: Vec::with_capacity(arcs), is_in_order: false }
    }

    /// Adds a transition from the state whose row is being written. A loop or a rate of 0 is no transition.
    pub fn add(&mut self, to: usize, rate: f64) {
        if rate > 0.0 && to != self.len() {
            self.targets.push(to as u32);
            self.rates.push(rate);
        }
    }

    pub fn end_row(&mut self) {
        self.rows.push(self.targets.len() as u32);
    }

    pub fn len(&self) -> usize {
        self.rows.len() - 1
    }

    /// States and transitions together, which is the work of one pass.
    pub fn size(&self) -> usize {
        self.len() + self.targets.len()
    }

    #[inline(always)]
    pub(super) fn row(&self, state: usize) -> (&[u32], &[f64]) {
        let arcs = self.rows[state] as usize..self.rows[state + 1] as usize;
        (&self.targets[arcs.clone()], &self.rates[arcs])
    }

    #[inline(always)]
    pub fn arcs(&self, state: usize) -> impl DoubleEndedIterator<Item = (usize, f64)> {
        let (targets, rates) = self.row(state);
        targets.iter().zip(rates).map(|(&to, &rate)| (to as usize, rate))
    }

    pub(super) fn outflows(&self) -> Vec<f64> {
        (0..self.len()).map(|state| self.row(state).1.iter().sum()).collect()
    }

    /// The farthest that any transition leads down, and up, when each state stands at its `level`.
    pub(super) fn spans(&self, level: impl Fn(usize) -> usize) -> [usize; 2] {
        let mut spans = [0; 2];
        for from in 0..self.len() {
            for (to, _) in self.arcs(from) {
                let (from, to) = (level(from), level(to));
                spans = [spans[0].max(from.saturating_sub(to)), spans[1].max(to.saturating_sub(from))];
            }
        }
        spans
    }

    /// With every transition turned round.
    pub(super) fn transposed(&self) -> Self {
        let mut rows = vec![0_u32; self.len() + 1];
        self.targets.iter().for_each(|&to| rows[to as usize] += 1);
        (1..rows.len()).for_each(|state| rows[state] += rows[state - 1]);
        let (mut targets, mut rates) = (vec![0; self.targets.len()], vec![0.0; self.targets.len()]);
        for from in (0..self.len()).rev() {
            for (to, rate) in self.arcs(from) {
                rows[to] -= 1;
                (targets[rows[to] as usize], rates[rows[to] as usize]) = (from as u32, rate);
            }
        }
        Self { rows, targets, rates, is_in_order: true }
    }

    /// The chain on `members`. A transition leads to its target's `place` among them, or out.
    pub(super) fn within(&self, members: &[u32], place: &dyn Fn(usize) -> u32) -> Open {
        let arcs = members.iter().map(|&state| self.row(state as usize).0.len()).sum();
        let mut open = Open { graph: Self::with_capacity(members.len(), arcs), exits: vec![0.0; members.len()] };
        for (&state, exit) in members.iter().zip(&mut open.exits) {
            for (to, rate) in self.arcs(state as usize) {
                match place(to) {
                    OUTSIDE => *exit += rate,
                    to => open.graph.add(to as usize, rate),
                }
            }
            open.graph.end_row();
        }
        open
    }

    /// The chain until it next enters `root`.
    pub(super) fn until(&self, root: usize) -> Open {
        let all: Vec<u32> = (0..self.len() as u32).collect();
        self.within(&all, &|state| if state == root { OUTSIDE } else { state as u32 })
    }

    /// The marked states, and those that they lead to without entering a `barred` one.
    pub(super) fn reached(&self, mut marked: Vec<bool>, barred: &[bool]) -> Vec<bool> {
        let mut unvisited: Vec<usize> = (0..self.len()).filter(|&state| marked[state]).collect();
        while let Some(from) = unvisited.pop() {
            for (to, _) in self.arcs(from) {
                if !barred[to] && !std::mem::replace(&mut marked[to], true) {
                    unvisited.push(to);
                }
            }
        }
        marked
    }
}

impl Open {
    pub(super) fn outflows(&self) -> Vec<f64> {
        self.graph.outflows().iter().zip(&self.exits).map(|(within, exit)| within + exit).collect()
    }
}
