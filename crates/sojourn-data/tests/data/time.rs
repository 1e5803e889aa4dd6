//! Lengths and instants that read two ways, and the nights on which clocks change.

use serde_json::json;

use crate::support::*;

#[test]
fn two_numbers_with_a_colon_are_asked_about_unless_something_settles_them() {
    assert_eq!(asked(series("duration\n3:44\n0:50\n", json!({}))), ("unit", vec!["h".into(), "min".into()]));
    for (file, unit, seconds) in [
        ("duration\n3:44\n0:50\n", Some("h"), 13_440.0),
        ("duration\n3:44\n0:50\n", Some("min"), 224.0),
        ("duration (h:mm)\n3:44\n0:50\n", None, 13_440.0),
        ("duration (mm:ss)\n3:44\n0:50\n", None, 224.0),
        ("duration\n3:44\n1:00:50\n", None, 224.0),
        ("talk time\n3:44\n:50\n", None, 224.0),
        ("talk time\n03:44:00\n02:50:00\n05:01:00\n", Some("min"), 224.0),
    ] {
        assert_eq!(values(file, json!({ "unit": unit }))[0], seconds, "{file}");
    }
    assert_eq!(asked(series("talk time\n03:44:00\n02:50:00\n05:01:00\n", json!({}))).0, "unit");
}

#[test]
fn stamps_without_their_hours_do_only_within_one_hour() {
    assert_eq!(gaps("Timestamp\n00:36.5\n01:06.5\n02:06.5\n"), [30.0, 60.0]);
    let fault = series("Timestamp\n58:36.5\n59:06.5\n00:06.5\n", json!({ "timestamps": true })).err().unwrap();
    assert!(fault.cause.starts_with("Line 4") && fault.cause.contains("mm:ss.0"), "{fault}");
}

#[test]
fn dates_and_times_may_be_bare_digits_or_stand_apart() {
    for file in [
        "date,time\n990131,23:59:30\n990201,00:00:00\n990201,00:01:00\n",
        "Datum;Uhrzeit\n20260131;23:59:30\n20260201;00:00:00\n;00:01:00\n",
        "timestamp\n20260131235930\n20260201000000\n20260201000100\n",
        "Date,Time\n46053,23:59:30\n46054,00:00:00\n46054,00:01:00\n",
        "::1 - - [31/Jan/2026:23:59:30 +0000] \"GET /a b\" 200 5\n::1 - bo [01/Feb/2026:01:00:00 +0100] \"-\" 400 -\n::1 - - [01/Feb/2026:00:01:00 +0000] \"GET /\" 200 7 \"x, y\"\n",
    ] {
        assert_eq!(gaps(file), [30.0, 60.0], "{file}");
    }
    for file in [
        "Date,Hour,Calls\n2026-03-02,9,5\n2026-03-02,10,7\n2026-03-02,11,1\n",
        "row_date,starttime,callsoffered\n2026-03-02,900,5\n2026-03-02,930,7\n2026-03-02,1000,1\n",
        "Interval ending,Calls\n2026-03-02 09:15,5\n2026-03-02 09:30,7\n",
        "Time,2026-03-02,2026-03-03\n09:00,5,8\n09:30,7,9\n10:00,1,1\n",
    ] {
        let found = intervals(file, json!({})).unwrap_or_else(|fault| panic!("{fault} in {file}"));
        assert_eq!(json!([found["starts"][0], found["calls"][1]]), json!(["2026-03-02 09:00", 7.0]), "{file}");
    }
    let last =
        intervals("Date,End,Calls\n2026-03-02,23:00,1\n2026-03-02,23:30,5\n2026-03-02,00:00,7\n", json!({})).unwrap();
    assert_eq!(last["starts"][2], "2026-03-02 23:30");
}

const SPRING: &str = "start,end\n2026-03-29 01:10,2026-03-29 01:12\n2026-03-29 01:58,2026-03-29 03:01\n2026-03-29 03:20,2026-03-29 03:25\n";
const AUTUMN: &str = "start,end\n2026-11-01 00:50,2026-11-01 01:10\n2026-11-01 01:58,2026-11-01 01:01\n2026-11-01 01:20,2026-11-01 02:05\n2026-11-01 02:10,2026-11-01 02:11\n";

