//! Intervals as a report lists them.

use super::rows::{Days, Row, Rows};
use super::{given_handling, to_seconds};
use crate::cell::{DAY, Date, Order, TICKS, Unit};
use crate::fault::{Fault, Result};
use crate::header::{self, ABANDONED, END, HANDLED, OFFERED, START};
use crate::layout::Layout;
use crate::options::Options;
use crate::readers::{Form, Instants, Read, Sum, pass_midnights, which_unit};
use crate::reading::Reading;
use crate::roles::{Calls, NONE};
use crate::zone::{Change, Stamps};

/// The columns of the handling time. Each is a mean, or a total to divide by the calls.
struct Handling {
    times: Sum,
    are_totals: Vec<bool>,
    handled: Option<Sum>,
    /// The part that is a mean over the held calls alone, and their number.
    held: Option<(usize, Sum)>,
}

impl Handling {
    fn of(layout: &Layout, columns: &[usize], calls: &Calls, options: &Options) -> Result<Self> {
        let handled = layout.handled(options);
        let counted = handled.clone().ok().flatten().unwrap_or(calls.columns()[0]);
        let main = layout.is_total(columns[0], counted, options)?;
        // The small parts tell less, so those that say nothing go with the main one.
        let is_total = |&column: &usize| match layout.columns[column].says(header::MEAN | header::TOTAL) {
            true => layout.is_total(column, counted, options).unwrap_or(main),
            false => main,
        };
        let are_totals: Vec<bool> = columns.iter().map(is_total).collect();
        let held = columns.iter().enumerate().skip(1).find_map(|(part, &column)| Some((part, layout.held(column)?)));
        let handled = if are_totals.contains(&true) || held.is_some() { handled? } else { None };
        let counts = |column| Sum::of_counts(layout, &[column], options);
        Ok(Self {
            times: Sum::new(layout, columns, options)?,
            are_totals,
            handled: handled.map(counts).transpose()?,
            held: held.map(|(part, column)| Ok((part, counts(column)?))).transpose()?,
        })
    }

    fn at(&self, layout: &Layout, row: usize, calls: f64) -> Read<f64> {
        let calls = self.handled.as_ref().map_or(Ok(calls), |handled| handled.at(layout, row))?;
        let held = match &self.held {
            Some((part, counts)) => Some((*part, layout.unless_empty(row, counts.at(layout, row))?.unwrap_or(0.0))),
            None => None,
        };
        let sum = |of_totals: bool| {
            self.times.weighted(layout, row, |part| match held {
                Some((own, count)) if own == part => f64::from(of_totals) * count,
                _ => f64::from(self.are_totals[part] == of_totals),
            })
        };
        let share = if self.are_totals.contains(&true) || held.is_some() { sum(true)? / calls } else { 0.0 };
        Ok(Some(sum(false)? + share).filter(|mean| mean.is_finite()).unwrap_or(f64::NAN))
    }

    /// What is done with the columns, for people.
    fn in_words(&self, layout: &Layout, calls: &Calls) -> String {
        let divisor = layout.name_of_sum(&self.handled.as_ref().map_or(calls.columns().to_vec(), Sum::columns));
        let mut words =
            vec![if self.times.unit.is_some() { self.times.in_words(layout) } else { "taken as seconds".into() }];
        words.extend(self.are_totals.contains(&true).then(|| format!("a total, divided by {divisor}")));
        words.extend(self.held.as_ref().map(|(_, held)| {
            format!("the hold time counts for {} out of {divisor}", layout.name_of_sum(&held.columns()))
        }));
        words.join("; ")
    }
}

