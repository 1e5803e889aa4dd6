//! The `sojourn` command.

#![forbid(unsafe_code)]

mod arguments;
mod input;
mod output;

use std::io::{ErrorKind, Write, stdout};
use std::process::ExitCode;
use std::time::{Duration, Instant};

use arguments::{Arguments, Command};
use clap::Parser;
use indicatif::{ProgressBar, ProgressStyle};
use sojourn_core::unstable::{Document, Job, spreadsheet};
use sojourn_core::{Error, ErrorCode};

const REFUSED: u8 = 2;

fn main() -> ExitCode {
    let command = Arguments::parse().command;
    let (text, status) = match run(&command) {
        Ok(text) => (text, ExitCode::SUCCESS),
        Err(error) if command.common().json => (error.to_json() + "\n", REFUSED.into()),
        Err(error) => {
            let way_out = if error.code() == ErrorCode::NeedsSimulation { " Run: sojourn simulate" } else { "" };
            eprintln!("error: {}{way_out}", error.to_string().replace(char::is_control, " "));
            return REFUSED.into();
        }
    };
    match stdout().write_all(text.as_bytes()) {
        // A reader such as `head` may leave early.
        Err(fault) if fault.kind() != ErrorKind::BrokenPipe => {
            eprintln!("error: the output cannot be written: {fault}");
            ExitCode::FAILURE
        }
        _ => status,
    }
}

fn run(command: &Command) -> Result<String, Error> {
    let common = command.common();
    let document = Document::read(&input::read(&common.file)?, &common.set)?;
    let (report, as_csv) = match *command {
        Command::Solve { csv, working, .. } => (finish(document.solve(working, common.budget))?, csv),
        Command::Simulate { csv, .. } => (finish(document.simulate(common.budget))?, csv),
        Command::Diagram { dot, tikz, window, .. } => {
            let diagram = finish(document.diagram(window, common.budget)?)?;
            return Ok(match () {
                () if common.json => diagram.to_json() + "\n",
                () if dot => diagram.to_dot(),
                () if tikz => diagram.to_tikz(),
                () => output::for_people(&document.diagram_tables(&diagram)),
            });
        }
    };
    if common.json {
        return Ok(report.to_json() + "\n");
    }
    let warnings: String =
        report.warnings().map(|warning| format!("warning: {}\n", warning.replace(char::is_control, " "))).collect();
    if as_csv {
        eprint!("{warnings}");
        return Ok(output::csv(&spreadsheet(&report)));
    }
    Ok(output::for_people(&document.tables(&report)?) + if warnings.is_empty() { "" } else { "\n" } + &warnings)
}

/// Runs a job to its end. A long one shows a progress bar, if a terminal is there to see it.
fn finish<T>(mut job: Job<T>) -> Result<T, Error> {
    const SLICE: u64 = 1_000_000;
    const MARKS: f64 = 1000.0;
    let (began, mut bar) = (Instant::now(), None::<ProgressBar>);
    let outcome = loop {
        match job.advance(SLICE) {
            Err(error) => break Err(error),
            Ok(slice) => match slice.result {
                Some(result) => break Ok(result),
                None if began.elapsed() > Duration::from_millis(400) => {
                    let style = || {
                        ProgressStyle::with_template("{wide_bar} {percent:>3}%  {elapsed}")
                            .unwrap_or_else(|_| ProgressStyle::default_bar())
                    };
                    let bar = bar.get_or_insert_with(|| ProgressBar::new(MARKS as u64).with_style(style()));
                    bar.set_position((slice.progress * MARKS) as u64);
                }
                None => {}
            },
        }
    };
    bar.inspect(ProgressBar::finish_and_clear);
    outcome
}
