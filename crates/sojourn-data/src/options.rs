//! What a user says about a file. The flags, the JavaScript options and the page all use these names.

use jiff::tz::TimeZone;
use serde_json::Value;

use crate::cell::{Decimal, Order, Unit};
use crate::fault::{Fault, Result, quoted};

/// The user's answers about a file. What is left out is inferred.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Each is a header, or a position from 1.
    pub(crate) column: Option<String>,
    pub(crate) end: Option<String>,
    pub(crate) begin: Option<String>,
    pub(crate) count: Option<String>,
    pub(crate) handled: Option<String>,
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
    pub(crate) zone: Option<TimeZone>,
    /// Each is `COLUMN=VALUE`. An empty list says that all rows count.
    pub(crate) conditions: Option<Vec<String>>,
    pub(crate) takes_hidden: Option<bool>,
    pub(crate) is_total: Option<bool>,
    pub(crate) edges: Option<Edges>,
    pub(crate) is_cumulative: Option<bool>,
    /// Whether the arrivals will be served, so that their service times are looked for.
    pub(crate) replays: bool,
    /// What the page's preview is for.
    pub(crate) purpose: Option<String>,
}

/// What the number beside a count is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Edges {
    Upper,
    Lower,
    Exact,
}

const MOST_CONDITIONS: usize = 50;

/// What separates the fields of a text file.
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
        let zone = |name: String| {
            let cause =
                format!("{} is no time zone. Give one such as Europe/Berlin, America/Chicago or UTC.", quoted(&name));
            TimeZone::get(&name).map_err(|_| Fault::invalid("zone", cause))
        };
        let conditions: Option<Vec<String>> = match given["where"].as_array() {
            None => text("where")?.map(|only| vec![only]),
            Some(list) if list.is_empty() => None,
            Some(list) => {
                let texts = list.iter().map(|own| own.as_str().map(str::to_owned)).collect::<Option<_>>();
                let cause = format!("Give up to {MOST_CONDITIONS} texts such as \"Queue=Sales\".");
                Some(texts.filter(|_| list.len() <= MOST_CONDITIONS).ok_or(Fault::invalid("where", cause))?)
            }
        };
        let edges = [("upper", Edges::Upper), ("lower", Edges::Lower), ("exact", Edges::Exact)];
        Ok(Self {
            begin: text("begin")?,
            count: text("count")?,
            handled: text("handled")?,
            zone: text("zone")?.map(zone).transpose()?,
            conditions: conditions.map(|all| all.into_iter().filter(|own| own != crate::roles::NONE).collect()),
            takes_hidden: one_of("hidden", text("hidden")?, &[("skip", false), ("include", true)])?,
            is_total: one_of("handlingIs", text("handlingIs")?, &[("mean", false), ("total", true)])?,
            edges: one_of("edges", text("edges")?, &edges)?,
            is_cumulative: one_of("counts", text("counts")?, &[("plain", false), ("cumulative", true)])?,
            replays: is_on("replay")?,
            purpose: text("use")?,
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
