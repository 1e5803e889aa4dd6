//! The numbers and claims in the text of the sources, on the gallery's scenarios. `docs/reference/literature.md` maps them.

use serde_json::{Value, json};
use sojourn_view::{Document, WORK};

use crate::support::*;

/// An entry without its sweep, with some paths set. `load` scales the rates of its flows.
fn report(id: &str, settings: Value, is_simulated: bool) -> Value {
    let mut scenario = example(id);
    scenario.get_mut("ask").and_then(Value::as_object_mut).map(|ask| ask.remove("sweep"));
    let mut settings = settings.as_object().unwrap().clone();
    if let Some(load) = settings.remove("load") {
        scenario = typed(&scenario, "load", &load.to_string());
    }
    let settings: Vec<_> = settings.into_iter().map(|(path, value)| (path, value.to_string())).collect();
    let document = Document::read(&scenario.to_string(), &settings).unwrap();
    let job = if is_simulated { document.simulate(WORK) } else { document.solve(false, WORK) };
    serde_json::from_str(&job.finish().unwrap().to_json()).unwrap()
}

fn exact(id: &str, settings: Value) -> Value {
    report(id, settings, false)
}

fn run(id: &str, settings: Value) -> Value {
    report(id, settings, true)
}

fn metric(report: &Value, name: &str) -> f64 {
    number(&report["metrics"], name)
}

/// One metric as one path takes these values.
fn along(id: &str, path: &str, values: Value, name: &str) -> Vec<f64> {
    values.as_array().unwrap().iter().map(|value| metric(&exact(id, json!({ path: value })), name)).collect()
}

fn by_flow(report: &Value, name: &str) -> Vec<f64> {
    report["classes"].as_array().unwrap().iter().map(|flow| metric(flow, name)).collect()
}

#[track_caller]
fn assert_rises(values: &[f64]) {
    assert!(values.len() > 1 && values.is_sorted_by(|a, b| a < b), "{values:?}");
}

#[track_caller]
fn assert_falls(values: &[f64]) {
    assert!(values.len() > 1 && values.is_sorted_by(|a, b| a > b), "{values:?}");
}

#[track_caller]
fn assert_alike(values: &[f64], tolerance: f64) {
    assert!(values.len() > 1 && values.iter().all(|value| (value / values[0] - 1.0).abs() <= tolerance), "{values:?}");
}

/// The metrics are the paper's equations 8 to 15, solved apart from Sojourn.
#[test]
fn mirtchev_and_goleva() {
    for (bytes, shares) in
        [(3, [0.05032, 0.01867, 9.050e-4]), (5, [0.05431, 0.01637, 3.582e-3]), (10, [0.07424, 0.01270, 6.629e-3])]
    {
        let report = exact("byte-states", json!({ "parameters.packet_bytes": bytes }));
        [0, 20, 80]
            .iter()
            .zip(shares)
            .for_each(|(n, share)| assert_near(&report, &format!("in_system.{n}"), share, 5e-4));
        // "Almost linear" on a logarithmic scale.
        let ratio =
            |n: usize| number(&report, &format!("in_system.{}", n + 20)) / number(&report, &format!("in_system.{n}"));
        assert_alike(&[ratio(20), ratio(40), ratio(60)], 0.03);
    }
    for (bytes, loss, delay) in [(3, 1.508e-10, 11.00), (5, 3.832e-6, 20.99), (10, 0.001164, 43.68)] {
        assert_near(&exact("byte-buffer", json!({ "parameters.packet_bytes": bytes })), "metrics.p_loss", loss, 5e-4);
        assert_near(
            &exact("byte-delay", json!({ "parameters.packet_bytes": bytes })),
            "metrics.mean_unit_sojourn_offered",
            delay,
            5e-4,
        );
    }
    let overloaded = exact("byte-delay", json!({ "parameters.packet_bytes": 5, "parameters.load": 1.2 }));
    assert_near(&overloaded, "metrics.mean_unit_sojourn_offered", 157.5, 5e-4);
    assert_near(&overloaded, "metrics.mean_unit_sojourn", 189.0, 5e-4);
}

