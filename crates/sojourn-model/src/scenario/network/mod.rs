//! Reads a network: first its flows' ways, which tell each station who visits it.

mod fields;

use std::rc::Rc;

pub(super) use fields::NETWORK;
use sojourn_math::distribution::{Arrivals, Distribution, Size};
use sojourn_math::error::{Error, Result, quoted, suggestion};
use sojourn_math::job::at_once;

use super::distributions::{streams, times};
use super::place::Place;
use super::reader::Reader;
use super::{operations, queue, traffic};
use crate::expr::Unit;
use crate::kinds::network::routes::ROUNDING;
use crate::kinds::network::{Blocking, Layout, Network, RoutedClass, Routing, Station, VisitingClass, listed};
use crate::kinds::queue::Queue;
use crate::kinds::traffic::{Allowance, Class};
use crate::report::text::{Units, numeral, rounded};

const OF_A_FLOW: [&str; 5] = ["arrivals", "population", "route", "routing", "entry"];

pub(super) fn read(model: &Place, reader: &Reader) -> Result<Network> {
    let (places, classes) = (model.at("stations")?.parts(), model.at("classes")?);
    let names = names(model, &places)?;
    if let Some(name) = OF_A_FLOW.iter().find(|name| classes.is_given() && model.names().contains(name)) {
        return Err(model
            .at(name)?
            .invalid("With classes, each has its own way and arrivals. Move this into a class."));
    }
    if classes.is_given() && classes.len() == 0 {
        return Err(classes.invalid("The list is empty. Give at least one class, or arrivals in its place."));
    }
    let usual =
        |place: &Place| place.at("service")?.given().map(|distribution| times::read(&distribution, reader)).transpose();
    let usual: Vec<Option<Distribution>> = places.iter().map(usual).collect::<Result<_>>()?;
    let (mut flows, mut guests) = (Vec::new(), vec![Vec::<VisitingClass>::new(); names.len()]);
    for (index, place) in (if classes.is_given() { classes.parts() } else { vec![model.clone()] }).iter().enumerate() {
        let (mut works, mut way) = (usual.clone(), way(place, &names, reader)?);
        for distribution in place.at("service").map_or(Vec::new(), |own| own.parts()) {
            let name = &distribution.path[place.path.len() + ".service.".len()..];
            works[position(&distribution, name, &names)?] = Some(times::read(&distribution, reader)?);
        }
        let visits = at_once(async |meter| Ok(way.inflows(1.0, &[], meter).await))?;
        for (leg, &visits) in way.legs.iter_mut().zip(&visits) {
            let guests = &mut guests[leg.station];
            if guests.last().is_none_or(|guest| guest.flow != index) {
                let cause = "This field is missing. Give the station a service time distribution, or give one to each flow that visits it.";
                let work = works[leg.station]
                    .take()
                    .ok_or_else(|| Error::invalid(format!("{}.service", places[leg.station].path), cause))?;
                guests.push(VisitingClass { flow: index, work, visits: 0.0 });
            }
            leg.guest = guests.len() - 1;
            guests[leg.guest].visits += visits;
        }
        flows.push(flow(place, index, Rc::new(way), visits, reader)?);
    }
    let stations = places
        .iter()
        .zip(usual)
        .zip(guests)
        .map(|((place, usual), guests)| station(place, model, usual, guests, reader));
    let layout = Layout {
        stations: stations.collect::<Result<_>>()?,
        flows,
        is_classed: classes.is_given(),
        blocking: match model.at("blocking")?.text() {
            "back-pressure" => Blocking::BackPressure,
            "after-service" => Blocking::AfterService,
            _ => Blocking::Loss,
        },
        budget: reader.optional(&model.at("budget")?)?,
        overflows: operations::overflows(model, reader)?,
    };
    Network::new(layout, &Units::of_rate(Unit::parse("/s").ok().filter(|_| reader.has_units())))
}

fn names<'a>(model: &Place, stations: &[Place<'a>]) -> Result<Vec<&'a str>> {
    let mut names = Vec::new();
    for station in stations {
        let place = station.at("name")?;
        let cause = match place.text() {
            name if name.trim().is_empty() => "A station needs a name.".into(),
            name if name.contains('.') => {
                format!("{} holds a dot, which parts the steps of a path. Use another name.", quoted(name))
            }
            name if names.contains(&name) => format!("Two stations are called {}. Rename one.", quoted(name)),
            name => {
                names.push(name);
                continue;
            }
        };
        return Err(place.invalid(cause));
    }
    if names.is_empty() {
        Err(model.at("stations")?.invalid("The list is empty. Give at least one station."))
    } else {
        Ok(names)
    }
}

fn position(place: &Place, name: &str, names: &[&str]) -> Result<usize> {
    let unknown =
        || place.invalid(format!("{} is not a station.{}", quoted(name), suggestion(name, names.iter().copied())));
    names.iter().position(|known| *known == name).ok_or_else(unknown)
}

