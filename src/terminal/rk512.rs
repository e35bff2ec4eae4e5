//! RK512 within a session: whose turn it is, and how long a reaction may take.

use std::time::Duration;

use super::Outcome;
use crate::line::Instant;
use crate::protocol::rk512::{Active, Message, Passive, Progress};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Stage {
    /// The next telegram is to be sent.
    Due,
    Sending,
    Awaiting {
        until: Instant,
    },
}

#[derive(Debug)]
pub(super) struct Rk512 {
    pub passive: Passive,
    /// Our answer to the partner's latest command, until it is sent.
    pub reaction: Option<Vec<u8>>,
    patience: Duration,
    job: Option<(Active, Stage)>,
}

impl Rk512 {
    pub fn new(patience: Duration) -> Self {
        Self { passive: Passive::default(), reaction: None, patience, job: None }
    }

    pub fn job(&self) -> Option<&Active> {
        self.job.as_ref().map(|(job, _)| job)
    }

    pub fn start(&mut self, job: Active) {
        self.job = Some((job, Stage::Due));
    }

    pub fn has_telegram(&self) -> bool {
        matches!(self.job, Some((_, Stage::Due)))
    }

    pub fn take_telegram(&mut self) -> Option<Vec<u8>> {
        let (job, stage) = self.job.as_mut().filter(|(_, stage)| *stage == Stage::Due)?;
        *stage = Stage::Sending;
        Some(job.next_telegram())
    }

    pub fn handle_acknowledged(&mut self, now: Instant) {
        if let Some((_, stage)) = &mut self.job {
            *stage = Stage::Awaiting { until: now + self.patience };
        }
    }

    /// Takes a received block. Returns the outcome if it ends our job.
    pub fn handle_block(&mut self, block: &[u8]) -> Option<Outcome> {
        let Some(Message::Reaction { to_follow_up, error, data }) = Message::parse(block) else {
            self.reaction = Some(self.passive.react(block));
            return None;
        };
        let Some((job, stage @ Stage::Awaiting { .. })) = &mut self.job else { return None };
        let outcome = match job.handle_reaction(to_follow_up, error, data) {
            Progress::Stale => return None,
            Progress::More => {
                *stage = Stage::Due;
                return None;
            }
            Progress::WrongLength(due, came) => return self.abort(Outcome::WrongLength(due, came)),
            Progress::Refused(code) if job.done > 0 => return self.abort(Outcome::Rejected(code)),
            Progress::Refused(code) => Outcome::Rejected(code),
            Progress::Done if job.writes() => Outcome::Written(job.location, job.done / 2),
            Progress::Done => Outcome::Fetched(job.location, std::mem::take(&mut job.data)),
        };
        self.job = None;
        Some(outcome)
    }

    pub fn deadline(&self) -> Option<Instant> {
        match self.job {
            Some((_, Stage::Awaiting { until })) => Some(until),
            _ => None,
        }
    }

    /// Ends our job, if there is one, for this reason.
    pub fn abort(&mut self, cause: Outcome) -> Option<Outcome> {
        let (job, stage) = self.job.take()?;
        let may_have_written = job.writes() && (job.done > 0 || stage != Stage::Due);
        Some(if may_have_written { Outcome::Unknown(Box::new(cause)) } else { cause })
    }
}
