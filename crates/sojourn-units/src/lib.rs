//! Numbers with units, as people type them. Every box, flag, option and scenario is read here.
//!
//! ```
//! use sojourn_units::{Dimension, Quantity};
//!
//! assert_eq!(Quantity::parse("4 min 30 s"), Ok(Quantity { value: 270.0, dimension: Dimension::TIME }));
//! ```

mod dimension;
mod names;
mod numeral;
mod typed;
mod unit;

pub use dimension::{Dimension, Quantity};
pub use names::time_named;
pub use typed::{Typed, is_infinite};
pub use unit::{Counted, Unit};

/// What is wrong with a piece of text, as a sentence. The caller knows the place.
pub type Fault = String;

/// A user's text for use in a message: in quotes, on one line, and cut if long.
pub fn quoted(text: &str) -> String {
    const LONGEST: usize = 60;
    let start: String = text.chars().take(LONGEST).map(|c| if c.is_control() { ' ' } else { c }).collect();
    format!("\"{start}{}\"", if text.chars().nth(LONGEST).is_some() { "…" } else { "" })
}
