//! A plan as a report: one flat record for each interval, which is also a row of its CSV.

use serde_json::{Map, Value, json};
use sojourn_model::limits;
use sojourn_model::report::text::significant;
use sojourn_model::report::{number_value, without_nulls};

use super::{Interval, Plan, Staffing};

/// A column's name, and how to get its value for an interval.
type Column = (&'static str, fn(&Plan, &Interval) -> Option<Value>);

fn figure(number: f64) -> Option<Value> {
    (!number.is_nan()).then(|| number_value(number))
}

static COLUMNS: [Column; 25] = [
    ("start", |_, own| Some(own.start.as_str().into())),
    ("calls", |_, own| figure(own.calls)),
    ("handling", |_, own| figure(own.handling).filter(|_| own.calls > 0.0)),
    ("load", |_, own| figure(own.load)),
    ("agents", |_, own| figure(own.planned.agents)),
    ("rostered", |_, own| figure(own.rostered)),
    ("service_level", |_, own| figure(own.planned.steady?.service_level)),
    ("mean_wait", |_, own| figure(own.planned.steady?.mean_wait)),
    ("p_abandon", |plan, own| plan.terms.patience.and(figure(own.planned.steady?.p_abandon))),
    ("occupancy", |_, own| figure(own.planned.steady?.occupancy)),
    ("carried_service_level", |_, own| figure(own.planned.carried?.service_level)),
    ("carried_half_width", |_, own| figure(own.planned.doubt.service_level).filter(|width| *width != 0)),
    ("carried_mean_wait", |_, own| figure(own.planned.carried?.mean_wait)),
    ("carried_wait_half_width", |_, own| figure(own.planned.doubt.mean_wait).filter(|width| *width != 0)),
    ("misses", |plan, own| plan.misses(&own.planned).map(Value::from)),
    ("staff", |_, own| figure(own.actual?.agents)),
    ("overloaded", |_, own| Plan::is_overloaded(own).map(Value::from)),
    ("needed_to_keep_up", |_, own| own.actual.and(figure(own.keeping_up()))),
    ("staff_service_level", |_, own| figure(own.actual?.steady?.service_level)),
    ("staff_mean_wait", |_, own| figure(own.actual?.steady?.mean_wait)),
    ("staff_p_abandon", |plan, own| plan.terms.patience.and(figure(own.actual?.steady?.p_abandon))),
    ("staff_carried_service_level", |_, own| figure(own.actual?.carried?.service_level)),
    ("staff_carried_half_width", |_, own| figure(own.actual?.doubt.service_level).filter(|width| *width != 0)),
    ("staff_carried_mean_wait", |_, own| figure(own.actual?.carried?.mean_wait)),
    ("staff_carried_wait_half_width", |_, own| figure(own.actual?.doubt.mean_wait).filter(|width| *width != 0)),
];

impl Interval {
    /// The fewest agents who can do more than the work that comes.
    fn keeping_up(&self) -> f64 {
        if self.load > 0.0 { (self.load / (1.0 - 1e-12)).floor() + 1.0 } else { 0.0 }
    }
}

impl Plan {
    /// Over all the calls, and never a mean of the intervals' levels.
    fn whole_levels(&self, of: fn(&Interval) -> Option<Staffing>) -> [Option<f64>; 2] {
        let busy = || self.intervals.iter().filter(|own| own.calls > 0.0);
        let answered = |way: usize| busy().map(|own| Some(own.calls * of(own)?.levels()[way]?)).sum::<Option<f64>>();
        [0, 1].map(|way| {
            Some(answered(way)? / busy().map(|own| own.calls).sum::<f64>()).filter(|level| level.is_finite())
        })
    }

    pub(super) fn is_handling_even(&self) -> bool {
        self.scenarios.iter().flatten().all(|scenario| scenario["model"]["schedule"]["work_factors"].is_null())
    }

    pub fn report(&self) -> Value {
        let sum = |figure: fn(&Interval) -> f64| self.intervals.iter().map(figure).sum::<f64>();
        let peak = |figure: fn(&Interval) -> f64| number_value(self.intervals.iter().map(figure).fold(0.0, f64::max));
        let (planned, actual) = (self.whole_levels(|own| Some(own.planned)), self.whole_levels(|own| own.actual));
        let (hours, has_staff) = (self.step / 3600.0, self.intervals.iter().any(|own| own.actual.is_some()));
        let missed: Vec<&Interval> =
            self.intervals.iter().filter(|own| self.misses(&own.planned) == Some(true)).collect();
        let overloaded: Vec<&Interval> =
            self.intervals.iter().filter(|own| Self::is_overloaded(own) == Some(true)).collect();
        let mut summary = json!({
            "intervals": self.intervals.len(),
            "missing_intervals": self.length() - self.intervals.len(),
            "calls": number_value(sum(|own| own.calls)),
            "peak_agents": peak(|own| own.planned.agents),
            "peak_rostered": peak(|own| own.rostered),
            "agent_hours": number_value(hours * sum(|own| own.planned.agents)),
            "rostered_hours": number_value(hours * sum(|own| own.rostered)),
            "service_level": planned[0],
            "carried_service_level": planned[1],
            "misses": planned[1].map(|_| missed.len()),
            "staff_hours": has_staff.then(|| number_value(hours * sum(|own| own.actual.map_or(0.0, |actual| actual.agents)))),
            "staff_service_level": actual[0],
            "staff_carried_service_level": actual[1],
            "overloaded": has_staff.then_some(overloaded.len()),
        });
        let columns: Vec<&Column> =
            COLUMNS.iter().filter(|column| self.intervals.iter().any(|own| column.1(self, own).is_some())).collect();
        let record = |own: &Interval| {
            let mut record = Map::with_capacity(columns.len());
            record.extend(columns.iter().filter_map(|(name, of)| Some(((*name).to_owned(), of(self, own)?))));
            Value::Object(record)
        };
        let mut method = json!({
            "name": if self.terms.patience.is_some() { "erlang-a" } else { "erlang-c" },
            "carried": planned[1].and(self.carried).map(|accuracy| accuracy.as_str()),
        });
        [&mut summary, &mut method].into_iter().for_each(without_nulls);
        let mut report = json!({
            "reading": self.reading,
            "time_unit": "s",
            "method": method,
            "terms": self.terms.to_value(),
            "step": number_value(self.step),
            "summary": summary,
            "columns": columns.iter().map(|column| column.0).collect::<Value>(),
            "intervals": [],
            "scenario": self.scenarios[0],
            "staff_scenario": self.scenarios[1],
            "warnings": self.concerns(&missed, &overloaded).iter().chain(&self.warnings).map(String::as_str).collect::<Value>(),
        });
        report["intervals"] = self.intervals.iter().map(record).collect();
        without_nulls(&mut report);
        report
    }

    fn concerns(&self, missed: &[&Interval], overloaded: &[&Interval]) -> Vec<String> {
        let others =
            |all: &[&Interval]| if all.len() > 1 { format!(" and in {} more", all.len() - 1) } else { String::new() };
        let overload = overloaded.first().map(|own| {
            let (load, staff) = (significant(own.load, 3), own.actual.map_or(0.0, |actual| actual.agents));
            let (start, more, needed) = (&own.start, others(overloaded), own.keeping_up());
            format!("The staff is overloaded in the interval from {start}{more}. There, {load} erlangs meet {staff} agents, and {needed} are needed to keep up.")
        });
        let miss = missed.first().map(|own| {
            format!(
                "With the queue carried over, the plan misses its goal in the interval from {}{}.",
                own.start,
                others(missed)
            )
        });
        let skipped = self.length() - self.intervals.len();
        let gaps = (skipped > 0).then(|| format!("The file skips {skipped} of the intervals between its first and its last. They are taken to have no calls."));
        let is_long = self.length() > limits::INTERVALS;
        let long = is_long.then(|| format!("Past {} intervals there is no scenario, and no check of the queue carried over. Choose a day for those.", limits::INTERVALS));
        [overload, miss, gaps, long].into_iter().flatten().collect()
    }
}
