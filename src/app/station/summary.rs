//! What the coupler says about itself, and how the last task went.

use baudwerk::device::station::{Identity, Lengths, StatusBit};
use baudwerk::job::{StationFault, StationTask};

use super::StationState;
use crate::language::words;
use crate::prelude::*;
use crate::ui::{button, empty, note};

pub fn summary(state: StationState) -> AnyView {
    let facts = Memo::new(move || {
        state.identity().map(|identity| facts(&identity, state.keeper.is_running()))
    });
    let faults = Memo::new(move || {
        state
            .identity()
            .and_then(|identity| identity.status)
            .map(StatusBit::all_in)
            .unwrap_or_default()
    });
    let is_refusing = Memo::new(move || {
        state.watch_fault.read().as_ref().is_some_and(StationFault::is_device_failure)
    });
    let has_tripped = Memo::new(move || {
        faults.read().contains(&StatusBit::Fieldbus)
            || is_refusing.get() && !faults.read().contains(&StatusBit::TerminalBus)
    });
    let watch_fault = Memo::new(move || {
        state.watch_fault.read().as_ref().filter(|_| !has_tripped.get()).map(words)
    });
    let fact = |(name, value): (String, String)| view! { <div><dt>{name}" "</dt><dd>{value}" "</dd></div> };
    let others = move || {
        let others = faults.get().into_iter().filter(|fault| *fault != StatusBit::Fieldbus);
        others.map(|fault| note("problem", words(&fault))).collect_view()
    };
    let notice = move || {
        state.notice.get().map(|notice| match notice {
            Ok(success) => note("good", success()),
            Err(fault) => note("problem", words(&fault)),
        })
    };
    view! {
        {live(move || facts.get().map(|facts| view! { <dl class="card facts">{facts.into_iter().map(fact).collect_view()}</dl> }))}
        <div class="stack notices" role="status">
            {live(move || has_tripped.get().then(|| recovery(state)))}
            {others}
            {live(move || watch_fault.get().map(|text| note("problem", text)))}
            {live(notice)}
        </div>
    }
    .into_any()
}

fn facts(identity: &Identity, is_fed: bool) -> Vec<(String, String)> {
    let refused = || tr!("not told", "nicht genannt");
    let status = match identity.status {
        Some(0) => tr!("no fault", "kein Fehler"),
        Some(status) => format!("0x{status:04X}"),
        None => refused(),
    };
    let has_tripped = identity
        .status
        .is_some_and(|status| StatusBit::all_in(status).contains(&StatusBit::Fieldbus));
    let watchdog = match identity.watchdog_time {
        None => refused(),
        Some(0) => tr!("off", "aus"),
        Some(time) if has_tripped => tr!("{time} ms, run out", "{time} ms, abgelaufen"),
        Some(time) if is_fed => tr!("{time} ms, kept alive", "{time} ms, wird bedient"),
        Some(time) => format!("{time} ms"),
    };
    let length = |(name, bits): (_, u16)| match bits {
        0 if !identity.lengths_complete => (words(&name), refused()),
        _ => (words(&name), tr!("{bits} bits", "{bits} Bits")),
    };
    let head = [
        (tr!("Coupler", "Koppler"), identity.name.clone().unwrap_or_else(refused)),
        (tr!("Status", "Status"), status),
        (tr!("Watchdog", "Watchdog"), watchdog),
    ];
    head.into_iter().chain(Lengths::NAMES.into_iter().zip(identity.lengths.0).map(length)).collect()
}

fn recovery(state: StationState) -> AnyView {
    let recover = move || {
        let Some(identity) = state.identity() else { return };
        let question = match identity.is_box() {
            true => tr!(
                "This resets the Box's watchdog, so that it takes outputs again.",
                "Dies setzt den Watchdog der Box zurück, sodass sie wieder Ausgänge annimmt.",
            ),
            false => tr!(
                "A BK7300 recovers only by a restart. It runs its self-test, clears its counters, and starts with all outputs off.",
                "Ein BK7300 erholt sich nur durch einen Neustart. Er testet sich selbst, löscht seine Zähler und startet mit allen Ausgängen aus.",
            ),
        };
        state.perform_after_asking(question, StationTask::Recover(identity), || {
            tr!("The watchdog has been reset.", "Der Watchdog ist zurückgesetzt.")
        });
    };
    view! {
        <div class="note warning row">
            <p class="grow">{words(&StatusBit::Fieldbus)}</p>
            {button(tr!("Recover", "Zurücksetzen"), "", recover)}
        </div>
    }
    .into_any()
}

/// What the first write starts and what its end will do. It stands wherever something can be written.
pub fn forcing_notice(state: StationState) -> AnyView {
    let text = Memo::new(move || {
        let identity = state.identity()?;
        let time = identity.assumed_watchdog_time();
        let afterwards = match identity.fed_by_any_telegram {
            _ if time == 0 => tr!(
                "The watchdog is off: if the connection breaks or writes are locked instead, they stay as they are.",
                "Der Watchdog ist aus: Bricht stattdessen die Verbindung ab oder wird Schreiben gesperrt, bleiben sie stehen.",
            ),
            Some(true) => tr!(
                "The first write arms the watchdog: {time} ms after the last telegram, all outputs drop until it is reset.",
                "Das erste Schreiben aktiviert den Watchdog: {time} ms nach dem letzten Telegramm fallen alle Ausgänge ab, bis er zurückgesetzt wird.",
            ),
            _ => tr!(
                "The first write arms the watchdog: {time} ms after the end, all outputs drop until the coupler is recovered.",
                "Das erste Schreiben aktiviert den Watchdog: {time} ms nach dem Ende fallen alle Ausgänge ab, bis der Koppler zurückgesetzt wird.",
            ),
        };
        Some(tr!(
            "When forcing stops, forced outputs are set to 0. {afterwards}",
            "Endet das Forcen, gehen geforcte Ausgänge auf 0. {afterwards}"
        ))
    });
    live(move || text.get().map(|text| view! { <p class="note info forcing-notice">{text}</p> }))
}

pub fn identify_first() -> AnyView {
    let invitation = tr!(
        "Enter the coupler's unit and press Identify. That only reads.",
        "Den Teilnehmer des Kopplers eingeben und Erkennen drücken. Das liest nur."
    );
    empty(invitation)
}
