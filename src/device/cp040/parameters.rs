//! The manual's parameter tables for all protocols, as one list.

use super::Protocol;
use super::protocol::family::{ALL, ASCII, MODBUS, P3964, STX_ETX, TEXT};
use super::value::Kind;
use crate::device::Remark;
use crate::text::{Label, Language, Worded};

use Kind::{Character, Steps};
use Place::{Bits, Byte, Word};

/// Where a parameter lies. Bytes count from DIAG_EN, so OPTION*n* is byte *n*.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Place {
    Byte(usize),
    /// High byte first.
    Word(usize),
    Bits {
        byte: usize,
        shift: u8,
        count: u8,
    },
}

/// One field of the record.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Parameter {
    key: &'static str,
    families: u8,
    pub(super) place: Place,
    pub(super) kind: Kind,
    default: &'static str,
    name: Label,
}

const fn row(
    key: &'static str,
    families: u8,
    place: Place,
    kind: Kind,
    default: &'static str,
    name: Label,
) -> Parameter {
    Parameter { key, families, place, kind, default, name }
}

const fn number(min: u16, max: u16) -> Kind {
    Kind::Number { min, max }
}

const FLOW: Kind = Kind::Choice(&[
    (0, "none", Label("none", "keine")),
    (2, "hardware", Label("hardware", "Hardware")),
    (3, "xon-xoff", Label("XON/XOFF", "XON/XOFF")),
]);
const PRIORITY: Kind =
    Kind::Choice(&[(0, "low", Label("low", "niedrig")), (1, "high", Label("high", "hoch"))]);
const DUPLEX: Kind = Kind::Choice(&[
    (0, "half", Label("half duplex (RS485)", "Halbduplex (RS485)")),
    (1, "full", Label("full duplex (RS422)", "Vollduplex (RS422)")),
]);
const BIAS: Kind = Kind::Choice(&[
    (0, "none", Label("none", "keine")),
    (1, "break", Label("R(A) 5 V, R(B) 0 V", "R(A) 5 V, R(B) 0 V")),
    (2, "idle", Label("R(A) 0 V, R(B) 5 V", "R(A) 0 V, R(B) 5 V")),
]);
const ALARM: Kind = Kind::Choice(&[
    (0x00, "off", Label("off", "gesperrt")),
    (0x40, "on", Label("on", "freigegeben")),
]);
const ANY_WORD: Kind = number(0, u16::MAX);
const PAUSE: Label = Label("Send pause ZNA (ms)", "Sendepause ZNA (ms)");
const CHARACTER_DELAY: Label = Label("Character delay ZVZ (ms)", "Zeichenverzug ZVZ (ms)");

impl Parameter {
    /// Every parameter of every protocol. The baud rate and the frame come first.
    #[rustfmt::skip]
    pub const ALL: &[Self] = &[
        row("baud", ALL, Byte(1), Kind::Baud, "9600", Label("Baud rate", "Baudrate")),
        row("frame", ALL, Bits { byte: 3, shift: 0, count: 6 }, Kind::Frame, "8N1", Label("Character frame", "Zeichenformat")),
        row("flow", TEXT, Bits { byte: 3, shift: 6, count: 2 }, FLOW, "none", Label("Handshake", "Flusskontrolle")),
        row("zna", TEXT, Word(4), ANY_WORD, "0", PAUSE),
        row("zvz", ASCII, Word(6), ANY_WORD, "250", CHARACTER_DELAY),
        row("buffers", ASCII, Byte(8), number(1, 250), "1", Label("Receive buffers", "Empfangspuffer")),
        row("tmo", STX_ETX, Word(6), ANY_WORD, "250", Label("Timeout TMO (ms)", "Timeout TMO (ms)")),
        row("starts", STX_ETX, Byte(8), number(0, 2), "1", Label("Start characters", "Anzahl Startzeichen")),
        row("start1", STX_ETX, Byte(9), Character, "0x02", Label("Start character 1", "Startzeichen 1")),
        row("start2", STX_ETX, Byte(10), Character, "0x00", Label("Start character 2", "Startzeichen 2")),
        row("ends", STX_ETX, Byte(11), number(0, 2), "1", Label("End characters", "Anzahl Endezeichen")),
        row("end1", STX_ETX, Byte(12), Character, "0x03", Label("End character 1", "Endezeichen 1")),
        row("end2", STX_ETX, Byte(13), Character, "0x00", Label("End character 2", "Endezeichen 2")),
        row("zna3964", P3964, Byte(4), Steps, "0", PAUSE),
        row("zvz3964", P3964, Byte(5), Steps, "200", CHARACTER_DELAY),
        row("qvz", P3964, Byte(6), Steps, "200", Label("Acknowledge delay QVZ (ms)", "Quittungsverzug QVZ (ms)")),
        row("bwz", P3964, Byte(7), Steps, "200", Label("Block wait BWZ (ms)", "Blockwartezeit BWZ (ms)")),
        row("stx_repeats", P3964, Byte(8), number(0, 255), "5", Label("STX repeats", "STX-Wiederholungen")),
        row("dbl", P3964, Byte(9), number(0, 255), "6", Label("Block repeats DBL", "Blockwiederholungen DBL")),
        row("priority", P3964, Byte(10), PRIORITY, "low", Label("Priority", "Priorität")),
        row("slave", MODBUS, Byte(4), number(1, 255), "1", Label("Slave address", "Slave-Adresse")),
        row("wait", MODBUS, Word(5), number(0, 60_000), "0", Label("Master's wait (ms)", "Wartezeit Master (ms)")),
        row("duplex", ALL, Byte(15), DUPLEX, "half", Label("Operating mode", "Betriebsart")),
        row("bias", ALL, Byte(16), BIAS, "none", Label("Line bias", "Leitungsvorbelegung")),
        row("alarm", ALL, Byte(0), ALARM, "off", Label("Diagnostic interrupt", "Diagnosealarm")),
    ];

    /// Its name in links.
    pub const fn key(&self) -> &'static str {
        self.key
    }

    /// The module's default, as it is typed in a form.
    pub const fn default_text(&self) -> &'static str {
        self.default
    }

    /// Whether the record of `protocol` has it.
    pub const fn belongs_to(&self, protocol: Protocol) -> bool {
        self.families & protocol.family != 0
    }

    /// The texts to choose from, each with its name. A number has none.
    pub fn choices(&self) -> Vec<(String, Remark)> {
        self.kind.choices()
    }

    /// Why `text` is not a value of it, if it is not.
    pub fn fault(&self, text: &str) -> Option<Remark> {
        self.kind.encode(text).err()
    }
}

impl Worded for Parameter {
    fn words(&self, language: Language) -> String {
        self.name.words(language)
    }
}

impl Place {
    pub fn covers(self, index: usize) -> bool {
        match self {
            Byte(byte) | Bits { byte, .. } => index == byte,
            Word(high) => index == high || index == high + 1,
        }
    }

    pub fn read(self, bytes: &[u8]) -> u16 {
        match self {
            Byte(byte) => bytes[byte].into(),
            Word(high) => u16::from_be_bytes([bytes[high], bytes[high + 1]]),
            Bits { byte, shift, count } => u16::from(bytes[byte] >> shift) & ((1 << count) - 1),
        }
    }

    /// Only ever called on zeros.
    pub fn write(self, bytes: &mut [u8], code: u16) {
        match self {
            Byte(byte) => bytes[byte] = code as u8,
            Word(high) => bytes[high..high + 2].copy_from_slice(&code.to_be_bytes()),
            Bits { byte, shift, .. } => bytes[byte] |= (code as u8) << shift,
        }
    }
}
