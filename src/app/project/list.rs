//! The projects in this browser.

use baudwerk::line::Instant;

use super::keeper::{Chore, SAMPLE};
use super::news::News;
use super::shelf::Entry;
use super::{ProjectState, title};
use crate::prelude::*;
use crate::ui::{Questions, area, button, date_and_time, named_button};

pub fn project_list(state: ProjectState) -> AnyView {
    let (keeper, questions) = (state.keeper, expect_context::<Questions>());
    // Every save moves the open project's time, which must not rebuild the button under a click.
    let listed = Memo::new(move || {
        let open = keeper.id.get();
        let steady = |entry: Entry| match entry.id == open {
            true => Entry { saved: 0.0, revision: 0, ..entry },
            false => entry,
        };
        Vec::from_iter(keeper.entries.get().into_iter().map(steady))
    });
    let rows = live(move || {
        let (deleted, kept): (Vec<Entry>, _) =
            listed.get().into_iter().partition(|entry| entry.deleted);
        let has_sample = kept.iter().any(|entry| entry.id == SAMPLE);
        let rows = |entries: Vec<Entry>| {
            let rows =
                Vec::from_iter(entries.into_iter().map(|entry| row(state, questions, entry)));
            view! { <ul class="item-list">{rows}</ul> }.into_any()
        };
        let mut parts = vec![rows(kept)];
        if !has_sample {
            let label = tr!("Open the sample project", "Beispielprojekt öffnen");
            parts.push(button(label, "quiet", move || state.ask_for(Chore::OpenSample)));
        }
        if !deleted.is_empty() {
            parts.extend([
                view! { <h3>{tr!("Deleted", "Gelöscht")}</h3> }.into_any(),
                rows(deleted),
            ]);
        }
        parts.into_any()
    });
    let promise = live(move || match keeper.persistent.get() {
        Some(true) => tr!(
            "The browser keeps these until its site data are cleared.",
            "Der Browser behält sie, bis seine Websitedaten gelöscht werden.",
        ),
        _ => tr!(
            "The browser may clear these when the disk runs short. Keep a file of what matters.",
            "Der Browser darf sie löschen, wenn der Platz knapp wird. Wichtiges auch als Datei speichern.",
        ),
    });
    area(
        tr!("Projects in this browser", "Projekte in diesem Browser"),
        view! { {rows} <p class="hint">{promise}</p> }.into_any(),
    )
}

fn row(state: ProjectState, questions: Questions, entry: Entry) -> AnyView {
    let (name, is_open) = (title(&entry.name), entry.saved == 0.0);
    let action = |verb: String, act: fn(ProjectState, Questions, Entry)| {
        let entry = entry.clone();
        named_button(verb, &name, move || act(state, questions, entry.clone()))
    };
    let mut actions = Vec::new();
    if entry.deleted {
        actions.push(action(tr!("Restore", "Wiederherstellen"), |state, _, entry| {
            state.ask_for(Chore::SetDeleted(entry.id, false));
        }));
        actions.push(action(tr!("Erase", "Endgültig löschen"), erase));
    } else {
        actions.extend((!is_open).then(|| {
            action(tr!("Open", "Öffnen"), |state, _, entry| state.ask_for(Chore::Open(entry.id)))
        }));
        actions.push(action(tr!("Delete", "Löschen"), |state, _, entry| {
            state.ask_for(Chore::SetDeleted(entry.id.clone(), true));
            state.tell(News::ProjectDeleted(entry.id, entry.name, false));
        }));
    }
    let detail = match is_open {
        true => tr!("open here", "hier geöffnet"),
        false => date_and_time(Instant::from_micros(entry.saved as u64 * 1000)),
    };
    super::item(name, detail, actions)
}

fn erase(state: ProjectState, questions: Questions, entry: Entry) {
    let name = title(&entry.name);
    let text = tr!(
        "“{name}” will be gone from this browser. This cannot be undone.",
        "„{name}“ wird aus diesem Browser entfernt. Das lässt sich nicht rückgängig machen.",
    );
    questions.ask(tr!("Erase this project?", "Projekt endgültig löschen?"), text, move |agreed| {
        if agreed {
            state.news.set(None);
            state.ask_for(Chore::Erase(entry.id.clone()));
        }
    });
}
