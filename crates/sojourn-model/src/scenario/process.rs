//! The fields of `"kind": "process"`.

use sojourn_math::distribution::Arrivals;
use sojourn_math::error::Result;

use super::distributions::streams::{self, ARRIVALS};
use super::distributions::{counts, times};
use super::place::Place;
use super::reader::Reader;
use super::shape::{Absent, Range, Record, Shape, Sort, Union, field};
use crate::kinds::process::ArrivalProcess;
use crate::limits;

static ANY_DISTRIBUTION: Union =
    Union { name: "AnyLaw", tag: "dist", extends: &[&ARRIVALS, &counts::COUNT], variants: &[] };

const STREAMS: Shape = Shape::List(&Shape::Union(&ARRIVALS), limits::MERGED);

pub(super) const PROCESS: Record = Record {
    name: "process",
    help: "One distribution or arrival process on its own. Give `law` or `merge`. A distribution of time is a renewal process.",
    fields: &[
        field(
            "law",
            Shape::Union(&ANY_DISTRIBUTION),
            Absent::Nothing,
            "A distribution of time or of counts, or an arrival process.",
        ),
        field("merge", STREAMS, Absent::Nothing, "Independent arrival processes, run together."),
        field(
            "keep",
            Shape::Number(Range::new(Sort::Share, 1e-30, 1.0)),
            Absent::Number(1.0),
            "The probability that a customer stays, after any merge.",
        ),
        field(
            "every",
            Shape::Number(Range::new(Sort::Count, 1.0, limits::COUNT)),
            Absent::Number(1.0),
            "In place of `keep`: of each so many customers, the last stays.",
        ),
    ],
};

pub(super) fn read(model: &Place, reader: &Reader) -> Result<ArrivalProcess> {
    let (distribution, merge, keep, every) =
        (model.at("law")?, model.at("merge")?, model.at("keep")?, model.at("every")?);
    if distribution.is_given() == merge.is_given() || (merge.is_given() && merge.len() == 0) {
        return Err(if distribution.is_given() { merge } else { distribution }
            .invalid("Give one \"law\", or a list of them under \"merge\"."));
    }
    if keep.is_given() && every.is_given() {
        return Err(every.invalid("keep and every are two ways to split an arrival process. Keep one."));
    }
    let mut flow = ArrivalProcess {
        parts: Vec::new(),
        count: None,
        keep: reader.number(&keep)?,
        every: reader.number(&every)? as usize,
    };
    let is_in = |union: &Union| {
        distribution.record().is_some_and(|record| union.variants.iter().any(|known| known.name == record.name))
    };
    let split = keep.given().or(every.given());
    if is_in(&counts::COUNT) {
        if let Some(split) = split {
            return Err(split.invalid("A distribution of counts is no arrival process, so it cannot be split."));
        }
        let count = counts::read(&distribution, reader)?;
        (flow.parts, flow.count) = (vec![Arrivals::Renewal(count.as_distribution())], Some(count));
    } else if distribution.is_given() {
        // A distribution on its own may have no mean.
        let endless = if is_in(&times::DISTRIBUTION) && split.is_none() {
            Some(times::read_any(&distribution, reader)?)
        } else {
            None
        };
        let endless = endless.filter(|distribution| distribution.mean().is_infinite());
        flow.parts = vec![endless.map_or_else(
            || streams::read(&distribution, reader),
            |distribution| Ok(Arrivals::Renewal(distribution)),
        )?];
    } else {
        flow.parts = merge.parts().iter().map(|part| streams::read(part, reader)).collect::<Result<_>>()?;
    }
    Ok(flow)
}
