use super::{Adapter, Faults, GenericSlave, VirtualLine};
use crate::line::{Instant, LineError, LineSettings, millis};
use crate::protocol::modbus::{Mode, Setup, Table, Unit};
use crate::text::parse_hex;

const Q: &str = "01 03 00 00 00 01 84 0A";
const A: &str = "01 03 02 00 2A 39 9B";

fn settings(baud: &str, frame: &str) -> LineSettings {
    LineSettings::new(baud.parse().unwrap(), frame.parse().unwrap())
}

fn slave(line: LineSettings, value: u16) -> GenericSlave {
    let mut slave = GenericSlave::new(Unit(1), Setup::new(line, Mode::Rtu), 8);
    slave.tables.write(Table::Holding, 0, &[value]).unwrap();
    slave
}

fn line_with_slave(ours: LineSettings, theirs: LineSettings, adapter: Adapter) -> VirtualLine {
    let mut line = VirtualLine::new(ours, adapter, 1);
    line.attach(slave(theirs, 42), Faults::default());
    line
}

#[derive(Debug, Default, PartialEq)]
struct Heard {
    bytes: Vec<u8>,
    errors: Vec<LineError>,
    last_at: Instant,
}

fn ask(line: &mut VirtualLine, request: &str, at: Instant) -> Heard {
    line.write(&parse_hex(request).unwrap(), at);
    let mut heard = Heard::default();
    while let Some(now) = line.deadline() {
        line.handle_timeout(now);
        while let Some(received) = line.poll_received() {
            heard.last_at = now;
            match received {
                Ok(bytes) => heard.bytes.extend(bytes),
                Err(error) => heard.errors.push(error),
            }
        }
    }
    heard
}

#[test]
fn an_exchange_takes_its_wire_time() {
    let slow = settings("1000", "8N1");
    let adapter = Adapter { packet: 1, ..Adapter::default() };
    let heard = ask(&mut line_with_slave(slow, slow, adapter), Q, Instant::default());
    assert_eq!(heard.bytes, parse_hex(A).unwrap());
    // 8 + 3.5 + 7 characters of 10 ms.
    assert_eq!(heard.last_at, Instant::default() + millis(185));
}

#[test]
fn a_device_on_other_settings_stays_silent_but_stop_bits_do_not_matter() {
    let ours = settings("9600", "8N1");
    for (baud, frame, answers) in [
        ("19200", "8N1", false),
        ("4800", "8N1", false),
        ("9600", "8E1", false),
        ("9600", "8N2", true),
    ] {
        let mut line = line_with_slave(ours, settings(baud, frame), Adapter::default());
        assert_eq!(
            ask(&mut line, Q, Instant::default()).bytes == parse_hex(A).unwrap(),
            answers,
            "{baud} {frame}"
        );
    }
}

#[test]
fn an_echoing_adapter_hears_itself_first() {
    let adapter = Adapter { echoes: true, ..Adapter::default() };
    let mut line = line_with_slave(LineSettings::default(), LineSettings::default(), adapter);
    assert_eq!(
        ask(&mut line, Q, Instant::default()).bytes,
        parse_hex(&format!("{Q} {A}")).unwrap()
    );
}

#[test]
fn two_devices_on_one_address_collide_and_low_wins() {
    let mut line =
        line_with_slave(LineSettings::default(), LineSettings::default(), Adapter::default());
    line.attach(slave(LineSettings::default(), 9), Faults::default());
    // The other reply is 01 03 02 00 09 78 42.
    assert_eq!(
        ask(&mut line, Q, Instant::default()).bytes,
        parse_hex("01 03 02 00 08 38 02").unwrap()
    );
}

#[test]
fn a_broadcast_is_obeyed_in_silence() {
    let mut line =
        line_with_slave(LineSettings::default(), LineSettings::default(), Adapter::default());
    assert_eq!(ask(&mut line, "00 06 00 00 00 09 48 1D", Instant::default()), Heard::default());
    assert_eq!(
        ask(&mut line, Q, Instant::from_micros(1_000_000)).bytes,
        parse_hex("01 03 02 00 09 78 42").unwrap()
    );
}

#[test]
fn a_seed_decides_the_faults() {
    let run = |seed| {
        let mut line = VirtualLine::new(LineSettings::default(), Adapter::default(), seed);
        let faults = Faults { lost: 200, bit_flip: 200, noise: 200, ..Faults::default() };
        line.attach(slave(LineSettings::default(), 42), faults);
        (0..30)
            .map(|second| ask(&mut line, Q, Instant::from_micros(second * 1_000_000)))
            .collect::<Vec<_>>()
    };
    assert_eq!(run(1), run(1));
    assert_ne!(run(1), run(2));
}
