//! The buffer slot after slot, from a known start.

use super::metrics::{TRANSIENT_LAW, TRANSIENT_MEAN};
use super::slot::{Slot, too_many_states};
use crate::error::Result;
use crate::job::Meter;
use crate::kinds::slotted::Slotted;
use crate::kinds::{TransientQuestion, lists};
use crate::limits;
use crate::numeric::sums_from_each;
use crate::report::{Accuracy, Figure, Numbers, Sheet};

pub(super) async fn answer(
    slotted: &Slotted,
    question: &TransientQuestion,
    with_lists: bool,
    sheet: &mut Sheet,
    meter: &Meter,
) -> Result<()> {
    let (slot, count) = (Slot::new(slotted, false, meter).await?, question.times.len());
    let horizon = question.times.iter().copied().fold(0.0, f64::max);
    if (question.start + horizon * (slotted.offered() - slotted.drain()).max(0.0)).min(slotted.capacity)
        > limits::SLOTTED_STATES
    {
        return Err(too_many_states());
    }
    let mut law: Vec<f64> =
        (0..=question.start as usize).map(|units| f64::from(units == question.start as usize)).collect();
    let (mut means, mut rows, mut now) = (vec![0.0; count], vec![Vec::new(); count], 0.0);
    for index in question.in_order() {
        while now < question.times[index] {
            let [mut next, _] = slot.receive(slot.send(&law), slot.top, meter).await?;
            next.truncate(next.iter().rposition(|&chance| chance > 1e-40).map_or(1, |last| last + 1));
            let total: f64 = next.iter().sum();
            next.iter_mut().for_each(|chance| *chance = if *chance < 1e-300 { 0.0 } else { *chance / total });
            let has_settled = next.len() == law.len()
                && next.iter().zip(&law).all(|(new, old)| (new - old).abs() <= 1e-15 * new + 1e-30);
            (law, now) = (next, if has_settled { f64::INFINITY } else { now + 1.0 });
            meter.reach(now / horizon);
        }
        means[index] = law.iter().enumerate().map(|(units, chance)| units as f64 * chance).sum();
        if with_lists {
            let listed = sums_from_each(law.iter().copied()).partition_point(|&rest| rest >= lists::LEFT_OUT) as f64;
            let length = lists::length(
                &TRANSIENT_LAW,
                if slotted.capacity.is_finite() { slotted.capacity + 1.0 } else { listed },
                count,
                sheet,
            );
            rows[index] = law.iter().copied().chain(std::iter::repeat(0.0)).take(length).collect();
        }
    }
    sheet.exact_list(&TRANSIENT_MEAN, means);
    if with_lists && count > 0 {
        sheet.add(Figure::new(&TRANSIENT_LAW, Accuracy::Exact, Numbers::Rows(rows)));
    }
    Ok(())
}
