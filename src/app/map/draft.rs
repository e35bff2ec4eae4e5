//! An import between choosing a file and accepting its preview.

use baudwerk::project::map::{Layout, MapError, Preview, RegisterMap, Source};
use wasm_bindgen::JsCast;
use web_sys::{ClipboardEvent, Element};

use super::MapState;
use crate::language::words;
use crate::prelude::*;
use crate::ui::{Field, Upload, button, focus_soon, unreadable_file};

#[derive(Clone, Copy)]
pub struct ImportState {
    pub draft: RwSignal<Option<Draft>>,
    pub is_pasting: RwSignal<bool>,
    pub points_page: RwSignal<usize>,
    pub rejected_page: RwSignal<usize>,
}

pub struct Draft {
    pub name: String,
    pub source: Source,
    pub layout: Layout,
    pub preview: Preview,
}

/// Where the points go.
#[derive(Clone, Copy, PartialEq)]
pub enum Destination {
    NewMap,
    Add,
    Replace,
}

impl ImportState {
    pub fn new() -> Self {
        Self {
            draft: RwSignal::new(None),
            is_pasting: RwSignal::new(false),
            points_page: RwSignal::new(0),
            rejected_page: RwSignal::new(0),
        }
    }

    /// Reads the rows again after `change`.
    pub fn correct(self, change: &dyn Fn(&mut Layout, &Source)) {
        if let Some(draft) = &mut *self.draft.write() {
            change(&mut draft.layout, &draft.source);
            draft.preview = draft.source.preview(&draft.layout);
        }
    }
}

pub fn on_file(state: MapState, upload: Upload) {
    match upload.bytes {
        Some(bytes) => open(state, upload.name, &bytes),
        None => state.problem.set(Some(unreadable_file())),
    }
}

/// Cells can be pasted anywhere in the view but into another field.
pub fn on_paste(state: MapState, event: &ClipboardEvent) {
    let target = event.target().and_then(|target| target.dyn_into::<Element>().ok());
    let matches =
        |selector| target.as_ref().is_some_and(|target| target.matches(selector) == Ok(true));
    let text = event.clipboard_data().and_then(|data| data.get_data("text/plain").ok());
    if let Some(text) = text
        .filter(|_| matches(".map-paste textarea") || !matches("input:not([type=file]), textarea"))
    {
        event.prevent_default();
        open_text(state, &text);
    }
}

pub fn paste_box(state: MapState) -> AnyView {
    let cells = Field::verbatim("");
    live(move || {
        let label = tr!("Cells, with their headings", "Zellen mit ihren Überschriften");
        let controls = || {
            vec![
                cells
                    .labelled(label)
                    .width("full")
                    .placeholder(tr!("Ctrl+V", "Strg+V"))
                    .text_area(),
                button(tr!("Read cells", "Zellen lesen"), "primary", move || {
                    open_text(state, &cells.text.get())
                }),
                button(tr!("Close", "Schließen"), "quiet", move || {
                    state.import.is_pasting.set(false)
                }),
            ]
        };
        let is_open = state.import.is_pasting.get();
        is_open.then(|| view! { <div class="row top map-paste">{controls()}</div> }.into_any())
    })
}

pub fn accept(state: MapState, destination: Destination) {
    let taken = state
        .import
        .draft
        .read()
        .as_ref()
        .map(|draft| (draft.name.clone(), draft.preview.points.clone()));
    let Some((name, points)) = taken else { return };
    let present = state.with_points(<[_]>::len);
    let first = if destination == Destination::Add { present } else { 0 };
    let result = match destination {
        Destination::NewMap => {
            let mut map = RegisterMap::new(name.rsplit_once('.').map_or(&name, |parts| parts.0));
            map.splice(0, 0, points).map(|_| state.add_map(map))
        }
        Destination::Add | Destination::Replace => {
            state.reader.discard();
            state.splice(first, present - first, points)
        }
    };
    match result {
        Ok(()) => {
            state.import.draft.set(None);
            state.tab.set(0);
            state.selection.reset();
            state.go_to(first);
        }
        Err(error) => state.problem.set(Some(words(&error))),
    }
}

fn open_text(state: MapState, text: &str) {
    open(state, tr!("Pasted cells", "Eingefügte Zellen"), text.as_bytes());
}

fn open(state: MapState, name: String, bytes: &[u8]) {
    let import = state.import;
    let draft = Source::read(bytes).map_err(|error| words(&error)).and_then(|source| {
        let layout = source.guess(None, None);
        let preview = source.preview(&layout);
        match preview.points.len() > RegisterMap::MAX_POINTS && source.sheet_names().len() == 1 {
            true => Err(words(&MapError::TooManyPoints)),
            false => Ok(Draft { name: name.clone(), source, layout, preview }),
        }
    });
    let refusal = |reason| {
        tr!("{name}: nothing was imported. {reason}", "{name}: Nichts importiert. {reason}")
    };
    state.problem.set(draft.as_ref().err().map(refusal));
    if draft.is_ok() {
        import.is_pasting.set(false);
        import.points_page.set(0);
        import.rejected_page.set(0);
        focus_soon(".map-preview");
    }
    import.draft.set(draft.ok());
}
