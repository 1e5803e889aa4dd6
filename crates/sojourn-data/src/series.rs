//! The values to fit: a column of durations, the gaps between timestamps, or the times from start to end.

use std::collections::HashMap;

use serde_json::{Value, json};

use crate::cell::{DAY, Kind, Unit, from_ticks};
use crate::fault::{Fault, Result, quoted};
use crate::layout::Layout;
use crate::options::Options;
use crate::readers::{Amounts, Form, Instant, Instants, Read, pass_midnights};
use crate::skipped::{Reason, Skipped};
use crate::table::Table;

/// Measured values in their order.
pub struct Series {
    pub values: Vec<f64>,
    /// With timestamps, the service of each arrival if the file has it, in the unit of the gaps. Else empty.
    pub service: Vec<f64>,
    /// What the fit needs to know: `name`, `unit`, `timestamps`, `clock`, `warnings` and `reading`.
    pub about: Value,
}

/// An arrival, and its service or its end.
pub(crate) struct Event {
    pub at: Instant,
    pub service: f64,
}

pub(crate) struct Log {
    pub events: Vec<Event>,
    pub starts: Instants,
    /// The columns that the services come from, and their unit.
    pub service: Option<(usize, Option<Unit>)>,
    pub skipped: Skipped,
    pub warnings: Vec<String>,
}

impl Table {
    pub fn series(&self, options: &Options) -> Result<Series> {
        let layout = Layout::of(self)?;
        let column = layout.main_column(options)?;
        match options.timestamps || options.end.is_some() || options.group.is_some() {
            true => from_instants(&layout, column, options),
            false => from_amounts(&layout, column, options),
        }
    }
}

impl Layout<'_> {
    /// The first column of dates, or else of times of day. One that is called an end comes last.
    pub(crate) fn time_column(&self) -> Option<usize> {
        let clocks = self.holding(|kind| kind == Kind::Span).filter(|&column| !self.is_duration(column));
        self.holding(|kind| kind == Kind::Date)
            .min_by_key(|&column| self.is_end(column))
            .or(clocks.min_by_key(|&column| self.is_end(column)))
    }

    /// The first column of bare numbers that is named as instants are.
    pub(crate) fn stamp_column(&self) -> Option<usize> {
        self.holding(|kind| kind == Kind::Number).find(|&column| {
            self.is_called(column, &["timestamp", "date", "start", "epoch"])
                || self.columns[column].name.eq_ignore_ascii_case("time")
        })
    }

    pub(crate) fn main_column(&self, options: &Options) -> Result<usize> {
        if let Some(wanted) = &options.column {
            return self.find("column", wanted);
        }
        let is_timed = options.timestamps || options.end.is_some() || options.group.is_some();
        let amounts = || self.holding(Kind::is_amount);
        let value = amounts().find(|&column| self.columns[column].name.eq_ignore_ascii_case("value"));
        // Beside a column of days, times of day are no durations.
        let is_time_of_day = |&column: &usize| {
            let is_named_so = self.is_called(column, &["start", "end", "arriv", "uhrzeit"])
                || self.columns[column].name.eq_ignore_ascii_case("time");
            is_named_so && self.columns[column].kind == Kind::Span
        };
        let first = amounts()
            .find(|column| !self.is_label(*column) && (is_timed || !is_time_of_day(column)))
            .or(amounts().next());
        let dates = || self.holding(|kind| kind == Kind::Date).next();
        let instants = self.time_column().or_else(|| self.stamp_column()).filter(|_| is_timed);
        Ok(instants.or(value).or(first).or_else(dates).unwrap_or(0))
    }

    /// The arrivals in order of time.
    pub(crate) fn log(&self, column: usize, options: &Options) -> Result<Log> {
        let starts = Instants::new(self, column, "column", options)?;
        let find =
            |option, wanted: &Option<String>| wanted.as_ref().map(|wanted| self.find(option, wanted)).transpose();
        let (end, group) = (find("end", &options.end)?, find("group", &options.group)?);
        let ends = end.map(|end| Instants::new(self, end, "end", options)).transpose()?;
        let services =
            find("service", &options.service)?.map(|column| Amounts::new(self, column, options)).transpose()?;
        // An end that is only a time of day lies within a day of its start.
        let wraps = ends.as_ref().is_some_and(|ends| ends.form == Form::Clock || ends.column == starts.column);
        let (mut events, mut groups) = (Vec::<Event>::new(), HashMap::<&str, (usize, i128)>::new());
        let skipped = self.walk(&mut |row| -> Read<()> {
            let at = starts.at(self, row)?;
            let mut last = at.ticks;
            if let Some((ends, end)) = ends.as_ref().zip(end) {
                let length = ends.at(self, row)?.ticks - at.ticks;
                last += Some(if wraps { length.rem_euclid(DAY) } else { length })
                    .filter(|length| *length >= 0)
                    .ok_or((end, "at or after the start"))?;
            }
            let service =
                services.as_ref().map_or(Ok(from_ticks(last - at.ticks)), |services| services.at(self, row))?;
            let Some(group) = group else {
                events.push(Event { at, service });
                return Ok(());
            };
            let key = Some(self.table.cell(row, group).text).filter(|key| !key.is_empty()).ok_or((group, "a name"))?;
            let (place, latest) = groups.entry(key).or_insert((events.len(), last));
            if *place == events.len() {
                events.push(Event { at, service: 0.0 });
            }
            let event = &mut events[*place];
            (event.at, *latest) = (if at.ticks < event.at.ticks { at } else { event.at }, last.max(*latest));
            event.service =
                if services.is_some() { event.service + service } else { from_ticks(*latest - event.at.ticks) };
            Ok(())
        })?;
        let mut warnings = Vec::new();
        if starts.form == Form::Clock {
            let mut ticks: Vec<i128> = events.iter().map(|event| event.at.ticks).collect();
            if pass_midnights(&mut ticks, DAY / 4) {
                warnings.push(
                    "The times have no dates. Where they step back by many hours, a new day is taken to begin.".into(),
                );
                events.iter_mut().zip(ticks).for_each(|(event, ticks)| event.at.ticks = ticks);
            }
        }
        let backs = events.windows(2).filter(|pair| pair[1].at.ticks < pair[0].at.ticks).count();
        if backs > 0 {
            warnings.push(format!("The rows were not in order of time, and have been sorted: {backs} stepped back."));
            events.sort_by_key(|event| event.at.ticks);
        }
        let service = services.map(|services| (services.column, services.unit)).or(end.map(|end| (end, starts.unit)));
        Ok(Log { events, starts, service, skipped, warnings })
    }

    /// What a report says of how the file was read.
    pub(crate) fn reading(&self, columns: Value, skipped: &Skipped) -> Value {
        let mut reading = json!({ "columns": columns, "skipped": skipped.to_value() });
        self.table.sheets.get(self.table.sheet).inspect(|sheet| reading["sheet"] = sheet.as_str().into());
        reading
    }

    pub(crate) fn name_of_instants(&self, instants: &Instants) -> String {
        let partner = instants.partner().map(|partner| format!(" + {}", self.name(partner)));
        self.name(instants.column) + &partner.unwrap_or_default()
    }
}

