//! Runs of a system that keeps sums of its own, as calls on trunks and packets on a channel do.

use sojourn_math::error::{Error, Result};
use sojourn_math::job::Meter;
use sojourn_model::limits;
use sojourn_model::report::Estimate;

use super::statistics::Batching;
use super::{Groups, Plan};

/// The index of the elapsed-time counter. A protocol's own counters come after it.
pub const TIME: usize = 1;

/// What a stretch of a channel's time was used for.
#[derive(Clone, Copy)]
pub enum Use {
    Delivery = 1,
    Collision,
    Overhead,
}

/// The time and the counters of a running channel.
#[derive(Default)]
pub struct Log {
    pub now: f64,
    pub sums: Vec<f64>,
    /// Work beyond one step for each event, which is yet to be paid for.
    pub steps: usize,
    /// Whether too many are present to go on.
    pub is_crowded: bool,
    /// Starts and ends, which are kept only while someone watches.
    pub uses: Option<Vec<(f64, f64, Use)>>,
    /// What a live view follows where there are no uses.
    pub level: usize,
}

impl Log {
    pub fn mark(&mut self, start: f64, length: f64, what: Use) {
        if let Some(uses) = self.uses.as_mut().filter(|_| length > 0.0) {
            uses.push((start, start + length, what));
        }
    }
}

/// A simulated channel or trunk group.
pub trait Channel {
    /// Carries out the next event. Gives whether it was one of those that a run counts.
    fn step(&mut self, log: &mut Log) -> bool;

    /// Makes a medium that has not yet run start with every station contending, if it has such a state.
    fn congest(&mut self) {}
}

/// A channel, and what a run of it must know: its counters, cost and memory.
pub struct ChannelSetup {
    pub channel: Box<dyn Channel>,
    pub columns: usize,
    /// About how many steps go to each that is counted.
    pub cost: f64,
    /// About how many are counted before the system forgets its state.
    pub memory: f64,
    /// The shortest time that the clock must tell.
    pub finest: f64,
}

/// The counters of a finished run, in batches.
pub struct Run {
    pub groups: Groups,
    pub counted: u64,
    pub warm_up: u64,
    pub stopped_at: Option<f64>,
    /// How many times longer the batches must be to pass for independent.
    pub shortfall: f64,
}

impl ChannelSetup {
    async fn advance(&mut self, log: &mut Log, count: u64, meter: &Meter) -> Result<u64> {
        let (began, mut counted, mut idle) = (log.now, 0, 0);
        log.sums = vec![0.0; self.columns];
        while counted < count && !log.is_crowded {
            let is_counted = self.channel.step(log);
            (counted, idle) = (counted + u64::from(is_counted), if is_counted { 0 } else { idle + 1 });
            if idle > limits::IDLE_EVENTS {
                let cause = "Millions of events went by with nothing to count. A hop, slot or pause is far too short, or a repeat never succeeds.";
                return Err(Error::too_large("model", cause));
            }
            log.steps += 1;
            if log.steps >= 4096 {
                meter.spend(std::mem::take(&mut log.steps)).await?;
            }
        }
        if log.now > 1e13 * self.finest {
            let cause = "The run is so long beside this model's shortest time that its clock loses that time. Solve it, or shorten the run.";
            return Err(Error::too_large("model", cause));
        }
        log.sums[TIME] = log.now - began;
        Ok(counted)
    }
}

/// A run of a medium, which can be extended after a look at its batches.
pub struct ChannelExperiment {
    rig: ChannelSetup,
    log: Log,
    confidence: f64,
    batching: Batching,
    batches: Vec<Vec<f64>>,
    counted: u64,
    warm_up: u64,
}

impl ChannelExperiment {
    /// A warm-up is so many times the system's memory, and a batch at least so many.
    const MEMORIES: f64 = 12.0;
    const MEMORIES_PER_BATCH: f64 = 10.0;

    pub async fn begin(mut rig: ChannelSetup, plan: Plan, meter: &Meter) -> Result<Self> {
        meter.afford(plan.customers as f64 * rig.cost)?;
        let settling = (plan.customers / 10).max((Self::MEMORIES * rig.memory) as u64).min(2 * plan.customers);
        let (mut log, batching) = (Log::default(), Batching::new(plan.customers));
        let warm_up = rig.advance(&mut log, settling, meter).await?;
        Ok(Self { rig, log, confidence: plan.confidence, batching, batches: Vec::new(), counted: 0, warm_up })
    }

    /// Goes on until the batches hold about so many in all. `watched` is the main metric, as one column over another:
    /// it tells whether the run is long enough.
    pub async fn extend(&mut self, customers: u64, watched: [usize; 2], meter: &Meter) -> Result<Run> {
        // A first stage that was too short to warm the system up becomes part of the warm-up.
        if self.counted > 0 && (self.warm_up as f64) < (Self::MEMORIES * self.rig.memory).floor() {
            self.warm_up += std::mem::take(&mut self.counted);
            (self.batching, self.batches) = (Batching::new(customers), Vec::new());
        }
        let before = self.counted;
        while (self.batches.is_empty() || !self.log.is_crowded)
            && let Some(count) = self.batching.next(customers)
        {
            if !self.log.is_crowded {
                self.counted += self.rig.advance(&mut self.log, count, meter).await?;
            }
            meter.reach((self.counted - before) as f64 / (customers - before) as f64);
            self.batches.push(self.log.sums.clone());
            if self.batching.doubles() {
                let merged = |pair: &[Vec<f64>]| pair[0].iter().zip(&pair[1]).map(|(a, b)| a + b).collect();
                self.batches = self.batches.chunks(2).map(merged).collect();
            }
        }
        let figures: Vec<f64> = self.batches.iter().map(|sums| sums[watched[0]] / sums[watched[1]]).collect();
        let for_memory = Self::MEMORIES_PER_BATCH * self.rig.memory * Groups::COUNT as f64 / self.counted as f64;
        Ok(Run {
            groups: Groups::of_rows(self.batches.clone(), self.confidence),
            counted: self.counted,
            warm_up: self.warm_up,
            stopped_at: self.log.is_crowded.then_some(self.log.now),
            shortfall: for_memory.max(if neighbours_agree(&figures) { 3.0 } else { 0.0 }),
        })
    }
}

/// Among 32 independent metrics, neighbours correlate this strongly once in some 10,000 runs.
fn neighbours_agree(figures: &[f64]) -> bool {
    let mean = figures.iter().sum::<f64>() / figures.len() as f64;
    let product = |lag: usize| figures.iter().zip(&figures[lag..]).map(|(a, b)| (a - mean) * (b - mean)).sum::<f64>();
    product(0) > 1e-12 * mean * mean && product(1) > 0.58 * product(0)
}

impl Run {
    pub fn ratio(&self, above: usize, below: usize) -> Estimate {
        self.groups.estimate(&|sum| sum(above) / sum(below))
    }

    /// What was seldom or never seen may be as likely as a few of all that were counted.
    pub fn share(&self, part: usize, whole: usize, trials: f64) -> Estimate {
        let Estimate { value, half_width } = self.ratio(part, whole);
        let is_seldom = value.min(1.0 - value) * trials < 20.0;
        Estimate { value, half_width: half_width + if is_seldom { (4.0 / trials).min(1.0) } else { 0.0 } }
    }
}
