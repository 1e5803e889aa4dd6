//! What changes by the clock, and how clients behave.

use sojourn_math::distribution::Distribution;

/// Load, service times and staffing, interval by interval.
#[derive(Clone, Debug)]
pub struct Schedule {
    pub step: f64,
    /// The speed of the arrivals' clock in each interval.
    pub factors: Vec<f64>,
    /// The factor on the work of those who come in each interval.
    pub work: Vec<f64>,
    pub rosters: Vec<Roster>,
    pub repeats: bool,
    /// It only names the intervals.
    pub clock: Option<crate::report::Clock>,
}

/// The staff of one station, or of each of its replicas.
#[derive(Clone, Debug)]
pub struct Roster {
    pub station: usize,
    /// By interval. The capacity changes too if it is given as a waiting room.
    pub servers: Vec<f64>,
    pub capacities: Vec<f64>,
}

impl Schedule {
    pub fn len(&self) -> usize {
        self.factors.len()
    }

    pub fn length(&self) -> f64 {
        self.step * self.len() as f64
    }

    pub fn mean_factor(&self) -> f64 {
        self.factors.iter().sum::<f64>() / self.len() as f64
    }

    pub fn varies_work(&self) -> bool {
        self.work.iter().any(|&factor| factor != 1.0)
    }

    /// Over all who come.
    pub fn mean_work(&self) -> f64 {
        self.factors.iter().zip(&self.work).map(|(pace, work)| pace * work).sum::<f64>()
            / self.factors.iter().sum::<f64>()
    }

    pub fn roster(&self, station: usize) -> Option<&Roster> {
        self.rosters.iter().find(|roster| roster.station == station)
    }
}

impl Roster {
    /// The interval whose staff serves on after the horizon.
    pub fn last_staffed(&self) -> usize {
        self.servers.iter().rposition(|&servers| servers > 0.0).unwrap_or(0)
    }

    /// The casts saturate, so an infinite capacity is one that is never reached.
    pub fn staff(&self, interval: usize) -> [usize; 2] {
        [self.servers[interval] as usize, self.capacities[interval] as usize]
    }
}

/// How long a client waits for one attempt.
#[derive(Clone, Copy, Debug)]
pub struct Timeout {
    pub after: f64,
    pub cancels: bool,
}

/// When a client tries again after a failed attempt.
#[derive(Clone, Debug)]
pub struct Retry {
    pub probability: f64,
    /// The first included.
    pub most_attempts: f64,
    pub delay: Option<Distribution>,
    pub backoff: Option<Backoff>,
}

/// Exponential backoff with a cap.
#[derive(Clone, Copy, Debug)]
pub struct Backoff {
    pub factor: f64,
    /// The longest mean pause.
    pub most: f64,
}

impl Retry {
    /// A pause that had grown further would leave the clock unable to tell one service from the next.
    const LONGEST_STRETCH: f64 = 1e12;

    /// The factor on the pause after so many attempts.
    pub fn stretch(&self, attempts: f64) -> f64 {
        let Some((Backoff { factor, most }, delay)) = self.backoff.zip(self.delay.as_ref()) else { return 1.0 };
        libm::pow(factor, attempts - 1.0).min(most / delay.mean()).min(Self::LONGEST_STRETCH)
    }
}
