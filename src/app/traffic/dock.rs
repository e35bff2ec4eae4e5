use leptos::prelude::*;
use leptos::task::spawn_local;
use wasm_bindgen_futures::JsFuture;

use super::list::traffic_list;
use super::log::{CAPACITY, Filter, Serial, TrafficLog, columns};
use crate::ui::{Field, button, switch, telegram};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Size {
    Folded,
    Normal,
    Tall,
}

/// How the dock is being looked at.
#[derive(Clone, Copy)]
pub struct Dock {
    pub(super) size: RwSignal<Size>,
    pub(super) selected: RwSignal<Option<Serial>>,
    /// Whether the list keeps to its newest row.
    pub(super) following: RwSignal<bool>,
    search: Field<String>,
    only_problems: RwSignal<bool>,
    /// Whether the last copy worked, while that is news.
    copied: RwSignal<Option<bool>>,
}

impl Dock {
    pub fn new() -> Self {
        Self {
            size: RwSignal::new(Size::Normal),
            selected: RwSignal::new(None),
            following: RwSignal::new(true),
            search: Field::new("", |text| Ok(text.trim().to_lowercase())),
            only_problems: RwSignal::new(false),
            copied: RwSignal::new(None),
        }
    }

    pub(super) fn select(self, serial: Option<Serial>) {
        self.selected.set(serial);
        self.following.set(serial.is_none());
    }

    fn copy(self, text: String) {
        let clipboard = window().navigator().clipboard();
        spawn_local(async move {
            let copied =
                clipboard.is_object() && JsFuture::from(clipboard.write_text(&text)).await.is_ok();
            self.copied.set(Some(copied));
            set_timeout(move || self.copied.set(None), std::time::Duration::from_secs(3));
        });
    }
}

pub fn traffic_dock() -> AnyView {
    let (log, dock) = (expect_context::<TrafficLog>(), expect_context::<Dock>());
    Effect::new(move || {
        let text = dock.search.get().unwrap_or_default();
        log.set_filter(Filter { text, only_problems: dock.only_problems.get() });
        dock.following.set(true);
    });
    let class = move || match dock.size.get() {
        Size::Folded => "dock folded",
        Size::Normal => "dock",
        Size::Tall => "dock tall",
    };
    view! {
        <section class=class aria-label=tr!("Traffic", "Datenverkehr")>
            {toolbar(log, dock)}
            <div class="dock-body">{traffic_list(log, dock)} {move || detail(log, dock)}</div>
        </section>
    }
    .into_any()
}

fn toolbar(log: TrafficLog, dock: Dock) -> AnyView {
    let size_button = move |label: String, sign: &'static str, size: Size| {
        let toggle =
            move |_| dock.size.update(|now| *now = if *now == size { Size::Normal } else { size });
        let pressed = move || (dock.size.get() == size).to_string();
        view! {
            <button type="button" class="quiet icon" title=label.clone() aria-label=label aria-pressed=pressed on:click=toggle>
                {sign}
            </button>
        }
    };
    let clear = move || {
        log.clear();
        dock.select(None);
    };
    view! {
        <div class="row dock-tools">
            <h2>{tr!("Traffic", "Datenverkehr")}</h2>
            {dock.search.labelled(tr!("Filter", "Filter")).width("wide").text_box()}
            {switch(tr!("Problems only", "Nur Probleme"), dock.only_problems.into(), move |on| dock.only_problems.set(on))}
            {switch(tr!("Pause", "Pause"), Signal::derive(move || log.held_back().is_some()), move |on| log.set_paused(on))}
            <p class="hint grow">{move || tally(log, dock)}</p>
            {button(tr!("Copy", "Kopieren"), "quiet", move || dock.copy(log.as_text()))}
            {button(tr!("Clear", "Leeren"), "quiet", clear)}
            {size_button(tr!("Enlarge the dock", "Leiste vergrößern"), "▲", Size::Tall)}
            {size_button(tr!("Fold the dock", "Leiste einklappen"), "▼", Size::Folded)}
        </div>
    }
    .into_any()
}

fn tally(log: TrafficLog, dock: Dock) -> String {
    let (shown, total, dropped) = (log.shown_count(), log.total(), log.dropped());
    let parts = [
        Some(match dock.copied.get() {
            Some(true) => tr!("Copied", "Kopiert"),
            Some(false) => tr!(
                "The browser refused the clipboard",
                "Der Browser verweigert die Zwischenablage"
            ),
            None if total == 0 => tr!("Nothing yet", "Noch nichts"),
            None => tr!("{shown} of {total}", "{shown} von {total}"),
        }),
        log.held_back().map(|held| tr!("{held} new", "{held} neu")),
        (dropped > 0).then(|| {
            tr!("{dropped} dropped (limit {CAPACITY})", "{dropped} verworfen (Grenze {CAPACITY})")
        }),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join(" · ")
}

fn detail(log: TrafficLog, dock: Dock) -> Option<AnyView> {
    let record = log.record(dock.selected.get()?)?;
    let [time, _, kind, bytes, meaning] = columns(&record);
    let detail = view! {
        <div class="traffic-detail" role="group" tabindex="0" aria-label=tr!("Selected telegram", "Gewähltes Telegramm")>
            <div class="grow">
                <p class="hint">{format!("{time} · {kind}")}</p>
                {if record.bytes.is_empty() { meaning.into_any() } else { telegram(&record) }}
            </div>
            <div class="stack tight">
                {button(tr!("Close", "Schließen"), "quiet", move || dock.select(None))}
                {button(tr!("Copy bytes", "Bytes kopieren"), "quiet", move || dock.copy(bytes.clone()))}
            </div>
        </div>
    };
    Some(detail.into_any())
}
