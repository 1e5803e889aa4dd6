//! One run of the simulator, watched as it goes.

use serde_json::{Value, json};
use sojourn_math::distribution::{Arrivals, Distribution, Size};
use sojourn_math::error::{Error, Result};
use sojourn_model::kinds::Model;
use sojourn_model::limits;
use sojourn_model::report::{Measure, capitalized};
use sojourn_model::scenario::{Scenario, json};
use sojourn_sim::engine::{Process, Superposition};

use crate::chain::Token;
use crate::chart::{Axis, Chart};
use crate::edits::{after, puts};
use crate::network::Scene;
use crate::slider::round_step;
use crate::timeline::Timeline;
use crate::traffic::Stage;
use crate::{Watch, presenter};

/// A strip shows about so many arrivals.
const GAPS_IN_VIEW: f64 = 120.0;

/// The scales on which a queue is worth watching.
#[derive(Default)]
pub(super) struct Pace {
    /// A stretch of time with a few hundred events in it.
    pub span: f64,
    /// About how many are present.
    pub usual: f64,
    /// Named numbers present.
    pub levels: Vec<(f64, String)>,
}

/// A chart with no points yet, and what goes on it. Its marks are levels on the y axis.
pub(super) fn frame(scenario: &Scenario) -> Value {
    let (pace, terms, words) = (presenter(scenario).pace(), presenter(scenario).terms(), scenario.words());
    let present = words.fill(terms.present);
    let (title, span, shows) = match (&scenario.model, terms.watch) {
        (_, Watch::Nothing) => return Value::Null,
        (_, Watch::Token) => ("Live: a token walks the chain".into(), 1.0, "token"),
        (Model::Process(flow), _) => ("Live: arrivals".into(), GAPS_IN_VIEW * crate::process::usual_gap(flow), "strip"),
        (_, Watch::Network) => (format!("Live: {present} on their routes"), pace.span, "network"),
        (_, Watch::Channel) => ("Live: the channel".into(), pace.span, "channel"),
        (Model::Loss(loss), _) if loss.links.len() > 1 => {
            (format!("Live: {present} on {}", crate::captions::station_name(scenario, 0)), pace.span, "trunks")
        }
        (_, Watch::Trunks) => (format!("Live: {present}"), pace.span, "trunks"),
        (_, Watch::Flows) => (format!("Live: {present} in their queues"), pace.span, "flows"),
        _ => (format!("Live: {present} in the system"), pace.span, "path"),
    };
    let unit = scenario.units.suiting(Measure::Time, span / 2.0);
    let x = Axis {
        label: terms.timed("Time"),
        ends: [0.0, unit.to_base(round_step(1.5 * unit.count(span)))],
        unit,
        is_whole: false,
    };
    let top = pace.usual + 3.0 * pace.usual.sqrt() + 2.0;
    let y = Axis {
        is_whole: true,
        ..Axis::of_measure(
            scenario,
            capitalized(&present) + if terms.watch == Watch::Trunks { "" } else { " present" },
            Measure::Plain,
            top,
        )
    };
    let mut chart = Chart::new(title, x, y, Vec::new());
    chart.marks = pace.levels.into_iter().map(|(at, label)| (at, words.fill(&label))).collect();
    let mut frame = chart.to_value();
    frame["shows"] = json!(shows);
    frame
}

/// A sample path.
pub struct Live(Watched);

/// The running system that the live view shows.
enum Watched {
    Queue(Box<dyn Process>),
    Flows(Box<Stage>),
    Network(Box<Scene>),
    /// A stream, and for comparison a Poisson stream of its rate. Each has its next arrival's time and size.
    Streams(Vec<(Superposition, (f64, usize))>),
    Chain(Box<Token>),
    Channel(Box<Timeline>),
}

