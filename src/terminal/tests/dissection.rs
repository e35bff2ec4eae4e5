use super::bench::bytes;
use super::p3964::BLOCKS;
use crate::line::{Instant, Kind, Protocol, Record};
use crate::protocol::{Dissection, dissect};
use crate::text::Language;

fn explain(protocol: Protocol, wire: &str) -> Dissection {
    dissect(&Record::new(Instant::default(), protocol, Kind::Sent, bytes(wire)), Language::English)
}

#[test]
fn rk512_telegrams_are_decoded() {
    let summary = |wire| explain(Protocol::Rk512R, wire).summary;
    assert_eq!(summary(BLOCKS[3].1), "SEND DB10 DW1, 1 word · data bytes: 2");
    assert_eq!(summary(BLOCKS[4].1), "FETCH DB10 DW1, 2 words");
    assert!(
        summary("00 00 00 14 10 03 07").starts_with("Reaction · Error 14: the block is missing")
    );
}

#[test]
fn a_doubled_dle_stays_in_its_field() {
    let fields = explain(Protocol::Rk512R, "00 00 45 44 10 10 01 00 02 FF FF 10 03 00").fields;
    let field = |name| fields.iter().find(|field| field.name == name).unwrap();
    assert_eq!((field("Address").range.clone(), &field("Address").value[..]), (4..7, "DB16 DW1"));
    assert_eq!(field("BCC").value, "should be 11");
}

#[test]
fn a_frame_shows_its_data_without_the_markers() {
    assert_eq!(explain(Protocol::StxEtx(1, 2), "02 3D 31 0D 0A").summary, "Data (2) · =1");
}
