//! Numbers with a decimal point or comma, and any mark between thousands.

use super::Scanner;

/// The decimal mark.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Decimal {
    Point,
    Comma,
}

impl Decimal {
    pub(crate) const BOTH: [Self; 2] = [Self::Point, Self::Comma];
}

/// A number's parts as they were written.
pub(crate) struct Numeral<'a> {
    is_negative: bool,
    /// With its marks between thousands.
    whole: &'a str,
    fraction: &'a str,
    power: i32,
}

impl<'a> Numeral<'a> {
    pub(crate) fn read(text: &'a str, decimal: Decimal) -> Option<Self> {
        // Most are plain digits around one mark.
        let lead = text.bytes().take_while(u8::is_ascii_digit).count();
        let (whole, rest) = text.split_at(lead);
        let fraction =
            rest.strip_prefix(if decimal == Decimal::Point { '.' } else { ',' }).or(rest.is_empty().then_some(""));
        if let Some(fraction) = fraction.filter(|own| lead > 0 && own.bytes().all(|byte| byte.is_ascii_digit())) {
            return Some(Self { is_negative: false, whole, fraction, power: 0 });
        }
        let (point, grouping) = match decimal {
            Decimal::Point => (".", ", '’\u{a0}\u{202f}\u{2009}"),
            Decimal::Comma => (",", ". '’\u{a0}\u{202f}\u{2009}"),
        };
        let mut rest = Scanner(text);
        let is_negative = rest.one_of("+-−").is_some_and(|sign| sign != '+');
        let (start, lead) = (rest.0, rest.digits());
        while rest.one_of(grouping).is_some() {
            if rest.digits().len() != 3 || !(1..=3).contains(&lead.len()) || lead.starts_with('0') {
                return None;
            }
        }
        let whole = &start[..start.len() - rest.0.len()];
        let fraction = rest.one_of(point).map_or("", |_| rest.digits());
        let power =
            if rest.one_of("eE").is_some() { std::mem::take(&mut rest.0).parse::<i16>().ok()?.into() } else { 0 };
        (rest.0.is_empty() && whole.len() + fraction.len() > 0).then_some(Self { is_negative, whole, fraction, power })
    }

    pub(super) fn is_one(text: &str) -> bool {
        Decimal::BOTH.iter().any(|&decimal| Numeral::read(text, decimal).is_some())
    }

    /// The first 36 digits that count, and the power of ten by which to multiply them.
    fn digits(&self) -> (i128, i32) {
        let mut power = self.power - self.fraction.len() as i32;
        let mut all = self.whole.bytes().filter(u8::is_ascii_digit).chain(self.fraction.bytes());
        // So many fit in 64 bits, which are faster.
        let mut digits = i128::from(all.by_ref().take(18).fold(0_i64, |sum, digit| 10 * sum + i64::from(digit - b'0')));
        for digit in all {
            match digits < 10_i128.pow(35) {
                true => digits = 10 * digits + i128::from(digit - b'0'),
                false => power += 1,
            }
        }
        (if self.is_negative { -digits } else { digits }, power)
    }

    pub(crate) fn value(&self) -> f64 {
        match self.digits() {
            // Both are exact as floats, so one division rounds rightly.
            (digits, power @ -18..=0) if digits.abs() < 1 << 53 => {
                digits as i64 as f64 / 10_i64.pow(-power as u32) as f64
            }
            (digits, power) => format!("{digits}e{power}").parse().unwrap_or(f64::INFINITY),
        }
    }

    /// `None` if it is too great for differences to fit.
    pub(crate) fn ticks(&self) -> Option<i128> {
        let (digits, power) = self.digits();
        let ticks = match power + 18 {
            shift @ 0.. => digits.checked_mul(10_i128.checked_pow(shift as u32)?)?,
            shift => 10_i128.checked_pow(-shift as u32).map_or(0, |divisor| digits / divisor),
        };
        (ticks.abs() < i128::MAX / 4).then_some(ticks)
    }
}
