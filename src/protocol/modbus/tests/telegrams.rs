//! The examples of the Beckhoff manuals (unit 11) and of the Modbus specification.
//! Checksums are pymodbus's, since the manuals misprint several.

use super::bench::*;
use crate::line::{EchoSetting, Instant, Kind, Protocol, Record, millis};
use crate::protocol::Field;
use crate::protocol::modbus::*;
use crate::text::Language::{English, German};

/// Unit and PDU, then the CRC, then the LRC.
type Telegram = [&'static str; 3];
type Answer = Result<Reply, ExceptionCode>;

fn wire([body, crc, lrc]: Telegram, mode: Mode) -> Vec<u8> {
    match mode {
        Mode::Rtu => bytes(&format!("{body} {crc}")),
        Mode::Ascii => format!(":{}{lrc}\r\n", body.replace(' ', "")).into_bytes(),
    }
}

fn bits(digits: &str) -> Vec<bool> {
    digits.chars().map(|digit| digit == '1').collect()
}

#[rustfmt::skip]
fn examples() -> Vec<(Request, Telegram, Telegram, Answer)> {
    let read_of = |table, address, count| Request::Read { table, address, count };
    let identification = DeviceIdentification {
        conformity: 1,
        next_object: None,
        objects: vec![(0, b"Acme".to_vec()), (1, b"P1".to_vec()), (2, b"V2.11".to_vec())],
    };
    vec![
        (read_of(Table::Coils, 0, 10),
         ["0B 01 00 00 00 0A", "BC A7", "EA"],
         ["0B 01 02 04 00", "23 3D", "EE"],
         Ok(Reply::Bits(bits("0010000000")))),
        (read_of(Table::Discrete, 0, 10),
         ["0B 02 00 00 00 0A", "F8 A7", "E9"],
         ["0B 02 02 01 00", "20 29", "F0"],
         Ok(Reply::Bits(bits("1000000000")))),
        (read(0x800, 2),
         ["0B 03 08 00 00 02", "C6 C1", "E8"],
         ["0B 03 04 3F FF 00 00", "6C 17", "B0"],
         Ok(Reply::Registers(vec![0x3FFF, 0]))),
        (read_of(Table::Input, 0, 2),
         ["0B 04 00 00 00 02", "71 61", "EF"],
         ["0B 04 04 00 38 3F 0B", "80 7E", "6B"],
         Ok(Reply::Registers(vec![0x38, 0x3F0B]))),
        (Request::WriteCoil { address: 2, on: true },
         ["0B 05 00 02 FF 00", "2D 50", "EF"],
         ["0B 05 00 02 FF 00", "2D 50", "EF"],
         Ok(Reply::Written)),
        (Request::WriteRegister { address: 0x800, value: 0x3FFF },
         ["0B 06 08 00 3F FF", "DA B0", "A9"],
         ["0B 06 08 00 3F FF", "DA B0", "A9"],
         Ok(Reply::Written)),
        (Request::Diagnostics { sub_function: 0, data: vec![0x0203] },
         ["0B 08 00 00 02 03", "A1 C0", "E8"],
         ["0B 08 00 00 02 03", "A1 C0", "E8"],
         Ok(Reply::Diagnostics(vec![0x0203]))),
        (Request::WriteCoils { address: 0, values: bits("11111111111111110000") },
         ["0B 0F 00 00 00 14 03 FF FF 00", "01 95", "D1"],
         ["0B 0F 00 00 00 14", "55 6E", "D2"],
         Ok(Reply::Written)),
        (Request::WriteRegisters { address: 0x800, values: vec![0x7FFF, 0x3FFF] },
         ["0B 10 08 00 00 02 04 7F FF 3F FF", "CD E3", "1B"],
         ["0B 10 08 00 00 02", "43 02", "DB"],
         Ok(Reply::Written)),
        (Request::ReadWrite { read_address: 0, read_count: 2, write_address: 0x800, values: vec![0x3FFF, 0x7FFF] },
         ["0B 17 00 00 00 02 08 00 00 02 04 3F FF 7F FF", "76 D3", "12"],
         ["0B 17 04 00 38 3F 0B", "82 DD", "58"],
         Ok(Reply::Registers(vec![0x38, 0x3F0B]))),
        (read_of(Table::Coils, 0, 10),
         ["0B 01 00 00 00 0A", "BC A7", "EA"],
         ["0B 81 02", "E1 93", "72"],
         Err(ExceptionCode::ILLEGAL_ADDRESS)),
        (Request::ReadExceptionStatus,
         ["0B 07", "47 42", "EE"],
         ["0B 07 6D", "C3 DF", "81"],
         Ok(Reply::ExceptionStatus(0x6D))),
        (Request::Diagnostics { sub_function: 0, data: vec![1, 2] },
         ["0B 08 00 00 00 01 00 02", "58 79", "EA"],
         ["0B 08 00 00 00 01 00 02", "58 79", "EA"],
         Ok(Reply::Diagnostics(vec![1, 2]))),
        (Request::GetEventCounter,
         ["0B 0B", "47 47", "EA"],
         ["0B 0B FF FF 01 08", "A4 D3", "E3"],
         Ok(Reply::EventCounter { busy: true, count: 264 })),
        (Request::ReportServerId,
         ["0B 11", "C6 8C", "E4"],
         ["0B 11 02 41 FF", "55 2D", "A2"],
         Ok(Reply::ServerId(vec![0x41, 0xFF]))),
        (Request::MaskWrite { address: 4, and_mask: 0xF2, or_mask: 0x25 },
         ["0B 16 00 04 00 F2 00 25", "E7 91", "C4"],
         ["0B 16 00 04 00 F2 00 25", "E7 91", "C4"],
         Ok(Reply::Written)),
        (Request::ReadDeviceIdentification { category: 1, object: 0 },
         ["0B 2B 0E 01 00", "E8 76", "BB"],
         ["0B 2B 0E 01 01 00 00 03 00 04 41 63 6D 65 01 02 50 31 02 05 56 32 2E 31 31", "F1 99", "9A"],
         Ok(Reply::DeviceIdentification(identification))),
    ]
}

#[test]
fn the_master_sends_and_reads_every_example() {
    for mode in [Mode::Rtu, Mode::Ascii] {
        for (request, query, reply, answer) in examples() {
            at_every_chunk_size(setup(9600, mode, EchoSetting::Off), |bench| {
                bench.ask(11, request.clone());
                assert_eq!(bench.take_sent(), wire(query, mode));
                bench.receive_bytes(&wire(reply, mode));
                let outcome = answer.clone().map_or_else(Outcome::Refused, Outcome::Answered);
                assert_eq!(bench.finish().outcome, outcome);
            });
        }
    }
}

struct Scripted {
    answer: Answer,
    asked: Vec<Request>,
}

impl Model for Scripted {
    fn answer(&mut self, request: &Request, _: Instant) -> Answer {
        self.asked.push(request.clone());
        self.answer.clone()
    }
}

#[test]
fn the_slave_answers_every_example_once_even_if_its_reply_is_echoed() {
    let start = Instant::default();
    for mode in [Mode::Rtu, Mode::Ascii] {
        // The event counter is the slave's own, so the example's value cannot be scripted.
        for (request, query, reply, answer) in
            examples().into_iter().filter(|example| example.0.function() != 11)
        {
            for chunk in 1..=40 {
                let mut slave = Slave::new(Unit(11), setup(9600, mode, EchoSetting::Auto));
                let mut model = Scripted { answer: answer.clone(), asked: Vec::new() };
                wire(query, mode)
                    .chunks(chunk)
                    .for_each(|part| slave.handle_bytes(part, start, &mut model));
                let sent_at = start + millis(60);
                let sent = slave
                    .poll_transmit(sent_at, &mut model)
                    .or_else(|| slave.poll_transmit(sent_at + millis(4), &mut model));
                assert_eq!(sent, Some(wire(reply, mode)));
                wire(reply, mode)
                    .chunks(chunk)
                    .for_each(|part| slave.handle_bytes(part, sent_at + millis(9), &mut model));
                assert_eq!(slave.poll_transmit(start + millis(5000), &mut model), None);
                assert_eq!(model.asked, std::slice::from_ref(&request));
            }
        }
    }
}

#[test]
fn the_slave_keeps_the_silence_before_its_reply() {
    let mut slave = Slave::new(Unit(1), Setup::default());
    let mut model = Scripted { answer: Ok(Reply::Registers(vec![42])), asked: Vec::new() };
    slave.handle_bytes(
        &bytes(&format!("02 03 00 00 00 01 84 39 {Q}")),
        Instant::default(),
        &mut model,
    );
    assert_eq!(slave.poll_transmit(Instant::from_micros(3645), &mut model), None);
    assert_eq!(slave.poll_transmit(Instant::from_micros(3646), &mut model), Some(bytes(A)));
}

#[test]
fn requests_beyond_the_limits_of_the_standard_are_refused() {
    let coils = |count| Request::WriteCoils { address: 0, values: vec![true; count] };
    let words = |count| Request::WriteRegisters { address: 0, values: vec![0; count] };
    for request in
        [read(0, 125), read(65535, 1), coils(1968), words(123), Request::Raw(vec![0x41; 253])]
    {
        assert!(request.encode().is_ok());
    }
    assert_eq!(read(0, 126).encode(), Err(RequestError::Count(126, 125)));
    assert_eq!(read(65535, 2).encode(), Err(RequestError::PastLastAddress(65535, 2)));
    assert_eq!(coils(1969).encode(), Err(RequestError::Count(1969, 1968)));
    assert_eq!(words(0).encode(), Err(RequestError::Count(0, 123)));
    assert_eq!(Request::Raw(vec![0x41; 254]).encode(), Err(RequestError::Count(254, 253)));
    assert_eq!(Request::Raw(vec![0x83]).encode(), Err(RequestError::Function(0x83)));
}

#[test]
fn each_field_is_marked_on_its_bytes() {
    let marked = |protocol, kind, bytes: Vec<u8>| {
        let fields =
            dissect(&Record::new(Instant::default(), protocol, kind, bytes), English).fields;
        let line = |field: Field| format!("{:?} {} {}", field.range, field.name, field.value);
        fields.into_iter().map(line).collect::<Vec<_>>()
    };
    assert_eq!(
        marked(Protocol::ModbusRtu, Kind::Request, bytes("0B 03 08 00 00 02 C6 C1")),
        [
            "0..1 Unit 11",
            "1..2 Function 3 Read holding registers",
            "2..4 Address 2048",
            "4..6 Count 2",
            "6..8 CRC correct"
        ]
    );
    assert_eq!(
        marked(Protocol::ModbusAscii, Kind::Exception, b":0B810272\r\n".to_vec()),
        [
            "0..1 Start :",
            "1..3 Unit 11",
            "3..5 Function 1 Read coils",
            "5..7 Exception 02 illegal data address",
            "7..9 LRC correct",
            "9..11 End <CR><LF>"
        ]
    );
    let reply = Record::new(Instant::default(), Protocol::ModbusRtu, Kind::Reply, bytes(A));
    assert_eq!(dissect(&reply, German).summary, "Teilnehmer 1 · Halteregister lesen · 42");
}
