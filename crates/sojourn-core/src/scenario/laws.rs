//! The fields of the laws of time.

use super::place::Place;
use super::reader::Reader;
use super::shape::{Absent, Field, Range, Record, Shape, Sort, Union, field};
use crate::error::Result;
use crate::law::{Law, Size};

const MEAN: Field =
    field("mean", Shape::Number(Range::TIME), Absent::Nothing, "The mean of the whole time. Give this or `rate`.");
const RATE: Field =
    field("rate", Shape::Number(Range::RATE), Absent::Nothing, "One over the mean. Give this or `mean`.");
const CV: Field = field(
    "cv",
    Shape::Number(Range::new(Sort::Plain, 0.0, 1000.0)),
    Absent::Refused,
    "The coefficient of variation: the standard deviation over the mean.",
);

pub(super) static LAW: Union = Union {
    name: "Law",
    tag: "dist",
    variants: &[
        Record { name: "exponential", help: "Memoryless. As gaps, it makes a Poisson stream.", fields: &[MEAN, RATE] },
        Record { name: "deterministic", help: "Always the same.", fields: &[MEAN, RATE] },
        Record {
            name: "lognormal",
            help: "Its logarithm is normal, so most are short and a few are long.",
            fields: &[MEAN, RATE, CV],
        },
        Record {
            name: "general",
            help: "Known by two moments. It stands for a fixed time at cv 0, a mix of two Erlang laws below 1, \
                   the exponential at 1, and a two-phase hyperexponential with balanced means above.",
            fields: &[MEAN, RATE, CV],
        },
    ],
};

pub(super) fn read(law: &Place, reader: &Reader) -> Result<Law> {
    let size = match (reader.optional(&law.at("mean")?)?, reader.optional(&law.at("rate")?)?) {
        (Some(mean), _) => Size::of_mean(mean),
        (_, Some(rate)) => Size::of_rate(rate),
        _ => return Err(law.invalid("The law has no size. Give its \"mean\" or its \"rate\".")),
    };
    Ok(match law.record().map(|record| record.name) {
        Some("exponential") => Law::exponential(size),
        Some("deterministic") => Law::deterministic(size),
        Some("lognormal") => Law::lognormal(size, reader.number(&law.at("cv")?)?),
        Some("general") => Law::general(size, reader.number(&law.at("cv")?)?),
        _ => return Err(law.invalid("This law cannot be used here.")),
    })
}
