//! A log of arrivals, each perhaps with its service.

use std::collections::HashMap;

use crate::cell::{DAY, TICKS, Unit, from_ticks};
use crate::fault::Result;
use crate::header::{HANDLE, TALK};
use crate::layout::Layout;
use crate::options::Options;
use crate::readers::{Form, Instant, Instants, Read, Sum, pass_midnights};
use crate::reading::Reading;
use crate::roles::Service;
use crate::skipped::Skipped;
use crate::zone::{Change, Stamps};

const HOUR: f64 = 3600.0;

/// One arrival and its service time.
pub(crate) struct Event {
    pub at: Instant,
    /// NaN for an arrival that has none, such as a caller who hung up.
    pub service: f64,
}

/// The arrivals of a log, as read.
pub(crate) struct Log<'a> {
    /// In order of time.
    pub events: Vec<Event>,
    pub starts: Instants,
    /// A column that the services come from, and their unit.
    pub service: Option<(usize, Option<Unit>)>,
    pub skipped: Skipped,
    pub reading: Reading<'a>,
}

/// From one instant to a later one. An end that is only a time of day lies within a day of its start.
fn length(from: Instant, to: Instant, wraps: bool) -> i128 {
    let length = if to.ticks < from.ticks { to.second_pass() } else { to }.ticks - from.ticks;
    if wraps { length.rem_euclid(DAY) } else { length }
}

impl Layout<'_> {
    /// `role` has the option that chose the column of arrivals, and its label.
    pub(crate) fn log(
        &self,
        role: [&'static str; 2],
        column: usize,
        service: &Service,
        options: &Options,
    ) -> Result<Log<'_>> {
        let starts = Instants::new(self, column, role[0], options)?.in_order(self, false)?;
        let group = options.group.as_deref().map(|given| self.find_optional("group", given)).transpose()?.flatten();
        let (mut lengths, mut begins, mut ends) = (None, None, None);
        match service {
            Service::None => {}
            Service::Sum(columns) => lengths = Some(Sum::new(self, columns, options)?),
            Service::Until { begin, end } => {
                begins = begin.map(|begin| Instants::new(self, begin, "begin", options)).transpose()?;
                ends = Some(Instants::new(self, *end, "end", options)?);
            }
        }
        let wraps = |later: &Instants| later.form == Form::Clock || later.column == starts.column;
        // A switch writes a talk time of 0 for a call that nobody took.
        let zero_is_none = options.timestamps
            && lengths.as_ref().is_some_and(|sum| self.columns[sum.parts[0].0.column].says(TALK | HANDLE));
        let (mut events, mut groups) = (Vec::<Event>::new(), HashMap::<&str, (usize, i128)>::new());
        let mut backwards = None;
        let walked = self.walk(&mut |row| -> Read<()> {
            let at = starts.at(self, row)?;
            let mut since = |later: &Instants, from: Instant| {
                let ticks = length(from, later.at(self, row)?, wraps(later));
                backwards = (ticks < 0).then_some(at.ticks);
                (ticks >= 0).then_some(ticks).ok_or((later.partner().unwrap_or(later.column), "at or after the start"))
            };
            let mut last = at.ticks;
            let found = match (&lengths, &ends) {
                (Some(lengths), _) => lengths.at(self, row),
                (_, Some(ends)) => begins.as_ref().map_or(Ok(0), |begins| since(begins, at)).and_then(|wait| {
                    let ticks = since(ends, Instant { ticks: at.ticks + wait, ..at })?;
                    last += wait + ticks;
                    Ok(from_ticks(ticks))
                }),
                _ => Ok(0.0),
            };
            let service = if options.timestamps { self.unless_empty(row, found)? } else { Some(found?) };
            let service = service.filter(|time| *time > 0.0 || !zero_is_none).unwrap_or(f64::NAN);
            let Some(group) = group else {
                events.push(Event { at, service });
                return Ok(());
            };
            let key = Some(self.table.cell(row, group).text).filter(|key| !key.is_empty()).ok_or((group, "a name"))?;
            let (place, latest) = groups.entry(key).or_insert((events.len(), last));
            if *place == events.len() {
                events.push(Event { at, service: f64::NAN });
            }
            let event = &mut events[*place];
            (event.at, *latest) = (if at.ticks < event.at.ticks { at } else { event.at }, last.max(*latest));
            event.service = match lengths {
                Some(_) if service.is_nan() => event.service,
                Some(_) => event.service.max(0.0) + service,
                None => from_ticks(*latest - event.at.ticks),
            };
            Ok(())
        });
        if let Some(start) = backwards.filter(|_| walked.is_err() && starts.lacks_zone) {
            let repeated =
                |changes: &[Change]| changes.iter().find(|own| own.times.contains(&start)).map(|own| own.times.start);
            Stamps(1, &|_| start).check(start, &repeated)?;
        }
        let (skipped, mut reading) = (walked?, Reading::of(self));
        reading.take_instants(role, &starts);
        group.inspect(|&group| {
            reading.take(["group", "Case"], self.name(group), None, "from its first time to its last")
        });
        begins.inspect(|begins| reading.take_instants(["begin", "Start of service"], begins));
        ends.as_ref().inspect(|ends| reading.take_instants(["end", "End"], ends));
        let option = if role[0] == "time" { ["handling", "Handling time"] } else { ["service", "Service time"] };
        lengths.as_ref().inspect(|lengths| reading.take_lengths(option, lengths));
        sort(&mut events, starts.form, &mut reading.warnings);
        let is_from_clock = lengths.is_none() && (ends.is_some() || group.is_some() && !options.timestamps);
        let service =
            lengths.map(|sum| (sum.parts[0].0.column, sum.unit)).or(ends.map(|ends| (ends.column, starts.unit)));
        let log = Log { events, starts, service, skipped, reading };
        if is_from_clock { log.check_lengths().map(|()| log) } else { Ok(log) }
    }
}

