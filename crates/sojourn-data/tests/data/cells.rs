//! Files as people save them give what clean ones give, and what is ambiguous or spoilt is refused with its line.

use serde_json::json;

use crate::support::*;

#[test]
fn one_column_of_durations_is_read_however_it_was_saved() {
    let utf16 = |text: &str| [0xff, 0xfe].into_iter().chain(text.encode_utf16().flat_map(u16::to_le_bytes)).collect();
    let texts = [
        "time\n185\n1234.5\n7\n",
        "185\r1234.5\r7",
        "\u{feff}Zeit\r\n185\r\n1234,5\r\n7\r\n\r\n",
        "Who;Zeit\nA;185\nB;1.234,5\nC;7\nSumme;1.426,5\n",
        "who\ttime\n\"A\nB\"\t185\nB\t1\u{a0}234.5\n\t\nC\t7\n",
        "Report of 2026,\n,\nwho, time\nA, 185\nB, \"1,234.5\"\nC, 7\nMade by the switchboard\n",
        "Exported:,2026-01-05\nRows:,3\nwho,time\n,(s)\nA,1.85e2\nB,１２３４.５\nC,7\n",
        "# who time\n  A   185 \n  B  1234.5\n  C 7\n",
        "| who | time |\n|---|---|\n| A | 185 |\n| B | 1234.5 |\n| C | 7 |\n",
        "sep=;\nwho;time\nA;185\nwho;time\nB;1234.5\nC;n/a\nD;7\n",
        "duration\n3:05\n20:34.5\n7\n",
        "duration\n00:03:05\n0:20:34,5\n00:00:07\n",
        "duration\n3 min 5 s\nPT20M34.5S\n7000ms\n",
    ];
    let files = texts
        .iter()
        .map(|text| text.as_bytes().to_vec())
        .chain([utf16(texts[3]), b"Zo\xeb;Dur\xe9e\nA;185\nB;1234,5\nC;7".to_vec()]);
    for file in files {
        assert_eq!(values(&file, json!({})), [185.0, 1234.5, 7.0], "{}", String::from_utf8_lossy(&file));
    }
}

#[test]
fn a_date_is_read_in_any_spelling_and_order_of_rows() {
    for file in [
        "2026-01-31T23:59:30Z\n2026-02-01T01:00:00+01:00\n2026-01-31T19:01:00-0500\n",
        "at\n01/02/2026 00:01\n31/01/2026 23:59:30\n01/02/2026 00:00\n",
        "1/31/26 11:59:30 PM\n2/1/26 12:00 AM\n2/1/26 12:01 AM\n",
        "31.01.2026 23:59:30\n1.2.2026 0:00\n1.2.2026 0:01\n",
        "\"Sat, Jan 31st, 2026 23:59:30\"\n1 February 2026 00:00\n01-Feb-26 00:01\n",
        "[31/Jan/2026:23:59:30 +0000]\n20260201T000000Z\n2026/02/01 00:01\n",
        "id,Date,Time\n1,2026-01-31,23:59:30\n2,2026-02-01,00:00:00\n3,2026-02-01,00:01:00\n",
        "at,bytes\n2026-01-31 23:59:30,564\n2026-02-01 00:00:00,730\n2026-02-01 00:01:00,770\n",
        "1769903970\n1769904000\n1769904060\n",
        "talk,epoch\n185,1769903970\n60,1769904000\n7,1769904060\n",
        "timestamp,value\n1769903970,185\n1769904000,60\n1769904060,7\n",
    ] {
        assert_eq!(gaps(file), [30.0, 60.0], "{file}");
    }
    assert_eq!(gaps("23:58:00\n23:59:30\n00:00:00\n00:01:00\n"), [90.0, 30.0, 60.0]);
    let serials = "46053.9996527778\n46054\n46054.0006944444\n";
    assert_eq!(values(serials, json!({ "timestamps": true, "dates": "serial" })), [30.0, 60.0]);
}

#[test]
fn gaps_keep_the_nanoseconds_that_a_float_of_the_date_would_lose() {
    assert_eq!(gaps("2026-03-04 10:00:00.000000001\n2026-03-04 10:00:00.000000004\n"), [3e-9]);
    assert_eq!(gaps("1772618400.000000001\n1772618400.000000004\n"), [3e-9]);
}

