//! Rotary switches, drawn. Their digits are CSS content, so that they stay out of the page's text.

use baudwerk::device::{Coupler, Switches};
use leptos::ev::KeyboardEvent;

use crate::prelude::*;

/// A position as the device's manual writes it: `72` or `2/7`.
pub fn code(coupler: Coupler, switches: Switches) -> String {
    let separator = if coupler == Coupler::Bk7300 { "/" } else { "" };
    format!("{}{separator}{}", switches.tens(), switches.ones())
}

pub fn switch_picture(switches: Switches) -> AnyView {
    let (tens, ones) = (switches.tens(), switches.ones());
    let dial = |caption: &'static str, digit: u8| {
        view! { <div class="dial" data-caption=caption>{face(Signal::stored(Some(digit)), None)}</div> }
    };
    let name = tr!("x10 at {tens}, x1 at {ones}", "x10 auf {tens}, x1 auf {ones}");
    view! { <div class="dials small" role="img" aria-label=name>{dial("x10", tens)}{dial("x1", ones)}</div> }
        .into_any()
}

/// Two switches that a click, an arrow key or a digit key turns. `owner` starts their names.
pub fn turnable_switches(
    owner: &str,
    switches: Signal<Option<Switches>>,
    turn_tens: Callback<u8>,
    turn_ones: Callback<u8>,
) -> AnyView {
    let dial = |caption: &'static str, part: fn(Switches) -> u8, turn: Callback<u8>| {
        let digit = Signal::derive(move || switches.get().map(part));
        let on_key = move |event: KeyboardEvent| {
            if let Some(next) = turned(digit.get_untracked().unwrap_or(0), &event) {
                event.prevent_default();
                turn.run(next);
            }
        };
        view! {
            <div
                class="dial"
                data-caption=caption
                role="slider"
                tabindex="0"
                aria-label=format!("{owner} {caption}").trim().to_owned()
                aria-valuemin="0"
                aria-valuemax="9"
                aria-valuenow=move || digit.get().unwrap_or(0).to_string()
                on:keydown=on_key
            >
                {face(digit, Some(turn))}
            </div>
        }
    };
    let (tens, ones) =
        (dial("x10", Switches::tens, turn_tens), dial("x1", Switches::ones, turn_ones));
    view! { <div class="dials">{tens}{ones}</div> }.into_any()
}

fn turned(digit: u8, event: &KeyboardEvent) -> Option<u8> {
    match event.key().as_str() {
        _ if event.ctrl_key() || event.alt_key() || event.meta_key() => None,
        "ArrowUp" | "ArrowRight" => Some((digit + 1) % 10),
        "ArrowDown" | "ArrowLeft" => Some((digit + 9) % 10),
        "Home" => Some(0),
        "End" => Some(9),
        key => key.parse().ok(),
    }
}

fn face(digit: Signal<Option<u8>>, turn: Option<Callback<u8>>) -> AnyView {
    let angle = |digit: u8| format!("{}deg", 36 * u16::from(digit));
    let mark = move |own: u8| {
        view! {
            <span
                data-digit=own.to_string()
                class:chosen=move || digit.get() == Some(own)
                style:--angle=angle(own)
                on:click=move |_| turn.iter().for_each(|turn| turn.run(own))
            ></span>
        }
    };
    view! {
        <i class:unset=move || digit.get().is_none() style:rotate=move || angle(digit.get().unwrap_or(0))></i>
        {(0..=9).map(mark).collect_view()}
    }
    .into_any()
}
