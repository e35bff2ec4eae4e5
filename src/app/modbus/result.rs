use std::time::Duration;

use baudwerk::protocol::modbus::{Exchange, Outcome, Reply, function_name};

use super::ModbusState;
use crate::language::{self, words};
use crate::prelude::*;
use crate::ui::{milliseconds, time_of_day};

/// Response times and failures since the last Read or Poll.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Statistics {
    good: u32,
    failed: u32,
    timed: u32,
    total: Duration,
    range: Option<(Duration, Duration)>,
}

impl Statistics {
    pub fn add(&mut self, exchange: &Exchange) {
        *(if exchange.succeeded() { &mut self.good } else { &mut self.failed }) += 1;
        if let Some(time) = exchange.round_trip {
            let (least, most) = self.range.unwrap_or((time, time));
            self.range = Some((least.min(time), most.max(time)));
            self.total += time;
            self.timed += 1;
        }
    }

    fn words(self) -> String {
        let Self { good, failed, .. } = self;
        let counts = tr!("{good} good, {failed} failed", "{good} gut, {failed} fehlerhaft");
        match self.range {
            _ if good + failed < 2 => String::new(),
            None => counts,
            Some((least, most)) => {
                let [least, mean, most] = [least, self.total / self.timed, most].map(milliseconds);
                tr!(
                    "{counts} · min {least}, mean {mean}, max {most}",
                    "{counts} · min. {least}, Mittel {mean}, max. {most}"
                )
            }
        }
    }
}

pub fn result_area(state: ModbusState) -> AnyView {
    let tone = move || state.result.read().as_ref().map_or("", tone);
    let content = move || match &*state.result.read() {
        Some(exchange) => verdict(exchange, state.last_sent.read().as_ref() == Some(exchange)),
        None => view! { <p class="hint">{placeholder(state)}</p> }.into_any(),
    };
    let is_overtaken = Memo::new(move || *state.last_sent.read() != *state.result.read());
    let overtaken = move || {
        let exchange = state.last_sent.get().filter(|_| is_overtaken.get())?;
        let time = time_of_day(exchange.at);
        Some(view! {
            <div class=format!("note result {}", self::tone(&exchange)) role="status">
                <div class="grow">{verdict(&exchange, true)}</div>
                <p class="hint">{tr!("Your request at {time}", "Ihre Anfrage um {time}")}</p>
            </div>
        })
    };
    view! {
        <div class=move || format!("note result {}", tone())>
            // Reading out every round of a poll would drown all else.
            <section class="grow" aria-label=tr!("Result", "Ergebnis") aria-live=move || if state.is_polling() { "off" } else { "polite" }>
                {live(content)}
            </section>
            <p class="hint">{live(move || state.statistics.get().words())}</p>
        </div>
        {live(overtaken)}
    }
    .into_any()
}

fn tone(exchange: &Exchange) -> &'static str {
    match exchange.outcome {
        _ if exchange.succeeded() => "good",
        Outcome::Refused(_) => "warning",
        _ => "problem",
    }
}

fn placeholder(state: ModbusState) -> String {
    let progress = state.image.read().as_ref().map(|image| (image.covered(), image.span().count()));
    match progress {
        Some((done, total)) if state.reader.is_running() && (1..total).contains(&done) => {
            tr!("Waiting: {done} of {total} so far…", "Warten: bisher {done} von {total}…")
        }
        _ if state.reader.is_running() || state.sender.is_running() => {
            tr!("Waiting for the reply…", "Warten auf die Antwort…")
        }
        _ => tr!(
            "The outcome of each request appears here.",
            "Hier erscheint der Ausgang jeder Anfrage."
        ),
    }
}

fn verdict(exchange: &Exchange, with_data: bool) -> AnyView {
    let language = language::current();
    let (unit, function) =
        (exchange.query.unit, words(&function_name(exchange.query.request.function())));
    let mut details = tr!(" · {function}, unit {unit}", " · {function}, Teilnehmer {unit}");
    if let Some(round_trip) = exchange.round_trip.map(milliseconds) {
        details += &tr!(" · response time {round_trip}", " · Antwortzeit {round_trip}");
    }
    let data = match &exchange.outcome {
        Outcome::Answered(reply) if with_data && *reply != Reply::Written => Some(words(reply)),
        _ => None,
    };
    let advice = exchange.advice(language).join(" ");
    view! {
        <p><b>{exchange.headline(language)}</b><span class="hint">{details}</span></p>
        {data.map(|data| view! { <p><code>{data}</code></p> })}
        {(!advice.is_empty()).then(|| view! { <p>{advice}</p> })}
    }
    .into_any()
}
