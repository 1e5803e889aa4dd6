//! Which method answers for a trunk group, and the metrics that follow from each flow's shares.

pub mod convolution;
mod erlang;
pub mod states;
pub mod widths;

pub use erlang::admissible_load;
use sojourn_math::error::{Error, Result};
use sojourn_math::job::Meter;
use sojourn_model::kinds::Request;
use sojourn_model::kinds::loss::metrics::*;
use sojourn_model::kinds::loss::{CallClass, Loss};
use sojourn_model::report::{Accuracy, Scope, Solution, Working};

/// What becomes of one flow.
struct Share {
    /// Of first attempts, and of all attempts that reach the links.
    rate: f64,
    attempts: f64,
    lost: f64,
    /// Calls in progress: all, and those that are not on the primary.
    carried: f64,
    on_links: f64,
    /// For each link of the route, the share of the attempts that find no room there.
    refused: Vec<f64>,
    no_room: f64,
}

/// The blocking of each class, and the probability that each link is full.
#[derive(Default)]
struct Shares {
    flows: Vec<Share>,
    /// For each link, if the method is exact.
    full: Vec<f64>,
}

impl Share {
    fn of(flow: &CallClass, [lost, served]: [f64; 2]) -> Self {
        let (rate, carried) = (flow.rate(), flow.load() * served);
        Self { rate, attempts: rate, lost, carried, on_links: carried, refused: vec![lost], no_room: f64::NAN }
    }
}

impl Shares {
    fn on_one_group(loss: &Loss, split: &dyn Fn(&CallClass) -> [f64; 2]) -> Self {
        Self { flows: loss.flows.iter().map(|flow| Share::of(flow, split(flow))).collect(), full: Vec::new() }
    }

    fn write(&self, loss: &Loss, solution: &mut Solution) {
        let (mut all, mut links) = ([0.0; 4], vec![[0.0; 4]; loss.links.len()]);
        for (index, (flow, share)) in loss.flows.iter().zip(&self.flows).enumerate() {
            let (holding, width) = (flow.holding.mean(), flow.width as f64);
            let own = [share.lost, share.rate, share.rate * holding, share.carried, share.no_room];
            if loss.is_classed {
                BY_FLOW
                    .iter()
                    .zip(own)
                    .for_each(|(metric, value)| solution.exact(metric.within(Scope::class(index)), value));
            } else {
                solution.exact(&P_FULL, share.no_room);
            }
            all = [all[0] + share.lost * share.rate, all[1] + own[1], all[2] + own[2], all[3] + own[3]];
            for (&link, refused) in flow.route.iter().zip(&share.refused) {
                let own = [
                    share.attempts * refused,
                    share.attempts,
                    share.attempts * holding * width,
                    share.on_links * width,
                ];
                links[link].iter_mut().zip(own).for_each(|(sum, own)| *sum += own);
            }
        }
        solution.exact(&P_LOSS, all[0] / all[1]);
        (1..4).for_each(|figure| solution.exact(BY_FLOW[figure], all[figure]));
        for (index, [refused, attempts, offered, busy]) in links.into_iter().enumerate() {
            let full =
                self.full.get(index).filter(|_| solution.accuracy == Accuracy::Exact).map_or(f64::NAN, |full| *full);
            let own = [refused / attempts, offered, busy / loss.links[index].trunks, full];
            BY_LINK
                .iter()
                .zip(own)
                .for_each(|(metric, value)| solution.exact(metric.within(Scope::station(index)), value));
        }
        if solution.working.is_on() {
            self.explain(loss, all[1], solution);
        }
    }

    fn explain(&self, loss: &Loss, rate: f64, solution: &mut Solution) {
        const MOST: usize = 12;
        let text = match solution.method {
            "erlang-b" => "Bᵢ = B",
            "kaufman-roberts" | "roberts" => "Bᵢ = Σ_(j > C − w − r) q(j); $r$ is the class's reserve.",
            "fixed-point" => "Bᵢ = 1 − Πⱼ(1 − bⱼ); $bⱼ$ is the loss on link $j$ of its route.",
            _ => "Bᵢ; The share of its calls that meet a state with no room for them, and are not served later.",
        };
        for index in (0..loss.flows.len().min(MOST)).filter(|_| loss.is_classed) {
            solution.explain(P_LOSS.within(Scope::class(index)), text, &[]);
        }
        solution.explain(&P_LOSS, "B = (ΣᵢλᵢBᵢ)/λ; Over the classes, by their rates of calls.", &[("λ", rate)]);
        solution.working.spell("ΣᵢλᵢBᵢ", &mut self.flows.iter().map(|share| [share.rate, share.lost]));
        for (index, link) in loss.links.iter().enumerate().take(MOST) {
            let busy = ("Y", solution.value(UTILIZATION.within(Scope::station(index))) * link.trunks);
            solution.explain(
                UTILIZATION.within(Scope::station(index)),
                "Y/C; $Y$ trunks are busy on average.",
                &[busy, ("C", link.trunks)],
            );
            solution.explain(
                P_LOSS.within(Scope::station(index)),
                "; The attempts that find no room here, over all that reach it.",
                &[],
            );
        }
        solution.explain(&CARRIED_LOAD, "Σᵢaᵢ(1 − Bᵢ)", &[]);
        let carried = self
            .flows
            .iter()
            .zip(&loss.flows)
            .map(|(share, flow)| [share.rate * flow.holding.mean(), 1.0 - share.lost]);
        solution.working.spell("Σᵢaᵢ(1 − Bᵢ)", &mut { carried });
    }
}

