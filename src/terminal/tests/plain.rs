//! ASCII and STX/ETX.

use proptest::prelude::*;

use super::bench::{Bench, ascii, bytes, line, p3964, stx_etx};
use crate::line::{Direction, EchoSetting, millis};
use crate::protocol::dissect;
use crate::terminal::Condition::*;
use crate::terminal::*;
use crate::text::Language;

/// Feeds `wire` at every chunk size, and then a long pause.
#[track_caller]
fn assert_cut(config: &Config, wire: &[u8], expected: &[(Condition, &[u8])]) {
    let expected =
        Vec::from_iter(expected.iter().map(|(condition, data)| (*condition, data.to_vec())));
    for size in 1..=wire.len() {
        let mut bench = Bench::new(config.clone());
        for chunk in wire.chunks(size) {
            bench.advance(33);
            bench.hear_bytes(chunk);
        }
        bench.advance(1000);
        assert_eq!(bench.telegrams(), expected, "chunks of {size}");
        bench.wrote("");
    }
}

#[test]
fn a_pause_ends_a_telegram_and_the_automatic_one_allows_for_usb() {
    let cases =
        [(ascii(AsciiEnd::Delay, 0), 54), (ascii(AsciiEnd::Delay, 20), 20), (stx_etx("", ""), 250)];
    for (config, delay) in cases {
        let mut bench = Bench::new(config);
        for byte in ["41", "42"] {
            bench.hear(byte);
            bench.advance(delay - 1);
            bench.delivered(&[]);
        }
        bench.advance(1);
        bench.delivered(&["41 42"]);
    }
}

#[test]
fn ascii_ends_by_characters_or_by_length() {
    let by_characters = ascii(AsciiEnd::Characters("0D 0A".parse().unwrap()), 0);
    assert_cut(
        &by_characters,
        b"a\rb\r\n\r\nc",
        &[(Complete, b"a\rb\r\n"), (Complete, b"\r\n"), (Unfinished, b"c")],
    );
    assert_cut(
        &ascii(AsciiEnd::Length(2), 0),
        b"abcde",
        &[(Complete, b"ab"), (Complete, b"cd"), (Unfinished, b"e")],
    );
}

#[test]
fn frames_are_told_from_what_lies_outside_them() {
    let usual = stx_etx("02", "03");
    assert_cut(
        &usual,
        b"x\x03\x02ab\x03y\x02c",
        &[(Outside, b"x\x03"), (Complete, b"ab"), (Outside, b"y"), (Unfinished, b"c")],
    );
    assert_cut(
        &stx_etx("10 02", "10 03"),
        b"\x10\x10\x02a\x10\x10\x03",
        &[(Outside, b"\x10"), (Complete, b"a\x10")],
    );
    assert_cut(&stx_etx("7E", "7E"), b"~a~~~", &[(Complete, b"a"), (Complete, b"")]);
    assert_cut(&stx_etx("", "00"), b"a\0b\0", &[(Complete, b"a"), (Complete, b"b")]);
    assert_cut(&stx_etx("FF", ""), b"a\xFFb", &[(Outside, b"a"), (Complete, b"b")]);
}

#[test]
fn a_telegram_over_the_limit_is_marked_and_nothing_is_lost() {
    let frames = Config { limit: 3, ..stx_etx("02", "0D 0A") };
    assert_cut(
        &frames,
        b"\x02abc\r\n\x02abcd\r\n",
        &[(Complete, b"abc"), (TooLong, b"abc"), (TooLong, b"d")],
    );
    let stream = Config { limit: 3, ..ascii(AsciiEnd::Delay, 0) };
    assert_cut(&stream, b"abc", &[(Complete, b"abc")]);
    assert_cut(&stream, b"abcd", &[(TooLong, b"abc"), (TooLong, b"d")]);
}

#[test]
fn a_line_error_marks_its_telegram() {
    let mut bench = Bench::new(stx_etx("02", "03"));
    bench.hear("02 41");
    bench.hear_error();
    bench.hear("03 02 42 03");
    assert_eq!(bench.telegrams(), [(Damaged, bytes("41")), (Complete, bytes("42"))]);
}

#[test]
fn data_are_wrapped_and_zna_follows_the_last_character() {
    let mut bench = Bench::new(Config { pause: millis(100), ..stx_etx("02 00", "FF") });
    bench.send("41");
    bench.send("42");
    bench.wrote("02 00 41 FF");
    bench.writes_after(104, "02 00 42 FF");
    assert_eq!(bench.outcomes(), [Outcome::Sent(1)]);
}

