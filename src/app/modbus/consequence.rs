use baudwerk::protocol::modbus::{Effect, Query, Unit, function_name};

use crate::language::words;

/// What a broadcast or reset will do, for the question before it.
pub fn consequence(query: &Query) -> String {
    let (unit, function) = (query.unit, words(&function_name(query.request.function())));
    let whom = match unit {
        Unit::BROADCAST => tr!(
            "This is a broadcast: every device on the line will carry out “{function}”, and none will confirm it.",
            "Dies ist ein Broadcast: Jedes Gerät an der Leitung führt „{function}“ aus, und keines bestätigt es.",
        ),
        _ => tr!("This goes to unit {unit}.", "Dies geht an Teilnehmer {unit}."),
    };
    let effect = match query.request.effect() {
        Effect::Restart => tr!(
            "It restarts the device's communication and clears its counters. A Beckhoff coupler restarts whole, and its outputs drop.",
            "Es startet die Kommunikation des Geräts neu und löscht seine Zähler. Ein Beckhoff-Koppler startet ganz neu, und seine Ausgänge fallen ab.",
        ),
        Effect::ListenOnly => tr!(
            "The device will stop answering until it is restarted with sub-function 1 or by its power.",
            "Das Gerät antwortet danach nicht mehr, bis es mit Unterfunktion 1 oder über die Versorgung neu gestartet wird.",
        ),
        Effect::ClearCounters => tr!(
            "It may clear the device's diagnostic counters.",
            "Es kann die Diagnosezähler des Geräts löschen.",
        ),
        _ => String::new(),
    };
    format!("{whom} {effect}")
}
