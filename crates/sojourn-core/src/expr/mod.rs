//! Quantities and expressions.

mod evaluate;
mod parse;
mod program;
mod quantity;

pub(crate) use evaluate::in_order;
pub(crate) use parse::{Expr, is_name};
pub(crate) use program::{Compiled, Program};
pub(crate) use quantity::{Dimension, Quantity, Unit, split_number};

/// What is wrong with a piece of text, as a sentence. The caller knows the place.
pub(crate) type Fault = String;
