//! RK512 over 3964, so that the test partner needs no BCC. Headers are spelled out.

use super::bench::{Bench, bytes};
use super::p3964::BLOCKS;
use crate::line::millis;
use crate::terminal::*;
use crate::text::hex;

const DB10_DW1: Location = Location::in_block(Area::Db, 10, 1);

fn bench(block_check: bool) -> Bench {
    let config = Config::new(Framing::Rk512(Procedure::siemens(block_check), millis(5000)));
    let mut bench = Bench::new(config);
    bench.session.allow_writes(true, bench.now);
    bench
}

/// Takes the session's next block, which holds no DLE.
#[track_caller]
fn expect(bench: &mut Bench, header: &str, data: &[u8]) {
    bench.wrote("02");
    bench.hear("10");
    bench.advance(200);
    bench.wrote(&hex(&[&bytes(header), data, &[0x10, 0x03]].concat()));
    bench.hear("10");
}

#[track_caller]
fn tell(bench: &mut Bench, header: &str, data: &[u8]) {
    bench.hear("02");
    bench.hear_bytes(&[&bytes(header), data, &[0x10, 0x03]].concat());
    bench.advance(3);
    assert_eq!(bench.written.drain(..2).as_slice(), [0x10, 0x10]);
}

#[test]
fn known_commands_are_produced() {
    let commands = [Command::Write(DB10_DW1, vec![0x1234]), Command::Fetch(DB10_DW1, 2)];
    for (command, (_, block)) in commands.into_iter().zip(&BLOCKS[3..]) {
        let mut bench = bench(true);
        bench.command(command);
        bench.hear("10");
        bench.wrote(&format!("02 {block}"));
    }
}

#[test]
fn a_long_send_goes_on_in_follow_ups() {
    let mut bench = bench(false);
    let place = Location::in_block(Area::Dx, 3, 0);
    bench.command(Command::Write(
        place,
        [vec![0x4141; 64], vec![0x4242; 64], vec![0x4344]].concat(),
    ));
    expect(&mut bench, "00 00 4F 44 03 00 00 81 FF FF", &[0x41; 128]);
    tell(&mut bench, "00 00 00 00", &[]);
    expect(&mut bench, "FF 00 4F 44", &[0x42; 128]);
    tell(&mut bench, "00 00 00 00", &[]);
    bench.wrote("");
    tell(&mut bench, "FF 00 00 00", &[]);
    expect(&mut bench, "FF 00 4F 44", &[0x43, 0x44]);
    tell(&mut bench, "FF 00 00 00", &[]);
    assert_eq!(bench.outcomes(), [Outcome::Written(place, 129)]);
}

#[test]
fn a_long_fetch_is_put_together_and_flags_count_in_bytes() {
    let mut bench = bench(false);
    let place = Location::at(Area::Flags, 0x0120);
    bench.command(Command::Fetch(place, 129));
    expect(&mut bench, "00 00 45 4D 01 20 00 81 FF FF", &[]);
    tell(&mut bench, "00 00 00 00", &[7; 128]);
    expect(&mut bench, "FF 00 45 4D", &[]);
    tell(&mut bench, "FF 00 00 00", &[8]);
    assert_eq!(bench.outcomes(), [Outcome::Fetched(place, [vec![7; 128], vec![8]].concat())]);
    assert_eq!(place.to_string(), "MB288");
}

#[test]
fn a_bad_reaction_ends_the_job() {
    let reactions = [
        ("00 00 00 14", Outcome::Rejected(ErrorCode(0x14))),
        ("00 00 00 00 01", Outcome::WrongLength(4, 1)),
    ];
    for (reaction, outcome) in reactions {
        let mut bench = bench(false);
        bench.command(Command::Fetch(DB10_DW1, 2));
        expect(&mut bench, BLOCKS[4].0, &[]);
        tell(&mut bench, reaction, &[]);
        assert_eq!(bench.outcomes(), [outcome]);
    }
}

#[test]
fn a_send_without_a_reaction_has_an_unknown_outcome_and_is_not_repeated() {
    let mut bench = bench(false);
    bench.command(Command::Write(DB10_DW1, vec![0x1234]));
    expect(&mut bench, BLOCKS[3].0, &[]);
    bench.advance(4999);
    assert_eq!(bench.outcomes(), []);
    bench.advance(1);
    assert_eq!(bench.outcomes(), [Outcome::Unknown(Box::new(Outcome::NoReaction))]);
    assert_eq!(bench.session.deadline(), None);
    bench.wrote("");
}

#[test]
fn closing_the_lock_ends_a_send() {
    let mut bench = bench(false);
    bench.command(Command::Write(DB10_DW1, vec![0x4141; 100]));
    expect(&mut bench, "00 00 41 44 0A 01 00 64 FF FF", &[0x41; 128]);
    bench.session.allow_writes(false, bench.now);
    tell(&mut bench, "00 00 00 00", &[]);
    bench.advance(10_000);
    bench.wrote("");
    assert_eq!(bench.outcomes(), [Outcome::Unknown(Box::new(Outcome::Stopped))]);
}

#[test]
fn the_passive_side_serves_its_blocks_with_follow_ups() {
    let mut bench = bench(false);
    bench.command(Command::Store(DataBlock::new(Area::Db, 10, vec![0x0102; 70])));
    tell(&mut bench, "00 00 41 44 0A 01 00 41 FF FF", &[0x55; 128]);
    expect(&mut bench, "00 00 00 00", &[]);
    tell(&mut bench, "FF 00 41 44", &[0x66, 0x77]);
    expect(&mut bench, "FF 00 00 00", &[]);
    let words = [vec![0x0102], vec![0x5555; 64], vec![0x6677], vec![0x0102; 4]].concat();
    assert!(bench.events.contains(&Event::Stored(DataBlock::new(Area::Db, 10, words))));

    tell(&mut bench, "00 00 45 44 0A 01 00 42 FF FF", &[]);
    expect(&mut bench, "00 00 00 00", &[0x55; 128]);
    tell(&mut bench, "FF 00 45 44", &[]);
    expect(&mut bench, "FF 00 00 00", &[0x66, 0x77, 0x01, 0x02]);
}

#[test]
fn the_passive_side_names_what_is_wrong_and_changes_nothing() {
    let mut bench = bench(false);
    bench.command(Command::Store(DataBlock::new(Area::Db, 10, vec![1, 2])));
    let dialogue = [
        ("00 00 45 44 0B 00 00 01 FF FF", "00 00 00 14"),
        ("00 00 41 44 0A 01 00 02 FF FF 01 02 03 04", "00 00 00 14"),
        ("00 00 45 4D 00 00 00 01 FF FF", "00 00 00 0A"),
        ("00 00 45 51 0A 00 00 01 FF FF", "00 00 00 0C"),
        ("00 00 42 44 0A 00 00 01 FF FF", "00 00 00 16"),
        ("00 00 41 44 0A 00 00 01 FF FF 01", "00 00 00 34"),
        ("FF 00 41 44 01 02", "FF 00 00 36"),
        ("00 00 45 44 0A 00 00 02 FF FF", "00 00 00 00 00 01 00 02"),
    ];
    for (command, reaction) in dialogue {
        tell(&mut bench, command, &[]);
        expect(&mut bench, reaction, &[]);
    }
}
