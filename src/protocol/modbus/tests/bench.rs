use std::time::Duration;

use crate::line::{EchoSetting, Instant, Kind, LineSettings, Record, millis};
use crate::protocol::modbus::*;
use crate::text::{hex, parse_hex};

pub const Q: &str = "01 03 00 00 00 01 84 0A";
pub const A: &str = "01 03 02 00 2A 39 9B";

pub fn bytes(text: &str) -> Vec<u8> {
    parse_hex(text).unwrap()
}

pub fn read(address: u16, count: u16) -> Request {
    Request::Read { table: Table::Holding, address, count }
}

pub fn registers(words: &[u16]) -> Outcome {
    Outcome::Answered(Reply::Registers(words.to_vec()))
}

pub fn setup(baud: u32, mode: Mode, echo: EchoSetting) -> Setup {
    let line = LineSettings { baud: baud.try_into().unwrap(), ..LineSettings::default() };
    Setup { echo, ..Setup::new(line, mode) }
}

/// Runs a dialogue once for each size in which its bytes could arrive.
pub fn at_every_chunk_size(setup: Setup, dialogue: impl Fn(&mut Bench)) {
    for chunk in 1..=80 {
        println!("chunks of {chunk}");
        dialogue(&mut Bench { chunk, ..Bench::new(setup) });
    }
}

/// A master on a virtual clock, with the test as the line.
pub struct Bench {
    pub master: Master,
    pub now: Instant,
    pub chunk: usize,
    pub chunk_gap: Duration,
    pub timing: Timing,
    pub records: Vec<Record>,
    sent: Vec<u8>,
}

impl Bench {
    pub fn new(setup: Setup) -> Self {
        Self {
            master: Master::new(setup),
            now: Instant::from_micros(10_000_000),
            chunk: usize::MAX,
            chunk_gap: millis(1),
            timing: Timing::default(),
            records: Vec::new(),
            sent: Vec::new(),
        }
    }

    pub fn ask(&mut self, unit: u8, request: Request) {
        self.master.start(Query::new(Unit(unit), request, self.timing), self.now).unwrap();
        self.drain();
    }

    pub fn receive(&mut self, hex: &str) {
        self.receive_bytes(&bytes(hex));
    }

    pub fn receive_bytes(&mut self, bytes: &[u8]) {
        for chunk in bytes.chunks(self.chunk) {
            self.advance(self.chunk_gap);
            self.master.handle_bytes(chunk, self.now);
            self.drain();
        }
    }

    pub fn advance(&mut self, duration: Duration) {
        let end = self.now + duration;
        while self.master.deadline().is_some_and(|due| due <= end) {
            self.step();
        }
        self.now = end;
    }

    /// Lets time pass until a telegram is written.
    pub fn next_sent(&mut self) -> Vec<u8> {
        while self.sent.is_empty() {
            self.step();
        }
        self.take_sent()
    }

    pub fn take_sent(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.sent)
    }

    /// Lets time pass until the exchange ends.
    pub fn finish(&mut self) -> Exchange {
        loop {
            if let Some(exchange) = self.master.poll_exchange() {
                return exchange;
            }
            self.step();
        }
    }

    pub fn kinds(&self) -> Vec<Kind> {
        self.records.iter().map(|record| record.kind).collect()
    }

    pub fn logged(&self, kind: Kind) -> Vec<String> {
        let of_kind = self.records.iter().filter(|record| record.kind == kind);
        of_kind.map(|record| hex(&record.bytes)).collect()
    }

    fn step(&mut self) {
        self.now = self.now.max(self.master.deadline().expect("the master waits for nothing"));
        self.master.handle_timeout(self.now);
        self.drain();
    }

    fn drain(&mut self) {
        self.sent.extend(self.master.poll_transmit().unwrap_or_default());
        self.records.extend(std::iter::from_fn(|| self.master.poll_record()));
    }
}
