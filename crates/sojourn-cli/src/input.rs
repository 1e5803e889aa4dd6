//! Files, and standard input.

use std::fs::File;
use std::io::{BufRead, BufReader, Cursor, Read, stdin};
use std::path::Path;

use encoding_rs_io::DecodeReaderBytes;
use sojourn_core::Error;
use sojourn_view::{SCENARIO_BYTES, invalid};

/// One scenario, or JSON Lines of them.
pub(crate) enum Scenarios {
    One(String),
    Lines(Box<dyn BufRead + Send>),
}

fn unreadable(file: &Path, fault: &std::io::Error) -> Error {
    invalid("", &format!("{} cannot be read: {fault}.", file.display()))
}

fn open(file: &Path) -> Result<Box<dyn Read + Send>, Error> {
    if file == Path::new("-") {
        return Ok(Box::new(stdin()));
    }
    Ok(Box::new(File::open(file).map_err(|fault| unreadable(file, &fault))?))
}

/// Reads a little past `most` at the most, which is enough for the next step to refuse it.
fn start(source: impl Read, file: &Path, most: usize) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    source.take(most as u64 + 8).read_to_end(&mut bytes).map_err(|fault| unreadable(file, &fault))?;
    Ok(bytes)
}

pub(crate) fn bytes(file: &Path, most: usize) -> Result<Vec<u8>, Error> {
    start(open(file)?, file, most)
}

/// Scenarios as editors save them, which may be at two bytes a letter after a byte-order mark.
pub(crate) fn scenarios(file: &Path, is_lines: bool) -> Result<Scenarios, Error> {
    let (mut source, mut first) = (open(file)?, Vec::new());
    if !is_lines && !file.extension().is_some_and(|ending| ending == "jsonl" || ending == "ndjson") {
        first = start(&mut source, file, 2 * SCENARIO_BYTES)?;
        let (text, _, is_garbled) = encoding_rs::UTF_8.decode(&first);
        if !begins_as_lines(&text) {
            if is_garbled && first.len() <= 2 * SCENARIO_BYTES {
                return Err(invalid("", &format!("{} is not in UTF-8. Save it in that encoding.", file.display())));
            }
            return Ok(Scenarios::One(text.into_owned()));
        }
    }
    Ok(Scenarios::Lines(Box::new(BufReader::new(DecodeReaderBytes::new(Cursor::new(first).chain(source))))))
}

/// A whole object on the first line, and more after it, cannot be one scenario.
fn begins_as_lines(text: &str) -> bool {
    let mut lines = text.lines().map(str::trim).filter(|line| !line.is_empty());
    let is_object = |line| serde_json::from_str::<serde_json::Value>(line).is_ok_and(|value| value.is_object());
    lines.next().is_some_and(|first| lines.any(|line| line.starts_with('{')) && is_object(first))
}