#[test]
fn franzl_on_laws() {
    // Metric 2.8: its rates give a mean of 1 without being rescaled.
    assert_near(&exact("phase-laws", json!({ "model.law.mean": null })), "metrics.mean", 1.0, 1e-12);
    assert_alike(&[along("erlang-limit", "model.law.k", json!([100]), "cv")[0], 0.1], 1e-12);
    assert_near(&exact("uniform-law", json!({})), "metrics.mean", 2.5, 1e-12);
    // Metric 2.21: a scale of 1, so P(X > x) = (1 + x)^−1.125.
    let lomax = exact("power-tail", json!({ "ask.times": [1, 8] }));
    assert_near(&lomax, "law.exceeds.0", libm::exp2(-1.125), 1e-12);
    assert!(lomax["metrics"]["cv"] == "infinite" && number(&lomax, "law.exceeds.1") < 0.1);
    assert_near(&exact("beta-laws", json!({})), "metrics.mean", 2.0 / 7.0, 1e-12);
}

#[test]
fn franzl_on_exponential_queues() {
    // Metrics 3.4 and 3.5.
    assert_rises(&along("pooling", "parameters.n", json!([1, 2, 5, 10, 20]), "mean_sojourn"));
    assert_falls(&along("pooling", "parameters.n", json!([1, 2, 5, 10, 20]), "mean_wait"));
    // Metric 3.7: C(3, 2.4) = 0.6472, and the rest is exponential at 3 − 2.4.
    assert_near(&exact("wait-law", json!({ "ask.times": [2] })), "wait.exceeds.0", 0.647_191 * libm::exp(-1.2), 1e-6);
    // Metric 3.13.
    let orders = json!(["fifo", "random", "lifo"]);
    assert_alike(&along("order-of-service", "model.discipline", orders.clone(), "mean_wait"), 1e-12);
    assert_rises(&along("order-of-service", "model.discipline", orders, "sd_wait"));
    // Metric 3.29, at a load of 1.
    assert_near(&exact("finite-room", json!({ "model.arrivals.rate": 1 })), "in_system.10", 1.0 / 11.0, 1e-12);
    // Metric 3.33: far below 10⁻⁶ at a load of 0.3, with ten places for each server.
    assert_falls(&along("buffer-sizes", "model.waiting_room", json!([0, 6, 27, 87]), "p_loss"));
    assert!(
        metric(&exact("buffer-sizes", json!({ "model.waiting_room": 27, "model.arrivals.rate": 0.3 })), "p_loss")
            < 1e-12
    );
}

#[test]
fn franzl_on_general_laws() {
    // Metric 3.15: fixed service lowers the number present by the factor 1 − ρ/2.
    let present = along("service-spread", "model.service.cv", json!([0, 1, 2, 5, 10]), "mean_in_system");
    assert_rises(&present);
    assert_alike(&[present[0], present[1] * (1.0 - 0.5 / 2.0)], 1e-12);
    assert_rises(&along("arrival-spread", "model.arrivals.cv", json!([0, 1, 2, 5, 10]), "mean_sojourn"));
    // Table 3.1: its simulated column is within 1.5%, and its calculated one is 4% and more too high.
    for (rate, calculated, measured) in [(0.6154, 2.0661, 1.9614), (0.3077, 0.7405, 0.6971), (0.1538, 0.3389, 0.3178)] {
        let present = along("phases", "model.arrivals.rate", json!([rate]), "mean_in_system")[0];
        assert_alike(&[present, measured], 0.015);
        assert!(calculated > 1.04 * present);
    }
    // Metric 3.44 takes the time spent full for the loss.
    let phases = exact("phase-buffer", json!({}));
    assert_alike(&[metric(&phases, "p_full") / 0.0552, metric(&phases, "p_loss") / 0.0639, 1.0], 2e-3);
    // Metric 3.51: Erlang's B is 4/19 for any holding time, smooth arrivals lose less and heavy-tailed ones more.
    let lomax = json!({ "dist": "lomax", "shape": 2, "mean": 1 });
    assert_confirms(&run("loss-and-laws", json!({})), "metrics.p_loss", 4.0 / 19.0);
    let smooth = run("loss-and-laws", json!({ "model.arrivals": fixed(0.5), "model.service": lomax }));
    let rough = run("loss-and-laws", json!({ "model.arrivals": with(lomax, "mean", json!(0.5)) }));
    assert_rises(&[metric(&smooth, "p_loss") + 0.02, 4.0 / 19.0, metric(&rough, "p_loss") - 0.02]);
    // Metric 3.56: the mean is the load whatever the distributions, and Poisson arrivals leave as such.
    let steady = run("self-service", json!({ "model.service": fixed(1.0) }));
    assert_confirms(&steady, "metrics.mean_in_system", 9.0);
    assert_confirms(&steady, "metrics.departure_cv", 1.0);
    // Metric 3.62.
    assert_confirms(&run("sharing", json!({})), "metrics.mean_sojourn", 1.0 / 0.3);
}

