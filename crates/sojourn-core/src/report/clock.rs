//! The dates and times of day of a schedule's intervals.

use jiff::SignedDuration;
use jiff::civil::{Date, date};

const DAY: f64 = 86_400.0;
const EPOCH: Date = date(1970, 1, 1);
const WEEKDAYS: [&str; 7] = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];

#[derive(Clone, Copy, Debug, PartialEq)]
enum Days {
    Numbered,
    Weekdays,
    Dates,
}

#[derive(Clone, Debug)]
pub(crate) struct Clock {
    days: Days,
    step: f64,
    /// Some intervals in rising order, each with the seconds on the clock at its start. The others follow on.
    settings: Vec<(usize, f64)>,
    /// Whether all the intervals lie on a day that has no name.
    is_one_day: bool,
}

/// `09:00`, `day 2 09:00`, `Mon 09:00` or `2026-03-02 09:00:30`.
fn read(text: &str) -> Option<(Days, f64)> {
    let (day, time) =
        text.trim().rsplit_once([' ', 'T']).filter(|_| text.contains([' ', '-'])).unwrap_or(("day 1", text.trim()));
    let numbers = |text: &str, mark| {
        text.split(mark).map(|part| part.parse::<i16>().ok().filter(|own| *own >= 0)).collect::<Option<Vec<_>>>()
    };
    let weekday = WEEKDAYS.iter().position(|name| name.eq_ignore_ascii_case(day));
    let (days, day) = match (weekday, day.strip_prefix("day "), numbers(day, '-').as_deref()) {
        (Some(weekday), ..) => (Days::Weekdays, weekday as i64),
        (_, Some(number), _) => (Days::Numbered, i64::from(number.parse::<u32>().ok()?.checked_sub(1)?)),
        (.., Some(&[year, month, day])) => (
            Days::Dates,
            Date::new(year, month.try_into().ok()?, day.try_into().ok()?).ok()?.duration_since(EPOCH).as_secs()
                / 86_400,
        ),
        _ => return None,
    };
    let parts = numbers(time, ':')
        .filter(|parts| (2..=3).contains(&parts.len()) && parts[0] < 24 && parts.iter().all(|part| *part < 60))?;
    Some((
        days,
        day as f64 * DAY
            + parts.iter().zip([3600.0, 60.0, 1.0]).map(|(&part, size)| f64::from(part) * size).sum::<f64>(),
    ))
}

impl Clock {
    /// From the starts of some of `count` intervals, in rising order. It fails with the one that it cannot read.
    pub(crate) fn of<'a>(
        starts: impl Iterator<Item = (usize, &'a str)>,
        step: f64,
        count: usize,
    ) -> Result<Self, usize> {
        let mut clock = Self { days: Days::Numbered, step, settings: Vec::new(), is_one_day: false };
        for (interval, text) in starts {
            let (days, time) =
                read(text).filter(|own| clock.settings.is_empty() || own.0 == clock.days).ok_or(interval)?;
            let period = if days == Days::Weekdays { 7.0 * DAY } else { f64::MAX };
            if clock.settings.is_empty() || ((time - clock.at(interval)) % period).abs() >= 60.0 {
                clock.days = days;
                clock.settings.push((interval, time));
            }
        }
        clock.is_one_day = clock.days == Days::Numbered && clock.at(count.saturating_sub(1)) < DAY;
        Ok(clock)
    }

    fn at(&self, interval: usize) -> f64 {
        let place = self.settings.partition_point(|own| own.0 <= interval).saturating_sub(1);
        self.settings
            .get(place)
            .map_or(0.0, |&(known, time)| (time + self.step * (interval as f64 - known as f64)).round())
    }

    /// The intervals at which the clock is set.
    pub(crate) fn settings(&self) -> impl Iterator<Item = usize> {
        self.settings.iter().map(|own| own.0)
    }

    pub(crate) fn day(&self, interval: usize) -> String {
        let day = (self.at(interval) / DAY).floor().clamp(-1e7, 1e7) as i64;
        match self.days {
            Days::Numbered => format!("day {}", day + 1),
            Days::Weekdays => WEEKDAYS[day.rem_euclid(7) as usize].into(),
            Days::Dates => {
                let date = EPOCH.saturating_add(SignedDuration::from_hours(24 * day));
                format!("{:04}-{:02}-{:02}", date.year(), date.month(), date.day())
            }
        }
    }

    fn time(&self, interval: usize) -> String {
        let second = self.at(interval).rem_euclid(DAY) as u32;
        let seconds = if second.is_multiple_of(60) { String::new() } else { format!(":{:02}", second % 60) };
        format!("{:02}:{:02}{seconds}", second / 3600, second / 60 % 60)
    }

    pub(crate) fn start(&self, interval: usize) -> String {
        if self.is_one_day { self.time(interval) } else { format!("{} {}", self.day(interval), self.time(interval)) }
    }

    /// `from 17:30 to 18:00 on 2026-03-06`.
    pub(crate) fn span(&self, interval: usize) -> String {
        match self.step < DAY {
            true if self.is_one_day => format!("from {} to {}", self.time(interval), self.time(interval + 1)),
            true => format!("from {} to {} on {}", self.time(interval), self.time(interval + 1), self.day(interval)),
            false => format!("from {} to {}", self.start(interval), self.start(interval + 1)),
        }
    }
}
