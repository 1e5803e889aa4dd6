//! Laws of time.

use super::{CHANCE, Fields, MATRIX, MEAN, NEW_MEAN, NEW_RATE, RATE, TIMES, needed, row_sums, shown};
use crate::error::{Error, Result};
use crate::law::{Law, Phases, Size};
use crate::limits;
use crate::scenario::place::Place;
use crate::scenario::reader::Reader;
use crate::scenario::shape::{Absent, Field, Range, Record, Shape, Sort, Union, field};

const fn plain(least: f64, most: f64) -> Shape {
    Shape::Number(Range::new(Sort::Plain, least, most))
}

const TIME: Shape = Shape::Number(Range::TIME.or_zero());
const SHIFT: Field = field(
    "shift",
    TIME,
    Absent::Number(0.0),
    "A fixed time added to every draw. `mean` and `rate` include it; the other fields describe the rest.",
);
const CV: Field =
    needed("cv", plain(0.0, 1000.0), "The coefficient of variation: the standard deviation over the mean.");
const POWER: Field =
    needed("shape", plain(0.01, 1e4), "The power with which the tail falls. Only moments below it exist.");
const MIN: Field = needed("min", TIME, "The least value.");
const MAX: Field = needed("max", Shape::Number(Range::TIME), "The greatest value.");
const PROBS: Field = needed("probs", Shape::List(&CHANCE, limits::SAMPLES), "The chance of each. They sum to 1.");
const RATES: Field =
    needed("rates", Shape::List(&Shape::Number(Range::RATE), limits::PHASES), "The rate of each phase.");

/// A law that takes its size from `mean` or `rate`.
macro_rules! sized {
    ($name:literal, $help:literal $(, $field:expr)*) => {
        Record { name: $name, help: $help, fields: &[MEAN, RATE, $($field,)* SHIFT] }
    };
}

/// A law whose own fields give it a size.
macro_rules! explicit {
    ($name:literal, $help:literal $(, $field:expr)*) => {
        Record { name: $name, help: $help, fields: &[$($field,)* NEW_MEAN, NEW_RATE, SHIFT] }
    };
}

pub(in crate::scenario) static LAW: Union = Union {
    name: "Law",
    tag: "dist",
    extends: &[],
    variants: &[
        sized!("exponential", "Memoryless. As gaps, it makes a Poisson stream."),
        sized!("deterministic", "Always the same."),
        sized!(
            "erlang",
            "A sum of equal exponential phases.",
            needed("k", Shape::Number(Range::new(Sort::Count, 1.0, 1e6)), "The number of phases.")
        ),
        sized!(
            "gamma",
            "An Erlang law whose number of phases need not be whole.",
            needed("shape", plain(1e-4, 1e6), "One over the squared cv.")
        ),
        sized!("lognormal", "Its logarithm is normal, so most are short and a few are long.", CV),
        sized!(
            "weibull",
            "P(X > x) falls as exp(−x^shape).",
            needed("shape", plain(0.1, 1000.0), "Below 1 the tail is heavy.")
        ),
        sized!("pareto", "Type I: P(X > x) = (x/least)^−shape from a least value on.", POWER),
        sized!("lomax", "A Pareto law that starts at 0.", POWER),
        sized!(
            "general",
            "Known by two moments. It stands for a fixed time at cv 0, a mix of two Erlang laws below 1, \
             the exponential at 1, and a two-phase hyperexponential with balanced means above.",
            CV
        ),
        explicit!("uniform", "Every value between two is as likely.", MIN, MAX),
        explicit!(
            "beta",
            "A hump, a slope or a U between two values.",
            needed("alpha", plain(0.01, 1e4), "The greater, the more lies toward `max`."),
            needed("beta", plain(0.01, 1e4), "The greater, the more lies toward `min`."),
            MIN,
            MAX
        ),
        explicit!(
            "generalized-pareto",
            "P(X > x) = (1 + (x − min)/scale)^−shape.",
            POWER,
            needed("scale", Shape::Number(Range::TIME), "The unit of the excess over `min`."),
            Field { absent: Absent::Number(0.0), ..MIN }
        ),
        explicit!("hyperexponential", "One of several exponential phases, chosen by chance.", PROBS, RATES),
        explicit!("hypoexponential", "Exponential phases, one after another.", RATES),
        explicit!(
            "coxian",
            "Exponential phases in turn, after each of which the time may end.",
            RATES,
            needed(
                "continue",
                Shape::List(&CHANCE, limits::PHASES),
                "The chance of going on after each phase but the last."
            )
        ),
        explicit!(
            "phase-type",
            "The time until a Markov chain ends.",
            needed(
                "initial",
                Shape::List(&CHANCE, limits::PHASES),
                "The chance of starting in each phase. They sum to 1."
            ),
            needed(
                "generator",
                MATRIX,
                "Rates between phases. What a row lacks of summing to 0 is its rate of ending."
            )
        ),
        explicit!("discrete", "One of some values, chosen by chance.", needed("values", TIMES, "The values."), PROBS),
        explicit!(
            "empirical",
            "One of some measured values, each draw on its own.",
            needed("samples", TIMES, "The values.")
        ),
        explicit!(
            "mixture",
            "One of several laws, chosen by chance.",
            PROBS,
            needed("parts", Shape::List(&Shape::Union(&LAW), limits::PHASES), "The laws.")
        ),
    ],
};

