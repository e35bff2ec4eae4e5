//! A terminal session in the engine, against the demo's partners.

use std::time::Duration;

use super::rig::{JOB, Rig, read_job};
use crate::engine::{Command, Ending};
use crate::job::Job;
use crate::line::{Direction, Kind, LineSettings, millis};
use crate::protocol::modbus::{Mode, Setup};
use crate::terminal::{
    self, Area, AsciiEnd, Closing, Config, DataBlock, Event, Framing, Location, Outcome, Procedure,
    Refusal,
};

fn ascii() -> Framing {
    Framing::Ascii { end: AsciiEnd::Delay, character_delay: Duration::ZERO }
}

fn open(framing: Framing) -> Rig {
    let mut rig = Rig::plain();
    rig.command(Command::OpenTerminal(Config::new(framing)));
    rig
}

fn ask(rig: &mut Rig, command: terminal::Command) {
    rig.command(Command::Terminal(command));
    rig.advance(millis(900));
}

fn received(rig: &Rig) -> Vec<String> {
    let text = |event: &Event| match event {
        Event::Telegram(telegram) if telegram.direction == Direction::Received => {
            Some(String::from_utf8_lossy(&telegram.data).into_owned())
        }
        _ => None,
    };
    rig.terminal.iter().filter_map(text).collect()
}

fn has_outcome(rig: &Rig, outcome: Outcome) -> bool {
    rig.terminal.contains(&Event::Outcome(outcome))
}

#[test]
fn each_protocol_has_its_demo_partner() {
    let (start, end) = ("02".parse().unwrap(), "03".parse().unwrap());
    let dialogues = [
        (ascii(), "T\r\n", "T A\r\n"),
        (Framing::StxEtx { start, end, timeout: millis(250) }, "T", "PAL-0042-7731"),
        (Framing::P3964(Procedure::siemens(false)), "hello", "OK hello"),
        (Framing::P3964(Procedure::cp040(true)), "hello", "OK hello"),
    ];
    for (framing, question, answer) in dialogues {
        let mut rig = open(framing);
        rig.advance(millis(500));
        assert_eq!(rig.records, [], "opening transmits nothing");
        ask(&mut rig, terminal::Command::Send(question.into()));
        assert_eq!(received(&rig), [answer]);
        rig.advance(millis(1000));
        assert_eq!(received(&rig).len(), 2, "the partner speaks by itself");
    }
}

#[test]
fn rk512_send_needs_the_write_lock_and_fetch_does_not() {
    let mut rig = open(Framing::Rk512(Procedure::siemens(true), millis(5000)));
    let place = Location::in_block(Area::Db, 10, 1);
    ask(&mut rig, terminal::Command::Write(place, vec![0x1234]));
    assert!(has_outcome(&rig, Outcome::Refused(Refusal::WritesLocked)));
    assert_eq!(rig.records, []);
    rig.command(Command::AllowWrites(true));
    ask(&mut rig, terminal::Command::Write(place, vec![0x1234]));
    rig.command(Command::AllowWrites(false));
    ask(&mut rig, terminal::Command::Store(DataBlock::new(Area::Db, 10, vec![0, 7])));
    ask(&mut rig, terminal::Command::Fetch(place, 2));
    assert!(has_outcome(&rig, Outcome::Fetched(place, vec![0x12, 0x34, 0x03, 0xEA])));
    assert!(rig.terminal.contains(&Event::Stored(DataBlock::new(Area::Db, 10, vec![1, 7]))));
}

#[test]
fn a_session_and_modbus_jobs_take_the_line_from_each_other() {
    let mut rig = Rig::plain();
    rig.command(Command::Start(JOB, Job::Read(read_job(1, 0, 1))));
    rig.command(Command::OpenTerminal(Config::new(ascii())));
    ask(&mut rig, terminal::Command::Repeat(b"S".into(), millis(200)));
    assert_eq!(rig.endings.pop(), Some((JOB, Ending::Stopped)));
    let kinds: Vec<Kind> = rig.records.iter().map(|record| record.kind).take(3).collect();
    assert_eq!(kinds, [Kind::Request, Kind::Reply, Kind::Sent], "the exchange ends first");

    assert_eq!(rig.run(Job::Read(read_job(1, 0, 1))), Ending::Finished);
    assert_eq!(rig.terminal.last(), Some(&Event::Closed(Closing::Displaced)));
    assert_eq!(rig.records.last().map(|record| record.kind), Some(Kind::Reply));
    ask(&mut rig, terminal::Command::Send(b"S".into()));
    assert!(has_outcome(&rig, Outcome::Refused(Refusal::NotOpen)));
}

#[test]
fn stopping_everything_ends_a_repeat_and_the_acknowledging() {
    let mut rig = open(Framing::P3964(Procedure::siemens(true)));
    ask(&mut rig, terminal::Command::Repeat(b"x".into(), millis(100)));
    rig.command(Command::StopAll);
    assert_eq!(rig.terminal.last(), Some(&Event::Closed(Closing::Stopped)));
    rig.records.clear();
    rig.advance(millis(20_000));
    assert_eq!(rig.records, []);
}

#[test]
fn a_repeat_outlasts_a_change_of_the_line_and_a_break_reaches_the_partner() {
    let mut rig = open(ascii());
    let fast = LineSettings::new("19200".parse().unwrap(), "7E1".parse().unwrap());
    rig.command(Command::Configure(Setup::new(fast, Mode::Rtu)));
    ask(&mut rig, terminal::Command::Repeat(b"T".into(), millis(200)));
    assert!(!received(&rig).contains(&"T A\r\n".into()));
    rig.command(Command::Configure(Setup::default()));
    ask(&mut rig, terminal::Command::Break);
    assert!(received(&rig).contains(&"T A\r\n".into()));
    assert!(rig.records.iter().any(|record| record.kind == Kind::BreakSent));
}
