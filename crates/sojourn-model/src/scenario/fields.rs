//! The fields of a scenario outside its model.

use super::shape::Absent::{Nothing, Number, Refused, Word};
use super::shape::{Field, Range, Record, Shape, Sort, Union, field};
use crate::limits;

/// The newest format that this version reads.
pub const FORMAT: f64 = 1.0;

const ANY: Shape = Shape::Number(Range::ANY);
const TIME: Shape = Shape::Number(Range::TIME.or_zero());

pub(super) const fn count(least: f64, most: f64) -> Shape {
    Shape::Number(Range::new(Sort::Count, least, most))
}

const fn share(least: f64, most: f64) -> Shape {
    Shape::Number(Range::new(Sort::Share, least, most))
}

pub static SCENARIO: Shape = Shape::Record(&Record {
    name: "Scenario",
    help: "A system, and the questions put to it.",
    fields: &[
        field("$schema", Shape::Text, Nothing, "Where an editor finds the JSON Schema."),
        field("format", count(1.0, FORMAT), Number(1.0), "The version of the format."),
        field("title", Shape::Text, Nothing, "A name for people."),
        field("description", Shape::Text, Nothing, "A sentence or two about the system."),
        field("parameters", Shape::Named(&ANY), Nothing, "Named numbers for use in expressions."),
        field("model", Shape::Union(&MODEL), Refused, "The system."),
        field("ask", Shape::Record(&ASK), Nothing, "Questions beyond the standard metrics."),
        field("simulation", Shape::Record(&SIMULATION), Nothing, "How to simulate."),
        field("view", Shape::Free, Nothing, "The page's state. Unknown keys in it are kept."),
    ],
});

static MODEL: Union = Union {
    name: "Model",
    tag: "kind",
    extends: &[],
    variants: &[
        super::queue::QUEUE,
        super::slotted::SLOTTED,
        super::chain::CHAIN,
        super::process::PROCESS,
        super::network::NETWORK,
        super::envelope::ENVELOPE,
        super::loss::LOSS,
        super::access::ACCESS,
    ],
};

static ASK: Record = Record {
    name: "Ask",
    help: "Each question adds to the report.",
    fields: &[
        field(
            "method",
            Shape::Word(&["best", "formula"]),
            Word("best"),
            "What `solve` gives where no exact method fits: a simulation, or else an approximation or `needs-simulation`.",
        ),
        field(
            "times",
            Shape::List(&TIME, limits::QUESTIONS),
            Nothing,
            "Adds the tails at each time: of the delays, of a first passage, or of a distribution.",
        ),
        field(
            "quantiles",
            Shape::List(&share(1e-6, 1.0 - 1e-12), limits::QUESTIONS),
            Nothing,
            "Adds the percentiles of the same at each share.",
        ),
        field(
            "within",
            TIME,
            Nothing,
            "Adds `metrics.service_level`, the share of offered customers who start within this time.",
        ),
        field(
            "more_than",
            Shape::List(&count(0.0, 1e15), limits::QUESTIONS),
            Nothing,
            "Adds `number.exceeds` at each number present.",
        ),
        field(
            "transient",
            Shape::Record(&TRANSIENT),
            Nothing,
            "Adds the number present, or a chain's distribution, at given times after a start.",
        ),
        field("passage", Shape::Record(&PASSAGE), Nothing, "Adds a chain's time until it is first in a set of states."),
        field(
            "lags",
            Shape::List(&count(1.0, limits::LAG), limits::QUESTIONS),
            Nothing,
            "Adds an arrival process's `stream.autocorrelation` and `stream.idi` at each lag.",
        ),
        field(
            "windows",
            Shape::List(&Shape::Number(Range::TIME), limits::QUESTIONS),
            Nothing,
            "Adds an arrival process's `stream.idc` for each length of window.",
        ),
        field(
            "holding",
            Shape::Number(Range::TIME),
            Nothing,
            "Adds an arrival process's `metrics.peakedness` for this mean holding time.",
        ),
        field(
            "figures",
            Shape::Named(&ANY),
            Nothing,
            "Adds `figures.NAME` for each expression over parameters and paths into the model and the report.",
        ),
        field("sweep", Shape::Record(&SWEEP), Nothing, "Adds the metrics along a curve."),
        field("goal", Shape::Record(&GOAL), Nothing, "Adds `goal.value`. The rest of the report is for that value."),
    ],
};

