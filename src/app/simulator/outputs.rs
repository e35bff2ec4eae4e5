//! What a device does with the master's writes: a coupler's outputs and watchdog, a CP 040's PLC side.

use baudwerk::slave::{UnitView, WatchdogState};

use super::SimulatorState;
use crate::language::words;
use crate::prelude::*;
use crate::ui::{area, lamp, note};

pub fn outputs(state: SimulatorState) -> AnyView {
    live(move || {
        let body = state.with_view(|view| coupler(view).or_else(|| handed_over(view)))?;
        Some(area(tr!("Device state", "Gerätezustand"), body))
    })
}

fn coupler(view: &UnitView) -> Option<AnyView> {
    let watchdog = view.watchdog?;
    let tone = match watchdog {
        WatchdogState::Tripped(_) => "problem",
        WatchdogState::Armed(_) => "good",
        _ => "info",
    };
    let bits = view.output_bits.iter().enumerate();
    let lamps = bits.map(|(bit, &value)| lamp(format!("DO{bit}"), Signal::stored(value == 1)));
    let values = view.output_words.iter().enumerate().map(|(word, value)| {
        view! { <code class="output-word">{format!("AO{word} = {value} ")}</code> }.into_any()
    });
    let outputs: Vec<AnyView> = lamps.chain(values).collect();
    Some(view! { {note(tone, words(&watchdog))} <div class="row">{outputs}</div> }.into_any())
}

fn handed_over(view: &UnitView) -> Option<AnyView> {
    let last = view.handed_over? - 1;
    let text = tr!(
        "After the last change, the PLC received bytes 0 to {last}.",
        "Nach der letzten Änderung hat die SPS die Bytes 0 bis {last} empfangen.",
    );
    Some(note("info", text))
}
