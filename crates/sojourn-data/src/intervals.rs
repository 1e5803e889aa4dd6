//! Counts per interval for a plan: as a file lists them, or counted from a log of arrivals.

use serde_json::{Value, json};

use crate::cell::{DAY, Decimal, Kind, Numeral, TICKS, Unit, from_ticks, span};
use crate::fault::{Fault, Result, quoted};
use crate::layout::Layout;
use crate::limits;
use crate::options::Options;
use crate::readers::{Amounts, Form, Instants, Read, pass_midnights};
use crate::rows::{Row, Rows};
use crate::series::which_unit;
use crate::table::Table;

const CALLS: [&str; 16] = [
    "calls",
    "count",
    "volume",
    "offered",
    "contacts",
    "arrivals",
    "requests",
    "tickets",
    "chats",
    "value",
    "forecast",
    "demand",
    "anrufe",
    "appels",
    "llamadas",
    "customers",
];
const STAFF: [&str; 8] = ["staff", "agents", "servers", "fte", "scheduled", "rostered", "mitarbeiter", "headcount"];
/// What a user writes to leave a column out that would be taken by its name.
const NONE: &str = "none";

/// The columns of a file of counts.
pub(crate) struct Roles {
    pub time: Option<usize>,
    pub calls: usize,
    pub handling: Option<usize>,
    pub staff: Option<usize>,
}

/// Seconds, from `180`, `3:00` or `3 min`.
fn seconds(text: &str) -> Option<f64> {
    let read = |mark| Numeral::read(text, mark).map(|number| number.value()).or_else(|| span(text, mark, false));
    Decimal::BOTH.into_iter().find_map(read).filter(|seconds| (1e-9..=1e9).contains(seconds))
}

