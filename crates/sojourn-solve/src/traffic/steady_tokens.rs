//! A bucket with a steady inflow before infinite servers. The tokens that it lacks are the number in M/D/1.

use sojourn_math::distribution::{Distribution, Size};
use sojourn_math::error::Result;
use sojourn_math::job::Meter;
use sojourn_model::kinds::queue::{Discipline, Parts, Queue};
use sojourn_model::kinds::traffic::metrics::*;
use sojourn_model::kinds::traffic::overload::Fate;
use sojourn_model::kinds::traffic::{Inflow, Tokens, Traffic};
use sojourn_model::kinds::{Questions, Request};
use sojourn_model::report::{MetricId, Solution};

use super::Method;
use super::features::Feature::*;
use super::means::{self, Means};

pub(super) static METHOD: Method = Method {
    accepts: &[SteadyTokens, GeneralService],
    needs: |traffic| {
        let is_whole = traffic.tokens.as_ref().is_some_and(|tokens| tokens.depth.fract() == 0.0);
        is_whole && traffic.classes.len() == 1 && traffic.station().servers.is_infinite()
    },
    solve: |traffic, request, meter| Box::pin(solve(traffic, request, meter)),
};

async fn solve(traffic: &Traffic, request: &Request<'_>, meter: &Meter) -> Result<Solution> {
    means::decline(request, false)?;
    let Some(Tokens { depth, inflow: Inflow::Steady(rate), is_policer, .. }) = traffic.tokens else {
        return Err(super::uncovered(traffic));
    };
    let (class, interval) = (&traffic.classes[0], Distribution::deterministic(Size::of_rate(rate)));
    let mut solution = means::blank("closed-form", "M/D/1", request);
    let inputs = vec![("λ", class.rate()), ("r", rate), ("d", depth)];
    let (means, formula) = if is_policer {
        let parts = Parts {
            service: interval,
            servers: 1.0,
            capacity: depth,
            discipline: Discipline::Fifo,
            ..(*class.alone).clone()
        };
        let (questions, wanted) = (&Questions::default(), &[&P_LOSS, &THROUGHPUT].map(MetricId::of));
        let plain = Request { questions, lists: false, working: false, wanted, is_focused: true, ..*request };
        let solved = crate::queue::solve(&Queue::new(parts)?, &plain, meter).await?;
        let [loss, admitted] = wanted.each_ref().map(|metric| solved.value(metric));
        solution.working.step(
            "Share blocked",
            "; The loss of M/D/1 with as many places as the depth $d$, served at the tokens' rate $r$.",
            &inputs,
            loss,
        );
        let present = admitted * class.work().mean();
        let means = Means { admitted, refused: loss * class.rate(), completed: admitted, present, ..Means::default() };
        (means, "W; A policer holds nobody back.")
    } else if traffic.is_overloaded() {
        traffic.flag_overload(&[Fate::Grows], &mut solution);
        (Means { completed: rate, ..Means::lossless(class, f64::INFINITY, 1.0) }, "W; $λ$ is not below $r$.")
    } else {
        let [p_wait, waiting] = crate::queue::beyond_in_fixed_service(class.rate(), &interval, depth, meter).await?;
        let formula = "W = E[(N − d)⁺]/λ; $d$ is the depth, and $N$ the number in M/D/1 at a load of $λ/r$.";
        (Means::lossless(class, waiting / class.rate(), p_wait), formula)
    };
    means::report(traffic, &[means], &[(formula, inputs)], request, &mut solution);
    Ok(solution)
}
