use super::rig::*;
use crate::engine::{Action, Command, Ending, Engine, Event};
use crate::job::{Job, Refusal};
use crate::line::{Instant, millis};
use crate::protocol::modbus::*;
use crate::sim::{Adapter, Faults};
use crate::text::parse_hex;

fn write_of(value: u16) -> Request {
    Request::WriteRegisters { address: 0, values: vec![value] }
}

fn unlocked(mut rig: Rig) -> Rig {
    rig.command(Command::AllowWrites(true));
    rig
}

#[test]
fn the_lock_starts_closed_and_stops_all_that_could_change_a_device() {
    let pdus = [
        "05 00 00 FF 00",
        "06 00 00 00 01",
        "0F 00 00 00 01 01 01",
        "10 00 00 00 01 02 00 01",
        "16 00 00 00 00 00 00",
        "17 00 00 00 01 00 00 00 01 02 00 01",
        "08 00 01 00 00",
        "08 00 04 00 00",
        "08 00 0A 00 00",
        "08 00 0B 00 00",
        "41",
        "2B 0D 00",
    ];
    for pdu in pdus.map(|pdu| parse_hex(pdu).unwrap()) {
        for request in [Request::decode(&pdu).unwrap(), Request::Raw(pdu)] {
            let mut rig = Rig::plain();
            assert_eq!(rig.run(send(1, request)), Ending::Refused(Refusal::WritesLocked));
            assert!(rig.requests().is_empty());
        }
    }
}

#[test]
fn a_request_that_cannot_be_sent_is_refused_with_its_reason() {
    let refused = |error| Ending::Refused(Refusal::Invalid(error));
    let mut rig = unlocked(Rig::plain());
    let nothing = Request::WriteRegisters { address: 0, values: Vec::new() };
    assert_eq!(rig.run(send(1, nothing)), refused(RequestError::Count(0, 123)));
    assert_eq!(rig.run(Job::Read(read_job(0, 0, 1))), refused(RequestError::BroadcastRead));
    let mut seven_bits = Setup::default();
    seven_bits.line.frame = "7E1".parse().unwrap();
    rig.command(Command::Configure(seven_bits));
    assert_eq!(rig.run(Job::Read(read_job(1, 0, 1))), refused(RequestError::RtuNeedsEightBits));
    assert!(rig.requests().is_empty());
}

#[test]
fn broadcasts_and_resets_need_a_confirmation() {
    for job in
        [send(0, write_of(1)), send(1, Request::Diagnostics { sub_function: 1, data: vec![0] })]
    {
        let mut rig = unlocked(Rig::plain());
        assert_eq!(rig.run(job.clone()), Ending::Refused(Refusal::Unconfirmed));
        assert!(rig.requests().is_empty());
        rig.command(Command::StartConfirmed(JOB, job));
        assert_eq!(rig.wait_for_ending(), Ending::Finished);
        assert!(rig.take_exchanges()[0].succeeded());
    }
}

#[test]
fn closing_the_lock_takes_back_a_write_that_is_waiting_for_the_line() {
    let mut rig = unlocked(Rig::plain());
    rig.run(Job::Read(read_job(9, 0, 1)));
    rig.command(Command::Start(JOB, send(9, write_of(1))));
    rig.advance(millis(100));
    rig.command(Command::AllowWrites(false));
    assert_eq!(rig.wait_for_ending(), Ending::Refused(Refusal::WritesLocked));
    assert_eq!(rig.requests().len(), 1);
}

#[test]
fn a_first_write_learns_the_echo_before_it_is_believed() {
    let write = Request::WriteRegister { address: 3, value: 7 };
    for echoes in [false, true] {
        let rig = || {
            unlocked(Rig::with(
                Setup::default(),
                Adapter { echoes, ..Adapter::default() },
                Faults::default(),
            ))
        };
        assert_eq!(rig().outcome(send(1, write.clone())), Outcome::Answered(Reply::Written));
        let absent = if echoes { Outcome::OnlyEcho } else { Outcome::Silent };
        assert_eq!(rig().outcome(send(9, write.clone())), absent);
    }
}

#[test]
fn a_write_on_the_wire_is_reported_after_a_stop_or_a_lost_port() {
    let mut rig = unlocked(Rig::plain());
    rig.command(Command::Start(JOB, send(1, write_of(1))));
    rig.command(Command::StopAll);
    assert_eq!(rig.wait_for_ending(), Ending::Stopped);
    assert!(rig.take_exchanges()[0].succeeded());

    rig.command(Command::Start(JOB, send(1, write_of(2))));
    rig.demo.handle_closed(rig.now + millis(5));
    rig.collect();
    assert_eq!(rig.endings, [(JOB, Ending::Stopped)]);
    assert!(rig.take_exchanges()[0].is_outcome_unknown());
}

#[test]
fn after_hearing_another_master_nothing_is_sent_until_the_user_agrees() {
    let at = |seconds: u64| Instant::from_micros(seconds * 1_000_000);
    let mut engine = Engine::new(Setup::default());
    engine.handle_bytes(&parse_hex("02 03 00 00 00 01 84 39").unwrap(), at(1));
    engine.handle_command(Command::Start(JOB, Job::Read(read_job(1, 0, 1))), at(2));
    engine.handle_timeout(at(100));
    assert_eq!(engine.poll_action(), None);
    let last_event = std::iter::from_fn(|| engine.poll_event()).last();
    assert!(matches!(last_event, Some(Event::Status(status)) if status.holding_back));
    engine.handle_command(Command::ShareLine, at(101));
    assert_eq!(
        engine.poll_action(),
        Some(Action::Write(parse_hex("01 03 00 00 00 01 84 0A").unwrap()))
    );
}
