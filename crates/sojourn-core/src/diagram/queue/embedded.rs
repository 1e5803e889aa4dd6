//! The chain that a queue is at chosen instants, where it is none in between.

use sojourn_math::error::Result;
use sojourn_math::job::Meter;
use sojourn_math::numeric::convolved;
use sojourn_math::numeric::matrix::add_scaled;
use sojourn_model::kinds::queue::Queue;
use sojourn_model::report::diagram::{Step, View, subscript};
use sojourn_model::report::text::significant;
use sojourn_solve::queue::birth_death::Rates;
use sojourn_solve::queue::embedded::{BULK, FIXED_SERVICE, VARYING_ARRIVALS, Walk, varying_distribution};
use sojourn_solve::queue::pollaczek::{Numbers, arrivals_in};
use sojourn_solve::queue::{pollaczek, takacs};

use super::unless_too_large;

const STATES: usize = 6;
/// Transitions are drawn for 0 to 3 arrivals, or services.
const DRAWN: usize = 4;

/// An embedded Markov chain, ready to draw.
struct Embedded {
    title: &'static str,
    /// From each of the first states.
    steps: Vec<Vec<Step>>,
    last: Option<u64>,
    /// The probability of each of the first states, if it is known.
    distribution: Option<Vec<f64>>,
    has_balance: bool,
}

const AT_DEPARTURES: &str =
    "Embedded chain: {customers} left by a departure, with aₖ the probability of k arrivals in a service";

pub(super) async fn view(queue: &Queue, window: usize, meter: &Meter) -> Result<Option<View>> {
    let is_stable = queue.overload().is_none();
    let variants = [
        &pollaczek::BY_DISCIPLINE,
        &pollaczek::WITH_BATCHES,
        &pollaczek::WITH_FIRST_SERVICE,
        &pollaczek::WITH_VACATIONS,
    ];
    let chain = match () {
        _ if variants.iter().any(|method| method.covers(queue)) && queue.discipline.is_plain() => {
            one_by_one(queue, is_stable, meter).await?
        }
        _ if FIXED_SERVICE.covers(queue) || BULK.covers(queue) => several_at_once(queue, is_stable, meter).await?,
        _ if VARYING_ARRIVALS.covers(queue) => varying(queue, is_stable, meter).await?,
        _ if takacs::ONE_SERVER.covers(queue) => at_arrivals(queue, is_stable, meter).await?,
        _ => return Ok(None),
    };
    let count = STATES.min(window - 1).min(chain.last.map_or(STATES, |last| last as usize + 1)) as u64;
    let between = |first: u64, last: Option<u64>| {
        let distribution = chain.distribution.as_ref()?;
        Some(if last == Some(first) {
            distribution[first as usize]
        } else {
            (1.0 - distribution[..first as usize].iter().sum::<f64>()).max(0.0)
        })
    };
    let mut view = View::ladder(chain.title, &Vec::from_iter(0..count), chain.last, &between);
    view.add_steps(&sojourn_math::numeric::gathered((0..).zip(chain.steps)), chain.has_balance);
    Ok(Some(view))
}

/// To `base` and on, with each of these probabilities.
fn rising(base: usize, probabilities: &[f64], letter: &str) -> Vec<Step> {
    let step = |(k, &probability): (usize, &f64)| Step {
        to: (base + k) as u64,
        probability,
        symbol: format!("{letter}{}", subscript(k)),
        is_drawn: k < DRAWN,
    };
    probabilities.iter().enumerate().map(step).collect()
}

async fn one_by_one(queue: &Queue, is_stable: bool, meter: &Meter) -> Result<Embedded> {
    let usual = arrivals_in(&queue.service, queue, STATES + 1, meter).await?.exactly;
    // Those who are there when a busy period's first service starts, less the one served.
    let others = match (&queue.vacation, &queue.batch) {
        (Some(vacation), _) => {
            let came = arrivals_in(vacation, queue, STATES + 1, meter).await?;
            Some(came.exactly[1..].iter().map(|probability| probability / came.above[0]).collect::<Vec<_>>())
        }
        (_, Some(batch)) => Some(
            batch.masses(1e-12).iter().skip(1).take(STATES).map(|probability| probability / batch.p_any()).collect(),
        ),
        _ => None,
    };
    let from_empty = match (&queue.first_service, others) {
        (Some(first), _) => rising(0, &arrivals_in(first, queue, STATES + 1, meter).await?.exactly, "b"),
        (_, Some(others)) => rising(0, &convolved(&others, &usual, STATES), "b"),
        _ => rising(0, &usual, "a"),
    };
    // With batches, departures leave other numbers than the time averages.
    let distribution = if is_stable && queue.batch.is_none() {
        Some(Numbers::of(queue, STATES + 1, meter).await?.exactly)
    } else {
        None
    };
    let steps = [from_empty].into_iter().chain((0..STATES).map(|base| rising(base, &usual, "a"))).collect();
    Ok(Embedded { title: AT_DEPARTURES, steps, last: None, distribution, has_balance: true })
}

