//! The limits on a data file. `docs/reference/data.md` lists them.

pub const FILE_BYTES: usize = 100_000_000;
/// All that a workbook inflates to, and all the text of its cells.
pub(crate) const INFLATED_BYTES: usize = 200_000_000;
pub(crate) const CELLS: usize = 10_000_000;
/// As many as a spreadsheet has.
pub(crate) const COLUMNS: usize = 16_384;
/// A year of five-minute intervals fits.
pub(crate) const INTERVALS: usize = 110_000;
pub(crate) const BUCKETS: usize = 10_000;
