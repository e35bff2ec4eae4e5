//! Putting a station together, and its address list.

use baudwerk::device::station::{Head, Mapping, Module, Station};
use baudwerk::job::StationTask;
use baudwerk::text::InputError;
use leptos::ev::SubmitEvent;

use super::StationState;
use super::rail::{by_position, rail};
use crate::language::{self, words};
use crate::prelude::*;
use crate::ui::{Field, alert, button, cell, note, save_file, switch, table};

pub fn builder(state: StationState) -> AnyView {
    let refusal = RwSignal::new(None::<InputError>);
    let on_press = Callback::new(move |position| {
        state.selected_module.update(|own| *own = Some(position).filter(|_| *own != Some(position)))
    });
    view! {
        <div class="card">
            <div class="row top">{head_choice(state)} {mapping_switches(state)} <div class="grow"></div> {read_from_device(state, refusal)}</div>
            {live(move || rail(&state.plan.read(), by_position, state.selected_module.into(), Some(on_press)))}
            <div class="row top">{adder(state, refusal)} {live(move || state.selected_module.get().map(|position| module_actions(state, position)))}</div>
            {alert(Signal::derive(move || refusal.read().as_ref().map(words)))}
            {live(move || verdict(state))}
        </div>
        {address_list(state)}
    }
    .into_any()
}

fn head_choice(state: StationState) -> AnyView {
    let head = Field::new("", |name| {
        Ok(Head::ALL.iter().copied().find(|head| head.name() == name).unwrap_or_default())
    });
    effect(move || head.set(state.plan.read().head.name()));
    let on_change = move |_| {
        let head = head.get().unwrap_or_default();
        // A list that has been worked on is kept, and what no longer fits is pointed out.
        state.edit_plan(|plan| {
            if *plan == Station::new(plan.head) {
                *plan = Station::new(head)
            } else {
                plan.head = head
            }
        });
    };
    let heads = Head::ALL.iter().map(|head| (head.name(), head.name().to_owned()));
    view! { <div on:change=on_change>{head.labelled(tr!("Coupler type", "Kopplertyp")).width("medium").select(heads)}</div> }.into_any()
}

fn mapping_switches(state: StationState) -> Vec<AnyView> {
    let option = move |label: String, pick: fn(&mut Mapping) -> &mut bool| {
        let is_on = Signal::derive(move || *pick(&mut { state.plan.read().mapping }));
        switch(label, is_on, move |on| state.edit_plan(|plan| *pick(&mut plan.mapping) = on))
    };
    vec![
        option(tr!("Complete mapping", "Vollständiges Mapping"), |mapping| &mut mapping.complete),
        option(tr!("Motorola", "Motorola"), |mapping| &mut mapping.motorola),
        option(tr!("Word-aligned", "Wortweise"), |mapping| &mut mapping.aligned),
    ]
}

fn read_from_device(state: StationState, refusal: RwSignal<Option<InputError>>) -> AnyView {
    let is_expected = StoredValue::new(false);
    effect(move || {
        let Some((Station::STRUCTURE_TABLE, entries)) =
            state.table.get().filter(|_| is_expected.get_value())
        else {
            return;
        };
        is_expected.set_value(false);
        untrack(|| {
            match state.identity().map(|identity| Station::from_table_9(&identity, &entries)) {
                Some(Ok(station)) => state.edit_plan(|plan| *plan = station),
                read => refusal.set(read.and_then(Result::err)),
            }
        });
    });
    let read = move |confirmed: bool| {
        if confirmed && state.keep_alive() {
            is_expected.set_value(true);
            state.selected_module.set(None);
            state.perform(StationTask::ReadTable(Station::STRUCTURE_TABLE, 128), false, || {
                tr!(
                    "The list has been read from the coupler.",
                    "Die Liste wurde aus dem Koppler gelesen."
                )
            });
        }
    };
    let ask = move || {
        state.questions.ask(
            tr!("Read the list from the coupler?", "Die Liste aus dem Koppler lesen?"),
            tr!(
                "It replaces the modules listed here. It uses the PLC interface, which is documented only for the BK9000 and has to be written to. That arms the watchdog: Baudwerk keeps it alive until you stop forcing, and then all outputs drop.",
                "Sie ersetzt die hier gelisteten Module. Dazu wird das SPS-Interface beschrieben, das nur für den BK9000 dokumentiert ist. Das aktiviert den Watchdog: Baudwerk bedient ihn, bis das Forcen beendet wird; danach fallen alle Ausgänge ab.",
            ),
            move |confirmed| _ = is_expected.is_alive().then(|| read(confirmed)),
        );
    };
    let is_identified = Memo::new(move || state.identity().is_some());
    live(move || {
        is_identified
            .get()
            .then(|| button(tr!("Read from the coupler", "Aus dem Koppler lesen"), "", ask))
    })
}

