//! A schedule as the row of one interval, retries as the lattice of those present and pausing, and replicas as a fan.

use std::pin::Pin;

use sojourn_math::error::Result;
use sojourn_math::job::{Meter, is_over_budget};
use sojourn_model::kinds::operations::{Base, Fate, Operations};
use sojourn_model::kinds::queue::Queue;
use sojourn_model::kinds::traffic::{Dispatch, Traffic};
use sojourn_model::report::diagram::{Edge, Label, Layout, Node, View};
use sojourn_model::report::text::{Units, numeral};
use sojourn_model::report::{Accuracy, Solution, Working};
use sojourn_solve::operations::{redialling, schedule};

use crate::diagram::DiagramOptions;

pub fn diagram<'a>(
    operations: &'a Operations,
    sight: DiagramOptions,
    units: &'a Units,
    meter: &'a Meter,
) -> Pin<Box<dyn Future<Output = Result<Vec<View>>> + 'a>> {
    Box::pin(async move {
        let is_plain = operations.schedule.is_none() && !operations.cancels() && !operations.retries();
        let views = match (&operations.base, operations.lone_queue()) {
            (Base::Queue(traffic), _) if operations.replicas.count > 1 => Ok(vec![fan(operations, traffic)]),
            _ if is_plain && !(operations.leaves_work() && operations.fate() == Fate::Unknown) => {
                super::of_model(&operations.plain, sight, units, meter).await
            }
            (Base::Network(own), _) => {
                Ok(vec![crate::diagram::network::topology(own, run(operations, units, meter).await?.as_ref(), units)])
            }
            (_, Some(queue)) if schedule::METHOD.covers(operations) => {
                row(operations, queue, sight, units, meter).await
            }
            _ if redialling::METHOD.covers(operations) && !operations.is_overloaded() => {
                lattice(operations, sight, units, meter).await
            }
            (Base::Queue(traffic), _) => Ok(vec![schematic(operations, traffic)]),
        };
        match (views, &operations.base) {
            (Err(error), Base::Queue(traffic)) if !is_over_budget(&error) => Ok(vec![schematic(operations, traffic)]),
            (views, _) => views,
        }
    })
}

/// A short run, for the shades and rates of a network.
async fn run(operations: &Operations, units: &Units, meter: &Meter) -> Result<Option<Solution>> {
    let Base::Network(own) = &operations.base else { return Ok(None) };
    let request =
        sojourn_model::kinds::Request { is_focused: true, ..sojourn_model::kinds::Request::plain(units, 0.0) };
    let plan = crate::diagram::network::short_run(own);
    let length = operations.schedule.as_ref().map_or(0.0, |schedule| schedule.length());
    if operations.rate() * length > 10.0 * plan.customers as f64 {
        return Ok(None);
    }
    crate::diagram::network::optional(sojourn_sim::operations::measure(operations, &request, plan, meter).await)
}

async fn row(
    operations: &Operations,
    queue: &Queue,
    sight: DiagramOptions,
    units: &Units,
    meter: &Meter,
) -> Result<Vec<View>> {
    let interval = sight.interval.min(operations.intervals() - 1);
    let distribution = match operations.is_overloaded() {
        true => None,
        false => crate::diagram::network::optional(
            schedule::distribution_during(operations, interval, sight.most_work, meter).await,
        )?,
    };
    let between = |first: u64, last: Option<u64>| {
        Some(distribution.as_ref()?.sum(&|n| f64::from(n >= first as f64 && last.is_none_or(|last| n <= last as f64))))
    };
    let likeliest = distribution.as_ref().and_then(|distribution| {
        (distribution.first..distribution.end()).max_by(|&a, &b| distribution.at(a).total_cmp(&distribution.at(b)))
    });
    let mut view = crate::diagram::queue::ladder_with(
        &operations.during(queue, interval)?,
        likeliest.map(|n| n as u64),
        &between,
        sight.window,
    );
    view.title = format!("States {}: {{customers}} in the system", operations.span(units, interval));
    // The distribution is on its way, so the flows in and out of a state do not balance.
    view.nodes.iter_mut().for_each(|node| node.balance = None);
    Ok(vec![view])
}

async fn lattice(operations: &Operations, sight: DiagramOptions, units: &Units, meter: &Meter) -> Result<Vec<View>> {
    let (rates, mut solution) =
        (redialling::Rates::of(operations)?, Solution::new("", Accuracy::Exact, Working::new(false)));
    let (found, distribution) = rates.long_run(20.0 * sight.most_work, &mut solution, meter).await?;
    let marked = &mut |state: &[u32]| {
        (f64::from(state[0]) == rates.capacity).then(|| ("full", "attempts are blocked".to_owned()))
    };
    Ok(crate::diagram::counted::lattice(
        &found,
        &distribution,
        [("{customers} present", 12), ("pausing", 4)],
        (1.0, units),
        marked,
        sight,
    ))
}

