//! Which stations cannot keep up. This is a fact of the model, so solvers and simulator both use it.

use super::routes::reached;
use super::{Network, RoutedClass};
use crate::report::{Concern, Solution};

/// Catches a load of exactly 1 that a change of unit has blurred.
pub const BLUR: f64 = 1e-12;

impl Network {
    /// The open flows' work per server, if nobody is lost or held up.
    pub fn load_at(&self, station: usize) -> f64 {
        self.offered(station)[1] / self.stations[station].power()
    }

    /// That of the busiest station, if any flow is open. Infinite servers count as one, where there are no others.
    pub fn load(&self) -> Option<f64> {
        let most = |of: &dyn Fn(usize) -> f64| {
            Some((0..self.stations.len()).map(of).fold(0.0, f64::max)).filter(|most| *most > 0.0)
        };
        most(&|station| self.load_at(station)).or_else(|| most(&|station| self.offered(station)[1]))
    }

    /// Whether nothing bounds the number at a station.
    pub fn is_endless(&self, index: usize) -> bool {
        let (station, queue) = (&self.stations[index], self.stations[index].queue());
        queue.capacity.min(self.crowd(index)).is_infinite() && queue.patience.is_none() && station.design.red.is_none()
    }

    /// The marked stations' followers, and theirs.
    pub fn downstream(&self, is_marked: &dyn Fn(usize) -> bool) -> Vec<bool> {
        let mut followers = vec![false; self.stations.len()];
        (0..followers.len())
            .filter(|&from| is_marked(from))
            .flat_map(|from| &self.next[from])
            .for_each(|&to| followers[to] = true);
        reached(followers, &self.next)
    }

    pub fn is_swamped(&self, station: usize) -> bool {
        // Clockwork may keep up at a load of exactly 1. Any probability at all does not.
        let is_fixed = |flow: &RoutedClass| flow.arrivals.as_ref().is_none_or(|arrivals| arrivals.is_fixed());
        let load = self.load_at(station);
        let is_clockwork = || {
            self.flows.iter().all(|flow| is_fixed(flow) && flow.way.as_route().is_some())
                && self.stations[station].guests.iter().all(|guest| guest.work.is_deterministic())
        };
        load >= 1.0 + BLUR || (load >= 1.0 - BLUR && !is_clockwork())
    }

    /// Whether some queue grows without end; `None` if only a solution or a run can tell.
    pub fn overload(&self) -> Option<bool> {
        let all = 0..self.stations.len();
        let loses = |station: usize| self.stations[station].sheds() || self.can_refuse(station);
        let is_thinned = self.downstream(&loses);
        if all.clone().any(|station| self.is_swamped(station) && !is_thinned[station] && !loses(station)) {
            return Some(true);
        }
        let endless: Vec<usize> = all.clone().filter(|&station| self.is_endless(station)).collect();
        let keeps_up = |&station: &usize| {
            let design = &self.stations[station].design;
            !self.is_swamped(station)
                && !design.is_gated()
                && design.polling().is_none()
                && self.blockers(station).is_empty()
        };
        // Flows that cross each other twice can starve stations by turns, and closed ones can shut open ones out.
        let is_simple = || {
            let is_open = !self.flows.iter().any(RoutedClass::is_closed);
            let is_memoryless = self.flows.len() == 1 && !self.flows[0].way.has_repeats();
            all.clone().all(|station| self.has_product_form(station))
                || is_open && (is_memoryless || self.in_order().is_some())
        };
        (endless.is_empty() || endless.iter().all(keeps_up) && is_simple()).then_some(false)
    }

    pub fn is_overloaded(&self) -> bool {
        self.overload() == Some(true)
    }

    /// Notes the first station with the greatest of some share. Those with infinite servers do not count.
    pub fn name_bottleneck(&self, share: &dyn Fn(usize) -> f64, solution: &mut Solution) {
        let counts = |&station: &usize| self.stations[station].queue().servers.is_finite() && share(station) > 0.0;
        let busier =
            |first: usize, other: usize| if share(other) > share(first) * (1.0 + 1e-11) { other } else { first };
        if let Some(station) = (0..self.stations.len()).filter(counts).reduce(busier) {
            solution.note("bottleneck", self.stations[station].name.as_str());
        }
    }

    pub fn flag_overload(&self, growing: &[usize], solution: &mut Solution) {
        solution.stable = false;
        let text = format!(
            "The network is overloaded: the queue at {} grows without end. It would be stable with less load, or more or faster servers.",
            self.names(growing)
        );
        solution.warn(Concern::Overload, text);
    }
}
