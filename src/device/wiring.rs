//! Connector pins, termination and cable lengths.

use crate::text::Label;

/// The outline of a connector.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shape {
    /// A round socket with four pins about a fifth.
    M12,
    /// A 9-pin D-Sub socket.
    DSub9,
    /// Spring terminals: 1 to 4 down the left, 5 to 8 down the right.
    Terminals,
}

/// A pin that is in use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Pin {
    /// Its number.
    pub number: u8,
    /// Its signal, as the manual calls it.
    pub signal: &'static str,
    /// What it is for.
    pub purpose: Label,
    /// Whether it carries data.
    pub is_data: bool,
}

/// A device's serial connector.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Connector {
    /// Its name for people.
    pub name: &'static str,
    /// Its outline.
    pub shape: Shape,
    /// The pins in use.
    pub pins: &'static [Pin],
    /// How the line is terminated.
    pub termination: Label,
    /// How long the line may be.
    pub length: Label,
    /// What else to watch for.
    pub caution: Label,
}

const fn data(number: u8, signal: &'static str, purpose: Label) -> Pin {
    Pin { number, signal, purpose, is_data: true }
}

const fn other(number: u8, signal: &'static str, purpose: Label) -> Pin {
    Pin { number, signal, purpose, is_data: false }
}

const DATA: Label = Label("data", "Daten");
const SEND: Label = Label("send", "Senden");
const RECEIVE: Label = Label("receive", "Empfangen");
const SEND_422: Label = Label("send (RS422)", "Senden (RS422)");
const BOTH_485: Label = Label("receive (RS422), data (RS485)", "Empfangen (RS422), Daten (RS485)");
const TERMINATOR: Label = Label("for the terminator only", "nur für den Abschlusswiderstand");
const GROUND: Label = Label("ground; 3 and 7 are joined", "Masse; 3 und 7 sind gebrückt");
const SHIELD: Label = Label("shield; 4 and 8 are joined", "Schirm; 4 und 8 sind gebrückt");
const BRIDGE: Label = Label("bridge 4 to 8 to terminate", "Brücke 4–8 schließt ab");
const LIKE_PROFIBUS: Label = Label(
    "At both ends of each segment, and nowhere else. PROFIBUS terminators fit; they draw their bias from the 5 V pin, so that device must be on.",
    "An beiden Enden jedes Segments und sonst nirgends. PROFIBUS-Abschlüsse passen; sie beziehen ihre Vorspannung vom 5-V-Pin, das Gerät muss also eingeschaltet sein.",
);

