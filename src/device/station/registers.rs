//! The names and meanings of a complex terminal's registers, and of the coupler's tables.

use super::CODE_WORD;
use crate::text::{Label, Language, Worded, say, visible};

/// Register numbers.
pub(crate) mod register {
    pub const COMMAND: u8 = 7;
    pub const TYPE: u8 = 8;
    pub const BUFFER_FULL: u8 = 18;
    pub const CODE_WORD: u8 = 31;
    pub const BAUD: u8 = 32;
    pub const FRAME: u8 = 33;
    pub const FEATURES: u8 = 34;
    pub const LAST: u8 = 63;
    /// In `COMMAND`, it restores the factory settings.
    pub const RESTORE_FACTORY: u16 = 0x7000;

    pub const fn is_serial(terminal_type: u16) -> bool {
        matches!(terminal_type, 6031 | 6041)
    }
}

/// What register `number` is in a terminal of this type.
pub fn register_name(terminal_type: u16, number: u8) -> Label {
    match (number, register::is_serial(terminal_type)) {
        (0, true) => Label("Bytes in the send buffer", "Bytes im Sendepuffer"),
        (1, true) => Label("Bytes in the receive buffer", "Bytes im Empfangspuffer"),
        (18, true) => Label("Buffer-full threshold", "Schwelle „Puffer voll“"),
        (32, true) => Label("Baud rate", "Baudrate"),
        (33, true) => Label("Character frame", "Zeichenformat"),
        (34, true) | (32, false) => Label("Features", "Betriebsarten"),
        (35, true) => Label("Image size", "Abbildgröße"),
        (2..=5 | 17 | 19..=30 | 36.., true) | (14, _) => Label("Reserved", "Reserviert"),
        (0..=5, _) => Label("Process variable", "Prozessvariable"),
        (6, _) => Label("Diagnostics", "Diagnose"),
        (7, _) => Label("Command", "Kommando"),
        (8, _) => Label("Type", "Typ"),
        (9, _) => Label("Firmware", "Firmware"),
        (10, _) => Label("Shift registers and their length", "Schieberegister und ihre Länge"),
        (11, _) => Label("Signal channels", "Signalkanäle"),
        (12, _) => Label("Least data length", "Kleinste Datenlänge"),
        (13, _) => Label("Data type", "Datentyp"),
        (15, _) => Label("Alignment", "Ausrichtung"),
        (16, true) => Label("Hardware version", "Hardwarestand"),
        (16..=30, _) => Label("Maker's parameter", "Herstellerparameter"),
        (31, _) => Label("Code word", "Kodewort"),
        (33..=47, _) => Label("User parameter", "Anwenderparameter"),
        _ => Label("Extended user parameter", "Erweiterter Anwenderparameter"),
    }
}

/// What `value` says in that register, where more can be said than the number.
pub fn register_meaning(
    terminal_type: u16,
    number: u8,
    value: u16,
    language: Language,
) -> Option<String> {
    let is_serial = register::is_serial(terminal_type);
    Some(match number {
        0 if is_serial => say!(language, "{value} of 128 bytes", "{value} von 128 Bytes"),
        1 | 18 if is_serial => say!(language, "{value} of 1024 bytes", "{value} von 1024 Bytes"),
        6 if is_serial => serial_diagnostics(value, language),
        8 => value.to_string(),
        9 => visible(&value.to_be_bytes()),
        13 => data_type(value)?.words(language),
        31 if value == CODE_WORD => say!(language, "unlocked", "entsperrt"),
        31 => say!(language, "write-protected", "schreibgeschützt"),
        _ => return None,
    })
}

fn serial_diagnostics(value: u16, language: Language) -> String {
    let faults = [
        Label(
            "receive buffer overflowed, data lost",
            "Empfangspuffer übergelaufen, Daten verloren",
        ),
        Label("parity error", "Paritätsfehler"),
        Label("framing error", "Rahmenfehler"),
        Label("overrun", "Überlauf"),
        Label("buffer full", "Puffer voll"),
    ];
    let set = faults.iter().enumerate().filter(|(bit, _)| value >> bit & 1 == 1);
    let words: Vec<String> = set.map(|(_, fault)| fault.words(language)).collect();
    if words.is_empty() { say!(language, "no error", "kein Fehler") } else { words.join(", ") }
}

fn data_type(value: u16) -> Option<Label> {
    Some(match value {
        0x00 => Label("none", "keiner"),
        0x01 | 0x11 => Label("bytes", "Bytes"),
        0x02 | 0x12 => Label("one byte, then bytes", "ein Byte, dann Bytes"),
        0x03 | 0x13 => Label("words", "Wörter"),
        0x04 | 0x14 => Label("one byte, then words", "ein Byte, dann Wörter"),
        0x05 | 0x15 => Label("double words", "Doppelwörter"),
        0x06 | 0x16 => Label("one byte, then double words", "ein Byte, dann Doppelwörter"),
        0x07 => Label("one byte and one word", "ein Byte und ein Wort"),
        0x08 => Label("one byte and one double word", "ein Byte und ein Doppelwort"),
        _ => return None,
    })
}

/// What entry `index` of a coupler's table is, where a manual says. Tables 87 to 100 are the Box's.
pub fn table_entry_name(table: u8, index: u8, is_box: bool, language: Language) -> Option<String> {
    Some(match (table, index) {
        (9, 0) => say!(language, "Coupler", "Koppler"),
        (9, _) => say!(language, "Module {index}", "Modul {index}"),
        _ if !is_box => return None,
        (87, 1..) => say!(
            language,
            "Faulty IP-Link telegrams at extension {index}",
            "Fehlerhafte IP-Link-Telegramme an Erweiterung {index}"
        ),
        (90, 5) => {
            say!(language, "IP-Link errors since power-on", "IP-Link-Fehler seit dem Einschalten")
        }
        (90, 6 | 7) => say!(
            language,
            "IP-Link disturbance (above 200 is severe)",
            "IP-Link-Störung (über 200 ist schwer)"
        ),
        (100, 0) => say!(language, "Watchdog (ms)", "Watchdog (ms)"),
        (100, 1) => say!(language, "Mode", "Modus"),
        (100, 2) => say!(language, "Character frame", "Zeichenformat"),
        (100, 3) => say!(language, "Baud rate", "Baudrate"),
        _ => return None,
    })
}
