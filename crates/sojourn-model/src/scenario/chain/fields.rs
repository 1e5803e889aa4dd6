//! The fields of `"kind": "chain"`.

use crate::limits;
use crate::scenario::shape::Absent::{Nothing, Number, Refused, Word};
use crate::scenario::shape::{Field, Range, Record, Shape, Sort, field};

pub(super) const RATES: Range = Range::new(Sort::Rate, 1e-100, limits::MAGNITUDE).or_zero();
pub(super) const PROBABILITIES: Range = Range::new(Sort::Share, 0.0, 1.0);
pub(super) const WHOLES: Range = Range::new(Sort::Count, -1e15, 1e15);

const NAMES: Shape = Shape::List(&Shape::Text, limits::NAMED_STATES);
const VALUE: Shape = Shape::Number(Range::new(Sort::Plain, -1e100, 1e100));
const ENTRY: Shape = Shape::Number(Range::new(Sort::Rate, -limits::MAGNITUDE, limits::MAGNITUDE));
const TRANSITIONS: Shape = Shape::List(&Shape::Record(&TRANSITION), limits::ARROWS);
const VARIABLES: Shape = Shape::List(&Shape::Record(&VARIABLE), limits::VARIABLES);
const RULES: Shape = Shape::List(&Shape::Record(&RULE), limits::NAMES);
const REWARDS: Shape = Shape::Named(&Shape::Record(&REWARD));

/// A condition on the variables, or a list of names.
pub(crate) const SET: Shape = Shape::Either(&Shape::Expression, &NAMES);

const RATE: Field =
    field("rate", Shape::Number(RATES), Nothing, "In continuous time, its rate. A rate of 0 is no transition.");
const PROB: Field =
    field("prob", Shape::Number(PROBABILITIES), Nothing, "In discrete time, its probability in one step.");
const LABEL: Field = field("label", Shape::Text, Nothing, "A name by which a reward can count its jumps.");

pub(crate) const CHAIN: Record = Record {
    name: "chain",
    help: "A Markov chain of your own. Give `states` and `transitions`, or a `matrix`, or `variables` and `rules`.",
    fields: &[
        field(
            "time",
            Shape::Word(&["continuous", "discrete"]),
            Word("continuous"),
            "In discrete time, times count steps, and the probability that no transition takes stays put.",
        ),
        field("states", NAMES, Nothing, "The names of the states. Those of a matrix are 0, 1 and so on by default."),
        field("transitions", TRANSITIONS, Nothing, "The transitions. Parallel ones add up."),
        field(
            "matrix",
            Shape::List(&Shape::List(&ENTRY, limits::MATRIX_ROWS), limits::MATRIX_ROWS),
            Nothing,
            "A row for each state that is left. Rows sum to 1 in discrete time; else to 0, or their diagonal is left 0.",
        ),
        field(
            "variables",
            VARIABLES,
            Nothing,
            "The whole numbers that make up a state. The states are those that the rules reach from the start.",
        ),
        field("rules", RULES, Nothing, "How the variables change."),
        field(
            "start",
            Shape::Either(&Shape::Text, &Shape::Named(&VALUE)),
            Nothing,
            "A state, or the probabilities of several; by default the first. With rules, the variables' values; by default their least.",
        ),
        field("rewards", REWARDS, Nothing, "Each adds `metrics.NAME`."),
    ],
};

static TRANSITION: Record = Record {
    name: "Transition",
    help: "A transition between two states.",
    fields: &[
        field("from", Shape::Text, Refused, "The state that it leaves."),
        field("to", Shape::Text, Refused, "The state that it enters."),
        RATE,
        PROB,
        LABEL,
    ],
};

static VARIABLE: Record = Record {
    name: "Variable",
    help: "One coordinate of the state. In the order of the states, the first changes slowest.",
    fields: &[
        field("name", Shape::Text, Refused, "Its name in expressions."),
        field("min", Shape::Number(WHOLES), Number(0.0), "Its least value."),
        field("max", Shape::Number(WHOLES), Refused, "Its greatest value."),
    ],
};

static RULE: Record = Record {
    name: "Rule",
    help: "A transition from every state in which a condition holds. Its expressions may use the variables.",
    fields: &[
        field("when", Shape::Expression, Nothing, "The condition. Without one it always holds."),
        RATE,
        PROB,
        field(
            "set",
            Shape::Named(&Shape::Expression),
            Nothing,
            "New values of variables, all worked out from the old ones.",
        ),
        LABEL,
    ],
};

static REWARD: Record = Record {
    name: "Reward",
    help: "Something that the chain earns over time, or at jumps; or a `formula` alone.",
    fields: &[
        field(
            "value",
            Shape::Either(&VALUE, &Shape::List(&VALUE, limits::NAMED_STATES)),
            Number(1.0),
            "What is earned per unit time, or per jump. It may use the variables, or list a value for each state.",
        ),
        field("when", SET, Nothing, "The states in which it is earned; by default all."),
        field("on", Shape::Text, Nothing, "The label of the jumps that earn it, from those states."),
        field(
            "formula",
            Shape::Expression,
            Nothing,
            "An expression over parameters, and over rewards that are no formulas.",
        ),
    ],
};
