//! Text in rows, with some mark between the cells.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::Table;
use crate::cell::{Decimal, Kind};
use crate::fault::{Fault, Result, quoted};
use crate::options::{Options, SEPARATORS, Separator};

/// A file as editors save it: UTF-8, UTF-16 or Windows-1252.
pub fn decoded(bytes: &[u8]) -> Cow<'_, str> {
    let encoding: &Encoding = match bytes {
        [0, _, ..] => UTF_16BE,
        [_, 0, ..] => UTF_16LE,
        _ if str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    };
    // A byte-order mark overrides the guess.
    encoding.decode(bytes).0
}

pub(super) fn read(text: &str, options: &Options) -> Result<Table> {
    let text: Cow<str> =
        if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n").into() } else { text.into() };
    if text.bytes().take(2000).filter(|byte| (1..9).contains(byte)).nth(10).is_some() {
        return Err(Fault::invalid("", "This is no table. Give CSV, TSV, plain columns or an xlsx workbook."));
    }
    let separator = match options.separator {
        Some(separator) => separator,
        None => guess(&text[..text.floor_char_boundary(20_000)], options)?,
    };
    let (table, is_quote_open) = split(&text, separator)?;
    match table.len().checked_sub(1).filter(|_| is_quote_open) {
        Some(last) => Err(Fault::invalid("", format!("Line {}: a quotation mark is never closed.", table.line(last)))),
        None => Ok(table),
    }
}

/// Also gives whether a stray quotation mark has swallowed the last lines.
fn split(text: &str, separator: Separator) -> Result<(Table, bool)> {
    let mut table = Table { separator: Some(separator), ..Table::default() };
    let Separator::Mark(mark) = separator else {
        for (line, number) in text.lines().zip(1..) {
            let mut push = |cell: &str| table.push(cell.trim().trim_matches('"'), false);
            match separator {
                Separator::Spaces => line.split_ascii_whitespace().try_for_each(push)?,
                _ => push(line)?,
            }
            table.end_row(number);
        }
        return Ok((table, false));
    };
    // The reader takes a quotation mark for one only at the very start of a cell.
    let spaced = format!("{} \"", char::from(mark));
    let text: Cow<str> = if text.contains('"') && text.contains(&spaced) {
        text.replace(&spaced, &spaced.replace(' ', "")).into()
    } else {
        text.into()
    };
    let mut reader =
        csv::ReaderBuilder::new().delimiter(mark).has_headers(false).flexible(true).from_reader(text.as_bytes());
    let (mut record, mut line, mut end, mut last) = (csv::StringRecord::new(), 1, 0, "");
    while reader.read_record(&mut record).map_err(|fault| Fault::invalid("", format!("Line {line}: {fault}")))? {
        let start = std::mem::replace(&mut end, reader.position().byte() as usize);
        last = text.get(start..end).unwrap_or_default();
        record.iter().try_for_each(|cell| table.push(cell, false))?;
        table.end_row(line + last.bytes().take_while(|byte| *byte == b'\n').count() as u32);
        line += last.bytes().filter(|byte| *byte == b'\n').count() as u32;
    }
    Ok((table, last.trim().contains('\n') && last.matches('"').count() % 2 == 1))
}

/// The separator under which most of the text is numbers, times and dates.
fn guess(sample: &str, options: &Options) -> Result<Separator> {
    if let [b's', b'e', b'p', b'=', mark @ ..128, b'\n', ..] = sample.as_bytes() {
        return Ok(Separator::Mark(*mark));
    }
    // A quotation mark that is never closed would hide the rows after it.
    let unclosed = sample.rfind('"').filter(|_| sample.matches('"').count() % 2 == 1);
    let sample = &unclosed.map_or(sample.into(), |at| [&sample[..at], &sample[at + 1..]].concat());
    let mut best = (0, Separator::Mark(b','));
    for (_, separator) in SEPARATORS {
        let Ok((table, _)) = split(sample, separator) else { continue };
        let values = (0..table.len()).flat_map(|row| table.texts(row)).filter(|text| Kind::of(text).is_value());
        // Spaces also stand within the cells of other files, so they must do clearly better.
        let score = values.map(str::len).sum::<usize>() * if separator == Separator::Spaces { 2 } else { 3 };
        let is_absent = matches!(separator, Separator::Mark(mark) if !sample.contains(char::from(mark)));
        if score > best.0 && !is_absent {
            best = (score, separator);
        }
    }
    if best.1 == Separator::None { one_column_or_two(sample, options) } else { Ok(best.1) }
}

/// `12,5`, `12 500` and `10:15:00,250` are one value or two. The header tells, or a line that has no such mark.
/// Where those two disagree, the user is asked.
fn one_column_or_two(sample: &str, options: &Options) -> Result<Separator> {
    let lines: Vec<&str> = sample[..sample.rfind('\n').unwrap_or(sample.len())].lines().map(str::trim).collect();
    let Some(first) = lines.iter().position(|line| line.starts_with(|c: char| c.is_ascii_digit())) else {
        return Ok(Separator::None);
    };
    let header = lines[..first].iter().rfind(|line| Kind::of(line) == Kind::Text);
    let values = || lines[first..].iter().filter(|line| Kind::of(line).is_value());
    for (mark, name, separator) in [(',', "comma", Separator::Mark(b',')), (' ', "space", Separator::Spaces)] {
        let is_cut = |line: &&str| {
            let has_digits = line.rsplit_once(mark).is_some_and(|parts| Kind::of(parts.1) == Kind::Number);
            has_digits && (mark == ',' || Kind::of(line) == Kind::Number)
        };
        // A line that ends in the mark has an empty last cell.
        let are_all_cut = values().all(|line| is_cut(line) || line.ends_with(mark));
        // One name may be "Duration, s", or "Call duration".
        let names_two = header.is_some_and(|header| mark == ',' && header.contains(',') && !header.contains(", "));
        match header {
            _ if mark == ',' && options.decimal == Some(Decimal::Comma) => {}
            _ if names_two && are_all_cut => return Ok(separator),
            _ if !values().any(is_cut) || !(are_all_cut || names_two) => {}
            Some(header) if !header.contains(mark) => {}
            _ => {
                let line = (first..lines.len()).find(|&line| is_cut(&lines[line])).unwrap_or(first);
                let cause = format!("Line {}: {} may be one value or two.", line + 1, quoted(lines[line]));
                let question = Fault::invalid("separator", cause).or("separator", "none", "One value");
                return Err(question.or("separator", name, "Two columns"));
            }
        }
    }
    Ok(Separator::None)
}