#[test]
fn franzl_on_scheduling() {
    let stays = |report: &Value| by_flow(report, "mean_sojourn");
    // Metric 3.64: the weights only move the delay about.
    let shared = exact("weighted-sharing", json!({}));
    assert_falls(&stays(&shared));
    assert_near(&shared, "metrics.mean_sojourn", 5.0, 1e-9);
    // Metric 4.3: a little above M/M/1, and the light flows are spared at high load.
    assert_rises(&[1.0 / 0.3, metric(&run("egalitarian", json!({})), "mean_sojourn")]);
    assert_rises(&stays(&run("egalitarian", json!({ "load": 0.9 }))));
    // Metrics 4.11 and 4.13.
    let overloaded = by_flow(&exact("strict-priority", json!({ "load": 2 })), "p_loss");
    assert!(overloaded[0] < 0.15 && overloaded[2] > 0.9, "{overloaded:?}");
    // Metrics 4.18 and 4.28: counting the waiting packets comes nearer to DPS than round robin does.
    let off = |discipline: &str| {
        let found = stays(&run("weighted-random", json!({ "model.discipline": discipline })));
        found.iter().zip(stays(&shared)).map(|(own, ideal)| (own / ideal - 1.0).abs()).sum::<f64>()
    };
    assert_rises(&[off("wrq-plus"), off("wrr")]);
    // Metrics 4.23, 4.24 and 4.30: one loss for all, and WRQ+ sets the flows less far apart.
    let [plain, plus, ideal] =
        ["wrq", "wrq-plus", "dps"].map(|name| exact("shared-buffer", json!({ "model.discipline": name, "load": 1.5 })));
    assert_alike(&[&plain, &plus, &ideal].map(|report| by_flow(report, "p_loss")).concat(), 1e-8);
    assert_falls(&[&plain, &plus].map(|report| stays(report)[0] / stays(report)[3]));
    // Metric 4.25: the throughput of the lowest weight drops in overload.
    assert_falls(&[1.2, 2.0].map(|load| by_flow(&exact("own-buffers", json!({ "load": load })), "throughput")[0]));
    // Metric 4.29: near, and no more.
    let [turns, lots] = ["wrr", "wrq"].map(|name| stays(&exact("round-robin", json!({ "model.discipline": name })))[0]);
    assert!((0.005..0.1).contains(&(turns / lots - 1.0).abs()), "{turns} {lots}");
    // Metric 4.32: more room lowers the loss, and lengthens the stay.
    let classes = exact("class-based", json!({}));
    for pair in [0..2, 2..4] {
        assert_falls(&by_flow(&classes, "p_loss")[pair.clone()]);
        assert_rises(&stays(&classes)[pair]);
    }
    // Metric 4.36.
    let rough = run("rough-scheduling", json!({}));
    assert_falls(&stays(&rough));
    assert_rises(&[metric(&exact("shared-buffer", json!({ "load": 0.8 })), "p_loss"), metric(&rough, "p_loss")]);
}

