//! The plan as a scenario with a schedule, whose solution carries the queue from one interval to the next.

use serde_json::{Value, json};
use sojourn_math::error::{Error, Result};
use sojourn_math::job::Meter;
use sojourn_model::expr::{Dimension, Unit};
use sojourn_model::limits;
use sojourn_model::report::text::rounded;
use sojourn_model::report::{number_value, without_nulls};
use sojourn_model::scenario::Scenario;
use sojourn_model::scenario::edit::written;

use super::erlang::Steady;
use super::{Interval, Plan};
use crate::ask::{self, Approach};

/// Some ten seconds' work. A check that needs more is left out, and says so.
const MOST_UPDATES: f64 = 4e9;
/// The same in calls, for a check that is simulated. A run takes 20 days or more.
const MOST_CALLS: f64 = 1.5e6;

impl Plan {
    pub(super) fn scenario(&self, is_actual: bool) -> Option<Value> {
        let length = Some(self.length()).filter(|length| *length <= limits::INTERVALS)?;
        let sum = |figure: fn(&Interval) -> f64| self.intervals.iter().map(figure).sum::<f64>();
        let calls = Some(sum(|own| own.calls)).filter(|calls| *calls > 0.0)?;
        // Round sizes suit the sliders, and the factors make up the rest.
        let rate = Unit::for_dimension(Dimension::RATE, calls / (self.step * self.intervals.len() as f64));
        let usual = rate.to_base(rounded(rate.count(calls / (self.step * self.intervals.len() as f64)), 2));
        let first = self.intervals.iter().find(|own| own.calls > 0.0)?.handling;
        let is_even = self.intervals.iter().all(|own| own.calls == 0.0 || own.handling == first);
        let handling = if is_even { first } else { rounded(sum(|own| own.load) * self.step / calls, 3) };
        let [mut factors, mut works, mut servers] = [0.0, 1.0, 0.0].map(|unlisted| vec![unlisted; length + 1]);
        for own in &self.intervals {
            let agents = if is_actual { own.actual? } else { own.planned }.agents;
            // Where the file skips intervals, the staff stays for one more, so that nobody waits all night.
            servers[own.place..own.place + 2].fill(agents);
            if own.calls > 0.0 {
                (factors[own.place], works[own.place]) = (own.calls / self.step / usual, own.handling / handling);
            }
        }
        let list = |entries: &[f64]| {
            entries[..length].iter().map(|&entry| number_value(rounded(entry, 10))).collect::<Value>()
        };
        let time = |seconds: f64| {
            let unit = Some(Unit::for_time(seconds)).filter(|unit| (unit.count(seconds) * 10.0).fract() == 0.0);
            written(&unit.unwrap_or(Unit::for_time(1.0)), seconds)
        };
        let mut schedule = json!({ "step": time(self.step), "arrival_factors": list(&factors), "work_factors": (!is_even).then(|| list(&works)), "servers": list(&servers) });
        schedule["start"] = self.clock.as_ref().map_or(Value::Null, |clock| match clock.settings().count() {
            1 => clock.start(0).into(),
            _ => clock.settings().map(|at| (at.to_string(), clock.start(at))).collect(),
        });
        without_nulls(&mut schedule);
        let mut model = json!({
            "kind": "queue",
            "arrivals": { "dist": "exponential", "rate": written(&rate, usual) },
            "service": { "dist": "exponential", "mean": time(handling) },
            "patience": self.terms.patience.map(|patience| json!({ "dist": "exponential", "mean": time(patience) })),
            "schedule": schedule,
        });
        without_nulls(&mut model);
        let (start, staff) = (&self.intervals[0].start, if is_actual { "The actual staff" } else { "The plan" });
        let goal = self.terms.in_words();
        let mut scenario = json!({
            "format": 1,
            "title": format!("{staff} from {start}"),
            "description": format!("The goal is {goal}. The agents are those at work, without shrinkage."),
            "model": model,
            "ask": { "within": time(self.terms.within) },
            "view": { "version": 1, "words": "calls", "bounds": self.terms.bounds() },
        });
        if self.terms.shrinkage > 0.0 {
            scenario["view"]["shrinkage"] = self.terms.shrinkage.into();
        }
        if !is_even {
            scenario["simulation"] = json!({ "customers": (4000.0 * calls).clamp(1.0, 2e6) as u64 });
        }
        servers.iter().any(|agents| *agents > 0.0).then_some(scenario)
    }

    pub async fn carry(&mut self, meter: &Meter) -> Result<()> {
        let count = self.scenarios.iter().flatten().count();
        for (turn, written) in self.scenarios.iter().enumerate() {
            let Some(written) = written else { continue };
            let solved = async {
                let mut scenario = Scenario::read(written.clone())?;
                scenario.effort.most_work = MOST_UPDATES;
                let is_long = self.intervals.iter().map(|own| own.calls).sum::<f64>() > MOST_CALLS;
                if is_long && !self.is_handling_even() {
                    return Err(Error::too_large(
                        "",
                        "Changing handling times are simulated, and these are too many calls. Choose a day.",
                    ));
                }
                let approach = if is_long { Approach::Calculate } else { Approach::Solve };
                ask::answer(&scenario, approach, false, &meter.part(turn, count)).await
            };
            let solution = match solved.await {
                Ok(solution) => solution,
                Err(refusal) => {
                    self.warnings.push(format!("The queue carried over was not checked. {}", refusal.cause()));
                    return Ok(());
                }
            };
            self.carried = self.carried.max(Some(solution.weakest()));
            let nothing = Steady { service_level: f64::NAN, mean_wait: f64::NAN, p_abandon: 0.0, occupancy: f64::NAN };
            let mut found = vec![[nothing, Steady::default()]; self.length()];
            for figure in &solution.figures {
                let Some((place, estimate)) = figure.metric.scope.interval.zip(figure.at(&[])) else { continue };
                for (own, value) in found[place].iter_mut().zip([estimate.value, estimate.half_width]) {
                    match figure.metric.declared.path {
                        "metrics.service_level" => own.service_level = value,
                        "metrics.mean_wait" => own.mean_wait = value,
                        "metrics.p_abandon" => own.p_abandon = value,
                        _ => {}
                    }
                }
            }
            for own in self.intervals.iter_mut().filter(|own| own.calls > 0.0) {
                let staffing = own.actual.as_mut().filter(|_| turn == 1).unwrap_or(&mut own.planned);
                (staffing.carried, staffing.doubt) = (Some(found[own.place][0]), found[own.place][1]);
            }
        }
        Ok(())
    }
}
