//! Imports run one way, and the simulator stays a second opinion.

use std::path::{Path, PathBuf};

const LAYERS: &[&[&str]] = &[
    &["error", "limits"],
    &["job"],
    &["expr", "numeric", "formulas"],
    &["law"],
    &["report"],
    &["chain", "engine"],
    &["kinds"],
    &["scenario"],
    &["ask", "fit"],
    &["plan"],
    &["describe", "api"],
    &["unstable", "reference"],
    &["lib"],
];

fn sources(folder: &Path) -> Vec<PathBuf> {
    let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { sources(&path) } else { vec![path] }).collect()
}

/// Each source file's path within `src`, and its code without comments.
fn files() -> Vec<(String, String)> {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let read = |file: PathBuf| {
        let text = std::fs::read_to_string(&file).unwrap();
        let code: Vec<&str> = text.lines().filter(|line| !line.trim_start().starts_with("//")).collect();
        (file.strip_prefix(&source).unwrap().to_string_lossy().replace('\\', "/"), code.join("\n"))
    };
    sources(&source).into_iter().map(read).collect()
}

fn first_word(text: &str) -> &str {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap()
}

#[test]
fn a_module_imports_only_from_lower_layers() {
    let layer = |module: &str| LAYERS.iter().position(|layer| layer.contains(&module));
    for (file, code) in files() {
        let own = first_word(&file);
        let rank = layer(own).unwrap_or_else(|| panic!("{file} belongs to no layer"));
        for used in code.split("crate::").skip(1).map(first_word).filter(|&used| used != own) {
            // Capitals name the errors that the root hands on.
            assert!(
                used.starts_with("Error") || layer(used).is_some_and(|used| used < rank),
                "{file} imports crate::{used}"
            );
        }
    }
}

#[test]
fn no_simulator_imports_a_solver_or_a_chain() {
    let simulators: Vec<_> =
        files().into_iter().filter(|(file, _)| file.starts_with("engine") || file.contains("/simulate")).collect();
    assert!(simulators.len() > 10);
    for (file, code) in simulators {
        let words: Vec<&str> = code.split(|c: char| !c.is_alphanumeric() && c != '_' && c != '.').collect();
        assert!(["solve", "chain", "formulas", "diagram"].iter().all(|banned| !words.contains(banned)), "{file}");
    }
}