/// The methods that cover a model, best first, with the names that people know them by.
pub fn covering(loss: &Loss) -> Vec<(&'static str, &'static str)> {
    let (links, finite) = (loss.links.len() > 1, loss.any(&|flow| flow.population.is_some()));
    let (wide, peaked) = (loss.any(&|flow| flow.width > 1), loss.any(&|flow| flow.peakedness != 1.0));
    let (reserve, primary) = (loss.any(&|flow| flow.reserve > 0), loss.any(&|flow| flow.primary > 0));
    let (retry, pause) = (loss.any(&|flow| flow.retry > 0.0), loss.flows[0].pause.as_ref());
    let pause = pause.filter(|_| retry);
    let is_memoryless = !loss.any(&|flow| !flow.holding.is_exponential())
        && pause.is_none_or(|distribution| distribution.is_exponential());
    let is_lone = loss.flows.len() == 1 && !wide && !links;
    if loss.any(&|flow| !flow.arrivals.is_poisson()) || (!is_memoryless && (reserve || primary || pause.is_some())) {
        return Vec::new();
    }
    let (is_poisson, is_plain) = (!finite && !peaked, !reserve && !primary && !retry);
    let has_two_moments = !(links || wide || finite || reserve || retry);
    let is_forced = |name: &str| loss.method == name;
    let rows = [
        ("erlang-b", "Erlang B", is_poisson && is_plain && !links && !wide),
        ("kaufman-roberts", "Kaufman–Roberts", is_poisson && is_plain && !links && wide),
        ("convolution", "convolution", is_plain && !links && (finite || wide || is_forced("convolution"))),
        ("product-form", "product form", is_poisson && is_plain && links),
        ("chain", "Markov chain", is_poisson && !is_plain && (!retry || is_lone && pause.is_some())),
        (
            "equivalent-random",
            "Wilkinson's equivalent random",
            has_two_moments && erlang::offered(loss)[1] >= 1.0 - 1e-12,
        ),
        ("hayward", "Hayward", has_two_moments),
        ("roberts", "Roberts", is_poisson && !links && !primary && !retry),
        ("fixed-point", "Erlang fixed point", is_poisson && !primary && !retry),
        (
            "extended-erlang-b",
            "extended Erlang B",
            is_poisson && is_lone && retry && pause.is_none() && !reserve && !primary,
        ),
    ];
    let is_wanted = |row: &(&str, &str, bool)| row.2 && (loss.method.is_empty() || is_forced(row.0));
    rows.into_iter().filter(is_wanted).map(|row| (row.0, row.1)).collect()
}

pub async fn solve(loss: &Loss, request: &Request<'_>, meter: &Meter) -> Result<Solution> {
    let methods = covering(loss);
    if methods.is_empty() && !loss.method.is_empty() {
        let cause = "This method does not cover the model. Leave `method` out, and the best that does is taken.";
        return Err(Error::invalid("model.method", cause));
    }
    let takes_fractions = |method: &str| ["erlang-b", "equivalent-random", "hayward"].contains(&method);
    if !methods.first().is_some_and(|method| takes_fractions(method.0)) {
        loss.check_whole()?;
    }
    for (method, known_as) in methods {
        let is_exact = match method {
            "convolution" => !loss.any(&|flow| flow.peakedness != 1.0),
            _ => ["erlang-b", "kaufman-roberts", "product-form", "chain"].contains(&method),
        };
        let accuracy = if is_exact { Accuracy::Exact } else { Accuracy::Approximate };
        let mut solution = Solution { known_as, ..Solution::new(method, accuracy, Working::new(request.working)) };
        loss.introduce(&mut solution);
        let shares = match method {
            _ if !solution.stable => {
                loss.write_overload(&mut solution);
                solution.explain(
                    &CARRIED_LOAD,
                    "; All who are blocked try again, and more work comes than the trunks can carry.",
                    &[],
                );
                solution.explain(&P_LOSS, "; Nobody abandons.", &[]);
                return Ok(solution);
            }
            "erlang-b" => Some(erlang::plain(loss, &mut solution)),
            "kaufman-roberts" | "roberts" => Some(widths::one_group(loss, &mut solution, meter).await?),
            "convolution" => {
                request.allow(
                    loss.links[0].trunks.min(1e4)
                        * loss.sum(&|flow| loss.room_for(flow).min(flow.population.unwrap_or(10_000)) as f64),
                )?;
                Some(convolution::solve(loss, meter).await?)
            }
            "product-form" => states::product_form(loss, request, &mut solution, meter).await?,
            "chain" => states::chain(loss, request, &mut solution, meter).await?,
            "fixed-point" => Some(widths::fixed_point(loss, &mut solution, meter).await?),
            "extended-erlang-b" => Some(erlang::extended(loss, &mut solution, meter).await?),
            _ => erlang::by_two_moments(loss, &mut solution, meter).await.map(|()| None)?,
        };
        shares.into_iter().for_each(|shares| shares.write(loss, &mut solution));
        if !solution.figures.is_empty() {
            solution.figures.iter_mut().for_each(|figure| figure.accuracy = solution.accuracy);
            return Ok(solution);
        }
    }
    Err(Error::needs_simulation(
        "model",
        "No formula covers this mix of distributions, sources, links and repeats. Simulate it.",
    ))
}

/// The approximations that `method` can force on this model, with the names that people know them by.
pub fn forcible(loss: &Loss) -> Vec<(&'static str, &'static str)> {
    let has_use = |method: &str| match method {
        "equivalent-random" | "hayward" => loss.any(&|flow| flow.primary > 0 || flow.peakedness != 1.0),
        "roberts" => loss.any(&|flow| flow.reserve > 0),
        "fixed-point" => loss.links.len() > 1,
        _ => false,
    };
    let free = Loss { method: "", ..loss.clone() };
    covering(&free).into_iter().filter(|method| has_use(method.0) || method.0 == loss.method).collect()
}
