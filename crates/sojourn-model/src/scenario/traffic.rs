//! The fields of a queue's classes and gates.

use sojourn_math::distribution::Distribution;
use sojourn_math::error::Result;

use super::distributions::streams::ARRIVALS;
use super::distributions::times::{self, DISTRIBUTION};
use super::place::Place;
use super::queue::{self, ENDLESS, count_or_endless};
use super::reader::Reader;
use super::shape::Absent::{Flag, Nothing, Number, Refused, Word};
use super::shape::{Range, Record, Shape, Sort, field};
use crate::kinds::queue::{Discipline, Parts, Queue};
use crate::kinds::traffic::{
    Allowance, Class, Design, Inflow, Policy, Polling, Red, Renewal, Stamp, Tokens, Traffic, Visit, Window,
};
use crate::limits;

const fn plain(least: f64, most: f64) -> Shape {
    Shape::Number(Range::new(Sort::Plain, least, most))
}

const WHOLE: Shape = Shape::Number(Range::new(Sort::Count, 1.0, limits::PLACES));
const ANY_DISTRIBUTION: Shape = Shape::Union(&DISTRIBUTION);

pub(super) const CLASS: Shape = Shape::Record(&Record {
    name: "Class",
    help: "One class.",
    fields: &[
        field("name", Shape::Text, Nothing, "A name for people. By default `flow 1`, `flow 2` and so on."),
        field("arrivals", Shape::Union(&ARRIVALS), Refused, "The time between its arrivals, or an arrival process."),
        field("service", ANY_DISTRIBUTION, Nothing, "Its own service time, in place of the queue's."),
        field(
            "weight",
            plain(1e-9, 1e9),
            Number(1.0),
            "Its claim under a weighted discipline. Under `wrr` it is whole.",
        ),
        field("capacity", count_or_endless(1.0, limits::PLACES), ENDLESS, "Its own places, those in service included."),
        field(
            "threshold",
            count_or_endless(1.0, limits::PLACES),
            ENDLESS,
            "It is blocked when this many of all classes are present.",
        ),
        field("drop", Shape::Record(&RAMP), Nothing, "It is blocked more often as the number of all classes rises."),
        field("patience", ANY_DISTRIBUTION, Nothing, "Its own patience, in place of the queue's."),
        field(
            "within",
            Shape::Number(Range::TIME.or_zero()),
            Nothing,
            "Its own target for `service_level`, in place of `ask.within`.",
        ),
    ],
});

const RAMP: Record = Record {
    name: "Ramp",
    help: "The probability of a drop rises in a straight line with the number present.",
    fields: &[
        field("from", plain(0.0, limits::PLACES), Refused, "Up to this number nobody is dropped."),
        field("to", plain(1e-9, limits::PLACES), Refused, "From this number on all are."),
    ],
};

pub(super) const TOKENS: Record = Record {
    name: "Tokens",
    help: "A token bucket for all classes together. It starts full. Give `rate` or `refill`.",
    fields: &[
        field(
            "depth",
            Shape::Number(Range::ANY),
            Refused,
            "The most that it holds: tokens, or with a cost of `work` a time.",
        ),
        field(
            "rate",
            Shape::Number(Range::ANY),
            Nothing,
            "A steady inflow: tokens per unit time, or with a cost of `work` the share of one server.",
        ),
        field("refill", ANY_DISTRIBUTION, Nothing, "The time between whole tokens."),
        field(
            "mode",
            Shape::Word(&["shaper", "policer"]),
            Word("shaper"),
            "Whether a customer who finds too little waits, or is dropped.",
        ),
        field(
            "cost",
            Shape::Word(&["customer", "work"]),
            Word("customer"),
            "Whether a customer costs one token, or its service time.",
        ),
        field(
            "take",
            Shape::Word(&["start", "end"]),
            Word("start"),
            "When a shaper with `refill` takes a service's token.",
        ),
    ],
};

pub(super) const WINDOW: Record = Record {
    name: "Window",
    help: "Only the holder of a credit can start. Give `ack` or `period`.",
    fields: &[
        field("size", WHOLE, Refused, "The number of credits."),
        field("ack", ANY_DISTRIBUTION, Nothing, "The time from the end of a service until its credit is back."),
        field(
            "period",
            Shape::Number(Range::TIME),
            Nothing,
            "The free credits are reset to `size` at each multiple of this.",
        ),
    ],
};

pub(super) const RED: Record = Record {
    name: "Red",
    help: "Random early detection: drops by a running average of the number present.",
    fields: &[
        field("min", plain(0.0, limits::PLACES), Refused, "Below this average nobody is dropped."),
        field("max", plain(0.0, limits::PLACES), Refused, "From this average on all are."),
        field(
            "max_p",
            Shape::Number(Range::new(Sort::Share, 0.0, 1.0)),
            Number(0.1),
            "The probability of a drop just below `max`.",
        ),
        field(
            "weight",
            Shape::Number(Range::new(Sort::Share, 1e-9, 1.0)),
            Number(0.002),
            "The newest number's share in the average.",
        ),
        field(
            "spread",
            Shape::Flag,
            Flag(true),
            "Whether the probability grows with the arrivals since the last drop, which spaces drops evenly.",
        ),
    ],
};

