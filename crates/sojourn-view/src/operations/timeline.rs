//! A metric interval by interval, beside what a steady state at each interval's rates would give.

use serde_json::Value;
use sojourn_math::error::Result;
use sojourn_model::kinds::operations::{Base, Operations, Schedule};
use sojourn_model::report::{Accuracy, Concern, Measure, MetricValue, Solution, number_value};
use sojourn_model::scenario::{Scenario, Variable};

use crate::captions::{caption, measure_of, metric_of};
use crate::chart::{Axis, Chart, Point, Series, Style, goal_line, top};
use crate::edits::after;
use crate::estimate;
use crate::probe::{Found, Probe, Setting};
use crate::study::Study;
use crate::traffic::names;

/// The steady state is worked out for at most so many different intervals, and simulated for an eighth of that.
const MOST_STEADY: usize = 400;

/// The paths within an interval that can be plotted, the most telling first.
pub(super) fn figures(operations: &Operations, scenario: &Scenario) -> Vec<String> {
    let (is_asked, is_queue) = (!scenario.questions.quantiles.is_empty(), matches!(operations.base, Base::Queue(_)));
    let figures = [
        ("metrics.service_level", true),
        ("metrics.goodput", true),
        ("metrics.p_loss", operations.can_lose()),
        ("metrics.mean_wait", true),
        ("metrics.mean_sojourn", true),
        ("wait.quantiles.0", is_asked),
        ("sojourn.quantiles.0", is_asked),
        ("metrics.p_success", true),
        ("metrics.mean_attempts", operations.retries()),
        ("metrics.mean_response", true),
        ("metrics.p_timeout", true),
        ("metrics.p_wait", true),
        ("metrics.p_abandon", true),
        ("metrics.mean_in_system", true),
        ("metrics.mean_in_queue", true),
        ("metrics.throughput", true),
        ("metrics.utilization", true),
    ];
    let (mut paths, mut of_classes): (Vec<String>, _) =
        (figures.iter().filter(|figure| figure.1).map(|figure| figure.0.into()).collect(), Vec::new());
    for class in 0..names(scenario).len() {
        let own = paths.iter().map(|path| format!("classes.{class}.{path}"));
        of_classes.extend(own.filter(|path| super::has(operations, scenario, path)).take(3));
    }
    paths.retain(|path| super::has(operations, scenario, path));
    let stations = (0..if is_queue { 0 } else { operations.timed_stations().min(8) })
        .flat_map(|at| ["utilization", "mean_in_system"].map(|name| format!("stations.{at}.metrics.{name}")));
    paths.into_iter().chain(of_classes).chain(stations.filter(|path| super::has(operations, scenario, path))).collect()
}

pub(super) fn time_axis(schedule: &Schedule, scenario: &Scenario) -> Axis {
    Axis::of_measure(scenario, "Time".into(), Measure::Time, schedule.length())
}

/// On the clock, the start of each interval and the end of the last.
pub(super) fn starts(schedule: &Schedule) -> Vec<String> {
    schedule.clock.iter().flat_map(|clock| (0..=schedule.len()).map(|interval| clock.start(interval))).collect()
}

/// The metric at `path` in each interval that has it.
pub(super) fn by_interval<'a>(
    solution: &'a Solution,
    path: &'a str,
) -> impl Iterator<Item = (usize, &'a MetricValue, sojourn_model::report::Estimate)> {
    solution.figures.iter().filter_map(move |figure| {
        let interval = figure.metric.scope.interval?;
        let indices: &[usize] = match path.strip_prefix(&*figure.metric.overall().path())? {
            "" => &[],
            ".0" => &[0],
            _ => return None,
        };
        Some((interval, figure, figure.at(indices)?))
    })
}

