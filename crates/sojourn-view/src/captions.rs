//! Names for the metrics of a report.

use sojourn_core::ask::Evaluator;
use sojourn_model::report::text::{numeral, significant};
use sojourn_model::report::{Accuracy, Extent, Measure, MetricId, MetricValue, Solution, capitalized};
use sojourn_model::scenario::Scenario;
use sojourn_model::scenario::shape::Sort;

use crate::presenter;

pub(super) fn metric_of<'a>(scenario: &'a Scenario, path: &str) -> Option<&'a MetricId> {
    MetricId::at(scenario.model.metrics(), path)
}

/// Such as `Answered within 20 s`.
pub(super) fn caption(scenario: &Scenario, path: &str) -> String {
    if let Some(own) = presenter(scenario).caption(scenario, path) {
        return own;
    }
    let Some(metric) = metric_of(scenario, path) else {
        return capitalized(&path.strip_prefix("figures.").unwrap_or(path).replace('_', " "));
    };
    // The average speed of answer leaves out those who abandon, and the mean wait does not.
    let can_abandon = || {
        metric_of(scenario, "metrics.p_abandon")
            .is_some_and(|own| sojourn_solve::lacks(&scenario.model, own, &scenario.questions).is_none())
    };
    let is_asa = scenario.words().id == "calls" && path.ends_with("metrics.mean_wait") && !can_abandon();
    let mut caption = scenario.words().fill(&metric.label()) + if is_asa { " (ASA)" } else { "" };
    if caption.contains('{') {
        let asked = asked(scenario, metric, path).unwrap_or_default();
        let number = asked.trim_end_matches('%');
        caption = caption.replace("{asked}", &asked).replace("{number}", number).replace("{ordinal}", &ordinal(number));
    }
    let flow = metric.scope.class.and_then(|class| crate::traffic::name(scenario, class));
    match [flow, metric.scope.station.map(|station| station_name(scenario, station))] {
        [Some(flow), Some(station)] => format!("{flow} at {station}: {}", in_sentence(&caption)),
        [Some(name), None] | [None, Some(name)] => format!("{name}: {}", in_sentence(&caption)),
        [None, None] => caption,
    }
}

/// The time, share or number at which a metric is asked.
fn asked(scenario: &Scenario, metric: &MetricId, path: &str) -> Option<String> {
    let mut question = format!("{}{}", metric.declared.question()?, &path[metric.path_len()..]);
    match metric.scope.class.map(|class| format!("model.classes.{}.within", class)) {
        _ if question != "ask.within" || scenario.questions.targets.is_empty() => {}
        Some(own) if scenario.gives(&own) => question = own,
        Some(_) => {}
        None => return Some("target".into()),
    }
    let variable = scenario.variable(&question).ok()?;
    let unit = scenario.unit_of(&variable);
    Some(match (variable.range.sort, variable.value?) {
        (Sort::Share, share) => format!("{}%", numeral(100.0 * share)),
        (Sort::Time, time) => unit.attach(&significant(unit.count(time), 4)),
        (_, number) => numeral(number),
    })
}

fn ordinal(number: &str) -> String {
    let last = number.parse::<u8>().ok().filter(|whole| whole / 10 != 1).map_or(0, |whole| whole % 10);
    format!("{number}{}", ["th", "st", "nd", "rd"].get(usize::from(last)).unwrap_or(&"th"))
}

/// Such as `answered within 20 s`.
pub(super) fn in_time(scenario: &Scenario) -> String {
    const PATH: &str = "metrics.service_level";
    let time = metric_of(scenario, PATH).and_then(|metric| asked(scenario, metric, PATH));
    format!("{{started}} within {}", time.unwrap_or_default())
}

/// A user's name, cut to fit a caption and free of the marks that captions and sentences use.
pub(super) fn plain(name: &str) -> String {
    let plain = |letter| match letter {
        '*' => '∗',
        '{' => '(',
        '}' => ')',
        other if char::is_control(other) => ' ',
        other => other,
    };
    name.trim().chars().take(40).map(plain).collect()
}

