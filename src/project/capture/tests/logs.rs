use proptest::prelude::*;

use super::*;
use crate::line::Kind::*;
use crate::line::millis;
use crate::monitor::tests::bench::{A, Q, Q2, WRITE, bytes, station_of};

#[track_caller]
fn assert_read(log: &str, expected: &[(Kind, &str)]) {
    let (capture, flaws) = import(log.as_bytes());
    let expected: Vec<_> = expected.iter().map(|(kind, hex)| (*kind, hex.to_string())).collect();
    assert_eq!((telegrams(&capture), flaws), (expected, vec![]), "{log}");
}

const EXCHANGE: [(Kind, &str); 2] = [(HeardRequest, Q), (Reply, A)];

#[test]
fn hex_is_read_however_it_is_spelled_and_broken() {
    for log in [
        "01 03 00 00 00 01 84 0A 01 03 02 00 2A 39 9B",
        "01 03 00 00 00 01 84 0A\r\n\r\n01 03 02 00 2A 39 9B\r\n",
        "01 03 00\n00 00 01 84 0a 01\n03 02 00 2a 39\n9b",
        "010300000001840A010302002A399B",
        "010300000001840A\n010302002A399B",
        "0103 0000 0001 840A\n0103 0200 2A39 9B",
        "01 03 0000 0001 840A\n01 03 02 002A 399B",
        "0x01, 0x03, 0x00, 0x00, 0x00, 0x01, 0x84, 0x0A,\n0x01,0x03,0x02,0x00,0x2A,0x39,0x9B",
        "uint8_t ask[8] = {0x01, 0x03, 0x00, 0x00, 0x00, 0x01, 0x84, 0x0A};\n{0x01, 0x03, 0x02, 0x00, 0x2A, 0x39, 0x9B}",
        "01:03:00:00:00:01:84:0A\n01-03-02-00-2A-39-9B",
        "1 3 0 0 0 1 84 A\n1 3 2 0 2A 39 9B",
        "01h 03h 00h 00h 00h 01h 84h 0Ah\n$01 $03 $02 $00 $2A $39 $9B",
        "\u{FEFF}01\u{A0}03 00 00 00 01 84 0A # Zähler\n01;03;02;00;2A;39;9B",
        r"sent b'\x01\x03\x00\x00\x00\x01\x84\n'
          recv b'\x01\x03\x02\x00*9\x9b'",
    ] {
        assert_read(log, &EXCHANGE);
    }
    let utf16: Vec<u8> =
        format!("\u{FEFF}{Q}\r\n{A}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(telegrams(&import(&utf16).0).len(), 2);
    assert_eq!(telegrams(&import(&bytes(&format!("{Q} {A}"))).0).len(), 2);
}

#[test]
fn one_line_may_be_very_long() {
    for exchange in [format!("{Q} {A} "), format!("{Q}{A}").replace(' ', "")] {
        let station = station_of(&import(exchange.repeat(1500).as_bytes()).0, Some(1));
        assert_eq!((station.requests, station.replies), (1500, 1500));
    }
}

#[test]
fn marks_and_stamps_are_not_taken_for_bytes() {
    for log in [
        "Tx:000000-01 03 00 00 00 01 84 0A\nRx:000001-01 03 02 00 2A 39 9B",
        "000012-Tx:01 03 00 00 00 01 84 0A\n000013-Rx:01 03 02 00 2A 39 9B",
        "Tx:000012-15:04:05.123-01 03 00 00 00 01 84 0A\nRx:000013-15:04:05.150-01 03 02 00 2A 39 9B",
        "[RTU]>Tx > 10:22:01:514 - 01  03  00  00  00  01  84  0A\n[RTU]>Rx > 10:22:01:540 - 01  03  02  00  2A  39  9B",
        "12-20-2026 3:04:05 PM TX (8): 01 03 00 00 00 01 84 0A\nRX [07] 01 03 02 00 2A 39 9B",
        "\x1b[1;32mTX\x1b[0m \x1b[33m01 03 00 00 00 01 84 0A\x1b[0m\n\x1b[KRX 01 03 02 \x1b[31m00 2A\x1b[m 39 9B",
        "TX:010300000001840A\nRX:010302\nRX:002A399B",
        "Dec 20 04:48:23 gw10 sent 08 bytes: 01 03 00 00 00 01 84 0A\nDec 20 04:48:23 gw10 received 07 bytes: 01 03 02 00\n2A 39 9B",
        "[12.345] > 01 03 00 00 00 01 84 0A\n[12.370] < 01 03 02 00 2A 39 9B",
        "\"values 42, 43\",01 03 00 00 00 01 84 0A\n\"01\",\"03\",\"02\",\"00\",\"2A\",\"39\",\"9B\"",
        "Time,Data\n10:00:01,01,03,00,00,00,01,84,0A\n10:00:02,\"01 03 02 00 2A 39 9B\"",
    ] {
        assert_read(log, &EXCHANGE);
    }
}

#[test]
fn mbpoll_s_output_is_read() {
    let log = "Opening /dev/ttyUSB0 at 9600 bauds (N, 8, 1)
Set response timeout to 0 sec, 200000 us
Slave configuration...: address = [1,2]
                        t/o 0.20 s, poll rate 1000 ms
Data type.............: 16-bit register, output (holding) register table

-- Polling slave 1...
[01][03][00][00][00][01][84][0A]
Waiting for a confirmation...
<01><03><02><00><2A><39><9B>
[10]: \t42
-- Polling slave 2...
[02][03][00][00][00][01][84][39]
Waiting for a confirmation...
ERROR Connection timed out: select";
    assert_read(log, &[(HeardRequest, Q), (Reply, A), (HeardRequest, Q2), (NoAnswer(2), "")]);
}

#[test]
fn pymodbus_s_logs_count_each_telegram_once() {
    let processing = "2026-03-01 04:48:24,081 DEBUG base:87 Processing: 0x1 0x3 0x2 0x0 0x2a 0x39 0x9b
2026-03-01 04:48:24,081 DEBUG decoders:85 decoded PDU function_code(3 sub -1) -> ReadHoldingRegistersResponse(dev_id=0, registers=[42, 43, 44, 45], status=1)";
    let log = format!(
        "2026-03-01 04:48:24,055 DEBUG transport:357 send: 0x1 0x3 0x0 0x0 0x0 0x1 0x84 0xa
2026-03-01 04:48:24,080 DEBUG transport:308 recv: 0x1 0x3 0x2 0x0 extra data: 
2026-03-01 04:48:24,080 DEBUG base:87 Processing: 0x1 0x3 0x2 0x0
2026-03-01 04:48:24,081 DEBUG transport:308 recv: 0x2a 0x39 0x9b extra data: 0x1 0x3 0x2 0x0
{processing}"
    );
    assert_read(&log, &EXCHANGE);
    assert_eq!(station_of(&import(log.as_bytes()).0, Some(1)).response.unwrap().mean, millis(25));
    assert_read(processing, &[(Reply, A)]);
}

#[test]
fn hex_dumps_lose_their_offsets_and_characters() {
    let expected = [(HeardRequest, Q), (Reply, A), (HeardRequest, Q2)];
    for dump in [
        "00000000  01 03 00 00 00 01 84 0a  01 03 02 00 2a 39 9b 02  |............*9..|\n00000010  03 00 00 00 01 84 39                              |......9|\n00000017",
        "00000000: 0103 0000 0001 840a 0103 0200 2a39 9b02  ............*9..\n00000010: 0300 0000 0184 39                        ......9",
        "0000  01 03 00 00 00 01 84 0a 01 03 02 00 2a 39 9b 02   ab..........*9..\n0010  03 00 00 00 01 84 39                              39",
        "0000000 01 03 00 00 00 01 84 0a 01 03 02 00 2a 39 9b 02\n0000020 03 00 00 00 01 84 39\n0000027",
    ] {
        assert_read(dump, &expected);
    }
    assert_read("0000000 0301 0000 0100 0a84\n0000008", &expected[..1]);
    let starred = "00000000  02 03 00 00 00 01 84 39  02 03 00 00 00 01 84 39  |.......9.......9|\n*\n00000030";
    assert_eq!(station_of(&import(starred.as_bytes()).0, Some(2)).requests, 6);
}

#[test]
fn ascii_telegrams_and_other_protocols_are_recognised() {
    let (asked, answer) = (hex(b":0B0308000002E8\r\n"), hex(b":0B03043FFF0000B0\r\n"));
    for log in [
        ":0B0308000002E8\n:0B03043FFF0000B0".to_owned(),
        "10:00:01.5 Tx: :0B0308000002E8<CR><LF>\nRx:0B03043FFF0000B0".to_owned(),
        format!("{asked}\n{answer}"),
    ] {
        assert_read(&log, &[(HeardRequest, &asked), (Reply, &answer)]);
    }
    let control = |hex| (ControlReceived, hex);
    let block = "EE 00 00 10 03 FD";
    assert_read(
        &format!("TX 02\nRX 10\nTX {block}\nRX 10"),
        &[control("02"), control("10"), (Received, block), control("10")],
    );
}

#[test]
fn directions_tell_a_repeated_write_from_its_reply() {
    let log = format!("TX {WRITE}\nTX {WRITE}\nRX {WRITE}");
    assert_read(
        &log,
        &[(HeardRequest, WRITE), (NoAnswer(11), ""), (HeardRequest, WRITE), (Reply, WRITE)],
    );
    assert_read(&format!("RX {WRITE}\nRX {WRITE}"), &[(HeardRequest, WRITE), (Reply, WRITE)]);
}

#[test]
fn times_are_local_unless_they_name_a_zone_and_pass_midnight() {
    let seconds = |stamps: [&str; 2]| {
        let capture = import(format!("{} {Q}\n{} {A}", stamps[0], stamps[1]).as_bytes()).0;
        let (first, last) = capture.summary().unwrap().times.unwrap();
        [first, last].map(|at| (at.as_micros() as f64 - MIDNIGHT as f64) / 1e6)
    };
    assert_eq!(seconds(["23:59:59.5", "00:00:00,250"]), [86_399.5, 86_400.25]);
    assert_eq!(seconds(["28.02.2026 23:59:59", "2026-02-28T23:00:00Z"]), [-1.0, 0.0]);
    assert_eq!(seconds(["1772319601.500", "2026-02-28 18:00:02-05:00"]), [1.5, 2.0]);
    assert_eq!(import(Q.as_bytes()).0.summary().unwrap().times, None);
}

#[test]
fn mistakes_are_named() {
    assert_read("01 03 00 00 00 01 84 0B", &[(Damaged, "01 03 00 00 00 01 84 0B")]);
    let (capture, flaws) = import(format!("{Q}\r\n01 03 02 0O 2A 39 9B\r\n{Q}").as_bytes());
    assert_eq!(flaws, [CaptureFlaw::NotHex(2, "0O".into())]);
    assert_eq!(station_of(&capture, Some(1)).requests, 2);
    for nothing in ["", "Dear Ada, the bus has been dead since 10:30. Add 12 ohms?"] {
        assert_eq!(import(nothing.as_bytes()).1, [CaptureFlaw::NothingFound]);
    }
    assert_eq!(import(&[0x1F, 0x8B, 8, 0]).1, [CaptureFlaw::Compressed]);
}

proptest! {
    #[test]
    fn any_text_gives_records_or_a_flaw(log in "([0-9a-fx:.,;*<>\\[\\]\\\\' \t\n-]|TX|12:34:56|0000|b'|ä){0,80}") {
        let (capture, flaws) = import(log.as_bytes());
        prop_assert!(!capture.store().held().is_empty() || !flaws.is_empty());
    }
}