impl Layout<'_> {
    fn handling_column(&self, options: &Options) -> Result<Option<usize>> {
        let is_named = |&column: &usize| {
            self.is_duration(column) && !self.is_called(column, &["wait", "hold", "wrap", "acw", "total", "interval"])
        };
        match options.handling.as_deref() {
            Some(given) if given == NONE || seconds(given).is_some() => Ok(None),
            // A number is a time here, so a position is written as "column 3".
            Some(given) => self.find("handling", given.strip_prefix("column ").unwrap_or(given)).map(Some),
            None => Ok(self
                .holding(Kind::is_amount)
                .filter(is_named)
                .min_by_key(|&column| !self.is_called(column, &["aht", "handl"]))),
        }
    }

    pub(crate) fn roles(&self, options: &Options) -> Result<Roles> {
        let choose = |option, given: &Option<String>, usual: Option<usize>| match given.as_deref() {
            Some(NONE) => Ok(None),
            Some(given) => self.find(option, given).map(Some),
            None => Ok(usual),
        };
        let numbers = || self.holding(|kind| kind == Kind::Number);
        let names_interval = |column| self.is_called(column, &["interval", "period", "slot"]);
        let serials = numbers().find(|&column| names_interval(column) && self.may_be_serial(column));
        let stamps = self.stamp_column().into_iter().chain(serials).min();
        let handling = self.handling_column(options)?;
        let time =
            choose("time", &options.time, self.time_column().filter(|column| Some(*column) != handling).or(stamps))?;
        let staff = choose("staff", &options.staff, numbers().find(|&column| self.is_called(column, &STAFF)))?;
        let mut free: Vec<usize> =
            numbers().filter(|&column| ![time, handling, staff].contains(&Some(column))).collect();
        free.retain(|&column| !(names_interval(column) && self.is_label(column)) || self.is_called(column, &CALLS));
        let narrowings: [&dyn Fn(usize) -> bool; 3] =
            [&|column| self.is_called(column, &["offered"]), &|column| self.is_called(column, &CALLS), &|column| {
                !self.is_label(column)
            }];
        for is_likely in narrowings {
            if free.iter().any(|&column| is_likely(column)) {
                free.retain(|&column| is_likely(column));
            }
        }
        let Some(calls) = choose("column", &options.column, free.first().copied().filter(|_| free.len() == 1))? else {
            if free.is_empty() {
                return Err(Fault::invalid("column", "No column holds counts.").or(
                    "timestamps",
                    "",
                    "Each row is one arrival",
                ));
            }
            let question = Fault::invalid("column", "Several columns may hold the counts.");
            return Err(free.iter().take(8).fold(question, |question, &column| {
                question.or("column", &(column + 1).to_string(), &self.name(column))
            }));
        };
        Ok(Roles { time, calls, handling, staff })
    }

    fn listed(&self, options: &Options) -> Result<Rows> {
        let roles = self.roles(options)?;
        let times = roles.time.map(|column| Instants::new(self, column, "time", options)).transpose()?;
        let amounts = |column: Option<usize>| column.map(|column| Amounts::new(self, column, options)).transpose();
        let (calls, handling, staff) =
            (Amounts::new(self, roles.calls, options)?, amounts(roles.handling)?, amounts(roles.staff)?);
        if let Some(times) = times.as_ref().filter(|times| times.unit.is_none()) {
            return Err(which_unit(self, times.column));
        }
        let mut rows = Vec::new();
        let skipped = self.walk(&mut |row| -> Read<()> {
            let (start, local) = match &times {
                Some(times) => {
                    let at = times.at(self, row)?;
                    let local = times
                        .local(at)
                        .filter(|local| local.abs() < 10_000_000 * DAY)
                        .ok_or((times.column, "a time"))?;
                    // A spreadsheet's times are a hair off.
                    let local = (local + TICKS / 2).div_euclid(TICKS) * TICKS;
                    (local - i128::from(at.offset) * TICKS, local)
                }
                None => (0, 0),
            };
            let calls = calls.at(self, row)?;
            // Without calls a spreadsheet's mean handling time is an error, which does no harm.
            let optional = |amounts: &Option<Amounts>| match amounts.as_ref().map(|amounts| amounts.at(self, row)) {
                Some(Err(miss))
                    if calls > 0.0
                        && !matches!(Kind::of(self.table.cell(row, miss.0).text), Kind::Blank | Kind::Missing) =>
                {
                    Err(miss)
                }
                found => Ok(found.and_then(Read::ok).unwrap_or(f64::NAN)),
            };
            rows.push(Row {
                start,
                local,
                line: self.table.line(row),
                calls,
                handling: optional(&handling)?,
                staff: optional(&staff)?,
            });
            Ok(())
        })?;
        if let Some(row) = rows.iter().find(|row| staff.is_some() && row.staff.is_nan() && row.calls > 0.0) {
            let question = Fault::invalid(
                "staff",
                format!("Line {} has calls, but its staff is missing. Write 0 for none.", row.line),
            );
            return Err(question.or("staff", NONE, "Plan without the staff"));
        }
        rows.iter_mut().filter(|row| staff.is_some() && row.staff.is_nan()).for_each(|row| row.staff = 0.0);
        handling.as_ref().map(|handling| self.to_seconds(&mut rows, handling.column, handling.unit)).transpose()?;
        let mut warnings = Vec::from_iter(skipped.in_words());
        if times.as_ref().is_some_and(|times| times.form == Form::Clock) {
            let mut ticks: Vec<i128> = rows.iter().map(|row| row.start).collect();
            // A time that comes again is on another day, however short the days are.
            let comes_again = ticks.iter().skip(1).any(|tick| *tick == ticks[0]);
            if pass_midnights(&mut ticks, if comes_again { 1 } else { DAY / 2 }) {
                warnings.push("The times have no dates. Where they step back, a new day is taken to begin.".into());
                rows.iter_mut().zip(ticks).for_each(|(row, ticks)| (row.start, row.local) = (ticks, ticks));
            }
        }
        let mut columns = json!({ "column": self.name(roles.calls) });
        times.iter().for_each(|times| columns["time"] = self.name_of_instants(times).into());
        for (role, column) in [("handling", roles.handling), ("staff", roles.staff)] {
            column.inspect(|&column| columns[role] = self.name(column).into());
        }
        let (has_calendar, is_timed) = (times.as_ref().is_some_and(|times| times.has_calendar), times.is_some());
        Ok(Rows { rows, has_calendar, is_timed, reading: self.reading(columns, &skipped), warnings })
    }

    /// Bare handling times are seconds, unless they are so short that they may be minutes.
    fn to_seconds(&self, rows: &mut [Row], column: usize, unit: Option<Unit>) -> Result<()> {
        let at_least = |least: f64| rows.iter().filter(|row| row.handling > least).count();
        if unit.is_none() && 2 * at_least(30.0) < at_least(0.0) {
            return Err(which_unit(self, column));
        }
        rows.iter_mut().for_each(|row| row.handling = unit.unwrap_or(Unit::SECOND).seconds(row.handling));
        Ok(())
    }

    fn counted(&self, step: i128, options: &Options) -> Result<Rows> {
        let handling =
            self.handling_column(options)?.filter(|_| options.end.is_none()).map(|column| (column + 1).to_string());
        let column = options.time.clone().or(options.column.clone());
        let options = &Options { service: options.service.clone().or(handling), column, ..options.clone() };
        let log = self.log(self.main_column(options)?, options)?;
        let local = |at| log.starts.local(at).ok_or_else(|| which_unit(self, log.starts.column));
        let (mut rows, mut shift) = (Vec::<Row>::new(), None);
        for event in &log.events {
            // One offset for all, so that the intervals stay evenly spaced when the clocks change.
            let shift = *shift.get_or_insert(i128::from(event.at.offset) * TICKS);
            let start = (local(event.at)? - i128::from(event.at.offset) * TICKS + shift).div_euclid(step) * step;
            while let Some(start) =
                rows.last().map_or(Some(start), |last| (last.start < start).then_some(last.start + step))
            {
                check_count(rows.len() + 1)?;
                rows.push(Row { start, local: start, line: 0, calls: 0.0, handling: 0.0, staff: f64::NAN });
            }
            rows.last_mut()
                .into_iter()
                .for_each(|row| (row.calls, row.handling) = (row.calls + 1.0, row.handling + event.service));
        }
        rows.iter_mut()
            .for_each(|row| row.handling = if log.service.is_some() { row.handling / row.calls } else { f64::NAN });
        let mut columns = json!({ "time": self.name_of_instants(&log.starts) });
        if let Some((column, unit)) = log.service {
            self.to_seconds(&mut rows, column, unit)?;
            columns["handling"] = self.name(column).into();
        }
        let (reading, warnings) =
            (self.reading(columns, &log.skipped), log.warnings.into_iter().chain(log.skipped.in_words()).collect());
        Ok(Rows { rows, has_calendar: log.starts.has_calendar, is_timed: true, reading, warnings })
    }
}

