//! One job on several cores.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread::{Builder, Scope, ScopedJoinHandle, available_parallelism, scope};

use sojourn_core::Error;
use sojourn_view::{HelpRequest, Job, Turns};

use crate::progress::finish_with;

/// As much as the main thread has.
const STACK_BYTES: usize = 8 << 20;

pub(crate) fn count(asked: Option<u16>) -> usize {
    asked.map_or_else(|| available_parallelism().map_or(1, usize::from), usize::from)
}

/// Nothing, if the system has no thread to spare.
pub(crate) fn spawn<'a, T: Send + 'a>(
    threads: &'a Scope<'a, '_>,
    work: impl FnOnce() -> T + Send + 'a,
) -> Option<ScopedJoinHandle<'a, T>> {
    Builder::new().stack_size(STACK_BYTES).spawn_scoped(threads, work).ok()
}

/// Runs a job to its end, with helpers if it asks for them. A job cannot move between threads, so each makes its own.
pub(crate) fn finish<T>(job: Job<T>, cores: usize, twin: &(dyn Fn() -> Option<Job<T>> + Sync)) -> Result<T, Error> {
    scope(|threads| {
        let mut helpers = Vec::new();
        finish_with(job, |job| match job.wish() {
            HelpRequest::Help(round) if cores > 1 => {
                let next = Arc::new(AtomicUsize::new(0));
                for _ in 1..cores {
                    let next = next.clone();
                    helpers.extend(spawn(threads, move || help(twin()?, round, turns(next))));
                }
                job.lead(turns(next));
            }
            HelpRequest::Findings => {
                helpers.drain(..).filter_map(|helper| helper.join().ok()?).for_each(|found| job.deliver(&found))
            }
            _ => {}
        })
    })
}

/// Whoever is free takes the next piece.
fn turns(next: Arc<AtomicUsize>) -> Turns {
    Box::new(std::iter::repeat_with(move || next.fetch_add(1, Ordering::Relaxed)))
}

fn help<T>(mut job: Job<T>, round: usize, turns: Turns) -> Option<Vec<f64>> {
    job.help(round, turns);
    while job.advance(u64::MAX).ok()?.result.is_none() {
        if let HelpRequest::Leave(findings) = job.wish() {
            return Some(findings);
        }
    }
    None
}
