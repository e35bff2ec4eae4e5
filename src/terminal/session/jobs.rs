//! What a session sends next: reactions first, then single jobs, RK512, the repeat and the file.

use std::time::Duration;

use super::{Output, Session};
use crate::line::{Direction, Instant, Kind, earliest, millis};
use crate::protocol::rk512::Active;
use crate::terminal::{Command, Condition, DataBlock, Event, Fault, Outcome, Refusal, Telegram};

const MAX_WAITING: usize = 64;
const BREAK: Duration = millis(250);

/// Whose telegram the link has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Origin {
    Single,
    Repeat,
    File,
    Command,
    Reaction,
}

pub(super) enum Waiting {
    Telegram(Vec<u8>),
    Break,
}

pub(super) struct Repeat {
    data: Vec<u8>,
    interval: Duration,
    due: Instant,
}

pub(super) struct File {
    bytes: Vec<u8>,
    sent: usize,
}

impl File {
    pub fn progress(&self) -> (usize, usize) {
        (self.sent, self.bytes.len())
    }
}

impl Session {
    pub(super) fn carry_out(&mut self, command: Command, now: Instant) -> Result<(), Refusal> {
        match command {
            Command::Send(data) => {
                self.config.admit(&data)?;
                self.enqueue(Waiting::Telegram(data))?;
            }
            Command::Repeat(data, interval) => {
                self.config.admit(&data)?;
                self.repeat = Some(Repeat { data, interval, due: now.max(self.ready_at) });
            }
            Command::StopRepeat => self.repeat = None,
            Command::SendFile(bytes) => match bytes.len() {
                0 => return Err(Refusal::Empty),
                size if size > Command::MAX_FILE => return Err(Refusal::FileTooLarge),
                _ if self.file.is_some() => return Err(Refusal::Busy),
                _ => self.file = Some(File { bytes, sent: 0 }),
            },
            Command::Break => self.enqueue(Waiting::Break)?,
            Command::Cancel => self.cancel(now),
            Command::SetRules(rules) => {
                self.rules.clear();
                rules.iter().try_for_each(|rule| self.config.admit(&rule.reply))?;
                self.rules = rules;
            }
            Command::Provoke(provocation, times) => {
                if let Some(armed) = self.link.provocation() {
                    *armed = (times > 0).then_some((provocation, times));
                }
            }
            Command::Write(..) if !self.writes_allowed => return Err(Refusal::WritesLocked),
            Command::Write(location, _) if !location.area().has_blocks() => {
                return Err(Refusal::NotRk512);
            }
            Command::Write(location, words) => {
                self.start_rk512(words.len(), Active::send(location, &words))?;
            }
            Command::Fetch(location, items) => {
                self.start_rk512(items.into(), Active::fetch(location, items))?;
            }
            Command::Store(block) => {
                self.rk512.iter_mut().for_each(|rk512| rk512.passive.store(&block));
            }
        }
        Ok(())
    }

    pub(super) fn enqueue(&mut self, job: Waiting) -> Result<(), Refusal> {
        if self.waiting.len() >= MAX_WAITING {
            return Err(Refusal::Busy);
        }
        self.waiting.push_back(job);
        Ok(())
    }

    pub(super) fn cancel(&mut self, now: Instant) {
        self.link.cancel(&mut self.wire, now);
        let origin = self.current.take().map(|(origin, _)| origin);
        let had_file = self.file.take().is_some();
        if matches!(origin, Some(Origin::Single | Origin::Repeat))
            || had_file
            || !self.waiting.is_empty()
        {
            self.tell(Outcome::Stopped);
        }
        self.waiting.clear();
        self.repeat = None;
        self.abort_rk512(Outcome::Stopped);
    }

    pub(super) fn next_job_at(&self) -> Option<Instant> {
        let rk512_is_due = self
            .rk512
            .as_ref()
            .is_some_and(|rk512| rk512.reaction.is_some() || rk512.has_telegram());
        let is_due = rk512_is_due || !self.waiting.is_empty() || self.file.is_some();
        let repeat = self.repeat.as_ref().map(|repeat| repeat.due.max(self.ready_at));
        earliest([is_due.then_some(self.ready_at), repeat]).filter(|_| self.current.is_none())
    }

