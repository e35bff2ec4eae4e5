//! Named telegrams, which are kept in the browser, and the history, which is not.

use baudwerk::terminal::{Command, Library, NamedTelegram};
use baudwerk::text::InputError;
use leptos::ev::SubmitEvent;
use leptos::prelude::*;

use super::form::recipe_of;
use super::{TerminalState, named_button};
use crate::storage;
use crate::ui::{Field, Questions, alert};

const KEY: &str = "terminal.telegrams";
const LONGEST_NAME: usize = 40;

#[derive(Clone, Copy)]
pub struct Saved {
    library: RwSignal<Library>,
    name: Field<String>,
    problem: RwSignal<Option<fn() -> String>>,
    questions: Questions,
}

impl Saved {
    pub fn new() -> Self {
        let name = Field::new("", |text| match text.chars().count() {
            ..=LONGEST_NAME => Ok(text.trim().to_owned()),
            _ => Err(InputError::TooMany(LONGEST_NAME)),
        });
        let saved = Self {
            library: RwSignal::default(),
            name,
            problem: RwSignal::new(None),
            questions: expect_context(),
        };
        saved.load();
        saved
    }

    /// Reads the storage afresh, since another tab may have written to it.
    fn load(self) -> bool {
        let Some(text) = storage::load(KEY) else { return true };
        let stored = Library::parse(&text).map(|library| self.library.set(library));
        self.problem.set(stored.is_none().then_some(|| {
            tr!(
                "The stored telegrams are from a later release and are left as they are. Update Baudwerk.",
                "Die gespeicherten Telegramme stammen aus einer neueren Version und bleiben unverändert. Baudwerk aktualisieren.",
            )
        }));
        stored.is_some()
    }

    fn change(self, change: &dyn Fn(&mut Library) -> bool) {
        if !self.load() {
            return;
        }
        let had_room = change(&mut self.library.write());
        let text = self.library.read_untracked().to_text();
        storage::save(KEY, &text);
        self.problem.set(match (had_room, storage::load(KEY) == Some(text)) {
            (false, _) => Some(|| {
                let most = Library::CAPACITY;
                tr!("There is room for {most} telegrams. Remove one first.", "Es ist Platz für {most} Telegramme. Zuerst eines entfernen.")
            }),
            (_, false) => Some(|| {
                tr!(
                    "The browser refused to store the telegrams. Check its storage settings for this site.",
                    "Der Browser verweigert das Speichern der Telegramme. Seine Speichereinstellungen für diese Seite prüfen.",
                )
            }),
            _ => None,
        });
    }

    fn save(self, telegram: NamedTelegram) {
        let name = telegram.name.clone();
        let is_taken = self.load()
            && self
                .library
                .read()
                .telegrams()
                .iter()
                .any(|known| known.name == name && *known != telegram);
        let put = move |agreed: bool| {
            if agreed {
                self.change(&|library| library.put(telegram.clone()));
            }
        };
        if !is_taken {
            return put(true);
        }
        let text = tr!(
            "“{name}” will hold the present message.",
            "„{name}“ erhält die aktuelle Nachricht."
        );
        self.questions.ask(tr!("Replace this telegram?", "Telegramm ersetzen?"), text, put);
    }

    fn remove(self, name: String) {
        let text = tr!(
            "“{name}” will be gone from this browser.",
            "„{name}“ wird aus diesem Browser gelöscht."
        );
        self.questions.ask(
            tr!("Remove this telegram?", "Telegramm entfernen?"),
            text,
            move |agreed| {
                if agreed {
                    self.change(&|library| {
                        library.remove(&name);
                        true
                    });
                }
            },
        );
    }
}

pub fn saved_panel(state: TerminalState) -> AnyView {
    let TerminalState { saved, composer, .. } = state;
    let on_submit = move |event: SubmitEvent| {
        event.prevent_default();
        let is_sound = composer.data().and_then(Result::ok).is_some_and(|data| !data.is_empty());
        match saved.name.get().filter(|name| !name.is_empty() && is_sound) {
            Some(name) => saved.save(composer.named(&name)),
            None => saved.problem.set(Some(|| {
                tr!(
                    "Type a message without mistakes above, and give it a name.",
                    "Oben eine fehlerfreie Nachricht eingeben und ihr einen Namen geben.",
                )
            })),
        }
    };
    let rows = move |telegrams: &[NamedTelegram]| {
        Vec::from_iter(telegrams.iter().map(|telegram| row(telegram, state)))
    };
    let history = move || {
        let rows = rows(&composer.history.read());
        (!rows.is_empty()).then(
            || view! { <h2>{tr!("History", "Verlauf")}</h2><ul class="terminal-list">{rows}</ul> },
        )
    };
    view! {
        <form class="row top" on:submit=on_submit>
            {saved.name.labelled(tr!("Name", "Name")).width("full").text_box()}
            <button type="submit">{tr!("Save under this name", "Unter diesem Namen speichern")}</button>
        </form>
        {alert(Signal::derive(move || saved.problem.get().map(|words| words())))}
        <ul class="terminal-list">{move || rows(saved.library.read().telegrams())}</ul>
        {history}
    }
    .into_any()
}

fn row(telegram: &NamedTelegram, state: TerminalState) -> AnyView {
    let NamedTelegram { name, typed, .. } = telegram.clone();
    let title = if name.is_empty() { typed.clone() } else { name.clone() };
    let kept = StoredValue::new(telegram.clone());
    let edit = move || {
        state.composer.load(&kept.read_value());
        state.saved.name.set(&kept.read_value().name);
    };
    let send = move || {
        let NamedTelegram { options, typed, .. } = kept.get_value();
        let data = recipe_of(&options).ok().and_then(|recipe| recipe.compose(&typed).ok());
        // In the form, the mistake gets its message.
        if data.is_none() {
            edit();
        }
        state.session.ask(data.map(Command::Send));
    };
    let remove = (!name.is_empty()).then(|| {
        named_button(
            tr!("Remove", "Entfernen"),
            &title,
            Box::new(move || state.saved.remove(kept.get_value().name)),
        )
    });
    view! {
        <li>
            <span class="grow"><b>{name}</b>" "<code>{typed}</code></span>
            {named_button(tr!("Transmit", "Senden"), &title, Box::new(send))}
            {named_button(tr!("Edit", "Bearbeiten"), &title, Box::new(edit))}
            {remove}
        </li>
    }
    .into_any()
}
