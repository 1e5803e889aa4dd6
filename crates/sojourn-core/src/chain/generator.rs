//! The states that a chain reaches, and the sparse matrix of rates between them.

use std::collections::BTreeMap;

use super::Chain;
use crate::error::{Error, Result};
use crate::job::Meter;
use crate::limits;
use crate::numeric::band::Band;

pub(crate) struct Generator<S> {
    /// In rising order; a state's place here is its number.
    pub states: Vec<S>,
    /// Where each state's arcs begin in `arcs`, and where the last one's end.
    rows: Vec<usize>,
    arcs: Vec<(u32, f64)>,
    /// The farthest that any arc leads down, and up.
    pub(super) lower: usize,
    pub(super) upper: usize,
}

/// Steps that looking up a state's targets costs.
const STATE_COST: usize = 64;

impl<S: Clone + Ord> Generator<S> {
    /// Lets a caller who can count the states refuse before exploring them.
    pub(crate) fn check_size(states: f64) -> Result<()> {
        let most = limits::EXPLORED_STATES as f64;
        if states <= most {
            Ok(())
        } else {
            Err(Error::too_large("model", format!("The chain has more than {most:e} states.")))
        }
    }

    /// Finds every state that `start` leads to without leaving `within`. Arcs that would leave are dropped.
    pub(crate) async fn explore<C: Chain<State = S>>(
        chain: &C,
        start: S,
        within: impl Fn(&S) -> bool,
        meter: &Meter,
    ) -> Result<Self> {
        let mut numbers = BTreeMap::from([(start.clone(), 0_u32)]);
        let mut unvisited = vec![start];
        while let Some(state) = unvisited.pop() {
            meter.spend(STATE_COST).await?;
            chain.transitions(&state, &mut |target, rate, _| {
                if rate > 0.0 && within(&target) && numbers.insert(target.clone(), 0).is_none() {
                    unvisited.push(target);
                }
            });
            Self::check_size(numbers.len() as f64)?;
        }
        numbers.values_mut().zip(0..).for_each(|(slot, number)| *slot = number);

        let mut generator = Self { states: Vec::new(), rows: vec![0], arcs: Vec::new(), lower: 0, upper: 0 };
        for (from, state) in numbers.keys().enumerate() {
            meter.spend(STATE_COST).await?;
            chain.transitions(state, &mut |target, rate, _| {
                if let Some(&to) = numbers.get(&target).filter(|_| rate > 0.0 && target != *state) {
                    generator.arcs.push((to, rate));
                    generator.lower = generator.lower.max(from.saturating_sub(to as usize));
                    generator.upper = generator.upper.max((to as usize).saturating_sub(from));
                }
            });
            generator.rows.push(generator.arcs.len());
        }
        generator.states = numbers.into_keys().collect();
        Ok(generator)
    }

    pub(super) fn arcs_from(&self, state: usize) -> &[(u32, f64)] {
        &self.arcs[self.rows[state]..self.rows[state + 1]]
    }

    /// The stationary law by banded elimination. Every state must lead to the first.
    pub(crate) async fn stationary(&self, meter: &Meter) -> Result<Vec<f64>> {
        let count = self.states.len();
        if !Band::fits(count as f64, self.lower as f64, self.upper as f64) {
            return Err(Error::too_large(
                "model",
                format!("The chain's {count} states are too widely linked to solve."),
            ));
        }
        meter.spend(self.arcs.len()).await?;
        let mut band = Band::new(count, self.lower, self.upper);
        for from in 0..count {
            self.arcs_from(from).iter().for_each(|&(to, rate)| band.add(from, to as usize, rate));
        }
        Ok(band.eliminate(meter).await?.stationary())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Two M/M/1 queues in tandem, at loads 1/4 and 1/5.
    struct Tandem;

    impl Chain for Tandem {
        type State = (u32, u32);
        type Cause = ();

        fn transitions(&self, &(a, b): &(u32, u32), arc: &mut dyn FnMut((u32, u32), f64, ())) {
            arc((a + 1, b), 1.0, ());
            if a > 0 {
                arc((a - 1, b + 1), 4.0, ());
            }
            if b > 0 {
                arc((a, b - 1), 5.0, ());
            }
        }
    }

    #[test]
    fn a_tandem_has_jacksons_product_form() {
        let (generator, law) = crate::job::run(async |meter| {
            let generator = Generator::explore(&Tandem, (0, 0), |(a, b)| a + b <= 30, &meter).await?;
            let law = generator.stationary(&meter).await?;
            Ok((generator, law))
        });
        assert_eq!(generator.states.len(), 31 * 32 / 2);
        // Refusing arrivals at a total of 30 keeps the product form, in the rarest state too.
        for (&(a, b), probability) in generator.states.iter().zip(law) {
            let product = 0.75 * libm::pow(0.25, a.into()) * 0.8 * libm::pow(0.2, b.into());
            assert!((probability / product - 1.0).abs() < 1e-12, "{a}, {b}");
        }
    }
}
