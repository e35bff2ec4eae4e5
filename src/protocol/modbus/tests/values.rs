//! Expected numbers are from Python's `struct` module.

use crate::protocol::modbus::ByteOrder::{Abcd, Badc, Cdab, Dcba};
use crate::protocol::modbus::*;
use crate::text::InputError;

#[test]
fn values_read_and_write_in_each_format_and_order() {
    let cases: &[(Format, ByteOrder, &[u16], &str)] = &[
        (Format::Unsigned, Dcba, &[0xFF38], "65336"),
        (Format::Signed, Abcd, &[0xFF38], "-200"),
        (Format::Hex, Abcd, &[0x1013], "0x1013"),
        (Format::Binary, Abcd, &[0x1013], "0001 0000 0001 0011"),
        (Format::Unsigned32, Abcd, &[0x2F62, 0], "794951680"),
        (Format::Unsigned32, Cdab, &[0x2F62, 0], "12130"),
        (Format::Unsigned32, Badc, &[0x2F62, 0], "1647247360"),
        (Format::Unsigned32, Dcba, &[0x2F62, 0], "25135"),
        (Format::Signed32, Cdab, &[0x0000, 0x8000], "-2147483648"),
        (Format::Float32, Abcd, &[0x42F6, 0xE979], "123.456"),
        (Format::Float32, Dcba, &[0x79E9, 0xF642], "123.456"),
        (Format::Unsigned64, Abcd, &[0xFFFF; 4], "18446744073709551615"),
        (Format::Signed64, Cdab, &[0xFFFE, 0xFFFF, 0xFFFF, 0xFFFF], "-2"),
        (Format::Float64, Abcd, &[0x4009, 0x21FB, 0x5444, 0x2D18], "3.141592653589793"),
        (Format::Float64, Badc, &[0x0940, 0xFB21, 0x4454, 0x182D], "3.141592653589793"),
        (Format::Text, Abcd, &[0x424B, 0x3700], "BK7<NUL>"),
        (Format::Text, Badc, &[0x4B42, 0x3337], "BK73"),
    ];
    for &(format, order, words, text) in cases {
        assert_eq!(format.show(order, words).as_deref(), Some(text));
        assert_eq!(format.parse(order, text).as_deref(), Ok(words), "{text}");
    }
}

#[test]
fn a_value_that_does_not_fit_is_refused_rather_than_wrapped() {
    let cases = [
        (Format::Unsigned, "65536"),
        (Format::Unsigned, "-1"),
        (Format::Signed, "32768"),
        (Format::Hex, "1FFFF"),
        (Format::Unsigned32, "4294967296"),
    ];
    for (format, text) in cases {
        assert!(matches!(format.parse(Abcd, text), Err(InputError::OutOfRange(..))), "{text}");
    }
    assert_eq!(Format::Float32.parse(Abcd, "1e39"), Err(InputError::NotAFloat("1e39".into())));
    assert_eq!(Format::Text.parse(Abcd, "5 €"), Err(InputError::NotEncodable('€')));
    assert_eq!(Format::Float32.show(Abcd, &[1]), None);
}

#[test]
fn orders_and_addresses_are_labelled() {
    assert_eq!(
        ByteOrder::ALL.map(|order| order.letters(4)),
        ["ABCDEFGH", "GHEFCDAB", "BADCFEHG", "HGFEDCBA"]
    );
    assert_eq!(Table::Holding.reference(0), "40001");
    assert_eq!(Table::Holding.reference(62146), "462147");
    assert_eq!(Table::Coils.reference(9), "00010");
}

#[test]
fn long_reads_are_split_between_values() {
    let split = |table, first, count, width| {
        Span::new(table, first, count).unwrap().telegrams(width).collect::<Vec<_>>()
    };
    assert_eq!(split(Table::Holding, 10, 251, 1), [(10, 125), (135, 125), (260, 1)]);
    assert_eq!(split(Table::Input, 0, 126, 2), [(0, 124), (124, 2)]);
    assert_eq!(split(Table::Coils, 63000, 2536, 1), [(63000, 2000), (65000, 536)]);
    assert_eq!(Span::new(Table::Coils, 1, 65536), Err(RequestError::PastLastAddress(1, 65536)));
}
