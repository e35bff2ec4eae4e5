//! Expected bytes are read off the manual's tables.

use super::*;
use crate::device::remark::listed;
use crate::text::{hex, parse_hex};

/// The record for `protocol` with defaults, except for `changes` such as `baud=300 zna=5`.
fn form(protocol: &str, changes: &str) -> Result<Record, String> {
    let text_of = |parameter: &Parameter| {
        let mut pairs = changes.split(' ').filter_map(|change| change.split_once('='));
        let changed = pairs.find(|(key, _)| *key == parameter.key());
        changed.map_or(parameter.default_text(), |(_, text)| text).to_owned()
    };
    Record::from_form(protocol.parse().unwrap(), &text_of).map_err(listed)
}

fn pasted(bytes: &str) -> Result<Record, String> {
    Record::from_bytes(&parse_hex(bytes).unwrap()).map_err(listed)
}

#[test]
fn forms_become_the_manuals_bytes_and_back() {
    #[rustfmt::skip]
    let rows = [
        ("3964r", "baud=19200 frame=8E1", "0B 04 1B 00 0A 0A 0A 05 06 00 00 00 00 00 00 00"),
        ("3964", "zna3964=20 qvz=5100 priority=high", "00 03 13 01 0A FF 0A 05 06 01 00 00 00 00 00 00"),
        ("ascii", "", "00 01 13 00 00 00 FA 01 00 00 00 00 00 00 00 00"),
        ("ascii", "frame=5O1.5 zna=4660 flow=xon-xoff duplex=full bias=break", "00 01 E4 12 34 00 FA 01 00 00 00 00 00 00 01 01"),
        ("stx-etx", "baud=76800", "0F 02 13 00 00 00 FA 01 02 00 01 03 00 00 00 00"),
        ("stx-etx", "flow=hardware ends=2 end1=13 end2=10", "00 02 93 00 00 00 FA 01 02 00 02 0D 0A 00 00 00"),
        ("modbus-master-ascii", "frame=7E2 wait=60000", "00 0A 3A 01 EA 60 00 00 00 00 00 00 00 00 00 00"),
        ("modbus-master-rtu", "baud=115200", "0E 0B 13 01 00 00 00 00 00 00 00 00 00 00 00 00"),
        ("modbus-slave-ascii-short", "baud=109700", "10 0C 13 01 00 00 00 00 00 00 00 00 00 00 00 00"),
        ("modbus-slave-rtu-short", "slave=17 bias=idle", "00 0D 13 11 00 00 00 00 00 00 00 00 00 00 00 02"),
        ("modbus-slave-ascii-long", "baud=150", "01 1C 13 01 00 00 00 00 00 00 00 00 00 00 00 00"),
        ("modbus-slave-rtu-long", "baud=14400", "0A 1D 13 01 00 00 00 00 00 00 00 00 00 00 00 00"),
    ];
    for (protocol, changes, bytes) in rows {
        assert_eq!(hex(form(protocol, changes).unwrap().data_set()), bytes, "{protocol}");
        let read = pasted(bytes).unwrap();
        let refilled = |parameter: &Parameter| read.text(parameter.key()).unwrap();
        assert_eq!(Record::from_form(read.protocol(), &refilled), Ok(read), "{protocol}");
    }
}

#[test]
fn each_byte_has_its_place_on_every_bus() {
    let bytes = form("3964r", "alarm=on").unwrap().explained();
    let place = |position: usize| {
        let byte = &bytes[position];
        (byte.name.as_str(), byte.value, byte.data_set, byte.index, byte.subindex)
    };
    assert_eq!(place(1), ("PIQ_L", None, 0x02, 0x3101, 0x02));
    assert_eq!(place(2), ("DIAG_EN", Some(0x40), 0x00, 0x3102, 0x03));
    assert_eq!(place(8), ("OPTION6", Some(10), 0x80, 0x3108, 0x09));
    assert_eq!(place(18), ("OPTION16", Some(0), 0x80, 0x3112, 0x13));
    assert_eq!(bytes[8].meaning.to_string(), "Acknowledge delay QVZ (ms): 200");
}

#[test]
fn invalid_values_and_combinations_are_named() {
    let fault = |protocol, changes| form(protocol, changes).unwrap_err();
    assert!(fault("ascii", "flow=xon-xoff").starts_with("XON/XOFF is not possible in half"));
    assert!(fault("3964", "qvz=550").contains("Use 540 or 560"));
    assert!(fault("ascii", "baud=250000").contains("no code for 250000 baud"));
    assert!(fault("ascii", "buffers=0").starts_with("Receive buffers: 0 is out of range"));
    assert!(fault("modbus-master-rtu", "frame=7E1").contains("RTU"));
}

#[test]
fn invalid_pasted_bytes_are_named() {
    let fault = |start: &str| {
        pasted(&format!("{start}{}", " 00".repeat(16 - start.split(' ').count()))).unwrap_err()
    };
    assert!(fault("00 05").contains("0x05 is not a valid code for PROTOCOL"));
    assert!(fault("11 03 13").contains("0x11 is not a valid code for BAUD"));
    assert!(fault("00 03 03").contains("0x03 is not a valid code for OPTION3"));
    assert!(fault("00 03 D3").contains("OPTION3 has bits set that are reserved"));
    assert!(fault("00 0B 13 01 00 00 07").contains("OPTION7"));
    assert!(fault("00 01 D3 00 00 00 FA 01").contains("XON/XOFF"));
    assert!(pasted("00 01").unwrap_err().starts_with("These are 2 bytes"));
}

#[test]
fn longer_pastes_and_second_codes_are_understood() {
    let record = pasted("3C 3C 40 09 04 1F 00 0A 0A 0A 05 06 00 00 00 00 00 00 00").unwrap();
    assert_eq!(record.line().unwrap().to_string(), "9600 8E1");
    assert_eq!(record.text("alarm").unwrap(), "on");
    assert!(record.means_the_same_as(&form("3964r", "frame=8E1 alarm=on").unwrap()));
    assert!(!record.means_the_same_as(&form("3964r", "frame=8O1 alarm=on").unwrap()));
}

#[test]
fn the_adapter_gets_the_line_or_a_reason() {
    assert!(form("ascii", "flow=hardware").unwrap().line().unwrap().hardware_flow_control);
    let refusal = form("ascii", "frame=6N1").unwrap().line().unwrap_err();
    assert!(refusal.to_string().starts_with("A browser cannot use 6N1"));
}

#[test]
fn the_automatic_wait_is_shown_as_printed() {
    assert!(listed(form("modbus-master-rtu", "").unwrap().cautions()).contains("590 ms"));
    assert!(listed(form("modbus-master-ascii", "").unwrap().cautions()).contains("354 ms"));
}
