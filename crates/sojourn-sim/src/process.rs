//! The metrics of a distribution or stream from a long run of its gaps.

use std::collections::VecDeque;

use sojourn_math::distribution::Arrivals;
use sojourn_math::error::Result;
use sojourn_math::job::Meter;
use sojourn_math::numeric::square;
use sojourn_model::kinds::Questions;
use sojourn_model::kinds::process::ArrivalProcess;
use sojourn_model::kinds::process::metrics::{
    AUTOCORRELATION, CDF, CV, EXCEEDS, IDC, IDI, KURTOSIS, LAG1, MEAN, MEAN_REMAINING, MEAN_RESIDUAL, MOMENTS,
    PEAKEDNESS, PMF, QUANTILES, RATE, RESIDUAL_EXCEEDS, SD, SKEWNESS,
};
use sojourn_model::report::{Concern, Estimate, Metric, Solution};

use crate::engine::{Groups, Holders, Plan, Sum, Superposition, Windows};

/// Computes a statistic from a batch's sums.
type Statistic = fn(Sum) -> f64;

const WARM_UP: u64 = 1000;
/// Mean holding times before an infinite group of servers is watched.
const SETTLING: f64 = 20.0;

const CUSTOMERS: usize = 1;
/// Of the gaps, from the first to the fifth; and of their distances from a centre, to the fourth.
const POWERS: usize = 2;
const CENTRAL: usize = 7;
const HOLDERS: usize = 11;
const LISTS: usize = 13;

/// Where the sums of each list of questions begin.
struct Columns {
    /// For each time: gaps up to it, gaps of it, gaps over it, and their excess.
    times: usize,
    /// For lag 1 and each one asked: pairs, their products, and the squares of the sums of so many gaps.
    lags: usize,
    windows: usize,
}

pub async fn measure(
    flow: &ArrivalProcess,
    questions: &Questions,
    plan: Plan,
    solution: &mut Solution,
    meter: &Meter,
) -> Result<()> {
    let lags: Vec<usize> = [1].into_iter().chain(questions.lags.iter().map(|&lag| lag as usize)).collect();
    let at = Columns {
        times: LISTS,
        lags: LISTS + 4 * questions.times.len(),
        windows: LISTS + 4 * questions.times.len() + 3 * lags.len(),
    };
    let columns = at.windows + 3 * questions.windows.len();
    let draws =
        flow.parts.iter().filter_map(Arrivals::gaps).map(|distribution| distribution.draw_cost()).fold(1.0, f64::max);
    meter.afford(plan.customers as f64 * (columns as f64 / 4.0 + draws * flow.every as f64 / flow.keep))?;

    // Sums about a value near the mean keep their digits, and so do those of a narrow distribution.
    let centre = flow.distribution().map_or(flow.rate().recip(), |distribution| distribution.mean());
    let centre = if centre.is_finite() { centre } else { 0.0 };
    let (mut arrivals, mut groups) = (arrivals(flow, plan.seed), Groups::new(columns, plan.confidence));
    let holding =
        questions.holding.filter(|holding| SETTLING * holding * flow.rate() <= plan.customers as f64 && centre > 0.0);
    let mut holders = holding.map(|holding| Holders::new(holding, plan.seed));
    let mut windows: Vec<Windows> = questions.windows.iter().map(|&length| Windows::new(length, flow.rate())).collect();
    let least = if flow.parts.iter().any(|part| matches!(part, Arrivals::Trace { .. })) { 0 } else { WARM_UP };
    let (mut warm_up, mut elapsed) = (0, 0.0);
    // Each gap's distance from the centre, with the sum of all such until then.
    let (mut recent, longest) = (VecDeque::from([(0.0, 0.0)]), lags.iter().copied().max().unwrap_or(1));
    let mut counted = 0;
    while counted < plan.customers {
        let (gap, customers) = arrivals.next_arrival()?;
        meter.spend(columns / 4 + (draws as usize) * std::mem::take(&mut arrivals.steps) + customers).await?;
        if counted == 0 && (warm_up < least || elapsed < SETTLING * holding.unwrap_or(0.0)) {
            (warm_up, elapsed) = (warm_up + 1, elapsed + gap);
            holders.iter_mut().for_each(|holders| holders.pass(gap, customers, &mut [0.0; 2]));
            continue;
        }
        let group = (u128::from(counted) * u128::from(plan.customers.min(Groups::COUNT as u64))
            / u128::from(plan.customers)) as usize;
        counted += 1;
        meter.reach(counted as f64 / plan.customers as f64);
        if !questions.quantiles.is_empty() {
            groups.bin(group, gap);
        }
        let (sums, off) = (groups.observe(group), gap - centre);
        sums[CUSTOMERS] += customers as f64;
        add_powers(&mut sums[POWERS..CENTRAL], gap);
        add_powers(&mut sums[CENTRAL..HOLDERS], off);
        holders.iter_mut().for_each(|holders| holders.pass(gap, customers, &mut sums[HOLDERS..]));
        for (&time, sums) in questions.times.iter().zip(sums[at.times..].chunks_mut(4)) {
            let is_over = gap > time * (1.0 + 1e-12);
            sums[if is_over { 2 } else { 0 }] += 1.0;
            sums[1] += f64::from(!is_over && gap >= time * (1.0 - 1e-12));
            sums[3] += if is_over { gap - time } else { 0.0 };
        }
        let running = recent[0].1 + off;
        for (&lag, sums) in lags.iter().zip(sums[at.lags..].chunks_mut(3)).filter(|pair| (*pair.0 as u64) < counted) {
            let (earlier, before) = recent[lag - 1];
            (sums[0], sums[1], sums[2]) = (sums[0] + 1.0, sums[1] + off * earlier, sums[2] + square(running - before));
        }
        recent.truncate(longest - 1);
        recent.push_front((off, running));
        windows
            .iter_mut()
            .zip(sums[at.windows..].chunks_mut(3))
            .for_each(|(windows, sums)| windows.pass(gap, customers, sums));
    }
    groups.close(1.0);
    solution.note("simulation.customers", counted);
    solution.note("simulation.warm_up", warm_up);
    add_gaps(flow, &groups, questions, &at, solution);
    if flow.count.is_none() {
        add_stream(flow, &groups, (&lags, &windows), &at, solution);
    }
    match (&holders, questions.holding) {
        (Some(holders), _) => {
            let found = groups.estimate(&|sum| holders.peakedness([sum(POWERS), sum(HOLDERS), sum(HOLDERS + 1)]));
            solution.simulated(&PEAKEDNESS, found);
        }
        (None, Some(_)) => {
            solution.warn(Concern::ShortRun, "The run is too short for ask.holding, so the peakedness is left out.")
        }
        (None, None) => {}
    }
    warn_if_doubtful(flow, &groups, solution);
    Ok(())
}

