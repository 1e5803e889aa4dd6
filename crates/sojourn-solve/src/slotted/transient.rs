//! The buffer slot after slot, from a known start.

use sojourn_math::error::Result;
use sojourn_math::job::Meter;
use sojourn_math::numeric::sums_from_each;
use sojourn_model::kinds::slotted::Slotted;
use sojourn_model::kinds::{TransientQuestion, lists};
use sojourn_model::limits;
use sojourn_model::report::{Accuracy, MetricValue, Numbers, Solution};

use super::metrics::{TRANSIENT_DISTRIBUTION, TRANSIENT_MEAN};
use super::slot::{Slot, too_many_states};

pub(super) async fn answer(
    slotted: &Slotted,
    question: &TransientQuestion,
    with_lists: bool,
    solution: &mut Solution,
    meter: &Meter,
) -> Result<()> {
    let (slot, count) = (Slot::new(slotted, false, meter).await?, question.times.len());
    let horizon = question.times.iter().copied().fold(0.0, f64::max);
    if (question.start + horizon * (slotted.offered() - slotted.drain()).max(0.0)).min(slotted.capacity)
        > limits::SLOTTED_STATES
    {
        return Err(too_many_states());
    }
    let mut distribution: Vec<f64> =
        (0..=question.start as usize).map(|units| f64::from(units == question.start as usize)).collect();
    let (mut means, mut rows, mut now) = (vec![0.0; count], vec![Vec::new(); count], 0.0);
    for index in question.in_order() {
        while now < question.times[index] {
            let [mut next, _] = slot.receive(slot.send(&distribution), slot.top, meter).await?;
            next.truncate(next.iter().rposition(|&probability| probability > 1e-40).map_or(1, |last| last + 1));
            let total: f64 = next.iter().sum();
            next.iter_mut()
                .for_each(|probability| *probability = if *probability < 1e-300 { 0.0 } else { *probability / total });
            let has_settled = next.len() == distribution.len()
                && next.iter().zip(&distribution).all(|(new, old)| (new - old).abs() <= 1e-15 * new + 1e-30);
            (distribution, now) = (next, if has_settled { f64::INFINITY } else { now + 1.0 });
            meter.reach(now / horizon);
        }
        means[index] = distribution.iter().enumerate().map(|(units, probability)| units as f64 * probability).sum();
        if with_lists {
            let listed =
                sums_from_each(distribution.iter().copied()).partition_point(|&rest| rest >= lists::LEFT_OUT) as f64;
            let length = lists::length(
                &TRANSIENT_DISTRIBUTION,
                if slotted.capacity.is_finite() { slotted.capacity + 1.0 } else { listed },
                count,
                solution,
            );
            rows[index] = distribution.iter().copied().chain(std::iter::repeat(0.0)).take(length).collect();
        }
    }
    solution.exact_list(&TRANSIENT_MEAN, means);
    if with_lists && count > 0 {
        solution.add(MetricValue::new(&TRANSIENT_DISTRIBUTION, Accuracy::Exact, Numbers::Rows(rows)));
    }
    Ok(())
}
