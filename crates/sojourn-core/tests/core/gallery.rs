//! The gallery's files: their form, their help, and the simulator's word on each.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use crate::support::*;

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

#[test]
fn each_entry_asks_a_question_and_names_only_what_it_has() {
    let (all, mut faults, mut places) = (examples(), Vec::new(), BTreeSet::new());
    for (id, example) in &all {
        let (view, shown) = (&example["view"], described(example));
        let mut check =
            |is_right: bool, what: &dyn std::fmt::Display| faults.extend((!is_right).then(|| format!("{id}: {what}")));
        let sentences = example["description"].as_str().unwrap().split_inclusive(". ").count();
        check(example["title"].as_str().unwrap().ends_with('?') && (2..=3).contains(&sentences), &"its words");
        check(
            places.insert(number(view, "gallery.place") as u32) && view["gallery"]["topic"].is_string(),
            &"its place",
        );
        check(view["show"].is_array() || id == "support-line", &"its panels");
        let parts =
            list(&shown["groups"]).iter().flat_map(|group| list(&group["controls"]).iter().chain([&group["menu"]]));
        let parts: Vec<&Value> = parts.filter(|part| part.is_object()).collect();
        for path in list(&view["sliders"]) {
            let is_movable = |part: &&Value| part["slider"].is_object() || part["options"].is_array();
            check(parts.iter().any(|part| part["path"] == *path && is_movable(part)), path);
        }
        for name in list(&view["show"]) {
            let is_panel = |word: &str| *name == word;
            let has = match () {
                () if ["about", "answer", "controls", "working", "distribution"].into_iter().any(is_panel) => true,
                () if view["sliders"].is_null() => true,
                () if is_panel("compare") => view["pins"].is_array(),
                () => !shown[name.as_str().unwrap()].is_null() || list(&shown["charts"]).contains(name),
            };
            check(has, &format!("{name} among {}", shown["charts"]));
        }
        if list(&view["show"]).contains(&json!("curve")) && view["sliders"].is_array() {
            let is_kept = ["over", "figure"].iter().all(|part| view["curve"][part] == shown["curve"][part]);
            check(
                is_kept && list(&view["sliders"]).contains(&view["curve"]["over"]),
                &format!("its curve, {}", view["curve"]),
            );
        }
        let answer = task(example, json!({ "type": "answer" })).unwrap();
        for part in parts.into_iter().chain(list(&answer["figures"])) {
            let length = part["help"].as_str().unwrap().chars().count();
            check((10..=170).contains(&length), &format!("{} has the help {}", part["path"], part["help"]));
        }
    }
    assert!(faults.is_empty() && all.len() >= 60, "{faults:#?}");
}

#[test]
fn the_literature_page_names_only_entries_of_the_gallery() {
    let page = std::fs::read_to_string(root().join("docs/reference/literature.md")).unwrap();
    let cells = page.lines().filter_map(|line| line.strip_prefix("| ")?.split(" | ").nth(1));
    let named: BTreeSet<&str> = cells.flat_map(|cell| cell.split('`').skip(1).step_by(2)).collect();
    let all = examples();
    let unknown: Vec<_> = named.iter().filter(|name| all.iter().all(|example| example.0 != **name)).collect();
    let has_source =
        |example: &&(String, Value)| example.1["description"].as_str().unwrap().contains("With the settings of");
    let unnamed: Vec<_> =
        all.iter().filter(has_source).map(|example| &example.0).filter(|id| !named.contains(id.as_str())).collect();
    assert!(unknown.is_empty() && unnamed.is_empty() && named.len() > 60, "{unknown:?} {unnamed:?}");
}

/// Where a run cannot confirm a formula, the page must say why.
#[test]
#[ignore = "slow"]
fn the_simulator_agrees_wherever_a_formula_applies() {
    let (mut unsure, mut agreed) = (BTreeSet::new(), 0);
    for (id, example) in examples() {
        let answer = task(&example, json!({ "type": "answer", "thorough": true })).unwrap();
        match answer["check"]["verdict"].as_str() {
            Some("agrees") => agreed += 1,
            Some("unsure") if answer["accuracy"] == "exact" => drop(unsure.insert(id)),
            verdict => assert_ne!(verdict, Some("disagrees"), "{id}: {}", answer["check"]),
        }
    }
    assert_eq!(Vec::from_iter(&unsure), ["heavy-tail", "power-tail"]);
    assert!(agreed >= 100, "{agreed}");
}

#[test]
fn a_short_run_confirms_the_first_figure_of_each_entry() {
    let all = examples();
    let verdicts = in_parallel(all.len(), |index| {
        let (id, mut example) = all[index].clone();
        if let Some(ask) = example.get_mut("ask").and_then(Value::as_object_mut) {
            ask.retain(|name, _| name != "sweep" && name != "goal");
        }
        let answer = task(&example, json!({ "type": "answer" })).unwrap();
        let (path, exact) = (answer["figures"][0]["path"].as_str()?, &answer["report"]);
        let value = at(exact, path).as_f64().filter(|_| answer["accuracy"] == "exact")?;
        let run = simulated(&lasting(example, 5e4));
        let (found, margin) = (at(&run, path).as_f64()?, at(&run, &format!("half_widths.{path}")).as_f64()?);
        (run["warnings"] == json!([])).then(|| {
            ((found - value).abs() > 2.0 * margin + 1e-4 * value.abs())
                .then(|| format!("{id}: {value}, and {found} ± {margin}"))
        })
    });
    assert!(verdicts.iter().flatten().count() >= 70);
    assert_no_faults(verdicts.into_iter().flatten().flatten());
}

/// The values are Sojourn's own, so this shows only that a change to the code has moved none.
#[test]
fn the_exact_values_are_as_recorded() {
    let recorded = std::fs::read_to_string(root().join("tests/recorded/gallery.jsonl")).unwrap();
    assert!(recorded.lines().count() > 90);
    for line in recorded.lines() {
        let entry: Value = serde_json::from_str(line).unwrap();
        let mut scenario = example(entry["example"].as_str().unwrap());
        scenario["ask"].as_object_mut().map(|ask| ask.shift_remove("sweep"));
        let report = solved(&scenario);
        for (path, value) in entry["values"].as_object().unwrap() {
            let (was, is) = (value.as_f64().unwrap(), number(&report, path));
            assert!((is - was).abs() <= 1e-9 * was.abs() + 1e-300, "{}: {path} was {was}, is {is}", entry["example"]);
        }
    }
}
