//! The way to a birth-death queue's metrics: by the textbook's closed form where there is one, and else by the sums.
//!
//! The results are the solver's. It always takes the sums, which neither overflow nor cancel.

use sojourn_model::kinds::Questions;
use sojourn_model::kinds::queue::metrics::*;
use sojourn_model::kinds::queue::{Discipline, Queue};
use sojourn_model::report::Solution;

use super::{Rates, Stationary};

/// Whether arrivals and each server keep one rate, and nobody abandons.
fn is_plain(queue: &Queue) -> bool {
    queue.population.is_infinite()
        && queue.patience.is_none()
        && queue.arrival_factors == [1.0]
        && queue.service_factors == [1.0]
}

pub(super) fn means(
    rates: &Rates,
    distribution: &Stationary,
    source: Option<&'static str>,
    admitted: f64,
    solution: &mut Solution,
) {
    let queue = rates.queue;
    let is_near_one = (queue.load() - 1.0).abs() < 1e-3;
    let has_closed_form = queue.capacity.is_infinite() || !queue.can_queue() || (queue.servers == 1.0 && !is_near_one);
    let entering = if source.is_none() && is_plain(queue) && has_closed_form {
        closed_form(queue, distribution, solution);
        let inputs = [("λ", queue.arrivals.rate()), ("B", solution.value(&P_LOSS))];
        match queue.can_refuse() {
            true => solution.explain(&THROUGHPUT, "A = λ(1 − B); All who are admitted are served.", &inputs),
            false => solution.explain(&THROUGHPUT, "A = λ; All are admitted, and served.", &inputs[..1]),
        }
    } else {
        sums(rates, distribution, source, admitted, solution);
        admitted
    };
    let (a, [waiting, present]) =
        (("A", entering), [&MEAN_IN_QUEUE, &MEAN_IN_SYSTEM].map(|metric| solution.value(metric)));
    if queue.can_queue() {
        let wait = solution.explain(&MEAN_WAIT, "W = L_q/A; Little's law.", &[("L_q", waiting), a]);
        solution.explain(
            &P_ABANDON,
            "θW; Each who waits abandons at the rate $θ$.",
            &[("θ", rates.patience_rate), ("W", wait)],
        );
    }
    solution.explain(&MEAN_SOJOURN, "T = L/A; Little's law.", &[("L", present), a]);
}

fn closed_form(queue: &Queue, distribution: &Stationary, solution: &mut Solution) {
    let (c, k) = (("c", queue.servers), ("K", queue.capacity));
    let rates = [("λ", queue.arrivals.rate()), ("μ", queue.service.rate())];
    if c.1 == 1.0 && queue.can_queue() {
        let rho = ("ρ", solution.explain(&OFFERED_LOAD, "ρ = λ/μ", &rates));
        if k.1.is_finite() {
            let empty = (
                "π₀",
                solution.explain(&P_EMPTY, "π₀ = (1 − ρ)/(1 − ρ^(K + 1)); The shares $πₙ = π₀ρⁿ$ sum to 1.", &[rho, k]),
            );
            solution.explain(
                &P_LOSS,
                "B = π₀ρ^K; Poisson arrivals find the queue full as often as it is.",
                &[empty, rho, k],
            );
            solution.explain(&UTILIZATION, "U = 1 − π₀", &[empty]);
            let present =
                solution.explain(&MEAN_IN_SYSTEM, "L = ρ/(1 − ρ) − (K + 1)ρ^(K + 1)/(1 − ρ^(K + 1))", &[rho, k]);
            solution.explain(&MEAN_IN_QUEUE, "L_q = L − U", &[("L", present), ("U", solution.value(&UTILIZATION))]);
        } else {
            solution.working.state(
                "Distribution of the number present",
                "πₙ = (1 − ρ)ρⁿ; It follows from $λπₙ = μπₙ₊₁$.",
                &[rho],
            );
            solution.explain(&P_EMPTY, "π₀ = 1 − ρ", &[rho]);
            solution.explain(&UTILIZATION, "U = ρ", &[rho]);
            solution.explain(&MEAN_IN_SYSTEM, "L = ρ/(1 − ρ)", &[rho]);
            solution.explain(&MEAN_IN_QUEUE, "L_q = ρ²/(1 − ρ)", &[rho]);
        }
        return;
    }
    let a = (
        "a",
        solution.explain(
            &OFFERED_LOAD,
            "a = λ/μ; In erlangs: so many would be in service if none waited or were lost.",
            &rates,
        ),
    );
    const ERLANG_B: &str = "B = (a^c/c!)/Σ_(n = 0)^c aⁿ/n!; Erlang's B formula.";
    if c.1.is_infinite() {
        solution.working.state("Distribution of the number present", "πₙ = e^(−a)aⁿ/n!", &[a]);
        solution.explain(&P_EMPTY, "π₀ = e^(−a)", &[a]);
        solution.explain(&MEAN_IN_SYSTEM, "L = a", &[a]);
    } else if !queue.can_queue() {
        let lost = solution.explain(&P_LOSS, ERLANG_B, &[a, c]);
        solution.explain(&P_EMPTY, "π₀ = 1/Σ_(n = 0)^c aⁿ/n!", &[a, c]);
        let carried = solution.explain(&MEAN_IN_SYSTEM, "L = a(1 − B); The load that is carried.", &[a, ("B", lost)]);
        solution.explain(&UTILIZATION, "U = L/c", &[("L", carried), c]);
    } else {
        let rho = ("ρ", solution.explain(&UTILIZATION, "ρ = a/c", &[a, c]));
        let lost = distribution.at(c.1) / distribution.between(0.0, c.1);
        let inputs =
            [("B", solution.working.step("Share that would be lost with no line", ERLANG_B, &[a, c], lost)), rho];
        const ERLANG_C: &str = "C = B/(1 − ρ(1 − B)); Erlang's C formula.";
        let busy = match queue.discipline.starts_at_once() {
            true => solution.working.step(
                "Time with all {servers} busy",
                ERLANG_C,
                &inputs,
                distribution.between(c.1, f64::INFINITY),
            ),
            false => solution.explain(&P_WAIT, ERLANG_C, &inputs),
        };
        let waiting = solution.explain(&MEAN_IN_QUEUE, "L_q = Cρ/(1 − ρ)", &[("C", busy), rho]);
        solution.explain(&MEAN_IN_SYSTEM, "L = L_q + a", &[("L_q", waiting), a]);
    }
}

