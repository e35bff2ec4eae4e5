//! What the flashes of a red I/O LED mean.

use std::time::Duration;

use crate::line::millis;
use crate::text::{Label, Language, Worded, say};

/// A device that flashes error codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Blinker {
    /// The BK7300's I/O ERR LED.
    Bk7300,
    /// The Coupler Box's I/O ERR LED.
    CouplerBox,
}

/// The counts of the slow flashes that follow the fast flicker.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BlinkCode {
    /// The first run. 0 stands for flashing that never pauses.
    pub code: u8,
    /// The second run.
    pub argument: u8,
    /// The third run, which a Coupler Box with more than 20 extensions adds: the second then counts tens.
    pub units: Option<u8>,
}

/// What a blink code says.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnosis {
    /// What is wrong.
    pub cause: String,
    /// What to do.
    pub remedy: String,
    /// The terminal or extension that it points at, from 1 at the coupler.
    pub position: Option<usize>,
}

impl BlinkCode {
    /// What the code means, or `None` if the manual does not list it.
    ///
    /// A ring break is counted backwards from the Coupler Box, so its position needs `extensions`.
    pub fn diagnose(
        self,
        blinker: Blinker,
        extensions: Option<usize>,
        language: Language,
    ) -> Option<Diagnosis> {
        let argument = usize::from(self.argument);
        let n = self
            .units
            .filter(|_| blinker == Blinker::CouplerBox)
            .map_or(argument, |units| 10 * argument + usize::from(units));
        let (cause, remedy, position) = match blinker {
            _ if (self.code, n) == (1, 0) => (
                say!(
                    language,
                    "The EEPROM's checksum is wrong",
                    "Die Prüfsumme des EEPROMs ist falsch"
                ),
                FACTORY,
                None,
            ),
            Blinker::Bk7300 => on_rail(self.code, n, language)?,
            Blinker::CouplerBox => on_ring(self.code, n, extensions, language)?,
        };
        Some(Diagnosis {
            cause,
            remedy: remedy.words(language),
            position: position.filter(|position| *position > 0),
        })
    }

    /// One round of the flashing: whether the LED is lit, and for how long. The times are only typical.
    pub fn pattern(self) -> Vec<(bool, Duration)> {
        let flashes = |count: u8, each: u64| {
            [(true, millis(each)), (false, millis(each))].repeat(count.into())
        };
        if self.code == 0 {
            return flashes(8, 250);
        }
        let slow = [Some(self.code), Some(self.argument), self.units]
            .into_iter()
            .flatten()
            .map(|count| flashes(count, 400));
        let runs = [flashes(6, 170)].into_iter().chain(slow);
        runs.flat_map(|run| run.into_iter().chain([(false, millis(1100))])).collect()
    }
}

type Finding = (String, Label, Option<usize>);

const FACTORY: Label = Label(
    "Restore the maker's settings with KS2000.",
    "Mit KS2000 die Herstellereinstellung setzen.",
);
const UPDATE: Label =
    Label("The coupler needs newer firmware.", "Der Koppler braucht eine neuere Firmware.");
const RESTART_THEN_FACTORY: Label = Label(
    "Restart the coupler. If it comes back, restore the maker's settings with KS2000.",
    "Den Koppler neu starten. Tritt es wieder auf, mit KS2000 die Herstellereinstellung setzen.",
);

