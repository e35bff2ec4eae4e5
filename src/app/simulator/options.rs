//! What shapes a unit, and copying, moving and removing it.

use baudwerk::protocol::modbus::Unit;
use baudwerk::slave::{SimulatedUnit, SimulatorInput, SimulatorSetup, SlaveDevice};

use super::{SimulatorState, form, submit_button};
use crate::language::words;
use crate::prelude::*;
use crate::ui::{Field, Questions, button, focus_soon, hint};

pub fn options(state: SimulatorState) -> AnyView {
    let questions = expect_context::<Questions>();
    let shape = live(move || match state.device.get() {
        Some(device) => untrack(|| shape_form(state, device)),
        None => ().into_any(),
    });
    let restart = move || {
        state.unit.get().into_iter().for_each(|unit| state.tell(SimulatorInput::Restart(unit)))
    };
    let clear = move || {
        state.edit(&|unit| {
            unit.clear_values();
            Ok(())
        });
        restart();
    };
    let remove = move || {
        let Some(unit) = state.unit.get() else { return };
        state.change(&|setup| {
            setup.remove(unit);
            Ok(())
        });
        state.select_first();
    };
    let asking = move |label: String, loss: String, act: Callback<()>| {
        let title = label.clone();
        button(label, "", move || {
            let has_content =
                |unit: &SimulatedUnit| *unit != SimulatedUnit::new(unit.unit, unit.device);
            let has_content = state.shown.read().as_ref().is_some_and(has_content);
            match has_content {
                true => questions.ask(title.clone(), loss.clone(), move |agreed| {
                    _ = agreed.then(|| act.try_run(()))
                }),
                false => act.run(()),
            }
        })
    };
    let buttons = vec![
        button(tr!("Switch off and on", "Aus- und einschalten"), "", restart),
        asking(
            tr!("Clear tables", "Tabellen leeren"),
            tr!(
                "The values entered for this unit will be lost.",
                "Die für diesen Teilnehmer eingegebenen Werte gehen verloren."
            ),
            Callback::new(move |()| clear()),
        ),
        asking(
            tr!("Remove unit", "Teilnehmer entfernen"),
            tr!(
                "Its values, generators and options will be lost.",
                "Seine Werte, Generatoren und Einstellungen gehen verloren."
            ),
            Callback::new(move |()| remove()),
        ),
    ];
    view! { <div class="stack simulator-list">{shape} {address_form(state)} <div class="row">{buttons}</div></div> }.into_any()
}

fn shape_form(state: SimulatorState, device: SlaveDevice) -> AnyView {
    let (options, modules) = (device.options(), Field::verbatim(""));
    let numbers = [Field::verbatim(""), Field::verbatim("")];
    effect(move || {
        let Some(unit) = &*state.shown.read() else { return };
        options.iter().zip(numbers).for_each(|(&option, field)| field.set(unit.option(option)));
        modules.set(unit.modules_text());
    });
    let apply = move || {
        state.edit(&|unit| {
            for (&option, field) in options.iter().zip(numbers) {
                unit.set_option(option, &field.text.read())?;
            }
            unit.set_modules(&modules.text.read())
        });
    };
    let number = |(option, field): (_, Field<String>)| {
        field.labelled(words(option)).width("wide").text_box()
    };
    let mut controls: Vec<AnyView> = options.iter().zip(numbers).map(number).collect();
    if device.head().is_some() {
        controls.insert(0, modules.labelled(tr!("Modules", "Module")).width("full").text_box());
    }
    controls.push(submit_button(tr!("Apply", "Übernehmen")));
    vec![form(controls, Box::new(apply)), hint(rules(device))].into_any()
}

fn rules(device: SlaveDevice) -> String {
    match device {
        SlaveDevice::B730 | SlaveDevice::Bk7300 => tr!(
            "List the modules from the coupler outwards, by type or as DI8, DO4, AI2, AO2. The model follows the manual, and has not been compared with a real coupler.",
            "Die Module vom Koppler nach außen angeben, als Typ oder als DI8, DO4, AI2, AO2. Das Modell folgt dem Handbuch und wurde nicht mit einem echten Koppler verglichen.",
        ),
        SlaveDevice::Cp040Short => tr!(
            "Coils and holding registers are one area of 8, 20 or 60 bytes, discrete inputs and input registers the other. The order of the bits and the exception codes are inferred.",
            "Coils und Halteregister sind ein Bereich von 8, 20 oder 60 Bytes, digitale Eingänge und Eingangsregister der andere. Bitfolge und Ausnahmecodes sind abgeleitet.",
        ),
        SlaveDevice::Cp040Long => tr!(
            "Coils and holding registers are the receive area, and writes beyond it are refused. Inputs beyond what the PLC has sent get no answer. Both reactions, and the order of the bits, are inferred.",
            "Coils und Halteregister sind der Empfangsbereich; Schreiben außerhalb wird abgelehnt. Eingänge, die die SPS nicht gesendet hat, bleiben ohne Antwort. Beides und die Bitfolge sind abgeleitet.",
        ),
        _ => tr!(
            "Higher addresses get exception 02. A changed option restarts the unit.",
            "Höhere Adressen erhalten Ausnahme 02. Eine geänderte Einstellung startet den Teilnehmer neu.",
        ),
    }
}

fn address_form(state: SimulatorState) -> AnyView {
    let targets = Field::new("", |text| match text.trim() {
        "" => Ok(Vec::new()),
        _ => SimulatorSetup::parse_units(text),
    });
    let spread = move |keeps_original: bool| {
        let units: Vec<Unit> = targets.get().unwrap_or_default();
        let Some((original, &first)) = state.shown.get().zip(units.first()) else {
            return focus_soon(".unit-targets input");
        };
        let is_done = state.change(&|setup| {
            setup.put(original.clone())?;
            if !keeps_original && !units.contains(&original.unit) {
                setup.remove(original.unit);
            }
            units.iter().filter(|unit| **unit != original.unit).try_for_each(|&unit| {
                let mut copy = original.clone();
                copy.unit = unit;
                setup.add(copy)
            })
        });
        if is_done && !keeps_original {
            state.select(first);
        }
    };
    let field = targets.labelled(tr!("Other addresses", "Andere Adressen"));
    let controls = vec![
        field.width("wide unit-targets").placeholder("2-10, 15".into()).text_box(),
        submit_button(tr!("Copy there", "Dorthin kopieren")),
        button(tr!("Move there", "Dorthin verlegen"), "", move || spread(false)),
    ];
    form(controls, Box::new(move || spread(true)))
}