fn sort(events: &mut [Event], form: Form, warnings: &mut Vec<String>) {
    if form == Form::Clock {
        let mut ticks: Vec<i128> = events.iter().map(|event| event.at.ticks).collect();
        if pass_midnights(&mut ticks, DAY / 4) {
            warnings.push(
                "The times have no dates. Where they step back by many hours, a new day is taken to begin.".into(),
            );
        }
        events.iter_mut().zip(ticks).for_each(|(event, ticks)| event.at.ticks = ticks);
    }
    let backs = events.windows(2).filter(|pair| pair[1].at.ticks < pair[0].at.ticks).count();
    if backs > 0 {
        warnings.push(format!("The rows were not in order of time, and have been sorted: {backs} stepped back."));
        events.sort_by_key(|event| event.at.ticks);
    }
}

impl Log<'_> {
    fn check_zone(&self, last: i128, matter: &dyn Fn(&Stamps, &[Change]) -> Option<i128>) -> Result<()> {
        let stamps = Stamps(self.events.len(), &|place| self.events[place].at.ticks);
        if self.starts.lacks_zone { stamps.check(last, &|changes| matter(&stamps, changes)) } else { Ok(()) }
    }

    /// Asks for the zone if there are arrivals around a clock change.
    pub(crate) fn check_arrivals(&self) -> Result<()> {
        let last = self.events.last().map_or(0, |last| last.at.ticks);
        self.check_zone(last, &|stamps, changes| Some(changes.iter().find(|own| stamps.surround(own))?.times.start))
    }

    /// The same if a clock change would alter a duration by a tenth, or their mean by a thousandth.
    fn check_lengths(&self) -> Result<()> {
        let timed = || self.events.iter().filter(|event| !event.service.is_nan());
        let end = |event: &Event| event.at.ticks + event.service.min(1e11) as i128 * TICKS;
        let total: f64 = timed().map(|event| event.service).sum();
        self.check_zone(timed().map(end).max().unwrap_or(0), &|_, changes| {
            let spanned = |event: &Event| {
                let next = changes.get(changes.partition_point(|own| own.times.end <= event.at.ticks))?;
                (end(event) >= next.times.end).then_some((next.times.start, event.service))
            };
            let spanning: Vec<(i128, f64)> = timed().filter_map(spanned).collect();
            let short = spanning.iter().find(|own| own.1 < 10.0 * HOUR);
            Some(short.or(spanning.first().filter(|_| HOUR * spanning.len() as f64 > 1e-3 * total))?.0)
        })
    }

    /// Says how many arrivals have no service time, and what stands in for it.
    pub(crate) fn note_unserved(&mut self, instead: &str) {
        let count = self.events.iter().filter(|event| event.service.is_nan()).count();
        if count > 0 && self.service.is_some() {
            self.reading.notes.push(format!("Arrivals without a service time: {count}. Each counts, {instead}."));
        }
    }
}
