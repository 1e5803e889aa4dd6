//! Calls of several widths: the recursion of Kaufman and Roberts, and Erlang's fixed point, which runs it on each link.

use sojourn_math::error::Result;
use sojourn_math::job::Meter;
use sojourn_math::numeric::wide::Wide;
use sojourn_model::kinds::loss::{CallClass, Loss};
use sojourn_model::report::{Concern, Solution};

use super::{Share, Shares};

/// The share of time with each number of trunks busy, for flows that each offer a load.
pub async fn occupancy(trunks: usize, offers: &[(&CallClass, f64)], meter: &Meter) -> Result<Vec<f64>> {
    let (mut weights, mut total) = (vec![Wide::ONE], Wide::ONE);
    for busy in 1..=trunks {
        if busy % 256 == 1 {
            meter.spend((trunks + 1 - busy).min(256) * (1 + offers.len())).await?;
        }
        let mut weight = Wide::ZERO;
        for (flow, load) in offers.iter().filter(|(flow, _)| flow.width <= busy && busy + flow.reserve <= trunks) {
            weight = weight.plus(weights[busy - flow.width].times(load * flow.width as f64));
        }
        weights.push(weight.times(1.0 / busy as f64));
        total = total.plus(weights[busy]).times(1.0);
    }
    Ok(weights.iter().map(|weight| weight.over(total)).collect())
}

/// The shares of a flow that are refused and admitted. Each is a sum of its own, since either may be tiny.
fn split(distribution: &[f64], flow: &CallClass) -> [f64; 2] {
    let (admitting, refusing) = distribution.split_at(distribution.len().saturating_sub(flow.width + flow.reserve));
    let refused: f64 = refusing.iter().sum();
    [refused, if refused < 0.5 { 1.0 - refused } else { admitting.iter().sum() }]
}

pub(super) async fn one_group(loss: &Loss, solution: &mut Solution, meter: &Meter) -> Result<Shares> {
    let offers: Vec<_> = loss.flows.iter().map(|flow| (flow, flow.load())).collect();
    let distribution = occupancy(loss.trunks()[0], &offers, meter).await?;
    let full = solution.working.step(
        "All trunks busy",
        "q(C); The shares of time with $j$ trunks busy follow from $jq(j) = Σᵢaᵢwᵢq(j − wᵢ)$, and sum to 1.",
        &[],
        distribution[distribution.len() - 1],
    );
    Ok(Shares { full: vec![full], ..Shares::on_one_group(loss, &|flow| split(&distribution, flow)) })
}

pub(super) async fn fixed_point(loss: &Loss, solution: &mut Solution, meter: &Meter) -> Result<Shares> {
    const ROUNDS: usize = 10_000;
    // For each flow and each link of its route, the shares refused and admitted.
    let mut splits: Vec<Vec<[f64; 2]>> = loss.flows.iter().map(|flow| vec![[0.0, 1.0]; flow.route.len()]).collect();
    let mut users = vec![Vec::new(); loss.links.len()];
    for (index, flow) in loss.flows.iter().enumerate() {
        flow.route.iter().enumerate().for_each(|(hop, &link)| users[link].push((index, hop)));
    }
    let (mut rounds, mut has_moved) = (0, true);
    while has_moved && rounds < ROUNDS {
        (rounds, has_moved) = (rounds + 1, false);
        for (users, trunks) in users.iter().zip(loss.trunks()) {
            let thinned = |&(flow, hop): &(usize, usize)| {
                let others = splits[flow].iter().enumerate().filter(|other| other.0 != hop);
                (&loss.flows[flow], others.fold(loss.flows[flow].load(), |load, other| load * other.1[1]).max(1e-280))
            };
            meter.spend(users.iter().map(|user| splits[user.0].len()).sum()).await?;
            let distribution = occupancy(trunks, &users.iter().map(thinned).collect::<Vec<_>>(), meter).await?;
            for &(flow, hop) in users {
                let (old, new) = (splits[flow][hop], split(&distribution, &loss.flows[flow]));
                has_moved |= (0..2).any(|side| (new[side] - old[side]).abs() > 1e-12 * new[side].max(1e-290));
                splits[flow][hop] = new;
            }
        }
    }
    if has_moved {
        solution
            .warn(Concern::Other, "The fixed point still moved after 10,000 rounds, so its last digits are in doubt.");
    }
    let formula = "; Each load is thinned by the losses on its other links, until no link's loss moves.";
    solution.working.step("Rounds over the links", formula, &[], rounds as f64);
    let share = |(flow, splits): (&CallClass, Vec<[f64; 2]>)| {
        let [lost, served] =
            splits.iter().fold([0.0, 1.0], |[lost, left], link| [lost + left * link[0], left * link[1]]);
        Share { refused: splits.iter().map(|link| link[0]).collect(), ..Share::of(flow, [lost, served]) }
    };
    Ok(Shares { flows: loss.flows.iter().zip(splits).map(share).collect(), full: Vec::new() })
}
