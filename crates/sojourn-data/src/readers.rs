//! A column's cells as amounts or as instants, and the walk over the rows of data.

use crate::cell::{Cell, DAY, Date, Decimal, Kind, Numeral, Order, TICKS, Unit, clock, span};
use crate::fault::{Fault, Result, quoted};
use crate::layout::Layout;
use crate::options::Options;
use crate::skipped::{Reason, Skipped};

/// The column whose cell gave no value, and what it should have held.
pub(crate) type Miss = (usize, &'static str);
pub(crate) type Read<T> = std::result::Result<T, Miss>;

/// 1 January 1970 and 2100, as a spreadsheet counts days.
const SERIALS: std::ops::Range<f64> = 25_569.0..73_051.0;

fn numeral(cell: Cell<'_>, decimal: Decimal) -> Option<Numeral<'_>> {
    Numeral::read(cell.text, if cell.is_native { Decimal::Point } else { decimal })
}

/// Numbers or lengths of time.
pub(crate) struct Amounts {
    pub column: usize,
    decimal: Decimal,
    /// That of the bare numbers, if the column also has lengths of time, which are all given in seconds.
    beside_spans: Option<Unit>,
    pub unit: Option<Unit>,
}

impl Amounts {
    pub(crate) fn new(layout: &Layout, column: usize, options: &Options) -> Result<Self> {
        let (own, decimal) = (options.unit.or(layout.columns[column].unit), layout.decimal(column, options)?);
        let beside_spans = (layout.columns[column].kind == Kind::Span).then(|| own.unwrap_or(Unit::SECOND));
        Ok(Self { column, decimal, beside_spans, unit: beside_spans.map(|_| Unit::SECOND).or(own) })
    }

    pub(crate) fn at(&self, layout: &Layout, row: usize) -> Read<f64> {
        let cell = layout.table.cell(row, self.column);
        let number = numeral(cell, self.decimal).map(|number| number.value());
        let (amount, noun) = match self.beside_spans {
            None => (number, "a number"),
            Some(unit) => {
                let spanned = || span(cell.text, self.decimal, unit.symbol == "h");
                (number.map(|number| unit.seconds(number)).or_else(spanned), "a duration")
            }
        };
        match amount.ok_or((self.column, noun))? {
            ..0.0 => Err((self.column, "0 or more")),
            amount if amount > 1e30 || (amount < 1e-30 && amount != 0.0) => {
                Err((self.column, "between 1e-30 and 1e30"))
            }
            amount => Ok(amount.abs()),
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Form {
    /// With the column that has the time of day, if the dates have none.
    Dates(Order, Option<usize>),
    Serials(Option<usize>),
    /// Times of day alone.
    Clock,
    /// A count of some unit since some start.
    Elapsed,
}

#[derive(Clone, Copy)]
pub(crate) struct Instant {
    pub ticks: i128,
    /// Seconds by which the local clock was ahead.
    pub offset: i32,
}

pub(crate) struct Instants {
    pub column: usize,
    pub form: Form,
    decimal: Decimal,
    pub unit: Option<Unit>,
    /// Whether the ticks count from 1970.
    pub has_calendar: bool,
}

impl Instants {
    /// `option` is the one that chose the column.
    pub(crate) fn new(layout: &Layout, column: usize, option: &'static str, options: &Options) -> Result<Self> {
        let rows = layout.start..layout.table.len().min(layout.start + 200);
        let cells = |column: usize| {
            rows.clone().map(move |row| layout.table.cell(row, column)).filter(|cell| Kind::of(cell.text).is_value())
        };
        let is_clock = |column: usize| cells(column).all(|cell| clock(cell.text).is_some());
        let partner = || {
            let clocks = layout
                .holding(|kind| kind == Kind::Span)
                .filter(|&other| is_clock(other) && !layout.is_duration(other));
            clocks.min_by_key(|&other| {
                (layout.is_end(other) != layout.is_end(column), other.abs_diff(column), other < column)
            })
        };
        let dated = |form| Self { column, form, decimal: Decimal::Point, unit: Some(Unit::SECOND), has_calendar: true };
        match layout.columns[column].kind {
            Kind::Date => {
                let lacks_time = cells(column).all(|cell| Date::read(cell.text).is_none_or(|date| date.time.is_none()));
                return Ok(dated(Form::Dates(layout.order(column, options)?, partner().filter(|_| lacks_time))));
            }
            Kind::Span if is_clock(column) => {
                // A column of days beside it belongs to it.
                let day = |&other: &usize| {
                    cells(other).all(|cell| Date::read(cell.text).is_some_and(|date| date.time.is_none()))
                };
                return Ok(
                    match layout
                        .holding(|kind| kind == Kind::Date)
                        .filter(day)
                        .min_by_key(|other| other.abs_diff(column))
                    {
                        Some(days) => {
                            Self { column: days, ..dated(Form::Dates(layout.order(days, options)?, Some(column))) }
                        }
                        None => Self { has_calendar: false, ..dated(Form::Clock) },
                    },
                );
            }
            Kind::Span => return Ok(Self { has_calendar: false, ..dated(Form::Elapsed) }),
            Kind::Number => {}
            _ => {
                return Err(Fault::invalid(
                    option,
                    format!("{} holds no times or dates.", quoted(&layout.name(column))),
                ));
            }
        }
        let (decimal, own) = (layout.decimal(column, options)?, layout.columns[column].unit);
        let numbers: Vec<f64> =
            cells(column).filter_map(|cell| numeral(cell, decimal)).map(|number| number.value()).collect();
        let may_be_serial = !numbers.is_empty() && numbers.iter().all(|number| SERIALS.contains(number));
        if options.dates == Some(Order::Serial) {
            let lacks_time = numbers.iter().all(|number| number.fract() == 0.0);
            return Ok(Self { decimal, ..dated(Form::Serials(partner().filter(|_| lacks_time))) });
        }
        if may_be_serial && own.or(options.unit).is_none() {
            let cause = format!(
                "{} in {} may be a spreadsheet's date, or a count of seconds.",
                numbers[0],
                quoted(&layout.name(column))
            );
            return Err(Fault::invalid("dates", cause).or("dates", "serial", "A date").or("unit", "s", "Seconds"));
        }
        let epoch = numbers.first().and_then(|&first| Unit::of_epoch(first));
        let unit = own.or(epoch).or(options.unit);
        Ok(Self { column, form: Form::Elapsed, decimal, unit, has_calendar: epoch.is_some() && unit == epoch })
    }

    pub(crate) fn partner(&self) -> Option<usize> {
        if let Form::Dates(_, partner) | Form::Serials(partner) = self.form { partner } else { None }
    }

    pub(crate) fn at(&self, layout: &Layout, row: usize) -> Read<Instant> {
        let (cell, mut offset) = (layout.table.cell(row, self.column), 0);
        let (ticks, noun) = match self.form {
            Form::Dates(order, _) => {
                let date = Date::read(cell.text).inspect(|date| offset = date.offset as i32);
                (date.and_then(|date| date.ticks(order)), "a date, as the others are spelled")
            }
            Form::Serials(_) => {
                let days =
                    numeral(cell, self.decimal).map(|days| days.value()).filter(|days| (0.0..3e6).contains(days));
                (days.map(|days| ((days - SERIALS.start) * 86_400_000.0).round() as i128 * (TICKS / 1000)), "a date")
            }
            Form::Clock => (clock(cell.text), "a time of day"),
            Form::Elapsed if layout.columns[self.column].kind == Kind::Span => {
                let seconds = span(cell.text, self.decimal, false).filter(|seconds| seconds.abs() < 1e12);
                (seconds.map(|seconds| (seconds * 1e9).round() as i128 * (TICKS / 1_000_000_000)), "a time")
            }
            Form::Elapsed => (numeral(cell, self.decimal).and_then(|number| number.ticks()), "a time"),
        };
        let time = |column: usize| clock(layout.table.cell(row, column).text).ok_or((column, "a time of day"));
        Ok(Instant { ticks: ticks.ok_or((self.column, noun))? + self.partner().map_or(Ok(0), time)?, offset })
    }

    /// Ticks of a second on the local clock, if the unit is known.
    pub(crate) fn local(&self, Instant { ticks, offset }: Instant) -> Option<i128> {
        Some((ticks / 1_000_000_000).checked_mul(self.unit?.nanoseconds.into())? + i128::from(offset) * TICKS)
    }
}

/// Times of day that go on through midnight, as ticks since the first midnight. Gives whether they do.
///
/// They do if every step back is one of many hours. `least` is the shortest that counts.
pub(crate) fn pass_midnights(ticks: &mut [i128], least: i128) -> bool {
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

impl Layout<'_> {
    pub(crate) fn is_duration(&self, column: usize) -> bool {
        const WORDS: [&str; 16] = [
            "duration",
            "dauer",
            "durée",
            "aht",
            "handl",
            "talk",
            "service",
            "length",
            "latency",
            "elapsed",
            "wait",
            "runtime",
            "bearbeitung",
            "hold",
            "wrap",
            "acw",
        ];
        self.is_called(column, &WORDS) && !self.is_called(column, &["level", "start", "end"])
    }

    /// Whether a column begins with what may be a spreadsheet's count of days.
    pub(crate) fn may_be_serial(&self, column: usize) -> bool {
        let first = self.table.cell(self.start, column);
        Decimal::BOTH.into_iter().filter_map(|mark| numeral(first, mark)).any(|days| SERIALS.contains(&days.value()))
    }

    pub(crate) fn is_end(&self, column: usize) -> bool {
        self.is_called(column, &["end", "finish", "stop", "complet", "closed", "depart", "fin"])
    }

    /// Hands each row of data to `take`. A row in which that finds no value is skipped if it is no data, and else refused.
    pub(crate) fn walk(&self, take: &mut dyn FnMut(usize) -> Read<()>) -> Result<Skipped> {
        let (table, mut skipped, mut next) = (self.table, Skipped::default(), 1);
        for row in 0..table.len() {
            let line = table.line(row);
            if line > next {
                skipped.note(Reason::Blank, next..line);
            }
            next = line + 1;
            if table.separator.is_some() && line + 1 < table.line((row + 1).min(table.len() - 1)) {
                next += table.texts(row).map(|text| text.matches('\n').count() as u32).sum::<u32>();
            }
            let reason = match row < self.start {
                true => (Some(row) != self.header).then_some(Reason::Title),
                false => self.visit(row, take)?,
            };
            reason.inspect(|&reason| skipped.note(reason, line..line + 1));
        }
        Ok(skipped)
    }

    fn visit(&self, row: usize, take: &mut dyn FnMut(usize) -> Read<()>) -> Result<Option<Reason>> {
        if let Some(reason) = self.aside(row, false) {
            return Ok(Some(reason));
        }
        let Err((column, wanted)) = take(row) else { return self.check_width(row).map(|()| None) };
        let text = self.table.cell(row, column).text;
        match (self.aside(row, true), Kind::of(text)) {
            (Some(reason), _) => Ok(Some(reason)),
            (_, Kind::Blank) => Ok(Some(Reason::Blank)),
            (_, Kind::Missing) => Ok(Some(Reason::Missing)),
            _ => {
                let (line, name) = (self.table.line(row), self.name(column));
                Err(Fault::invalid(
                    "",
                    format!(
                        "Line {line}, {name}: {} is not {wanted}. Correct it, or leave the cell empty.",
                        quoted(text)
                    ),
                ))
            }
        }
    }
}
