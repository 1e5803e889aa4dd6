//! Tables as text and as CSV.

use comfy_table::presets::NOTHING;
use sojourn_core::unstable::Table;

pub(crate) fn for_people(tables: &[Table]) -> String {
    let write = |table: &Table| {
        let mut grid = comfy_table::Table::new();
        // A name in a scenario must not be able to steer the terminal.
        grid.load_style(NOTHING)
            .add_rows(table.rows.iter().map(|row| row.iter().map(|cell| cell.replace(char::is_control, " "))));
        format!("{}\n\n{}\n", table.heading, grid.trim_fmt())
    };
    tables.iter().map(write).collect::<Vec<_>>().join("\n")
}

/// Every cell is a number or begins with a path's first word, so a spreadsheet reads none as a formula.
pub(crate) fn csv(table: &Table) -> String {
    let mut writer = csv::Writer::from_writer(Vec::new());
    let written = table.rows.iter().try_for_each(|row| writer.write_record(row));
    let bytes =
        written.ok().and_then(|()| writer.into_inner().ok()).expect("rows of one length can be written to memory");
    String::from_utf8_lossy(&bytes).into_owned()
}
