//! Any text as a number with its unit.

#![no_main]

use sojourn_fuzz::{queue, read};

libfuzzer_sys::fuzz_target!(|text: &str| {
    for has_units in [true, false] {
        drop(read(&queue(text, has_units)).map(|document| document.describe()));
    }
});