impl Layout<'_> {
    pub(crate) fn listed_handling(&self, time: Option<usize>, options: &Options) -> Result<Vec<usize>> {
        let mut columns = given_handling(self, options)?.map_or_else(|| self.handling_columns("handling"), Ok)?;
        columns.retain(|&column| Some(column) != time);
        Ok(columns)
    }

    /// For each column of counts, the day that it stands for: since a Monday, or since 1970.
    fn days(&self, calls: &Calls, options: &Options) -> Result<Vec<i64>> {
        let names = calls.columns().iter().map(|&column| &*self.columns[column].name);
        match calls {
            Calls::Sum(_) => Ok(Vec::new()),
            Calls::Weekdays(_) => {
                let next = |before: &mut i64, day: i64| {
                    *before += 1 + (day - *before - 1).rem_euclid(7);
                    Some(*before)
                };
                let named = Vec::from_iter(names.filter_map(header::weekday));
                let running = Vec::from_iter(named.iter().copied().scan(-1, next));
                // Days that are out of order make one week, which begins on Monday.
                let is_one_week = (1..named.len()).all(|place| !named[..place].contains(&named[place]));
                Ok(if is_one_week && running[running.len() - 1] - running[0] > 6 { named } else { running })
            }
            Calls::Dates(_) => {
                let line = self.table.line(self.header.unwrap_or(0));
                let dates = names.filter_map(|name| Some((line, name, Date::read(name)?)));
                let order: Order =
                    crate::conventions::order_of(&|| Box::new(dates.clone()), &|| Box::new(dates.clone()), options)?;
                let days = dates.map(|date| date.2.day(order)).collect::<Option<_>>();
                days.ok_or_else(|| {
                    Fault::invalid("dates", format!("Line {line}: the dates are not all written in that order."))
                })
            }
        }
    }

    pub(super) fn listed(&self, options: &Options) -> Result<Rows> {
        let time = self.interval_time(options.time.as_deref())?;
        let (timed, staff) = (self.listed_handling(time, options)?, self.staff(options)?);
        let calls = self.calls(options, &Vec::from_iter(timed.iter().copied().chain(time).chain(staff)))?;
        let times = time
            .map(|column| Instants::new(self, column, "time", options)?.in_order(self, !options.add_repeats))
            .transpose()?;
        if let Some(times) = times.as_ref().filter(|times| times.unit.is_none()) {
            return Err(which_unit(self, times.column));
        }
        let (counts, days) = (Sum::of_counts(self, calls.columns(), options)?, self.days(&calls, options)?);
        let handling = (!timed.is_empty()).then(|| Handling::of(self, &timed, &calls, options)).transpose()?;
        let staff = staff.map(|column| Sum::of_counts(self, &[column], options)).transpose()?;
        let (mut rows, mut by_day, mut untimed) = (Vec::new(), Vec::new(), None);
        let skipped = self.walk(&mut |row| -> Read<()> {
            let (line, calls) = (self.table.line(row), counts.at(self, row));
            let [start, local] = match times.as_ref().map(|times| self.start_of(times, row)) {
                Some(Err(miss)) => {
                    untimed = untimed
                        .or((calls.is_ok_and(|calls| calls > 0.0) && self.aside(row, true).is_none()).then_some(line));
                    return Err(miss);
                }
                found => found.and_then(Read::ok).unwrap_or_default(),
            };
            let calls = calls?;
            // Without calls a spreadsheet's mean handling time is an error, which does no harm.
            let optional = |found: Option<Read<f64>>| match found {
                Some(found) if calls > 0.0 => Ok(self.unless_empty(row, found)?.unwrap_or(f64::NAN)),
                found => Ok(found.and_then(Read::ok).unwrap_or(f64::NAN)),
            };
            let handling = optional(handling.as_ref().map(|own| own.at(self, row, calls)))?;
            rows.push(Row {
                start,
                local,
                line,
                calls,
                handling,
                staff: optional(staff.as_ref().map(|own| own.at(self, row)))?,
            });
            by_day.extend(counts.parts.iter().take(days.len()).map(|part| part.0.at(self, row).ok()));
            Ok(())
        })?;
        // A last row without a time is a total.
        if let Some(line) = untimed.filter(|line| rows.last().is_some_and(|last| last.line > *line)) {
            return Err(Fault::invalid(
                "",
                format!("Line {line} has calls, but no time. Give it one, or delete the row."),
            ));
        }
        if let Some(row) = rows.iter().find(|row| staff.is_some() && row.staff.is_nan() && row.calls > 0.0) {
            let cause = format!("Line {} has calls, but its staff is missing. Write 0 for none.", row.line);
            return Err(Fault::invalid("staff", cause).or("staff", NONE, "Plan without the staff"));
        }
        rows.iter_mut().filter(|row| staff.is_some() && row.staff.is_nan()).for_each(|row| row.staff = 0.0);

        let mut reading = Reading::of(self);
        let are_ends = time.is_some_and(|column| self.columns[column].says(END) && !self.columns[column].says(START));
        if let Some(times) = &times {
            reading.take_instants(["time", if are_ends { "Interval's end" } else { "Interval's start" }], times);
            put_on_days(&mut rows, times, are_ends, &mut reading.warnings)?;
        }
        let per = self.explain_calls(&calls, &mut reading);
        if let Some(handling) = &handling {
            let unit = to_seconds(self, &mut rows, timed[0], handling.times.unit)?;
            let how = handling.in_words(self, &calls);
            reading.take(["handling", "Handling time"], self.name_of_sum(&timed), Some(unit), &how);
        }
        staff.inspect(|staff| reading.take(["staff", "Actual staff"], self.name_of_sum(&staff.columns()), None, ""));
        let days_are = match &calls {
            Calls::Weekdays(_) => Days::Weekdays,
            Calls::Dates(_) => Days::Dates,
            Calls::Sum(_) if times.as_ref().is_some_and(|times| times.has_calendar) => Days::Dates,
            Calls::Sum(_) => Days::Numbered,
        };
        if !days.is_empty() {
            if times.as_ref().is_none_or(|times| times.form != Form::Clock) {
                let cause = "With a column for each day, the rows need a column of times of day, and no dates.";
                return Err(self.or_each(Fault::invalid("column", cause), "column", calls.columns()));
            }
            super::check_count(by_day.iter().flatten().count())?;
            rows = day_after_day(&rows, &days, &by_day);
        }
        let (reading, warnings) = (reading.to_value(&skipped), reading.warnings);
        Ok(Rows { rows, days: days_are, is_timed: times.is_some(), are_ends, per, reading, warnings })
    }

    /// Ticks of a second since some start, and on the local clock.
    fn start_of(&self, times: &Instants, row: usize) -> Read<[i128; 2]> {
        let at = times.at(self, row)?;
        let local = times.local(at).filter(|local| local.abs() < 10_000_000 * DAY).ok_or((times.column, "a time"))?;
        // A spreadsheet's times are a hair off.
        let local = (local + TICKS / 2).div_euclid(TICKS) * TICKS;
        Ok([local - i128::from(at.offset) * TICKS, local])
    }

    /// Gives the unit of time, if the column holds a rate and not a count.
    fn explain_calls(&self, calls: &Calls, reading: &mut Reading) -> Option<Unit> {
        let (columns, first) = (calls.columns(), &self.columns[calls.columns()[0]]);
        let per = Unit::of_rate(&first.name);
        let (name, how) = match calls {
            Calls::Sum(_) => {
                (self.name_of_sum(columns), per.map_or(String::new(), |unit| format!("a rate per {}", unit.symbol)))
            }
            _ => (
                format!("{} to {}", self.name(columns[0]), self.name(columns[columns.len() - 1])),
                "a column for each day".into(),
            ),
        };
        reading.take(["column", "Calls"], name, None, &how);
        if columns.len() == 1 && first.says(HANDLED) && !first.says(OFFERED | ABANDONED) {
            reading.warnings.push(
                "Only the calls that were handled are counted. If some callers hung up, the plan is too small.".into(),
            );
        }
        per
    }
}

