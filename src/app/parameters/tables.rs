//! A coupler's tables, in both directions: Table 100, the flash counts and the switch codes.

use baudwerk::device::{
    Coupler, CouplerSettings, FlashParameter, Position, Remark, Switches, Table100,
};
use baudwerk::text::{parse_list, parse_number};

use super::coupler::CouplerForm;
use super::present::PresentForm;
use super::steps::PlanMemo;
use super::{unfinished, word};
use crate::addressing::code;
use crate::language::words;
use crate::prelude::*;
use crate::ui::{Field, area, button, card, cell, note, table};

/// Exactly `N` typed words: `None` while the box is empty, or what is wrong with them.
pub fn typed_words<const N: usize>(field: Field<String>) -> Option<Result<[u16; N], String>> {
    let text = field.get().filter(|text| !text.trim().is_empty())?;
    let list = parse_list(&text, N, |item| parse_number(item, 0..=u16::MAX));
    Some(list.map_err(|fault| words(&fault)).and_then(|list| {
        let count = list.len();
        list.try_into().map_err(|_| {
            tr!("Enter {N} words; these are {count}.", "{N} Wörter eingeben; das sind {count}.")
        })
    }))
}

pub fn meaning_cell(meaning: Result<String, Remark>) -> AnyView {
    meaning.map_or_else(|fault| cell("is-problem", words(&fault)), |text| cell("", text))
}

pub fn table_100(form: CouplerForm, plan: PlanMemo) -> AnyView {
    let content = move || {
        let settings = match plan.get() {
            Some(Ok(plan)) => Some(plan.result),
            _ => form.wanted(Coupler::B730),
        };
        match settings.as_ref().map(Table100::words) {
            Some(Ok(registers)) => register_table(registers),
            Some(Err(fault)) => note("problem", words(&fault)),
            None => unfinished(),
        }
    };
    area(tr!("Table 100", "Tabelle 100"), content.into_any())
}

fn register_table(registers: [Option<u16>; 4]) -> AnyView {
    let row = |(number, value): (usize, Option<u16>)| {
        let meaning = value.map(|value| Table100::meaning(number, value).map(|it| words(&it)));
        vec![
            cell("", format!("{number} · {}", words(&Table100::NAMES[number]))),
            cell("mono", value.map_or("–".to_owned(), word)),
            meaning_cell(meaning.unwrap_or_else(|| Ok(tr!("unchanged", "unverändert")))),
        ]
    };
    let headings = vec!["Register".into(), tr!("Word", "Wort"), tr!("Meaning", "Bedeutung")];
    table(headings, registers.into_iter().enumerate().map(row).collect())
}

pub fn table_100_reader(present: PresentForm) -> AnyView {
    let typed = Memo::new(move || typed_words::<4>(present.typed_words));
    let decoded = move || {
        let registers = typed.get()?.ok()?;
        let take = Table100(registers)
            .settings()
            .is_ok()
            .then(|| take_button(move || drop(present.take_table_100(registers))));
        Some(view! { {register_table(registers.map(Some))} {take} })
    };
    let field = present
        .typed_words
        .labelled(tr!("Words read from the Box", "Aus der Box gelesene Wörter"))
        .width("full")
        .placeholder("1000 0 0x0001 0x8002".into())
        .also(Signal::derive(move || typed.get()?.err()));
    let body = view! { <div class="row">{field.text_box()}</div> {live(decoded)} };
    card(tr!("Decode registers 0 to 3", "Register 0 bis 3 entschlüsseln"), body.into_any())
}

fn take_button(take: impl Fn() + 'static) -> AnyView {
    let label = tr!("Use as present settings", "Als jetzige Einstellung übernehmen");
    view! { <div class="row">{button(label, "", take)}</div> }.into_any()
}

pub fn flash_reader(present: PresentForm) -> AnyView {
    let parameters = move || FlashParameter::ALL.iter().copied().zip(present.flashes);
    let reading = |parameter: FlashParameter, count: Field<Option<u8>>| {
        count.get().flatten().map(|count| parameter.read(count))
    };
    let row = move |(parameter, count): (FlashParameter, Field<Option<u8>>)| {
        let code = code(Coupler::Bk7300, parameter.switches());
        let fault = Signal::derive(move || reading(parameter, count)?.err().map(|it| words(&it)));
        let field =
            count.labelled(tr!("Flashes at {code}", "Blinken bei {code}")).also(fault).text_box();
        let meaning = move || reading(parameter, count)?.ok().map(|setting| words(&setting));
        vec![
            cell("", words(&parameter)),
            view! { <td>{field}</td><td class="reading" aria-live="polite">{live(meaning)}</td> }
                .into_any(),
        ]
    };
    let take = move || {
        let readings =
            parameters().filter_map(|(parameter, count)| reading(parameter, count)?.ok());
        present.take(CouplerSettings::from_flashes(&Vec::from_iter(readings)));
    };
    let headings = vec!["Parameter".into(), tr!("Count", "Anzahl"), tr!("Meaning", "Bedeutung")];
    let body = view! {
        <p class="hint">{tr!(
            "With only the end terminal plugged in, turn x10 to 0 and x1 to the parameter, power on, and count the flashes of I/O RUN and I/O ERR. The manual shows this for the baud rate; the other counts are inferred from its table.",
            "Nur die Endklemme stecken, x10 auf 0 und x1 auf den Parameter drehen, einschalten und das Blinken von I/O RUN und I/O ERR zählen. Das Handbuch zeigt das für die Baudrate; die übrigen Werte sind aus seiner Tabelle abgeleitet.",
        )}</p>
        {table(headings, parameters().map(row).collect())}
        {take_button(take)}
    };
    area(tr!("Read back by flashes", "Am Blinken ablesen"), body.into_any())
}

pub fn switch_table(coupler: Coupler) -> AnyView {
    let row = |switches: Switches| {
        let meaning = match coupler.meaning(switches, true) {
            Position::Sets(setting) => words(&setting),
            Position::Address(_) => return None,
            Position::Unassigned if coupler == Coupler::Bk7300 => return None,
            other => words(&other),
        };
        Some(vec![cell("mono", code(coupler, switches)), cell("", meaning)])
    };
    let rows = (0..=99).filter_map(|number| row(Switches::try_from(number).ok()?)).collect();
    let remark = match coupler {
        Coupler::Bk7300 => tr!(
            "Codes 2/1 to 2/5 put one stop bit back, so 2/7 comes after them. Inferred: the watchdog time is the sum of its two digits, and 0 turns it off.",
            "Die Codes 2/1 bis 2/5 stellen ein Stoppbit zurück, daher folgt 2/7 danach. Abgeleitet: Die Watchdog-Zeit ist die Summe beider Stellen, 0 schaltet ihn ab.",
        ),
        _ => tr!(
            "01 to 69 are addresses. Inferred: 71 to 75 leave the stop bits as they are, and 95 stores 65535 ms.",
            "01 bis 69 sind Adressen. Abgeleitet: 71 bis 75 lassen die Stoppbits unverändert, und 95 speichert 65535 ms.",
        ),
    };
    view! {
        <details class="card">
            <summary>{tr!("All switch codes", "Alle Schaltercodes")}</summary>
            <p class="hint">{remark}</p>
            {table(vec!["Code".into(), tr!("Meaning", "Bedeutung")], rows)}
        </details>
    }
    .into_any()
}
