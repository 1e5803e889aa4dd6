//! The label of a histogram's bucket.

use super::{Decimal, Numeral, span};

/// The edges that a bucket's label states.
#[derive(Clone, Copy, Default)]
pub(crate) struct Bucket {
    pub lower: Option<f64>,
    pub upper: Option<f64>,
    /// A lone number, which may be either edge.
    pub bare: Option<f64>,
    /// Whether the label had a unit, so that its edges are in seconds.
    pub is_timed: bool,
}

impl Bucket {
    /// `5`, `≤ 5`, `5-10 ms`, `(5, 10]`, `100+`, `+Inf`, or Prometheus's `name_bucket{le="5"}`.
    pub(crate) fn read(text: &str, decimal: Decimal) -> Option<Self> {
        let edge = |text: &str| match text.trim() {
            text if ["+inf", "inf", "infinity", "∞", "more"].iter().any(|own| own.eq_ignore_ascii_case(text)) => {
                Some((f64::INFINITY, false))
            }
            text => Numeral::read(text, decimal)
                .map(|number| (number.value(), false))
                .or_else(|| Some((span(text, decimal, false)?, true))),
        };
        let labelled = text.split_once("le=\"").and_then(|(_, rest)| rest.split('"').next());
        if let Some(upper) = labelled.or_else(|| ["<=", "<", "≤"].iter().find_map(|sign| text.strip_prefix(sign))) {
            return edge(upper).map(|(upper, is_timed)| Self { upper: Some(upper), is_timed, ..Self::default() });
        }
        if let Some(lower) = [">=", ">", "≥"].iter().find_map(|sign| text.strip_prefix(sign)).or(text.strip_suffix('+'))
        {
            return edge(lower).map(|(lower, is_timed)| Self {
                lower: Some(lower),
                upper: Some(f64::INFINITY),
                bare: None,
                is_timed,
            });
        }
        if let Some((bare, is_timed)) = edge(text) {
            return Some(Self { bare: Some(bare), is_timed, ..Self::default() });
        }
        let inside = text.strip_prefix(['[', '(']).and_then(|text| text.strip_suffix([']', ')']));
        let (from, to) = match inside {
            Some(inside) => [";", ", ", ","].iter().find_map(|mark| inside.split_once(mark))?,
            None => [" to ", "..", "–", "-"].iter().find_map(|mark| text.split_once(mark))?,
        };
        let (upper, is_timed) = edge(to)?;
        // In `5-10 ms` the unit is that of both.
        let unit = to.trim_start_matches(|c: char| !c.is_alphabetic());
        let lower = edge(from)
            .filter(|own| own.1 == is_timed || !upper.is_finite())
            .or_else(|| edge(&format!("{from}{unit}")))?;
        Some(Self { lower: Some(lower.0), upper: Some(upper), bare: None, is_timed: is_timed || lower.1 })
    }
}
