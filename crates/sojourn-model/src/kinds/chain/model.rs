//! States, and the rules by which they change. A chain that is listed state by state has one coordinate, which
//! is the state's number, and one rule for each arrow.

use std::cell::OnceCell;
use std::cmp::Ordering;
use std::collections::BTreeMap;

use sojourn_math::error::{Error, Result, quoted};

use crate::expr::Program;
use crate::report::MetricId;
use crate::report::text::{numeral, rounded};

/// How far a sum of probabilities may miss 1.
pub const SLACK: f64 = 1e-9;

/// A user's Markov chain.
#[derive(Debug)]
pub struct Chain {
    pub is_discrete: bool,
    pub coordinates: Vec<Coordinate>,
    pub rules: Vec<Rule>,
    pub listing: Option<Listing>,
    /// States with their probabilities.
    pub start: Vec<(Vec<f64>, f64)>,
    pub rewards: Vec<Reward>,
    pub formulas: Vec<Formula>,
    /// The set of `ask.passage`.
    pub target: Option<Term>,
    /// The state of `ask.transient.start`.
    pub restart: Option<Vec<f64>>,
    pub metrics: Vec<MetricId>,
    /// Whether some state is left for good, once that has been looked at.
    pub is_left: OnceCell<bool>,
}

/// One state variable and its range.
#[derive(Debug)]
pub struct Coordinate {
    pub name: String,
    pub min: f64,
    pub max: f64,
    pub marginal: MetricId,
}

/// The names of states that are listed one by one.
#[derive(Debug)]
pub struct Listing {
    pub names: Vec<String>,
    pub numbers: BTreeMap<String, usize>,
    /// The rules that lead out of each state.
    pub leaving: Vec<Vec<usize>>,
}

/// A transition: its guard, its rate and its assignments.
#[derive(Debug)]
pub struct Rule {
    pub when: Option<Program>,
    pub rate: Program,
    /// Coordinates, and their new values.
    pub set: Vec<(usize, Program)>,
    pub label: Option<String>,
    /// The rate as it is written, if that is an expression.
    pub expression: Option<String>,
}

/// A number for each state. A set is 1 in its states.
#[derive(Debug)]
pub struct Term {
    pub path: String,
    pub values: Values,
}

/// How a term gets its value in each state.
#[derive(Debug)]
pub enum Values {
    Computed(Program),
    Listed(Vec<f64>),
    /// 1 in these states, which are in rising order.
    Among(Vec<Vec<f64>>),
}

fn by_coordinates(a: &[f64], b: &[f64]) -> Ordering {
    a.partial_cmp(b).unwrap_or(Ordering::Equal)
}

impl Values {
    pub fn among(mut states: Vec<Vec<f64>>) -> Self {
        sojourn_math::numeric::sort_by(&mut states, &|a, b| by_coordinates(a, b));
        Self::Among(states)
    }
}

/// A reward on states or on transitions, and the metrics that report it.
#[derive(Debug)]
pub struct Reward {
    pub value: Term,
    pub when: Option<Term>,
    /// The rules whose jumps earn it, in rising order. Without them, time earns it.
    pub on: Option<Vec<usize>>,
    pub long_run: MetricId,
    pub until_passage: MetricId,
    pub at_times: MetricId,
    pub accumulated: MetricId,
}

/// Its slots are the rewards.
#[derive(Debug)]
pub struct Formula {
    pub program: Program,
    pub metric: MetricId,
}

/// The rules that apply in one state, each with its rate.
#[derive(Default)]
pub struct Ways {
    pub rates: Vec<(usize, f64)>,
    pub total: f64,
    /// In discrete time, the probability that no rule takes.
    pub left_over: f64,
}

impl Coordinate {
    pub fn count(&self) -> f64 {
        self.max - self.min + 1.0
    }
}

impl Chain {
    /// With no rewards or questions yet.
    pub fn new(
        is_discrete: bool,
        coordinates: Vec<Coordinate>,
        rules: Vec<Rule>,
        listing: Option<Listing>,
        start: Vec<(Vec<f64>, f64)>,
    ) -> Self {
        let (rewards, formulas, target, restart, metrics, is_left) = Default::default();
        Self { is_discrete, coordinates, rules, listing, start, rewards, formulas, target, restart, metrics, is_left }
    }

    pub fn name_of(&self, state: &[f64]) -> String {
        if let Some(listing) = &self.listing {
            return listing.names[state[0] as usize].clone();
        }
        let parts =
            self.coordinates.iter().zip(state).map(|(coordinate, value)| format!("{}={value}", coordinate.name));
        parts.collect::<Vec<_>>().join(",")
    }

    #[cold]
    fn refusal(&self, path: impl ToString, state: &[f64], cause: &str) -> Error {
        Error::invalid(path, format!("In the state {}, {cause}", quoted(&self.name_of(state))))
    }

    /// About how many operations it takes to look at one state.
    pub fn cost(&self) -> usize {
        let of_rule = |rule: &Rule| {
            4 + rule
                .when
                .iter()
                .chain([&rule.rate])
                .chain(rule.set.iter().map(|set| &set.1))
                .map(Program::cost)
                .sum::<usize>()
        };
        let of_term = |term: &Term| if let Values::Computed(program) = &term.values { program.cost() } else { 4 };
        let terms =
            self.rewards.iter().flat_map(|reward| reward.when.iter().chain([&reward.value])).chain(&self.target);
        let states = self.listing.as_ref().map_or(1, |listing| listing.names.len());
        8 + self.coordinates.len()
            + self.rules.iter().map(of_rule).sum::<usize>() / states
            + terms.map(of_term).sum::<usize>()
    }

