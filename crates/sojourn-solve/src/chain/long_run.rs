//! Where a chain ends up: its closed classes, its long-run distribution, and the rewards under that.

use serde_json::{Value, json};
use sojourn_math::error::Result;
use sojourn_math::job::Meter;
use sojourn_math::markov::{Coordinates, ErrorBound, Passage};
use sojourn_math::numeric::matrix::dot;
use sojourn_model::kinds::chain::metrics::STATIONARY;
use sojourn_model::limits::LISTED_STATES;
use sojourn_model::report::text::significant;
use sojourn_model::report::{Concern, Solution, number_value};

use super::Space;

/// The closed classes, the probability of entering each, and the limiting distribution.
pub struct LongRun {
    pub classes: Vec<Vec<u32>>,
    /// Of ending in each class.
    probabilities: Vec<f64>,
    pub distribution: Vec<f64>,
    pub(super) doubt: Option<ErrorBound>,
    /// The way into the classes, if that had to be worked out.
    pub(super) absorption: Option<Passage>,
}

pub(super) fn union(classes: &[Vec<u32>], states: usize) -> Vec<bool> {
    let mut is_closed = vec![false; states];
    classes.iter().flatten().for_each(|&state| is_closed[state as usize] = true);
    is_closed
}

impl LongRun {
    pub async fn of(space: &Space<'_>, classes: Vec<Vec<u32>>, meter: &Meter) -> Result<Self> {
        let (mut probabilities, mut absorption) = (vec![1.0], None);
        if classes.len() > 1 {
            let start = space.distribution_of(&space.chain.start)?;
            let passage = Passage::to(&space.graph, &union(&classes, space.len()), &start, &meter.part(0, 2)).await?;
            probabilities =
                classes.iter().map(|class| class.iter().map(|&state| passage.endings[state as usize]).sum()).collect();
            absorption = Some(passage);
        }
        let of = |state, coordinate| space.level(state, coordinate).min(u32::MAX.into()) as u32;
        let coordinates = Coordinates { count: space.chain.coordinates.len(), of: &of };
        let rest = meter.span(usize::from(classes.len() > 1)..2, 2);
        let (distribution, doubt) = space.graph.long_run(&classes, &probabilities, &coordinates, &rest).await?;
        let doubt = ErrorBound::sum(doubt, absorption.as_ref().and_then(|passage| passage.doubt));
        Ok(Self { classes, probabilities, distribution, doubt, absorption })
    }

    pub(super) fn add_rewards(&self, space: &Space, solution: &mut Solution) {
        let (mut earned, bound) = (Vec::new(), self.doubt.map_or(0.0, |doubt| doubt.bound));
        for (reward, rates) in space.chain.rewards.iter().zip(&space.earnings) {
            let formula = if reward.on.is_some() {
                "Σᵢvᵢπᵢ; $vᵢ$ is the rate of these jumps out of state $i$, times their value."
            } else {
                "Σᵢvᵢπᵢ; $vᵢ$ is the value in state $i$."
            };
            let value = solution.derive(&reward.long_run, formula, &[], dot(&self.distribution, rates) + 0.0);
            solution
                .working
                .spell("Σᵢvᵢπᵢ", &mut rates.iter().zip(&self.distribution).map(|(&value, &share)| [value, share]));
            let off = bound
                * (rates.iter().copied().fold(f64::MIN, f64::max) - rates.iter().copied().fold(f64::MAX, f64::min));
            if off > 1e-3 * value.abs() {
                let text = format!(
                    "{} may be off by {}, so fewer than three of its digits are proven. The same goes for a formula that uses it.",
                    reward.long_run,
                    significant(off, 2)
                );
                solution.warn(Concern::Other, text);
            }
            earned.push(value);
        }
        for formula in &space.chain.formulas {
            match formula.program.run(&earned) {
                value if value.is_finite() => drop(solution.derive(
                    &formula.metric,
                    "; By the scenario's own formula, from the rewards above.",
                    &[],
                    value,
                )),
                _ => solution.warn(Concern::Other, format!("{} is left out, since it is not finite.", formula.metric)),
            }
        }
    }

    pub(super) fn add_lists(&self, space: &Space, solution: &mut Solution) {
        if space.len() <= LISTED_STATES {
            solution.note("states", (0..space.len()).map(|state| space.name(state)).collect::<Value>());
            solution.exact_list(&STATIONARY, self.distribution.clone());
        }
        let coordinates = space.chain.coordinates.iter().enumerate().filter(|_| space.chain.listing.is_none());
        for (index, coordinate) in coordinates.filter(|pair| pair.1.count() <= LISTED_STATES as f64) {
            let mut shares = vec![0.0; coordinate.count() as usize];
            self.distribution
                .iter()
                .enumerate()
                .for_each(|(state, share)| shares[space.level(state, index) as usize] += share);
            solution.exact_list(&coordinate.marginal, shares);
        }
    }

    pub(super) fn add_structure(&self, space: &Space, solution: &mut Solution) {
        let (classes, states) = (&self.classes, space.len());
        let periods = space.stays.as_ref().map(|stays| space.graph.periods(classes, stays));
        let closed = classes.iter().zip(&self.probabilities).enumerate().take(LISTED_STATES).map(
            |(index, (class, &probability))| {
                let first = space.name(class[0] as usize);
                let mut entry =
                    json!({ "first": first, "size": class.len(), "probability": number_value(probability) });
                periods.iter().for_each(|periods| entry["period"] = periods[index].into());
                entry
            },
        );
        let recurrent: usize = classes.iter().map(Vec::len).sum();
        let structure = json!({
            "states": states,
            "transient": states - recurrent,
            "irreducible": classes[0].len() == states,
            "closed": closed.collect::<Value>(),
        });
        solution.note("structure", structure);
        if classes.len() > 1 {
            let text = format!(
                "The chain has {} closed classes, so where it ends depends on its start and on luck. The long-run metrics are means over all its endings.",
                classes.len()
            );
            solution.warn(Concern::Other, text);
        }
        if classes.len() > LISTED_STATES {
            solution.warn(Concern::CutList, format!("structure.closed is cut after {LISTED_STATES} classes."));
        }
        if let Some(period) = periods.iter().flatten().find(|&&period| period > 1) {
            let text = format!(
                "The chain has a period of {period}, so its distribution goes round and never settles. The long-run metrics are shares of all steps."
            );
            solution.warn(Concern::Other, text);
        }
    }
}
