//! Numbers for people: `7.8 s`, `0.12%`, `3.1 × 10⁻⁹`, and never `0.0%` for something that is not zero.

use super::{Estimate, Measure};
use crate::expr::Unit;

/// The power of ten of a number's first digit.
fn magnitude(number: f64) -> i32 {
    if number == 0.0 { 0 } else { libm::log10(number.abs()).floor() as i32 }
}

pub fn rounded(number: f64, digits: usize) -> f64 {
    // Powers of ten are exact up to 10²², so away from a tie this is what printing and parsing gives, far sooner.
    let places = digits as i32 - 1 - magnitude(if number.is_finite() { number } else { 0.0 });
    let power = |exponent: u32| (0..exponent.min(23)).fold(1.0, |power, _| 10.0 * power);
    let scale = power(places.unsigned_abs());
    let scaled = if places < 0 { number / scale } else { number * scale };
    let (whole, least) = (scaled.round(), power(digits as u32 - 1));
    let is_clear =
        (scaled - whole).abs() < 0.5 - 4e-16 * scaled.abs() && (least..=10.0 * least).contains(&scaled.abs());
    match is_clear && places.abs() <= 22 {
        true if places < 0 => whole * scale,
        true => whole / scale,
        false => rounded_in_print(number, digits),
    }
}

fn rounded_in_print(number: f64, digits: usize) -> f64 {
    format!("{number:.*e}", digits - 1).parse().unwrap_or(number)
}

/// A number that parses again, without the noise that a change of unit leaves in its last digits.
pub fn numeral(number: f64) -> String {
    let number = rounded(number, 14);
    if number == 0.0 || (1e-6..1e13).contains(&number.abs()) { number.to_string() } else { format!("{number:e}") }
}

/// At most `digits` significant digits, but never fewer than the whole part has.
pub fn significant(number: f64, digits: usize) -> String {
    if number.is_infinite() {
        return "∞".into();
    }
    if number != 0.0 && !(1e-4..1e7).contains(&number.abs()) {
        return scientific(number, digits);
    }
    rounded(number, digits.max((magnitude(number) + 1).max(1) as usize)).to_string().replace('-', "−")
}

fn scientific(number: f64, digits: usize) -> String {
    let text = format!("{:e}", rounded(number, digits));
    let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    let raised = |c: char| c.to_digit(10).and_then(|digit| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize)).unwrap_or('⁻');
    format!("{} × 10{}", mantissa.replace('-', "−"), exponent.chars().map(raised).collect::<String>())
}

/// Digits enough to read at a glance: 0.435, 2.33, 7.8, 17.1, 104.
fn glance(number: f64) -> String {
    let is_short = (5.0..10.0).contains(&number.abs()) || number.abs() < 1e-4;
    // Just short of 1 or of 100, as an availability is, what is missing matters.
    let missing =
        [1.0, 100.0].map(|whole| 1.0 - number / whole).into_iter().find(|missing| (1e-12..1e-3).contains(missing));
    significant(number, missing.map_or(if is_short { 2 } else { 3 }, |missing| (1 - magnitude(missing)) as usize))
}

pub fn share(share: f64) -> String {
    let percent = 100.0 * share;
    if share == 0.0 || share == 1.0 {
        format!("{percent}%")
    } else if share < 1e-5 {
        scientific(share, 2)
    } else if percent < 1.0 {
        format!("{}%", significant(percent, 2))
    } else if 1.0 - share < 1e-7 && share < 1.0 {
        "> 99.99999%".into()
    } else if (99.9..100.0).contains(&percent) {
        // Near 100%, two digits of what is missing.
        format!("{}%", significant(percent, (3 - magnitude(100.0 - percent)) as usize))
    } else {
        let decimals = if share < 1.0 { (-magnitude(100.0 - percent)).max(1) as usize } else { 1 };
        format!("{percent:.decimals$}%")
    }
}

/// The units in which one scenario's metrics are shown.
#[derive(Clone, Debug)]
pub struct Units {
    /// The unit of the user's arrival rate, or `None` if times are bare numbers.
    pub rate: Option<Unit>,
    /// The bounds of a goal, and whether each is an upper one. A value that misses one is never written as it is.
    pub limits: Vec<(Measure, f64, bool)>,
}

impl Units {
    pub fn of_rate(rate: Option<Unit>) -> Self {
        Self { rate, limits: Vec::new() }
    }

    /// The unit that suits a metric of about this size.
    pub fn suiting(&self, measure: Measure, typical: f64) -> Unit {
        match (measure, &self.rate) {
            (Measure::Share, _) => Unit::percent(),
            (Measure::Time, Some(_)) => Unit::for_time(typical),
            (Measure::Hourly, _) => Unit::of("/h"),
            (Measure::Rate, Some(unit)) => unit.clone(),
            _ => Unit::none(),
        }
    }

