//! Which rows of a table are titles, header, data and totals.

use crate::cell::{Kind, UNCOMPUTED, Unit};
use crate::column::Column;
use crate::fault::{Fault, Result, quoted};
use crate::filter::Condition;
use crate::header::{DATE, INTERVAL, STAMP, START, TIME};
use crate::options::{Options, Separator};
use crate::skipped::Reason;
use crate::table::Table;

/// The header is looked for among so many rows.
const TOP: usize = 40;
const TOTALS: [&str; 16] = [
    "total",
    "totals",
    "subtotal",
    "grand total",
    "sum",
    "summe",
    "gesamt",
    "gesamtergebnis",
    "totaal",
    "totale",
    "average",
    "avg",
    "mean",
    "median",
    "count",
    "mittelwert",
];

/// A table's header, columns and data rows.
pub(crate) struct Layout<'a> {
    pub table: &'a Table,
    pub columns: Vec<Column>,
    pub header: Option<usize>,
    /// The first row of data.
    pub start: usize,
    /// How many cells a row of data has at the most.
    width: usize,
    pub conditions: Vec<Condition>,
    /// For each row, why the user has left it out. It is empty if none is.
    pub left_out: Vec<Option<Reason>>,
    /// Rows of data from the top, and others spread over the rest.
    pub sample: Vec<usize>,
}

/// What most of each column's cells are, in those of these rows that hold a value.
fn kinds(table: &Table, rows: &[usize]) -> Vec<Kind> {
    let mut counts: Vec<[usize; 6]> = Vec::new();
    for &row in rows {
        counts.resize(counts.len().max(table.width(row)), [0; 6]);
        let is_data = table.texts(row).any(|text| Kind::of(text).is_value());
        for (text, counts) in table.texts(row).zip(&mut counts).filter(|_| is_data) {
            counts[Kind::of(text) as usize] += 1;
        }
    }
    let kind = |&[numbers, spans, dates, texts, ..]: &[usize; 6]| match (numbers + spans).max(dates) {
        0 if texts == 0 => Kind::Blank,
        values if values <= texts => Kind::Text,
        values if values > numbers + spans => Kind::Date,
        _ if spans > 0 => Kind::Span,
        _ => Kind::Number,
    };
    counts.iter().map(kind).collect()
}

impl<'a> Layout<'a> {
    pub(crate) fn of(table: &'a Table, options: &Options) -> Result<Self> {
        let (conditions, left_out, columns) = Default::default();
        let mut layout =
            Self { table, columns, header: None, start: 0, width: 0, conditions, left_out, sample: Vec::new() };
        layout.take_sample();
        let mut widths: Vec<usize> = layout.sample.iter().map(|&row| table.width(row)).collect();
        widths.sort_unstable();
        layout.width = widths[widths.len() / 2];
        layout.columns = kinds(table, &layout.sample).into_iter().map(Column::of_kind).collect();
        if !layout.columns.iter().any(|column| column.kind.is_value()) {
            let cause = "No column holds numbers, durations or dates. The first line is";
            return Err(Fault::invalid(
                "",
                format!("{cause} {}.", quoted(&table.texts(0).collect::<Vec<_>>().join(" "))),
            ));
        }
        layout.find_header();
        layout.name_headless_logs();
        layout.filter(options)?;
        layout.take_sample();
        layout.sample = layout.sample.iter().copied().filter(|&row| layout.aside(row, false).is_none()).collect();
        // In a log of several sorts of row, a column may hold something else in each.
        for (column, kind) in layout.columns.iter_mut().zip(kinds(table, &layout.sample)) {
            column.kind = if kind == Kind::Blank && layout.left_out.is_empty() { column.kind } else { kind };
        }
        layout.weigh_columns(options.dates);
        layout.check_formulas().map(|()| layout)
    }

    /// The rows below the header that the user has not left out.
    pub(crate) fn data(&self) -> impl Iterator<Item = usize> + Clone {
        (self.start..self.table.len()).filter(|&row| self.left_out.get(row).is_none_or(Option::is_none))
    }

