//! Whether `1,234` is above a thousand, and `03/04` in March. The file's own cells decide, or else the user must.

use crate::cell::{Date, Decimal, Kind, Numeral, Order, day_label};
use crate::fault::{Fault, Result, quoted};
use crate::layout::Layout;
use crate::options::{Options, Separator};

impl Layout<'_> {
    /// The cells below the header that were written as text, with their lines.
    fn written(&self, column: usize) -> impl Iterator<Item = (u32, &str)> {
        let cells = (self.start..self.table.len()).map(move |row| (self.table.line(row), self.table.cell(row, column)));
        cells.filter(|(_, cell)| !cell.is_native).map(|(line, cell)| (line, cell.text))
    }

    pub(crate) fn decimal(&self, column: usize, options: &Options) -> Result<Decimal> {
        let marked = |column: usize| {
            let amounts = self.written(column).filter(|(_, text)| text.contains(['.', ',']) && !text.contains(':'));
            // What follows the digits is a unit.
            let numerals =
                amounts.map(|(line, text)| (line, text.trim_end_matches(|c: char| c.is_alphabetic() || c == ' ')));
            numerals.map(|(line, text)| {
                (line, text, Decimal::BOTH.map(|mark| Numeral::read(text, mark).map(|number| number.value())))
            })
        };
        let proof = |column: usize| {
            marked(column).find_map(|(.., readings)| match readings {
                [Some(_), None] => Some(Decimal::Point),
                [None, Some(_)] => Some(Decimal::Comma),
                _ => None,
            })
        };
        if let Some(decimal) = options.decimal.or_else(|| proof(column)) {
            return Ok(decimal);
        }
        let Some((line, text, [Some(by_point), Some(by_comma)])) = marked(column).find(|cell| cell.2[0].is_some())
        else {
            let has_comma = self.written(column).any(|(_, text)| text.contains(',') && !text.contains(':'));
            return Ok(if has_comma && self.columns[column].kind == Kind::Span {
                Decimal::Comma
            } else {
                Decimal::Point
            });
        };
        if let Some(decimal) = self.holding(Kind::is_amount).find_map(proof) {
            return Ok(decimal);
        }
        // Those who write a decimal comma put no comma between cells, and have some numbers below a thousand.
        let is_in_all =
            || self.written(column).all(|(_, text)| text.contains('.') || text == "0" || !Kind::of(text).is_value());
        match self.table.separator {
            Some(Separator::Mark(b',')) if text.contains('.') => Ok(Decimal::Point),
            separator if separator != Some(Separator::Mark(b';')) && is_in_all() => Ok(Decimal::Point),
            _ => {
                let question = Fault::invalid(
                    "decimal",
                    format!("Line {line}: {} may be {by_point} or {by_comma}.", quoted(text)),
                );
                Err(question.or("decimal", "point", &by_point.to_string()).or(
                    "decimal",
                    "comma",
                    &by_comma.to_string(),
                ))
            }
        }
    }

    pub(crate) fn order(&self, column: usize, options: &Options) -> Result<Order> {
        let open = |column: usize| {
            let dates = self.written(column).filter_map(|(line, text)| Some((line, text, Date::read(text)?)));
            dates.take_while(|date| date.2.needs_order())
        };
        if let Some(order) = options.dates {
            return Ok(order);
        }
        let Some((_, _, first)) = open(column).next() else { return Ok(Order::YearFirst) };
        let mut orders: Vec<Order> = first.readings().collect();
        for (.., date) in [column].into_iter().chain(self.holding(|kind| kind == Kind::Date)).flat_map(open) {
            if orders.len() > 1 && orders.iter().any(|&order| date.day(order).is_some()) {
                orders.retain(|&order| date.day(order).is_some());
            }
            if orders.len() == 1 {
                break;
            }
        }
        let differs = |date: &Date| orders.iter().any(|&order| date.day(order) != date.day(orders[0]));
        let Some((line, text, date)) = open(column).find(|date| orders.len() > 1 && differs(&date.2)) else {
            return Ok(orders[0]);
        };
        let days = Order::NAMED.into_iter().filter(|named| orders.contains(&named.1));
        let days: Vec<(&str, String)> =
            days.filter_map(|(name, order)| Some((name, day_label(date.day(order)?)))).collect();
        let labels: Vec<&str> = days.iter().map(|day| &*day.1).collect();
        let question =
            Fault::invalid("dates", format!("Line {line}: {} may be {}.", quoted(text), labels.join(" or ")));
        let lead = |name: &str| {
            if name == "dmy" {
                "Day"
            } else if name == "mdy" {
                "Month"
            } else {
                "Year"
            }
        };
        Err(days
            .iter()
            .fold(question, |question, (name, _)| question.or("dates", name, &format!("{} first", lead(name)))))
    }
}
