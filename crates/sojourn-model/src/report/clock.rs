//! The dates and times of day of a schedule's intervals.

use jiff::SignedDuration;
use jiff::civil::{Date, date};

const DAY: f64 = 86_400.0;
const EPOCH: Date = date(1970, 1, 1);
const WEEKDAYS: [&str; 7] = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"];

/// How days are labelled.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Days {
    Numbered,
    Weekdays,
    Dates,
}

/// Maps a schedule's intervals to dates and times.
#[derive(Clone, Debug)]
pub struct Clock {
    days: Days,
    step: f64,
    /// Some intervals in rising order, each with the seconds on the clock at its start. The others follow on.
    settings: Vec<(usize, f64)>,
    /// Whether all the intervals lie on a day that has no name.
    is_one_day: bool,
    /// Whether the scenario names no start.
    pub is_implied: bool,
}

/// Seconds since midnight, from `09:00`, `9:00:30` or `9 pm`.
fn time_of_day(text: &str) -> Option<f64> {
    let half = ["am", "pm"].iter().position(|half| text.ends_with(half));
    let digits = text.trim_end_matches(['a', 'p', 'm']).trim_end();
    let parts: Vec<u8> =
        digits.split(':').map(|part| part.parse().ok().filter(|own| *own < 60)).collect::<Option<_>>()?;
    let hour = match half {
        Some(half) if (1..=12).contains(&parts[0]) => parts[0] % 12 + 12 * half as u8,
        None if parts.len() > 1 && parts[0] < 24 && digits == text => parts[0],
        _ => return None,
    };
    let past = parts[1..].iter().zip([60.0, 1.0]).map(|(&part, size)| f64::from(part) * size).sum::<f64>();
    (parts.len() <= 3).then_some(3600.0 * f64::from(hour) + past)
}

/// A time of day, a day, or both: `09:00`, `day 2 09:00`, `Monday`, `Mon 9 am` or `2026-03-02 09:00:30`.
fn read(text: &str) -> Option<(Days, f64)> {
    let text = text.trim().to_lowercase();
    let both = text.match_indices([' ', 't']).find_map(|(at, _)| Some((&text[..at], time_of_day(&text[at + 1..])?)));
    let (day, time) = time_of_day(&text).map(|time| ("day 1", time)).or(both).unwrap_or((&text, 0.0));
    let day = day.trim_end_matches([',', ' ']);
    let numbers = |text: &str, mark| {
        text.split(mark).map(|part| part.parse::<i16>().ok().filter(|own| *own >= 0)).collect::<Option<Vec<_>>>()
    };
    let weekday = WEEKDAYS.iter().position(|name| day.len() >= 3 && name.to_lowercase().starts_with(day));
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
    Some((days, day as f64 * DAY + time))
}

impl Clock {
    /// From the starts of some of `count` intervals, in rising order. It fails with the one that it cannot read.
    pub fn of<'a>(starts: impl Iterator<Item = (usize, &'a str)>, step: f64, count: usize) -> Result<Self, usize> {
        let mut clock = Self { days: Days::Numbered, step, settings: Vec::new(), is_one_day: false, is_implied: false };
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

    /// A schedule of a day or more that names no start begins at midnight, and one of whole weeks on a Monday.
    pub fn implied(step: f64, count: usize) -> Option<Self> {
        let length = step * count as f64;
        let start = if length % (7.0 * DAY) == 0.0 { "Monday" } else { "00:00" };
        let clock = Self::of([(0, start)].into_iter(), step, count).ok()?;
        (length >= DAY && step % 60.0 == 0.0).then_some(Self { is_implied: true, ..clock })
    }

    fn at(&self, interval: usize) -> f64 {
        let place = self.settings.partition_point(|own| own.0 <= interval).saturating_sub(1);
        self.settings
            .get(place)
            .map_or(0.0, |&(known, time)| (time + self.step * (interval as f64 - known as f64)).round())
    }

    /// The intervals at which the clock is set.
    pub fn settings(&self) -> impl Iterator<Item = usize> {
        self.settings.iter().map(|own| own.0)
    }

    pub fn day(&self, interval: usize) -> String {
        let day = (self.at(interval) / DAY).floor().clamp(-1e7, 1e7) as i64;
        match self.days {
            Days::Numbered => format!("day {}", day + 1),
            Days::Weekdays => WEEKDAYS[day.rem_euclid(7) as usize][..3].into(),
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

    pub fn start(&self, interval: usize) -> String {
        if self.is_one_day { self.time(interval) } else { format!("{} {}", self.day(interval), self.time(interval)) }
    }

    /// `from 17:30 to 18:00`, `on Friday, 17:30–18:00` or `on Friday`.
    pub fn span(&self, interval: usize) -> String {
        let (from, to, day) = (self.time(interval), self.time(interval + 1), self.day(interval));
        let day = WEEKDAYS.iter().find(|name| name.starts_with(&day)).map_or(day, |name| (*name).into());
        match self.step {
            ..DAY if self.is_one_day => format!("from {from} to {to}"),
            ..DAY => format!("on {day}, {from}–{to}"),
            DAY if from == "00:00" => format!("on {day}"),
            _ => format!("from {} to {}", self.start(interval), self.start(interval + 1)),
        }
    }
}

#[test]
fn a_start_is_read_as_people_write_it() {
    let span = |text| Clock::of([(0, text)].into_iter(), 3600.0, 2).map(|clock| clock.span(0));
    for text in ["Tue 21:00", "tuesday, 9 PM", "Tues 9:00pm"] {
        assert_eq!(span(text), Ok("on Tuesday, 21:00–22:00".into()), "{text}");
    }
    assert_eq!(span("2026-03-02T09:00"), Ok("on 2026-03-02, 09:00–10:00".into()));
    assert_eq!(span("12 am"), Ok("from 00:00 to 01:00".into()));
    assert!(["9", "25:00", "13 pm", "Mo", "9:00m", ""].iter().all(|text| span(text).is_err()));
    assert_eq!(Clock::implied(3600.0, 168).map(|week| week.span(21)), Some("on Monday, 21:00–22:00".into()));
    assert_eq!(Clock::implied(DAY, 7).map(|week| week.span(4)), Some("on Friday".into()));
}
