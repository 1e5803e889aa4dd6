//! A system that congestion may trap is also run from a congested start. If the two runs stay apart, it is bistable.
//!
//! The long run then mixes the two regimes in shares that no run of any feasible length can tell. So each metric's
//! interval spans both.

use sojourn_math::error::Result;
use sojourn_math::job::Meter;
use sojourn_model::kinds::{Model, Questions, Request, Stopping};
use sojourn_model::report::{Accuracy, Concern, Estimate, Measure, MetricValue, Numbers, Solution};
use sojourn_sim::engine::Plan;

/// The metrics that congestion shows in, whatever the kind.
const SIGNS: [(&str, &str); 5] = [
    ("metrics.mean_in_system", "the mean number present"),
    ("metrics.mean_backlog", "the mean backlog"),
    ("metrics.mean_contending", "the mean number contending"),
    ("metrics.goodput", "the goodput"),
    ("metrics.throughput", "the throughput"),
];
pub const STARTS: [&str; 2] = ["empty", "congested"];

pub(super) async fn simulate(model: &Model, request: &Request<'_>, plan: Plan, meter: &Meter) -> Result<Solution> {
    let Some(surge) = model.surge() else { return sojourn_sim::simulate(model, request, plan, meter).await };
    let calm = sojourn_sim::simulate(model, request, plan, &meter.span(0..3, 4)).await?;
    // A storm is known to come, however calm the run has been so far.
    if !calm.stable && (calm.fact("stopped_at").is_some() || !model.is_bound_to_storm()) {
        return Ok(calm);
    }
    // The second run has nothing more to say once it has met the first.
    let growth = |run: &Solution, outlay| match request.stopping {
        Some(usual) if sign_of_two(model, &calm, run).is_some() => {
            (usual.growth)(run, outlay).max(if may_be_draining(model, &calm, run) { run.shortfall } else { 0.0 })
        }
        _ => 0.0,
    };
    let stopping = request.stopping.map(|usual| Stopping { growth: &growth, ..*usual });
    let questions = &Questions { transient: None, ..request.questions.clone() };
    let again = Request { questions, stopping: stopping.as_ref(), ..*request };
    let congested = sojourn_sim::simulate(model, &again, Plan { surge, ..plan }, &meter.part(3, 4)).await?;
    let is_apart = !congested.stable || sign_of_two(model, &calm, &congested).is_some();
    Ok(if is_apart { of_both(model, calm, congested, request) } else { calm })
}

/// Six standard errors of each, and more than what a warm-up leaves behind.
fn are_apart(a: Estimate, b: Estimate) -> bool {
    let allowed = 3.0 * (a.half_width + b.half_width) + 0.05 * a.value.abs().min(b.value.abs());
    (a.value - b.value).abs() > allowed
}

/// The first metric on which the runs differ: its name, its measure and both values.
fn sign_of_two(model: &Model, calm: &Solution, congested: &Solution) -> Option<(String, Measure, [Estimate; 2])> {
    let differing = |path: &str, name: &str| {
        let ((figure, first), second) = (calm.locate(path)?, congested.read(path)?);
        are_apart(first, second).then(|| (name.into(), figure.metric.measure, [first, second]))
    };
    match model {
        // Its metrics are the user's, so any may be the one that shows congestion.
        Model::Chain(_) => {
            congested.figures.iter().flat_map(MetricValue::single_paths).find_map(|path| differing(&path, &path))
        }
        _ => SIGNS.into_iter().find_map(|(path, name)| differing(path, name)),
    }
}

/// Whether the congested run may only be on its way back. One that is held fast has a narrow interval, however short.
fn may_be_draining(model: &Model, calm: &Solution, congested: &Solution) -> bool {
    let is_held =
        |(.., [a, b]): (_, _, [Estimate; 2])| (a.value - b.value).abs() > 50.0 * (a.half_width + b.half_width);
    congested.stable && congested.shortfall > 1.0 && !sign_of_two(model, calm, congested).is_some_and(is_held)
}

fn of_both(model: &Model, calm: Solution, congested: Solution, request: &Request) -> Solution {
    let mut solution = calm.clone();
    // These are about the way from the start, and not about the long run.
    let is_of_transient =
        |figure: &MetricValue| ["transient.", "passage."].iter().any(|part| figure.path.starts_with(part));
    solution.figures.retain_mut(|figure| {
        is_of_transient(figure)
            || congested.figure(&figure.metric).is_some_and(|other| span(figure, other, !congested.stable))
    });
    if may_be_draining(model, &calm, &congested) {
        let text = "A second run from a congested start had not come back to the first when it ended. The system may be bistable, so each confidence interval spans both runs. Raise simulation.customers.";
        solution.warn(Concern::ShortRun, text);
        return solution;
    }
    for (index, (run, start)) in [&calm, &congested].into_iter().zip(STARTS).enumerate() {
        let scope = format!("regimes.{index}");
        solution.note(format!("{scope}.start"), start);
        solution.note(format!("{scope}.stable"), run.stable);
        let is_kept = |figure: &&MetricValue| {
            !(figure.metric.is_by_state() || figure.metric.scope.interval.is_some() || is_of_transient(figure))
        };
        solution.figures.extend(run.figures.iter().filter(is_kept).map(|figure| figure.clone().scoped(&scope)));
    }
    solution.note("bistable", true);
    solution.stable = congested.stable;
    let text = match sign_of_two(model, &calm, &congested).filter(|_| congested.stable) {
        Some((name, measure, both)) => {
            let [first, second] = both.map(|found| request.units.brief(measure, found.value));
            let start = if matches!(model, Model::Chain(_)) { "its start" } else { "an empty start" };
            format!(
                "The system is bistable: {name} is {first} from {start} and stays at {second} once it is congested. No run can tell how the long run is shared between the two, so each confidence interval spans both."
            )
        }
        None => "The system is metastable: it stays calm from an empty start, but once it is congested it collapses and never \
                 recovers. So there is no steady state, however calm a run looks."
            .into(),
    };
    solution.warnings.insert(0, (Concern::Bistable, text));
    solution
}

/// Widens a metric to take in the `other` regime's. Gives whether one interval can.
fn span(figure: &mut MetricValue, other: &MetricValue, has_collapsed: bool) -> bool {
    let both = |indices: &[usize]| {
        let [a, b] = [figure.at(indices)?, other.at(indices)?];
        let (low, high) = (
            (a.value - a.half_width).min(b.value - b.half_width),
            (a.value + a.half_width).max(b.value + b.half_width),
        );
        // A collapse lasts for good, so what is certain of it holds in the long run.
        if a == b || has_collapsed && b.half_width == 0.0 {
            Some(b)
        } else {
            (high - low).is_finite().then_some(Estimate { value: low.midpoint(high), half_width: (high - low) / 2.0 })
        }
    };
    let spanned = match &figure.value {
        _ if figure.metric.is_by_state() || other.accuracy == Accuracy::Simulated && other.half_width.is_none() => None,
        Numbers::One(_) => both(&[]).map(|both| [both.value, both.half_width].map(Numbers::One)),
        Numbers::List(list) => (0..list.len())
            .map(|index| both(&[index]).map(|both| (both.value, both.half_width)))
            .collect::<Option<(Vec<_>, Vec<_>)>>()
            .map(|(values, widths)| [values, widths].map(Numbers::List)),
        Numbers::Rows(_) => None,
    };
    spanned.map(|[value, half_width]| (figure.value, figure.half_width) = (value, Some(half_width))).is_some()
}
