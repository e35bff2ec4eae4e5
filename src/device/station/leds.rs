//! What each device's status LEDs mean.

use crate::text::Label;

/// A state of one or more LEDs, and what it means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LedMeaning {
    /// What is seen.
    pub seen: Label,
    /// What it means, and what to do.
    pub meaning: Label,
}

const fn led(seen: [&'static str; 2], meaning: [&'static str; 2]) -> LedMeaning {
    LedMeaning { seen: Label(seen[0], seen[1]), meaning: Label(meaning[0], meaning[1]) }
}

const BLINK_CODE: [&str; 2] =
    ["A local fault: count the blink code.", "Lokaler Fehler: den Blinkcode zählen."];
const ALL_WELL: [&str; 2] = ["All is well.", "Alles in Ordnung."];
const BAD_TELEGRAMS: [&str; 2] = [
    "Damaged telegrams: check baud rate, parity and stop bits.",
    "Fehlerhafte Telegramme: Baudrate, Parität und Stoppbits prüfen.",
];
const TRAFFIC: LedMeaning = led(
    ["TxD or RxD lit", "TxD oder RxD leuchtet"],
    ["Data are being sent or received.", "Daten werden gesendet oder empfangen."],
);

const BK7300: &[LedMeaning] = &[
    led(
        ["WD lit", "WD leuchtet"],
        ["A write has armed the watchdog.", "Ein Schreibzugriff hat den Watchdog aktiviert."],
    ),
    led(
        ["RX or TX lit", "RX oder TX leuchtet"],
        ["It is receiving or answering.", "Er empfängt oder antwortet."],
    ),
    led(["ERROR lit", "ERROR leuchtet"], BAD_TELEGRAMS),
    led(["I/O RUN green", "I/O RUN grün"], ALL_WELL),
    led(["I/O ERR flashing red", "I/O ERR blinkt rot"], BLINK_CODE),
    led(
        ["Top left or top right LED dark", "LED oben links oder rechts dunkel"],
        [
            "No 24 V for the coupler (left) or the power contacts (right).",
            "Keine 24 V für den Koppler (links) oder die Powerkontakte (rechts).",
        ],
    ),
    led(
        ["WD, RX, TX and ERROR toggling", "WD, RX, TX und ERROR blinken wechselnd"],
        [
            "Only the end terminal is plugged, so the switches set parameters.",
            "Nur die Endklemme steckt, daher stellen die Schalter Parameter ein.",
        ],
    ),
];

const FIELDBUS_BOX: &[LedMeaning] = &[
    led(["Modbus: green lit, red dark", "Modbus: grün an, rot aus"], ALL_WELL),
    led(
        ["Modbus: both dark", "Modbus: beide aus"],
        [
            "No communication, or the watchdog has run out: reset it, or restart.",
            "Keine Kommunikation, oder der Watchdog ist abgelaufen: zurücksetzen oder neu starten.",
        ],
    ),
    led(["Modbus: red lit or flashing", "Modbus: rot an oder blinkend"], BAD_TELEGRAMS),
    led(
        ["I/O: green lit", "I/O: grün an"],
        [
            "It is exchanging data with its extensions.",
            "Sie tauscht Daten mit ihren Erweiterungen aus.",
        ],
    ),
    led(
        ["I/O: both dark", "I/O: beide aus"],
        [
            "No data exchange: start cyclic communication.",
            "Kein Datenaustausch: zyklische Kommunikation starten.",
        ],
    ),
    led(["I/O: red flashing", "I/O: rot blinkend"], BLINK_CODE),
];

const EXTENSION_BOX: &[LedMeaning] = &[
    led(["Green lit, red dark", "Grün an, rot aus"], ALL_WELL),
    led(
        ["Green dark, red lit", "Grün aus, rot an"],
        [
            "No light arrives: the fibre into this box is broken, or the box before it has no power.",
            "Es kommt kein Licht an: Der Lichtleiter in diese Box ist unterbrochen, oder die Box davor ist ohne Versorgung.",
        ],
    ),
    led(
        ["Green dark, red flickering", "Grün aus, rot flackernd"],
        [
            "A very poor link: check the plugs, bends and cleanliness of the fibre into this box.",
            "Sehr schlechte Verbindung: Stecker, Biegungen und Sauberkeit des Lichtleiters in diese Box prüfen.",
        ],
    ),
    led(
        ["Both flickering", "Beide flackernd"],
        [
            "A poor link that still works: check the fibre into this box.",
            "Schlechte, noch arbeitende Verbindung: den Lichtleiter in diese Box prüfen.",
        ],
    ),
];

const SERIAL_TERMINAL: &[LedMeaning] = &[
    led(["RUN lit", "RUN leuchtet"], ALL_WELL),
    led(
        ["RUN dark", "RUN aus"],
        [
            "The coupler has sent it no process data for 100 ms.",
            "Der Koppler hat ihr 100 ms lang keine Prozessdaten gesendet.",
        ],
    ),
    TRAFFIC,
];

const CP040: &[LedMeaning] = &[
    led(["RUN lit, MF dark", "RUN an, MF aus"], ALL_WELL),
    led(
        ["RUN and MF lit", "RUN und MF an"],
        [
            "The backplane works, but the module reports a fault: read its diagnostics.",
            "Der Rückwandbus arbeitet, aber das Modul meldet einen Fehler: Diagnose lesen.",
        ],
    ),
    led(
        ["RUN dark, MF lit", "RUN aus, MF an"],
        [
            "No backplane communication, and the module reports a fault.",
            "Keine Kommunikation am Rückwandbus, und das Modul meldet einen Fehler.",
        ],
    ),
    led(
        ["RUN and MF dark", "RUN und MF aus"],
        ["The backplane supply has failed.", "Die Versorgung des Rückwandbusses ist gestört."],
    ),
    led(
        ["MF flashing at 2 Hz", "MF blinkt mit 2 Hz"],
        [
            "The configuration does not fit the modules.",
            "Die Konfiguration passt nicht zu den Modulen.",
        ],
    ),
    led(
        ["IF flashing at 2 Hz", "IF blinkt mit 2 Hz"],
        [
            "With Modbus, an internal error. Otherwise a broken wire, an overflow, or a parity or framing error.",
            "Bei Modbus ein interner Fehler. Sonst Drahtbruch, Überlauf, Paritäts- oder Rahmenfehler.",
        ],
    ),
    TRAFFIC,
];

/// Each device's name, with the states of its LEDs.
pub fn status_leds() -> &'static [(&'static str, &'static [LedMeaning])] {
    &[
        ("BK7300", BK7300),
        ("Fieldbus Box B730", FIELDBUS_BOX),
        ("Extension Box", EXTENSION_BOX),
        ("KL6031, KL6041", SERIAL_TERMINAL),
        ("CP 040", CP040),
    ]
}
