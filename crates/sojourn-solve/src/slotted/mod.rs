//! The exact solution of a slotted queue. N is the packets in a slot, L a packet's units, c the units that a
//! slot sends, a the probability that it can, and A = E[N]E[L].

mod packets;
mod slot;
mod stationary;
mod transient;
mod working;

pub use slot::Slot;
use slot::{COARSE_CUT, entry};
use sojourn_math::error::{Error, ErrorCode, Result};
use sojourn_math::job::{Meter, is_over_budget};
use sojourn_math::numeric::{square, sums_from_each};
use sojourn_model::kinds::slotted::metrics::*;
use sojourn_model::kinds::slotted::{Slotted, metrics};
use sojourn_model::kinds::{Request, lists};
use sojourn_model::report::{Accuracy, Concern, Extent, Solution, Working};

/// Closed forms give the means of some buffers. Their distributions are then left out past this much work, unless asked for.
const WORTH_WHILE: f64 = 4e8;

pub async fn solve(slotted: &Slotted, request: &Request<'_>, meter: &Meter) -> Result<Solution> {
    let (name, known_as) =
        if slotted.servers == 1.0 { ("level-crossing", "level crossing") } else { ("banded-gth", "elimination") };
    let (questions, mut solution) = (
        request.questions,
        Solution { known_as, ..Solution::new(name, Accuracy::Exact, Working::new(request.working)) },
    );
    let packets = slotted.arrivals.mean();
    solution.exact(&ARRIVAL_RATE, packets);
    solution.derive(
        &OFFERED_LOAD,
        "A = E[N]·E[L]",
        &[("E[N]", packets), ("E[L]", slotted.length.mean())],
        slotted.offered(),
    );
    if slotted.capacity.is_infinite() {
        solution.exact(&THROUGHPUT, packets);
    }
    if slotted.is_overloaded() {
        slotted.flag_overload(&mut solution);
        for (metric, value, count) in slotted.overloaded_figures(questions) {
            if metric.extent == Extent::Single {
                solution.exact(metric, value)
            } else {
                solution.exact_list(metric, vec![value; count])
            }
        }
        solution.explain(&MEAN_WAIT, "W; No fewer units come than can be sent.", &[]);
    } else {
        steady(slotted, request, &mut solution, meter).await?;
        if request.working {
            working::transforms(slotted, &mut solution);
        }
    }
    if let Some(question) = &questions.transient {
        transient::answer(slotted, question, request.lists, &mut solution, meter).await?;
    }
    Ok(solution)
}

/// The long-run distribution of the units present at a slot's end, and how many packets a slot find each number.
pub async fn long_run(slot: &mut Slot<'_>, reach: f64, most_work: f64, meter: &Meter) -> Result<Option<[Vec<f64>; 2]>> {
    meter.spend(32 * slot.units.len()).await?;
    stationary::shorten(slot, reach)?;
    if stationary::work(slot) > most_work {
        return Ok(None);
    }
    slot.receive(stationary::solve(slot, meter).await?, slot.top, meter).await.map(Some)
}

async fn steady(slotted: &Slotted, request: &Request<'_>, solution: &mut Solution, meter: &Meter) -> Result<()> {
    let questions = request.questions;
    if slotted.capacity.is_infinite() {
        solution.exact(&P_LOSS, 0.0);
        solution.exact(&P_UNIT_LOSS, 0.0);
    }
    let has_closed_form =
        slotted.capacity.is_infinite() && slotted.servers == 1.0 && slotted.offered() < slotted.drain();
    if has_closed_form {
        closed_form(slotted, solution);
    }
    let is_asked = questions.about_delay().is_some() || !questions.more_than.is_empty();
    let is_optional =
        has_closed_form && !is_asked && request.wanted.iter().all(|metric| solution.figure(metric).is_some());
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
        let distributions = long_run(
            &mut slot,
            reach,
            if is_optional { WORTH_WHILE.min(request.most_work) } else { request.most_work },
            meter,
        )
        .await?;
        Ok::<_, Error>(distributions.map(|distributions| (slot, distributions)))
    };
    let solved = match solved.await {
        Err(error) if is_optional && error.code() == ErrorCode::TooLarge && !is_over_budget(&error) => None,
        outcome => outcome?,
    };
    let Some((slot, [present, finding])) = solved else {
        request.allow(if is_optional { 0.0 } else { f64::MAX })?;
        solution.warn(
            Concern::Other,
            "The buffer spreads over too many units for its distributions to be worked out. The means are exact.",
        );
        return Ok(());
    };
    numbers(slotted, &present, request, solution);
    packets::answer(&slot, &finding, request, solution, meter).await?;
    let is_cut = slot.cut == COARSE_CUT
        && [&slotted.arrivals, &slotted.length]
            .iter()
            .any(|distribution| distribution.masses(COARSE_CUT).len() as f64 <= distribution.reach(1e-60));
    let rare = [&P_LOSS, &P_UNIT_LOSS, &P_FULL].into_iter().filter(|_| slotted.capacity.is_finite()).chain([
        &WAIT_EXCEEDS,
        &SOJOURN_EXCEEDS,
        &NUMBER_EXCEEDS,
    ]);
    let is_faint = |metric: &&'static sojourn_model::report::Metric| {
        is_cut
            && solution
                .figure(*metric)
                .is_some_and(|figure| figure.value.iter().any(|share| share > 0.0 && share < 1e-36))
    };
    if solution.weaken(&rare.filter(is_faint).collect::<Vec<_>>(), Accuracy::Approximate) {
        solution.warn(
            Concern::Other,
            "Counts rarer than 1e-45 were left out, so a probability below 1e-36 may be too small.",
        );
    }
    Ok(())
}

