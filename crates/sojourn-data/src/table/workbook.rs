//! An xlsx workbook. Its cells are streamed, since a sparse sheet may claim billions.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::io::{Cursor, Read};

use calamine::{DataRef, Dimensions, ExcelDateTime, Reader, SheetVisible, Xlsx, XlsxError};
use memchr::memmem;

use super::Table;
use super::marks::{self, Archive};
use crate::cell::{Kind, UNCOMPUTED};
use crate::fault::{Fault, Result, quoted};
use crate::limits;
use crate::options::Options;

fn unreadable(fault: &dyn std::fmt::Display) -> Fault {
    let cause =
        format!("This cannot be read as an xlsx workbook ({}). Save it as xlsx or CSV.", quoted(&fault.to_string()));
    Fault::invalid("", cause)
}

/// The sheet that is asked for, or else the first visible one that has ten rows of values, or else the one with the most.
pub(super) fn read(bytes: &[u8], options: &Options) -> Result<Table> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(|fault| unreadable(&fault))?;
    let (signs, is_stale) = (survey(&mut archive)?, marks::wants_recalculation(&mut archive));
    let mut book = Xlsx::new(Cursor::new(bytes)).map_err(|fault| unreadable(&fault))?;
    let sheets = book.sheet_names();
    let wanted = |name: &String| {
        let by_place =
            name.parse::<usize>().ok().filter(|place| (1..=sheets.len()).contains(place)).map(|place| place - 1);
        let cause = || format!("There is no sheet {}. There are {}.", quoted(name), crate::listed(sheets.iter()));
        let found = sheets.iter().position(|sheet| sheet.to_lowercase() == name.to_lowercase()).or(by_place);
        found.ok_or_else(|| Fault::invalid("sheet", cause()))
    };
    let (wanted, mut best) = (options.sheet.as_ref().map(wanted).transpose()?, None::<(usize, Table)>);
    let visible = (0..sheets.len()).filter(|&sheet| book.sheets_metadata()[sheet].visible == SheetVisible::Visible);
    for sheet in wanted.map_or_else(|| visible.take(20).collect(), |sheet| vec![sheet]) {
        let part = marks::part_of(&mut archive, sheet).unwrap_or_default();
        let [hides, merges] = marks::position(&archive, &part).map_or([true; 2], |index| signs[index]);
        let hidden = if hides { marks::hidden_rows(&mut archive, &part) } else { Vec::new() };
        let merged =
            if merges { book.merge_cells_by_sheet_id(sheet).map_err(|fault| unreadable(&fault))? } else { Vec::new() };
        let table =
            Table { sheets: sheets.clone(), sheet, hidden, ..cells(&mut book, &sheets[sheet], &merged, is_stale)? };
        let has_value = |row: &usize| table.texts(*row).any(|text| Kind::of(text).is_value());
        let values = (0..table.len()).filter(has_value).take(10).count();
        if values == 10 {
            return Ok(table);
        }
        if table.len() > 0 && best.as_ref().is_none_or(|best| values > best.0) {
            best = Some((values, table));
        }
    }
    Ok(best.unwrap_or_default().1)
}

/// Checks the size by inflating, since the archive may lie. Gives for each part whether it may hide rows or merge
/// cells, which saves most sheets two more passes.
fn survey(archive: &mut Archive) -> Result<Vec<[bool; 2]>> {
    const CHUNK: u64 = 1 << 16;
    let megabytes = limits::INFLATED_BYTES / 1_000_000;
    let too_large =
        || Fault::too_large(format!("The workbook inflates to more than {megabytes} MB. Save the sheet as CSV."));
    if archive.decompressed_size().is_some_and(|size| size > limits::INFLATED_BYTES as u128) {
        return Err(too_large());
    }
    let (mut left, mut signs) = (limits::INFLATED_BYTES, Vec::new());
    for index in 0..archive.len() {
        let (mut part, mut chunk, mut found) =
            (archive.by_index(index).map_err(|fault| unreadable(&fault))?, Vec::new(), [false; 2]);
        while let size @ 1.. = (&mut part).take(CHUNK).read_to_end(&mut chunk).map_err(|fault| unreadable(&fault))? {
            left = left.checked_sub(size).ok_or_else(too_large)?;
            let has = |word: &str| memmem::find(&chunk, word.as_bytes()).is_some();
            found = [
                found[0] || ["hidden=\"1", "hidden=\"t", "hidden='"].into_iter().any(has),
                found[1] || has("mergeCell"),
            ];
            chunk.drain(..chunk.len().saturating_sub(10));
        }
        signs.push(found);
    }
    Ok(signs)
}

/// Fills a table cell by cell. One that is merged down several rows has its value in each.
#[derive(Default)]
struct Filler {
    table: Table,
    /// The place after the last cell.
    row: u32,
    column: u32,
    /// By column: the last row, the text, and whether that is a number.
    merged: BTreeMap<u32, (u32, String, bool)>,
}