pub(super) fn station_name(scenario: &Scenario, index: usize) -> String {
    scenario.source["model"]["stations"][index]["name"].as_str().map_or(format!("hop {}", index + 1), plain)
}

/// Too small for a double to hold, but not nothing.
pub(super) const VANISHING: &str = "< 10⁻³⁰⁰";

/// A metric's value at a glance.
pub(super) fn brief(scenario: &Scenario, figure: &MetricValue, value: f64) -> String {
    let has_vanished =
        value < 1e-300 && figure.accuracy == Accuracy::Exact && presenter(scenario).is_positive(&figure.path);
    if has_vanished { VANISHING.into() } else { scenario.units.brief(figure.metric.measure, value) }
}

/// A metric's value for a sentence, between asterisks. A time without a unit is followed by `bare_time`.
pub(super) fn stressed(scenario: &Scenario, solution: &Solution, path: &str, bare_time: &str) -> Option<String> {
    let (figure, found) = solution.locate(path)?;
    let measure = figure.metric.measure;
    let unit = if measure == Measure::Time && scenario.units.rate.is_none() { bare_time } else { "" };
    let text = match figure.accuracy {
        _ if found.value.is_infinite() => "*infinite*".into(),
        // What a run never saw is not known to be impossible.
        Accuracy::Simulated if found.value == 0.0 && found.half_width > 0.0 => {
            format!("under *{}*{unit}", scenario.units.brief(measure, found.half_width))
        }
        Accuracy::Simulated if found.half_width > 0.0 => {
            format!("about *{}*{unit}", scenario.units.brief(measure, found.value))
        }
        Accuracy::Approximate => format!("roughly *{}*{unit}", scenario.units.brief(measure, found.value)),
        _ => format!("*{}*{unit}", brief(scenario, figure, found.value)),
    };
    Some(if !unit.is_empty() && text.contains("*1* ") { text.trim_end_matches('s').into() } else { text })
}

/// The caption within a sentence.
pub(super) fn in_sentence(caption: &str) -> String {
    if caption.chars().nth(1).is_some_and(char::is_uppercase) {
        return caption.into();
    }
    let mut letters = caption.chars();
    letters.next().into_iter().flat_map(char::to_lowercase).chain(letters).collect()
}

pub(super) fn measure_of(scenario: &Scenario, path: &str) -> Measure {
    metric_of(scenario, path).map_or(Measure::Plain, |metric| metric.measure)
}

/// The single metrics worth offering: the headline, the user's own, then the rest.
pub(super) fn figures(scenario: &Scenario, evaluator: &Evaluator) -> Vec<String> {
    const MOST_OF_A_LIST: usize = 12;
    let mut paths = headline(scenario, evaluator);
    let standard = scenario.model.metrics().iter().filter(|metric| {
        presenter(scenario).offers(metric)
            && sojourn_solve::lacks(&scenario.model, metric, &scenario.questions).is_none()
    });
    let standard = standard.flat_map(|metric| match metric.extent() {
        Extent::Single => vec![metric.to_string()],
        Extent::Per(list) => {
            let length = scenario.root().find(list).map_or(0, |list| list.len());
            (0..length.min(MOST_OF_A_LIST)).map(|index| format!("{metric}.{index}")).collect()
        }
        Extent::ByState | Extent::ByStatePer(_) => Vec::new(),
    });
    let rest: Vec<String> = evaluator
        .figures
        .paths()
        .map(str::to_owned)
        .chain(standard)
        .chain(presenter(scenario).other_figures(scenario))
        .filter(|path| !paths.contains(path))
        .collect();
    paths.extend(rest);
    paths
}

pub(super) fn headline(scenario: &Scenario, evaluator: &Evaluator) -> Vec<String> {
    const MOST_OWN: usize = 5;
    presenter(scenario)
        .headline(scenario)
        .into_iter()
        .chain(evaluator.figures.paths().take(MOST_OWN).map(str::to_owned))
        .collect()
}
