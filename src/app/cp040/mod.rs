//! The CP 040 view: what a PLC sees of the module, for whoever is looking at a watch table.

mod controls;
mod diagnosis;
mod drawing;
mod model;
mod pasted;
mod telegram;

use baudwerk::device::cp040::{ImageSize, Side};
use baudwerk::job::Cp040Job;
use baudwerk::terminal::{Notation, Recipe};

use crate::language::words;
use crate::link::{Page, Router};
use crate::prelude::*;
use crate::ui::{Field, choose, tabs};

const PARTS: [&str; 4] = ["telegram", "images", "diagnosis", "model"];

#[derive(Clone, Copy)]
pub struct Cp040State {
    part: RwSignal<usize>,
    size: Field<ImageSize>,
    side: Field<Side>,
    notation: Field<Notation>,
    telegram: telegram::Form,
    pasted: pasted::Form,
    diagnosis: Field<()>,
    model: model::Model,
}

impl Cp040State {
    pub fn new() -> Self {
        let state = Self {
            part: RwSignal::new(0),
            size: Field::parsed("20"),
            side: Field::parsed(Side::Plc.key()),
            notation: Field::new("text", |text| {
                choose(text, &[("text", Notation::Text), ("hex", Notation::Hex)])
            }),
            telegram: telegram::Form::new(),
            pasted: pasted::Form::new(),
            diagnosis: Field::unchecked(""),
            model: model::Model::new(),
        };
        let router = expect_context::<Router>();
        router.bind(
            Some(Page::Cp040),
            &[
                ("part", state.part_key(router)),
                ("size", state.size.text),
                ("way", state.side.text),
                ("input", state.notation.text),
                ("data", state.telegram.data.text),
                ("offset", state.telegram.offset.text),
                ("retval", state.telegram.ret_val.text),
                ("images", state.pasted.text.text),
                ("images_size", state.pasted.size.text),
                ("diagnosis", state.diagnosis.text),
                ("record", state.model.pasted_record.text),
            ],
        );
        state
    }

    /// The chosen tab under its name in links.
    fn part_key(self, router: Router) -> RwSignal<String> {
        let key = RwSignal::new(PARTS[0].to_owned());
        effect(move || {
            router.followed.track();
            let named = key.get_untracked();
            let part = PARTS.iter().position(|part| part.eq_ignore_ascii_case(named.trim()));
            if part.is_none() {
                router.ignored.write().push(format!("part={named}"));
                key.set(PARTS[0].into());
            }
            self.part.set(part.unwrap_or(0));
        });
        let chosen = Memo::new(move || self.part.get());
        // Not on the first run, which may come before the link has been read.
        Effect::new(move |earlier: Option<()>| {
            let part = PARTS[chosen.get()];
            earlier.inspect(|()| key.set(part.into()));
        });
        key
    }

    fn size_field(self) -> AnyView {
        self.size.labelled(tr!("Image size", "Abbildgröße")).select(size_options())
    }

    fn notation_field(self) -> AnyView {
        let notations = [("text", tr!("Text", "Text")), ("hex", "Hex".into())];
        self.notation.labelled(tr!("Input", "Eingabe")).width("narrow").select(notations)
    }
}

pub fn cp040_view() -> AnyView {
    let state = expect_context::<Cp040State>();
    let names = vec![
        tr!("Telegram to images", "Telegramm zu Abbildern"),
        tr!("Explain images", "Abbilder erklären"),
        tr!("Diagnostics", "Diagnose"),
        tr!("Demo model", "Demo-Modell"),
    ];
    let chosen = Memo::new(move || state.part.get());
    let part = live(move || {
        let parts = [telegram::part, pasted::part, diagnosis::part, controls::part];
        let part = parts[chosen.get()];
        untrack(|| part(state))
    });
    view! { <h1 class="visually-hidden">{Page::Cp040.title()}</h1>{tabs(names, state.part)}{part} }
        .into_any()
}

fn size_options() -> Vec<(&'static str, String)> {
    let option = |size: &ImageSize| {
        let count = size.key();
        (count, tr!("{count} bytes", "{count} Bytes"))
    };
    ImageSize::ALL.iter().map(option).collect()
}

/// The bytes that `field` spells, or why it does not.
fn typed_data(field: Field<()>, notation: Option<Notation>) -> Result<Vec<u8>, String> {
    let mut recipe = Recipe::default();
    recipe.notation = notation.unwrap_or_default();
    let data = recipe.read(&field.text.read()).map_err(|mistake| words(&mistake))?;
    match (data.len(), Cp040Job::MAX_DATA) {
        (count, most) if count > most => Err(tr!(
            "These are {count} bytes. The CP takes 1024, and this field {most}.",
            "Das sind {count} Bytes. Der CP nimmt 1024 an, dieses Feld {most}.",
        )),
        _ => Ok(data),
    }
}
