//! A table of buckets and their counts, plain or cumulative.

use serde_json::json;

use crate::cell::{Bucket, Decimal, Unit};
use crate::fault::{Fault, Result, quoted};
use crate::header::*;
use crate::layout::Layout;
use crate::limits;
use crate::options::{Edges, Options};
use crate::readers::Sum;
use crate::reading::Reading;
use crate::roles::{HistogramColumns, NONE};
use crate::series::Series;

/// Past this share in a last bucket that has no end, too little is known of the tail.
const MOST_OPEN: f64 = 0.05;

/// One bucket, its count and its line in the file.
struct Row {
    line: u32,
    bucket: Bucket,
    count: f64,
}

impl Row {
    fn place(&self) -> f64 {
        self.bucket.upper.or(self.bucket.bare).unwrap_or(0.0)
    }
}

impl Layout<'_> {
    /// What a lone number says of its bucket.
    fn edges(&self, columns: &HistogramColumns, rows: &[Row], options: &Options) -> Result<Edges> {
        let column = columns.edges;
        let (own, places) = (&self.columns[column], Vec::from_iter(rows.iter().map(Row::place)));
        let steps = Vec::from_iter(places.windows(2).map(|pair| pair[1] - pair[0]));
        let is_open = places.last().is_some_and(|last| last.is_infinite());
        let is_widening = steps.len() > 3
            && steps[steps.len() - 1] >= 5.0 * steps[0]
            && steps.windows(2).all(|pair| pair[1] > 0.5 * pair[0]);
        // Monitoring tools widen their buckets and name each by its upper edge. Even ones are named in every way.
        let is_uneven = steps.last() > steps.first().map(|first| 1.5 * first).as_ref();
        match options.edges {
            Some(edges) => Ok(edges),
            None if own.says(UPPER) || is_open || rows.iter().all(|row| row.bucket.bare.is_none()) => Ok(Edges::Upper),
            None if own.says(LOWER) || own.says(BUCKET) && places[0] == 0.0 && rows[0].count > 0.0 => Ok(Edges::Lower),
            // Excel's histogram tool writes these two headers, and upper edges.
            None if own.name == "Bin" && self.columns[columns.counts].name == "Frequency" => Ok(Edges::Upper),
            None if own.says(BUCKET) && is_uneven => Ok(Edges::Upper),
            None if !own.says(BUCKET)
                && own.is_whole()
                && 2 * steps.iter().filter(|step| **step == 1.0).count() > steps.len() =>
            {
                Ok(Edges::Exact)
            }
            None if is_widening && places[0] > 0.0 => Ok(Edges::Upper),
            None => {
                let cause = format!("Each row counts values, but {} does not say which.", quoted(&self.name(column)));
                let question = Fault::invalid("edges", cause).or("edges", "upper", "Those up to it").or(
                    "edges",
                    "lower",
                    "Those from it on",
                );
                Err(question.or("edges", "exact", "Those equal to it").or("count", NONE, "Each row is one value"))
            }
        }
    }

    /// Takes from each count those of the buckets before it, if it includes them.
    fn undo_sums(&self, columns: &HistogramColumns, rows: &mut [Row], options: &Options) -> Result<bool> {
        let fall = rows.windows(2).find(|pair| pair[1].count < pair[0].count).map(|pair| pair[1].line);
        let is_named_so = self.columns[columns.counts].says(CUMULATIVE);
        let is_likely = rows.len() > 6 || rows.len() > 3 && rows[rows.len() - 1].place().is_infinite();
        let is_cumulative = match (options.is_cumulative.or(is_named_so.then_some(true)), fall) {
            (Some(true), Some(line)) => {
                return Err(Fault::invalid("counts", format!("Line {line}: a cumulative count cannot fall.")));
            }
            (Some(is_cumulative), _) => is_cumulative,
            (None, Some(_)) => false,
            (None, None) if rows[0].count == rows[rows.len() - 1].count && rows[rows.len() - 1].place().is_finite() => {
                false
            }
            (None, None) if is_likely => true,
            (None, None) => {
                let question = Fault::invalid("counts", "The counts never fall, so each may include those before it.");
                return Err(question.or("counts", "cumulative", "It does").or("counts", "plain", "It does not"));
            }
        };
        for row in (1..rows.len()).rev().filter(|_| is_cumulative) {
            rows[row].count -= rows[row - 1].count;
        }
        Ok(is_cumulative)
    }

    pub(crate) fn histogram(&self, columns: &HistogramColumns, options: &Options) -> Result<Series> {
        let (counts, decimal) =
            (Sum::of_counts(self, &[columns.counts], options)?, self.decimal(columns.edges, options)?);
        let (mut rows, mut sums, mut unplaced) = (Vec::<Row>::new(), Vec::new(), None);
        let mut skipped = self.walk(&mut |row| {
            let read = |column: usize| {
                let cell = self.table.cell(row, column);
                let bucket = Bucket::read(cell.text, if cell.is_native { Decimal::Point } else { decimal });
                let is_sound = |own: &Bucket| {
                    [own.lower, own.upper, own.bare]
                        .into_iter()
                        .flatten()
                        .all(|edge| (0.0..=1e30).contains(&edge) || edge == f64::INFINITY)
                };
                bucket.filter(is_sound).ok_or((column, "a bucket's edge"))
            };
            // Prometheus lists these two beside the buckets.
            let name = self.table.cell(row, columns.edges).text.split('{').next().unwrap_or_default();
            if name.ends_with("_sum") || name.ends_with("_count") {
                sums.push(self.table.line(row));
                return Ok(());
            }
            if read(columns.edges).is_err() && counts.at(self, row).is_ok_and(|count| count > 0.0) {
                unplaced = unplaced.or(self.aside(row, true).is_none().then_some(self.table.line(row)));
            }
            let mut bucket = read(columns.edges)?;
            if let Some(uppers) = columns.uppers {
                let upper = self.unless_empty(row, read(uppers))?.and_then(|own| own.bare).unwrap_or(f64::INFINITY);
                bucket = Bucket { lower: bucket.bare, upper: Some(upper), bare: None, ..bucket };
            }
            let count = self.unless_empty(row, counts.at(self, row))?.unwrap_or(0.0);
            let count = Some(count)
                .filter(|count| count.fract() == 0.0 && *count < 1e15)
                .ok_or((columns.counts, "a whole number"))?;
            rows.push(Row { line: self.table.line(row), bucket, count });
            Ok(())
        })?;
        // A last row without an edge is a total.
        if let Some(line) = unplaced.filter(|line| rows.last().is_some_and(|last| last.line > *line)) {
            return Err(Fault::invalid(
                "",
                format!("Line {line} has a count, but no bucket. Give it one, or delete the row."),
            ));
        }
        skipped.taken -= sums.len();
        sums.into_iter().for_each(|line| skipped.note(crate::skipped::Reason::Totals, line..line + 1));
        if !(2..=limits::BUCKETS).contains(&rows.len()) {
            let cause =
                format!("A histogram takes from 2 to {} buckets, and this has {}.", limits::BUCKETS, rows.len());
            return Err(Fault { is_too_large: rows.len() > 2, ..Fault::invalid("", cause) });
        }
        rows.sort_by(|a, b| a.place().total_cmp(&b.place()));
        if let Some(pair) = rows.windows(2).find(|pair| pair[0].place() == pair[1].place()) {
            let cause = format!(
                "Lines {} and {} are the same bucket. Keep the rows of one histogram.",
                pair[0].line, pair[1].line
            );
            return Err(Fault::invalid("where", cause));
        }
        let (meant, is_cumulative) =
            (self.edges(columns, &rows, options)?, self.undo_sums(columns, &mut rows, options)?);
        let (mut reading, mut edges) = (Reading::of(self), bounds(&rows, meant));
        let total: f64 = rows.iter().map(|row| row.count).sum();
        let (last, open) = (edges.len() - 1, rows[rows.len() - 1].count);
        let is_open = edges[last].is_infinite() && open > 0.0;
        if is_open && open > MOST_OPEN * total
            || edges.windows(2).any(|pair| pair[1] < pair[0])
            || edges[last - 1].is_infinite()
        {
            let cause = match is_open && open > MOST_OPEN * total {
                true => format!(
                    "{open} of the {total} values lie in the last bucket, which has no end. So their mean is unknown."
                ),
                false => "The buckets overlap.".into(),
            };
            return Err(Fault::invalid("", cause));
        }
        if edges[last].is_infinite() {
            edges[last] = 2.0 * edges[last - 1];
        }
        reading.warnings.extend(is_open.then(|| {
            format!(
                "The last bucket has no end. Its {open} values are taken to lie below {}, so the mean may be higher.",
                edges[last]
            )
        }));
        let named = self
            .sample
            .iter()
            .find_map(|&row| Unit::in_header(self.table.cell(row, columns.edges).text.split_once("_bucket")?.0));
        let unit = if rows.iter().any(|row| row.bucket.is_timed) {
            Some(Unit::SECOND)
        } else {
            options.unit.or(self.columns[columns.edges].unit).or(named)
        };
        let role = match meant {
            _ if rows.iter().all(|row| row.bucket.bare.is_none()) => "Buckets",
            Edges::Upper => "Upper edges",
            Edges::Lower => "Lower edges",
            Edges::Exact => "Values",
        };
        let (name, how) =
            (self.name(columns.edges), unit.map_or("with no unit".into(), |unit| format!("in {}", unit.symbol)));
        let names = columns.uppers.map_or(name.clone(), |uppers| format!("{name} to {}", self.name(uppers)));
        reading.take(["column", role], names, unit, &how);
        reading.take(
            ["count", "Counts"],
            self.name(columns.counts),
            None,
            if is_cumulative { "each with all before it" } else { "each of its own row" },
        );
        let counts = Vec::from_iter(rows.iter().map(|row| row.count));
        let histogram = match meant {
            Edges::Exact => json!({ "values": Vec::from_iter(rows.iter().map(Row::place)), "counts": counts }),
            _ => json!({ "edges": edges, "counts": counts, "is_open": is_open }),
        };
        let about = json!({
            "name": name,
            "unit": unit.map(|unit| unit.symbol),
            "histogram": histogram,
            "warnings": reading.warnings,
            "reading": reading.to_value(&skipped),
        });
        Ok(Series { values: Vec::new(), service: Vec::new(), about })
    }
}

/// One more than there are buckets. Between `0-9` and `10-19` lies 9.5.
fn bounds(rows: &[Row], meant: Edges) -> Vec<f64> {
    let lower = |row: &Row| row.bucket.lower.or(row.bucket.bare.filter(|_| meant == Edges::Lower));
    let upper = |row: &Row| row.bucket.upper.or(row.bucket.bare.filter(|_| meant != Edges::Lower));
    let between = |pair: &[Row]| match (upper(&pair[0]), lower(&pair[1])) {
        (Some(upper), Some(lower)) if lower >= upper => upper.midpoint(lower),
        (Some(_), Some(_)) => -1.0,
        (upper, lower) => upper.or(lower).unwrap_or(0.0),
    };
    let mut edges = Vec::from_iter([lower(&rows[0]).unwrap_or(0.0)].into_iter().chain(rows.windows(2).map(between)));
    edges.push(upper(&rows[rows.len() - 1]).unwrap_or(2.0 * edges[edges.len() - 1] - edges[edges.len() - 2]));
    edges
}
