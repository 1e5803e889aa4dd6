//! The fields of `"kind": "queue"`.

use super::laws::{self, LAW};
use super::place::Place;
use super::reader::Reader;
use super::shape::{Absent, Range, Record, Shape, Sort, field};
use crate::error::Result;
use crate::kinds::queue::{Discipline, Parts, Queue};
use crate::limits;

const fn count(least: f64, most: f64) -> Shape {
    Shape::Number(Range::new(Sort::Count, least, most).or_infinite())
}

const FACTORS: Shape = Shape::List(&Shape::Number(Range::new(Sort::Plain, 1e-12, 1e12).or_zero()), limits::FACTORS);
const ENDLESS: Absent = Absent::Number(f64::INFINITY);

pub(super) const QUEUE: Record = Record {
    name: "queue",
    help: "One station.",
    fields: &[
        field("arrivals", Shape::Union(&LAW), Absent::Refused, "The time between arrivals."),
        field("service", Shape::Union(&LAW), Absent::Refused, "The work for one customer on one server."),
        field("servers", count(1.0, limits::SERVERS), Absent::Number(1.0), "How many can be served at once."),
        field("capacity", count(1.0, limits::PLACES), ENDLESS, "Places in all, those in service included."),
        field(
            "waiting_room",
            count(0.0, limits::PLACES),
            Absent::Nothing,
            "In place of `capacity`: places beyond the servers. 0 makes a loss system at any number of servers.",
        ),
        field(
            "population",
            count(1.0, limits::POPULATION),
            ENDLESS,
            "The number of sources. `arrivals` is then one idle source's time to its next request.",
        ),
        field(
            "discipline",
            Shape::Word(&["fifo", "lifo", "random", "ps"]),
            Absent::Word("fifo"),
            "Who is served next: the first to come, the last, one at random, or all at once in equal shares.",
        ),
        field("patience", Shape::Union(&LAW), Absent::Nothing, "The time after which a waiting customer leaves."),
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
    ],
};

pub(super) fn read(model: &Place, reader: &Reader) -> Result<Queue> {
    let number = |name| reader.number(&model.at(name)?);
    let (arrivals, service) = (laws::read(&model.at("arrivals")?, reader)?, laws::read(&model.at("service")?, reader)?);
    let servers = number("servers")?;
    Queue::new(Parts {
        arrivals,
        service,
        servers,
        capacity: match reader.optional(&model.at("waiting_room")?)? {
            Some(room) => servers + room,
            None => number("capacity")?,
        },
        population: number("population")?,
        discipline: match model.at("discipline")?.text() {
            "fifo" => Discipline::Fifo,
            "lifo" => Discipline::Lifo,
            "random" => Discipline::Random,
            "ps" => Discipline::Sharing,
            _ => return Err(model.at("discipline")?.invalid("This discipline cannot be used here.")),
        },
        patience: model.at("patience")?.given().map(|law| laws::read(&law, reader)).transpose()?,
        arrival_factors: reader.numbers(&model.at("arrival_factors")?)?,
        service_factors: reader.numbers(&model.at("service_factors")?)?,
    })
}

/// The value of `capacity` or `waiting_room`, whichever way the scenario gives it.
pub(super) fn room(queue: &Queue, name: &str) -> f64 {
    if name == "capacity" || queue.capacity.is_infinite() { queue.capacity } else { queue.capacity - queue.servers }
}
