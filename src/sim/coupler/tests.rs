//! Plans are carried out on the models by hand actions alone, and the models are then talked to.
//!
//! The tables here are typed from the manuals, apart from those that the planner reads.

use crate::device::{Coupler, CouplerSettings, Table100};
use crate::engine::{Command, Demo, DemoAction, DemoPanel, Event, JobId};
use crate::job::{Job, Report};
use crate::line::{Instant, LineSettings};
use crate::protocol::modbus::{Mode, Outcome, Query, Reply, Request, Setup, Table, Timing, Unit};

/// The rate, its word in Table 100, and the BK7300's flashes.
const RATES: [(&str, u16, u8); 9] = [
    ("38400", 0x8000, 1),
    ("19200", 0x8001, 2),
    ("9600", 0x8002, 3),
    ("4800", 0x8003, 4),
    ("2400", 0x8004, 5),
    ("1200", 0x8005, 6),
    ("600", 0x8006, 7),
    ("300", 0x8007, 8),
    ("150", 0x8008, 9),
];

const FRAMES: [(&str, u16, u8); 10] = [
    ("8N1", 0x0001, 1),
    ("8E1", 0x0007, 2),
    ("8O1", 0x1007, 3),
    ("7E1", 0x0003, 4),
    ("7O1", 0x1003, 5),
    ("8N2", 0x0011, 8),
    ("8E2", 0x0017, 9),
    ("8O2", 0x1017, 10),
    ("7E2", 0x0013, 11),
    ("7O2", 0x1013, 12),
];

/// A technician at one of the demo bus's couplers.
struct Hands {
    demo: Demo,
    now: Instant,
    jobs: u32,
    coupler: Coupler,
    index: usize,
    unit: u8,
    panel: Option<DemoPanel>,
}

impl Hands {
    fn at(coupler: Coupler) -> Self {
        let (index, unit) = if coupler == Coupler::Bk7300 { (0, 11) } else { (1, 34) };
        let now = Instant::from_micros(1_000_000);
        Self {
            demo: Demo::new(Setup::default(), now),
            now,
            jobs: 0,
            coupler,
            index,
            unit,
            panel: None,
        }
    }

    fn operate(&mut self, action: DemoAction) {
        self.demo.handle_command(Command::Operate(action), self.now);
        self.collect();
    }

    /// Notes the panel, and returns the outcome of any exchange that has ended.
    fn collect(&mut self) -> Option<Outcome> {
        let mut outcome = None;
        while let Some(event) = self.demo.poll_event() {
            match event {
                Event::Panels(mut panels) => self.panel = Some(panels.swap_remove(self.index)),
                Event::Report(_, Report::Exchange(exchange)) => outcome = Some(exchange.outcome),
                _ => {}
            }
        }
        outcome
    }

    /// Returns the count of flashes.
    fn start_at(&mut self, number: u8, end_terminal_only: bool) -> Option<u8> {
        self.operate(DemoAction::Power(self.index, false));
        self.operate(DemoAction::EndTerminalOnly(self.index, end_terminal_only));
        self.operate(DemoAction::TurnTens(self.index, number / 10));
        self.operate(DemoAction::TurnOnes(self.index, number % 10));
        self.operate(DemoAction::Power(self.index, true));
        self.panel.as_ref().unwrap().flashes
    }

    fn carry_out(&mut self, present: &CouplerSettings, wanted: &CouplerSettings) {
        for step in self.coupler.plan(present, wanted, true).unwrap().steps {
            self.start_at(step.switches.number(), true);
        }
        self.start_at(self.unit, false);
        assert_eq!(Some(self.panel.as_ref().unwrap().setup), wanted.setup());
    }

    fn read(&mut self, setup: Setup, address: u16, count: u16) -> Outcome {
        let request = Request::Read { table: Table::Holding, address, count };
        let job = Job::Send(Query::new(Unit(self.unit), request, Timing::default()));
        self.jobs += 1;
        self.demo.handle_command(Command::Configure(setup), self.now);
        self.demo.handle_command(Command::Start(JobId(self.jobs), job), self.now);
        loop {
            if let Some(outcome) = self.collect() {
                return outcome;
            }
            self.now = self.now.max(self.demo.deadline().expect("the job hangs"));
            self.demo.handle_timeout(self.now);
        }
    }
}

fn setup(baud: &str, frame: &str, mode: Mode) -> Setup {
    Setup::new(LineSettings::new(baud.parse().unwrap(), frame.parse().unwrap()), mode)
}

fn words(words: &[u16]) -> Outcome {
    Outcome::Answered(Reply::Registers(words.to_vec()))
}

