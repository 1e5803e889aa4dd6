//! The values to fit: a column of durations, the gaps between timestamps, or the times from start to end.

use serde_json::{Value, json};

use crate::cell::{DAY, Kind, from_ticks};
use crate::column::Content;
use crate::fault::{Fault, Result};
use crate::layout::Layout;
use crate::log::Log;
use crate::options::Options;
use crate::readers::{Form, Sum, which_unit};
use crate::reading::Reading;
use crate::roles::NONE;
use crate::skipped::Reason;
use crate::table::Table;

/// Over a longer log, one hour more or less changes the mean gap by under a thousandth.
const LONG_LOG: i128 = 42 * DAY;

/// Measured values in their order.
pub struct Series {
    pub values: Vec<f64>,
    /// With timestamps, the service of each arrival if the file has it, in the unit of the gaps. Else empty.
    pub service: Vec<f64>,
    /// What the fit needs to know: `name`, `unit`, `timestamps`, `clock`, `histogram`, `warnings` and `reading`.
    pub about: Value,
}

impl Options {
    /// Whether the values come from instants.
    pub(crate) fn is_timed(&self) -> bool {
        self.timestamps || [&self.end, &self.group].into_iter().flatten().any(|given| given != NONE)
    }
}

impl Table {
    pub fn series(&self, options: &Options) -> Result<Series> {
        let layout = Layout::of(self, options)?;
        layout.check_rows(options)?;
        if options.is_timed() {
            return from_instants(&layout, options);
        }
        match layout.histogram_columns(options)? {
            Some(columns) => layout.histogram(&columns, options),
            None => from_amounts(&layout, &layout.sample_columns(options)?, options),
        }
    }
}

fn from_amounts(layout: &Layout, columns: &[usize], options: &Options) -> Result<Series> {
    let own = &layout.columns[columns[0]];
    if own.kind == Kind::Date || own.content == Content::Instant && own.is_epoch() && own.is_in_order(1) {
        return Err(layout.holds_instants(columns[0]));
    }
    let (amounts, mut values, mut last) = (Sum::new(layout, columns, options)?, Vec::new(), 0);
    let mut skipped = layout.walk(&mut |row| {
        values.push(amounts.at(layout, row)?);
        last = row;
        Ok(())
    })?;
    // A spreadsheet's sum under a column often has no label.
    if let [others @ .., sum] = &values[..]
        && others.iter().filter(|value| **value > 0.0).count() >= 9
        && (others.iter().sum::<f64>() - sum).abs() <= 1e-6 * sum
    {
        skipped.note(Reason::Totals, layout.table.line(last)..layout.table.line(last) + 1);
        skipped.taken -= 1;
        values.pop();
    }
    let mut reading = Reading::of(layout);
    reading.take_lengths(["column", "Values"], &amounts);
    if values.len() > 9 && values.is_sorted() && values[0] < values[values.len() - 1] {
        reading
            .notes
            .push("The values rise from row to row. If they are times of arrival, fit them as timestamps.".into());
    }
    let (name, unit) = (layout.name_of_sum(columns), amounts.unit.map(|unit| unit.symbol));
    let about =
        json!({ "name": name, "unit": unit, "warnings": reading.warnings, "reading": reading.to_value(&skipped) });
    Ok(Series { values, service: Vec::new(), about })
}

/// Where an arrival has no service time, the measured ones stand in, spread over the whole log.
fn fill_in(services: &mut [f64]) {
    let measured: Vec<f64> = services.iter().copied().filter(|time| !time.is_nan()).collect();
    let lacking = services.len() - measured.len();
    for (index, time) in services.iter_mut().filter(|time| time.is_nan()).enumerate() {
        *time = measured[((index as f64 + 0.5) / lacking as f64 * measured.len() as f64) as usize];
    }
}

fn from_instants(layout: &Layout, options: &Options) -> Result<Series> {
    let column = match options.column.as_deref() {
        // From the arrival it is the time in the system, and from the start of service the service time.
        None if !options.timestamps && options.group.is_none() => {
            let arrival = layout.arrival("column", None)?;
            if let Some(begin) = layout.service_start(arrival, None)? {
                let question = Fault::invalid("column", "Several columns may hold the starts.");
                return Err(layout.or_each(question, "column", &[arrival, begin]));
            }
            arrival
        }
        given => layout.arrival("column", given)?,
    };
    let service = layout.service(column, options, options.replays.then_some("service"))?;
    let mut log =
        layout.log(["column", if options.timestamps { "Arrival" } else { "Start" }], column, &service, options)?;
    if options.timestamps
        && log.events.first().zip(log.events.last()).is_some_and(|ends| ends.1.at.ticks - ends.0.at.ticks < LONG_LOG)
    {
        log.check_arrivals()?;
    }
    log.note_unserved("and in a replay takes one of the others'");
    let Log { events, starts, service, skipped, reading } = log;
    let mut services: Vec<f64> = events.iter().map(|event| event.service).collect();
    let (values, unit) = if options.timestamps {
        match (starts.unit, service.filter(|_| services.iter().any(|time| !time.is_nan()))) {
            (_, None) => services.clear(),
            // Sizes of any kind will do, since they are scaled to this mean.
            _ if options.handling.is_some() => {}
            (Some(own), Some((_, Some(theirs)))) if own != theirs => {
                services.iter_mut().for_each(|time| *time = *time * theirs.nanoseconds as f64 / own.nanoseconds as f64);
            }
            (Some(_), Some((column, None))) => return Err(which_unit(layout, column)),
            (None, Some((_, Some(_)))) => return Err(which_unit(layout, starts.column)),
            _ => {}
        }
        fill_in(&mut services);
        (events.windows(2).map(|pair| from_ticks(pair[1].at.ticks - pair[0].at.ticks)).collect(), starts.unit)
    } else {
        services.retain(|time| !time.is_nan());
        (std::mem::take(&mut services), service.map_or(starts.unit, |service| service.1))
    };
    let is_on_the_clock = options.timestamps && (starts.has_calendar || starts.form == Form::Clock);
    let clock = events.first().filter(|_| is_on_the_clock).and_then(|first| starts.local(first.at));
    let about = json!({
        "name": layout.name_of_instants(&starts),
        "unit": unit.map(|unit| unit.symbol),
        "timestamps": options.timestamps,
        "clock": clock.map(|ticks| from_ticks(ticks.rem_euclid(DAY))),
        "warnings": reading.warnings,
        "reading": reading.to_value(&skipped),
    });
    Ok(Series { values, service: services, about })
}
