//! Files, and standard input.

use std::fs::File;
use std::io::{Read, stdin};
use std::path::Path;

use sojourn_core::Error;
use sojourn_core::unstable::{SCENARIO_BYTES, invalid};

/// Reads a little past `most` at the most, which is enough for the next step to refuse it.
pub(crate) fn bytes(file: &Path, most: usize) -> Result<Vec<u8>, Error> {
    let unreadable = |fault: std::io::Error| invalid("", &format!("{} cannot be read: {fault}.", file.display()));
    let source: Box<dyn Read> =
        if file == Path::new("-") { Box::new(stdin()) } else { Box::new(File::open(file).map_err(unreadable)?) };
    let mut bytes = Vec::new();
    source.take(most as u64 + 8).read_to_end(&mut bytes).map_err(unreadable)?;
    Ok(bytes)
}

/// A scenario as editors save it, which may be at two bytes a letter.
pub(crate) fn text(file: &Path) -> Result<String, Error> {
    Ok(sojourn_data::decoded(&bytes(file, 2 * SCENARIO_BYTES)?).into_owned())
}
