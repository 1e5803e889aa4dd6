//! Intervals counted from a log of arrivals.

use super::rows::{Days, Row, Rows};
use super::{check_count, given_handling, to_seconds};
use crate::cell::{DAY, TICKS};
use crate::fault::Result;
use crate::layout::Layout;
use crate::options::Options;
use crate::readers::which_unit;
use crate::roles::Service;
use crate::zone;

impl Layout<'_> {
    pub(crate) fn counted_arrival(&self, options: &Options) -> Result<usize> {
        self.arrival(
            if options.time.is_some() { "time" } else { "column" },
            options.time.as_deref().or(options.column.as_deref()),
        )
    }

    pub(crate) fn counted_service(&self, arrival: usize, options: &Options) -> Result<Service> {
        match given_handling(self, options)? {
            Some(columns) if !columns.is_empty() => Ok(Service::Sum(columns)),
            given => self.service(arrival, options, given.is_none().then_some("handling")),
        }
    }

    pub(super) fn counted(&self, step: i128, options: &Options) -> Result<Rows> {
        let arrival = self.counted_arrival(options)?;
        let mut log = self.log(["time", "Arrival"], arrival, &self.counted_service(arrival, options)?, options)?;
        // Long intervals follow the local clock, and short ones stay evenly spaced when it changes.
        let follows_clock = step > DAY / 24;
        if !follows_clock {
            log.check_arrivals()?;
        }
        let first_offset = log.events.first().map_or(0, |first| first.at.offset);
        let ahead = |offset: i32| i128::from(offset - first_offset) * TICKS * i128::from(!follows_clock);
        let (mut rows, mut served, mut offset) = (Vec::<Row>::new(), Vec::new(), first_offset);
        for event in &log.events {
            let local = log.starts.local(event.at).ok_or_else(|| which_unit(self, log.starts.column))?;
            let own = (local - ahead(event.at.offset)).div_euclid(step) * step;
            while let Some(start) =
                rows.last().map_or(Some(own), |last| (last.start < own).then_some(last.start + step))
            {
                check_count(rows.len() + 1)?;
                let zone = log.starts.zone.as_ref().filter(|_| log.starts.has_calendar);
                let by_zone = zone.and_then(|zone| zone::offset(zone, start - i128::from(first_offset) * TICKS));
                offset = by_zone.unwrap_or(if start == own { event.at.offset } else { offset });
                rows.push(Row {
                    start,
                    local: start + ahead(offset),
                    line: 0,
                    calls: 0.0,
                    handling: 0.0,
                    staff: f64::NAN,
                });
                served.push(0.0);
            }
            if let Some((row, served)) = rows.last_mut().zip(served.last_mut()) {
                row.calls += 1.0;
                if !event.service.is_nan() && log.service.is_some() {
                    (row.handling, *served) = (row.handling + event.service, *served + 1.0);
                }
            }
        }
        rows.iter_mut().zip(served).for_each(|(row, served)| row.handling /= served);
        if let Some((column, unit)) = log.service {
            to_seconds(self, &mut rows, column, unit)?;
            log.reading.notes.extend(unit.is_none().then(|| "The handling times are taken as seconds.".into()));
        }
        log.note_unserved("with the mean of the others in its interval");
        let days = if log.starts.has_calendar { Days::Dates } else { Days::Numbered };
        let (reading, warnings) = (log.reading.to_value(&log.skipped), log.reading.warnings);
        Ok(Rows { rows, days, is_timed: true, are_ends: false, per: None, reading, warnings })
    }
}
