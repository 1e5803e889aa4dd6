//! Mean waits of GI/G/c from two moments of the gaps and the service. None of them is exact.

use sojourn_math::error::Result;
use sojourn_math::job::Meter;
use sojourn_math::numeric::square;
use sojourn_model::kinds::Request;
use sojourn_model::kinds::queue::Queue;
use sojourn_model::kinds::queue::features::Feature::*;
use sojourn_model::kinds::queue::metrics::*;
use sojourn_model::report::{Accuracy, Concern, Metric, MetricValue, Numbers, Solution};

use super::{Method, delays, lossless, matrix};
use crate::formulas::erlang_c;

pub(super) static METHOD: Method = Method {
    accepts: &[GeneralArrivals, GeneralService, SeveralServers],
    needs: |queue| queue.variabilities().is_some(),
    solve: |queue, request, meter| Box::pin(solve(queue, request, meter)),
};

/// Krämer and Langenbach-Belz's correction, with its formula.
fn damping(a: f64, v: f64, load: f64) -> (&'static str, f64) {
    match a < 1.0 {
        true => ("g = 2(1 − ρ)(1 − a)²/(3ρ(a + v))", (1.0 - load) * (2.0 * square(1.0 - a) / (3.0 * load * (a + v)))),
        false => ("g = (1 − ρ)(a − 1)/(a + 4v)", (1.0 - load) * ((a - 1.0) / (a + 4.0 * v))),
    }
}

/// Each formula that applies, the best last.
async fn estimates(queue: &Queue, meter: &Meter) -> Result<Vec<(&'static Metric, f64)>> {
    let Some([a, v]) = queue.variabilities() else { return Ok(Vec::new()) };
    let (load, servers) = (queue.load(), queue.servers);
    let if_busy = (a + v) / 2.0 * queue.service.mean() / (servers * (1.0 - load));
    if servers > 1.0 {
        meter.spend(16 * servers.sqrt() as usize).await?;
        return Ok(vec![(&ALLEN_CUNNEEN, erlang_c(load * servers, servers as u32) * if_busy)]);
    }
    let damping = damping(a, v, load).1;
    let bound = (a + square(load) * v) / (2.0 * queue.full_arrival_rate() * (1.0 - load));
    Ok(vec![(&KINGMAN, load * if_busy), (&UPPER_BOUND, bound), (&KLB, load * if_busy * libm::exp(-damping))])
}

/// Puts the formulas beside any method's answer, for comparison.
pub(super) async fn add_beside(queue: &Queue, solution: &mut Solution, meter: &Meter) -> Result<()> {
    for (metric, wait) in estimates(queue, meter).await? {
        let accuracy = if *metric == UPPER_BOUND { Accuracy::Bound } else { Accuracy::Approximate };
        solution.add(MetricValue::new(metric, accuracy, Numbers::One(wait)));
    }
    Ok(())
}

async fn solve(queue: &Queue, request: &Request<'_>, meter: &Meter) -> Result<Solution> {
    // Where an exact method was only too slow, a simulation is the better stand-in.
    if matrix::METHOD.covers(queue) {
        request.allow(f64::MAX)?;
    }
    delays::decline(request.questions, Accuracy::Approximate)?;
    lossless::decline_numbers(request)?;
    let (known_as, formula, record) = match queue.servers {
        1.0 => (
            "Krämer and Langenbach-Belz",
            "W ≈ (a + v)/2·(ρm₁/(1 − ρ))·e^(−g); $a$ and $v$ are the squared cv of inter-arrival times and service.",
            "It is commonly within 15% from a load of 0.5 up, and worse below or with very variable distributions.",
        ),
        _ => (
            "Allen and Cunneen",
            "W ≈ (a + v)/2·(Cm₁/(c(1 − ρ))); $a$ and $v$ are the squared cv of inter-arrival times and service, and $C$ is Erlang's C.",
            "It is commonly within 35% at a load of 0.9, and can be off many times over at lighter loads.",
        ),
    };
    let mut solution =
        Solution { accuracy: Accuracy::Approximate, ..lossless::solution("two-moment", known_as, queue, request) };
    let [a, v] = queue.variabilities().unwrap_or_default();
    let wait = estimates(queue, meter).await?.last().map_or(f64::NAN, |best| best.1);
    let (load, servers) = (queue.load(), queue.servers);
    let mut inputs = vec![("a", a), ("v", v), ("ρ", load)];
    if servers == 1.0 {
        let (text, damping) = damping(a, v, load);
        inputs.push(("g", solution.working.step("Correction for light loads", text, &inputs, damping)));
    } else if request.working {
        inputs.extend([("C", erlang_c(load * servers, servers as u32)), ("c", servers)]);
    }
    inputs.push(("m₁", queue.service.mean()));
    solution.derive(&MEAN_WAIT, formula, &inputs, wait);
    lossless::by_little(queue.full_arrival_rate(), wait, queue.service.mean(), &mut solution);
    lossless::departures(queue, wait, &mut solution);
    solution
        .weaken(&[&MEAN_WAIT, &MEAN_SOJOURN, &MEAN_IN_QUEUE, &MEAN_IN_SYSTEM, &DEPARTURE_CV], Accuracy::Approximate);
    solution.warn(Concern::Other, format!("No exact method fits this queue, so the mean wait is an approximation from two moments. {record} Simulate it to be sure."));
    Ok(solution)
}