pub(in crate::scenario) static WORK: Union = Union {
    name: "Work",
    tag: "dist",
    extends: &[&LAW],
    variants: &[explicit!(
        "trace",
        "Measured times, one for each gap of a trace of arrivals: the kth to come brings the kth.",
        needed("times", TIMES, "The work of each arrival.")
    )],
};

/// Any law. Its mean may be 0 or infinite.
pub(in crate::scenario) fn read_any(place: &Place, reader: &Reader) -> Result<Law> {
    let fields = Fields { place, reader };
    let (size, shift) = (fields.size()?, fields.number("shift")?);
    let takes_size = place.record().is_some_and(|record| record.fields[0].name == MEAN.name);
    if takes_size && size.is_none() {
        return Err(place.invalid("The law has no size. Give its \"mean\" or its \"rate\"."));
    }
    let law = shape(&fields)?;
    let Some(size) = size else { return Ok(law.shifted(shift)) };
    if law.mean().is_infinite() && place.at("shape").is_ok() {
        return Err(fields.invalid("shape", "With a shape of 1 or less the mean is infinite. Use a shape above 1."));
    }
    if law.mean() == 0.0 || law.mean().is_infinite() {
        fields.check_mean(law.mean())?;
    }
    if shift == 0.0 || (law.is_deterministic() && shift <= size.mean) {
        return Ok(law.sized(size));
    }
    if shift >= size.mean {
        return Err(fields.invalid("shift", "The mean includes the shift, so the shift must be below it."));
    }
    Ok(law.sized(Size::of_mean(size.mean - shift)).shifted(shift).sized(size))
}

/// A law whose mean is finite and above 0.
pub(in crate::scenario) fn read(place: &Place, reader: &Reader) -> Result<Law> {
    let law = read_any(place, reader)?;
    if !place.at("rate")?.is_given() {
        Fields { place, reader }.check_mean(law.mean())?;
    }
    Ok(law)
}

