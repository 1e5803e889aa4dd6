//! The fields of schedules, timeouts, retries and replicas, which a queue and a network share.

use sojourn_math::error::{Result, quoted, suggestion};

use super::distributions::times::DISTRIBUTION;
use super::place::Place;
use super::queue::{ENDLESS, FACTOR, count_or_endless};
use super::reader::Reader;
use super::shape::Absent::{Flag, Nothing, Number, Refused, Word};
use super::shape::{Field, Range, Record, Shape, Sort, field};
use super::traffic::delay;
use crate::kinds::Model;
use crate::kinds::operations::{Backoff, Operations, Retry, Roster, Schedule, Terms, Timeout};
use crate::kinds::traffic::{Dispatch, Replicas};
use crate::limits;
use crate::report::Clock;

const STAFF: Shape = Shape::List(&Shape::Number(Range::new(Sort::Count, 0.0, limits::SERVERS)), limits::INTERVALS);
const STEP: Field = field("step", Shape::Number(Range::TIME), Refused, "The length of each interval.");
const FACTORS: Field = field(
    "arrival_factors",
    Shape::List(&FACTOR, limits::INTERVALS),
    Nothing,
    "For each interval, the factor on all arrival rates. By default 1.",
);
const REPEAT: Field = field(
    "repeat",
    Shape::Flag,
    Flag(false),
    "Whether the schedule goes round for ever. Else the system starts empty, and arrivals stop at the end.",
);
const START: Field = field(
    "start",
    Shape::Either(&Shape::Text, &Shape::Named(&Shape::Text)),
    Nothing,
    "When the first interval starts: `09:00`, `Mon 09:00` or `2026-03-02 09:00`. It only names the intervals. Where the clocks change, give such a start by the number of each interval that needs one, from 0.",
);
const CHANGES: &str = "Arrivals and staff that change from interval to interval: see [Schedules](operations.md).";

pub(super) const SCHEDULE: Field = field(
    "schedule",
    Shape::Record(&Record {
        name: "Schedule",
        help: "Give `arrival_factors`, `servers` or both, with an entry for each interval.",
        fields: &[
            STEP,
            FACTORS,
            field(
                "work_factors",
                Shape::List(&Shape::Number(Range::new(Sort::Plain, 1e-6, 1e6)), limits::INTERVALS),
                Nothing,
                "For each interval, the factor on the service times of those who come in it. By default 1.",
            ),
            field("servers", STAFF, Nothing, "For each interval, the staff, in place of the queue's `servers`."),
            REPEAT,
            START,
        ],
    }),
    Nothing,
    CHANGES,
);

pub(super) const NETWORK_SCHEDULE: Field = field(
    "schedule",
    Shape::Record(&Record {
        name: "NetworkSchedule",
        help: "Give `arrival_factors`, `servers` or both, with an entry for each interval.",
        fields: &[
            STEP,
            FACTORS,
            field("servers", Shape::Named(&STAFF), Nothing, "By the name of a station, its staff in each interval."),
            REPEAT,
            START,
        ],
    }),
    Nothing,
    CHANGES,
);

const TIMEOUT: Record = Record {
    name: "Timeout",
    help: "An attempt fails if it is still present this long after it came.",
    fields: &[
        field(
            "after",
            Shape::Number(Range::TIME.or_infinite()),
            Refused,
            "How long a client waits for an attempt to be served.",
        ),
        field(
            "cancels",
            Shape::Flag,
            Flag(false),
            "Whether the attempt then leaves at once. Else it is still served, in vain.",
        ),
    ],
};

const BACKOFF: Record = Record {
    name: "Backoff",
    help: "Pause k is a draw of `retry_delay` times `factor` to the power k − 1, up to a mean of `max`.",
    fields: &[
        field(
            "factor",
            Shape::Number(Range::new(Sort::Plain, 1.0, 1e6)),
            Number(2.0),
            "How many times longer each pause is than the last.",
        ),
        field("max", Shape::Number(Range::TIME.or_infinite()), ENDLESS, "The longest mean pause."),
    ],
};

