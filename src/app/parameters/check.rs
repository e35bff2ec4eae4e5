//! The last step of a plan: asking the coupler at its new settings. It only reads.

use baudwerk::device::{Coupler, CouplerSettings};
use baudwerk::job::{Job, Report};
use baudwerk::protocol::modbus::{
    Exchange, Outcome, Query, Reply, Request, Setup, Table, Timing, Unit,
};

use crate::connection::{LineForm, Runner};
use crate::language;
use crate::prelude::*;
use crate::ui::{alert, button, note, time_of_day};

#[derive(Clone, Copy)]
pub struct LiveCheck {
    line: LineForm,
    runner: Runner,
    exchange: RwSignal<Option<Exchange>>,
}

impl LiveCheck {
    pub fn new() -> Self {
        Self { line: expect_context(), runner: Runner::new(), exchange: RwSignal::new(None) }
    }

    fn start(self, unit: Unit, setup: Setup) {
        let address = Coupler::WATCHDOG_REGISTER;
        let request = Request::Read { table: Table::Holding, address, count: 1 };
        self.runner.discard();
        self.exchange.set(None);
        self.line.adopt(setup);
        self.runner.start(Job::Send(Query::new(unit, request, Timing::default())), move |report| {
            if let Report::Exchange(exchange) = report {
                self.exchange.set(Some(exchange));
            }
        });
    }

    pub fn view(self, unit: Unit, expected: CouplerSettings) -> AnyView {
        let Some(setup) = expected.setup() else { return ().into_any() };
        // An answer on other settings says nothing about this plan.
        let belongs = move |exchange: &Exchange| {
            exchange.query.unit == unit && exchange.setup.to_string() == setup.to_string()
        };
        let outcome = move || match self.exchange.get().filter(belongs) {
            Some(exchange) => Some(verdict(&exchange, &expected)),
            None => {
                self.runner.is_running().then(|| note("info", tr!("Asking…", "Anfrage läuft…")))
            }
        };
        view! {
            <li>
                <div class="grow stack">
                    <div class="row">
                        <div class="grow">
                            <h3>{tr!("Live check ", "Prüfung am Bus ")}</h3>
                            <p>{tr!(
                                "Sets the adapter to {setup} and reads the watchdog time of unit {unit}. ",
                                "Stellt den Adapter auf {setup} und liest die Watchdog-Zeit von Teilnehmer {unit}. ",
                            )}</p>
                        </div>
                        {button(tr!("Check now", "Jetzt prüfen"), "primary", move || self.start(unit, setup))}
                    </div>
                    {alert(self.runner.hindrance())}
                    <div role="status">{live(outcome)}</div>
                </div>
            </li>
        }
        .into_any()
    }
}

fn verdict(exchange: &Exchange, expected: &CouplerSettings) -> AnyView {
    let (unit, setup, language) = (exchange.query.unit, exchange.setup, language::current());
    let time = time_of_day(exchange.at);
    let answers = tr!(
        "unit {unit} answered on {setup} at {time}",
        "Teilnehmer {unit} hat um {time} mit {setup} geantwortet"
    );
    let headline = exchange.headline(language);
    match &exchange.outcome {
        Outcome::Answered(Reply::Registers(words)) => {
            let held = words.first().copied().unwrap_or_default();
            match expected.watchdog.filter(|_| !expected.has_watchdog(held)) {
                None => note(
                    "good",
                    tr!(
                        "OK: {answers}. Its watchdog is {held} ms.",
                        "OK: {answers}. Sein Watchdog beträgt {held} ms."
                    ),
                ),
                Some(wanted) => note(
                    "warning",
                    tr!(
                        "Not quite: {answers}, but its watchdog is {held} ms, not {wanted} ms. Enter {held} as the present watchdog, and follow the steps again.",
                        "Nicht ganz: {answers}, aber sein Watchdog beträgt {held} ms statt {wanted} ms. {held} als jetzigen Watchdog eintragen und die Schritte wiederholen.",
                    ),
                ),
            }
        }
        Outcome::Refused(_) => note(
            "warning",
            tr!(
                "{headline}: {answers}, so the line is right, but it refused register 0x1120. Check that it is this device.",
                "{headline}: {answers}, die Leitung stimmt also, aber Register 0x1120 wurde abgelehnt. Prüfen, ob es dieses Gerät ist.",
            ),
        ),
        _ => {
            let advice = exchange.advice(language).join(" ");
            note(
                "problem",
                tr!(
                    "{headline}. Check that the device was switched off and on after each code, and after setting the address. {advice}",
                    "{headline}. Prüfen, ob das Gerät nach jedem Code und nach dem Einstellen der Adresse aus- und eingeschaltet wurde. {advice}",
                ),
            )
        }
    }
}
