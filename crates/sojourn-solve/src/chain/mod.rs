//! A chain's metrics from its equations.

mod long_run;
mod space;

pub use long_run::LongRun;
use sojourn_math::error::Result;
use sojourn_math::job::Meter;
use sojourn_math::markov::{ErrorBound, Passage, Uniformization};
use sojourn_math::numeric::matrix::dot;
use sojourn_model::kinds::chain::metrics::{
    MEAN_FROM, MEAN_PASSAGE, P_REACH, PASSAGE_EXCEEDS, PASSAGE_QUANTILES, SD_PASSAGE, TIME_IN,
};
use sojourn_model::kinds::chain::{Chain, metrics};
use sojourn_model::kinds::{Request, TransientQuestion, lists};
use sojourn_model::limits::LISTED_STATES;
use sojourn_model::report::{Accuracy, Concern, MetricId, MetricValue, Numbers, Solution, Working};
pub use space::Space;

pub async fn solve(chain: &Chain, request: &Request<'_>, meter: &Meter) -> Result<Solution> {
    figures(chain, request, meter).await
}

/// Whether a report is known to hold a passage. It is quick, since a large chain is not looked at.
pub fn has_passage(chain: &Chain) -> bool {
    let look = async |meter: &Meter| {
        let Ok(space) = Space::explore(chain, 4e6 / chain.cost().max(40) as f64, meter).await else {
            return Ok(false);
        };
        Ok(space.graph.closed_classes(meter).await?.iter().map(Vec::len).sum::<usize>() < space.len())
    };
    chain.target.is_some() || *chain.is_left.get_or_init(|| sojourn_math::job::at_once(look))
}

async fn figures(chain: &Chain, request: &Request<'_>, meter: &Meter) -> Result<Solution> {
    let mut solution = Solution::new("gth", Accuracy::Exact, Working::new(request.working));
    let space = Space::explore(chain, request.most_work, &meter.part(0, 8)).await?;
    let classes = space.graph.closed_classes(meter).await?;
    let is_closed = long_run::union(&classes, space.len());
    solution.working.step("States", "; Those listed, or reached from the start.", &[], space.len() as f64);
    solution.working.step(
        "Closed classes",
        "; Sets of states that are never left. In each, $πQ = 0$ is solved with $Σᵢπᵢ = 1$.",
        &[],
        classes.len() as f64,
    );

    let wants = |is_of_group: &dyn Fn(&MetricId) -> bool| !request.is_focused || request.wanted.iter().any(is_of_group);
    let has_passage = (chain.target.is_some() || is_closed.contains(&false)) && wants(&metrics::is_of_passage);
    let ends = [if has_passage { 4 } else { 7 }, if request.questions.transient.is_some() { 6 } else { 8 }];
    let mut long_run = None;
    if wants(&|metric| !metrics::is_of_passage(metric)) {
        let found = LongRun::of(&space, classes, &meter.span(1..ends[0].min(ends[1]), 8)).await?;
        meter.spend(space.len() * (2 + chain.rewards.len() + chain.coordinates.len())).await?;
        found.add_structure(&space, &mut solution);
        if request.lists {
            found.add_lists(&space, &mut solution);
            let states: Vec<f64> = (0..space.len().min(6)).map(|state| state as f64).collect();
            solution.explain_each(&metrics::STATIONARY, "πᵢ", ("i", &states), &[]);
        }
        found.add_rewards(&space, &mut solution);
        long_run = Some(found);
    }
    let mut doubt = long_run.as_ref().and_then(|found| found.doubt);
    if has_passage {
        let (start, meter) = (space.distribution_of(&chain.start)?, meter.span(4..ends[1], 8));
        let is_target = chain.target.as_ref().map_or(Ok(is_closed), |target| space.members(target))?;
        let known = long_run.as_mut().and_then(|found| found.absorption.take()).filter(|_| chain.target.is_none());
        let passage = match known {
            Some(passage) => passage,
            None => {
                let passage = Passage::to(&space.graph, &is_target, &start, &meter.part(0, 2)).await?;
                doubt = ErrorBound::sum(doubt, passage.doubt);
                passage
            }
        };
        add_passage(&space, &passage, (&is_target, &start), request, &mut solution, &meter.part(1, 2)).await?;
    } else if let Some(path) = request.questions.about_delay().filter(|_| !request.is_focused) {
        solution.warn(Concern::Other, format!("{path} is about a first-passage time, so it needs ask.passage."));
    }
    if let Some(question) = &request.questions.transient {
        // From another start, a chain with several classes may end elsewhere.
        let limit = long_run.as_ref().filter(|found| chain.restart.is_none() || found.classes.len() == 1);
        add_transient(&space, question, limit, request.lists, &mut solution, &meter.span(6..8, 8)).await?;
    }
    solution.known_as = "elimination (GTH)";
    if let Some(ErrorBound { bound, residual }) = doubt {
        (solution.method, solution.known_as) = ("iterative", "iteration, with a proven bound");
        solution.note("method.error_bound", bound);
        solution.note("method.residual", residual);
        solution.working.state(
            "The most that a probability is off",
            "ε = Σᵢrᵢhᵢ; $rᵢ$ is the size of entry $i$ of $πQ$, and $hᵢ$ the time from there to the likeliest state.",
            &[("ε", bound)],
        );
        if bound > ErrorBound::EXACT {
            solution.figures.iter_mut().for_each(|figure| figure.accuracy = Accuracy::Approximate);
        }
    }
    Ok(solution)
}

