//! Sending a file. Choosing one only reads it.

use baudwerk::terminal::{Command, Refusal};
use leptos::prelude::*;
use leptos::task::spawn_local;
use wasm_bindgen_futures::JsFuture;
use web_sys::{File, HtmlInputElement};

use super::TerminalState;
use crate::language::words;
use crate::ui::{alert, button};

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

    async fn read(self, file: File) {
        self.file.set(None);
        self.problem.set(None);
        if file.size() > Command::MAX_FILE as f64 {
            return self.problem.set(Some(|| words(&Refusal::FileTooLarge)));
        }
        match JsFuture::from(file.array_buffer()).await {
            Ok(buffer) => self.file.set(Some((file.name(), js_sys::Uint8Array::new(&buffer).to_vec()))),
            Err(_) => self.problem.set(Some(|| {
                tr!(
                    "The file could not be read. Check that it still exists and may be read.",
                    "Die Datei ließ sich nicht lesen. Prüfen, ob sie noch existiert und lesbar ist.",
                )
            })),
        }
    }
}

pub fn file_panel(TerminalState { chosen, session, .. }: TerminalState) -> AnyView {
    let on_choice = move |event| {
        let input: HtmlInputElement = event_target(&event);
        if let Some(file) = input.files().and_then(|files| files.get(0)) {
            spawn_local(chosen.read(file));
        }
        // So that the same file can be chosen again after it has changed.
        input.set_value("");
    };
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
            <label class="file-choice">
                {tr!("Choose a file", "Datei wählen")}
                <input type="file" class="visually-hidden" on:change=on_choice />
            </label>
            {button(tr!("Transmit the file", "Datei senden"), "", transmit)}
            <code class="grow">{name}</code>
        </div>
        {alert(Signal::derive(move || chosen.problem.get().map(|words| words())))}
        {progress}
        <p class="hint">
            {tr!(
                "The file goes as it is, cut into telegrams of the length limit, with ZNA between them. “Stop” ends it.",
                "Die Datei wird unverändert gesendet, in Telegrammen der Längengrenze und mit ZNA dazwischen. „Stopp“ beendet das.",
            )}
        </p>
    }
    .into_any()
}
