//! Flows of calls, and the links whose trunks they hold.

use super::metrics::*;
use crate::error::{Error, Result};
use crate::law::{Arrivals, Law};
use crate::report::{Concern, Metric, Sheet};

#[derive(Clone, Debug)]
pub(crate) struct Loss {
    pub links: Vec<Link>,
    pub flows: Vec<Flow>,
    pub is_classed: bool,
    /// The method that the scenario forces, if any.
    pub method: &'static str,
    pub metrics: Vec<&'static Metric>,
}

#[derive(Clone, Debug)]
pub(crate) struct Link {
    pub name: String,
    /// Some methods take a fraction.
    pub trunks: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct Flow {
    pub name: String,
    /// With a finite population, one idle source's.
    pub arrivals: Arrivals,
    pub holding: Law,
    pub population: Option<usize>,
    pub peakedness: f64,
    pub width: usize,
    pub reserve: usize,
    pub primary: usize,
    pub route: Vec<usize>,
    pub retry: f64,
    pub pause: Option<Law>,
}

impl Flow {
    /// Calls per unit time while all sources are idle.
    pub(crate) fn rate(&self) -> f64 {
        self.arrivals.rate() * self.population.unwrap_or(1) as f64
    }

    pub(crate) fn load(&self) -> f64 {
        self.rate() * self.holding.mean()
    }

    /// The call rate with so many calls in progress, as a share of [`Self::rate`].
    pub(super) fn eagerness(&self, calls: usize) -> f64 {
        match self.population {
            Some(sources) => sources.saturating_sub(calls) as f64 / sources as f64,
            None => (1.0 + calls as f64 * (self.peakedness - 1.0) / self.load()).max(0.0) / self.peakedness,
        }
    }

    /// Whether a call is admitted to a link with so many trunks free.
    pub(super) fn fits(&self, free: usize) -> bool {
        self.width + self.reserve <= free
    }

    /// Whether callers pile up if they are not served.
    fn persists(&self) -> bool {
        self.retry == 1.0 && self.population.is_none() && self.peakedness >= 1.0
    }
}

impl Loss {
    pub(crate) fn new(links: Vec<Link>, flows: Vec<Flow>, is_classed: bool, method: &'static str) -> Self {
        let metrics = super::metrics::of(if is_classed { flows.len() } else { 0 }, links.len());
        Self { links, flows, is_classed, method, metrics }
    }

    pub(crate) fn any(&self, is_such: &dyn Fn(&Flow) -> bool) -> bool {
        self.flows.iter().any(is_such)
    }

    pub(crate) fn sum(&self, part: &dyn Fn(&Flow) -> f64) -> f64 {
        self.flows.iter().map(part).sum()
    }

    pub(super) fn trunks(&self) -> Vec<usize> {
        self.links.iter().map(|link| link.trunks as usize).collect()
    }

    /// The most, on any link, of the trunks that some calls would hold over those that it has.
    fn busiest(&self, calls: &dyn Fn(&Flow) -> f64) -> f64 {
        let mut held = vec![0.0; self.links.len()];
        for flow in &self.flows {
            flow.route.iter().for_each(|&link| held[link] += calls(flow) * flow.width as f64);
        }
        held.iter().zip(&self.links).map(|(held, link)| held / link.trunks).fold(0.0, f64::max)
    }

    pub(crate) fn load(&self) -> f64 {
        self.busiest(&Flow::load)
    }

    /// The most calls of a flow that the links can hold at once.
    pub(super) fn room_for(&self, flow: &Flow) -> usize {
        let room = |&link: &usize| (self.links[link].trunks as usize).saturating_sub(flow.reserve) / flow.width;
        flow.route.iter().map(room).min().unwrap_or(0)
    }

    /// Whether callers who never give up are known to bring more than can be carried.
    pub(crate) fn is_overloaded(&self) -> bool {
        let excess =
            |flow: &Flow| if flow.persists() { flow.load() * (1.0 + 1e-12) - flow.primary as f64 } else { -1.0 };
        self.any(&|flow| excess(flow) >= self.room_for(flow) as f64)
            || self.busiest(&|flow| excess(flow).max(0.0)) >= 1.0
    }

    pub(crate) fn flow_path(&self, flow: usize, field: &str) -> String {
        if self.is_classed { format!("model.classes.{flow}.{field}") } else { format!("model.{field}") }
    }

    /// Adds the names, and what must be said whatever the method.
    pub(in crate::kinds) fn introduce(&self, sheet: &mut Sheet) {
        for (index, link) in self.links.iter().enumerate() {
            sheet.note(format!("stations.{index}.name"), link.name.as_str());
        }
        for (index, flow) in self.flows.iter().enumerate() {
            if self.is_classed {
                sheet.note(format!("classes.{index}.name"), flow.name.as_str());
            }
            if self.room_for(flow) == 0 && self.links[0].trunks.fract() == 0.0 {
                let name = crate::error::quoted(&flow.name);
                sheet.warn(
                    Concern::Other,
                    format!("A call of {name} needs more free trunks than a link has, so the link always blocks it."),
                );
            }
        }
        if self.is_overloaded() {
            sheet.stable = false;
            let text =
                "Callers who never abandon offer more than the trunks can carry, so their repeats grow without end.";
            sheet.warn(Concern::Overload, text);
        }
    }

    pub(super) fn check_whole(&self) -> Result<()> {
        let cause =
            "It must be a whole number. Only erlang-b, equivalent-random and hayward take a fraction of a trunk.";
        if self.links[0].trunks.fract() == 0.0 { Ok(()) } else { Err(Error::invalid("model.servers", cause)) }
    }

    /// The little that is known of any overload, and the rest where a lone flow fills its group.
    pub(super) fn write_overload(&self, sheet: &mut Sheet) {
        sheet.exact(&ARRIVAL_RATE, self.sum(&Flow::rate));
        sheet.exact(&OFFERED_LOAD, self.sum(&Flow::load));
        if let ([flow], [link], true) = (&self.flows[..], &self.links[..], self.is_overloaded()) {
            let calls = self.room_for(flow);
            sheet.exact(&CARRIED_LOAD, (calls + flow.primary) as f64);
            let own = [1.0, f64::INFINITY, (calls * flow.width) as f64 / link.trunks];
            BY_LINK.originals.iter().zip(own).for_each(|(metric, value)| sheet.exact(of_link(0, metric), value));
        }
    }
}
