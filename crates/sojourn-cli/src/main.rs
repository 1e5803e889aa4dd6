//! The `sojourn` command.

#![forbid(unsafe_code)]

mod arguments;
mod data;
mod data_arguments;
mod gallery;
mod input;
mod output;
mod progress;

use std::io::{ErrorKind, Write, stdout};
use std::process::ExitCode;

use arguments::{AnyCommand, Arguments, Command};
use clap::Parser;
use progress::finish;
use sojourn_core::unstable::{Document, Table, spreadsheet};
use sojourn_core::{Error, ErrorCode};

const REFUSED: u8 = 2;

fn main() -> ExitCode {
    let (outcome, is_json) = match Arguments::parse().command {
        AnyCommand::Scenario(command) => (run(&command), command.common().json),
        AnyCommand::Data(command) => (data::run(&command), command.reading().json),
        AnyCommand::Example { id, json } => (gallery::run(id.as_deref(), json), json),
    };
    let (text, status) = match outcome {
        Ok(text) => (text, ExitCode::SUCCESS),
        Err(error) if is_json => (error.to_json() + "\n", REFUSED.into()),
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
    let document = Document::read(&input::text(&common.file)?, &common.set)?;
    let (report, as_csv) = match *command {
        Command::Solve { explain, latex, .. } if (explain || latex) && !common.json => {
            let report = finish(document.solve(true, common.budget))?;
            let explanation = finish(document.explain(&report, common.budget))?;
            eprint!("{}", output::warnings(report.warnings()));
            return Ok(if latex { explanation.to_latex() } else { explanation.to_text() });
        }
        Command::Solve { csv, working, explain, .. } => {
            (finish(document.solve(working || explain, common.budget))?, csv)
        }
        Command::Simulate { csv, .. } => (finish(document.simulate(common.budget))?, csv),
        Command::Diagram { dot, tikz, window, .. } => {
            let diagram = finish(document.diagram(window, common.budget)?)?;
            return Ok(match () {
                () if common.json => diagram.to_json() + "\n",
                () if dot => diagram.to_dot(),
                () if tikz => diagram.to_tikz(),
                () => for_people(&document.diagram_tables(&diagram), ""),
            });
        }
    };
    if common.json {
        return Ok(report.to_json() + "\n");
    }
    let warnings = output::warnings(report.warnings());
    if as_csv {
        eprint!("{warnings}");
        return Ok(output::csv(&spreadsheet(&report).rows));
    }
    Ok(for_people(&document.tables(&report)?, &warnings))
}

fn for_people(tables: &[Table], warnings: &str) -> String {
    output::for_people(tables.iter().map(|table| (&*table.heading, &*table.rows)), warnings)
}
