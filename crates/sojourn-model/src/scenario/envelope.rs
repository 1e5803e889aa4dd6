//! The fields of `"kind": "envelope"`.

use sojourn_math::error::Result;

use super::place::Place;
use super::reader::Reader;
use super::shape::Absent::{Nothing, Number, Refused, Word};
use super::shape::{Range, Record, Shape, Sort, field};
use crate::kinds::envelope::{Envelope, Hop};
use crate::limits;

const AMOUNT: Shape = Shape::Number(Range::new(Sort::Plain, 1.0 / limits::MAGNITUDE, limits::MAGNITUDE).or_zero());
const PACE: Shape = Shape::Number(Range::RATE.or_zero());

pub(super) const ENVELOPE: Record = Record {
    name: "envelope",
    help: "Worst-case bounds for a flow that sends at most `burst` + `rate`·t in any span t. Amounts of data are bare numbers.",
    fields: &[
        field("burst", AMOUNT, Refused, "The most data that can come at once."),
        field("rate", PACE, Refused, "The most data per unit time in the long run."),
        field("stations", Shape::List(&HOP, limits::STATIONS), Refused, "The servers that the flow passes, in order."),
    ],
};

const HOP: Shape = Shape::Record(&Record {
    name: "Hop",
    help: "A server that works at `rate` or faster, at the latest `latency` after it has become busy.",
    fields: &[
        field("name", Shape::Text, Nothing, "A name for people. By default `hop 1`, `hop 2` and so on."),
        field("rate", Shape::Number(Range::RATE), Refused, "The data per unit time that it assures."),
        field("latency", Shape::Number(Range::TIME.or_zero()), Number(0.0), "The longest that it may take to begin."),
        field("cross", Shape::Record(&CROSS), Nothing, "Other traffic at this station only."),
        field(
            "discipline",
            Shape::Word(&["priority", "fifo"]),
            Word("priority"),
            "Whether the cross traffic goes first, which bounds any order, or all go in order of arrival.",
        ),
    ],
});

const CROSS: Record = Record {
    name: "Cross",
    help: "The envelope of the other traffic.",
    fields: &[
        field("burst", AMOUNT, Number(0.0), "The most of it that can come at once."),
        field("rate", PACE, Number(0.0), "The most of it per unit time in the long run."),
    ],
};

pub(super) fn read(model: &Place, reader: &Reader) -> Result<Envelope> {
    let (stations, number) = (model.at("stations")?, |place: &Place, name: &str| reader.number(&place.find(name)?));
    if stations.len() == 0 {
        return Err(stations.invalid("The list is empty. Give at least one station."));
    }
    let (burst, rate) = (number(model, "burst")?, number(model, "rate")?);
    let hop = |(index, place): (usize, &Place)| {
        Ok(Hop {
            name: place.at("name")?.given().map_or(format!("hop {}", index + 1), |name| name.text().into()),
            rate: number(place, "rate")?,
            latency: number(place, "latency")?,
            cross: [number(place, "cross.burst")?, number(place, "cross.rate")?],
            is_fifo: place.at("discipline")?.text() == "fifo",
        })
    };
    Ok(Envelope::new(burst, rate, stations.parts().iter().enumerate().map(hop).collect::<Result<_>>()?))
}
