//! The 3964(R) handshake as a ladder, and the faults that can be made on purpose.

use std::collections::VecDeque;
use std::time::Duration;

use baudwerk::line::Direction;
use baudwerk::terminal::{Command, Provocation, Rung, Step};
use baudwerk::text::parse_number;

use super::TerminalState;
use super::form::Protocol;
use crate::language::words;
use crate::prelude::*;
use crate::ui::{Field, button, choose, milliseconds, time_of_day};

const CAPACITY: usize = 200;

const PROVOCATIONS: [(&str, Provocation); 5] = [
    ("refuse-block", Provocation::RefuseBlock),
    ("refuse-stx", Provocation::RefuseStx),
    ("ignore-block", Provocation::IgnoreBlock),
    ("ignore-stx", Provocation::IgnoreStx),
    ("wrong-bcc", Provocation::WrongBcc),
];

/// A rung's number, the rung, and the time since the one before.
type Line = (u64, Rung, Option<Duration>);

#[derive(Clone, Copy)]
pub struct Ladder {
    lines: RwSignal<VecDeque<Line>>,
    provocation: Field<Provocation>,
    times: Field<u8>,
}

impl Ladder {
    pub fn new() -> Self {
        Self {
            lines: RwSignal::default(),
            provocation: Field::new(PROVOCATIONS[0].0, |text| choose(text, &PROVOCATIONS)),
            times: Field::new("1", |text| parse_number(text, 1..=u8::MAX)),
        }
    }

    pub fn append(self, rung: Rung) {
        let mut lines = self.lines.write();
        let number = lines.back().map_or(0, |(number, ..)| number + 1);
        let before = lines.iter().rev().find(|(_, earlier, _)| earlier.direction.is_some());
        let since = before.map(|(_, earlier, _)| rung.at - earlier.at);
        lines.push_back((number, rung, since));
        if lines.len() > CAPACITY {
            lines.pop_front();
        }
    }
}

pub fn ladder_panel(state: TerminalState) -> AnyView {
    let lines = state.session.ladder.lines;
    let nothing = move || {
        let text = tr!("Each handshake is drawn here.", "Hier wird jeder Handshake gezeichnet.");
        lines.read().is_empty().then(|| view! { <p class="empty">{text}</p> })
    };
    let numbers = move || lines.read().iter().map(|(number, ..)| *number).collect();
    let draw =
        move |number| lines.read_untracked().iter().rfind(|it| it.0 == number).cloned().map(line);
    view! {
        <p class="ladder-heads"><b>"Baudwerk"</b><b>{tr!("Partner", "Partner")}</b></p>
        <section class="scrollback ladder" tabindex="0" aria-label=tr!("Ladder diagram", "Ablaufdiagramm")>
            <div>{live(nothing)}<ol>{keyed(numbers, draw)}</ol></div>
        </section>
        {provocation_row(state)}
    }
    .into_any()
}

fn line((_, rung, since): Line) -> AnyView {
    let (class, spoken) = match rung.direction {
        Some(Direction::Sent) => ("arrow out", "TX "),
        Some(Direction::Received) => ("arrow in", "RX "),
        None => ("remark", ""),
    };
    let is_trouble = matches!(rung.step, Step::Nak | Step::Garbage(_) | Step::Fault(_));
    view! {
        <li class:trouble=is_trouble>
            <code>{time_of_day(rung.at)}</code>
            <span class=class><span class="visually-hidden">{spoken}</span>{words(&rung.step)}</span>
            <code>{since.map(|since| format!("+{}", milliseconds(since)))}</code>
        </li>
    }
    .into_any()
}

fn provocation_row(state: TerminalState) -> AnyView {
    let session = state.session;
    let Ladder { provocation, times, .. } = session.ladder;
    let needs_bcc = Signal::derive(move || {
        let is_futile = provocation.get() == Some(Provocation::WrongBcc)
            && state.form.protocol.get() != Some(Protocol::P3964(true));
        is_futile.then(|| tr!("Only 3964R has a BCC.", "Nur 3964R hat ein BCC."))
    });
    let arm = move || {
        let wanted = provocation.get().zip(times.get()).filter(|_| needs_bcc.get().is_none());
        session.ask(wanted.map(|(provocation, times)| Command::Provoke(provocation, times)));
    };
    let armed = Memo::new(move || session.activity.get().provocation);
    let disarm = move || {
        let (armed, left) = armed.get()?;
        let label = tr!("Disarm ({left} left)", "Aufheben (noch {left})");
        Some(button(label, "quiet", move || session.tell(Command::Provoke(armed, 0))))
    };
    let options = PROVOCATIONS.map(|(key, provocation)| (key, words(&provocation)));
    view! {
        <div class="row top">
            {provocation.labelled(tr!("Deliberate fault", "Absichtlicher Fehler")).width("full").also(needs_bcc).select(options)}
            {times.labelled(tr!("Times", "Anzahl")).width("narrow").text_box()}
            {button(tr!("Arm", "Vormerken"), "", arm)}
            {live(disarm)}
        </div>
    }
    .into_any()
}
