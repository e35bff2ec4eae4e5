//! The coupler's own tables, which are only ever read.

use baudwerk::device::Table100;
use baudwerk::device::station::{Head, Module, table_entry_name};
use baudwerk::job::StationTask;

use super::StationState;
use super::summary::forcing_notice;
use crate::language::{self, words};
use crate::link::{Page, Router};
use crate::parameters::ParametersState;
use crate::prelude::*;
use crate::ui::{button, card, cell, table};

pub fn coupler_tables(state: StationState) -> AnyView {
    let read = move |(number, title): (u8, String)| {
        button(format!("{number} {title}"), "", move || {
            let extensions = state.plan.read().modules().len().clamp(8, 120) as u8;
            let count = match number {
                9 => 128,
                87 => extensions + 1,
                90 => 8,
                _ => 4,
            };
            if state.keep_alive() {
                state.perform(StationTask::ReadTable(number, count), false, || {
                    tr!("The table has been read.", "Die Tabelle wurde gelesen.")
                });
            }
        })
    };
    let tables = [
        (9, tr!("Modules", "Module")),
        (87, tr!("Extensions", "Erweiterungen")),
        (90, tr!("IP-Link", "IP-Link")),
        (100, tr!("Settings", "Einstellungen")),
    ];
    let body = view! {
        <p class="hint">
            {tr!(
                "Read through the PLC interface, which is documented only for the BK9000. Asking is a write.",
                "Gelesen wird über das SPS-Interface, das nur für den BK9000 dokumentiert ist. Die Anfrage ist ein Schreibzugriff.",
            )}
        </p>
        {forcing_notice(state)}
        <div class="row">{tables.map(read).collect_view()}</div>
        {live(move || state.table.get().map(|(number, entries)| untrack(|| entry_table(state, number, &entries))))}
    };
    card(tr!("The coupler's tables", "Tabellen des Kopplers"), body.into_any())
}

fn entry_table(state: StationState, number: u8, entries: &[u16]) -> AnyView {
    let (parameters, router) = (expect_context::<ParametersState>(), expect_context::<Router>());
    let is_box = state.identity().is_some_and(|identity| identity.is_box());
    let prefix = Head::of(&state.identity().unwrap_or_default()).module_prefix();
    let settings = <[u16; 4]>::try_from(entries).ok().filter(|_| is_box && number == 100);
    let row = |(index, &word): (usize, &u16)| {
        let meaning = match settings {
            Some(_) => Table100::meaning(index, word)
                .map_or_else(|fault| words(&fault), |setting| words(&setting)),
            None if number == 9 && index > 0 => Module::from_table_9(word, prefix)
                .map_or(word.to_string(), |module| {
                    format!("{} · {}", module.name(), words(&module))
                }),
            None => word.to_string(),
        };
        let name = table_entry_name(number, index as u8, is_box, language::current());
        vec![
            cell("mono", index),
            cell("", name.unwrap_or_default()),
            cell("mono", format!("0x{word:04X}")),
            cell("", meaning),
        ]
    };
    let to_plan = settings.filter(|words| Table100(*words).settings().is_ok()).map(|words| {
        button(
            tr!("Plan the switch steps from here", "Schalterschritte von hier aus planen"),
            "",
            move || {
                parameters.start_from_table_100(words);
                router.go(Page::Parameters);
            },
        )
    });
    let headings = vec![
        tr!("Table {number}", "Tabelle {number}"),
        tr!("Entry", "Eintrag"),
        tr!("Word", "Wort"),
        tr!("Meaning", "Bedeutung"),
    ];
    view! { {table(headings, entries.iter().enumerate().map(row).collect())} {to_plan} }.into_any()
}
