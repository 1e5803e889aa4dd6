//! Whether `1,234` is above a thousand, and `03/04` in March. The file's own cells decide, or else the user must.

use crate::cell::{Date, Decimal, Kind, Numeral, Order, day_label};
use crate::fault::{Fault, Result, quoted};
use crate::layout::Layout;
use crate::options::{Options, Separator};

impl Layout<'_> {
    /// The cells below the header that were written as text, with their lines.
    pub(crate) fn written(&self, column: usize) -> impl Iterator<Item = (u32, &str)> {
        let cells = self.data().map(move |row| (self.table.line(row), self.table.cell(row, column)));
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
        let dates = |column: usize| {
            let cells = self.data().map(move |row| (self.table.line(row), self.table.cell(row, column).text));
            let dates = cells.filter_map(move |(line, text)| Some((line, text, self.columns[column].date(text)?)));
            dates.take_while(|date| date.2.needs_order())
        };
        let all = || [column].into_iter().chain(self.holding(|kind| kind == Kind::Date)).flat_map(dates);
        order_of(&|| Box::new(dates(column)), &|| Box::new(all()), options)
    }
}

/// Each with its line and its text.
type Dates<'a, 'b> = &'b dyn Fn() -> Box<dyn Iterator<Item = (u32, &'a str, Date)> + 'a>;

/// The order of some dates, by the evidence of `all` that are in the file.
pub(crate) fn order_of<'a>(own: Dates<'a, '_>, all: Dates<'a, '_>, options: &Options) -> Result<Order> {
    if let Some(order) = options.dates {
        return Ok(order);
    }
    let Some((_, _, first)) = own().next() else { return Ok(Order::YearFirst) };
    let mut orders: Vec<Order> = first.readings().collect();
    for (.., date) in all() {
        if orders.len() == 1 {
            break;
        }
        if orders.iter().any(|&order| date.day(order).is_some()) {
            orders.retain(|&order| date.day(order).is_some());
        }
    }
    let differs = |date: &Date| orders.iter().any(|&order| date.day(order) != date.day(orders[0]));
    let Some((line, text, date)) = own().take_while(|_| orders.len() > 1).find(|date| differs(&date.2)) else {
        return Ok(orders[0]);
    };
    let leads = Order::NAMED.into_iter().zip(["Day first", "Month first", "Year first"]);
    let leads = leads.filter(|(named, _)| orders.contains(&named.1));
    let days =
        Vec::from_iter(leads.filter_map(|((name, order), lead)| Some((name, lead, day_label(date.day(order)?)))));
    let labels: Vec<&str> = days.iter().map(|day| &*day.2).collect();
    let question = Fault::invalid("dates", format!("Line {line}: {} may be {}.", quoted(text), labels.join(" or ")));
    Err(days.iter().fold(question, |question, day| question.or("dates", day.0, day.1)))
}
