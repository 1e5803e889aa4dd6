//! The Rust API that programs may rely on. Lines are only ever added here: if this stops compiling, a promise broke.

use sojourn_core::{Accuracy, Diagram, Error, ErrorCode, Report};

const _: fn(&str) -> Result<Report, Error> = sojourn_core::solve;
const _: fn(&str) -> Result<Report, Error> = sojourn_core::simulate;
const _: fn(&str) -> Result<Diagram, Error> = sojourn_core::diagram;
const _: [fn(f64, u32) -> f64; 2] = [sojourn_core::erlang_b, sojourn_core::erlang_c];
const _: fn(f64, u32, u32) -> f64 = sojourn_core::engset;
const _: [fn(&Diagram) -> String; 3] = [Diagram::to_json, Diagram::to_dot, Diagram::to_tikz];
const _: fn(&Report) -> String = Report::to_json;
const _: fn(&Error) -> String = Error::to_json;

fn crosses_threads<T: Send + Sync + Clone + std::fmt::Debug + 'static>(value: T) -> T {
    value
}

#[test]
fn the_promised_names_keep_their_meaning() {
    let scenario = crate::support::queue(2.0, serde_json::json!({}), serde_json::json!({})).to_string();
    let report = crosses_threads(sojourn_core::solve(&scenario).unwrap());
    assert_eq!((report.accuracy(), report.is_stable(), report.warnings().count()), (Accuracy::Exact, false, 1));
    assert_eq!([report.number("metrics.mean_wait"), report.number("nowhere")], [Some(f64::INFINITY), None]);
    assert!(crosses_threads(sojourn_core::diagram(&scenario).unwrap()).to_dot().starts_with("digraph"));

    let error = crosses_threads(sojourn_core::solve("{}").unwrap_err());
    assert_eq!((error.code(), error.path()), (ErrorCode::Invalid, "model"));
    let _: Box<dyn std::error::Error> = error.into();

    let codes = [ErrorCode::Invalid, ErrorCode::TooLarge, ErrorCode::NeedsSimulation, ErrorCode::Unreachable];
    assert_eq!(codes.map(ErrorCode::as_str), ["invalid", "too-large", "needs-simulation", "unreachable"]);
    let accuracies = [Accuracy::Exact, Accuracy::Approximate, Accuracy::Bound, Accuracy::Simulated];
    assert_eq!(accuracies.map(Accuracy::as_str), ["exact", "approximate", "bound", "simulated"]);
}
