//! A solved chain as seen on two axes.

use sojourn_math::error::Result;
use sojourn_math::job::Meter;
use sojourn_math::markov::Explored;
use sojourn_model::kinds::traffic::Traffic;
use sojourn_model::report::diagram::subscript;
use sojourn_solve::traffic::classes;
use sojourn_solve::traffic::classes::Cause;
use sojourn_solve::traffic::gates::rules::{ACKS, BUSY, TOKENS, WAITING};
use sojourn_solve::traffic::gates::{Distribution, rules as gate};

/// Where a state is drawn. States with one place are drawn as one node.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Place {
    pub levels: [u64; 2],
    /// Which half of its cell, if what the server does tells them apart.
    pub half: Option<usize>,
    /// Whether the classes that have no axis are absent.
    pub is_on_slice: bool,
    pub present: u32,
}

/// What an arrow's rate is a multiple of.
pub(super) struct Symbol {
    pub name: String,
    pub rate: f64,
    pub role: Option<&'static str>,
}

/// Maps the states and transitions of a chain onto two axes.
pub(super) trait Projection {
    fn place(&self, state: &[u32]) -> Place;
    fn arcs(&mut self, state: &[u32], arc: &mut dyn FnMut(&[u32], f64, Symbol));
    /// The id, the label and the role of a place's node.
    fn name(&self, place: Place) -> (String, String, Option<&'static str>);
    fn title(&self) -> String;
    fn axes(&self) -> [&'static str; 2];
}

/// A chain's states and stationary distribution, with a projection.
pub(super) struct Solved<'a> {
    pub space: Explored,
    pub distribution: Vec<f64>,
    pub projection: Box<dyn Projection + 'a>,
    /// Whether there are more classes than axes.
    pub is_slice: bool,
}

impl Solved<'_> {
    pub(super) fn place_of(&self, number: usize) -> Place {
        let mut state = Vec::new();
        self.space.read(number, &mut state);
        self.projection.place(&state)
    }

    pub(super) fn share_with(&self, present: f64) -> f64 {
        self.distribution
            .iter()
            .enumerate()
            .filter(|state| f64::from(self.place_of(state.0).present) == present)
            .map(|state| state.1)
            .sum()
    }
}

const FLOWS: [&str; 2] = ["flow-0", "flow-1"];

/// The projection onto the numbers of two classes.
pub(super) struct ByClass<'a>(&'a Traffic, classes::Rules<'a>);

impl<'a> ByClass<'a> {
    pub(super) async fn solved(
        traffic: &'a Traffic,
        allow: &dyn Fn(f64) -> Result<()>,
        meter: &Meter,
    ) -> Result<Solved<'a>> {
        let mut rules = classes::Rules::new(traffic);
        let space = classes::explore(traffic, &mut rules, allow, meter).await?;
        let (distribution, _) = classes::long_run(traffic, &space, meter).await?;
        Ok(Solved {
            space,
            distribution,
            projection: Box::new(Self(traffic, rules)),
            is_slice: traffic.classes.len() > 2,
        })
    }
}