    /// Returns whether there was one to start.
    pub(super) fn start_next_job(&mut self, now: Instant) -> bool {
        if self.next_job_at().is_none_or(|due| due > now) {
            return false;
        }
        if let Some(Waiting::Break) = self.waiting.front() {
            self.waiting.pop_front();
            self.send_break(now);
            return true;
        }
        let Some((origin, data)) = self.take_next_telegram(now) else { return false };
        self.link.start(&data, &mut self.wire, now);
        self.current = Some((origin, data.len()));
        self.events.push_back(Event::Telegram(Telegram {
            at: now,
            duration: self.wire.line.wire_time(data.len()),
            direction: Direction::Sent,
            condition: Condition::Complete,
            data,
        }));
        true
    }

    pub(super) fn finish_job(&mut self, result: Result<Option<u8>, Fault>, now: Instant) {
        let Some((origin, length)) = self.current.take() else { return };
        self.ready_at = now + self.config.pause;
        match (origin, result) {
            (Origin::Command, Ok(_)) => {
                self.rk512.iter_mut().for_each(|rk512| rk512.handle_acknowledged(now));
            }
            (Origin::Command, Err(fault)) => self.abort_rk512(Outcome::Failed(fault)),
            (Origin::Reaction, Ok(_)) => {}
            (Origin::File, Ok(_)) => {
                self.file.iter_mut().for_each(|file| file.sent += length);
                if let Some(file) = self.file.take_if(|file| file.sent == file.bytes.len()) {
                    self.tell(Outcome::FileSent(file.sent));
                }
            }
            (_, Ok(None)) => self.tell(Outcome::Sent(length)),
            (_, Ok(Some(attempt))) => self.tell(Outcome::Acknowledged(length, attempt)),
            (_, Err(fault)) => {
                self.file.take_if(|_| origin == Origin::File);
                self.tell(Outcome::Failed(fault));
            }
        }
    }

    fn take_next_telegram(&mut self, now: Instant) -> Option<(Origin, Vec<u8>)> {
        if let Some(reaction) = self.rk512.as_mut().and_then(|rk512| rk512.reaction.take()) {
            return Some((Origin::Reaction, reaction));
        }
        if let Some(Waiting::Telegram(data)) = self.waiting.pop_front() {
            return Some((Origin::Single, data));
        }
        if let Some(command) = self.rk512.as_mut().and_then(|rk512| rk512.take_telegram()) {
            return Some((Origin::Command, command));
        }
        if let Some(repeat) = self.repeat.as_mut().filter(|repeat| repeat.due <= now) {
            // The beat is kept, but rounds that were missed are not made up for.
            let on_the_beat = repeat.due + repeat.interval;
            repeat.due = if on_the_beat > now { on_the_beat } else { now + repeat.interval };
            return Some((Origin::Repeat, repeat.data.clone()));
        }
        let File { bytes, sent } = self.file.as_ref()?;
        Some((Origin::File, bytes[*sent..].chunks(self.config.longest()).next()?.to_vec()))
    }

    fn start_rk512(&mut self, items: usize, job: Active) -> Result<(), Refusal> {
        let fits = (1..=DataBlock::MAX_WORDS.into()).contains(&items);
        let rk512 = self.rk512.as_mut().filter(|_| fits).ok_or(Refusal::NotRk512)?;
        if rk512.job().is_some() {
            return Err(Refusal::Busy);
        }
        rk512.start(job);
        Ok(())
    }

    fn send_break(&mut self, now: Instant) {
        self.queue_written();
        self.outputs.push_back(Output::Break(BREAK));
        self.wire.record(now, Kind::BreakSent, Vec::new());
        self.ready_at = self.wire.busy_until.max(now) + BREAK + self.wire.gap() + self.config.pause;
        self.tell(Outcome::BreakSent);
    }
}
