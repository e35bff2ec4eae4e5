use crate::text::Label;

/// Set in the function code of an exception reply.
pub(super) const EXCEPTION_FLAG: u8 = 0x80;
/// The interface type within function 43 that reads the device identification.
pub(super) const DEVICE_IDENTIFICATION: u8 = 14;

/// What a request may do to a device.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Effect {
    /// It changes nothing.
    Read,
    /// It changes data, or its function is unknown and so it might.
    Write,
    /// It restarts the device's communication. A Beckhoff coupler restarts whole.
    Restart,
    /// It makes the device stop answering until it is restarted.
    ListenOnly,
    /// It clears diagnostic counters, or does so on Beckhoff devices (sub-function 11).
    ClearCounters,
}

impl Effect {
    /// Judged by the bytes, so that a raw PDU cannot get round the write lock.
    pub(super) fn of(pdu: &[u8]) -> Self {
        match pdu {
            [1..=4 | 7 | 11 | 12 | 17 | 20 | 24, ..] | [43, DEVICE_IDENTIFICATION, ..] => {
                Self::Read
            }
            [8, 0, 0 | 2 | 0x0C..=0x12, ..] => Self::Read,
            [8, 0, 1, ..] => Self::Restart,
            [8, 0, 4, ..] => Self::ListenOnly,
            [8, 0, 0x0A | 0x0B | 0x14, ..] => Self::ClearCounters,
            _ => Self::Write,
        }
    }
}

/// The name of a function code.
pub fn function_name(code: u8) -> Label {
    match code {
        1 => Label("Read coils", "Coils lesen"),
        2 => Label("Read discrete inputs", "Digitale Eingänge lesen"),
        3 => Label("Read holding registers", "Halteregister lesen"),
        4 => Label("Read input registers", "Eingangsregister lesen"),
        5 => Label("Write single coil", "Eine Coil schreiben"),
        6 => Label("Write single register", "Ein Register schreiben"),
        7 => Label("Read exception status", "Ausnahmestatus lesen"),
        8 => Label("Diagnostics", "Diagnose"),
        11 => Label("Get event counter", "Ereigniszähler lesen"),
        12 => Label("Get event log", "Ereignisprotokoll lesen"),
        15 => Label("Write multiple coils", "Mehrere Coils schreiben"),
        16 => Label("Write multiple registers", "Mehrere Register schreiben"),
        17 => Label("Report server ID", "Gerätekennung melden"),
        20 => Label("Read file record", "Dateisatz lesen"),
        21 => Label("Write file record", "Dateisatz schreiben"),
        22 => Label("Mask write register", "Register maskiert schreiben"),
        23 => Label("Read/write registers", "Register lesen/schreiben"),
        24 => Label("Read FIFO queue", "FIFO lesen"),
        43 => Label("Read device identification", "Geräteidentifikation lesen"),
        _ => Label("Non-standard function", "Nicht genormte Funktion"),
    }
}

/// The name of a sub-function of function 8, if the standard defines it (clause 6.8.1).
pub fn sub_function_name(code: u16) -> Option<Label> {
    Some(match code {
        0x00 => Label("Return query data", "Anfragedaten zurücksenden"),
        0x01 => Label("Restart communication", "Kommunikation neu starten"),
        0x02 => Label("Diagnostic register", "Diagnoseregister"),
        0x03 => Label("Change ASCII delimiter", "ASCII-Endezeichen ändern"),
        0x04 => Label("Force listen-only mode", "Nur-Hören-Modus erzwingen"),
        0x0A => Label("Clear counters", "Zähler löschen"),
        0x0B => Label(
            "Bus message count (may clear on Beckhoff)",
            "Zahl der Bustelegramme (löscht evtl. bei Beckhoff)",
        ),
        0x0C => Label("Checksum error count", "Zahl der Prüfsummenfehler"),
        0x0D => Label("Exception count", "Zahl der Ausnahmen"),
        0x0E => Label("Device message count", "Zahl der Gerätetelegramme"),
        0x0F => Label("No-response count", "Zahl der Telegramme ohne Antwort"),
        0x10 => Label("NAK count", "Zahl der NAK"),
        0x11 => Label("Busy count", "Zahl der Beschäftigt-Meldungen"),
        0x12 => Label("Overrun count", "Zahl der Überläufe"),
        0x14 => Label("Clear overrun counter", "Überlaufzähler löschen"),
        _ => return None,
    })
}