fn sums(
    rates: &Rates,
    distribution: &Stationary,
    source: Option<&'static str>,
    admitted: f64,
    solution: &mut Solution,
) {
    let queue = rates.queue;
    let (c, k, lambda) = (("c", queue.servers), ("K", queue.capacity), ("λ", queue.arrivals.rate()));
    let spell = |solution: &mut Solution, name, from: f64, weight: &dyn Fn(f64) -> f64| {
        let states = (0..40).map(|step| from + f64::from(step)).take_while(|&n| n <= rates.last_state());
        // Beyond its last state, a distribution from another method may only be a lump.
        if source.is_none() || distribution.last() >= rates.last_state() {
            solution.working.spell(name, &mut states.map(|n| [weight(n), distribution.at(n)]));
        }
    };
    let is_closed = queue.population.is_finite();
    let varies = |factors: &[f64], letter: &'static str| if factors == [1.0] { "" } else { letter };
    let (sources, factor) = (if is_closed { "(N − n)" } else { "" }, varies(&queue.arrival_factors, "fₙ"));
    let remark = match (factor, k.1.is_finite()) {
        ("", true) => "At $n = K$ it is offered but blocked.",
        ("", false) => "",
        _ => "$fₙ$ is the factor for $n$ present. Nobody is admitted to a full system.",
    };
    let inputs = [lambda, ("N", queue.population)];
    solution.working.state(
        "Rate of arrival with n present",
        &format!("λₙ = {sources}{factor}λ; {remark}"),
        &inputs[..1 + usize::from(is_closed)],
    );
    if let Some(source) = source {
        solution.explain(&P_EMPTY, source, &[]);
    } else {
        let (speed, is_impatient) = (varies(&queue.service_factors, "gₙ"), rates.patience_rate > 0.0);
        let leaving = if is_impatient { " + (n − c)⁺θ" } else { "" };
        let remark = if speed.is_empty() { "" } else { "$gₙ$ is the factor of speed for $n$ present." };
        let inputs = [c, ("μ", queue.service.rate()), ("θ", rates.patience_rate)];
        solution.working.state(
            "Rate of leaving with n present",
            &format!("μₙ = min(n, c){speed}μ{leaving}; {remark}"),
            &inputs[..2 + usize::from(is_impatient)],
        );
        solution.explain(
            &P_EMPTY,
            "π₀ = 1/Σₙwₙ; The weights follow from $w₀ = 1$ and $wₙ₊₁ = wₙλₙ/μₙ₊₁$, and $πₙ = π₀wₙ$.",
            &[],
        );
        let weights = (0..7).map(f64::from).take_while(|&n| n <= rates.last_state()).scan(1.0, |weight, n| {
            Some([1.0, std::mem::replace(weight, *weight * rates.admitted(n) / rates.leaving(n + 1.0))])
        });
        solution.working.spell("Σₙwₙ", &mut { weights });
    }
    let offered = solution.explain(&ARRIVAL_RATE, "O = Σₙλₙπₙ", &[]);
    spell(solution, "Σₙλₙπₙ", 0.0, &|n| rates.offered(n));
    solution.explain(&OFFERED_LOAD, "a = O/μ", &[("O", offered), ("μ", queue.service.rate())]);
    let mut lost = 0.0;
    if k.1.is_finite() {
        let full = solution.explain(&P_FULL, "π_K", &[k]);
        lost = solution.explain(
            &P_LOSS,
            "B = λ_Kπ_K/O",
            &[("λ_K", rates.offered(k.1).max(0.0)), ("π_K", full), ("O", offered)],
        );
    }
    solution.working.step("Rate admitted", "A = O(1 − B)", &[("O", offered), ("B", lost)], admitted);
    solution.explain(&THROUGHPUT, "X = Σₙsₙπₙ; $sₙ$ is the rate of completions with $n$ present.", &[]);
    spell(solution, "Σₙsₙπₙ", 1.0, &|n| rates.completions(n));
    if c.1.is_finite() {
        solution.explain(&UTILIZATION, "U = (Σₙmin(n, c)πₙ)/c", &[c]);
        spell(solution, "Σₙmin(n, c)πₙ", 1.0, &|n| n.min(c.1));
    }
    if queue.can_wait() {
        solution.explain(&P_WAIT, "C = (Σ_(c ≤ n < K) λₙπₙ)/A", &[("A", admitted)]);
        spell(solution, "Σ_(c ≤ n < K) λₙπₙ", c.1, &|n| rates.admitted(n));
    }
    if queue.can_queue() {
        solution.explain(&MEAN_IN_QUEUE, "L_q = Σ_(n > c) (n − c)πₙ", &[]);
        spell(solution, "Σ_(n > c) (n − c)πₙ", c.1, &|n| rates.waiting(n));
    }
    solution.explain(&MEAN_IN_SYSTEM, "L = Σₙnπₙ", &[]);
    spell(solution, "Σₙnπₙ", 1.0, &|n| n);
}

