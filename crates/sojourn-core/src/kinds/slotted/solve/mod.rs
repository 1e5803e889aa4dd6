//! The exact solution of a slotted queue. N is the packets in a slot, L a packet's units, c the units that a
//! slot sends, a the chance that it can, and A = E[N]E[L].

mod packets;
mod slot;
mod stationary;
mod transient;
mod working;

pub(super) use slot::Slot;
use slot::{COARSE_CUT, entry};

use super::Slotted;
use super::metrics::{self, *};
use crate::error::{Error, ErrorCode, Result};
use crate::job::{Meter, is_over_budget};
use crate::kinds::{Request, lists};
use crate::numeric::{square, sums_from_each};
use crate::report::{Accuracy, Concern, Extent, Sheet, Working};

/// Closed forms give the means of some buffers. Their distributions are then left out past this much work, unless asked for.
const WORTH_WHILE: f64 = 4e8;

pub(in crate::kinds) async fn solve(slotted: &Slotted, request: &Request<'_>, meter: &Meter) -> Result<Sheet> {
    let (name, known_as) =
        if slotted.servers == 1.0 { ("level-crossing", "level crossing") } else { ("banded-gth", "elimination") };
    let (questions, mut sheet) =
        (request.questions, Sheet { known_as, ..Sheet::new(name, Accuracy::Exact, Working::new(request.working)) });
    let packets = slotted.arrivals.mean();
    sheet.exact(&ARRIVAL_RATE, packets);
    sheet.derive(
        &OFFERED_LOAD,
        "A = E[N]·E[L]",
        &[("E[N]", packets), ("E[L]", slotted.length.mean())],
        slotted.offered(),
    );
    if slotted.capacity.is_infinite() {
        sheet.exact(&THROUGHPUT, packets);
    }
    if slotted.is_overloaded() {
        slotted.flag_overload(&mut sheet);
        for (metric, value, count) in slotted.overloaded_figures(questions) {
            if metric.extent == Extent::Single {
                sheet.exact(metric, value)
            } else {
                sheet.exact_list(metric, vec![value; count])
            }
        }
        sheet.explain(&MEAN_WAIT, "W; No fewer units come than can be sent.", &[]);
    } else {
        steady(slotted, request, &mut sheet, meter).await?;
        if request.working {
            working::transforms(slotted, &mut sheet);
        }
    }
    if let Some(question) = &questions.transient {
        transient::answer(slotted, question, request.lists, &mut sheet, meter).await?;
    }
    Ok(sheet)
}

/// The long-run law of the units present at a slot's end, and how many packets a slot find each number.
pub(super) async fn long_run(
    slot: &mut Slot<'_>,
    reach: f64,
    most_work: f64,
    meter: &Meter,
) -> Result<Option<[Vec<f64>; 2]>> {
    meter.spend(32 * slot.units.len()).await?;
    stationary::shorten(slot, reach)?;
    if stationary::work(slot) > most_work {
        return Ok(None);
    }
    slot.receive(stationary::solve(slot, meter).await?, slot.top, meter).await.map(Some)
}

async fn steady(slotted: &Slotted, request: &Request<'_>, sheet: &mut Sheet, meter: &Meter) -> Result<()> {
    let questions = request.questions;
    if slotted.capacity.is_infinite() {
        sheet.exact(&P_LOSS, 0.0);
        sheet.exact(&P_UNIT_LOSS, 0.0);
    }
    let has_closed_form =
        slotted.capacity.is_infinite() && slotted.servers == 1.0 && slotted.offered() < slotted.drain();
    if has_closed_form {
        closed_form(slotted, sheet);
    }
    let is_asked = questions.about_delay().is_some() || !questions.more_than.is_empty();
    let is_optional =
        has_closed_form && !is_asked && request.wanted.iter().all(|metric| sheet.figure(metric).is_some());
    if is_optional && request.is_focused {
        return Ok(());
    }
    let reach = questions
        .times
        .iter()
        .map(|t| (t + 1.0) * slotted.servers)
        .chain(questions.more_than.iter().copied())
        .fold(0.0, f64::max);
    let solved = async {
        let mut slot = Slot::new(slotted, true, meter).await?;
        let laws = long_run(
            &mut slot,
            reach,
            if is_optional { WORTH_WHILE.min(request.most_work) } else { request.most_work },
            meter,
        )
        .await?;
        Ok::<_, Error>(laws.map(|laws| (slot, laws)))
    };
    let solved = match solved.await {
        Err(error) if is_optional && error.code() == ErrorCode::TooLarge && !is_over_budget(&error) => None,
        outcome => outcome?,
    };
    let Some((slot, [present, finding])) = solved else {
        request.allow(if is_optional { 0.0 } else { f64::MAX })?;
        sheet.warn(
            Concern::Other,
            "The buffer spreads over too many units for its distributions to be worked out. The means are exact.",
        );
        return Ok(());
    };
    numbers(slotted, &present, request, sheet);
    packets::answer(&slot, &finding, request, sheet, meter).await?;
    let is_cut = slot.cut == COARSE_CUT
        && [&slotted.arrivals, &slotted.length]
            .iter()
            .any(|law| law.masses(COARSE_CUT).len() as f64 <= law.reach(1e-60));
    let rare = [&P_LOSS, &P_UNIT_LOSS, &P_FULL].into_iter().filter(|_| slotted.capacity.is_finite()).chain([
        &WAIT_EXCEEDS,
        &SOJOURN_EXCEEDS,
        &NUMBER_EXCEEDS,
    ]);
    let is_faint = |metric: &&_| {
        is_cut
            && sheet.figure(metric).is_some_and(|figure| figure.value.iter().any(|share| share > 0.0 && share < 1e-36))
    };
    if sheet.weaken(&rare.filter(is_faint).collect::<Vec<_>>(), Accuracy::Approximate) {
        sheet.warn(
            Concern::Other,
            "Counts rarer than 1e-45 were left out, so a probability below 1e-36 may be too small.",
        );
    }
    Ok(())
}

