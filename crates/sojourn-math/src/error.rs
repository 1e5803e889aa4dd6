//! Refusals: a code for programs, and a place and a cause for people.

use serde_json::{Value, json};
pub use sojourn_units::quoted;

/// Why a scenario was refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorCode {
    /// The scenario is malformed or meaningless.
    Invalid,
    /// The scenario is past a stated limit.
    TooLarge,
    /// The scenario is valid, but no formula covers it.
    NeedsSimulation,
    /// No value meets the goal.
    Unreachable,
}

impl ErrorCode {
    /// The code as reports spell it, such as `too-large`.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Invalid => "invalid",
            Self::TooLarge => "too-large",
            Self::NeedsSimulation => "needs-simulation",
            Self::Unreachable => "unreachable",
        }
    }
}

/// A refusal. It displays as `path: cause`.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}{}{}", .0.path, if .0.path.is_empty() { "" } else { ": " }, .0.cause)]
#[non_exhaustive]
pub struct Error(Box<Refusal>);

/// Boxed, so that handing a refusal on takes little code.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Refusal {
    code: ErrorCode,
    path: String,
    cause: String,
}

/// Where a refusal for the budget points, and no other for size does.
pub const BUDGET_PATH: &str = "ask";

/// A value, or an [`Error`].
pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    /// Why the scenario was refused.
    pub fn code(&self) -> ErrorCode {
        self.0.code
    }

    /// The place in the scenario, such as `model.servers`. It is empty for the whole document.
    pub fn path(&self) -> &str {
        &self.0.path
    }

    /// `{"error": {"code", "path", "message"}}`.
    pub fn to_json(&self) -> String {
        json!({ "error": self.to_value() }).to_string()
    }

    pub fn cause(&self) -> &str {
        &self.0.cause
    }

    pub fn to_value(&self) -> Value {
        json!({ "code": self.0.code.as_str(), "path": self.0.path, "message": self.to_string() })
    }

    #[inline(never)]
    pub fn new(code: ErrorCode, path: impl ToString, cause: impl Into<String>) -> Self {
        Self(Box::new(Refusal { code, path: path.to_string(), cause: cause.into() }))
    }

    pub fn invalid(path: impl ToString, cause: impl Into<String>) -> Self {
        Self::new(ErrorCode::Invalid, path, cause)
    }

    pub fn too_large(path: impl ToString, cause: impl Into<String>) -> Self {
        Self::new(ErrorCode::TooLarge, path, cause)
    }

    pub fn needs_simulation(path: impl ToString, cause: impl Into<String>) -> Self {
        Self::new(ErrorCode::NeedsSimulation, path, cause)
    }

    /// A refusal of a queue, as one of the station at `path`.
    pub fn at_station(mut self, path: &str) -> Self {
        let field = self
            .0
            .path
            .strip_prefix("model")
            .filter(|field| !field.starts_with(".stations") && !field.starts_with(".classes"));
        self.0.path = field.map_or(self.0.path.clone(), |field| format!("{path}{field}"));
        self
    }

    /// Whether a simulation may answer what a formula refused so: none covers it, or it is past the formula's limit.
    pub fn calls_for_simulation(&self) -> bool {
        self.0.code == ErrorCode::NeedsSimulation || self.0.code == ErrorCode::TooLarge && self.0.path != BUDGET_PATH
    }

    /// The same refusal with a sentence of context after its cause.
    pub fn noting(mut self, context: &str) -> Self {
        self.0.cause = format!("{} {context}", self.0.cause);
        self
    }
}

/// The way out of a misspelling: the nearest known name, and the choices if it is not near.
pub fn suggestion<'a>(unknown: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    const LISTED: usize = 16;
    let known: Vec<&str> = known.into_iter().collect();
    let unknown: String = unknown.to_lowercase().chars().take(80).collect();
    let edits = |name: &str| {
        let name: String = name.to_lowercase().chars().take(80).collect();
        let is_part = unknown.len() >= 3 && name.len() >= 3 && (name.contains(&unknown) || unknown.contains(&name));
        let edits = strsim::osa_distance(&unknown, &name);
        (if is_part { edits.min(2) } else { edits }, edits)
    };
    match known.iter().min_by_key(|name| edits(name)) {
        None => String::new(),
        Some(nearest) if edits(nearest).0 <= 2.max(unknown.len() / 4) || known.len() > LISTED => {
            format!(" Did you mean {}?", quoted(nearest))
        }
        Some(nearest) => format!(" The nearest is {}; the choices are {}.", quoted(nearest), known.join(", ")),
    }
}
