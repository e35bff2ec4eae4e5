//! The fronts of the demo bus's couplers, to practise on.

use baudwerk::device::{Coupler, Position};
use baudwerk::engine::{Command, DemoAction, DemoPanel};

use super::dial::turnable_switches;
use crate::connection::Connection;
use crate::language::words;
use crate::prelude::*;
use crate::ui::{area, switch};

/// The panels of one family or of all, while the demo bus is open.
pub fn demo_panels(only: Option<Coupler>) -> AnyView {
    let connection = expect_context::<Connection>();
    let devices = Memo::new(move || {
        let panels = connection.demo_panels.read();
        Vec::from_iter(panels.iter().map(|panel| (panel.coupler, panel.name.clone())))
    });
    live(move || {
        let shown = devices.get().into_iter().enumerate();
        shown
            .filter(|(_, (coupler, _))| only.is_none_or(|only| only == *coupler))
            .map(|(index, (coupler, name))| untrack(|| front(connection, index, coupler, &name)))
            .collect_view()
    })
}

fn front(connection: Connection, index: usize, coupler: Coupler, name: &str) -> AnyView {
    let panel = Memo::new(move || connection.demo_panels.read().get(index).cloned());
    let holds = move |test: fn(&DemoPanel) -> bool| {
        Signal::derive(move || panel.read().as_ref().is_some_and(test))
    };
    let operate = move |action| connection.command(Command::Operate(action));
    let is_on = holds(|panel| panel.started_at.is_some());
    let dials = turnable_switches(
        name,
        Signal::derive(move || panel.read().as_ref().map(|panel| panel.switches)),
        Callback::new(move |digit| operate(DemoAction::TurnTens(index, digit))),
        Callback::new(move |digit| operate(DemoAction::TurnOnes(index, digit))),
    );
    let power = switch(tr!("{name} power", "{name} Spannung"), is_on, move |on| {
        operate(DemoAction::Power(index, on));
    });
    let terminals = (coupler == Coupler::Bk7300).then(|| {
        let label = tr!("End terminal only", "Nur Endklemme");
        let pull = switch(label, holds(|panel| panel.end_terminal_only), move |only| {
            operate(DemoAction::EndTerminalOnly(index, only));
        });
        view! { <fieldset disabled=move || is_on.get()>{pull}</fieldset> }
    });
    let is_turned = holds(|panel| panel.started_at.is_some_and(|start| start != panel.switches));
    let hint = move || match coupler {
        _ if is_turned.get() => tr!(
            "The switches count from the next power-on.",
            "Die Schalter gelten ab dem nächsten Einschalten.",
        ),
        Coupler::Bk7300 => tr!(
            "Pull or plug terminals only with the power off.",
            "Klemmen nur ohne Spannung ziehen oder stecken.",
        ),
        _ => {
            tr!("Click a digit to turn a switch.", "Ein Klick auf eine Ziffer dreht den Schalter.")
        }
    };
    let flashing = Memo::new(move || panel.read().as_ref().and_then(flashing));
    let has_address = holds(|panel| matches!(panel.position(), Some(Position::Address(_))));
    let body = view! {
        <div class="demo-front">{dials}</div>
        <div class="row">{power}{terminals}</div>
        <div class="note row" class:good=move || has_address.get()>
            <p class="grow" role="status">{live(move || panel.read().as_ref().map(words))}</p>
            {live(move || flashing.get().map(flashing_lamp))}
        </div>
        <p class="hint">{live(hint)}</p>
    };
    area(tr!("Demo bus: {name}", "Demo-Bus: {name}"), body.into_any())
}

/// The count for CSS: a value, or without end for a position that the BK7300 does not know.
fn flashing(panel: &DemoPanel) -> Option<String> {
    let is_wrong =
        panel.coupler == Coupler::Bk7300 && panel.position() == Some(Position::Unassigned);
    panel.flashes.map(|count| count.to_string()).or_else(|| is_wrong.then(|| "infinite".into()))
}

fn flashing_lamp(count: String) -> AnyView {
    view! { <span class="lamp flashing" style:--flashes=count>"I/O RUN + ERR"</span> }.into_any()
}
