//! One flow's way as a table of shares, in the user's own writing, and back as the fields of a scenario.

use serde_json::{Value, json};
use sojourn_model::expr::{Expr, Quantity};
use sojourn_model::kinds::network::Network;
use sojourn_model::kinds::network::routes::ROUNDING;
use sojourn_model::report::text::{numeral, rounded};
use sojourn_model::report::value_at;
use sojourn_model::scenario::Scenario;

use crate::edits::Edits;

/// A row for each station, and last one for the entry.
#[derive(Clone)]
pub(super) struct Shares<'a> {
    scenario: &'a Scenario,
    pub rows: Vec<Vec<Value>>,
}

pub(super) fn percent(share: f64) -> Value {
    if share == 0.0 || share == 1.0 {
        json!(share as u8)
    } else {
        format!("{}%", numeral(rounded(100.0 * share, 13))).into()
    }
}

impl<'a> Shares<'a> {
    /// `None` for a route with repeats, which no shares can tell.
    pub(super) fn of(network: &Network, scenario: &'a Scenario, flow: usize) -> Option<Self> {
        let (count, way) = (network.stations.len(), &network.flows[flow].way);
        let mut rows = vec![vec![json!(0); count]; count + 1];
        let written =
            |field: &str| value_at(&scenario.source, &network.flow_path(flow, field)).and_then(Value::as_array);
        if let Some(routing) = written("routing") {
            rows[count][0] = json!(1);
            let given = routing.iter().map(Value::as_array).chain([written("entry")]);
            rows.iter_mut()
                .zip(given)
                .for_each(|(row, given)| given.into_iter().for_each(|given| row.clone_from(given)));
        } else {
            let route = way.as_route().filter(|_| !way.has_repeats())?;
            route.into_iter().fold(count, |from, to| {
                rows[from][to] = json!(1);
                to
            });
        }
        Some(Self { scenario, rows })
    }

    /// A name that is no parameter yet counts as a half.
    pub(super) fn value(&self, share: &Value) -> f64 {
        let named = &mut |name: &str| self.scenario.reader.parameter(name).or(Ok(Quantity::plain(0.5)));
        let read = |text: &str| match text.trim().strip_prefix('=') {
            Some(formula) => Expr::parse(formula).and_then(|formula| formula.evaluate(named)),
            None => Quantity::parse(text),
        };
        share.as_f64().or(share.as_str().map(read).and_then(Result::ok).map(|share| share.value)).unwrap_or(0.0)
    }

    /// What a row lacks to 1.
    pub(super) fn rest(&self, row: usize) -> f64 {
        Some(1.0 - self.rows[row].iter().map(|share| self.value(share)).sum::<f64>())
            .filter(|rest| *rest > ROUNDING)
            .unwrap_or(0.0)
    }

    /// Scales a row to this sum, unless it is empty.
    pub(super) fn scale(&mut self, row: usize, sum: f64) {
        let total: f64 = self.rows[row].iter().map(|share| self.value(share)).sum();
        let scaled = |share: &Value| match share.as_str().and_then(|text| text.strip_prefix('=')) {
            Some(formula) => format!("=({formula})*{}", numeral(sum / total)).into(),
            // A route that is drawn stays, though nobody takes it.
            None if *share != 0 && self.value(share) * sum == 0.0 => "0%".into(),
            None => percent(self.value(share) * sum / total),
        };
        if total > 0.0 && (total - sum).abs() > ROUNDING {
            self.rows[row] = self.rows[row].iter().map(scaled).collect();
        }
    }

    /// Scales a row to what this share leaves. It follows a share that is an expression.
    pub(super) fn make_room(&mut self, row: usize, share: &Value) {
        let Some(formula) = share.as_str().and_then(|text| text.strip_prefix('=')) else {
            return self.scale(row, 1.0 - self.value(share));
        };
        self.scale(row, 1.0);
        let following = |own: &Value| match own.as_str().and_then(|text| text.strip_prefix('=')) {
            Some(own) => format!("=({own})*(1-({formula}))").into(),
            None if *own == 0 => json!(0),
            None if *own == 1 => format!("=1-({formula})").into(),
            None => format!("={}*(1-({formula}))", numeral(self.value(own))).into(),
        };
        self.rows[row] = self.rows[row].iter().map(following).collect();
    }

    /// The stations in order, if the shares are one plain route and nothing else.
    fn route(&self) -> Option<Vec<usize>> {
        let (mut route, mut from) = (Vec::new(), self.rows.len() - 1);
        while let Some(to) = self.rows[from].iter().position(|share| *share == 1).filter(|to| !route.contains(to)) {
            route.push(to);
            from = to;
        }
        (self.rows.iter().flatten().filter(|share| **share != 0).count() == route.len()).then_some(route)
    }

    /// `path` gives the place of a field of the flow.
    pub(super) fn written(mut self, names: &[String], path: &dyn Fn(&str) -> String) -> Edits {
        let (route, entry) = (self.route(), self.rows.pop().unwrap_or_default());
        let is_usual = entry.iter().zip(0..).all(|(share, station)| *share == u8::from(station == 0));
        let values = match route {
            Some(route) => [route.iter().map(|&station| names[station].as_str()).collect(), Value::Null, Value::Null],
            None => [Value::Null, self.rows.into(), if is_usual { Value::Null } else { entry.into() }],
        };
        ["route", "routing", "entry"].map(path).into_iter().zip(values).collect()
    }
}
