//! The reader's tests, as one program.

mod cells;
mod damage;
mod histograms;
mod roles;
mod support;
mod time;
mod workbooks;
