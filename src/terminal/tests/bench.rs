use std::time::Duration;

use crate::line::{Direction, Echo, EchoSetting, Instant, LineError, LineSettings, Record, millis};
use crate::terminal::*;
use crate::text::{hex, parse_hex};

/// One character takes exactly 1 ms, and the burst gap is 54 ms.
pub fn line() -> LineSettings {
    LineSettings::new("10000".parse().unwrap(), "8N1".parse().unwrap())
}

pub fn bytes(text: &str) -> Vec<u8> {
    parse_hex(text).unwrap_or_default()
}

pub fn ascii(end: AsciiEnd, delay_ms: u64) -> Config {
    Config::new(Framing::Ascii { end, character_delay: millis(delay_ms) })
}

pub fn stx_etx(start: &str, end: &str) -> Config {
    let (start, end) = (start.parse().unwrap(), end.parse().unwrap());
    Config::new(Framing::StxEtx { start, end, timeout: millis(250) })
}

pub fn p3964(block_check: bool, priority: Priority) -> Config {
    Config::new(Framing::P3964(Procedure { priority, ..Procedure::siemens(block_check) }))
}

/// A session on a virtual clock, with the test as its partner.
pub struct Bench {
    pub session: Session,
    pub now: Instant,
    pub written: Vec<u8>,
    pub breaks: Vec<Duration>,
    pub records: Vec<Record>,
    pub events: Vec<Event>,
}

impl Bench {
    pub fn new(config: Config) -> Self {
        Self::with_echo(config, EchoSetting::Off)
    }

    pub fn with_echo(config: Config, echo: EchoSetting) -> Self {
        let session = Session::new(config, line(), Echo::new(echo));
        let (written, breaks, records, events) = Default::default();
        Self { session, now: Instant::from_micros(1_000_000), written, breaks, records, events }
    }

    pub fn command(&mut self, command: Command) {
        self.session.handle_command(command, self.now);
        self.collect();
    }

    pub fn send(&mut self, data: &str) {
        self.command(Command::Send(bytes(data)));
    }

    pub fn hear(&mut self, wire: &str) {
        self.hear_bytes(&bytes(wire));
    }

    pub fn hear_bytes(&mut self, wire: &[u8]) {
        self.session.handle_bytes(wire, self.now);
        self.collect();
    }

    pub fn hear_error(&mut self) {
        self.session.handle_line_error(LineError::Parity, self.now);
        self.collect();
    }

    pub fn advance(&mut self, ms: u64) {
        self.advance_to(self.now + millis(ms));
    }

    pub fn advance_to(&mut self, end: Instant) {
        while let Some(due) = self.session.deadline().filter(|due| *due <= end) {
            self.now = self.now.max(due);
            self.session.handle_timeout(self.now);
            self.collect();
        }
        self.now = end;
    }

    /// Asserts that exactly this has been written since the last look.
    #[track_caller]
    pub fn wrote(&mut self, wire: &str) {
        assert_eq!(hex(&std::mem::take(&mut self.written)), wire);
    }

    /// Asserts silence for just under `ms`, and then `wire`.
    #[track_caller]
    pub fn writes_after(&mut self, ms: u64, wire: &str) {
        self.advance(ms - 1);
        self.wrote("");
        self.advance(1);
        self.wrote(wire);
    }

    pub fn take<T>(&mut self, pick: impl Fn(&Event) -> Option<T>) -> Vec<T> {
        let picked = self.events.iter().filter_map(&pick).collect();
        self.events.retain(|event| pick(event).is_none());
        picked
    }

    pub fn telegrams(&mut self) -> Vec<(Condition, Vec<u8>)> {
        self.take(|event| match event {
            Event::Telegram(telegram) if telegram.direction == Direction::Received => {
                Some((telegram.condition, telegram.data.clone()))
            }
            _ => None,
        })
    }

    /// Asserts that exactly these whole telegrams have come since the last look.
    #[track_caller]
    pub fn delivered(&mut self, data: &[&str]) {
        let whole = |data: &&str| (Condition::Complete, bytes(data));
        assert_eq!(self.telegrams(), Vec::from_iter(data.iter().map(whole)));
    }

    pub fn outcomes(&mut self) -> Vec<Outcome> {
        self.take(|event| match event {
            Event::Outcome(outcome) => Some(outcome.clone()),
            _ => None,
        })
    }

    pub fn faults(&mut self) -> Vec<Fault> {
        self.take(|event| match event {
            Event::Rung(Rung { step: Step::Fault(fault), .. }) => Some(*fault),
            _ => None,
        })
    }

    pub fn activity(&self) -> Activity {
        let activity = |event: &Event| match event {
            Event::Activity(activity) => Some(*activity),
            _ => None,
        };
        self.events.iter().rev().find_map(activity).unwrap_or_default()
    }

    pub fn collect(&mut self) {
        while let Some(output) = self.session.poll_output() {
            match output {
                Output::Write(bytes) => self.written.extend(bytes),
                Output::Break(duration) => self.breaks.push(duration),
            }
        }
        self.records.extend(std::iter::from_fn(|| self.session.poll_record()));
        self.events.extend(std::iter::from_fn(|| self.session.poll_event()));
    }
}