fn from_amounts(layout: &Layout, column: usize, options: &Options) -> Result<Series> {
    let name = layout.name(column);
    if layout.columns[column].kind == Kind::Date {
        let question = Fault::invalid("timestamps", format!("{} holds dates, and not durations.", quoted(&name)));
        let question = question.or("timestamps", "", "Fit the gaps between them");
        let ends = layout.holding(|kind| kind == Kind::Date).filter(|&other| other != column).take(3);
        return Err(ends.fold(question, |question, end| {
            question.or("end", &(end + 1).to_string(), &format!("Fit the time to {}", layout.name(end)))
        }));
    }
    let (amounts, mut values, mut last) = (Amounts::new(layout, column, options)?, Vec::new(), 0);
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
        values.pop();
    }
    let is_doubtful =
        options.column.is_none() && layout.is_label(column) && layout.holding(Kind::is_amount).count() > 1;
    let doubt = is_doubtful.then(|| {
        format!(
            "{} was fitted as the first column of numbers, but seems only to label the rows. Choose the column.",
            quoted(&name)
        )
    });
    let warnings: Vec<String> = doubt.into_iter().chain(skipped.in_words()).collect();
    let reading = layout.reading(json!({ "column": name }), &skipped);
    let about =
        json!({ "name": name, "unit": amounts.unit.map(|unit| unit.symbol), "warnings": warnings, "reading": reading });
    Ok(Series { values, service: Vec::new(), about })
}

fn from_instants(layout: &Layout, column: usize, options: &Options) -> Result<Series> {
    let Log { events, starts, service, skipped, mut warnings } = layout.log(column, options)?;
    let (name, mut unit) = (layout.name_of_instants(&starts), starts.unit);
    let mut columns = json!({ "column": name });
    service.inspect(|service| {
        columns[if options.service.is_some() { "service" } else { "end" }] = layout.name(service.0).into()
    });
    let mut services: Vec<f64> = events.iter().map(|event| event.service).collect();
    let values = if options.timestamps {
        match (unit, service) {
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
        events.windows(2).map(|pair| from_ticks(pair[1].at.ticks - pair[0].at.ticks)).collect()
    } else {
        unit = service.map_or(unit, |service| service.1);
        std::mem::take(&mut services)
    };
    warnings.extend(skipped.in_words());
    let is_on_the_clock = options.timestamps && (starts.has_calendar || starts.form == Form::Clock);
    let clock = events.first().filter(|_| is_on_the_clock).and_then(|first| starts.local(first.at));
    let about = json!({
        "name": name,
        "unit": unit.map(|unit| unit.symbol),
        "timestamps": options.timestamps,
        "clock": clock.map(|ticks| from_ticks(ticks.rem_euclid(DAY))),
        "warnings": warnings,
        "reading": layout.reading(columns, &skipped),
    });
    Ok(Series { values, service: services, about })
}

pub(crate) fn which_unit(layout: &Layout, column: usize) -> Fault {
    let question = Fault::invalid("unit", format!("The numbers in {} have no unit.", quoted(&layout.name(column))));
    question
        .or("unit", "ms", "Milliseconds")
        .or("unit", "s", "Seconds")
        .or("unit", "min", "Minutes")
        .or("unit", "h", "Hours")
}