pub(super) const CLIENTS: [Field; 5] = [
    field("timeout", Shape::Record(&TIMEOUT), Nothing, "Clients who do not wait for ever."),
    field(
        "retry",
        Shape::Number(Range::new(Sort::Share, 0.0, 1.0)),
        Nothing,
        "The probability that a failed attempt is repeated. By default 0, or 1 if `max_attempts` is given.",
    ),
    field("max_attempts", count_or_endless(1.0, 1e9), ENDLESS, "The most attempts of one request, the first included."),
    field("retry_delay", Shape::Union(&DISTRIBUTION), Nothing, "The pause before a repeat. By default there is none."),
    field("retry_backoff", Shape::Record(&BACKOFF), Nothing, "Makes each pause longer than the last."),
];

pub(super) const REPLICATION: [Field; 2] = [
    field(
        "replicas",
        Shape::Number(Range::new(Sort::Count, 1.0, limits::REPLICAS)),
        Number(1.0),
        "Copies of the station, each with its own servers and waiting room, that share the arrivals.",
    ),
    field(
        "dispatch",
        Shape::Word(&["random", "round-robin", "shortest", "two-choices"]),
        Word("random"),
        "Which copy gets an attempt: any, the next in turn, the one with fewest present, or the emptier of two.",
    ),
];

pub(super) fn is_given(model: &Place) -> bool {
    let is_own = |name: &&str| CLIENTS.iter().chain(&REPLICATION).chain([&SCHEDULE]).any(|field| field.name == *name);
    matches!(model.record().map(|kind| kind.name), Some("queue" | "network")) && model.names().iter().any(is_own)
}

pub(super) fn replicas(station: &Place, reader: &Reader) -> Result<Replicas> {
    let dispatch = match station.at("dispatch")?.text() {
        "round-robin" => Dispatch::RoundRobin,
        "shortest" => Dispatch::Shortest,
        "two-choices" => Dispatch::TwoChoices,
        _ => Dispatch::Random,
    };
    Ok(Replicas { count: reader.number(&station.at("replicas")?)? as usize, dispatch })
}

/// Whether a network's closed flows can fill any room.
pub(super) fn overflows(model: &Place, reader: &Reader) -> Result<bool> {
    let leaves_work = timeout(model, reader)?.is_some_and(|timeout| timeout.after.is_finite() && !timeout.cancels);
    Ok(leaves_work || model.find("schedule.servers")?.is_given())
}

#[inline(never)]
pub(super) fn read(model: &Place, plain: Model, reader: &Reader) -> Result<Operations> {
    let schedule =
        model.at("schedule")?.given().map(|place| schedule(&place, model, reader).map(Into::into)).transpose()?;
    let replicas = if let Model::Network(_) = plain { Replicas::ONE } else { replicas(model, reader)? };
    let operations = Operations::new(
        plain,
        Terms { schedule, timeout: timeout(model, reader)?, retry: retry(model, reader)?, replicas },
    )?;
    if super::queue::replays_service(model) && (operations.retries() || replicas.count > 1) {
        let cause = "A trace of service times goes to one queue in order, so it takes neither retries nor replicas. Make it \"empirical\".";
        return Err(model.at("service")?.invalid(cause));
    }
    Ok(operations)
}

#[inline(never)]
pub(super) fn entries(list: &Place, reader: &Reader) -> Result<Vec<f64>> {
    match reader.numbers(list)? {
        entries if entries.is_empty() => Err(list.invalid("The list is empty. Give an entry for each interval.")),
        entries if entries.iter().all(|&entry| entry == 0.0) => {
            Err(list.invalid("Every entry is 0. At least one must be above that."))
        }
        entries => Ok(entries),
    }
}

