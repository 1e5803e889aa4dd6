//! Finite and peaked sources on one group. All weights are logarithms.

use sojourn_math::error::{Error, Result};
use sojourn_math::job::Meter;
use sojourn_math::numeric::log_sum;
use sojourn_model::kinds::loss::{CallClass, Loss};
use sojourn_model::limits;

use super::{Share, Shares};

const NONE: f64 = f64::NEG_INFINITY;

/// Of each number of a flow's calls, if it had the trunks to itself.
fn weights(flow: &CallClass, trunks: usize) -> Vec<f64> {
    let mut weights = vec![0.0];
    for calls in (0..trunks / flow.width).take_while(|&calls| flow.eagerness(calls) > 0.0) {
        weights.push(weights[calls] + libm::log(flow.load() * flow.eagerness(calls) / (calls + 1) as f64));
    }
    weights
}

/// The weights of the busy trunks once these flows have joined.
pub async fn joined(mut busy: Vec<f64>, flows: &[CallClass], meter: &Meter) -> Result<Vec<f64>> {
    let mut terms = Vec::new();
    for flow in flows {
        let own = weights(flow, busy.len() - 1);
        for trunks in (0..busy.len()).rev() {
            terms.clear();
            terms
                .extend(own.iter().zip(busy[..=trunks].iter().rev().step_by(flow.width)).map(|(own, rest)| own + rest));
            busy[trunks] = total(&terms);
            meter.spend(1 + terms.len() / 2).await?;
        }
    }
    Ok(busy)
}

pub fn total(terms: &[f64]) -> f64 {
    let top = terms.iter().fold(NONE, |top, &term| if term > top { term } else { top });
    top + libm::log(terms.iter().filter(|&&term| term > top - 45.0).map(|term| libm::exp(term - top)).sum())
}

pub fn empty(trunks: usize) -> Vec<f64> {
    (0..=trunks).map(|busy| if busy == 0 { 0.0 } else { NONE }).collect()
}

pub(super) async fn solve(loss: &Loss, meter: &Meter) -> Result<Shares> {
    let trunks = loss.trunks()[0];
    if trunks > limits::CONVOLVED_TRUNKS {
        let cause = format!(
            "Finite or peaked sources are solved on at most {} trunks. Simulate them.",
            limits::CONVOLVED_TRUNKS
        );
        return Err(Error::too_large("model.servers", cause));
    }
    // Each flow needs the weights of all the others. Halving the list shares most of that work.
    let (mut open, mut shares) = (vec![(&loss.flows[..], empty(trunks))], Shares::default());
    while let Some((flows, others)) = open.pop() {
        if let [flow] = flows {
            let (share, full) = beside(flow, &others);
            shares.flows.push(share);
            shares.full = vec![full];
        } else {
            let (first, second) = flows.split_at(flows.len() / 2);
            open.push((second, joined(others.clone(), first, meter).await?));
            open.push((first, joined(others, second, meter).await?));
        }
    }
    Ok(shares)
}

/// A flow's share, and the time with all trunks busy.
fn beside(flow: &CallClass, others: &[f64]) -> (Share, f64) {
    let trunks = others.len() - 1;
    let mut up_to = others.to_vec();
    (1..=trunks).for_each(|busy| up_to[busy] = log_sum(up_to[busy - 1], others[busy]));
    let mut sums = [NONE; 6];
    for (calls, weight) in weights(flow, trunks).into_iter().enumerate() {
        let (free, eager) = (trunks - calls * flow.width, libm::log(flow.eagerness(calls)));
        let (any, tight) = (up_to[free], total(&others[(free + 1).saturating_sub(flow.width)..=free]));
        let terms = [any, tight, others[free], any + eager, tight + eager, any + libm::log(calls as f64)];
        sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum = log_sum(*sum, weight + term));
    }
    let [_, no_room, full, calling, refused, carried] = sums.map(|sum| libm::exp(sum - sums[0]));
    // A peaked flow keeps its load, and loses a share of that.
    let (rate, lost) = match flow.population {
        Some(_) => (flow.rate() * calling, refused / calling),
        None => (flow.rate(), flow.peakedness * refused / (calling + (flow.peakedness - 1.0) * refused)),
    };
    (Share { rate, attempts: rate, lost, carried, on_links: carried, refused: vec![lost], no_room }, full)
}
