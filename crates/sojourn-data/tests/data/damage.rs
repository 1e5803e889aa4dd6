//! No file, however large or damaged, does harm.

use serde_json::json;
use sojourn_data::{Options, Table};

use crate::support::*;

#[test]
fn what_is_past_a_limit_is_refused() {
    let wide: String = (1..700).map(|row| format!(r#"<row r="{row}"><c r="XFD{row}"><v>1</v></c></row>"#)).collect();
    let mut lying = workbook("", ["", ""], 200_000_001);
    let files = [vec![b'1'; 100_000_001], "1,".repeat(16_385).into(), workbook(&wide, ["", ""], 0), lying.clone()];
    // The last entry of the directory states the sheet's size 24 bytes in.
    let entry = lying.windows(4).rposition(|bytes| bytes == b"PK\x01\x02").unwrap();
    lying[entry + 24..entry + 28].copy_from_slice(&1000_u32.to_le_bytes());
    assert!(series(lying, json!({})).is_err());
    for file in files {
        assert!(
            series(&file, json!({ "separator": "comma" })).is_err_and(|fault| fault.is_too_large),
            "{} bytes",
            file.len()
        );
    }
}

#[test]
fn no_damage_to_a_file_makes_the_reader_panic() {
    let seeds: [&[u8]; 8] = [
        b"le (ms),count\n1,5\n2-5,7\n<10,9\n+Inf,9\n",
        b"Interval End,Mon,Tue,Total Talk,ACW\n930,5,,9000,:45\n1000,7,2,8000,1:05\n0,7,2,8000,1:05\n",
        b"date,time,end,event,Talk\n261025,02:30,02:10,a,\n,02:05,03:00,b,3:44\n260329,01:59,03:00,a,0\n",
        b"a - [09/Feb/2026:14:00:04 +0000] \"GET / x\" 200 \"\"\nb - [09/Feb/2026:14:00:09 +0100] \"x\" 304 \"-\"\n",
        b"Report\n\nid;Start;End;Dauer (min)\n1;31.01.2026 23:59:30;2026-02-01T00:00:00+01:00;1.234,5\n2;1/2/26 1:05 PM;3 Feb 2026 09:00 - 09:30;3:05\nTotal;;;7\n",
        b"time,calls,aht,staff\n09:00,100,180,14\n09:30,0,n/a,0\n10:00,\"1,200\",PT3M,14.5\n",
        b" 0.001340  1090\n 1772618400.5 174\n 46053.5 1e5\n",
        &calls_workbook(),
    ];
    let pieces = [
        "",
        "\n",
        ",",
        ";",
        "\"",
        ":",
        "-",
        ".",
        " ",
        "0",
        "99999999999999999999",
        "e308",
        "é",
        "\0",
        "T",
        "/",
        "24:00",
        "#",
    ];
    let (mut state, mut read) = (1_u64, 0);
    let mut pick = |count: usize| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 33) as usize % count
    };
    for turn in 0..40_000 {
        let mut file = seeds[turn % 8].to_vec();
        for _ in 0..1 + pick(4) {
            let at = pick(file.len());
            file.splice(at..(at + pick(3)).min(file.len()), pieces[pick(pieces.len())].bytes());
        }
        let given = [
            json!({}),
            json!({ "timestamps": true, "service": 2 }),
            json!({ "end": 3, "dates": "mdy" }),
            json!({ "group": 1, "unit": "d", "step": "1 h" }),
            json!({ "timestamps": true, "replay": true, "zone": "Europe/Berlin", "dates": "ymd", "where": "none" }),
            json!({ "count": 2, "edges": "lower", "handlingIs": "total", "use": "counts" }),
        ];
        let options = Options::read(&given[pick(6)]).unwrap();
        let Ok(table) = Table::read(&file, &options) else { continue };
        let _ = (table.preview(&options), table.intervals(&options));
        read += table.series(&options).map_or(0, |found| usize::from(found.values.iter().all(|value| *value >= 0.0)));
    }
    assert!(read > 1000, "{read}");
}
