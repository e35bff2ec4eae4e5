use std::time::Duration;

use baudwerk::line::{CharacterFrame, Counters, EchoKnowledge};
use baudwerk::protocol::modbus::RequestError;

use super::line_options::line_options;
use crate::connection::{Connection, LineForm, Phase, Target, model_name};
use crate::language::words;
use crate::link::{Page, Router};
use crate::prelude::*;
use crate::traffic::TrafficLog;
use crate::ui::{button, focus_soon, lamp, mode_options, switch};

const COMMON_RATES: [u32; 14] = [
    150, 300, 600, 1200, 2400, 4800, 9600, 19_200, 38_400, 57_600, 115_200, 230_400, 460_800,
    921_600,
];
const LAMP_AFTERGLOW: Duration = Duration::from_millis(80);

pub fn connection_bar() -> AnyView {
    let connection = expect_context::<Connection>();
    let log = expect_context::<TrafficLog>();
    let allow_writes = switch(
        tr!("Allow writes", "Schreiben erlauben"),
        connection.writes_allowed.into(),
        move |on| {
            connection.allow_writes(on);
        },
    );
    view! {
        <div class="bar">
            <div class="row" id="connect" tabindex="-1">{connect_buttons(connection)}</div>
            {line_fields(connection)}
            <div class="row bar-state">
                <div class="lamps">
                    {lamp("TX".into(), flicker(log.sent))}
                    {lamp("RX".into(), flicker(log.received))}
                </div>
                {error_counts(connection)}
                <div class="write-lock" class:open=move || connection.writes_allowed.get()>{allow_writes}</div>
            </div>
        </div>
    }
    .into_any()
}

fn connect_buttons(connection: Connection) -> AnyView {
    let router = expect_context::<Router>();
    let action = move |label, class, act: fn(Connection)| {
        button(label, class, move || {
            act(connection);
            focus_soon("#connect");
        })
    };
    let state =
        |text: String| view! { <span class="adapter" role="status">{text}</span> }.into_any();
    live(move || {
        match connection.phase.get() {
        // The start page has these two as its own.
        Phase::Closed if router.page.get() == Page::Home => vec![state(tr!("No adapter", "Kein Adapter"))],
        Phase::Closed => vec![
            action(tr!("Connect", "Verbinden"), "primary", |connection| connection.connect(false)),
            action(tr!("Try the demo bus", "Demo-Bus testen"), "", Connection::connect_demo),
        ],
        Phase::Choosing | Phase::Opening(_) => vec![state(tr!("Opening…", "Öffnen…"))],
        Phase::Closing => vec![state(tr!("Closing…", "Schließen…"))],
        Phase::Open(target) => vec![
            action(tr!("Disconnect", "Trennen"), "", Connection::disconnect),
            match target {
                Target::Demo => view! { <span class="adapter demo" role="status">{tr!("Demo bus", "Demo-Bus")}</span> }.into_any(),
                Target::Adapter(model) => state(model_name(model)),
            },
        ],
    }
    })
}

fn line_fields(connection: Connection) -> AnyView {
    let form = expect_context::<LineForm>();
    let frames = CharacterFrame::ALL.iter().map(|frame| (frame, frame.to_string()));
    let router = expect_context::<Router>();
    let unworkable = Signal::derive(move || {
        form.setup()
            .filter(|setup| !setup.is_workable() && router.page.get() != Page::Terminal)
            .map(|_| words(&RequestError::RtuNeedsEightBits))
    });
    let echoes =
        [("auto", tr!("auto", "auto")), ("on", tr!("on", "ein")), ("off", tr!("off", "aus"))];
    let learned = move || match (form.echo.text.get().as_str(), connection.status.get().echo) {
        ("auto", EchoKnowledge::Present) => tr!("seen", "erkannt"),
        ("auto", EchoKnowledge::Absent) => tr!("none", "keins"),
        _ => String::new(),
    };
    let rate = |rate: u32| view! { <option prop:selected=move || form.baud.text.get() == rate.to_string()>{rate}</option> };
    view! {
        // A setting that cannot be applied has its message at its field.
        <div class="row line-fields" on:change=move |_| drop(connection.apply_settings())>
            <div class="combo">
                {form.baud.labelled(tr!("Baud rate", "Baudrate")).text_box()}
                <select aria-label=tr!("Common rates", "Übliche Baudraten") on:change=move |event| form.baud.set(event_target_value(&event))>
                    <option hidden prop:selected=move || !form.baud.get().is_some_and(|baud| COMMON_RATES.contains(&baud.get()))></option>
                    {COMMON_RATES.map(rate).collect_view()}
                </select>
            </div>
            {form.frame.labelled(tr!("Frame", "Format")).width("narrow").select(frames)}
            {form.mode.labelled(tr!("Mode", "Modus")).width("narrow").also(unworkable).select(mode_options())}
            <div class="with-remark">
                {form.echo.labelled(tr!("Echo", "Echo")).select(echoes)}
                <span>{live(learned)}</span>
            </div>
            {line_options(connection, form)}
        </div>
    }
    .into_any()
}

/// True for a moment after each pulse.
fn flicker(pulses: RwSignal<u64>) -> Signal<bool> {
    let shown = RwSignal::new(pulses.get_untracked());
    effect(move || {
        let latest = pulses.get();
        set_timeout(move || shown.set(latest), LAMP_AFTERGLOW);
    });
    Signal::derive(move || pulses.get() != shown.get())
}

fn error_counts(connection: Connection) -> AnyView {
    let counters = connection.counters;
    let errors = move || {
        let counted = counters.get();
        counted.exceptions + counted.no_answers + counted.bad_replies + counted.line_errors
    };
    let row = move |label: String, pick: fn(&Counters) -> u64| {
        view! { <tr><th scope="row">{label}</th><td class="number">{live(move || pick(&counters.read()))}</td></tr> }
    };
    view! {
        <button type="button" class="quiet counts" class:has-errors={move || errors() > 0} popovertarget="counts">
            <span>{tr!("Errors", "Fehler")}</span>
            <b>{live(move || format!("{} / {}", errors(), counters.read().requests))}</b>
        </button>
        <div id="counts" class="popover" popover>
            <table>
                <tbody>
                    {row(tr!("Requests", "Anfragen"), |counted| counted.requests)}
                    {row(tr!("Good replies", "Gute Antworten"), |counted| counted.replies)}
                    {row(tr!("Exceptions", "Ausnahmen"), |counted| counted.exceptions)}
                    {row(tr!("Unanswered", "Unbeantwortet"), |counted| counted.no_answers)}
                    {row(tr!("Bad replies", "Fehlerhafte Antworten"), |counted| counted.bad_replies)}
                    {row(tr!("Late replies", "Verspätete Antworten"), |counted| counted.late_replies)}
                    {row(tr!("Stray bytes", "Störbytes"), |counted| counted.noise_bytes)}
                    {row(tr!("Parity, framing, break, overrun", "Parität, Rahmen, Break, Überlauf"), |counted| counted.line_errors)}
                </tbody>
            </table>
            {button(tr!("Reset counts", "Zähler zurücksetzen"), "", move || counters.set(Counters::default()))}
        </div>
    }
    .into_any()
}