async fn add_passage(
    space: &Space<'_>,
    passage: &Passage,
    (is_target, start): (&[bool], &[f64]),
    request: &Request<'_>,
    solution: &mut Solution,
    meter: &Meter,
) -> Result<()> {
    let (graph, stays, questions) = (&space.graph, space.stays.as_deref(), request.questions);
    if !is_target.contains(&true) {
        solution.warn(Concern::Other, "None of the chain's states is in the set of ask.passage.");
    }
    let [mean, deviation] = passage.moments(graph, start, stays);
    let reaching = passage.endings.iter().zip(is_target).filter(|ending| *ending.1).map(|ending| ending.0);
    solution.exact(&P_REACH, if mean.is_finite() { 1.0 } else { reaching.sum::<f64>() + 0.0 });
    solution.derive(
        &MEAN_PASSAGE,
        "Σᵢsᵢmᵢ; $sᵢ$ is the probability of starting in $i$. The means solve $−Qm = 1$ outside the set, and are 0 in it.",
        &[],
        mean,
    );
    solution
        .working
        .spell("Σᵢsᵢmᵢ", &mut start.iter().zip(&passage.means).map(|(&probability, &mean)| [probability, mean]));
    solution.exact(&SD_PASSAGE, deviation);
    let has_lists = request.lists && space.len() <= LISTED_STATES;
    if has_lists {
        solution.exact_list(&MEAN_FROM, passage.means.clone());
    }
    if mean.is_finite() {
        solution.exact_list(&TIME_IN, if has_lists { passage.visits.clone() } else { Vec::new() });
        for (reward, rates) in space.chain.rewards.iter().zip(&space.earnings) {
            solution.exact(&reward.until_passage, dot(&passage.visits, rates) + 0.0);
        }
    }
    if questions.about_delay().is_some() {
        let distribution = passage.distribution(graph, is_target, start, stays);
        let [tails, quantiles] = distribution.answer(&questions.times, &questions.quantiles, meter).await?;
        solution.exact_list(&PASSAGE_EXCEEDS, tails);
        solution.exact_list(&PASSAGE_QUANTILES, quantiles);
        solution.explain_each(
            &PASSAGE_EXCEEDS,
            "se^(Qt)·1; $Q$ is cut to the states outside the set. In discrete time, $P^t$ stands for $e^(Qt)$.",
            ("t", &questions.times),
            &[],
        );
        solution.explain_each(&PASSAGE_QUANTILES, "min{t : P(\"passage\" ≤ t) ≥ q}", ("q", &questions.quantiles), &[]);
    }
    Ok(())
}

async fn add_transient(
    space: &Space<'_>,
    question: &TransientQuestion,
    limit: Option<&LongRun>,
    with_lists: bool,
    solution: &mut Solution,
    meter: &Meter,
) -> Result<()> {
    let (chain, count) = (space.chain, question.times.len());
    let mut course = Uniformization::new(
        &space.graph,
        space.stays.as_deref(),
        &space.earnings,
        limit.map(|found| &found.distribution[..]),
    );
    let (mut moment, mut now) = (course.starting(space.distribution_of(&chain.transient_start())?), 0.0);
    let has_lists = with_lists && lists::fit_whole(&metrics::TRANSIENT_DISTRIBUTION, space.len(), count, solution);
    let mut distributions = vec![Vec::new(); count];
    let [mut rates, mut earned] = [(); 2].map(|()| vec![vec![0.0; count]; chain.rewards.len()]);
    for (turn, index) in question.in_order().into_iter().enumerate() {
        let time = question.times[index];
        course.advance(&mut moment, time - std::mem::replace(&mut now, time), &meter.part(turn, count)).await?;
        meter.spend(space.len() * (1 + chain.rewards.len())).await?;
        for (reward, earning) in space.earnings.iter().enumerate() {
            (rates[reward][index], earned[reward][index]) =
                (dot(&moment.distribution, earning) + 0.0, moment.earned[reward]);
        }
        distributions[index]
            .extend(moment.distribution.iter().filter(|_| has_lists).map(|probability| probability.min(1.0)));
    }
    for ((reward, rates), earned) in chain.rewards.iter().zip(rates).zip(earned) {
        solution.exact_list(&reward.at_times, rates);
        solution.exact_list(&reward.accumulated, earned);
    }
    if has_lists && count > 0 {
        solution.add(MetricValue::new(&metrics::TRANSIENT_DISTRIBUTION, Accuracy::Exact, Numbers::Rows(distributions)));
    }
    Ok(())
}
