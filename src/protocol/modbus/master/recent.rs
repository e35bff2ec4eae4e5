use std::collections::VecDeque;
use std::time::Duration;

use crate::line::{Instant, millis};

/// How late an echo can be.
const MEMORY: Duration = millis(500);

/// Our last telegrams, so that an echo that outlasts a short timeout is not taken for another master.
#[derive(Debug, Default)]
pub(super) struct RecentlySent(VecDeque<(Vec<u8>, Instant)>);

impl RecentlySent {
    pub fn add(&mut self, telegram: Vec<u8>, sent_by: Instant) {
        while self.0.front().is_some_and(|(_, earlier)| *earlier + MEMORY < sent_by) {
            self.0.pop_front();
        }
        self.0.push_back((telegram, sent_by));
    }

    pub fn holds(&self, telegram: &[u8], heard_at: Instant) -> bool {
        self.0.iter().any(|(sent, sent_by)| sent == telegram && heard_at <= *sent_by + MEMORY)
    }
}