fn shape(fields: &Fields) -> Result<Law> {
    let number = |name| fields.number(name);
    let unit = Size::of_mean(1.0);
    Ok(match fields.dist() {
        "exponential" => Law::exponential(unit),
        "deterministic" => Law::deterministic(unit),
        "erlang" => Law::gamma(number("k")?),
        "gamma" => Law::gamma(number("shape")?),
        "lognormal" => Law::lognormal(number("cv")?),
        "weibull" => Law::weibull(number("shape")?),
        "pareto" => Law::lomax(number("shape")?).shifted(1.0),
        "lomax" => Law::lomax(number("shape")?),
        "general" => Law::general(number("cv")?),
        "uniform" => between(fields, 1.0, 1.0)?,
        "beta" => between(fields, number("alpha")?, number("beta")?)?,
        "generalized-pareto" => Law::lomax(number("shape")?).stretched(number("scale")?).shifted(number("min")?),
        "hyperexponential" => {
            let rates = fields.list("rates")?;
            Law::hyperexponential(&chances_of(fields, rates.len(), "one for each rate")?, &rates)
        }
        "hypoexponential" => {
            let rates = fields.list("rates")?;
            Law::phase_type(Phases::in_series(&rates, &vec![1.0; rates.len() - 1]))
        }
        "coxian" => {
            let rates = fields.list("rates")?;
            fields.check_length("continue", rates.len() - 1, "one fewer than the rates")?;
            Law::phase_type(Phases::in_series(&rates, &fields.reader.numbers(&fields.place.at("continue")?)?))
        }
        "phase-type" => phase_type(fields)?,
        "discrete" => {
            let values = fields.list("values")?;
            let chances = chances_of(fields, values.len(), "one for each value")?;
            Law::discrete(values.into_iter().zip(chances).collect())
        }
        "empirical" => Law::measured(fields.list("samples")?, false),
        "trace" => Law::measured(fields.list("times")?, true),
        "mixture" => mixture(fields)?,
        _ => return Err(fields.place.invalid("This law cannot be used here.")),
    })
}

fn chances_of(fields: &Fields, count: usize, why: &str) -> Result<Vec<f64>> {
    fields.check_length("probs", count, why)?;
    fields.chances("probs")
}

fn between(fields: &Fields, alpha: f64, beta: f64) -> Result<Law> {
    let (min, max) = (fields.number("min")?, fields.number("max")?);
    if max < min {
        return Err(fields.invalid("max", "The greatest value cannot be below the least."));
    }
    Ok(Law::beta(alpha, beta, min, max))
}

fn phase_type(fields: &Fields) -> Result<Law> {
    let initial = fields.chances("initial")?;
    let mut moves = fields.matrix("generator", initial.len(), true)?;
    if let Some((row, sum)) = row_sums(std::slice::from_ref(&moves)).into_iter().enumerate().find(|row| row.1 > 0.0) {
        let cause = format!(
            "Row {row} sums to {}. It must sum to 0 or less: the diagonal is minus the whole rate out.",
            shown(sum)
        );
        return Err(fields.invalid(&format!("generator.{row}"), cause));
    }
    // A row may end at a rate far below its others, so only what rounding leaves counts as none.
    let exit = |(i, sum): (usize, f64)| if sum < 1e-15 * moves[(i, i)] { -sum } else { 0.0 };
    let exits = moves.row_sums().into_iter().enumerate().map(exit).collect();
    (0..initial.len()).for_each(|i| moves[(i, i)] = 0.0);
    let phases = Phases { initial, moves, exits };
    match phases.trap() {
        None => Ok(Law::phase_type(phases)),
        Some(row) => Err(fields.invalid(
            &format!("generator.{row}"),
            format!("From phase {row} the time never ends. It must lead to a row that sums to less than 0."),
        )),
    }
}

fn mixture(fields: &Fields) -> Result<Law> {
    let (parts, mut laws) = (fields.place.at("parts")?, Vec::new());
    for part in parts.parts() {
        laws.push(read_any(&part, fields.reader)?);
        if laws.iter().map(Law::pieces).sum::<usize>() > limits::PHASES {
            let cause = format!("A mixture holds at most {} parts and phases in all.", limits::PHASES);
            return Err(Error::too_large(&parts.path, cause));
        }
    }
    Ok(Law::mixture(chances_of(fields, laws.len(), "one for each part")?.into_iter().zip(laws).collect()))
}
