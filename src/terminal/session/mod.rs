//! The session's state machine. This file takes input and keeps time; `jobs` decides what is sent.

mod jobs;

use std::collections::VecDeque;
use std::time::Duration;

use super::rk512::Rk512;
use super::{
    Activity, Closing, Command, Condition, Config, Event, Framing, Outcome, Rule, Telegram,
};
use crate::line::{Echo, Instant, LineError, LineSettings, Record, earliest};
use crate::protocol::rk512::Active;
use crate::protocol::stream::{Link, News, Wire};
use jobs::{File, Origin, Repeat, Waiting};

/// What a session needs done with its stream, in order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Output {
    Write(Vec<u8>),
    /// Hold the line low for this long.
    Break(Duration),
}

/// One end of a terminal line, with all that has to keep time. It never transmits unprompted.
///
/// Feed it through the `handle_*` methods, call [`Session::handle_timeout`] at
/// [`Session::deadline`], and drain the `poll_*` methods after each call.
pub(crate) struct Session {
    config: Config,
    wire: Wire,
    link: Box<dyn Link>,
    rk512: Option<Rk512>,
    writes_allowed: bool,
    /// The job that the link has, and the length of its data.
    current: Option<(Origin, usize)>,
    /// When the pause after the last job ends.
    ready_at: Instant,
    waiting: VecDeque<Waiting>,
    repeat: Option<Repeat>,
    file: Option<File>,
    rules: Vec<Rule>,
    activity: Activity,
    outputs: VecDeque<Output>,
    events: VecDeque<Event>,
}

impl Session {
    /// A session on a stream at `line`, with the write lock closed.
    pub fn new(config: Config, line: LineSettings, echo: Echo) -> Self {
        Self {
            wire: Wire::new(config.protocol(), line, config.latency, echo),
            link: config.link(),
            rk512: match config.framing {
                Framing::Rk512(_, patience) => Some(Rk512::new(patience + config.latency * 2)),
                _ => None,
            },
            config,
            writes_allowed: false,
            current: None,
            ready_at: Instant::default(),
            waiting: VecDeque::new(),
            repeat: None,
            file: None,
            rules: Vec::new(),
            activity: Activity::default(),
            outputs: VecDeque::new(),
            events: VecDeque::new(),
        }
    }

    pub fn config(&self) -> &Config {
        &self.config
    }

    pub fn line(&self) -> LineSettings {
        self.wire.line
    }

    /// The stream's echo, which the session may learn.
    pub fn echo(&mut self) -> &mut Echo {
        self.wire.echo()
    }

    pub fn handle_command(&mut self, command: Command, now: Instant) {
        if let Err(refusal) = self.carry_out(command, now) {
            self.tell(Outcome::Refused(refusal));
        }
        self.run(now);
    }

    /// Closing the lock also ends a SEND that is under way.
    pub fn allow_writes(&mut self, allowed: bool, now: Instant) {
        self.writes_allowed = allowed;
        if !allowed && self.rk512.as_ref().and_then(Rk512::job).is_some_and(Active::writes) {
            if self.current.take_if(|(origin, _)| *origin == Origin::Command).is_some() {
                self.link.cancel(&mut self.wire, now);
            }
            self.abort_rk512(Outcome::Stopped);
            self.run(now);
        }
    }

    pub fn handle_bytes(&mut self, bytes: &[u8], now: Instant) {
        self.wire.handle_bytes(&mut *self.link, bytes, now);
        self.run(now);
    }

    pub fn handle_line_error(&mut self, error: LineError, now: Instant) {
        self.wire.handle_line_error(&mut *self.link, error, now);
        self.run(now);
    }

    /// Does whatever is due by `now`.
    pub fn handle_timeout(&mut self, now: Instant) {
        self.run(now);
    }

    /// The stream is about to change to `line`. Jobs end; the repeat, rules and data blocks stay.
    pub fn retune(&mut self, line: LineSettings, now: Instant) {
        let repeat = self.repeat.take();
        self.wind_up(now);
        (self.repeat, self.wire.line) = (repeat, line);
    }

