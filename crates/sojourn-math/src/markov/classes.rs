//! Which states lead to each other. This comes from the transitions alone, never from how small a number is.

use super::graph::{Graph, OUTSIDE};
use crate::error::Result;
use crate::job::Meter;

impl Graph {
    /// Each state's strong component, over the transitions whose rate is at least `least` for their state.
    /// It is Tarjan's search, with a stack of its own.
    pub(super) async fn components(&self, least: &dyn Fn(usize) -> f64, meter: &Meter) -> Result<Vec<u32>> {
        let (mut component, mut low) = (vec![OUTSIDE; self.len()], vec![0_u32; self.len()]);
        // The path holds each state with its number in the search, and its next transition.
        let (mut path, mut open, mut entered, mut found) = (Vec::<[u32; 3]>::new(), Vec::new(), 0_u32, 0);
        for first in 0..self.len() {
            let mut entering = Some(first).filter(|&first| low[first] == 0);
            loop {
                if let Some(state) = entering.take() {
                    entered += 1;
                    low[state] = entered;
                    path.push([state as u32, entered, 0]);
                    open.push(state as u32);
                    if entered.is_multiple_of(1024) {
                        meter.spend(2048 * self.size() / self.len()).await?;
                    }
                }
                let Some([state, number, next]) = path.last_mut() else { break };
                let (state, (targets, rates)) = (*state as usize, self.row(*state as usize));
                let least = least(state);
                while let Some(&to) = targets.get(*next as usize) {
                    let to = to as usize;
                    if rates[*next as usize] >= least && component[to] == OUTSIDE {
                        if low[to] == 0 {
                            entering = Some(to);
                            break;
                        }
                        low[state] = low[state].min(low[to]);
                    }
                    *next += 1;
                }
                if entering.is_none() {
                    if low[state] == *number {
                        while let Some(member) = open.pop_if(|_| component[state] == OUTSIDE) {
                            component[member as usize] = found;
                        }
                        found += 1;
                    }
                    path.pop();
                }
            }
        }
        Ok(component)
    }

    /// The members of each class that is never left, in the order of their first states.
    pub async fn closed_classes(&self, meter: &Meter) -> Result<Vec<Vec<u32>>> {
        let component = self.components(&|_| 0.0, meter).await?;
        meter.spend(self.size()).await?;
        let mut is_left = vec![false; self.len()];
        for (state, &own) in component.iter().enumerate() {
            is_left[own as usize] |= self.arcs(state).any(|(to, _)| component[to] != own);
        }
        let (mut classes, mut places) = (Vec::<Vec<u32>>::new(), vec![OUTSIDE; self.len()]);
        for (&own, state) in component.iter().zip(0..).filter(|pair| !is_left[*pair.0 as usize]) {
            if places[own as usize] == OUTSIDE {
                places[own as usize] = classes.len() as u32;
                classes.push(Vec::new());
            }
            classes[places[own as usize] as usize].push(state);
        }
        Ok(classes)
    }

    /// The period of each closed class, in a chain whose states stay put for a step with these probabilities.
    pub fn periods(&self, classes: &[Vec<u32>], stays: &[f64]) -> Vec<u32> {
        let mut depths = vec![OUTSIDE; self.len()];
        let period = |members: &Vec<u32>| {
            if members.iter().any(|&state| stays[state as usize] > 0.0) {
                return 1;
            }
            let (mut queue, mut period) = (std::collections::VecDeque::from([members[0] as usize]), 0);
            depths[members[0] as usize] = 0;
            while let Some(from) = queue.pop_front() {
                for (to, _) in self.arcs(from) {
                    if depths[to] == OUTSIDE {
                        depths[to] = depths[from] + 1;
                        queue.push_back(to);
                    }
                    let mut cycle = depths[from] + 1 - depths[to];
                    while cycle > 0 {
                        (period, cycle) = (cycle, period % cycle);
                    }
                }
            }
            period
        };
        classes.iter().map(period).collect()
    }
}
