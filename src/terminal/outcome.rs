use serde::{Deserialize, Serialize};

use super::{Command, DataBlock, ErrorCode, Fault, Location};
use crate::text::{Language, Worded, english_error, say};

/// How a job ended.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Outcome {
    /// This many data bytes were written. The protocol has no acknowledgement.
    Sent(usize),
    /// This many data bytes were acknowledged, at this transmission attempt.
    Acknowledged(usize, u8),
    /// The whole file of this size was sent.
    FileSent(usize),
    /// The port was told to send a break.
    BreakSent,
    /// The last attempt has failed.
    Failed(Fault),
    /// The job was stopped, perhaps half-way.
    Stopped,
    /// Nothing was sent.
    Refused(Refusal),
    /// The partner has confirmed a SEND of this many words.
    Written(Location, usize),
    /// The partner has answered a FETCH with these bytes.
    Fetched(Location, Vec<u8>),
    /// The partner has refused a SEND or FETCH.
    Rejected(ErrorCode),
    /// No reaction telegram came.
    NoReaction,
    /// A reaction should have had this many data bytes, and had that many.
    WrongLength(usize, usize),
    /// A SEND broke off in this way, so the partner may have taken all, some or none of it.
    Unknown(Box<Outcome>),
}

impl Outcome {
    /// Whether the job did what was asked.
    pub fn is_success(&self) -> bool {
        use Outcome::*;
        matches!(
            self,
            Sent(_) | Acknowledged(..) | FileSent(_) | BreakSent | Written(..) | Fetched(..)
        )
    }
}

impl Worded for Outcome {
    fn words(&self, language: Language) -> String {
        let bytes = |count: &usize| match count {
            1 => say!(language, "1 byte", "1 Byte"),
            _ => say!(language, "{count} bytes", "{count} Bytes"),
        };
        let (verdict, detail) = match self {
            Self::Sent(length) => (say!(language, "Sent", "Gesendet"), bytes(length)),
            Self::Acknowledged(length, 1) => {
                (say!(language, "Acknowledged", "Quittiert"), bytes(length))
            }
            Self::Acknowledged(length, attempt) => (
                say!(
                    language,
                    "Acknowledged at attempt {attempt}",
                    "Quittiert im Versuch {attempt}"
                ),
                bytes(length),
            ),
            Self::FileSent(size) => (say!(language, "File sent", "Datei gesendet"), bytes(size)),
            Self::BreakSent => (say!(language, "Break sent", "Break gesendet"), "250 ms".into()),
            Self::Failed(fault) => {
                (say!(language, "Failed", "Fehlgeschlagen"), fault.words(language))
            }
            Self::Stopped => (
                say!(language, "Stopped", "Angehalten"),
                say!(language, "a part may have been sent.", "Ein Teil kann schon gesendet sein."),
            ),
            Self::Refused(refusal) => return refusal.words(language),
            Self::Written(location, words) => (format!("SEND {location} OK"), bytes(&(2 * words))),
            Self::Fetched(location, data) => (format!("FETCH {location} OK"), bytes(&data.len())),
            Self::Rejected(code) => (
                say!(language, "The partner refused", "Der Partner lehnte ab"),
                code.words(language),
            ),
            Self::NoReaction => (
                say!(language, "No reaction telegram", "Kein Reaktionstelegramm"),
                say!(
                    language,
                    "the block was acknowledged, but not answered. Check that the partner runs RK512 and that its CPU is running.",
                    "Der Block wurde quittiert, aber nicht beantwortet. Prüfen, ob der Partner RK512 fährt und seine CPU läuft.",
                ),
            ),
            Self::WrongLength(due, came) => (
                say!(language, "Bad reaction", "Fehlerhafte Reaktion"),
                say!(
                    language,
                    "it had {came} data bytes in place of {due}. Check the area and the length.",
                    "Sie hatte {came} statt {due} Datenbytes. Bereich und Länge prüfen.",
                ),
            ),
            Self::Unknown(cause) => (
                say!(
                    language,
                    "Outcome unknown, so FETCH the words to see what was written",
                    "Ausgang unbekannt, daher mit FETCH nachsehen, was geschrieben wurde",
                ),
                cause.words(language),
            ),
        };
        format!("{verdict}: {detail}")
    }
}

/// Why nothing was sent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Refusal {
    /// There are no data.
    Empty,
    /// There are this many data bytes, and that is the limit.
    TooLong(usize, usize),
    /// The file is larger than [`Command::MAX_FILE`].
    FileTooLarge,
    /// Too many jobs are waiting, or one of the same kind is under way.
    Busy,
    /// An RK512 SEND needs the write lock open.
    WritesLocked,
    /// The session does not speak RK512, or RK512 has no such job.
    NotRk512,
    /// The adapter cannot send a break.
    NoBreak,
    /// No session is open.
    NotOpen,
}

impl Worded for Refusal {
    fn words(&self, language: Language) -> String {
        match self {
            Self::Empty => say!(
                language,
                "Nothing was sent: there are no data.",
                "Nichts gesendet: Es gibt keine Daten.",
            ),
            Self::TooLong(length, limit) => say!(
                language,
                "{length} bytes are more than the limit of {limit}. Shorten the telegram, or raise the length limit in the settings.",
                "{length} Bytes überschreiten die Grenze von {limit}. Das Telegramm kürzen oder die Längengrenze in den Einstellungen erhöhen.",
            ),
            Self::FileTooLarge => {
                let limit = Command::MAX_FILE >> 20;
                say!(
                    language,
                    "Nothing was sent: the file is larger than {limit} MiB.",
                    "Nichts gesendet: Die Datei ist größer als {limit} MiB.",
                )
            }
            Self::Busy => say!(
                language,
                "Nothing was sent: earlier jobs are still waiting. Wait for them, or stop them.",
                "Nichts gesendet: Frühere Aufträge warten noch. Abwarten oder anhalten.",
            ),
            Self::WritesLocked => say!(
                language,
                "Nothing was written: SEND changes the partner's data, and writes are locked. Turn on “Allow writes” in the top bar.",
                "Nichts geschrieben: SEND ändert Daten des Partners, und Schreiben ist gesperrt. Oben „Schreiben erlauben“ einschalten.",
            ),
            Self::NotRk512 => {
                let most = DataBlock::MAX_WORDS;
                say!(
                    language,
                    "Nothing was sent: the job needs RK512 turned on and a length of 1 to {most}, and SEND needs a DB or DX.",
                    "Nichts gesendet: Der Auftrag braucht RK512 und eine Länge von 1 bis {most}, SEND zudem einen DB oder DX.",
                )
            }
            Self::NoBreak => say!(
                language,
                "No break was sent: this adapter, driver or tunnel cannot send one.",
                "Kein Break gesendet: Dieser Adapter, Treiber oder Tunnel kann keinen senden.",
            ),
            Self::NotOpen => say!(
                language,
                "Nothing was sent: the terminal does not have the line.",
                "Nichts gesendet: Das Terminal hat die Leitung nicht.",
            ),
        }
    }
}

english_error!(Refusal);
