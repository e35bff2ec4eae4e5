//! Every channel, live: lamps, switches, values and sliders, with names and the I/O check's ticks.

use baudwerk::device::station::{Channel, Flow, Place, Scale};

use super::StationState;
use super::summary::{forcing_notice, identify_first};
use crate::language::{decimal, words};
use crate::prelude::*;
use crate::ui::{button, switch};

const MAX_NAME: usize = 60;

pub fn live_io(state: StationState) -> AnyView {
    let channels = state.channels;
    let is_identified = Memo::new(move || state.identity().is_some());
    let side = move |flow: Flow, title: String| {
        let rows = move || {
            let own = channels.get().into_iter().filter(|channel| channel.flow == flow);
            let (mut own, words): (Vec<Channel>, Vec<Channel>) =
                own.partition(|channel| matches!(channel.place, Place::Bit(_)));
            own.extend(words);
            match own.is_empty() {
                true => view! { <li class="hint">{tr!("None", "Keine")}</li> }.into_any(),
                false => untrack(|| {
                    own.into_iter().map(|channel| row(state, channel)).collect_view().into_any()
                }),
            }
        };
        let ticks = tr!("Checked", "Geprüft");
        view! { <div class="card"><div class="row"><h2 class="grow">{title}</h2><p class="hint">{ticks}</p></div><ul class="channels">{live(rows)}</ul></div> }
    };
    let tally = move || {
        let notes = state.notes.read();
        let (all, done) = (
            channels.read().len(),
            channels.read().iter().filter(|channel| notes.checked.contains(&channel.key())).count(),
        );
        tr!(
            "I/O check: {done} of {all} ticked. Inputs that change are marked.",
            "E/A-Prüfung: {done} von {all} abgehakt. Eingänge, die sich ändern, werden markiert."
        )
    };
    let forget_changes = move || {
        state.baseline.set_value(None);
        state.moved.write().clear();
    };
    let content = move || {
        view! {
            {forcing_notice(state)}
            <div class="live-io" class:stale=move || !state.is_live()>
                {side(Flow::Input, tr!("Inputs", "Eingänge"))}
                {side(Flow::Output, tr!("Outputs", "Ausgänge"))}
            </div>
            <div class="row">
                <p class="hint grow">{live(tally)}</p>
                {button(tr!("Clear the marks", "Markierungen löschen"), "quiet", forget_changes)}
                {button(tr!("Clear the ticks", "Haken löschen"), "quiet", move || state.clear_ticks())}
            </div>
        }
        .into_any()
    };
    live(move || if is_identified.get() { content() } else { identify_first() })
}

fn row(state: StationState, channel: Channel) -> AnyView {
    let (title, key) = (words(&channel), StoredValue::new(channel.key()));
    let (place, flow, scale) = (channel.place, channel.flow, channel.scale);
    let origin = channel.origin.and_then(|(position, number)| {
        Some(format!(
            "{} {}.{}",
            state.plan.read().modules().get(position)?.name(),
            position + 1,
            number + 1
        ))
    });
    let value = Memo::new(move || state.snapshot.read().value(&channel));
    let word =
        Signal::derive(move || value.read().as_ref().and_then(|words| words.first().copied()));
    let is_on = Signal::derive(move || word.get() == Some(1));
    let control = match (place, flow) {
        (Place::Bit(_), Flow::Output) => {
            switch(title.clone(), is_on, move |on| state.force(place, on.into()))
        }
        (Place::Bit(_), Flow::Input) => {
            view! { <span class="lamp" class:lit=move || is_on.get()>{title.clone()}</span> }
                .into_any()
        }
        _ => view! { <span class="channel-title">{title.clone()}</span> }.into_any(),
    };
    let reading = move || match (place, value.get()) {
        (_, None) => "–".to_owned(),
        (Place::Bit(_), Some(bit)) => bit[0].to_string(),
        (Place::Value(_), Some(raw)) => {
            let (quantity, unit) = scale.apply(raw[0]);
            format!(
                "{} {unit}\n{} · 0x{:04X}",
                decimal(quantity, if unit == "V" { 2 } else { 1 }),
                raw[0] as i16,
                raw[0]
            )
        }
        (_, Some(words)) => {
            words.iter().map(|word| format!("{word:04X}")).collect::<Vec<_>>().join(" ")
        }
    };
    let slider = matches!((place, flow), (Place::Value(_), Flow::Output))
        .then(|| slider(state, place, scale, &title, word));
    let mark = Memo::new(move || match state.is_live() {
        false => tr!("stale", "veraltet"),
        true if flow == Flow::Input && state.moved.read().contains(&*key.read_value()) => {
            tr!("changed", "geändert")
        }
        true => String::new(),
    });
    let rename = move |event| {
        let name = event_target_value(&event).trim().to_owned();
        state.edit_notes(|notes| {
            drop(if name.is_empty() {
                notes.names.remove(&key.get_value())
            } else {
                notes.names.insert(key.get_value(), name)
            })
        });
    };
    let tick = move |event| {
        let is_ticked = event_target_checked(&event);
        state.edit_notes(|notes| {
            _ = if is_ticked {
                notes.checked.insert(key.get_value())
            } else {
                notes.checked.remove(&key.get_value())
            }
        });
    };
    let short = key.get_value();
    view! {
        <li>
            <div class="channel">{control}<span class="hint">{origin}</span></div>
            <code class="reading">{live(reading)}</code>
            <span class="stale-mark">{live(move || mark.get())}</span>
            <input
                type="text"
                maxlength=MAX_NAME
                placeholder=tr!("Name", "Name")
                aria-label=tr!("Name of {short}", "Name von {short}")
                prop:value=move || state.notes.read().names.get(&*key.read_value()).cloned().unwrap_or_default()
                on:change=rename
            />
            <label class="tick">
                <input
                    type="checkbox"
                    aria-label=tr!("{short} checked", "{short} geprüft")
                    prop:checked=move || state.notes.read().checked.contains(&*key.read_value())
                    on:change=tick
                />
            </label>
            {slider}
        </li>
    }
    .into_any()
}

/// It writes when it is let go, so that the way there is not sent to the machine.
fn slider(
    state: StationState,
    place: Place,
    scale: Scale,
    title: &str,
    word: Signal<Option<u16>>,
) -> AnyView {
    let least = if scale == Scale::UnipolarVolts { 0 } else { -i16::MAX };
    let attempts = RwSignal::new(0u32);
    let on_change = move |event| {
        let input: web_sys::HtmlInputElement = event_target(&event);
        // The browser says what the range is, and what was typed stays to be mended.
        if !input.report_validity() {
            return;
        }
        if let Ok(value) = input.value().parse::<i16>() {
            state.force(place, value as u16);
        }
        // If the write does not happen, the knob goes back to what the device holds.
        set_timeout(
            move || attempts.update(|count| *count += 1),
            std::time::Duration::from_millis(700),
        );
    };
    let present = Memo::new(move || word.get().unwrap_or(0) as i16);
    let shown = move || {
        attempts.track();
        present.get()
    };
    view! {
        <div class="slider">
            <input type="range" min=least max=i16::MAX aria-label=title.to_owned() prop:value=shown on:change=on_change />
            <input type="number" required min=least max=i16::MAX aria-label=tr!("{title}, raw", "{title}, roh") prop:value=shown on:change=on_change />
        </div>
    }
    .into_any()
}
