//! The chain of several exponential flows: its state, and the transitions out of it.
//!
//! A state is the pointer, each class's number in line, each class's number in service, and then a list: the
//! classes in the line's order, or under `egalitarian` what each service holds. Under sharing all are in line.

use sojourn_math::numeric::water_level;
use sojourn_model::kinds::queue::Discipline;
use sojourn_model::kinds::traffic::{Policy, Traffic};

use crate::traffic::features::Feature;
use crate::traffic::means::Means;

/// The discipline, as the chain sees it.
#[derive(Clone, Copy, PartialEq)]
enum Rule {
    /// Shares by weight and number, by weight alone, or in the order of the classes.
    Shared {
        by_number: bool,
    },
    Preemptive,
    Ordered {
        newest_first: bool,
    },
    Priority,
    Lottery {
        by_number: bool,
    },
    Cycle,
    Egalitarian,
}

/// The event behind a transition, and its class.
#[derive(Clone, Copy, PartialEq)]
pub enum Cause {
    Arrival(usize),
    Completion(usize),
    Abandonment(usize),
}

/// Receives a transition's target, rate and cause.
type Arc<'a> = &'a mut dyn FnMut(&[u32], f64, Cause);

/// Generates the transitions of a multi-class station.
pub struct Rules<'a> {
    traffic: &'a Traffic,
    rule: Rule,
    count: usize,
    rates: Vec<f64>,
    weights: Vec<f64>,
    /// Under `wrr`, the class of each entry.
    cycle: Vec<u8>,

    /// Room to work in.
    next: Vec<u32>,
    speeds: Vec<f64>,
}

fn factor(factors: &[f64], present: f64) -> f64 {
    factors[(present as usize).min(factors.len() - 1)]
}

impl<'a> Rules<'a> {
    pub fn new(traffic: &'a Traffic) -> Self {
        let (count, features) = (traffic.classes.len(), crate::traffic::features::features(traffic));
        // With one rate and no limits but capacities, every order of those present is as likely as any other.
        let is_mixed = crate::traffic::features::has_one_rate(traffic)
            && !features.contains(&Feature::Threshold)
            && !features.contains(&Feature::Patience);
        let rule = match traffic.policy {
            Policy::Pooled(Discipline::Fifo) if is_mixed => Rule::Shared { by_number: true },
            Policy::Pooled(Discipline::Sharing) | Policy::Dps => Rule::Shared { by_number: true },
            Policy::Gps => Rule::Shared { by_number: false },
            Policy::Preemptive => Rule::Preemptive,
            Policy::Egalitarian => Rule::Egalitarian,
            Policy::Pooled(Discipline::Random) | Policy::WrqPlus => Rule::Lottery { by_number: true },
            Policy::Pooled(order) if count > 1 => Rule::Ordered { newest_first: order == Discipline::Lifo },
            Policy::Wrq => Rule::Lottery { by_number: false },
            Policy::Wrr => Rule::Cycle,
            _ => Rule::Priority,
        };
        let weights: Vec<f64> =
            traffic.classes.iter().map(|class| if traffic.policy.has_weights() { class.weight } else { 1.0 }).collect();
        let rounds = if rule == Rule::Cycle { weights.iter().copied().fold(0.0, f64::max) as u32 } else { 0 };
        let weight = |class: u8| weights[usize::from(class)];
        Self {
            traffic,
            rule,
            count,
            rates: traffic.classes.iter().map(|class| class.rate()).collect(),
            cycle: (0..rounds)
                .flat_map(|round| (0..count as u8).filter(move |&class| weight(class) > f64::from(round)))
                .collect(),
            weights,

            next: Vec::new(),
            speeds: vec![0.0; count],
        }
    }

    pub fn empty(&self) -> Vec<u32> {
        let pointer = if self.rule == Rule::Egalitarian { self.count } else { self.cycle.len().max(1) } - 1;
        [pointer as u32].into_iter().chain(vec![0; 2 * self.count]).collect()
    }

    pub(super) fn keeps_order(&self) -> bool {
        matches!(self.rule, Rule::Ordered { .. })
    }

    pub fn tells_who_is_served(&self) -> bool {
        !self.is_shared()
    }

    fn is_shared(&self) -> bool {
        matches!(self.rule, Rule::Shared { .. } | Rule::Preemptive)
    }

