use std::time::Duration;

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::engine::{Command, Demo, Ending, Event, JobId, Status};
use crate::job::{Job, ReadJob, Report};
use crate::line::{Instant, Kind, LineError, LineSettings, Record};
use crate::protocol::modbus::*;
use crate::sim::{Adapter, Device, Faults, GenericSlave, VirtualLine};

pub const JOB: JobId = JobId(1);

/// A slave whose holding register `n` holds `1000 + n`.
pub fn numbered_slave(unit: u8, setup: Setup) -> GenericSlave {
    let mut slave = GenericSlave::new(Unit(unit), setup, 300);
    slave.tables.write(Table::Holding, 0, &Vec::from_iter(1000..1300)).unwrap();
    slave
}

pub fn read_job(unit: u8, first: u16, count: u32) -> ReadJob {
    ReadJob::new(Unit(unit), Span::new(Table::Holding, first, count).unwrap(), Timing::default())
}

pub fn send(unit: u8, request: Request) -> Job {
    Job::Send(Query::new(Unit(unit), request, Timing::default()))
}

type Answer = fn(&Request) -> Result<Reply, ExceptionCode>;

/// A slave at 9600 8N1 that answers as a function says.
pub struct Scripted(Slave, Answer);

impl Scripted {
    pub fn new(unit: u8, answer: Answer) -> Self {
        Self(Slave::new(Unit(unit), Setup::default()), answer)
    }
}

impl Model for Answer {
    fn answer(&mut self, request: &Request, _: Instant) -> Result<Reply, ExceptionCode> {
        self(request)
    }
}

impl Device for Scripted {
    fn line(&self) -> LineSettings {
        LineSettings::default()
    }

    fn handle_character(&mut self, character: Result<u8, LineError>, now: Instant) {
        self.0.handle_bytes(&[character.unwrap()], now, &mut self.1);
    }

    fn poll_transmit(&mut self, now: Instant) -> Option<Vec<u8>> {
        self.0.poll_transmit(now, &mut self.1)
    }

    fn deadline(&self) -> Option<Instant> {
        self.0.deadline()
    }
}

pub fn line_with(device: impl Device) -> VirtualLine {
    let mut line = VirtualLine::new(LineSettings::default(), Adapter::default(), 1);
    line.attach(device, Faults::default());
    line
}

/// As between page and worker, whose format cannot skip a field or guess a type.
fn by_message<T: Serialize + DeserializeOwned>(message: T) -> T {
    postcard::from_bytes(&postcard::to_allocvec(&message).unwrap()).unwrap()
}

/// The engine on a virtual line, with everything that it has told.
pub struct Rig {
    pub demo: Demo,
    pub now: Instant,
    pub records: Vec<Record>,
    pub reports: Vec<Report>,
    pub endings: Vec<(JobId, Ending)>,
    pub status: Status,
    pub terminal: Vec<crate::terminal::Event>,
}

impl Rig {
    pub fn on(line: VirtualLine, setup: Setup) -> Self {
        let now = Instant::from_micros(1_000_000);
        let (records, reports, endings) = Default::default();
        Self {
            demo: Demo::on(line, setup, now),
            now,
            records,
            reports,
            endings,
            status: Status::default(),
            terminal: Vec::new(),
        }
    }

    /// A numbered slave at unit 1.
    pub fn with(setup: Setup, adapter: Adapter, faults: Faults) -> Self {
        let mut line = VirtualLine::new(setup.line, adapter, 1);
        line.attach(numbered_slave(1, setup), faults);
        Self::on(line, setup)
    }

    pub fn plain() -> Self {
        Self::with(Setup::default(), Adapter::default(), Faults::default())
    }

    pub fn command(&mut self, command: Command) {
        self.demo.handle_command(by_message(command), self.now);
        self.collect();
    }

    pub fn advance(&mut self, duration: Duration) {
        self.now = self.now + duration;
        self.demo.handle_timeout(self.now);
        self.collect();
    }

    /// Runs a job to its end.
    pub fn run(&mut self, job: Job) -> Ending {
        self.command(Command::Start(JOB, job));
        self.wait_for_ending()
    }

    pub fn wait_for_ending(&mut self) -> Ending {
        loop {
            if let Some((_, ending)) = self.endings.pop() {
                return ending;
            }
            self.advance(self.demo.deadline().expect("the job hangs") - self.now);
        }
    }

    pub fn take_exchanges(&mut self) -> Vec<Exchange> {
        let exchange = |report| match report {
            Report::Exchange(exchange) => Some(exchange),
            _ => None,
        };
        self.reports.drain(..).filter_map(exchange).collect()
    }

    /// Runs a job of one exchange.
    pub fn outcome(&mut self, job: Job) -> Outcome {
        assert_eq!(self.run(job), Ending::Finished);
        self.take_exchanges().pop().unwrap().outcome
    }

    pub fn requests(&self) -> Vec<&Record> {
        self.records.iter().filter(|record| record.kind == Kind::Request).collect()
    }

    pub fn collect(&mut self) {
        while let Some(event) = self.demo.poll_event() {
            match by_message(event) {
                Event::Traffic(record) => self.records.push(record),
                Event::Report(_, report) => self.reports.push(report),
                Event::Ended(id, ending) => self.endings.push((id, ending)),
                Event::Status(status) => self.status = status,
                Event::Terminal(event) => self.terminal.push(event),
                Event::Panels(_) => {}
            }
        }
    }
}
