//! The columns of a histogram.

use super::NONE;
use crate::cell::{Bucket, Decimal, Kind};
use crate::column::{Column, Content};
use crate::fault::Result;
use crate::header::*;
use crate::layout::Layout;
use crate::options::Options;

/// The columns that hold a histogram's edges and counts.
pub(crate) struct HistogramColumns {
    pub edges: usize,
    /// The upper edges, where `edges` has the lower ones.
    pub uppers: Option<usize>,
    pub counts: usize,
}

impl Layout<'_> {
    fn has_ranges(&self, column: usize) -> bool {
        let is_range = |&&row: &&usize| {
            Bucket::read(self.table.cell(row, column).text, Decimal::Point).is_some_and(|own| own.bare.is_none())
        };
        self.sample.len() > 2 && 2 * self.sample.iter().filter(is_range).count() > self.sample.len()
    }

    /// The columns of a histogram, if the table is one.
    pub(crate) fn histogram_columns(&self, options: &Options) -> Result<Option<HistogramColumns>> {
        let all = Vec::from_iter(0..self.columns.len().min(40));
        let given = options.count.as_deref().map(|given| self.find_optional("count", given)).transpose()?;
        let is_distinct =
            |own: &Column| own.kind.is_amount() && own.is_in_order(1) && own.steps().all(|step| step != 0.0);
        let chosen = options
            .column
            .as_deref()
            .filter(|own| *own != NONE && !own.contains('+'))
            .map(|own| self.find("column", own))
            .transpose()?;
        let mut marked = self.among(&all, |own| {
            own.says(BUCKET | LOWER | UPPER) && is_distinct(own) && !own.is_clock && !own.is_epoch()
        });
        marked.extend(all.iter().filter(|&&column| self.columns[column].kind == Kind::Text && self.has_ranges(column)));
        let is_free = |column: &usize| !marked.contains(column) && Some(*column) != chosen;
        let mut counts = self.among(&all, |own| own.content == Content::Count && !own.says(ABANDONED | APART));
        if counts.is_empty() && !marked.is_empty() {
            counts = self.among(&all, |own| own.content == Content::Unknown);
        }
        counts.retain(is_free);
        let counts = self.narrowed(counts, &[&|own| !own.says(CUMULATIVE), &|own| own.says(FREQUENCY)]);
        // Without a word for buckets, it takes durations in order beside a count, and no time of measurement.
        let mut lengths = [self.of_content(Content::Duration), self.of_content(Content::Unknown)].concat();
        lengths.retain(|column| !counts.contains(column) && Some(*column) != given.flatten());
        let ordered = self.among(&lengths, |own| is_distinct(own) && own.steps().all(|step| step > 0.0));
        let is_table = lengths.len() == 1 && self.of_content(Content::Instant).is_empty();
        let edges = match (chosen, given) {
            (_, Some(None)) => None,
            (Some(chosen), _) => {
                Some(chosen).filter(|own| given.is_some() || marked.contains(own) || is_table && ordered.contains(own))
            }
            (None, Some(_)) => marked.first().copied().or(self.sole("column", "the buckets", &lengths)?),
            (None, None) => marked.first().or(ordered.first().filter(|_| is_table)).copied(),
        };
        let Some(edges) = edges else { return Ok(None) };
        let counts = given.map_or_else(|| self.sole("count", "the counts", &counts), Ok)?;
        let uppers =
            marked.iter().copied().find(|&other| other > edges && self.columns[other].kind == self.columns[edges].kind);
        Ok(counts.map(|counts| HistogramColumns { edges, uppers, counts }))
    }
}
