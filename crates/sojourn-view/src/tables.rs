//! Reports and diagrams as tables.

use std::collections::BTreeSet;

use serde_json::Value;
use sojourn_core::ask::{Evaluator, STARTS, shown};
use sojourn_math::error::Result;
use sojourn_model::report::diagram::{Layout, View};
use sojourn_model::report::text::share;
use sojourn_model::report::{
    Accuracy, Estimate, Measure, MetricValue, Numbers, Solution, capitalized, number_value, value_at,
};
use sojourn_model::scenario::Scenario;

use crate::captions::caption;
use crate::{answer, captions, presenter};

/// Text above rows of cells. Either may be empty.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Table {
    /// Lines to print first.
    pub heading: String,
    /// The first row names the columns.
    pub rows: Vec<Vec<String>>,
}

fn row<const N: usize>(cells: [&str; N]) -> Vec<String> {
    cells.map(str::to_owned).to_vec()
}

fn cell(scenario: &Scenario, figure: &MetricValue, estimate: Estimate) -> String {
    let (units, measure) = (&scenario.units, figure.metric.measure);
    if figure.accuracy == Accuracy::Simulated {
        units.interval(measure, estimate)
    } else {
        units.full(measure, estimate.value, 6)
    }
}

pub(crate) fn for_people(asked: &Scenario, solution: &Solution, report: &Value) -> Result<Vec<Table>> {
    let evaluator = Evaluator::of(asked)?;
    let mut lines: Vec<String> = Vec::new();
    let mut scenario = asked.clone();
    if let Some((goal, value)) = evaluator.goal.as_ref().zip(report["goal"]["value"].as_f64()) {
        scenario = asked.with(&[(&goal.variable, value)])?;
        let undecided = report["goal"]["undecided"].as_array().into_iter().flatten().filter_map(Value::as_f64);
        let undecided: Vec<String> = undecided.map(|value| shown(asked, &goal.variable, value)).collect();
        let doubt =
            if undecided.is_empty() { String::new() } else { format!(" (undecided: {})", undecided.join(", ")) };
        lines.push(format!("Goal: {} = {}{doubt}", goal.variable.path, shown(asked, &goal.variable, value)));
    }
    let scenario = &scenario;
    let method = match report["simulation"]["customers"].as_u64() {
        Some(customers) => format!(
            "{customers} {}, {} confidence intervals, seed {}",
            sojourn_model::report::Words::named("").fill(presenter(scenario).terms().counted),
            share(scenario.simulation.confidence).replace(".0", ""),
            scenario.simulation.seed
        ),
        None => solution.known_as.into(),
    };
    let title =
        scenario.source["title"].as_str().map_or(String::new(), |title| title.replace(char::is_control, " ") + " · ");
    lines.insert(
        0,
        format!("{title}{} · {}: {method}", presenter(scenario).notation(), capitalized(solution.weakest().as_str())),
    );
    lines
        .extend(answer::sentence(scenario, solution).map(|sentence| scenario.words().fill(&sentence).replace('*', "")));

    let singles = solution
        .figures
        .iter()
        .filter(|figure| {
            !figure.path.starts_with("sweep.")
                && !figure.path.starts_with("regimes.")
                && figure.metric.scope.interval.is_none()
        })
        .flat_map(MetricValue::single_paths);
    let figures = singles.filter_map(|path| {
        let (figure, estimate) = solution.locate(&path)?;
        let is_marked = solution.weakest() != figure.accuracy && !figure.metric.is_aside();
        let mark = if is_marked { format!(" ({})", figure.accuracy.as_str()) } else { String::new() };
        Some(vec![caption(scenario, &path), cell(scenario, figure, estimate) + &mark, path])
    });
    let mut tables = vec![Table {
        heading: lines.join("\n"),
        rows: [row(["Metric", "Value", "Path"])].into_iter().chain(figures).collect(),
    }];

    if let Some((names, shares)) =
        report["states"].as_array().zip(solution.locate("stationary.0")).filter(|found| found.0.len() <= 200)
    {
        let state = |(name, index): (&Value, usize)| {
            Some(vec![name.as_str()?.replace(char::is_control, " "), cell(scenario, shares.0, shares.0.at(&[index])?)])
        };
        let rows = [row(["State", "Long-run share"])].into_iter().chain(names.iter().zip(0..).filter_map(state));
        tables.push(Table { heading: String::new(), rows: rows.collect() });
    }
    tables.extend(of_regimes(scenario, solution));
    tables.extend(of_approximations(scenario, solution));
    tables.extend(of_intervals(scenario, &evaluator, solution, report));
    let Some(sweep) = &evaluator.sweep else { return Ok(tables) };
    let columns = captions::headline(scenario, &evaluator);
    for index in 0..sweep.curves() {
        let header = [sweep.variable.path.clone()]
            .into_iter()
            .chain(columns.iter().map(|path| caption(scenario, path)))
            .collect();
        let point = |(i, &x): (usize, &f64)| {
            let found = columns.iter().map(|path| solution.locate(&format!("sweep.curves.{index}.{path}.{i}")));
            let cells =
                found.map(|found| found.map_or("–".into(), |(figure, estimate)| cell(scenario, figure, estimate)));
            [shown(scenario, &sweep.variable, x)].into_iter().chain(cells).collect()
        };
        let family = sweep.family.as_ref().map(|(variable, values)| {
            format!(" with {} = {}", variable.path, shown(scenario, variable, values[index]))
        });
        let rows = [header].into_iter().chain(sweep.values.iter().enumerate().map(point)).collect();
        tables.push(Table { heading: format!("Sweep{}", family.unwrap_or_default()), rows });
    }
    Ok(tables)
}

