//! How a trunk group presents itself.

mod charts;

pub(super) use charts::chart;
use serde_json::{Value, json};
use sojourn_math::distribution::Arrivals;
use sojourn_model::kinds::loss::{CallClass, Loss};
use sojourn_model::kinds::queue::Queue;
use sojourn_model::report::text::rounded;
use sojourn_model::report::{MetricId, Solution, number_value};
use sojourn_model::scenario::{LOAD, Scenario};

use crate::captions::{plain, stressed};
use crate::controls::{Addition, Choice, Control, Group, Menu};
use crate::distribution_menu::Naming;
use crate::edits::puts;
use crate::live::Pace;
use crate::{Presenter, Terms, Watch, distribution_menu, goal, traffic};

/// More links are edited as JSON.
const MOST_LINKS: usize = 12;

pub(super) fn usual_model() -> Value {
    json!({ "kind": "loss", "servers": 20, "offered_load": 14 })
}

/// For a queue that is a plain trunk group: the same calls, and wider ones beside them.
pub(super) fn with_wide_calls(queue: &Queue, scenario: &Scenario) -> Option<Addition> {
    let (model, fields) =
        (&scenario.source["model"], ["kind", "arrivals", "service", "servers", "capacity", "waiting_room"]);
    let is_plain = model.as_object()?.keys().all(|name| fields.contains(&name.as_str())) && queue.arrivals.is_poisson();
    let width = (queue.servers / 2.0).floor().min(4.0);
    let is_trunk_group = queue.servers.is_finite() && queue.capacity == queue.servers && width > 1.0;
    (is_plain && is_trunk_group && !scenario.gives("ask")).then(|| {
        let load = rounded(0.1 * queue.arrivals.rate() * queue.service.mean() / width, 1);
        let wide = json!({ "name": "wide", "offered_load": number_value(load), "width": number_value(width) });
        let classes = json!([{ "name": "narrow", "arrivals": model["arrivals"] }, wide]);
        let trunks =
            json!({ "kind": "loss", "servers": model["servers"], "service": model["service"], "classes": classes });
        Addition {
            label: "Wide calls",
            help: "A second class, whose calls each hold several trunks.",
            puts: puts([("model", trunks)]),
        }
    })
}

fn holding(scenario: &Scenario, path: &str, flow: &CallClass) -> Option<Group> {
    let naming = Naming {
        title: "Holding time",
        noun: "holding times",
        sizes: [("Rate μ", "rate of ending"), ("Mean h", "holding time")],
    };
    scenario
        .gives(path)
        .then(|| distribution_menu::of_time(scenario, path, &Arrivals::Renewal(flow.holding.clone()), &naming, false))
}

fn of_flow(loss: &Loss, scenario: &Scenario, index: usize) -> Vec<Group> {
    let (flow, name) = (&loss.flows[index], traffic::name(scenario, index));
    let path = |field: &str| loss.flow_path(index, field);
    let named = |what: &str| name.as_ref().map_or(what.into(), |name| format!("{what} of {name}"));
    let given = |field: &str, label: &str, what: &str| {
        Control::new(scenario, &path(field), label, &named(what)).filter(|_| scenario.gives(&path(field)))
    };
    let is_loaded = scenario.gives(&path("offered_load"));
    let own = [
        given("offered_load", "Erlangs offered", "offered load").map(|control| control.demand(true)),
        given("population", "Sources", "sources").map(|control| control.demand(true)),
        given("peakedness", "Peakedness z", "peakedness"),
        Control::new(scenario, &path("width"), "Trunks per call", &named("width"))
            .filter(|_| loss.any(&|flow| flow.width > 1) || scenario.gives(&path("width"))),
        given("reserve", "Trunks it leaves free", "reserve"),
        given("primary", "Own trunks, tried first", "own trunks"),
        given("retry", "Retry probability", "retry probability"),
    ];
    let offer = |field: &str, value: Value, label, help| Addition::of(scenario, &path(field), value, label, help);
    let more = [
        offer("width", 2.into(), "Wide calls", "Each call holds several trunks.")
            .filter(|_| !loss.any(&|flow| flow.width > 1)),
        offer("reserve", 1.into(), "Reserve", "Admits a call only if some trunks stay free for others."),
        offer(
            "primary",
            number_value(flow.load().min(1e4).ceil()),
            "Own trunks",
            "Only what overflows them reaches the group.",
        )
        .filter(|_| flow.peakedness == 1.0),
        offer("peakedness", 2.into(), "Peaked", "Calls come in bursts, as overflow does.")
            .filter(|_| is_loaded && flow.primary == 0),
        offer("retry", "50%".into(), "Retries", "Some blocked callers try again."),
    ];
    let mut groups = vec![Group {
        more: more.into_iter().flatten().collect(),
        ..Group::new(name.as_deref().unwrap_or("Calls"), own)
    }];
    if !is_loaded {
        let naming = Naming {
            title: "Inter-arrival times",
            noun: "arrivals",
            sizes: [("Rate λ", "call rate"), ("Mean inter-arrival time", "mean inter-arrival time")],
        };
        groups.push(distribution_menu::of_time(
            scenario,
            &path("arrivals"),
            &flow.arrivals,
            &naming,
            flow.population.is_none(),
        ));
    }
    groups.extend(holding(scenario, &path("service"), flow));
    let pause = [given("retry_delay.mean", "Mean pause", "pause")];
    groups.extend(Group::new("Before a repeat", pause).if_given(scenario, &path("retry_delay")));
    for (place, group) in groups.iter_mut().enumerate() {
        group.flow = loss.is_classed.then_some((index, place == 0));
        group
            .controls
            .iter_mut()
            .filter(|control| place > 0 && !control.variable.path.contains("retry"))
            .for_each(|control| control.name = named(&control.name));
    }
    groups
}

