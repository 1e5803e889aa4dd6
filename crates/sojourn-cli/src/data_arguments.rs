//! The commands on data files, and their flags.

use std::path::PathBuf;

use clap::{Args, Subcommand};
use serde_json::{Value, json};

const EXAMPLES: &str = "\
Examples:
  sojourn fit calls.csv --column duration
  sojourn fit calls.csv --timestamps --zone Europe/Berlin --json
  sojourn replay calls.csv --service duration --servers 12
  sojourn plan day.csv --handling '3 min' --level 80% --within '20 s' --shrinkage 30% --csv

A COLUMN is a header, or a position from 1. Several add up, as in Talk+Hold, and none leaves a role empty.
What is not given is found by the headers and the values. The report begins with how the file was read.";

/// The commands that take a data file.
#[derive(Subcommand)]
pub(crate) enum DataCommand {
    /// Fit distributions to measured durations, or to the times between timestamps
    #[command(after_help = EXAMPLES)]
    Fit {
        #[command(flatten)]
        reading: Reading,
        /// The column holds times of arrival: fit the inter-arrival times
        #[arg(long)]
        timestamps: bool,
        /// The counts of a histogram's buckets
        #[arg(long, value_name = "COLUMN", help_heading = "A histogram")]
        count: Option<String>,
        /// Whether each is plain, or cumulative
        #[arg(long, value_name = "SORT", help_heading = "A histogram")]
        counts: Option<String>,
        /// What stands beside each count: the upper or lower edge of its bucket, or the exact value
        #[arg(long, value_name = "upper|lower|exact", help_heading = "A histogram")]
        edges: Option<String>,
    },
    /// Simulate a queue on measured arrivals, beside the distributions fitted to them
    #[command(after_help = EXAMPLES)]
    Replay {
        #[command(flatten)]
        reading: Reading,
        /// The service time of each arrival
        #[arg(long, value_name = "COLUMN", conflicts_with = "end")]
        service: Option<String>,
        /// The mean service time, to which the file's own are scaled [default: theirs, or else a load of 0.7]
        #[arg(long, value_name = "TIME")]
        handling: Option<String>,
        /// How many serve [default: enough for a load of at most 0.8]
        #[arg(long, value_name = "COUNT", value_parser = clap::value_parser!(u32).range(1..))]
        servers: Option<u32>,
        /// The candidate to stand for the arrivals [default: the likeliest that keeps the load]
        #[arg(long, value_name = "NAME")]
        law: Option<String>,
        /// Print the scenario, for the page or for `simulate`
        #[arg(long)]
        scenario: bool,
    },
    /// Staff each interval of a day for a goal, under Erlang C or A
    #[command(after_help = EXAMPLES)]
    Plan {
        #[command(flatten)]
        reading: Reading,
        #[command(flatten)]
        planning: Box<Planning>,
    },
}

/// The flags that say how to read a data file.
#[derive(Args)]
pub(crate) struct Reading {
    /// CSV, TSV, plain columns or an xlsx workbook; or - for standard input
    pub file: PathBuf,
    /// Print JSON
    #[arg(long)]
    pub json: bool,
    /// The values, the timestamps or the counts
    #[arg(long, value_name = "COLUMN")]
    column: Option<String>,
    /// When each ends: take the time from the timestamp to this
    #[arg(long, value_name = "COLUMN")]
    end: Option<String>,
    /// When each service begins, if that is after the arrival
    #[arg(long, value_name = "COLUMN")]
    begin: Option<String>,
    /// Keep only the rows with this value, or with != the others. It may be repeated
    #[arg(long = "where", value_name = "COLUMN=VALUE")]
    conditions: Vec<String>,
    /// Rows that share this are one case, from its first timestamp to its last
    #[arg(long, value_name = "COLUMN")]
    group: Option<String>,
    /// The unit of bare numbers: ns, us, ms, s, min, h or d [default: as the header says]
    #[arg(long, help_heading = "If the file is ambiguous")]
    unit: Option<String>,
    /// The decimal mark: point or comma
    #[arg(long, value_name = "MARK", help_heading = "If the file is ambiguous")]
    decimal: Option<String>,
    /// How dates are written: dmy, mdy, ymd, or serial for a spreadsheet's count of days
    #[arg(long, value_name = "ORDER", help_heading = "If the file is ambiguous")]
    dates: Option<String>,
    /// What stands between cells: comma, semicolon, tab, bar, space or none
    #[arg(long, value_name = "MARK", help_heading = "If the file is ambiguous")]
    separator: Option<String>,
    /// A workbook's sheet, by name or position [default: the first visible one with data]
    #[arg(long, help_heading = "If the file is ambiguous")]
    sheet: Option<String>,
    /// What to do with a sheet's hidden or filtered rows
    #[arg(long, value_name = "skip|include", help_heading = "If the file is ambiguous")]
    hidden: Option<String>,
    /// The time zone of local times, such as Europe/Berlin
    #[arg(long, help_heading = "If the file is ambiguous")]
    zone: Option<String>,
}

