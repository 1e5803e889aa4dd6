//! Error text is reviewed like code.

use serde_json::{Value, json};
use sojourn_view::{Document, WORK};

use crate::support::*;

const SETTINGS: &[&str] = &[
    "model.server=14",
    "model.servers=1e12",
    "model.servers=2.5",
    "model.servers=0",
    "model.servers=[14]",
    "model.servers==n+1",
    "model.capacity=10",
    "model.kind=queu",
    "model.discipline=fifoo",
    "model.service=3 min",
    "model.service.dist=exponental",
    "model.service.dist=lognormal",
    "model.service.mean=null",
    "model.service.mean=3",
    "model.service.mean=3 minuts",
    "model.service.mean=1,500 s",
    "model.service.mean=20/h",
    "model.service.mean=1e300 s",
    "model.service.mean==2*(3",
    "model.arrivals.rate=-200/h",
    "model.arrivals.rate=infinite",
    r#"model.arrivals={"dist":"exponential","rate":"1/s","mean":"1 s"}"#,
    r#"model.arrivals={"dis":"exponential"}"#,
    r#"model.service={"dist":"lognormal","mean":"3 min","cv":1}"#,
    r#"model.service={"dist":"pareto","mean":"3 min","shape":0.9}"#,
    r#"model.service={"dist":"generalized-pareto","scale":"3 min","shape":1}"#,
    r#"model.service={"dist":"uniform","min":"3 min","max":"2 min"}"#,
    r#"model.service={"dist":"discrete","values":["1 min","2 min"],"probs":[0.5,0.4]}"#,
    r#"model.service={"dist":"discrete","values":[0],"probs":[1]}"#,
    r#"model.service={"dist":"hyperexponential","rates":["1/min","2/min"],"probs":[1]}"#,
    r#"model.service={"dist":"coxian","rates":["1/min","2/min"],"continue":[1,1]}"#,
    r#"model.service={"dist":"phase-type","initial":[1,0],"generator":[["-1/s","2/s"],[0,"-1/s"]]}"#,
    r#"model.service={"dist":"phase-type","initial":[1,0],"generator":[["-1/s","1/s"],["1/s","-1/s"]]}"#,
    r#"model.service={"dist":"phase-type","initial":[1,0],"generator":[["-1/s","1/s"],["-1/s"]]}"#,
    r#"model.service={"dist":"erlang","k":9,"mean":"3 min"}"#,
    r#"model.service={"dist":"ipp"}"#,
    "model.service.shift=4 min",
    r#"model.arrivals={"dist":"mmpp","rates":["1/s",0],"generator":[["-1/s","1/s"],["2/s","-1/s"]]}"#,
    r#"model.arrivals={"dist":"mmpp","rates":["1/s",0],"generator":[[0,0],[0,0]]}"#,
    r#"model.arrivals={"dist":"mmpp","rates":["1/s",0],"generator":[["-1/s","1/s"],[0,0]]}"#,
    r#"model.arrivals={"dist":"map","d0":[["-1/s"]],"d1":[["-1/s"]]}"#,
    r#"model.arrivals={"dist":"bmap","d":[[["-1/s"]],[["1/s"]],[["1/s"]]]}"#,
    r#"model.batch={"dist":"pmf","probs":[1]}"#,
    r#"model={"kind":"slotted","arrivals":{"dist":"bernoulli","p":0.1}}"#,
    r#"model={"kind":"slotted","arrivals":{"dist":"bernoulli","p":0.1},"length":5,"capacity":4}"#,
    r#"model={"kind":"slotted","arrivals":{"dist":"bernoulli","p":0.1},"length":{"dist":"poisson","mean":3}}"#,
    "model.arrival_factors=[0,1]",
    "format=2",
    r#"parameters={"a":"=b","b":"=a"}"#,
    r#"parameters={"link speed":1}"#,
    "ask.quantiles=[95]",
    "ask.within=20",
    r#"ask.figures={"x":"=metrics.mean_wiat"}"#,
    r#"ask.figures={"x":"=mean_wait"}"#,
    r#"ask.figures={"x":"=wait.quantiles.3"}"#,
    r#"ask.figures={"x":"=figures.x"}"#,
    r#"ask.sweep={"over":"servers","values":[1]}"#,
    r#"ask.sweep={"over":"model.servers","from":0,"to":20}"#,
    r#"ask.sweep={"over":"model.arrivals.rate","from":1,"to":2}"#,
    r#"ask.sweep={"over":"load","from":0.1,"to":1,"points":1e9}"#,
    r#"ask.goal={"vary":"model.servers"}"#,
    r#"ask.goal={"vary":"model.servers","until":"metrics.service_level","at_least":80}"#,
    r#"ask.goal={"vary":"model.servers","until":"metrics.p_abandon","at_most":0.1}"#,
    r#"ask.goal={"vary":"model.servers","until":"metrics.mean_sojourn","at_most":"1 min"}"#,
    r#"ask.goal={"vary":"model.servers","until":"metrics.p_wait","at_most":0.1,"to":9}"#,
    "simulation.customers=1e15",
];

