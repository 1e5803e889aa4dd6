//! The walk over the rows of data.

use crate::cell::{Kind, UNCOMPUTED};
use crate::fault::{Fault, Result, quoted};
use crate::layout::Layout;
use crate::readers::Read;
use crate::skipped::{Reason, Skipped};

pub(crate) fn uncomputed(line: u32, name: &str) -> Fault {
    let cause = "this formula has no computed value, as in a workbook that a program wrote. \
                 Open the workbook in a spreadsheet, have it calculated, and save it.";
    Fault::invalid("", format!("Line {line}, {name}: {cause}"))
}

impl Layout<'_> {
    /// A value that may be absent.
    pub(crate) fn unless_empty<T>(&self, row: usize, found: Read<T>) -> Read<Option<T>> {
        match found {
            Err((column, _)) if matches!(Kind::of(self.table.cell(row, column).text), Kind::Blank | Kind::Missing) => {
                Ok(None)
            }
            found => found.map(Some),
        }
    }

    /// Hands each row of data to `take`. A row in which that finds no value is skipped if it is no data, and else refused.
    pub(crate) fn walk(&self, take: &mut dyn FnMut(usize) -> Read<()>) -> Result<Skipped> {
        let (table, mut skipped, mut next) = (self.table, Skipped::default(), 1);
        for row in 0..table.len() {
            let line = table.line(row);
            if line > next {
                skipped.note(Reason::Blank, next..line);
            }
            next = line + 1;
            if table.separator.is_some() && line + 1 < table.line((row + 1).min(table.len() - 1)) {
                next += table.texts(row).map(|text| text.matches('\n').count() as u32).sum::<u32>();
            }
            let reason = match (row < self.start, self.left_out.get(row).copied().flatten()) {
                (true, _) => (Some(row) != self.header).then_some(Reason::Title),
                (false, None) => self.visit(row, take)?,
                (false, reason) => reason,
            };
            skipped.taken += usize::from(row >= self.start && reason.is_none());
            reason.inspect(|&reason| skipped.note(reason, line..line + 1));
        }
        Ok(skipped)
    }

    fn visit(&self, row: usize, take: &mut dyn FnMut(usize) -> Read<()>) -> Result<Option<Reason>> {
        if let Some(reason) = self.aside(row, false) {
            return Ok(Some(reason));
        }
        let Err((column, wanted)) = take(row) else { return self.check_width(row).map(|()| None) };
        let (text, line) = (self.table.cell(row, column).text, self.table.line(row));
        match (self.aside(row, true), Kind::of(text)) {
            (Some(reason), _) => Ok(Some(reason)),
            (_, Kind::Blank) => Ok(Some(Reason::Blank)),
            (_, Kind::Missing) => Ok(Some(Reason::Missing)),
            _ if text == UNCOMPUTED => Err(uncomputed(line, &self.name(column))),
            _ => {
                let (name, text) = (self.name(column), quoted(text));
                Err(Fault::invalid(
                    "",
                    format!("Line {line}, {name}: {text} is not {wanted}. Correct it, or leave the cell empty."),
                ))
            }
        }
    }
}
