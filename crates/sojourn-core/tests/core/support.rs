use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};

use serde_json::{Value, json};
use sojourn_core::Error;
use sojourn_view::{Document, WORK};

pub(crate) fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

/// An M/M/· queue with a mean service of 1, these further fields, and these questions.
pub(crate) fn queue(rate: f64, fields: Value, ask: Value) -> Value {
    let mut model = json!({
        "kind": "queue",
        "arrivals": { "dist": "exponential", "rate": rate },
        "service": { "dist": "exponential", "mean": 1 },
    });
    model.as_object_mut().unwrap().extend(fields.as_object().unwrap().clone());
    json!({ "model": model, "ask": ask })
}

/// Poisson classes at these rates and weights, with exponential work of mean 1, and these further fields.
pub(crate) fn flows(classes: &[(f64, f64)], fields: Value) -> Value {
    let class =
        |&(rate, weight): &(f64, f64)| json!({ "arrivals": { "dist": "exponential", "rate": rate }, "weight": weight });
    let mut scenario = queue(1.0, with(fields, "classes", classes.iter().map(class).collect()), json!({}));
    scenario["model"].as_object_mut().unwrap().remove("arrivals");
    scenario
}

/// The scenario with a field set in each class, in order.
pub(crate) fn in_classes(mut scenario: Value, field: &str, values: &[Value]) -> Value {
    for (class, value) in scenario["model"]["classes"].as_array_mut().unwrap().iter_mut().zip(values) {
        class[field] = value.clone();
    }
    scenario
}

pub(crate) fn lasting(scenario: Value, customers: f64) -> Value {
    with(scenario, "simulation", json!({ "customers": customers }))
}

pub(crate) fn with(mut scenario: Value, field: &str, value: Value) -> Value {
    scenario[field] = value;
    scenario
}

pub(crate) fn read(scenario: &Value) -> Document {
    Document::read(&scenario.to_string(), &[]).unwrap()
}

pub(crate) fn example(name: &str) -> Value {
    serde_json::from_slice(&std::fs::read(root().join(format!("examples/{name}.json"))).unwrap()).unwrap()
}

/// Each with its id.
pub(crate) fn examples() -> Vec<(String, Value)> {
    let files = std::fs::read_dir(root().join("examples")).unwrap().map(|entry| entry.unwrap().path());
    let ids = files.map(|file| file.file_stem().unwrap().to_string_lossy().into_owned());
    ids.map(|id| (id.clone(), example(&id))).collect()
}

pub(crate) fn edited(scenario: &Value, edit: Value) -> Result<Value, Error> {
    Ok(edited_with_notes(scenario, &edit)?.0)
}

pub(crate) fn edited_with_notes(scenario: &Value, edit: &Value) -> Result<(Value, String), Error> {
    let mut outcome: Value = serde_json::from_str(&read(scenario).edit(&edit.to_string())?).unwrap();
    Ok((outcome["scenario"].take(), outcome["notes"].to_string()))
}

pub(crate) fn described(scenario: &Value) -> Value {
    serde_json::from_str(&read(scenario).describe().unwrap()).unwrap()
}

pub(crate) fn task(scenario: &Value, task: Value) -> Result<Value, Error> {
    Ok(serde_json::from_str(&read(scenario).task(&task.to_string(), WORK)?.finish()?).unwrap())
}

pub(crate) fn studied(task: Value, about: &Value, values: &[f64], service: &[f64]) -> Value {
    let job = sojourn_view::study(&task.to_string(), &about.to_string(), values.into(), service.into());
    serde_json::from_str(&job.unwrap().finish().unwrap()).unwrap()
}

pub(crate) fn typed(scenario: &Value, path: &str, text: &str) -> Value {
    edited(scenario, json!({ "type": "type", "path": path, "text": text })).unwrap()
}

pub(crate) fn parsed(outcome: Result<sojourn_core::Report, Error>) -> Value {
    serde_json::from_str(&outcome.map_or_else(|error| error.to_json(), |report| report.to_json())).unwrap()
}

/// The scenario, asking for the formulas alone.
pub(crate) fn by_formula(scenario: &Value) -> Value {
    let mut asking = scenario.clone();
    if asking.is_object() && (asking["ask"].is_null() || asking["ask"].is_object()) {
        asking["ask"]["method"] = "formula".into();
    }
    asking
}

/// What `solve` gives by default: the report, or the refusal, as JSON.
pub(crate) fn best(scenario: &Value) -> Value {
    parsed(sojourn_core::solve(&scenario.to_string()))
}

/// The same by the formulas alone, for a test of a solver.
pub(crate) fn solved(scenario: &Value) -> Value {
    best(&by_formula(scenario))
}

pub(crate) fn simulated(scenario: &Value) -> Value {
    parsed(sojourn_core::simulate(&scenario.to_string()))
}

