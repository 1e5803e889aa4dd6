//! What an experiment, or a live view, needs of a simulated system.

use sojourn_math::error::Error;
use sojourn_model::limits;

use super::statistics::Tally;

/// A running system that holds customers.
pub trait Process {
    /// Runs until it has `counted` more of what a run counts, or for about `events`. Gives how many it
    /// counted, and the events that took.
    fn run(&mut self, counted: u64, events: u64, tally: &mut Tally) -> (u64, u64);

    /// Places up to `count` customers in a system that has not yet run.
    fn preload(&mut self, count: usize);

    /// Multiplies all arrival rates from now on. A system whose speeds and arrivals are fixed has no need to.
    fn set_pace(&mut self, _factor: f64) {}

    /// Carries out the next event unwatched, unless it falls after `time`. Gives whether it did.
    fn step_by(&mut self, time: f64) -> bool;

    fn time(&self) -> f64;

    fn present(&self) -> usize;

    /// Steps of work for one event.
    fn event_cost(&self) -> f64;

    /// Why events can go by with nothing to count.
    fn stalled(&self) -> Error;

    fn is_crowded(&self) -> bool {
        self.present() >= limits::PRESENT
    }
}
