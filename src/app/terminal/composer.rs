//! The message, its preview and its history.

use std::time::Duration;

use baudwerk::terminal::{Command, Mistake, NamedTelegram, Notation};
use baudwerk::text::hex;
use leptos::ev::{KeyboardEvent, SubmitEvent};

use super::TerminalState;
use super::form::Form;
use crate::connection::LineForm;
use crate::language::words;
use crate::prelude::*;
use crate::ui::{Field, button};

const HISTORY: usize = 50;
/// How many wire bytes the preview shows from each end.
const PREVIEW: usize = 20;
/// How many characters are shown on each side of a mistake.
const CONTEXT: usize = 30;

#[derive(Clone, Copy)]
pub struct Composer {
    pub message: Field<()>,
    /// What has been sent, the newest first.
    pub history: RwSignal<Vec<NamedTelegram>>,
    /// While the arrow keys walk the history: the place in it, and what had been typed before.
    recalled: StoredValue<Option<(usize, NamedTelegram)>>,
    form: Form,
}

impl Composer {
    pub fn new(form: Form) -> Self {
        Self {
            message: Field::unchecked(""),
            history: RwSignal::default(),
            recalled: StoredValue::new(None),
            form,
        }
    }

    pub fn named(self, name: &str) -> NamedTelegram {
        NamedTelegram::new(name, &self.form.recipe_options(), &self.message.text.read())
    }

    pub fn load(self, telegram: &NamedTelegram) {
        self.form.adopt_recipe(&telegram.options);
        self.message.set(&telegram.typed);
    }

    /// `None` while one of the choices is wrong.
    pub fn data(self) -> Option<Result<Vec<u8>, Mistake>> {
        Some(self.form.recipe()?.compose(&self.message.text.read()))
    }

    fn remember(self) {
        let sent = self.named("");
        self.recalled.set_value(None);
        self.history.update(|history| {
            history.retain(|earlier| *earlier != sent);
            history.insert(0, sent);
            history.truncate(HISTORY);
        });
    }

    fn recall(self, older: bool) {
        let history = self.history.get();
        let (place, draft) = match self.recalled.get_value() {
            Some((place, draft)) if history.get(place) == Some(&self.named("")) => {
                (Some(place), draft)
            }
            _ => (None, self.named("")),
        };
        // The message stays in its box after sending, so the newest entry may be there already.
        let first = usize::from(history.first() == Some(&draft));
        let next = match (place, older) {
            (None, true) => Some(first),
            (Some(place), true) => Some(place + 1),
            (_, false) => {
                place.and_then(|place| place.checked_sub(1)).filter(|place| *place >= first)
            }
        };
        if let Some(telegram) = next.map_or(Some(&draft), |place| history.get(place)) {
            self.load(telegram);
            self.recalled.set_value(next.map(|place| (place, draft.clone())));
        }
    }
}

pub fn composer(state: TerminalState) -> AnyView {
    let TerminalState { composer, session, form, .. } = state;
    let send = move |command: &dyn Fn(Vec<u8>) -> Option<Command>| {
        if session.ask(composer.data().and_then(Result::ok).and_then(command))
            && !composer.message.text.read().is_empty()
        {
            composer.remember();
        }
    };
    let on_submit = move |event: SubmitEvent| {
        event.prevent_default();
        send(&|data| Some(Command::Send(data)));
    };
    let repeat = move || {
        send(&|data| {
            Some(Command::Repeat(data, Duration::from_millis(form.interval.get()?.into())))
        })
    };
    let stop = move || {
        // A repeat alone is let finish its telegram.
        let doing = session.activity.get();
        let only_repeats = doing.repeating && !doing.sending && !doing.held && doing.file.is_none();
        session.tell(if only_repeats { Command::StopRepeat } else { Command::Cancel });
    };
    let on_key = move |event: KeyboardEvent| {
        if let key @ ("ArrowUp" | "ArrowDown") = event.key().as_str() {
            event.prevent_default();
            composer.recall(key == "ArrowUp");
        }
    };
    let mistake = Signal::derive(move || match composer.data()? {
        Ok(data) if data.is_empty() => None,
        Ok(data) => form.config()?.wire_bytes(&data).err().map(|refusal| words(&refusal)),
        Err(mistake) => Some(words(&mistake)),
    });
    view! {
        <form class="row top" on:submit=on_submit>
            <div class="row message" on:keydown=on_key>
                {composer.message.labelled(tr!("Message", "Nachricht")).width("full").also(mistake).text_box()}
            </div>
            <button type="submit" class="primary">{tr!("Send", "Senden")}</button>
            {form.interval.labelled(tr!("Interval (ms)", "Intervall (ms)")).text_box()}
            {button(tr!("Repeat", "Wiederholen"), "", repeat)}
            {button(tr!("Stop", "Stopp"), "", stop)}
            {button(tr!("Break", "Break"), "", move || _ = session.ask(Some(Command::Break)))}
        </form>
        <section class="wire-preview" aria-label=tr!("Wire bytes", "Bytes auf der Leitung")>{live(move || preview(state))}</section>
    }
    .into_any()
}

fn preview(TerminalState { composer, form, .. }: TerminalState) -> Option<AnyView> {
    let data = match composer.data()? {
        Ok(data) => data,
        Err(mistake) => return Some(marked(&composer.message.text.read(), &mistake)),
    };
    if data.is_empty() {
        let hint = match form.input.get()? {
            Notation::Hex => tr!(
                "Hex as in 0B 03, 0b03, 0x0B,0x03 or 0Bh 03h. The arrow keys bring back earlier messages.",
                "Hex wie 0B 03, 0b03, 0x0B,0x03 oder 0Bh 03h. Die Pfeiltasten holen frühere Nachrichten zurück.",
            ),
            _ => tr!(
                r"Text with \r, \n, \x02 or <STX> for control characters. The arrow keys bring back earlier messages.",
                r"Text mit \r, \n, \x02 oder <STX> für Steuerzeichen. Die Pfeiltasten holen frühere Nachrichten zurück.",
            ),
        };
        return Some(hint.into_any());
    }
    let config = form.config()?;
    let wire = config.wire_bytes(&data).ok()?;
    let length = wire.len();
    let bytes = match length > 2 * PREVIEW {
        true => format!("{} … {}", hex(&wire[..PREVIEW]), hex(&wire[length - PREVIEW..])),
        false => hex(&wire),
    };
    let label = match config.procedure() {
        Some(_) => tr!("After STX and DLE ({length}): ", "Nach STX und DLE ({length}): "),
        None => tr!("On the wire ({length}): ", "Auf der Leitung ({length}): "),
    };
    let line = expect_context::<LineForm>().setup().unwrap_or_default().line;
    let cautions = config.cautions(&data, line);
    let caution = |caution| view! { <p class="caution" role="alert">{words(caution)}</p> };
    Some(
        view! { {label}<code>{bytes}</code>{cautions.iter().map(caution).collect_view()} }
            .into_any(),
    )
}

fn marked(typed: &str, mistake: &Mistake) -> AnyView {
    let part =
        |start: usize, end: usize| -> String { typed.chars().take(end).skip(start).collect() };
    let (start, end) = (mistake.place.start, mistake.place.end);
    let (before, wrong, after) =
        (part(start.saturating_sub(CONTEXT), start), part(start, end), part(end, end + CONTEXT));
    view! { <code>{before}<mark>{wrong}</mark>{after}</code> }.into_any()
}
