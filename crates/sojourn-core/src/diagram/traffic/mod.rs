//! The diagrams of several flows: one row with its thresholds, a lattice, or else a schematic.

mod lattice;
mod projections;

use projections::{ByClass, ByGate};
use sojourn_math::error::{Error, Result};
use sojourn_math::job::{Meter, is_over_budget};
use sojourn_model::kinds::queue::{Discipline, Parts, Queue};
use sojourn_model::kinds::traffic::{Class, Design, Policy, Traffic};
use sojourn_model::report::diagram::{Region, View};
use sojourn_solve::traffic::{birth_death, classes, gates};

use crate::diagram::DiagramOptions;
use crate::diagram::queue::schematic;
use crate::diagram::queue::schematic::Extras;

/// Infinite room is cut here for a drawing, which is shaded if less than `LEFT_OUT` reaches the cut.
const CUT: f64 = 100.0;
const LEFT_OUT: f64 = 1e-9;
/// The room of a drawing that is not shaded.
const CORNER: f64 = 12.0;

pub async fn diagram(traffic: &Traffic, sight: DiagramOptions, meter: &Meter) -> Result<Vec<View>> {
    match chain(traffic, sight, meter).await {
        Err(error) if is_over_budget(&error) => Err(error),
        outcome => Ok(outcome.unwrap_or_else(|_| vec![schematic(traffic)])),
    }
}

async fn chain(traffic: &Traffic, sight: DiagramOptions, meter: &Meter) -> Result<Vec<View>> {
    let none = || Error::needs_simulation("model", "There is no chain to draw.");
    if birth_death::METHOD.covers(traffic) {
        let mut views =
            crate::diagram::queue::diagram(&birth_death::streams(traffic)?.0, sight.window, sight.most_work, meter)
                .await?;
        views.iter_mut().for_each(|view| mark_thresholds(traffic, view));
        return Ok(views);
    }
    // One solution serves the whole drawing, so it may cost more than a point of a curve does.
    let allow = |work: f64| if work <= 20.0 * sight.most_work { Ok(()) } else { Err(none()) };
    let is_endless = traffic.most_present().is_infinite();
    let whole = if is_endless { cut(traffic, usize::MAX, traffic.station().servers + CUT)? } else { traffic.clone() };
    let is_gate = gates::METHOD.covers(&whole);
    if !is_gate && !classes::METHOD.covers(&whole) {
        return Err(none());
    }
    let shaded = match (is_gate, is_endless && (traffic.is_overloaded() || traffic.classes.len() > 2)) {
        (_, true) => Err(none()),
        (true, _) => ByGate::solved(&whole, &allow, meter).await,
        (false, _) => ByClass::solved(&whole, &allow, meter).await,
    };
    match shaded {
        Err(error) if is_over_budget(&error) => return Err(error),
        Ok(mut solved) if !is_endless || solved.share_with(whole.station().capacity) < LEFT_OUT => {
            return Ok(lattice::views(&mut solved, sight, true));
        }
        _ => {}
    }
    // Where a place stands for several states, its arrows depend on their shares.
    let is_lumped = match traffic.policy {
        Policy::Wrr | Policy::Egalitarian | Policy::Pooled(Discipline::Lifo) => true,
        _ => traffic.station().servers > 1.0 && !traffic.policy.interrupts(),
    };
    if is_lumped
        || (matches!(traffic.policy, Policy::Pooled(Discipline::Fifo)) && !is_gate)
        || (traffic.tokens.is_some() && traffic.window.is_some())
    {
        return Err(none());
    }
    let corner = cut(traffic, 2, traffic.station().servers + CORNER)?;
    let mut solved = if is_gate {
        ByGate::solved(&corner, &allow, meter).await?
    } else {
        ByClass::solved(&corner, &allow, meter).await?
    };
    solved.is_slice = traffic.classes.len() > 2;
    Ok(lattice::views(&mut solved, DiagramOptions { zoom: Some([0; 2]), ..sight }, false))
}

/// The first `count` classes, in no more room than this.
fn cut(traffic: &Traffic, count: usize, capacity: f64) -> Result<Traffic> {
    let shrunk = |class: &Class| {
        let alone = Queue::new(Parts { capacity: capacity.min(class.alone.capacity), ..(*class.alone).clone() })?;
        Ok(Class { alone, ..class.clone() })
    };
    Traffic::new(Design {
        classes: traffic.classes.iter().take(count).map(shrunk).collect::<Result<_>>()?,
        ..(**traffic).clone()
    })
}

/// Names the stretches of the row over which more and more classes are refused.
fn mark_thresholds(traffic: &Traffic, view: &mut View) {
    let places = view.nodes.iter().filter_map(|node| Some((node.id.parse().ok()?, node.at[0])));
    let places: Vec<(u64, usize)> = places.chain(view.folds.iter().map(|fold| (fold.first, fold.at[0]))).collect();
    let refused = |column: usize| {
        let present = places.iter().find(|place| place.1 == column).map_or(0.0, |place| place.0 as f64);
        let probabilities =
            || traffic.classes.iter().map(|class| sojourn_solve::traffic::birth_death::refusal(class, present, 0.0));
        match (
            probabilities().filter(|&probability| probability == 1.0).count(),
            probabilities().any(|probability| probability > 0.0),
        ) {
            (0, false) => None,
            (0, true) => Some("early drop".to_owned()),
            (all, _) if all == traffic.classes.len() => Some("{refused}".into()),
            (shut, _) => Some(format!("{shut} of {} out", traffic.classes.len())),
        }
    };
    if !traffic.classes.iter().any(Class::has_own_limits) {
        return;
    }
    view.regions.clear();
    for (column, label) in (0..places.len()).filter_map(|column| Some((column, refused(column)?))) {
        match view.regions.last_mut().filter(|region| region.label == label) {
            Some(region) => region.columns[1] = column,
            None => view.regions.push(Region::new(
                if label == "{refused}" { "refused" } else { "threshold" },
                &label,
                [column; 2],
            )),
        }
    }
}

pub fn schematic(traffic: &Design) -> View {
    let (station, count) = (traffic.station(), traffic.classes.len());
    let plain = Extras::of(station);
    let gate = match (traffic.shaper(), &traffic.window) {
        (Some(_), Some(_)) => Some("window, shaper"),
        (Some(_), None) => Some("shaper"),
        (None, window) => window.as_ref().map(|_| "window"),
    };
    let refusal = match () {
        () if traffic.policer().is_some() => Some("if no token"),
        () if traffic.red.is_some() => Some("early drop"),
        () => traffic.classes.iter().any(|class| traffic.can_refuse(class)).then_some("if full"),
    };
    let most = traffic.most_present();
    let room = traffic.can_wait().then_some(if most.is_finite() { (most - station.servers).max(0.0) } else { most });
    let source = if count > 1 { format!("{count} classes") } else { plain.source };
    schematic::view(station, Extras { source, rate: traffic.sum(Class::rate), room, refusal, gate })
}
