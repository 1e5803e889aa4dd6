//! The fields of `"kind": "loss"`.

use sojourn_math::distribution::{Arrivals, Distribution, Size};
use sojourn_math::error::{Error, Result, quoted, suggestion};

use super::Place;
use super::distributions::streams::{self, ARRIVALS};
use super::distributions::times::{self, DISTRIBUTION};
use super::fields::count;
use super::queue::ENDLESS;
use super::reader::Reader;
use super::shape::Absent::{Nothing, Number, Refused};
use super::shape::{Field, Range, Record, Shape, Sort, field};
use crate::kinds::loss::{CallClass, Link, Loss};
use crate::limits;

const METHODS: &[&str] = &["convolution", "equivalent-random", "hayward", "roberts", "fixed-point"];

const OF_A_FLOW: [Field; 11] = [
    field(
        "offered_load",
        Shape::Number(Range::new(Sort::Plain, 1e-30, 1e12)),
        Nothing,
        "Erlangs of Poisson calls. Give this or `arrivals`.",
    ),
    field(
        "arrivals",
        Shape::Union(&ARRIVALS),
        Nothing,
        "The inter-arrival times; with a `population`, one source's idle time.",
    ),
    field(
        "service",
        Shape::Union(&DISTRIBUTION),
        Nothing,
        "The holding time. By default the model's, or else, if no time has a unit, exponential with a mean of 1.",
    ),
    field("width", count(1.0, limits::SERVERS), Number(1.0), "Trunks that a call holds on each link."),
    field(
        "reserve",
        count(0.0, limits::SERVERS),
        Number(0.0),
        "Trunks that must stay free on each link for a call to be admitted.",
    ),
    field("primary", count(0.0, limits::SERVERS), Number(0.0), "The class's own places, which it tries first."),
    field(
        "peakedness",
        Shape::Number(Range::new(Sort::Plain, 1e-3, 1e3)),
        Number(1.0),
        "The variance over the mean of the calls on a group with no limit.",
    ),
    field(
        "population",
        Shape::Number(Range::new(Sort::Count, 1.0, limits::POPULATION).or_infinite()),
        ENDLESS,
        "Sources that each make one call at a time.",
    ),
    field(
        "route",
        Shape::List(&Shape::Text, limits::STATIONS),
        Nothing,
        "The links that a call holds together. By default all.",
    ),
    field(
        "retry",
        Shape::Number(Range::new(Sort::Share, 0.0, 1.0)),
        Number(0.0),
        "The probability that a blocked attempt is repeated.",
    ),
    field("retry_delay", Shape::Union(&DISTRIBUTION), Nothing, "The pause before a repeat. By default a long one."),
];

/// Some fields, and then a flow's.
const fn with_a_flow<const N: usize>(own: &[Field]) -> [Field; N] {
    let (mut all, mut index) = ([own[0]; N], 0);
    while index < N {
        all[index] = if index < own.len() { own[index] } else { OF_A_FLOW[index - own.len()] };
        index += 1;
    }
    all
}

pub(super) const LOSS: Record = Record {
    name: "loss",
    help: "Calls that take their trunks at once, or are blocked. Give `servers` or `stations`, and one class's fields or `classes`.",
    fields: &with_a_flow::<15>(&[
        field(
            "servers",
            Shape::Number(Range::new(Sort::Plain, 1e-3, limits::MAGNITUDE)),
            Nothing,
            "The trunks of the one group. Some methods take a fraction.",
        ),
        field("stations", Shape::List(&LINK, limits::STATIONS), Nothing, "Links, each with trunks of its own."),
        field("classes", Shape::List(&CALLS, limits::CLASSES), Nothing, "Several classes of calls."),
        field("method", Shape::Word(METHODS), Nothing, "Forces a method in place of the best."),
    ]),
};

const LINK: Shape = Shape::Record(&Record {
    name: "Link",
    help: "A group of trunks.",
    fields: &[
        field("name", Shape::Text, Refused, "What routes call it."),
        field("servers", count(1.0, limits::SERVERS), Refused, "Its trunks."),
    ],
});

const CALLS: Shape = Shape::Record(&Record {
    name: "Calls",
    help: "One class of calls.",
    fields: &with_a_flow::<12>(&[field("name", Shape::Text, Nothing, "A name for people.")]),
});