pub(super) const SWITCHOVER: Record = Record {
    name: "Switchover",
    help: "One server visits the classes in turn, and takes time between them. Give `time` or `times`.",
    fields: &[
        field("time", ANY_DISTRIBUTION, Nothing, "From any class to the next."),
        field("times", Shape::List(&ANY_DISTRIBUTION, limits::CLASSES), Nothing, "From each class to the next."),
        field(
            "policy",
            Shape::Word(&["exhaustive", "gated", "limited"]),
            Word("exhaustive"),
            "A visit serves until its class is empty, those who were there at its start, or at most `limit`.",
        ),
        field(
            "limit",
            Shape::Number(Range::new(Sort::Count, 1.0, limits::COUNT)),
            Number(1.0),
            "The most that a `limited` visit serves.",
        ),
    ],
};

pub(super) fn is_given(model: &Place) -> bool {
    model.names().iter().any(|name| ["classes", "tokens", "window", "red", "switchover"].contains(name))
}

/// What the bucket's `depth` and `rate` hold, which depends on what a customer costs.
pub(super) fn token_range(name: &str, counts_work: bool, is_whole: bool) -> Option<Range> {
    match name {
        "depth" if counts_work => Some(Range::TIME),
        "depth" => Some(Range::new(
            if is_whole { Sort::Count } else { Sort::Plain },
            if is_whole { 1.0 } else { 1e-9 },
            limits::PLACES,
        )),
        "rate" if counts_work => Some(Range::new(Sort::Plain, 1e-12, 1e12)),
        "rate" => Some(Range::RATE),
        _ => None,
    }
}

/// The discipline that one class on its own would meet.
pub(super) fn pooled(model: &Place) -> Result<Discipline> {
    let word = model.at("discipline")?.text();
    Ok(crate::kinds::queue::Discipline::from_word(word).unwrap_or(if word == "dps" {
        Discipline::Sharing
    } else {
        Discipline::Fifo
    }))
}

pub(super) fn read(model: &Place, reader: &Reader) -> Result<Traffic> {
    let (listed, discipline) = (model.at("classes")?, pooled(model)?);
    if listed.is_given() && model.at("arrivals")?.is_given() {
        return Err(model
            .at("arrivals")?
            .invalid("Each class has its own arrivals. Remove these, or make them a class."));
    }
    if listed.is_given() && listed.len() == 0 {
        return Err(listed.invalid("The list is empty. Give at least one class, or arrivals in its place."));
    }
    let mut classes: Vec<Class> = Vec::new();
    for place in listed.parts() {
        let (own, name) = (place.at("service")?, place.at("name")?);
        let service = if own.is_given() || !model.at("service")?.is_given() { own } else { model.at("service")? };
        if !service.is_given() {
            return Err(service
                .invalid("This class has no service time. Give it a service, or give the queue one for all classes."));
        }
        let mut alone = queue::read_with(model, [&place.at("arrivals")?, &service], discipline, reader)?;
        if let Some(own) = place.at("patience")?.given() {
            let parts = Parts { patience: Some(times::read_any(&own, reader)?), ..(*alone).clone() };
            alone = Queue::new(parts).map_err(|error| own.invalid(error.cause()))?;
        }
        let (number, ramp) = (|name| reader.number(&place.find(name)?), place.at("drop")?.is_given());
        classes.push(Class {
            name: if name.is_given() { name.text().into() } else { format!("flow {}", classes.len() + 1) },
            alone,
            weight: number("weight")?,
            room: Allowance {
                capacity: number("capacity")?,
                threshold: number("threshold")?,
                drop: if ramp { Some([number("drop.from")?, number("drop.to")?]) } else { None },
            },
        });
    }
    if classes.is_empty() {
        classes.push(Class {
            name: String::new(),
            alone: queue::read(model, reader)?,
            weight: 1.0,
            room: Allowance::ANY,
        });
    }
    let works: Vec<f64> = classes.iter().map(|class| class.work().mean()).collect();
    Traffic::new(Design { is_classed: listed.is_given(), ..design(model, classes, &works, reader)? })
}

/// The discipline and the gates at `model`, for flows with these mean works.
pub(super) fn design(model: &Place, classes: Vec<Class>, works: &[f64], reader: &Reader) -> Result<Design> {
    let given = |name| model.at(name).map(Place::given);
    Ok(Design {
        policy: policy(model, works, reader)?,
        tokens: given("tokens")?.map(|place| tokens(&place, reader)).transpose()?,
        window: given("window")?.map(|place| window(&place, reader)).transpose()?,
        red: given("red")?.map(|place| red(&place, reader)).transpose()?,
        is_classed: true,
        classes,
    })
}