fn schedule(place: &Place, model: &Place, reader: &Reader) -> Result<Schedule> {
    let (factors, servers) = (place.at("arrival_factors")?, place.at("servers")?);
    let stations = model.at("stations").map_or(vec![model.clone()], |stations| stations.parts());
    let names: Vec<&str> = stations.iter().map(|station| station.at("name").map_or("", |name| name.text())).collect();
    let (lists, owners) =
        if servers.is_list() { (vec![servers], vec![""]) } else { (servers.parts(), servers.names()) };
    let work = place.at("work_factors").ok().and_then(Place::given);
    let Some(first) = factors.clone().given().or(lists.first().cloned()).or(work.clone()) else {
        return Err(
            place.invalid("Nothing changes. Give arrival_factors, servers or both, with an entry for each interval.")
        );
    };
    if let Some(list) = lists.iter().chain(&work).find(|list| list.len() != first.len()) {
        let cause = format!(
            "This has {} entries, but {} has {}. Give each one for every interval.",
            list.len(),
            first.path,
            first.len()
        );
        return Err(list.invalid(cause));
    }
    let mut rosters = Vec::new();
    for (list, owner) in lists.iter().zip(owners) {
        let unknown =
            || list.invalid(format!("{} is not a station.{}", quoted(owner), suggestion(owner, names.iter().copied())));
        let (station, servers) =
            (names.iter().position(|name| *name == owner).ok_or_else(unknown)?, entries(list, reader)?);
        let (room, fixed) = (
            reader.optional(&stations[station].at("waiting_room")?)?,
            reader.number(&stations[station].at("capacity")?)?,
        );
        let capacities = servers.iter().map(|staff| room.map_or(fixed, |room| staff + room)).collect();
        rosters.push(Roster { station, servers, capacities });
    }
    let step = reader.number(&place.at("step")?)?;
    Ok(Schedule {
        step,
        clock: match place.at("start")?.given() {
            Some(start) => Some(clock(&start, step, first.len())?),
            None => Clock::implied(step, first.len()).filter(|_| reader.has_units()),
        },
        factors: if factors.is_given() { entries(&factors, reader)? } else { vec![1.0; first.len()] },
        work: work.map_or(Ok(vec![1.0; first.len()]), |work| entries(&work, reader))?,
        rosters,
        repeats: place.at("repeat")?.is_on(),
    })
}

fn clock(start: &Place, step: f64, count: usize) -> Result<Clock> {
    let numbered = |(name, place): (&str, Place<'_>)| {
        let number = name.parse::<usize>().ok().filter(|number| *number <= limits::INTERVALS);
        Ok((
            number.ok_or_else(|| place.invalid("The name must be the number of an interval, from 0."))?,
            place.text().to_owned(),
        ))
    };
    let mut starts: Vec<(usize, String)> = match start.is_object() {
        true => start.names().into_iter().zip(start.parts()).map(numbered).collect::<Result<_>>()?,
        false => vec![(0, start.text().into())],
    };
    starts.sort_by_key(|own| own.0);
    Clock::of(starts.iter().map(|own| (own.0, &*own.1)), step, count).map_err(|_| {
        start.invalid("Write a start as \"09:00\", \"Mon 09:00\" or \"2026-03-02 09:00\", and all in one way.")
    })
}

fn timeout(model: &Place, reader: &Reader) -> Result<Option<Timeout>> {
    let read = |place: Place| {
        Ok(Timeout { after: reader.number(&place.at("after")?)?, cancels: place.at("cancels")?.is_on() })
    };
    model.at("timeout")?.given().map(read).transpose()
}

fn retry(model: &Place, reader: &Reader) -> Result<Option<Retry>> {
    if CLIENTS[1..].iter().all(|field| !model.names().contains(&field.name)) {
        return Ok(None);
    }
    let (cap, pause, backoff) = (model.at("max_attempts")?, model.at("retry_delay")?, model.at("retry_backoff")?);
    let grown = |place: Place| {
        Ok(Backoff { factor: reader.number(&place.at("factor")?)?, most: reader.number(&place.at("max")?)? })
    };
    let retry = Retry {
        probability: reader.optional(&model.at("retry")?)?.unwrap_or(f64::from(cap.is_given())),
        most_attempts: reader.number(&cap)?,
        delay: pause
            .clone()
            .given()
            .map(|distribution| delay(&distribution, reader))
            .transpose()?
            .filter(|distribution| distribution.mean() > 0.0),
        backoff: backoff.given().map(grown).transpose()?,
    };
    match retry {
        Retry { delay: None, backoff: Some(_), .. } => {
            Err(pause.invalid("Backoff stretches the pause before a repeat, and there is none. Give a distribution of time here."))
        }
        Retry { delay: None, probability: 1.0, most_attempts: f64::INFINITY, .. } => Err(pause.invalid(
            "Every failed attempt is repeated at once and for ever, so the clock could stand still. Give a pause here, max_attempts, or a retry below 1.",
        )),
        retry => Ok(Some(retry)),
    }
}
