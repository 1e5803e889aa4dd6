//! Dates as people and programs spell them, with or without a time and a zone.

use jiff::civil;

use super::span::{start_of_stretch, time_of_day};
use super::{DAY, Scanner, TICKS, whole};

/// The order of day, month and year.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Order {
    DayFirst,
    MonthFirst,
    YearFirst,
    /// A spreadsheet's count of days.
    Serial,
}

impl Order {
    pub(crate) const NAMED: [(&str, Self); 4] =
        [("dmy", Self::DayFirst), ("mdy", Self::MonthFirst), ("ymd", Self::YearFirst), ("serial", Self::Serial)];
}

const EPOCH: civil::Date = civil::date(1970, 1, 1);

/// How each month's name begins in English, German, French, Spanish, Italian and Dutch.
const MONTHS: [&[&str]; 12] = [
    &["jan", "jän", "ene", "gen"],
    &["feb", "fév", "fev"],
    &["mar", "mär", "mrz", "mrt", "maa"],
    &["apr", "avr", "abr"],
    &["may", "mai", "mag", "mei"],
    &["jun", "juin", "giu"],
    &["jul", "juil", "lug"],
    &["aug", "aoû", "ago"],
    &["sep", "set"],
    &["oct", "okt", "ott"],
    &["nov"],
    &["dec", "dez", "déc", "dic"],
];

/// Hours east of Greenwich. Only a change between summer and winter matters to a gap.
const ZONES: [(&str, i64); 17] = [
    ("Z", 0),
    ("UTC", 0),
    ("GMT", 0),
    ("BST", 1),
    ("CET", 1),
    ("CEST", 2),
    ("EET", 2),
    ("EEST", 3),
    ("EST", -5),
    ("EDT", -4),
    ("CST", -6),
    ("CDT", -5),
    ("MST", -7),
    ("MDT", -6),
    ("PST", -8),
    ("PDT", -7),
    ("", 0),
];

/// A date's numbers, with every order in which they are valid.
#[derive(Clone, Copy)]
pub(crate) struct Date {
    /// As they were written, unless a month's name has put them in order.
    numbers: [i64; 3],
    /// The orders that the spelling allows.
    orders: &'static [Order],
    /// Ticks since midnight.
    pub time: Option<i128>,
    /// Seconds by which the clock is ahead of UTC, if it says.
    pub offset: Option<i32>,
}

impl Date {
    pub(crate) fn read(text: &str) -> Option<Self> {
        let mut rest = Scanner(text.strip_prefix('[').and_then(|text| text.strip_suffix(']')).unwrap_or(text));
        let mut ahead = rest;
        let day = ahead.word().get(..3).unwrap_or("");
        if ["mon", "tue", "wed", "thu", "fri", "sat", "sun"].iter().any(|name| name.eq_ignore_ascii_case(day)) {
            ahead.take_while(|byte| b".,".contains(&byte));
            rest = *ahead.spaces();
        }
        let mut date = compact(&mut rest).or_else(|| calendar(&mut rest))?;
        if date.time.is_none() && !rest.0.is_empty() {
            rest.one_of("T,:_");
            // A stretch is set apart from a zone by its spaces or its dash.
            let has_dash = rest.0.bytes().any(|byte| byte == b'-' || !byte.is_ascii());
            let is_stretch = has_dash && (rest.0.contains(" - ") || rest.0.contains('–'));
            date.time = Some(if is_stretch { start_of_stretch } else { time_of_day }(rest.spaces())?);
        }
        if !rest.spaces().0.is_empty() {
            date.offset = Some(zone(&mut rest)? as i32);
        }
        // ISO's stretch from one instant to another.
        let is_whole = rest.0.is_empty()
            || rest.0.strip_prefix('/').is_some_and(|end| !end.contains('/') && Self::read(end).is_some());
        (is_whole && date.readings().next().is_some()).then_some(date)
    }

    /// `240228`, `20240228` or `20240228101500`. A spreadsheet drops a leading 0.
    pub(crate) fn of_digits(text: &str) -> Option<Self> {
        let digits = whole(Some(text).filter(|text| text.bytes().all(|byte| byte.is_ascii_digit()))?, 5..=14)?;
        let (numbers, orders): (_, &[Order]) = match text.len() {
            14 => return Self::read(&format!("{}T{}", &text[..8], &text[8..])),
            5 | 6 => (
                [digits / 10_000, digits / 100 % 100, digits % 100],
                &[Order::DayFirst, Order::MonthFirst, Order::YearFirst],
            ),
            8 if (1970..2100).contains(&(digits / 10_000)) && digits / 100 % 100 <= 12 => {
                ([digits / 10_000, digits / 100 % 100, digits % 100], &[Order::YearFirst])
            }
            7 | 8 if (1970..2100).contains(&(digits % 10_000)) => {
                ([digits / 1_000_000, digits / 10_000 % 100, digits % 10_000], &[Order::DayFirst, Order::MonthFirst])
            }
            _ => return None,
        };
        Some(Self { numbers, orders, time: None, offset: None }).filter(|date| date.readings().next().is_some())
    }

    /// Whether its spelling leaves the order open.
    pub(crate) fn needs_order(&self) -> bool {
        self.orders.len() > 1
    }

    /// The orders in which it is a day of the calendar.
    pub(crate) fn readings(&self) -> impl Iterator<Item = Order> {
        self.orders.iter().copied().filter(|&order| self.day(order).is_some())
    }