#[test]
fn a_refusal_names_the_place_the_cause_and_the_way_out() {
    let example = std::fs::read_to_string(root().join("examples/support-line.json")).unwrap();
    let refusal = |text: &str, settings: &[(String, String)]| {
        let error =
            Document::read(text, settings).and_then(|document| document.solve(false, WORK).finish()).unwrap_err();
        format!("  {}: {error}\n", error.code().as_str())
    };
    let changed = SETTINGS.iter().map(|setting| {
        let (path, value) = setting.split_once('=').unwrap();
        format!(
            "{setting}\n{}",
            refusal(&example, &[("ask.method".into(), "formula".into()), (path.into(), value.into())])
        )
    });
    let texts = [
        "",
        "[]",
        "{}",
        r#"{"model": {"kind": "queue",}}"#,
        "{model: 1}",
        "{“model”: 1}",
        r#"{"model": {"#,
        r#"{"title": "a", "title": "b"}"#,
    ];
    let broken = texts.iter().map(|text| format!("{text}\n{}", refusal(text, &[])));
    insta::assert_snapshot!(changed.chain(broken).collect::<String>());
}

#[test]
fn oversized_input_is_refused_as_too_large() {
    let many = |count| vec![0.5; count];
    let sweep = json!({ "over": "load", "from": 0.1, "to": 0.9, "points": 1000, "family": { "over": "model.servers", "values": [1, 2, 3] } });
    for text in [
        " ".repeat(8_000_001),
        "[".repeat(100_000),
        queue(0.5, json!({ "servers": format!("={}1", "1+".repeat(3000)) }), json!({})).to_string(),
        queue(0.5, json!({}), json!({ "times": many(1001) })).to_string(),
        queue(0.5, json!({}), json!({ "times": many(1000), "sweep": sweep })).to_string(),
        queue(1.0, json!({ "capacity": 1e9 }), json!({ "method": "formula" })).to_string(),
    ] {
        assert_eq!(sojourn_core::solve(&text).unwrap_err().code().as_str(), "too-large", "{text:.80}");
    }
}

#[test]
fn a_start_beyond_the_room_is_invalid() {
    for fields in [json!({ "capacity": 3 }), json!({ "population": 3 })] {
        assert_eq!(
            solved(&queue(0.5, fields, json!({ "transient": { "start": 4, "times": [1] } })))["error"]["path"],
            "ask.transient.start"
        );
    }
}

#[test]
fn shares_and_rates_that_were_rounded_to_three_digits_are_mended() {
    let throughput = |routing: Value, entry: Value| {
        let fields = json!({ "arrivals": exponential(10.0), "routing": routing, "entry": entry });
        solved(&network(&vec![json!({}); 4], fields))["stations"][3]["metrics"]["throughput"].as_f64()
    };
    let from_first = |row: [f64; 4]| json!([row, [0, 0, 0, 0], [0, 0, 0, 0], [0, 0, 0, 0]]);
    let is_a_thirtieth = |found: Option<f64>| (30.0 * found.unwrap() - 1.0).abs() < 1e-12;
    assert!(is_a_thirtieth(throughput(from_first([0.0, 0.334, 0.334, 0.334]), json!([1, 0, 0, 0]))));
    assert!(is_a_thirtieth(throughput(from_first([0.0; 4]), json!([0, 0.333, 0.333, 0.333]))));
    assert_eq!(throughput(from_first([0.0, 0.35, 0.35, 0.35]), json!([1, 0, 0, 0])), None);

    let thirds = json!({ "dist": "hyperexponential", "probs": [0.333, 0.333, 0.333], "rates": [1, 2, 4] });
    assert_near(
        &solved(&queue(1.0, json!({ "service": thirds }), json!({}))),
        "metrics.utilization",
        1.75 / 3.0,
        1e-12,
    );
    let generator = json!([[-1.33, 0.667, 0.667], [0, -2, 0], [0, 0, -2]]);
    let phases = json!({ "dist": "phase-type", "initial": [1, 0, 0], "generator": generator });
    let mean = 1.0 / 1.334 + 0.5;
    assert_near(
        &solved(&queue(0.5, json!({ "service": phases }), json!({}))),
        "metrics.utilization",
        mean / 2.0,
        1e-12,
    );
}