fn add_powers(sums: &mut [f64], value: f64) {
    let mut power = 1.0;
    for sum in sums {
        power *= value;
        *sum += power;
    }
}

/// The second, third and fourth central moments.
fn central(sum: Sum) -> [f64; 3] {
    let [m, second, third, fourth] = [0, 1, 2, 3].map(|power| sum(CENTRAL + power) / sum(0));
    let variance = second - m * m;
    // What rounding leaves of no spread is none.
    if variance <= 1e-13 * second + square(1e-14 * sum(POWERS) / sum(0)) {
        return [0.0; 3];
    }
    [variance, third - m * (3.0 * second - 2.0 * m * m), fourth - m * (4.0 * third - m * (6.0 * second - 3.0 * m * m))]
}

/// A metric that needs the moment of this order. No sample shows that one does not exist, but the distribution does.
fn needing(flow: &ArrivalProcess, [over, under]: [u32; 2], estimate: Estimate) -> Estimate {
    let diverges = |order: u32| order > 0 && flow.tail_power().is_some_and(|power| power <= f64::from(order));
    match [over, under].map(diverges) {
        [_, true] => Estimate::certain(f64::NAN),
        [true, false] => Estimate::certain(f64::INFINITY),
        [false, false] => estimate,
    }
}

/// A high moment comes from a few large draws. Until a run has met some, its interval has no end.
fn of_order(flow: &ArrivalProcess, groups: &Groups, order: u32, estimate: Estimate) -> Estimate {
    let needed = flow
        .distribution()
        .filter(|_| order > 2)
        .map_or(0.0, |distribution| 10.0 * distribution.moment(2 * order) / square(distribution.moment(order)));
    if needed > groups.total(0) { Estimate { half_width: f64::INFINITY, ..estimate } } else { estimate }
}

