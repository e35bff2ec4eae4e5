use super::rig::*;
use crate::engine::{Command, Ending, JobId};
use crate::job::{Job, ReadImage, ReadJob};
use crate::line::{LineSettings, millis};
use crate::protocol::modbus::*;
use crate::sim::{Adapter, Faults};

fn image_after(rig: &mut Rig, job: ReadJob) -> ReadImage {
    assert_eq!(rig.run(Job::Read(job)), Ending::Finished);
    let mut image = ReadImage::new(job.unit, job.span);
    rig.take_exchanges().iter().for_each(|exchange| image.absorb(exchange));
    image
}

fn values(image: &ReadImage) -> Vec<u16> {
    image.samples().iter().flatten().map(|sample| sample.value).collect()
}

#[test]
fn a_long_read_is_split_and_put_together_at_any_speed_in_both_modes() {
    for (baud, mode) in
        [(150, Mode::Rtu), (150, Mode::Ascii), (109_700, Mode::Rtu), (921_600, Mode::Ascii)]
    {
        let line = LineSettings::new(baud.try_into().unwrap(), "8E1".parse().unwrap());
        let mut rig = Rig::with(Setup::new(line, mode), Adapter::default(), Faults::default());
        let job = ReadJob { timing: Timing::new(millis(300), 0), ..read_job(1, 0, 300) };
        assert_eq!(values(&image_after(&mut rig, job)), Vec::from_iter(1000..1300));
        assert_eq!(rig.requests().len(), 3);
    }
}

#[test]
fn a_refused_part_speaks_for_the_round_and_the_rest_is_kept() {
    let image = image_after(&mut Rig::plain(), read_job(1, 100, 250));
    assert_eq!(values(&image), Vec::from_iter(1100..1225));
    assert_eq!(image.verdict().unwrap().outcome, Outcome::Refused(ExceptionCode::ILLEGAL_ADDRESS));
}

#[test]
fn values_turn_stale_when_the_device_stops_answering() {
    let mut rig = Rig::plain();
    let job = read_job(1, 0, 200);
    let mut image = image_after(&mut rig, job);
    let other = LineSettings::new(19200.try_into().unwrap(), Default::default());
    rig.command(Command::Configure(Setup::new(other, Mode::Rtu)));
    rig.run(Job::Read(job));
    let exchanges = rig.take_exchanges();
    assert_eq!(exchanges.len(), 1, "a silent device is not asked for the other parts");
    image.absorb(&exchanges[0]);
    assert_eq!(values(&image), Vec::from_iter(1000..1200));
    assert!(image.samples().iter().flatten().all(|sample| sample.stale));
}

#[test]
fn a_poll_keeps_its_beat_until_it_is_stopped() {
    let mut rig = Rig::plain();
    rig.command(Command::Start(
        JOB,
        Job::Read(ReadJob { interval: Some(millis(200)), ..read_job(1, 0, 1) }),
    ));
    rig.advance(millis(900));
    rig.command(Command::Stop(JOB));
    rig.advance(millis(900));
    let starts: Vec<u64> =
        rig.requests().iter().map(|record| record.at.as_micros() / 1000).collect();
    assert_eq!(starts, [1000, 1200, 1400, 1600, 1800]);
    assert_eq!(rig.endings, [(JOB, Ending::Stopped)]);
    assert_eq!(rig.demo.deadline(), None, "an idle line needs no timer");
}

#[test]
fn a_write_gets_its_turn_in_a_poll_that_never_rests() {
    let mut rig = Rig::plain();
    rig.command(Command::AllowWrites(true));
    rig.command(Command::Start(
        JobId(2),
        Job::Read(ReadJob { interval: Some(millis(0)), ..read_job(1, 0, 1) }),
    ));
    rig.advance(millis(100));
    assert_eq!(rig.run(send(1, Request::WriteRegister { address: 0, value: 5 })), Ending::Finished);
    rig.advance(millis(50));
    assert_eq!(
        rig.take_exchanges().pop().unwrap().outcome,
        Outcome::Answered(Reply::Registers(vec![5]))
    );
}

#[test]
fn the_generic_slave_masks_as_in_the_specification() {
    let mut rig = Rig::plain();
    rig.command(Command::AllowWrites(true));
    rig.outcome(send(1, Request::WriteRegister { address: 4, value: 0x12 }));
    rig.outcome(send(1, Request::MaskWrite { address: 4, and_mask: 0xF2, or_mask: 0x25 }));
    assert_eq!(values(&image_after(&mut rig, read_job(1, 4, 1))), [0x17]);
}

#[test]
fn no_wrong_value_passes_on_a_line_with_every_fault() {
    let faults = Faults { lost: 40, late: 40, late_by: millis(260), bit_flip: 40, noise: 100 };
    for (mode, echoes, packet) in [
        (Mode::Rtu, false, 3),
        (Mode::Rtu, true, 32),
        (Mode::Ascii, true, 5),
        (Mode::Ascii, false, 62),
    ] {
        let adapter = Adapter { echoes, latency: millis(16), packet };
        let mut rig = Rig::with(Setup::new(LineSettings::default(), mode), adapter, faults);
        let mut answered = 0;
        for address in (0..290).cycle().take(3000) {
            let job = ReadJob { timing: Timing::new(millis(100), 0), ..read_job(1, address, 2) };
            if let Outcome::Answered(reply) = rig.outcome(Job::Read(job)) {
                assert_eq!(reply, Reply::Registers(vec![1000 + address, 1001 + address]));
                answered += 1;
            }
        }
        assert!((2400..2900).contains(&answered), "{answered} of 3000 in {mode}");
    }
}
