//! What the live schematic shows: each flow's line, the servers and the gates.

use std::rc::Rc;

use serde_json::{Value, json};
use sojourn_math::error::Result;
use sojourn_model::kinds::traffic::Traffic;
use sojourn_model::report::text::{Units, numeral, significant};
use sojourn_model::report::{Measure, Words};
use sojourn_model::scenario::Scenario;
use sojourn_sim::engine::Process;
use sojourn_sim::engine::multiclass::{Snapshot, StationSystem};

use super::names;

/// A running multi-class station for the live view.
pub(crate) struct Stage {
    pub link: StationSystem,
    traffic: Rc<Traffic>,
    names: Vec<String>,
    words: &'static Words,
    units: Units,
}

impl Stage {
    pub(crate) fn new(traffic: &Rc<Traffic>, scenario: &Scenario, present: usize) -> Result<Self> {
        let (mut link, words) = (sojourn_sim::traffic::system(traffic, scenario.simulation.seed)?, scenario.words());
        link.preload(present);
        let names = if traffic.is_classed { names(scenario) } else { vec![words.fill("{customers}")] };
        Ok(Self { link, traffic: traffic.clone(), names, words, units: scenario.units.clone() })
    }

    pub(crate) fn at(&self, time: f64) -> Value {
        let (Snapshot { present, refused, served, tokens, credits, average }, traffic) =
            (self.link.snapshot(time), &self.traffic);
        let lane = |(index, name): (usize, &String)| {
            let (class, waiting) = (&traffic.classes[index], present[index] - served[index]);
            let refused = traffic.can_refuse(class).then_some(refused[index]);
            json!({ "name": name, "waiting": waiting, "served": served[index], "refused": refused })
        };
        let gauge = |label: &str, level: f64, top: f64, text: String| json!({ "label": label, "level": (level / top).clamp(0.0, 1.0), "text": text });
        let bucket = traffic.tokens.as_ref().zip(tokens).map(|(rule, level)| {
            let text =
                if rule.counts_work { self.units.brief(Measure::Time, level.max(0.0)) } else { format!("{level:.1}") };
            gauge(if rule.is_policer { "policer" } else { "shaper" }, level, rule.depth, text)
        });
        let window =
            traffic.window.as_ref().zip(credits).map(|(rule, free)| gauge("credits", free, rule.size, numeral(free)));
        let red = traffic
            .red
            .zip(average)
            .map(|(rule, average)| gauge("RED average", average, rule.max, significant(average, 2)));
        let servers = match traffic.station().servers {
            1.0 => "{server}".into(),
            f64::INFINITY => "{servers}".into(),
            count => format!("{} {{servers}}", numeral(count)),
        };
        // The first two classes are the axes of the lattice.
        let state = (present.len() > 1 && present[2..].iter().all(|&count| count == 0))
            .then(|| format!("{},{}", present[0], present[1]));
        json!({
            "lanes": self.names.iter().enumerate().map(lane).collect::<Value>(),
            "gauges": ([bucket, window, red].into_iter().flatten().collect::<Value>()),
            "servers": self.words.fill(&servers),
            "refused": self.words.fill("{refused}"),
            "state": state,
        })
    }
}