/// An endless buffer that sends one unit a slot, from the mean square of X′ = X − D + U.
fn closed_form(slotted: &Slotted, sheet: &mut Sheet) {
    let (arrivals, length, a, load) = (&slotted.arrivals, &slotted.length, slotted.availability, slotted.offered());
    let pairs = arrivals.mean() * length.pairs() + arrivals.pairs() * square(length.mean());
    let moments = [
        ("E[N]", arrivals.mean()),
        ("E[L]", length.mean()),
        ("E[N(N − 1)]", arrivals.pairs()),
        ("E[L(L − 1)]", length.pairs()),
    ];
    sheet.working.step("Pairs of units in a slot", "F = E[N]E[L(L − 1)] + E[N(N − 1)]E[L]²", &moments, pairs);
    let given = [("F", pairs), ("A", load), ("a", a)];
    sheet.derive(&P_EMPTY, "π₀ = 1 − A/a", &given[1..], (a - load) / a);
    let waiting = (pairs + 2.0 * square(load) * (1.0 - a) / a) / (2.0 * (a - load));
    sheet.derive(&MEAN_IN_QUEUE, "Q = (F + 2A²(1 − a)/a)/(2(a − A))", &given, waiting);
    let present =
        sheet.derive(&MEAN_IN_SYSTEM, "E[X] = Q + A/a", &[("Q", waiting), given[1], given[2]], waiting + load / a);
    let ahead = waiting + load * (1.0 - a) / a + arrivals.pairs() * length.mean() / (2.0 * arrivals.mean());
    let u = (
        "u",
        sheet.working.step(
            "Units that a packet finds",
            "u = Q + A(1 − a)/a + E[N(N − 1)]E[L]/(2E[N])",
            &[&[("Q", waiting)], &given[1..], &moments[..3]].concat(),
            ahead,
        ),
    );
    sheet.derive(&MEAN_WAIT, "W = (u + 1)/a − 1", &[u, given[2]], (ahead + (1.0 - a)) / a);
    sheet.derive(&MEAN_SOJOURN, "T = (u + E[L])/a", &[u, moments[1], given[2]], (ahead + length.mean()) / a);
    carried(slotted, load, present, sheet);
}

fn carried(slotted: &Slotted, carried: f64, present: f64, sheet: &mut Sheet) {
    sheet.derive(&CARRIED_LOAD, "Y = a·E[min(X, c)]", &[("c", slotted.servers), ("a", slotted.availability)], carried);
    sheet.derive(&UTILIZATION, "Y/c", &[("Y", carried), ("c", slotted.servers)], carried / slotted.servers);
    sheet.derive(&MEAN_UNIT_SOJOURN, "E[X]/Y; Little's law.", &[("E[X]", present), ("Y", carried)], present / carried);
    sheet.derive(
        &MEAN_UNIT_SOJOURN_OFFERED,
        "E[X]/A",
        &[("E[X]", present), ("A", slotted.offered())],
        present / slotted.offered(),
    );
}

fn numbers(slotted: &Slotted, law: &[f64], request: &Request, sheet: &mut Sheet) {
    let (from_each, capacity) = (sums_from_each(law.iter().copied()), slotted.capacity);
    if sheet.figure(&P_EMPTY).is_none() {
        let mean = |of: &dyn Fn(f64) -> f64| {
            law.iter().enumerate().map(|(units, share)| share * of(units as f64)).sum::<f64>()
        };
        sheet.derive(
            &P_EMPTY,
            "π₀; Across the cut above each state, as much flows up as down. That gives each share from those below it.",
            &[],
            law[0],
        );
        sheet.exact(&MEAN_IN_QUEUE, mean(&|units| (units - slotted.servers).max(0.0)));
        let present = sheet.derive(&MEAN_IN_SYSTEM, "E[X] = Σₙnπₙ", &[], mean(&|units| units));
        sheet.working.spell("Σₙnπₙ", &mut law.iter().zip(0..).map(|(&share, units)| [f64::from(units), share]));
        carried(slotted, slotted.availability * mean(&|units| units.min(slotted.servers)), present, sheet);
    }
    if capacity.is_finite() {
        sheet.exact(&P_FULL, entry(law, capacity as usize));
    }
    sheet.exact_list(
        &NUMBER_EXCEEDS,
        request.questions.more_than.iter().map(|&n| entry(&from_each, (n + 1.0) as usize)).collect(),
    );
    if request.lists {
        let wanted = if capacity.is_finite() {
            capacity + 1.0
        } else {
            from_each.partition_point(|&rest| rest >= lists::LEFT_OUT) as f64
        };
        let length = lists::cut(&IN_SYSTEM, wanted, lists::longest(&IN_SYSTEM, 3, Accuracy::Exact), sheet);
        sheet.exact_list(&IN_SYSTEM, (0..length).map(|units| entry(law, units)).collect());
    }
}
