//! Refusals of a file, and the questions that a user can settle.

use std::fmt;

use serde_json::{Value, json};

/// A value, or why the file was refused.
pub(crate) type Result<T> = std::result::Result<T, Fault>;

/// Why a file was refused.
#[derive(Clone, Debug)]
pub struct Fault {
    /// Whether a limit was passed.
    pub is_too_large: bool,
    /// The option at fault, or the one that would settle the matter. It may be empty.
    pub path: &'static str,
    pub cause: String,
    /// The readings between which the file does not decide.
    pub choices: Vec<Choice>,
}

/// One answer to a question about a file.
#[derive(Clone, Debug)]
pub struct Choice {
    pub option: &'static str,
    /// Empty for an option that is only turned on.
    pub value: String,
    pub label: String,
}

impl Fault {
    pub(crate) fn invalid(path: &'static str, cause: impl Into<String>) -> Self {
        Self { is_too_large: false, path, cause: cause.into(), choices: Vec::new() }
    }

    pub(crate) fn too_large(cause: String) -> Self {
        Self { is_too_large: true, ..Self::invalid("", cause) }
    }

    pub(crate) fn or(mut self, option: &'static str, value: &str, label: &str) -> Self {
        self.choices.push(Choice { option, value: value.into(), label: label.into() });
        self
    }

    pub fn to_value(&self) -> Value {
        let choice =
            |Choice { option, value, label }: &Choice| json!({ "option": option, "value": value, "label": label });
        json!({
            "code": if self.is_too_large { "too-large" } else { "invalid" },
            "path": self.path,
            "cause": self.cause,
            "choices": self.choices.iter().map(choice).collect::<Value>(),
        })
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.cause)
    }
}

impl std::error::Error for Fault {}

/// On one line, and cut if long.
pub(crate) fn shortened(text: &str) -> String {
    const LONGEST: usize = 40;
    let start = text.chars().take(LONGEST).map(|c| if c.is_control() { ' ' } else { c });
    start.chain(text.chars().nth(LONGEST).map(|_| '…')).collect()
}

pub(crate) fn quoted(text: &str) -> String {
    format!("\"{}\"", shortened(text))
}
