//! Instants: dates with times, times of day, and counts from some start.

use jiff::tz::TimeZone;

use super::{Read, numeral};
use crate::cell::{DAY, Decimal, Kind, Order, TICKS, Unit, clock, span};
use crate::column::{Column, SERIALS};
use crate::fault::{Fault, Result, quoted};
use crate::header::{HOUR, INTERVAL, STAMP, START, TIME};
use crate::layout::Layout;
use crate::options::Options;
use crate::zone;

/// How a column spells times of day.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Clock {
    Written,
    Hours,
    /// 930 for 09:30.
    Digits,
}

impl Column {
    pub(crate) fn clock(&self) -> Option<Clock> {
        let is_plain = self.kind == Kind::Number && self.is_whole() && self.known().all(|number| number >= 0.0);
        let is_digits = || {
            self.known().all(|number| number <= 2400.0 && number % 100.0 % 15.0 == 0.0 && number % 100.0 < 60.0)
                && self.known().any(|number| number > 100.0 && number % 100.0 > 0.0)
        };
        match () {
            () if self.is_clock => Some(Clock::Written),
            () if is_plain && self.says(HOUR) && self.known().all(|hour| hour <= 24.0) => Some(Clock::Hours),
            () if is_plain && self.unit.is_none() && self.says(TIME | STAMP | INTERVAL | START) && is_digits() => {
                Some(Clock::Digits)
            }
            () => None,
        }
    }
}

/// How a column writes its instants.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Form {
    Dates(Order),
    Serials,
    /// Times of day alone.
    Clock,
    /// A count of some unit since some start.
    Elapsed,
}

/// A point in time, with its offset from UTC.
#[derive(Clone, Copy)]
pub(crate) struct Instant {
    pub ticks: i128,
    /// Seconds by which the local clock was ahead.
    pub offset: i32,
    /// In the hour that a clock shows twice, the seconds until it shows this time again.
    pub again: i32,
}

impl Instant {
    pub(crate) fn second_pass(self) -> Self {
        Self { ticks: self.ticks + i128::from(self.again) * TICKS, offset: self.offset - self.again, again: 0 }
    }
}

/// Reads a column as instants.
pub(crate) struct Instants {
    pub column: usize,
    pub form: Form,
    /// The column with the times of day, which is `column` if there are no dates.
    clock: Option<(usize, Clock)>,
    /// The rows that have a date, if others go by the one above them.
    dated: Vec<usize>,
    /// The rows that lie in the second pass of an hour that the clock shows twice.
    second_passes: Vec<usize>,
    pub zone: Option<TimeZone>,
    decimal: Decimal,
    pub unit: Option<Unit>,
    /// Whether the ticks count from 1970.
    pub has_calendar: bool,
    /// Whether they are dates on a clock of which nothing is known.
    pub lacks_zone: bool,
}

impl Instants {
    /// `option` is the one that chose the column.
    pub(crate) fn new(layout: &Layout, chosen: usize, option: &'static str, options: &Options) -> Result<Self> {
        let (column, clock) =
            layout.day_of(chosen).map_or((chosen, layout.clock_of(chosen)), |day| (day, Some(chosen)));
        let own = &layout.columns[column];
        let mut read = Self {
            column,
            form: Form::Elapsed,
            clock: clock.and_then(|clock| Some((clock, layout.columns[clock].clock()?))),
            dated: Vec::new(),
            second_passes: Vec::new(),
            zone: options.zone.clone(),
            decimal: Decimal::Point,
            unit: Some(Unit::SECOND),
            has_calendar: true,
            lacks_zone: options.zone.is_none(),
        };
        match (own.kind, own.clock().filter(|_| own.kind == Kind::Span || options.unit.is_none() || own.says(HOUR))) {
            (Kind::Date, _) => {
                read.form = Form::Dates(layout.order(column, options)?);
                read.lacks_zone &=
                    layout.sampled(column).all(|cell| own.date(cell.text).is_none_or(|date| date.offset.is_none()));
            }
            (Kind::Span, _) if lack_their_hours(layout, column)? => read.has_calendar = false,
            (_, Some(clock)) => {
                (read.form, read.clock, read.has_calendar) = (Form::Clock, Some((column, clock)), false)
            }
            (Kind::Span, None) => read.has_calendar = false,
            (Kind::Number, None) => read.of_numbers(layout, options)?,
            _ => {
                return Err(Fault::invalid(
                    option,
                    format!("{} holds no times or dates.", quoted(&layout.name(column))),
                ));
            }
        }
        read.lacks_zone &= read.has_calendar && read.form != Form::Elapsed;
        let is_dated = |row: &usize| !layout.table.cell(*row, column).text.is_empty();
        let rows = layout.start..layout.table.len();
        if read.partner().is_some() && !rows.clone().all(|row| is_dated(&row)) {
            read.dated = rows.filter(is_dated).collect();
        }
        Ok(read)
    }

