//! Limits, the repeat, files, breaks and reply rules.

use super::bench::{Bench, ascii, bytes, p3964, stx_etx};
use crate::line::millis;
use crate::terminal::*;

fn plain() -> Bench {
    Bench::new(ascii(AsciiEnd::Delay, 0))
}

#[test]
fn a_telegram_over_the_limit_is_refused_until_the_limit_is_raised() {
    let mut bench = plain();
    bench.command(Command::Send(vec![1; 1025]));
    bench.command(Command::Repeat(Vec::new(), millis(10)));
    bench.command(Command::SendFile(vec![1; Command::MAX_FILE + 1]));
    bench.wrote("");
    let refusals = [Refusal::TooLong(1025, 1024), Refusal::Empty, Refusal::FileTooLarge];
    assert_eq!(bench.outcomes(), refusals.map(Outcome::Refused));

    let mut bench = Bench::new(Config { limit: 4096, ..ascii(AsciiEnd::Delay, 0) });
    bench.command(Command::Send(vec![1; 4096]));
    bench.advance(4096);
    assert_eq!((bench.written.len(), bench.outcomes()), (4096, vec![Outcome::Sent(4096)]));
}

#[test]
fn a_repeat_keeps_its_beat_and_ends_when_told() {
    let mut bench = plain();
    bench.command(Command::Repeat(bytes("41 42"), millis(100)));
    bench.wrote("41 42");
    (0..3).for_each(|_| bench.writes_after(100, "41 42"));
    bench.command(Command::StopRepeat);
    bench.advance(1000);
    bench.wrote("");
}

#[test]
fn a_repeat_that_is_faster_than_the_line_does_not_pile_up() {
    let mut bench = plain();
    bench.command(Command::Repeat(vec![1; 100], millis(1)));
    bench.advance(999);
    bench.command(Command::StopRepeat);
    bench.advance(5000);
    assert_eq!(bench.written.len(), 1000);
}

#[test]
fn a_file_goes_in_telegrams_of_the_limit_with_progress() {
    let mut bench = Bench::new(Config { limit: 2, pause: millis(10), ..stx_etx("02", "03") });
    bench.command(Command::SendFile(b"abcde".into()));
    bench.wrote("02 61 62 03");
    bench.writes_after(14, "02 63 64 03");
    assert_eq!(bench.activity().file, Some((2, 5)));
    bench.writes_after(14, "02 65 03");
    bench.advance(3);
    assert_eq!((bench.activity().file, bench.outcomes()), (None, vec![Outcome::FileSent(5)]));
}

#[test]
fn a_file_ends_when_it_is_cancelled_or_a_block_fails() {
    let mut bench = plain();
    bench.command(Command::SendFile(vec![1; 100_000]));
    bench.command(Command::Cancel);
    bench.advance(200_000);
    assert_eq!((bench.written.len(), bench.outcomes()), (1024, vec![Outcome::Stopped]));

    let mut bench = Bench::new(p3964(true, Priority::Low));
    bench.command(Command::SendFile(vec![1; 5000]));
    bench.advance(200_000);
    bench.wrote("02 02 02 02 02 02 15");
}

#[test]
fn a_break_has_the_line_to_itself() {
    let mut bench = plain();
    bench.command(Command::Break);
    bench.send("41");
    assert_eq!(bench.breaks, [millis(250)]);
    bench.writes_after(304, "41");
}

#[test]
fn the_first_matching_rule_answers_whole_telegrams_alone() {
    let mut bench = Bench::new(stx_etx("02", "03"));
    let rules = vec![Rule::new(b"ID".into(), b"7".into()), Rule::new(b"I".into(), b"?".into())];
    bench.command(Command::SetRules(rules));
    let dialogue: [(&[u8], &str); 5] = [
        (b"\x02myID\x03", "02 37 03"),
        (b"\x02I\x03", "02 3F 03"),
        (b"\x02x\x03", ""),
        (b"ID", ""),
        (b"\x02ID", ""),
    ];
    for (heard, answer) in dialogue {
        bench.hear_bytes(heard);
        bench.advance(1000);
        bench.wrote(answer);
    }
    bench.command(Command::SetRules(Vec::new()));
    bench.hear_bytes(b"\x02ID\x03");
    bench.wrote("");
}