impl Presenter for Loss {
    fn notation(&self) -> String {
        "loss".into()
    }

    fn groups(&self, scenario: &Scenario) -> Vec<Group> {
        let link = |(index, link): (usize, &sojourn_model::kinds::loss::Link)| match scenario.gives("model.servers") {
            true => Control::new(scenario, "model.servers", "Trunks C", "trunks"),
            false => Control::new(
                scenario,
                &format!("model.stations.{index}.servers"),
                &plain(&link.name),
                &format!("trunks on {}", plain(&link.name)),
            ),
        };
        let load =
            Control::new(scenario, LOAD, "Load", "load").filter(|_| self.is_classed && !scenario.gives("parameters"));
        let choice = |(value, label): (&'static str, _)| {
            Choice::putting(
                value,
                label,
                &puts([("model.method", if value.is_empty() { Value::Null } else { value.into() })]),
            )
        };
        let methods = sojourn_solve::loss::forcible(self).into_iter().map(choice);
        let options: Vec<Choice> = [choice(("", "the best method"))].into_iter().chain(methods).collect();
        let menu = (options.len() > 1 || !self.method.is_empty()).then(|| Menu {
            path: "model.method".into(),
            label: "Method".into(),
            chosen: self.method.into(),
            options,
            sketch: None,
        });
        let trunks = Group {
            menu,
            ..Group::new(
                "Trunks",
                self.links.iter().enumerate().take(MOST_LINKS).map(link).chain([load.map(|load| load.demand(true))]),
            )
        };
        let heir = (0..self.flows.len()).find(|&flow| !scenario.gives(&self.flow_path(flow, "service")));
        let shared = heir.and_then(|flow| holding(scenario, "model.service", &self.flows[flow]));
        let flows = (0..traffic::names(scenario).len().max(1)).flat_map(|index| of_flow(self, scenario, index));
        [trunks].into_iter().chain(shared).chain(flows).collect()
    }

    fn additions(&self, scenario: &Scenario) -> Vec<Addition> {
        let (mut model, last) = (scenario.source["model"].clone(), &self.flows[self.flows.len() - 1]);
        if !self.is_classed {
            let is_shared = |name: &str| ["kind", "servers", "stations", "service", "method"].contains(&name);
            let (mut first, members) = (json!({ "name": "first" }), model.as_object().cloned().unwrap_or_default());
            for (name, value) in members.into_iter().filter(|member| !is_shared(&member.0)) {
                model.as_object_mut().map(|model| model.shift_remove(&name));
                first[name] = value;
            }
            model["classes"] = json!([first]);
        }
        let mut flow = json!({ "offered_load": rounded((last.load() / 2.0).clamp(0.01, 1e6), 1) });
        if let Some(distribution) = model["classes"][0].get("service").filter(|_| model["service"].is_null()) {
            flow["service"] = distribution.clone();
        }
        if let Some(classes) = model["classes"].as_array_mut() {
            classes.push(flow);
        }
        vec![Addition {
            label: "Another class",
            help: "More calls that share the trunks.",
            puts: puts([("model", model)]),
        }]
    }

