//! The intervals of a plan, put in order and on one grid of time.

use serde_json::Value;

use crate::cell::{DAY, Unit, day_label, from_ticks};
use crate::fault::{Fault, Result};

/// One interval. What the file does not give is NaN.
#[derive(Clone, Copy)]
pub(crate) struct Row {
    /// Ticks of a second since some start, and on the local clock.
    pub start: i128,
    pub local: i128,
    pub line: u32,
    pub calls: f64,
    pub handling: f64,
    pub staff: f64,
}

/// What the days are called.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Days {
    Dates,
    /// The first is a Monday.
    Weekdays,
    Numbered,
}

/// The intervals of a report, as read.
pub(crate) struct Rows {
    pub rows: Vec<Row>,
    pub days: Days,
    pub is_timed: bool,
    /// Whether each row is labelled by its end.
    pub are_ends: bool,
    /// The unit of time, if the calls are given as a rate.
    pub per: Option<Unit>,
    pub reading: Value,
    pub warnings: Vec<String>,
}

fn minutes(ticks: i128) -> String {
    let seconds = from_ticks(ticks);
    if seconds % 60.0 == 0.0 { format!("{} min", seconds / 60.0) } else { format!("{seconds} s") }
}

impl Rows {
    /// Puts the rows in order, each with its start and its count, and gives the length of an interval.
    pub(crate) fn settle(&mut self, given: Option<i128>, adds_repeats: bool) -> Result<i128> {
        let step = self.space(given, adds_repeats)?;
        let is_before_midnight = self.are_ends && self.days == Days::Numbered && self.rows[0].local < step;
        let shift = DAY * i128::from(is_before_midnight) - step * i128::from(self.are_ends);
        let factor = self.per.map_or(1.0, |unit| from_ticks(step) / unit.seconds(1.0));
        for row in &mut self.rows {
            (row.start, row.local, row.calls) = (row.start + shift, row.local + shift, row.calls * factor);
        }
        Ok(step)
    }

    fn space(&mut self, given: Option<i128>, adds_repeats: bool) -> Result<i128> {
        let lacking = || {
            let question = Fault::invalid("step", "The file does not tell how long an interval is.");
            ["15 min", "30 min", "60 min"].iter().fold(question, |question, step| question.or("step", step, step))
        };
        if !self.is_timed {
            let step = given.ok_or_else(lacking)?;
            self.rows
                .iter_mut()
                .zip(0..)
                .for_each(|(row, place)| (row.start, row.local) = (place * step, place * step));
            return Ok(step);
        }
        if !self.rows.is_sorted_by_key(|row| row.start) {
            self.warnings.push("The rows were not in order of time, and have been sorted.".into());
            self.rows.sort_by_key(|row| row.start);
        }
        if let Some(pair) = self.rows.windows(2).find(|pair| pair[0].start == pair[1].start && !adds_repeats) {
            let question = Fault::invalid(
                "addRepeats",
                format!("Lines {} and {} have the same time.", pair[0].line, pair[1].line),
            );
            return Err(question.or("addRepeats", "", "Add such rows up").or(
                "timestamps",
                "",
                "Each row is one arrival",
            ));
        }
        self.rows.dedup_by(|row, kept| {
            if row.start == kept.start {
                let timed = [*kept, *row].into_iter().filter(|row| row.handling > 0.0);
                let [work, calls] =
                    timed.fold([0.0; 2], |sums, row| [sums[0] + row.calls * row.handling, sums[1] + row.calls]);
                (kept.handling, kept.calls, kept.staff) =
                    (work / calls, kept.calls + row.calls, kept.staff + row.staff);
            }
            row.start == kept.start
        });
        // Long intervals follow the local clock when it changes.
        if self.rows.windows(2).all(|pair| pair[1].local - pair[0].local >= DAY / 8) {
            self.rows.iter_mut().for_each(|row| row.start = row.local);
        }
        let mut gaps: Vec<i128> = self.rows.windows(2).map(|pair| pair[1].start - pair[0].start).collect();
        gaps.sort_unstable();
        let usual = gaps.chunk_by(|a, b| a == b).rev().max_by_key(|equals| equals.len()).map(|equals| equals[0]);
        let step = usual.or(given).ok_or_else(lacking)?;
        if let Some(pair) = self.rows.windows(2).find(|pair| (pair[1].start - pair[0].start) % step != 0) {
            let (gap, lines) = (minutes(pair[1].start - pair[0].start), [pair[0].line, pair[1].line]);
            let cause = format!(
                "Lines {} and {} lie {gap} apart, but an interval is {} long.",
                lines[0],
                lines[1],
                minutes(step)
            );
            return Err(Fault::invalid("time", cause).or("timestamps", "", "Each row is one arrival"));
        }
        match given {
            Some(given) if given != step && (gaps.len() > 2 || step % given != 0) => Err(Fault::invalid(
                "step",
                format!("The file's intervals are {} long, and not {}.", minutes(step), minutes(given)),
            )),
            given => Ok(given.unwrap_or(step)),
        }
    }

    pub(crate) fn day(&self, row: &Row) -> String {
        let day = row.local.div_euclid(DAY) as i64;
        match self.days {
            Days::Dates => day_label(day),
            Days::Weekdays => ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"][day.rem_euclid(7) as usize].into(),
            Days::Numbered => format!("day {}", day + 1),
        }
    }
}
