//! The fields of `"kind": "access"`, and which protocols take them.

use sojourn_math::distribution::{Count, Distribution, Size};
use sojourn_math::error::{Error, Result};

use super::Place;
use super::distributions::counts::{self, COUNT_OR_DISTRIBUTION};
use super::distributions::times::{self, DISTRIBUTION};
use super::fields::count;
use super::queue::ENDLESS;
use super::reader::Reader;
use super::shape::Absent::{Flag, Nothing, Number, Refused, Word};
use super::shape::{Range, Record, Shape, Sort, field};
use crate::kinds::access::Protocol::*;
use crate::kinds::access::{Access, Protocol, Visit};
use crate::limits;

const TIME: Shape = Shape::Number(Range::TIME);
const RATE: Shape = Shape::Number(Range::RATE);
const TIME_OR_DISTRIBUTION: Shape = Shape::Either(&TIME, &Shape::Union(&DISTRIBUTION));
const PROBABILITY: Shape = Shape::Number(Range::new(Sort::Share, 0.0, 1.0));
const INNER_PROBABILITY: Shape = Shape::Number(Range::new(Sort::Share, 1e-30, 1.0 - 1e-12));

const fn plain(least: f64, most: f64) -> Shape {
    Shape::Number(Range::new(Sort::Plain, least, most))
}

pub(super) const ACCESS: Record = Record {
    name: "access",
    help: "Stations that share a channel. Each protocol takes only its own fields, which `docs/reference/channels.md` lists.",
    fields: &[
        field("protocol", Shape::Word(&Protocol::NAMES), Refused, "The rules of the channel."),
        field(
            "packet_time",
            TIME_OR_DISTRIBUTION,
            Number(1.0),
            "One packet at the channel's full rate. Some protocols take a distribution.",
        ),
        field("attempt_rate", RATE, Nothing, "New and repeated attempts of all stations together."),
        field("arrival_rate", RATE, Nothing, "New packets of all stations together."),
        field("backoff", TIME, Nothing, "The mean pause before a packet that failed tries again."),
        field("stations", count(1.0, limits::SENDERS), Nothing, "How many share the channel."),
        field("slotted", Shape::Flag, Flag(false), "Whether sending starts only at the boundaries of slots."),
        field("capture", PROBABILITY, Number(0.0), "The probability that the strongest of several packets survives."),
        field(
            "p_new",
            INNER_PROBABILITY,
            Nothing,
            "The probability that an idle station sends a new packet in a slot.",
        ),
        field("p_retry", INNER_PROBABILITY, Nothing, "The probability that a backlogged station repeats in a slot."),
        field("propagation", Shape::Number(Range::TIME.or_zero()), Number(0.0), "The time until all hear a sender."),
        field(
            "persistence",
            PROBABILITY,
            Number(0.0),
            "The probability of sending once a carrier has ended. At 0 the attempt is given up.",
        ),
        field("slot", TIME, Nothing, "A slot of contention. Under `csma-cd`, by default twice the propagation."),
        field("window", count(2.0, 1e6), Nothing, "How many values a first backoff counter can take."),
        field("doublings", count(0.0, 20.0), Nothing, "How often collisions double the window."),
        field(
            "retry_limit",
            Shape::Number(Range::new(Sort::Count, 0.0, 1e6).or_infinite()),
            ENDLESS,
            "Repeats before a packet is dropped.",
        ),
        field("success_time", TIME, Nothing, "A step with one sender, with its interframe spaces and acknowledgement."),
        field("collision_time", TIME, Nothing, "A step with several senders."),
        field("switchover", Shape::Record(&TOKEN), Nothing, "How the token moves on."),
        field(
            "release",
            Shape::Word(&["early", "single", "late"]),
            Word("early"),
            "The token is freed when the packet ends, or not before its head returns, or when its end returns.",
        ),
        field("slots", count(1.0, limits::SENDERS), Nothing, "Slots in a frame."),
        field("length", COUNT_OR_DISTRIBUTION, Nothing, "Packets in a message."),
        field("end_flag", Shape::Flag, Flag(false), "Whether a message's last packet frees its slot at once."),
        field("mean_on", TIME, Nothing, "The mean spurt of talk."),
        field("mean_off", TIME, Nothing, "The mean silence."),
        field("permission", PROBABILITY, Nothing, "The probability that a talker with no slot sends in a free one."),
        field("max_delay", TIME, Nothing, "The age at which a packet is dropped."),
        field(
            "guard",
            Shape::Number(Range::new(Sort::Share, 0.0, 0.999_999)),
            Number(0.0),
            "The share of capacity that is lost to guard bands or times.",
        ),
        field("channels", count(1.0, limits::SENDERS), Nothing, "Packets in a frame."),
        field("gain", plain(1.0, 1e6), Nothing, "The processing gain: chips for each bit."),
        field(
            "eb_n0_db",
            plain(-30.0, 60.0),
            Nothing,
            "The energy per bit over the noise that a good signal needs, in decibels.",
        ),
        field(
            "other_cell",
            plain(0.0, 100.0),
            Number(0.0),
            "Interference from other cells, against that from this one.",
        ),
        field("activity", PROBABILITY, Nothing, "The share of time in which a station sends."),
    ],
};