    fn take_sample(&mut self) {
        let table = self.table;
        let most = 200_000 / (0..table.len().min(TOP)).map(|row| table.width(row)).max().unwrap_or(1).max(500);
        let count = if self.left_out.is_empty() { table.len() } else { self.data().count() };
        self.sample = self.data().take(most).chain(self.data().skip(most).step_by(count / most + 1)).collect();
    }

    /// Formulas without values are refused where they are read. But times that are such formulas would not be found.
    fn check_formulas(&self) -> Result<()> {
        for (place, column) in self.columns.iter().enumerate() {
            let mut rows = self.sample.iter().filter(|&&row| self.table.cell(row, place).text == UNCOMPUTED);
            let may_be_times = column.sense == 0 || column.sense & !(TIME | STAMP | DATE | INTERVAL | START) == 0;
            if let Some(&row) = rows.next().filter(|_| may_be_times && rows.next().is_some()) {
                return Err(crate::walk::uncomputed(self.table.line(row), &self.name(place)));
            }
        }
        Ok(())
    }

    /// The cells of a row that stand in columns of values, with their kinds.
    fn among_values(&self, row: usize) -> impl Iterator<Item = (&str, Kind)> {
        let cells = self.table.texts(row).zip(&self.columns).filter(|(_, column)| column.kind.is_value());
        cells.map(|(text, column)| match Kind::of(text) {
            // Over a column of numbers, a date is a name.
            Kind::Date if column.kind == Kind::Number => (text, Kind::Text),
            kind => (text, kind),
        })
    }

    fn has_values(&self, row: usize) -> bool {
        self.among_values(row).any(|cell| cell.1.is_value())
    }

    fn has_words(&self, row: usize) -> bool {
        self.among_values(row).any(|cell| cell.1 == Kind::Text)
    }

    fn is_after_a_gap(&self, row: usize) -> bool {
        row > 0 && self.table.line(row) > self.table.line(row - 1) + 1
    }

    fn is_comment(&self, row: usize) -> bool {
        let text = self.table.cell(row, 0).text;
        ["# ", "//", "```", "sep="].iter().any(|start| text.starts_with(start))
            || text == "#" && self.table.width(row) == 1
    }

    /// A first row of data can be all text too, but then it has a number or an error in it, right under a header.
    fn is_spoilt_data(&self, row: usize) -> bool {
        let is_spoilt = |(text, kind): (&str, Kind)| {
            let is_error = text.starts_with('#') && text.ends_with(['!', '?'])
                || text.to_lowercase().contains("inf") && text.len() < 10;
            kind == Kind::Text
                && Kind::of(text) == Kind::Text
                && (is_error || text.contains(|c: char| c.is_ascii_digit()))
        };
        let is_under_header = row > 0
            && !self.is_after_a_gap(row)
            && !self.is_comment(row - 1)
            && self.table.width(row - 1) >= self.width;
        let begins_as_value =
            |text: &str| text.trim_start_matches(['<', '>', '~']).starts_with(|c: char| c.is_ascii_digit());
        self.among_values(row).filter(|cell| cell.1 == Kind::Text).all(|cell| match is_under_header {
            true => is_spoilt(cell),
            false => begins_as_value(cell.0) && Kind::of(cell.0) == Kind::Text,
        })
    }

