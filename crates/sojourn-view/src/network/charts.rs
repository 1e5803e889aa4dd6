//! A network's charts: throughput and delay beside their asymptotes, where the delay is spent, and the best rates.

use sojourn_core::ask::Evaluator;
use sojourn_math::error::Result;
use sojourn_model::kinds::Questions;
use sojourn_model::kinds::network::Network;
use sojourn_model::report::text::rounded;
use sojourn_model::report::{Accuracy, Estimate, Measure};
use sojourn_model::scenario::LOAD;
use sojourn_solve::network::best_assignment;

use crate::captions::station_name;
use crate::chart::{Chart, Point, Series, Style, top};
use crate::curve::Curve;
use crate::estimate;
use crate::probe::Along;
use crate::study::Study;

/// Of more stations, those that take the most time are drawn.
const MOST_BARS: usize = 10;

pub(crate) async fn chart(network: &Network, study: &Study<'_>, name: &str) -> Result<Chart> {
    match name {
        "spent" => spent(network, study).await,
        "assignment" => Ok(assignment(network, study)),
        _ => by_demand(network, study, name == "carried").await,
    }
}

/// Against the first flow's population, or else the load.
async fn by_demand(network: &Network, study: &Study<'_>, is_throughput: bool) -> Result<Chart> {
    let Study { scenario, is_thorough, is_checked, meter, .. } = *study;
    let (flow, [work, most]) = (&network.flows[0], network.limits(0));
    let (cycle, load) = (work + flow.think_time(), network.load().unwrap_or(1.0));
    let (path, now, ends) = match flow.is_closed() {
        true => {
            let knee = if most.is_finite() { 2.0 * cycle * most } else { 0.0 };
            (
                network.flow_path(0, "population"),
                flow.population,
                [1.0, rounded(knee.clamp(1.3 * flow.population, 10.0 * flow.population).clamp(8.0, 1e6), 2).round()],
            )
        }
        false => {
            (LOAD.into(), load, [0.0, (1.2 * load).max(if is_throughput || super::loses(network) { 1.5 } else { 1.1 })])
        }
    };
    let x = Along::new(scenario, &path, study.held.unwrap_or(ends))?;
    let ([from, to], figure) = (x.axis.ends, if is_throughput { "metrics.throughput" } else { "metrics.mean_sojourn" });
    let curve = Curve { scenario, x, figure, is_thorough, is_checked, meter };
    let mut chart = if network.is_classed { curve.by_flow(figure).await? } else { curve.single().await? };
    // Where customers are lost on the way, those delivered may have made fewer visits.
    if network.flows.len() == 1 && (!super::loses(network) || flow.way.as_route().is_some()) {
        let focus = Evaluator::default().focus(scenario, &["max_throughput"]);
        let solution = estimate::calculated(scenario, &focus.evaluator, focus.detail(), meter).await?;
        let most = solution.and_then(|solution| solution.read("max_throughput")).map_or(most, |found| found.value);
        let slope = if flow.is_closed() { cycle.recip() } else { flow.rate() / load };
        let bound = |x: f64| match (is_throughput, flow.is_closed() && !super::loses(network)) {
            (true, _) => [x, (x * slope).min(most)],
            (false, true) => [x, work.max(x / most - flow.think_time())],
            (false, false) => [x, work],
        };
        let is_bounded = !(flow.is_closed() && super::loses(network));
        let guide = Series::through(
            Style::Guide,
            Accuracy::Bound,
            // Those who leave before an overloaded station still get through.
            if is_throughput && !flow.is_closed() && flow.way.as_route().is_none() {
                "stable up to"
            } else {
                "asymptote"
            },
            &[from, (most / slope).clamp(from, to), to].map(bound),
        );
        if is_throughput && is_bounded {
            chart.y.ends[1] = chart.y.ends[1].max(1.08 * top(std::slice::from_ref(&guide)).min(2.0 * chart.y.ends[1]));
        }
        chart.series.extend(is_bounded.then_some(guide));
    }
    let (what, over) = (
        if is_throughput { "What gets through" } else { "How long it takes" },
        if flow.is_closed() { "population" } else { "load" },
    );
    chart.x.label = if flow.is_closed() { chart.x.label } else { "Load of the busiest station".into() };
    Ok(Chart { title: format!("{what} as the {over} grows"), marks: vec![(now, "now".into())], ..chart })
}

