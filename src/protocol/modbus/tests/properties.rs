use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use super::bench::*;
use crate::line::{Direction, EchoSetting, Instant, Kind, Record, millis};
use crate::protocol::modbus::*;
use crate::sim::{Device, GenericSlave};
use crate::text::{Language, parse_hex};

fn modes() -> impl Strategy<Value = Mode> {
    select(vec![Mode::Rtu, Mode::Ascii])
}

/// Small bytes make counts and function codes plausible, so that decoders get past their first check.
fn pdus() -> impl Strategy<Value = Vec<u8>> {
    let byte = prop_oneof![3 => 0..4u8, 2 => 0..44u8, 1 => any::<u8>()];
    let function =
        prop_oneof![select(vec![1, 2, 3, 4, 5, 6, 7, 8, 11, 15, 16, 17, 22, 23, 43]), any::<u8>()];
    (function, vec(byte, 0..14)).prop_map(|(function, data)| [vec![function], data].concat())
}

fn bursts() -> impl Strategy<Value = Vec<u8>> {
    prop_oneof![
        vec(any::<u8>(), 1..600),
        vec(select(b":>0123AFaf\r\n".to_vec()), 1..600),
        (modes(), 0..3u8, pdus()).prop_map(|(mode, unit, pdu)| mode.frame(Unit(unit), &pdu)),
        (any::<u8>(), 1..3000usize).prop_map(|(byte, length)| vec![byte; length]),
    ]
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1000,
        rng_seed: RngSeed::Fixed(730),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn the_master_logs_every_byte_once_in_bounded_memory(
        mode in modes(),
        asked in pdus(),
        stream in vec((bursts(), 0..80u64), 0..8),
        chunk in 16..400usize,
    ) {
        let mut bench = Bench::new(setup(9600, mode, EchoSetting::Auto));
        bench.chunk = chunk;
        let request = Request::decode(&asked).unwrap_or(read(0, 1));
        bench.ask(1, request);
        for (burst, pause) in &stream {
            bench.receive_bytes(burst);
            prop_assert!(bench.master.buffered() <= 1026);
            bench.advance(millis(*pause));
        }
        bench.advance(millis(10_000));
        prop_assert!(bench.master.poll_exchange().is_some());
        prop_assert_eq!(bench.master.deadline(), None);
        let received = bench.records.iter().filter(|record| record.direction() == Some(Direction::Received));
        let logged: Vec<u8> = received.flat_map(|record| record.bytes.clone()).collect();
        prop_assert_eq!(logged, stream.into_iter().flat_map(|(burst, _)| burst).collect::<Vec<_>>());
    }

    #[test]
    fn fields_cover_any_record_exactly(
        mode in modes(),
        bytes in bursts(),
        kind in select(vec![Kind::Request, Kind::Reply, Kind::Damaged, Kind::Unexpected, Kind::Noise]),
    ) {
        let record = Record::new(Instant::default(), mode.protocol(), kind, bytes);
        let covered = dissect(&record, Language::English).fields.into_iter().flat_map(|field| field.range);
        prop_assert!(covered.eq(0..record.bytes.len()));
    }

    #[test]
    fn a_decoded_request_keeps_its_length_and_takes_only_its_own_function(asked in pdus(), mut came in pdus()) {
        if let Ok(request) = Request::decode(&asked) {
            prop_assert_eq!(request.encode().unwrap().len(), asked.len());
            prop_assert!(came[0] & 0x7F == asked[0] || request.interpret(&came).is_err());
            came[0] = asked[0];
            prop_assert!(!matches!(request.interpret(&came), Ok(Err(_))));
        }
    }

    #[test]
    fn a_slave_still_answers_after_any_input(mode in modes(), stream in vec(bursts(), 0..4)) {
        let mut slave = GenericSlave::new(Unit(1), setup(9600, mode, EchoSetting::Off), 16);
        let mut now = Instant::default();
        let mut exchange = |bytes: &[u8]| {
            bytes.iter().take(1200).for_each(|byte| slave.handle_character(Ok(*byte), now));
            let mut reply = None;
            while let Some(due) = slave.deadline() {
                now = due;
                reply = slave.poll_transmit(now).or(reply);
            }
            reply
        };
        stream.iter().for_each(|burst| drop(exchange(burst)));
        exchange(&mode.frame(Unit(1), &[8, 0, 1, 0, 0]));
        let echo_test = mode.frame(Unit(1), &[8, 0, 0, 2, 3]);
        prop_assert_eq!(exchange(&echo_test), Some(echo_test));
    }

    #[test]
    fn typed_text_gives_a_whole_value_or_an_error(text in "\\PC{0,12}|[-0-9a-fxb., ]{0,24}", format in select(Format::ALL)) {
        if let Ok(words) = format.parse(ByteOrder::Cdab, &text) {
            prop_assert!(format.show(ByteOrder::Cdab, &words).is_some());
        }
        prop_assert!(!parse_hex(&text).is_ok_and(|bytes| bytes.is_empty()));
    }
}
