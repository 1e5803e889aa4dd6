//! A bar for long work.

use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use sojourn_core::Error;
use sojourn_view::Job;

/// Runs a job to its end. A long one shows a progress bar, if a terminal is there to see it.
pub(crate) fn finish<T>(job: Job<T>) -> Result<T, Error> {
    finish_with(job, |_| {})
}

/// The same, and lets `attend` see to the job before each slice.
pub(crate) fn finish_with<T>(mut job: Job<T>, mut attend: impl FnMut(&mut Job<T>)) -> Result<T, Error> {
    const SLICE: u64 = 1_000_000;
    const MARKS: f64 = 1000.0;
    let (began, mut bar) = (Instant::now(), None::<ProgressBar>);
    let outcome = loop {
        attend(&mut job);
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
