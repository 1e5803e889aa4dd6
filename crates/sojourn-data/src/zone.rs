//! Local times, and the nights on which the clocks change.

use jiff::Timestamp;
use jiff::tz::{AmbiguousOffset, Offset, TimeZone};

use crate::cell::{TICKS, time_label};
use crate::fault::{Fault, Result};
use crate::readers::Instant;

const HOUR: i128 = 3600 * TICKS;
/// Nearly everyone who changes the clocks does so at the local time of one of these.
const USUAL: [&str; 6] =
    ["Europe/London", "Europe/Berlin", "Europe/Athens", "America/New_York", "Australia/Sydney", "Pacific/Auckland"];

fn timestamp(ticks: i128) -> Option<Timestamp> {
    Timestamp::from_second(ticks.div_euclid(TICKS).try_into().ok()?).ok()
}

pub(crate) fn offset(zone: &TimeZone, universal: i128) -> Option<i32> {
    Some(zone.to_offset(timestamp(universal)?).seconds())
}

/// The first instant at which the zone's clocks showed this time, if they ever did.
pub(crate) fn placed(zone: &TimeZone, local: i128) -> Option<Instant> {
    let (offset, again) = match zone.to_ambiguous_timestamp(Offset::UTC.to_datetime(timestamp(local)?)).offset() {
        AmbiguousOffset::Unambiguous { offset } => (offset.seconds(), 0),
        AmbiguousOffset::Fold { before, after } => (before.seconds(), before.seconds() - after.seconds()),
        AmbiguousOffset::Gap { .. } => return None,
    };
    Some(Instant { ticks: local - i128::from(offset) * TICKS, offset, again })
}

/// The rows from the step back within an hour that comes twice to its end. It fails with a row that their order leaves open.
pub(crate) fn second_passes(
    mut rows: Vec<(usize, Instant)>,
    is_strict: bool,
) -> std::result::Result<Vec<usize>, usize> {
    if rows.first().zip(rows.last()).is_some_and(|(first, last)| first.1.ticks > last.1.ticks + HOUR) {
        rows.reverse();
    }
    // A log that is written as calls end steps back a little at any hour.
    let plain = rows.windows(2).filter(|pair| pair[0].1.again == 0 || pair[1].1.again == 0);
    let disorder = plain.map(|pair| pair[0].1.ticks - pair[1].1.ticks).fold(0, i128::max);
    let (mut before, mut found) = (i128::MIN, Vec::new());
    for (row, at) in rows {
        if at.again > 0 && disorder > HOUR / 3 {
            return Err(row);
        }
        let is_second = at.again > 0 && (at.ticks + disorder < before || is_strict && at.ticks == before);
        found.extend(is_second.then_some(row));
        before = if is_second { at.second_pass() } else { at }.ticks;
    }
    found.sort_unstable();
    Ok(found)
}

/// The local times that a clock skips, or shows twice.
pub(crate) struct Change {
    pub times: std::ops::Range<i128>,
    pub is_skip: bool,
}

/// Local times in rising order.
pub(crate) struct Stamps<'a>(pub usize, pub &'a dyn Fn(usize) -> i128);

impl Stamps<'_> {
    fn before(&self, time: i128) -> usize {
        let (mut low, mut high) = (0, self.0);
        while low < high {
            let middle = low.midpoint(high);
            if self.1(middle) < time { low = middle + 1 } else { high = middle }
        }
        low
    }

    fn within(&self, from: i128, to: i128) -> usize {
        self.before(to) - self.before(from)
    }

    /// Whether something went on close to the change on both sides.
    pub(crate) fn surround(&self, Change { times, .. }: &Change) -> bool {
        self.within(times.start - 2 * HOUR, times.start) > 0 && self.within(times.end, times.end + 2 * HOUR) > 0
    }

    pub(crate) fn crowd(&self, Change { times, .. }: &Change) -> bool {
        self.within(times.start, times.end)
            > self.within(times.start - HOUR, times.start).max(self.within(times.end, times.end + HOUR))
    }

    /// Asks for the zone if the changes of some usual one, up to `last`, would matter. A stamp in an hour that a zone skips rules it out.
    pub(crate) fn check(&self, last: i128, matter: &dyn Fn(&[Change]) -> Option<i128>) -> Result<()> {
        let Some(first) = (self.0 > 0).then(|| self.1(0)) else { return Ok(()) };
        let doubt = |name: &'static str| {
            let changes = changes(name, first, last)?;
            let is_possible =
                changes.iter().all(|own| !own.is_skip || self.within(own.times.start, own.times.end) == 0);
            Some((name, matter(&changes).filter(|_| is_possible)?))
        };
        let doubts: Vec<(&str, i128)> = USUAL.into_iter().filter_map(doubt).collect();
        let Some(&(_, time)) = doubts.first() else { return Ok(()) };
        let cause =
            format!("The times have no zone, and run over {}, when some clocks changed.", time_label(time, true));
        let question =
            doubts.iter().fold(Fault::invalid("zone", cause), |question, own| question.or("zone", own.0, own.0));
        Err(question.or("zone", "UTC", "These clocks did not change"))
    }
}

fn changes(name: &str, first: i128, last: i128) -> Option<Vec<Change>> {
    let (zone, from) = (TimeZone::get(name).ok()?, timestamp(first - 24 * HOUR)?);
    let mut before = zone.to_offset(from).seconds();
    let change = |transition: jiff::tz::TimeZoneTransition| {
        let offsets = [std::mem::replace(&mut before, transition.offset().seconds()), before];
        let [from, to] =
            offsets.map(|offset| i128::from(transition.timestamp().as_second() + i64::from(offset)) * TICKS);
        Change { times: from.min(to)..from.max(to), is_skip: from < to }
    };
    Some(zone.following(from).map(change).take_while(|change| change.times.start <= last).take(100).collect())
}
