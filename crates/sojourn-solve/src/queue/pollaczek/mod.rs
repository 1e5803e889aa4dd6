//! M/G/1 by the formulas of Pollaczek and Khinchine, with one of: another discipline, batches, a different
//! first service, vacations.
//!
//! mₖ is the kth moment of the service. Each variant's wait, where it is above 0, is that of plain M/G/1
//! plus a residual.

mod by_size;
mod inverted;
mod number;
mod working;

pub use number::{Numbers, arrivals_in};
use sojourn_math::distribution::Distribution;
use sojourn_math::error::Result;
use sojourn_math::job::Meter;
use sojourn_math::numeric::square;
use sojourn_model::kinds::queue::features::Feature::*;
use sojourn_model::kinds::queue::metrics::*;
use sojourn_model::kinds::queue::{Discipline, Queue};
use sojourn_model::kinds::{Questions, Request, lists};
use sojourn_model::report::{Accuracy, Solution};

use super::{Method, delays, embedded, lossless};

pub static BY_DISCIPLINE: Method = Method {
    accepts: &[
        GeneralService,
        Order(Discipline::Lifo),
        Order(Discipline::Random),
        Order(Discipline::PreemptiveLifo),
        Order(Discipline::ShortestJob),
        Order(Discipline::ShortestRemainder),
    ],
    needs: |_| true,
    solve: |queue, request, meter| Box::pin(solve(queue, request, meter)),
};
pub static WITH_BATCHES: Method = Method { accepts: &[GeneralService, Batch], ..BY_DISCIPLINE };
pub static WITH_FIRST_SERVICE: Method = Method { accepts: &[GeneralService, FirstService], ..BY_DISCIPLINE };
pub static WITH_VACATIONS: Method = Method { accepts: &[GeneralService, Vacation], ..BY_DISCIPLINE };

/// What all variants share.
struct Station<'a> {
    queue: &'a Queue,
    service: &'a Distribution,
    /// Customers per unit time, and arrivals that bring any.
    lambda: f64,
    epochs: f64,
    load: f64,
    /// 1 − `load`.
    spare: f64,
    /// The share of time that the server neither works nor is due to, and 1 less that.
    idle: f64,
    busy: f64,
}

impl<'a> Station<'a> {
    fn new(queue: &'a Queue) -> Self {
        let (lambda, service) = (queue.full_arrival_rate(), &queue.service);
        let epochs = queue.arrivals.rate() * queue.batch.as_ref().map_or(1.0, |batch| batch.p_any());
        let (load, spare) = (lambda * service.mean(), libm::fma(-lambda, service.mean(), 1.0));
        let (idle, busy) = match &queue.first_service {
            Some(first) => {
                (spare / (spare + lambda * first.mean()), lambda * first.mean() / (spare + lambda * first.mean()))
            }
            None => (spare, load),
        };
        Self { queue, service, lambda, epochs, load, spare, idle, busy }
    }

    /// The shares of customers who start at once, and who wait.
    fn starts(&self) -> [f64; 2] {
        match (&self.queue.vacation, &self.queue.batch) {
            (Some(_), _) => [0.0, 1.0],
            (_, Some(_)) => {
                let leading = self.epochs / self.lambda;
                [self.spare * leading, 1.0 - leading + self.load * leading]
            }
            _ => [self.idle, self.busy],
        }
    }

    /// The mean and variance of the wait in plain M/G/1.
    fn plain_wait(&self) -> [f64; 2] {
        let mean = self.lambda * self.service.moment(2) / (2.0 * self.spare);
        [mean, square(mean) + self.lambda * self.service.moment(3) / (3.0 * self.spare)]
    }
}