impl Connector {
    /// Every connector.
    pub const ALL: &[Self] = &[
        Self {
            name: "M12 (Fieldbus Box)",
            shape: Shape::M12,
            pins: &[
                other(1, "+5 V", TERMINATOR),
                data(2, "TxD/RxD", Label("data, green core", "Daten, grüne Ader")),
                other(3, "GND", TERMINATOR),
                data(4, "RxD/TxD", Label("data, red core", "Daten, rote Ader")),
                other(5, "Shield", Label("shield", "Schirm")),
            ],
            termination: LIKE_PROFIBUS,
            length: Label(
                "1200 m and 32 nodes a segment, at up to 38400 baud. IP-Link: 15 m between boxes.",
                "1200 m und 32 Teilnehmer je Segment, bis 38400 Baud. IP-Link: 15 m zwischen den Boxen.",
            ),
            caution: Label(
                "The socket is inverse (B) coded. Any other load on pins 1 and 3 can destroy the Box. With 2 and 4 swapped, nothing answers.",
                "Die Buchse ist invers (B) codiert. Jede andere Last an Pin 1 und 3 kann die Box zerstören. Sind 2 und 4 vertauscht, antwortet nichts.",
            ),
        },
        Self {
            name: "D-Sub 9 (BK7300)",
            shape: Shape::DSub9,
            pins: &[
                data(3, "TxD/RxD", DATA),
                other(5, "GND", TERMINATOR),
                other(6, "+5 V", TERMINATOR),
                data(8, "RxD/TxD", DATA),
            ],
            termination: LIKE_PROFIBUS,
            length: Label(
                "1200 m and 32 nodes a segment, as given for the Fieldbus Box.",
                "1200 m und 32 Teilnehmer je Segment, wie für die Feldbus Box angegeben.",
            ),
            caution: Label(
                "The shield goes on the shell. Pins 5 and 6 are from the Box's manual, which pairs pin 3 with M12 pin 2 and pin 8 with M12 pin 4. PROFIBUS cords pair them the other way: if nothing answers, swap the two cores.",
                "Der Schirm liegt auf dem Gehäuse. Pin 5 und 6 stammen aus dem Handbuch der Box, das Pin 3 dem M12-Pin 2 und Pin 8 dem M12-Pin 4 zuordnet. PROFIBUS-Kabel ordnen umgekehrt zu: Antwortet nichts, beide Adern tauschen.",
            ),
        },
        Self {
            name: "KL6031",
            shape: Shape::Terminals,
            pins: &[
                data(1, "TxD", SEND),
                other(2, "RTS", Label("request to send", "Sendeanforderung")),
                other(3, "GND", GROUND),
                other(4, "Shield", SHIELD),
                data(5, "RxD", RECEIVE),
                other(6, "CTS", Label("clear to send", "Sendebereitschaft")),
                other(7, "GND", GROUND),
                other(8, "Shield", SHIELD),
            ],
            termination: Label(
                "None: RS232 joins two devices.",
                "Keiner: RS232 verbindet zwei Geräte.",
            ),
            length: Label("15 m.", "15 m."),
            caution: Label(
                "RTS/CTS is on in a new terminal. With a three-wire cable, turn it off in R34.",
                "Bei einer neuen Klemme ist RTS/CTS aktiv. Bei drei Adern in R34 abschalten.",
            ),
        },
        Self {
            name: "KL6041",
            shape: Shape::Terminals,
            pins: &[
                data(1, "TxD+", SEND),
                data(2, "RxD+", RECEIVE),
                other(3, "GND", GROUND),
                other(4, "Shield", SHIELD),
                data(5, "TxD−", SEND),
                data(6, "RxD−", RECEIVE),
                other(7, "GND", GROUND),
                other(8, "Shield", SHIELD),
            ],
            termination: Label(
                "The line's impedance, 120 Ω, at both ends.",
                "Die Leitungsimpedanz, 120 Ω, an beiden Enden.",
            ),
            length: Label("About 1000 m of twisted pair.", "Etwa 1000 m Twisted Pair."),
            caution: Label(
                "For two-wire RS485, choose half duplex in R34, and join 1 to 2 and 5 to 6. The bridges are inferred from the signals.",
                "Für Zweidraht-RS485 in R34 Halbduplex wählen und 1 mit 2 sowie 5 mit 6 brücken. Die Brücken sind aus den Signalen abgeleitet.",
            ),
        },
        Self {
            name: "CP 040",
            shape: Shape::Terminals,
            pins: &[
                data(1, "TxD-P (B)", SEND_422),
                data(2, "RxD-P (B)", BOTH_485),
                other(3, "RTS", Label("request to send (RS485)", "Sendeanforderung (RS485)")),
                other(4, "TERM", BRIDGE),
                data(5, "TxD-N (A)", SEND_422),
                data(6, "RxD-N (A)", BOTH_485),
                other(7, "GND_ISO", Label("isolated ground", "isolierte Masse")),
                other(8, "TERM", BRIDGE),
            ],
            termination: Label(
                "A bridge from 4 to 8 puts 120 Ω between 2 and 6. Fit it only at an end of the line.",
                "Eine Brücke von 4 nach 8 legt 120 Ω zwischen 2 und 6. Nur am Leitungsende setzen.",
            ),
            length: Label(
                "1200 m at 19200 baud, falling to 250 m at 115200 baud.",
                "1200 m bei 19200 Baud, fallend auf 250 m bei 115200 Baud.",
            ),
            caution: Label(
                "Two-wire RS485 uses 2 and 6 only. Here B is the positive line; some makers call that A.",
                "Zweidraht-RS485 nutzt nur 2 und 6. B ist hier die positive Ader; manche Hersteller nennen sie A.",
            ),
        },
    ];
}
