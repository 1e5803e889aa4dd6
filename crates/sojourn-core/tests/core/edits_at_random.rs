//! Random edits of every example keep the promises of the page: nothing is lost, and nothing changes unasked.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use crate::support::*;

fn list(value: &Value) -> Vec<Value> {
    value.as_array().cloned().unwrap_or_default()
}

fn additions(scenario: &Value) -> Vec<Value> {
    let description = described(scenario);
    let more = list(&description["groups"]).into_iter().flat_map(|group| list(&group["more"]));
    list(&description["additions"]).into_iter().chain(more).collect()
}

/// Every × among the controls, with that of the last flow.
fn removals(scenario: &Value) -> Vec<Value> {
    let description = described(scenario);
    let flows = list(&description["flows"]["rows"]).len();
    let of_flow = (flows > 1).then(|| json!({ "type": "flow", "action": "remove", "index": flows - 1 }));
    let of_groups = list(&description["groups"]).into_iter().map(|group| group["removal"].clone());
    of_groups.filter(|edit| !edit.is_null()).chain(of_flow).collect()
}

/// An example with all its controls, after a few additions and moves of sliders.
fn varied(example: &Value, dice: &mut Dice) -> Value {
    let mut scenario = example.clone();
    let view = scenario["view"].as_object_mut().unwrap();
    view.retain(|name, _| name != "sliders" && name != "show");
    view.extend(
        example["model"]
            .get("stations")
            .map(|all| ("station".into(), all[0]["name"].clone()))
            .filter(|own| !own.1.is_null()),
    );
    for _ in 0..dice.pick(&[0, 1, 2]) {
        let controls = list(&described(&scenario)["groups"]).into_iter().flat_map(|group| list(&group["controls"]));
        let slide = |own: Value| {
            Some(json!({ "type": "slide", "path": own["path"], "position": own["slider"]["position"].as_f64()? + 1.0 }))
        };
        let edits = Vec::from_iter(
            controls.filter_map(slide).chain(additions(&scenario).into_iter().map(|own| own["edit"].clone())),
        );
        scenario = edits.first().and_then(|_| edited(&scenario, dice.pick(&edits)).ok()).unwrap_or(scenario);
    }
    scenario
}

fn add_and_remove(rounds: u64) {
    let (mut faults, mut tried) = (Vec::new(), 0);
    for (round, (name, example)) in (0..rounds).flat_map(|round| examples().into_iter().map(move |own| (round, own))) {
        let scenario = varied(&example, &mut Dice(round + name.len() as u64));
        let before = removals(&scenario);
        for addition in additions(&scenario) {
            let Ok(added) = edited(&scenario, addition["edit"].clone()) else { continue };
            let own = removals(&added);
            let own =
                Vec::from_iter(own.iter().filter(|edit| !before.contains(edit)).filter(|_| own.len() > before.len()));
            tried += usize::from(!own.is_empty());
            let outcomes = Vec::from_iter(own.into_iter().filter_map(|edit| edited(&added, edit.clone()).ok()));
            if let Some(first) = outcomes.last().filter(|_| !outcomes.contains(&scenario)) {
                let differing = ["model", "ask", "parameters", "view", "description"]
                    .into_iter()
                    .filter(|part| first[part] != scenario[part]);
                let differences =
                    Vec::from_iter(differing.map(|part| format!("{} became {}", scenario[part], first[part])));
                faults.push(format!("{name}, {}: {}", addition["label"], differences.join("; ")));
            }
        }
    }
    assert_no_faults(faults);
    assert!(tried > 800, "{tried}");
}

#[test]
fn removing_what_was_added_restores_the_scenario() {
    add_and_remove(1);
}

#[test]
#[ignore = "slow"]
fn removing_what_was_added_restores_the_scenario_at_length() {
    add_and_remove(20);
}

/// Each list of named parts, with the path of a metric of the part at `#` and of one of its inputs.
const LISTS: [(&str, [&str; 3]); 3] = [
    ("classes", ["classes.#.metrics.throughput", "classes.#.metrics.offered_load", "model.classes.#.arrivals.rate"]),
    (
        "stations",
        ["stations.#.metrics.utilization", "stations.#.metrics.offered_load", "model.stations.#.service.mean"],
    ),
    ("states", ["stationary.#", "passage.mean_from.#", "transient.law.0.#"]),
];

