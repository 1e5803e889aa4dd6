//! Names in any case, and their usual synonyms. They are respelled in the document, so that all other code meets one spelling.

use serde_json::Value;

use super::shape::Shape;

/// Each name, with its synonyms in small letters and without spaces or hyphens.
const SYNONYMS: &[(&str, &str)] = &[
    ("fifo", "fcfs firstcomefirstserved firstcomefirstserve firstinfirstout"),
    ("lifo", "lcfs lastcomefirstserved lastinfirstout"),
    ("random", "siro ros rand randomorder serviceinrandomorder"),
    ("ps", "processorsharing"),
    ("lifo-preemptive", "lcfspr lifopr plcfs lcfspreemptive preemptivelcfs preemptivelifo"),
    ("sjf", "spt shortestjobfirst"),
    ("srpt", "srtf srt shortestremainingprocessingtime"),
    ("priority", "hol strictpriority nonpreemptivepriority prioritynonpreemptive"),
    ("priority-preemptive", "preemptivepriority preemptiveresume"),
    ("dps", "discriminatoryprocessorsharing"),
    ("gps", "generalizedprocessorsharing"),
    ("wfq", "weightedfairqueueing weightedfairqueuing pgps"),
    ("wrr", "weightedroundrobin"),
    ("drr", "deficitroundrobin dwrr"),
    ("exponential", "exp m negativeexponential markovian memoryless"),
    ("deterministic", "constant const fixed det d"),
    ("fixed", "constant const deterministic"),
    ("general", "g gi"),
    ("hyperexponential", "hyperexp"),
    ("hypoexponential", "hypoexp"),
    ("coxian", "cox"),
    ("phase-type", "ph"),
    ("generalized-pareto", "generalisedpareto gpd"),
    ("ipp", "onoff interruptedpoisson"),
    ("round-robin", "rr"),
    ("shortest", "jsq shortestqueue jointheshortestqueue leastconnections"),
    ("two-choices", "p2c poweroftwo poweroftwochoices"),
    ("after-service", "bas blockingafterservice"),
    ("dcf", "csmaca wifi 80211"),
    ("csma-cd", "ethernet"),
    ("chain", "markovchain"),
    ("continuous", "ctmc"),
    ("discrete", "dtmc"),
];

/// Which of the `names` a word means.
pub(super) fn meant<'a>(word: &str, names: &[&'a str]) -> Option<&'a str> {
    let bare = |name: &str| name.replace('+', "plus").replace(|c: char| !c.is_alphanumeric(), "").to_lowercase();
    let word = bare(word);
    let is_synonym = |name: &&&str| {
        // Arrivals are Poisson when their inter-arrival times are exponential. A service time never is.
        let is_poisson = word == "poisson" && **name == "exponential" && names.contains(&"mmpp");
        is_poisson || SYNONYMS.iter().any(|own| own.0 == **name && own.1.split(' ').any(|synonym| synonym == word))
    };
    names.iter().find(|name| bare(name) == word).or_else(|| names.iter().find(is_synonym)).copied()
}

/// Respells each name within a value of this shape. What it does not know is left for the reader to refuse.
pub(super) fn respell(value: &mut Value, shape: &Shape) {
    match (shape, &mut *value) {
        (Shape::Number(_), Value::String(text)) if sojourn_units::is_infinite(text) => *text = "infinite".into(),
        (Shape::Word(names), Value::String(word)) => *word = meant(word, names).unwrap_or(word).into(),
        (Shape::Either(_, Shape::Text), _) => {}
        (Shape::Either(first, second), _) => [first, second].into_iter().for_each(|shape| respell(value, shape)),
        (Shape::List(shape, _), Value::Array(entries)) => entries.iter_mut().for_each(|entry| respell(entry, shape)),
        (Shape::Named(shape), Value::Object(entries)) => entries.values_mut().for_each(|entry| respell(entry, shape)),
        (Shape::Record(record), Value::Object(entries)) => {
            for field in record.fields {
                entries.get_mut(field.name).into_iter().for_each(|entry| respell(entry, &field.shape));
            }
        }
        (Shape::Union(union), Value::Object(entries)) => {
            let names = Vec::from_iter(union.all().map(|variant| variant.name));
            let name = entries.get(union.tag).and_then(|tag| meant(tag.as_str()?, &names));
            if let Some(variant) = union.all().find(|variant| Some(variant.name) == name) {
                entries[union.tag] = variant.name.into();
                respell(value, &Shape::Record(variant));
            }
        }
        _ => {}
    }
}
