//! Each rule of 3964(R) as a timed dialogue. Waits count from the end of our last character.

use super::bench::{Bench, bytes, p3964};
use crate::line::millis;
use crate::terminal::Priority::{High, Low};
use crate::terminal::*;

/// Data and block. The first two are from logs of a heating controller.
pub const BLOCKS: [(&str, &str); 5] = [
    ("04 00 07 01 C3 2C C0 79", "04 00 07 01 C3 2C C0 79 10 03 47"),
    ("EE 00 00", "EE 00 00 10 03 FD"),
    ("01 10 02", "01 10 10 02 10 03 10"),
    ("00 00 41 44 0A 01 00 01 FF FF 12 34", "00 00 41 44 0A 01 00 01 FF FF 12 34 10 03 3A"),
    ("00 00 45 44 0A 01 00 02 FF FF", "00 00 45 44 0A 01 00 02 FF FF 10 03 1B"),
];
pub const DATA: &str = BLOCKS[1].0;
pub const BLOCK: &str = BLOCKS[1].1;

fn after_our_stx(config: Config) -> Bench {
    let mut bench = Bench::new(config);
    bench.send(DATA);
    bench.wrote("02");
    bench
}

fn after_our_block() -> Bench {
    let mut bench = after_our_stx(p3964(true, Low));
    bench.hear("10");
    bench.wrote(BLOCK);
    bench
}

fn after_their_stx(config: Config) -> Bench {
    let mut bench = Bench::new(config);
    bench.hear("02");
    bench.wrote("10");
    bench
}

#[test]
fn known_blocks_are_produced_and_accepted_at_every_chunk_size() {
    for ((data, block), block_check) in BLOCKS.iter().flat_map(|pair| [(pair, true), (pair, false)])
    {
        let block = if block_check { block } else { &block[..block.len() - 3] };
        let mut bench = Bench::new(p3964(block_check, Low));
        bench.send(data);
        bench.wrote("02");
        bench.hear("10");
        bench.wrote(block);
        bench.hear("10");
        assert_eq!(bench.outcomes(), [Outcome::Acknowledged(bytes(data).len(), 1)]);
        for size in 1..=bytes(block).len() {
            bench.advance(1000);
            bench.hear("02");
            bench.wrote("10");
            for chunk in bytes(block).chunks(size) {
                bench.advance(33);
                bench.hear_bytes(chunk);
            }
            bench.writes_after(3, "10");
            bench.delivered(&[data]);
        }
        assert_eq!(bench.faults(), []);
    }
}

#[test]
fn silence_after_stx_uses_up_the_connection_attempts_of_each_preset() {
    let presets = [
        (Procedure::siemens(true), 2000, 6),
        (Procedure::siemens(false), 550, 6),
        (Procedure::cp040(true), 200, 5),
    ];
    for (procedure, qvz, attempts) in presets {
        let mut bench = after_our_stx(Config::new(Framing::P3964(procedure)));
        (1..attempts).for_each(|_| bench.writes_after(1 + qvz, "02"));
        bench.writes_after(1 + qvz, "15");
        assert_eq!(bench.outcomes(), [Outcome::Failed(Fault::StxUnanswered)]);
        assert_eq!(bench.session.deadline(), None);
    }
}

#[test]
fn nak_or_another_character_fails_an_attempt_and_three_naks_fail_only_one() {
    let answers = [
        ("15", Fault::StxRefused, Fault::BlockRefused),
        ("15 15 15", Fault::StxRefused, Fault::BlockRefused),
        ("41", Fault::NotDle(Some(0x41)), Fault::NotDle(Some(0x41))),
    ];
    for (answer, to_stx, to_block) in answers {
        for (mut bench, fault) in
            [(after_our_stx(p3964(true, Low)), to_stx), (after_our_block(), to_block)]
        {
            bench.advance(10);
            bench.hear(answer);
            bench.writes_after(54, "02");
            assert_eq!(bench.faults(), [fault]);
        }
    }
}