async fn solve(queue: &Queue, request: &Request<'_>, meter: &Meter) -> Result<Solution> {
    let (station, questions) = (Station::new(queue), request.questions);
    let has_delay_distribution = match queue.discipline {
        Discipline::Fifo => queue.batch.is_none() || !queue.service.has_atoms(),
        Discipline::Lifo | Discipline::PreemptiveLifo => queue.service.is_gamma_like(),
        _ => false,
    };
    let is_preempting = queue.discipline == Discipline::PreemptiveLifo;
    if !has_delay_distribution {
        delays::decline(
            &Questions { within: questions.within.filter(|_| !is_preempting), ..questions.clone() },
            Accuracy::Exact,
        )?;
    }
    let mut solution = lossless::solution("pollaczek-khinchine", "Pollaczek–Khinchine", queue, request);
    meter.spend(8 * queue.service.cost()).await?;
    let inputs = [("m₁", queue.service.mean()), ("v", queue.service.variability())];
    solution.working.step(
        "Mean square of the service time",
        "m₂ = m₁²(1 + v); $v$ is its squared cv.",
        &inputs,
        queue.service.moment(2),
    );
    emptiness(&station, &mut solution);
    if request.working {
        working::transforms(&station, &mut solution);
    }
    let wait = match queue.discipline {
        Discipline::ShortestJob | Discipline::ShortestRemainder => {
            lossless::decline_numbers(request)?;
            by_size::mean_wait(&station, &mut solution, meter).await?
        }
        Discipline::PreemptiveLifo => {
            lists::geometric(
                [&IN_SYSTEM, &NUMBER_EXCEEDS],
                station.load,
                [station.load, station.spare],
                request,
                &mut solution,
            );
            preempted_wait(&station, &mut solution)
        }
        _ => {
            number::answer(queue, request, &mut solution, meter).await?;
            unbroken_wait(&station, &mut solution)
        }
    };
    let Station { lambda, busy, .. } = station;
    lossless::by_little(
        lambda,
        wait,
        if queue.first_service.is_some() { busy / lambda } else { queue.service.mean() },
        &mut solution,
    );
    if is_preempting && questions.within.is_some() {
        solution.exact(&SERVICE_LEVEL, 1.0);
    }
    if has_delay_distribution && questions.about_delay().is_some() {
        let mut distribution = match embedded::fixed_delays(queue, questions, meter).await? {
            Some(distribution) => distribution,
            None => inverted::delays(&station, meter).await?,
        };
        if !is_preempting {
            delays::service_level(&mut *distribution, questions, 1.0, &mut solution, meter).await?;
        }
        let typical = queue.service.mean() / station.spare;
        delays::answer(
            &mut *distribution,
            questions,
            [if wait.is_finite() { wait.max(typical) } else { typical }; 2],
            &mut solution,
            meter,
        )
        .await?;
    }
    Ok(solution)
}

fn emptiness(station: &Station, solution: &mut Solution) {
    let Station { queue, lambda, load, idle, busy, .. } = *station;
    let (empty, occupied) = match (&queue.vacation, &queue.first_service) {
        (Some(vacation), _) => {
            let untouched = vacation.real_transforms(lambda)[1] / vacation.mean();
            let formula = "p₀ = (1 − ρ)q; $q$ is the probability that nobody has come since a vacation began.";
            (
                solution.derive(&P_EMPTY, formula, &[("ρ", load), ("q", untouched)], idle * untouched),
                load + idle * (1.0 - untouched),
            )
        }
        (_, Some(first)) => {
            solution.derive(
                &P_EMPTY,
                "p₀ = (1 − ρ)/(1 − ρ + λf₁); $ρ = λm₁$, and $fₖ$ are the moments of the first service.",
                &[("ρ", load), ("λ", lambda), ("f₁", first.mean())],
                idle,
            );
            (idle, solution.derive(&UTILIZATION, "U = 1 − p₀", &[("p₀", idle)], busy))
        }
        _ => (solution.derive(&P_EMPTY, "p₀ = 1 − ρ", &[("ρ", load)], idle), busy),
    };
    lossless::busy_period(empty, occupied, station.epochs, solution);
}

