//! A sample of each column's cells, and what the exports with a layout of their own leave unsaid.

use crate::cell::{Cell, Date, Decimal, Kind, Numeral, Order, Unit, clock, from_ticks, span};
use crate::column::{Column, Content};
use crate::header::{self, DATE, DURATION, PAUSE, STAMP};
use crate::layout::Layout;

/// Columns further right have a role only if the user gives them one.
const WEIGHED: usize = 1000;

/// Asterisk's two logs have no header. Each is known by the words in one column.
const ASTERISK: [(usize, &[&str], &str); 2] = [
    (4, &["ENTERQUEUE"], "timestamp,callid,queue,agent,event,data1,data2,data3"),
    (
        14,
        &["ANSWERED", "NO ANSWER"],
        "accountcode,src,dst,dcontext,clid,channel,dstchannel,lastapp,lastdata,start,answer,end,duration,billsec,\
         disposition,amaflags,uniqueid,userfield",
    ),
];

fn roughly(cell: Cell, column: &Column) -> Option<f64> {
    let number = || Decimal::BOTH.into_iter().find_map(|mark| Numeral::read(cell.text, mark)).map(|own| own.value());
    let length = || Decimal::BOTH.into_iter().find_map(|mark| span(cell.text, mark, false));
    match column.kind {
        Kind::Date => column.date(cell.text).and_then(|date| date.ticks(date.readings().next()?)).map(from_ticks),
        Kind::Span => length().or_else(|| clock(cell.text).map(from_ticks)).or_else(number),
        Kind::Number => number(),
        _ => None,
    }
}

impl Column {
    pub(crate) fn date(&self, text: &str) -> Option<Date> {
        if self.is_compact { Date::of_digits(text) } else { Date::read(text) }
    }
}

impl Layout<'_> {
    /// The values in a column's sampled rows.
    pub(crate) fn sampled(&self, column: usize) -> impl Iterator<Item = Cell<'_>> + Clone {
        self.sample.iter().map(move |&row| self.table.cell(row, column)).filter(|cell| Kind::of(cell.text).is_value())
    }

    pub(crate) fn name_headless_logs(&mut self) {
        for (place, words, names) in ASTERISK.into_iter().filter(|_| self.header.is_none()) {
            if self.sample.iter().any(|&row| words.contains(&self.table.cell(row, place).text)) {
                self.columns
                    .iter_mut()
                    .zip(names.split(','))
                    .for_each(|(column, name)| (column.name, column.unit) = (name.into(), Unit::in_header(name)));
            }
        }
    }

    pub(crate) fn weigh_columns(&mut self, dates: Option<Order>) {
        let places = 0..self.columns.len().min(WEIGHED);
        for place in places.clone() {
            let is_clock =
                self.columns[place].kind == Kind::Span && self.sampled(place).all(|cell| clock(cell.text).is_some());
            let column = &mut self.columns[place];
            (column.sense, column.is_clock) = (header::sense_of(&column.name), is_clock);
        }
        self.know_load_testers();
        let lacks_dates =
            self.columns.iter().any(|own| own.is_clock) && self.columns.iter().all(|own| own.kind != Kind::Date);
        for place in places.clone() {
            let own = &self.columns[place];
            // Without a header, a date is told from an id by its coming again.
            let repeats = || self.sampled(place).zip(self.sampled(place).skip(1)).any(|(a, b)| a.text == b.text);
            let is_meant = own.says(DATE | STAMP) || lacks_dates && own.sense == 0 && (dates.is_some() || repeats());
            let is_date = |cell: Cell| Date::of_digits(cell.text).is_some();
            let is_long = || self.sampled(place).any(|cell| cell.text.len() > 5);
            if own.kind == Kind::Number && is_meant && is_long() && self.sampled(place).all(is_date) {
                (self.columns[place].kind, self.columns[place].is_compact) = (Kind::Date, true);
            }
            let read = |&row: &usize| roughly(self.table.cell(row, place), &self.columns[place]).unwrap_or(f64::NAN);
            self.columns[place].numbers = self.sample.iter().map(read).collect();
            let own = &self.columns[place];
            let is_day = |cell: Cell| own.date(cell.text).is_none_or(|date| date.time.is_none());
            self.columns[place].is_days = own.kind == Kind::Date && self.sampled(place).all(is_day);
        }
        let has_days =
            self.columns.iter().any(|own| own.is_days || own.says(DATE) && own.may_be_serial() && own.is_whole());
        for column in &mut self.columns[places] {
            let is_stray =
                column.name.is_empty() && self.header.is_some() && 2 * column.known().count() <= self.sample.len();
            column.content = if is_stray { Content::Unused } else { column.judged(has_days) };
        }
    }

    /// JMeter and k6 give milliseconds and do not say so. JMeter's "Latency" is only the time to the first byte.
    fn know_load_testers(&mut self) {
        let place = |name: &str| self.columns.iter().position(|column| column.name == name);
        let is_timing = |name: usize| {
            self.sample.iter().map(|&row| self.table.cell(row, name).text).all(|metric| {
                metric.starts_with("http_req_") && metric != "http_req_failed" || metric.ends_with("_duration")
            })
        };
        let timed = match [place("elapsed"), place("timeStamp"), place("metric_value"), place("metric_name")] {
            [Some(elapsed), Some(_), ..] => elapsed,
            [.., Some(value), Some(name)] if is_timing(name) => value,
            _ => return,
        };
        let first_byte = place("Latency");
        self.columns[timed].unit = self.columns[timed].unit.or(Unit::named("ms"));
        self.columns[timed].sense |= DURATION | header::VALUE;
        first_byte.into_iter().for_each(|place| self.columns[place].sense |= PAUSE);
    }
}
