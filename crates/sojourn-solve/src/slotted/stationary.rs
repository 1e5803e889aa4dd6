//! The long-run distribution of the units that a slot leaves after sending, before its packets arrive.

use sojourn_math::error::{Error, Result};
use sojourn_math::job::Meter;
use sojourn_math::numeric::band::Band;
use sojourn_math::numeric::matrix::{PRODUCTS_PER_STEP, add_scaled};
use sojourn_math::numeric::roots::greatest_where;
use sojourn_math::numeric::sums_from_each;

use super::slot::{Slot, entry};

/// Cuts a buffer that is infinite, or so long that its end is never met. Shares up to `reach` units stay right.
pub(super) fn shorten(slot: &mut Slot, reach: f64) -> Result<()> {
    let slotted = slot.slotted;
    if slotted.capacity.is_finite() && (slotted.capacity < 1e5 || slotted.servers < slotted.servers_needed()) {
        return slot.cut_at(slotted.capacity);
    }
    // The tail falls as e^(−un), where e^(un) of the units present has no drift.
    let drift = |u: f64, (units, probability): (usize, &f64)| {
        let idle =
            if slotted.availability < 1.0 { (1.0 - slotted.availability) * libm::expm1(units as f64 * u) } else { 0.0 };
        probability * (slotted.availability * libm::expm1((units as f64 - slotted.servers) * u) + idle)
    };
    let steps: Vec<_> = slot.units.iter().enumerate().filter(|step| *step.1 > 0.0).collect();
    let decay = greatest_where(
        &|u| u < 700.0 && steps.iter().map(|&step| drift(u, step)).sum::<f64>() <= 0.0,
        1.0 / slot.units.len() as f64,
    );
    let beyond = if slotted.capacity.is_finite() { 750.0 / decay } else { 42.0 / decay + reach.min(700.0 / decay) };
    slot.cut_at((slot.units.len() + slot.lengths.len()) as f64 + beyond)
}

/// About how many steps [`solve`] takes.
pub(super) fn work(slot: &Slot) -> f64 {
    let (states, reach) = (slot.top as f64, slot.units.len() as f64);
    let near_the_top = if slot.piles || slot.slotted.length.only().is_some() {
        0.0
    } else {
        states.min(reach) * slot.receiving_cost()
    };
    states * (4.0 + reach * slot.slotted.servers.min(states) / PRODUCTS_PER_STEP as f64) + near_the_top
}

pub(super) async fn solve(slot: &Slot<'_>, meter: &Meter) -> Result<Vec<f64>> {
    meter.afford(work(slot))?;
    if slot.slotted.servers == 1.0 { by_level_crossing(slot, meter).await } else { by_elimination(slot, meter).await }
}

/// With one unit a slot the chain steps down by one at most, so the flow up across each cut fixes the next state.
async fn by_level_crossing(slot: &Slot<'_>, meter: &Meter) -> Result<Vec<f64>> {
    let availability = slot.slotted.availability;
    // The probability of a step down, and of ending more than 0, 1, … above the start.
    let crossings = |units: &[f64]| {
        let above = sums_from_each(units[1..].iter().copied());
        let rising =
            (0..above.len()).map(|rise| availability * entry(&above, rise + 1) + (1.0 - availability) * above[rise]);
        (availability * units[0], rising.collect::<Vec<f64>>())
    };
    // Each entry holds the flow up into or past its state, until that state's turn.
    let (usual, mut distribution, mut live) = (crossings(&slot.units), vec![0.0; slot.top + 1], 0);
    for left in 0..=slot.top {
        let own = slot.near_the_top(left, meter).await?.map(|units| crossings(&units));
        let (down, rising) = own.as_ref().unwrap_or(&usual);
        if left % 64 == 0 {
            meter.spend(64 * (2 + rising.len() / PRODUCTS_PER_STEP)).await?;
            meter.reach(left as f64 / slot.top as f64);
        }
        let flow = distribution[left];
        if flow > 1e100 * down && left > 0 {
            let pending = (left + slot.units.len() + slot.lengths.len()).min(distribution.len());
            distribution[live..pending].iter_mut().for_each(|share| *share *= down / flow);
            live += distribution[live..left].iter().take_while(|&&share| share == 0.0).count();
        }
        let share = match flow {
            _ if left == 0 || flow > 1e100 * down => 1.0,
            ..1e-305 => 0.0,
            _ => flow / down,
        };
        distribution[left] = share;
        add_scaled(&mut distribution[left + 1..], share, rising);
    }
    let total: f64 = distribution.iter().sum();
    Ok(distribution.iter().map(|share| share / total).collect())
}

async fn by_elimination(slot: &Slot<'_>, meter: &Meter) -> Result<Vec<f64>> {
    let (servers, availability, top) = (slot.slotted.servers as usize, slot.slotted.availability, slot.top);
    let most = slot.units.len() - 1 + if slot.piles { 0 } else { slot.longer.len() };
    let (lower, upper) = (servers.min(top), most.saturating_sub(if availability < 1.0 { 0 } else { servers }).min(top));
    if !Band::fits(top as f64 + 1.0, lower as f64, upper as f64) {
        let cause = format!(
            "This buffer's chain has {} states in a band {} wide, which is past the limits. Count in larger units, or simulate it.",
            top + 1,
            lower + upper + 1
        );
        return Err(Error::too_large("model", cause));
    }
    let mut band = Band::new(top + 1, lower, upper);
    for left in 0..=top {
        let own = slot.near_the_top(left, meter).await?;
        meter.spend(slot.units.len() / 2).await?;
        for (units, &probability) in own.as_ref().unwrap_or(&slot.units).iter().enumerate().take(most + 1) {
            band.add(left, (left + units).saturating_sub(servers), availability * probability);
            if availability < 1.0 {
                band.add(left, left + units, (1.0 - availability) * probability);
            }
        }
    }
    Ok(band.eliminate(meter).await?.stationary())
}
