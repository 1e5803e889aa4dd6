//! A plan in words and charts.

use serde_json::{Value, json};
use sojourn_core::plan::{Interval, Plan, brief};
use sojourn_model::expr::Unit;
use sojourn_model::report::Accuracy;
use sojourn_model::report::text::{share, significant};

use super::{counted, table};
use crate::chart::{Axis, Chart, Series, Style, goal_line, top};

/// The page lists so many intervals, and draws so many levels. Its CSV has all.
const LISTED: usize = 400;
const DRAWN: usize = 700;

/// How a column of the plan is formatted.
#[derive(Clone, Copy)]
enum Form {
    Plain,
    Time,
    Share,
    Mark(&'static str),
}

const HEADINGS: [(&str, &str, Form); 17] = [
    ("start", "From", Form::Plain),
    ("calls", "Calls", Form::Plain),
    ("handling", "AHT (s)", Form::Plain),
    ("agents", "Agents", Form::Plain),
    ("rostered", "Rostered", Form::Plain),
    ("service_level", "Service level", Form::Share),
    ("mean_wait", "Mean wait", Form::Time),
    ("p_abandon", "Abandon", Form::Share),
    ("occupancy", "Occupancy", Form::Share),
    ("carried_service_level", "With carry-over", Form::Share),
    ("carried_half_width", "±", Form::Share),
    ("misses", "", Form::Mark("misses")),
    ("staff", "Actual staff", Form::Plain),
    ("staff_service_level", "Service level", Form::Share),
    ("staff_carried_service_level", "With carry-over", Form::Share),
    ("staff_carried_half_width", "±", Form::Share),
    ("overloaded", "", Form::Mark("overloaded")),
];

fn cell(value: &Value, form: Form) -> String {
    match (value.as_f64(), form) {
        (_, Form::Mark(word)) => if *value == true { word } else { "" }.into(),
        (None, _) => value.as_str().unwrap_or_default().replace("infinite", "∞"),
        (Some(number), Form::Time) => brief(number),
        (Some(number), Form::Share) => share(number),
        (Some(number), Form::Plain) => significant(number, 4),
    }
}

pub(super) fn in_words(plan: &Plan, report: &Value, is_drawn: bool) -> Value {
    let (summary, has_shrinkage) = (&report["summary"], plan.terms.shrinkage > 0.0);
    let records = report["intervals"].as_array().map_or(&[][..], Vec::as_slice);
    let is_telling = |name: &str| {
        records.iter().any(|record| !record[name].is_null() && record[name] != false)
            && (name != "rostered" || has_shrinkage)
    };
    let columns: Vec<_> = HEADINGS.iter().filter(|column| is_telling(column.0)).collect();
    let row = |record: &Value| columns.iter().map(|column| cell(&record[column.0], column.2)).collect();
    let listed = &records[..if is_drawn { records.len().min(LISTED) } else { records.len() }];
    let rows = [columns.iter().map(|column| column.1.to_owned()).collect()]
        .into_iter()
        .chain(listed.iter().map(row))
        .collect();
    let rough = if report["method"]["carried"] == "simulated" { ", and is simulated" } else { "" };
    let carried = if report["method"]["carried"].is_null() {
        String::new()
    } else {
        format!(" “Carry-over” takes the queue over from one to the next{rough}.")
    };
    let part = if listed.len() < records.len() { format!(" These are the first {LISTED}.") } else { String::new() };
    let model = if plan.terms.patience.is_some() { "A" } else { "C" };
    let heading = format!("Each interval of {} is planned by Erlang {model}.{carried}{part}", brief(plan.step));
    let count = |name: &str| {
        summary[name].as_f64().map(|number| if number < 1000.0 { significant(number, 4) } else { counted(number) })
    };
    let level = |name: &str| summary[name].as_f64().map(share);
    let figures = [
        ("Calls", count("calls")),
        ("Agent hours", count("agent_hours")),
        ("Rostered hours", count("rostered_hours").filter(|_| has_shrinkage)),
        ("Service level", level("service_level")),
        ("With carry-over", level("carried_service_level")),
        ("Actual hours", count("staff_hours")),
        ("Actual staff: service level", level("staff_service_level")),
        ("Actual staff: with carry-over", level("staff_carried_service_level")),
    ];
    let figures = figures.into_iter().filter_map(|(label, text)| Some(vec![label.to_owned(), text?])).collect();
    let rostered = if has_shrinkage { format!(", or *{}* rostered", summary["peak_rostered"]) } else { String::new() };
    let agents = if summary["peak_agents"] == 1 { "agent" } else { "agents" };
    json!({
        "sentence": format!("For {} it takes *{} {agents}* at the peak{rostered}.", plan.terms.in_words(), summary["peak_agents"]),
        "tables": [table(String::new(), figures), table(heading, rows)],
        "charts": is_drawn.then(|| charts(plan).iter().map(Chart::to_value).collect::<Value>()),
    })
}

/// A long plan shows the worst of each stretch.
fn charts(plan: &Plan) -> [Chart; 2] {
    let each = plan.length().div_ceil(DRAWN).max(1);
    let (step, count) = (plan.step * each as f64, plan.length().div_ceil(each));
    let stretches = || plan.intervals.chunk_by(|a, b| a.place / each == b.place / each);
    let start = |stretch: &[Interval]| step * (stretch[0].place / each) as f64;
    let series = |style, name: &str, worst: fn(f64, f64) -> f64, of: &dyn Fn(&Interval) -> Option<f64>| {
        let points: Vec<[f64; 2]> =
            stretches().filter_map(|own| Some([start(own), own.iter().filter_map(of).reduce(worst)?])).collect();
        (!points.is_empty()).then(|| Series::through(style, Accuracy::Exact, name, &points))
    };
    let actual = |own: Option<Series>| own.map(|own| Series { is_flow: true, ..own });
    let staff = [
        series(Style::Levels, "agents", f64::max, &|own| Some(own.planned.agents)),
        series(Style::GuideLevels, "rostered", f64::max, &|own| (plan.terms.shrinkage > 0.0).then_some(own.rostered)),
        actual(series(Style::Levels, "actual staff", f64::max, &|own| Some(own.actual?.agents))),
    ];
    let levels = [
        series(Style::Levels, "plan, carried", f64::min, &|own| own.planned.levels()[1]),
        series(Style::GuideLevels, "steady state", f64::min, &|own| own.planned.levels()[0]),
        actual(series(Style::Levels, "actual staff", f64::min, &|own| {
            own.actual?.levels().into_iter().flatten().last()
        })),
    ];
    let end = step * count as f64;
    let goal = plan.terms.level.map(|level| goal_line(level, share(level), step, count));
    let starts = Vec::from_iter(plan.clock.iter().flat_map(|clock| (0..=count).map(|at| clock.start(at * each))));
    let chart = |title: &str,
                 label: &str,
                 unit: &str,
                 all: Vec<Option<Series>>,
                 is_marked: &dyn Fn(&Interval) -> bool,
                 mark| {
        let series: Vec<Series> = all.into_iter().flatten().collect();
        let parsed = Unit::of;
        let x = Axis { label: "Time".into(), unit: parsed("h"), ends: [0.0, end], is_whole: false };
        let y = Axis {
            label: label.into(),
            unit: parsed(unit),
            ends: [0.0, top(&series).max(1.0)],
            is_whole: unit.is_empty(),
        };
        let mut chart = Chart { step, starts: starts.clone(), ..Chart::new(title.into(), x, y, series) };
        stretches()
            .filter(|own| own.iter().any(is_marked))
            .for_each(|own| chart.add_band([start(own), start(own) + step], mark));
        chart
    };
    let worst = if each > 1 { format!(", the worst of each {}", brief(step)) } else { String::new() };
    let label = format!("Answered within {}", brief(plan.terms.within));
    [
        chart(
            &format!("Staff{worst}"),
            "Agents",
            "",
            staff.into(),
            &|own| Plan::is_overloaded(own) == Some(true),
            "overloaded",
        ),
        chart(
            &format!("Service level{worst}"),
            &label,
            "%",
            levels.into_iter().chain([goal]).collect(),
            &|own| plan.misses(&own.planned) == Some(true),
            "plan misses",
        ),
    ]
}
