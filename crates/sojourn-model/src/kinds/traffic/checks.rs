//! The combinations that have no meaning, each with its reason.

use sojourn_math::error::{Error, Result};

use super::{Design, Policy};
use crate::kinds::queue::Discipline;
use crate::kinds::traffic::{Inflow, Red, Tokens};
use crate::limits;
use crate::report::text::numeral;

fn first_of(clashes: &[(bool, &str, &str)]) -> Result<()> {
    clashes.iter().find(|clash| clash.0).map_or(Ok(()), |&(_, path, cause)| Err(Error::invalid(path, cause)))
}

pub fn check(design: &Design) -> Result<()> {
    for (index, class) in design.classes.iter().enumerate() {
        let path = |field| format!("model.classes.{index}.{field}");
        if matches!(design.policy, Policy::Wrr) && class.weight.fract() != 0.0 {
            let cause = format!(
                "Under wrr a weight counts turns, so it must be a whole number, not {}.",
                numeral(class.weight)
            );
            return Err(Error::invalid(path("weight"), cause));
        }
        if matches!(design.policy, Policy::Wrr) && class.weight > limits::TURNS {
            return Err(Error::too_large(path("weight"), format!("Under wrr a weight is at most {}.", limits::TURNS)));
        }
        if class.room.drop.is_some_and(|[from, to]| from > to) {
            return Err(Error::invalid(
                path("drop.from"),
                "Drops rise from \"from\" to \"to\", so this cannot be the greater.",
            ));
        }
    }
    design.tokens.iter().try_for_each(check_tokens)?;
    check_combination(design)
}

fn check_tokens(tokens: &Tokens) -> Result<()> {
    let is_whole = matches!(tokens.inflow, Inflow::Refill(_));
    first_of(&[
        (
            is_whole && tokens.counts_work,
            "model.tokens.cost",
            "With refill, tokens come whole, and work costs fractions. Give a steady rate, or let each customer cost one token.",
        ),
        (
            is_whole && tokens.depth.fract() != 0.0,
            "model.tokens.depth",
            "With refill, tokens come whole, so the depth must be a whole number.",
        ),
        (
            tokens.is_taken_at_end && (tokens.is_policer || !is_whole),
            "model.tokens.take",
            "Only a shaper with refill can keep a token until a service ends.",
        ),
        (
            tokens.is_policer && !tokens.counts_work && tokens.depth < 1.0,
            "model.tokens.depth",
            "Each customer costs one token, so a policer that holds less would drop them all.",
        ),
    ])
}

fn check_combination(design: &Design) -> Result<()> {
    let (station, policy, polling) = (design.station(), &design.policy, design.polling());
    let looks_at_work = policy.interrupts()
        || matches!(
            policy,
            Policy::Wfq(_) | Policy::Drr { .. } | Policy::Egalitarian | Policy::Pooled(Discipline::ShortestJob)
        )
        || design.tokens.as_ref().is_some_and(|tokens| tokens.counts_work);
    first_of(&[
        (
            design.is_classed && station.population.is_finite(),
            "model.population",
            "A population is the sources of one class, and does not say how many each class has. Remove it, or the classes.",
        ),
        (
            design.red.is_some_and(|Red { min, max, .. }| min >= max),
            "model.red.min",
            "Drops rise from min to max, so min must be below max.",
        ),
        (
            design.shaper().is_some() && policy.interrupts(),
            "model.tokens",
            "A shaper decides when a whole service starts, and this discipline shares or pauses services. \
             Use a policer, or another discipline.",
        ),
        (
            design.window.is_some() && policy.interrupts(),
            "model.window",
            "A window decides when a whole service starts, and this discipline shares or pauses services. \
             Use another discipline.",
        ),
        (
            polling.is_some() && station.servers > 1.0,
            "model.servers",
            "With switchover, one server goes round the classes. Give 1 server, or remove switchover.",
        ),
        (
            polling.is_some() && station.vacation.is_some(),
            "model.vacation",
            "A polling server never rests: it goes on switching. Put the absence into a switchover time.",
        ),
        (
            polling.is_some_and(|polling| polling.switchovers.iter().all(|distribution| distribution.mean() == 0.0)),
            "model.switchover",
            "With no time to switch, an idle server would go round infinitely often. Give a time above 0, or use wrr.",
        ),
        (
            matches!(policy, Policy::Egalitarian) && station.servers.is_infinite(),
            "model.servers",
            "Egalitarian service deals out all free servers, so infinitely many would end each service at once. Give a number.",
        ),
        (
            station.bulk > 1.0 && looks_at_work,
            "model.bulk",
            "Customers who are served together have no service time of their own to share, pause, stamp or pay for. Use fifo, priority, wrq or wrr, with tokens that count customers.",
        ),
    ])
}
