//! Exponential flows in finite capacity: the chain of all classes, explored and solved.

mod rules;

use std::cell::RefCell;

pub use rules::{Cause, Rules};
use sojourn_math::error::Result;
use sojourn_math::job::Meter;
use sojourn_math::markov::{Coordinates, ErrorBound, Explored, Graph};
use sojourn_math::numeric::{rising_order, square};
use sojourn_model::kinds::Request;
use sojourn_model::kinds::traffic::metrics::*;
use sojourn_model::kinds::traffic::{Class, Policy, Traffic};
use sojourn_model::limits;
use sojourn_model::report::Solution;

use super::Method;
use super::features::Feature::*;
use super::means::{self, Means};
use crate::iterated::own_up;

pub static METHOD: Method = Method {
    accepts: &[BlindChoice, Capacity, OwnCapacity, Threshold, Patience, OwnPatience, Factors],
    needs: |traffic| {
        // Under sharing only those who have never started can abandon, and the counts do not say who they are.
        let is_patient = !traffic.has_patience() || !traffic.policy.interrupts();
        traffic.most_present().is_finite() && is_patient
    },
    solve: |traffic, request, meter| Box::pin(solve(traffic, request, meter)),
};

/// An iteration saves an elimination if it proves each metric to this share of itself.
const EXACT: f64 = 1e-8;

/// The fewest states that the chain can have: the fillings of the room, or the orders of a line.
fn least_states(traffic: &Traffic, rules: &Rules) -> f64 {
    let (classes, most) = (&traffic.classes, limits::EXPLORED_STATES as f64);
    if traffic.station().arrival_factors.contains(&0.0) {
        return 0.0;
    }
    // By the total, how many fillings there are of the classes so far. Those that are shut out soonest come first.
    let (mut fillings, mut count) = (vec![1.0], 1.0);
    for class in
        rising_order(&classes.iter().map(Class::shut_at).collect::<Vec<_>>()).into_iter().map(|index| &classes[index])
    {
        let (own, top) =
            (class.most_present(), (fillings.len() as f64 - 1.0 + class.most_present()).min(class.shut_at()));
        if count > most || top >= most {
            return f64::INFINITY;
        }
        let before = |total: usize| fillings.get(total).copied().unwrap_or(0.0);
        let mut window = 0.0;
        let sums = (0..=top as usize).map(|total| {
            window += before(total) - total.checked_sub(own as usize + 1).map_or(0.0, before);
            window
        });
        fillings = sums.collect();
        count = fillings.iter().sum();
    }
    let line = classes.iter().map(Class::most_present).fold(f64::INFINITY, f64::min) - traffic.station().servers;
    let orders = if rules.keeps_order() { libm::pow(classes.len() as f64, line) } else { 0.0 };
    let dealings = if let (Policy::Egalitarian, 3.0..) = (&traffic.policy, traffic.most_present()) {
        traffic.station().servers
    } else {
        0.0
    };
    count.max(orders).max(square(dealings) / 1e4)
}

/// The states, if solving them takes no more than `request` allows.
pub async fn explore(
    traffic: &Traffic,
    rules: &mut Rules<'_>,
    allow: &dyn Fn(f64) -> Result<()>,
    meter: &Meter,
) -> Result<Explored> {
    let way_out = |error: sojourn_math::error::Error| {
        if error.path() == "model" && error.code() == sojourn_math::error::ErrorCode::TooLarge {
            error.noting("Use a smaller capacity, or simulate it.")
        } else {
            error
        }
    };
    let (least, each) = (least_states(traffic, rules), 200.0 * square(traffic.classes.len() as f64));
    Graph::check_size(least, 0.0, 0).map_err(way_out)?;
    allow(least * each)?;
    let start = rules.empty();
    let ways = &mut |state: &[u32], arc: &mut dyn FnMut(&[u32], f64)| {
        rules.transitions(state, &mut |target, rate, _| arc(target, rate))
    };
    Explored::from(&start, ways, &|states| allow(states as f64 * each), meter).await.map_err(way_out)
}

/// What the distribution comes to.
struct Totals {
    classes: Vec<Means>,
    by_number: Vec<f64>,
    busy: f64,
}

impl Totals {
    fn of(distribution: &[f64], space: &Explored, traffic: &Traffic) -> Self {
        let (count, mut state, mut rules) = (traffic.classes.len(), Vec::new(), Rules::new(traffic));
        let mut totals = Self { classes: vec![Means::default(); count], by_number: Vec::new(), busy: 0.0 };
        for (number, &share) in distribution.iter().enumerate() {
            space.read(number, &mut state);
            totals.busy += share * rules.measure(&state, share, &mut totals.classes);
            let present = rules.present(&state, count) as usize;
            totals.by_number.resize(totals.by_number.len().max(present + 1), 0.0);
            totals.by_number[present] += share;
        }
        totals
    }

    /// The least probability that a metric rests on.
    fn rarest(&self, traffic: &Traffic) -> f64 {
        let most = self.by_number.len() as f64;
        let of_class = |(means, class): (&Means, &Class)| {
            [means.refused / class.rate(), means.admitted / class.rate(), means.waiting / most]
        };
        let shares = self.classes.iter().zip(&traffic.classes).flat_map(of_class).chain([self.by_number[0]]);
        shares.filter(|&share| share > 0.0).fold(1.0, f64::min)
    }
}

pub async fn long_run(traffic: &Traffic, space: &Explored, meter: &Meter) -> Result<(Vec<f64>, Option<ErrorBound>)> {
    let (count, rules, state) = (traffic.classes.len(), Rules::new(traffic), RefCell::new(Vec::new()));
    let of = |number: usize, which: usize| {
        space.read(number, &mut state.borrow_mut());
        rules.present(&state.borrow(), (which + count) % (count + 1))
    };
    let suffices = |distribution: &[f64], doubt: ErrorBound| {
        doubt.bound <= EXACT * Totals::of(distribution, space, traffic).rarest(traffic)
    };
    // From three classes on an elimination fills in, and an iteration is many times quicker.
    let shortcut = (count > 2 && space.len() > 400).then_some(&suffices as &dyn Fn(&[f64], ErrorBound) -> bool);
    space.graph.sole_distribution(&Coordinates { count: count + 1, of: &of }, shortcut, meter).await
}

async fn solve(traffic: &Traffic, request: &Request<'_>, meter: &Meter) -> Result<Solution> {
    means::decline(request, true)?;
    let space = explore(traffic, &mut Rules::new(traffic), &|work| request.allow(work), &meter.part(0, 8)).await?;
    let (distribution, doubt) = long_run(traffic, &space, &meter.span(1..8, 8)).await?;
    meter.spend(4 * space.graph.size()).await?;
    let totals = Totals::of(&distribution, &space, traffic);

    let mut solution = means::blank("class-chain", "chain of the classes", request);
    solution.note("method.states", space.len());
    solution.working.step(
        "States",
        "; Those that the empty system can reach. Their shares solve $πQ = 0$, and each rate and mean number below is a sum over them.",
        &[],
        space.len() as f64,
    );
    means::report(traffic, &totals.classes, &[], request, &mut solution);
    means::numbers(traffic, &totals.by_number, 0.0, request, &mut solution);
    if traffic.station().servers.is_finite() {
        let inputs = [("S", totals.busy), ("c", traffic.station().servers)];
        solution.derive(&UTILIZATION, "U = S/c; $S$ servers are busy on average.", &inputs, inputs[0].1 / inputs[1].1);
    }
    doubt.iter().for_each(|doubt| own_up(*doubt, &mut solution));
    Ok(solution)
}
