//! Subtraction-free elimination in the order of a dissection (the multifrontal method, with the pivots of
//! Grassmann, Taksar and Heyman).
//!
//! A front is a block of states together with the later states that they are linked to. It is held as a dense
//! matrix, its own states are removed, and the rates that are left pass to the front of the first later state.

use super::dissection::{Dissection, dissect};
use super::graph::{Graph, Open};
use crate::error::Result;
use crate::job::Meter;
use crate::limits;
use crate::numeric::matrix::{PRODUCTS_PER_STEP, add_rows, add_scaled};

/// One dense frontal matrix.
struct Front {
    /// In the order of elimination; the first `own` are removed here.
    states: Vec<u32>,
    own: usize,
    /// The fronts that leave their rates to this one.
    children: Vec<usize>,
    /// For each own state: its outflow; its probabilities of going to each later state; the rates from those to it.
    factors: Vec<f64>,
}

/// The frontal matrices, in the order of elimination.
pub(super) struct Fronts(Vec<Front>);

impl Fronts {
    /// `None` if it would pass the limits on memory or work, which is known before any rate is touched.
    pub(super) async fn eliminate(open: &Open, meter: &Meter) -> Result<Option<Self>> {
        let (count, inward) = (open.graph.len(), open.graph.transposed());
        let Some(Dissection { order, blocks }) = dissect([&open.graph, &inward], meter).await? else { return Ok(None) };
        let mut ranks = vec![0_u32; count];
        order.iter().zip(0..).for_each(|(&state, rank)| ranks[state as usize] = rank);

        let blank = |block: &std::ops::Range<usize>| Front {
            states: order[block.clone()].to_vec(),
            own: block.len(),
            children: Vec::new(),
            factors: Vec::new(),
        };
        let mut fronts: Vec<Front> = blocks.iter().map(blank).collect();
        let spare = limits::CHAIN_BYTES - Graph::bytes(count as f64, (open.graph.size() - count) as f64, 16);
        let room = limits::FRONT_ENTRIES.min(spare / 8.0);
        let (mut entries, mut widest, mut work) = (0.0, 0.0_f64, 0.0);
        for (index, block) in blocks.iter().enumerate() {
            let front = &fronts[index];
            let mut later: Vec<u32> = Vec::new();
            for &state in &front.states {
                later.extend([&open.graph, &inward].iter().flat_map(|graph| graph.row(state as usize).0));
            }
            front.children.iter().for_each(|&child| later.extend(&fronts[child].states[fronts[child].own..]));
            meter.spend(4 * later.len()).await?;
            later.iter_mut().for_each(|state| *state = ranks[*state as usize]);
            later.retain(|&rank| rank as usize >= block.end);
            later.sort_unstable();
            later.dedup();
            let (own, rest) = (block.len() as f64, later.len() as f64);
            (entries, widest) = (entries + own * (own + 2.0 * rest), widest.max(own + rest));
            work += own * (own * own / 3.0 + own * rest + rest * rest);
            if entries + 2.0 * widest * widest > room || work > limits::BAND_WORK {
                return Ok(None);
            }
            if let Some(&next) = later.first() {
                fronts[blocks.partition_point(|block| block.end <= next as usize)].children.push(index);
            }
            fronts[index].states.extend(later.iter().map(|&rank| order[rank as usize]));
        }

        let (mut slots, mut left_over, mut done) = (vec![0; count], vec![Vec::new(); fronts.len()], 0.0);
        for (index, block) in blocks.iter().enumerate() {
            let Front { states, own, children, .. } = &fronts[index];
            // The last column holds the rates out of the set.
            let (own, width) = (*own, states.len() + 1);
            let mut rates = vec![0.0; states.len() * width];
            states.iter().enumerate().for_each(|(slot, &state)| slots[state as usize] = slot);
            for (slot, &state) in states[..own].iter().enumerate() {
                let (state, row) = (state as usize, slot * width);
                rates[row + width - 1] = open.exits[state];
                let onward = open.graph.arcs(state).filter(|arc| ranks[arc.0] as usize >= block.start);
                onward.for_each(|(to, rate)| rates[row + slots[to]] += rate);
                let back = inward.arcs(state).filter(|arc| ranks[arc.0] as usize >= block.end);
                back.for_each(|(from, rate)| rates[slots[from] * width + slot] += rate);
            }
            for &child in children {
                let shared = fronts[child].states[fronts[child].own..].iter().map(|&state| slots[state as usize]);
                let columns: Vec<usize> = shared.chain([width - 1]).collect();
                let handed: Vec<f64> = std::mem::take(&mut left_over[child]);
                for (&row, handed) in columns.iter().zip(handed.chunks(columns.len())) {
                    let row = &mut rates[row * width..][..width];
                    columns.iter().zip(handed).for_each(|(&column, rate)| row[column] += rate);
                }
            }
            for row in 0..width - 1 {
                if row % 16 == 0 {
                    let products = 16 * (row + 8).min(own) * (width - row.min(own) / 2);
                    meter.spend(2 * width + products / PRODUCTS_PER_STEP).await?;
                    done += products as f64;
                    meter.reach(done / work);
                }
                reroute(&mut rates, width, row, own);
            }
            let mut factors = Vec::with_capacity(own * (2 * width - own));
            for k in 0..own {
                factors.extend(&rates[k * width..][k..width - 1]);
                factors.extend((k + 1..width - 1).map(|row| rates[row * width + k]));
            }
            fronts[index].factors = factors;
            left_over[index].reserve_exact((width - own) * (width - own));
            rates.chunks(width).skip(own).for_each(|row| left_over[index].extend(&row[own..]));
        }
        Ok(Some(Self(fronts)))
    }

