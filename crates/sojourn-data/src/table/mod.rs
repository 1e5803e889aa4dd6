//! A file as rows of text cells.

mod delimited;
mod marks;
mod workbook;

use crate::cell::Cell;
use crate::fault::{Fault, Result};
use crate::limits;
use crate::options::{Options, Separator};

/// In a cell's end, the mark of a workbook's own number.
const NATIVE: u32 = 1 << 31;

/// The rows that hold anything. The text of all their cells lies end to end.
#[derive(Default)]
pub struct Table {
    text: String,
    ends: Vec<u32>,
    /// The line of each row, how many cells there are up to its end, and how many empty ones followed.
    rows: Vec<[u32; 3]>,
    /// Empty cells are paid for, but kept only if a filled one follows in their row.
    pending: usize,
    cells: usize,
    pub(crate) separator: Option<Separator>,
    pub(crate) sheets: Vec<String>,
    pub(crate) sheet: usize,
    /// The lines that a workbook does not show, in rising order.
    pub(crate) hidden: Vec<u32>,
}

pub fn check_size(bytes: usize) -> Result<()> {
    let cause =
        format!("The file holds more than {} MB. Export fewer rows or columns.", limits::FILE_BYTES / 1_000_000);
    if bytes > limits::FILE_BYTES { Err(Fault::too_large(cause)) } else { Ok(()) }
}

impl Table {
    /// From CSV, TSV, plain columns or an xlsx workbook.
    pub fn read(bytes: &[u8], options: &Options) -> Result<Self> {
        check_size(bytes.len())?;
        let table = match bytes {
            [b'P', b'K', 3, 4, ..] => workbook::read(bytes, options)?,
            [0xd0, 0xcf, 0x11, 0xe0, ..] => {
                let cause = "This is an old xls workbook, or one with a password. Save it as xlsx or CSV, without one.";
                return Err(Fault::invalid("", cause));
            }
            [0x1f, 0x8b, ..] => return Err(Fault::invalid("", "This file is compressed. Unpack it first.")),
            _ => delimited::read(bytes, options)?,
        };
        if table.rows.is_empty() { Err(Fault::invalid("", "The file is empty.")) } else { Ok(table) }
    }

    pub(crate) fn len(&self) -> usize {
        self.rows.len()
    }

    pub(crate) fn line(&self, row: usize) -> u32 {
        self.rows[row][0]
    }

    fn first_cell(&self, row: usize) -> usize {
        row.checked_sub(1).map_or(0, |before| self.rows[before][1] as usize)
    }

    /// Up to its last filled cell.
    pub(crate) fn width(&self, row: usize) -> usize {
        self.rows[row][1] as usize - self.first_cell(row)
    }

    /// With the empty cells at its end.
    pub(crate) fn fields(&self, row: usize) -> usize {
        self.width(row) + self.rows[row][2] as usize
    }

    #[inline]
    pub(crate) fn cell(&self, row: usize, column: usize) -> Cell<'_> {
        let index = self.first_cell(row) + column;
        if index >= self.rows[row][1] as usize {
            return Cell { text: "", is_native: false };
        }
        let (start, end) = (index.checked_sub(1).map_or(0, |before| self.ends[before] & !NATIVE), self.ends[index]);
        Cell { text: &self.text[start as usize..(end & !NATIVE) as usize], is_native: end & NATIVE != 0 }
    }

    pub(crate) fn texts(&self, row: usize) -> impl Iterator<Item = &str> {
        (0..self.width(row)).map(move |column| self.cell(row, column).text)
    }

    fn push(&mut self, text: &str, is_native: bool) -> Result<()> {
        let is_padding =
            |c: char| !c.is_ascii_graphic() && (c.is_whitespace() || c.is_control() || "\u{feff}\u{200b}".contains(c));
        // Nearly every cell is of this sort, and needs no second look.
        let is_plain = text.bytes().all(|byte| (b' '..=b'~').contains(&byte));
        let text = if is_plain { text.trim_ascii() } else { text.trim_matches(is_padding) };
        self.pending += 1;
        if text.is_empty() {
            return Ok(());
        }
        self.cells += self.pending;
        let width = self.ends.len() + self.pending - self.first_cell(self.rows.len());
        if self.cells > limits::CELLS
            || width > limits::COLUMNS
            || self.text.len() + text.len() > limits::INFLATED_BYTES
        {
            return Err(Fault::too_large(format!(
                "The table holds more than {} million cells, {} columns or {} MB of text. Export fewer rows or columns.",
                limits::CELLS / 1_000_000,
                limits::COLUMNS,
                limits::INFLATED_BYTES / 1_000_000
            )));
        }
        self.ends.resize(self.ends.len() + std::mem::take(&mut self.pending) - 1, self.text.len() as u32);
        // Japanese and Chinese keyboards give digits and signs of their own.
        match is_plain {
            true => self.text.push_str(text),
            false => self.text.extend(text.chars().map(|c| match c {
                '！'..='～' => char::from((c as u32 - 0xfee0) as u8),
                _ => c,
            })),
        }
        self.ends.push(self.text.len() as u32 | if is_native { NATIVE } else { 0 });
        Ok(())
    }

    fn end_row(&mut self, line: u32) {
        let empty = std::mem::take(&mut self.pending) as u32;
        if self.ends.len() > self.first_cell(self.rows.len()) {
            self.rows.push([line, self.ends.len() as u32, empty]);
        }
    }
}
