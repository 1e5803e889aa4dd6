//! The reader of data files behind wasm-bindgen. Options, descriptions and thrown refusals cross as JSON text.

use sojourn_data::{Fault, Options};
use wasm_bindgen::prelude::*;

fn thrown(fault: Fault) -> JsValue {
    fault.to_value().to_string().into()
}

fn options(text: &str) -> Result<Options, JsValue> {
    Options::read(&serde_json::from_str(text).unwrap_or_default()).map_err(thrown)
}

/// Refuses a file by its size, before it is read.
#[wasm_bindgen(js_name = checkSize)]
pub fn check_size(bytes: f64) -> Result<(), JsValue> {
    sojourn_data::check_size(bytes as usize).map_err(thrown)
}

/// An opened data file.
#[wasm_bindgen]
pub struct Table(sojourn_data::Table);

#[wasm_bindgen]
impl Table {
    #[wasm_bindgen(constructor)]
    pub fn new(bytes: &[u8], given: &str) -> Result<Table, JsValue> {
        sojourn_data::Table::read(bytes, &options(given)?).map(Self).map_err(thrown)
    }

    pub fn preview(&self, given: &str) -> Result<String, JsValue> {
        Ok(self.0.preview(&options(given)?).map_err(thrown)?.to_string())
    }

    pub fn series(&self, given: &str) -> Result<Series, JsValue> {
        let sojourn_data::Series { values, service, about } = self.0.series(&options(given)?).map_err(thrown)?;
        Ok(Series { values, service, about: about.to_string() })
    }

    pub fn intervals(&self, given: &str) -> Result<String, JsValue> {
        Ok(self.0.intervals(&options(given)?).map_err(thrown)?.to_string())
    }
}

/// The values read from a file, and a JSON account of how they were read.
#[wasm_bindgen(getter_with_clone)]
pub struct Series {
    #[wasm_bindgen(readonly)]
    pub values: Vec<f64>,
    #[wasm_bindgen(readonly)]
    pub service: Vec<f64>,
    #[wasm_bindgen(readonly)]
    pub about: String,
}
