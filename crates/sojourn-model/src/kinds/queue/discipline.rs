//! The orders of service in one line, and their names.

/// The order of service in one line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Discipline {
    Fifo,
    Lifo,
    Random,
    Sharing,
    PreemptiveLifo,
    ShortestJob,
    ShortestRemainder,
}

/// What a discipline is called.
pub struct DisciplineNames {
    pub discipline: Discipline,
    /// In a scenario.
    pub word: &'static str,
    /// In a menu.
    pub label: &'static str,
    /// In Kendall's notation, the usual one first.
    pub abbreviations: &'static [&'static str],
}

impl Discipline {
    /// In the order of the variants.
    pub const ALL: &[DisciplineNames] = &[
        Self::Fifo.called("fifo", "FCFS (first come)", &["FIFO", "FCFS"]),
        Self::Lifo.called("lifo", "LCFS (last come)", &["LIFO", "LCFS"]),
        Self::Random.called("random", "random order (SIRO)", &["SIRO", "ROS", "RANDOM"]),
        Self::Sharing.called("ps", "processor sharing (PS)", &["PS"]),
        Self::PreemptiveLifo.called("lifo-preemptive", "preemptive LCFS", &["LIFO-PR", "LCFS-PR"]),
        Self::ShortestJob.called("sjf", "shortest job first (SJF)", &["SJF", "SPT", "SJN"]),
        Self::ShortestRemainder.called("srpt", "shortest remaining (SRPT)", &["SRPT"]),
    ];

    const fn called(
        self,
        word: &'static str,
        label: &'static str,
        abbreviations: &'static [&'static str],
    ) -> DisciplineNames {
        DisciplineNames { discipline: self, word, label, abbreviations }
    }

    /// The discipline that a scenario's word names. `None` for one that chooses between classes.
    pub fn from_word(word: &str) -> Option<Self> {
        Self::ALL.iter().find(|names| names.word == word).map(|names| names.discipline)
    }

    pub fn abbreviation(self) -> &'static str {
        Self::ALL[self as usize].abbreviations[0]
    }

    /// Whether a service can be slowed or paused for others.
    pub fn interrupts(self) -> bool {
        matches!(self, Self::Sharing | Self::PreemptiveLifo | Self::ShortestRemainder)
    }

    /// Whether short services go first.
    pub fn is_by_size(self) -> bool {
        matches!(self, Self::ShortestJob | Self::ShortestRemainder)
    }

    /// Whether a service runs to its end, and its length has no part in when it starts.
    pub fn is_plain(self) -> bool {
        matches!(self, Self::Fifo | Self::Lifo | Self::Random)
    }

    /// Whether a newcomer starts at once if any server is there.
    pub fn starts_at_once(self) -> bool {
        matches!(self, Self::Sharing | Self::PreemptiveLifo)
    }
}

#[test]
fn the_names_are_in_the_order_of_the_variants() {
    assert!(Discipline::ALL.iter().enumerate().all(|(index, names)| names.discipline as usize == index));
}
