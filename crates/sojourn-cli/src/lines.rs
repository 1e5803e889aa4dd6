//! JSON Lines: a scenario on each line in, and its report on a line out, in order.

use std::io::{BufRead, Read, Result as IoResult, Write, stdout};
use std::sync::Mutex;
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::thread::scope;

use serde_json::{Value, json};
use sojourn_core::Error;
use sojourn_view::{SCENARIO_BYTES, invalid, too_large};

use crate::cores;

/// For each core, so that one slow line stops no other and a long file is never held whole.
const LINES_AHEAD: usize = 64;

/// The report for one line, as JSON.
type Answer = Result<String, Error>;

/// Gives whether every line was answered.
pub(crate) fn answer(
    source: impl BufRead + Send,
    cores: usize,
    report: &(dyn Fn(&str) -> Answer + Sync),
) -> IoResult<bool> {
    let (to_workers, waiting) = sync_channel::<(Answer, SyncSender<Answer>)>(cores);
    let (to_writer, in_order) = sync_channel(LINES_AHEAD * cores);
    let waiting = Mutex::new(waiting);
    let next = || waiting.lock().ok()?.recv().ok();
    let work =
        || std::iter::from_fn(next).for_each(|(line, reply)| drop(reply.send(line.and_then(|line| report(&line)))));
    let read = move || {
        for (number, line) in (1..).zip(lines(source)) {
            if line.as_ref().is_ok_and(|line| line.trim().is_empty()) {
                continue;
            }
            let (reply, answer) = sync_channel(1);
            if to_writer.send((number, answer)).is_err() || to_workers.send((line, reply)).is_err() {
                break;
            }
        }
    };
    scope(|threads| {
        let workers = (0..cores).filter_map(|_| cores::spawn(threads, work)).count();
        (workers > 0)
            .then(|| cores::spawn(threads, read))
            .flatten()
            .ok_or_else(|| std::io::Error::other("no thread could be started"))?;
        write(in_order)
    })
}

/// A line that is too long is never held whole.
fn lines(mut source: impl BufRead) -> impl Iterator<Item = Answer> {
    let mut has_failed = false;
    std::iter::from_fn(move || {
        if has_failed {
            return None;
        }
        let mut line = Vec::new();
        let mut outcome = (&mut source).take(SCENARIO_BYTES as u64 + 8).read_until(b'\n', &mut line);
        let is_cut = line.len() == SCENARIO_BYTES + 8 && !line.ends_with(b"\n");
        if is_cut {
            outcome = source.skip_until(b'\n');
        }
        has_failed = outcome.is_err();
        match outcome {
            Err(fault) => Some(Err(invalid("", &format!("The rest cannot be read: {fault}.")))),
            Ok(_) if is_cut => {
                Some(Err(too_large("", &format!("A line holds at most {} MB.", SCENARIO_BYTES / 1_000_000))))
            }
            Ok(_) => (!line.is_empty()).then(|| Ok(String::from_utf8_lossy(line.trim_ascii_end()).into_owned())),
        }
    })
}

fn write(in_order: Receiver<(usize, Receiver<Answer>)>) -> IoResult<bool> {
    let mut is_whole = true;
    for (number, answer) in in_order {
        let line = answer.recv().map_err(std::io::Error::other)?.unwrap_or_else(|error| {
            is_whole = false;
            eprintln!("error: line {number}: {}", error.to_string().replace(char::is_control, " "));
            let refusal: Value = serde_json::from_str(&error.to_json()).unwrap_or_default();
            json!({ "error": refusal["error"], "line": number }).to_string()
        });
        writeln!(stdout(), "{line}")?;
    }
    Ok(is_whole)
}
