//! Numerals with a decimal point or comma, and any mark between thousands.

use crate::{Fault, quoted};

/// The number that a text begins with, and the rest. It is `None` if no digit comes first.
pub(crate) fn split(text: &str) -> Result<Option<(f64, &str)>, Fault> {
    let is_part = |c: char| c.is_ascii_digit() || c.is_whitespace() || ".,'’_".contains(c);
    let unsigned = text.strip_prefix(['+', '-', '−']).unwrap_or(text);
    let (digits, rest) = unsigned.split_at(unsigned.find(|c| !is_part(c)).unwrap_or(unsigned.len()));
    if !digits.contains(|c: char| c.is_ascii_digit()) {
        return Ok(None);
    }
    let (exponent, rest) = rest.split_at(if digits.ends_with(char::is_whitespace) { 0 } else { exponent_length(rest) });
    let size: f64 = match digits.trim().parse() {
        Ok(size) if exponent.is_empty() => size,
        _ => (with_point(digits.trim())? + exponent).parse().map_err(|_| not_one(digits))?,
    };
    Ok(Some((if text.starts_with(['-', '−']) { -size } else { size }, rest.trim_start())))
}

fn exponent_length(text: &str) -> usize {
    let Some(signed) = text.strip_prefix(['e', 'E']) else { return 0 };
    let digits = signed.strip_prefix(['+', '-']).unwrap_or(signed);
    let count = digits.bytes().take_while(u8::is_ascii_digit).count();
    if count == 0 { 0 } else { text.len() - digits.len() + count }
}

fn not_one(digits: &str) -> Fault {
    format!("{} is not one number.", quoted(digits.trim()))
}

/// The numeral with a decimal point and nothing between its thousands.
fn with_point(digits: &str) -> Result<String, Fault> {
    let count = |mark| digits.matches(mark).count();
    let decimal_mark = digits.rfind(['.', ',']).filter(|&at| count(&digits[at..=at]) == 1);
    let (whole, fraction) = decimal_mark.map_or((digits, ""), |at| (&digits[..at], &digits[at + 1..]));
    let groups: Vec<&str> = whole.split(|c: char| !c.is_ascii_digit()).collect();
    let may_lead = (1..=3).contains(&groups[0].len()) && !groups[0].starts_with('0');
    let is_list = fraction.starts_with(char::is_whitespace);
    if is_list || groups.len() > 1 && (!may_lead || groups[1..].iter().any(|group| group.len() != 3)) {
        return Err(not_one(digits));
    }
    if groups.len() == 1 && may_lead && fraction.len() == 3 && count(",") == 1 {
        return Err(format!("{} reads two ways. Write {whole}{fraction} or {whole}.{fraction}.", quoted(digits)));
    }
    Ok(groups.concat() + if decimal_mark.is_some() { "." } else { "" } + &fraction.replace(char::is_whitespace, ""))
}
