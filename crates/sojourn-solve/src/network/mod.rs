//! The methods for a network, and which of them covers it.

mod assignment;
pub mod convolution;
mod jitter;
pub mod line;
pub mod mean_values;
mod means;
pub mod product_form;
mod qna;
mod traffic;

pub use assignment::best_assignment;
use sojourn_math::error::{Error, Result, quoted};
use sojourn_math::job::Meter;
use sojourn_model::kinds::Request;
use sojourn_model::kinds::network::{Network, RoutedClass, metrics};
use sojourn_model::report::{Concern, MetricId, Solution};

/// A method for a network.
#[derive(Clone, Copy, PartialEq)]
pub enum Method {
    ProductForm,
    Decomposition,
    Line,
}

/// The best method, or why there is none.
pub fn method(network: &Network) -> Result<Method> {
    let all = 0..network.stations.len();
    let odd_station = all.clone().find(|&station| !network.has_product_form(station));
    let odd_flow = network.flows.iter().position(|flow| !flow.is_closed() && !flow.is_poisson());
    let (path, what) = match (odd_station, odd_flow) {
        (None, None) => return product_form::check(network).map(|()| Method::ProductForm),
        _ if qna::covers(network) => return Ok(Method::Decomposition),
        _ if line::Line::of(network).is_some() => return Ok(Method::Line),
        (None, Some(flow)) => (network.flow_path(flow, "arrivals"), "arrivals that are not Poisson".into()),
        (Some(first), _) => {
            let index =
                all.clone().find(|&at| network.stations[at].extra().is_some() || network.can_fill(at)).unwrap_or(first);
            let (field, what) = match network.stations[index].extra() {
                Some("discipline") => ("discipline", "the scheduler"),
                Some("tokens") => ("tokens", "the token bucket"),
                Some("red") => ("red", "early drop"),
                Some(field) => (field, field),
                None if network.can_fill(index) => ("capacity", "finite capacity"),
                None => ("service", "the distributions and the order of service"),
            };
            (format!("model.stations.{index}.{field}"), format!("{what} at {}", quoted(&network.stations[index].name)))
        }
    };
    Err(Error::needs_simulation(path, format!("No formula here covers this network with {what}. Simulate it.")))
}

/// Blocking can overload a line whose stations would each keep up.
pub fn is_known_to_overload(network: &Network) -> bool {
    network.is_overloaded() || line::Line::of(network).is_some_and(|line| line.is_overloaded())
}

pub fn is_covered(network: &Network) -> bool {
    method(network).is_ok()
}

/// Whether an answer has each flow's jitter: by formula, or because it is simulated anyway.
pub fn has_jitter(network: &Network) -> bool {
    match method(network) {
        Ok(Method::ProductForm) => network.flows.iter().all(|flow| jitter::route(network, flow).is_some()),
        Ok(Method::Line) => line::Line::of(network).is_some_and(|line| line.keeps_order()),
        Ok(Method::Decomposition) | Err(_) => true,
    }
}

pub async fn solve(network: &Network, request: &Request<'_>, meter: &Meter) -> Result<Solution> {
    let method = method(network)?;
    let mut solution = match (method, line::Line::of(network)) {
        (Method::Line, Some(line)) => line.solve(network, request, meter).await,
        (Method::Decomposition, _) => qna::solve(network, request, meter).await,
        _ => product_form::solve(network, request, meter).await,
    }?;
    if method != Method::Line && network.flows.len() == 1 {
        add_max_throughput(network, &mut solution);
    }
    assignment::add(network, &mut solution);
    if let Some(question) =
        request.questions.about_delay().filter(|_| solution.stable && solution.figure(&metrics::SD_SOJOURN).is_none())
    {
        let cause = "A customer's times at the stations depend on each other here, so no formula gives the distribution of their sum. Simulate it.";
        let is_read = |metric: &MetricId| metric.declared.question().is_some() && solution.figure(metric).is_none();
        let has_some = solution
            .figures
            .iter()
            .any(|figure| figure.metric.declared.question().is_some() && figure.metric.scope.class.is_some());
        if !has_some || request.wanted.iter().any(is_read) {
            return Err(Error::needs_simulation(question, cause));
        }
        let text = "Some classes can be overtaken, so no formula gives their jitter, tails or percentiles, or those of the whole. Simulate for them.";
        solution.warn(Concern::Incomplete, text);
    }
    Ok(solution)
}

fn add_max_throughput(network: &Network, solution: &mut Solution) {
    solution.derive(&metrics::MAX_THROUGHPUT, "min{cᵢ/Dᵢ}; The bottleneck sets it.", &[], network.limits(0)[1]);
}

fn has_closed(network: &Network) -> bool {
    network.flows.iter().any(RoutedClass::is_closed)
}

/// What a network of one station reports beside that station's metrics.
pub fn add_limits(network: &Network, solution: &mut Solution) {
    if network.stations[0].extra().is_none_or(|extra| extra == "replicas") {
        add_max_throughput(network, solution);
    }
    network.name_bottleneck(&|station| network.load_at(station), solution);
    assignment::add(network, solution);
}