    /// Days since 1970.
    pub(crate) fn day(&self, order: Order) -> Option<i64> {
        let [a, b, c] = self.numbers;
        let [year, month, day] = match if self.needs_order() { order } else { self.orders[0] } {
            Order::DayFirst => [c, b, a],
            Order::MonthFirst => [c, a, b],
            Order::YearFirst if self.orders.contains(&Order::YearFirst) => [a, b, c],
            _ => return None,
        };
        let year = year + if year < 70 { 2000 } else { 1900 * i64::from(year < 100) };
        let date = civil::Date::new(year.try_into().ok()?, month.try_into().ok()?, day.try_into().ok()?).ok()?;
        Some(date.duration_since(EPOCH).as_secs() / 86_400)
    }

    /// Ticks since 1970. A date without a zone is in UTC.
    pub(crate) fn ticks(&self, order: Order) -> Option<i128> {
        Some(i128::from(self.day(order)?) * DAY + self.time.unwrap_or(0) - i128::from(self.offset.unwrap_or(0)) * TICKS)
    }
}

/// `20260304T101500`.
fn compact(rest: &mut Scanner) -> Option<Date> {
    let mut ahead = *rest;
    let day = whole(ahead.digits(), 8..=8)?;
    ahead.one_of("T")?;
    let time =
        whole(ahead.digits(), 6..=6).filter(|time| *time < 240_000 && time % 10_000 < 6000 && time % 100 < 60)?;
    *rest = ahead;
    let seconds = time / 10_000 * 3600 + time / 100 % 100 * 60 + time % 100;
    let numbers = [day / 10_000, day / 100 % 100, day % 100];
    Some(Date { numbers, orders: &[Order::YearFirst], time: Some(i128::from(seconds) * TICKS), offset: None })
}

/// Three parts, of which one may be a month's name.
fn calendar(rest: &mut Scanner) -> Option<Date> {
    let (mut numbers, mut lengths, mut marks) = ([0; 3], [0; 3], [""; 2]);
    for part in 0..3 {
        let digits = rest.digits();
        (numbers[part], lengths[part]) = match digits {
            "" => (month(rest.word())?, 0),
            _ => (whole(digits, 1..=4)?, digits.len()),
        };
        if part < 2 {
            rest.0 = ["st", "nd", "rd", "th"].iter().find_map(|ending| rest.0.strip_prefix(ending)).unwrap_or(rest.0);
            marks[part] = rest.take_while(|byte| b" -/.,".contains(&byte));
        }
    }
    let is_numeric = marks[0] == marks[1] && ["-", "/", ".", ". "].contains(&marks[0]);
    let orders: &[Order] = match lengths {
        [4, 0, 1..=2] => &[Order::YearFirst],
        [1..=2, 0, 2 | 4] => &[Order::DayFirst],
        [0, 1..=2, 2 | 4] => &[Order::MonthFirst],
        _ if !is_numeric => return None,
        [4, 1..=2, 1..=2] => &[Order::YearFirst],
        [1..=2, 1..=2, 2 | 4] if marks[0].starts_with('.') => &[Order::DayFirst],
        [2, 2, 2] if marks[0] == "-" => &[Order::DayFirst, Order::MonthFirst, Order::YearFirst],
        [1..=2, 1..=2, 2 | 4] => &[Order::DayFirst, Order::MonthFirst],
        _ => return None,
    };
    Some(Date { numbers, orders, time: None, offset: None })
}

fn month(word: &str) -> Option<i64> {
    let word = Some(word).filter(|word| (3..=10).contains(&word.len()))?.to_lowercase();
    Some(1 + MONTHS.iter().position(|starts| starts.iter().any(|start| word.starts_with(start)))? as i64)
}

/// `Z`, `CET`, `+02:00`, `-0500` or `GMT+1`.
fn zone(rest: &mut Scanner) -> Option<i64> {
    let name = rest.word();
    let named = 3600 * ZONES.iter().find(|zone| zone.0.eq_ignore_ascii_case(name))?.1;
    let Some(sign) = rest.one_of("+-") else { return Some(named) };
    let (hours, minutes) = match rest.digits() {
        digits if digits.len() == 4 => digits.split_at(2),
        hours => (hours, rest.one_of(":").map_or("", |_| rest.digits())),
    };
    let seconds = 3600 * whole(hours, 1..=2).filter(|hours| *hours <= 14)? + 60 * whole(minutes, 0..=2)?;
    Some(if sign == '-' { -seconds } else { seconds })
}

/// `2026-03-04`, from days since 1970.
pub(crate) fn day_label(day: i64) -> String {
    let date = EPOCH.saturating_add(jiff::SignedDuration::from_secs(day.saturating_mul(86_400)));
    format!("{:04}-{:02}-{:02}", date.year(), date.month(), date.day())
}

/// `2026-03-04 10:15`, with its seconds if it has any.
pub(crate) fn time_label(local: i128, has_calendar: bool) -> String {
    let second = local.rem_euclid(DAY) / TICKS;
    let day = if has_calendar { day_label(local.div_euclid(DAY) as i64) + " " } else { String::new() };
    let seconds = if second % 60 == 0 { String::new() } else { format!(":{:02}", second % 60) };
    format!("{day}{:02}:{:02}{seconds}", second / 3600, second / 60 % 60)
}