static TRANSIENT: Record = Record {
    name: "Transient",
    help: "The system on its way from a known start.",
    fields: &[
        field(
            "start",
            Shape::Either(&count(0.0, limits::PLACES), &Shape::Text),
            Number(0.0),
            "Customers present at time 0. For a chain, the name of a state; by default the chain's own start.",
        ),
        field("times", Shape::List(&TIME, limits::QUESTIONS), Refused, "The times at which to look."),
    ],
};

static PASSAGE: Record = Record {
    name: "Passage",
    help: "Unasked, a chain with states that are left for good gets the first passage into its closed classes.",
    fields: &[field("to", super::chain::SET, Refused, "The set: a list of states, or a condition on the variables.")],
};

const OVER: Field =
    field("over", Shape::Text, Refused, "A path to a number of the scenario, or `load` for the load per server.");

static SWEEP: Record = Record {
    name: "Sweep",
    help: "Give `values`, or `from`, `to` and `points`.",
    fields: &[
        OVER,
        field("from", ANY, Nothing, "The first value."),
        field("to", ANY, Nothing, "The last value."),
        field(
            "points",
            count(2.0, limits::SWEEP_POINTS as f64),
            Number(21.0),
            "How many values, evenly spaced. Counts are rounded.",
        ),
        field("values", Shape::List(&ANY, limits::SWEEP_POINTS), Nothing, "Every value."),
        field("family", Shape::Record(&FAMILY), Nothing, "A second number, with one curve for each of its values."),
    ],
};

static FAMILY: Record = Record {
    name: "Family",
    help: "Its value is set first, then the sweep's.",
    fields: &[OVER, field("values", Shape::List(&ANY, limits::SWEEP_CURVES), Refused, "One for each curve.")],
};

const AT_MOST: Field = field("at_most", ANY, Nothing, "The most that the metric may be.");
const AT_LEAST: Field = field("at_least", ANY, Nothing, "The least that the metric may be.");
const UNTIL: &str = "The report's path of a metric that only rises or only falls as the value grows.";

static GOAL: Record = Record {
    name: "Goal",
    help: "Give `until` with a bound, or `all`, or `minimize`. An overloaded system never meets a goal.",
    fields: &[
        field("vary", Shape::Text, Refused, "A path to a number of the scenario, or `load`."),
        field("until", Shape::Text, Nothing, UNTIL),
        AT_MOST,
        AT_LEAST,
        field(
            "all",
            Shape::List(&Shape::Record(&BOUND), limits::GOAL_BOUNDS),
            Nothing,
            "Several bounds that must all hold.",
        ),
        field(
            "minimize",
            Shape::Text,
            Nothing,
            "The report's path of a metric to make least. On a tie the smaller value wins.",
        ),
        field(
            "find",
            Shape::Word(&["smallest", "largest"]),
            Word("smallest"),
            "Which of the values that meet the bounds.",
        ),
        field(
            "from",
            ANY,
            Nothing,
            "Where the search begins. By default the least count, or a millionth of the present value.",
        ),
        field("to", ANY, Nothing, "Where it ends. By default a count of 1e6, or a million times the present value."),
    ],
};

static BOUND: Record = Record {
    name: "Bound",
    help: "One of a goal's bounds.",
    fields: &[field("until", Shape::Text, Refused, UNTIL), AT_MOST, AT_LEAST],
};

static SIMULATION: Record = Record {
    name: "Simulation",
    help: "With neither `customers` nor `precision`, a run goes on until its main means are known to 2%, and a loss or a tail to 10%.",
    fields: &[
        field("seed", count(0.0, 9e15), Number(1.0), "One seed gives one report, on every machine."),
        field(
            "customers",
            count(10.0, limits::CUSTOMERS),
            Nothing,
            "Fixes the run's length, or with `precision` bounds it: arrivals after the warm-up; for a slotted queue, slots; for a chain, jumps; for a process, inter-arrival times.",
        ),
        field("confidence", share(0.5, 0.999_999), Number(0.95), "The level of the confidence intervals."),
        field(
            "precision",
            share(1e-6, 1.0),
            Nothing,
            "The run goes on until the confidence intervals of the main means and the loss are this share of them.",
        ),
    ],
};