#[test]
fn starts_and_ends_and_cases_give_durations() {
    let pairs = "start,end\n2026-03-04 10:00:30,2026-03-04 10:01:00\n2026-03-04 10:00:00,2026-03-04 10:03:05\n";
    assert_eq!(values(pairs, json!({ "end": "end" })), [185.0, 30.0]);
    let both = series(pairs, json!({ "end": 2, "timestamps": true })).unwrap();
    assert_eq!((both.values, both.service), (vec![30.0], vec![185.0, 30.0]));
    assert_eq!(values("start,end\n23:59:00,00:02:05\n", json!({ "end": "end" })), [185.0]);
    let events = "case,at\nb,2026-03-04 10:05\na,2026-03-04 10:02\nb,2026-03-04 10:01\na,2026-03-04 10:03\n";
    assert_eq!(values(events, json!({ "group": "case" })), [240.0, 60.0]);
    assert_eq!(values(events, json!({ "group": "case", "timestamps": true })), [60.0]);
    let timed = "at,wait (ms)\n2026-03-04 10:00,1500\n2026-03-04 10:01,250\n";
    assert_eq!(series(timed, json!({ "timestamps": true, "service": "wait" })).unwrap().service, [1.5, 0.25]);
}

#[test]
fn what_is_ambiguous_is_asked_and_each_answer_is_taken() {
    for (file, timestamps, answers) in [
        ("at\n03/04/2026\n04/04/2026\n", true, [86_400.0, 31.0 * 86_400.0]),
        ("time\n1,234\n987\n", false, [1234.0, 1.234]),
        ("who;time\nA;1.234\nB;987\n", false, [1.234, 1234.0]),
        ("id,talk\n12,5\n13\n14,25\n", false, [12.5, 5.0]),
        ("46053.5\n46054\n", true, [43_200.0, 0.5]),
    ] {
        let question = series(file, json!({ "timestamps": timestamps })).err().unwrap();
        let first = |choice: &sojourn_data::Choice| {
            values(file, json!({ "timestamps": timestamps, choice.option: choice.value }))[0]
        };
        assert_eq!(question.choices.iter().map(first).collect::<Vec<_>>(), answers, "{file}");
    }
}

#[test]
fn a_comma_in_every_line_may_be_a_decimal_mark_or_a_separator() {
    for file in ["12,5\n13,25\n", "12,5\n13,\n14,25\n"] {
        assert_eq!(asked(series(file, json!({}))), ("separator", vec!["none".into(), "comma".into()]));
        assert_eq!(values(file, json!({ "separator": "none" }))[0], 12.5);
        assert_eq!(values(file, json!({ "separator": "comma", "column": 1 }))[0], 12.0);
    }
}

#[test]
fn text_in_an_old_encoding_keeps_its_names() {
    for (encoding, name) in [
        (encoding_rs::WINDOWS_1252, "Gesprächsdauer"),
        (encoding_rs::WINDOWS_1252, "Durée de l'appel"),
        (encoding_rs::WINDOWS_1251, "Длительность разговора"),
        (encoding_rs::SHIFT_JIS, "お客様の通話時間"),
    ] {
        let text = format!("id;{name}\r\n7;185\r\n9;60\r\n");
        assert_eq!(values(encoding.encode(&text).0, json!({ "column": name })), [185.0, 60.0]);
    }
}

#[test]
fn a_stray_cell_refuses_nothing_but_a_number_cut_in_two_does() {
    for file in ["who,talk,,\nA,185,,\nB,60,0,\nC,7,,\n", "who,talk\nA,185\nB,60,,,see me\nC,7\n"] {
        assert_eq!(values(file, json!({})), [185.0, 60.0, 7.0]);
    }
    assert!(series("who,talk,\nA,185,\nB,60,5,\nC,7,\n", json!({})).is_err());
}

#[test]
fn a_column_that_numbers_the_rows_is_taken_only_if_there_is_no_other() {
    assert_eq!(values("id,talk\n7,185\n9,60\n", json!({})), [185.0, 60.0]);
    assert_eq!(values("1 30\n2 10\n3 50\n4 20\n5 40\n", json!({})), [30.0, 10.0, 50.0, 20.0, 40.0]);
    assert_eq!(values("1\n2\n3\n4\n5\n", json!({})), [1.0, 2.0, 3.0, 4.0, 5.0]);
}

#[test]
fn an_empty_cell_does_not_make_two_columns_of_whole_numbers_one() {
    for file in ["id,talk\n7,\n8,185\n9,60\n", "id,talk\n7,185\n8,\n9,60\n", "id,talk\n,185\n8,n/a\n9,60\n"] {
        assert_eq!(values(file, json!({})), [185.0, 60.0], "{file}");
    }
    assert_eq!(values("id,talk\n7,185 s\n9,1 min\n", json!({})), [185.0, 60.0]);
    assert_eq!(values("talk\n185,\n60,\n", json!({})), [185.0, 60.0]);
    assert_eq!(values("Talk, s\n18,5\n60\n", json!({})), [18.5, 60.0]);
}

