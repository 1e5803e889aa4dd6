//! The metrics of one station in a run, and of one flow's stays there.

use sojourn_model::kinds::network::{Blocking, Network, metrics};
use sojourn_model::kinds::queue::metrics as queue;
use sojourn_model::report::Solution;

use crate::engine::{Batches, Sums};
use crate::observed::{NEVER, blank, departure_cv, per_stay, per_time, unless};

/// The batches of the visits to one station.
#[derive(Clone, Copy)]
pub struct Visits<'a> {
    pub network: &'a Network,
    pub station: usize,
    pub run: &'a Batches,
    /// Of all its replicas, and on average over a schedule.
    pub servers: f64,
    /// Whether the mean stay is infinite.
    pub diverges: bool,
}

impl Visits<'_> {
    pub fn figures(&self) -> Solution {
        let (Self { network, station: index, run, servers, .. }, mut solution) = (*self, blank());
        let station = &network.stations[index];
        let seen = |is_possible: bool, typical: f64, estimate| {
            if is_possible { run.or_unseen(typical, estimate) } else { NEVER }
        };
        let of_servers = |is_possible: bool, pick: fn(&Sums) -> f64| {
            if is_possible { run.share(|sums| [pick(sums), sums.time * servers]) } else { NEVER }
        };
        let (is_visited, rate) = (!station.guests.is_empty(), 1.0 / run.total(|sums| sums.time));
        let work = station.guests.iter().fold(0.0, |most, guest| guest.work.mean().max(most));
        let can_delay = is_visited
            && (station.design.can_delay() && network.crowd(index) > servers
                || station.extra().is_some()
                || servers < station.servers());
        let diverges = self.diverges;
        let crowds = diverges && network.is_endless(index);
        solution.simulated(&queue::ARRIVAL_RATE, seen(is_visited, 3.0 * rate, per_time(run, |sums| sums.requests)));
        solution.simulated(
            &queue::OFFERED_LOAD,
            seen(is_visited, 3.0 * rate * work, per_time(run, |sums| sums.work_offered)),
        );
        solution.simulated(&queue::THROUGHPUT, seen(is_visited, 3.0 * rate, per_time(run, |sums| sums.served)));
        if servers.is_finite() {
            solution.simulated(&queue::UTILIZATION, of_servers(is_visited, |sums| sums.busy_time));
        }
        solution.simulated(
            &queue::MEAN_IN_SYSTEM,
            unless(crowds, seen(is_visited, 1.0, per_time(run, |sums| sums.present_time))),
        );
        solution.simulated(
            &queue::MEAN_IN_QUEUE,
            unless(crowds, seen(can_delay, 1.0, per_time(run, |sums| sums.waiting_time))),
        );
        if is_visited {
            solution.simulated(
                &queue::MEAN_WAIT,
                unless(diverges, seen(can_delay, work, per_stay(run, |sums| sums.waits))),
            );
            solution.simulated(&queue::MEAN_SOJOURN, unless(diverges, per_stay(run, |sums| sums.sojourns)));
        }
        solution.simulated(
            &queue::P_LOSS,
            if network.can_refuse(index) { run.share(|sums| [sums.refused, sums.offered()]) } else { NEVER },
        );
        if station.queue().patience.is_some() {
            solution.simulated(&queue::P_ABANDON, run.share(|sums| [sums.abandoned, sums.left()]));
        }
        if network.blocking != Blocking::Loss && servers.is_finite() {
            solution.simulated(
                &metrics::P_BLOCKED,
                of_servers(!network.blockers(index).is_empty(), |sums| sums.blocked_time),
            );
        }
        solution.simulated(&queue::DEPARTURE_CV, departure_cv(run));
        solution
    }
}

/// `run` is `None` where the flow does not visit.
pub fn stay(run: Option<&Batches>, diverges: bool, is_closed: bool) -> Solution {
    let (mut solution, present) = (blank(), run.map_or(NEVER, |run| per_time(run, |sums| sums.present_time)));
    solution.simulated(&queue::THROUGHPUT, run.map_or(NEVER, |run| per_time(run, |sums| sums.served)));
    solution.simulated(&queue::MEAN_IN_SYSTEM, unless(diverges && !is_closed, present));
    run.iter().for_each(|run| {
        solution.simulated(&queue::MEAN_SOJOURN, unless(diverges, per_stay(run, |sums| sums.sojourns)))
    });
    solution
}
