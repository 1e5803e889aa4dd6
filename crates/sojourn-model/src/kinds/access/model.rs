//! A protocol and its settings.

use std::f64::consts::E;

use sojourn_math::distribution::{Count, Distribution};

use super::metrics::{MEAN_SOJOURN, MEAN_WAIT};
use crate::report::text::share;
use crate::report::{Concern, Solution};

/// A medium access protocol.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Protocol {
    Aloha,
    Backlog,
    Csma,
    CsmaCd,
    Dcf,
    Polling,
    TokenRing,
    Reservation,
    Prma,
    Fdma,
    Tdma,
    Ofdma,
    Cdma,
}

use Protocol::*;

impl Protocol {
    pub const ALL: [Self; 13] =
        [Aloha, Backlog, Csma, CsmaCd, Dcf, Polling, TokenRing, Reservation, Prma, Fdma, Tdma, Ofdma, Cdma];
    pub const NAMES: [&str; 13] = [
        "aloha",
        "aloha-backlog",
        "csma",
        "csma-cd",
        "dcf",
        "polling",
        "token-ring",
        "reservation-aloha",
        "prma",
        "fdma",
        "tdma",
        "ofdma",
        "cdma",
    ];

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }

    pub fn title(self) -> &'static str {
        [
            "Aloha",
            "Aloha with a backlog",
            "CSMA",
            "CSMA/CD",
            "802.11 DCF",
            "polling",
            "token ring",
            "reservation Aloha",
            "PRMA",
            "FDMA",
            "TDMA",
            "OFDMA",
            "CDMA",
        ][self as usize]
    }
}

/// Whom the token serves at a station.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Visit {
    Exhaustive,
    Gated,
    Limited,
}

/// The fields are the scenario's. One that the protocol does not take holds its default, or else NaN.
#[derive(Clone, Debug)]
pub struct Access {
    pub protocol: Protocol,
    pub packet: Distribution,
    pub attempt_rate: Option<f64>,
    pub arrival_rate: Option<f64>,
    pub stations: f64,
    pub backoff: f64,
    pub is_slotted: bool,
    pub capture: f64,
    pub p_new: f64,
    pub p_retry: f64,
    pub propagation: f64,
    pub persistence: f64,
    pub slot: f64,
    pub window: f64,
    pub doublings: f64,
    pub retry_limit: f64,
    pub success_time: f64,
    pub collision_time: f64,
    pub hop: Distribution,
    pub visit: Visit,
    /// A packet holds the token for at least the first, and then for the second.
    pub release: [f64; 2],
    pub slots: f64,
    pub length: Count,
    pub has_end_flag: bool,
    /// These three count slots.
    pub mean_on: f64,
    pub mean_off: f64,
    pub max_delay: f64,
    pub permission: f64,
    pub guard: f64,
    /// How many packets go at once: OFDMA's channels, or CDMA's codes.
    pub channels: f64,
    pub gain: f64,
    /// The least Eb/N₀ in decibels, and the interference from other cells.
    pub eb_n0_db: f64,
    pub other_cell: f64,
    pub activity: f64,
}

impl Access {
    pub fn rate(&self) -> Option<f64> {
        self.attempt_rate.or(self.arrival_rate)
    }

    pub fn load(&self) -> Option<f64> {
        Some(self.rate()? * self.packet.mean())
    }

    /// How many packet times an Aloha packet is open to collision.
    pub fn exposure(&self) -> f64 {
        if self.is_slotted { 1.0 } else { 2.0 }
    }

    /// The mean change of a backlog in one slot: new packets less successes.
    pub fn drift(&self, backlog: usize) -> f64 {
        let (idle, held) = (self.stations - backlog as f64, backlog as f64);
        let silence = idle * libm::log1p(-self.p_new) + held * libm::log1p(-self.p_retry);
        let alone =
            libm::exp(silence) * (idle * self.p_new / (1.0 - self.p_new) + held * self.p_retry / (1.0 - self.p_retry));
        idle * self.p_new - (1.0 - self.capture) * alone + self.capture * libm::expm1(silence)
    }

    /// The backlogs at which the drift changes its sign. They are stable and unstable in turn.
    pub fn equilibria(&self) -> Vec<usize> {
        let rises = |backlog: usize| self.stations > 1.0 && self.drift(backlog) > 0.0;
        (0..=self.stations as usize).filter(|&backlog| rises(backlog) != (backlog == 0 || rises(backlog - 1))).collect()
    }

    /// The mean time for which a packet holds the token.
    pub fn token_time(&self) -> f64 {
        self.packet.mean().max(self.release[0]) + self.release[1]
    }

    /// The most efficiency that new packets can reach, where that takes no search.
    pub fn capacity(&self) -> Option<f64> {
        let (time, capture) = (self.packet.mean(), self.capture);
        Some(match self.protocol {
            Aloha => (capture + (1.0 - capture) * libm::exp(-1.0 / (1.0 - capture))) / self.exposure(),
            CsmaCd => time / (time + self.propagation + E * self.slot),
            Polling | TokenRing if time < self.packet.support()[1] && self.release[0] > 0.0 => return None,
            Polling | TokenRing => {
                time / (self.token_time() + if self.visit == Visit::Limited { self.hop.mean() } else { 0.0 })
            }
            Fdma | Tdma | Ofdma => 1.0 - self.guard,
            Cdma => self.channels / self.gain,
            _ => return None,
        })
    }

    pub fn is_overloaded(&self) -> bool {
        // Where the capacity is not known, it is at most this.
        let most = self.capacity().unwrap_or(self.packet.mean() / self.token_time());
        self.arrival_rate.is_some_and(|rate| rate * self.packet.mean() >= most * (1.0 - 1e-12))
    }

    pub fn flag_overload(&self, solution: &mut Solution) {
        let most = self.capacity().map_or(String::new(), |most| format!(", which is {} of its time", share(most)));
        solution.stable = false;
        solution.warn(Concern::Overload, format!("More is offered than the channel can carry{most}."));
        solution.exact(&MEAN_WAIT, f64::INFINITY);
        solution.exact(&MEAN_SOJOURN, f64::INFINITY);
    }

    /// What the model leaves out, whatever the method.
    pub fn caution(&self, solution: &mut Solution) {
        if self.protocol == CsmaCd {
            solution
                .warn(Concern::StandIn, "Backoff is ideal here. Ethernet's doubling backoff is not, and is less fair.");
        }
        if self.can_collapse() {
            solution.warn(
                Concern::StandIn,
                "With an infinite population the channel collapses in the end. The calm values hold until then.",
            );
        }
    }

    /// The efficiency that capture leaves when attempts are without limit.
    pub fn collapsed_efficiency(&self) -> f64 {
        if self.protocol == Aloha { self.capture / self.exposure() } else { 0.0 }
    }

    /// Whether repeats, once they are many, pile up for good.
    pub fn can_collapse(&self) -> bool {
        let can_collide = self.protocol == Aloha || self.protocol == Csma && self.propagation + self.persistence > 0.0;
        can_collide && self.arrival_rate.is_some() && self.load() > Some(self.collapsed_efficiency())
    }
}
