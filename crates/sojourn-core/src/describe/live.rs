//! One run of the simulator, watched as it goes.

use serde_json::Value;

use super::chart::{Axis, Chart};
use super::presenter;
use super::slider::round_step;
use crate::engine::Process;
use crate::error::{Error, Result};
use crate::limits;
use crate::report::{Measure, capitalized};
use crate::scenario::Scenario;

/// The scales on which a system is worth watching.
pub(super) struct Pace {
    /// A stretch of time with a few hundred events in it.
    pub span: f64,
    /// About how many are present.
    pub usual: f64,
    /// Named numbers present.
    pub levels: Vec<(f64, String)>,
}

/// A chart with no points yet. Its marks are levels on the y axis.
pub(super) fn frame(scenario: &Scenario) -> Value {
    let (pace, terms, words) = (presenter(scenario).pace(), presenter(scenario).terms(), scenario.words());
    let present = words.fill(terms.present);
    let unit = scenario.units.suiting(Measure::Time, pace.span / 2.0);
    let x = Axis {
        label: terms.timed("Time"),
        ends: [0.0, unit.to_base(round_step(1.5 * unit.count(pace.span)))],
        unit,
        is_whole: false,
    };
    let y = Axis {
        is_whole: true,
        ..Axis::of_measure(
            scenario,
            format!("{} present", capitalized(&present)),
            Measure::Plain,
            pace.usual + 3.0 * pace.usual.sqrt() + 2.0,
        )
    };
    let mut chart = Chart::new(format!("Live: {present} in the system"), x, y, Vec::new());
    chart.marks = pace.levels.into_iter().map(|(at, label)| (at, words.fill(&label))).collect();
    chart.to_value()
}

/// A sample path.
pub struct Live(Box<dyn Process>);

impl Live {
    /// Starts about as full as the system usually is. One seed gives two scenarios the same luck.
    pub(crate) fn new(scenario: &Scenario) -> Result<Self> {
        let start = presenter(scenario).pace().usual;
        if start >= limits::PRESENT as f64 / 2.0 {
            return Err(Error::too_large("", "Too many are present to follow them one by one."));
        }
        let mut system = scenario.model.system(scenario.plan.seed)?;
        system.preload(start as usize);
        Ok(Self(system))
    }

    /// How many are present now.
    pub fn present(&self) -> usize {
        self.0.present()
    }

    /// Carries out at most `most` events up to `time`. Gives each one's time and the number present after it, in turn.
    pub fn advance(&mut self, time: f64, most: usize) -> Vec<f64> {
        let mut path = Vec::new();
        let most = (most as f64 / self.0.event_cost()).ceil() as usize;
        while path.len() < 2 * most && !self.0.is_crowded() && self.0.step_by(time) {
            path.extend([self.0.time(), self.0.present() as f64]);
        }
        path
    }
}
