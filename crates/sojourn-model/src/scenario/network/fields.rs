//! The fields of `"kind": "network"`.

use crate::limits;
use crate::scenario::distributions::streams::ARRIVALS;
use crate::scenario::distributions::times::DISTRIBUTION;
use crate::scenario::operations::{CLIENTS, NETWORK_SCHEDULE, REPLICATION};
use crate::scenario::queue::{DISCIPLINES, ENDLESS, FACTOR, count_or_endless};
use crate::scenario::shape::Absent::{Entry, Nothing, Number, Refused, Word};
use crate::scenario::shape::{Field, Range, Record, Shape, Sort, field};
use crate::scenario::traffic::{RED, SWITCHOVER, TOKENS, WINDOW};

const ANY_DISTRIBUTION: Shape = Shape::Union(&DISTRIBUTION);
const SHARES: Shape = Shape::List(&Shape::Number(Range::new(Sort::Share, 1e-30, 1.0).or_zero()), limits::STATIONS);

const FLOW: [Field; 5] = [
    field(
        "arrivals",
        Shape::Union(&ARRIVALS),
        Nothing,
        "The time between entries, or an arrival process. With a population, a member's think time, which may be left out.",
    ),
    field(
        "population",
        count_or_endless(1.0, limits::POPULATION),
        ENDLESS,
        "Closes the class: each of so many members enters again after it has left or is lost.",
    ),
    field(
        "route",
        Shape::List(&Shape::Text, limits::ROUTE),
        Nothing,
        "The names of the stations in the order visited, with any repeats. By default all, as listed.",
    ),
    field(
        "routing",
        Shape::List(&SHARES, limits::STATIONS),
        Nothing,
        "In place of `route`: entry j of row i is the probability of going from station i to j. What a row lacks to 1 leaves.",
    ),
    field(
        "entry",
        SHARES,
        Nothing,
        "With `routing`, the probability of starting at each station. By default all start at the first.",
    ),
];

pub(crate) const NETWORK: Record = Record {
    name: "network",
    help: "Stations joined by routes: see [Networks](networks.md).",
    fields: &[
        field(
            "stations",
            Shape::List(&STATION, limits::STATIONS),
            Refused,
            "Each is a queue without arrivals of its own.",
        ),
        FLOW[0],
        FLOW[1],
        FLOW[2],
        FLOW[3],
        FLOW[4],
        field(
            "classes",
            Shape::List(&CLASS, limits::CLASSES),
            Nothing,
            "Several classes, in place of the five fields above. The first has the highest priority.",
        ),
        field(
            "blocking",
            Shape::Word(&["loss", "back-pressure", "after-service"]),
            Word("loss"),
            "What a full next station causes: the customer is lost, service here halts, or the customer keeps its server until there is room.",
        ),
        field(
            "budget",
            Shape::Number(Range::RATE),
            Nothing,
            "Adds `assignment`: the best way to share out this much service rate.",
        ),
        NETWORK_SCHEDULE,
        CLIENTS[0],
        CLIENTS[1],
        CLIENTS[2],
        CLIENTS[3],
        CLIENTS[4],
    ],
};

const STATION: Shape = Shape::Record(&Record {
    name: "Station",
    help: "One station of a network. The fields mean what they do in a queue.",
    fields: &[
        field("name", Shape::Text, Refused, "A name of its own, with no dot in it."),
        field(
            "service",
            ANY_DISTRIBUTION,
            Nothing,
            "The service time of one visit. It may be left out if each class brings its own.",
        ),
        field("servers", count_or_endless(1.0, limits::SERVERS), Number(1.0), "How many can be served at once."),
        field("capacity", count_or_endless(1.0, limits::PLACES), ENDLESS, "Places in all, those in service included."),
        field(
            "waiting_room",
            count_or_endless(0.0, limits::PLACES),
            Nothing,
            "In place of `capacity`: places beyond the servers.",
        ),
        field("discipline", Shape::Word(DISCIPLINES), Word("fifo"), "Who is served next."),
        field(
            "service_factors",
            Shape::List(&FACTOR, limits::STATIONS),
            Entry(1.0),
            "Multiplies each server's speed, by the number present.",
        ),
        field("patience", ANY_DISTRIBUTION, Nothing, "The time after which a waiting customer is lost."),
        field("vacation", ANY_DISTRIBUTION, Nothing, "A server's absence while nobody waits."),
        field("stamp", Shape::Word(&["virtual", "expected"]), Word("virtual"), "What the stamps of `wfq` follow."),
        field("quantum", Shape::Number(Range::TIME), Nothing, "Under `drr`, the work per visit and unit of weight."),
        field("tokens", Shape::Record(&TOKENS), Nothing, "A token bucket, which shapes or polices."),
        field("window", Shape::Record(&WINDOW), Nothing, "Credits that a customer needs in order to start."),
        field("red", Shape::Record(&RED), Nothing, "Early drops by the average number present."),
        field(
            "switchover",
            Shape::Record(&SWITCHOVER),
            Nothing,
            "Polling: the server goes round the classes that visit.",
        ),
        REPLICATION[0],
        REPLICATION[1],
    ],
});

const CLASS: Shape = Shape::Record(&Record {
    name: "Flow",
    help: "One class through a network.",
    fields: &[
        field("name", Shape::Text, Nothing, "A name for people. By default `flow 1`, `flow 2` and so on."),
        FLOW[0],
        FLOW[1],
        FLOW[2],
        FLOW[3],
        FLOW[4],
        field(
            "service",
            Shape::Named(&ANY_DISTRIBUTION),
            Nothing,
            "By the name of a station, this class's own service time there.",
        ),
        field(
            "weight",
            Shape::Number(Range::new(Sort::Plain, 1e-9, 1e9)),
            Number(1.0),
            "Its claim at each station with a weighted discipline.",
        ),
    ],
});