const TOKEN: Record = Record {
    name: "Token",
    help: "The hop to the next station, and whom a visit serves.",
    fields: &[
        field("time", TIME_OR_DISTRIBUTION, Refused, "The time to pass the turn to the next station."),
        field(
            "policy",
            Shape::Word(&["exhaustive", "gated", "limited"]),
            Word("exhaustive"),
            "All packets, those that were there when the token came, or one.",
        ),
    ],
};

/// The fields that a protocol needs, and those that it may have. Some protocols have one form with `arrival_rate`
/// and one without.
pub fn fields_of(protocol: Protocol, has_arrivals: bool) -> [&'static str; 2] {
    match (protocol, has_arrivals) {
        (Aloha, false) => ["attempt_rate", "slotted capture"],
        (Aloha, true) => ["arrival_rate backoff", "slotted capture"],
        (Backlog, _) => ["stations p_new p_retry", "capture"],
        (Csma, false) => ["attempt_rate", "slotted propagation persistence"],
        (Csma, true) => ["arrival_rate backoff", "slotted propagation persistence"],
        (CsmaCd, false) => ["stations", "propagation slot"],
        (CsmaCd, true) => ["arrival_rate", "propagation slot"],
        (Dcf, _) => ["stations window doublings slot success_time collision_time", "retry_limit"],
        (Polling, _) => ["arrival_rate stations switchover", ""],
        (TokenRing, _) => ["arrival_rate stations switchover", "release"],
        (Reservation, _) => ["attempt_rate slots length", "end_flag"],
        (Prma, _) => ["stations slots mean_on mean_off permission max_delay", ""],
        (Fdma | Tdma, _) => ["arrival_rate stations", "guard"],
        (Ofdma, _) => ["arrival_rate channels", "guard"],
        (Cdma, false) => ["stations activity gain eb_n0_db", "other_cell"],
        (Cdma, true) => ["arrival_rate gain eb_n0_db", "other_cell"],
    }
}

fn check_fields(model: &Place, protocol: Protocol) -> Result<()> {
    let given = model.names();
    let [needed, optional] = fields_of(protocol, given.contains(&"arrival_rate"));
    let taken: Vec<&str> =
        [needed, optional, "packet_time"].iter().flat_map(|names| names.split_whitespace()).collect();
    let (name, cause) = match given.iter().find(|name| !taken.contains(name) && !["kind", "protocol"].contains(name)) {
        Some(name) => (*name, "has no use for it"),
        None => match needed.split(' ').find(|name| !given.contains(name)) {
            Some(name) => (name, "needs it"),
            None => return Ok(()),
        },
    };
    Err(model.at(name)?.invalid(format!("In this form, {} {cause}. It takes {}.", protocol.name(), taken.join(", "))))
}