/// Every line setting that can work, with its Table 100 words and its flash counts.
fn lines() -> Vec<(Setup, [u16; 3], [u8; 3])> {
    let mut lines = Vec::new();
    for (baud, baud_word, baud_flashes) in RATES {
        for (frame, frame_word, frame_flashes) in FRAMES {
            for (mode, mode_word) in [(Mode::Rtu, 0), (Mode::Ascii, 1)] {
                let words = [mode_word, frame_word, baud_word];
                let flashes = [mode_word as u8 + 1, frame_flashes, baud_flashes];
                lines.push((setup(baud, frame, mode), words, flashes));
            }
        }
    }
    lines.retain(|line| line.0.is_workable());
    // A stride that shares no factor with the length makes neighbours differ in several settings.
    (0..lines.len()).map(|index| lines[index * 37 % lines.len()]).collect()
}

fn settings(setup: Setup, watchdog: u16, end_of_frame: Option<u8>) -> CouplerSettings {
    let frame = Some(setup.line.frame.into());
    let line = CouplerSettings::answering_at(setup);
    CouplerSettings { frame, watchdog: Some(watchdog), end_of_frame, ..line }
}

/// By turns: everything, what a scan sees, and nothing.
fn knowledge(turn: usize, truth: CouplerSettings) -> CouplerSettings {
    let scanned = truth.setup().map(CouplerSettings::answering_at).unwrap_or_default();
    [truth, scanned, truth, CouplerSettings::default(), scanned][turn % 5]
}

#[test]
fn the_box_reaches_every_setting_and_answers_there() {
    let mut hands = Hands::at(Coupler::B730);
    let (mut present, mut turn) = (CouplerSettings::default(), 0);
    for watchdog in [0, 1000, 2000, 4000, 8000, 65535] {
        for (setup, [mode, frame, baud], _) in lines() {
            let wanted = settings(setup, watchdog, None);
            hands.carry_out(&knowledge(turn, present), &wanted);
            assert_eq!(hands.read(setup, 0x1120, 1), words(&[watchdog]), "{setup}");
            assert_eq!(Table100::words(&wanted), Ok([watchdog, mode, frame, baud].map(Some)));
            assert_eq!(Table100([watchdog, mode, frame, baud]).settings(), Ok(wanted));
            (present, turn) = (wanted, turn + 1);
        }
    }
    assert_eq!(turn, 864);
}

#[test]
fn the_bk7300_reaches_every_setting_flashes_it_and_answers_there() {
    let mut hands = Hands::at(Coupler::Bk7300);
    let mut present = CouplerSettings::factory();
    // Each line several times, and each watchdog time with each end-of-frame time.
    for (turn, (setup, _, line_flashes)) in lines().into_iter().cycle().take(1000).enumerate() {
        let digits = [turn / 100, turn % 10, turn / 10 % 10].map(|digit| digit as u8);
        let watchdog = u16::from(digits[1]) * 100 + u16::from(digits[2]) * 1000;
        let wanted = settings(setup, watchdog, Some(digits[0]));
        hands.carry_out(&knowledge(turn, present), &wanted);
        assert_eq!(hands.read(setup, 0x1120, 1), words(&[watchdog]), "{setup}");
        let flashes = [1, 2, 3, 4, 5, 6].map(|parameter| hands.start_at(parameter, true).unwrap());
        assert_eq!(flashes[..], [line_flashes, digits].concat(), "{setup}");
        present = wanted;
    }
}

#[test]
fn the_demo_couplers_answer_with_their_names_on_their_own_settings_only() {
    let (plain, fast) = (Setup::default(), setup("19200", "8E1", Mode::Rtu));
    let mut coupler = Hands::at(Coupler::Bk7300);
    assert_eq!(coupler.read(plain, 0x1000, 3), words(&[0x424B, 0x3733, 0x3030]));
    assert_eq!(coupler.read(fast, 0x1000, 3), Outcome::Silent);
    let mut fieldbus_box = Hands::at(Coupler::B730);
    assert_eq!(fieldbus_box.read(fast, 0x1000, 2), words(&[0x494C, 0x3233]));
    assert_eq!(fieldbus_box.read(plain, 0x1000, 2), Outcome::Silent);
}

#[test]
fn switches_count_only_at_power_on_and_codes_only_with_the_end_terminal_alone() {
    let mut hands = Hands::at(Coupler::Bk7300);
    let plain = Setup::default();
    hands.operate(DemoAction::TurnTens(0, 3));
    hands.operate(DemoAction::EndTerminalOnly(0, true));
    hands.operate(DemoAction::Power(0, true));
    assert_eq!(hands.read(plain, 0x1120, 1), words(&[1000]));
    assert!(!hands.panel.as_ref().unwrap().end_terminal_only);

    assert_eq!(hands.start_at(36, false), None);
    assert_eq!(hands.read(plain, 0x1120, 1), Outcome::Silent);
    hands.unit = 36;
    assert_eq!(hands.read(plain, 0x1120, 1), words(&[1000]));

    // The manual's own example.
    assert_eq!(hands.start_at(3, true), Some(3));
    assert_eq!(hands.start_at(36, true), Some(6));
    assert_eq!(hands.read(setup("1200", "8N1", Mode::Rtu), 0x1120, 1), Outcome::Silent);
}