pub(super) async fn timeline(
    operations: &Operations,
    schedule: &Schedule,
    study: &Study<'_>,
    figure: &str,
) -> Result<Chart> {
    let scenario = study.scenario;
    let paths = [figure].into_iter().chain(bounds(scenario).map(|bound| bound.0));
    let questions = scenario
        .questions
        .answered_by(Vec::from_iter(paths.filter_map(|path| metric_of(scenario, path)).cloned()).as_slice());
    let (best, run) = study.confirmed(study.in_full(questions.clone()).await?, questions).await?;
    let trace = |solution: &Solution, style, path: &str| {
        let is_doubtful = study.is_thorough && solution.stable && solution.has(Concern::ShortRun);
        let points =
            by_interval(solution, path).map(|(at, _, y)| Point { x: schedule.step * at as f64, y, is_doubtful });
        Series::new(style, solution.accuracy, points)
    };
    let mut series = vec![trace(&best, Style::Levels, figure)];
    if let Some(scope) = figure.strip_suffix("goodput").filter(|_| operations.leaves_work()) {
        series[0].name = Some("goodput".into());
        series.push(Series {
            name: Some("throughput".into()),
            ..trace(&best, Style::Levels, &format!("{scope}throughput"))
        });
    }
    series.extend(run.filter(|_| schedule.len() <= 100).map(|run| trace(&run, Style::Dots, figure)));
    let (highest, is_empty) = (top(&series), series[0].points.is_empty());
    let steady =
        if study.is_checked && !is_empty { steady(operations, schedule, study, figure).await? } else { Vec::new() };
    let start = |interval: usize| schedule.step * interval as f64;
    let points =
        steady.iter().enumerate().filter_map(|(at, found)| Some(Point::new(start(at), found.as_ref()?.values[0])));
    let accuracy = steady.iter().flatten().map(|found| found.accuracy).max().unwrap_or(Accuracy::Exact);
    let name = if operations.retries() { "steady state, no retries" } else { "steady state" };
    let guide = Series { name: Some(name.into()), ..Series::new(Style::GuideLevels, accuracy, points) };
    // Near overload a steady state is far off the scale, and would flatten the rest.
    let highest = highest.max(top(std::slice::from_ref(&guide)).min(2.0 * highest));
    series.extend((!guide.points.is_empty()).then_some(guide));
    let goal = bounds(scenario)
        .find(|bound| bound.0 == figure)
        .and_then(|(_, own)| own["at_least"].as_f64().or(own["at_most"].as_f64()));
    series.extend(goal.map(|goal| {
        goal_line(goal, scenario.units.brief(measure_of(scenario, figure), goal), schedule.step, schedule.len())
    }));
    let highest = highest.max(goal.unwrap_or(0.0));
    let label =
        if series[0].name.is_some() { scenario.words().fill("{Customers} done") } else { caption(scenario, figure) };
    let y = Axis::of_measure(scenario, label, measure_of(scenario, figure), highest);
    let mut chart = Chart::new("Interval by interval".into(), time_axis(schedule, scenario), y, series);
    let missed = missed(scenario, &best, schedule.len());
    for (at, &is_missed) in missed.iter().enumerate() {
        let is_overloaded = steady.get(at).is_some_and(|found| found.as_ref().is_some_and(|found| !found.is_stable));
        if is_overloaded || is_missed {
            chart.add_band([start(at), start(at + 1)], if is_overloaded { "overloaded" } else { "misses the goal" });
        }
    }
    (chart.step, chart.starts) = (schedule.step, starts(schedule));
    chart.note = is_empty.then(|| match best.stable {
        false => "The system never settles into a cycle, so its intervals have no such metrics.".into(),
        true => "No interval has this metric.".into(),
    });
    Ok(chart)
}

/// The `view.bounds` that a plan leaves for its intervals, each with the path of its metric.
fn bounds(scenario: &Scenario) -> impl Iterator<Item = (&str, &Value)> {
    scenario.source["view"]["bounds"]
        .as_array()
        .into_iter()
        .flatten()
        .take(5)
        .filter_map(|bound| Some((bound["figure"].as_str()?, bound)))
}

