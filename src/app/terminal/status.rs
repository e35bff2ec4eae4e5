//! One line on how the last job went and what the session is doing.

use baudwerk::job::TunnelStatus;
use baudwerk::terminal::Outcome;

use super::TerminalState;
use super::form::Protocol;
use super::session::Verdict;
use crate::connection::{Connection, LineForm};
use crate::language::words;
use crate::prelude::*;
use crate::ui::button;

pub fn status_line(state: TerminalState) -> AnyView {
    let (connection, line) = (expect_context::<Connection>(), expect_context::<LineForm>());
    let session = state.session;
    let news = Memo::new(move || news(state, connection));
    let needs_start = Memo::new(move || {
        let applied = connection.applied.get().map(|setup| (setup.line, setup.echo));
        let differs = line.setup().is_some_and(|setup| Some((setup.line, setup.echo)) != applied);
        let waits_for_forcing = session.tunnel.station.keeper.is_running();
        connection.is_open()
            && !session.tunnel.is_chosen()
            && (session.halted.get() || differs || waits_for_forcing)
    });
    let listen = move || _ = session.begin();
    view! {
        <div class="terminal-status">
            <section class=move || format!("note grow {}", news.read().0) aria-label=tr!("Outcome", "Ausgang") aria-live="polite">
                {live(move || news.get().1)}
            </section>
            <p class="hint">{live(move || doing(state, connection))}</p>
            // It comes and goes as the baud rate is typed and left, so the row keeps its height.
            <div class:unneeded=move || !needs_start.get()>{button(tr!("Listen", "Empfangen starten"), "", listen)}</div>
        </div>
    }
    .into_any()
}

/// The note's tone and its words.
fn news(state: TerminalState, connection: Connection) -> (&'static str, String) {
    let session = state.session;
    let activity = session.activity.get();
    if activity.held {
        let text = tr!(
            "The partner has sent XOFF. Sending waits for XON, or for “Stop”.",
            "Der Partner hat XOFF gesendet. Das Senden wartet auf XON oder auf „Stopp“.",
        );
        return ("warning", text);
    }
    let fault = session.fault.get().map(|fault| words(&fault));
    let (tone, verdict) = match session.verdict.get() {
        Some(Verdict::Outcome(outcome)) if outcome.is_success() => ("good", words(&outcome)),
        Some(Verdict::Outcome(Outcome::Stopped)) => ("warning", words(&Outcome::Stopped)),
        Some(Verdict::Outcome(outcome)) => ("problem", words(&outcome)),
        Some(Verdict::Hindered(hindrance)) => ("problem", hindrance.words()),
        Some(Verdict::BadField) => (
            "problem",
            tr!(
                "Nothing was sent: mend the marked field first.",
                "Nichts gesendet: Zuerst das markierte Feld korrigieren."
            ),
        ),
        None if activity.sending || activity.file.is_some() => {
            ("info", tr!("Under way…", "Läuft…"))
        }
        None if fault.is_some() => ("", String::new()),
        None if connection.is_demo() => ("", demo_hint(state)),
        None => ("", tr!("No job yet.", "Noch kein Auftrag.")),
    };
    match fault {
        Some(fault) if verdict.is_empty() => ("warning", fault),
        Some(fault) => ("warning", format!("{verdict} · {fault}")),
        None => (tone, verdict),
    }
}

fn doing(state: TerminalState, connection: Connection) -> String {
    let tunnel = state.session.tunnel;
    match connection.applied.get().map(|setup| setup.line) {
        _ if !connection.is_open() => tr!("Not connected", "Nicht verbunden"),
        _ if tunnel.is_chosen() => {
            match tunnel.status.get().filter(|_| tunnel.station.tunnel.is_running()) {
                Some(TunnelStatus { line, .. }) => {
                    tr!("Tunnel open, terminal at {line}", "Tunnel offen, Klemme mit {line}")
                }
                None => tr!("Tunnel not open", "Tunnel nicht offen"),
            }
        }
        _ if tunnel.station.keeper.is_running() => {
            tr!("Listening here ends the forcing", "Empfangen beendet das Forcen")
        }
        Some(line) if state.session.open.read().is_some() => {
            tr!("Listening at {line}", "Empfängt mit {line}")
        }
        _ if state.session.halted.get() => tr!("Halted", "Angehalten"),
        _ => tr!("A setting is wrong", "Einstellung fehlerhaft"),
    }
}

fn demo_hint(state: TerminalState) -> String {
    match state.form.protocol.get() {
        _ if state.session.tunnel.is_chosen() => tr!(
            "The device behind the demo's terminal sends back what it hears.",
            "Das Gerät hinter der Demo-Klemme sendet zurück, was es hört."
        ),
        _ if state.form.is_rk512() => tr!(
            "The demo's partner is a PLC at 9600 8N1. It has DB10, and writes a counter to ours.",
            "Der Demo-Partner ist eine SPS mit 9600 8N1. Sie hat DB10 und schreibt einen Zähler in unseren.",
        ),
        Some(Protocol::P3964(_)) => tr!(
            "The demo's partner is a CP at 9600 8N1. It answers each block, and sends its own.",
            "Der Demo-Partner ist ein CP mit 9600 8N1. Er beantwortet jeden Block und sendet eigene.",
        ),
        Some(Protocol::StxEtx) => tr!(
            "The demo's partner is a barcode reader at 9600 8N1. T triggers it.",
            "Der Demo-Partner ist ein Barcodeleser mit 9600 8N1. T löst ihn aus.",
        ),
        _ => tr!(
            "The demo's partner is a scale at 9600 8N1. S asks for the weight, and T tares.",
            "Der Demo-Partner ist eine Waage mit 9600 8N1. S fragt das Gewicht ab, T tariert.",
        ),
    }
}
