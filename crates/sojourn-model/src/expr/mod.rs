//! Quantities and expressions.

mod evaluate;
mod parse;
mod program;

pub use evaluate::in_order;
pub use parse::{Expr, is_name};
pub use program::{Compiled, Program};
pub use sojourn_units::{Counted, Dimension, Fault, Quantity, Typed, Unit};
