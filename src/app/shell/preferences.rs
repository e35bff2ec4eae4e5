use baudwerk::text::Language;

use crate::prelude::*;
use crate::storage;
use crate::ui::{Field, focus_soon};

/// Language and theme. Each follows the system until the user chooses.
#[derive(Clone, Copy)]
pub struct Preferences {
    language: Field<Language>,
    theme: Field<String>,
}

impl Preferences {
    pub fn load() -> Self {
        let system = window().navigator().language().unwrap_or_default();
        let initial = storage::load("language").unwrap_or(system);
        let initial = if initial.starts_with("de") { "de" } else { "en" };
        let language = Field::new(initial, |key| {
            Ok(if key == "de" { Language::German } else { Language::English })
        });
        let theme =
            Field::new(&storage::load("theme").unwrap_or("auto".into()), |key| Ok(key.to_owned()));
        effect(move || {
            if let Some(root) = document().document_element() {
                let _ = root.set_attribute("lang", &language.text.get());
                let _ = root.set_attribute("data-theme", &theme.text.get());
            }
        });
        Self { language, theme }
    }

    pub fn language(self) -> Language {
        self.language.get().unwrap_or_default()
    }

    pub fn view(self) -> AnyView {
        let languages = [("en", "English".to_owned()), ("de", "Deutsch".to_owned())];
        let themes = [
            ("auto", tr!("System", "System")),
            ("light", tr!("Light", "Hell")),
            ("dark", tr!("Dark", "Dunkel")),
        ];
        let on_language = move |event| {
            storage::save("language", &event_target_value(&event));
            focus_soon("#language select");
        };
        view! {
            <div id="language" on:change=on_language>
                {self.language.labelled(tr!("Language", "Sprache")).select(languages)}
            </div>
            <div on:change=move |event| storage::save("theme", &event_target_value(&event))>
                {self.theme.labelled(tr!("Theme", "Darstellung")).select(themes)}
            </div>
        }
        .into_any()
    }
}
