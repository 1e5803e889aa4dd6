//! How many members of each batch are still present.

/// The message of a customer who came alone.
pub(super) const NO_MESSAGE: u32 = u32::MAX;

/// The number of members left in each batch.
#[derive(Default)]
pub(super) struct Messages {
    members: Vec<u32>,
    vacant: Vec<u32>,
}

impl Messages {
    /// Counts one more member of `message`, which is opened for the first.
    pub(super) fn add_member(&mut self, message: &mut Option<u32>) -> u32 {
        let number = *message.get_or_insert_with(|| {
            self.vacant.pop().unwrap_or_else(|| {
                self.members.push(0);
                self.members.len() as u32 - 1
            })
        });
        self.members[number as usize] += 1;
        number
    }

    #[inline(always)]
    pub(super) fn loses_last_member(&mut self, message: u32) -> bool {
        let Some(members) = self.members.get_mut(message as usize) else { return false };
        *members -= 1;
        if *members == 0 {
            self.vacant.push(message);
        }
        *members == 0
    }
}