pub(crate) fn at<'a>(report: &'a Value, path: &str) -> &'a Value {
    report.pointer(&format!("/{}", path.replace('.', "/"))).unwrap_or(&Value::Null)
}

#[track_caller]
pub(crate) fn number(report: &Value, path: &str) -> f64 {
    at(report, path).as_f64().unwrap_or_else(|| panic!("no number at {path} in {:.600}", report.to_string()))
}

#[track_caller]
pub(crate) fn assert_near(report: &Value, path: &str, expected: f64, tolerance: f64) {
    let found = number(report, path);
    assert!((found - expected).abs() <= tolerance * expected.abs(), "{path}: {found}, expected {expected}");
}

/// Within three half-widths, which must themselves be narrow enough to mean something.
#[track_caller]
pub(crate) fn assert_confirms(report: &Value, path: &str, expected: f64) {
    let (found, half_width) = (number(report, path), number(report, &format!("half_widths.{path}")));
    assert!((found - expected).abs() <= 3.0 * half_width, "{path}: {found} ± {half_width}, expected {expected}");
    assert!(half_width <= 0.1 * expected, "{path}: ± {half_width} says little about {expected}");
}

pub(crate) fn warns(report: &Value, words: &str) -> bool {
    report["warnings"].as_array().unwrap().iter().any(|warning| warning.as_str().unwrap().contains(words))
}

/// Picks from lists, the same way on every run.
pub(crate) struct Dice(pub u64);

impl Dice {
    fn roll(&mut self) -> u64 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        self.0
    }

    pub(crate) fn below(&mut self, count: usize) -> usize {
        (self.roll() >> 33) as usize % count
    }

    pub(crate) fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())].clone()
    }

    /// Never 0 or 1.
    pub(crate) fn uniform(&mut self) -> f64 {
        ((self.roll() >> 12) as f64 + 0.5) / (1_u64 << 52) as f64
    }

    pub(crate) fn exponential(&mut self) -> f64 {
        -libm::log(self.uniform())
    }
}

pub(crate) fn figure_of(value: &Value) -> Option<f64> {
    if value == "infinite" { Some(f64::INFINITY) } else { value.as_f64() }
}

/// What `check` gives for each number below `count`, in order, with all cores at work.
pub(crate) fn in_parallel<T: Send>(count: usize, check: impl Fn(usize) -> T + Sync) -> Vec<T> {
    let (next, cores) = (AtomicUsize::new(0), std::thread::available_parallelism().map_or(1, usize::from));
    let turns = || std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed)).take_while(|&turn| turn < count);
    let mut found: Vec<_> = std::thread::scope(|threads| {
        let work = || turns().map(|turn| (turn, check(turn))).collect::<Vec<_>>();
        let workers: Vec<_> = (0..cores).map(|_| threads.spawn(work)).collect();
        workers.into_iter().flat_map(|worker| worker.join().unwrap()).collect()
    });
    found.sort_by_key(|entry| entry.0);
    found.into_iter().map(|entry| entry.1).collect()
}

#[track_caller]
pub(crate) fn assert_no_faults(faults: impl IntoIterator<Item = String>) {
    let faults: Vec<String> = faults.into_iter().collect();
    assert!(faults.is_empty(), "{} faults:\n{}", faults.len(), faults[..faults.len().min(60)].join("\n"));
}

/// Every number of a report, with its path. `"infinite"` is one.
pub(crate) fn numbers_in(value: &Value) -> Vec<(String, f64)> {
    let parts: Vec<(String, &Value)> = match value {
        Value::Object(members) => members.iter().map(|(name, member)| (name.clone(), member)).collect(),
        Value::Array(entries) => entries.iter().enumerate().map(|(index, entry)| (index.to_string(), entry)).collect(),
        _ => return Vec::from_iter(figure_of(value).map(|number| (String::new(), number))),
    };
    let within = |(step, part): (String, &Value)| {
        numbers_in(part)
            .into_iter()
            .map(move |(path, number)| (format!("{step}.{path}").trim_end_matches('.').to_owned(), number))
    };
    parts.into_iter().flat_map(within).collect()
}

pub(crate) fn exponential(mean: f64) -> Value {
    json!({ "dist": "exponential", "mean": mean })
}

pub(crate) fn fixed(mean: f64) -> Value {
    json!({ "dist": "deterministic", "mean": mean })
}

/// A network with these fields. Its stations are named a, b, c and so on, and by default serve at rate 1.
pub(crate) fn network(stations: &[Value], fields: Value) -> Value {
    let station = |(station, name): (&Value, char)| {
        let service = station.get("service").cloned().unwrap_or(exponential(1.0));
        with(with(station.clone(), "name", name.to_string().into()), "service", service)
    };
    let stations = stations.iter().zip('a'..).map(station).collect();
    json!({ "model": with(with(fields, "kind", "network".into()), "stations", stations) })
}