/// The flags of `plan`.
#[derive(Args)]
pub(crate) struct Planning {
    /// When each interval starts, or none
    #[arg(long, value_name = "COLUMN")]
    time: Option<String>,
    /// The mean handling time, such as "3 min"; or the header of its column
    #[arg(long, value_name = "TIME")]
    handling: Option<String>,
    /// Whether that column holds each interval's mean, or its total
    #[arg(long, value_name = "mean|total")]
    handling_is: Option<String>,
    /// The calls by which a total is divided
    #[arg(long, value_name = "COLUMN")]
    handled: Option<String>,
    /// The agents who were at work, or none
    #[arg(long, value_name = "COLUMN")]
    staff: Option<String>,
    /// The length of an interval, such as "30 min", if the file does not tell
    #[arg(long, value_name = "TIME")]
    step: Option<String>,
    /// Plan one day of the file, such as 2026-03-04
    #[arg(long)]
    day: Option<String>,
    /// Each row is one arrival: count them by interval
    #[arg(long)]
    timestamps: bool,
    /// Add up rows that have the same time
    #[arg(long)]
    add_repeats: bool,
    /// Print CSV: one row for each interval, with times in seconds
    #[arg(long, conflicts_with_all = ["json", "scenario"])]
    pub csv: bool,
    /// Print the plan as a scenario with a schedule
    #[arg(long)]
    pub scenario: bool,
    /// The share to answer in time [default: 80%, unless another goal is given]
    #[arg(long, value_name = "SHARE", help_heading = "The goal")]
    level: Option<String>,
    /// What counts as in time [default: 20 s]
    #[arg(long, value_name = "TIME", help_heading = "The goal")]
    within: Option<String>,
    /// The longest mean wait
    #[arg(long, value_name = "TIME", help_heading = "The goal")]
    max_wait: Option<String>,
    /// The callers' mean patience, which turns Erlang C into A
    #[arg(long, value_name = "TIME", help_heading = "The goal")]
    patience: Option<String>,
    /// The greatest share that may abandon
    #[arg(long, value_name = "SHARE", help_heading = "The goal")]
    max_abandon: Option<String>,
    /// The greatest share of their time that agents may be busy
    #[arg(long, value_name = "SHARE", help_heading = "The goal")]
    max_occupancy: Option<String>,
    /// The fewest agents at work, even without calls
    #[arg(long, value_name = "COUNT", help_heading = "The goal")]
    min_staff: Option<String>,
    /// The share of rostered time that is lost to breaks and absence
    #[arg(long, value_name = "SHARE", help_heading = "The goal")]
    shrinkage: Option<String>,
}

impl DataCommand {
    pub(crate) fn reading(&self) -> &Reading {
        let (Self::Fit { reading, .. } | Self::Replay { reading, .. } | Self::Plan { reading, .. }) = self;
        reading
    }

    /// The flags under the names that the reader and the core know.
    pub(crate) fn options(&self) -> Value {
        let mut options = match self {
            Self::Fit { timestamps, count, counts, edges, .. } => {
                json!({ "timestamps": timestamps, "count": count, "counts": counts, "edges": edges })
            }
            Self::Replay { service, handling, servers, law, .. } => {
                json!({ "timestamps": true, "replay": true, "service": service, "handling": handling, "servers": servers, "law": law })
            }
            Self::Plan { planning: own, .. } => json!({
                "time": own.time, "handling": own.handling, "staff": own.staff, "step": own.step, "day": own.day,
                "timestamps": own.timestamps, "addRepeats": own.add_repeats, "level": own.level, "within": own.within,
                "maxWait": own.max_wait, "patience": own.patience, "maxAbandon": own.max_abandon,
                "maxOccupancy": own.max_occupancy, "minStaff": own.min_staff, "shrinkage": own.shrinkage,
                "handlingIs": own.handling_is, "handled": own.handled,
            }),
        };
        let own = self.reading();
        let of_reading = json!({
            "column": own.column, "end": own.end, "begin": own.begin, "group": own.group, "where": own.conditions,
            "unit": own.unit, "decimal": own.decimal, "dates": own.dates, "separator": own.separator,
            "sheet": own.sheet, "hidden": own.hidden, "zone": own.zone,
        });
        of_reading.as_object().into_iter().flatten().for_each(|(name, given)| options[name] = given.clone());
        options
    }
}
