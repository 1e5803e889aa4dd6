//! The states that a chain reaches, numbered, with the rates between them and what each earns.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use sojourn_math::error::{Error, Result, quoted};
use sojourn_math::job::Meter;
use sojourn_math::markov::Graph;
use sojourn_model::kinds::chain::model::{Chain, Term, Ways};

/// About the steps that one state of a small chain takes, from finding it to its share.
const STATE_WORK: f64 = 200.0;

/// The state space of a user's chain.
pub struct Space<'a> {
    pub chain: &'a Chain,
    /// Each state's coordinates side by side in one number, the first highest. They are in rising order.
    keys: IndexSet<u128, FxBuildHasher>,
    /// The bits of each coordinate.
    widths: Vec<u32>,
    pub graph: Graph,
    /// In discrete time, each state's probability of staying put.
    pub stays: Option<Vec<f64>>,
    /// What each reward gives per unit time in each state.
    pub earnings: Vec<Vec<f64>>,
}

impl<'a> Space<'a> {
    /// A chain that would take over `most_work` steps is left to a simulation.
    pub async fn explore(chain: &'a Chain, most_work: f64, meter: &Meter) -> Result<Self> {
        let bits = |count: f64| u64::BITS - (count as u64 - 1).leading_zeros();
        let widths: Vec<u32> = chain.coordinates.iter().map(|coordinate| bits(coordinate.count())).collect();
        if widths.iter().sum::<u32>() > u128::BITS {
            let cause = "Together the variables' ranges take more than 128 bits. Narrow them, or simulate the chain.";
            return Err(Error::too_large("model.variables", cause));
        }
        let graph = Graph::with_capacity(0, 0);
        let mut space = Self { chain, keys: IndexSet::default(), widths, graph, stays: None, earnings: Vec::new() };
        let arcs = match &chain.listing {
            Some(listing) => {
                space.keys.extend(0..listing.names.len() as u128);
                chain.rules.len()
            }
            None => space.find_states(most_work, meter).await?,
        };
        space.check_size(arcs, most_work)?;
        space.link(arcs, meter).await?;
        Ok(space)
    }

    fn check_size(&self, arcs: usize, most_work: f64) -> Result<()> {
        let way_out = if self.chain.listing.is_some() { "" } else { "Narrow a variable's range, or simulate it." };
        Graph::check_size(self.len() as f64, arcs as f64, 6 + self.chain.rewards.len())
            .map_err(|error| if way_out.is_empty() { error } else { error.noting(way_out) })?;
        let cause = "The exact method takes a while for this chain. Simulate it.";
        if self.len() as f64 * STATE_WORK <= most_work { Ok(()) } else { Err(Error::needs_simulation("model", cause)) }
    }

    /// Depth first, since that meets the limit of a chain that explodes after the fewest steps. Counts the transitions.
    async fn find_states(&mut self, most_work: f64, meter: &Meter) -> Result<usize> {
        let (chain, mut ways, mut arcs) = (self.chain, Ways::default(), 0);
        let [mut state, mut next] = [(); 2].map(|()| chain.start[0].0.clone());
        let (mut unvisited, cost) = (vec![0_u32], chain.cost());
        self.keys.insert(self.key_of(&state));
        while let Some(number) = unvisited.pop() {
            meter.spend(cost).await?;
            self.read(number as usize, &mut state);
            chain.find_ways(&state, &mut ways)?;
            for &(rule, _) in &ways.rates {
                chain.follow(rule, &state, &mut next)?;
                let (number, is_new) = self.keys.insert_full(self.key_of(&next));
                unvisited.extend(is_new.then_some(number as u32));
            }
            arcs += ways.rates.len();
            self.check_size(arcs, most_work)?;
        }
        meter.spend(8 * self.len()).await?;
        self.keys.sort_unstable();
        meter.reach(0.5);
        Ok(arcs)
    }

    async fn link(&mut self, arcs: usize, meter: &Meter) -> Result<()> {
        let (chain, count, mut ways, cost) = (self.chain, self.len(), Ways::default(), self.chain.cost());
        let [mut state, mut next] = [(); 2].map(|()| chain.start[0].0.clone());
        let (mut graph, mut stays) = (Graph::with_capacity(count, arcs), Vec::new());
        let mut earnings = vec![vec![0.0; count]; chain.rewards.len()];
        for number in 0..count {
            meter.spend(cost).await?;
            meter.reach(0.5 + 0.5 * number as f64 / count as f64);
            self.read(number, &mut state);
            chain.find_ways(&state, &mut ways)?;
            let mut stay = ways.left_over;
            for &(rule, rate) in &ways.rates {
                chain.follow(rule, &state, &mut next)?;
                let to = self.number_of(&next).unwrap_or(number);
                stay += if to == number { rate } else { 0.0 };
                graph.add(to, rate);
            }
            graph.end_row();
            stays.extend(chain.is_discrete.then_some(stay));
            for (reward, earning) in chain.rewards.iter().zip(&mut earnings) {
                earning[number] = chain.earning_rate(reward, &state, &ways)?;
            }
        }
        (self.graph, self.stays, self.earnings) = (graph, chain.is_discrete.then_some(stays), earnings);
        Ok(())
    }

    pub fn len(&self) -> usize {
        self.keys.len()
    }

    fn key_of(&self, state: &[f64]) -> u128 {
        let parts = state.iter().zip(&self.chain.coordinates).zip(&self.widths);
        parts.fold(0, |key, ((value, coordinate), width)| key << width | u128::from((value - coordinate.min) as u64))
    }

    pub fn number_of(&self, state: &[f64]) -> Option<usize> {
        self.keys.get_index_of(&self.key_of(state))
    }

    /// Writes a state's coordinates.
    fn read(&self, number: usize, state: &mut [f64]) {
        let mut key = self.keys[number];
        for ((value, coordinate), width) in state.iter_mut().zip(&self.chain.coordinates).zip(&self.widths).rev() {
            *value = coordinate.min + (key as u64 & ((1 << width) - 1)) as f64;
            key >>= width;
        }
    }

    pub fn state(&self, number: usize) -> Vec<f64> {
        let mut state = vec![0.0; self.widths.len()];
        self.read(number, &mut state);
        state
    }

    pub(super) fn name(&self, number: usize) -> String {
        self.chain.name_of(&self.state(number))
    }

    /// How far one coordinate of a state is above its least.
    pub fn level(&self, number: usize, coordinate: usize) -> u64 {
        let below: u32 = self.widths[coordinate + 1..].iter().sum();
        self.keys[number].unbounded_shr(below) as u64 & ((1 << self.widths[coordinate]) - 1)
    }

    /// The probability of each state. Only a transient's own start can be one that is never reached.
    pub fn distribution_of(&self, start: &[(Vec<f64>, f64)]) -> Result<Vec<f64>> {
        let mut distribution = vec![0.0; self.len()];
        for (state, probability) in start {
            let cause =
                || format!("The chain never reaches {} from its own start.", quoted(&self.chain.name_of(state)));
            distribution[self.number_of(state).ok_or_else(|| Error::invalid("ask.transient.start", cause()))?] +=
                probability;
        }
        Ok(distribution)
    }

    pub(super) fn members(&self, set: &Term) -> Result<Vec<bool>> {
        let mut state = self.state(0);
        let holds = |number| {
            self.read(number, &mut state);
            Ok(self.chain.value(set, &state)? != 0.0)
        };
        (0..self.len()).map(holds).collect()
    }
}