/// The mean wait where no service is paused and none is picked by its length.
fn unbroken_wait(station: &Station, solution: &mut Solution) -> f64 {
    let Station { queue, service, lambda, load, spare, idle, busy, .. } = *station;
    let ([plain, variance], m1) = (station.plain_wait(), service.mean());
    let given = [("λ", lambda), ("m₂", service.moment(2)), ("ρ", load)];
    solution.exact(&P_WAIT, station.starts()[1]);
    if let Some(batch) = &queue.batch {
        let mates = batch.pairs() / batch.mean();
        let formula = "W = (λm₂ + m₁b)/(2(1 − ρ)); $b = E[X(X − 1)]/E[X]$ for a batch of $X$.";
        let wait = solution.derive(
            &MEAN_WAIT,
            formula,
            &[given[0], given[1], given[2], ("m₁", m1), ("b", mates)],
            plain + m1 * mates / (2.0 * spare),
        );
        let (first, size) = (plain + load * m1 * mates / (2.0 * spare), lambda / station.epochs);
        let formula = "W₁ + xm₁; $W₁$ is the first member's wait, and $x$ the mean size of a batch that is not empty.";
        solution.derive(&MEAN_BATCH_SOJOURN, formula, &[("W₁", first), ("x", size), ("m₁", m1)], first + size * m1);
        return wait;
    }
    if let Some(first) = &queue.first_service {
        let wait = lambda * (idle * first.moment(2) + busy * service.moment(2)) / (2.0 * spare);
        return solution.derive(
            &MEAN_WAIT,
            "W = λ(p₀f₂ + (1 − p₀)m₂)/(2(1 − ρ))",
            &[given[0], given[1], given[2], ("f₂", first.moment(2)), ("p₀", idle)],
            wait,
        );
    }
    if let Some(vacation) = &queue.vacation {
        let [rest, rest_square] = [2, 3].map(|order| vacation.moment(order) / (f64::from(order) * vacation.mean()));
        lossless::deviations(queue, variance + less_square(rest_square, rest), solution);
        let formula = "W = λm₂/(2(1 − ρ)) + r; $r$ is the mean remainder of a vacation.";
        return solution.derive(&MEAN_WAIT, formula, &[given[0], given[1], given[2], ("r", rest)], plain + rest);
    }
    // How much more than in order of arrival the mean square of the wait is.
    let spread = match queue.discipline {
        Discipline::Lifo => spare.recip(),
        Discipline::Random => 2.0 / (1.0 + spare),
        _ => 1.0,
    };
    lossless::deviations(queue, less_square(spread * (variance + square(plain)), plain), solution);
    solution.derive(&MEAN_WAIT, "W = λm₂/(2(1 − ρ)); The Pollaczek–Khinchine formula.", &given, plain);
    lossless::departures(queue, plain, solution);
    plain
}

/// The sojourn is a busy period, and the wait is one for each arrival during the service.
fn preempted_wait(station: &Station, solution: &mut Solution) -> f64 {
    let Station { service, lambda, load, spare, .. } = *station;
    let (period, period_square) = (service.mean() / spare, service.moment(2) / (spare * spare * spare));
    solution.exact(&P_WAIT, 0.0);
    solution
        .exact(&SD_SOJOURN, ((service.variance() + load * square(service.mean())) / (spare * spare * spare)).sqrt());
    solution.exact(&SD_WAIT, (load * period_square + square(lambda * period) * service.variance()).sqrt());
    solution.derive(&MEAN_WAIT, "W = ρm₁/(1 − ρ)", &[("ρ", load), ("m₁", service.mean())], load * period)
}

/// A variance from a mean square, which may be infinite.
fn less_square(mean_square: f64, mean: f64) -> f64 {
    if mean_square.is_infinite() { mean_square } else { mean_square - square(mean) }
}
