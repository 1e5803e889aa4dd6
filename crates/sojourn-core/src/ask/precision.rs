//! Which metrics a run must know, and how well, before it ends.

use sojourn_math::numeric::square;
use sojourn_model::kinds::{Model, RunCost};
use sojourn_model::limits;
use sojourn_model::report::text::numeral;
use sojourn_model::report::{Accuracy, Concern, Estimate, Measure, MetricValue, Solution};
use sojourn_model::scenario::{RunLimit, Scenario};

/// Half-widths, as shares of their metrics.
const OF_A_MEAN: f64 = 0.02;
const OF_A_TAIL: f64 = 0.1;
/// What a lesser mean gets if [`LESSER_WORK`] reaches it, the best first. Otherwise it is known as a tail is.
const WISHES: [f64; 2] = [OF_A_MEAN, 0.045];
/// About a second's work.
const LESSER_WORK: f64 = limits::RUN_WORK / 12.0;

/// The kind of a metric, which decides how narrow its confidence interval must be.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    /// A mean of the whole system that most customers have a part in.
    MainMean,
    /// That of one class, or one that may rest on rare events.
    LesserMean,
    Loss,
    Tail,
}

/// The stopping rule of a simulation.
pub(super) struct Precision {
    /// The scenario's own, which holds for every mean and loss.
    asked: Option<f64>,
    /// Whether it is enough that the intervals can be trusted.
    is_check: bool,
    /// Whether the user names the metrics, as a chain's rewards.
    has_own_names: bool,
}

impl Precision {
    pub(super) fn of(scenario: &Scenario) -> Self {
        Self {
            asked: scenario.simulation.precision,
            is_check: matches!(scenario.effort.run, RunLimit::Check),
            has_own_names: matches!(scenario.model, Model::Chain(_)),
        }
    }

    fn role(&self, figure: &MetricValue, solution: &Solution) -> Option<Role> {
        let metric = &figure.metric;
        if figure.accuracy != Accuracy::Simulated || !figure.is_top_level() || metric.is_by_state() {
            return None;
        }
        let (is_whole, path) = (metric.scope.class.is_none(), metric.declared.path);
        if metric.scope.interval.is_some() || metric.scope.station.is_some() {
            return None;
        }
        let value = |path: &str| solution.read(path).map_or(0.0, |found| found.value);
        let mean = |is_main: bool| if is_main && is_whole { Role::MainMean } else { Role::LesserMean };
        Some(match path.strip_prefix("metrics.") {
            Some(_) if self.has_own_names => Role::LesserMean,
            Some("mean_sojourn" | "mean_in_system" | "mean_response" | "mean_backlog") => mean(true),
            // A wait that is a small part of the sojourn is a rare one.
            Some("mean_wait" | "mean_in_queue") => {
                mean(value("metrics.mean_wait") > 0.1 * value("metrics.mean_sojourn"))
            }
            Some("mean" | "throughput" | "goodput" | "efficiency" | "carried_load") => Role::LesserMean,
            Some("mean_service_time" | "mean_message_time" | "mean_batch_sojourn") => Role::LesserMean,
            Some("p_loss" | "p_outage" | "p_collision") => Role::Loss,
            Some("p_abandon" | "p_timeout" | "service_level") => Role::Tail,
            None if path == "transient.mean_in_system" => Role::LesserMean,
            None if path.ends_with(".exceeds") || path.ends_with(".quantiles") => Role::Tail,
            _ => return None,
        })
    }

    /// Each number that bears on the run's length, with its role and its half-width as a share of it.
    fn widths<'a>(&'a self, solution: &'a Solution) -> impl Iterator<Item = (Role, f64)> + 'a {
        solution.figures.iter().filter_map(|figure| Some((self.role(figure, solution)?, figure))).flat_map(
            |(role, figure)| {
                let is_share = figure.metric.measure == Measure::Share && role == Role::Tail;
                let numbers = figure.value.iter().zip(figure.half_width.iter().flat_map(|widths| widths.iter()));
                numbers.map(move |(value, half_width)| (role, relative_width(Estimate { value, half_width }, is_share)))
            },
        )
    }

    /// The precision that a role must reach, however long that takes.
    fn demanded(&self, role: Role) -> Option<f64> {
        self.asked.filter(|_| role != Role::Tail).or((role == Role::MainMean).then_some(OF_A_MEAN))
    }

    /// How many times longer the run should be.
    pub(super) fn growth(&self, solution: &Solution, outlay: RunCost) -> f64 {
        let lesser_room = LESSER_WORK / outlay.work;
        // Such as a rule of a chain that has hardly fired, and perhaps never will.
        let for_trust =
            if solution.has(Concern::ShortRun) { solution.shortfall.max(lesser_room.min(4.0)) } else { 0.0 };
        let for_figure = |(role, width): (Role, f64)| match self.demanded(role) {
            Some(precision) => square(width / precision),
            None => {
                let wishes: &[f64] = if role == Role::LesserMean { &WISHES } else { &[] };
                let wished =
                    wishes.iter().map(|wish| square(width / wish)).find(|&growth| growth <= lesser_room.max(1.0));
                let least = Some(square(width / OF_A_TAIL)).filter(|&growth| growth <= outlay.room);
                // A handful of events tell too little of what is within reach.
                wished.or(least).unwrap_or(if width > 0.5 { lesser_room / 8.0 } else { 0.0 })
            }
        };
        let growth = self.widths(solution).filter(|_| !self.is_check).map(for_figure).fold(for_trust, f64::max);
        // No length makes the intervals hold under a heavy tail.
        if solution.has(Concern::HeavyTail) && self.asked.is_none() { growth.min(lesser_room) } else { growth }
    }

    pub(super) fn warn_if_unmet(&self, report: &Solution, run: &mut Solution) {
        let is_unmet = self.widths(report).any(|(role, width)| self.demanded(role).is_some_and(|most| width > most));
        if is_unmet
            && run.stable
            && ![Concern::ShortRun, Concern::Bistable, Concern::HeavyTail].iter().any(|&own| run.has(own))
        {
            let precision = numeral(100.0 * self.asked.unwrap_or(OF_A_MEAN));
            let text = format!(
                "The run reached its limit before it reached a precision of {precision}%. For a longer one, raise simulation.customers."
            );
            run.warn(Concern::Other, text);
        }
    }
}

/// A share near 1 is as well known as its rest.
fn relative_width(Estimate { value, half_width }: Estimate, is_share: bool) -> f64 {
    if half_width == 0.0 { 0.0 } else { half_width / if is_share { value.min(1.0 - value) } else { value.abs() } }
}

/// How many times longer a run must be to know a goal's metric as it would know a mean or a tail.
pub(super) fn growth_for(estimate: Estimate, measure: Measure) -> f64 {
    let is_share = measure == Measure::Share;
    square(relative_width(estimate, is_share) / if is_share { OF_A_TAIL / 2.0 } else { OF_A_MEAN })
}