/// For each interval, whether it surely breaks a bound.
fn missed(scenario: &Scenario, solution: &Solution, count: usize) -> Vec<bool> {
    let mut missed = vec![false; count];
    for (path, bound) in bounds(scenario) {
        for (at, _, found) in by_interval(solution, path) {
            let is_low = bound["at_least"].as_f64().is_some_and(|least| found.value + found.half_width < least);
            missed[at] |= is_low || bound["at_most"].as_f64().is_some_and(|most| found.value - found.half_width > most);
        }
    }
    missed
}

/// For each interval, the metric of the system that keeps its arrivals and staff for ever. Retries are left out, as
/// the textbook leaves them.
async fn steady(
    operations: &Operations,
    schedule: &Schedule,
    study: &Study<'_>,
    figure: &str,
) -> Result<Vec<Option<Found>>> {
    let staff_path = |station: usize| match operations.base {
        Base::Queue(_) => "model.servers".to_owned(),
        Base::Network(_) => format!("model.stations.{station}.servers"),
    };
    let gone = ["schedule", "retry", "max_attempts", "retry_delay", "retry_backoff"]
        .map(|field| (format!("model.{field}"), Value::Null));
    let fewest = schedule.rosters.iter().map(|roster| (staff_path(roster.station), number_value(1.0)));
    let keeps_clients = operations.retry.as_ref().map(|_| ("model.retry".to_owned(), 0.into()));
    let asked = ["ask.goal", "ask.sweep", "ask.figures"].map(|path| (path.to_owned(), Value::Null));
    let mut plain = after(study.scenario, gone.into_iter().chain(asked).chain(fewest).chain(keeps_clients).collect())?;
    plain.effort.most_work = 2e6;
    let is_closed =
        matches!(&operations.base, Base::Network(network) if network.flows.iter().any(|flow| flow.is_closed()));
    let Some(load) = plain.model.load().filter(|_| !is_closed) else { return Ok(Vec::new()) };
    let rates = plain.rates_for_load(load)?;
    let staffs: Vec<Variable> =
        schedule.rosters.iter().map(|roster| plain.variable(&staff_path(roster.station))).collect::<Result<_>>()?;
    let work = plain
        .variable("model.service.mean")
        .ok()
        .filter(|_| schedule.varies_work() && operations.lone_queue().is_some());
    if schedule.varies_work() && (work.is_none() || plain.gives("model.first_service")) {
        return Ok(Vec::new());
    }
    let (mut settings, mut places) = (Vec::<Setting>::new(), Vec::new());
    for (interval, factor) in schedule.factors.iter().enumerate() {
        let staffed =
            staffs.iter().zip(&schedule.rosters).map(|(variable, roster)| (variable, roster.servers[interval]));
        let stretched = work.iter().map(|work| (work, work.value.unwrap_or(0.0) * schedule.work[interval]));
        let setting: Setting =
            rates.iter().map(|(variable, rate)| (variable, rate * factor)).chain(staffed).chain(stretched).collect();
        let known = settings.iter().position(|known| known.iter().zip(&setting).all(|(a, b)| a.1 == b.1));
        places.push(known.unwrap_or(settings.len()));
        settings.extend(known.is_none().then_some(setting));
        if settings.len() > MOST_STEADY {
            return Ok(Vec::new());
        }
    }
    let probe = Probe::new(&plain, &[], vec![figure])?;
    let found = match probe.calculate(&settings, study.meter).await? {
        Some(found) => found,
        None if settings.len() > if study.is_thorough { MOST_STEADY / 8 } else { 4 } => return Ok(Vec::new()),
        None => probe.estimate(&settings, estimate::chart_run(study.is_thorough, 4), study.meter).await,
    };
    Ok(places.into_iter().map(|place| found[place].clone()).collect())
}
