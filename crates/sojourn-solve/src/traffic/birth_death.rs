//! Thresholds and drop ramps on one line with one exponential work: the total number is a birth-death chain.

use sojourn_math::distribution::{Arrivals, Distribution, Size};
use sojourn_math::error::{Error, Result};
use sojourn_math::job::Meter;
use sojourn_model::kinds::Request;
use sojourn_model::kinds::queue::{Parts, Queue};
use sojourn_model::kinds::traffic::metrics::P_LOSS;
use sojourn_model::kinds::traffic::{Class, Traffic, metrics};
use sojourn_model::limits;
use sojourn_model::report::Solution;

use super::Method;
use super::features::Feature::*;

pub static METHOD: Method = Method {
    accepts: &[Capacity, Threshold, Patience],
    needs: |traffic| crate::traffic::features::has_one_rate(traffic) && traffic.overload() == Some(false),
    solve: |traffic, request, meter| Box::pin(solve(traffic, request, meter)),
};

/// The probability of being refused with `all` present, `own` of them of this class.
pub fn refusal(class: &Class, all: f64, own: f64) -> f64 {
    match class.room.drop {
        _ if all >= class.shut_at() || own >= class.room.capacity => 1.0,
        Some([from, to]) if all > from => (all - from) / (to - from),
        _ => 0.0,
    }
}

/// One stream of all the classes, and each class's own, with the probabilities of admission as arrival factors.
pub fn streams(traffic: &Traffic) -> Result<(Queue, Vec<Queue>)> {
    let (station, rate) = (traffic.station(), traffic.sum(Class::rate));
    let last_change =
        |class: &Class| if class.has_own_limits() && class.shut_at().is_finite() { class.shut_at() } else { 0.0 };
    let length = 1.0 + traffic.classes.iter().map(last_change).fold(0.0, f64::max);
    if length * (traffic.classes.len() + 1) as f64 > limits::STATES as f64 {
        let cause = format!(
            "The thresholds of all classes together span more than {:e} states. Lower them, or simulate it.",
            limits::STATES as f64
        );
        return Err(Error::too_large("model.classes", cause));
    }
    // The shared room is the queue's own affair, and a factor of 0 for it would repeat past the list's end.
    let admission = |class: &Class, n: usize| 1.0 - refusal(class, (n as f64).min(station.capacity - 1.0), 0.0);
    let stream = |rate: f64, factor: &dyn Fn(usize) -> f64| {
        let (arrivals, arrival_factors) = (
            Arrivals::Renewal(Distribution::exponential(Size::of_rate(rate))),
            (0..length as usize).map(factor).collect(),
        );
        Queue::new(Parts { arrivals, arrival_factors, ..(**station).clone() })
    };
    let whole =
        stream(rate, &|n| traffic.classes.iter().map(|class| class.rate() * admission(class, n)).sum::<f64>() / rate)?;
    Ok((
        whole,
        traffic.classes.iter().map(|class| stream(class.rate(), &|n| admission(class, n))).collect::<Result<_>>()?,
    ))
}

async fn solve(traffic: &Traffic, request: &Request<'_>, meter: &Meter) -> Result<Solution> {
    let (whole, streams) = streams(traffic)?;
    let (mut solution, solutions) = crate::queue::solve_streams(&whole, &streams, request, meter).await?;
    solution.known_as = "birth-death chain";
    // The whole stream's probabilities have lost the last digits of a small class's refusals.
    let refused = solutions
        .iter()
        .zip(&traffic.classes)
        .map(|(own, class)| class.rate() * own.read(P_LOSS.path).map_or(0.0, |loss| loss.value));
    let loss = refused.sum::<f64>() / traffic.sum(Class::rate);
    solution.figures.retain(|figure| figure.metric != P_LOSS);
    solution.exact(&P_LOSS, loss);
    solutions.into_iter().enumerate().for_each(|(index, own)| metrics::adopt(&mut solution, index, own));
    if traffic.most_present().is_finite() {
        solution.note("method.states", traffic.most_present() as u64 + 1);
    }
    Ok(solution)
}