fn policy(model: &Place, works: &[f64], reader: &Reader) -> Result<Policy> {
    let (word, switchover) = (model.at("discipline")?, model.at("switchover")?);
    let longest = works.iter().copied().fold(0.0, f64::max);
    let quantum = reader.optional(&model.at("quantum")?)?.unwrap_or(longest);
    Ok(match word.text() {
        "fifo" if switchover.is_given() => Policy::Polling(polling(&switchover, works.len(), reader)?),
        _ if switchover.is_given() => {
            return Err(
                word.invalid("With switchover, the server's round decides who is served. Leave the discipline out.")
            );
        }
        "priority" => Policy::Priority,
        "priority-preemptive" => Policy::Preemptive,
        "dps" => Policy::Dps,
        "gps" => Policy::Gps,
        "wfq" => Policy::Wfq(if model.at("stamp")?.text() == "expected" { Stamp::Expected } else { Stamp::Virtual }),
        "wrq" => Policy::Wrq,
        "wrq-plus" => Policy::WrqPlus,
        "wrr" => Policy::Wrr,
        "drr" => Policy::Drr { quantum },
        "egalitarian" => Policy::Egalitarian,
        _ => Policy::Pooled(pooled(model)?),
    })
}

/// The one of two fields that is given, and whether it is the first.
fn either<'a>(place: &Place<'a>, [first, second]: [&str; 2]) -> Result<(Place<'a>, bool)> {
    match (place.at(first)?.given(), place.at(second)?.given()) {
        (Some(one), None) => Ok((one, true)),
        (None, Some(other)) => Ok((other, false)),
        (None, None) => Err(place.invalid(format!("Give \"{first}\" or \"{second}\"."))),
        (Some(_), Some(other)) => {
            Err(other.invalid(format!("{first} and {second} are two ways to set one thing. Keep one.")))
        }
    }
}

/// A distribution whose mean is finite, and may be 0.
pub(super) fn delay(place: &Place, reader: &Reader) -> Result<Distribution> {
    let distribution = times::read_any(place, reader)?;
    if distribution.mean() == 0.0 { Ok(distribution) } else { times::read(place, reader) }
}

fn tokens(place: &Place, reader: &Reader) -> Result<Tokens> {
    let is = |name, word| place.at(name).is_ok_and(|place| place.text() == word);
    let ((inflow, is_steady), counts_work) = (either(place, ["rate", "refill"])?, is("cost", "work"));
    // Work with refill is refused as such, and not for the unit of its depth.
    let number = |place: &Place| {
        reader.number_in(
            place,
            token_range(place.name(), counts_work, false).filter(|_| is_steady || !counts_work).unwrap_or(Range::ANY),
        )
    };
    let depth = number(&place.at("depth")?)?;
    Ok(Tokens {
        depth: if !counts_work && (depth - depth.round()).abs() < 1e-9 && depth > 0.5 { depth.round() } else { depth },
        inflow: if is_steady {
            Inflow::Steady(number(&inflow)?)
        } else {
            Inflow::Refill(times::read(&inflow, reader)?)
        },
        is_policer: is("mode", "policer"),
        counts_work,
        is_taken_at_end: is("take", "end"),
    })
}

fn window(place: &Place, reader: &Reader) -> Result<Window> {
    let renewal = match either(place, ["ack", "period"])? {
        (ack, true) => Renewal::Ack(delay(&ack, reader)?),
        (period, false) => Renewal::Period(reader.number(&period)?),
    };
    Ok(Window { size: reader.number(&place.at("size")?)?, renewal })
}

fn red(place: &Place, reader: &Reader) -> Result<Red> {
    let number = |name| reader.number(&place.at(name)?);
    let spreads = place.at("spread")?.is_on();
    Ok(Red { min: number("min")?, max: number("max")?, max_p: number("max_p")?, weight: number("weight")?, spreads })
}

fn polling(place: &Place, classes: usize, reader: &Reader) -> Result<Polling> {
    let switchovers = match either(place, ["time", "times"])? {
        (time, true) => vec![delay(&time, reader)?; classes],
        (times, false) if times.len() == classes => {
            times.parts().iter().map(|distribution| delay(distribution, reader)).collect::<Result<_>>()?
        }
        (times, false) => {
            return Err(times.invalid(format!(
                "The list must have one entry for each of the {classes} classes, but has {}.",
                times.len()
            )));
        }
    };
    let limit = reader.number(&place.at("limit")?)? as usize;
    let visit = match place.at("policy")?.text() {
        "gated" => Visit::Gated,
        "limited" => Visit::Limited(limit),
        _ => Visit::Exhaustive,
    };
    Ok(Polling { switchovers, visit })
}
