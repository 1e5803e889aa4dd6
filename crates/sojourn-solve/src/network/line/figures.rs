//! The metrics of a line.

use sojourn_math::error::Result;
use sojourn_math::job::{Meter, is_over_budget};
use sojourn_model::kinds::Request;
use sojourn_model::kinds::network::{Blocking, Network, metrics};
use sojourn_model::report::{Accuracy, MetricId, Scope, Solution, Working};

use super::Line;
use super::long_run::Solved;
use crate::iterated::own_up;
use crate::network::means::{Means, VisitMeans};

impl Line {
    pub async fn solve(&self, network: &Network, request: &Request<'_>, meter: &Meter) -> Result<Solution> {
        let blank = || Solution::new("line-chain", Accuracy::Exact, Working::new(request.working));
        let (mut solution, mut delays) = (Solution { known_as: "the line's Markov chain", ..blank() }, blank());
        let most = self.most(request.most_work, &meter.part(0, 8)).await?;
        let (solved, delay) = match self.exceeds(most) {
            true => (self.saturated(request.most_work, meter).await?, None),
            false => self.settled(most, request, &mut delays, &meter.span(1..8, 8)).await?,
        };
        let mut stays = solved.stays();
        if self.exceeds(most) {
            network.flag_overload(&[self.stages[0].station], &mut solution);
            (stays[0].present, stays[0].waiting, stays[0].guests[0][1]) = (f64::INFINITY, f64::INFINITY, f64::INFINITY);
        }
        let flows =
            vec![[self.arrivals, stays.iter().map(|stay| stay.refused).sum(), stays[stays.len() - 1].throughput]];
        let mut placed = vec![VisitMeans::offered(0.0, 0.0, Vec::new()); network.stations.len()];
        for (stage, stay) in self.stages.iter().zip(stays) {
            placed[stage.station] =
                VisitMeans { load: stay.arrivals * network.stations[stage.station].guests[0].work.mean(), ..stay };
        }
        let means = Means {
            stays: placed,
            flows,
            formula: "L = Σₙnπₙ; $πₙ$ sums the states of the chain with $n$ here.",
            rates: Accuracy::Exact,
        };
        let mut solution = means.write(network, delay, solution);
        solution.figures.extend(delays.figures.clone());
        solution.working.extend(delays.working.clone());
        if network.is_classed {
            solution.adopt(metrics::BY_FLOW, Scope::class(0), delays);
        }
        if self.blocking != Blocking::Loss {
            solution.derive(
                &metrics::MAX_THROUGHPUT,
                "; The output of the chain whose first station never runs dry.",
                &[],
                most,
            );
        }
        if !self.is_endless {
            solution.note("method.states", solved.distribution.len());
        }
        solved.doubt.into_iter().for_each(|doubt| own_up(doubt, &mut solution));
        Ok(solution)
    }

    /// The long run, and the mean delay where Little's law does not give it.
    async fn settled(
        &self,
        most: f64,
        request: &Request<'_>,
        delays: &mut Solution,
        meter: &Meter,
    ) -> Result<(Solved, Option<f64>)> {
        let loses_inside = self.blocking == Blocking::Loss && self.stages.len() > 1;
        let needs_distribution = |metric: &MetricId| {
            metric.declared.path.contains("sojourn")
                && metric.scope.station.is_none()
                && (loses_inside || !metric.declared.path.ends_with("mean_sojourn"))
        };
        let (follows, unknown) =
            (self.keeps_order() && request.wants(&needs_distribution), loses_inside.then_some(f64::NAN));
        let lumped = self.lumped(request.most_work, &meter.part(0, 4)).await?;
        if !follows && let Some(lumped) = lumped {
            return Ok((lumped, unknown));
        }
        // Very near its limit a line has too many states for its jitter, and still has its means.
        let most_work = if lumped.is_some() && request.questions.about_delay().is_none() {
            request.most_work.min(2e8)
        } else {
            request.most_work
        };
        let solved = match self.by_state(most, most_work, &meter.span(1..3, 4)).await {
            Err(error) if is_over_budget(&error) || request.questions.about_delay().is_some() => return Err(error),
            Err(error) => return lumped.map(|lumped| (lumped, unknown)).ok_or(error),
            Ok(solved) => solved,
        };
        let delay =
            if follows { Some(solved.line.delay(&solved, request, delays, &meter.part(3, 4)).await?) } else { unknown };
        Ok((lumped.unwrap_or(solved), delay.filter(|_| loses_inside)))
    }
}