#[test]
fn the_two_attempt_counters_count_apart() {
    let mut bench = after_our_stx(p3964(true, Low));
    for transmission in 1..=6 {
        (0..5).for_each(|_| bench.writes_after(2001, "02"));
        bench.hear("10");
        bench.wrote(BLOCK);
        assert_eq!(bench.outcomes(), []);
        bench.writes_after(2006, if transmission < 6 { "02" } else { "15" });
    }
    assert_eq!(bench.outcomes(), [Outcome::Failed(Fault::BlockUnanswered)]);
}

#[test]
fn a_long_block_is_broken_off_by_nak_at_once_and_by_another_character_with_nak() {
    for (character, wait, sequel) in [("15", 54, "02"), ("41", 220, "15 02"), ("10", 220, "15 02")]
    {
        let mut bench = Bench::new(p3964(true, Low));
        bench.command(Command::Send(vec![0x55; 1000]));
        bench.hear("10");
        bench.advance(100);
        assert_eq!(std::mem::take(&mut bench.written).len(), 1 + 192);
        bench.hear(character);
        bench.writes_after(92 + wait, sequel);
        bench.hear("10");
        bench.advance(1003);
        bench.hear("10");
        assert_eq!(bench.outcomes(), [Outcome::Acknowledged(1000, 2)]);
    }
}

#[test]
fn idle_garbage_gets_one_nak_after_zvz_of_silence_and_an_idle_nak_gets_nothing() {
    let mut bench = Bench::new(p3964(true, Low));
    bench.hear("15 15 15");
    assert_eq!(bench.session.deadline(), None);
    bench.hear("41");
    bench.advance(200);
    bench.hear("02 42");
    bench.writes_after(220, "15");
    assert_eq!(bench.session.deadline(), None);
}

#[test]
fn a_bad_block_gets_nak_and_is_not_delivered() {
    let blocks = [
        ("", 221, Fault::BrokeOff),
        ("EE 00", 220, Fault::BrokeOff),
        ("EE 00 00 10 03 FC", 3, Fault::WrongBcc(0xFC, 0xFD)),
        ("EE 10 00 10 03 ED", 3, Fault::StrayDle),
        ("EE 00 00 10 03", 220, Fault::BccMissing),
    ];
    for (block, wait, fault) in blocks {
        let mut bench = after_their_stx(p3964(true, Low));
        bench.hear(block);
        bench.writes_after(wait, "15");
        assert_eq!(bench.faults(), [fault]);
        bench.delivered(&[]);
    }
}

#[test]
fn after_a_damaged_character_the_block_is_received_to_its_end() {
    let mut bench = after_their_stx(p3964(true, Low));
    bench.hear("EE 00");
    bench.hear_error();
    bench.advance(200);
    bench.hear("10 03 FD");
    bench.writes_after(3, "15");
    assert_eq!(bench.faults(), [Fault::DamagedCharacter]);
}

#[test]
fn a_block_over_the_limit_is_refused_until_the_limit_is_raised() {
    for (limit, answer) in [(1024, "15"), (1025, "10")] {
        let mut bench = after_their_stx(Config { limit, ..p3964(false, Low) });
        bench.hear_bytes(&[0x55; 1025]);
        bench.hear("10 03");
        bench.writes_after(3, answer);
        assert_eq!(bench.faults() == [Fault::TooLong(1024)], limit == 1024);
    }
}

#[test]
fn our_job_waits_bwz_for_the_repeat_of_a_refused_block() {
    let refused = || {
        let mut bench = after_their_stx(p3964(true, High));
        bench.hear("EE 10 03 00");
        bench.writes_after(3, "15");
        bench.send("41");
        bench.faults();
        bench
    };
    let mut bench = refused();
    bench.writes_after(4001, "02");
    assert_eq!(bench.faults(), [Fault::NotRepeated]);

    let mut bench = refused();
    bench.advance(4000);
    bench.hear("02");
    bench.wrote("10");
    bench.hear(BLOCK);
    bench.writes_after(3, "10 02");
    bench.delivered(&[DATA]);
}

#[test]
fn zna_passes_between_two_jobs() {
    let mut bench = after_our_stx(Config { pause: millis(300), ..p3964(true, Low) });
    bench.send("41");
    bench.hear("10");
    bench.wrote(BLOCK);
    bench.hear("10");
    bench.writes_after(300, "02");
}