    fn of_numbers(&mut self, layout: &Layout, options: &Options) -> Result<()> {
        let own = &layout.columns[self.column];
        self.decimal = layout.decimal(self.column, options)?;
        let is_serial =
            own.may_be_serial() && (self.clock.is_some() || own.unit.is_some_and(|unit| unit.symbol == "d"));
        if options.dates == Some(Order::Serial) || is_serial {
            self.form = Form::Serials;
            return Ok(());
        }
        if let Some(first) = own.known().next().filter(|_| own.may_be_serial() && own.unit.or(options.unit).is_none()) {
            let name = quoted(&layout.name(self.column));
            let cause = format!("{first} in {name} may be a spreadsheet's date, or a count of seconds.");
            return Err(Fault::invalid("dates", cause).or("dates", "serial", "A date").or("unit", "s", "Seconds"));
        }
        let epoch = Unit::of_epoch(own.median());
        self.unit = own.unit.or(epoch).or(options.unit);
        self.has_calendar = epoch.is_some() && self.unit == epoch;
        Ok(())
    }

    /// Settles by the order of the rows which lie in the second pass of an hour that the clock shows twice.
    /// Where `is_strict`, no two rows have one time.
    pub(crate) fn in_order(mut self, layout: &Layout, is_strict: bool) -> Result<Self> {
        if self.zone.is_some() && self.has_calendar {
            let instants = layout.data().filter_map(|row| Some((row, self.at(layout, row).ok()?)));
            self.second_passes = zone::second_passes(instants.collect(), is_strict).map_err(|row| {
                let cause =
                    "the clock showed this time twice, and the rows are not in an order that tells which is meant";
                let way_out = "Sort them by their true time, or export the times in UTC.";
                Fault::invalid("zone", format!("Line {}: {cause}. {way_out}", layout.table.line(row)))
            })?;
        }
        Ok(self)
    }

    /// The column that has the times of day of these dates.
    pub(crate) fn partner(&self) -> Option<usize> {
        self.clock.map(|clock| clock.0).filter(|&column| column != self.column)
    }

    pub(crate) fn fills_dates_down(&self) -> bool {
        !self.dated.is_empty()
    }

    fn time_of_day(&self, layout: &Layout, row: usize) -> Read<i128> {
        let Some((column, spelling)) = self.clock else { return Ok(0) };
        let text = layout.table.cell(row, column).text;
        let number = || text.strip_suffix(".0").unwrap_or(text).parse::<u16>().ok().map(i128::from);
        let ticks = match spelling {
            Clock::Written => clock(text),
            Clock::Hours => number().map(|hours| 3600 * hours * TICKS),
            Clock::Digits => number()
                .filter(|digits| digits % 100 < 60)
                .map(|digits| (digits / 100 * 60 + digits % 100) * 60 * TICKS),
        };
        ticks.filter(|ticks| *ticks <= DAY).ok_or((column, "a time of day"))
    }