fn on_rail(code: u8, n: usize, language: Language) -> Option<Finding> {
    let check_table = Label(
        "Compare the programmed configuration with the rail.",
        "Die programmierte Konfiguration mit der Klemmenreihe vergleichen.",
    );
    Some(match (code, n) {
        (0, _) => (
            say!(language, "Electromagnetic interference", "Elektromagnetische Störung"),
            Label(
                "Look for dips and spikes in the supply, and improve the shielding. A restart locates a K-bus fault.",
                "Die Versorgung auf Einbrüche und Spitzen prüfen, die Schirmung verbessern. Ein Neustart ortet einen K-Bus-Fehler.",
            ),
            None,
        ),
        (1, 1) => (
            say!(
                language,
                "The programmed configuration has too many entries",
                "Die programmierte Konfiguration hat zu viele Einträge"
            ),
            Label("Use fewer terminals.", "Weniger Klemmen stecken."),
            None,
        ),
        (1, 2) => (
            say!(
                language,
                "A terminal has an unknown data type",
                "Eine Klemme hat einen unbekannten Datentyp"
            ),
            UPDATE,
            None,
        ),
        (2, 0) => (
            say!(
                language,
                "The programmed configuration has a wrong entry",
                "Die programmierte Konfiguration hat einen falschen Eintrag"
            ),
            check_table,
            None,
        ),
        (2, _) => (
            say!(
                language,
                "Terminal {n} differs from the programmed configuration",
                "Klemme {n} weicht von der programmierten Konfiguration ab"
            ),
            check_table,
            Some(n),
        ),
        (3, 0) => (
            say!(
                language,
                "K-bus command error: no terminal, or a defective one",
                "K-Bus-Kommandofehler: keine oder eine defekte Klemme"
            ),
            Label(
                "With the power off, take away half of the terminals, and repeat until the bad one is found.",
                "Spannungsfrei die Hälfte der Klemmen entfernen und wiederholen, bis die defekte gefunden ist.",
            ),
            None,
        ),
        (4, _) => (
            match n {
                0 => say!(
                    language,
                    "The K-bus is broken right behind the coupler",
                    "Der K-Bus ist direkt hinter dem Koppler unterbrochen"
                ),
                _ => say!(
                    language,
                    "The K-bus is broken behind terminal {n}",
                    "Der K-Bus ist hinter Klemme {n} unterbrochen"
                ),
            },
            Label(
                "With the power off, reseat or replace the next terminal, and check that the KL9010 end terminal is there. Passive terminals are not counted.",
                "Spannungsfrei die nächste Klemme neu stecken oder tauschen und prüfen, ob die Endklemme KL9010 steckt. Passive Klemmen zählen nicht mit.",
            ),
            Some(n + 1),
        ),
        (5, _) => (
            say!(
                language,
                "Register access to terminal {n} failed",
                "Der Registerzugriff auf Klemme {n} schlug fehl"
            ),
            Label("Replace that terminal.", "Diese Klemme tauschen."),
            Some(n),
        ),
        (14, _) => (
            say!(
                language,
                "Terminal {n} has the wrong format",
                "Klemme {n} hat das falsche Format"
            ),
            Label(
                "Restart the coupler. If it comes back, replace that terminal.",
                "Den Koppler neu starten. Tritt es wieder auf, diese Klemme tauschen.",
            ),
            Some(n),
        ),
        (15, _) => (
            say!(
                language,
                "The number of terminals has changed",
                "Die Anzahl der Klemmen hat sich geändert"
            ),
            RESTART_THEN_FACTORY,
            None,
        ),
        (16, _) => (
            say!(
                language,
                "The length of the K-bus data has changed",
                "Die Länge der K-Bus-Daten hat sich geändert"
            ),
            RESTART_THEN_FACTORY,
            None,
        ),
        _ => return None,
    })
}

fn on_ring(code: u8, n: usize, extensions: Option<usize>, language: Language) -> Option<Finding> {
    let check_fibre = Label(
        "Check the fibre that leads into that box: its plugs, tight bends, and dirt on sender or receiver.",
        "Den Lichtleiter prüfen, der in diese Box führt: Stecker, enge Biegungen und Schmutz an Sender oder Empfänger.",
    );
    let replace = Label(
        "Check that extension, and replace it if the fault stays.",
        "Diese Erweiterung prüfen und tauschen, wenn der Fehler bleibt.",
    );
    Some(match (code, n) {
        (3, 0) => (
            say!(
                language,
                "The ring is broken just before the Coupler Box's receiver",
                "Der Ring ist direkt vor dem Empfänger der Koppler Box unterbrochen"
            ),
            Label(
                "Check the last fibre of the ring. A Coupler Box without extensions needs a jumper from its sender to its receiver.",
                "Den letzten Lichtleiter des Rings prüfen. Eine Koppler Box ohne Erweiterungen braucht eine Brücke vom Sender zum Empfänger.",
            ),
            None,
        ),
        (3, _) => (
            say!(
                language,
                "The ring is broken at box {n}, counted backwards from the Coupler Box's receiver",
                "Der Ring ist an Box {n} unterbrochen, rückwärts vom Empfänger der Koppler Box gezählt"
            ),
            check_fibre,
            extensions.and_then(|count| (count + 1).checked_sub(n)),
        ),
        (4, _) => (
            say!(
                language,
                "Over a quarter of the telegrams reach extension {n} damaged",
                "Über ein Viertel der Telegramme erreicht Erweiterung {n} beschädigt"
            ),
            check_fibre,
            Some(n),
        ),
        (5, _) => (
            say!(
                language,
                "Register access to extension {n} failed",
                "Der Registerzugriff auf Erweiterung {n} schlug fehl"
            ),
            replace,
            Some(n),
        ),
        (11, _) => (
            say!(
                language,
                "Extension {n} is not working properly",
                "Erweiterung {n} arbeitet fehlerhaft"
            ),
            replace,
            Some(n),
        ),
        (12, _) => (
            say!(
                language,
                "The ring has more than 120 extensions",
                "Der Ring hat mehr als 120 Erweiterungen"
            ),
            Label("Use fewer extensions.", "Weniger Erweiterungen anschließen."),
            None,
        ),
        (13, _) => (
            say!(
                language,
                "Extension {n} is of an unknown type",
                "Erweiterung {n} ist von unbekanntem Typ"
            ),
            UPDATE,
            Some(n),
        ),
        _ => return None,
    })
}