    /// Ends every job and accounts for every byte. Only the `poll_*` methods may follow.
    pub fn close(&mut self, closing: Closing, now: Instant) {
        self.rules.clear();
        self.wind_up(now);
        self.outputs.clear();
        self.wire.transmit.clear();
        self.events.push_back(Event::Closed(closing));
    }

    /// When [`Session::handle_timeout`] is next needed. An idle session needs nothing.
    pub fn deadline(&self) -> Option<Instant> {
        let reaction = self.rk512.as_ref().and_then(Rk512::deadline);
        earliest([self.wire.deadline(&*self.link), self.next_job_at(), reaction])
    }

    pub fn poll_output(&mut self) -> Option<Output> {
        self.queue_written();
        self.outputs.pop_front()
    }

    pub fn poll_record(&mut self) -> Option<Record> {
        self.wire.records.pop_front()
    }

    pub fn poll_event(&mut self) -> Option<Event> {
        self.events.pop_front()
    }

    fn queue_written(&mut self) {
        if !self.wire.transmit.is_empty() {
            self.outputs.push_back(Output::Write(std::mem::take(&mut self.wire.transmit)));
        }
    }

    fn wind_up(&mut self, now: Instant) {
        self.cancel(now);
        self.wire.release(&mut *self.link);
        self.link.flush(&mut self.wire);
        self.take_news(now);
        self.waiting.clear();
    }

    fn run(&mut self, now: Instant) {
        loop {
            self.wire.handle_timeout(&mut *self.link, now);
            self.take_news(now);
            if self.rk512.as_ref().and_then(Rk512::deadline).is_some_and(|due| due <= now) {
                self.abort_rk512(Outcome::NoReaction);
            }
            if !self.start_next_job(now) {
                break;
            }
        }
        self.report_activity();
    }

    fn take_news(&mut self, now: Instant) {
        while let Some(news) = self.wire.news.pop_front() {
            match news {
                News::Rung(rung) => self.events.push_back(Event::Rung(rung)),
                News::Finished(result) => self.finish_job(result, now),
                News::Telegram(telegram) => self.on_telegram(telegram),
            }
        }
    }

    fn on_telegram(&mut self, telegram: Telegram) {
        let data = (telegram.condition == Condition::Complete).then(|| telegram.data.clone());
        self.events.push_back(Event::Telegram(telegram));
        let Some(data) = data else { return };
        if let Some(rk512) = &mut self.rk512 {
            self.events.extend(rk512.handle_block(&data).map(Event::Outcome));
            self.events.extend(rk512.passive.changed.take().map(Event::Stored));
        }
        if let Some(rule) = self.rules.iter().find(|rule| rule.matches(&data))
            && let Err(refusal) = self.enqueue(Waiting::Telegram(rule.reply.clone()))
        {
            self.tell(Outcome::Refused(refusal));
        }
    }

    fn abort_rk512(&mut self, cause: Outcome) {
        let outcome = self.rk512.as_mut().and_then(|rk512| rk512.abort(cause));
        self.events.extend(outcome.map(Event::Outcome));
    }

    fn tell(&mut self, outcome: Outcome) {
        self.events.push_back(Event::Outcome(outcome));
    }

    fn report_activity(&mut self) {
        let activity = Activity {
            sending: matches!(self.current, Some((Origin::Single, _)))
                || !self.waiting.is_empty()
                || self.rk512.as_ref().and_then(Rk512::job).is_some(),
            repeating: self.repeat.is_some(),
            file: self.file.as_ref().map(File::progress),
            replying: !self.rules.is_empty(),
            held: self.link.is_held(),
            provocation: self.link.provocation().and_then(|armed| *armed),
        };
        if std::mem::replace(&mut self.activity, activity) != activity {
            self.events.push_back(Event::Activity(activity));
        }
    }
}
