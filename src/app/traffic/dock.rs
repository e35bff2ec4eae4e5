use baudwerk::monitor::Serial;
use baudwerk::project::capture::CaptureFormat;
use leptos::task::spawn_local;
use wasm_bindgen_futures::JsFuture;

use super::export::MOST_COPIED;
use super::list::traffic_list;
use super::log::{Filter, TrafficLog, columns};
use crate::prelude::*;
use crate::ui::{Field, button, switch, telegram};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Size {
    Folded,
    Normal,
    Tall,
}

/// A capture that the dock shows in place of our own traffic. Its owner decides about clearing it.
#[derive(Clone, Copy)]
pub struct Guest {
    pub log: TrafficLog,
    pub clear: Callback<()>,
}

/// How the dock is being looked at.
#[derive(Clone, Copy)]
pub struct Dock {
    pub guest: RwSignal<Option<Guest>>,
    pub(super) size: RwSignal<Size>,
    pub(super) selected: RwSignal<Option<Serial>>,
    /// A record to select and scroll to, once the filter has come to it.
    pub(super) wanted: RwSignal<Option<Serial>>,
    /// Whether the list keeps to its newest row.
    pub(super) following: RwSignal<bool>,
    own: TrafficLog,
    search: Field<String>,
    only_problems: RwSignal<bool>,
    only_marked: RwSignal<bool>,
    /// Whether the last copy worked, while that is news.
    copied: RwSignal<Option<bool>>,
}

impl Dock {
    pub fn new() -> Self {
        Self {
            guest: RwSignal::new(None),
            size: RwSignal::new(Size::Normal),
            selected: RwSignal::new(None),
            wanted: RwSignal::new(None),
            following: RwSignal::new(true),
            own: expect_context(),
            search: Field::new("", |text| Ok(text.trim().to_lowercase())),
            only_problems: RwSignal::new(false),
            only_marked: RwSignal::new(false),
            copied: RwSignal::new(None),
        }
    }

    /// Brings a record into sight and selects it, undoing whatever would hide it.
    pub fn reveal(self, serial: Serial) {
        let log = untrack(|| self.log());
        if untrack(|| log.row_of(serial)).is_none() {
            self.search.set("");
            self.only_problems.set(false);
            self.only_marked.set(false);
            log.set_filter(&Filter::default());
            log.set_paused(false);
        }
        if self.size.get_untracked() == Size::Folded {
            self.size.set(Size::Normal);
        }
        self.wanted.set(Some(serial));
    }

    pub(super) fn select(self, serial: Option<Serial>) {
        self.selected.set(serial);
        self.following.set(serial.is_none());
    }

    fn log(self) -> TrafficLog {
        self.guest.get().map_or(self.own, |guest| guest.log)
    }

    /// Copies these bytes, or else the shown rows.
    fn copy(self, bytes: Option<String>) {
        let (clipboard, log) = (window().navigator().clipboard(), untrack(|| self.log()));
        spawn_local(async move {
            let text = match bytes {
                Some(bytes) => bytes,
                None => log.as_text().await,
            };
            let copied =
                clipboard.is_object() && JsFuture::from(clipboard.write_text(&text)).await.is_ok();
            self.copied.set(Some(copied));
            set_timeout(move || self.copied.set(None), std::time::Duration::from_secs(3));
        });
    }
}

pub fn traffic_dock() -> AnyView {
    let dock = expect_context::<Dock>();
    let shown = Memo::new(move || (dock.log(), dock.log().generation.get()));
    effect(move || {
        let (text, only_problems) =
            (dock.search.get().unwrap_or_default(), dock.only_problems.get());
        let filter = Filter { text, only_problems, only_marked: dock.only_marked.get() };
        let log = shown.get().0;
        if untrack(|| log.set_filter(&filter)) {
            dock.following.set(true);
        }
    });
    let last_shown = StoredValue::new(shown.get_untracked());
    effect(move || {
        if std::mem::replace(&mut *last_shown.write_value(), shown.get()) != shown.get() {
            dock.select(None);
            dock.wanted.set(None);
        }
    });
    let class = move || match dock.size.get() {
        Size::Folded => "dock folded",
        Size::Normal => "dock",
        Size::Tall => "dock tall",
    };
    // Serials begin anew with each capture, so no row of the last one may be kept.
    let capture = move || {
        let (log, generation) = shown.get();
        vec![2 * u64::from(generation) + u64::from(log == dock.own)]
    };
    let body = move |_| {
        let (log, _) = shown.get_untracked();
        view! { <div class="dock-body">{traffic_list(log, dock)} {live(move || detail(log, dock))}</div> }.into_any()
    };
    view! {
        <section class=class aria-label=tr!("Traffic", "Datenverkehr")>
            {toolbar(dock)}
            {keyed(capture, body)}
        </section>
    }
    .into_any()
}