fn check_count(count: usize) -> Result<()> {
    let cause =
        || format!("A plan holds at most {} intervals. Plan a part, or use longer intervals.", limits::INTERVALS);
    if count > limits::INTERVALS { Err(Fault::too_large(cause())) } else { Ok(()) }
}

impl Table {
    /// What the planner takes: `step`; the lists `places`, `starts`, `calls`, `handling` and `staff`; `days`, `warnings` and `reading`.
    pub fn intervals(&self, options: &Options) -> Result<Value> {
        let layout = Layout::of(self)?;
        let length = |text: &String| {
            // A bare number would be read as seconds by a program, and as minutes by a planner.
            let seconds = span(text, Decimal::Point, false)
                .filter(|seconds| (1e-3..=1e8).contains(seconds) && !text.contains(':'));
            let cause =
                format!("{} is no length of an interval. Write one with its unit, such as \"30 min\".", quoted(text));
            seconds.map(|seconds| (seconds * 1e3).round() as i128 * (TICKS / 1000)).ok_or(Fault::invalid("step", cause))
        };
        let given = options.step.as_ref().map(length).transpose()?;
        let counted_step = options.timestamps.then(|| given.unwrap_or(1800 * TICKS));
        let mut all = counted_step.map_or_else(|| layout.listed(options), |step| layout.counted(step, options))?;
        check_count(all.rows.len())?;
        if all.rows.is_empty() {
            return Err(Fault::invalid("", "The file holds no intervals."));
        }
        let step = all.space(counted_step.or(given), options.add_repeats)?;
        let by_day = all.rows.chunk_by(|a, b| a.local.div_euclid(DAY) == b.local.div_euclid(DAY));
        let days: Vec<(String, &[Row])> = by_day.map(|rows| (all.day(&rows[0]), rows)).collect();
        let chosen = match &options.day {
            None => &days[..],
            Some(day) => {
                let place = days.iter().position(|own| own.0 == *day || own.0.strip_prefix("day ") == Some(day));
                let cause = format!(
                    "There is no day {}. The file runs from {} to {}.",
                    quoted(day),
                    days[0].0,
                    days[days.len() - 1].0
                );
                place.map(|place| &days[place..=place]).ok_or(Fault::invalid("day", cause))?
            }
        };
        let rows = || chosen.iter().flat_map(|(day, rows)| rows.iter().map(move |row| (day, row)));
        let label = |(day, row): (&String, &Row)| {
            let second = (row.local.rem_euclid(DAY) / TICKS) as i64;
            let seconds = if step % (60 * TICKS) == 0 && second % 60 == 0 {
                String::new()
            } else {
                format!(":{:02}", second % 60)
            };
            let day = if all.has_calendar || days.len() > 1 { format!("{day} ") } else { String::new() };
            format!("{day}{:02}:{:02}{seconds}", second / 3600, second / 60 % 60)
        };
        let (first, fixed) = (chosen[0].1[0], options.handling.as_deref().and_then(seconds));
        let list = |figure: &dyn Fn(&Row) -> f64| rows().map(|(_, row)| figure(row)).collect::<Value>();
        Ok(json!({
            "step": from_ticks(step),
            "clock": from_ticks(first.local.rem_euclid(DAY)),
            "places": list(&|row| ((row.start - first.start) / step) as f64),
            "starts": rows().map(label).collect::<Value>(),
            "calls": list(&|row| row.calls),
            "handling": list(&|row| fixed.unwrap_or(row.handling)),
            "staff": (!first.staff.is_nan()).then(|| list(&|row| row.staff)),
            "days": days.iter().map(|day| &*day.0).collect::<Value>(),
            "warnings": all.warnings,
            "reading": all.reading,
        }))
    }
}
