//! Named telegrams, which are part of the project, and the history, which is not.

use std::rc::Rc;

use baudwerk::project::Project;
use baudwerk::terminal::{Command, Library, NamedTelegram};
use baudwerk::text::InputError;
use leptos::ev::SubmitEvent;

use super::TerminalState;
use super::form::recipe_of;
use crate::prelude::*;
use crate::project::ProjectState;
use crate::ui::{Field, Questions, alert, named_button};

const LONGEST_NAME: usize = 40;

#[derive(Clone, Copy)]
pub struct Saved {
    project: ProjectState,
    library: Memo<Library>,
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
        let project = expect_context::<ProjectState>();
        let library = Memo::new(move || project.work.read().telegrams.clone());
        Self { project, library, name, problem: RwSignal::new(None), questions: expect_context() }
    }

    fn put(self, telegram: NamedTelegram) {
        let mut library = self.library.get_untracked();
        let had_room = library.put(telegram);
        self.project.edit(&|project| project.telegrams.clone_from(&library));
        self.problem.set((!had_room).then_some(|| {
            let most = Library::CAPACITY;
            tr!(
                "There is room for {most} telegrams. Remove one first.",
                "Es ist Platz für {most} Telegramme. Zuerst eines entfernen."
            )
        }));
    }

    fn save(self, telegram: NamedTelegram) {
        let name = telegram.name.clone();
        let clashes = |known: &NamedTelegram| known.name == name && *known != telegram;
        let is_taken = self.library.read().telegrams().iter().any(clashes);
        let put = move |agreed: bool| {
            if agreed {
                self.put(telegram.clone());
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

    fn remove(self, telegram: NamedTelegram) {
        let name = &telegram.name;
        let text = tr!(
            "“{name}” will be gone from this project.",
            "„{name}“ wird aus diesem Projekt gelöscht."
        );
        let remove = move |agreed| {
            let (name, kept) = (&telegram.name, telegram.clone());
            let undo =
                Rc::new(move |project: &mut Project| _ = project.telegrams.put(kept.clone()));
            if agreed {
                self.project.delete(name.clone(), &|project| project.telegrams.remove(name), undo);
            }
        };
        self.questions.ask(tr!("Remove this telegram?", "Telegramm entfernen?"), text, remove);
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
            || view! { <h2>{tr!("History", "Verlauf")}</h2><ul class="item-list">{rows}</ul> },
        )
    };
    view! {
        <form class="row top" on:submit=on_submit>
            {saved.name.labelled(tr!("Name", "Name")).width("full").text_box()}
            <button type="submit">{tr!("Save under this name", "Unter diesem Namen speichern")}</button>
        </form>
        {alert(Signal::derive(move || saved.problem.get().map(|words| words())))}
        <ul class="item-list">{live(move || rows(saved.library.read().telegrams()))}</ul>
        {live(history)}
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
        named_button(tr!("Remove", "Entfernen"), &title, move || {
            state.saved.remove(kept.get_value())
        })
    });
    view! {
        <li>
            <span class="grow"><b>{name}</b>" "<code>{typed}</code></span>
            {named_button(tr!("Transmit", "Senden"), &title, send)}
            {named_button(tr!("Edit", "Bearbeiten"), &title, edit)}
            {remove}
        </li>
    }
    .into_any()
}