fn toolbar(dock: Dock) -> AnyView {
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
    let clear = move || match dock.guest.get_untracked() {
        Some(guest) => guest.clear.run(()),
        None => dock.own.clear(),
    };
    let has_marks = Memo::new(move || {
        dock.only_marked.get() || dock.log().rows.read().capture.store().marks() > 0
    });
    let marked_only = move || {
        has_marks.get().then(|| {
            switch(tr!("Marked only", "Nur Markierte"), dock.only_marked.into(), move |on| {
                dock.only_marked.set(on)
            })
        })
    };
    let save = move || {
        let save = || {
            button(tr!("Save", "Speichern"), "quiet", move || {
                dock.own.export(CaptureFormat::Pcapng)
            })
        };
        dock.guest.read().is_none().then(save)
    };
    let title = move || match dock.guest.read().is_some() {
        true => tr!("Capture", "Mitschnitt"),
        false => tr!("Traffic", "Datenverkehr"),
    };
    let is_paused = Signal::derive(move || dock.log().rows.read().paused_at.is_some());
    view! {
        <div class="row dock-tools">
            <h2>{live(title)}</h2>
            {dock.search.labelled(tr!("Filter", "Filter")).width("wide").text_box()}
            {switch(tr!("Problems only", "Nur Probleme"), dock.only_problems.into(), move |on| dock.only_problems.set(on))}
            {live(marked_only)}
            {switch(tr!("Pause", "Pause"), is_paused, move |on| untrack(|| dock.log()).set_paused(on))}
            <p class="hint grow">{live(move || tally(dock))}</p>
            {button(tr!("Copy", "Kopieren"), "quiet", move || dock.copy(None))}
            {live(save)}
            {button(tr!("Clear", "Leeren"), "quiet", clear)}
            {size_button(tr!("Enlarge the dock", "Leiste vergrößern"), "▲", Size::Tall)}
            {size_button(tr!("Fold the dock", "Leiste einklappen"), "▼", Size::Folded)}
        </div>
    }
    .into_any()
}

fn tally(dock: Dock) -> String {
    let rows = dock.log().rows.read();
    let (held, limit) = (rows.capture.store().held(), rows.capture.store().capacity());
    let (shown, total, dropped) = (rows.shown.len(), held.end - held.start, held.start);
    let parts = [
        Some(match dock.copied.get() {
            Some(true) if shown > MOST_COPIED => {
                tr!("Copied the newest {MOST_COPIED}", "Die neuesten {MOST_COPIED} kopiert")
            }
            Some(true) => tr!("Copied", "Kopiert"),
            Some(false) => tr!(
                "The browser refused the clipboard",
                "Der Browser verweigert die Zwischenablage"
            ),
            None if total == 0 => tr!("Nothing yet", "Noch nichts"),
            None => tr!("{shown} of {total}", "{shown} von {total}"),
        }),
        rows.filter_progress().map(|done| tr!("filtering {done} %", "gefiltert zu {done} %")),
        dock.log().exporting.get().map(|done| tr!("saving {done} %", "gespeichert zu {done} %")),
        rows.paused_at.map(|from| held.end - from).map(|new| tr!("{new} new", "{new} neu")),
        (dropped > 0).then(|| {
            tr!("{dropped} dropped (limit {limit})", "{dropped} verworfen (Grenze {limit})")
        }),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join(" · ")
}

fn detail(log: TrafficLog, dock: Dock) -> Option<AnyView> {
    let serial = dock.selected.get()?;
    let record = log.record(serial)?;
    let [time, _, kind, bytes, meaning] = columns(&record);
    let heading = if time.is_empty() { kind } else { format!("{time} · {kind}") };
    let mark = move |on| log.edit(&mut |capture| capture.set_marked(serial, on));
    let detail = view! {
        <div class="traffic-detail" role="group" tabindex="0" aria-label=tr!("Selected telegram", "Gewähltes Telegramm")>
            <div class="grow">
                <p class="hint">{heading}</p>
                {if record.bytes.is_empty() { meaning.into_any() } else { telegram(&record) }}
            </div>
            <div class="stack tight">
                {button(tr!("Close", "Schließen"), "quiet", move || dock.select(None))}
                {button(tr!("Copy bytes", "Bytes kopieren"), "quiet", move || dock.copy(Some(bytes.clone())))}
                {switch(tr!("Mark", "Markieren"), Signal::derive(move || log.is_marked(serial)), mark)}
            </div>
        </div>
    };
    Some(detail.into_any())
}