/// An infinite buffer that sends one unit a slot, from the mean square of X′ = X − D + U.
fn closed_form(slotted: &Slotted, solution: &mut Solution) {
    let (arrivals, length, a, load) = (&slotted.arrivals, &slotted.length, slotted.availability, slotted.offered());
    let pairs = arrivals.mean() * length.pairs() + arrivals.pairs() * square(length.mean());
    let moments = [
        ("E[N]", arrivals.mean()),
        ("E[L]", length.mean()),
        ("E[N(N − 1)]", arrivals.pairs()),
        ("E[L(L − 1)]", length.pairs()),
    ];
    solution.working.step("Pairs of units in a slot", "F = E[N]E[L(L − 1)] + E[N(N − 1)]E[L]²", &moments, pairs);
    let given = [("F", pairs), ("A", load), ("a", a)];
    solution.derive(&P_EMPTY, "π₀ = 1 − A/a", &given[1..], (a - load) / a);
    let waiting = (pairs + 2.0 * square(load) * (1.0 - a) / a) / (2.0 * (a - load));
    solution.derive(&MEAN_IN_QUEUE, "Q = (F + 2A²(1 − a)/a)/(2(a − A))", &given, waiting);
    let present =
        solution.derive(&MEAN_IN_SYSTEM, "E[X] = Q + A/a", &[("Q", waiting), given[1], given[2]], waiting + load / a);
    let ahead = waiting + load * (1.0 - a) / a + arrivals.pairs() * length.mean() / (2.0 * arrivals.mean());
    let u = (
        "u",
        solution.working.step(
            "Units that a packet finds",
            "u = Q + A(1 − a)/a + E[N(N − 1)]E[L]/(2E[N])",
            &[&[("Q", waiting)], &given[1..], &moments[..3]].concat(),
            ahead,
        ),
    );
    solution.derive(&MEAN_WAIT, "W = (u + 1)/a − 1", &[u, given[2]], (ahead + (1.0 - a)) / a);
    solution.derive(&MEAN_SOJOURN, "T = (u + E[L])/a", &[u, moments[1], given[2]], (ahead + length.mean()) / a);
    carried(slotted, load, present, solution);
}

fn carried(slotted: &Slotted, carried: f64, present: f64, solution: &mut Solution) {
    solution.derive(
        &CARRIED_LOAD,
        "Y = a·E[min(X, c)]",
        &[("c", slotted.servers), ("a", slotted.availability)],
        carried,
    );
    solution.derive(&UTILIZATION, "Y/c", &[("Y", carried), ("c", slotted.servers)], carried / slotted.servers);
    solution.derive(
        &MEAN_UNIT_SOJOURN,
        "E[X]/Y; Little's law.",
        &[("E[X]", present), ("Y", carried)],
        present / carried,
    );
    solution.derive(
        &MEAN_UNIT_SOJOURN_OFFERED,
        "E[X]/A",
        &[("E[X]", present), ("A", slotted.offered())],
        present / slotted.offered(),
    );
}

fn numbers(slotted: &Slotted, distribution: &[f64], request: &Request, solution: &mut Solution) {
    let (from_each, capacity) = (sums_from_each(distribution.iter().copied()), slotted.capacity);
    if solution.figure(&P_EMPTY).is_none() {
        let mean = |of: &dyn Fn(f64) -> f64| {
            distribution.iter().enumerate().map(|(units, share)| share * of(units as f64)).sum::<f64>()
        };
        solution.derive(
            &P_EMPTY,
            "π₀; Across the cut above each state, as much flows up as down. That gives each share from those below it.",
            &[],
            distribution[0],
        );
        solution.exact(&MEAN_IN_QUEUE, mean(&|units| (units - slotted.servers).max(0.0)));
        let present = solution.derive(&MEAN_IN_SYSTEM, "E[X] = Σₙnπₙ", &[], mean(&|units| units));
        solution
            .working
            .spell("Σₙnπₙ", &mut distribution.iter().zip(0..).map(|(&share, units)| [f64::from(units), share]));
        carried(slotted, slotted.availability * mean(&|units| units.min(slotted.servers)), present, solution);
    }
    if capacity.is_finite() {
        solution.exact(&P_FULL, entry(distribution, capacity as usize));
    }
    solution.exact_list(
        &NUMBER_EXCEEDS,
        request.questions.more_than.iter().map(|&n| entry(&from_each, (n + 1.0) as usize)).collect(),
    );
    if request.lists {
        let wanted = if capacity.is_finite() {
            capacity + 1.0
        } else {
            from_each.partition_point(|&rest| rest >= lists::LEFT_OUT) as f64
        };
        let length = lists::cut(&IN_SYSTEM, wanted, lists::longest(&IN_SYSTEM, 3, Accuracy::Exact), solution);
        solution.exact_list(&IN_SYSTEM, (0..length).map(|units| entry(distribution, units)).collect());
    }
}
