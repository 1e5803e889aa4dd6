//! Which rows of a table are titles, header, data and totals, and what each column holds.

use crate::cell::{Kind, Unit};
use crate::fault::{Fault, Result, quoted};
use crate::options::Separator;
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

pub(crate) struct Column {
    /// Empty without a header.
    pub name: String,
    pub kind: Kind,
    /// What the header, or a row of units under it, says.
    pub unit: Option<Unit>,
}

pub(crate) struct Layout<'a> {
    pub table: &'a Table,
    pub columns: Vec<Column>,
    pub header: Option<usize>,
    /// The first row of data.
    pub start: usize,
    /// How many cells a row of data has at the most.
    width: usize,
}

impl<'a> Layout<'a> {
    pub(crate) fn of(table: &'a Table) -> Result<Self> {
        // Some rows from the top, and others spread over the rest.
        let most = 200_000 / (0..table.len().min(TOP)).map(|row| table.width(row)).max().unwrap_or(1).max(500);
        let sample: Vec<usize> =
            (0..table.len().min(most)).chain((most..table.len()).step_by(table.len() / most + 1)).collect();
        let mut counts: Vec<[usize; 6]> = Vec::new();
        for &row in &sample {
            counts.resize(counts.len().max(table.width(row)), [0; 6]);
            let is_data = table.texts(row).any(|text| Kind::of(text).is_value());
            for (text, counts) in table.texts(row).zip(&mut counts).filter(|_| is_data) {
                counts[Kind::of(text) as usize] += 1;
            }
        }
        let column = |&[numbers, spans, dates, texts, ..]: &[usize; 6]| {
            let kind = match (numbers + spans).max(dates) {
                0 if texts == 0 => Kind::Blank,
                values if values <= texts => Kind::Text,
                values if values == dates => Kind::Date,
                _ if spans > 0 => Kind::Span,
                _ => Kind::Number,
            };
            Column { name: String::new(), kind, unit: None }
        };
        let mut widths: Vec<usize> = sample.iter().map(|&row| table.width(row)).collect();
        widths.sort_unstable();
        let width = widths[widths.len() / 2];
        let mut layout = Self { table, columns: counts.iter().map(column).collect(), header: None, start: 0, width };
        if !layout.columns.iter().any(|column| column.kind.is_value()) {
            let cause = "No column holds numbers, durations or dates. The first line is";
            return Err(Fault::invalid(
                "",
                format!("{cause} {}.", quoted(&table.texts(0).collect::<Vec<_>>().join(" "))),
            ));
        }
        layout.find_header();
        Ok(layout)
    }

    /// The cells of a row that stand in columns of values, with their kinds.
    fn among_values(&self, row: usize) -> impl Iterator<Item = (&str, Kind)> {
        let cells = self.table.texts(row).zip(&self.columns).filter(|(_, column)| column.kind.is_value());
        cells.map(|(text, _)| (text, Kind::of(text)))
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
            kind == Kind::Text && (is_error || text.contains(|c: char| c.is_ascii_digit()))
        };
        let is_under_header = row > 0
            && !self.is_after_a_gap(row)
            && !self.is_comment(row - 1)
            && self.table.width(row - 1) >= self.width;
        let begins_as_value =
            |text: &str| text.trim_start_matches(['<', '>', '~']).starts_with(|c: char| c.is_ascii_digit());
        self.among_values(row).filter(|cell| cell.1 == Kind::Text).all(|cell| match is_under_header {
            true => is_spoilt(cell),
            false => begins_as_value(cell.0),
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
        if width <= self.width || self.table.separator != Some(Separator::Mark(b',')) || self.header.is_none() {
            return Ok(());
        }
        let cause = format!(
            "Line {line} has {width} cells, and the header has {}. Put a value with a comma in quotes.",
            self.width
        );
        Err(Fault::invalid("", cause))
    }

    /// A column by its name or its position from 1.
    pub(crate) fn find(&self, option: &'static str, wanted: &str) -> Result<usize> {
        let plain = |name: &str| name.split(['(', '[']).next().unwrap_or(name).trim().to_lowercase();
        let by = |is_it: &dyn Fn(&str) -> bool| self.columns.iter().position(|column| is_it(&column.name));
        let by_place = wanted.parse::<usize>().ok().filter(|place| (1..=self.columns.len()).contains(place));
        let found = by_place.map(|place| place - 1).or_else(|| by(&|name| name == wanted));
        let found = found.or_else(|| by(&|name| name.to_lowercase() == wanted.to_lowercase()));
        found.or_else(|| by(&|name| plain(name) == wanted.to_lowercase())).ok_or_else(|| {
            let names = crate::listed((0..self.columns.len()).map(|column| self.name(column)));
            Fault::invalid(option, format!("There is no column {}. There are {names}.", quoted(wanted)))
        })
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

    /// Whether a column's name has a word that begins as one of these.
    pub(crate) fn is_called(&self, column: usize, starts: &[&str]) -> bool {
        let name = self.columns[column].name.to_lowercase();
        let begins_word = |start: &&str| {
            name.match_indices(start).any(|(at, _)| !name[..at].ends_with(char::is_alphabetic) || start.len() > 5)
        };
        starts.iter().any(begins_word)
    }

    /// Whether a column only numbers or names the rows.
    pub(crate) fn is_label(&self, column: usize) -> bool {
        let number = |row: usize| self.table.cell(row, column).text.parse::<u64>().ok();
        let rows = self.start + 1..self.table.len().min(self.start + 10);
        let counts_up = rows.len() > 3
            && rows.into_iter().all(|row| number(row).is_some_and(|own| own.checked_sub(1) == number(row - 1)));
        let name = &self.columns[column].name;
        counts_up
            || name.ends_with("ID")
            || name.ends_with("Id")
            || name == "id"
            || name.ends_with("_id")
            || name.ends_with(" id")
    }
}
