//! The rows that count: those that `where` keeps, and in a workbook those that show.

use crate::cell::Kind;
use crate::fault::{Fault, Result, quoted};
use crate::header::{EVENT, ID};
use crate::layout::Layout;
use crate::options::Options;
use crate::skipped::Reason;

/// A column with more different values than this names its rows, and does not sort them.
const MOST_SORTS: usize = 40;

/// `COLUMN=VALUE` or `COLUMN!=VALUE`.
pub(crate) struct Condition {
    pub column: usize,
    pub value: String,
    pub is_negated: bool,
}

impl Condition {
    fn matches(&self, layout: &Layout, row: usize) -> bool {
        let text = layout.table.cell(row, self.column).text;
        text.eq_ignore_ascii_case(&self.value) || !text.is_ascii() && text.to_lowercase() == self.value.to_lowercase()
    }
}

impl Layout<'_> {
    fn condition(&self, text: &str) -> Result<Condition> {
        let cause = || format!("{} is no condition. Write COLUMN=VALUE, or COLUMN!=VALUE.", quoted(text));
        let (name, value) = text.split_once('=').ok_or_else(|| Fault::invalid("where", cause()))?;
        let column = self.find("where", name.trim_end_matches('!').trim())?;
        let condition = Condition { column, value: value.trim().into(), is_negated: name.ends_with('!') };
        if (self.start..self.table.len()).any(|row| condition.matches(self, row)) {
            return Ok(condition);
        }
        let (name, values) = (quoted(&self.name(column)), crate::listed(self.values(column, 21).into_iter()));
        Err(Fault::invalid("where", format!("No row has {} in {name}. There are {values}.", quoted(&condition.value))))
    }

    /// A row is kept if it has one of the values that are asked of each column, and none that is ruled out.
    pub(crate) fn filter(&mut self, options: &Options) -> Result<()> {
        let conditions = options.conditions.iter().flatten().map(|text| self.condition(text));
        self.conditions = conditions.collect::<Result<_>>()?;
        let hidden = if options.takes_hidden == Some(false) { &self.table.hidden[..] } else { &[] };
        if self.conditions.is_empty() && hidden.is_empty() {
            return Ok(());
        }
        let reason = |row: usize| {
            let wanted =
                |column: usize| self.conditions.iter().filter(move |own| own.column == column && !own.is_negated);
            let holds = |own: &Condition| match own.is_negated {
                true => !own.matches(self, row),
                false => wanted(own.column).any(|other| other.matches(self, row)),
            };
            match hidden.binary_search(&self.table.line(row)) {
                Ok(_) => Some(Reason::Hidden),
                Err(_) => (!self.conditions.iter().all(holds)).then_some(Reason::Filtered),
            }
        };
        self.left_out = (0..self.table.len()).map(reason).collect();
        if self.data().next().is_none() { Err(Fault::invalid("where", "No row is left.")) } else { Ok(()) }
    }

    /// The first few different texts in a column, whichever rows are kept.
    pub(crate) fn values(&self, column: usize, most: usize) -> Vec<&str> {
        let (mut values, rows) = (Vec::new(), self.start..self.table.len());
        for row in rows.clone().take(2000).chain(rows.clone().skip(2000).step_by(rows.len() / 2000 + 1)) {
            let text = self.table.cell(row, column).text;
            if !text.is_empty()
                && !values.contains(&text)
                && self.aside(row, false).is_none()
                && text != self.columns[column].name
            {
                values.push(text);
            }
            if values.len() == most {
                break;
            }
        }
        values
    }

    /// The values of a column that puts the rows into a few sorts.
    pub(crate) fn sorts(&self, column: usize) -> Vec<&str> {
        let values = self.values(column, MOST_SORTS + 1);
        let is_sorting = (2..=MOST_SORTS.min((self.table.len() - self.start) * 2 / 3)).contains(&values.len());
        if is_sorting { values } else { Vec::new() }
    }

    /// Offers each sort as an answer.
    pub(crate) fn or_one_sort(&self, question: Fault, column: usize) -> Fault {
        let or = |question: Fault, value: &str| {
            question.or(
                "where",
                &format!("{}={value}", column + 1),
                &format!("Only {}", crate::fault::shortened(value)),
            )
        };
        self.sorts(column).into_iter().take(20).fold(question, or)
    }

    /// Asks about hidden rows, and about a log that mixes sorts of row.
    pub(crate) fn check_rows(&self, options: &Options) -> Result<()> {
        let is_hidden = |row: &usize| self.table.hidden.binary_search(&self.table.line(*row)).is_ok();
        let mut hidden = self.data().filter(is_hidden);
        if options.takes_hidden.is_none()
            && !self.table.hidden.is_empty()
            && let Some(first) = hidden.next()
        {
            let (count, line) = (1 + hidden.count(), self.table.line(first));
            let cause = format!("The sheet has rows that are hidden or filtered out: {count}, from line {line} on.");
            return Err(Fault::invalid("hidden", cause)
                .or("hidden", "skip", "Only the rows that show")
                .or("hidden", "include", "All rows"));
        }
        let is_filtered = |column: usize| self.conditions.iter().any(|own| own.column == column);
        let is_waived = options.conditions.as_ref().is_some_and(Vec::is_empty) || options.group.is_some();
        let is_mixed = |&column: &usize| {
            let own = &self.columns[column];
            own.says(EVENT) && !own.says(ID) && !is_filtered(column) && !self.sorts(column).is_empty()
        };
        let Some(column) = self.holding(|kind| kind == Kind::Text).filter(|_| !is_waived).find(is_mixed) else {
            return Ok(());
        };
        let cause = format!("{} shows that the rows are of several sorts.", quoted(&self.name(column)));
        Err(self.or_one_sort(Fault::invalid("where", cause), column).or("where", "none", "All rows together"))
    }
}