pub(super) fn read(model: &Place, reader: &Reader) -> Result<Loss> {
    let mut links: Vec<Link> = Vec::new();
    if model.one_of(["servers", "stations"])? == 0 {
        let trunks = reader.number(&model.at("servers")?)?;
        if trunks > limits::SERVERS {
            return Err(Error::too_large(
                "model.servers",
                format!("{trunks:e} is past the limit of {:e}.", limits::SERVERS),
            ));
        }
        let is_whole = (trunks - trunks.round()).abs() < 1e-9 * trunks.min(1.0);
        links.push(Link { name: "trunks".into(), trunks: if is_whole { trunks.round() } else { trunks } });
    }
    for place in model.at("stations")?.parts() {
        let name = place.at("name")?;
        if links.iter().any(|link| link.name == name.text()) {
            return Err(name.invalid("Another link has this name."));
        }
        links.push(Link { name: name.text().into(), trunks: reader.number(&place.at("servers")?)? });
    }
    let classes = model.at("classes")?;
    if links.is_empty() || (classes.is_given() && classes.len() == 0) {
        return Err(model.at(if links.is_empty() { "stations" } else { "classes" })?.invalid("The list is empty."));
    }
    let is_a_flows = |name: &&str| *name != "service" && OF_A_FLOW.iter().any(|field| field.name == *name);
    if let Some(name) = model.names().into_iter().find(is_a_flows).filter(|_| classes.is_given()) {
        return Err(model.at(name)?.invalid("With `classes`, each class has its own. Move it there."));
    }
    let (mut flows, places) = (Vec::new(), if classes.is_given() { classes.parts() } else { vec![model.clone()] });
    for (index, place) in places.iter().enumerate() {
        let unnamed = if classes.is_given() { format!("flow {}", index + 1) } else { "calls".into() };
        let name = place.at("name").ok().and_then(Place::given).map_or(unnamed, |name| name.text().into());
        flows.push(flow(name, place, model, &links, reader)?);
    }
    // Only now is it known whether any time or rate has a unit.
    let lacks_holding = |place: &&Place| [place, model].iter().all(|own| !own.names().contains(&"service"));
    if let Some(place) = places.iter().find(lacks_holding).filter(|_| reader.has_units()) {
        let cause = "A rate or a time with a unit says nothing without the holding time. Give it here, as in \
                     {\"dist\": \"exponential\", \"mean\": \"3 min\"}.";
        return Err(place.at("service")?.invalid(cause));
    }
    let method = model.at("method")?.text();
    Ok(Loss::new(links, flows, classes.is_given(), METHODS.iter().find(|known| **known == method).unwrap_or(&"")))
}

fn flow(name: String, place: &Place, model: &Place, links: &[Link], reader: &Reader) -> Result<CallClass> {
    let number = |name: &str| reader.number(&place.at(name)?);
    let holding = match place.at("service")?.given().or(model.at("service")?.given()) {
        Some(distribution) => times::read(&distribution, reader)?,
        None => Distribution::exponential(Size::of_mean(1.0)),
    };
    let (has_load, peakedness, population) =
        (place.one_of(["offered_load", "arrivals"])? == 0, number("peakedness")?, number("population")?);
    let arrivals = match has_load {
        true => Arrivals::Renewal(Distribution::exponential(Size::of_rate(number("offered_load")? / holding.mean()))),
        false => streams::read(&place.at("arrivals")?, reader)?,
    };
    if peakedness != 1.0 && (!has_load || number("primary")? > 0.0) {
        return Err(place.at("peakedness")?.invalid("It goes with `offered_load` only, and with no `primary`."));
    }
    if population.is_finite() && (has_load || arrivals.gaps().is_none()) {
        return Err(place
            .at("population")?
            .invalid("It needs `arrivals`, as the distribution of one source's idle time."));
    }
    let (mut route, written) = (Vec::new(), place.at("route")?);
    for hop in written.parts() {
        let Some(link) = links.iter().position(|link| link.name == hop.text()) else {
            let hint = suggestion(hop.text(), links.iter().map(|link| link.name.as_str()));
            return Err(hop.invalid(format!("There is no link {}. {hint}", quoted(hop.text()))));
        };
        if route.contains(&link) {
            return Err(hop.invalid("The route holds this link already."));
        }
        route.push(link);
    }
    if written.is_given() && route.is_empty() {
        return Err(written.invalid("The list is empty."));
    }
    Ok(CallClass {
        name,
        arrivals,
        holding,
        population: population.is_finite().then_some(population as usize),
        peakedness,
        width: number("width")? as usize,
        reserve: number("reserve")? as usize,
        primary: number("primary")? as usize,
        route: if route.is_empty() { (0..links.len()).collect() } else { route },
        retry: number("retry")?,
        pause: place.at("retry_delay")?.given().map(|distribution| times::read(&distribution, reader)).transpose()?,
    })
}