/// With a custom metric for each of those paths that the scenario has. Its name tells the part.
fn with_references(scenario: &Value) -> Value {
    let (lists, mut scenario) = (described(scenario)["lists"].take(), scenario.clone());
    scenario["ask"]["method"] = "formula".into();
    scenario["ask"].as_object_mut().unwrap().retain(|name, _| name != "sweep" && name != "goal");
    for (kind, paths) in LISTS {
        for (index, (number, path)) in
            (0..list(&lists[kind]).len().min(5)).flat_map(|index| paths.iter().enumerate().map(move |own| (index, own)))
        {
            let put = json!([[
                format!("ask.figures.{kind}_{index}_{number}"),
                format!("={}", path.replace('#', &index.to_string()))
            ]]);
            scenario = edited(&scenario, json!({ "type": "put", "puts": put })).unwrap_or(scenario);
        }
    }
    scenario
}

/// For each of those metrics, the name of the part that it now points at.
fn referents(scenario: &Value) -> BTreeMap<String, Value> {
    let lists = described(scenario)["lists"].take();
    let referent = |(name, formula): (&String, &Value)| {
        let kind = LISTS.iter().map(|own| own.0).find(|kind| name.starts_with(kind))?;
        let index: usize = formula.as_str()?.split('.').filter_map(|step| step.parse().ok()).next_back()?;
        Some((name.clone(), lists[kind][index].clone()))
    };
    scenario["ask"]["figures"].as_object().into_iter().flatten().filter_map(referent).collect()
}

/// The edits of one part, each with that part's name.
fn of_parts(scenario: &Value, action: &str) -> Vec<(Value, Value)> {
    let description = described(scenario);
    let flows = list(&description["lists"]["classes"]).into_iter().zip(0..);
    let flows = flows
        .map(|(name, index)| (name, json!({ "type": "flow", "action": action, "index": index, "text": "new name" })));
    let drawn = list(&description["drawing"]["states"]).into_iter().filter(|_| action != "raise");
    let drawn = drawn
        .map(|name| (name.clone(), json!({ "type": "chain", "action": action, "state": name, "text": "new name" })));
    let hops = removals(scenario).into_iter().filter(|_| action == "remove").filter_map(|edit| {
        let index: usize = edit["puts"][0][0].as_str()?.strip_prefix("model.stations.")?.parse().ok()?;
        Some((description["lists"]["stations"][index].clone(), edit))
    });
    flows.chain(drawn).chain(hops.filter(|own| !own.0.as_str().unwrap().starts_with("hop "))).collect()
}

#[test]
fn renaming_or_reordering_changes_no_value() {
    let (mut dice, mut faults, mut compared) = (Dice(21), Vec::new(), 0);
    for (name, example) in examples() {
        let scenario = with_references(&example);
        // Under some disciplines the order of the classes is their priority.
        let is_ranked = ["priority", "switchover", "wrr", "drr", "egalitarian"]
            .iter()
            .any(|own| scenario["model"].to_string().contains(own));
        let edits = [of_parts(&scenario, "rename"), if is_ranked { Vec::new() } else { of_parts(&scenario, "raise") }];
        for edits in edits.into_iter().filter(|edits| !edits.is_empty()) {
            let edit = dice.pick(&edits).1;
            let (before, after) = (solved(&scenario), solved(&edited(&scenario, edit.clone()).unwrap()));
            for (part, key) in ["metrics", "figures"]
                .into_iter()
                .flat_map(|part| before[part].as_object().into_iter().flatten().map(move |own| (part, own.0)))
            {
                let [old, new] = [&before, &after].map(|report| figure_of(&report[part][key]).unwrap_or(f64::NAN));
                compared += 1;
                faults.extend(
                    (old != new
                        && (old - new).abs().partial_cmp(&(1e-7 * old.abs())).is_none_or(|order| order.is_gt()))
                    .then(|| format!("{name}, {edit}: {key} was {old}, is {new}")),
                );
            }
        }
    }
    assert_no_faults(faults);
    assert!(compared > 500, "{compared}");
}

#[test]
fn no_removal_or_reordering_points_a_reference_at_another_part() {
    let (mut dice, mut faults, mut followed) = (Dice(22), Vec::new(), 0);
    for (name, example) in examples() {
        let mut scenario = with_references(&example);
        for action in ["raise", "remove", "raise", "remove"] {
            let edits = of_parts(&scenario, action);
            let Some((part, edit)) = edits.first().map(|_| dice.pick(&edits)) else { continue };
            let Ok((after, notes)) = edited_with_notes(&scenario, &edit) else { continue };
            let (mut expected, found) = (referents(&scenario), referents(&after));
            let count = expected.len();
            expected.retain(|_, referent| action != "remove" || *referent != part);
            followed += found.len();
            let is_said = expected.len() == count || notes.contains("custom metric");
            faults.extend(
                (found != expected || !is_said).then(|| format!("{name}, {edit}: {found:?} for {expected:?}, {notes}")),
            );
            scenario = after;
        }
    }
    assert_no_faults(faults);
    assert!(followed > 500, "{followed}");
}