#[test]
fn xoff_holds_sending_until_xon_and_neither_is_data() {
    let mut bench = Bench::new(Config { xon_xoff: true, ..ascii(AsciiEnd::Delay, 0) });
    bench.command(Command::Send(vec![0x55; 500]));
    bench.advance(10);
    bench.hear("41 13 42");
    bench.advance(60_000);
    assert_eq!((bench.written.len(), bench.activity().held), (54, true));
    bench.hear("11");
    bench.advance(446);
    assert_eq!(bench.written, [0x55; 500]);
    assert_eq!(bench.outcomes(), [Outcome::Sent(500)]);
    bench.delivered(&["41 42"]);

    assert_cut(&ascii(AsciiEnd::Delay, 0), b"\x13", &[(Complete, b"\x13")]);
}

#[test]
fn exactly_one_copy_is_taken_for_the_echo_and_no_rule_answers_it() {
    for (setting, copy) in
        [(EchoSetting::On, None), (EchoSetting::Auto, Some((Copy, bytes("41 42"))))]
    {
        let mut bench = Bench::with_echo(stx_etx("02", "03"), setting);
        bench.command(Command::SetRules(vec![Rule::new(bytes("41"), bytes("43"))]));
        bench.send("41 42");
        bench.wrote("02 41 42 03");
        bench.hear("02 41 42 03");
        bench.advance(10);
        bench.wrote("");
        assert_eq!(bench.telegrams(), Vec::from_iter(copy));
        bench.hear("02 41 42 03");
        bench.delivered(&["41 42"]);
        bench.wrote("02 43 03");
    }
}

#[test]
fn a_reply_that_begins_like_the_request_is_kept_whole() {
    for reply in ["41", "41 43", "41 42 43"] {
        let mut bench = Bench::with_echo(ascii(AsciiEnd::Delay, 0), EchoSetting::Auto);
        bench.send("41 42");
        bench.hear(reply);
        bench.advance(54);
        bench.delivered(&[reply]);
    }
}

#[test]
fn data_that_the_partner_may_misread_get_a_caution() {
    assert_eq!(stx_etx("02", "03").cautions(b"a\x03b", line()), [Caution::HoldsEnd]);
    assert_eq!(stx_etx("02", "2A 2A").cautions(b"a*", line()), [Caution::HoldsEnd]);
    assert_eq!(stx_etx("02", "0D 0A").cautions(b"\n\x11\xFF\r", line()), []);
    let flow = Config { xon_xoff: true, ..ascii(AsciiEnd::Delay, 0) };
    let seven_bits = crate::line::LineSettings::new(line().baud, "7E1".parse().unwrap());
    assert_eq!(
        flow.cautions(b"\x11\xFF", seven_bits),
        [Caution::HoldsFlowControl, Caution::NeedsEightBits]
    );
}

proptest! {
    #[test]
    fn every_byte_is_in_one_record_and_in_one_field(
        protocol in 0..5usize,
        echo in prop::sample::select(&[EchoSetting::Auto, EchoSetting::On, EchoSetting::Off][..]),
        steps in prop::collection::vec(
            (prop::collection::vec(prop::sample::select(&[0u8, 2, 3, 0x10, 0x13, 0x15, 0x41][..]), 0..9), 0..300u64, 0..6u8),
            0..30,
        ),
    ) {
        let rk512 = Config::new(Framing::Rk512(Procedure::cp040(false), millis(500)));
        let configs = [ascii(AsciiEnd::Length(3), 0), stx_etx("10 02", "10 03"), p3964(true, Priority::Low), p3964(false, Priority::High), rk512];
        let mut bench = Bench::with_echo(Config { limit: 4, xon_xoff: true, ..configs[protocol].clone() }, echo);
        for (chunk, pause, extra) in &steps {
            match extra {
                0 => bench.send("10 41"),
                1 => bench.hear_error(),
                _ => {}
            }
            bench.hear_bytes(chunk);
            bench.advance(*pause);
        }
        bench.session.close(Closing::Stopped, bench.now);
        bench.collect();
        let count = |direction| -> usize {
            let records = bench.records.iter().filter(|record| record.direction() == Some(direction));
            records.map(|record| record.bytes.len()).sum()
        };
        prop_assert_eq!(count(Direction::Received), steps.iter().map(|step| step.0.len()).sum::<usize>());
        prop_assert_eq!(count(Direction::Sent), bench.written.len());
        for record in &bench.records {
            let covered = dissect(record, Language::English).fields.into_iter().flat_map(|field| field.range);
            prop_assert!(covered.eq(0..record.bytes.len()), "{:?}", record);
        }
    }
}
