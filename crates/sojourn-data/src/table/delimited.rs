//! Text in rows, with some mark between the cells.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::Encoding;

use super::Table;
use crate::cell::{Decimal, Kind};
use crate::fault::{Fault, Result, quoted};
use crate::options::{Options, SEPARATORS, Separator};

/// The detector is slow, so it sees only so much from the first byte that is not ASCII.
const DETECTED: usize = 30_000;

pub(super) fn read(bytes: &[u8], options: &Options) -> Result<Table> {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    let end = bytes.len().min(Encoding::ascii_valid_up_to(bytes) + DETECTED);
    detector.feed(&bytes[..end], end == bytes.len());
    // A byte-order mark overrides the guess.
    let (text, ..) = detector.guess(None, Utf8Detection::Allow).decode(bytes);
    if text.bytes().take(2000).filter(|byte| (0..9).contains(byte)).nth(10).is_some() {
        return Err(Fault::invalid("", "This is no table in a known encoding. Save it as CSV in UTF-8, or as xlsx."));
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

/// Old Macs end their lines with a carriage return.
fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.split_terminator(if text.contains('\n') { '\n' } else { '\r' })
}

fn line_ends(text: &[u8]) -> u32 {
    let is_end = |&at: &usize| text[at] == b'\r' || at == 0 || text[at - 1] != b'\r';
    memchr::memchr2_iter(b'\r', b'\n', text).filter(is_end).count() as u32
}

/// The cells of a line that spaces set apart. Quotes and square brackets hold theirs together, as in a web server's log.
fn words(mut line: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        line = line.trim_ascii_start();
        // A mark that is not closed soon is part of its word.
        let (near, closing) =
            (&line[..line.floor_char_boundary(10_000)], if line.starts_with('[') { ']' } else { '"' });
        let ends_word =
            |&(at, _): &(usize, &str)| at > 0 && line.as_bytes().get(at + 1).is_none_or(u8::is_ascii_whitespace);
        let from = line
            .starts_with(['[', '"'])
            .then(|| near.match_indices(closing).find(ends_word))
            .flatten()
            .map_or(0, |own| own.0);
        let word;
        (word, line) = line.split_at(line[from..].find([' ', '\t']).map_or(line.len(), |at| from + at));
        (!word.is_empty()).then_some(word)
    })
}

/// The reader takes a quotation mark for one only at the very start of a cell, so after a space it cuts the cell up.
fn push_cells(table: &mut Table, record: &csv::StringRecord, mark: u8) -> Result<()> {
    let mut cells = record.iter();
    while let Some(cell) = cells.next() {
        let Some(quoted) = cell.strip_prefix(' ').and_then(|rest| rest.trim_start().strip_prefix('"')) else {
            table.push(cell, false)?;
            continue;
        };
        let mut whole = quoted.to_owned();
        while let Some(next) = (!whole.trim_end().ends_with('"')).then(|| cells.next()).flatten() {
            whole.extend([char::from(mark)].into_iter().chain(next.chars()));
        }
        table.push(whole.trim_end().trim_end_matches('"'), false)?;
    }
    Ok(())
}

/// Also gives whether a stray quotation mark has swallowed the last lines.
fn split(text: &str, separator: Separator) -> Result<(Table, bool)> {
    let mut table = Table { separator: Some(separator), text: String::with_capacity(text.len()), ..Table::default() };
    let Separator::Mark(mark) = separator else {
        for (line, number) in lines(text).zip(1..) {
            let mut push = |cell: &str| table.push(cell.trim().trim_matches('"'), false);
            match separator {
                Separator::Spaces => words(line).try_for_each(push)?,
                _ => push(line)?,
            }
            table.end_row(number);
        }
        return Ok((table, false));
    };
    let mut reader =
        csv::ReaderBuilder::new().delimiter(mark).has_headers(false).flexible(true).from_reader(text.as_bytes());
    let (mut record, mut line, mut counted, mut end, mut last) = (csv::StringRecord::new(), 1, 0, 0, "");
    while reader.read_record(&mut record).map_err(|fault| Fault::invalid("", format!("Line {line}: {fault}")))? {
        let start = std::mem::replace(&mut end, reader.position().byte() as usize);
        last = text.get(start..end).unwrap_or_default().trim_start_matches(['\r', '\n']);
        line += line_ends(&text.as_bytes()[std::mem::replace(&mut counted, end - last.len())..counted]);
        push_cells(&mut table, &record, mark)?;
        table.end_row(line);
    }
    Ok((table, last.trim().contains(['\r', '\n']) && last.matches('"').count() % 2 == 1))
}

/// The separator under which most of the text is numbers, times and dates.
fn guess(sample: &str, options: &Options) -> Result<Separator> {
    if let [b's', b'e', b'p', b'=', mark @ ..128, b'\r' | b'\n', ..] = sample.as_bytes() {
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
        let is_within_cells = separator == Separator::Spaces && best.0 > 0 && best.1 == Separator::Mark(b'\t');
        if score > best.0 && !is_absent && !is_within_cells {
            best = (score, separator);
        }
    }
    if best.1 == Separator::None { one_column_or_two(sample, options) } else { Ok(best.1) }
}

/// `12,5`, `12 500` and `10:15:00,250` are one value or two. The header tells, or a line that has no such mark.
/// Where those two disagree, the user is asked.
fn one_column_or_two(sample: &str, options: &Options) -> Result<Separator> {
    let lines: Vec<&str> =
        lines(&sample[..sample.rfind(['\r', '\n']).unwrap_or(sample.len())]).map(str::trim).collect();
    let Some(first) = lines.iter().position(|line| line.starts_with(|c: char| c.is_ascii_digit())) else {
        return Ok(Separator::None);
    };
    let header = lines[..first].iter().rfind(|line| Kind::of(line) == Kind::Text);
    let values = || lines[first..].iter().filter(|line| Kind::of(line).is_value());
    for (mark, name, separator) in [(',', "comma", Separator::Mark(b',')), (' ', "space", Separator::Spaces)] {
        let is_cut = |line: &&str| {
            let has_digits =
                line.rsplit_once(mark).is_some_and(|parts| Kind::of(parts.1).is_amount() && !parts.1.starts_with(' '));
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
