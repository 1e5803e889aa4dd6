//! The observer that sums up one batch.

use super::by_class::Part;
use super::histogram::Bins;
use crate::engine::{Observer, Occupancy, Probes};

/// A delay this much above a threshold, relatively, is the same time but for rounding.
const TIE: f64 = 1.0 + 1e-9;

/// The wait, or the time in system.
#[derive(Clone, Copy)]
pub enum Delay {
    Wait,
    Sojourn,
}

macro_rules! sums {
    ($($(#[$doc:meta])* $field:ident,)*) => {
        #[derive(Clone, Copy, Default)]
        pub struct Sums {
            $($(#[$doc])* pub $field: f64,)*
        }

        impl Sums {
            fn add(&mut self, other: &Self) {
                $(self.$field += other.$field;)*
            }

            pub(super) fn fields(&mut self) -> Vec<&mut f64> {
                vec![$(&mut self.$field),*]
            }
        }
    };
}

sums! {
    time,
    /// Integrals over time of the numbers present, waiting and busy.
    present_time,
    waiting_time,
    busy_time,
    refused,
    admitted,
    /// Those admitted who did not start at once.
    delayed,
    busy_periods,
    started,
    started_in_time,
    completed,
    abandoned,
    waits,
    wait_squares,
    sojourns,
    sojourn_squares,
    /// Of the times between completions.
    gaps,
    gap_squares,
    /// Batches that are through, and the sum of their sojourns.
    messages,
    message_sojourns,
    /// Packets admitted in part, and the units of all packets.
    cut,
    units_offered,
    units_refused,
    /// Rounds of a polling server.
    cycles,
    /// In a network: the integral of the blocked servers, the mean work of all who were offered, and those who were
    /// lost on the way.
    blocked_time, work_offered,
    lost,
    /// By the clock: first attempts, services completed, and requests that succeeded.
    requests,
    served,
    good,
    /// Requests that have ended, their attempts, those whose last attempt was lost, those that succeeded, and the
    /// time that these took.
    ended,
    attempts,
    rebuffed,
    succeeded,
    responses,
    /// Admitted attempts of which it is known whether they time out, and those that did.
    judged,
    timed_out,
    /// Attempts that were cancelled, and those of them that had not started.
    cancelled,
    unstarted,
}

impl Sums {
    pub fn offered(&self) -> f64 {
        self.admitted + self.refused
    }

    pub fn left(&self) -> f64 {
        self.completed + self.abandoned + self.cancelled
    }

    /// Adds what the clock's sums have gained from one reading to another.
    pub fn add_clock(&mut self, from: &Self, to: &Self) {
        self.time += to.time - from.time;
        self.present_time += to.present_time - from.present_time;
        self.waiting_time += to.waiting_time - from.waiting_time;
        self.busy_time += to.busy_time - from.busy_time;
        self.requests += to.requests - from.requests;
        self.served += to.served - from.served;
        self.good += to.good - from.good;
    }
}

/// The sums and histograms of one batch.
#[derive(Clone, Default)]
pub struct Batch {
    pub sums: Sums,
    /// Time spent with `fewest`, `fewest` + 1, … present.
    pub(super) time_with: Vec<f64>,
    pub(super) fewest: usize,
    /// For each [`Delay`]: how many passed exactly i of the sorted probe times, and the histogram's counts.
    pub(super) passed: [Vec<u32>; 2],
    pub(super) counts: [Vec<u32>; 2],
    /// How many delays were each whole number.
    pub(super) wholes: [Vec<u32>; 2],
    /// The same stretch for each class, until the batches take them apart.
    pub(super) parts: Vec<Batch>,
}

impl Batch {
    pub(super) fn time_with(&self, present: usize) -> f64 {
        present.checked_sub(self.fewest).and_then(|index| self.time_with.get(index)).copied().unwrap_or(0.0)
    }

    pub(super) fn end(&self) -> usize {
        self.fewest + self.time_with.len()
    }

    pub(super) fn merged(&self, other: &Self) -> Self {
        let add = |a: &[u32], b: &[u32]| -> Vec<u32> {
            (0..a.len().max(b.len())).map(|i| a.get(i).unwrap_or(&0) + b.get(i).unwrap_or(&0)).collect()
        };
        let (mut sums, fewest) = (self.sums, self.fewest.min(other.fewest));
        sums.add(&other.sums);
        Self {
            sums,
            time_with: (fewest..self.end().max(other.end())).map(|n| self.time_with(n) + other.time_with(n)).collect(),
            fewest,
            passed: [0, 1].map(|delay| add(&self.passed[delay], &other.passed[delay])),
            counts: [0, 1].map(|delay| add(&self.counts[delay], &other.counts[delay])),
            wholes: [0, 1].map(|delay| add(&self.wholes[delay], &other.wholes[delay])),
            parts: Vec::new(),
        }
    }
}

/// Accumulates the current batch.
pub struct Tally {
    pub(super) batch: Batch,
    pub(super) parts: Vec<Part>,
    pub(super) since_completion: f64,
    within: f64,
    wholes: usize,
    /// The probe times, sorted.
    pub(super) times: Vec<f64>,
    pub(super) bins: Option<[Bins; 2]>,
}

pub(super) fn threshold(time: f64) -> f64 {
    time * TIE
}

impl Tally {
    pub fn new(probes: Probes) -> Self {
        let part = |index| {
            let own = if index < probes.classes { probes.of_class(index) } else { Probes::default() };
            Part { tally: Self::new(own), occupancy: Occupancy::default(), blocked: 0, since: 0.0 }
        };
        let parts = (0..probes.classes + probes.places).map(part).collect();
        let mut times: Vec<f64> = probes.times.iter().copied().map(threshold).collect();
        sojourn_math::numeric::sort(&mut times);
        let (within, bins) =
            (threshold(probes.within.unwrap_or(0.0)), probes.quantiles.then(|| [Bins::new(), Bins::new()]));
        let mut tally =
            Self { batch: Batch::default(), parts, since_completion: 0.0, within, wholes: probes.wholes, times, bins };
        tally.close();
        tally
    }

    /// Ends the batch and begins the next.
    pub fn close(&mut self) -> Batch {
        let passed = vec![0; self.times.len() + 1];
        let mut batch =
            std::mem::replace(&mut self.batch, Batch { passed: [passed.clone(), passed], ..Batch::default() });
        for part in &mut self.parts {
            batch.parts.push(part.catch_up(batch.sums.time).close());
            part.since = 0.0;
        }
        batch.fewest = batch.time_with.iter().take_while(|&&time| time == 0.0).count();
        batch.time_with = batch.time_with[batch.fewest..].to_vec();
        batch
    }

    /// Time passed. [`Self::dwell`] says how many were present in the list by state.
    #[inline(always)]
    pub fn pass(&mut self, duration: f64, Occupancy { present, busy, waiting }: Occupancy) {
        let sums = &mut self.batch.sums;
        sums.time += duration;
        sums.present_time += duration * present as f64;
        sums.waiting_time += duration * waiting as f64;
        sums.busy_time += duration * busy as f64;
        self.since_completion += duration;
    }

    #[inline(always)]
    pub fn dwell(&mut self, duration: f64, present: usize) {
        let time_with = &mut self.batch.time_with;
        if present >= time_with.len() {
            time_with.resize(present + 1, 0.0);
        }
        time_with[present] += duration;
    }

    /// Whether a start after this wait meets the target: the class's own, if it has a tally.
    pub fn is_in_time(&self, class: Option<usize>, after: f64) -> bool {
        after <= class.and_then(|class| self.parts.get(class)).map_or(self.within, |part| part.tally.within)
    }

    #[inline(always)]
    pub fn count_start(&mut self, is_in_time: bool) {
        self.batch.sums.started += 1.0;
        self.batch.sums.started_in_time += f64::from(is_in_time);
    }

    #[inline(always)]
    fn left(&mut self, wait: f64, sojourn: f64) {
        let sums = &mut self.batch.sums;
        sums.waits += wait;
        sums.wait_squares += wait * wait;
        sums.sojourns += sojourn;
        sums.sojourn_squares += sojourn * sojourn;
        if !self.times.is_empty() {
            self.batch.passed[0][self.times.partition_point(|&time| time < wait)] += 1;
            self.batch.passed[1][self.times.partition_point(|&time| time < sojourn)] += 1;
        }
        if let Some(bins) = &mut self.bins {
            bins[0].count(wait, &mut self.batch.counts[0]);
            bins[1].count(sojourn, &mut self.batch.counts[1]);
        }
        if self.wholes > 0 {
            for (counts, delay) in self.batch.wholes.iter_mut().zip([wait, sojourn]) {
                let index = (delay as usize).min(self.wholes);
                counts.resize(counts.len().max(index + 1), 0);
                counts[index] += 1;
            }
        }
    }
}

impl Observer for Tally {
    #[inline(always)]
    fn elapsed(&mut self, duration: f64, occupancy: Occupancy) {
        self.dwell(duration, occupancy.present);
        self.pass(duration, occupancy);
    }

    #[inline(always)]
    fn refused(&mut self) {
        self.batch.sums.refused += 1.0;
    }

    #[inline(always)]
    fn admitted(&mut self, starts_at_once: bool, opens_busy_period: bool) {
        let sums = &mut self.batch.sums;
        sums.admitted += 1.0;
        sums.delayed += f64::from(!starts_at_once);
        sums.busy_periods += f64::from(opens_busy_period);
    }

    #[inline(always)]
    fn started(&mut self, after: f64) {
        self.count_start(after <= self.within);
    }

    #[inline(always)]
    fn completed(&mut self, wait: f64, sojourn: f64) {
        let (sums, gap) = (&mut self.batch.sums, std::mem::take(&mut self.since_completion));
        sums.completed += 1.0;
        sums.gaps += gap;
        sums.gap_squares += gap * gap;
        self.left(wait, sojourn);
    }

    fn abandoned(&mut self, wait: f64) {
        self.batch.sums.abandoned += 1.0;
        self.left(wait, wait);
    }

    fn cancelled(&mut self, wait: f64, sojourn: f64) {
        self.batch.sums.cancelled += 1.0;
        self.left(wait, sojourn);
    }

    fn message_done(&mut self, sojourn: f64) {
        self.batch.sums.messages += 1.0;
        self.batch.sums.message_sojourns += sojourn;
    }

    fn packet(&mut self, length: f64, admitted: f64) {
        let sums = &mut self.batch.sums;
        *(if admitted > 0.0 { &mut sums.admitted } else { &mut sums.refused }) += 1.0;
        sums.cut += f64::from(admitted > 0.0 && admitted < length);
        sums.units_offered += length;
        sums.units_refused += length - admitted;
    }
}
