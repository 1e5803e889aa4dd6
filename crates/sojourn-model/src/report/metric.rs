//! What a report can hold, each described once.

use crate::expr::Dimension;

/// A metric's path, shape, dimension and description.
#[derive(Debug, PartialEq)]
pub struct Metric {
    pub path: &'static str,
    pub extent: Extent,
    pub measure: Measure,
    /// A caption. Words in braces follow the scenario's field of work.
    pub label: &'static str,
    pub help: &'static str,
}

impl Metric {
    /// The scenario's path of the question that this metric answers, unless every report has it.
    pub fn question(&self) -> Option<&'static str> {
        match self.extent {
            Extent::Per(list) | Extent::ByStatePer(list) => Some(list),
            Extent::Single | Extent::ByState => self.path.ends_with("metrics.service_level").then_some("ask.within"),
        }
    }

    /// Whether the path ends in a word in capitals, which stands for each name that the user gives.
    pub fn is_pattern(&self) -> bool {
        self.path.ends_with(".NAME") || self.path.ends_with(".VARIABLE")
    }

    /// Whether this stands beside the answer for comparison, and so does not weaken it.
    pub fn is_aside(&self) -> bool {
        self.path.starts_with("approximations.")
    }

    pub fn is_by_state(&self) -> bool {
        matches!(self.extent, Extent::ByState | Extent::ByStatePer(_))
    }
}

/// Whether a metric is a number, a list or a table.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Extent {
    Single,
    /// One entry for each in the list at this path of the scenario.
    Per(&'static str),
    /// One entry for each state. Sweeps leave it out.
    ByState,
    /// A list by state for each entry of the list at this path of the scenario.
    ByStatePer(&'static str),
}

/// A metric's dimension.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Measure {
    Share,
    Time,
    Rate,
    /// A rate that is shown by the hour, as a cost is.
    Hourly,
    Plain,
}

impl Measure {
    pub fn dimension(self) -> Dimension {
        match self {
            Self::Share | Self::Plain => Dimension::NONE,
            Self::Time => Dimension::TIME,
            Self::Rate | Self::Hourly => Dimension::RATE,
        }
    }

    pub fn of(dimension: Dimension) -> Self {
        match dimension {
            Dimension::TIME => Self::Time,
            Dimension::RATE => Self::Rate,
            _ => Self::Plain,
        }
    }
}

/// Declares each metric as a static, and lists them in the order that reports use: as `ALL`, and as `IDS`.
macro_rules! metrics {
    ($($name:ident: $path:literal, $extent:expr, $measure:ident, $label:literal, $help:literal;)*) => {
        $(pub static $name: $crate::report::Metric = $crate::report::Metric {
            path: $path,
            extent: $extent,
            measure: $crate::report::Measure::$measure,
            label: $label,
            help: $help,
        };)*
        #[allow(dead_code, reason = "where the list depends on the model, only the reference page reads this")]
        pub static ALL: &[&$crate::report::Metric] = &[$(&$name),*];
        pub static IDS: &[$crate::report::MetricId] = &[$($crate::report::MetricId::of(&$name)),*];
    };
}
pub(crate) use metrics;