    pub fn find_ways(&self, state: &[f64], ways: &mut Ways) -> Result<()> {
        ways.rates.clear();
        ways.total = 0.0;
        let leaving = self.listing.as_ref().map(|listing| &listing.leaving[state[0] as usize]);
        for turn in 0..leaving.map_or(self.rules.len(), Vec::len) {
            let index = leaving.map_or(turn, |leaving| leaving[turn]);
            let rule = &self.rules[index];
            let applies = rule.when.as_ref().map_or(1.0, |when| when.run(state));
            if applies == 0.0 {
                continue;
            }
            let rate = rule.rate.run(state);
            if applies.is_nan() || !(0.0..=1e100).contains(&rate) {
                return Err(self.bad_rule(index, state, applies, rate));
            }
            if rate > 0.0 {
                ways.rates.push((index, rate));
                ways.total += rate;
            }
        }
        ways.left_over = 0.0;
        if self.is_discrete && ways.total < 1.0 - SLACK {
            ways.left_over = 1.0 - ways.total;
        } else if self.is_discrete && ways.total > 1.0 + SLACK {
            let cause = format!("the probabilities sum to {}, which is more than 1.", numeral(rounded(ways.total, 11)));
            return Err(self.refusal(
                if leaving.is_some() { "model.transitions" } else { "model.rules" },
                state,
                &cause,
            ));
        } else if self.is_discrete {
            ways.rates.iter_mut().for_each(|way| way.1 /= ways.total);
            ways.total = 1.0;
        }
        Ok(())
    }

    #[cold]
    fn bad_rule(&self, index: usize, state: &[f64], applies: f64, rate: f64) -> Error {
        let (field, noun) = if self.is_discrete { ("prob", "probability") } else { ("rate", "rate") };
        let (field, cause) = match rate {
            _ if applies.is_nan() => ("when", "the condition is undefined.".into()),
            _ if rate < 0.0 && rate.is_finite() => {
                (field, format!("the {noun} is {}. It cannot be negative.", numeral(rate)))
            }
            _ if rate.is_nan() => {
                (field, format!("the {noun} is undefined. Keep the rule from this state with \"when\"."))
            }
            _ => {
                (field, format!("the {noun} is infinite, or over 1e100. Keep the rule from this state with \"when\"."))
            }
        };
        self.refusal(format!("model.rules.{index}.{field}"), state, &cause)
    }

    /// Writes the state that a rule leads to.
    pub fn follow(&self, rule: usize, state: &[f64], next: &mut [f64]) -> Result<()> {
        next.iter_mut().zip(state).for_each(|(next, now)| *next = *now);
        for (slot, program) in &self.rules[rule].set {
            let (value, Coordinate { name, min, max, .. }) = (program.run(state), &self.coordinates[*slot]);
            let whole = (value + 0.5).floor();
            if (value - whole).abs() <= 1e-9 && (*min..=*max).contains(&whole) {
                next[*slot] = whole + 0.0;
                continue;
            }
            let found = if value.is_finite() { numeral(value) } else { "undefined".into() };
            let cause = format!(
                "this makes {name} {found}, but it must be a whole number from {min} to {max}. \
                 Keep the rule from this state with \"when\"."
            );
            return Err(self.refusal(format!("model.rules.{rule}.set.{name}"), state, &cause));
        }
        Ok(())
    }

    #[inline]
    pub fn value(&self, term: &Term, state: &[f64]) -> Result<f64> {
        let value = match &term.values {
            Values::Computed(program) => program.run(state),
            Values::Listed(values) => values[state[0] as usize],
            Values::Among(members) => {
                f64::from(members.binary_search_by(|member| by_coordinates(member, state)).is_ok())
            }
        };
        if value.abs() <= 1e100 {
            Ok(value)
        } else {
            Err(self.refusal(&term.path, state, "this is undefined, or over 1e100."))
        }
    }

    /// What a reward gives for a unit of time in this state, or for a jump from it.
    #[inline]
    pub fn worth(&self, reward: &Reward, state: &[f64]) -> Result<f64> {
        match &reward.when {
            Some(when) if self.value(when, state)? == 0.0 => Ok(0.0),
            _ => self.value(&reward.value, state),
        }
    }

    /// What a reward gives per unit time in a state with these ways out.
    pub fn earning_rate(&self, reward: &Reward, state: &[f64], ways: &Ways) -> Result<f64> {
        let of_jumps =
            |on: &Vec<usize>| ways.rates.iter().filter(|way| on.binary_search(&way.0).is_ok()).map(|way| way.1).sum();
        match reward.on.as_ref().map_or(1.0, of_jumps) {
            0.0 => Ok(0.0),
            rate => Ok(rate * self.worth(reward, state)?),
        }
    }

    /// The start of `ask.transient`.
    pub fn transient_start(&self) -> Vec<(Vec<f64>, f64)> {
        self.restart.as_ref().map_or_else(|| self.start.clone(), |state| vec![(state.clone(), 1.0)])
    }

    /// Refuses a listed state whose probabilities sum to more than 1.
    pub fn check_listed(&self) -> Result<()> {
        let (count, mut ways) = (self.listing.as_ref().map_or(0, |listing| listing.names.len()), Ways::default());
        (0..count).try_for_each(|state| self.find_ways(&[state as f64], &mut ways))
    }
}