    /// The number present of a class, or past the last class, of all.
    pub fn present(&self, state: &[u32], class: usize) -> u32 {
        if class < self.count {
            state[1 + class] + self.in_service(state)[class]
        } else {
            state[1..=2 * self.count].iter().sum()
        }
    }

    pub fn in_service<'s>(&self, state: &'s [u32]) -> &'s [u32] {
        &state[1 + self.count..=2 * self.count]
    }

    /// A class and the servers that its service holds, from an entry of the list.
    fn holding(&self, entry: u32) -> (usize, u32) {
        (entry as usize % self.count, entry / self.count as u32)
    }

    /// Sets the servers that each class has, and gives their sum.
    fn find_speeds(&mut self, state: &[u32]) -> f64 {
        let (line, mut left) = (&state[1..=self.count], self.traffic.station().servers);
        let claim = |class: usize| {
            let count = f64::from(line[class]);
            [count, self.weights[class] * if self.rule == (Rule::Shared { by_number: true }) { count } else { 1.0 }]
        };
        let level = if let Rule::Shared { .. } = self.rule { water_level(left, self.count, &claim) } else { 0.0 };
        for class in 0..self.count {
            let [count, pull] = claim(class);
            self.speeds[class] = match self.rule {
                Rule::Shared { .. } if count > 0.0 => count.min(level * pull),
                Rule::Preemptive => count.min(left),
                Rule::Egalitarian => 0.0,
                _ => f64::from(state[1 + self.count + class]),
            };
            left -= self.speeds[class];
        }
        for &entry in state[1 + 2 * self.count..].iter().filter(|_| self.rule == Rule::Egalitarian) {
            let (class, servers) = self.holding(entry);
            self.speeds[class] += f64::from(servers);
        }
        self.speeds.iter().sum()
    }

    /// Adds a state's rates and numbers, times its share of the time. Gives its busy servers.
    pub(super) fn measure(&mut self, state: &[u32], share: f64, sums: &mut [Means]) -> f64 {
        let (busy, station, all) =
            (self.find_speeds(state), self.traffic.station(), f64::from(self.present(state, self.count)));
        let mut ahead = 0.0;
        for (index, (class, sums)) in self.traffic.classes.iter().zip(sums).enumerate() {
            let (present, line) = (f64::from(self.present(state, index)), f64::from(state[1 + index]));
            let (offered, refusal) = (
                self.rates[index] * factor(&station.arrival_factors, all),
                crate::traffic::birth_death::refusal(class, all, present),
            );
            ahead += present;
            let finds_none = match self.rule {
                Rule::Preemptive => f64::from(ahead >= station.servers),
                Rule::Shared { by_number: false } => f64::NAN,
                Rule::Shared { .. } => f64::from(!station.discipline.starts_at_once() && all >= station.servers),
                _ => f64::from(busy >= station.servers),
            };
            let means = Means {
                admitted: offered * (1.0 - refusal),
                refused: offered * refusal,
                completed: self.speeds[index] * class.work().rate() * factor(&station.service_factors, all),
                abandoned: line * class.patience_rate(),
                delayed: offered * (1.0 - refusal) * finds_none,
                present,
                waiting: if self.is_shared() { line - self.speeds[index] } else { line },
            };
            sums.add(&means, share);
        }
        busy
    }

    pub fn transitions(&mut self, state: &[u32], arc: Arc) {
        let (traffic, count, list) = (self.traffic, self.count, 1 + 2 * self.count);
        let (busy, all) = (self.find_speeds(state), f64::from(self.present(state, count)));
        let (free, pace) = (traffic.station().servers - busy, factor(&traffic.station().service_factors, all));
        let mut next = std::mem::take(&mut self.next);
        let mut follow = |rate: f64, cause: Cause, free: f64, change: &dyn Fn(&mut Vec<u32>)| {
            if rate > 0.0 {
                next.clear();
                next.extend(state);
                change(&mut next);
                self.start(&mut next, free, rate, cause, arc);
            }
        };
        for (index, class) in traffic.classes.iter().enumerate() {
            let admitted = 1.0 - crate::traffic::birth_death::refusal(class, all, self.present(state, index).into());
            let rate = self.rates[index] * factor(&traffic.station().arrival_factors, all) * admitted;
            follow(rate, Cause::Arrival(index), free, &|next| {
                next[1 + index] += 1;
                next.extend(self.keeps_order().then_some(index as u32));
            });
            if self.rule != Rule::Egalitarian {
                let place = 1 + index + if self.is_shared() { 0 } else { count };
                follow(
                    self.speeds[index] * class.work().rate() * pace,
                    Cause::Completion(index),
                    free + 1.0,
                    &|next| next[place] -= 1,
                );
            }
            if !self.keeps_order() {
                follow(f64::from(state[1 + index]) * class.patience_rate(), Cause::Abandonment(index), free, &|next| {
                    next[1 + index] -= 1
                });
            }
        }
        // Equal neighbours in the list lead to the same state.
        let mut place = list;
        for run in state[list..].chunk_by(|a, b| a == b) {
            let ((class, servers), equals) = (self.holding(run[0]), run.len() as f64);
            let (rate, cause, counter) = match self.rule {
                Rule::Egalitarian => (
                    f64::from(servers) * traffic.classes[class].work().rate() * pace,
                    Cause::Completion(class),
                    1 + count + class,
                ),
                _ => (traffic.classes[class].patience_rate(), Cause::Abandonment(class), 1 + class),
            };
            follow(equals * rate, cause, free + f64::from(servers), &|next| {
                next[counter] -= 1;
                next.remove(place);
            });
            place += run.len();
        }
        self.next = next;
    }

    /// Lets the `free` servers start on those in line, and tells of the state or states that this leads to.
    fn start(&self, next: &mut Vec<u32>, free: f64, rate: f64, cause: Cause, arc: Arc) {
        let (count, list) = (self.count, 1 + 2 * self.count);
        let first = next[1..=count].iter().position(|&waiting| waiting > 0);
        let Some(first) = first.filter(|_| free > 0.0 && !self.is_shared()) else { return arc(next, rate, cause) };
        let begin = |next: &mut Vec<u32>, class: usize| {
            (next[1 + class], next[1 + count + class]) = (next[1 + class] - 1, next[1 + count + class] + 1)
        };
        match self.rule {
            Rule::Shared { .. } | Rule::Preemptive | Rule::Priority => begin(next, first),
            Rule::Ordered { newest_first } => {
                let class = next.remove(if newest_first { next.len() - 1 } else { list });
                begin(next, class as usize);
            }
            Rule::Cycle => {
                let mut entries = (next[0] as usize + 1..self.cycle.len()).chain(0..);
                let entry = entries.find(|&entry| next[1 + usize::from(self.cycle[entry])] > 0).unwrap_or(0);
                next[0] = entry as u32;
                begin(next, self.cycle[entry].into());
            }
            Rule::Lottery { by_number } => {
                let lots = |next: &[u32], class: usize| {
                    self.weights[class] * f64::from(next[1 + class].min(if by_number { u32::MAX } else { 1 }))
                };
                let total: f64 = (0..count).map(|class| lots(next, class)).sum();
                for class in first..count {
                    if let own = lots(next, class)
                        && own > 0.0
                    {
                        begin(next, class);
                        arc(next, rate * own / total, cause);
                        (next[1 + class], next[1 + count + class]) = (next[1 + class] + 1, next[1 + count + class] - 1);
                    }
                }
                return;
            }
            Rule::Egalitarian => {
                for (class, servers) in self.deal(next, free as u32).into_iter().enumerate().filter(|dealt| dealt.1 > 0)
                {
                    begin(next, class);
                    next.push(servers * count as u32 + class as u32);
                }
                next[list..].sort_unstable();
            }
        }
        arc(next, rate, cause);
    }

    /// The servers that each class is dealt. The pointer moves to the last.
    fn deal(&self, state: &mut [u32], free: u32) -> Vec<u32> {
        let (mut dealt, mut held) = (vec![0; self.count], vec![0; self.count]);
        state[1 + 2 * self.count..]
            .iter()
            .map(|&entry| self.holding(entry))
            .for_each(|(class, servers)| held[class] += servers);
        for _ in 0..free {
            let in_turn = (state[0] as usize + 1..self.count).chain(0..=state[0] as usize);
            let poorest = in_turn
                .filter(|&class| state[1 + class] > 0)
                .min_by_key(|&class| held[class] + dealt[class])
                .unwrap_or(0);
            dealt[poorest] += 1;
            state[0] = poorest as u32;
        }
        dealt
    }
}
