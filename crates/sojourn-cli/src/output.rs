//! Tables as text and as CSV.

use comfy_table::presets::NOTHING;

/// Each table is a heading and rows. Either may be empty.
pub(crate) fn for_people<'a>(tables: impl Iterator<Item = (&'a str, &'a [Vec<String>])>, warnings: &str) -> String {
    let write = |(heading, rows): (&str, &[Vec<String>])| {
        let mut grid = comfy_table::Table::new();
        // A name in a scenario must not be able to steer the terminal.
        grid.load_style(NOTHING)
            .add_rows(rows.iter().map(|row| row.iter().map(|cell| cell.replace(char::is_control, " "))));
        let parts = [heading.to_owned(), if rows.is_empty() { String::new() } else { grid.trim_fmt() }];
        parts.into_iter().filter(|part| !part.is_empty()).map(|part| part + "\n").collect::<Vec<_>>()
    };
    tables.flat_map(write).chain((!warnings.is_empty()).then(|| warnings.into())).collect::<Vec<_>>().join("\n")
}

pub(crate) fn warnings<'a>(warnings: impl Iterator<Item = &'a str>) -> String {
    warnings.map(|warning| format!("warning: {}\n", warning.replace(char::is_control, " "))).collect()
}

/// Every cell is a number, a time or begins with a word of ours, so a spreadsheet reads none as a formula.
pub(crate) fn csv(rows: &[Vec<String>]) -> String {
    let mut writer = csv::Writer::from_writer(Vec::new());
    let written = rows.iter().try_for_each(|row| writer.write_record(row));
    let bytes =
        written.ok().and_then(|()| writer.into_inner().ok()).expect("rows of one length can be written to memory");
    String::from_utf8_lossy(&bytes).into_owned()
}