    fn headline(&self, _scenario: &Scenario) -> Vec<String> {
        let own = ["metrics.p_loss", "metrics.carried_load", "stations.0.metrics.utilization"];
        let is_overflow = self.links.len() == 1 && self.any(&|flow| flow.primary > 0 || flow.retry > 0.0);
        own.into_iter().chain(is_overflow.then_some("stations.0.metrics.p_loss")).map(String::from).collect()
    }

    fn offers(&self, metric: &MetricId) -> bool {
        let is_forced = self.method == "equivalent-random" || !self.is_classed && self.flows[0].peakedness > 1.0;
        metric.scope.station.is_none_or(|link| link < MOST_LINKS)
            && metric.scope.class.is_none_or(|flow| flow < 12)
            && (is_forced || !metric.declared.path.starts_with("equivalent"))
    }

    fn caption(&self, _scenario: &Scenario, path: &str) -> Option<String> {
        let label = path.strip_prefix("stations.0.").filter(|_| self.links.len() == 1)?;
        let metric = sojourn_model::kinds::loss::metrics::BY_LINK.iter().find(|metric| metric.path == label)?;
        Some(match label {
            "metrics.p_loss" => "Blocked by the group".into(),
            "metrics.offered_load" => "Trunks asked of the group".into(),
            "metrics.p_full" => "Time with all trunks busy".into(),
            _ => metric.label.into(),
        })
    }

    fn sentence(&self, scenario: &Scenario, solution: &Solution) -> Option<String> {
        if !solution.stable {
            return Some(
                "The trunks are *overloaded*: callers who never abandon offer more than can be carried.".into(),
            );
        }
        let figure = |path: &str| stressed(scenario, solution, path, "");
        let loss_of =
            |flow: &usize| solution.read(&format!("classes.{flow}.metrics.p_loss")).map_or(-1.0, |found| found.value);
        let worst = (0..self.flows.len())
            .rev()
            .max_by(|a, b| loss_of(a).total_cmp(&loss_of(b)))
            .filter(|worst| loss_of(worst) > 1.01 * solution.read("metrics.p_loss").map_or(0.0, |all| all.value));
        let ending = match worst {
            Some(flow) => format!(
                "; {} fares worst, at {}",
                traffic::name(scenario, flow)?,
                figure(&format!("classes.{flow}.metrics.p_loss"))?
            ),
            None => format!(", and {} erlangs are carried", figure("metrics.carried_load")?),
        };
        Some(format!("Of all calls, {} are lost{ending}.", figure("metrics.p_loss")?))
    }

    fn charts(&self, _scenario: &Scenario) -> Vec<String> {
        vec!["blocking".into(), "erlang".into()]
    }

    fn columns(&self, _scenario: &Scenario) -> Vec<&'static str> {
        vec!["metrics.p_loss", "metrics.offered_load", "metrics.carried_load"]
    }

    fn is_gain(&self, path: &str) -> bool {
        path.ends_with("carried_load")
    }

    fn is_positive(&self, path: &str) -> bool {
        path.ends_with("p_loss")
            && !self.any(&|flow| flow.population.is_some() || flow.retry == 1.0 || flow.peakedness < 1.0)
    }

    fn usual_goal(&self, scenario: &Scenario) -> Value {
        match crate::controls::find(scenario, LOAD).filter(|_| !scenario.gives("model.servers")) {
            Some(load) => goal::along_slider(scenario, &load, "metrics.p_loss", "1%".into()),
            None if scenario.gives("model.servers") => {
                json!({ "vary": "model.servers", "until": "metrics.p_loss", "at_most": "1%" })
            }
            None => Value::Null,
        }
    }

    fn pace(&self) -> Pace {
        let trunks = self.links[0].trunks;
        Pace {
            span: 150.0 / self.sum(&CallClass::rate),
            usual: trunks * self.load().min(0.9),
            levels: vec![(trunks, "all busy".into())],
        }
    }

    fn terms(&self) -> Terms {
        let key = "$C$ is the number of trunks, $a$ a class's load in erlangs, $w$ its width, and $B$ a share lost.";
        Terms { present: "busy trunks", counted: "calls", steps: None, watch: Watch::Trunks, key }
    }
}
