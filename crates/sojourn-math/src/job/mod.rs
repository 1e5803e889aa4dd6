//! Long work, done in slices.
//!
//! A solver is an `async fn` that pays a [`Meter`] before each piece of work. The meter pauses it when
//! the slice is spent, so the compiler writes the state machine and the solver reads straight through.
//! There is no executor: [`Job::advance`] polls once. Where a job pauses never changes its result.

mod parcel;
mod sharing;

use std::cell::{Cell, RefCell};
use std::pin::Pin;
use std::rc::Rc;
use std::task::{Context, Poll, Waker};

pub use parcel::Parcel;
pub use sharing::{HelpRequest, Turns};

use crate::error::{BUDGET_PATH, Error, Result};

/// Work that is done a slice at a time, and cancelled by dropping it.
pub struct Job<T> {
    /// `None` once the result has been handed over.
    task: Option<Task<T>>,
    account: Rc<Account>,
}

/// The future that a job polls.
type Task<T> = Pin<Box<dyn Future<Output = Result<T>>>>;

/// Where a job stands after a slice.
#[derive(Debug)]
#[non_exhaustive]
pub struct Slice<T> {
    /// A share from 0 to 1 that never falls.
    pub progress: f64,
    /// Present once the job has ended.
    pub result: Option<T>,
}

/// The budget and progress that a job shares with its meters.
#[derive(Default)]
struct Account {
    budget: u64,
    spent: Cell<u64>,
    pause_at: Cell<u64>,
    progress: Cell<f64>,
    crew: RefCell<sharing::Helpers>,
}

impl Account {
    fn has_left(&self, work: f64) -> bool {
        self.spent.get() as f64 + work <= self.budget as f64
    }

    #[cold]
    fn overdrawn(&self) -> Error {
        let budget = self.budget as f64;
        let cause =
            format!("This question takes more than its budget of {budget:e} steps. Ask for less, or raise the budget.");
        Error::too_large(BUDGET_PATH, cause)
    }
}

/// The pause after a payment, if the slice is spent. An `async fn` would be copied into each of hundreds of callers.
#[must_use]
pub struct Payment<'a> {
    account: &'a Account,
    is_affordable: bool,
    must_pause: bool,
}

impl Future for Payment<'_> {
    type Output = Result<()>;

    #[inline(never)]
    fn poll(mut self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<Result<()>> {
        match std::mem::take(&mut self.must_pause) {
            true => Poll::Pending,
            false => Poll::Ready(if self.is_affordable { Ok(()) } else { Err(self.account.overdrawn()) }),
        }
    }
}

impl<T> Job<T> {
    pub fn new<F>(budget: u64, start: impl FnOnce(Meter) -> F) -> Self
    where
        F: Future<Output = Result<T>> + 'static,
    {
        let account = Rc::new(Account { budget, ..Account::default() });
        let meter = Meter { account: account.clone(), from: 0.0, width: 1.0, is_alone: false };
        Self { task: Some(Box::pin(start(meter))), account }
    }

    /// Does about `work` more steps. It pauses before a piece that would overrun the slice, and begins
    /// the next slice with that piece.
    pub fn advance(&mut self, work: u64) -> Result<Slice<T>> {
        let task = self.task.as_mut().ok_or_else(|| Error::invalid("", "This job has already ended."))?;
        self.account.pause_at.set(self.account.spent.get().saturating_add(work));
        match task.as_mut().poll(&mut Context::from_waker(Waker::noop())) {
            Poll::Pending => Ok(Slice { progress: self.account.progress.get(), result: None }),
            Poll::Ready(result) => {
                self.task = None;
                Ok(Slice { progress: 1.0, result: Some(result?) })
            }
        }
    }

    /// The steps paid for so far, with the piece that the next slice begins with.
    pub fn spent(&self) -> u64 {
        self.account.spent.get()
    }

    /// Runs the job to its end.
    pub fn finish(mut self) -> Result<T> {
        loop {
            if let Some(result) = self.advance(u64::MAX)?.result {
                return Ok(result);
            }
        }
    }
}

/// A job's budget of work, and the stretch of its progress bar that the holder fills.
#[derive(Clone)]
pub struct Meter {
    account: Rc<Account>,
    from: f64,
    width: f64,
    is_alone: bool,
}

impl Meter {
    /// Pays for `work` steps that are about to be done.
    #[inline(never)]
    pub fn spend(&self, work: usize) -> Payment<'_> {
        let (account, is_affordable) = (&*self.account, self.account.has_left(work as f64));
        if is_affordable {
            account.spent.set(account.spent.get() + work as u64);
        }
        Payment { account, is_affordable, must_pause: is_affordable && account.spent.get() > account.pause_at.get() }
    }

    /// Refuses at once work that is known to overrun the budget.
    pub fn afford(&self, work: f64) -> Result<()> {
        if self.account.has_left(work) { Ok(()) } else { Err(self.account.overdrawn()) }
    }

    /// A meter for the `index`th of `count` equal parts of this one's work.
    pub fn part(&self, index: usize, count: usize) -> Self {
        let index = index.min(count - 1);
        self.span(index..index + 1, count)
    }

    /// A meter for several neighbouring parts.
    pub fn span(&self, parts: std::ops::Range<usize>, count: usize) -> Self {
        self.between(parts.start as f64 / count as f64, parts.end as f64 / count as f64)
    }

    /// A meter for the stretch between two shares of this one's work.
    pub fn between(&self, from: f64, to: f64) -> Self {
        Self { from: self.from + self.width * from, width: self.width * (to - from), ..self.clone() }
    }

    /// The whole job's budget.
    pub fn budget(&self) -> f64 {
        self.account.budget as f64
    }

    /// Notes that the holder has done this share of its work.
    pub fn reach(&self, share: f64) {
        let progress = &self.account.progress;
        progress.set(progress.get().max(self.from + self.width * share.clamp(0.0, 1.0)));
    }
}

/// Whether a refusal came from the budget, which no other input would have avoided.
pub fn is_over_budget(error: &Error) -> bool {
    error.code() == crate::error::ErrorCode::TooLarge && error.path() == BUDGET_PATH
}

/// Runs work whose size a limit on the input already bounds, outside any job.
pub fn at_once<T>(work: impl AsyncFnOnce(&Meter) -> Result<T>) -> T {
    let account = Account { budget: u64::MAX, pause_at: u64::MAX.into(), ..Account::default() };
    let meter = Meter { account: account.into(), from: 0.0, width: 1.0, is_alone: true };
    match std::pin::pin!(work(&meter)).poll(&mut Context::from_waker(Waker::noop())) {
        Poll::Ready(Ok(result)) => result,
        _ => unreachable!("an unlimited budget neither pauses nor runs out"),
    }
}

#[cfg(test)]
pub fn run<T, F: Future<Output = Result<T>> + 'static>(start: impl FnOnce(Meter) -> F) -> T {
    Job::new(crate::limits::WORK, start).finish().unwrap()
}