fn add(view: &mut View, (id, role): (&str, &'static str), label: String, at: [usize; 2]) {
    view.nodes.push(Node { id: id.into(), label, at, probability: None, role: Some(role), balance: None });
}

fn join(view: &mut View, [from, to]: [&str; 2], value: f64, label: &str) {
    view.edges.push(Edge::new(from.into(), to.into(), value, Label::mixed(label)));
}

fn staff_in_words(operations: &Operations) -> String {
    let staff = operations.roster(0).map_or(vec![operations.staff(0, None)], |roster| roster.servers.clone());
    let [least, most] = [f64::min, f64::max].map(|pick| staff.iter().copied().fold(staff[0], pick));
    match most {
        f64::INFINITY => "∞ {servers}".into(),
        _ if least < most => format!("{} to {} {{servers}}", numeral(least), numeral(most)),
        1.0 => "1 {server}".into(),
        _ => format!("{} {{servers}}", numeral(most)),
    }
}

/// The plain queue's, with the ways in which an attempt fails and comes again.
fn schematic(operations: &Operations, traffic: &Traffic) -> View {
    let mut view = crate::diagram::traffic::schematic(traffic);
    let Some(servers) = view.nodes.iter_mut().find(|node| node.id == "servers") else { return view };
    servers.label = staff_in_words(operations);
    let column = servers.at[0];
    if operations.deadline().is_some() {
        add(&mut view, ("late", "abandoned"), "timed out".into(), [column, 1]);
        join(&mut view, ["servers", "late"], 0.0, if operations.cancels() { "cancelled" } else { "work goes on" });
    }
    if operations.retries() {
        let failed = view.nodes.iter().filter(|node| node.at[1] == 1).map(|node| node.id.clone()).collect::<Vec<_>>();
        view.nodes.iter_mut().for_each(|node| node.at[0] += 1);
        view.nodes.iter_mut().filter(|node| node.id == "source").for_each(|node| node.label = "attempts".into());
        view.edges.iter_mut().filter(|edge| edge.label.text == "λ").for_each(|edge| edge.label = Label::mixed(""));
        add(&mut view, ("first", "source"), "{Customers}".into(), [0, 0]);
        add(&mut view, ("retry", "retry"), "retry".into(), [0, 1]);
        join(&mut view, ["first", "source"], operations.rate(), "λ");
        join(&mut view, ["retry", "source"], 0.0, "");
        failed.iter().for_each(|id| join(&mut view, [id, "retry"], 0.0, ""));
    }
    view
}

fn fan(operations: &Operations, traffic: &Traffic) -> View {
    let (count, rate) = (operations.replicas.count, operations.rate());
    let mut view = View::new(Layout::Topology, &format!("{} replicas behind a balancer", numeral(count as f64)));
    let rule = match operations.replicas.dispatch {
        Dispatch::Random => "at random",
        Dispatch::RoundRobin => "in turn",
        Dispatch::Shortest => "to the shortest",
        Dispatch::TwoChoices => "power of two choices",
    };
    add(&mut view, ("source", "source"), "{Customers}".into(), [0, 1]);
    add(&mut view, ("balancer", "gate"), rule.into(), [1, 1]);
    add(&mut view, ("done", "done"), "done".into(), [4, 1]);
    join(&mut view, ["source", "balancer"], rate, "λ");
    let rows: &[(usize, usize)] = if count == 2 { &[(0, 1), (2, 2)] } else { &[(0, 1), (1, 2), (2, count)] };
    for &(row, copy) in rows {
        let (room, servers) = (format!("room-{copy}"), format!("servers-{copy}"));
        let last = if copy == 2 && count > 3 { format!(" to {}", count - 1) } else { String::new() };
        add(
            &mut view,
            (&room, "room"),
            format!("replica{} {copy}{last}", if last.is_empty() { "" } else { "s" }),
            [2, row],
        );
        add(&mut view, (&servers, "servers"), staff_in_words(operations), [3, row]);
        join(&mut view, ["balancer", &room], rate / count as f64, "");
        join(&mut view, [&room, &servers], rate / count as f64, "");
        join(&mut view, [&servers, "done"], traffic.station().service.rate(), "");
    }
    view
}