#[test]
fn franzl_on_congestion() {
    // Metrics 4.44 and 4.45.
    let (smooth, rough) = (exact("thresholds", json!({ "load": 0.8 })), run("rough-thresholds", json!({})));
    [&smooth, &rough].into_iter().for_each(|report| assert_falls(&by_flow(report, "p_loss")));
    assert_rises(&[&smooth, &rough].map(|report| metric(report, "p_loss")));
    // Metric 4.47: equal thresholds lose exactly alike, but equal weights wait only about alike.
    let both = exact("weights-and-thresholds", json!({}));
    let [losses, waits] = ["p_loss", "mean_wait"].map(|name| by_flow(&both, name));
    assert_alike(&[losses[0] / losses[2], losses[1] / losses[3], 1.0], 1e-8);
    assert!([waits[1] / waits[0], waits[3] / waits[2]].iter().all(|ratio| (1.03..1.1).contains(ratio)), "{waits:?}");
    // Metric 4.54: the lowest start loses most at light load, and the lowest end in overload.
    let [light, heavy] = [0.5, 2.0].map(|load| by_flow(&exact("early-drop", json!({ "load": load })), "p_loss"));
    assert!(
        light.iter().all(|loss| *loss <= light[0]) && heavy.iter().all(|loss| *loss <= heavy[1]),
        "{light:?} {heavy:?}"
    );
    assert_falls(&by_flow(&exact("weighted-early-drop", json!({})), "mean_sojourn"));
    // Metric 4.64, where batches wait and overflow even at a load near 0.
    assert_falls(&along("leaky-bucket", "model.waiting_room", json!([2, 8, 14]), "p_loss"));
    assert_rises(&along("leaky-bucket", "model.waiting_room", json!([2, 8, 14]), "mean_wait"));
    let idle = exact("leaky-bucket", json!({ "model.waiting_room": 2, "model.arrivals.rate": 1e-6 }));
    assert!(metric(&idle, "mean_wait") > 0.3 && metric(&idle, "p_loss") > 0.02);
    // Metrics 4.67 and 4.69: slow tokens set the throughput, and equal ones give 6/7 of it.
    assert_near(&exact("token-bucket", json!({ "model.tokens.refill.rate": 0.2 })), "metrics.throughput", 0.2, 1e-3);
    assert_near(&exact("token-shaper", json!({ "model.arrivals.rate": 0.9 })), "metrics.throughput", 6.0 / 7.0, 1e-9);
    // Metric 4.73.
    let late = |factors: Value| {
        number(&run("smoother", json!({ "ask.times": [3], "model.service_factors": factors })), "sojourn.exceeds.0")
    };
    assert_rises(&[json!([1]), example("smoother")["model"]["service_factors"].take(), json!([0.5])].map(late));
    // Metric 4.76: with the first station never dry, the second is M/M/1/4.
    assert_near(&exact("back-pressure", json!({})), "max_throughput", 0.8, 1e-9);
}

#[test]
fn giambene_on_markov_queues() {
    assert_near(&exact("poisson-stream", json!({})), "law.exceeds.0", libm::exp(-2.0), 1e-12);
    assert_alike(&[metric(&exact("merged-streams", json!({})), "cv"), 1.0], 1e-9);
    assert_near(&exact("split-stream", json!({ "model.law": exponential(1.0) })), "metrics.cv", 1.0, 1e-9);
    // E[X²]/E[X] of a message's packets.
    assert_near(&exact("compound-poisson", json!({})), "stream.dispersion", 3.5 / 1.7, 1e-9);
    // Weights of 2ⁿ/n!, up to five.
    assert_near(&exact("discouraged", json!({})), "metrics.p_empty", 15.0 / 109.0, 1e-12);
    let seen =
        |phases: u32| number(&exact("pasta", json!({ "model.arrivals.k": phases })), "figures.loss_over_time_full");
    assert!((seen(1) - 1.0).abs() < 1e-9 && seen(4) < 0.7);
    assert_near(&exact("few-sources", json!({})), "metrics.p_loss", 0.203, 3e-3);
    assert_rises(&along("peaked-traffic", "model.peakedness", json!([0.5, 1, 2, 4]), "p_loss"));
}

