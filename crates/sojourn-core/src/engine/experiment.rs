//! One measured run: a warm-up that is detected, then batches until the run is long or precise enough.

use super::Process;
use super::statistics::{Batches, Tally, WarmUp};
use crate::error::Result;
use crate::job::Meter;
use crate::limits;

/// The scenario's `simulation`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Plan {
    pub seed: u64,
    /// Arrivals, or slots, after warm-up.
    pub customers: u64,
    pub confidence: f64,
    pub precision: Option<f64>,
}

impl Plan {
    pub(crate) fn seed_of_run(self, run: u64) -> u64 {
        super::seed_of_run(self.seed, run)
    }
}

/// What to record beyond sums. Each costs time in the inner loop, so none is recorded unasked.
#[derive(Clone, Default)]
pub(crate) struct Probes {
    pub times: Vec<f64>,
    pub quantiles: bool,
    pub within: Option<f64>,
    /// By class, in place of `within`.
    pub targets: Vec<Option<f64>>,
    /// Delays below this are also counted as whole numbers.
    pub wholes: usize,
    /// How many classes get a tally of their own.
    pub classes: usize,
    /// How many more parts get one, with sums only.
    pub places: usize,
}

impl Probes {
    pub(super) fn of_class(&self, class: usize) -> Self {
        let within = self.targets.get(class).copied().flatten().or(self.within);
        Self { within, targets: Vec::new(), classes: 0, places: 0, ..self.clone() }
    }
}

pub(crate) struct Trial<'a> {
    pub plan: Plan,
    pub probes: Probes,
    /// The most arrivals that the warm-up may take; 0 for a system with no steady state to reach.
    pub longest_warm_up: u64,
    /// Whether the batches so far are as precise as the plan asks.
    pub is_precise: &'a dyn Fn(&Batches, f64) -> bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Ending {
    Complete,
    /// Too many customers were present to go on.
    Crowded,
}

pub(crate) const IMPRECISE: &str = "The run ended before it reached the precision asked. Raise simulation.customers.";

const BATCHES: u64 = 32;
/// With a `precision` to reach, batches begin at least this long and double as the run goes on.
const SHORTEST_BATCH: u64 = 500;
pub(super) const STEPS_PER_PAYMENT: f64 = 4096.0;

/// Runs the trial. Gives the batches, the number of arrivals in the warm-up, and how the run ended.
pub(crate) async fn measure(
    system: &mut dyn Process,
    trial: Trial<'_>,
    meter: &Meter,
) -> Result<(Batches, u64, Ending)> {
    let Plan { customers, confidence, precision, .. } = trial.plan;
    meter.afford(if precision.is_none() { 2.0 * customers as f64 * system.event_cost() } else { 0.0 })?;
    let mut tally = Tally::new(trial.probes);
    let mut batches = Batches::new(confidence);

    let mut warm_up = WarmUp::new(customers, trial.longest_warm_up);
    while let Some(arrivals) = warm_up.next_block() {
        let ending = run(system, arrivals, &mut tally, meter).await?;
        let block = tally.close();
        if ending == Ending::Crowded {
            batches.push(block, &tally);
            return Ok((batches, warm_up.arrivals(), ending));
        }
        warm_up.record(block.sums.present_time / block.sums.time);
    }

    let mut units = BATCHES.min(customers);
    while precision.is_some() && customers / (2 * units) >= SHORTEST_BATCH {
        units *= 2;
    }
    let arrivals_by = |unit: u64| (u128::from(customers) * u128::from(unit) / u128::from(units)) as u64;
    let (mut done, mut units_per_batch) = (0, 1);
    while done < units {
        let arrivals = arrivals_by(done + units_per_batch) - arrivals_by(done);
        let part = meter.part((done / units_per_batch) as usize, (units / units_per_batch) as usize);
        let ending = run(system, arrivals, &mut tally, &part).await?;
        part.reach(1.0);
        batches.push(tally.close(), &tally);
        done += units_per_batch;
        if ending == Ending::Crowded {
            return Ok((batches, warm_up.arrivals(), ending));
        }
        if batches.len() == 2 * BATCHES as usize {
            batches.merge_pairs();
            units_per_batch *= 2;
        }
        // Looking seldom keeps a lucky narrow interval from ending the run.
        let may_stop = batches.len() >= BATCHES as usize && batches.len().is_multiple_of(8);
        if may_stop && precision.is_some_and(|precision| (trial.is_precise)(&batches, precision)) {
            break;
        }
    }
    Ok((batches, warm_up.arrivals(), Ending::Complete))
}

async fn run(system: &mut dyn Process, arrivals: u64, tally: &mut Tally, meter: &Meter) -> Result<Ending> {
    let (mut left, mut idle, cost) = (arrivals, 0, system.event_cost());
    while left > 0 {
        // A customer is two events: its arrival and its leaving.
        let events = (2 * left).min((STEPS_PER_PAYMENT / cost).ceil() as u64);
        meter.spend((events as f64 * cost) as usize).await?;
        let (counted, taken) = system.run(left, events, tally);
        if system.is_crowded() {
            return Ok(Ending::Crowded);
        }
        // One large batch can outrun what was paid for.
        meter.spend((taken.saturating_sub(events) as f64 * cost) as usize).await?;
        idle = if counted == 0 { idle + taken } else { 0 };
        if idle > limits::IDLE_EVENTS {
            return Err(system.stalled());
        }
        left = left.saturating_sub(counted);
    }
    Ok(Ending::Complete)
}
