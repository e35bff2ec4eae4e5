//! RK512: jobs for the partner, and the data blocks that the partner may use.

use baudwerk::terminal::{Area, Command, DataBlock, Location};
use baudwerk::text::{InputError, parse_list, parse_number};

use super::TerminalState;
use crate::language::words;
use crate::prelude::*;
use crate::ui::{Field, button, named_button};

#[derive(Clone, Copy)]
pub struct Rk512Form {
    area: Field<Area>,
    block: Field<u8>,
    word: Field<u8>,
    address: Field<u16>,
    count: Field<u16>,
    values: Field<Vec<u16>>,
    own_area: Field<Area>,
    own_number: Field<u8>,
    own_size: Field<u16>,
    own_words: Field<Vec<u16>>,
}

impl Rk512Form {
    pub fn new() -> Self {
        let byte = |text: &str| parse_number(text, 0..=u8::MAX);
        let count = |text: &str| parse_number(text, 1..=DataBlock::MAX_WORDS);
        Self {
            area: Field::new("D", parse_area),
            block: Field::new("10", byte),
            word: Field::new("0", byte),
            address: Field::new("0", |text| parse_number(text, 0..=u16::MAX)),
            count: Field::new("4", count),
            values: Field::new("0", parse_words),
            own_area: Field::new("D", parse_area),
            own_number: Field::new("10", byte),
            own_size: Field::new("16", count),
            own_words: Field::new("0", parse_words),
        }
    }

    fn location(self) -> Option<Location> {
        Some(match self.area.get()? {
            area if area.has_blocks() => {
                Location::in_block(area, self.block.get()?, self.word.get()?)
            }
            area => Location::at(area, self.address.get()?),
        })
    }

    fn own_block(self) -> Option<DataBlock> {
        let mut words = self.own_words.get()?;
        words.resize(words.len().max(self.own_size.get()?.into()), 0);
        Some(DataBlock::new(self.own_area.get()?, self.own_number.get()?, words))
    }
}

fn parse_area(text: &str) -> Result<Area, InputError> {
    Area::ALL.iter().copied().find(|area| text.starts_with(area.letter())).ok_or(InputError::Empty)
}

/// Negative numbers stand for their two's complement.
fn parse_words(text: &str) -> Result<Vec<u16>, InputError> {
    let word = |text: &str| {
        parse_number(text, i32::from(i16::MIN)..=u16::MAX.into()).map(|word| word as u16)
    };
    parse_list(text, DataBlock::MAX_WORDS.into(), word)
}

fn spell(words: &[u16]) -> String {
    Vec::from_iter(words.iter().map(|word| format!("0x{word:04X}"))).join(" ")
}

fn area_options(only_blocks: bool) -> Vec<(char, String)> {
    let areas = Area::ALL.iter().filter(|area| area.has_blocks() || !only_blocks);
    areas.map(|area| (area.letter(), words(area))).collect()
}

pub fn rk512_panel(state: TerminalState) -> AnyView {
    let TerminalState { rk512: form, session, .. } = state;
    let has_blocks = Memo::new(move || form.area.get().is_some_and(Area::has_blocks));
    let place = move || match has_blocks.get() {
        true => vec![
            form.block.labelled(tr!("Block", "Baustein")).width("narrow").text_box(),
            form.word.labelled(tr!("Word", "Wort")).width("narrow").text_box(),
        ],
        false => vec![form.address.labelled(tr!("Address", "Adresse")).text_box()],
    };
    let fetch = move || {
        _ = session
            .ask(form.location().zip(form.count.get()).map(|(at, count)| Command::Fetch(at, count)))
    };
    let write = move || {
        _ = session.ask(
            form.location().zip(form.values.get()).map(|(at, words)| Command::Write(at, words)),
        )
    };
    let send_row = move || {
        has_blocks.get().then(|| view! {
            <div class="row top">
                {form.values.labelled(tr!("Words to write", "Zu schreibende Worte")).width("full").text_box()}
                {button(tr!("Write (SEND)", "Schreiben (SEND)"), "", write)}
            </div>
        })
    };
    let blocks =
        move || Vec::from_iter(session.blocks.read().iter().map(|block| block_row(block, state)));
    view! {
        <div class="row top">
            {form.area.labelled(tr!("Partner's area", "Bereich des Partners")).width("medium").select(area_options(false))}
            {live(place)}
            {form.count.labelled(tr!("Count", "Anzahl")).width("narrow").text_box()}
            {button(tr!("Read (FETCH)", "Lesen (FETCH)"), "", fetch)}
        </div>
        {live(move || session.fetched.read().as_ref().map(|(location, data)| fetched(*location, data)))}
        {live(send_row)}
        <h2>{tr!("Own data blocks, for the partner's jobs", "Eigene Datenbausteine, für Aufträge des Partners")}</h2>
        <ul class="item-list" aria-label=tr!("Own data blocks", "Eigene Datenbausteine")>{live(blocks)}</ul>
        <div class="row top">
            {form.own_area.labelled(tr!("Own area", "Eigener Bereich")).width("medium").select(area_options(true))}
            {form.own_number.labelled(tr!("Number", "Nummer")).width("narrow").text_box()}
            {form.own_size.labelled(tr!("Size (words)", "Größe (Worte)")).text_box()}
            {button(tr!("Store the block", "Baustein ablegen"), "", move || form.own_block().into_iter().for_each(|block| session.store(block)))}
        </div>
        {form.own_words.labelled(tr!("Words from DW0; the rest is 0", "Worte ab DW0; der Rest ist 0")).width("full").text_area()}
        <p class="hint">
            {tr!(
                "Inferred: the addressing of areas other than DB and DX, and which error we report for which fault. Check them against your device.",
                "Abgeleitet: die Adressierung anderer Bereiche als DB und DX, und welchen Fehler wir wofür melden. Am Gerät prüfen.",
            )}
        </p>
    }
    .into_any()
}

fn fetched(location: Location, data: &[u8]) -> AnyView {
    let item = |(offset, bytes): (usize, &[u8])| {
        let value = bytes.iter().fold(0u16, |value, byte| value << 8 | u16::from(*byte));
        let text = format!(" 0x{value:0digits$X} = {value}", digits = 2 * bytes.len());
        view! { <li><b>{location.item_name(offset)}</b><code>{text}</code></li> }
    };
    let items = data.chunks(location.area().item_size()).enumerate().map(item).collect_view();
    view! {
        <section aria-label=tr!("Fetched values", "Geholte Werte")>
            <p class="hint">{tr!("Last fetched from {location}", "Zuletzt geholt ab {location}")}</p>
            <ul class="fetched">{items}</ul>
        </section>
    }
    .into_any()
}

fn block_row(
    block: &DataBlock,
    TerminalState { rk512: form, session, .. }: TerminalState,
) -> AnyView {
    let DataBlock { area, number, words, .. } = block.clone();
    let name = format!("{}{number}", if area == Area::Dx { "DX" } else { "DB" });
    let spelled = spell(&words);
    let edit = move || {
        form.own_area.set(area.letter());
        form.own_number.set(number);
        form.own_size.set(words.len());
        form.own_words.set(spell(&words));
    };
    let remove = move || session.store(DataBlock::new(area, number, Vec::new()));
    view! {
        <li>
            <span class="grow"><b>{name.clone()}</b>" "<code>{spelled}</code></span>
            {named_button(tr!("Edit", "Bearbeiten"), &name, edit)}
            {named_button(tr!("Remove", "Entfernen"), &name, remove)}
        </li>
    }
    .into_any()
}
