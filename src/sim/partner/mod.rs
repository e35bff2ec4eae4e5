//! The demo's partners for the terminal protocols, each on a point-to-point line of its own.

use std::time::Duration;

use super::{Adapter, Device, Faults, VirtualLine};
use crate::line::{
    Direction, Echo, EchoSetting, Instant, LineError, LineSettings, earliest, millis,
};
use crate::terminal::{
    Area, AsciiEnd, Command, Condition, Config, DataBlock, Event, Framing, Location, Output,
    Priority, Procedure, Session,
};

/// How long a partner thinks before it answers.
const THINKING: Duration = millis(20);
const CODES: [&str; 3] = ["4006381333931", "PAL-0042-7731", "9783161484100"];

/// A line to the partner that suits `config`. The partner runs at 9600 8N1.
pub(crate) fn partner_line(config: &Config, line: LineSettings, now: Instant) -> VirtualLine {
    let mut virtual_line = VirtualLine::new(line, Adapter::default(), 3964);
    virtual_line.attach(Partner::new(config, now), Faults::default());
    virtual_line
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    /// Answers `S` with a weight and `T` by taring.
    Scale,
    /// Reads a code every few seconds, and on `T`.
    BarcodeReader,
    /// Answers each block with `OK` and its data, and sends a block of its own now and then.
    Processor,
    /// Has DB10, and now and then writes a counter to DW0 of ours.
    Plc,
}

struct Partner {
    role: Role,
    session: Session,
    /// When it next speaks by itself.
    speaks_at: Instant,
    answer: Option<(Vec<u8>, Instant)>,
    count: u16,
    tare: i64,
}

impl Partner {
    fn new(ours: &Config, now: Instant) -> Self {
        let opposite = |procedure: &Procedure| Procedure {
            priority: if procedure.priority == Priority::Low {
                Priority::High
            } else {
                Priority::Low
            },
            ..Procedure::siemens(procedure.block_check)
        };
        let (role, framing) = match &ours.framing {
            Framing::Ascii { .. } => {
                (Role::Scale, Framing::Ascii { end: AsciiEnd::Delay, character_delay: THINKING })
            }
            Framing::StxEtx { .. } => (Role::BarcodeReader, ours.framing.clone()),
            Framing::P3964(procedure) => (Role::Processor, Framing::P3964(opposite(procedure))),
            Framing::Rk512(procedure, wait) => {
                (Role::Plc, Framing::Rk512(opposite(procedure), *wait))
            }
        };
        let config = Config { pause: THINKING, ..Config::new(framing) };
        let mut session =
            Session::new(config, LineSettings::default(), Echo::new(EchoSetting::Off));
        session.allow_writes(true, now);
        let block = DataBlock::new(Area::Db, 10, (1000..1256).collect());
        session.handle_command(Command::Store(block), now);
        let speaks_at = now + millis(2000);
        Self { role, session, speaks_at, answer: None, count: 0, tare: 0 }
    }

    fn speak(&mut self, now: Instant) {
        self.count = self.count.wrapping_add(1);
        let (command, interval) = match self.role {
            Role::Scale => (Command::Send(self.weight(now)), 5000),
            Role::BarcodeReader => (Command::Send(self.code()), 5000),
            Role::Processor => (Command::Send(format!("PART {:04}", self.count).into()), 10_000),
            Role::Plc => {
                (Command::Write(Location::in_block(Area::Db, 10, 0), vec![self.count]), 10_000)
            }
        };
        self.session.handle_command(command, now);
        self.speaks_at = now + millis(interval);
    }

    fn answer_to(&mut self, data: &[u8], now: Instant) -> Option<Vec<u8>> {
        Some(match (self.role, &data.trim_ascii().to_ascii_uppercase()[..]) {
            (Role::Scale, b"S") => self.weight(now),
            (Role::Scale, b"T") => {
                self.tare = load(now);
                b"T A\r\n".to_vec()
            }
            (Role::Scale, _) => b"ES\r\n".to_vec(),
            (Role::BarcodeReader, b"T") => {
                self.count = self.count.wrapping_add(1);
                self.code()
            }
            (Role::BarcodeReader, _) => b"ERROR".to_vec(),
            (Role::Processor, _) => {
                b"OK ".iter().chain(data).copied().take(Config::USUAL_LIMIT.into()).collect()
            }
            (Role::Plc, _) => return None,
        })
    }

    fn weight(&self, now: Instant) -> Vec<u8> {
        let grams = load(now) - self.tare;
        let (sign, size) = (if grams < 0 { '-' } else { '+' }, grams.abs());
        format!("S {sign}{:03}.{:03} kg\r\n", size / 1000, size % 1000).into()
    }

    fn code(&self) -> Vec<u8> {
        CODES[usize::from(self.count) % CODES.len()].into()
    }
}

/// The grams on the scale.
fn load(now: Instant) -> i64 {
    12_000 + 5 * (now.as_micros() / 1_000_000 % 120).abs_diff(60) as i64
}

impl Device for Partner {
    fn line(&self) -> LineSettings {
        self.session.line()
    }

    fn handle_character(&mut self, character: Result<u8, LineError>, now: Instant) {
        match character {
            Ok(byte) => self.session.handle_bytes(&[byte], now),
            Err(error) => self.session.handle_line_error(error, now),
        }
    }

    fn poll_transmit(&mut self, now: Instant) -> Option<Vec<u8>> {
        self.session.handle_timeout(now);
        if let Some((answer, _)) = self.answer.take_if(|(_, due)| *due <= now) {
            self.session.handle_command(Command::Send(answer), now);
        }
        if self.speaks_at <= now {
            self.speak(now);
        }
        while let Some(event) = self.session.poll_event() {
            if let Event::Telegram(telegram) = event
                && (telegram.direction, telegram.condition)
                    == (Direction::Received, Condition::Complete)
            {
                self.answer =
                    self.answer_to(&telegram.data, now).map(|data| (data, now + THINKING));
            }
        }
        while self.session.poll_record().is_some() {}
        match self.session.poll_output()? {
            Output::Write(bytes) => Some(bytes),
            Output::Break(_) => None,
        }
    }

    fn deadline(&self) -> Option<Instant> {
        earliest([
            self.session.deadline(),
            Some(self.speaks_at),
            self.answer.as_ref().map(|(_, due)| *due),
        ])
    }
}
