//! The top of a table with each column's kind, and a guess at what the user wants of it.

use serde_json::{Value, json};

use crate::cell::{DAY, Kind, TICKS, day_label};
use crate::fault::{Result, shortened};
use crate::layout::Layout;
use crate::options::{Options, SEPARATORS};
use crate::readers::{Amounts, Instants};
use crate::table::Table;

const ROWS: usize = 5;
const COLUMNS: usize = 40;

impl Table {
    /// For the page.
    pub fn preview(&self, options: &Options) -> Result<Value> {
        let layout = Layout::of(self)?;
        let shown = 0..layout.columns.len().min(COLUMNS);
        let column = |place: usize| {
            let own = &layout.columns[place];
            let kind = match own.kind {
                Kind::Number => "numbers",
                Kind::Span => "times",
                Kind::Date => "dates",
                Kind::Text => "text",
                Kind::Missing | Kind::Blank => "empty",
            };
            json!({ "name": layout.name(place), "kind": kind, "first": layout.first_value(place, options) })
        };
        let row = |row: usize| {
            let cells: Value = shown.clone().map(|column| shortened(self.cell(row, column).text)).collect();
            json!({ "line": self.line(row), "cells": cells })
        };
        Ok(json!({
            "columns": shown.clone().map(column).collect::<Value>(),
            "rows": (layout.start..self.len()).take(ROWS).map(row).collect::<Value>(),
            "count": self.len() - layout.start,
            "separator": SEPARATORS.iter().find(|named| Some(named.1) == self.separator).map(|named| named.0),
            "sheets": self.sheets,
            "sheet": self.sheets.get(self.sheet),
            "guesses": layout.guesses(),
            "purpose": layout.purpose(),
        }))
    }
}

impl Layout<'_> {
    /// A column's first value as it is understood, unless that is an open question.
    fn first_value(&self, column: usize, options: &Options) -> Option<String> {
        let mut rows = (self.start..self.table.len()).take(ROWS);
        let is_time = self.time_column() == Some(column) || self.is_end(column);
        if self.columns[column].kind.is_amount() && !(is_time && self.columns[column].kind == Kind::Span) {
            let amounts = Amounts::new(self, column, options).ok()?;
            let unit = amounts.unit.filter(|_| !self.is_label(column)).map_or("", |unit| unit.symbol);
            return Some(format!("{} {unit}", rows.find_map(|row| amounts.at(self, row).ok())?));
        }
        let times = Instants::new(self, column, "", options).ok()?;
        let local = times.local(rows.find_map(|row| times.at(self, row).ok())?)?;
        let (day, second) = (day_label(local.div_euclid(DAY) as i64), local.rem_euclid(DAY) / TICKS);
        let day = if times.has_calendar { day + " " } else { String::new() };
        Some(format!("{day}{:02}:{:02}:{:02}", second / 3600, second / 60 % 60, second % 60))
    }

    /// For each purpose, the columns that seem to serve it, as options.
    fn guesses(&self) -> Value {
        let place = |column: Option<usize>| column.map(|column| (column + 1).to_string());
        let time = self.time_column();
        let amounts = || self.holding(Kind::is_amount).filter(|&column| Some(column) != time);
        let service = amounts()
            .filter(|&column| self.is_duration(column))
            .min_by_key(|&column| self.is_called(column, &["wait", "hold"]));
        let value = amounts().find(|&column| self.is_called(column, &["value"]));
        let unlabelled = amounts().find(|&column| !self.is_label(column));
        let is_end =
            |&column: &usize| Some(column) != time && self.is_end(column) && self.columns[column].kind != Kind::Number;
        let end = self.holding(Kind::is_value).find(is_end).filter(|_| service.is_none() && time.is_some());
        let duration =
            value.or(service).or(time.filter(|_| end.is_some())).or(unlabelled).or(time).or(amounts().next());
        let arrival = time.or(self.stamp_column()).or(unlabelled);
        let roles = self.roles(&Options::default()).ok();
        let role = |pick: fn(&crate::intervals::Roles) -> Option<usize>| place(roles.as_ref().and_then(pick));
        json!({
            "durations": { "column": place(duration), "end": place(end.filter(|_| duration == time)) },
            "arrivals": { "column": place(arrival), "service": place(service.filter(|_| value.is_none())), "end": place(end) },
            "counts": {
                "time": role(|roles| roles.time),
                "column": role(|roles| Some(roles.calls)),
                "handling": role(|roles| roles.handling),
                "staff": role(|roles| roles.staff),
            },
        })
    }

    /// Evenly spaced times label counts. Others are arrivals, unless the file is about a column called `value`.
    fn purpose(&self) -> &'static str {
        let options = Options { dates: Some(crate::cell::Order::DayFirst), ..Options::default() };
        let first = self.holding(Kind::is_amount).find(|&column| !self.is_label(column));
        let times = self.time_column().or(first).and_then(|column| Instants::new(self, column, "", &options).ok());
        let rows = (self.start..self.table.len()).take(50);
        let ticks: Vec<i128> = rows.filter_map(|row| Some(times.as_ref()?.at(self, row).ok()?.ticks)).collect();
        let gaps: Vec<i128> = ticks.windows(2).map(|pair| pair[1] - pair[0]).collect();
        let is_even = gaps
            .first()
            .is_some_and(|first| *first != 0 && 3 * gaps.iter().filter(|gap| *gap == first).count() > 2 * gaps.len());
        let has_value = self.holding(Kind::is_amount).any(|column| self.is_called(column, &["value"]));
        let has_dates = self.holding(|kind| kind == Kind::Date).next().is_some();
        match () {
            () if is_even
                && first.is_some()
                && self.roles(&options).map_or(self.columns.len() > 1, |roles| roles.time.is_some()) =>
            {
                "counts"
            }
            () if has_dates && !has_value || gaps.len() > 9 && !has_dates && gaps.iter().all(|gap| *gap >= 0) => {
                "arrivals"
            }
            () => "durations",
        }
    }
}
