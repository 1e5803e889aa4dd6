//! `fit`, `replay` and `plan`: the reader takes the file, and the core its values.

use serde_json::{Value, json};
use sojourn_core::{Error, ErrorCode};
use sojourn_data::{Choice, FILE_BYTES, Fault, Options, Series, Table};
use sojourn_view::{invalid, refusal, study, too_large};

use crate::data_arguments::DataCommand;
use crate::{input, output, progress};

pub(crate) fn run(command: &DataCommand) -> Result<String, Error> {
    let (reading, given) = (command.reading(), command.options());
    let (kind, is_csv, is_scenario) = match command {
        DataCommand::Fit { .. } => ("fit", false, false),
        DataCommand::Replay { scenario, .. } => (if *scenario { "scenario" } else { "replay" }, false, *scenario),
        DataCommand::Plan { planning, .. } => ("plan", planning.csv, planning.scenario),
    };
    let bytes = input::bytes(&reading.file, FILE_BYTES)?;
    let Series { values, service, about } =
        read(&bytes, &given, kind == "plan").map_err(|fault| asked(&fault, command))?;
    let is_for_people = !(reading.json || is_csv || is_scenario);
    let task =
        json!({ "type": kind, "options": given, "shown": is_for_people.then_some("text"), "quick": is_scenario });
    let text =
        study(&task.to_string(), &about.to_string(), values, service).and_then(progress::finish).map_err(|error| {
            with_flag(
                error.code() == ErrorCode::TooLarge,
                error.path(),
                refusal(&error)["cause"].as_str().unwrap_or_default(),
            )
        })?;
    let outcome: Value = serde_json::from_str(&text).unwrap_or_default();
    let report = &outcome["report"];
    let warnings = output::warnings(entries(&report["warnings"]).filter_map(Value::as_str));
    let explained =
        entries(&about["reading"]["explained"]).map(|row| format!("  {:<18}{}", cell(&row[0]), cell(&row[1])));
    let explained = Vec::from_iter(["How the file was read".to_owned()].into_iter().chain(explained)).join("\n");
    if is_for_people {
        let sentence = outcome["sentence"].as_str().map(|sentence| (sentence.replace('*', ""), Vec::new()));
        let table = |table: &Value| {
            (cell(&table["heading"]), entries(&table["rows"]).map(|row| entries(row).map(cell).collect()).collect())
        };
        let mut tables: Vec<(String, Vec<Vec<String>>)> = [(explained, Vec::new())]
            .into_iter()
            .chain(sentence)
            .chain(entries(&outcome["tables"]).map(table))
            .collect();
        if let Some(chosen) = outcome["chosen"].as_u64().map(|chosen| &report["candidates"][chosen as usize]) {
            let unit = report["time_unit"].as_str().map_or(String::new(), |unit| format!(", with times in {unit}"));
            tables.push((
                format!("{} as a scenario holds it{unit}:\n{}", cell(&chosen["name"]), chosen["law"]),
                Vec::new(),
            ));
        }
        return Ok(output::for_people(tables.iter().map(|table| (&*table.0, &*table.1)), &warnings));
    }
    if reading.json && !is_scenario {
        return Ok(format!("{report}\n"));
    }
    eprint!("{}", output::for_people([(&*explained, &[][..])].into_iter(), &warnings));
    if is_csv {
        let columns: Vec<String> = entries(&report["columns"]).map(cell).collect();
        let rows = entries(&report["intervals"]).map(|record| columns.iter().map(|name| cell(&record[name])).collect());
        return Ok(output::csv(&[columns.clone()].into_iter().chain(rows).collect::<Vec<_>>()));
    }
    let scenario = [&outcome["scenario"], &report["scenario"]].into_iter().find(|scenario| scenario.is_object());
    let none = || {
        invalid("--scenario", "This plan has no scenario, since it has no calls or too many intervals. Choose a --day.")
    };
    Ok(format!("{}\n", scenario.ok_or_else(none)?))
}

fn read(bytes: &[u8], given: &Value, is_plan: bool) -> Result<Series, Fault> {
    let options = Options::read(given)?;
    let table = Table::read(bytes, &options)?;
    match is_plan {
        true => Ok(Series { values: Vec::new(), service: Vec::new(), about: table.intervals(&options)? }),
        false => table.series(&options),
    }
}

fn entries(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().into_iter().flatten()
}

fn cell(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        other => other.to_string(),
    }
}

/// `maxWait` is `--max-wait`.
fn flag(option: &str) -> String {
    let spelled = |c: char| c.is_ascii_uppercase().then_some('-').into_iter().chain([c.to_ascii_lowercase()]);
    format!("--{}", option.chars().flat_map(spelled).collect::<String>())
}

/// A refusal whose place is a flag, unless it is one in a scenario.
fn with_flag(is_too_large: bool, path: &str, cause: &str) -> Error {
    let path = if path.is_empty() || path.contains('.') { path.into() } else { flag(path) };
    if is_too_large { too_large(&path, cause) } else { invalid(&path, cause) }
}

/// With the flags that would settle the question.
fn asked(fault: &Fault, command: &DataCommand) -> Error {
    let spelled = |Choice { option, value, label }: &Choice| match value {
        _ if value.is_empty() => format!("{} ({label})", flag(option)),
        _ if value == label && !value.contains(' ') => format!("{} {value}", flag(option)),
        _ if value == label => format!("{} \"{value}\"", flag(option)),
        _ if value.contains(' ') => format!("{} \"{value}\" ({label})", flag(option)),
        _ => format!("{} {value} ({label})", flag(option)),
    };
    let is_known = |choice: &&Choice| command.options().get(choice.option).is_some();
    let choices: Vec<String> = fault.choices.iter().filter(is_known).map(spelled).collect();
    let way_out = if choices.is_empty() { String::new() } else { format!(" Give {}.", choices.join(" or ")) };
    with_flag(fault.is_too_large, fault.path, &format!("{fault}{way_out}"))
}