fn of_regimes(scenario: &Scenario, solution: &Solution) -> Option<Table> {
    let calm = solution
        .figures
        .iter()
        .filter(|figure| figure.path.starts_with("regimes.0."))
        .flat_map(MetricValue::single_paths);
    let both = |path: String| {
        let path = path.trim_start_matches("regimes.0.");
        let found = [0, 1].map(|regime| solution.locate(&format!("regimes.{regime}.{path}")));
        let cells =
            found.map(|found| found.map_or("–".into(), |(figure, estimate)| cell(scenario, figure, estimate)));
        [caption(scenario, path)].into_iter().chain(cells).collect()
    };
    let header = ["Metric".into()].into_iter().chain(STARTS.map(|start| format!("Started {start}"))).collect();
    let rows: Vec<Vec<String>> = [header].into_iter().chain(calm.map(both)).collect();
    (rows.len() > 1).then(|| Table { heading: "The two regimes".into(), rows })
}

fn of_approximations(scenario: &Scenario, solution: &Solution) -> Option<Table> {
    let inexact = solution.approximations.iter().filter(|own| own.error.is_none_or(|error| error.abs() > 1e-6));
    let rows = inexact.map(|own| {
        let value = scenario.units.full(captions::measure_of(scenario, &own.path), own.value, 4);
        vec![
            capitalized(own.known_as),
            caption(scenario, &own.path),
            value,
            own.error.map_or("–".into(), answer::error_in_words),
        ]
    });
    let rows: Vec<Vec<String>> = [row(["Approximation", "Metric", "Value", "Error"])].into_iter().chain(rows).collect();
    (rows.len() > 1).then(|| Table { heading: String::new(), rows })
}

fn of_intervals(scenario: &Scenario, evaluator: &Evaluator, solution: &Solution, report: &Value) -> Option<Table> {
    let (intervals, mut columns) = (report["intervals"].as_array()?, captions::headline(scenario, evaluator));
    columns.insert(0, "metrics.arrival_rate".into());
    columns.retain(|path| intervals.iter().any(|interval| value_at(interval, path).is_some()));
    let leading = |interval: &Value| {
        let start = scenario.units.full(Measure::Time, interval["start"].as_f64().unwrap_or(0.0), 6);
        let staff = interval["servers"].to_string().replace(['"', '{', '}'], "").replace(char::is_control, " ");
        [start, staff].into_iter().chain(columns.iter().map(|_| "–".into())).collect()
    };
    let mut rows: Vec<Vec<String>> = intervals.iter().map(leading).collect();
    for figure in solution.figures.iter().filter(|figure| figure.is_top_level()) {
        let Some(interval) = figure.metric.scope.interval else { continue };
        let rest = figure.metric.overall().path();
        if let Some(column) = columns.iter().position(|path| path.trim_end_matches(".0") == rest) {
            let estimate = figure.at(&[]).or(figure.at(&[0]))?;
            rows[interval][2 + column] = cell(scenario, figure, estimate);
        }
    }
    let header = ["From".into(), scenario.words().fill("{Servers}")]
        .into_iter()
        .chain(columns.iter().map(|path| caption(scenario, path)));
    Some(Table { heading: "Intervals".into(), rows: [header.collect()].into_iter().chain(rows).collect() })
}