fn adder(state: StationState, refusal: RwSignal<Option<InputError>>) -> AnyView {
    let add = move |added: Vec<Module>| {
        let mut modules = state.plan.read().modules().to_vec();
        let at = state
            .selected_module
            .get()
            .map_or(modules.len(), |position| modules.len().min(position + 1));
        modules.splice(at..at, added);
        state.edit_plan(|plan| refusal.set(plan.set_modules(modules).err()));
        state.selected_module.set(None);
    };
    let typed = Field::new("", |text| {
        text.split([',', ';'])
            .filter(|item| !item.trim().is_empty())
            .map(str::parse)
            .collect::<Result<Vec<Module>, _>>()
    });
    let picked = Field::new("", |key| Ok(key.parse::<Module>().ok()));
    let head = Memo::new(move || state.plan.read().head);
    let catalogue = move || {
        let entries = Module::catalogue(head.get().module_prefix())
            .into_iter()
            .map(|module| (module.to_string(), format!("{module} · {}", words(&module))));
        let options = [(String::new(), tr!("Choose…", "Wählen…"))].into_iter().chain(entries);
        picked
            .labelled(tr!("From the catalogue", "Aus dem Katalog"))
            .width("medium")
            .select(options)
    };
    let on_pick = move |_| {
        add(Vec::from_iter(picked.get().flatten()));
        picked.set("");
    };
    let on_submit = move |event: SubmitEvent| {
        event.prevent_default();
        if let Some(modules) = typed.get() {
            add(modules);
            typed.set("");
        }
    };
    view! {
        <div on:change=on_pick>{live(catalogue)}</div>
        <form class="row top grow" on:submit=on_submit>
            {typed.labelled(tr!("Or type modules", "Oder Module eingeben")).width("full").placeholder("KL1104, KL6041/5, Valves=DO8".into()).text_box()}
            <button type="submit">{tr!("Add", "Hinzufügen")}</button>
        </form>
    }
    .into_any()
}

fn module_actions(state: StationState, position: usize) -> Option<AnyView> {
    let module = state.plan.read().modules().get(position)?.clone();
    let change = move |selected: Option<usize>, change: &dyn Fn(&mut Vec<Module>)| {
        let mut modules = state.plan.read().modules().to_vec();
        change(&mut modules);
        state.selected_module.set(selected);
        // The list does not grow here, so it stays within its limit.
        state.edit_plan(|plan| drop(plan.set_modules(modules)));
    };
    let shift = move |step: isize| {
        move || {
            let count = state.plan.read().modules().len();
            if let Some(other) = position.checked_add_signed(step).filter(|other| *other < count) {
                change(Some(other), &|modules| modules.swap(position, other));
            }
        }
    };
    let resize = |size: u8| {
        let resized =
            module.with_serial_size(size).filter(|_| module.serial_size() != Some(size))?;
        Some(button(tr!("{size} bytes", "{size} Bytes"), "quiet", move || {
            change(Some(position), &|modules| modules[position] = resized.clone())
        }))
    };
    let actions = view! {
        {[3, 5, 22].map(resize).collect_view()}
        {button(tr!("Left", "Links"), "quiet", shift(-1))}
        {button(tr!("Right", "Rechts"), "quiet", shift(1))}
        {button(tr!("Remove", "Entfernen"), "quiet", move || change(None, &|modules| drop(modules.remove(position))))}
    };
    Some(actions.into_any())
}

fn verdict(state: StationState) -> Vec<AnyView> {
    let plan = state.plan.get();
    let lengths =
        state.identity().map(|identity| identity.lengths).filter(|_| !plan.modules().is_empty());
    let mut notes: Vec<AnyView> =
        plan.problems(lengths).iter().map(|problem| note("warning", words(problem))).collect();
    if state.plan_matches() {
        notes.push(note(
            "good",
            tr!(
                "The list gives the four lengths that the device reports.",
                "Die Liste ergibt die vier Längen, die das Gerät meldet."
            ),
        ));
    } else if let Some(fitted) = lengths.and_then(|lengths| plan.fitted_to(lengths)) {
        let label = tr!(
            "Take the mapping and image size that fit the device",
            "Das zum Gerät passende Mapping und Abbild übernehmen"
        );
        notes.push(button(label, "", move || state.edit_plan(|plan| plan.clone_from(&fitted))));
    }
    if plan.modules().iter().any(Module::is_inferred) {
        notes.push(note(
            "info",
            tr!(
                "A module marked “?” is judged by its type number alone.",
                "Ein Modul mit „?“ ist nur nach seiner Typnummer eingeschätzt."
            ),
        ));
    }
    notes
}

fn address_list(state: StationState) -> AnyView {
    let export = move || {
        let file = state.plan.read().address_list_file(&state.notes.read(), language::current());
        save_file(&format!("station-{}-addresses.csv", state.unit.text.get().trim()), &file);
    };
    let list = move || {
        let mut rows =
            state.plan.read().address_list(&state.notes.read(), language::current()).into_iter();
        let headings = rows.next().unwrap_or_default().into();
        let cells = |row: [String; 9]| {
            row.iter()
                .enumerate()
                .map(|(column, text)| cell(if column > 4 { "mono" } else { "" }, text))
                .collect()
        };
        table(headings, rows.map(cells).collect())
    };
    view! {
        <section class="card" aria-label=tr!("Address list", "Adressliste")>
            <div class="row">
                <h2>{tr!("Address list", "Adressliste")}</h2>
                <p class="hint grow">{tr!("0x0008.12 is a bit; L and H are a register's bytes; CB and SB are control and status bytes.", "0x0008.12 ist ein Bit; L und H sind die Bytes eines Registers; CB und SB sind Control- und Status-Byte.")}</p>
                {button(tr!("Export", "Exportieren"), "", export)}
            </div>
            {live(list)}
        </section>
    }
    .into_any()
}