#[test]
fn in_a_conflict_low_priority_receives_first_and_high_priority_waits() {
    let mut low = after_our_stx(p3964(true, Low));
    low.hear("02");
    low.wrote("10");
    low.hear(BLOCKS[2].1);
    low.writes_after(3, "10 02");
    low.delivered(&[BLOCKS[2].0]);

    let mut high = after_our_stx(p3964(true, High));
    high.hear("02");
    high.advance(1999);
    for mut bench in [low, high] {
        bench.wrote("");
        bench.hear("10");
        bench.wrote(BLOCK);
        bench.hear("10");
        assert_eq!(bench.outcomes(), [Outcome::Acknowledged(3, 1)]);
    }
}

#[test]
fn equal_priorities_are_named() {
    let mut high = after_our_stx(p3964(true, High));
    high.hear("02");
    high.advance(13_000);
    assert_eq!(high.outcomes(), [Outcome::Failed(Fault::BothHigh)]);

    let mut low = after_our_stx(p3964(true, Low));
    for attempt in 1..=6 {
        low.advance(1);
        low.hear("02");
        low.wrote("10");
        low.hear("10");
        low.writes_after(220, "15");
        low.writes_after(55, if attempt < 6 { "02" } else { "" });
    }
    assert_eq!(low.outcomes(), [Outcome::Failed(Fault::BothLow)]);
}

#[test]
fn a_partner_on_the_other_procedure_is_named() {
    let mut bench = after_our_block();
    bench.hear("10");
    bench.advance(220);
    bench.hear("15");
    assert_eq!(bench.faults(), [Fault::BccUnwanted]);

    for pause in [0, 16] {
        let mut bench = after_their_stx(p3964(false, Low));
        bench.hear("EE 00 00 10 03");
        bench.advance(pause);
        bench.hear("FD");
        bench.advance(3);
        bench.wrote("10");
        assert_eq!(bench.faults(), [Fault::BccSurplus]);
    }

    let mut bench = after_our_stx(p3964(false, Low));
    for _ in 0..6 {
        bench.hear("10");
        bench.advance(225);
        bench.hear("15");
        bench.advance(54);
    }
    assert_eq!(bench.outcomes(), [Outcome::Failed(Fault::BccExpected)]);
}

#[test]
fn a_line_that_never_falls_silent_fails_the_job() {
    let mut bench = Bench::new(p3964(true, Low));
    bench.hear("41");
    bench.send(DATA);
    for _ in 0..50 {
        bench.advance(100);
        bench.hear("41");
    }
    bench.wrote("");
    assert_eq!(bench.outcomes(), [Outcome::Failed(Fault::LineBusy)]);
}

#[test]
fn deliberate_faults_are_made_as_often_as_asked() {
    let mut bench = Bench::new(p3964(true, Low));
    bench.command(Command::Provoke(Provocation::WrongBcc, 2));
    bench.send(DATA);
    for bcc in ["02", "02", "FD"] {
        bench.hear("10");
        bench.wrote(&format!("02 EE 00 00 10 03 {bcc}"));
        bench.hear("15");
        bench.advance(100);
    }
    let faults = [
        (Provocation::IgnoreStx, None, ""),
        (Provocation::RefuseStx, None, "15"),
        (Provocation::IgnoreBlock, Some(BLOCK), "10"),
        (Provocation::RefuseBlock, Some(BLOCK), "10 15"),
    ];
    for (provocation, block, answers) in faults {
        let mut bench = Bench::new(p3964(true, Low));
        bench.command(Command::Provoke(provocation, 1));
        for (block, answers) in [(block, answers), (Some(BLOCK), "10 10")] {
            bench.hear("02");
            bench.hear(block.unwrap_or(""));
            bench.advance(2000);
            bench.wrote(answers);
        }
        bench.delivered(&[DATA]);
        assert_eq!(bench.activity().provocation, None);
    }
}

#[test]
fn every_wait_allows_for_a_slow_stream() {
    let slow = Config { latency: millis(400), ..p3964(true, Low) };
    after_our_stx(slow.clone()).writes_after(2801, "02");
    let mut bench = after_their_stx(slow);
    bench.hear("EE");
    bench.writes_after(620, "15");
}