/// One row for each point of the sweep, or else for each interval of a schedule, or else a single row. Numbers are in full, and times in seconds.
pub(crate) fn for_spreadsheets(solution: &Solution, report: &Value) -> Table {
    let plain = |value: &Value| {
        value.as_str().map_or_else(|| if value.is_null() { String::new() } else { value.to_string() }, str::to_owned)
    };
    let sweep = &report["sweep"];
    let curves = sweep["curves"].as_array().map_or(&[][..], Vec::as_slice);
    let intervals = report["intervals"].as_array().filter(|_| curves.is_empty());
    let (mut columns, mut known) = (Vec::<String>::new(), BTreeSet::new());
    for figure in &solution.figures {
        let paths =
            match (figure.path.strip_prefix("sweep.curves.").and_then(|rest| rest.split_once('.')), &figure.value) {
                (Some((_, path)), Numbers::Rows(rows)) => (0..rows.len()).map(|i| format!("{path}.{i}")).collect(),
                (Some((_, path)), _) => vec![path.to_owned()],
                (None, _) if intervals.is_some() => {
                    let own = |path: &String| Some(path.strip_prefix("intervals.")?.split_once('.')?.1.to_owned());
                    figure.single_paths().iter().filter_map(own).collect()
                }
                (None, _) if curves.is_empty() => figure.single_paths(),
                (None, _) => Vec::new(),
            };
        columns.extend(paths.into_iter().filter(|path| known.insert(path.clone())));
    }
    let is_simulated = solution.weakest() == Accuracy::Simulated;
    let cells = |prefix: &str, suffix: &str| -> Vec<String> {
        let both = |path: &String| [format!("{prefix}{path}{suffix}"), format!("half_widths.{prefix}{path}{suffix}")];
        columns.iter().flat_map(|path| both(path).into_iter().take(1 + usize::from(is_simulated))).collect()
    };
    let accuracy = || [solution.weakest().as_str().to_owned()];
    let values =
        |paths: Vec<String>| paths.into_iter().map(|path| value_at(report, &path).map_or(String::new(), plain));
    if let Some(intervals) = intervals {
        let staff = intervals[0]["servers"]
            .as_object()
            .map(|rosters| rosters.keys().map(|name| format!("servers.{name}")).collect());
        let leading: Vec<String> =
            ["start".into()].into_iter().chain(staff.unwrap_or(vec!["servers".into()])).collect();
        let row = |interval: usize| {
            let prefix = format!("intervals.{interval}.");
            values(leading.iter().map(|path| format!("{prefix}{path}")).chain(cells(&prefix, "")).collect())
                .chain(accuracy())
                .collect()
        };
        let header = leading.iter().cloned().chain(cells("", "")).chain(["accuracy".into()]).collect();
        return Table {
            heading: String::new(),
            rows: [header].into_iter().chain((0..intervals.len()).map(row)).collect(),
        };
    }
    let leading = [&sweep["family_over"], &sweep["over"]].into_iter().filter(|name| !name.is_null()).map(plain);
    let goal = report.get("goal").map(|goal| plain(&goal["value"]));
    let header =
        goal.iter().map(|_| "goal.value".to_owned()).chain(leading).chain(["stable".into()]).chain(cells("", ""));
    let mut rows = vec![header.chain(["accuracy".into()]).collect()];
    if curves.is_empty() {
        rows.push(
            goal.iter()
                .cloned()
                .chain([solution.stable.to_string()])
                .chain(values(cells("", "")))
                .chain(accuracy())
                .collect(),
        );
    }
    for (index, curve) in curves.iter().enumerate() {
        for (i, x) in sweep["x"].as_array().into_iter().flatten().enumerate() {
            let leading = curve.get("family_value").into_iter().chain([x, &curve["stable"][i]]).map(plain);
            rows.push(
                goal.iter()
                    .cloned()
                    .chain(leading)
                    .chain(values(cells(&format!("sweep.curves.{index}."), &format!(".{i}"))))
                    .chain([plain(&curve["accuracy"][i])])
                    .collect(),
            );
        }
    }
    Table { heading: String::new(), rows }
}

pub(crate) fn of_diagram(scenario: &Scenario, view: &View) -> Table {
    let leaving = |id: &str| {
        let edges = view.edges.iter().filter(|edge| edge.from == id).map(|edge| {
            let to = view.nodes.iter().find(|node| node.id == edge.to).map_or("···", |node| &node.label);
            let rate = scenario.units.full(view.measure, edge.value, 4);
            if view.layout == Layout::Network {
                format!("→ {to} ({})", edge.label.text)
            } else if edge.label.text.is_empty() {
                format!("→ {to}")
            } else {
                format!("→ {to} at {} = {rate}", edge.label.text)
            }
        });
        edges.collect::<Vec<_>>().join(";  ")
    };
    let probability = |probability: Option<f64>| {
        probability.map_or(String::new(), |share| scenario.units.full(Measure::Share, share, 4))
    };
    let nodes = view
        .nodes
        .iter()
        .map(|node| (node.at, vec![node.label.clone(), probability(node.probability), leaving(&node.id)]));
    let folds = view.folds.iter().map(|fold| {
        let last = fold.last.map_or("∞".into(), |last| number_value(last as f64).to_string());
        (
            fold.at,
            vec![
                fold.label.clone().unwrap_or(format!("{} to {last}", fold.first)),
                probability(fold.probability),
                String::new(),
            ],
        )
    });
    let mut rows: Vec<_> = nodes.chain(folds).collect();
    sojourn_math::numeric::sort_by(&mut rows, &|a, b| [a.0[1], a.0[0]].cmp(&[b.0[1], b.0[0]]));
    let rows = [row(if view.layout == Layout::Network {
        ["Station", "Busy", "Routes"]
    } else {
        ["State", "Share of time", "Transitions"]
    })]
    .into_iter()
    .chain(rows.into_iter().map(|row| row.1));
    Table { heading: view.title.clone(), rows: rows.collect() }
}