#[test]
fn giambene_on_general_service() {
    // Equations 6.4, 6.18 and 6.20.
    assert_near(&exact("variable-service", json!({})), "metrics.p_empty", 0.2, 1e-12);
    assert_near(&exact("variable-service", json!({})), "metrics.mean_sojourn", 180.0 + 0.8 * 180.0 * 5.0 / 0.4, 1e-12);
    assert_near(&exact("fixed-packets", json!({})), "metrics.mean_in_system", 0.8 / 0.2 - 0.64 / 0.4, 1e-12);
    // A message as one customer of M/G/1: 4 packets on average, and a mean square of 28.
    assert_near(
        &exact("geometric-messages", json!({})),
        "metrics.mean_batch_sojourn",
        1e-3 * (4.0 + 0.175 * 28.0 / 0.6),
        1e-9,
    );
    // Welch's formula, with p₀ = 3/11.
    assert_near(
        &exact("setup-time", json!({})),
        "metrics.mean_wait",
        4.0 * (0.16 * 3.0 + 0.01 * 8.0) / 11.0 / 1.2,
        1e-9,
    );
    // The same for whole messages, in ms: a first one takes 8 and has a mean square of 76, and p₀ = 1/4.
    let message = 0.15 * (0.25 * 76.0 + 0.75 * 28.0) / 0.8 + 0.25 * 8.0 + 0.75 * 4.0;
    assert_confirms(&run("setup-messages", json!({})), "metrics.mean_batch_sojourn", 1e-3 * message);
    assert_falls(&along("low-priority-cells", "model.availability", json!([0.5, 0.7, 1]), "mean_sojourn"));
    assert_falls(&along("batched-frames", "model.bulk", json!([4, 6, 12]), "mean_wait"));
}

#[test]
fn giambene_on_channels_and_networks() {
    let e = std::f64::consts::E;
    assert_near(&exact("aloha", json!({})), "metrics.peak_efficiency", 0.5 / e, 1e-12);
    assert_near(&exact("slotted-aloha", json!({})), "metrics.efficiency", 1.0 / e, 1e-12);
    assert_near(&exact("capture", json!({})), "metrics.efficiency", 1.0 - libm::exp(-1.5), 1e-12);
    // FDMA is slower than TDMA by N/2 − 1 packet times.
    let stays = along("fdma", "model.protocol", json!(["fdma", "tdma"]), "mean_sojourn");
    assert_alike(&[stays[0] - stays[1], 3e-3], 1e-9);
    let ring = example("ring-or-bus")["view"]["pins"][0]["with"].take();
    let bus_over_ring = |rate: &str| {
        let mut settings: Value =
            ring.as_object().unwrap().iter().map(|(name, value)| (format!("model.{name}"), value.clone())).collect();
        settings["parameters.traffic"] = rate.into();
        along("ring-or-bus", "parameters.traffic", json!([rate]), "mean_sojourn")[0]
            / metric(&exact("ring-or-bus", settings), "mean_sojourn")
    };
    assert_rises(&[bus_over_ring("20/s"), 1.0, bus_over_ring("700/s")]);
    assert_rises(&along("cell-reuse", "parameters.cluster", json!([4, 7, 12]), "p_loss"));
    assert_near(&exact("tandem", json!({})), "metrics.mean_sojourn", 1.0 / 0.3 + 1.0 / 0.5, 1e-12);
    assert_confirms(&run("tandem", json!({})), "stations.0.metrics.departure_cv", 1.0);
    assert_near(&exact("feedback", json!({})), "metrics.mean_sojourn", 1.0 / (0.75 - 0.5), 1e-12);
    // The stations see 2.5, 1.25 and 0.25.
    assert_near(&exact("jackson", json!({})), "metrics.mean_sojourn", 1.0 + 1.25 / 0.75 + 0.25 / 0.75, 1e-12);
    assert_near(
        &exact("traffic-matrix", json!({})),
        "metrics.mean_sojourn",
        (27.0 / 23.0 + 39.0 / 11.0 + 6.0 / 44.0) / 51.0,
        1e-12,
    );
}