    pub fn brief(&self, measure: Measure, value: f64) -> String {
        let usual =
            |value| if measure == Measure::Share { share(value) } else { self.written(measure, value, value, glance) };
        let text = usual(value);
        let hidden = self.limits.iter().find(|&&(own, limit, is_upper)| {
            own == measure && limit != value && (value > limit) == is_upper && usual(limit) == text
        });
        let telling = |&(_, limit, _): &(Measure, f64, bool)| {
            let differs = |&digits: &usize| self.full(measure, value, digits) != self.full(measure, limit, digits);
            (3..=10).find(differs).map(|digits| self.full(measure, value, digits))
        };
        hidden.and_then(telling).unwrap_or(text)
    }

    pub fn full(&self, measure: Measure, value: f64, digits: usize) -> String {
        let is_tiny_share = measure == Measure::Share && value != 0.0 && value < 1e-5;
        let measure = if is_tiny_share { Measure::Plain } else { measure };
        self.written(measure, value, value, |number| {
            if is_tiny_share { scientific(number, digits) } else { significant(number, digits) }
        })
    }

    /// The half-width in the unit of its value, as in `± 0.31 s`.
    pub fn margin(&self, measure: Measure, Estimate { value, half_width }: Estimate) -> String {
        if measure == Measure::Share && value.max(half_width) < 1e-5 {
            return format!("± {}", significant(half_width, 2));
        }
        let typical = if value == 0.0 { half_width } else { value };
        format!("± {}", self.written(measure, half_width, typical, |number| significant(number, 2)))
    }

    /// Both numbers to the same decimal place, as in `7.72 ± 0.11 ms`.
    pub fn interval(&self, measure: Measure, estimate: Estimate) -> String {
        let Estimate { value, half_width } = estimate;
        let unit = self.suiting(measure, value.abs().max(half_width));
        let (shown, margin) = (unit.count(value), rounded(unit.count(half_width), 2));
        if !(1e-5..1e7).contains(&margin) || shown.abs() >= 1e9 {
            let value = self.full(measure, value, 4);
            return if half_width > 0.0 { format!("{value} {}", self.margin(measure, estimate)) } else { value };
        }
        let decimals = (1 - magnitude(margin)).max(0) as usize;
        unit.attach(&format!("{shown:.decimals$} ± {margin:.decimals$}").replace('-', "−"))
    }

    fn written(&self, measure: Measure, value: f64, typical: f64, write: impl Fn(f64) -> String) -> String {
        let unit = self.suiting(measure, typical);
        if value.is_infinite() { write(value) } else { unit.attach(&write(unit.count(value))) }
    }
}

#[test]
fn figures_read_as_people_write_them() {
    let units = Units::of_rate(Unit::parse("/h").ok());
    for (measure, value, text) in [
        (Measure::Time, 7.8359, "7.8 s"),
        (Measure::Time, 17.116, "17.1 s"),
        (Measure::Time, 0.0015, "1.5 ms"),
        (Measure::Time, 187.8, "3.13 min"),
        (Measure::Rate, 200.0 / 3600.0, "200/h"),
        (Measure::Plain, 99781.2, "99781"),
        (Measure::Plain, f64::INFINITY, "∞"),
        (Measure::Share, 0.88835, "88.8%"),
        (Measure::Share, 0.0012, "0.12%"),
        (Measure::Share, 3.1e-9, "3.1 × 10⁻⁹"),
        (Measure::Share, 0.99997, "99.997%"),
        (Measure::Share, 0.999_681, "99.968%"),
        (Measure::Plain, 0.999_681, "0.99968"),
        (Measure::Plain, 99.9681, "99.968"),
        (Measure::Share, 0.0, "0%"),
    ] {
        assert_eq!(units.brief(measure, value), text);
    }
    let mindful = Units { limits: vec![(Measure::Share, 0.8, false), (Measure::Time, 20.0, true)], ..units };
    assert_eq!(
        [0.799_72, 0.8, 0.800_2].map(|share| mindful.brief(Measure::Share, share)),
        ["79.97%", "80.0%", "80.0%"]
    );
    assert_eq!(mindful.brief(Measure::Time, 20.004), "20.004 s");
}

#[test]
fn rounding_by_sums_is_rounding_in_print() {
    let mut stream = sojourn_math::distribution::RandomStream::new(1, 0);
    let drawn = std::iter::repeat_with(|| libm::exp(140.0 * stream.uniform() - 70.0)).take(5000);
    let edges = [0.0, 0.125, 2.5, 1.005, 999.5, 1000.0, 999.999_999_999_999_9, 5e-324, f64::MAX, f64::INFINITY];
    for number in drawn.chain(edges).flat_map(|number| [number, -number]) {
        for digits in 1..=17 {
            assert_eq!(rounded(number, digits), rounded_in_print(number, digits), "{number} to {digits}");
        }
    }
}
