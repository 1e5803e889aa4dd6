//! Any bytes as a data file. Their number chooses the options.

#![no_main]

use serde_json::json;
use sojourn_data::{Options, Table};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let given = [
        json!({}),
        json!({ "timestamps": true, "service": 2 }),
        json!({ "end": 3, "dates": "mdy", "decimal": "comma" }),
        json!({ "group": 1, "unit": "d", "step": "1 h", "addRepeats": true }),
    ];
    let options = Options::read(&given[bytes.len() % given.len()]).expect("these are valid");
    let Ok(table) = Table::read(bytes, &options) else { return };
    drop((table.preview(&options), table.intervals(&options)));
    if let Ok(series) = table.series(&options) {
        assert!(series.values.iter().chain(&series.service).all(|value| value.is_finite() && *value >= 0.0));
    }
});
