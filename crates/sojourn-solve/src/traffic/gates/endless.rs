//! A gate with unlimited room. While anyone waits, the chain repeats itself with each more who does.

use sojourn_math::error::{Error, Result};
use sojourn_math::job::Meter;
use sojourn_math::markov::reduction::{Blocks, squares, summed};
use sojourn_math::markov::{Coordinates, Explored, Graph};
use sojourn_math::numeric::matrix::{Matrix, dot};
use sojourn_model::limits;

use super::Distribution;
use super::rules::{Rules, WAITING};

/// A drift within this share of the flow is rounding.
const BLUR: f64 = 1e-12;

/// The states with one waiting, and the same phases with each more.
pub struct Far {
    pub phases: Vec<usize>,
    /// R, R², R⁴, …, where R gives the shares of a level from those of the one below.
    pub squares: Vec<Matrix>,
}

/// With all levels from 1 on as one, which leads down to level 0 and to itself.
pub(super) async fn solve(rules: &Rules<'_>, allow: &dyn Fn(f64) -> Result<()>, meter: &Meter) -> Result<Distribution> {
    let ways = &mut |state: &[u32], arc: &mut dyn FnMut(&[u32], f64)| {
        rules.transitions(state, &mut |mut target, rate, _| {
            target[WAITING] = target[WAITING].min(1);
            arc(&target, rate);
            target[WAITING] = 1;
            arc(&target, if state[WAITING] == 1 { rate } else { 0.0 });
        })
    };
    let space = Explored::from(&rules.empty(), ways, &|states| allow(400.0 * states as f64), meter).await?;
    let state_of = |number: usize| {
        let mut state = Vec::new();
        space.read(number, &mut state);
        state
    };
    let phases: Vec<usize> = (0..space.len()).filter(|&number| state_of(number)[WAITING] == 1).collect();
    let order = phases.len();
    if order as f64 > limits::LEVEL_STATES {
        let cause = format!(
            "A level of this queue's chain has {order} states, and the limit is {}. Simulate it.",
            limits::LEVEL_STATES
        );
        return Err(Error::too_large("model", cause));
    }
    allow(8.0 * order as f64 * (order * order) as f64)?;

    let mut distribution = Distribution {
        shares: vec![0.0; space.len()],
        space,
        beyond: 0.0,
        far: None,
        is_overloaded: false,
        doubt: None,
    };
    let mut blocks = [0; 3].map(|_| Matrix::zeros(order.max(1), order.max(1)));
    let (mut saturated, mut state) = (Graph::with_capacity(order, 0), Vec::new());
    for (from, &number) in phases.iter().enumerate() {
        distribution.space.read(number, &mut state);
        rules.transitions(&state, &mut |mut target, rate, _| {
            let level = std::mem::replace(&mut target[WAITING], 1) as usize;
            let to = phases.partition_point(|&phase| Some(phase) < distribution.space.number_of(&target));
            blocks[level][(from, to)] += rate;
            saturated.add(to, rate);
        });
        saturated.end_row();
    }
    let [down, stay, up] = blocks;
    let [mut returns, mut ratio] = [0; 2].map(|_| Matrix::zeros(1, 1));
    if order > 0 {
        let (crowded, _) = saturated.sole_distribution(&Coordinates::NONE, None, meter).await?;
        if dot(&crowded, &up.row_sums()) >= dot(&crowded, &down.row_sums()) * (1.0 - BLUR) {
            phases.iter().zip(crowded).for_each(|(&number, share)| distribution.shares[number] = share);
            return Ok(Distribution { is_overloaded: true, ..distribution });
        }
        [returns, ratio] = Blocks { down, stay, up }.reduce(meter).await?;
    }

    let mut near = Graph::with_capacity(distribution.space.len(), 0);
    for number in 0..distribution.space.len() {
        meter.spend(64 + order).await?;
        distribution.space.read(number, &mut state);
        rules.transitions(&state, &mut |target, rate, _| {
            distribution.space.number_of(&target).into_iter().for_each(|to| near.add(to, rate))
        });
        if let Ok(phase) = phases.binary_search(&number) {
            phases.iter().zip(returns.row(phase)).for_each(|(&to, &rate)| near.add(to, rate));
        }
        near.end_row();
    }
    (distribution.shares, distribution.doubt) = near.sole_distribution(&Coordinates::NONE, None, meter).await?;
    if order > 0 {
        let squares = squares(ratio, meter).await?;
        let first: Vec<f64> = phases.iter().map(|&number| distribution.shares[number]).collect();
        let above = summed(&squares, &squares[0].after(&first));
        let total = 1.0 + above.iter().sum::<f64>();
        distribution.shares.iter_mut().for_each(|share| *share /= total);
        distribution.beyond = summed(&squares, &above).iter().sum::<f64>() / total;
        distribution.far = Some(Far { phases, squares });
    }
    Ok(distribution)
}
