//! Poisson classes with no waiting room. All meet Erlang's loss at their total load, whatever their service times.

use sojourn_math::distribution::{Arrivals, Distribution, Size};
use sojourn_math::error::Result;
use sojourn_math::job::Meter;
use sojourn_model::kinds::Request;
use sojourn_model::kinds::queue::{Parts, Queue};
use sojourn_model::kinds::traffic::metrics::*;
use sojourn_model::kinds::traffic::{Class, Traffic};
use sojourn_model::report::Solution;

use super::Feature::{BlindChoice, Capacity, ChoiceByWork, GeneralService};
use super::Method;
use super::means::{self, Means};

pub(super) static METHOD: Method = Method {
    accepts: &[GeneralService, Capacity, BlindChoice, ChoiceByWork],
    needs: |traffic| !traffic.can_delay() && !traffic.policy.interrupts() && traffic.station().capacity.is_finite(),
    solve: |traffic, request, meter| Box::pin(solve(traffic, request, meter)),
};

async fn solve(traffic: &Traffic, request: &Request<'_>, meter: &Meter) -> Result<Solution> {
    means::decline(request, true)?;
    let (rate, load) = (traffic.sum(Class::rate), traffic.sum(Class::erlangs));
    let pooled = Queue::new(Parts {
        arrivals: Arrivals::Renewal(Distribution::exponential(Size::of_rate(rate))),
        service: Distribution::exponential(Size::of_mean(load / rate)),
        ..(**traffic.station()).clone()
    })?;
    let mut all = crate::queue::solve(&pooled, &Request { wanted: &[], working: false, ..*request }, meter).await?;
    let (lost, carried) = (all.value(&P_LOSS), all.value(&MEAN_IN_SYSTEM) / load);
    let mut solution = means::blank("erlang-b", "Erlang B", request);
    let inputs = [("a", load), ("c", pooled.servers)];
    solution.working.step(
        "Erlang's loss",
        "B = (aᶜ/c!)/(Σₖaᵏ/k!); $a$ is the load of all classes together.",
        &inputs,
        lost,
    );
    let of_class = |class: &Class| {
        let (admitted, refused) = (class.rate() * carried, class.rate() * lost);
        Means { admitted, refused, completed: admitted, present: class.erlangs() * carried, ..Means::default() }
    };
    means::report(traffic, &traffic.classes.iter().map(of_class).collect::<Vec<_>>(), &[], request, &mut solution);
    all.figures
        .retain(|figure| figure.metric.is_among(&[&UTILIZATION, &P_EMPTY, &P_FULL, &NUMBER_EXCEEDS, &IN_SYSTEM]));
    solution.figures.extend(all.figures);
    solution.warnings.extend(all.warnings);
    Ok(solution)
}
