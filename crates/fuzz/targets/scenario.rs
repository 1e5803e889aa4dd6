//! Any text as a scenario.

#![no_main]

use sojourn_fuzz::ask_everything;

libfuzzer_sys::fuzz_target!(|text: &str| ask_everything(text));
