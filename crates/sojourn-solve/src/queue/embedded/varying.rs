//! M/G/1 whose arrival rate λⱼ depends on the number present j, from the chain at departures.
//!
//! During a service the number present is a pure birth process. Uniformized at the greatest rate Λ, it spends
//! āₖ/Λ in its kth step on average, where āₖ is the probability of more than k Poisson events in a service. As many
//! services end at j as arrivals find j, so each state's share follows from those below it, with no subtraction.
//! From the state where the rate no longer changes, all states are lumped, and only their mean is followed.

use sojourn_math::error::{Error, Result};
use sojourn_math::job::Meter;
use sojourn_math::numeric::matrix::dot;
use sojourn_math::numeric::{poisson, square};
use sojourn_model::kinds::queue::Queue;
use sojourn_model::kinds::queue::metrics::*;
use sojourn_model::kinds::{Request, lists};
use sojourn_model::limits;
use sojourn_model::report::{Accuracy, Solution, Working};

use crate::queue::birth_death::{Rates, Stationary, means};
use crate::queue::delays;

const MOST_STEPS: f64 = 2e5;

fn too_large(path: &str) -> Error {
    let cause = format!(
        "The embedded chain of this queue is solved for at most {} places. Simulate it.",
        limits::EMBEDDED_STATES
    );
    Error::too_large(path, cause)
}

/// How many steps it takes until every service has ended or reached the lump.
fn steps(queue: &Queue, births: &[f64], fastest: f64) -> Result<usize> {
    let (mean, variance) = births
        .iter()
        .fold((0.0, 0.0), |sums, rate| (sums.0 + fastest / rate, sums.1 + (fastest - rate) * fastest / square(*rate)));
    let longest = poisson::span(fastest * queue.service.edges().last().unwrap_or(&0.0), 38.0).1;
    match (mean + 40.0 * f64::sqrt(variance) + 2.0).min(longest) {
        steps if steps <= MOST_STEPS => Ok(steps as usize),
        _ => Err(Error::too_large(
            "model",
            "The arrival rates of this queue differ too widely for its embedded chain. Simulate it.",
        )),
    }
}

/// The shares of time, with at least `explicit` states of their own if the chain has so many.
pub async fn stationary(rates: &Rates<'_>, explicit: usize, meter: &Meter) -> Result<Stationary> {
    let (queue, last) = (rates.queue, rates.last_state());
    let lump = if last.is_finite() { last } else { rates.last_factor().max(explicit as f64).max(1.0) };
    if lump > limits::EMBEDDED_STATES as f64 {
        return Err(too_large(if last == queue.capacity && last.is_finite() { "model.capacity" } else { "model" }));
    }
    let (service, lump) = (&queue.service, lump as usize);
    let births: Vec<f64> = (0..=lump).map(|n| rates.admitted(n as f64)).collect();
    let fastest = Some(births[1..].iter().copied().fold(0.0, f64::max)).filter(|&rate| rate > 0.0).unwrap_or(births[0]);
    let count = steps(queue, &births[1..lump], fastest)?;
    let events = service.during(fastest, count, meter).await?;

    // The services that enter the next state at each step, and those that start there after an idle period.
    let (mut shares, mut entering, mut opening) = (vec![1.0], vec![0.0; count], births[0]);
    let mut transforms = (f64::NAN, [0.0; 2]);
    for (state, &rate) in births.iter().enumerate().take(lump).skip(1) {
        meter.spend(count / 2 + service.cost()).await?;
        meter.reach(state as f64 / lump as f64);
        if rate != transforms.0 {
            transforms = (rate, service.real_transforms(rate));
        }
        let ([undisturbed, stay], onward) = (transforms.1, rate / fastest);
        let mut held = 0.0;
        for slot in &mut entering {
            (*slot, held) = (held, flushed(held * (1.0 - onward) + *slot));
        }
        let time = dot(&entering, &events.above) / fastest + opening * stay;
        let (share, shrink) = if time > 1e20 * undisturbed {
            (1.0, undisturbed / time)
        } else {
            (time / undisturbed.max(f64::MIN_POSITIVE), 1.0)
        };
        if shrink < 1.0 {
            shares.iter_mut().for_each(|share| *share *= shrink);
        }
        shares.push(share);
        let mut started = rate * share + shrink * std::mem::take(&mut opening);
        for slot in &mut entering {
            *slot = (*slot * shrink + started) * onward;
            started = flushed(started * (1.0 - onward));
        }
    }

    let (rate, excesses) = (births[lump], events.excesses());
    let spare = libm::fma(-rate, service.mean(), 1.0);
    let lumped = (dot(&entering, &excesses[1..]) / fastest + opening * service.mean()) / spare;
    if last.is_finite() {
        shares.push(lumped);
        return Ok(Stationary::of_weights(shares, None));
    }
    // Each step in the lump adds λ/Λ to the number present for the rest of the service.
    let mut later_pairs = square(fastest) * service.moment(2) / 2.0;
    let carried = entering.iter().zip(&excesses[1..]).map(|(flow, excess)| {
        later_pairs = (later_pairs - excess).max(0.0);
        if *flow > 0.0 { flow * later_pairs } else { 0.0 }
    });
    let own = (rate * lumped + opening) * rate * service.moment(2) / 2.0;
    let excess = (carried.sum::<f64>() * rate / square(fastest) + own) / spare;
    Ok(Stationary::of_weights(shares, (lumped > 0.0).then(|| (lumped, excess / lumped))))
}

