use wasm_bindgen::JsCast;
use web_sys::HtmlElement;

use crate::prelude::*;

/// `class` is `""`, `"primary"`, `"danger"` or `"quiet"`.
pub fn button(label: String, class: &'static str, on_click: impl Fn() + 'static) -> AnyView {
    boxed_button(label, class, Box::new(on_click))
}

// Not generic, so that the wasm file holds one copy of it.
fn boxed_button(label: String, class: &'static str, on_click: Box<dyn Fn()>) -> AnyView {
    view! { <button type="button" class=class on:click=move |_| on_click()>{label}</button> }
        .into_any()
}

/// A button in a list, whose accessible name says which item it acts on.
pub fn named_button(verb: String, item: &str, on_click: impl Fn() + 'static) -> AnyView {
    boxed_named_button(format!("{verb} {item}"), verb, Box::new(on_click))
}

fn boxed_named_button(name: String, verb: String, on_click: Box<dyn Fn()>) -> AnyView {
    view! { <button type="button" class="quiet" aria-label=name on:click=move |_| on_click()>{verb}</button> }
        .into_any()
}

pub fn dismiss(on_click: impl Fn() + 'static) -> AnyView {
    button(tr!("Dismiss", "Schließen"), "quiet", on_click)
}

pub fn switch(label: String, is_on: Signal<bool>, set: impl Fn(bool) + 'static) -> AnyView {
    boxed_switch(label, is_on, Box::new(set))
}

fn boxed_switch(label: String, is_on: Signal<bool>, set: Box<dyn Fn(bool)>) -> AnyView {
    view! {
        <button
            type="button"
            role="switch"
            class="switch"
            aria-checked=move || is_on.get().to_string()
            on:click=move |_| set(!is_on.get_untracked())
        >
            <span class="switch-track" aria-hidden="true"></span>
            {label}
        </button>
    }
    .into_any()
}

/// A lit lamp is filled and an unlit one hollow, so that colour is never the only sign.
pub fn lamp(label: String, is_lit: Signal<bool>) -> AnyView {
    let name = label.clone();
    let spoken = move || match is_lit.get() {
        true => tr!("{name} on", "{name} ein"),
        false => tr!("{name} off", "{name} aus"),
    };
    view! { <span class="lamp" class:lit=move || is_lit.get() role="img" aria-label=spoken>{label}</span> }
        .into_any()
}

/// Shows the message, if there is one, and has it read out.
pub fn alert(message: Signal<Option<String>>) -> AnyView {
    let shown = Memo::new(move || message.get());
    live(move || shown.get().map(|text| view! { <p class="note problem" role="alert">{text}</p> }))
}

/// A row of buttons of which one is chosen.
pub fn tabs(labels: Vec<String>, chosen: RwSignal<usize>) -> AnyView {
    let tab = move |(index, label): (usize, String)| {
        view! {
            <button
                type="button"
                aria-pressed=move || (chosen.get() == index).to_string()
                on:click=move |_| chosen.set(index)
            >
                {label}
            </button>
        }
    };
    view! { <div class="tabs">{labels.into_iter().enumerate().map(tab).collect_view()}</div> }
        .into_any()
}

/// Leads the user to the first field that is wrong.
pub fn focus_mistake() {
    focus_soon("[aria-invalid=true]");
}

/// Moves the focus to an element once the views have caught up with the state.
pub fn focus_soon(selector: impl Into<String>) {
    let selector = selector.into();
    request_animation_frame(move || {
        if let Ok(Some(element)) = document().query_selector(&selector) {
            let _ = element.unchecked_into::<HtmlElement>().focus();
        }
    });
}
