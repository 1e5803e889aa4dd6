//! A day's plan: the staff that each interval needs in its steady state, and what the queue carried over makes of that.

mod carried;
mod erlang;
mod report;
mod terms;

use erlang::{Steady, steady};
use serde_json::Value;
use sojourn_math::error::{Error, Result};
use sojourn_math::job::Meter;
use sojourn_model::limits;
use sojourn_model::report::{Accuracy, Clock};
use terms::SLACK;
pub use terms::{Terms, brief};

/// One interval's calls, and its planned and actual staffing.
pub struct Interval {
    pub start: String,
    /// In steps from the first, since a file may skip some.
    pub place: usize,
    pub calls: f64,
    pub handling: f64,
    pub load: f64,
    pub planned: Staffing,
    pub rostered: f64,
    pub actual: Option<Staffing>,
}

/// Some number of agents, and how they do. Without calls there is nothing to say.
#[derive(Clone, Copy)]
pub struct Staffing {
    pub agents: f64,
    steady: Option<Steady>,
    carried: Option<Steady>,
    /// The half-widths of those metrics, which are 0 unless they were simulated.
    doubt: Steady,
}

/// The staffing of every interval.
pub struct Plan {
    pub terms: Terms,
    pub step: f64,
    /// There is none for dates past those of the calendar.
    pub clock: Option<Clock>,
    pub intervals: Vec<Interval>,
    /// For the planned and for the actual staff.
    scenarios: [Option<Value>; 2],
    /// How the queue carried over is known, once it is.
    carried: Option<Accuracy>,
    warnings: Vec<String>,
    reading: Value,
}

/// How many to roster so that these are at work.
pub fn rostered(agents: f64, shrinkage: f64) -> f64 {
    (agents / (1.0 - shrinkage) * (1.0 - 1e-12)).ceil()
}

impl Staffing {
    pub fn levels(&self) -> [Option<f64>; 2] {
        [self.steady, self.carried].map(|own| own.map(|own| own.service_level))
    }
}

impl Terms {
    fn staffing(&self, load: f64, handling: f64, agents: f64) -> Staffing {
        let patience = self.patience.unwrap_or(f64::INFINITY) / handling;
        let own = (load > 0.0).then(|| steady(load, agents, self.within / handling, patience));
        Staffing {
            agents,
            steady: own.map(|own| Steady { mean_wait: own.mean_wait * handling, ..own }),
            carried: None,
            doubt: Steady::default(),
        }
    }

    /// The fewest agents who keep the goal, searched outwards from a guess. More never do worse.
    fn fewest(&self, load: f64, handling: f64, guess: f64) -> Staffing {
        let is_enough = |staffing: &Staffing| {
            staffing.steady.is_none_or(|own| self.is_kept(&own) && own.occupancy <= self.most_occupancy + SLACK)
        };
        let (mut too_few, mut enough) = (self.least_staff.max(f64::from(load > 0.0)) - 1.0, None::<Staffing>);
        let (mut next, mut stride) = (if load > 0.0 { guess.round() } else { 0.0 }, 1.0);
        loop {
            let tried = self.staffing(load, handling, next.max(too_few + 1.0));
            if is_enough(&tried) {
                enough = Some(tried)
            } else {
                too_few = tried.agents
            }
            next = match enough {
                Some(enough) if enough.agents <= too_few + 1.0 => return enough,
                Some(enough) => (enough.agents - stride).max(too_few.midpoint(enough.agents).floor()),
                None => too_few + stride,
            };
            stride *= 2.0;
        }
    }
}

