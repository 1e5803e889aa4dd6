//! The commands and their flags.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand};
use sojourn_view::WORK;

use crate::data_arguments::DataCommand;

const EXAMPLES: &str = "\
Examples:
  sojourn solve examples/support-line.json
  sojourn solve examples/support-line.json --set model.servers=13 --set 'model.service.mean=2.5 min'
  sojourn solve examples/first-lecture.json --set 'ask.sweep={\"over\":\"load\",\"from\":0.1,\"to\":0.9}' --csv
  sojourn example variable-service | sojourn solve - --explain
  sojourn simulate examples/support-line.json --set simulation.customers=1e7 --json
  sojourn diagram examples/repair-shop.json --dot | dot -Tsvg > states.svg
  sojourn simulate study.jsonl > reports.jsonl
  sojourn fit calls.csv --column duration
  sojourn plan day.csv --handling '3 min' --shrinkage 30%

A refusal ends with status 2. With --json it is printed as {\"error\": {\"code\", \"path\", \"message\"}}.";

/// A queueing and teletraffic workbench: a scenario goes in, a report comes out.
#[derive(Parser)]
#[command(name = "sojourn", version, after_help = EXAMPLES)]
pub(crate) struct Arguments {
    #[command(subcommand)]
    pub command: AnyCommand,
}

/// A command on a scenario, on a data file or on the gallery.
#[derive(Subcommand)]
pub(crate) enum AnyCommand {
    #[command(flatten)]
    Scenario(Command),
    #[command(flatten)]
    Data(Box<DataCommand>),
    /// List the gallery's scenarios, or print one
    #[command(after_help = EXAMPLES)]
    Example {
        /// As the list gives it
        id: Option<String>,
        /// Print the list, or a refusal, as JSON
        #[arg(long)]
        json: bool,
    },
}

/// The commands that take a scenario.
#[derive(Subcommand)]
pub(crate) enum Command {
    /// Answer a scenario: exactly where a method fits, and otherwise by simulation
    #[command(after_help = EXAMPLES)]
    Solve {
        #[command(flatten)]
        common: Common,
        /// Print CSV: one row for each point of the sweep, with times in seconds
        #[arg(long, conflicts_with = "json")]
        csv: bool,
        /// Add the solver's steps to the JSON report
        #[arg(long, requires = "json")]
        working: bool,
        /// Print the steps: assumptions, formulas, and the same with your numbers. With --json, as --working
        #[arg(long, conflicts_with = "csv")]
        explain: bool,
        /// Print the steps as LaTeX
        #[arg(long, conflicts_with_all = ["csv", "json"])]
        latex: bool,
    },
    /// Answer a scenario by simulation, with confidence intervals
    #[command(after_help = EXAMPLES)]
    Simulate {
        #[command(flatten)]
        common: Common,
        /// Print CSV: one row for each point of the sweep, with times in seconds
        #[arg(long, conflicts_with = "json")]
        csv: bool,
    },
    /// Print the state-transition diagram
    #[command(after_help = EXAMPLES)]
    Diagram {
        #[command(flatten)]
        common: Common,
        /// Print source for Graphviz
        #[arg(long, conflicts_with_all = ["json", "tikz"])]
        dot: bool,
        /// Print source for LaTeX
        #[arg(long, conflicts_with = "json")]
        tikz: bool,
        /// Fold a long chain to this many columns, from 5 to 200 [default: 25]
        #[arg(long, value_name = "COLUMNS")]
        window: Option<usize>,
    },
}

/// The arguments of every command that takes a scenario.
#[derive(Args)]
pub(crate) struct Common {
    /// The scenario as a JSON file, or - for standard input
    pub file: PathBuf,
    /// Print JSON
    #[arg(long)]
    pub json: bool,
    /// Change the scenario first. VALUE is JSON, a quantity or an expression; null removes the field
    #[arg(long, value_name = "PATH=VALUE", value_parser = setting)]
    pub set: Vec<(String, String)>,
    /// The most steps of work to spend
    #[arg(long, value_name = "STEPS", value_parser = steps, default_value_t = WORK)]
    pub budget: u64,
    /// Read one scenario a line, and print one JSON report a line. A file named .jsonl is always read so
    #[arg(long)]
    pub jsonl: bool,
    /// Use so many cores [default: all]. The reports are the same
    #[arg(long, value_name = "COUNT", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub cores: Option<u16>,
}

impl Command {
    pub(crate) fn common(&self) -> &Common {
        let (Self::Solve { common, .. } | Self::Simulate { common, .. } | Self::Diagram { common, .. }) = self;
        common
    }

    /// Whether it asks for a form of output that holds one scenario.
    pub(crate) fn is_only_for_one(&self) -> bool {
        match *self {
            Self::Solve { csv, latex, .. } => csv || latex,
            Self::Simulate { csv, .. } => csv,
            Self::Diagram { dot, tikz, .. } => dot || tikz,
        }
    }
}

fn setting(text: &str) -> Result<(String, String), &'static str> {
    let (path, value) = text.split_once('=').ok_or("write a path, = and a value, as in model.servers=13")?;
    Ok((path.trim().into(), value.into()))
}

fn steps(text: &str) -> Result<u64, &'static str> {
    text.parse::<f64>()
        .ok()
        .filter(|steps| (1.0..=1e18).contains(steps))
        .map(|steps| steps as u64)
        .ok_or("write a number from 1 to 1e18")
}