fn flushed(flow: f64) -> f64 {
    if flow < 1e-305 { 0.0 } else { flow }
}

pub(super) async fn solve(queue: &Queue, request: &Request<'_>, meter: &Meter) -> Result<Solution> {
    delays::decline(request.questions, Accuracy::Exact)?;
    let (rates, asked, most) = (Rates::new(queue), &request.questions.more_than, queue.most_present());
    request.allow(if most.is_finite() { square(most) / 2.0 } else { 0.0 })?;
    let mut solution = Solution {
        known_as: "embedded chain",
        ..Solution::new(super::NAME, Accuracy::Exact, Working::new(request.working))
    };
    // The fewer states have their own, the less rounding the lump's mean takes.
    let mut distribution = stationary(&rates, 1, meter).await?;
    let source =
        "π₀; The chain of the numbers that departures leave is solved level by level, and turned into shares of time.";
    means::stable(&rates, &distribution, Some(source), &mut solution);
    let (farthest, mut explicit) = (asked.iter().fold(0.0, |most, n| (n + 1.0).max(most)), 16);
    let rest = |distribution: &Stationary| distribution.between(distribution.last() + 1.0, f64::INFINITY);
    while (distribution.last() + 1.0 < farthest && rest(&distribution) > 1e-300)
        || (request.lists && rest(&distribution) >= lists::LEFT_OUT && explicit < limits::RECURSION_ENTRIES)
    {
        if explicit == limits::EMBEDDED_STATES {
            return Err(too_large("ask.more_than"));
        }
        explicit = (4 * explicit).min(limits::EMBEDDED_STATES);
        distribution = stationary(&rates, explicit, meter).await?;
    }
    solution.exact_list(&NUMBER_EXCEEDS, distribution.above_each(asked));
    if request.lists {
        let length = match most.is_finite() {
            true => lists::length(&IN_SYSTEM, most + 1.0, 1, &mut solution),
            false => lists::cut(
                &IN_SYSTEM,
                distribution.states_until(lists::LEFT_OUT),
                distribution.last() as usize + 1,
                &mut solution,
            ),
        };
        solution.exact_list(&IN_SYSTEM, (0..length).map(|n| distribution.at(n as f64)).collect());
    }
    Ok(solution)
}