fn add_gaps(flow: &ArrivalProcess, groups: &Groups, questions: &Questions, at: &Columns, solution: &mut Solution) {
    let statistics: [(&Metric, [u32; 2], Statistic); 5] = [
        (&MEAN, [1, 0], |sum| sum(POWERS) / sum(0)),
        (&SD, [2, 0], |sum| central(sum)[0].sqrt()),
        (&CV, [2, 1], |sum| central(sum)[0].sqrt() / sum(POWERS) * sum(0)),
        (&SKEWNESS, [3, 2], |sum| central(sum)[1] / central(sum)[0] / central(sum)[0].sqrt()),
        (&KURTOSIS, [4, 2], |sum| central(sum)[2] / square(central(sum)[0]) - 3.0),
    ];
    for (metric, orders, statistic) in statistics {
        let found = of_order(flow, groups, orders[0], groups.estimate(&statistic));
        solution.simulated(metric, needing(flow, orders, found));
    }
    solution.simulated_list(
        &MOMENTS,
        (0..5).map(|power| {
            needing(flow, [power + 1, 0], of_order(flow, groups, power + 1, groups.mean(POWERS + power as usize)))
        }),
    );
    let times = || (at.times..at.lags).step_by(4);
    solution.simulated_list(&CDF, times().map(|first| groups.share(first)));
    solution.simulated_list(&PMF, times().filter(|_| flow.has_atoms()).map(|first| groups.share(first + 1)));
    solution.simulated_list(&EXCEEDS, times().map(|first| groups.share(first + 2)));
    let remaining = |first: usize| match groups.total(first + 2) {
        0.0 => Estimate { value: 0.0, half_width: f64::INFINITY },
        _ => groups.estimate(&|sum| sum(first + 3) / sum(first + 2)),
    };
    solution.simulated_list(&MEAN_REMAINING, times().map(|first| needing(flow, [1, 0], remaining(first))));
    let residual = |first: usize| match groups.total(first + 2) {
        0.0 => groups.share(first + 2),
        _ => groups.estimate(&|sum| sum(first + 3) / sum(POWERS)),
    };
    solution.simulated_list(&RESIDUAL_EXCEEDS, times().map(|first| needing(flow, [1, 1], residual(first))));
    let whole = |found: Estimate| if flow.count.is_some() { found.whole() } else { found };
    solution
        .simulated_list(&QUANTILES, groups.quantiles(&questions.quantiles, flow.has_atoms()).into_iter().map(whole));
}

fn add_stream(
    flow: &ArrivalProcess,
    groups: &Groups,
    (lags, windows): (&[usize], &[Windows]),
    at: &Columns,
    solution: &mut Solution,
) {
    let rate =
        if flow.rate() == 0.0 { Estimate::certain(0.0) } else { groups.estimate(&|sum| sum(CUSTOMERS) / sum(POWERS)) };
    solution.simulated(&RATE, rate);
    solution
        .simulated(&MEAN_RESIDUAL, needing(flow, [2, 1], groups.estimate(&|sum| sum(POWERS + 1) / sum(POWERS) / 2.0)));
    let correlation = |index: usize| {
        let first = at.lags + 3 * index;
        let statistic = |sum: Sum| match central(sum)[0] {
            0.0 => f64::NAN,
            variance => (sum(first + 1) / sum(first) - square(sum(CENTRAL) / sum(0))) / variance,
        };
        needing(flow, [2, 2], groups.estimate(&statistic))
    };
    let intervals = |index: usize| {
        let (first, lag) = (at.lags + 3 * index, lags[index] as f64);
        let statistic = |sum: Sum| {
            (sum(first + 2) / sum(first) - square(lag * sum(CENTRAL) / sum(0))).max(0.0)
                / lag
                / square(sum(POWERS) / sum(0))
        };
        needing(flow, [2, 1], groups.estimate(&statistic))
    };
    solution.simulated(&LAG1, correlation(0));
    let per_group = groups.total(0) / Groups::COUNT as f64;
    if lags[1..].iter().all(|&lag| (lag as f64) < per_group) {
        solution.simulated_list(&AUTOCORRELATION, (1..lags.len()).map(correlation));
        solution.simulated_list(&IDI, (1..lags.len()).map(intervals));
    } else {
        solution.warn(Concern::ShortRun, "A lag outlasts a 32nd of the run, so the metrics of ask.lags are left out.");
    }
    let firsts = (at.windows..).step_by(3).zip(windows);
    if firsts.clone().all(|(first, _)| groups.total(first) >= Groups::COUNT as f64) {
        let dispersion = |(first, windows): (usize, &Windows)| {
            groups.estimate(&|sum| windows.dispersion([0, 1, 2].map(|k| sum(first + k))))
        };
        solution.simulated_list(&IDC, firsts.map(|pair| needing(flow, [0, 1], dispersion(pair))));
    } else {
        solution.warn(Concern::ShortRun, "A window outlasts a 32nd of the run, so stream.idc is left out.");
    }
}

fn warn_if_doubtful(flow: &ArrivalProcess, groups: &Groups, solution: &mut Solution) {
    let weight =
        flow.parts.iter().filter_map(Arrivals::gaps).map(|distribution| distribution.tail_weight()).fold(0.0, f64::max);
    let memory = flow.parts.iter().filter_map(Arrivals::stream).map(|stream| stream.longest_stay()).fold(0.0, f64::max);
    if weight.is_infinite() {
        let text = "A distribution here has no fourth moment, so sampled spreads mislead: the confidence intervals may be far too narrow.";
        solution.warn(Concern::HeavyTail, text);
    } else if groups.total(0) < 100.0 * weight || groups.total(POWERS) < 500.0 * memory {
        let text = "The run is too short to trust: it has met few of the long inter-arrival times or phases. Raise simulation.customers.";
        solution.warn(Concern::ShortRun, text);
    }
}

/// The arrivals of the whole process, from time 0.
pub fn arrivals(flow: &ArrivalProcess, seed: u64) -> Superposition {
    Superposition::new(&flow.parts, flow.keep, flow.every, seed)
}
