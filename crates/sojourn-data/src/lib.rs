//! Measured data out of the files that people have: CSV, TSV, plain columns and xlsx. It knows no queue.
//!
//! A [`Table`] holds a file's cells as text. It gives a [`Series`] to fit, or the intervals to plan.
//! `docs/reference/data.md` says how each is understood. Nothing here is a promise: the command line and the package are.

#![forbid(unsafe_code)]

mod cell;
mod column;
mod conventions;
mod evidence;
mod fault;
mod filter;
mod header;
mod histogram;
mod intervals;
mod layout;
mod limits;
mod log;
mod options;
mod preview;
mod readers;
mod reading;
mod roles;
mod series;
mod skipped;
mod table;
mod walk;
mod zone;

pub use fault::{Choice, Fault};
pub use limits::FILE_BYTES;
pub use options::Options;
pub use series::Series;
pub use table::{Table, check_size};

/// The first few names, in quotes.
fn listed(names: impl Iterator<Item = impl AsRef<str>>) -> String {
    const MOST: usize = 20;
    let shown =
        |(place, name): (usize, _)| if place < MOST { fault::quoted(AsRef::as_ref(&name)) } else { "…".into() };
    names.take(MOST + 1).enumerate().map(shown).collect::<Vec<_>>().join(", ")
}