    /// Carries `values` through the elimination and back. Forwards that solves −Qx = b, and backwards x(−Q) = b.
    pub(super) fn solve(&self, mut values: Vec<f64>, is_backward: bool) -> Vec<f64> {
        for front in &self.0 {
            for k in 0..front.own {
                let (state, later, outflow, probabilities, rates) = front.pivot(k);
                values[state] /= if is_backward { 1.0 } else { outflow };
                let (value, weights) = (values[state], if is_backward { probabilities } else { rates });
                later.iter().zip(weights).for_each(|(&other, weight)| values[other as usize] += weight * value);
            }
        }
        for front in self.0.iter().rev() {
            for k in (0..front.own).rev() {
                let (state, later, outflow, probabilities, rates) = front.pivot(k);
                let weighted = later.iter().zip(if is_backward { rates } else { probabilities });
                values[state] += weighted.map(|(&other, weight)| weight * values[other as usize]).sum::<f64>();
                values[state] /= if is_backward { outflow } else { 1.0 };
            }
        }
        values
    }
}

impl Front {
    /// The `k`th own state, the states after it, and its three factors.
    fn pivot(&self, k: usize) -> (usize, &[u32], f64, &[f64], &[f64]) {
        let later = &self.states[k + 1..];
        let factors = &self.factors[k * (2 * self.states.len() - k)..];
        let (probabilities, rates) = factors[1..=2 * later.len()].split_at(later.len());
        (self.states[k] as usize, later, factors[0], probabilities, rates)
    }
}

/// Sends one row's rates into removed states on along those states' ways out. If the row's state is itself one
/// of the `own`, its rates then become probabilities, and its outflow goes on the diagonal.
fn reroute(rates: &mut [f64], width: usize, row: usize, own: usize) {
    let (removed, rest) = rates.split_at_mut(row * width);
    let (rates, before) = (&mut rest[..width], row.min(own));
    for first in (0..before).step_by(4) {
        let end = (first + 4).min(before);
        for k in first..end {
            let rate = rates[k];
            add_scaled(&mut rates[k + 1..end], rate, &removed[k * width + k + 1..]);
        }
        let factors = [0, 1, 2, 3].map(|k| if first + k < end { rates[first + k] } else { 0.0 });
        add_rows(&mut rates[end..], factors, [0, 1, 2, 3].map(|k| &removed[(first + k).min(end - 1) * width + end..]));
    }
    if row < own {
        let outflow: f64 = rates[row + 1..].iter().sum();
        rates[row + 1..].iter_mut().for_each(|rate| *rate /= outflow);
        rates[row] = outflow;
    }
}
