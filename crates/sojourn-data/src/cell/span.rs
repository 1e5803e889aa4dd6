//! Lengths of time, and times of day.

use super::{DAY, Decimal, Numeral, Scanner, TICKS, Unit, whole};

/// Two or three numbers with colons between, the last in ticks. Gives whether there were three. Avaya writes `:45`.
fn colons(rest: &mut Scanner) -> Option<([i128; 3], bool)> {
    let sixtieths = |rest: &mut Scanner| whole(rest.digits(), 1..=2).filter(|count| *count < 60);
    let first = whole(rest.digits(), 0..=9)?;
    rest.one_of(":")?;
    let second = sixtieths(rest)?;
    let third = match rest.one_of(":") {
        Some(_) => Some(sixtieths(rest)?),
        None => None,
    };
    let decimals = rest.one_of(".,").map_or("", |_| rest.digits());
    let decimals = &decimals[..decimals.len().min(18)];
    let last = i128::from(third.unwrap_or(second)) * TICKS
        + i128::from(whole(decimals, 0..=18)? * 10_i64.pow(18 - decimals.len() as u32));
    Some(([first.into(), second.into(), last], third.is_some()))
}

/// Ticks since midnight, from `9:05`, `09:05:30.25`, `9h05`, `9:05 pm` or `9 am`.
pub(super) fn time_of_day(rest: &mut Scanner) -> Option<i128> {
    let start = *rest;
    let (hour, past, needs_half) = match colons(rest) {
        Some(([hour, minutes, seconds], true)) => (hour, 60 * minutes * TICKS + seconds, false),
        Some(([hour, _, minutes], false)) => (hour, 60 * minutes, false),
        None => {
            *rest = start;
            let (hour, mut ahead) = (whole(rest.digits(), 1..=2)?.into(), *rest);
            let minutes = ahead.one_of("hH").and_then(|_| whole(ahead.digits(), 2..=2)).filter(|minutes| *minutes < 60);
            *rest = if minutes.is_some() { ahead } else { *rest };
            (hour, 60 * i128::from(minutes.unwrap_or(0)) * TICKS, minutes.is_none())
        }
    };
    let mut ahead = *rest;
    let half = ahead.spaces().take_while(|byte| b"apmAPM.".contains(&byte));
    let half = ["am", "pm", "a.m.", "p.m."].iter().position(|known| known.eq_ignore_ascii_case(half));
    let hour = match half {
        Some(half) if (1..=12).contains(&hour) => hour % 12 + 12 * (half as i128 % 2),
        None if !needs_half && (hour < 24 || (hour == 24 && past == 0)) => hour,
        _ => return None,
    };
    *rest = if half.is_some() { ahead } else { *rest };
    Some(3600 * hour * TICKS + past)
}

/// The same, or the start of a stretch such as `09:00–09:30` or `1:00-1:30PM`.
pub(super) fn start_of_stretch(rest: &mut Scanner) -> Option<i128> {
    let has_half = |from: Scanner, to: Scanner| from.0[..from.0.len() - to.0.len()].contains(['m', 'M']);
    let (before, start, mut ahead) = (*rest, time_of_day(rest)?, *rest);
    let Some(end) = ahead.spaces().one_of("-–—").and_then(|_| time_of_day(ahead.spaces())) else {
        return Some(start);
    };
    let takes_half = !has_half(before, *rest) && has_half(*rest, ahead);
    *rest = ahead;
    Some(if takes_half { (end - (end - start).rem_euclid(DAY / 2)).rem_euclid(DAY) } else { start })
}

pub(crate) fn clock(text: &str) -> Option<i128> {
    let mut rest = Scanner(text.strip_suffix(" Uhr").unwrap_or(text));
    start_of_stretch(&mut rest).filter(|_| rest.0.is_empty())
}

/// Seconds, from `3:05`, `00:03:05`, `3 min 5 s`, `1 day, 2:03:04` or `PT3M5S`.
pub(crate) fn span(text: &str, decimal: Decimal, leads_with_hours: bool) -> Option<f64> {
    let (mut rest, mut seconds) = (Scanner(text), None::<f64>);
    let sign = if rest.one_of("-−").is_some() { -1.0 } else { 1.0 };
    // In ISO's form an M before the T counts months.
    let mut has_months = rest.one_of("P").is_some();
    while !rest.spaces().0.is_empty() {
        has_months &= rest.one_of("T").is_none();
        let mut ahead = rest;
        let part = match colons(&mut ahead).filter(|_| seconds.is_none() || !rest.0.starts_with(':')) {
            Some(([hours, minutes, last], true)) => super::from_ticks((3600 * hours + 60 * minutes) * TICKS + last),
            Some(([first, _, last], false)) => {
                super::from_ticks(60 * first * TICKS + last) * if leads_with_hours { 60.0 } else { 1.0 }
            }
            None => {
                ahead = rest;
                let count = ahead.take_while(|byte| byte.is_ascii_digit() || b".,".contains(&byte));
                let word = ahead.spaces().word().trim_end_matches('T');
                let unit = Unit::named(if word.eq_ignore_ascii_case("m") && !has_months { "min" } else { word })?;
                has_months = false;
                unit.seconds(Numeral::read(count, decimal)?.value())
            }
        };
        (rest, seconds) = (ahead, Some(seconds.unwrap_or(0.0) + part));
        rest.0 = rest.0.strip_prefix(", ").unwrap_or(rest.0);
    }
    seconds.map(|seconds| sign * seconds)
}
