use serde::{Deserialize, Serialize};

use crate::job::Refusal;
use crate::line::Baud;
use crate::protocol::modbus::{ExceptionCode, Exchange, Outcome};
use crate::text::{Language, Worded, say};

/// Why work on a station failed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum StationFault {
    /// This exchange failed.
    Exchange(Box<Exchange>),
    /// At this baud rate, a watchdog of this many ms cannot be kept alive.
    TooSlow(Baud, u16),
    /// The station was out of reach for longer than its watchdog's time.
    WatchdogMissed,
    /// The watchdog's time cannot be set while it is armed.
    WatchdogArmed,
    /// Forcing has ended, but not every forced output could be set back to 0.
    NotReleased,
    /// The terminal or the PLC interface did not acknowledge a command.
    NoAcknowledgement,
    /// The PLC interface reported an error.
    InterfaceError,
    /// Register R8 holds this, which is not the expected type in either byte order.
    WrongType(u16),
    /// The terminal did not accept the code word.
    NotUnlocked,
    /// This register was written with this value, but reads as this one.
    ReadBack(u8, u16, u16),
    /// The code word could not be taken back.
    LeftUnlocked,
}

impl StationFault {
    pub(super) fn exception(&self) -> Option<ExceptionCode> {
        match self {
            Self::Exchange(exchange) => match exchange.outcome {
                Outcome::Refused(code) => Some(code),
                _ => None,
            },
            _ => None,
        }
    }

    /// Whether the coupler refused as it does once its watchdog has run out or its terminal bus has failed.
    pub fn is_device_failure(&self) -> bool {
        self.exception() == Some(ExceptionCode::DEVICE_FAILURE)
    }
}

impl Worded for StationFault {
    fn words(&self, language: Language) -> String {
        match self {
            Self::Exchange(exchange) => exchange.words(language),
            Self::TooSlow(baud, time) => say!(
                language,
                "Nothing was written: {baud} baud is too slow to keep a watchdog of {time} ms alive, so the outputs would drop. Raise the baud rate or the watchdog's time.",
                "Nichts geschrieben: {baud} Baud ist zu langsam, um einen Watchdog von {time} ms zu bedienen; die Ausgänge fielen ab. Baudrate oder Watchdog-Zeit erhöhen.",
            ),
            Self::WatchdogMissed => say!(
                language,
                "Forcing has ended: the station was out of reach for longer than its watchdog's time. Check the wiring and the power.",
                "Das Forcen ist beendet: Die Station war länger als ihre Watchdog-Zeit nicht erreichbar. Verdrahtung und Versorgung prüfen.",
            ),
            Self::WatchdogArmed => say!(
                language,
                "The station refused: the watchdog can be set only while it is not armed. Stop forcing, restart the coupler, and set it before any other write.",
                "Die Station lehnte ab: Der Watchdog lässt sich nur einstellen, solange er nicht aktiv ist. Forcen beenden, den Koppler neu starten und ihn vor jedem anderen Schreiben einstellen.",
            ),
            Self::NotReleased => say!(
                language,
                "Forcing has ended, but the forced outputs could not be set to 0. They stay as they are until the watchdog runs out, if it does.",
                "Das Forcen ist beendet, aber die geforcten Ausgänge ließen sich nicht auf 0 setzen. Sie bleiben, bis der Watchdog abläuft, falls er das tut.",
            ),
            Self::NoAcknowledgement => say!(
                language,
                "The command was not acknowledged. Check that the station's list and mapping match the device, and that no other master writes to it.",
                "Der Befehl wurde nicht quittiert. Prüfen, ob Stationsliste und Mapping zum Gerät passen und kein anderer Master schreibt.",
            ),
            Self::InterfaceError => say!(
                language,
                "The PLC interface reports an error: this device has no such terminal, table or register.",
                "Das SPS-Interface meldet einen Fehler: Dieses Gerät hat keine solche Klemme, Tabelle oder Register.",
            ),
            Self::WrongType(found) => say!(
                language,
                "Nothing was changed: register R8 reads {found} (0x{found:04X}), which is not this module's type. Check the order of the station's list.",
                "Nichts geändert: Register R8 enthält {found} (0x{found:04X}), nicht den Typ dieses Moduls. Die Reihenfolge der Stationsliste prüfen.",
            ),
            Self::NotUnlocked => say!(
                language,
                "Nothing was changed: the terminal did not accept the code word.",
                "Nichts geändert: Die Klemme nahm das Kodewort nicht an.",
            ),
            Self::ReadBack(number, written, read) => say!(
                language,
                "R{number} was written with 0x{written:04X} but reads 0x{read:04X}. It may be read-only, or not take that value.",
                "R{number} wurde mit 0x{written:04X} beschrieben, enthält aber 0x{read:04X}. Es ist womöglich nur lesbar oder nimmt den Wert nicht an.",
            ),
            Self::LeftUnlocked => say!(
                language,
                "The terminal may still be unlocked. Write any register again, or cycle its power.",
                "Die Klemme ist womöglich noch entsperrt. Erneut ein Register schreiben oder die Versorgung aus- und einschalten.",
            ),
        }
    }
}

/// Why a task ends early.
#[derive(Debug)]
pub(super) enum Abort {
    Fault(StationFault),
    Refused(Refusal),
    Stopped,
}

impl From<StationFault> for Abort {
    fn from(fault: StationFault) -> Self {
        Self::Fault(fault)
    }
}

impl From<Refusal> for Abort {
    fn from(refusal: Refusal) -> Self {
        Self::Refused(refusal)
    }
}

/// Turns a device's refusal into `None`, and leaves every other failure as it is.
pub(super) fn unless_refused<T>(result: Result<T, Abort>) -> Result<Option<T>, Abort> {
    match result {
        Err(Abort::Fault(fault)) if fault.exception().is_some() => Ok(None),
        other => other.map(Some),
    }
}
