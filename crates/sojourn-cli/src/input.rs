//! A scenario file as editors save it: UTF-8, UTF-16 or Windows-1252.

use std::fs::File;
use std::io::{Read, stdin};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use sojourn_core::Error;
use sojourn_core::unstable::{SCENARIO_BYTES, invalid};

pub(crate) fn read(file: &Path) -> Result<String, Error> {
    let unreadable = |fault: std::io::Error| invalid("", &format!("{} cannot be read: {fault}.", file.display()));
    let source: Box<dyn Read> =
        if file == Path::new("-") { Box::new(stdin()) } else { Box::new(File::open(file).map_err(unreadable)?) };
    // Enough past the limit, even at two bytes a letter, that the core refuses it.
    let mut bytes = Vec::new();
    source.take(2 * SCENARIO_BYTES as u64 + 8).read_to_end(&mut bytes).map_err(unreadable)?;
    let encoding: &Encoding = match bytes[..] {
        [0, _, ..] => UTF_16BE,
        [_, 0, ..] => UTF_16LE,
        _ if str::from_utf8(&bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    };
    // A byte-order mark overrides the guess.
    Ok(encoding.decode(&bytes).0.into_owned())
}
