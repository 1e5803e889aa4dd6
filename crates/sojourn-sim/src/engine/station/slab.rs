//! The customers present. Places are reused, so no event allocates once the slab has grown.

use std::ops::{Index, IndexMut};

use super::messages::NO_MESSAGE;

/// A customer's serial number above its place in the slab. Tickets order by arrival, and the serial
/// number is the generation that tells a stale ticket from that of the place's present holder.
pub(super) type Ticket = u64;

const PLACE_BITS: u32 = 24;
const _: () = assert!(sojourn_model::limits::PRESENT < 1 << PLACE_BITS);

/// Serial numbers begin at 1.
pub(super) const NOBODY: Ticket = 0;

/// Whether a customer waits or is in service.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Stage {
    /// For its service to start.
    Waiting,
    /// Displaced from its service, and back in the room.
    Paused,
    /// In service, or gone.
    Served,
    /// In the service of a server whose shift has ended.
    Overtime,
}

/// One customer at a station.
#[derive(Clone, Copy)]
pub(super) struct Customer {
    pub arrived: f64,
    pub work: f64,
    /// The work that was left when it last entered the room.
    pub remainder: f64,
    /// In service: the wait so far, less the servers' lag clock if they are shared.
    pub wait_mark: f64,
    /// The next customer in the same bulk service.
    pub companion: Ticket,
    pub message: u32,
    pub stage: Stage,
    pub class: u8,
    /// Servers that it holds beyond its own.
    pub borrowed: u32,
    /// Who it is to a network, or to its client.
    pub tag: u32,
    ticket: Ticket,
}

impl Customer {
    #[inline(always)]
    pub(super) fn is_in_room(&self) -> bool {
        matches!(self.stage, Stage::Waiting | Stage::Paused)
    }

    #[inline(always)]
    pub(super) fn new(arrived: f64, work: f64) -> Self {
        let (companion, message, stage) = (NOBODY, NO_MESSAGE, Stage::Waiting);
        Self {
            arrived,
            work,
            remainder: work,
            wait_mark: 0.0,
            companion,
            message,
            stage,
            class: 0,
            borrowed: 0,
            tag: 0,
            ticket: NOBODY,
        }
    }
}

/// The customers at a station, by ticket.
#[derive(Default)]
pub(super) struct Slab {
    places: Vec<Customer>,
    vacant: Vec<u32>,
    serial: u64,
    /// Those in overtime, who do not count in [`Self::len`].
    pub overtime: usize,
}

#[inline(always)]
fn place(ticket: Ticket) -> usize {
    (ticket & ((1 << PLACE_BITS) - 1)) as usize
}

impl Slab {
    #[inline(always)]
    pub(super) fn len(&self) -> usize {
        self.places.len() - self.vacant.len() - self.overtime
    }

    /// Those who wait or are paused. It looks at every place, so it is for views and not for events.
    pub(super) fn in_room(&self) -> impl Iterator<Item = &Customer> {
        self.places.iter().filter(|customer| customer.is_in_room())
    }

    /// The members of one service.
    pub(super) fn served_with(&self, leader: Ticket) -> impl Iterator<Item = Ticket> {
        std::iter::successors(Some(leader), |&member| Some(self[member].companion).filter(|&next| next != NOBODY))
    }

    /// No ticket given so far is above this.
    pub(super) fn latest(&self) -> Ticket {
        ((self.serial + 1) << PLACE_BITS) - 1
    }

    #[inline(always)]
    pub(super) fn insert(&mut self, customer: Customer) -> Ticket {
        let place = self.vacant.pop().map_or(self.places.len(), |place| place as usize);
        self.serial += 1;
        let customer = Customer { ticket: self.serial << PLACE_BITS | place as u64, ..customer };
        match self.places.get_mut(place) {
            Some(vacant) => *vacant = customer,
            None => self.places.push(customer),
        }
        customer.ticket
    }

    #[inline(always)]
    pub(super) fn remove(&mut self, ticket: Ticket) -> Customer {
        self.vacant.push(place(ticket) as u32);
        self[ticket].stage = Stage::Served;
        self[ticket]
    }

    #[inline(always)]
    pub(super) fn is_waiting(&self, ticket: Ticket) -> bool {
        self[ticket].ticket == ticket && self[ticket].stage == Stage::Waiting
    }

    #[inline(always)]
    pub(super) fn is_in_room(&self, ticket: Ticket) -> bool {
        self[ticket].ticket == ticket && self[ticket].is_in_room()
    }
}

impl Index<Ticket> for Slab {
    type Output = Customer;

    #[inline(always)]
    fn index(&self, ticket: Ticket) -> &Customer {
        &self.places[place(ticket)]
    }
}

impl IndexMut<Ticket> for Slab {
    #[inline(always)]
    fn index_mut(&mut self, ticket: Ticket) -> &mut Customer {
        &mut self.places[place(ticket)]
    }
}
