use std::sync::Arc;

use leptos::html::Dialog;

use super::button;
use crate::prelude::*;

/// Something that the user has to confirm. `text` names the effect.
#[derive(Clone)]
struct Question {
    title: String,
    text: String,
    on_answer: Arc<dyn Fn(bool) + Send + Sync>,
}

/// The open questions, asked one after the other.
#[derive(Clone, Copy)]
pub struct Questions(RwSignal<Vec<Question>>);

impl Questions {
    pub fn new() -> Self {
        Self(RwSignal::default())
    }

    pub fn ask(
        self,
        title: String,
        text: String,
        on_answer: impl Fn(bool) + Send + Sync + 'static,
    ) {
        self.0.write().push(Question { title, text, on_answer: Arc::new(on_answer) });
    }

    /// Drops the questions unanswered, when the line that they were about is gone.
    pub fn withdraw_all(self) {
        self.0.set(Vec::new());
    }

    fn answer(self, confirmed: bool) {
        let first = self.0.try_update(|open| (!open.is_empty()).then(|| open.remove(0)));
        if let Some(question) = first.flatten() {
            (question.on_answer)(confirmed);
        }
    }
}

pub fn question_dialog() -> AnyView {
    let questions = expect_context::<Questions>();
    let dialog = NodeRef::<Dialog>::new();
    let part = move |pick: fn(&Question) -> String| move || questions.0.read().first().map(pick);
    effect(move || match (dialog.get(), questions.0.read().is_empty()) {
        (Some(dialog), true) => dialog.close(),
        (Some(dialog), false) => drop(dialog.show_modal()),
        (None, _) => {}
    });
    view! {
        <dialog
            node_ref=dialog
            aria-labelledby="question-title"
            aria-describedby="question-text"
            on:cancel=move |_: web_sys::Event| questions.answer(false)
        >
            <h2 id="question-title">{part(|question| question.title.clone())}</h2>
            <p id="question-text">{part(|question| question.text.clone())}</p>
            // Cancel comes first and so gets the focus: a stray Enter does no harm.
            <div class="row end">
                {button(tr!("Cancel", "Abbrechen"), "", move || questions.answer(false))}
                {button(tr!("Confirm", "Bestätigen"), "danger", move || questions.answer(true))}
            </div>
        </dialog>
    }
    .into_any()
}
