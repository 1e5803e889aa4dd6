//! The fields of `"kind": "queue"`.

use sojourn_math::distribution::{Arrivals, Distribution};
use sojourn_math::error::Result;

use super::distributions::counts::{self, COUNT_OR_DISTRIBUTION};
use super::distributions::streams::{self, ARRIVALS};
use super::distributions::times::{self, DISTRIBUTION, WORK};
use super::operations::{CLIENTS, REPLICATION, SCHEDULE, entries};
use super::place::Place;
use super::reader::Reader;
use super::shape::{Absent, Range, Record, Shape, Sort, field};
use super::traffic::{CLASS, RED, SWITCHOVER, TOKENS, WINDOW};
use crate::kinds::queue::{Discipline, Parts, Queue};
use crate::limits;

pub(super) const fn count_or_endless(least: f64, most: f64) -> Shape {
    Shape::Number(Range::new(Sort::Count, least, most).or_infinite())
}

pub(super) const FACTOR: Shape = Shape::Number(Range::new(Sort::Plain, 1e-12, 1e12).or_zero());
const FACTORS: Shape = Shape::List(&FACTOR, limits::FACTORS);
pub(super) const ENDLESS: Absent = Absent::Number(f64::INFINITY);

const BY_CLASS: &[&str] =
    &["priority", "priority-preemptive", "dps", "gps", "wfq", "wrq", "wrq-plus", "wrr", "drr", "egalitarian"];

/// The words for the orders of one line, and then for the choices between classes.
pub(super) const DISCIPLINES: &[&str] = &{
    let pooled = Discipline::ALL.len();
    let (mut words, mut index) = ([""; Discipline::ALL.len() + BY_CLASS.len()], 0);
    while index < words.len() {
        words[index] = if index < pooled { Discipline::ALL[index].word } else { BY_CLASS[index - pooled] };
        index += 1;
    }
    words
};

pub(super) const QUEUE: Record = Record {
    name: "queue",
    help: "One station.",
    fields: &[
        field(
            "arrivals",
            Shape::Union(&ARRIVALS),
            Absent::Unless("classes"),
            "The time between arrivals, or an arrival process.",
        ),
        field("service", Shape::Union(&WORK), Absent::Unless("classes"), "The service time of one customer."),
        field(
            "servers",
            count_or_endless(1.0, limits::SERVERS),
            Absent::Number(1.0),
            "How many can be served at once.",
        ),
        field("capacity", count_or_endless(1.0, limits::PLACES), ENDLESS, "Places in all, those in service included."),
        field(
            "waiting_room",
            count_or_endless(0.0, limits::PLACES),
            Absent::Nothing,
            "In place of `capacity`: places beyond the servers. 0 makes a loss system at any number of servers.",
        ),
        field(
            "population",
            count_or_endless(1.0, limits::POPULATION),
            ENDLESS,
            "The number of sources. `arrivals` is then one idle source's time to its next request.",
        ),
        field(
            "discipline",
            Shape::Word(DISCIPLINES),
            Absent::Word("fifo"),
            "Who is served next. `fifo` is first come, first served (FCFS), `lifo` last come, first served (LCFS), `ps` processor sharing, `sjf` shortest job first, and `srpt` shortest remaining processing time. The rest choose between classes: see [Classes](classes.md).",
        ),
        field(
            "patience",
            Shape::Union(&DISTRIBUTION),
            Absent::Nothing,
            "The time after which a waiting customer leaves.",
        ),
        field(
            "batch",
            COUNT_OR_DISTRIBUTION,
            Absent::Number(1.0),
            "Customers per arrival. Those who fit are admitted.",
        ),
        field(
            "bulk",
            Shape::Number(Range::new(Sort::Count, 1.0, limits::COUNT)),
            Absent::Number(1.0),
            "The most customers in one service, which starts as soon as one waits.",
        ),
        field(
            "first_service",
            Shape::Union(&DISTRIBUTION),
            Absent::Nothing,
            "The service time of a customer who finds nobody present.",
        ),
        field(
            "vacation",
            Shape::Union(&DISTRIBUTION),
            Absent::Nothing,
            "A server's absence, taken again and again while nobody waits.",
        ),
        field(
            "arrival_factors",
            FACTORS,
            Absent::Entry(1.0),
            "Multiplies the arrival rate, by the number present. Entry 0 is for the empty system; the last repeats.",
        ),
        field(
            "service_factors",
            FACTORS,
            Absent::Entry(1.0),
            "Multiplies each server's speed, by the number present. Entry 0 is for the empty system; the last repeats.",
        ),
        field(
            "classes",
            Shape::List(&CLASS, limits::CLASSES),
            Absent::Nothing,
            "Several classes, in place of `arrivals`. The first has the highest priority.",
        ),
        field(
            "stamp",
            Shape::Word(&["virtual", "expected"]),
            Absent::Word("virtual"),
            "Under `wfq`, whether stamps follow the virtual time of a fluid system, or the expected departure.",
        ),
        field(
            "quantum",
            Shape::Number(Range::TIME),
            Absent::Nothing,
            "Under `drr`, the work per visit and unit of weight. By default the largest mean service time.",
        ),
        field("tokens", Shape::Record(&TOKENS), Absent::Nothing, "A token bucket, which shapes or polices."),
        field("window", Shape::Record(&WINDOW), Absent::Nothing, "Credits that a customer needs in order to start."),
        field("red", Shape::Record(&RED), Absent::Nothing, "Early drops by the average number present."),
        field("switchover", Shape::Record(&SWITCHOVER), Absent::Nothing, "Polling: the server goes round the classes."),
        SCHEDULE,
        CLIENTS[0],
        CLIENTS[1],
        CLIENTS[2],
        CLIENTS[3],
        CLIENTS[4],
        REPLICATION[0],
        REPLICATION[1],
    ],
};

