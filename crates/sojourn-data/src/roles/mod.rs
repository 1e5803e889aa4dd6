//! Which column serves which purpose. One clear candidate is taken, and among several the user is asked.

mod buckets;
mod counts;
mod durations;
mod instants;

pub(crate) use buckets::HistogramColumns;
pub(crate) use counts::Calls;
pub(crate) use durations::Service;

use crate::column::{Column, Content};
use crate::fault::{Fault, Result, quoted};
use crate::layout::Layout;

/// What a user writes to leave a role without a column.
pub(crate) const NONE: &str = "none";

impl Layout<'_> {
    /// A column by its name or its position from 1.
    pub(crate) fn find(&self, option: &'static str, wanted: &str) -> Result<usize> {
        let plain = |name: &str| name.split(['(', '[']).next().unwrap_or(name).trim().to_lowercase();
        let by = |is_it: &dyn Fn(&str) -> bool| self.columns.iter().position(|column| is_it(&column.name));
        let by_place = wanted.strip_prefix("column ").unwrap_or(wanted).parse::<usize>().ok();
        let found = by_place.filter(|place| (1..=self.columns.len()).contains(place)).map(|place| place - 1);
        let found = found.or_else(|| by(&|name| name == wanted));
        let found = found.or_else(|| by(&|name| name.to_lowercase() == wanted.to_lowercase()));
        found.or_else(|| by(&|name| plain(name) == wanted.to_lowercase())).ok_or_else(|| {
            let names = crate::listed((0..self.columns.len()).map(|column| self.name(column)));
            Fault::invalid(option, format!("There is no column {}. There are {names}.", quoted(wanted)))
        })
    }

    /// The same, or several to add up: `Talk+Hold`. It is empty for `none`.
    pub(crate) fn find_sum(&self, option: &'static str, wanted: &str) -> Result<Vec<usize>> {
        match self.find(option, wanted) {
            _ if wanted == NONE => Ok(Vec::new()),
            Err(_) if wanted.contains('+') => {
                wanted.split('+').take(20).map(|part| self.find(option, part.trim())).collect()
            }
            found => found.map(|column| vec![column]),
        }
    }

    pub(crate) fn find_optional(&self, option: &'static str, wanted: &str) -> Result<Option<usize>> {
        (wanted != NONE).then(|| self.find(option, wanted)).transpose()
    }

    pub(crate) fn of_content(&self, content: Content) -> Vec<usize> {
        (0..self.columns.len()).filter(|&column| self.columns[column].content == content).collect()
    }

    pub(crate) fn among(&self, columns: &[usize], is_wanted: impl Fn(&Column) -> bool) -> Vec<usize> {
        columns.iter().copied().filter(|&column| is_wanted(&self.columns[column])).collect()
    }

    /// Each test in turn narrows the candidates, unless it would leave none.
    pub(crate) fn narrowed(&self, columns: Vec<usize>, tests: &[&dyn Fn(&Column) -> bool]) -> Vec<usize> {
        let narrow =
            |all: Vec<usize>, test| Some(self.among(&all, test)).filter(|left| !left.is_empty()).unwrap_or(all);
        tests.iter().fold(columns, narrow)
    }

    pub(crate) fn name_of_sum(&self, columns: &[usize]) -> String {
        columns.iter().map(|&column| self.name(column)).collect::<Vec<_>>().join(" + ")
    }

    /// The question with one more answer: these columns, added up.
    pub(crate) fn or_columns(&self, question: Fault, option: &'static str, columns: &[usize]) -> Fault {
        // A bare number would be a time there.
        let prefix = if option == "handling" { "column " } else { "" };
        let places: Vec<String> = columns.iter().map(|column| format!("{prefix}{}", column + 1)).collect();
        question.or(option, &places.join("+"), &self.name_of_sum(columns))
    }

    pub(crate) fn or_each(&self, question: Fault, option: &'static str, columns: &[usize]) -> Fault {
        columns.iter().take(10).fold(question, |question, &column| self.or_columns(question, option, &[column]))
    }

    /// The only candidate if there is at most one, and else a question.
    pub(crate) fn sole(&self, option: &'static str, what: &str, candidates: &[usize]) -> Result<Option<usize>> {
        if candidates.len() < 2 {
            return Ok(candidates.first().copied());
        }
        Err(self.or_each(Fault::invalid(option, format!("Several columns may hold {what}.")), option, candidates))
    }
}
