//! The states that a chain reaches, and the sparse matrix of rates between them.

use std::collections::BTreeMap;

use super::{Chain, Coordinates, Graph};
use crate::error::Result;
use crate::job::Meter;

/// A chain's states and its infinitesimal generator.
pub struct Generator<S> {
    /// In rising order; a state's place here is its number.
    pub states: Vec<S>,
    pub(super) graph: Graph,
}

/// Steps that looking up a state's targets costs.
const STATE_COST: usize = 64;

impl<S: Clone + Ord> Generator<S> {
    /// Finds every state that `start` leads to without leaving `within`. Transitions that would leave are dropped.
    pub async fn explore<C: Chain<State = S>>(
        chain: &C,
        start: S,
        within: impl Fn(&S) -> bool,
        meter: &Meter,
    ) -> Result<Self> {
        let mut numbers = crate::numeric::gathered::<_, BTreeMap<S, u32>>([(start.clone(), 0)]);
        let mut unvisited = vec![start];
        while let Some(state) = unvisited.pop() {
            meter.spend(STATE_COST).await?;
            chain.transitions(&state, &mut |target, rate, _| {
                if rate > 0.0 && within(&target) && numbers.insert(target.clone(), 0).is_none() {
                    unvisited.push(target);
                }
            });
            Graph::check_size(numbers.len() as f64, 0.0, 0)?;
        }
        numbers.values_mut().zip(0..).for_each(|(slot, number)| *slot = number);

        let mut graph = Graph::with_capacity(numbers.len(), 0);
        for state in numbers.keys() {
            meter.spend(STATE_COST).await?;
            chain.transitions(state, &mut |target, rate, _| {
                numbers.get(&target).iter().for_each(|&&to| graph.add(to as usize, rate))
            });
            graph.end_row();
        }
        Ok(Self { states: numbers.into_keys().collect(), graph })
    }

    /// The long-run distribution. The chain must have one closed class.
    pub async fn stationary(&self, meter: &Meter) -> Result<Vec<f64>> {
        let classes = self.graph.closed_classes(meter).await?;
        Ok(self.graph.long_run(&classes, &[1.0], &Coordinates::NONE, meter).await?.0)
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
        let (generator, distribution) = crate::job::run(async |meter| {
            let generator = Generator::explore(&Tandem, (0, 0), |(a, b)| a + b <= 30, &meter).await?;
            let distribution = generator.stationary(&meter).await?;
            Ok((generator, distribution))
        });
        assert_eq!(generator.states.len(), 31 * 32 / 2);
        // Refusing arrivals at a total of 30 keeps the product form, in the rarest state too.
        for (&(a, b), probability) in generator.states.iter().zip(distribution) {
            let product = 0.75 * libm::pow(0.25, a.into()) * 0.8 * libm::pow(0.2, b.into());
            assert!((probability / product - 1.0).abs() < 1e-12, "{a}, {b}");
        }
    }
}