pub(super) fn read(model: &Place, reader: &Reader) -> Result<Access> {
    let written = model.at("protocol")?.text();
    let protocol = Protocol::ALL.into_iter().find(|protocol| protocol.name() == written).unwrap_or(Aloha);
    check_fields(model, protocol)?;
    let optional = |name: &str| reader.optional(&model.at(name)?);
    let (number, or_zero) = (
        |name| optional(name).map(|found| found.unwrap_or(f64::NAN)),
        |name| optional(name).map(|found| found.unwrap_or(0.0)),
    );
    let distribution = |place: Place| match place.is_object() {
        true => times::read(&place, reader),
        false => Ok(Distribution::deterministic(Size::of_mean(reader.number(&place)?))),
    };
    let is_timeless = protocol == Cdma && optional("arrival_rate")?.is_none();
    let packet = if is_timeless {
        Distribution::deterministic(Size::of_mean(1.0))
    } else {
        distribution(model.at("packet_time")?)?
    };
    let hop = model
        .at("switchover")?
        .given()
        .map_or(Ok(Distribution::deterministic(Size::of_mean(1.0))), |token| distribution(token.at("time")?))?;
    let (time, stations, gain) = (packet.mean(), number("stations")?, number("gain")?);
    let (round, propagation) = (stations * hop.mean(), or_zero("propagation")?);
    let bearable = gain / ((1.0 + or_zero("other_cell")?) * libm::exp10(number("eb_n0_db")? / 10.0));
    checked(Access {
        protocol,
        attempt_rate: optional("attempt_rate")?,
        arrival_rate: optional("arrival_rate")?,
        stations,
        backoff: number("backoff")?,
        is_slotted: model.at("slotted")?.is_on(),
        capture: or_zero("capture")?,
        p_new: number("p_new")?,
        p_retry: number("p_retry")?,
        propagation,
        persistence: or_zero("persistence")?,
        slot: optional("slot")?.unwrap_or(2.0 * propagation),
        window: number("window")?,
        doublings: number("doublings")?,
        retry_limit: optional("retry_limit")?.unwrap_or(f64::INFINITY),
        success_time: number("success_time")?,
        collision_time: number("collision_time")?,
        visit: match model.find("switchover.policy")?.text() {
            "gated" => Visit::Gated,
            "limited" => Visit::Limited,
            _ => Visit::Exhaustive,
        },
        release: ["single", "late"]
            .map(|name| if model.at("release").is_ok_and(|release| release.text() == name) { round } else { 0.0 }),
        slots: number("slots")?,
        length: model.at("length")?.given().map_or(Ok(Count::fixed(1)), |length| counts::read(&length, reader))?,
        has_end_flag: model.at("end_flag")?.is_on(),
        mean_on: number("mean_on")? / time,
        mean_off: number("mean_off")? / time,
        max_delay: (number("max_delay")? / time).round(),
        permission: number("permission")?,
        guard: or_zero("guard")?,
        channels: optional("channels")?.unwrap_or(1.0 + (bearable + 1e-9).floor()),
        gain,
        eb_n0_db: number("eb_n0_db")?,
        other_cell: or_zero("other_cell")?,
        activity: number("activity")?,
        packet,
        hop,
    })
}

/// A comparison with a field that the protocol lacks is false, since that field is NaN.
fn checked(access: Access) -> Result<Access> {
    let (protocol, time, least) = (access.protocol, access.packet.mean(), 1.0 - 1e-12);
    let (senses, takes_distribution) =
        (protocol == Csma, matches!(protocol, CsmaCd | Polling | TokenRing | Fdma | Cdma));
    let faults = [
        (
            "packet_time",
            !takes_distribution && !access.packet.is_deterministic(),
            "This protocol's packets all take the same time. Give that time.",
        ),
        (
            "propagation",
            senses && access.propagation > time,
            "It must be at most the packet time, or sensing tells nothing.",
        ),
        (
            "propagation",
            senses && access.is_slotted && access.propagation == 0.0,
            "It is the length of a slot, so it must be above 0.",
        ),
        (
            "persistence",
            !access.is_slotted && access.persistence.fract() > 0.0,
            "Between 0 and 1 it needs \"slotted\": true.",
        ),
        ("slot", protocol == CsmaCd && access.slot == 0.0, "Give a slot or a propagation above 0."),
        (
            "success_time",
            access.success_time < time * least,
            "It holds a packet, so it must be at least the packet time.",
        ),
        (
            "length",
            access.length.least() == 0,
            "This distribution can give a message of no packets. Use one that starts at 1.",
        ),
        ("mean_on", access.mean_on < least, "It must be at least the packet time."),
        ("mean_off", access.mean_off < least, "It must be at least the packet time."),
        ("max_delay", access.max_delay < access.slots, "It must be at least a frame: the slots times the packet time."),
    ];
    if access.channels > limits::SENDERS {
        return Err(Error::too_large("model.gain", format!("This gives over {:e} codes.", limits::SENDERS)));
    }
    match faults.into_iter().find(|fault| fault.1) {
        Some((name, _, cause)) => Err(Error::invalid(format!("model.{name}"), cause)),
        None if protocol == Prma => {
            Ok(Access { mean_on: access.mean_on.max(1.0), mean_off: access.mean_off.max(1.0), ..access })
        }
        None => Ok(access),
    }
}
