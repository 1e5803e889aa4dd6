//! A queue's answer in one plain sentence.

use sojourn_model::kinds::queue::Queue;
use sojourn_model::report::text::{numeral, significant};
use sojourn_model::report::{Measure, Solution};
use sojourn_model::scenario::Scenario;

use crate::captions::{in_time, stressed};

pub(super) fn sentence(queue: &Queue, scenario: &Scenario, solution: &Solution) -> Option<String> {
    if let Some(overload) = queue.overload() {
        let state = match overload.growth() {
            Some(_) if !overload.is_even => "Work *piles up without end*.".into(),
            Some(growth) => format!("The queue grows by *{}*.", flow(scenario, growth)),
            None => "The load is *exactly 100%*, so the queue never settles.".into(),
        };
        return Some(format!("{state} It takes *{} {{servers}}* to keep up.", numeral(overload.servers_needed)));
    }
    let figure = |name: &str| stressed(scenario, solution, &format!("metrics.{name}"), " time units");
    let busy = || match queue.servers {
        1.0 => Some(format!("the {{server}} is busy {} of the time", figure("utilization")?)),
        f64::INFINITY => Some("none has to wait".into()),
        _ => Some(format!("{{servers}} are busy {} of the time", figure("utilization")?)),
    };
    let stay = || Some(format!("the mean {{sojourn}} is {}", figure("mean_sojourn")?));
    let wait = || Some(format!("the mean wait is {}", figure("mean_wait")?));
    let is_by_sojourn = queue.discipline.starts_at_once() || scenario.words().id == "requests";
    let (first, second) = match () {
        _ if scenario.questions.within.is_some() => {
            (format!("{} of {{customers}} are {}", figure("service_level")?, in_time(scenario)), busy()?)
        }
        _ if queue.can_refuse() => {
            let second = if !queue.can_queue() {
                busy()?
            } else if is_by_sojourn {
                stay()?
            } else {
                wait()?
            };
            (format!("{} of {{customers}} are {{refused}}", figure("p_loss")?), second)
        }
        _ if queue.patience.is_some() && queue.can_queue() => {
            (format!("{} of {{customers}} {{abandon}}", figure("p_abandon")?), wait()?)
        }
        _ if queue.population.is_finite() => (
            format!(
                "on average {} of {} {{customers}} are waiting or {{serving}}",
                figure("mean_in_system")?,
                numeral(queue.population)
            ),
            stay()?,
        ),
        _ if queue.servers.is_infinite() => {
            (format!("on average {} {{customers}} are present", figure("mean_in_system")?), busy()?)
        }
        _ if is_by_sojourn => (stay()?, busy()?),
        _ => (wait()?, busy()?),
    };
    Some(format!("{}, and {second}.", sojourn_model::report::capitalized(&first)))
}

/// Such as `12 calls an hour`.
fn flow(scenario: &Scenario, rate: f64) -> String {
    let unit = scenario.units.suiting(Measure::Rate, rate);
    let period = match unit.symbol.as_str() {
        "/s" => "a second".into(),
        "/min" => "a minute".into(),
        "/h" => "an hour".into(),
        "/d" => "a day".into(),
        "" => "per time unit".into(),
        other => other.replace('/', "per "),
    };
    let count = significant(unit.count(rate), 3);
    format!("{count} {} {period}", if count == "1" { "{customer}" } else { "{customers}" })
}
