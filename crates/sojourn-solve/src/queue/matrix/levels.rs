//! The chain of level × phase. A level is a number present; its states are the stream's phase and the crew's.

use sojourn_math::distribution::{Jump, Markov, Phases};
use sojourn_math::error::{Error, Result};
use sojourn_math::job::Meter;
use sojourn_model::kinds::queue::Queue;
use sojourn_model::limits;
use sojourn_model::report::text::{numeral, rounded};

use super::server_phases::{self, Link, ServerPhases};

/// A batch distribution without end is cut where less than this is left.
pub(super) const BATCH_CUT: f64 = 1e-20;
/// One phase of service makes small levels, but each number of busy servers still takes its own tables.
const MOST_SERVERS: f64 = 1e5;

/// A quasi-birth-death process.
pub struct Levels {
    pub stream: Markov,
    pub service: Phases,
    pub(super) crews: ServerPhases,
    /// The last level, if there is one.
    pub top: Option<usize>,
    population: f64,
    /// The number of each level's first state, up to the first level with all servers busy.
    starts: Vec<usize>,
}

/// The event behind a transition.
#[derive(Clone, Copy)]
pub enum Cause {
    /// With how many of its customers are admitted.
    RandomStream(Jump, usize),
    /// A phase of service is left by one of `count` servers, and perhaps one is entered.
    Service { left: usize, count: u32, entered: Option<usize>, is_end: bool },
}

/// A transition from one level and phase.
pub struct Arc {
    /// Places within their levels.
    pub from: usize,
    pub to: usize,
    pub level: usize,
    pub rate: f64,
    pub cause: Cause,
}

pub(super) fn too_large(what: String) -> Error {
    Error::too_large("model", format!("{what} Use fewer phases, servers or places, or simulate it."))
}

/// The phases of arrival and of service, the servers that can be busy, and the states in a level with all of them busy.
fn dimensions(queue: &Queue) -> [f64; 4] {
    let [order, phases] =
        [queue.arrivals.phase_count(), queue.service.phase_count()].map(|count| count.unwrap_or(f64::INFINITY));
    let servers = queue.servers.min(queue.most_present());
    [order, phases, servers, order * server_phases::size(servers, phases)]
}

/// Roughly how many steps the chain takes to solve.
pub fn work(queue: &Queue) -> f64 {
    let [.., servers, widest] = dimensions(queue);
    let batch = queue.batch.as_ref().map_or(1.0, |batch| batch.reach(BATCH_CUT).min(50.0 * batch.mean()));
    let endless = servers + 40.0 * if batch > 1.0 { batch / (1.0 - queue.load()).max(1e-3) } else { 1.0 };
    let levels = if queue.most_present().is_finite() { queue.most_present() } else { endless };
    levels * widest * (16.0 + batch * widest * (2.0 + widest / 4.0))
}

impl Levels {
    /// Counts before it builds.
    pub async fn of(queue: &Queue, meter: &Meter) -> Result<Self> {
        let (most, [order, phases, servers, widest]) = (queue.most_present(), dimensions(queue));
        let count =
            |states: f64| if states < 1e6 { numeral(states) } else { format!("{:e}", rounded(states.min(1e300), 2)) };
        if widest > limits::LEVEL_STATES {
            return Err(too_large(format!(
                "A level of this queue's chain has {} states, and the limit is {}.",
                count(widest),
                limits::LEVEL_STATES
            )));
        }
        let (below, batch) = (
            order * server_phases::size(servers, phases + 1.0),
            queue.batch.as_ref().map_or(1.0, |batch| batch.reach(BATCH_CUT)),
        );
        if servers > MOST_SERVERS
            || (below * widest).max(batch * order * order) > limits::BAND_ENTRIES / 2.0
            || (most.is_finite() && most > limits::BAND_ENTRIES)
        {
            let states = below + if most.is_finite() { (most - servers) * widest } else { 0.0 };
            return Err(too_large(format!(
                "This queue's chain has {} states or more, linked too widely to solve.",
                count(states)
            )));
        }
        meter.spend((below * phases * phases + batch * order * order + order * order * order / 16.0) as usize).await?;
        let (Some(mut stream), Some(service)) = (queue.arrivals.as_markov(), queue.service.phases()) else {
            return Err(crate::queue::uncovered(queue));
        };
        if let Some(batch) = &queue.batch {
            stream = stream.in_batches(batch, BATCH_CUT);
        }
        let (crews, mut starts) = (ServerPhases::new(&service, servers as usize), vec![0]);
        (0..servers as usize).for_each(|n| starts.push(starts[n] + stream.order() * crews.with(n).counts.len()));
        Ok(Self {
            stream,
            service,
            crews,
            top: most.is_finite().then_some(most as usize),
            population: queue.population,
            starts,
        })
    }

    pub fn servers(&self) -> usize {
        self.crews.servers()
    }

    /// The servers in each phase of service, for each state of a level's crew.
    pub fn counts(&self, level: usize) -> &[Vec<u32>] {
        &self.crews.with(level).counts
    }

    pub fn size(&self, level: usize) -> usize {
        self.stream.order() * self.counts(level).len()
    }

    /// The number of a level's first state.
    pub(super) fn start(&self, level: usize) -> usize {
        self.starts[level.min(self.servers())] + level.saturating_sub(self.servers()) * self.size(level)
    }

    /// How many times the stream's rates apply.
    pub fn sources(&self, level: usize) -> f64 {
        if self.population.is_finite() { self.population - level as f64 } else { 1.0 }
    }

    /// Calls `arc` for each transition out of a level. The stream runs on when the system is empty or full.
    pub fn arcs(&self, level: usize, arc: &mut dyn FnMut(Arc)) {
        let (crew, servers, sources) = (self.crews.with(level), self.servers(), self.sources(level));
        let (width, room) = (crew.counts.len(), self.top.map_or(usize::MAX, |top| top - level));
        let ends = if level > servers { &self.crews.renewals } else { &crew.ends };
        let most_starting = self.stream.largest_batch().min(servers.saturating_sub(level));
        for state in 0..width {
            for (links, target) in [(&crew.moves, level), (ends, level.saturating_sub(1))] {
                for &Link { to, rate, left, entered } in &links.0[state] {
                    let left = left.unwrap_or(0);
                    let cause =
                        Cause::Service { left, count: crew.counts[state][left], entered, is_end: target < level };
                    for phase in 0..self.stream.order() {
                        arc(Arc {
                            from: phase * width + state,
                            to: phase * self.counts(target).len() + to,
                            level: target,
                            rate,
                            cause,
                        });
                    }
                }
            }
            // The crew's distribution after each number of starts.
            let mut started = vec![vec![(state, 1.0)]];
            let mut distribution: Vec<f64> =
                (0..if most_starting > 0 { width } else { 0 }).map(|other| f64::from(other == state)).collect();
            for busy in level..level + most_starting {
                distribution = self.crews.after_start(busy, &distribution);
                started.push(distribution.iter().copied().enumerate().filter(|entry| entry.1 > 0.0).collect());
            }
            for &jump in self.stream.jumps.iter().filter(|_| sources > 0.0) {
                let admitted = jump.customers.min(room);
                let (target, cause) = (level + admitted, Cause::RandomStream(jump, admitted));
                for &(to, probability) in &started[admitted.min(most_starting)] {
                    let (from, to) = (jump.from * width + state, jump.to * self.counts(target).len() + to);
                    if from != to || admitted > 0 {
                        arc(Arc { from, to, level: target, rate: jump.rate * sources * probability, cause });
                    }
                }
            }
        }
    }
}
