//! Numbers, or lengths of time.

use super::{Read, numeral};
use crate::cell::{Decimal, Kind, Unit, span};
use crate::fault::{Fault, Result, quoted};
use crate::header::{CALL, HANDLE, HOLD, MEAN, TALK, TOTAL, WRAP};
use crate::layout::Layout;
use crate::options::Options;

/// How lengths with colons are meant.
#[derive(Clone, Copy, PartialEq)]
enum Colons {
    /// `3:44` is minutes and seconds.
    Minutes,
    Hours,
    /// A spreadsheet took `3:44` for hours and minutes, and saved `03:44:00`.
    Stretched,
}

/// Reads a column as numbers or durations.
pub(crate) struct Amounts {
    pub column: usize,
    decimal: Decimal,
    /// With the unit of any bare numbers among the lengths of time, which are all given in seconds.
    spans: Option<(Colons, Unit)>,
    pub unit: Option<Unit>,
}

fn colons(layout: &Layout, column: usize, unit: Option<Unit>) -> Result<Colons> {
    let own = &layout.columns[column];
    let mut cells = layout.written(column).filter(|cell| cell.1.contains(':')).peekable();
    let Some(&(line, text)) = cells.peek() else { return Ok(Colons::Minutes) };
    // A call takes minutes, and not hours.
    let is_of_call = (own.says(TALK | HOLD | WRAP | CALL) || own.says(HANDLE) && own.says(MEAN)) && !own.says(TOTAL);
    let ask = || {
        let mut parts = text.split(':').map(|part| part.parse::<u32>().unwrap_or(0));
        let (first, second) = (parts.next().unwrap_or(0), parts.next().unwrap_or(0));
        let [long, short] = [format!("{first} h {second} min"), format!("{first} min {second} s")];
        let cause = format!("Line {line}, {}: {} may be {long} or {short}.", layout.name(column), quoted(text));
        Err(Fault::invalid("unit", cause).or("unit", "h", &long).or("unit", "min", &short))
    };
    let is_pair = |text: &str| text.matches(':').count() == 1 && !text.contains(['.', ',']) && !text.starts_with(':');
    let is_stretched = is_of_call
        && own.median() >= 3600.0
        && own.known().count() > 2
        && own.known().all(|seconds| seconds % 60.0 == 0.0);
    match unit.map(|unit| unit.symbol) {
        Some("h") => Ok(Colons::Hours),
        Some(_) if is_stretched && !is_pair(text) => Ok(Colons::Stretched),
        None if is_stretched || !is_of_call && cells.all(|cell| is_pair(cell.1)) => ask(),
        _ => Ok(Colons::Minutes),
    }
}

impl Amounts {
    fn new(layout: &Layout, column: usize, options: &Options) -> Result<Self> {
        let (own, decimal) = (options.unit.or(layout.columns[column].unit), layout.decimal(column, options)?);
        let spans = match layout.columns[column].kind {
            Kind::Span => Some((colons(layout, column, own)?, own.unwrap_or(Unit::SECOND))),
            _ => None,
        };
        Ok(Self { column, decimal, spans, unit: spans.map(|_| Unit::SECOND).or(own) })
    }

    pub(crate) fn at(&self, layout: &Layout, row: usize) -> Read<f64> {
        let cell = layout.table.cell(row, self.column);
        let number = || numeral(cell, self.decimal).map(|number| number.value());
        let (amount, noun) = match self.spans {
            None => (number(), "a number"),
            Some((colons, unit)) => {
                let divisor = if colons == Colons::Stretched { 60.0 } else { 1.0 };
                let spanned = || Some(span(cell.text, self.decimal, colons == Colons::Hours)? / divisor);
                (spanned().or_else(|| Some(unit.seconds(number()?))), "a duration")
            }
        };
        match amount.ok_or((self.column, noun))? {
            ..0.0 => Err((self.column, "0 or more")),
            amount if amount > 1e30 || (amount < 1e-30 && amount != 0.0) => {
                Err((self.column, "between 1e-30 and 1e30"))
            }
            amount => Ok(amount.abs()),
        }
    }

    /// How the first cell was understood, where its spelling does not tell.
    fn example(&self, layout: &Layout) -> Option<String> {
        let row = self
            .spans
            .and(layout.data().take(50).find(|&row| self.at(layout, row).is_ok_and(|seconds| seconds > 0.0)))?;
        Some(format!("{} is {} s", layout.table.cell(row, self.column).text, self.at(layout, row).ok()?))
    }
}

/// One column of amounts, or several that add up.
pub(crate) struct Sum {
    /// Each with the factor that takes it to the common unit.
    pub parts: Vec<(Amounts, f64)>,
    pub unit: Option<Unit>,
}

impl Sum {
    pub(crate) fn new(layout: &Layout, columns: &[usize], options: &Options) -> Result<Self> {
        let parts: Vec<Amounts> =
            columns.iter().map(|&column| Amounts::new(layout, column, options)).collect::<Result<_>>()?;
        let first = parts.iter().find_map(|part| part.unit);
        if parts.iter().all(|part| part.unit == first) {
            return Ok(Self { parts: parts.into_iter().map(|part| (part, 1.0)).collect(), unit: first });
        }
        let in_seconds = |part: Amounts| match part.unit.or(first.filter(|unit| *unit == Unit::SECOND)) {
            Some(unit) => Ok((part, unit.seconds(1.0))),
            None => Err(super::which_unit(layout, part.column)),
        };
        Ok(Self { parts: parts.into_iter().map(in_seconds).collect::<Result<_>>()?, unit: Some(Unit::SECOND) })
    }

    /// Counts have no unit, whatever their headers say.
    pub(crate) fn of_counts(layout: &Layout, columns: &[usize], options: &Options) -> Result<Self> {
        let part = |&column: &usize| {
            Ok((Amounts { column, decimal: layout.decimal(column, options)?, spans: None, unit: None }, 1.0))
        };
        Ok(Self { parts: columns.iter().map(part).collect::<Result<_>>()?, unit: None })
    }

    pub(crate) fn columns(&self) -> Vec<usize> {
        self.parts.iter().map(|part| part.0.column).collect()
    }

    pub(crate) fn at(&self, layout: &Layout, row: usize) -> Read<f64> {
        match &self.parts[..] {
            [(only, 1.0)] => only.at(layout, row),
            _ => self.weighted(layout, row, |_| 1.0),
        }
    }

    /// An empty part counts as 0, unless all are empty.
    pub(crate) fn weighted(&self, layout: &Layout, row: usize, weight: impl Fn(usize) -> f64) -> Read<f64> {
        let mut sum = Err((self.parts[0].0.column, "a number"));
        for (index, (part, factor)) in self.parts.iter().enumerate() {
            if let Some(amount) = layout.unless_empty(row, part.at(layout, row))? {
                sum = Ok(sum.unwrap_or(0.0) + amount * factor * weight(index));
            }
        }
        sum
    }

    /// Its unit, for people.
    pub(crate) fn in_words(&self, layout: &Layout) -> String {
        let unit = self.unit.map_or("with no unit".into(), |unit| format!("in {}", unit.symbol));
        self.parts[0].0.example(layout).map_or(unit.clone(), |example| format!("{unit} ({example})"))
    }
}
