//! Distributions of counts.

use sojourn_math::distribution::Count;
use sojourn_math::error::{Error, Result};

use super::{Fields, PROBABILITY, needed};
use crate::limits;
use crate::scenario::place::Place;
use crate::scenario::reader::Reader;
use crate::scenario::shape::{Range, Record, Shape, Sort, Union};

const WHOLE: Shape = Shape::Number(Range::new(Sort::Count, 1.0, limits::COUNT));
const P: Shape = Shape::Number(Range::new(Sort::Share, 1e-30, 1.0));

/// A distribution of counts, or the one value that it always takes.
pub(crate) const COUNT_OR_DISTRIBUTION: Shape = Shape::Either(&WHOLE, &Shape::Union(&COUNT));

pub(crate) static COUNT: Union = Union {
    name: "Count",
    tag: "dist",
    extends: &[],
    variants: &[
        Record { name: "fixed", help: "Always the same.", fields: &[needed("size", WHOLE, "The count.")] },
        Record { name: "bernoulli", help: "One or none.", fields: &[needed("p", P, "The probability of one.")] },
        Record {
            name: "binomial",
            help: "One or none from each of several sources.",
            fields: &[
                needed("n", WHOLE, "The number of sources."),
                needed("p", P, "The probability of one from a source."),
            ],
        },
        Record {
            name: "poisson",
            help: "From very many sources, each seldom active.",
            fields: &[needed("mean", Shape::Number(Range::new(Sort::Plain, 1e-30, limits::COUNT)), "The mean count.")],
        },
        Record {
            name: "geometric",
            help: "1, 2, and so on, each less likely than the last by one ratio.",
            fields: &[needed(
                "mean",
                Shape::Number(Range::new(Sort::Plain, 1.0, limits::COUNT / 10.0)),
                "The mean count.",
            )],
        },
        Record {
            name: "pmf",
            help: "Any probabilities.",
            fields: &[needed(
                "probs",
                Shape::List(&PROBABILITY, limits::SAMPLES),
                "The probability of each count from 0 on. They sum to 1.",
            )],
        },
    ],
};

/// A distribution whose mean is above 0.
pub(crate) fn read(place: &Place, reader: &Reader) -> Result<Count> {
    let fields = Fields { place, reader };
    let count = match fields.dist() {
        "" => Count::fixed(reader.number(place)? as usize),
        "fixed" => Count::fixed(fields.number("size")? as usize),
        "bernoulli" => Count::binomial(1.0, fields.number("p")?),
        "binomial" => Count::binomial(fields.number("n")?, fields.number("p")?),
        "poisson" => Count::poisson(fields.number("mean")?),
        "geometric" => Count::geometric(fields.number("mean")?),
        "pmf" => Count::listed(&fields.probabilities("probs")?),
        _ => return Err(place.invalid("This distribution cannot be used here.")),
    };
    match count.mean() {
        0.0 => Err(place.invalid("This count is always 0. Some of its values must be above 0.")),
        mean if mean < 1e-30 => {
            Err(Error::too_large(&place.path, "The mean of this count is below the limit of 1e-30."))
        }
        _ => Ok(count),
    }
}
