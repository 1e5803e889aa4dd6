//! Counts per interval for a plan: as a file lists them, or counted from a log of arrivals.

mod counted;
mod listed;
mod rows;

use rows::{Days, Row};
use serde_json::{Value, json};
use sojourn_units::{Dimension, Typed};

use crate::cell::{DAY, Kind, TICKS, Unit, from_ticks};
use crate::fault::{Fault, Result, quoted};
use crate::layout::Layout;
use crate::limits;
use crate::options::Options;
use crate::readers::which_unit;
use crate::table::Table;

/// The seconds of a handling time for all. It is `None` for a text that names a column.
fn fixed_handling(text: &str) -> Result<Option<f64>> {
    if !text.starts_with(|c: char| c.is_ascii_digit() || ".-".contains(c)) {
        return Ok(None);
    }
    let refuse = |cause| Fault::invalid("handling", cause);
    let typed = Typed::parse(text, Some(Dimension::TIME)).map_err(refuse)?;
    let answer = |fault: Fault, symbol| {
        let value = format!("{} {symbol}", typed.number);
        fault.or("handling", &value, &value)
    };
    let time = typed
        .clone()
        .unless_minutes()
        .map_err(|cause| ["min", "s"].into_iter().fold(refuse(cause), answer))?
        .quantity();
    let is_time = (time.dimension == Dimension::TIME || typed.unit.is_bare()) && (1e-9..=1e9).contains(&time.value);
    is_time.then_some(Some(time.value)).ok_or_else(|| refuse("Give a time above 0, such as 3 min.".into()))
}

/// The columns that the user has named for the handling time. They are none if it is one time for all.
fn given_handling(layout: &Layout, options: &Options) -> Result<Option<Vec<usize>>> {
    // A number is a time here, so a position is written as "column 3".
    let columns = |given| match fixed_handling(given) {
        Ok(Some(_)) => Ok(Vec::new()),
        Ok(None) => layout.find_sum("handling", given),
        // A header may begin with a digit.
        Err(fault) if given.contains(char::is_alphabetic) => layout.find_sum("handling", given).map_err(|_| fault),
        Err(fault) => Err(fault),
    };
    options.handling.as_deref().map(columns).transpose()
}

/// Bare handling times are seconds, unless they are so short or so long that they may be minutes or milliseconds.
fn to_seconds(layout: &Layout, rows: &mut [Row], column: usize, unit: Option<Unit>) -> Result<Unit> {
    let above = |least: f64| rows.iter().filter(|row| row.handling > least).count();
    if unit.is_none() && (2 * above(30.0) < above(0.0) || 2 * above(7200.0) > above(0.0)) {
        return Err(which_unit(layout, column));
    }
    let unit = unit.unwrap_or(Unit::SECOND);
    rows.iter_mut().for_each(|row| row.handling = unit.seconds(row.handling));
    Ok(unit)
}

fn check_count(count: usize) -> Result<()> {
    let cause =
        || format!("A plan holds at most {} intervals. Plan a part, or use longer intervals.", limits::INTERVALS);
    if count > limits::INTERVALS { Err(Fault::too_large(cause())) } else { Ok(()) }
}

impl Table {
    /// What the planner takes: `step`; the lists `places`, `starts`, `calls`, `handling` and `staff`; `days`, `warnings` and `reading`.
    pub fn intervals(&self, options: &Options) -> Result<Value> {
        let layout = Layout::of(self, options)?;
        layout.check_rows(options)?;
        let length = |text: &String| {
            // A bare number would be read as seconds by a program, and as minutes by a planner.
            let time =
                Typed::parse(text, Some(Dimension::TIME)).map_err(|cause| Fault::invalid("step", cause))?.quantity();
            let seconds =
                Some(time.value).filter(|seconds| time.dimension == Dimension::TIME && (1e-3..=1e8).contains(seconds));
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
        let step = all.settle(counted_step.or(given), options.add_repeats).map_err(|question| {
            let is_sorting = |&column: &usize| question.path == "addRepeats" && !layout.sorts(column).is_empty();
            let sorting = layout.holding(|kind| kind == Kind::Text).find(is_sorting);
            sorting.into_iter().fold(question, |question, column| layout.or_one_sort(question, column))
        })?;
        let by_day = all.rows.chunk_by(|a, b| a.local.div_euclid(DAY) == b.local.div_euclid(DAY));
        let days: Vec<(String, &[Row])> = by_day.map(|rows| (all.day(&rows[0]), rows)).collect();
        let chosen = match &options.day {
            None => &days[..],
            Some(day) => {
                let place = days
                    .iter()
                    .position(|own| own.0.eq_ignore_ascii_case(day) || own.0.strip_prefix("day ") == Some(day));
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
            let day = if all.days != Days::Numbered || days.len() > 1 { format!("{day} ") } else { String::new() };
            format!("{day}{:02}:{:02}{seconds}", second / 3600, second / 60 % 60)
        };
        let (first, fixed) = (chosen[0].1[0], options.handling.as_deref().and_then(|text| fixed_handling(text).ok()?));
        let list = |figure: &dyn Fn(&Row) -> f64| rows().map(|(_, row)| figure(row)).collect::<Value>();
        Ok(json!({
            "step": from_ticks(step),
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
