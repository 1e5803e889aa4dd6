//! The `sojourn` command.

#![forbid(unsafe_code)]

mod arguments;
mod cores;
mod data;
mod data_arguments;
mod gallery;
mod input;
mod lines;
mod output;
mod progress;

use std::io::{ErrorKind, Write, stdout};
use std::process::ExitCode;

use arguments::{AnyCommand, Arguments, Command};
use clap::Parser;
use input::Scenarios;
use progress::finish;
use sojourn_core::{Error, ErrorCode, Report};
use sojourn_view::{Document, Job, Table, invalid, spreadsheet};

const REFUSED: u8 = 2;

fn main() -> ExitCode {
    let (outcome, is_json) = match Arguments::parse().command {
        AnyCommand::Scenario(command) => {
            let common = command.common();
            let outcome = match input::scenarios(&common.file, common.jsonl) {
                Ok(Scenarios::Lines(source)) if !command.is_only_for_one() => {
                    let is_whole = lines::answer(source, cores::count(common.cores), &|text| line(&command, text));
                    return ended(is_whole.map(|is_whole| if is_whole { ExitCode::SUCCESS } else { REFUSED.into() }));
                }
                Ok(Scenarios::Lines(_)) => {
                    Err(invalid("", "JSON Lines give JSON reports. Leave out --csv, --latex, --dot and --tikz."))
                }
                Ok(Scenarios::One(text)) => run(&command, &text),
                Err(error) => Err(error),
            };
            (outcome, common.json)
        }
        AnyCommand::Data(command) => (data::run(&command), command.reading().json),
        AnyCommand::Example { id, json } => (gallery::run(id.as_deref(), json), json),
    };
    let (text, status) = match outcome {
        Ok(text) => (text, ExitCode::SUCCESS),
        Err(error) if is_json => (error.to_json() + "\n", REFUSED.into()),
        Err(error) => {
            let way_out = if error.code() == ErrorCode::NeedsSimulation {
                " Leave out ask.method, or run: sojourn simulate"
            } else {
                ""
            };
            eprintln!("error: {}{way_out}", error.to_string().replace(char::is_control, " "));
            return REFUSED.into();
        }
    };
    ended(stdout().write_all(text.as_bytes()).map(|()| status))
}

fn ended(written: std::io::Result<ExitCode>) -> ExitCode {
    written.unwrap_or_else(|fault| {
        // A reader such as `head` may leave early.
        if fault.kind() == ErrorKind::BrokenPipe {
            return ExitCode::SUCCESS;
        }
        eprintln!("error: the output cannot be written: {fault}");
        ExitCode::FAILURE
    })
}

fn report_job(command: &Command, document: &Document) -> Job<Report> {
    match *command {
        Command::Solve { working, explain, latex, .. } => {
            document.solve(working || explain || latex, command.common().budget)
        }
        _ => document.simulate(command.common().budget),
    }
}

/// The answer to one line of many.
fn line(command: &Command, text: &str) -> Result<String, Error> {
    let document = Document::read(text, &command.common().set)?;
    match *command {
        Command::Diagram { window, .. } => Ok(document.diagram(window, command.common().budget)?.finish()?.to_json()),
        _ => Ok(report_job(command, &document).finish()?.to_json()),
    }
}

fn run(command: &Command, text: &str) -> Result<String, Error> {
    let common = command.common();
    let document = Document::read(text, &common.set)?;
    let twin = || Some(report_job(command, &Document::read(text, &common.set).ok()?));
    let report = || cores::finish(report_job(command, &document), cores::count(common.cores), &twin);
    let (report, as_csv) = match *command {
        Command::Solve { explain, latex, .. } if (explain || latex) && !common.json => {
            let report = report()?;
            let explanation = finish(document.explain(&report, common.budget))?;
            eprint!("{}", output::warnings(report.warnings()));
            return Ok(if latex { explanation.to_latex() } else { explanation.to_text() });
        }
        Command::Solve { csv, .. } | Command::Simulate { csv, .. } => (report()?, csv),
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
