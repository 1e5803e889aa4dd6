//! The simulator stays a second opinion.

#[test]
fn the_simulator_can_reach_no_solver() {
    let manifest = include_str!("../../../sojourn-sim/Cargo.toml");
    assert!(manifest.contains("sojourn-model") && !manifest.contains("sojourn-solve"));
    let mut paths = vec![std::path::PathBuf::from(concat!(env!("CARGO_MANIFEST_DIR"), "/../sojourn-sim/src"))];
    while let Some(path) = paths.pop() {
        if path.is_dir() {
            paths.extend(std::fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path()));
        } else {
            let code = std::fs::read_to_string(&path).unwrap();
            assert!(!code.contains("markov::"), "{} uses the solver of Markov chains", path.display());
        }
    }
}