#[test]
fn times_over_a_clock_change_need_their_zone() {
    for (file, zone, lengths, gaps) in [
        (SPRING, "Europe/Berlin", [120.0, 180.0, 300.0], [2880.0, 1320.0]),
        (AUTUMN, "America/New_York", [1200.0, 180.0, 2700.0], [4080.0, 1320.0]),
    ] {
        for options in [json!({ "end": "end" }), json!({ "timestamps": true })] {
            let (option, zones) = asked(series(file, options));
            assert!(option == "zone" && zones.iter().any(|own| own == zone), "{zones:?}");
        }
        assert_eq!(asked(intervals(file, json!({ "timestamps": true }))).0, "zone");
        assert_eq!(values(file, json!({ "end": "end", "zone": zone }))[..3], lengths);
        assert_eq!(values(file, json!({ "timestamps": true, "zone": zone }))[..2], gaps);
        let backwards =
            Vec::from_iter(file.lines().take(1).chain(file.lines().skip(1).collect::<Vec<_>>().into_iter().rev()))
                .join("\n");
        assert_eq!(values(backwards, json!({ "timestamps": true, "zone": zone }))[..2], gaps);
    }
    assert_eq!(values(SPRING, json!({ "end": "end", "zone": "UTC" }))[1], 3780.0);
    let skipped = series(SPRING, json!({ "end": "end", "zone": "Europe/London" })).err().unwrap();
    assert!(skipped.cause.starts_with("Line 2") && skipped.cause.contains("skipped"), "{skipped}");
}

#[test]
fn no_zone_is_needed_where_no_change_can_matter() {
    assert_eq!(gaps("at\n2026-03-27 16:00\n2026-03-30 09:00\n"), [65.0 * 3600.0]);
    assert_eq!(
        gaps("at\n2026-03-29 00:30\n2026-03-29 01:30\n2026-03-29 02:30\n2026-03-29 03:30\n2026-03-29 04:30\n"),
        [3600.0; 4]
    );
}

#[test]
fn intervals_keep_their_local_names_over_a_clock_change() {
    let hours = "Interval,Calls\n2026-10-25 01:00,1\n2026-10-25 02:00,2\n2026-10-25 02:00,3\n2026-10-25 03:00,4\n";
    assert_eq!(asked(intervals(hours, json!({}))).0, "zone");
    let found = intervals(hours, json!({ "zone": "Europe/Berlin" })).unwrap();
    assert_eq!(json!([found["places"], found["starts"][2]]), json!([[0.0, 1.0, 2.0, 3.0], "2026-10-25 02:00"]));
    let days = "Date,Calls\n2026-03-28,1\n2026-03-29,2\n2026-03-30,3\n";
    assert_eq!(intervals(days, json!({ "zone": "Europe/Berlin" })).unwrap()["step"], 86_400.0);
    let epochs = intervals(
        "ts\n1774744200\n1774747800\n",
        json!({ "timestamps": true, "step": "1 h", "zone": "Europe/Berlin" }),
    );
    assert_eq!(epochs.unwrap()["starts"], json!(["2026-03-29 01:00", "2026-03-29 03:00"]));
}

#[test]
fn a_week_begins_with_its_first_column_if_the_days_are_in_order() {
    for (days, first) in [("Sun,Mon,Tue", "Sun 09:00"), ("Mi,Di,Mo", "Mon 09:00")] {
        let found = intervals(format!("Time,{days}\n09:00,1,2,3\n09:30,4,5,6\n"), json!({})).unwrap();
        assert_eq!(json!([found["starts"][0], found["places"][5]]), json!([first, 97.0]));
    }
}

#[test]
fn the_afternoon_follows_noon_in_every_spelling() {
    for times in [
        ["12:00", "12:30", "1:00"],
        ["12:00-12:30PM", "12:30- 1:00PM", "1:00- 1:30PM"],
        ["12h00", "12h30", "13h00"],
        ["12:00 Uhr", "12:30 Uhr", "13:00 Uhr"],
        [
            "2026-03-02T12:00Z/2026-03-02T12:30Z",
            "2026-03-02T12:30Z/2026-03-02T13:00Z",
            "2026-03-02T13:00Z/2026-03-02T13:30Z",
        ],
    ] {
        let found =
            intervals(format!("Interval;Calls\n{};5\n{};7\n{};9\n", times[0], times[1], times[2]), json!({})).unwrap();
        assert!(found["starts"][2].as_str().unwrap().ends_with("13:00") && found["calls"][2] == 9.0, "{found}");
    }
}
