//! Fields that are written, and have no effect on this system.

use serde_json::Value;
use sojourn_math::error::{Error, Result};

use super::{Place, Scenario, edit};
use crate::expr::Counted;
use crate::kinds::Model;
use crate::kinds::loss::Loss;
use crate::kinds::network::Network;
use crate::kinds::operations::Operations;
use crate::kinds::queue::Queue;
use crate::kinds::traffic::Policy;
use crate::report::{Concern, Solution, value_at};

/// Paths, written or not, each with the reason why it would have no effect.
#[derive(Default)]
struct Idle(Vec<(String, &'static str)>);

impl Idle {
    fn add(&mut self, is_idle: bool, parent: &str, fields: &[&str], reason: &'static str) {
        self.0.extend(fields.iter().filter(|_| is_idle).map(|field| (format!("{parent}.{field}"), reason)));
    }

    fn of_station(&mut self, place: &Place, can_wait: bool, replicas: usize) {
        let (path, discipline) = (&place.path, place.at("discipline").map_or("", |word| word.text()));
        self.add(discipline != "wfq", path, &["stamp"], "the discipline is not wfq");
        self.add(discipline != "drr", path, &["quantum"], "the discipline is not drr");
        self.add(replicas == 1, path, &["dispatch"], "there is only one replica");
        self.add(!can_wait, path, &["patience"], "nobody can wait");
    }

    fn of_weights(&mut self, is_weighted: bool, classes: impl Iterator<Item = f64> + Clone) {
        // Equal weights say nothing that a discipline could ignore.
        let differ = classes.clone().zip(classes.clone().skip(1)).any(|(one, next)| one != next);
        for (index, _) in classes.enumerate() {
            let reason = "the discipline takes no weights";
            self.add(differ && !is_weighted, &format!("model.classes.{index}"), &["weight"], reason);
        }
    }

    fn of_network(&mut self, network: &Network, model: &Place) {
        for (place, station) in
            model.at("stations").map_or(Vec::new(), |list| list.parts()).iter().zip(&network.stations)
        {
            self.of_station(place, can_wait(station.queue()) || station.design.can_delay(), station.replicas.count);
            self.0.extend(station.guests.is_empty().then(|| (place.path.clone(), "no route leads there")));
        }
        for (flow, index) in
            (0..network.flows.len()).flat_map(|flow| (0..network.stations.len()).map(move |at| (flow, at)))
        {
            let station = &network.stations[index];
            let is_passed = network.is_classed && station.guests.iter().all(|guest| guest.flow != flow);
            self.add(
                is_passed,
                &format!("model.classes.{flow}.service"),
                &[&station.name],
                "its route does not lead there",
            );
        }
        let is_weighted = network.stations.iter().any(|station| station.design.policy.has_weights());
        self.of_weights(is_weighted, network.flows.iter().map(|flow| flow.weight));
        let is_endless = network.stations.iter().all(|station| station.queue().capacity.is_infinite());
        self.add(is_endless, "model", &["blocking"], "no station has a limited capacity");
    }

    fn of_loss(&mut self, loss: &Loss) {
        let give_up = (0..loss.flows.len()).filter(|&flow| loss.flows[flow].retry == 0.0);
        self.0.extend(give_up.map(|flow| (loss.flow_path(flow, "retry_delay"), NO_RETRY)));
        let is_used = |link: usize| loss.any(&|flow| flow.route.contains(&link));
        let unused = (0..loss.links.len()).filter(|&link| !is_used(link));
        self.0.extend(unused.map(|link| (format!("model.stations.{link}"), "no route leads there")));
    }

    fn of_clients(&mut self, operations: &Operations) {
        let (pauses, never_repeats) = (["retry_delay", "retry_backoff"], operations.attempts_in_vain() == 1.0);
        self.add(never_repeats, "model", &pauses, NO_RETRY);
        let [is_off, is_capped] =
            operations.retry.as_ref().map_or([false; 2], |own| [own.probability == 0.0, own.most_attempts == 1.0]);
        self.add(is_off && !is_capped, "model", &["max_attempts"], NO_RETRY);
        self.add(is_capped && !is_off, "model", &["retry"], "max_attempts allows no second attempt");
        let reason = "no attempt can fail without a timeout, patience or a limited capacity";
        self.add(
            !never_repeats && !operations.can_fail(),
            "model",
            &["retry", "max_attempts", pauses[0], pauses[1]],
            reason,
        );
    }
}

const NO_RETRY: &str = "no attempt is repeated without a retry above 0";

fn can_wait(queue: &Queue) -> bool {
    queue.can_queue() || queue.vacation.is_some()
}

impl Scenario {
    /// The paths of the numbers of servers that a schedule takes the place of.
    fn overridden(&self) -> Vec<String> {
        let Model::Operations(operations) = &self.model else { return Vec::new() };
        let path = |station: usize| match operations.plain {
            Model::Network(_) => format!("model.stations.{station}.servers"),
            _ => "model.servers".into(),
        };
        operations.schedule.iter().flat_map(|schedule| &schedule.rosters).map(|roster| path(roster.station)).collect()
    }

    fn idle(&self) -> Result<Idle> {
        let (model, mut idle) = (self.root().at("model")?, Idle::default());
        idle.0.extend(self.overridden().into_iter().map(|path| (path, "model.schedule.servers takes its place")));
        let operations = if let Model::Operations(operations) = &self.model { Some(operations) } else { None };
        operations.into_iter().for_each(|operations| idle.of_clients(operations));
        let (replicas, is_rostered) = (operations.map_or(1, |own| own.replicas.count), !self.overridden().is_empty());
        // Clients that leave work behind, and staff that goes, make a line where the plain queue has none.
        let may_line_up = is_rostered || operations.is_some_and(|own| own.leaves_work());
        match self.model.plain() {
            Model::Queue(queue) => idle.of_station(&model, may_line_up || can_wait(queue), replicas),
            Model::Traffic(traffic) => {
                idle.of_station(&model, may_line_up || traffic.can_delay(), replicas);
                let is_weighted = traffic.policy.has_weights() || matches!(traffic.policy, Policy::Egalitarian);
                idle.of_weights(is_weighted, traffic.classes.iter().map(|class| class.weight));
            }
            Model::Network(network) => idle.of_network(network, &model),
            Model::Loss(loss) => idle.of_loss(loss),
            _ => {}
        }
        let classes =
            self.source["model"]["classes"].as_array().filter(|_| !matches!(self.model.plain(), Model::Network(_)));
        for field in ["service", "patience"] {
            let is_replaced = classes.is_some_and(|classes| classes.iter().all(|class| !class[field].is_null()));
            idle.add(is_replaced, "model", &[field], "each class has its own");
        }
        let varied = ["ask.goal.vary", "ask.sweep.over", "ask.sweep.family.over"]
            .map(|path| value_at(&self.source, path)?.as_str());
        let loose =
            varied.into_iter().flatten().filter(|path| path.starts_with("parameters.") && !self.uses(path, &[]));
        idle.0.extend(loose.map(|path| (path.into(), "nothing uses it")));
        Ok(idle)
    }

    /// Names each written field that has no effect, unless it is among those that serve `elsewhere`.
    pub fn warn_of_unused(&self, elsewhere: &[&str], solution: &mut Solution) -> Result<()> {
        const NAMED: usize = 8;
        let mut unused = self.idle()?.0;
        unused.retain(|(path, _)| self.gives(path) && !elsewhere.iter().any(|field| path.ends_with(field)));
        for alike in unused.chunk_by(|a, b| a.1 == b.1) {
            let mut paths: Vec<&str> = alike.iter().take(NAMED).map(|own| own.0.as_str()).collect();
            paths.extend((alike.len() > NAMED).then_some("others"));
            let last = paths.pop().unwrap_or_default();
            let subject =
                if paths.is_empty() { format!("{last} has") } else { format!("{} and {last} have", paths.join(", ")) };
            solution.warn(Concern::Unused, format!("{subject} no effect, since {}.", alike[0].1));
        }
        let currency = |name| match super::written_unit(&self.source, &format!("parameters.{name}"))?.counted {
            Counted::Money(sign) => Some(sign),
            _ => None,
        };
        let currencies = Vec::from_iter(self.reader.names().filter_map(currency));
        if let Some(other) = currencies.iter().find(|own| **own != currencies[0]) {
            let first = currencies[0];
            solution
                .warn(Concern::Unused, format!("Prices are in both {first} and {other}. No currency is converted."));
        }
        Ok(())
    }

    /// Refuses to vary a number that the schedule overrides, or a parameter that reaches nothing else. `place` names it.
    pub fn check_effect(&self, path: &str, place: &str) -> Result<()> {
        let overridden = self.overridden();
        let cause = if overridden.iter().any(|own| own == path) {
            "model.schedule.servers takes its place. Vary one interval's entry of the schedule, or a parameter that its entries use."
        } else if path.starts_with("parameters.")
            && !overridden.is_empty()
            && self.uses(path, &[])
            && !self.uses(path, &overridden)
        {
            "it only sets servers that model.schedule.servers takes the place of."
        } else {
            return Ok(());
        };
        Err(Error::invalid(place, format!("{path} has no effect, since {cause}")))
    }

    /// Whether anything but these fields needs the parameter at `path`, directly or through other parameters.
    pub fn uses(&self, path: &str, apart_from: &[String]) -> bool {
        let mut document = (*self.source).clone();
        // Own metrics are read later than the model, so their names are looked at here.
        let named: Vec<String> = (self.root().at("ask").into_iter())
            .flat_map(|ask| ask.formulas())
            .flat_map(|formula| {
                Vec::from_iter(
                    formula.names().into_iter().map(|name| format!("parameters.{}", super::reader::short_name(name))),
                )
            })
            .collect();
        apart_from.iter().for_each(|field| drop(edit::put(&mut document, field, Value::Null)));
        let mut removed = path.to_owned();
        loop {
            if named.contains(&removed) || edit::put(&mut document, &removed, Value::Null).is_err() {
                return true;
            }
            match Self::read(document.clone()) {
                Ok(_) => return false,
                Err(error) if error.path().starts_with("parameters.") && error.path() != removed => {
                    removed = error.path().into()
                }
                Err(_) => return true,
            }
        }
    }
}
