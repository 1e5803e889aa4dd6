//! The one table of the distributions of time. Reading, the schema, the reference page and the page's picker follow from it.

use sojourn_math::distribution::{Distribution, Phases, Size};
use sojourn_math::error::Result;

use super::times::{between, coxian, discrete, hyperexponential, mixture, phase_type};
use super::{Fields, MATRIX, MEAN, NEW_MEAN, NEW_RATE, PROBABILITY, RATE, TIMES, needed};
use crate::limits;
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
const PROBS: Field =
    needed("probs", Shape::List(&PROBABILITY, limits::SAMPLES), "The probability of each. They sum to 1.");
const RATES: Field =
    needed("rates", Shape::List(&Shape::Number(Range::RATE), limits::PHASES), "The rate of each phase.");
const BY_PHASE: Shape = Shape::List(&PROBABILITY, limits::PHASES);

/// A distribution that takes its size from `mean` or `rate`.
macro_rules! sized {
    ($($field:expr),*) => { &[MEAN, RATE, $($field,)* SHIFT] };
}

/// A distribution whose own fields give it a size.
macro_rules! explicit {
    ($($field:expr),*) => { &[$($field,)* NEW_MEAN, NEW_RATE, SHIFT] };
}

/// A distribution's name, its label, and fields that show its character. Times stand in ‹ ›, and rates in « ».
pub type Offer = (&'static str, &'static str, &'static str);

macro_rules! distributions {
    ($(($name:literal, $label:literal, $sample:literal), $help:literal, $fields:expr, $make:expr;)*) => {
        pub(crate) static DISTRIBUTION: Union = Union {
            name: "Law",
            tag: "dist",
            extends: &[],
            variants: &[$(Record { name: $name, help: $help, fields: $fields }),*],
        };

        /// In the order of the page's picker.
        pub const OFFERS: &[Offer] = &[$(($name, $label, $sample)),*];

        pub(super) const MAKERS: &[fn(&Fields) -> Result<Distribution>] = &[$($make),*];
    };
}

const UNIT: Size = Size { mean: 1.0, rate: 1.0 };

// Each row: how the page offers the distribution; its help; its fields; and its shape, at any size.
distributions! {
    ("exponential", "exponential", ""), "Memoryless. As inter-arrival times, it makes a Poisson process.",
        sized!(),
        |_| Ok(Distribution::exponential(UNIT));
    ("deterministic", "deterministic", ""), "Always the same.",
        sized!(),
        |_| Ok(Distribution::deterministic(UNIT));
    ("general", "general", r#""cv":0.5"#),
        "Known by two moments. It stands for a fixed time at cv 0, a mix of two Erlang distributions below 1, the exponential at 1, and a two-phase hyperexponential with balanced means above.",
        sized!(CV),
        |distribution| Ok(Distribution::general(distribution.number("cv")?));
    ("erlang", "Erlang", r#""k":3"#), "A sum of equal exponential phases.",
        sized!(needed("k", Shape::Number(Range::new(Sort::Count, 1.0, 1e6)), "The number of phases.")),
        |distribution| Ok(Distribution::gamma(distribution.number("k")?));
    ("gamma", "gamma", r#""shape":2.5"#), "An Erlang distribution whose number of phases need not be whole.",
        sized!(needed("shape", plain(1e-4, 1e6), "One over the squared cv.")),
        |distribution| Ok(Distribution::gamma(distribution.number("shape")?));
    ("lognormal", "lognormal", r#""cv":1"#), "Its logarithm is normal, so most are short and a few are long.",
        sized!(CV),
        |distribution| Ok(Distribution::lognormal(distribution.number("cv")?));
    ("weibull", "Weibull", r#""shape":1.5"#), "P(X > x) falls as exp(−x^shape).",
        sized!(needed("shape", plain(0.1, 1000.0), "Below 1 the tail is heavy.")),
        |distribution| Ok(Distribution::weibull(distribution.number("shape")?));
    ("uniform", "uniform", r#""min":‹1›,"max":‹3›"#), "Every value between two is as likely.",
        explicit!(MIN, MAX),
        |distribution| between(distribution, 1.0, 1.0);
    ("beta", "beta", r#""alpha":4,"beta":2,"min":‹0›,"max":‹1›"#), "A hump, a slope or a U between two values.",
        explicit!(
            needed("alpha", plain(0.01, 1e4), "The greater, the more lies toward `max`."),
            needed("beta", plain(0.01, 1e4), "The greater, the more lies toward `min`."),
            MIN,
            MAX
        ),
        |distribution| between(distribution, distribution.number("alpha")?, distribution.number("beta")?);
    ("pareto", "Pareto", r#""shape":2.5"#), "Type I: P(X > x) = (x/least)^−shape from a least value on.",
        sized!(POWER),
        |distribution| Ok(Distribution::lomax(distribution.number("shape")?).shifted(1.0));
    ("lomax", "Lomax", r#""shape":2.5"#), "A Pareto distribution that starts at 0.",
        sized!(POWER),
        |distribution| Ok(Distribution::lomax(distribution.number("shape")?));
    ("generalized-pareto", "gen. Pareto", r#""shape":3.5,"scale":‹4›,"min":‹1›"#),
        "P(X > x) = (1 + (x − min)/scale)^−shape.",
        explicit!(
            POWER,
            needed("scale", Shape::Number(Range::TIME), "The unit of the excess over `min`."),
            Field { absent: Absent::Number(0.0), ..MIN }
        ),
        |distribution| Ok(Distribution::lomax(distribution.number("shape")?).stretched(distribution.number("scale")?).shifted(distribution.number("min")?));
    ("hyperexponential", "hyperexp.", r#""probs":[0.9,0.1],"rates":[«1.8»,«0.2»]"#),
        "One of several exponential phases, chosen at random.",
        explicit!(PROBS, RATES),
        hyperexponential;
    ("hypoexponential", "hypoexp.", r#""rates":[«1»,«3»]"#), "Exponential phases, one after another.",
        explicit!(RATES),
        |distribution| distribution.list("rates").map(|rates| Distribution::phase_type(Phases::in_series(&rates, &vec![1.0; rates.len() - 1])));
    ("coxian", "Coxian", r#""rates":[«2»,«0.5»],"continue":[0.25]"#),
        "Exponential phases in turn, after each of which the time may end.",
        explicit!(RATES, needed("continue", BY_PHASE, "The probability of going on after each phase but the last.")),
        coxian;
    ("phase-type", "phase-type", r#""initial":[1,0],"generator":[[«-3»,«3»],[«1»,«-4»]]"#),
        "The time until a Markov chain ends.",
        explicit!(
            needed("initial", BY_PHASE, "The probability of starting in each phase. They sum to 1."),
            needed("generator", MATRIX, "Rates between phases. What a row lacks of summing to 0 is its rate of ending.")
        ),
        phase_type;
    ("discrete", "discrete", r#""values":[‹0.1›,‹1›,‹2.5›],"probs":[0.5,0.2,0.3]"#),
        "One of some values, chosen at random.",
        explicit!(needed("values", TIMES, "The values."), PROBS),
        discrete;
    ("empirical", "empirical", ""), "One of some measured values, each draw on its own.",
        explicit!(needed("samples", TIMES, "The values.")),
        |distribution| Ok(Distribution::measured(distribution.list("samples")?, false));
    (
        "mixture",
        "mixture",
        r#""probs":[0.7,0.3],"parts":[{"dist":"erlang","k":6,"mean":‹1›},{"dist":"erlang","k":30,"mean":‹3.5›}]"#
    ),
        "One of several distributions, chosen at random.",
        explicit!(PROBS, needed("parts", Shape::List(&Shape::Union(&DISTRIBUTION), limits::PHASES), "The distributions.")),
        mixture;
}

pub(crate) static WORK: Union = Union {
    name: "Work",
    tag: "dist",
    extends: &[&DISTRIBUTION],
    variants: &[Record {
        name: "trace",
        help: "Measured times, one for each inter-arrival time of a trace of arrivals: the kth to come brings the kth.",
        fields: explicit!(needed("times", TIMES, "The service time of each arrival.")),
    }],
};