impl Live {
    /// A queue starts about as full as it usually is. One seed gives two scenarios the same luck.
    pub(crate) fn new(scenario: &Scenario) -> Result<Self> {
        let (start, seed) = (presenter(scenario).pace().usual, scenario.simulation.seed);
        if let Some(rig) = sojourn_sim::rig(&scenario.model, seed)? {
            let lag = if let Model::Access(access) = &scenario.model { Some(2.0 * access.packet.mean()) } else { None };
            return Ok(Self(Watched::Channel(Timeline::new(rig, lag).into())));
        }
        Ok(Self(match &scenario.model {
            Model::Chain(chain) => Watched::Chain(Token::new(chain, seed).into()),
            Model::Process(flow) if flow.every as f64 / flow.keep > 1e3 => {
                return Err(Error::too_large("", "Too few are kept to follow the arrival process as it goes."));
            }
            Model::Process(flow) => {
                let poisson = || {
                    Superposition::new(
                        &[Arrivals::Renewal(Distribution::exponential(Size::of_rate(flow.rate())))],
                        1.0,
                        1,
                        seed ^ 1,
                    )
                };
                let streams =
                    [sojourn_sim::process::arrivals(flow, seed)].into_iter().chain((flow.rate() > 0.0).then(poisson));
                Watched::Streams(
                    streams
                        .map(|mut stream| stream.next_arrival().map(|first| (stream, first)))
                        .collect::<Result<_>>()?,
                )
            }
            _ if start >= limits::PRESENT as f64 / 2.0 => {
                return Err(Error::too_large("", "Too many are present to follow them one by one."));
            }
            Model::Traffic(traffic) => Watched::Flows(Stage::new(traffic, scenario, start as usize)?.into()),
            Model::Network(network) => Watched::Network(Scene::new(network, seed)?.into()),
            model => {
                // A schedule is watched over and over.
                let again = scenario
                    .gives("model.schedule")
                    .then(|| after(scenario, puts([("model.schedule.repeat", true.into())])));
                let mut system = again.transpose()?.map_or_else(
                    || sojourn_sim::system(model, seed),
                    |again| sojourn_sim::system(&again.model, seed),
                )?;
                system.preload(start as usize);
                Watched::Queue(system)
            }
        }))
    }

    /// How many are present in a queue now.
    pub fn present(&self) -> usize {
        match &self.0 {
            Watched::Queue(system) => system.present(),
            Watched::Flows(stage) => stage.link.present(),
            Watched::Network(scene) => scene.system.present(),
            _ => 0,
        }
    }

    /// As JSON: the lines and gates of several flows at `time`, or a network's stations and its moves since last asked.
    pub fn stage(&mut self, time: f64) -> String {
        match &mut self.0 {
            Watched::Flows(stage) => stage.at(time),
            Watched::Network(scene) => scene.take(),
            _ => Value::Null,
        }
        .to_string()
    }

    /// Carries out at most `most` events up to `time`. Gives each one's time and a number, in turn: those present
    /// after it, or the size of an arrival, which is negative in the Poisson stream.
    pub fn advance(&mut self, time: f64, most: usize) -> Vec<f64> {
        let mut path = Vec::new();
        let mut follow = |system: &mut dyn Process| {
            let most = (most as f64 / system.event_cost()).ceil() as usize;
            while path.len() < 2 * most && !system.is_crowded() && system.step_by(time) {
                path.extend([system.time(), system.present() as f64]);
            }
        };
        match &mut self.0 {
            Watched::Queue(system) => follow(&mut **system),
            Watched::Flows(stage) => follow(&mut stage.link),
            Watched::Network(scene) => follow(&mut scene.system),
            Watched::Streams(streams) => {
                while path.len() < 2 * most {
                    let first = usize::from(streams.get(1).is_some_and(|poisson| poisson.1.0 < streams[0].1.0));
                    let (stream, (due, size)) = &mut streams[first];
                    if *due > time || due.is_infinite() {
                        break;
                    }
                    path.extend([*due, *size as f64 * [1.0, -1.0][first]]);
                    let (gap, next) = stream.next_arrival().unwrap_or((f64::INFINITY, 0));
                    (*due, *size) = (*due + gap, next);
                }
            }
            Watched::Channel(timeline) => path = timeline.advance(time, most),
            Watched::Chain(_) => {}
        }
        path
    }

    /// Moves a chain's token. `shown` is a JSON list of the states whose shares are wanted.
    pub fn walk(&mut self, jumps: usize, shown: &str) -> Result<String> {
        let (Watched::Chain(token), shown) = (&mut self.0, json::parse(shown)?) else {
            return Err(Error::invalid("", "Only a chain has a token."));
        };
        let shown: Vec<&str> = shown.as_array().into_iter().flatten().filter_map(Value::as_str).collect();
        Ok(token.walk(jumps, &shown)?.to_string())
    }
}