pub(super) fn read(model: &Place, reader: &Reader) -> Result<Queue> {
    let word = model.at("discipline")?;
    let cause = "This discipline chooses between classes, and there are none. Give classes in place of arrivals.";
    let discipline = Discipline::from_word(word.text()).ok_or_else(|| word.invalid(cause))?;
    read_with(model, [&model.at("arrivals")?, &model.at("service")?], discipline, reader)
}

/// The station with the arrivals and the work at these places.
pub(super) fn read_with(
    model: &Place,
    [arrivals, service]: [&Place; 2],
    discipline: Discipline,
    reader: &Reader,
) -> Result<Queue> {
    let number = |name| reader.number(&model.at(name)?);
    let distributions = (streams::read(arrivals, reader)?, times::read(service, reader)?);
    if let Ok(times) = service.at("times") {
        let is_one_each = number("population")?.is_infinite() && !model.at("batch")?.is_given();
        if !is_one_each || arrivals.at("gaps").map_or(0, |gaps| gaps.len()) != times.len() {
            let cause = "Each of these goes with one arrival, so the arrivals must be a trace of as many inter-arrival times, with no batch or population. To draw them at random, make the distribution \"empirical\".";
            return Err(times.invalid(cause));
        }
    }
    let station = station(model, distributions, discipline, peak_staff(model, None, reader)?, reader)?;
    Queue::new(Parts {
        population: number("population")?,
        batch: Some(counts::read(&model.at("batch")?, reader)?).filter(|batch| batch.only() != Some(1)),
        bulk: number("bulk")?,
        first_service: model
            .at("first_service")?
            .given()
            .map(|distribution| times::read(&distribution, reader))
            .transpose()?,
        arrival_factors: reader.numbers(&model.at("arrival_factors")?)?,
        ..station
    })
}

pub(super) fn replays_service(model: &Place) -> bool {
    model.at("service").is_ok_and(|service| service.at("times").is_ok())
}

/// The greatest staff of the queue, or of the station with this name, if it has a roster.
pub(super) fn peak_staff(model: &Place, station: Option<&str>, reader: &Reader) -> Result<Option<f64>> {
    let lists = model.find("schedule.servers")?;
    let list = station.map_or(Some(lists.clone()), |name| lists.at(name).ok()).and_then(Place::given);
    list.map(|list| Ok(entries(&list, reader)?.into_iter().fold(0.0, f64::max))).transpose()
}

/// The parts that a station of a network has too. With a roster, its servers are the `peak` staff.
pub(super) fn station(
    model: &Place,
    (arrivals, service): (Arrivals, Distribution),
    discipline: Discipline,
    peak: Option<f64>,
    reader: &Reader,
) -> Result<Parts> {
    let number = |name| reader.number(&model.at(name)?);
    let servers = peak.unwrap_or(number("servers")?);
    Ok(Parts {
        arrivals,
        service,
        servers,
        capacity: match reader.optional(&model.at("waiting_room")?)? {
            Some(room) => servers + room,
            None => number("capacity")?,
        },
        population: f64::INFINITY,
        discipline,
        patience: model
            .at("patience")?
            .given()
            .map(|distribution| times::read_any(&distribution, reader))
            .transpose()?,
        batch: None,
        bulk: 1.0,
        first_service: None,
        vacation: model.at("vacation")?.given().map(|distribution| times::read(&distribution, reader)).transpose()?,
        arrival_factors: vec![1.0],
        service_factors: reader.numbers(&model.at("service_factors")?)?,
    })
}

/// The value of `capacity` or `waiting_room`, whichever way the scenario gives it.
pub(super) fn room(queue: &Queue, name: &str) -> f64 {
    if name == "capacity" || queue.capacity.is_infinite() { queue.capacity } else { queue.capacity - queue.servers }
}
