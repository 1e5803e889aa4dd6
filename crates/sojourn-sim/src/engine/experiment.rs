//! One measured run: a warm-up that is detected, then batches for as long as the caller wants.

use sojourn_math::error::Result;
use sojourn_math::job::Meter;
use sojourn_model::limits;

use super::Process;
use super::statistics::{Batches, Batching, Tally, WarmUp};

/// How a run begins.
#[derive(Clone, Copy, Debug)]
pub struct Plan {
    pub seed: u64,
    /// Arrivals, or slots, after warm-up in the run's first stage.
    pub customers: u64,
    pub confidence: f64,
    /// So many arrive almost at once at the start, to congest the system. At 0 it starts empty.
    pub surge: u64,
}

impl Plan {
    pub fn seed_of_run(self, run: u64) -> u64 {
        super::seed_of_run(self.seed, run)
    }
}

/// What to record beyond sums. Each costs time in the inner loop, so none is recorded unasked.
#[derive(Clone, Default)]
pub struct Probes {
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

/// Whether a run reached its length, or stopped because too many customers were present.
#[derive(Clone, Copy, PartialEq)]
pub enum Ending {
    Complete,
    /// Too many customers were present to go on.
    Crowded,
}

pub(super) const STEPS_PER_PAYMENT: f64 = 4096.0;
/// The factor on all arrival rates during a surge.
const SURGE_PACE: f64 = 1e6;

/// A run of one system, which can be extended after a look at its batches.
pub struct Experiment {
    pub batches: Batches,
    /// Arrivals before the first batch.
    pub warm_up: u64,
    pub ending: Ending,
    tally: Tally,
    batching: Batching,
}

impl Experiment {
    /// Warms the system up, for at most `longest` arrivals; 0 is for a system with no steady state to reach.
    pub async fn begin(
        system: &mut (impl Process + ?Sized),
        plan: Plan,
        probes: Probes,
        longest: u64,
        meter: &Meter,
    ) -> Result<Self> {
        meter.afford(2.0 * plan.customers as f64 * system.event_cost())?;
        let (mut tally, mut batches) = (Tally::new(probes), Batches::new(plan.confidence));
        let mut ending = surge(system, plan.surge, &mut tally, meter).await?;
        let mut warm_up = WarmUp::new(plan.customers, longest.max(40 * plan.surge));
        while ending == Ending::Complete
            && let Some(arrivals) = warm_up.next_block()
        {
            ending = run(system, arrivals, &mut tally, meter).await?;
            if ending == Ending::Complete {
                let sums = tally.close().sums;
                warm_up.record(sums.present_time / sums.time);
            }
        }
        if ending == Ending::Crowded {
            batches.push(tally.close(), &tally);
        }
        Ok(Self { batches, warm_up: warm_up.arrivals(), ending, tally, batching: Batching::new(plan.customers) })
    }

    /// Goes on until the batches hold about so many arrivals in all.
    pub async fn extend(&mut self, system: &mut (impl Process + ?Sized), customers: u64, meter: &Meter) -> Result<()> {
        let before = self.batching.counted();
        while self.ending == Ending::Complete
            && let Some(arrivals) = self.batching.next(customers)
        {
            self.ending = run(system, arrivals, &mut self.tally, meter).await?;
            meter.reach((self.batching.counted() - before) as f64 / (customers - before) as f64);
            self.batches.push(self.tally.close(), &self.tally);
            if self.batching.doubles() {
                self.batches.merge_pairs();
            }
        }
        Ok(())
    }
}

pub(super) async fn surge(
    system: &mut (impl Process + ?Sized),
    arrivals: u64,
    tally: &mut Tally,
    meter: &Meter,
) -> Result<Ending> {
    if arrivals == 0 {
        return Ok(Ending::Complete);
    }
    system.set_pace(SURGE_PACE);
    let ending = run(system, arrivals, tally, meter).await?;
    system.set_pace(1.0);
    Ok(ending)
}

async fn run(system: &mut (impl Process + ?Sized), arrivals: u64, tally: &mut Tally, meter: &Meter) -> Result<Ending> {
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