fn way(flow: &Place, names: &[&str], reader: &Reader) -> Result<Routing> {
    let (route, routing, entry) = (flow.at("route")?, flow.at("routing")?, flow.at("entry")?);
    if routing.is_given() && route.is_given() {
        return Err(routing.invalid("route and routing are two ways to set one thing. Keep one."));
    }
    if !routing.is_given() {
        if entry.is_given() {
            return Err(entry.invalid("A route starts at its first station. Give routing with this, or remove it."));
        }
        if route.is_given() && route.len() == 0 {
            return Err(route.invalid("The list is empty. Name at least one station."));
        }
        let stations =
            route.parts().iter().map(|stop| position(stop, stop.text(), names)).collect::<Result<Vec<_>>>()?;
        return Ok(Routing::of_route(&if route.is_given() { stations } else { (0..names.len()).collect() }));
    }
    let whole = |list: &Place, what: &str| match list.len() == names.len() {
        true => Ok(()),
        false => Err(list.invalid(format!(
            "There must be one {what} for each of the {} stations, but there are {}.",
            names.len(),
            list.len()
        ))),
    };
    let shares = |list: &Place| whole(list, "share").and_then(|()| reader.numbers(list));
    let total = |shares: &[f64]| shares.iter().sum::<f64>();
    whole(&routing, "row")?;
    let mut rows = Vec::new();
    for (row, name) in routing.parts().iter().zip(names) {
        let hop =
            |error: Error| match error.path().strip_prefix(&row.path).and_then(|to| to.get(1..)?.parse::<usize>().ok())
            {
                Some(to) => error.noting(&format!("It is the share from {} to {}.", quoted(name), quoted(names[to]))),
                None => error,
            };
        let mut onward = shares(row).map_err(hop)?;
        // What a row lacks to 1 leaves the network, however little that is.
        if total(&onward) > 1.0 {
            row.mend_shares(&mut onward);
        }
        rows.push(onward);
        let sum = total(&rows[rows.len() - 1]);
        if sum > 1.0 + 1000.0 * ROUNDING {
            let targets =
                names.iter().zip(&rows[rows.len() - 1]).filter(|target| *target.1 > 0.0).map(|target| *target.0);
            let (targets, sum) = (listed(targets.collect()), numeral(rounded(sum, 10)));
            return Err(row.invalid(format!(
                "The shares from {} to {targets} sum to {sum}, and can be 1 at most.",
                quoted(name)
            )));
        }
    }
    let mut first = if entry.is_given() {
        shares(&entry)?
    } else {
        (0..names.len()).map(|station| f64::from(station == 0)).collect()
    };
    entry.mend_shares(&mut first);
    if (total(&first) - 1.0).abs() > 1000.0 * ROUNDING {
        return Err(
            entry.invalid(format!("The shares sum to {}, and must sum to 1.", numeral(rounded(total(&first), 10))))
        );
    }
    Routing::of_shares(&first, &rows).map_err(|trapped| {
        let trapped = listed(trapped.iter().map(|&station| names[station]).collect());
        routing.invalid(format!(
            "Nobody who reaches {trapped} can ever leave. Let the shares from one of them sum to less than 1."
        ))
    })
}

fn flow(place: &Place, index: usize, way: Rc<Routing>, visits: Vec<f64>, reader: &Reader) -> Result<RoutedClass> {
    let (distribution, population) = (place.at("arrivals")?, reader.number(&place.at("population")?)?);
    if visits.iter().any(|visits| !(1e-100..1e100).contains(visits)) {
        let cause =
            "These shares bring a customer to some station over 1e100 times, or under 1e-100. Round the extreme ones.";
        return Err(Error::too_large(place.at("routing")?.path, cause));
    }
    let is_distribution = distribution
        .record()
        .is_some_and(|record| times::DISTRIBUTION.variants.iter().any(|known| known.name == record.name));
    let arrivals = match (distribution.is_given(), population.is_finite()) {
        (false, false) => {
            return Err(distribution.invalid("This field is missing. Give the time between entries, or a population."));
        }
        (true, true) if is_distribution && times::read_any(&distribution, reader)?.mean() == 0.0 => None,
        (is_given, _) => is_given.then(|| streams::read(&distribution, reader)).transpose()?,
    };
    if population.is_finite() && arrivals.as_ref().is_some_and(|think| think.gaps().is_none()) {
        return Err(
            distribution.invalid("With a population, this is one member's think time. Give a distribution of time in place of an arrival process.")
        );
    }
    let name =
        place.at("name").ok().and_then(Place::given).map_or(format!("flow {}", index + 1), |name| name.text().into());
    let weight = place.at("weight").map_or(Ok(1.0), |weight| reader.number(&weight))?;
    Ok(RoutedClass { name, arrivals, population, weight, way, visits })
}

fn station(
    place: &Place,
    model: &Place,
    usual: Option<Distribution>,
    guests: Vec<VisitingClass>,
    reader: &Reader,
) -> Result<Station> {
    let unit = Distribution::exponential(Size::of_rate(1.0));
    let work = usual.or(guests.first().map(|guest| guest.work.clone())).unwrap_or(unit.clone());
    let works: Vec<f64> =
        if guests.is_empty() { vec![work.mean()] } else { guests.iter().map(|guest| guest.work.mean()).collect() };
    let peak = queue::peak_staff(model, Some(place.at("name")?.text()), reader)?;
    let parts = queue::station(place, (Arrivals::Renewal(unit), work), traffic::pooled(place)?, peak, reader)?;
    let alone = Queue::new(parts).map_err(|error| error.at_station(&place.path))?;
    let class = Class { name: String::new(), alone, weight: 1.0, room: Allowance::ANY };
    Ok(Station {
        name: place.at("name")?.text().into(),
        design: traffic::design(place, vec![class], &works, reader)?,
        replicas: operations::replicas(place, reader)?,
        guests,
    })
}
