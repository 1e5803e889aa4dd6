use std::io::{Cursor, Write};

use serde_json::{Value, json};
use sojourn_data::{Fault, Options, Series, Table};

pub(crate) fn series(file: impl AsRef<[u8]>, options: Value) -> Result<Series, Fault> {
    let options = Options::read(&options)?;
    Table::read(file.as_ref(), &options)?.series(&options)
}

pub(crate) fn values(file: impl AsRef<[u8]>, options: Value) -> Vec<f64> {
    let text = String::from_utf8_lossy(file.as_ref()).into_owned();
    series(file, options).unwrap_or_else(|fault| panic!("{fault} in {text}")).values
}

pub(crate) fn gaps(file: &str) -> Vec<f64> {
    values(file, json!({ "timestamps": true }))
}

pub(crate) fn intervals(file: impl AsRef<[u8]>, options: Value) -> Result<Value, Fault> {
    let options = Options::read(&options)?;
    Table::read(file.as_ref(), &options)?.intervals(&options)
}

/// The rows come behind a cover sheet. Style 1 is a date and a time, and style 2 a length of time.
pub(crate) fn workbook(rows: &str, [after_rows, after_sheets]: [&str; 2], padding: usize) -> Vec<u8> {
    let styles =
        r#"<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="22"/><xf numFmtId="46"/></cellXfs></styleSheet>"#;
    let kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let link = |kind_of: &str, targets: &[&str]| {
        let one = |target: &&str| format!(r#"<Relationship Id="{target}" Type="{kind}/{kind_of}" Target="{target}"/>"#);
        format!("<Relationships>{}</Relationships>", targets.iter().map(one).collect::<String>())
    };
    let sheets = r#"<sheet name="Cover" r:id="cover.xml"/><sheet name="Calls" r:id="calls.xml"/>"#;
    let cover = r#"<row r="1"><c r="A1" t="inlineStr"><is><t>Exported</t></is></c></row>"#;
    let sheet = |rows: &str| format!("<worksheet><sheetData>{rows}</sheetData>{after_rows}</worksheet>");
    let parts = [
        ("_rels/.rels", link("officeDocument", &["xl/workbook.xml"])),
        (
            "xl/workbook.xml",
            format!(r#"<workbook xmlns:r="{kind}"><sheets>{sheets}</sheets>{after_sheets}</workbook>"#),
        ),
        ("xl/_rels/workbook.xml.rels", link("worksheet", &["cover.xml", "calls.xml"])),
        ("xl/styles.xml", styles.into()),
        ("xl/cover.xml", sheet(cover)),
        ("xl/calls.xml", sheet(rows) + &" ".repeat(padding)),
    ];
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in parts {
        archive.start_file(name, zip::write::SimpleFileOptions::default().compression_level(Some(1))).unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

pub(crate) fn calls_workbook() -> Vec<u8> {
    let row = |line: u32, [at, length, size]: [f64; 3]| {
        format!(
            r#"<row r="{line}"><c r="B{line}" s="1"><v>{at}</v></c><c r="C{line}" s="2"><v>{length}</v></c><c r="D{line}"><v>{size}</v></c></row>"#
        )
    };
    workbook(&(row(3, [46_053.999_652_777_8, 0.002_141_203_7, 1.234]) + &row(5, [46_054.0, 1.5, 987.0])), ["", ""], 0)
}

/// The question that a refusal asks: its option, and the values on offer.
pub(crate) fn asked<T>(outcome: Result<T, Fault>) -> (&'static str, Vec<String>) {
    let fault = outcome.err().expect("a question");
    (
        fault.path,
        fault.choices.into_iter().filter(|choice| choice.option == fault.path).map(|choice| choice.value).collect(),
    )
}