impl Filler {
    fn fill_merged(&mut self, until: u32) -> Result<()> {
        for (&column, (_, text, is_number)) in self.merged.range(self.column..until).filter(|own| own.1.0 >= self.row) {
            self.table.pending += (column - std::mem::replace(&mut self.column, column + 1)) as usize;
            self.table.push(text, *is_number)?;
        }
        Ok(())
    }

    fn end_row(&mut self) -> Result<()> {
        if self.column > 0 {
            self.fill_merged(u32::MAX)?;
        }
        self.merged.retain(|_, own| own.0 > self.row);
        self.table.end_row(self.row.saturating_add(1));
        Ok(())
    }

    fn put(&mut self, (row, column): (u32, u32), text: &str, is_number: bool) -> Result<()> {
        if (row, column) < (self.row, self.column) || column as usize >= limits::COLUMNS {
            return Err(unreadable(&"its cells are out of order"));
        }
        if row > self.row {
            self.end_row()?;
            (self.row, self.column) = (row, 0);
        }
        self.fill_merged(column)?;
        self.table.pending += (column - std::mem::replace(&mut self.column, column + 1)) as usize;
        self.table.push(text, is_number)
    }
}

/// Where `is_stale`, the 0 that is stored with a formula is not its value.
fn cells(book: &mut Xlsx<Cursor<&[u8]>>, sheet: &str, merges: &[Dimensions], is_stale: bool) -> Result<Table> {
    let (mut filler, mut text) = (Filler::default(), String::new());
    let last_rows =
        BTreeMap::from_iter(merges.iter().filter(|own| own.end.0 > own.start.0).map(|own| (own.start, own.end.0)));
    let mut cells = match book.worksheet_cells_reader(sheet) {
        Err(XlsxError::NotAWorksheet(_)) => return Ok(filler.table),
        cells => cells.map_err(|fault| unreadable(&fault))?,
    };
    let (mut has_zeros, mut has_results) = (false, false);
    while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(|fault| unreadable(&fault))? {
        text.clear();
        // Writing to a string cannot fail.
        let _ = match &cell.value {
            DataRef::Int(number) => write!(text, "{number}"),
            DataRef::Float(number) if *number == f64::from(*number as i32) => write!(text, "{}", *number as i32),
            DataRef::Float(number) => write!(text, "{number}"),
            DataRef::SharedString(own) => text.write_str(own),
            DataRef::String(own) | DataRef::DateTimeIso(own) | DataRef::DurationIso(own) => text.write_str(own),
            DataRef::DateTime(time) => text.write_str(&spelled(time)),
            DataRef::Bool(is_true) => write!(text, "{is_true}"),
            DataRef::Error(error) => write!(text, "{error}"),
            DataRef::Empty if cell.formula.is_some() => text.write_str(UNCOMPUTED),
            DataRef::Empty => continue,
        };
        let is_suspect = cell.formula.is_some() && is_stale;
        let is_zero = is_suspect && ["0", "00:00:00", UNCOMPUTED].contains(&&*text);
        (has_zeros, has_results) = (has_zeros || is_zero, has_results || is_suspect && !is_zero);
        let (text, is_number) =
            (if is_zero { UNCOMPUTED } else { &text }, matches!(cell.value, DataRef::Int(_) | DataRef::Float(_)));
        filler.put(cell.pos, text, is_number)?;
        filler.merged.extend(last_rows.get(&cell.pos).map(|&last| (cell.pos.1, (last, text.into(), is_number))));
    }
    filler.end_row()?;
    drop(cells);
    // A program that has computed some of its formulas has computed the zeros too.
    if has_zeros && has_results { self::cells(book, sheet, merges, false) } else { Ok(filler.table) }
}

/// As a date, or as hours, minutes and seconds. A spreadsheet keeps milliseconds.
fn spelled(time: &ExcelDateTime) -> String {
    let clock = |millis: i64| {
        let decimals = if millis % 1000 == 0 { String::new() } else { format!(".{:03}", millis % 1000) };
        format!("{:02}:{:02}:{:02}{decimals}", millis / 3_600_000, millis / 60_000 % 60, millis / 1000 % 60)
    };
    let days = time.as_f64();
    let millis = (days.abs().min(3e6) * 86_400_000.0).round() as i64;
    // Nobody logs the year 1900, so a small count of days is a length of time.
    if time.is_duration() || days < 366.0 {
        return format!("{}{}", if days < 0.0 { "-" } else { "" }, clock(millis));
    }
    let (year, month, day, hour, ..) = time.to_ymd_hms_milli();
    let of_day = millis % 86_400_000;
    match of_day {
        0 if hour == 0 => format!("{year:04}-{month:02}-{day:02}"),
        0 => format!("{year:04}-{month:02}-{day:02} 24:00:00"),
        _ => format!("{year:04}-{month:02}-{day:02} {}", clock(of_day)),
    }
}