/// M/M/c in order of arrival has an exponential wait, if there is one.
pub(super) fn delays(queue: &Queue, questions: &Questions, solution: &mut Solution) {
    if is_plain(queue) && queue.capacity.is_infinite() && queue.can_wait() && queue.discipline == Discipline::Fifo {
        let inputs = [("c", queue.servers), ("μ", queue.service.rate()), ("λ", queue.arrivals.rate())];
        let text = "γ = cμ − λ; A wait that is above 0 is exponential, with this rate.";
        exponential_wait(text, &inputs, Rates::new(queue).spare_rate(), questions, solution);
    }
}

/// The tails of a wait that is exponential with this rate, for those who wait at all.
pub(crate) fn exponential_wait(
    text: &'static str,
    inputs: &[(&'static str, f64)],
    rate: f64,
    questions: &Questions,
    solution: &mut Solution,
) {
    if questions.about_delay().is_none() {
        return;
    }
    let (waits, gamma) =
        (("C", solution.value(&P_WAIT)), ("γ", solution.working.step("Rate at which waits end", text, inputs, rate)));
    solution.explain_each(
        &WAIT_EXCEEDS,
        "P(\"wait\" > t) = Ce^(−γt); $C$ is the share that waits.",
        ("t", &questions.times),
        &[waits, gamma],
    );
    solution.explain_each(
        &WAIT_QUANTILES,
        "t = (ln(C/(1 − q)))⁺/γ; It solves $Ce^(−γt) = 1 − q$.",
        ("q", &questions.quantiles),
        &[waits, gamma],
    );
    if let Some(t) = questions.within {
        solution.explain(
            &SERVICE_LEVEL,
            "P(\"wait\" ≤ t) = 1 − Ce^(−γt); $C$ is the share that waits.",
            &[waits, gamma, ("t", t)],
        );
    }
}
