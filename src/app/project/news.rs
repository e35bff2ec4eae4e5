//! What every view has to show about the project.

use baudwerk::project::ProjectError;
use wasm_bindgen::JsValue;

use super::keeper::{Chore, SAMPLE, Safety};
use super::shelf::Entry;
use super::state::Undo;
use super::{ProjectState, save_project, title};
use crate::language::words;
use crate::prelude::*;
use crate::ui::{banner, button, dismiss};
use crate::worker::messages::describe_error;

#[derive(Clone)]
pub enum News {
    /// Something in the project, by its name.
    Deleted(String, Undo),
    /// A project's id and name, and whether it was the open one.
    ProjectDeleted(String, String, bool),
    BranchedOff,
    CannotLeave,
    Unreadable(ProjectError),
    StorageFailed(String),
    /// These keys of an earlier release.
    EarlierUnread(String),
}

/// The name of the browser's error.
pub fn storage_fault(error: &JsValue) -> String {
    describe_error(error).0
}

fn advice(fault: &str) -> String {
    match fault {
        "QuotaExceededError" => tr!(
            "The disk or the browser's storage is full.",
            "Die Festplatte oder der Browserspeicher ist voll.",
        ),
        _ => tr!(
            "The browser refuses its storage ({fault}). Check its settings for this site.",
            "Der Browser verweigert seinen Speicher ({fault}). Seine Einstellungen für diese Seite prüfen.",
        ),
    }
}

pub fn project_banners() -> AnyView {
    let state = expect_context::<ProjectState>();
    let fault = Memo::new(move || match state.keeper.safety.get() {
        Safety::Failed(fault) => Some(fault),
        _ => None,
    });
    let unsaved = live(move || {
        let advice = advice(&fault.get()?);
        let text = tr!(
            "The project is not saved. {advice} Your work is still in this tab.",
            "Das Projekt ist nicht gespeichert. {advice} Die Arbeit ist noch in diesem Tab.",
        );
        let actions = vec![
            button(tr!("Save to a file", "In Datei sichern"), "primary", move || {
                save_project(state)
            }),
            button(tr!("Try again", "Erneut versuchen"), "", move || state.ask_for(Chore::Save)),
        ];
        Some(banner("problem", text, actions))
    });
    let sample = live(move || {
        (state.connection.is_adapter() && *state.keeper.id.read() == SAMPLE).then(|| {
            let text = tr!(
                "The sample project is open. Its plan is that of the demo bus, not of this line.",
                "Das Beispielprojekt ist geöffnet. Sein Plan gehört zum Demo-Bus, nicht zu dieser Leitung.",
            );
            let leave = move || {
                let is_own = |entry: &Entry| entry.id != SAMPLE && !entry.deleted;
                let latest = state.keeper.entries.get().into_iter().find(is_own);
                state.ask_for(latest.map_or(Chore::Add(Box::default()), |entry| Chore::Open(entry.id)));
            };
            let label = tr!("Go to my own project", "Zum eigenen Projekt");
            banner("info", text, vec![button(label, "", leave)])
        })
    });
    vec![unsaved, sample, live(move || Some(news_banner(state, state.news.get()?)))].into_any()
}

fn news_banner(state: ProjectState, news: News) -> AnyView {
    let mut actions = vec![dismiss(move || state.news.set(None))];
    let mut offer_undo = |undo: Box<dyn Fn()>| {
        let undo = move || {
            undo();
            state.news.set(None);
        };
        actions.insert(0, button(tr!("Undo", "Rückgängig"), "", undo));
    };
    let (tone, text) = match news {
        News::Deleted(what, undo) => {
            offer_undo(Box::new(move || {
                state.edit(&*undo);
                state.keeper.tell_followers();
            }));
            ("info", tr!("Deleted: {what}", "Gelöscht: {what}"))
        }
        News::ProjectDeleted(id, name, was_open) => {
            offer_undo(Box::new(move || {
                state.ask_for(Chore::SetDeleted(id.clone(), false));
                if was_open {
                    state.ask_for(Chore::Open(id.clone()));
                }
            }));
            let name = title(&name);
            ("info", tr!("Deleted: project “{name}”", "Gelöscht: Projekt „{name}“"))
        }
        News::BranchedOff => (
            "warning",
            tr!(
                "Another tab changed this project at the same time. Both are kept: this tab goes on in a copy.",
                "Ein anderer Tab hat dieses Projekt zugleich geändert. Beide bleiben erhalten: Dieser Tab arbeitet in einer Kopie weiter.",
            ),
        ),
        News::CannotLeave => (
            "warning",
            tr!(
                "This project stays open, since it is not saved. Save it to a file first.",
                "Dieses Projekt bleibt geöffnet, da es nicht gespeichert ist. Zuerst in eine Datei sichern.",
            ),
        ),
        News::Unreadable(error) => {
            let error = words(&error);
            (
                "problem",
                tr!(
                    "A stored project was not opened, and is left as it is. {error}",
                    "Eine gespeicherte Projektdatei wurde nicht geöffnet und bleibt unverändert. {error}",
                ),
            )
        }
        News::StorageFailed(fault) => ("problem", advice(&fault)),
        News::EarlierUnread(keys) => (
            "warning",
            tr!(
                "Some stored work could not be read. It stays in the browser's storage as {keys}.",
                "Gespeicherte Arbeit war teils nicht lesbar. Sie bleibt im Browserspeicher als {keys} erhalten.",
            ),
        ),
    };
    banner(tone, text, actions)
}
