//! The delay through a line of single servers, where nobody overtakes.
//!
//! Later arrivals cannot matter, so the chain is followed without them until its last customer is delivered or
//! lost. It then has no cycle, and one pass from the empty end gives each state's probability h of a delivery and the
//! moments of the time to it. With each rate scaled by the ratio of the h, the chain follows only those delivered.

use sojourn_math::error::Result;
use sojourn_math::job::Meter;
use sojourn_math::markov::Graph;
use sojourn_math::numeric::square;
use sojourn_model::kinds::Request;
use sojourn_model::kinds::network::metrics;
use sojourn_model::report::Solution;

use super::long_run::Solved;
use super::{Cause, Line};
use crate::network::jitter;

impl Line {
    /// Calls `arc` with each next state's number and rate. The first is `None` where the last customer is lost.
    fn draining(&self, solved: &Solved, state: &[u32], arc: &mut dyn FnMut(Option<usize>, f64)) {
        let is_last = |stage: usize| state[..=stage].iter().sum::<u32>() == 1;
        self.transitions(state, &mut |target, rate, cause| match cause {
            Cause::Arrival => {}
            Cause::Loss(stage) if is_last(stage) => arc(None, rate),
            _ => arc(solved.space.number_of(target), rate),
        });
    }

    /// Adds the jitter, tails and quantiles, and gives the mean. The empty line is state 0.
    pub(super) async fn delay(
        &self,
        solved: &Solved,
        request: &Request<'_>,
        solution: &mut Solution,
        meter: &Meter,
    ) -> Result<f64> {
        let (Solved { space, distribution, .. }, stages, mut state) = (solved, self.stages.len(), Vec::new());
        let (mut start, mut to_go) = (vec![0.0; distribution.len()], Vec::new());
        for (number, share) in distribution.iter().enumerate() {
            meter.spend(32).await?;
            space.read(number, &mut state);
            // The services that are still to come. Each transition ends one.
            let services = (0..stages)
                .map(|stage| f64::from(state[stage]) * (stages - stage) as f64 - f64::from(state[stages + stage]));
            to_go.push(services.sum());
            state[0] += 1;
            space.number_of(&state).into_iter().for_each(|entered| start[entered] += share);
        }
        let mut moments = vec![[1.0, 0.0, 0.0]; distribution.len()];
        for number in sojourn_math::numeric::rising_order(&to_go).into_iter().skip(1) {
            meter.spend(32 * stages).await?;
            space.read(number, &mut state);
            let (mut sums, mut outflow) = ([0.0; 3], 0.0);
            self.draining(solved, &state, &mut |to, rate| {
                outflow += rate;
                to.into_iter().for_each(|to| (0..3).for_each(|order| sums[order] += rate * moments[to][order]));
            });
            let probability = sums[0] / outflow;
            let first = (probability + sums[1]) / outflow;
            moments[number] = [probability, first, (2.0 * first + sums[2]) / outflow];
        }
        let [probability, first, second] =
            [0, 1, 2].map(|order| start.iter().zip(&moments).map(|(share, own)| share * own[order]).sum::<f64>());
        let inputs = [("E[T²]", second / probability), ("E[T]", first / probability)];
        let text = "√(E[T²] − E[T]²); One customer is followed along the chain, and takes the time $T$.";
        solution.derive(&metrics::SD_SOJOURN, text, &inputs, (inputs[0].1 - square(inputs[1].1)).sqrt());
        if request.questions.about_delay().is_some() {
            let (mut graph, last) = (Graph::with_capacity(distribution.len(), 0), distribution.len() - 1);
            for number in 1..distribution.len() {
                meter.spend(32 * stages).await?;
                space.read(number, &mut state);
                self.draining(solved, &state, &mut |to, rate| {
                    to.into_iter().for_each(|to| {
                        graph.add(if to == 0 { last } else { to - 1 }, rate * moments[to][0] / moments[number][0])
                    });
                });
                graph.end_row();
            }
            let start =
                (1..distribution.len()).map(|number| start[number] * moments[number][0] / probability).collect();
            jitter::tails(graph, start, request, solution, meter).await?;
        }
        Ok(first / probability)
    }
}