    pub(crate) fn at(&self, layout: &Layout, row: usize) -> Read<Instant> {
        let time = self.time_of_day(layout, row)?;
        let dated = self.dated[..self.dated.partition_point(|&dated| dated <= row)].last().unwrap_or(&row);
        let (cell, own, mut offset) = (layout.table.cell(*dated, self.column), &layout.columns[self.column], None);
        let (ticks, noun) = match self.form {
            Form::Dates(order) => {
                let date = own.date(cell.text).inspect(|date| offset = date.offset);
                (date.and_then(|date| date.ticks(order)), "a date, as the others are spelled")
            }
            Form::Serials => {
                let days =
                    numeral(cell, self.decimal).map(|days| days.value()).filter(|days| (0.0..3e6).contains(days));
                (days.map(|days| ((days - SERIALS.start) * 86_400_000.0).round() as i128 * (TICKS / 1000)), "a date")
            }
            Form::Clock => (Some(0), ""),
            Form::Elapsed if own.kind == Kind::Span => {
                let seconds = span(cell.text, self.decimal, false).filter(|seconds| seconds.abs() < 1e12);
                (seconds.map(|seconds| (seconds * 1e9).round() as i128 * (TICKS / 1_000_000_000)), "a time")
            }
            Form::Elapsed => (numeral(cell, self.decimal).and_then(|number| number.ticks()), "a time"),
        };
        let plain = Instant { ticks: ticks.ok_or((self.column, noun))? + time, offset: offset.unwrap_or(0), again: 0 };
        let Some(zone) = self.zone.as_ref().filter(|_| self.has_calendar) else { return Ok(plain) };
        if offset.is_some() || self.form == Form::Elapsed {
            let universal = self.local(Instant { offset: 0, ..plain });
            return Ok(Instant {
                offset: universal.and_then(|ticks| zone::offset(zone, ticks)).ok_or((self.column, noun))?,
                ..plain
            });
        }
        let skipped = (self.partner().unwrap_or(self.column), "a time in that zone, whose clocks skipped it");
        let placed = zone::placed(zone, plain.ticks).ok_or(skipped)?;
        Ok(if self.second_passes.binary_search(&row).is_ok() { placed.second_pass() } else { placed })
    }

    /// Ticks of a second on the local clock, if the unit is known.
    pub(crate) fn local(&self, Instant { ticks, offset, .. }: Instant) -> Option<i128> {
        (ticks / 1_000_000_000).checked_mul(self.unit?.nanoseconds.into())?.checked_add(i128::from(offset) * TICKS)
    }
}

/// Whether stamps are `mm:ss.0`, as a spreadsheet saves those with decimals. They will do only if they stay within an hour.
fn lack_their_hours(layout: &Layout, column: usize) -> Result<bool> {
    let is_so =
        |text: &str| text.matches(':').count() == 1 && text.contains(['.', ',']) && !text.contains(char::is_alphabetic);
    if !layout.sampled(column).all(|cell| is_so(cell.text)) {
        return Ok(false);
    }
    let read = |(line, text)| Some((line, text, span(text, Decimal::Point, false)?));
    let stamps: Vec<(u32, &str, f64)> = layout.written(column).filter_map(read).collect();
    let leap = |way: f64| stamps.windows(2).find(|pair| way * (pair[0].2 - pair[1].2) > 0.0).map(|pair| pair[1]);
    let Some((line, text, _)) = leap(-1.0).and(leap(1.0)) else { return Ok(true) };
    let cause = format!(
        "Line {line}, {}: {} is minutes and seconds alone. A spreadsheet has saved these stamps as mm:ss.0 and lost their hours, so no inter-arrival time is sure. Use the original export, or show the hours before saving.",
        layout.name(column),
        quoted(text)
    );
    Err(Fault::invalid("", cause))
}

/// On a clock of twelve hours that says neither am nor pm, the afternoon begins where 12 steps back to 1.
fn pass_noons(ticks: &mut [i128]) {
    const HOUR: i128 = DAY / 24;
    if !ticks.iter().all(|tick| (HOUR..13 * HOUR).contains(tick)) {
        return;
    }
    let (mut before, mut is_afternoon) = (0, false);
    for tick in ticks {
        if before / HOUR == 12 && *tick / HOUR == 1 {
            is_afternoon = true;
        } else if (*tick - before).abs() > HOUR {
            is_afternoon = false;
        }
        before = *tick;
        *tick += 12 * HOUR * i128::from(is_afternoon);
    }
}

/// Times of day that go on through midnight, as ticks since the first midnight. Gives whether they do.
///
/// They do if every step back is one of many hours. `least` is the shortest that counts.
pub(crate) fn pass_midnights(ticks: &mut [i128], least: i128) -> bool {
    pass_noons(ticks);
    let backs = || ticks.windows(2).filter(|pair| pair[1] < pair[0]);
    let passes =
        backs().count() > 0 && 4 * backs().count() <= ticks.len() && backs().all(|pair| pair[0] - pair[1] >= least);
    let (mut before, mut days) = (i128::MIN, 0);
    for tick in ticks.iter_mut().filter(|_| passes) {
        days += i128::from(*tick < std::mem::replace(&mut before, *tick));
        *tick += days * DAY;
    }
    passes
}