/// Each station's share of the mean delay. Where customers are lost the shares would not add up, so it is per visit.
async fn spent(network: &Network, study: &Study<'_>) -> Result<Chart> {
    let (scenario, solution) = (study.scenario, study.best(Questions::default(), study.is_thorough).await?);
    let read = |path: &str| solution.read(path).map_or(f64::NAN, |found| found.value);
    let is_per_visit = super::loses(network) || !solution.stable;
    let parts = |index: usize| {
        let own = |name: &str| read(&format!("stations.{index}.metrics.{name}"));
        let visits = if is_per_visit { 1.0 } else { own("throughput") / read("metrics.throughput") };
        let blocked = (own("p_blocked") * network.stations[index].servers() / own("throughput")).max(0.0);
        let (wait, stay) = (own("mean_wait"), own("mean_sojourn"));
        let served = if stay.is_finite() { stay - wait - blocked } else { own("offered_load") / own("arrival_rate") };
        [served, wait, blocked].map(|time| (visits * time).max(0.0))
    };
    let mut bars: Vec<(usize, [f64; 3])> =
        (0..network.stations.len().min(200)).map(|index| (index, parts(index))).collect();
    bars.retain(|bar| !network.stations[bar.0].guests.is_empty());
    let is_cut = bars.len() > MOST_BARS;
    if is_cut {
        sojourn_math::numeric::sort_by(&mut bars, &|a, b| b.1.iter().sum::<f64>().total_cmp(&a.1.iter().sum()));
        bars.truncate(MOST_BARS);
    }
    let part = |(place, name): (usize, &str)| {
        let points = bars.iter().zip(0..).map(|(bar, row)| Point::new(f64::from(row), Estimate::certain(bar.1[place])));
        Series { name: Some(name.into()), ..Series::new(Style::Bars, solution.accuracy, points) }
    };
    let title = format!(
        "{}{}",
        if is_per_visit { "How long a visit takes" } else { "Where the time is spent" },
        if is_cut { ": the ten longest" } else { "" }
    );
    let (rows, label) = (
        bars.iter().map(|bar| station_name(scenario, bar.0)).collect(),
        if is_per_visit { "Time per visit" } else { "Time per {customer}" },
    );
    let mut chart = Chart::of_rows(
        scenario,
        &title,
        rows,
        (label, Measure::Time),
        ["in service", "waiting", "blocked"].into_iter().enumerate().map(part).collect(),
    );
    chart.note = chart.series.is_empty().then(|| "The network never settles, so there are no such times.".into());
    Ok(chart)
}

fn assignment(network: &Network, study: &Study<'_>) -> Chart {
    let best = best_assignment(network, network.budget.unwrap_or(0.0));
    let (mut rows, mut traffic, mut spare) = (Vec::new(), Vec::new(), Vec::new());
    for (index, station) in
        network.stations.iter().enumerate().filter(|station| !station.1.guests.is_empty()).take(MOST_BARS / 2 + 1)
    {
        for (which, rate) in [("now", station.guests[0].work.rate()), ("best", best[index])] {
            let (row, used) = (rows.len() as f64, network.offered(index)[0].min(rate));
            rows.push(format!("{}, {which}", station_name(study.scenario, index)));
            traffic.push([row, used]);
            spare.push([row, rate - used]);
        }
    }
    let parts = [("traffic", traffic), ("spare", spare)]
        .map(|(name, points)| Series::through(Style::Bars, Accuracy::Exact, name, &points));
    Chart::of_rows(
        study.scenario,
        "The rates now, and by the square-root rule",
        rows,
        ("Service rate", Measure::Rate),
        parts.into(),
    )
}
