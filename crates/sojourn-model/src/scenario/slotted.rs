//! The fields of `"kind": "slotted"`.

use sojourn_math::error::Result;

use super::distributions::counts::{self, COUNT, COUNT_OR_DISTRIBUTION};
use super::place::Place;
use super::reader::Reader;
use super::shape::{Absent, Range, Record, Shape, Sort, field};
use crate::kinds::slotted::{Parts, Slotted};
use crate::limits;

pub(super) const SLOTTED: Record = Record {
    name: "slotted",
    help: "A queue in discrete time. In each slot units leave, and then packets arrive one by one. Times count slots.",
    fields: &[
        field("arrivals", Shape::Union(&COUNT), Absent::Refused, "Packets per slot."),
        field("length", COUNT_OR_DISTRIBUTION, Absent::Number(1.0), "Units per packet."),
        field(
            "servers",
            Shape::Number(Range::new(Sort::Count, 1.0, limits::SERVERS)),
            Absent::Number(1.0),
            "Units sent per slot.",
        ),
        field(
            "capacity",
            Shape::Number(Range::new(Sort::Count, 1.0, limits::PLACES).or_infinite()),
            Absent::Number(f64::INFINITY),
            "Units that can be present at the end of a slot.",
        ),
        field(
            "admit",
            Shape::Word(&["whole", "partial"]),
            Absent::Word("whole"),
            "Of a packet that does not fit, `whole` admits nothing and `partial` as much as fits.",
        ),
        field(
            "availability",
            Shape::Number(Range::new(Sort::Share, 1e-6, 1.0)),
            Absent::Number(1.0),
            "The probability that a slot can send. The others go to more urgent traffic, or to a send that fails.",
        ),
    ],
};

pub(super) fn read(model: &Place, reader: &Reader) -> Result<Slotted> {
    let number = |name| reader.number(&model.at(name)?);
    Slotted::new(Parts {
        arrivals: counts::read(&model.at("arrivals")?, reader)?,
        length: counts::read(&model.at("length")?, reader)?,
        servers: number("servers")?,
        capacity: number("capacity")?,
        admits_part: model.at("admit")?.text() == "partial",
        availability: number("availability")?,
    })
}

/// The field of the arrivals' distribution that the load is proportional to.
pub(super) fn load_path(model: &Place) -> Result<String> {
    let arrivals = model.at("arrivals")?;
    let cause = "A load is set through the arrivals' \"p\" or \"mean\", and this distribution has neither.";
    arrivals.at("p").or_else(|_| arrivals.at("mean")).map(|place| place.path).map_err(|_| arrivals.invalid(cause))
}
