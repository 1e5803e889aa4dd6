//! What a user says about a file. The flags, the JavaScript options and the page all use these names.

use serde_json::Value;

use crate::cell::{Decimal, Order, Unit};
use crate::fault::{Fault, Result, quoted};

#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Each is a header, or a position from 1.
    pub(crate) column: Option<String>,
    pub(crate) end: Option<String>,
    pub(crate) service: Option<String>,
    pub(crate) group: Option<String>,
    pub(crate) time: Option<String>,
    pub(crate) staff: Option<String>,
    /// A column, or one time for all.
    pub(crate) handling: Option<String>,
    pub(crate) step: Option<String>,
    pub(crate) day: Option<String>,
    pub(crate) timestamps: bool,
    pub(crate) add_repeats: bool,
    pub(crate) unit: Option<Unit>,
    pub(crate) decimal: Option<Decimal>,
    pub(crate) dates: Option<Order>,
    pub(crate) separator: Option<Separator>,
    pub(crate) sheet: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Separator {
    Mark(u8),
    Spaces,
    /// The file has one column.
    None,
}

/// Of two that read a file equally well, the earlier is taken.
pub(crate) const SEPARATORS: [(&str, Separator); 6] = [
    ("tab", Separator::Mark(b'\t')),
    ("semicolon", Separator::Mark(b';')),
    ("bar", Separator::Mark(b'|')),
    ("comma", Separator::Mark(b',')),
    ("none", Separator::None),
    ("space", Separator::Spaces),
];

impl Options {
    /// Names that are not about reading are left for the caller.
    pub fn read(given: &Value) -> Result<Self> {
        let text = |name: &'static str| match &given[name] {
            Value::Null => Ok(None),
            Value::String(text) => Ok(Some(text.trim().to_owned()).filter(|text| !text.is_empty())),
            Value::Number(number) => Ok(Some(number.to_string())),
            _ => Err(Fault::invalid(name, "Give a text or a number here.")),
        };
        let is_on = |name: &'static str| match given[name] {
            Value::Null => Ok(false),
            Value::Bool(is_on) => Ok(is_on),
            _ => Err(Fault::invalid(name, "Give true or false here.")),
        };
        let unit = |word: String| {
            let cause = format!("{} is no unit of time. Give ns, us, ms, s, min, h or d.", quoted(&word));
            Unit::named(&word).ok_or(Fault::invalid("unit", cause))
        };
        Ok(Self {
            column: text("column")?,
            end: text("end")?,
            service: text("service")?,
            group: text("group")?,
            time: text("time")?,
            staff: text("staff")?,
            handling: text("handling")?,
            step: text("step")?,
            day: text("day")?,
            timestamps: is_on("timestamps")?,
            add_repeats: is_on("addRepeats")?,
            unit: text("unit")?.map(unit).transpose()?,
            decimal: one_of("decimal", text("decimal")?, &[("point", Decimal::Point), ("comma", Decimal::Comma)])?,
            dates: one_of("dates", text("dates")?, &Order::NAMED)?,
            separator: one_of("separator", text("separator")?, &SEPARATORS)?,
            sheet: text("sheet")?,
        })
    }
}

fn one_of<T: Copy>(option: &'static str, word: Option<String>, known: &[(&str, T)]) -> Result<Option<T>> {
    let Some(word) = word else { return Ok(None) };
    let names: Vec<&str> = known.iter().map(|entry| entry.0).collect();
    let found = known.iter().find(|entry| entry.0.eq_ignore_ascii_case(&word)).map(|entry| Some(entry.1));
    found.ok_or_else(|| Fault::invalid(option, format!("{} is not one of {}.", quoted(&word), names.join(", "))))
}
