//! The rows that are no data. They are counted and shown, never dropped silently.

use serde_json::{Value, json};

/// Why a row was skipped.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Reason {
    Title,
    Blank,
    Missing,
    Totals,
    Filtered,
    Hidden,
}

const LISTED: usize = 10;

/// The number of skipped rows for each reason, with some of their lines.
#[derive(Default)]
pub(crate) struct Skipped {
    /// For each reason, how many rows there are and the lines of the first.
    rows: [(u32, Vec<u32>); 6],
    /// How many rows are data.
    pub taken: usize,
}

impl Skipped {
    pub(crate) fn note(&mut self, reason: Reason, lines: std::ops::Range<u32>) {
        let (count, listed) = &mut self.rows[reason as usize];
        *count += lines.len() as u32;
        listed.extend(lines.take(LISTED - listed.len()));
    }

    pub(crate) fn to_value(&self) -> Value {
        let names = ["titles", "blank", "missing", "totals", "filtered", "hidden"].into_iter().zip(&self.rows);
        names.map(|(name, (count, lines))| (name, json!({ "count": count, "lines": lines }))).collect()
    }

    pub(crate) fn in_words(&self) -> String {
        let nouns = [
            ["title or note", "titles or notes"],
            ["without a value", "without a value"],
            ["marked as missing", "marked as missing"],
            ["of totals", "of totals"],
            ["with another value", "with other values"],
            ["hidden", "hidden"],
        ];
        let phrase = |(nouns, (count, lines)): (&[&str; 2], &(u32, Vec<u32>))| {
            let lines: Vec<String> =
                lines.iter().take(3).map(u32::to_string).chain((*count > 3).then(|| "…".into())).collect();
            let is_plural = usize::from(*count > 1);
            format!("{count} {} ({} {})", nouns[is_plural], ["line", "lines"][is_plural], lines.join(", "))
        };
        let phrases: Vec<String> = nouns.iter().zip(&self.rows).filter(|(_, rows)| rows.0 > 0).map(phrase).collect();
        if phrases.is_empty() { "None is left out.".into() } else { format!("Left out: {}.", phrases.join(", ")) }
    }
}
