//! The top of a table with each column's kind, and the roles that its columns have for some purpose.

use serde_json::{Map, Value, json};

use crate::cell::Kind;
use crate::column::Content;
use crate::fault::{Result, shortened};
use crate::header::VALUE;
use crate::layout::Layout;
use crate::options::{Options, SEPARATORS};
use crate::roles::{Calls, Service};
use crate::table::Table;

const ROWS: usize = 5;
const COLUMNS: usize = 60;

impl Table {
    /// For the page. The roles are those for the options' `use`, or else for the one that suits the file.
    pub fn preview(&self, options: &Options) -> Result<Value> {
        let layout = Layout::of(self, options)?;
        let shown = 0..layout.columns.len().min(COLUMNS);
        let column = |place: usize| {
            let own = &layout.columns[place];
            let kind = match (own.content, own.kind) {
                (_, Kind::Date) => "dates",
                (Content::Instant, _) => "times",
                (Content::Duration, _) => "durations",
                (Content::Count | Content::Staff, _) => "counts",
                (Content::Id, _) => "ids",
                (_, Kind::Number | Kind::Span) => "numbers",
                (_, Kind::Text) => "text",
                (_, Kind::Missing | Kind::Blank) => "empty",
            };
            let is_label = own.kind == Kind::Text || own.content == Content::Id;
            json!({ "name": layout.name(place), "kind": kind, "sorts": if is_label { layout.sorts(place) } else { Vec::new() } })
        };
        let row = |row: usize| {
            let cells: Value = shown.clone().map(|column| shortened(self.cell(row, column).text)).collect();
            json!({ "line": self.line(row), "cells": cells })
        };
        let purpose = options.purpose.as_deref().unwrap_or_else(|| layout.purpose());
        Ok(json!({
            "columns": shown.clone().map(column).collect::<Value>(),
            "rows": layout.data().take(ROWS).map(row).collect::<Value>(),
            "count": layout.data().count(),
            "separator": SEPARATORS.iter().find(|named| Some(named.1) == self.separator).map(|named| named.0),
            "sheets": self.sheets,
            "sheet": self.sheets.get(self.sheet),
            "hides": !self.hidden.is_empty(),
            "use": purpose,
            "roles": layout.roles(purpose, options),
        }))
    }
}

impl Layout<'_> {
    /// The positions of the columns for each option. A role that is an open question has none, and leaves the others be.
    fn roles(&self, purpose: &str, options: &Options) -> Map<String, Value> {
        let options = &Options { timestamps: ["arrivals", "log"].contains(&purpose), ..options.clone() };
        let mut roles = Map::new();
        let mut give = |option: &str, columns: &[usize]| {
            roles.insert(option.into(), columns.iter().map(|column| column + 1).collect());
        };
        if purpose == "counts" {
            let (time, staff) =
                (self.interval_time(options.time.as_deref()).ok().flatten(), self.staff(options).ok().flatten());
            let handling = self.listed_handling(time, options).unwrap_or_default();
            let calls = self.calls(options, &Vec::from_iter(handling.iter().copied().chain(time).chain(staff)));
            give("time", &time.map_or(Vec::new(), |time| self.with_partner(time)));
            give("column", calls.as_ref().map_or(&[], Calls::columns));
            give("handling", &handling);
            give("staff", staff.as_slice());
            let handled = self.handled(options).ok().flatten();
            let divides = |&handled: &usize| {
                handling.first().is_some_and(|&time| self.is_total(time, handled, options).unwrap_or(true))
            };
            give("handled", handled.filter(divides).as_slice());
        } else if !options.is_timed() {
            match self.histogram_columns(options) {
                Ok(Some(own)) => {
                    give("column", &Vec::from_iter([own.edges].into_iter().chain(own.uppers)));
                    give("count", &[own.counts]);
                }
                _ => give("column", &self.sample_columns(options).unwrap_or_default()),
            }
        } else if let Ok(arrival) = self.counted_arrival(options) {
            give("column", &self.with_partner(arrival));
            give("group", options.group.as_ref().and_then(|given| self.find("group", given).ok()).as_slice());
            let service = match purpose {
                "log" => self.counted_service(arrival, options),
                _ => self.service(arrival, options, options.timestamps.then_some("service")),
            };
            match service.unwrap_or(Service::None) {
                Service::None => {}
                Service::Sum(columns) => give(if purpose == "log" { "handling" } else { "service" }, &columns),
                Service::Until { begin, end } => {
                    give("begin", begin.as_slice());
                    give("end", &[end]);
                }
            }
        }
        roles
    }

    fn with_partner(&self, column: usize) -> Vec<usize> {
        [column].into_iter().chain(self.day_of(column)).chain(self.clock_of(column)).collect()
    }

    /// Evenly spaced times label counts. Others are arrivals, unless the file is about a column called `value`.
    fn purpose(&self) -> &'static str {
        let is_even = |column: usize| {
            let mut steps: Vec<f64> = self.columns[column]
                .steps()
                .filter(|step| *step != 0.0)
                .take(50)
                .map(|step| (1e3 * step).round())
                .collect();
            steps.sort_by(f64::total_cmp);
            steps.chunk_by(|a, b| a == b).any(|equals| 3 * equals.len() >= 2 * steps.len())
                || self.columns[column].kind == Kind::Number && self.columns[column].clock().is_some()
        };
        let has_counts =
            [Content::Count, Content::Unknown].into_iter().any(|content| !self.of_content(content).is_empty());
        let has_value = self.columns.iter().any(|own| own.kind.is_amount() && own.says(VALUE));
        let is_stamped =
            |column: usize| self.columns[column].content == Content::Instant || self.columns[column].is_in_order(10);
        match () {
            () if self.histogram_columns(&Options::default()).is_ok_and(|found| found.is_some()) => "durations",
            () if has_counts && self.interval_time(None).ok().flatten().is_some_and(is_even) => "counts",
            () if !has_value && self.arrival("column", None).is_ok_and(is_stamped) => "arrivals",
            () => "durations",
        }
    }
}
