//! The chain of the units present at the ends of slots.

use std::collections::BTreeMap;

use sojourn_math::error::Result;
use sojourn_math::job::{Meter, is_over_budget};
use sojourn_model::kinds::slotted::Slotted;
use sojourn_model::report::diagram::{Step, View, fold};
use sojourn_model::report::text::significant;
use sojourn_solve::slotted::{Slot, long_run};

/// More transitions from one state could not be told apart.
const MOST_ARCS: usize = 4;
/// A balance equation is given if it takes no more states than this to find.
const MOST_SOURCES: u64 = 48;

pub async fn diagram(slotted: &Slotted, window: usize, most_work: f64, meter: &Meter) -> Result<View> {
    // A chain that is too wide to solve can still be drawn.
    let solved =
        async { long_run(&mut Slot::new(slotted, true, meter).await?, 0.0, (10.0 * most_work).min(4e8), meter).await };
    let distribution = match slotted.is_overloaded() {
        true => None,
        false => match solved.await {
            Err(error) if is_over_budget(&error) => return Err(error),
            outcome => outcome.ok().flatten().map(|[present, _]| present),
        },
    };
    let slot = Slot::new(slotted, false, meter).await?;
    let last = (slot.top as f64 == slotted.capacity).then_some(slot.top as u64);
    let length = slotted.length.only().map(|length| length as u64);
    // Where a packet lands from an empty buffer, and the last state from which one fits.
    let landmarks = [
        Some((0, 1)),
        length.map(|length| (length, 1)),
        last.map(|last| (last, 1)),
        last.zip(length).map(|(last, length)| ((last + 1).saturating_sub(length), 1)),
    ];
    let shown = fold::choose(last, &landmarks.into_iter().flatten().collect::<Vec<_>>(), window);

    let (servers, reach) =
        (slotted.servers as u64, slot.units.iter().rposition(|&probability| probability > 1e-9).unwrap_or(0) as u64);
    let has_balance = servers + reach <= MOST_SOURCES;
    let mut steps = BTreeMap::new();
    for &state in &shown {
        let sources = if has_balance { state.saturating_sub(reach)..=state + servers } else { state..=state + 1 };
        for from in sources.filter(|&from| from <= slot.top as u64) {
            if let std::collections::btree_map::Entry::Vacant(vacant) = steps.entry(from) {
                vacant.insert(steps_from(&slot, from as usize, meter).await?);
            }
        }
    }
    let is_cut = steps.values().flatten().any(|step: &Step| !step.is_drawn);
    let title = if is_cut {
        "States: units present after a slot, with the likeliest steps"
    } else {
        "States: units present after a slot"
    };
    let between = |first: u64, last: Option<u64>| {
        let count = last.map_or(usize::MAX, |last| (last - first + 1).min(1 << 30) as usize);
        Some(distribution.as_ref()?.iter().skip(first as usize).take(count).fold(0.0, |sum, share| sum + share))
    };
    let mut view = View::ladder(title, &shown, last, &between);
    view.add_steps(&steps, has_balance);
    if let Some(full) = view.nodes.last_mut().filter(|_| shown.last() == last.as_ref()) {
        full.role = Some("full");
    }
    Ok(view)
}

async fn steps_from(slot: &Slot<'_>, from: usize, meter: &Meter) -> Result<Vec<Step>> {
    let slotted = slot.slotted;
    let mut probabilities = BTreeMap::new();
    for (left, weight) in
        [(from.saturating_sub(slotted.servers as usize), slotted.availability), (from, 1.0 - slotted.availability)]
    {
        let own = slot.near_the_top(left, meter).await?;
        meter.spend(slot.units.len()).await?;
        for (units, probability) in own
            .as_ref()
            .unwrap_or(&slot.units)
            .iter()
            .enumerate()
            .filter(|step| step.1 * weight > 1e-9 * slotted.arrivals.p_any())
        {
            *probabilities.entry((left + units) as u64).or_insert(0.0) += probability * weight;
        }
    }
    let mut ranked: Vec<f64> = probabilities.values().copied().collect();
    sojourn_math::numeric::sort_by(&mut ranked, &|a, b| b.total_cmp(a));
    let least = ranked.get(MOST_ARCS - 1).copied().unwrap_or(0.0);
    let is_one_or_none =
        slotted.arrivals.reach(0.5) == 1.0 && slotted.length.only().is_some() && slotted.availability == 1.0;
    let step = |(index, (&to, &probability)): (usize, (&u64, &f64))| {
        let symbol = match (is_one_or_none, ranked.len(), index) {
            (_, 1, _) => "1".into(),
            (true, _, 0) => "1 − p".into(),
            (true, ..) => "p".into(),
            _ => significant(probability, 2),
        };
        Step { to, probability, symbol, is_drawn: probability >= least }
    };
    Ok(probabilities.iter().enumerate().map(step).collect())
}
