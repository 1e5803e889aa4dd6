//! The columns of a sample, and of service times.

use super::NONE;
use crate::cell::Kind;
use crate::column::{Column, Content};
use crate::fault::{Fault, Result, quoted};
use crate::header::*;
use crate::layout::Layout;
use crate::options::Options;

/// Where a log has the service time of each arrival.
#[derive(Clone, PartialEq)]
pub(crate) enum Service {
    None,
    Sum(Vec<usize>),
    /// From the start of service, or else the arrival, to the end.
    Until {
        begin: Option<usize>,
        end: usize,
    },
}

impl Layout<'_> {
    /// Why each row sums up many measurements, if it does.
    fn summary_sign(&self, candidates: &[usize]) -> Option<usize> {
        let is_level = |own: &Column| own.says(LOAD) && own.steps().all(|step| step > 0.0);
        let is_sign = |own: &Column| {
            own.kind.is_amount()
                && (own.says(THROUGHPUT) || is_level(own) || own.says(STATISTIC) && own.content != Content::Duration)
        };
        let averages = self.among(candidates, |own| own.says(MEAN | STATISTIC));
        self.columns
            .iter()
            .position(is_sign)
            .or(averages.first().copied().filter(|_| averages.len() == candidates.len()))
    }

    /// The column of values to fit, or several to add up.
    pub(crate) fn sample_columns(&self, options: &Options) -> Result<Vec<usize>> {
        if let Some(given) = options.column.as_deref().filter(|given| *given != NONE) {
            return self.find_sum("column", given);
        }
        let (durations, unknown) = (self.of_content(Content::Duration), self.of_content(Content::Unknown));
        let amounts = self.among(&Vec::from_iter(self.holding(Kind::is_amount)), |own| own.content != Content::Unused);
        let values = self.among(&[&durations[..], &unknown].concat(), |own| own.says(VALUE));
        // One column alone leaves no doubt of which is meant, though its numbers may look like ids.
        let alone = self.among(&amounts, |own| {
            amounts.len() == 1 && own.content != Content::Instant && !own.says(ID | THING | COUNT)
        });
        let candidates =
            [values, durations, unknown, alone].into_iter().find(|own| !own.is_empty()).unwrap_or_default();
        let ask = |cause: String, columns: &[usize]| self.or_each(Fault::invalid("column", cause), "column", columns);
        if let Some(sign) = self.summary_sign(&candidates) {
            let name = quoted(&self.name(sign));
            let cause =
                format!("{name} shows that each row sums up many measurements, so no column is a sample of durations.");
            return Err(ask(cause, if candidates.is_empty() { &amounts } else { &candidates }));
        }
        let tallies = |edges: usize| {
            let mut all =
                self.among(&amounts, |own| [Content::Count, Content::Unknown].contains(&own.content) && own.is_whole());
            all.retain(|&column| column != edges);
            all
        };
        match candidates[..] {
            [only] if self.columns[only].says(BUCKET) && self.columns[only].steps().all(|step| step > 0.0) => Err(ask(
                format!("{} holds the edges of buckets, and no column holds their counts.", quoted(&self.name(only))),
                &[only],
            )),
            [only] if self.columns[only].is_rising() && !tallies(only).is_empty() => {
                let question = ask(
                    format!("{} rises from row to row, as the buckets of a histogram do.", quoted(&self.name(only))),
                    &[only],
                );
                Err(self.or_each(question, "count", &tallies(only)))
            }
            [only] => Ok(vec![only]),
            [] => {
                let others = self.among(&amounts, |own| own.content != Content::Instant || !own.is_in_order(1));
                match self
                    .arrival("column", None)
                    .ok()
                    .filter(|&column| self.columns[column].content == Content::Instant)
                {
                    Some(instants) => Err(self.or_each(self.holds_instants(instants), "column", &others)),
                    None => Err(ask("No column is clearly one of durations.".into(), &amounts)),
                }
            }
            _ => {
                let question = ask("Several columns may hold the values.".into(), &candidates);
                let parts = self.handling_columns("column").ok().filter(|parts| parts.len() > 1);
                Err(parts.iter().fold(question, |question, parts| self.or_columns(question, "column", parts)))
            }
        }
    }

    pub(crate) fn holds_instants(&self, column: usize) -> Fault {
        let cause = format!("{} holds dates or times of day, and not durations.", quoted(&self.name(column)));
        let question = Fault::invalid("timestamps", cause).or("timestamps", "", "Fit the inter-arrival times");
        let ends = self.of_content(Content::Instant).into_iter();
        let ends = ends.filter(|&other| other != column && self.columns[other].kind == self.columns[column].kind);
        ends.take(3).fold(question, |question, end| {
            question.or("end", &(end + 1).to_string(), &format!("Fit the time to {}", self.name(end)))
        })
    }

    /// The columns that add up to the time that a server spends on a customer.
    pub(crate) fn handling_columns(&self, option: &'static str) -> Result<Vec<usize>> {
        let all = self.among(&self.of_content(Content::Duration), |own| !own.is_wait() && !own.says(STATISTIC | APART));
        // In some reports a bare "Handle" or "Hold" counts calls, beside an "Avg Handle".
        let tests: [&dyn Fn(&Column) -> bool; 2] = [&|own| own.says(MEAN), &|own| {
            own.says(TIME | DURATION | TOTAL) || own.unit.is_some() || own.kind == Kind::Span
        }];
        let sole = |what, is_it: &dyn Fn(&Column) -> bool| {
            self.sole(option, what, &self.narrowed(self.among(&all, is_it), &tests))
        };
        if let Some(whole) = sole("the handling time", &|own| own.says(HANDLE) && !own.says(TALK | HOLD | WRAP))? {
            return Ok(vec![whole]);
        }
        let wrap = || sole("the after-call work", &|own| own.says(WRAP));
        if let Some(talk) = sole("the talk time", &|own| own.says(TALK))? {
            let hold = sole("the hold time", &|own| own.says(HOLD) && !own.says(TALK))?;
            let mut parts = Vec::from_iter([Some(talk), hold, wrap()?].into_iter().flatten());
            parts.dedup();
            // A time of which nothing is known may be the after-call work under another name.
            let strangers = self
                .among(&all, |own| !own.says(TALK | HOLD | WRAP | DURATION) && own.says(TIME) && !own.is_in_order(5));
            if let Some(&stranger) =
                strangers.first().filter(|_| !all.iter().any(|&column| self.columns[column].says(WRAP)))
            {
                let question = Fault::invalid(
                    option,
                    format!("{} may be part of the handling time.", quoted(&self.name(stranger))),
                );
                return Err(self.or_columns(
                    self.or_columns(question, option, &parts),
                    option,
                    &[&parts[..], &[stranger]].concat(),
                ));
            }
            return Ok(parts);
        }
        let plain = self.among(&all, |own| !own.says(HOLD | WRAP) && (own.says(DURATION) || !own.is_in_order(5)));
        let plain = self.narrowed(plain, &[&|own| own.says(VALUE), &|own| own.says(DURATION), tests[0]]);
        match self.sole(option, "the handling time", &plain)? {
            Some(length) => Ok([length].into_iter().chain(wrap()?).collect()),
            None => Ok(Vec::new()),
        }
    }

    /// What the options say of the service in a log. With `seeks`, the option that a question names, it is also looked for.
    pub(crate) fn service(&self, arrival: usize, options: &Options, seeks: Option<&'static str>) -> Result<Service> {
        let until = |end| {
            let begin =
                self.service_start(arrival, options.begin.as_deref().or((!options.timestamps).then_some(NONE)))?;
            Ok(Service::Until { begin, end })
        };
        let of_parts = |parts: Vec<usize>| if parts.is_empty() { Service::None } else { Service::Sum(parts) };
        if let Some(given) = options.service.as_deref().filter(|given| *given != NONE) {
            return self.find_sum("service", given).map(of_parts);
        }
        if let Some(end) = options.end.as_deref().map(|given| self.find_optional("end", given)).transpose()?.flatten() {
            return until(end);
        }
        let Some(option) = seeks.filter(|_| options.group.is_none()) else { return Ok(Service::None) };
        let or_none = |question: Fault| question.or(option, NONE, "None of them");
        let mut parts =
            if options.service.is_some() { Vec::new() } else { self.handling_columns(option).map_err(or_none)? };
        parts.retain(|&column| column != arrival);
        if !parts.is_empty() || options.end.is_some() || options.service.is_some() {
            return Ok(of_parts(parts));
        }
        let Some(end) = self.sole("end", "the ends of service", &self.ends(arrival))? else { return Ok(Service::None) };
        match until(end)? {
            Service::Until { begin: None, .. } if !self.columns[arrival].says(START) => {
                let [from, to] = [arrival, end].map(|column| quoted(&self.name(column)));
                let question = Fault::invalid(
                    "end",
                    format!("The time from {from} to {to} may hold a wait as well as the service."),
                );
                Err(question.or("end", &(end + 1).to_string(), "It is all service").or("end", NONE, "Leave it out"))
            }
            service => Ok(service),
        }
    }
}
