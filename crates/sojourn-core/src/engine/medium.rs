//! Runs of a system that keeps sums of its own, as calls on trunks and packets on a channel do.

use super::{Groups, Plan};
use crate::error::{Error, Result};
use crate::job::Meter;
use crate::limits;
use crate::report::Estimate;

/// The column of time. Column 0 is taken, and a medium's own follow.
pub(crate) const TIME: usize = 1;

/// What a stretch of a channel's time was used for.
#[derive(Clone, Copy)]
pub(crate) enum Use {
    Delivery = 1,
    Collision,
    Overhead,
}

#[derive(Default)]
pub(crate) struct Log {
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
    pub(crate) fn mark(&mut self, start: f64, length: f64, what: Use) {
        if let Some(uses) = self.uses.as_mut().filter(|_| length > 0.0) {
            uses.push((start, start + length, what));
        }
    }
}

pub(crate) trait Medium {
    /// Carries out the next event. Gives whether it was one of those that a run counts.
    fn step(&mut self, log: &mut Log) -> bool;
}

pub(crate) struct Rig {
    pub medium: Box<dyn Medium>,
    pub columns: usize,
    /// About how many steps go to each that is counted.
    pub cost: f64,
    /// About how many are counted before the system forgets its state.
    pub memory: f64,
    /// The shortest time that the clock must tell.
    pub finest: f64,
}

pub(crate) struct Run {
    pub groups: Groups,
    pub counted: u64,
    pub warm_up: u64,
    pub stopped_at: Option<f64>,
    /// Whether the stretches are too short to pass for independent.
    pub is_short: bool,
    pub is_imprecise: bool,
}

impl Rig {
    async fn advance(&mut self, log: &mut Log, count: u64, meter: &Meter) -> Result<u64> {
        let (began, mut counted, mut idle) = (log.now, 0, 0);
        log.sums = vec![0.0; self.columns];
        while counted < count && !log.is_crowded {
            let is_counted = self.medium.step(log);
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

    /// `watched` is the main figure, as one column over another: it tells whether the run is long enough.
    pub(crate) async fn measure(mut self, plan: Plan, watched: [usize; 2], meter: &Meter) -> Result<Run> {
        const STRETCHES: u64 = Groups::COUNT as u64;
        meter.afford(if plan.precision.is_none() { plan.customers as f64 * self.cost } else { 0.0 })?;
        let (mut log, mut length) = (Log::default(), plan.customers);
        while plan.precision.is_some() && length as f64 > STRETCHES as f64 * 40.0 * self.memory.max(50.0) {
            length /= 2;
        }
        let settling = (length / 10).max((12.0 * self.memory) as u64).min(2 * plan.customers);
        let mut warm_up = self.advance(&mut log, settling, meter).await?;
        loop {
            let (mut groups, mut figures, mut counted) = (Groups::new(self.columns, plan.confidence), Vec::new(), 0);
            let stretches = STRETCHES.min(length);
            for stretch in 0..stretches {
                if stretch > 0 && log.is_crowded {
                    break;
                }
                if !log.is_crowded {
                    counted += self.advance(&mut log, length * (stretch + 1) / stretches - counted, meter).await?;
                }
                groups.observe(stretch as usize).iter_mut().zip(&log.sums).for_each(|(sum, own)| *sum += own);
                figures.push(log.sums[watched[0]] / log.sums[watched[1]]);
                meter.reach(counted as f64 / plan.customers as f64);
            }
            groups.close(1.0);
            let is_short = (length / stretches) as f64 <= 10.0 * self.memory || neighbours_agree(&figures);
            let stopped_at = log.is_crowded.then_some(log.now);
            let mut run = Run { groups, counted, warm_up, stopped_at, is_short, is_imprecise: false };
            let Estimate { value, half_width } = run.ratio(watched[0], watched[1]);
            run.is_imprecise = plan.precision.is_some_and(|share| !(half_width <= share * value && value > 0.0));
            if !run.is_imprecise || log.is_crowded || length == plan.customers {
                return Ok(run);
            }
            (warm_up, length) = (warm_up + counted, (2 * length + 1).min(plan.customers));
        }
    }
}

/// Among 32 independent figures, neighbours correlate this strongly once in some 10,000 runs.
fn neighbours_agree(figures: &[f64]) -> bool {
    let mean = figures.iter().sum::<f64>() / figures.len() as f64;
    let product = |lag: usize| figures.iter().zip(&figures[lag..]).map(|(a, b)| (a - mean) * (b - mean)).sum::<f64>();
    product(0) > 1e-12 * mean * mean && product(1) > 0.58 * product(0)
}

impl Run {
    pub(crate) fn ratio(&self, above: usize, below: usize) -> Estimate {
        self.groups.estimate(&|sum| sum(above) / sum(below))
    }

    /// What was seldom or never seen may be as likely as a few of all that were counted.
    pub(crate) fn share(&self, part: usize, whole: usize, trials: f64) -> Estimate {
        let Estimate { value, half_width } = self.ratio(part, whole);
        let is_seldom = value.min(1.0 - value) * trials < 20.0;
        Estimate { value, half_width: half_width + if is_seldom { (4.0 / trials).min(1.0) } else { 0.0 } }
    }
}