impl Projection for ByClass<'_> {
    fn place(&self, state: &[u32]) -> Place {
        let (Self(traffic, rules), count) = (self, self.0.classes.len());
        let levels = [0, 1].map(|class| if class < count { rules.present(state, class) } else { 0 });
        let half = rules
            .in_service(state)
            .iter()
            .position(|&served| served > 0)
            .filter(|_| traffic.station().servers == 1.0 && count > 1);
        let present = rules.present(state, count);
        Place { levels: levels.map(u64::from), half, is_on_slice: present == levels[0] + levels[1], present }
    }

    fn arcs(&mut self, state: &[u32], arc: &mut dyn FnMut(&[u32], f64, Symbol)) {
        let traffic = self.0;
        self.1.transitions(state, &mut |target, rate, cause| {
            let (letter, class, unit) = match cause {
                Cause::Arrival(class) => ('λ', class, traffic.classes[class].rate()),
                Cause::Completion(class) => ('μ', class, traffic.classes[class].work().rate()),
                Cause::Abandonment(class) => ('θ', class, traffic.classes[class].patience_rate()),
            };
            let index = if letter == 'θ' { String::new() } else { subscript(class + 1) };
            arc(target, rate, Symbol { name: format!("{letter}{index}"), rate: unit, role: FLOWS.get(class).copied() });
        });
    }

    fn name(&self, Place { levels: [a, b], half, .. }: Place) -> (String, String, Option<&'static str>) {
        let cell = if self.0.classes.len() > 1 { format!("{a},{b}") } else { a.to_string() };
        match half {
            Some(class) => {
                (format!("{cell};{}", class + 1), format!("{cell}; {}", class + 1), FLOWS.get(class).copied())
            }
            None => (cell.clone(), cell, None),
        }
    }

    fn title(&self) -> String {
        let is_split = self.0.station().servers == 1.0 && self.1.tells_who_is_served();
        match self.0.classes.len() {
            1 => "States: {customers} present".into(),
            _ => format!(
                "States: n₁, n₂ present of classes 1 and 2{}",
                if is_split { "; the flow in service" } else { "" }
            ),
        }
    }

    fn axes(&self) -> [&'static str; 2] {
        ["n₁", "n₂"]
    }
}

/// The projection onto the number present and the tokens or credits.
pub(super) struct ByGate<'a>(&'a Traffic, gate::Rules<'a>);

impl<'a> ByGate<'a> {
    /// The room must be limited.
    pub(super) async fn solved(
        traffic: &'a Traffic,
        allow: &dyn Fn(f64) -> Result<()>,
        meter: &Meter,
    ) -> Result<Solved<'a>> {
        let Distribution { space, shares, .. } = Distribution::of(traffic, allow, meter).await?;
        Ok(Solved {
            space,
            distribution: shares,
            projection: Box::new(Self(traffic, gate::Rules::new(traffic))),
            is_slice: false,
        })
    }

    /// A full bucket or window is the top row.
    fn top(&self) -> u64 {
        self.0.tokens.as_ref().map_or(0, |tokens| tokens.depth as u64)
    }
}

impl Projection for ByGate<'_> {
    fn place(&self, state: &[u32]) -> Place {
        let present = state[WAITING] + state[BUSY];
        let down = if self.0.tokens.is_some() { self.top() - u64::from(state[TOKENS]) } else { state[ACKS].into() };
        // Only where the token has gone at the start do the two numbers leave open whether the server works.
        let is_open = self.0.station().servers == 1.0 && self.0.shaper().is_some_and(|shaper| !shaper.is_taken_at_end);
        let half = is_open.then_some(usize::from(state[BUSY] == 0 && present > 0));
        Place { levels: [present.into(), down], half, is_on_slice: true, present }
    }

    fn arcs(&mut self, state: &[u32], arc: &mut dyn FnMut(&[u32], f64, Symbol)) {
        let busy = f64::from(state[BUSY]);
        self.1.transitions(state, &mut |target, rate, cause| {
            let (name, unit) = match cause {
                gate::Cause::Arrival | gate::Cause::Refusal => ("λ", rate),
                gate::Cause::Completion => ("μ", rate / busy),
                gate::Cause::Refill => ("τ", rate),
                gate::Cause::Ack => ("α", rate / f64::from(state[ACKS])),
            };
            arc(
                &target,
                rate,
                Symbol { name: name.into(), rate: unit, role: (cause == gate::Cause::Refusal).then_some("refusal") },
            );
        });
    }

    fn name(&self, Place { levels: [present, down], half, .. }: Place) -> (String, String, Option<&'static str>) {
        let level = if self.0.tokens.is_some() { self.top() - down } else { down };
        let id = format!("{present};{level}{}", if half == Some(1) { ";idle" } else { "" });
        (id.clone(), id.replace(';', "; "), None)
    }

    fn title(&self) -> String {
        let level = if self.0.tokens.is_some() {
            "tokens, which come at rate τ"
        } else {
            "acknowledgements on their way, each at rate α"
        };
        format!("States: n present; {level}")
    }

    fn axes(&self) -> [&'static str; 2] {
        ["n", if self.0.tokens.is_some() { "tokens lacking" } else { "acknowledgements" }]
    }
}
