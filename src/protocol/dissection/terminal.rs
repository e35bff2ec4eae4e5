//! Records of ASCII and STX/ETX, and the control characters and remarks of every terminal protocol.

use super::{Dissection, Field, FieldRole, block};
use crate::line::{Kind, Protocol, Record};
use crate::protocol::p3964::block::{DLE, NAK, STX};
use crate::protocol::plain::{XOFF, XON};
use crate::text::{Label, Language, Worded, say, visible};

/// A summary has room for about this many bytes of text.
const EXCERPT: usize = 80;

pub(super) fn dissect(record: &Record, language: Language) -> Dissection {
    let is_plain = matches!(record.protocol, Protocol::Ascii | Protocol::StxEtx(..));
    let whole = |role, summary: String| {
        let (range, name) = (0..record.bytes.len(), record.kind.words(language));
        let field =
            (!range.is_empty()).then(|| Field { range, role, name, value: summary.clone() });
        Dissection { summary, fields: field.into_iter().collect() }
    };
    let fault = |label: Label| whole(FieldRole::Fault, label.words(language));
    let flawed = |label: Label| {
        let (flaw, text) = (label.words(language), excerpt(&record.bytes));
        whole(FieldRole::Fault, format!("{flaw} · {text}"))
    };
    match (record.kind, &record.bytes[..]) {
        (Kind::LineError(error), _) => whole(FieldRole::Fault, error.words(language)),
        (Kind::BreakSent, _) => {
            fault(Label("The line was held low", "Die Leitung wurde auf Low gehalten"))
        }
        (Kind::Unacknowledged, _) => {
            fault(Label("No DLE within QVZ", "Kein DLE innerhalb der QVZ"))
        }
        (Kind::Noise, _) => flawed(Label("Not part of a handshake", "Nicht Teil eines Handshakes")),
        (Kind::Unframed, _) => flawed(Label("Outside a frame", "Außerhalb eines Rahmens")),
        (Kind::TooLong, _) => flawed(Label("Over the length limit", "Über der Längengrenze")),
        (Kind::Unfinished, _) if is_plain => flawed(Label("No end in time", "Ende blieb aus")),
        (Kind::Damaged, _) if is_plain => flawed(Label("With a line error", "Mit Leitungsfehler")),
        (Kind::Sent | Kind::Received | Kind::Echo, _) if is_plain => plain(record, language),
        (kind, &[byte]) if !matches!(kind, Kind::Unfinished | Kind::Damaged) => {
            let role = if byte == NAK { FieldRole::Fault } else { FieldRole::Command };
            whole(role, control(byte).words(language))
        }
        _ => block::dissect(record, language),
    }
}

fn control(byte: u8) -> Label {
    match byte {
        STX => Label("STX: wants to send", "STX: will senden"),
        DLE => Label("DLE: acknowledged", "DLE: quittiert"),
        NAK => Label("NAK: refused or given up", "NAK: abgelehnt oder aufgegeben"),
        XON => Label("XON: go on", "XON: weitersenden"),
        XOFF => Label("XOFF: wait", "XOFF: warten"),
        _ => Label("A single character", "Ein einzelnes Zeichen"),
    }
}

fn plain(record: &Record, language: Language) -> Dissection {
    let length = record.bytes.len();
    let (start, end) = match record.protocol {
        Protocol::StxEtx(start, end) => (usize::from(start).min(length), usize::from(end)),
        _ => (0, 0),
    };
    let data = start..length.saturating_sub(end).max(start);
    let summary = data_summary(&record.bytes[data.clone()], language);
    let parts = [
        (0..start, FieldRole::Framing, Label("Start", "Anfang")),
        (data.clone(), FieldRole::Data, Label("Data", "Daten")),
        (data.end..length, FieldRole::Framing, Label("End", "Ende")),
    ];
    let fields =
        parts.into_iter().filter(|(range, ..)| !range.is_empty()).map(|(range, role, name)| {
            let value = visible(&record.bytes[range.clone()]);
            Field { range, role, name: name.words(language), value }
        });
    Dissection { summary, fields: fields.collect() }
}

pub(super) fn data_summary(data: &[u8], language: Language) -> String {
    let (length, text) = (data.len(), excerpt(data));
    say!(language, "Data ({length}) · {text}", "Daten ({length}) · {text}")
}

fn excerpt(bytes: &[u8]) -> String {
    visible(&bytes[..bytes.len().min(EXCERPT)]) + if bytes.len() > EXCERPT { "…" } else { "" }
}
