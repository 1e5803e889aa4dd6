//! A column's cells as amounts or as instants.

mod amounts;
mod instants;

pub(crate) use amounts::Sum;
pub(crate) use instants::{Form, Instant, Instants, pass_midnights};

use crate::cell::{Cell, Decimal, Numeral};
use crate::fault::{Fault, quoted};
use crate::layout::Layout;

/// The column whose cell gave no value, and what it should have held.
pub(crate) type Miss = (usize, &'static str);
/// A cell's value, or why it has none.
pub(crate) type Read<T> = std::result::Result<T, Miss>;

fn numeral(cell: Cell<'_>, decimal: Decimal) -> Option<Numeral<'_>> {
    Numeral::read(cell.text, if cell.is_native { Decimal::Point } else { decimal })
}

pub(crate) fn which_unit(layout: &Layout, column: usize) -> Fault {
    let question = Fault::invalid("unit", format!("The numbers in {} have no unit.", quoted(&layout.name(column))));
    question
        .or("unit", "ms", "Milliseconds")
        .or("unit", "s", "Seconds")
        .or("unit", "min", "Minutes")
        .or("unit", "h", "Hours")
}