    fn find_header(&mut self) {
        let table = self.table;
        // Whether rows above that hold values, such as the date of an export, are no rows of the table.
        let (mut is_preamble, mut words) = (true, Vec::new());
        for row in 0..table.len().min(TOP) {
            let is_wordy = self.has_words(row) && !self.has_values(row);
            let is_full = table.width(row) >= self.width;
            is_preamble |= self.is_after_a_gap(row) && is_wordy && is_full && self.width > 1 && words.is_empty();
            if self.is_comment(row) && is_preamble {
                self.start = row + 1;
            } else if is_wordy && is_preamble && !self.is_spoilt_data(row) {
                self.start = row + 1;
                words.extend(is_full.then_some(row));
            } else if self.has_values(row) {
                let label = table.cell(row, 0).text;
                let is_misplaced = self.columns[0].kind.is_value() && Kind::of(label) == Kind::Text && words.is_empty();
                is_preamble &= label.ends_with(':') || is_misplaced || (!is_full && words.is_empty());
            }
        }
        // Comments may hold the header, and a header may lack the names of the last columns.
        let has_names = |row: &usize| self.has_words(*row) && (table.width(*row) > 1 || self.width == 1);
        let last =
            self.start.checked_sub(1).filter(|row| has_names(row) && !table.cell(*row, 0).text.starts_with("```"));
        let units = words.last().copied().filter(|&row| words.len() > 1 && self.is_units(row));
        self.header = words.iter().copied().rfind(|&row| Some(row) != units).or(last);
        // Names with spaces in them cannot be matched to columns that spaces set apart.
        self.header =
            self.header.filter(|&row| table.separator != Some(Separator::Spaces) || table.width(row) == self.width);
        let Some(header) = self.header else { return };
        if self.start < table.len() && !self.has_values(self.start) && self.is_units(self.start) && self.width > 1 {
            self.start += 1;
        }
        self.width = table
            .width(header)
            .max(self.columns.iter().rposition(|column| column.kind == Kind::Text).map_or(0, |last| last + 1));
        for (place, column) in self.columns.iter_mut().enumerate() {
            column.name = table.cell(header, place).text.trim_start_matches("# ").into();
            column.unit = (header..self.start).rev().find_map(|row| Unit::in_header(table.cell(row, place).text));
        }
    }

    fn is_units(&self, row: usize) -> bool {
        let is_unit = |text: &str| {
            let is_pattern = ["mm", "yy"].iter().any(|part| text.to_lowercase().contains(part))
                && text.contains([':', '-', '/', '.']);
            text.starts_with(['(', '['])
                || is_pattern
                || Unit::named(text).is_some()
                || ["#", "%", "count"].contains(&text)
        };
        self.among_values(row).all(|(text, kind)| kind != Kind::Text || is_unit(text))
    }

    /// Why a row below the header is no data, if it is none. `has_fault` says that a cell in use is no value.
    pub(crate) fn aside(&self, row: usize, has_fault: bool) -> Option<Reason> {
        let table = self.table;
        let label = table.texts(row).find(|text| !text.is_empty())?;
        if !has_fault && !label.starts_with(char::is_alphabetic) {
            return None;
        }
        let (label, is_near_end) = (label.trim_end_matches([':', ' ']), row + 6 >= table.len());
        let begins_so = |word: &str| label.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word));
        // Higher up, "Sum" or "Total loss" may be a name in a row of data.
        let (is_total, is_named_so) =
            (TOTALS[..4].iter().any(|word| word.eq_ignore_ascii_case(label)), |word: &&str| {
                begins_so(word) && !label[word.len()..].starts_with(char::is_alphabetic)
            });
        let is_header = || self.header.is_some_and(|header| table.texts(header).eq(table.texts(row)));
        let is_footnote = || {
            is_near_end
                && self.width > 1
                && (row..table.len()).all(|row| table.width(row) == 1 && !self.has_values(row))
        };
        match () {
            () if is_total || (is_near_end || has_fault) && TOTALS.iter().any(is_named_so) => Some(Reason::Totals),
            () if has_fault && (self.is_comment(row) || is_header() || is_footnote()) => Some(Reason::Title),
            () => None,
        }
    }

    /// A row that is wider than the header has had a number cut in two, and its later cells are out of place.
    pub(crate) fn check_width(&self, row: usize) -> Result<()> {
        let (width, line) = (self.table.width(row), self.table.line(row));
        let is_cut = width > self.width
            && self.table.separator == Some(Separator::Mark(b','))
            && self.header.is_some_and(|header| self.table.fields(row) > self.table.fields(header))
            && !self.table.cell(row, self.width).text.is_empty();
        if !is_cut {
            return Ok(());
        }
        let cause = format!(
            "Line {line} has {width} cells, and the header has {}. Put a value with a comma in quotes.",
            self.width
        );
        Err(Fault::invalid("", cause))
    }

    pub(crate) fn name(&self, column: usize) -> String {
        match &self.columns[column].name {
            name if name.is_empty() => format!("column {}", column + 1),
            name => crate::fault::shortened(name),
        }
    }

    /// The columns of the kinds that are wanted.
    pub(crate) fn holding(&self, is_wanted: fn(Kind) -> bool) -> impl Iterator<Item = usize> {
        (0..self.columns.len()).filter(move |&column| is_wanted(self.columns[column].kind))
    }
}
