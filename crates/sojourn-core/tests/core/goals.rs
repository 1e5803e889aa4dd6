//! Expected values come from M/M/1's closed forms, T = 1/(μ − λ), unless a test says otherwise.

use serde_json::{Value, json};

use crate::support::*;

fn goal(rate: f64, fields: Value, goal: Value) -> Value {
    solved(&queue(rate, fields, json!({ "goal": goal })))
}

#[test]
fn the_largest_rate_is_found_from_either_side_and_from_overload() {
    for start in [1e-4, 0.5, 0.9, 30.0] {
        let report = goal(
            start,
            json!({}),
            json!({ "vary": "model.arrivals.rate", "until": "metrics.mean_sojourn", "at_most": 4, "find": "largest" }),
        );
        assert_near(&report, "goal.value", 0.75, 1e-10);
        assert!(number(&report, "metrics.mean_sojourn") <= 4.0 + 1e-12);
    }
}

#[test]
fn a_rate_may_be_varied_where_the_mean_was_given() {
    let report =
        goal(2.0, json!({}), json!({ "vary": "model.service.rate", "until": "metrics.mean_sojourn", "at_most": 0.5 }));
    assert_near(&report, "goal.value", 4.0, 1e-10);
}

#[test]
fn a_floor_on_utilization_gives_the_most_servers_or_the_fewest_that_keep_up() {
    let servers = |find| {
        goal(
            10.0,
            json!({}),
            json!({ "vary": "model.servers", "until": "metrics.utilization", "at_least": "50%", "find": find }),
        )["goal"]["value"]
            .clone()
    };
    assert_eq!([servers("largest"), servers("smallest")], [20, 11]);
}

#[test]
fn bounds_that_pull_opposite_ways_leave_a_window() {
    let all = |least| json!([{ "until": "metrics.utilization", "at_most": 0.5 }, { "until": "metrics.utilization", "at_least": least }]);
    for start in [1, 20, 500] {
        assert_eq!(
            goal(10.0, json!({ "servers": start }), json!({ "vary": "model.servers", "all": all(0.49) }))["goal"]["value"],
            20
        );
    }
    let report = goal(10.0, json!({}), json!({ "vary": "model.servers", "all": all(0.6) }));
    assert_eq!(report["error"]["code"], "unreachable");
}

#[test]
fn servers_never_pass_the_capacity_and_a_waiting_room_may_be_empty() {
    let fewest = |vary, limit| {
        goal(
            10.0,
            json!({ "servers": 12, "capacity": 18 }),
            json!({ "vary": vary, "until": "metrics.p_loss", "at_most": limit }),
        )
    };
    // Erlang B is 0.00714 for 10 erlangs on 18 trunks, and 0.12 on 12.
    assert_eq!(fewest("model.servers", 0.007_143)["goal"]["value"], 18);
    assert_eq!(fewest("model.servers", 0.007)["error"]["code"], "unreachable");
    assert_eq!(fewest("model.waiting_room", 0.2)["goal"]["value"], 0);
    assert_eq!(fewest("model.capacity", 0.2)["goal"]["value"], 12);
}

#[test]
fn the_cheapest_speed_is_the_square_root_rule() {
    // μ + 9λ/(μ − λ) is least at μ = λ + 3√λ.
    let ask = json!({
        "figures": { "cost": "=model.service.rate + 9*metrics.mean_in_system" },
        "goal": { "vary": "model.service.rate", "minimize": "figures.cost", "from": 0.1, "to": 1000 },
    });
    assert_near(&solved(&queue(4.0, json!({}), ask)), "goal.value", 10.0, 1e-6);
}

#[test]
fn a_tie_goes_to_the_smaller_value() {
    let ask = json!({ "figures": { "flat": "=max(model.servers, 40)" }, "goal": { "vary": "model.servers", "minimize": "figures.flat" } });
    assert_eq!(solved(&queue(10.0, json!({ "servers": 30 }), ask))["goal"]["value"], 11);
}

#[test]
fn an_answer_at_the_end_of_the_default_range_is_flagged() {
    let report =
        goal(0.5, json!({}), json!({ "vary": "model.arrivals.rate", "until": "metrics.mean_sojourn", "at_most": 4 }));
    assert!(warns(&report, "end of the range"));
}

#[test]
fn a_simulated_goal_passes_over_a_value_that_sits_on_the_bound() {
    let ask = json!({ "goal": { "vary": "model.servers", "until": "metrics.utilization", "at_most": 0.5 } });
    let report =
        simulated(&with(queue(10.0, json!({}), ask), "simulation", json!({ "customers": 1e5, "confidence": 0.999 })));
    assert_eq!(report["goal"], json!({ "value": 21, "undecided": [20] }));
}

#[test]
fn a_bound_on_a_cost_is_met_from_anywhere_although_the_cost_falls_and_rises() {
    // Only 13 servers cost less than 440, as the reference case "cheapest-staff" and its neighbours show.
    let ask = json!({
        "figures": { "cost": "=30*model.servers + 50*metrics.mean_in_queue" },
        "goal": { "vary": "model.servers", "until": "figures.cost", "at_most": 440 },
    });
    for start in [1, 11, 14, 19, 40, 5000] {
        assert_eq!(solved(&queue(10.0, json!({ "servers": start }), ask.clone()))["goal"]["value"], 13, "from {start}");
    }
}

#[test]
fn a_figure_that_only_falls_is_said_to_have_no_lowest_point() {
    assert!(warns(
        &goal(10.0, json!({}), json!({ "vary": "model.servers", "minimize": "metrics.mean_wait" })),
        "no lowest point"
    ));
}
