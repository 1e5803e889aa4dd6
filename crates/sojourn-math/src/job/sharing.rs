//! Independent pieces of a job, done ahead on other cores.
//!
//! A job that meets many pieces asks for help. Its driver may then start the same job elsewhere as helpers, deal the
//! pieces out, and bring back what they found. The job still goes through its pieces in order, and does itself each
//! that nobody has done. So the number of cores changes neither a result nor a refusal.

use std::pin::Pin;
use std::task::Poll;

use super::{Job, Meter, Parcel};
use crate::error::Result;

/// Fewer steps are over before a helper has started.
const WORTH_SHARING: f64 = 2e6;
/// A helper repeats all that comes before the pieces, so they must be this many times as long.
const WORTH_REPEATING: f64 = 4.0;

/// The numbers of the pieces that fall to one job.
pub type Turns = Box<dyn Iterator<Item = usize>>;

/// What a paused job wants of its driver.
#[derive(Debug, Default)]
pub enum HelpRequest {
    /// Only to go on.
    #[default]
    Nothing,
    /// Helpers for this round of pieces, and then [`Job::lead`]. It may be ignored.
    Help(usize),
    /// What the helpers found, through [`Job::deliver`].
    Findings,
    /// A helper is done, and has found this.
    Leave(Vec<f64>),
}

/// The state of a job's work on other cores.
#[derive(Default)]
pub(super) struct Helpers {
    rounds: usize,
    helps_with: Option<usize>,
    turns: Option<Turns>,
    wish: HelpRequest,
    findings: Parcel,
}

impl<T> Job<T> {
    /// Makes a job that has not begun a helper of its twin.
    pub fn help(&mut self, round: usize, turns: Turns) {
        self.account.crew.borrow_mut().helps_with = Some(round);
        self.lead(turns);
    }

    /// Tells a job that asked for help which pieces are its own.
    pub fn lead(&mut self, turns: Turns) {
        self.account.crew.borrow_mut().turns = Some(turns);
    }

    /// Hands over what one helper has found.
    pub fn deliver(&mut self, findings: &[f64]) {
        self.account.crew.borrow_mut().findings.numbers.extend(findings);
    }

    /// Each wish is told once.
    pub fn wish(&mut self) -> HelpRequest {
        std::mem::take(&mut self.account.crew.borrow_mut().wish)
    }
}

/// Does one piece. One that goes wrong gives nothing, and is left to the job itself.
pub(super) type Piece<'a> = &'a dyn Fn(usize, Meter) -> Pin<Box<dyn Future<Output = Option<Parcel>> + 'a>>;

/// The pieces that were done ahead, each with the steps that it took.
pub struct Ahead(Vec<Option<(f64, Parcel)>>);

impl Ahead {
    /// Pays for a piece as if it were done only now.
    pub async fn take(&mut self, index: usize, meter: &Meter) -> Result<Option<Parcel>> {
        let Some((steps, parcel)) = self.0.get_mut(index).and_then(Option::take) else { return Ok(None) };
        meter.afford(steps)?;
        meter.account.spent.update(|spent| spent + steps as u64);
        meter.spend(0).await?;
        Ok(Some(parcel))
    }
}

impl Meter {
    /// A meter whose holder shares no work.
    pub fn alone(&self) -> Self {
        Self { is_alone: true, ..self.clone() }
    }

    pub fn is_helping(&self) -> bool {
        self.account.crew.borrow().helps_with.is_some()
    }

    pub fn spent(&self) -> f64 {
        self.account.spent.get() as f64
    }

    /// Offers `count` pieces, of about `each` steps, to other cores.
    pub async fn share(&self, count: usize, each: f64, piece: Piece<'_>) -> Ahead {
        let (account, before) = (&*self.account, self.account.spent.get());
        let Some(turns) = self.turns(count as f64 * each).await else { return Ahead(Vec::new()) };
        let mut own = Parcel::default();
        for index in turns.take_while(|&index| index < count) {
            let began = self.spent();
            let Some(parcel) = piece(index, self.part(index, count).alone()).await else { break };
            self.reach((index + 1) as f64 / count as f64);
            own.put(index as f64);
            own.put(self.spent() - began);
            own.put_list(&mut parcel.numbers.into_iter());
        }
        if self.is_helping() {
            self.tell(HelpRequest::Leave(own.numbers)).await;
            return std::future::pending().await;
        }
        account.spent.set(before);
        account.crew.borrow_mut().findings = own;
        self.tell(HelpRequest::Findings).await;
        let (mut all, mut ahead) = (std::mem::take(&mut account.crew.borrow_mut().findings), Vec::new());
        ahead.resize_with(count, || None);
        while !all.is_read() {
            let index = all.take_count();
            ahead[index] = Some((all.take(), Parcel::of(all.take_list())));
        }
        Ahead(ahead)
    }

    /// This job's part of a round of so much work, if it is shared.
    async fn turns(&self, work: f64) -> Option<Turns> {
        let crew = &self.account.crew;
        if self.is_alone {
            return None;
        }
        crew.borrow_mut().rounds += 1;
        let (round, helps_with) = (crew.borrow().rounds, crew.borrow().helps_with);
        match helps_with {
            Some(own) if own == round => {}
            None if work > WORTH_SHARING.max(WORTH_REPEATING * self.spent()) => {
                self.tell(HelpRequest::Help(round)).await
            }
            _ => return None,
        }
        crew.borrow_mut().turns.take()
    }

    /// Ends the slice, so that the driver can act on the wish.
    async fn tell(&self, wish: HelpRequest) {
        self.account.crew.borrow_mut().wish = wish;
        let mut must_pause = true;
        std::future::poll_fn(|_| if std::mem::take(&mut must_pause) { Poll::Pending } else { Poll::Ready(()) }).await;
    }
}
