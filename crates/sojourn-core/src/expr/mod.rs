//! Quantities and expressions.

mod evaluate;
mod parse;
mod program;

pub(crate) use evaluate::in_order;
pub(crate) use parse::{Expr, is_name};
pub(crate) use program::{Compiled, Program};
pub(crate) use sojourn_units::{Counted, Dimension, Fault, Quantity, Typed, Unit};