/// Settles on which day each row lies, and asks if the clocks may have changed among them.
fn put_on_days(rows: &mut [Row], times: &Instants, are_ends: bool, warnings: &mut Vec<String>) -> Result<()> {
    for row in (1..rows.len()).filter(|_| are_ends) {
        // The day's last interval ends at 00:00, and keeps its date.
        if rows[row].local % DAY == 0 && (1..DAY).contains(&(rows[row - 1].local - rows[row].local - DAY / 2)) {
            (rows[row].start, rows[row].local) = (rows[row].start + DAY, rows[row].local + DAY);
        }
    }
    if times.form == Form::Clock {
        let mut ticks: Vec<i128> = rows.iter().map(|row| row.start).collect();
        // A time that comes again is on another day, however short the days are.
        let comes_again = ticks.windows(2).any(|pair| pair[1] == ticks[0] && pair[0] != ticks[0]);
        if pass_midnights(&mut ticks, if comes_again { 1 } else { DAY / 2 }) {
            warnings.push("The times have no dates. Where they step back, a new day is taken to begin.".into());
        }
        rows.iter_mut().zip(ticks).for_each(|(row, ticks)| (row.start, row.local) = (ticks, ticks));
    }
    let mut locals = Vec::from_iter(rows.iter().filter(|_| times.lacks_zone).map(|row| row.local));
    locals.sort_unstable();
    let stamps = Stamps(locals.len(), &|place| locals[place]);
    let shows = |change: &&Change| if change.is_skip { stamps.surround(change) } else { stamps.crowd(change) };
    let is_fine = locals.windows(2).any(|pair| (1..=DAY / 24).contains(&(pair[1] - pair[0])));
    stamps.check(locals.last().copied().unwrap_or(0), &|changes| {
        Some(changes.iter().find(shows).filter(|_| is_fine)?.times.start)
    })
}

/// `by_day` has each row's counts in turn.
fn day_after_day(rows: &[Row], days: &[i64], by_day: &[Option<f64>]) -> Vec<Row> {
    let of_day = |(place, &day): (usize, &i64)| {
        rows.iter().zip(by_day.iter().skip(place).step_by(days.len())).filter_map(move |(row, &calls)| {
            let start = row.start + i128::from(day) * DAY;
            Some(Row { start, local: start, calls: calls?, ..*row })
        })
    };
    days.iter().enumerate().flat_map(of_day).collect()
}
