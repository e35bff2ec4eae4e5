//! The Scan view: find devices, and the address ranges of one device.

mod finds;
mod progress;
mod ranges;
mod state;

use leptos::ev::SubmitEvent;

pub use state::ScanState;

use crate::prelude::*;
use crate::ui::{Field, alert, button, switch, tabs};
use progress::{duration_words, progress_bar};

pub fn scan_view() -> AnyView {
    let state = expect_context::<ScanState>();
    let parts = vec![
        tr!("Find devices", "Geräte finden"),
        tr!("Find register ranges", "Registerbereiche finden"),
    ];
    let part = move || match state.part.get() {
        0 => untrack(|| device_scan(state)),
        _ => untrack(|| ranges::range_scan(state.ranges)),
    };
    view! {
        <h1 class="visually-hidden">{tr!("Scan", "Suche")}</h1>
        {tabs(parts, state.part)}
        {live(part)}
    }
    .into_any()
}

fn device_scan(state: ScanState) -> AnyView {
    let on_submit = move |event: SubmitEvent| {
        event.prevent_default();
        state.start();
    };
    let reversed = below_first(state.from, state.to);
    let set_lists = move |text: &'static str| {
        move || {
            [state.bauds.text, state.frames.text, state.modes.text]
                .iter()
                .for_each(|list| list.set(text.into()))
        }
    };
    let can_resume = Memo::new(move || {
        !state.runner.is_running()
            && state.job.read().as_ref().is_some_and(|job| !job.is_complete())
    });
    let thorough = Signal::derive(move || state.thorough.get() == Some(true));
    view! {
        <form class="stack" on:submit=on_submit>
            <div class="row top">
                {state.from.labelled(tr!("From", "Von")).width("narrow").text_box()}
                {state.to.labelled(tr!("To", "Bis")).width("narrow").also(reversed).text_box()}
                {state.bauds.labelled(tr!("Rates to try", "Zu prüfende Baudraten")).width("full").placeholder(tr!("as above", "wie oben")).text_box()}
                {state.frames.labelled(tr!("Frames to try", "Zu prüfende Formate")).width("wide").placeholder(tr!("as above", "wie oben")).text_box()}
                {state.modes.labelled(tr!("Modes to try", "Zu prüfende Modi")).width("medium").placeholder(tr!("as above", "wie oben")).text_box()}
                {button(tr!("All settings", "Alle Einstellungen"), "quiet", set_lists("all"))}
                {button(tr!("Only as above", "Nur wie oben"), "quiet", set_lists(""))}
            </div>
            <div class="row">
                <button type="submit" class="primary">{tr!("Start scan", "Suche starten")}</button>
                {button(tr!("Stop", "Stopp"), "", move || state.runner.stop())}
                {live(move || can_resume.get().then(|| button(tr!("Continue", "Weitersuchen"), "", move || state.resume())))}
                {switch(tr!("Thorough", "Gründlich"), thorough, move |on| state.thorough.set(if on { "on" } else { "off" }))}
                <p class="hint grow">{live(move || outlook(state))}</p>
            </div>
        </form>
        {alert(state.runner.hindrance())}
        {progress(state)}
        {finds::finds_card(state)}
    }
    .into_any()
}

/// The message for a range that ends before it begins.
fn below_first<T: PartialOrd + 'static>(from: Field<T>, to: Field<T>) -> Signal<Option<String>> {
    Signal::derive(move || {
        (from.get()? > to.get()?)
            .then(|| tr!("This is below the first address.", "Das liegt unter der ersten Adresse."))
    })
}

fn outlook(state: ScanState) -> Option<String> {
    let job = state.planned_job()?;
    let (count, time) = (job.setups().len(), duration_words(job.time_left()));
    Some(match count {
        0 => tr!(
            "Nothing to try: RTU needs a frame with 8 data bits.",
            "Nichts zu prüfen: RTU braucht ein Format mit 8 Datenbits."
        ),
        1 => tr!(
            "About {time}. A scan only reads. Lists take commas, or “all”.",
            "Etwa {time}. Die Suche liest nur. Listen mit Kommas, oder „all“."
        ),
        _ => tr!(
            "{count} settings, {time} in all. The likely ones come first, so stop once your device is found.",
            "{count} Einstellungen, insgesamt {time}. Die wahrscheinlichen kommen zuerst: stoppen, sobald das Gerät gefunden ist.",
        ),
    })
}

fn progress(state: ScanState) -> AnyView {
    let has_job = Memo::new(move || state.job.read().is_some());
    let left =
        Memo::new(move || state.job.read().as_ref().map(|job| job.time_left()).unwrap_or_default());
    let share = Signal::derive(move || {
        1.0 - left.get().as_secs_f64() / state.total_time.get().as_secs_f64().max(0.001)
    });
    let text = Signal::derive(move || {
        let time = duration_words(left.get());
        match state.asking.get().filter(|_| state.runner.is_running()) {
            _ if left.get().is_zero() => tr!("Finished", "Fertig"),
            Some((setup, unit)) => tr!(
                "Asking unit {unit} at {setup} · {time} left",
                "Teilnehmer {unit} bei {setup} · noch {time}"
            ),
            None if state.runner.is_running() => tr!("Starting…", "Start…"),
            None => tr!("Stopped · {time} left", "Angehalten · noch {time}"),
        }
    });
    live(move || has_job.get().then(|| progress_bar(share, text)))
}
