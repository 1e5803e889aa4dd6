//! The states of the busy servers: how many are in each phase of service. Naming the servers would take far more.

use sojourn_math::distribution::Phases;

/// A step to another state, of this crew or of one that has a server more or fewer.
#[derive(Clone, Copy)]
pub(super) struct Link {
    pub to: usize,
    pub rate: f64,
    /// The phase of service that is left, and the one that is entered.
    pub left: Option<usize>,
    pub entered: Option<usize>,
}

/// The phase left, the phase entered, and the rate.
type Change = (Option<usize>, Option<usize>, f64);

/// For each state, its links.
pub(super) struct Links(pub Vec<Vec<Link>>);

impl Links {
    /// Adds to `to` what the links carry away from `from`, times `factor`.
    pub(super) fn carry(&self, from: &[f64], factor: f64, to: &mut [f64]) {
        for (share, links) in from.iter().zip(&self.0) {
            links.iter().for_each(|link| to[link.to] += share * factor * link.rate);
        }
    }

    pub(super) fn totals(&self) -> Vec<f64> {
        self.0.iter().map(|links| links.iter().map(|link| link.rate).sum()).collect()
    }

    pub(super) fn count(&self) -> usize {
        self.0.iter().map(Vec::len).sum()
    }
}

/// Some number of busy servers.
pub(super) struct BusyPhases {
    /// In falling order, so that the first phase comes first.
    pub counts: Vec<Vec<u32>>,
    pub moves: Links,
    /// To the crew of one fewer.
    pub ends: Links,
    /// The probabilities with which one more starts. The largest crew has none.
    pub starts: Links,
}

/// The phase states of the servers, for each number that are busy.
pub(super) struct ServerPhases {
    by_busy: Vec<BusyPhases>,
    /// In the largest crew, an end with the next start.
    pub renewals: Links,
}

/// How many states a crew has.
pub(super) fn size(busy: f64, phases: f64) -> f64 {
    let (few, many) = (busy.min(phases - 1.0), busy.max(phases - 1.0));
    (1..=few.min(100.0) as u32).fold(1.0, |ways, i| (ways * (many + f64::from(i)) / f64::from(i)).round())
}

fn changed(counts: &[u32], left: Option<usize>, entered: Option<usize>) -> Vec<u32> {
    let mut counts = counts.to_vec();
    left.into_iter().for_each(|phase| counts[phase] -= 1);
    entered.into_iter().for_each(|phase| counts[phase] += 1);
    counts
}

impl ServerPhases {
    pub(super) fn new(service: &Phases, servers: usize) -> Self {
        let phases = service.len();
        let mut all = vec![vec![vec![0; phases]]];
        for busy in 0..servers {
            // Adding to a phase no earlier than the last one in use makes each state once, and in order.
            let more = |counts: &Vec<u32>| {
                let last = counts.iter().rposition(|&count| count > 0).unwrap_or(0);
                (last..phases).map(|phase| changed(counts, None, Some(phase))).collect::<Vec<_>>()
            };
            all.push(all[busy].iter().flat_map(more).collect());
        }
        let links = |busy: usize, target: usize, steps: &dyn Fn(&[u32]) -> Vec<Change>| {
            let of_state = |counts: &Vec<u32>| {
                let link = |(left, entered, rate)| {
                    let wanted = changed(counts, left, entered);
                    Link { to: all[target].partition_point(|counts| *counts > wanted), rate, left, entered }
                };
                steps(counts).into_iter().filter(|step| step.2 > 0.0 && target < all.len()).map(link).collect()
            };
            Links(all[busy].iter().map(of_state).collect())
        };
        let in_use = |counts: &[u32]| {
            (0..phases).filter(|&i| counts[i] > 0).map(|i| (i, f64::from(counts[i]))).collect::<Vec<_>>()
        };
        let onward = |counts: &[u32], rate: &dyn Fn(usize, usize) -> f64| {
            in_use(counts)
                .into_iter()
                .flat_map(|(i, count)| (0..phases).map(move |j| (Some(i), Some(j), count * rate(i, j))))
                .collect()
        };
        let crew = |busy: usize| BusyPhases {
            counts: all[busy].clone(),
            moves: links(busy, busy, &|counts| onward(counts, &|i, j| service.moves[(i, j)])),
            ends: links(busy, busy.saturating_sub(1), &|counts| {
                in_use(counts).into_iter().map(|(i, count)| (Some(i), None, count * service.exits[i])).collect()
            }),
            starts: links(busy, busy + 1, &|_| (0..phases).map(|j| (None, Some(j), service.initial[j])).collect()),
        };
        let renewals = links(servers, servers, &|counts| onward(counts, &|i, j| service.exits[i] * service.initial[j]));
        Self { by_busy: (0..=servers).map(crew).collect(), renewals }
    }

    pub(super) fn servers(&self) -> usize {
        self.by_busy.len() - 1
    }

    /// The crew at work when this many are present.
    pub(super) fn with(&self, present: usize) -> &BusyPhases {
        &self.by_busy[present.min(self.servers())]
    }

    /// A distribution over the crew of `busy`, after one more has started.
    pub(super) fn after_start(&self, busy: usize, distribution: &[f64]) -> Vec<f64> {
        let mut after = vec![0.0; self.with(busy + 1).counts.len()];
        self.with(busy).starts.carry(distribution, 1.0, &mut after);
        after
    }
}