async fn several_at_once(queue: &Queue, is_stable: bool, meter: &Meter) -> Result<Embedded> {
    let (taken, rate) = ((queue.servers * queue.bulk) as usize, queue.full_arrival_rate());
    let arrivals = queue.service.during(rate, STATES + 1, meter).await?.exactly;
    let solved = async { Walk::solve(&queue.service, rate, taken, 0.0, meter).await?.present(meter).await };
    let distribution = if is_stable { unless_too_large(solved.await)? } else { None };
    Ok(Embedded {
        title: match queue.bulk {
            1.0 => "Embedded chain: {customers} present one service time apart, with aₖ the probability of k arrivals",
            _ => "Embedded chain: {customers} left by a bulk service, with aₖ the probability of k arrivals in one",
        },
        steps: (0..STATES + taken.min(STATES))
            .map(|present| rising(present.saturating_sub(taken), &arrivals, "a"))
            .collect(),
        last: None,
        distribution: distribution.map(|distribution| (0..=STATES).map(|n| distribution.at(n as f64)).collect()),
        has_balance: taken <= STATES,
    })
}

async fn varying(queue: &Queue, is_stable: bool, meter: &Meter) -> Result<Embedded> {
    let rates = Rates::new(queue);
    let top = rates.last_state().min(2.0 * STATES as f64) as usize;
    let births: Vec<f64> = (0..=top).map(|n| rates.admitted(n as f64)).collect();
    let fastest = births.iter().copied().fold(0.0, f64::max);
    let slowest = births.iter().copied().filter(|&rate| rate > 0.0).fold(fastest, f64::min);
    let events = queue.service.during(fastest, (64.0 * fastest / slowest).min(2e5) as usize, meter).await?;
    let is_steady = slowest == fastest;
    let from = |left: usize| {
        // The number present after each event of a service, and at its end.
        let mut now: Vec<f64> = (0..=top).map(|n| f64::from(n == left.max(1))).collect();
        let mut ending = vec![0.0; top + 1];
        for &probability in &events.exactly {
            add_scaled(&mut ending, probability, &now);
            for n in (0..top).rev() {
                let moved = now[n] * births[n] / fastest;
                (now[n], now[n + 1]) = (now[n] - moved, now[n + 1] + moved);
            }
        }
        add_scaled(&mut ending, events.above[events.above.len() - 1], &now);
        let mut steps = rising(left.max(1) - 1, &ending[left.max(1)..], "a");
        for step in &mut steps {
            match is_steady {
                true if step.to as f64 + 1.0 == rates.last_state() => step.symbol += "₊",
                true => {}
                false => step.symbol = significant(step.probability, 2),
            }
        }
        steps
    };
    // As many departures leave n as admitted arrivals find n.
    let distribution =
        if is_stable { unless_too_large(varying_distribution(&rates, STATES + 1, meter).await)? } else { None };
    let distribution = distribution.map(|distribution| {
        (0..=STATES)
            .map(|n| n as f64)
            .map(|n| distribution.at(n) * rates.admitted(n).max(0.0) / distribution.mean(|n| rates.admitted(n)))
            .collect()
    });
    let last = rates.last_state().is_finite().then(|| rates.last_state() as u64 - 1);
    let title = if is_steady { AT_DEPARTURES } else { "Embedded chain: {customers} left by a departure" };
    Ok(Embedded { title, steps: (0..top.min(STATES + 1)).map(from).collect(), last, distribution, has_balance: true })
}

async fn at_arrivals(queue: &Queue, is_stable: bool, meter: &Meter) -> Result<Embedded> {
    let (gaps, mu) = (queue.arrivals.gaps().unwrap_or(&queue.service), queue.service.rate());
    let served = gaps.during(mu, STATES + DRAWN + 1, meter).await?;
    let from = |found: usize| {
        let step = |k: usize| {
            let (probability, more) = if k > found { (served.above[found], "₊") } else { (served.exactly[k], "") };
            Step {
                to: (found + 1 - k) as u64,
                probability,
                symbol: format!("b{}{more}", subscript(k)),
                is_drawn: k < DRAWN,
            }
        };
        (0..=found + 1).map(step).collect()
    };
    let ratio = if is_stable { Some(takacs::ratio(gaps, mu, meter).await?) } else { None };
    Ok(Embedded {
        title: "Embedded chain: {customers} found by an arrival, with bₖ the probability of k services in an inter-arrival time",
        steps: (0..=STATES).map(from).collect(),
        last: None,
        distribution: ratio.map(|[sigma, gap]| (0..=STATES).map(|n| gap * libm::pow(sigma, n as f64)).collect()),
        has_balance: false,
    })
}
