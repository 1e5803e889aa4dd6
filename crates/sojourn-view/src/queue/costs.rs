//! Prices as parameters, and the total cost as one of the user's custom metrics.

use serde_json::{Value, json};
use sojourn_model::kinds::queue::Queue;
use sojourn_model::scenario::Scenario;

use crate::controls::{Addition, Control, Group};
use crate::edits::puts;

const TOTAL: &str = "ask.figures.total_cost";
/// Whatever is offered and never completed is lost, be it refused or abandoned.
const FORMULA: &str = "=server_price*model.servers + waiting_price*metrics.mean_in_queue \
                       + loss_price*(metrics.arrival_rate - metrics.throughput)";
const PRICES: [&str; 3] = ["parameters.server_price", "parameters.waiting_price", "parameters.loss_price"];

pub(super) fn addition(queue: &Queue, scenario: &Scenario) -> Option<Addition> {
    let hourly = |price: u32| if scenario.reader.has_units() { json!(format!("{price}/h")) } else { json!(price) };
    let is_free = queue.servers.is_finite() && !PRICES.iter().chain([&TOTAL]).any(|path| scenario.gives(path));
    let is_sliding = Control::new(scenario, "model.servers", "", "").is_some_and(|servers| servers.can_slide(scenario));
    let mut changes =
        puts([(PRICES[0], hourly(30)), (PRICES[1], hourly(60)), (PRICES[2], json!(5)), (TOTAL, FORMULA.into())]);
    if is_sliding {
        let curve = json!({ "over": "model.servers", "figure": "figures.total_cost" });
        changes.extend(puts([
            ("view.curve", curve),
            ("view.goal", json!({ "vary": "model.servers", "minimize": "figures.total_cost" })),
        ]));
    }
    is_free.then_some(Addition {
        label: "Costs",
        help: "Put a price on {servers}, on waiting and on lost {customers}, and find the cheapest.",
        puts: changes,
    })
}

pub(super) fn group(scenario: &Scenario) -> Option<Group> {
    let labels = match scenario.reader.has_units() {
        true => ["One {server}", "One {customer} waiting", "One {customer} lost"],
        false => ["One {server}, per time unit", "One waiting, per time unit", "One {customer} lost"],
    };
    let names = ["price of one {server}", "price of waiting", "price of a lost {customer}"];
    let controls = (0..3).map(|index| Control::new(scenario, PRICES[index], labels[index], names[index]));
    let removal = [TOTAL].iter().chain(&PRICES).map(|path| ((*path).into(), Value::Null)).collect();
    PRICES
        .iter()
        .chain([&TOTAL])
        .all(|path| scenario.gives(path))
        .then(|| Group { removal: Some(removal), ..Group::new("Costs", controls) })
}
