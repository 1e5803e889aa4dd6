//! Where a chain ends up: its closed classes, its long-run law, and the rewards under that.

use serde_json::{Value, json};

use super::Space;
use crate::chain::{Coordinates, Doubt, Passage};
use crate::error::Result;
use crate::job::Meter;
use crate::kinds::chain::metrics::STATIONARY;
use crate::limits::LISTED_STATES;
use crate::numeric::matrix::dot;
use crate::report::text::significant;
use crate::report::{Concern, Sheet, number_value};

pub(in crate::kinds::chain) struct LongRun {
    pub classes: Vec<Vec<u32>>,
    /// Of ending in each class.
    chances: Vec<f64>,
    pub law: Vec<f64>,
    pub(super) doubt: Option<Doubt>,
    /// The way into the classes, if that had to be worked out.
    pub(super) absorption: Option<Passage>,
}

pub(super) fn union(classes: &[Vec<u32>], states: usize) -> Vec<bool> {
    let mut is_closed = vec![false; states];
    classes.iter().flatten().for_each(|&state| is_closed[state as usize] = true);
    is_closed
}

impl LongRun {
    pub(in crate::kinds::chain) async fn of(space: &Space<'_>, classes: Vec<Vec<u32>>, meter: &Meter) -> Result<Self> {
        let (mut chances, mut absorption) = (vec![1.0], None);
        if classes.len() > 1 {
            let start = space.law_of(&space.chain.start)?;
            let passage = Passage::to(&space.graph, &union(&classes, space.len()), &start, &meter.part(0, 2)).await?;
            chances =
                classes.iter().map(|class| class.iter().map(|&state| passage.endings[state as usize]).sum()).collect();
            absorption = Some(passage);
        }
        let of = |state, coordinate| space.level(state, coordinate).min(u32::MAX.into()) as u32;
        let coordinates = Coordinates { count: space.chain.coordinates.len(), of: &of };
        let rest = meter.span(usize::from(classes.len() > 1)..2, 2);
        let (law, doubt) = space.graph.long_run(&classes, &chances, &coordinates, &rest).await?;
        let doubt = Doubt::sum(doubt, absorption.as_ref().and_then(|passage| passage.doubt));
        Ok(Self { classes, chances, law, doubt, absorption })
    }

    pub(super) fn add_rewards(&self, space: &Space, sheet: &mut Sheet) {
        let (mut earned, bound) = (Vec::new(), self.doubt.map_or(0.0, |doubt| doubt.bound));
        for (reward, rates) in space.chain.rewards.iter().zip(&space.earnings) {
            let formula = if reward.on.is_some() {
                "Σᵢvᵢπᵢ; $vᵢ$ is the rate of these jumps out of state $i$, times their value."
            } else {
                "Σᵢvᵢπᵢ; $vᵢ$ is the value in state $i$."
            };
            let value = sheet.derive(reward.long_run, formula, &[], dot(&self.law, rates) + 0.0);
            sheet.working.spell("Σᵢvᵢπᵢ", &mut rates.iter().zip(&self.law).map(|(&value, &share)| [value, share]));
            let off = bound
                * (rates.iter().copied().fold(f64::MIN, f64::max) - rates.iter().copied().fold(f64::MAX, f64::min));
            if off > 1e-3 * value.abs() {
                let text = format!(
                    "{} may be off by {}, so fewer than three of its digits are proven. The same goes for a formula that uses it.",
                    reward.long_run.path,
                    significant(off, 2)
                );
                sheet.warn(Concern::Other, text);
            }
            earned.push(value);
        }
        for formula in &space.chain.formulas {
            match formula.program.run(&earned) {
                value if value.is_finite() => drop(sheet.derive(
                    formula.metric,
                    "; By the scenario's own formula, from the rewards above.",
                    &[],
                    value,
                )),
                _ => {
                    sheet.warn(Concern::Other, format!("{} is left out, since it is not finite.", formula.metric.path))
                }
            }
        }
    }

    pub(super) fn add_lists(&self, space: &Space, sheet: &mut Sheet) {
        if space.len() <= LISTED_STATES {
            sheet.note("states", (0..space.len()).map(|state| space.name(state)).collect::<Value>());
            sheet.exact_list(&STATIONARY, self.law.clone());
        }
        let coordinates = space.chain.coordinates.iter().enumerate().filter(|_| space.chain.listing.is_none());
        for (index, coordinate) in coordinates.filter(|pair| pair.1.count() <= LISTED_STATES as f64) {
            let mut shares = vec![0.0; coordinate.count() as usize];
            self.law.iter().enumerate().for_each(|(state, share)| shares[space.level(state, index) as usize] += share);
            sheet.exact_list(coordinate.marginal, shares);
        }
    }

    pub(super) fn add_structure(&self, space: &Space, sheet: &mut Sheet) {
        let (classes, states) = (&self.classes, space.len());
        let periods = space.stays.as_ref().map(|stays| space.graph.periods(classes, stays));
        let closed =
            classes.iter().zip(&self.chances).enumerate().take(LISTED_STATES).map(|(index, (class, &chance))| {
                let first = space.name(class[0] as usize);
                let mut entry = json!({ "first": first, "size": class.len(), "probability": number_value(chance) });
                periods.iter().for_each(|periods| entry["period"] = periods[index].into());
                entry
            });
        let recurrent: usize = classes.iter().map(Vec::len).sum();
        let structure = json!({
            "states": states,
            "transient": states - recurrent,
            "irreducible": classes[0].len() == states,
            "closed": closed.collect::<Value>(),
        });
        sheet.note("structure", structure);
        if classes.len() > 1 {
            let text = format!(
                "The chain has {} closed classes, so where it ends depends on its start and on luck. The long-run metrics are means over all its endings.",
                classes.len()
            );
            sheet.warn(Concern::Other, text);
        }
        if classes.len() > LISTED_STATES {
            sheet.warn(Concern::CutList, format!("structure.closed is cut after {LISTED_STATES} classes."));
        }
        if let Some(period) = periods.iter().flatten().find(|&&period| period > 1) {
            let text = format!(
                "The chain has a period of {period}, so its distribution goes round and never settles. The long-run metrics are shares of all steps."
            );
            sheet.warn(Concern::Other, text);
        }
    }
}
