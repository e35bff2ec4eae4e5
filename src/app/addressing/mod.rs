//! The Addressing view: rotary switches, the bus plan, wiring, and what is printed on a housing.

mod bus_plan;
mod demo_panel;
mod dial;
mod marking;
mod node_form;
mod wiring;

use baudwerk::device::{Coupler, Position, Switches};

use crate::prelude::*;
use crate::ui::{Field, area, note, tabs};
pub use demo_panel::demo_panels;
pub use dial::{code, switch_picture};

use crate::language::words;
use crate::link::{Page, Router};
use bus_plan::StoredPlan;
use node_form::NodeForm;

#[derive(Clone, Copy)]
pub struct AddressingState {
    device: Field<Coupler>,
    switches: Field<Switches>,
    tab: RwSignal<usize>,
    plan: StoredPlan,
    node: NodeForm,
    connector: RwSignal<usize>,
    marking: Field<String>,
}

impl AddressingState {
    pub fn new() -> Self {
        let state = Self {
            device: Field::parsed("b730"),
            switches: Field::parsed("11"),
            tab: RwSignal::new(0),
            plan: StoredPlan::new(),
            node: NodeForm::new(),
            connector: RwSignal::new(0),
            marking: Field::verbatim(""),
        };
        let keys = [("device", state.device.text), ("address", state.switches.text)];
        expect_context::<Router>().bind(Some(Page::Addressing), &keys);
        state
    }
}

pub fn addressing_view() -> AnyView {
    let state = expect_context::<AddressingState>();
    let devices = Coupler::ALL.iter().map(|coupler| (coupler.key(), coupler.name().to_owned()));
    let labels = vec![
        tr!("Bus plan", "Busplan"),
        tr!("Wiring", "Verdrahtung"),
        tr!("Markings", "Aufdrucke"),
    ];
    let panel = move || {
        let tab = state.tab.get();
        untrack(|| match tab {
            0 => bus_plan::bus_plan(state.plan, state.node),
            1 => wiring::wiring(state.connector),
            _ => marking::marking(state.marking),
        })
    };
    view! {
        <h1 class="visually-hidden">{Page::Addressing.title()}</h1>
        <div class="columns narrow-first">
            <div class="stack">
                <div class="row top">
                    {state.device.labelled(tr!("Device", "Gerät")).width("wide").select(devices)}
                    {state.switches.labelled(tr!("Address", "Adresse")).text_box()}
                </div>
                {switch_positions(state)}
                {demo_panels(None)}
            </div>
            <div class="card side-panel">{tabs(labels, state.tab)} {live(panel)}</div>
        </div>
    }
    .into_any()
}

fn switch_positions(state: AddressingState) -> AnyView {
    let switches = Signal::derive(move || state.switches.get());
    let now = move || switches.get_untracked().unwrap_or_default();
    let dials = dial::turnable_switches(
        "",
        switches,
        Callback::new(move |digit| state.switches.set(now().with_tens(digit).number())),
        Callback::new(move |digit| state.switches.set(now().with_ones(digit).number())),
    );
    let meaning = move || match (state.device.get(), switches.get()) {
        (Some(coupler), Some(switches)) => meaning(coupler, switches),
        _ => note(
            "warning",
            tr!("Correct the marked field.", "Bitte das markierte Feld korrigieren."),
        ),
    };
    let body = view! { {dials} <div class="stack" aria-live="polite">{live(meaning)}</div> };
    area(tr!("Switch positions", "Schalterstellung"), body.into_any())
}

fn meaning(coupler: Coupler, switches: Switches) -> AnyView {
    let (tens, ones) = (switches.tens(), switches.ones());
    let position = coupler.meaning(switches, false);
    let tone = match position {
        Position::Address(_) => "good",
        Position::Reserved | Position::Unassigned => "problem",
        _ => "warning",
    };
    let (setting, rule) = match coupler {
        Coupler::B730 => (
            tr!(
                "Left switch (x10): {tens}. Right switch (x1): {ones}.",
                "Linker Schalter (x10): {tens}. Rechter Schalter (x1): {ones}."
            ),
            tr!(
                "Addresses are 01 to 69. Turn the switches with the power off, and let them click into place.",
                "Adressen sind 01 bis 69. Die Schalter ohne Spannung drehen und einrasten lassen.",
            ),
        ),
        _ => (
            tr!(
                "Switch x10: {tens}. Switch x1: {ones}.",
                "Schalter x10: {tens}. Schalter x1: {ones}."
            ),
            tr!(
                "Turn the switches with the power off. The manual gives no address range; 01 to 99 is inferred.",
                "Die Schalter ohne Spannung drehen. Das Handbuch nennt keinen Adressbereich; 01 bis 99 ist abgeleitet.",
            ),
        ),
    };
    let bare = Some(coupler.meaning(switches, true)).filter(|bare| *bare != position).map(|bare| {
        let bare = words(&bare);
        note(
            "info",
            tr!(
                "With only the end terminal plugged in – {bare}",
                "Wenn nur die Endklemme steckt – {bare}"
            ),
        )
    });
    view! { <p><b>{setting}</b></p> {note(tone, words(&position))} {bare} <p class="hint">{rule}</p> }
        .into_any()
}
