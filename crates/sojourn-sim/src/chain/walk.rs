//! One token on its way through the states. It reads the rules as it goes, so it has no limit on states.

use std::rc::Rc;

use sojourn_math::distribution::RandomStream;
use sojourn_math::error::Result;
use sojourn_model::kinds::chain::model::{Chain, Ways};

/// One sample path of a chain.
pub struct Walk {
    model: Rc<Chain>,
    stream: RandomStream,
    pub state: Vec<f64>,
    /// The state that the last jump left.
    pub(super) left: Vec<f64>,
    /// The ways out of the state that was last tried.
    pub(super) ways: Ways,
    /// How often each rule has been taken.
    pub(super) fired: Vec<u64>,
}

/// The time spent in a state, and the rule that ended it.
pub struct Jump {
    /// The time in the state before it.
    pub stay: f64,
    /// `None` for a step that no rule took.
    pub rule: Option<usize>,
}

/// The entry that holds a point, when their weights are laid end to end.
fn landed_on<T>(weighted: &[(T, f64)], mut point: f64) -> Option<&(T, f64)> {
    weighted.iter().find(|entry| {
        point -= entry.1;
        point < 0.0
    })
}

fn distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b).abs()).sum()
}

impl Walk {
    pub fn new(model: &Rc<Chain>, seed: u64) -> Self {
        let (state, fired) = (model.start[0].0.clone(), vec![0; model.rules.len()]);
        let stream = RandomStream::new(seed, 0);
        Self { model: model.clone(), stream, left: state.clone(), state, ways: Ways::default(), fired }
    }

    pub fn restart(&mut self, start: &[(Vec<f64>, f64)]) {
        let chosen = landed_on(start, self.stream.uniform());
        self.state.copy_from_slice(&chosen.unwrap_or(&start[0]).0);
    }

    /// `None` in a state that has no way out.
    pub fn jump(&mut self) -> Result<Option<Jump>> {
        let Self { model, ways, stream, .. } = self;
        model.find_ways(&self.state, ways)?;
        let chosen = landed_on(&ways.rates, stream.uniform() * (ways.total + ways.left_over));
        let rule = chosen.or(ways.rates.last().filter(|_| ways.left_over == 0.0)).map(|way| way.0);
        let stay = if model.is_discrete { 1.0 } else { stream.exponential() / ways.total };
        match rule {
            Some(rule) => model.follow(rule, &self.state, &mut self.left)?,
            None => self.left.copy_from_slice(&self.state),
        }
        if self.left == self.state && !self.can_leave()? {
            return Ok(None);
        }
        std::mem::swap(&mut self.state, &mut self.left);
        rule.iter().for_each(|&rule| self.fired[rule] += 1);
        Ok(Some(Jump { stay, rule }))
    }

    /// How far the state is from `origin`, over all coordinates.
    pub(super) fn distance_from(&self, origin: &[f64]) -> f64 {
        distance(&self.state, origin)
    }

    /// Takes the way that leads farthest from `origin`, however unlikely it is. Gives whether any leads no nearer.
    pub(super) fn push_from(&mut self, origin: &[f64]) -> Result<bool> {
        self.model.find_ways(&self.state, &mut self.ways)?;
        let mut best = (self.distance_from(origin), None);
        for &(rule, _) in &self.ways.rates {
            self.model.follow(rule, &self.state, &mut self.left)?;
            // Distances are whole, so the fraction only breaks ties.
            let reach = distance(&self.left, origin) + self.stream.uniform() / 2.0;
            if reach >= best.0 && self.left != self.state {
                best = (reach, Some(rule));
            }
        }
        let Some(rule) = best.1 else { return Ok(false) };
        self.model.follow(rule, &self.state, &mut self.left)?;
        std::mem::swap(&mut self.state, &mut self.left);
        Ok(true)
    }

    fn can_leave(&mut self) -> Result<bool> {
        for &(rule, _) in &self.ways.rates {
            self.model.follow(rule, &self.state, &mut self.left)?;
            if self.left != self.state {
                self.left.copy_from_slice(&self.state);
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Adds what each reward gave for `time` in the state just left, and for the rule that ended it.
    pub(super) fn earn(&self, time: f64, rule: Option<usize>, earned: &mut [f64]) -> Result<()> {
        for (reward, earned) in self.model.rewards.iter().zip(earned) {
            match &reward.on {
                None => *earned += time * self.model.worth(reward, &self.left)?,
                Some(on) if rule.is_some_and(|rule| on.binary_search(&rule).is_ok()) => {
                    *earned += self.model.worth(reward, &self.left)?
                }
                Some(_) => {}
            }
        }
        Ok(())
    }

    /// Adds `time` at each reward's rate of earning, in the state whose ways were last tried.
    pub(super) fn earn_steadily(&self, time: f64, earned: &mut [f64]) -> Result<()> {
        for (reward, earned) in self.model.rewards.iter().zip(earned) {
            *earned += time * self.model.earning_rate(reward, &self.left, &self.ways)?;
        }
        Ok(())
    }
}
