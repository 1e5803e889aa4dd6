//! The one table of the laws of time. Reading, the schema, the reference page and the page's picker follow from it.

use super::times::{between, coxian, discrete, hyperexponential, mixture, phase_type};
use super::{CHANCE, Fields, MATRIX, MEAN, NEW_MEAN, NEW_RATE, RATE, TIMES, needed};
use crate::error::Result;
use crate::law::{Law, Phases, Size};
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
const PROBS: Field = needed("probs", Shape::List(&CHANCE, limits::SAMPLES), "The probability of each. They sum to 1.");
const RATES: Field =
    needed("rates", Shape::List(&Shape::Number(Range::RATE), limits::PHASES), "The rate of each phase.");
const BY_PHASE: Shape = Shape::List(&CHANCE, limits::PHASES);

/// A law that takes its size from `mean` or `rate`.
macro_rules! sized {
    ($($field:expr),*) => { &[MEAN, RATE, $($field,)* SHIFT] };
}

/// A law whose own fields give it a size.
macro_rules! explicit {
    ($($field:expr),*) => { &[$($field,)* NEW_MEAN, NEW_RATE, SHIFT] };
}

/// A law's name, its label, and fields that show its character. Times stand in ‹ ›, and rates in « ».
pub(crate) type Offer = (&'static str, &'static str, &'static str);

macro_rules! laws {
    ($(($name:literal, $label:literal, $sample:literal), $help:literal, $fields:expr, $make:expr;)*) => {
        pub(in crate::scenario) static LAW: Union = Union {
            name: "Law",
            tag: "dist",
            extends: &[],
            variants: &[$(Record { name: $name, help: $help, fields: $fields }),*],
        };

        /// In the order of the page's picker.
        pub(crate) const OFFERS: &[Offer] = &[$(($name, $label, $sample)),*];

        pub(super) const MAKERS: &[fn(&Fields) -> Result<Law>] = &[$($make),*];
    };
}

const UNIT: Size = Size { mean: 1.0, rate: 1.0 };

// Each row: how the page offers the law; its help; its fields; and its shape, at any size.
laws! {
    ("exponential", "exponential", ""), "Memoryless. As inter-arrival times, it makes a Poisson process.",
        sized!(),
        |_| Ok(Law::exponential(UNIT));
    ("deterministic", "deterministic", ""), "Always the same.",
        sized!(),
        |_| Ok(Law::deterministic(UNIT));
    ("general", "general", r#""cv":0.5"#),
        "Known by two moments. It stands for a fixed time at cv 0, a mix of two Erlang distributions below 1, the exponential at 1, and a two-phase hyperexponential with balanced means above.",
        sized!(CV),
        |law| Ok(Law::general(law.number("cv")?));
    ("erlang", "Erlang", r#""k":3"#), "A sum of equal exponential phases.",
        sized!(needed("k", Shape::Number(Range::new(Sort::Count, 1.0, 1e6)), "The number of phases.")),
        |law| Ok(Law::gamma(law.number("k")?));
    ("gamma", "gamma", r#""shape":2.5"#), "An Erlang distribution whose number of phases need not be whole.",
        sized!(needed("shape", plain(1e-4, 1e6), "One over the squared cv.")),
        |law| Ok(Law::gamma(law.number("shape")?));
    ("lognormal", "lognormal", r#""cv":1"#), "Its logarithm is normal, so most are short and a few are long.",
        sized!(CV),
        |law| Ok(Law::lognormal(law.number("cv")?));
    ("weibull", "Weibull", r#""shape":1.5"#), "P(X > x) falls as exp(−x^shape).",
        sized!(needed("shape", plain(0.1, 1000.0), "Below 1 the tail is heavy.")),
        |law| Ok(Law::weibull(law.number("shape")?));
    ("uniform", "uniform", r#""min":‹1›,"max":‹3›"#), "Every value between two is as likely.",
        explicit!(MIN, MAX),
        |law| between(law, 1.0, 1.0);
    ("beta", "beta", r#""alpha":4,"beta":2,"min":‹0›,"max":‹1›"#), "A hump, a slope or a U between two values.",
        explicit!(
            needed("alpha", plain(0.01, 1e4), "The greater, the more lies toward `max`."),
            needed("beta", plain(0.01, 1e4), "The greater, the more lies toward `min`."),
            MIN,
            MAX
        ),
        |law| between(law, law.number("alpha")?, law.number("beta")?);
    ("pareto", "Pareto", r#""shape":2.5"#), "Type I: P(X > x) = (x/least)^−shape from a least value on.",
        sized!(POWER),
        |law| Ok(Law::lomax(law.number("shape")?).shifted(1.0));
    ("lomax", "Lomax", r#""shape":2.5"#), "A Pareto distribution that starts at 0.",
        sized!(POWER),
        |law| Ok(Law::lomax(law.number("shape")?));
    ("generalized-pareto", "gen. Pareto", r#""shape":3.5,"scale":‹4›,"min":‹1›"#),
        "P(X > x) = (1 + (x − min)/scale)^−shape.",
        explicit!(
            POWER,
            needed("scale", Shape::Number(Range::TIME), "The unit of the excess over `min`."),
            Field { absent: Absent::Number(0.0), ..MIN }
        ),
        |law| Ok(Law::lomax(law.number("shape")?).stretched(law.number("scale")?).shifted(law.number("min")?));
    ("hyperexponential", "hyperexp.", r#""probs":[0.9,0.1],"rates":[«1.8»,«0.2»]"#),
        "One of several exponential phases, chosen at random.",
        explicit!(PROBS, RATES),
        hyperexponential;
    ("hypoexponential", "hypoexp.", r#""rates":[«1»,«3»]"#), "Exponential phases, one after another.",
        explicit!(RATES),
        |law| law.list("rates").map(|rates| Law::phase_type(Phases::in_series(&rates, &vec![1.0; rates.len() - 1])));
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
        |law| Ok(Law::measured(law.list("samples")?, false));
    (
        "mixture",
        "mixture",
        r#""probs":[0.7,0.3],"parts":[{"dist":"erlang","k":6,"mean":‹1›},{"dist":"erlang","k":30,"mean":‹3.5›}]"#
    ),
        "One of several distributions, chosen at random.",
        explicit!(PROBS, needed("parts", Shape::List(&Shape::Union(&LAW), limits::PHASES), "The distributions.")),
        mixture;
}

pub(in crate::scenario) static WORK: Union = Union {
    name: "Work",
    tag: "dist",
    extends: &[&LAW],
    variants: &[Record {
        name: "trace",
        help: "Measured times, one for each inter-arrival time of a trace of arrivals: the kth to come brings the kth.",
        fields: explicit!(needed("times", TIMES, "The service time of each arrival.")),
    }],
};
