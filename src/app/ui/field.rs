use std::str::FromStr;
use std::sync::atomic::{AtomicU32, Ordering};

use baudwerk::text::InputError;

use crate::language::words;
use crate::prelude::*;

/// A form value, kept as text so that a mistake, typed or from a link, stays where it can be mended.
pub struct Field<T> {
    pub text: RwSignal<String>,
    parse: fn(&str) -> Result<T, InputError>,
}

impl<T> Clone for Field<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Field<T> {}

impl<T: FromStr<Err = InputError> + 'static> Field<T> {
    pub fn parsed(initial: &str) -> Self {
        Self::new(initial, str::parse)
    }
}

impl Field<()> {
    /// A field whose text is judged elsewhere.
    pub fn unchecked(initial: &str) -> Self {
        Self::new(initial, |_| Ok(()))
    }
}

impl Field<String> {
    /// A field whose value is its text.
    pub fn verbatim(initial: &str) -> Self {
        Self::new(initial, |text| Ok(text.to_owned()))
    }
}

impl<T: 'static> Field<T> {
    pub fn new(initial: &str, parse: fn(&str) -> Result<T, InputError>) -> Self {
        Self { text: RwSignal::new(initial.to_owned()), parse }
    }

    pub fn get(self) -> Option<T> {
        self.result().ok()
    }

    pub fn set(self, text: impl ToString) {
        self.text.set(text.to_string());
    }

    /// Starts a control for this field. Finish it with `text_box`, `text_area` or `select`.
    pub fn labelled(self, label: String) -> Control {
        let error = Signal::derive(move || self.result().err().map(|error| words(&error)));
        Control { label, text: self.text, error, class: "", placeholder: None }
    }

    fn result(self) -> Result<T, InputError> {
        self.text.with(|text| (self.parse)(text))
    }
}

pub struct Control {
    label: String,
    text: RwSignal<String>,
    error: Signal<Option<String>>,
    class: &'static str,
    placeholder: Option<String>,
}

/// What ties an input to its label and its message.
struct Wiring {
    id: String,
    message_id: String,
    invalid: Signal<String>,
}

impl Control {
    /// `"narrow"`, `"wide"` or `"full"`.
    pub fn width(self, class: &'static str) -> Self {
        Self { class, ..self }
    }

    /// What an empty text box stands for.
    pub fn placeholder(self, text: String) -> Self {
        Self { placeholder: Some(text), ..self }
    }

    /// Adds a check that involves other fields.
    pub fn also(self, check: Signal<Option<String>>) -> Self {
        let own = self.error;
        Self { error: Signal::derive(move || own.get().or_else(|| check.get())), ..self }
    }

    pub fn text_box(self) -> AnyView {
        let (text, placeholder) = (self.text, self.placeholder.clone());
        self.frame(&|Wiring { id, message_id, invalid }| {
            view! {
                <input
                    id=id
                    type="text"
                    placeholder=placeholder.clone()
                    autocomplete="off"
                    spellcheck="false"
                    aria-describedby=message_id
                    aria-invalid=move || invalid.get()
                    prop:value=move || text.get()
                    on:input=move |event| text.set(event_target_value(&event))
                />
            }
            .into_any()
        })
    }

    pub fn text_area(self) -> AnyView {
        let text = self.text;
        self.frame(&|Wiring { id, message_id, invalid }| {
            view! {
                <textarea
                    id=id
                    rows="2"
                    spellcheck="false"
                    aria-describedby=message_id
                    aria-invalid=move || invalid.get()
                    prop:value=move || text.get()
                    on:input=move |event| text.set(event_target_value(&event))
                ></textarea>
            }
            .into_any()
        })
    }

    /// `options` are keys and labels. A text that is no key is offered too, so that it can be seen.
    pub fn select<K: ToString>(self, options: impl IntoIterator<Item = (K, String)>) -> AnyView {
        self.select_from(options.into_iter().map(|(key, label)| (key.to_string(), label)).collect())
    }

    fn select_from(self, options: Vec<(String, String)>) -> AnyView {
        let text = self.text;
        self.frame(&|Wiring { id, message_id, invalid }| {
            let is_chosen = move |key: &str| text.read().trim().eq_ignore_ascii_case(key);
            let keys: Vec<String> = options.iter().map(|(key, _)| key.clone()).collect();
            let foreign = move || {
                let is_foreign = !keys.iter().any(|key| is_chosen(key));
                is_foreign
                    .then(|| view! { <option value=text.get() selected>{text.get()}</option> })
            };
            let option = |(key, label): (String, String)| {
                let value = key.clone();
                view! { <option value=value prop:selected=move || is_chosen(&key)>{label}</option> }
            };
            view! {
                <select
                    id=id
                    aria-describedby=message_id
                    aria-invalid=move || invalid.get()
                    on:change=move |event| text.set(event_target_value(&event))
                >
                    {options.iter().cloned().map(option).collect_view()}
                    {live(foreign)}
                </select>
            }
            .into_any()
        })
    }

    fn frame(self, input: &dyn Fn(Wiring) -> AnyView) -> AnyView {
        static NEXT_ID: AtomicU32 = AtomicU32::new(0);
        let id = format!("field-{}", NEXT_ID.fetch_add(1, Ordering::Relaxed));
        let message_id = format!("{id}-message");
        let check = self.error;
        let error = Memo::new(move || check.get());
        let invalid = Signal::derive(move || error.read().is_some().to_string());
        let input = input(Wiring { id: id.clone(), message_id: message_id.clone(), invalid });
        let message = move || {
            let id = message_id.clone();
            error.get().map(|text| view! { <p class="field-message" id=id role="alert">{text}</p> })
        };
        view! {
            <div class=format!("field {}", self.class)>
                <label for=id>{self.label}</label>
                {input}
                {live(message)}
            </div>
        }
        .into_any()
    }
}
