//! The layouts of common exports, with figures of our own.

use serde_json::json;

use crate::support::*;

/// Six half-hours. Each column is a header and a letter for what it holds.
fn report(columns: &str) -> String {
    let columns: Vec<(&str, &str)> = columns.split(',').map(|own| own.rsplit_once(':').unwrap()).collect();
    let cell = |row: usize, what: &str| {
        let (offered, lost, talk) =
            ([50, 82, 120, 96, 64, 33][row], [2, 5, 9, 4, 3, 0][row], [200, 180, 210, 190, 220, 205][row]);
        let clock = |seconds: usize| format!("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
        let number = match what.trim_end_matches(['*', '~']) {
            "s" => return format!("2026-03-02 {}", clock(32_400 + 1800 * row)),
            "e" => return format!("2026-03-02 {}", clock(34_200 + 1800 * row)),
            "q" => return "Sales".into(),
            "o" => offered,
            "a" => offered - lost,
            "l" => lost,
            "T" => talk + 50,
            "t" => talk,
            "h" => 20,
            "w" => 30,
            "n" => 14,
            _ => 7 + 11 * row % 5,
        } * if what.contains('*') { offered - lost } else { 1 };
        if what.ends_with('~') { clock(number) } else { number.to_string() }
    };
    let rows = (0..6).map(|row| Vec::from_iter(columns.iter().map(|column| cell(row, column.1))).join(";"));
    Vec::from_iter([Vec::from_iter(columns.iter().map(|column| column.0)).join(";")].into_iter().chain(rows)).join("\n")
}

#[test]
fn every_export_of_one_morning_gives_the_same_intervals() {
    for columns in [
        "Queue:q,StartInterval:s,EndInterval:e,Contacts handled:a,Contacts queued:o,Contacts abandoned:l,Average queue answer time:x,Average handle time:T,Contact handle time:T*,Service level 20 seconds:x,Contacts answered in 20 seconds:x",
        "Queue:q,StartInterval:s,Contacts incoming:o,Contacts handled:a,Contact handle time:T*,Maximum queued time:x",
        "StartInterval:s,Contacts queued:o,Average agent interaction time:t~,Average customer hold time:h~,Average after contact work time:w~",
        "Interval Start:s,Interval End:e,Queue Name:q,Offer:o,Answer:a,Answer %:x,Abandon:l,ASA:x,Avg Wait:x,Handle:a,Avg Handle:T,Avg Talk:t,Avg Hold:h,Avg ACW:w,Hold:x,Transfer:x",
        "Interval End:e,Offered:o,Answered:a,Total Talk:t*~,Total Hold:h*~,Total ACW:w*~",
        "Time:s,Avg Speed Ans:x~,Avg Aban Time:x~,ACD Calls:a,Avg ACD Time:t~,Avg Hold Time:h~,Avg ACW Time:w~,Aban Calls:l,Max Delay:x~,Flow In:x,Extn Out Calls:x,Avg Extn Out Time:x~,% ACD Time:x,% Ans Calls:x,Avg Pos Staff:n,Calls Per Pos:x",
        "starttime:s,split:n,callsoffered:o,acdcalls:a,abncalls:l,acdtime:t*,holdtime:h*,acwtime:w*",
        "Zeitraum:s,Angenommene Anrufe:a,Eingehende Anrufe:o,Ø Wartezeit:x,Ø Gesprächszeit:t,Ø Haltezeit:h,Ø Nachbearbeitungszeit:w,Mitarbeiter:n",
        "Tranche horaire:s,Appels traités:a,Appels présentés:o,Temps moyen d'attente:x,Durée moyenne de traitement:T,Taux de décroché:x",
        "Intervalo:s,Llamadas abandonadas:l,Llamadas recibidas:o,Nivel de servicio:x,TMO:T~,Agentes:n",
        "Period:s,Total calls:o,Answered calls:a,Required agents:x,Handling time:T,Staffed time:x~",
    ] {
        let found = intervals(report(columns), json!({})).unwrap_or_else(|fault| panic!("{fault} in {columns}"));
        let lists = json!([found["starts"][0], found["calls"], found["handling"]]);
        let wanted = json!([
            "2026-03-02 09:00",
            [50.0, 82.0, 120.0, 96.0, 64.0, 33.0],
            [250.0, 230.0, 260.0, 240.0, 270.0, 255.0]
        ]);
        assert_eq!(lists, wanted, "{columns}: {}", found["reading"]["explained"]);
        assert!(found["staff"].is_null() || found["staff"][0] == 14.0, "{columns}");
    }
}

#[test]
fn a_report_that_reads_two_ways_is_asked_about_and_the_answer_keeps_the_other_roles() {
    for (columns, option, answer) in [
        ("Time:s,Forecast:x,Offered:o,AHT:T", "column", "3"),
        ("Time:s,Offered:l,Handled:o,AHT:T", "column", "3"),
        ("Time:s,Calls:o,AHT target:x,AHT actual:T", "handling", "column 4"),
        ("Time:s,Calls:o,Talk time:t,Hold time:h,Admin time:w", "handling", "column 3+column 4+column 5"),
        ("Time:s,Calls:o,Total handle time:T", "handlingIs", "mean"),
        ("Time:s,Calls:o,AHT:T,Agents scheduled:n,Agents staffed:n", "staff", "5"),
    ] {
        let (asked, choices) = asked(intervals(report(columns), json!({})));
        assert!(asked == option && choices.iter().any(|own| own == answer), "{columns}: {asked} {choices:?}");
        let found = intervals(report(columns), json!({ option: answer })).unwrap();
        assert_eq!(
            json!([found["starts"][0], found["calls"][0], found["handling"][0]]),
            json!(["2026-03-02 09:00", 50.0, 250.0])
        );
    }
}

#[test]
fn a_rate_is_counted_over_the_interval() {
    assert_eq!(intervals(report("Time:s,Calls per hour:o"), json!({})).unwrap()["calls"][0], 25.0);
}

/// Twelve rows, in which `{v}` is the value to find, `{id}` an id, `{t}` a rising count of seconds and `{x}` anything else.
fn log(header: &str, row: &str) -> String {
    let line = |n: usize| {
        let parts = [
            ("{v}", 100 + 37 * n % 90),
            ("{id}", 100_000 + 7919 * (n + 1) * (n + 3) % 800_000),
            ("{t}", 10 + 4 * n),
            ("{x}", 3 + 5 * n % 7),
        ];
        parts.iter().fold(row.to_owned(), |row, (mark, value)| row.replace(mark, &value.to_string()))
    };
    Vec::from_iter([header.to_owned()].into_iter().chain((0..12).map(line))).join("\n")
}

#[test]
fn the_sample_is_the_column_that_all_evidence_points_to() {
    for (header, row, unit) in [
        (
            "timeStamp,elapsed,label,responseCode,bytes,grpThreads,allThreads,Latency,IdleTime,Connect",
            "17750000{t}000,{v},home,200,{id},5,5,{x},0,{x}",
            Some("ms"),
        ),
        ("metric_name,timestamp,metric_value,status", "http_req_duration,17750000{t},{v},200", Some("ms")),
        ("", "{id};17750000{t};46095.{t};{v}", None),
        ("Vorgang;Beginn;Bearbeitungsdauer in Minuten", "{x};08:{t};{v}", Some("min")),
        ("Ticket;Priority;Created;end_to_end_ms", "{x};{x};46095.{t};{v}", Some("ms")),
        ("Date;Time;Call time (s)", "2026-03-02;08:{t}:00;{v}", Some("s")),
    ] {
        let found = series(log(header, row), json!({})).unwrap_or_else(|fault| panic!("{fault} in {header}"));
        assert_eq!((found.values[1], found.about["unit"].as_str()), (137.0, unit), "{header}");
    }
}

#[test]
fn what_is_no_sample_or_one_of_several_is_asked_about() {
    for (header, row, option) in [
        ("wait_s;service_s", "{x};{v}", "column"),
        ("a;b", "{x};{v}", "column"),
        ("users;response time", "{t};{v}", "column"),
        ("Interval;Avg talk time", "08:{t};{v}", "column"),
        ("percentile;latency", "{t};{v}", "column"),
        ("", "{t} ms;{v}", "column"),
        ("order_id", "{id}", "column"),
        ("", "17750000{t}", "timestamps"),
        ("start", "46095.{t}", "timestamps"),
        ("Time", "08:{t}:00", "timestamps"),
        ("metric;value", "m{x};{v}", "where"),
    ] {
        let outcome = series(log(header, row), json!({}));
        assert_eq!(outcome.err().map(|fault| fault.path), Some(option), "{header}");
    }
}

#[test]
fn every_row_with_an_arrival_counts_and_is_served_for_its_own_time() {
    for file in [
        "Answered,Call start,Wait time,Talk time,Wrap up time\n2026-03-02 09:00:10,2026-03-02 09:00:00,10,100,20\n,2026-03-02 09:01:00,45,,\n2026-03-02 09:03:05,2026-03-02 09:03:00,5,50,10\n",
        "calldate,src,duration,billsec\n2026-03-02 09:00:00,5551,130,120\n2026-03-02 09:01:00,5552,45,0\n2026-03-02 09:03:00,5553,65,60\n",
        "Service start,Service end,Arrival\n09:00:10,09:02:10,09:00:00\n,,09:01:00\n09:03:05,09:04:05,09:03:00\n",
        "Ankunft;Beginn;Ende\n09:00:00;09:00:10;09:02:10\n09:01:00;-;-\n09:03:00;09:03:05;09:04:05\n",
    ] {
        let found = intervals(file, json!({ "timestamps": true })).unwrap_or_else(|fault| panic!("{fault} in {file}"));
        assert_eq!(json!([found["calls"], found["handling"]]), json!([[3.0], [90.0]]), "{file}");
        let replayed = series(file, json!({ "timestamps": true, "replay": true, "unit": "s" })).unwrap();
        assert_eq!((replayed.values, replayed.service), (vec![60.0, 120.0], vec![120.0, 60.0, 60.0]), "{file}");
    }
    let whole_stay = "Created at,Solved at\n2026-03-02 09:00,2026-03-02 11:00\n2026-03-02 09:30,2026-03-02 09:50\n";
    assert_eq!(asked(intervals(whole_stay, json!({ "timestamps": true }))).0, "end");
}

#[test]
fn conditions_choose_rows_and_say_so() {
    let file = "queue,kind,talk\nSales,a,1\nHelp,a,2\nTest,a,3\nhelp,b,4\n";
    for (conditions, kept) in [
        (json!("queue=Help"), vec![2.0, 4.0]),
        (json!(["queue=Help", "1=Sales", "kind=a"]), vec![1.0, 2.0]),
        (json!(["queue != Test"]), vec![1.0, 2.0, 4.0]),
    ] {
        let found = series(file, json!({ "where": conditions })).unwrap();
        assert_eq!(found.about["reading"]["skipped"]["filtered"]["count"], 4 - kept.len());
        assert_eq!(found.values, kept);
    }
    let fault = series(file, json!({ "where": "queue=Sale" })).err().unwrap();
    assert!(fault.cause.contains("There are \"Sales\", \"Help\""), "{fault}");
    let queues = "Time,Queue,Calls\n09:00,A,1\n09:00,B,2\n09:30,A,3\n09:30,B,4\n";
    assert!(intervals(queues, json!({})).unwrap_err().choices.iter().any(|choice| choice.value == "2=B"));
    assert_eq!(intervals(queues, json!({ "addRepeats": true })).unwrap()["calls"], json!([3.0, 7.0]));
}

#[test]
fn calls_without_a_time_are_refused_unless_they_are_the_total() {
    assert_eq!(intervals("time,calls\n09:00,5\n09:30,7\n,12\n", json!({})).unwrap()["calls"], json!([5.0, 7.0]));
    assert!(intervals("time,calls\n09:00,5\n,7\n10:00,1\n", json!({})).unwrap_err().cause.starts_with("Line 3"));
}

#[test]
fn a_mean_hold_time_counts_for_the_held_calls_alone_where_they_are_counted() {
    let file = |hold: &str, held: &str| {
        format!(
            "Interval,Offered,Answered,Avg Talk,{hold},Avg ACW,{held}\n09:00,44,40,200,60,30,10\n09:30,50,50,180,,30,0\n10:00,31,30,190,90,30,3\n"
        )
    };
    let handling = |hold, held| intervals(file(hold, held), json!({})).unwrap()["handling"].take();
    for held in ["Hold", "Held Calls", "Contacts put on hold"] {
        assert_eq!(handling("Avg Hold", held), json!([245.0, 210.0, 229.0]), "{held}");
    }
    assert_eq!(
        handling("Average customer hold time all contacts", "Contacts put on hold"),
        json!([290.0, 210.0, 310.0])
    );
}
