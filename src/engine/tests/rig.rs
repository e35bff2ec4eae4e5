use std::time::Duration;

use crate::engine::{Command, Demo, Ending, Event, JobId, Status};
use crate::job::{Job, ReadJob, Report};
use crate::line::{Instant, Kind, Record};
use crate::protocol::modbus::*;
use crate::sim::{Adapter, Faults, GenericSlave, VirtualLine};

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
        self.demo.handle_command(command, self.now);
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
            match event {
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
