//! Sending a file. Choosing one only reads it.

use baudwerk::terminal::{Command, Refusal};

use super::TerminalState;
use crate::language::words;
use crate::prelude::*;
use crate::ui::{Upload, alert, button, file_button, unreadable_file};

#[derive(Clone, Copy)]
pub struct ChosenFile {
    /// Its name and its bytes.
    file: RwSignal<Option<(String, Vec<u8>)>>,
    problem: RwSignal<Option<fn() -> String>>,
}

impl ChosenFile {
    pub fn new() -> Self {
        Self { file: RwSignal::new(None), problem: RwSignal::new(None) }
    }

    fn take(self, Upload { name, bytes }: Upload) {
        self.problem.set(match &bytes {
            None => Some(unreadable_file),
            Some(bytes) if bytes.len() > Command::MAX_FILE => {
                Some(|| words(&Refusal::FileTooLarge))
            }
            Some(_) => None,
        });
        self.file.set(
            bytes.filter(|_| self.problem.read_untracked().is_none()).map(|bytes| (name, bytes)),
        );
    }
}

pub fn file_panel(TerminalState { chosen, session, .. }: TerminalState) -> AnyView {
    let transmit = move || match chosen.file.get() {
        Some((_, bytes)) => _ = session.ask(Some(Command::SendFile(bytes))),
        None => {
            chosen.problem.set(Some(|| tr!("Choose a file first.", "Zuerst eine Datei wählen.")))
        }
    };
    let name = move || {
        let file = chosen.file.read();
        file.as_ref()
            .map(|(name, bytes)| (name, bytes.len()))
            .map(|(name, size)| tr!("{name}, {size} bytes", "{name}, {size} Bytes"))
    };
    let progress = move || {
        let (sent, size) = session.activity.get().file?;
        Some(view! {
            <progress aria-label=tr!("File progress", "Fortschritt der Datei") max=size value=sent></progress>
            <p>{tr!("{sent} of {size} bytes", "{sent} von {size} Bytes")}</p>
        })
    };
    view! {
        <div class="row">
            {file_button(tr!("Choose a file", "Datei wählen"), Command::MAX_FILE, Callback::new(move |upload| chosen.take(upload)))}
            {button(tr!("Transmit the file", "Datei senden"), "", transmit)}
            <code class="grow">{live(name)}</code>
        </div>
        {alert(Signal::derive(move || chosen.problem.get().map(|words| words())))}
        {live(progress)}
        <p class="hint">
            {tr!(
                "The file goes as it is, cut into telegrams of the length limit, with ZNA between them. “Stop” ends it.",
                "Die Datei wird unverändert gesendet, in Telegrammen der Längengrenze und mit ZNA dazwischen. „Stopp“ beendet das.",
            )}
        </p>
    }
    .into_any()
}
