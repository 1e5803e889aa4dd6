//! How a file was read. Every report begins with it.

use serde_json::{Value, json};

use crate::cell::{Unit, time_label};
use crate::fault::quoted;
use crate::layout::Layout;
use crate::readers::{Form, Instants, Sum};
use crate::skipped::Skipped;

/// Collects the columns, units, notes and warnings of a reading.
pub(crate) struct Reading<'a> {
    layout: &'a Layout<'a>,
    columns: Value,
    units: Value,
    /// A label and a text for each role.
    roles: Vec<[String; 2]>,
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
}

impl<'a> Reading<'a> {
    pub(crate) fn of(layout: &'a Layout<'a>) -> Self {
        Self {
            layout,
            columns: json!({}),
            units: json!({}),
            roles: Vec::new(),
            notes: Vec::new(),
            warnings: Vec::new(),
        }
    }

    /// Records that the columns called `name` serve an option.
    pub(crate) fn take(&mut self, [option, label]: [&str; 2], name: String, unit: Option<Unit>, how: &str) {
        self.roles.push([label.into(), if how.is_empty() { name.clone() } else { format!("{name}, {how}") }]);
        self.columns[option] = name.into();
        unit.inspect(|unit| self.units[option] = unit.symbol.into());
    }

    pub(crate) fn take_lengths(&mut self, role: [&str; 2], sum: &Sum) {
        self.take(role, self.layout.name_of_sum(&sum.columns()), sum.unit, &sum.in_words(self.layout));
    }

    pub(crate) fn take_instants(&mut self, role: [&str; 2], instants: &Instants) {
        let layout = self.layout;
        let first = layout.data().take(50).find_map(|row| instants.at(layout, row).ok());
        let time = first.and_then(|first| instants.local(first)).map(|local| time_label(local, instants.has_calendar));
        let first = time.map_or(String::new(), |time| format!("first {time}"));
        let unit = instants.unit.map_or("with no unit".into(), |unit| format!("in {}", unit.symbol));
        let zone = instants.zone.as_ref().and_then(|zone| zone.iana_name());
        let how = match (instants.form, zone) {
            (Form::Elapsed, _) if !instants.has_calendar => unit,
            (Form::Elapsed, zone) => format!("{unit} since 1970, {first} in {}", zone.unwrap_or("UTC")),
            (Form::Clock, _) => format!("times of day, {first}"),
            (_, Some(zone)) => format!("{first} in {zone}"),
            (_, None) if instants.lacks_zone => format!("{first}, on a clock that does not change"),
            (_, None) => format!("{first}, with its offset from UTC"),
        };
        self.take(role, layout.name_of_instants(instants), instants.unit, &how);
        let note = "A row without a date has that of the row above.".to_owned();
        self.notes.extend((instants.fills_dates_down() && !self.notes.contains(&note)).then_some(note));
    }

    pub(crate) fn to_value(&self, skipped: &Skipped) -> Value {
        let (layout, table) = (self.layout, self.layout.table);
        let sheet = table.sheets.get(table.sheet);
        let condition = |own: &crate::filter::Condition| {
            format!("{} is {}{}", layout.name(own.column), if own.is_negated { "not " } else { "" }, quoted(&own.value))
        };
        let conditions: Vec<String> = layout.conditions.iter().map(condition).collect();
        let filter = if conditions.is_empty() { String::new() } else { format!(", where {}", conditions.join("; ")) };
        let of_all = if table.sheets.len() > 1 { format!(", one of {}", table.sheets.len()) } else { String::new() };
        let rows = format!("{}{filter}. {}", skipped.taken, skipped.in_words());
        let explained = (sheet.map(|sheet| ["Sheet".into(), format!("{sheet}{of_all}")]).into_iter())
            .chain(self.roles.iter().cloned())
            .chain([["Rows".into(), rows]])
            .chain(self.notes.iter().map(|note| ["Note".into(), note.clone()]));
        let mut reading = json!({
            "explained": explained.map(Vec::from).collect::<Value>(),
            "columns": self.columns,
            "units": self.units,
            "rows": skipped.taken,
            "skipped": skipped.to_value(),
        });
        sheet.inspect(|sheet| reading["sheet"] = sheet.as_str().into());
        reading
    }
}

impl Layout<'_> {
    pub(crate) fn name_of_instants(&self, instants: &Instants) -> String {
        self.name_of_sum(&Vec::from_iter([instants.column].into_iter().chain(instants.partner())))
    }
}