impl Plan {
    /// `counts` is what the reader of a file gives.
    pub async fn steady(counts: &Value, terms: Terms, meter: &Meter) -> Result<Self> {
        let list = |name: &str| {
            Vec::from_iter(counts[name].as_array().into_iter().flatten().map(|entry| entry.as_f64().unwrap_or(0.0)))
        };
        let ([places, calls, handlings, staff], step) =
            (["places", "calls", "handling", "staff"].map(list), counts["step"].as_f64().unwrap_or(0.0));
        let timed = || calls.iter().zip(&handlings).filter(|(_, handling)| **handling > 0.0);
        let usual =
            timed().map(|(calls, handling)| calls * handling).sum::<f64>() / timed().map(|own| own.0).sum::<f64>();
        let lacking =
            calls.iter().zip(&handlings).filter(|&(&calls, &handling)| calls > 0.0 && handling == 0.0).count();
        if lacking > 0 && usual.is_nan() {
            return Err(Error::invalid(
                "handling",
                "The file has no handling times. Give their mean, such as \"3 min\", or name their column.",
            ));
        }
        let mut warnings = Vec::new();
        if lacking > 0 {
            warnings.push(format!(
                "{lacking} of the intervals have calls but no handling time, and take the mean of the others, {}.",
                brief(usual)
            ));
        }
        if staff.iter().any(|agents| agents.fract() != 0.0) {
            warnings.push("Some of the staff are not whole numbers, and are rounded down.".into());
        }
        let (mut intervals, mut margin) = (Vec::new(), 1.0);
        for (index, ((&calls, &place), &own)) in calls.iter().zip(&places).zip(&handlings).enumerate() {
            let (start, handling) =
                (counts["starts"][index].as_str().unwrap_or_default().to_owned(), if own > 0.0 { own } else { usual });
            let load = if calls > 0.0 { calls * handling / step } else { 0.0 };
            if load > limits::PLANNED_LOAD || staff.get(index).is_some_and(|agents| *agents > limits::SERVERS) {
                return Err(Error::too_large(
                    "",
                    format!(
                        "At {start} the load or the staff is past what a plan takes, {:e} erlangs.",
                        limits::PLANNED_LOAD
                    ),
                ));
            }
            if terms.patience.is_some_and(|patience| calls > 0.0 && !(1e-4..=1e4).contains(&(patience / handling))) {
                return Err(Error::invalid(
                    "patience",
                    format!("It must be within a factor of 10,000 of the handling time at {start}."),
                ));
            }
            let reach = (load * terms.patience.map_or(1.0, |patience| 1.0 + patience / handling)).sqrt();
            meter.spend(400 + 30 * reach as usize).await?;
            meter.reach(index as f64 / places.len() as f64);
            // The agents beyond the load go about as its root.
            let planned = terms.fewest(load, handling, load + margin * load.sqrt());
            margin = if load > 1.0 { (planned.agents - load) / load.sqrt() } else { margin };
            let rostered = rostered(planned.agents, terms.shrinkage);
            let actual = staff.get(index).map(|agents| terms.staffing(load, handling, (agents + SLACK).floor()));
            intervals.push(Interval { start, place: place as usize, calls, handling, load, planned, rostered, actual });
        }
        warnings
            .extend(counts["warnings"].as_array().into_iter().flatten().filter_map(Value::as_str).map(str::to_owned));
        let length = intervals.last().map_or(0, |last| last.place + 1);
        let mut plan = Self {
            terms,
            step,
            clock: Clock::of(intervals.iter().map(|own| (own.place, &*own.start)), step, length).ok(),
            intervals,
            scenarios: [None, None],
            carried: None,
            warnings,
            reading: counts["reading"].clone(),
        };
        plan.scenarios = [false, true].map(|is_actual| plan.scenario(is_actual));
        Ok(plan)
    }

    /// Whether the goal is surely missed once the queue is carried over, if that is known.
    pub fn misses(&self, staffing: &Staffing) -> Option<bool> {
        let (own, doubt) = (staffing.carried?, staffing.doubt);
        Some(!self.terms.is_kept(&Steady {
            service_level: own.service_level + doubt.service_level,
            mean_wait: own.mean_wait - doubt.mean_wait,
            p_abandon: own.p_abandon - doubt.p_abandon,
            ..own
        }))
    }

    /// Whether more work comes than the actual staff can do.
    pub fn is_overloaded(interval: &Interval) -> Option<bool> {
        interval.actual.map(|actual| interval.load > 0.0 && erlang::is_overloaded(interval.load, actual.agents))
    }

    /// The steps from the first interval to the end of the last.
    pub fn length(&self) -> usize {
        self.intervals.last().map_or(0, |last| last.place + 1)
    }
}
