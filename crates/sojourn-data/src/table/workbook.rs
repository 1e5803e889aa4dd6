//! An xlsx workbook. Its cells are streamed, since a sparse sheet may claim billions.

use std::io::{Cursor, Read, copy, sink};

use calamine::{DataRef, ExcelDateTime, Reader, Xlsx, XlsxError};

use super::Table;
use crate::cell::Kind;
use crate::fault::{Fault, Result, quoted};
use crate::limits;
use crate::options::Options;

fn unreadable(fault: &dyn std::fmt::Display) -> Fault {
    let cause =
        format!("This cannot be read as an xlsx workbook ({}). Save it as xlsx or CSV.", quoted(&fault.to_string()));
    Fault::invalid("", cause)
}

/// The sheet that is asked for, or else the first that has ten rows of values, or else the one with the most.
pub(super) fn read(bytes: &[u8], options: &Options) -> Result<Table> {
    check_size(bytes)?;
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
    for sheet in wanted.map_or(0..sheets.len().min(20), |sheet| sheet..sheet + 1) {
        let table = Table { sheets: sheets.clone(), sheet, ..cells(&mut book, &sheets[sheet])? };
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

/// By the sizes that the archive states, and then by inflating it, since those may lie.
fn check_size(bytes: &[u8]) -> Result<()> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(|fault| unreadable(&fault))?;
    let mut left = limits::INFLATED_BYTES as u64;
    let mut fits = archive.decompressed_size().is_none_or(|size| size <= left.into());
    for index in 0..archive.len() {
        if fits {
            let part = archive.by_index(index).map_err(|fault| unreadable(&fault))?;
            let size = copy(&mut part.take(left + 1), &mut sink()).map_err(|fault| unreadable(&fault))?;
            (fits, left) = (size <= left, left.saturating_sub(size));
        }
    }
    let megabytes = limits::INFLATED_BYTES / 1_000_000;
    let cause = format!("The workbook inflates to more than {megabytes} MB. Save the sheet as CSV.");
    if fits { Ok(()) } else { Err(Fault::too_large(cause)) }
}

fn cells(book: &mut Xlsx<Cursor<&[u8]>>, sheet: &str) -> Result<Table> {
    let (mut table, mut next) = (Table::default(), (0, 0));
    let mut cells = match book.worksheet_cells_reader(sheet) {
        Err(XlsxError::NotAWorksheet(_)) => return Ok(table),
        cells => cells.map_err(|fault| unreadable(&fault))?,
    };
    while let Some(cell) = cells.next_cell().map_err(|fault| unreadable(&fault))? {
        let (row, column) = cell.get_position();
        if (row, column) < next || column as usize >= limits::COLUMNS {
            return Err(unreadable(&"its cells are out of order"));
        }
        if row > next.0 {
            table.end_row(next.0 + 1);
            next.1 = 0;
        }
        table.pending += (column - next.1) as usize;
        next = (row, column + 1);
        match cell.get_value() {
            DataRef::Int(number) => table.push(&number.to_string(), true),
            DataRef::Float(number) => table.push(&number.to_string(), true),
            DataRef::SharedString(text) => table.push(text, false),
            DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => table.push(text, false),
            DataRef::DateTime(time) => table.push(&spelled(time), false),
            DataRef::Bool(is_true) => table.push(&is_true.to_string(), false),
            DataRef::Error(error) => table.push(&error.to_string(), false),
            DataRef::Empty => table.push("", false),
        }?;
    }
    table.end_row(next.0.saturating_add(1));
    Ok(table)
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
