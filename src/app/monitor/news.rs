//! What has just happened, kept as data so that it follows the language.

use baudwerk::line::{LineSettings, Protocol, Record};
use baudwerk::monitor::Serial;
use baudwerk::project::capture::CaptureFlaw;

use super::open::LONGEST_FILE_MB;
use crate::language::words;
use crate::prelude::*;
use crate::traffic::{Dock, columns};
use crate::ui::{button, unreadable_file};

#[derive(Clone, PartialEq)]
pub enum News {
    /// The settings, the protocol, and whether the parity is certain.
    Found(LineSettings, Protocol, bool),
    Triggered(Serial, Record),
    Flaw(CaptureFlaw),
    Unreadable,
    TooLarge,
    StillOpening,
    Cancelled,
    NothingToExport,
}

impl News {
    pub fn view(&self, dock: Dock) -> AnyView {
        let (tone, role) = match self {
            Self::Found(..) => ("good", "status"),
            Self::Triggered(..) | Self::Cancelled => ("info", "status"),
            _ => ("problem", "alert"),
        };
        let show = match *self {
            Self::Triggered(serial, _) => {
                Some(button(tr!("Show", "Zeigen"), "quiet", move || dock.reveal(serial)))
            }
            _ => None,
        };
        view! { <div class=format!("note {tone} row")><p class="grow" role=role>{self.words()}</p>{show}</div> }.into_any()
    }

    fn words(&self) -> String {
        match self {
            Self::Found(line, protocol, is_certain) => {
                let protocol = words(protocol);
                let doubt = tr!(
                    " This adapter passes characters of any parity, so the line's parity may be another.",
                    " Dieser Adapter lässt jede Parität durch, die der Leitung kann also eine andere sein.",
                );
                let doubt = if *is_certain { "" } else { &doubt };
                tr!(
                    "Found {line}, {protocol}. The top bar is set to it. A listener cannot tell one stop bit from two.{doubt}",
                    "Gefunden: {line}, {protocol}. Die obere Leiste ist darauf eingestellt. Ein oder zwei Stoppbits lassen sich beim Mithören nicht unterscheiden.{doubt}",
                )
            }
            Self::Triggered(_, record) => {
                let [time, _, kind, _, meaning] = columns(record);
                tr!(
                    "The trigger stopped the monitor at {time}. {kind}: {meaning}",
                    "Der Trigger hat um {time} angehalten. {kind}: {meaning}"
                )
            }
            Self::Flaw(flaw) => words(flaw),
            Self::Unreadable => unreadable_file(),
            Self::TooLarge => tr!(
                "The file is larger than {LONGEST_FILE_MB} MB. Split it, as with Wireshark's editcap.",
                "Die Datei ist größer als {LONGEST_FILE_MB} MB. Bitte teilen, etwa mit editcap von Wireshark.",
            ),
            Self::StillOpening => tr!(
                "Another file is still being read. Wait for it, or press Stop.",
                "Eine andere Datei wird noch gelesen. Abwarten oder Stopp drücken.",
            ),
            Self::NothingToExport => {
                tr!("Nothing has been captured yet.", "Es wurde noch nichts aufgezeichnet.")
            }
            Self::Cancelled => tr!(
                "Reading was stopped. The present capture is as it was.",
                "Das Lesen wurde abgebrochen. Der aktuelle Mitschnitt ist unverändert.",
            ),
        }
    }
}
