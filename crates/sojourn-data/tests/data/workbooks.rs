//! What a workbook holds beside plain cells.

use serde_json::json;

use crate::support::*;

#[test]
fn a_workbook_has_its_own_dates_durations_and_numbers() {
    assert_eq!(values(calls_workbook(), json!({ "timestamps": true })), [30.0]);
    assert_eq!(values(calls_workbook(), json!({ "column": 3 })), [185.0, 129_600.0]);
    assert_eq!(values(calls_workbook(), json!({ "column": 4, "decimal": "comma" })), [1.234, 987.0]);
}

#[test]
fn a_sparse_sheet_costs_only_its_cells() {
    let far = r#"<row r="1"><c r="A1"><v>1</v></c></row><row r="1048576"><c r="A1048576"><v>2</v></c><c r="XFD1048576"><v>3</v></c></row>"#;
    assert_eq!(values(workbook(far, ["", ""], 0), json!({ "column": 1 })), [1.0, 2.0]);
}

/// A cell with `=` is a formula, whose stored value follows a bar. A row that begins with `~` is hidden.
fn sheet(rows: &[&str]) -> String {
    let cell =
        |line: usize, (text, column): (&str, char)| match text.strip_prefix('=').and_then(|own| own.split_once('|')) {
            Some((formula, value)) => format!(r#"<c r="{column}{line}"><f>{formula}</f><v>{value}</v></c>"#),
            None if text.is_empty() => String::new(),
            None if text.parse::<f64>().is_ok() => format!(r#"<c r="{column}{line}"><v>{text}</v></c>"#),
            None => format!(r#"<c r="{column}{line}" t="inlineStr"><is><t>{text}</t></is></c>"#),
        };
    let row = |(row, line): (&&str, usize)| {
        let cells: String = row.trim_start_matches('~').split(',').zip('A'..).map(|own| cell(line, own)).collect();
        format!(r#"<row r="{line}" hidden="{}">{cells}</row>"#, row.starts_with('~'))
    };
    rows.iter().zip(1..).map(row).collect()
}

#[test]
fn a_merged_cell_holds_for_all_its_rows() {
    let rows = sheet(&["Queue,Time,Calls", "Sales,09:00,5", ",09:30,7", "Help,09:00,1", ",09:30,2"]);
    let merges = r#"<mergeCells><mergeCell ref="A2:A3"/><mergeCell ref="A4:A5"/></mergeCells>"#;
    let found = intervals(workbook(&rows, [merges, ""], 0), json!({ "where": "Queue=Help" })).unwrap();
    assert_eq!(found["calls"], json!([1.0, 2.0]));
}

#[test]
fn hidden_rows_are_asked_about() {
    let file = workbook(&sheet(&["Talk", "185", "~60", "7"]), ["", ""], 0);
    assert_eq!(asked(series(&file, json!({}))).0, "hidden");
    assert_eq!(values(&file, json!({ "hidden": "include" })), [185.0, 60.0, 7.0]);
    let shown = series(&file, json!({ "hidden": "skip" })).unwrap();
    assert_eq!((shown.values, &shown.about["reading"]["skipped"]["hidden"]["lines"]), (vec![185.0, 7.0], &json!([3])));
}

#[test]
fn a_formula_without_a_value_is_refused_where_it_is_used() {
    let read = |rows: &[&str], calculation| series(workbook(&sheet(rows), ["", calculation], 0), json!({}));
    let stale = r#"<calcPr fullCalcOnLoad="1"/>"#;
    for (cell, calculation) in [("=3*60|", ""), ("=3*60|0", stale)] {
        let fault = read(&["Talk", "185", cell, "7"], calculation).err().unwrap();
        assert!(fault.cause.starts_with("Line 3, Talk: this formula has no computed value"), "{fault}");
    }
    assert_eq!(read(&["Talk", "=1-1|0", "=3*60|180"], stale).unwrap().values, [0.0, 180.0]);
    assert_eq!(read(&["Talk", "=1-1|0", "7"], "").unwrap().values, [0.0, 7.0]);
    assert_eq!(
        read(&["Who,Talk,Cost", "A,185,=B2*2|", "B,7,=B3*2|", "Total,=SUM(B2:B3)|,"], stale).unwrap().values,
        [185.0, 7.0]
    );
}