#[test]
fn intervals_with_a_spreadsheets_dates_are_asked_about() {
    let file = "interval,calls\n46097.25,10\n46097.5,20\n";
    assert_eq!(intervals(file, json!({ "handling": "3 min" })).err().unwrap().choices[0].value, "serial");
    assert_eq!(intervals(file, json!({ "handling": "3 min", "dates": "serial" })).unwrap()["step"], 21_600.0);
}

#[test]
fn rows_that_are_no_data_are_counted_with_their_lines() {
    let found = series("Calls\n\nwho,time\nA,1\nB,n/a\n,\nC,\nD,2\nTotal,3\n", json!({})).unwrap();
    let lines = ["titles", "blank", "missing", "totals"]
        .map(|reason| found.about["reading"]["skipped"][reason]["lines"].clone());
    assert_eq!((found.values, json!(lines)), (vec![1.0, 2.0], json!([[1], [2, 6, 7], [5], [9]])));
    let unlabelled = series("3\n1\n4\n1\n5\n9\n2\n6\n5\n3\n39\n", json!({})).unwrap();
    assert_eq!(
        (unlabelled.values.len(), &unlabelled.about["reading"]["skipped"]["totals"]["lines"]),
        (10, &json!([11]))
    );
}

#[test]
fn other_text_among_the_values_is_refused_with_its_line() {
    for (file, place) in [
        ("time\nabout 5\n2\n3\n", "Line 2, time: \"about 5\""),
        ("time\n1\nsoon\n3\n", "Line 3, time: \"soon\""),
        ("1\n2\n\n-3\n", "Line 4, column 1: \"-3\" is not 0 or more"),
        ("who,time\n\"A\nB\",1\nC,#DIV/0!\nD,2\n", "Line 4, time"),
        ("time\n1.5\n2,5\n3.5\n", "Line 3, time: \"2,5\""),
        ("who,time\nA,1\nB,2,5\nC,3\n", "Line 3 has 3 cells"),
        ("time,who\n1,A\n2,\"B\n3,C\n4,D\n", "Line 3: a quotation mark"),
        ("time\n1\n1e999\n3\n", "Line 3, time"),
    ] {
        let fault = series(file, json!({})).err().unwrap_or_else(|| panic!("{file} was read"));
        assert!(fault.cause.starts_with(place), "{fault} in {file}");
    }
}

#[test]
fn intervals_are_put_in_order_and_the_missing_ones_leave_their_places() {
    let file = "Agents;Interval;Calls offered;Calls answered;AHT\n9;09:30-10:00;0;0;#DIV/0!\n8;09:00-09:30;100;90;3:00\n7;10:30-11:00;50;48;2:30\nTotal;;150;138;\n";
    let found = intervals(file, json!({})).unwrap();
    assert_eq!(found["step"], 1800.0);
    assert_eq!(found["starts"], json!(["09:00", "09:30", "10:30"]));
    let lists = ["places", "calls", "handling", "staff"].map(|list| found[list].clone());
    assert_eq!(json!(lists), json!([[0.0, 1.0, 3.0], [100.0, 0.0, 50.0], [180.0, null, 150.0], [8.0, 9.0, 7.0]]));
}

#[test]
fn a_log_is_counted_by_interval_and_a_day_can_be_chosen() {
    let log = "at,duration\n2026-03-04 23:10,100\n2026-03-04 23:20,200\n2026-03-05 00:05,60\n";
    let found = intervals(log, json!({ "timestamps": true })).unwrap();
    assert_eq!(json!([found["calls"], found["handling"]]), json!([[2.0, 0.0, 1.0], [150.0, null, 60.0]]));
    assert_eq!(
        intervals(log, json!({ "timestamps": true, "day": "2026-03-05" })).unwrap()["starts"],
        json!(["2026-03-05 00:00"])
    );
}

#[test]
fn intervals_that_cannot_be_told_are_refused() {
    for (file, path) in [
        ("calls\n5\n7\n", "step"),
        ("time,calls\n09:00,5\n09:00,7\n09:30,2\n", "addRepeats"),
        ("time,calls\n09:00,5\n09:30,7\n10:00,2\n10:20,2\n", "time"),
        ("interval,calls\n1,\n2,\n3,\n4,\n5,\n", "column"),
        ("time,a,b\n09:00,5,1\n09:30,7,9\n", "column"),
        ("time,calls,aht\n09:00,5,3.5\n09:30,7,4\n", "unit"),
        ("time,calls,staff\n09:00,5,3\n09:30,7,\n10:00,1,1\n", "staff"),
    ] {
        assert_eq!(intervals(file, json!({})).unwrap_err().path, path, "{file}");
    }
}
