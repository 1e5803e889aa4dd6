//! The methods for a network, and which of them covers it.

mod assignment;
pub(super) mod convolution;
mod jitter;
pub(super) mod line;
pub(super) mod mean_values;
mod means;
pub(super) mod product_form;
mod qna;
mod traffic;

pub(crate) use assignment::best_assignment;

use super::{Flow, Network, metrics};
use crate::error::{Error, Result, quoted};
use crate::job::Meter;
use crate::kinds::Request;
use crate::report::{Concern, Sheet};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Method {
    ProductForm,
    Decomposition,
    Line,
}

impl Network {
    /// The best method, or why there is none.
    pub(super) fn method(&self) -> Result<Method> {
        let all = 0..self.stations.len();
        let odd_station = all.clone().find(|&station| !self.has_product_form(station));
        let odd_flow = self.flows.iter().position(|flow| !flow.is_closed() && !flow.is_poisson());
        let (path, what) = match (odd_station, odd_flow) {
            (None, None) => return product_form::check(self).map(|()| Method::ProductForm),
            _ if qna::covers(self) => return Ok(Method::Decomposition),
            _ if line::Line::of(self).is_some() => return Ok(Method::Line),
            (None, Some(flow)) => (self.flow_path(flow, "arrivals"), "arrivals that are not Poisson".into()),
            (Some(first), _) => {
                let index =
                    all.clone().find(|&at| self.stations[at].extra().is_some() || self.can_fill(at)).unwrap_or(first);
                let (field, what) = match self.stations[index].extra() {
                    Some("discipline") => ("discipline", "the scheduler"),
                    Some("tokens") => ("tokens", "the token bucket"),
                    Some("red") => ("red", "early drop"),
                    Some(field) => (field, field),
                    None if self.can_fill(index) => ("capacity", "finite capacity"),
                    None => ("service", "the distributions and the order of service"),
                };
                (format!("model.stations.{index}.{field}"), format!("{what} at {}", quoted(&self.stations[index].name)))
            }
        };
        Err(Error::needs_simulation(path, format!("No formula here covers this network with {what}. Simulate it.")))
    }

    /// Blocking can overload a line whose stations would each keep up.
    pub(in crate::kinds) fn is_known_to_overload(&self) -> bool {
        self.is_overloaded() || line::Line::of(self).is_some_and(|line| line.is_overloaded())
    }

    pub(crate) fn is_covered(&self) -> bool {
        self.method().is_ok()
    }

    /// Whether an answer has each flow's jitter: by formula, or because it is simulated anyway.
    pub(crate) fn has_jitter(&self) -> bool {
        match self.method() {
            Ok(Method::ProductForm) => self.flows.iter().all(|flow| jitter::route(self, flow).is_some()),
            Ok(Method::Line) => line::Line::of(self).is_some_and(|line| line.keeps_order()),
            Ok(Method::Decomposition) | Err(_) => true,
        }
    }
}

pub(in crate::kinds) async fn solve(network: &Network, request: &Request<'_>, meter: &Meter) -> Result<Sheet> {
    let method = network.method()?;
    let mut sheet = match (method, line::Line::of(network)) {
        (Method::Line, Some(line)) => line.solve(network, request, meter).await,
        (Method::Decomposition, _) => qna::solve(network, request, meter).await,
        _ => product_form::solve(network, request, meter).await,
    }?;
    if method != Method::Line && network.flows.len() == 1 {
        add_max_throughput(network, &mut sheet);
    }
    assignment::add(network, &mut sheet);
    if let Some(question) =
        request.questions.about_delay().filter(|_| sheet.stable && sheet.figure(&metrics::SD_SOJOURN).is_none())
    {
        let cause = "A customer's times at the stations depend on each other here, so no formula gives the distribution of their sum. Simulate it.";
        let is_read = |metric: &&crate::report::Metric| metric.question().is_some() && sheet.figure(metric).is_none();
        let has_some =
            sheet.figures.iter().any(|figure| figure.metric.question().is_some() && figure.path.starts_with("classes"));
        if !has_some || request.wanted.iter().any(is_read) {
            return Err(Error::needs_simulation(question, cause));
        }
        let text = "Some classes can be overtaken, so no formula gives their jitter, tails or percentiles, or those of the whole. Simulate for them.";
        sheet.warn(Concern::Incomplete, text);
    }
    Ok(sheet)
}

fn add_max_throughput(network: &Network, sheet: &mut Sheet) {
    sheet.derive(&metrics::MAX_THROUGHPUT, "min{cᵢ/Dᵢ}; The bottleneck sets it.", &[], network.limits(0)[1]);
}

fn has_closed(network: &Network) -> bool {
    network.flows.iter().any(Flow::is_closed)
}

/// What a network of one station reports beside that station's figures.
pub(in crate::kinds) fn add_limits(network: &Network, sheet: &mut Sheet) {
    if network.stations[0].extra().is_none_or(|extra| extra == "replicas") {
        add_max_throughput(network, sheet);
    }
    network.name_bottleneck(&|station| network.load_at(station), sheet);
    assignment::add(network, sheet);
}
